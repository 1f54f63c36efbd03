"""A custom normaliser, composed in Python: it reads chess notation, ahead of the built-in rules.

python examples/chess_moves.py "White played Nxf7+, and Black answered O-O." moves.wav
"""

import sys

import pynini
from pynini.lib import pynutil

import wfst_tts

PIECES = {"K": "king", "Q": "queen", "R": "rook", "B": "bishop", "N": "knight"}
LESS_USUAL = 0.7


def rules() -> pynini.Fst:
    """One move. Because this function is called `rules`, the file also works with --grammar."""
    piece = pynini.string_map(PIECES.items())
    file = pynini.string_map((letter, letter.upper()) for letter in "abcdefgh")
    square = file + pynini.union(*"12345678")
    takes = pynini.cross("x", " takes ") | pynutil.add_weight(pynini.cross("x", " captures "), LESS_USUAL)
    move = (
        piece + (pynutil.insert(" to ") | takes) + square | pynutil.insert("pawn on ") + file + takes + square
    )
    move |= pynini.string_map([("O-O", "castles kingside"), ("O-O-O", "castles queenside")])
    return (move + pynini.string_map([("+", ", check"), ("#", ", checkmate")]).ques).optimize()


def main(text: str = "White played Nxf7+, and Black answered O-O.", output: str = "moves.wav") -> None:
    speech = wfst_tts.Voice.load(grammars=[rules()]).say(text)
    speech.save(output)
    print(*(word.text for word in speech.words))


if __name__ == "__main__":
    main(*sys.argv[1:])
