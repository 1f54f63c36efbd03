"""Turning a transducer over a table of words or characters into one over the text that they spell."""

from collections.abc import Mapping
from typing import Literal

import pywrapfst

from wfst_tts.errors import GrammarError
from wfst_tts.fst.escaping import TokenType, to_labels
from wfst_tts.fst.symbols import DISAMBIGUATION, EPSILONS, SPACES, is_structure, non_words

# Each matches whatever other arcs do not, which takes a special matcher in composition.
WILDCARDS = ("<sigma>", "<rho>", "<phi>", "@_IDENTITY_SYMBOL_@", "@_UNKNOWN_SYMBOL_@")

Side = Literal["input", "output"]


def needs_spelling(labels: set[int], symbols: pywrapfst.SymbolTableView | None) -> bool:
    """Whether the table makes these labels anything but the characters with their numbers."""
    if symbols is None:
        return False
    names = {label: symbols.find(label) for label in labels if symbols.member(label)}
    # Pynini's tables of bytes name those that do not print: "<0x0a>", "<SPACE>".
    return any(not name.startswith("<") and to_labels(name, "utf8") != [n] for n, name in names.items())


def spelt(
    machine: pywrapfst.Fst,
    side: Side,
    labels: set[int],
    symbols: pywrapfst.SymbolTableView,
    token_type: TokenType,
    name: str,
) -> pywrapfst.MutableFst:
    """The machine with the `labels` of one side spelt out. Spaces part words, but not characters."""
    if missing := [label for label in labels if not symbols.member(label)]:
        raise GrammarError(f"{name}: label {missing[0]} is not in its {side} symbols; attach the right table")
    table = {symbol for _, symbol in symbols}
    silent = marks = {*EPSILONS, *non_words(table)}
    if side == "input":  # "<unk>" and "SIL" stand for something, so they must not match where nothing is
        silent = {symbol for symbol in silent if is_structure(symbol) or DISAMBIGUATION.fullmatch(symbol)}
    names = {label: symbols.find(label) for label in labels}
    if wild := [symbol for symbol in names.values() if symbol in WILDCARDS]:
        raise GrammarError(f"{name}: it has the wildcard {wild[0]}; give it an arc for each symbol instead")
    texts = {label: "" if s in silent else " " if s in SPACES else s for label, s in names.items()}
    if not table.isdisjoint(SPACES) or all(len(symbol) == 1 for symbol in table - marks):
        gaps = [""]
    elif side == "input" and all(len(text) <= 1 for text in texts.values()):
        gaps = ["", " "]  # one table for characters and the words that they become
    else:
        gaps = [" "]
    speller = _speller(texts, gaps, token_type)
    if side == "input":
        return pywrapfst.compose(speller.invert().arcsort("olabel"), machine)
    return pywrapfst.compose(machine, speller.arcsort("ilabel"))


def _speller(texts: Mapping[int, str], gaps: list[str], token_type: TokenType) -> pywrapfst.MutableFst:
    """From labels to their texts, with one of the `gaps` between each two."""
    fst = pywrapfst.VectorFst()
    start, before_text, after_text = fst.add_state(), fst.add_state(), fst.add_state()
    fst.add_arc(start, pywrapfst.Arc(0, 0, 0, before_text))
    for gap in gaps:
        fst.add_arc(after_text, pywrapfst.Arc(0, ord(gap) if gap else 0, 0, before_text))
    for label, text in texts.items():
        if not text:
            for state in start, after_text:
                fst.add_arc(state, pywrapfst.Arc(label, 0, 0, state))
            continue
        # The label comes first, so that composition spells only the symbols that each state has.
        characters = to_labels(text, token_type)
        states = [before_text, *(fst.add_state() for _ in characters[1:]), after_text]
        for at, character in enumerate(characters):
            fst.add_arc(states[at], pywrapfst.Arc(0 if at else label, character, 0, states[at + 1]))
    return fst.set_start(start).set_final(start).set_final(after_text)
