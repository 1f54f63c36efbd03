"""Training a pack's G2P model: in the direction that suits the language, and tested on held-out words."""

import tempfile
import unicodedata
import zlib
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import pywrapfst

from wfst_tts.authoring.g2p.alignment import Entry, align
from wfst_tts.authoring.g2p.model import train, train_mirror
from wfst_tts.authoring.g2p.tiers import train_tiers
from wfst_tts.errors import GrammarError
from wfst_tts.text.packs.parts import MIRROR, TIERS
from wfst_tts.text.pronunciation.g2p import G2P
from wfst_tts.text.pronunciation.graphones import Graphone, graphones_of, symbol_labels
from wfst_tts.text.pronunciation.phone_table import Phones, PhoneTable
from wfst_tts.text.pronunciation.symbols import UNMARKED, Symbols, Transcribed

MODEL = "g2p"  # its key in a manifest
HELD_OUT_SHARE = 0.1
MOST_HELD_OUT = 1000
FEWEST_HELD_OUT = 5
STRESSED_SHARE = 0.5  # if so many entries have one primary stress, the rest are not trained on


class Errors(NamedTuple):
    """How many held-out words the model gave none of their pronunciations."""

    in_symbols: int
    in_phones: int
    words: int

    def __str__(self) -> str:
        return (
            f"{self.in_symbols / self.words:.1%} of {self.words:,} held-out words wrong "
            f"({self.in_phones / self.words:.1%} in the voice's phones)"
        )


class _Design(NamedTuple):
    backward: bool = False
    mirror: bool = False
    tiers: bool = False

    def __str__(self) -> str:
        extras = " and ".join(["a mirror"] * self.mirror + ["tiers"] * self.tiers)
        return f"reading {'backward' if self.backward else 'forward'}" + f" with {extras}" * bool(extras)


def letters_of(word: str) -> str:
    """The letters that the model reads: Hangul syllables are taken apart into jamo."""
    return "".join(unicodedata.normalize("NFD", char) if "가" <= char <= "힣" else char for char in word)


def aligned_words(entries: Sequence[Entry], is_primary: Callable[[str], bool]) -> list[list[Graphone]]:
    """The graphones of the entries that are fit to train on."""
    primary = set(filter(is_primary, {symbol for _, said in entries for symbol in said}))
    stressed = [(word, said) for word, said in entries if sum(symbol in primary for symbol in said) == 1]
    usable = stressed if len(stressed) >= STRESSED_SHARE * len(entries) else entries
    aligned = [word for word in align([(letters_of(word), said) for word, said in usable]) if word]
    if not aligned:
        raise GrammarError("the dictionary's words have too few letters for their sounds; check its columns")
    return aligned


def train_tested(
    entries: Sequence[Entry], table: PhoneTable, symbols: Symbols, report: Callable[[str], None]
) -> tuple[dict[str, pywrapfst.Fst], Errors | None]:
    """The machines for all the entries, by their keys in a manifest, and their design's held-out errors."""

    def machines(aligned: list[list[Graphone]], design: _Design) -> dict[str, pywrapfst.Fst]:
        made = {MODEL: train(aligned, design.backward)}
        if design.mirror:
            made[MIRROR] = train_mirror(aligned, made[MODEL])
        if design.tiers:
            step = -1 if design.backward else 1
            words = [tuple(s for _, said in word for s in said)[::step] for word in aligned]
            labels = symbol_labels(graphones_of(made[MODEL]).values())
            made.update(zip(TIERS, train_tiers(words, labels, table, symbols), strict=True))
        return made

    def test(design: _Design) -> None:
        with tempfile.TemporaryDirectory() as scratch:
            paths = {}
            for key, machine in machines(aligned, design).items():
                paths[key] = Path(scratch, f"{key}.fst")
                machine.write(str(paths[key]))
            tiers = [paths[key] for key in TIERS if key in paths]
            errors[design] = _errors(G2P(paths[MODEL], table, symbols, paths.get(MIRROR), tiers), held_out)
        report(f"G2P: {design}, {errors[design]}")

    words = sorted({word for word, _ in entries}, key=lambda word: (zlib.crc32(word.encode()), word))
    held_out: dict[str, list[Phones]] = {
        word: [] for word in words[: min(int(HELD_OUT_SHARE * len(words)), MOST_HELD_OUT)]
    }
    for word, said in entries:
        if word in held_out:
            held_out[word].append(said)
    errors: dict[_Design, Errors] = {}
    if len(held_out) >= FEWEST_HELD_OUT:
        report(f"G2P: aligning letters with sounds, with {len(held_out):,} words held out")
        aligned = aligned_words([entry for entry in entries if entry[0] not in held_out], symbols.is_primary)
        test(_Design(backward=False))
        test(_Design(backward=True))
        test(min(errors, key=errors.__getitem__)._replace(mirror=True))
        if symbols.stress != UNMARKED:
            test(min(errors, key=errors.__getitem__)._replace(tiers=True))
    best = min(errors, key=errors.__getitem__, default=_Design())
    report(f"G2P: training on all {len(words):,} words, {best}")
    return machines(aligned_words(entries, symbols.is_primary), best), errors.get(best)


def _errors(model: G2P, right: dict[str, list[Phones]]) -> Errors:
    guesses = {word: model.best(word) for word in right}
    return Errors(
        sum(not isinstance(g, Transcribed) or g.symbols not in right[word] for word, g in guesses.items()),
        sum(guess not in map(model.phones, right[word]) for word, guess in guesses.items()),
        len(right),
    )
