"""What a rule writes, and how that is read as words.

A rule's output is words parted by spaces. A lone capital is a letter's name, and a comma is a short pause.
Control characters mark fields that are spoken in another order than they are written, and stretches that
are final words, letters or phones.
"""

import re
from collections.abc import Iterator
from math import inf

import pywrapfst

from wfst_tts.fst.escaping import TokenType, from_labels, text_acceptor
from wfst_tts.text.normalization.characters import fold, is_word
from wfst_tts.text.spans import FINAL_END, FINAL_STARTS, GROUP_END, GROUP_START, PLACES, Reading, SpokenWord

MAX_READINGS = 8
WEIGHT_DIGITS = 3  # OpenFst's determinisation rounds to 1/1024

_GROUP = re.compile(f"{GROUP_START}([^{GROUP_START}{GROUP_END}]*){GROUP_END}")
_FIELD = re.compile(f"([{PLACES}])([^{PLACES}]*)")
_WORD = re.compile(r"([^\s,-]+)[\s-]*(,?)")
FINAL_MARK = re.compile(f"[{''.join(FINAL_STARTS.values())}{FINAL_END}]")
_KINDS = {mark: kind for kind, mark in FINAL_STARTS.items()}
_PAUSING = ",;:.!?"

Output = tuple[str, float]


def output_lattice(text: str, fst: pywrapfst.Fst, token_type: TokenType = "byte") -> pywrapfst.MutableFst:
    """The acceptor, free of epsilons, of everything that `fst` writes for `text`."""
    return pywrapfst.compose(text_acceptor(text, token_type), fst).project("output").rmepsilon()


def outputs(text: str, fst: pywrapfst.Fst) -> list[Output]:
    """The lightest distinct strings that a byte transducer writes for `text`, in spoken order."""
    paths = lightest_paths(output_lattice(text, fst), MAX_READINGS)
    found = [(_in_spoken_order(from_labels(labels)), weight) for labels, weight in paths]
    return sorted(found, key=lambda output: (round(output[1], WEIGHT_DIGITS), output[0]))


def lightest_paths(lattice: pywrapfst.Fst, count: int) -> list[tuple[list[int], float]]:
    """The labels and weights of an acceptor's `count` lightest distinct strings, for a count of 2 or more."""
    if lattice.start() < 0:
        return []
    paths = pywrapfst.shortestpath(lattice, nshortest=count, unique=True)
    found = []
    for arc in paths.arcs(paths.start()):
        labels, weight, state = [arc.olabel], float(arc.weight), arc.nextstate
        while paths.num_arcs(state):
            step = paths.arcs(state).value()
            labels.append(step.olabel)
            weight += float(step.weight)
            state = step.nextstate
        found.append((labels, weight + float(paths.final(state))))
    return found


def to_words(output: str) -> tuple[SpokenWord, ...]:
    """The words of a rule's output."""
    words: list[SpokenWord] = []
    for kind, text in _runs(output):
        if kind == "phones":
            words += [SpokenWord("", phones=" ".join(text.split()))] * bool(text.strip())
            continue
        if words and text.lstrip().startswith(","):
            words[-1] = words[-1]._replace(pause=True)
        words += _letters(text) if kind == "letters" else _final_words(text) if kind else _words(text)
    return tuple(words)


def letter_word(char: str) -> SpokenWord:
    """The name of a letter."""
    return SpokenWord(capital if len(capital := char.upper()) == 1 else char, letter=True)


def final_stretches(output: str) -> Iterator[tuple[int, int]]:
    """Where each outermost final stretch begins and ends, with its marks."""
    depth = start = 0
    for mark in FINAL_MARK.finditer(output):
        if mark[0] != FINAL_END:
            start, depth = start if depth else mark.start(), depth + 1
        elif depth and not (depth := depth - 1):
            yield start, mark.end()


def _runs(output: str) -> Iterator[tuple[str, str]]:
    """The text between marks, with the kind of the innermost final stretch that it lies in, if any."""
    kinds, done = [""], 0
    for mark in FINAL_MARK.finditer(output):
        yield kinds[-1], output[done : mark.start()]
        kinds = [*kinds, _KINDS[mark[0]]] if mark[0] != FINAL_END else kinds[:-1] or kinds
        done = mark.end()
    yield kinds[-1], output[done:]


def _words(text: str) -> Iterator[SpokenWord]:
    for word, comma in _WORD.findall(text):
        if any(map(str.isalnum, word)):
            is_letter = word[0].isupper() and word[1:2] in ("", "'")
            yield SpokenWord(word, is_letter, bool(comma), pending=any(map(str.isdecimal, word)))


def _final_words(text: str) -> Iterator[SpokenWord]:
    """What is not made of words is left for the pack to read alone: "9", "1,000", "&"."""
    for item, marks in re.findall(rf"([^\s{_PAUSING}]\S*?)([\s{_PAUSING}]*(?:\s|$))", fold(text)):
        if all(map(is_word, item.split("-"))):
            yield from _words(item + "," * bool(marks.strip()))
        else:
            yield SpokenWord(item, pause=bool(marks.strip()), pending=True)


def _letters(text: str) -> Iterator[SpokenWord]:
    for char, comma in re.findall(r"([^\s,])\s*(,?)", text):
        word = letter_word(char) if char.isalpha() else SpokenWord(char, letter=True, pending=True)
        yield word._replace(pause=bool(comma))


def ranked(readings: list[Reading]) -> tuple[Reading, ...]:
    """The lightest distinct readings, in order, with weights counted from the first."""
    lightest: dict[tuple[SpokenWord, ...], float] = {}
    for words, weight in readings:
        lightest[words] = min(weight, lightest.get(words, inf))
    least = min(lightest.values(), default=0.0)
    distinct = [Reading(words, round(weight - least, WEIGHT_DIGITS)) for words, weight in lightest.items()]
    return tuple(sorted(distinct, key=lambda reading: reading.weight)[:MAX_READINGS])


def _in_spoken_order(output: str) -> str:
    groups = GROUP_START in output
    while groups:
        output, count = _GROUP.subn(_sorted_fields, output)
        groups = count > 0
    return output


def _sorted_fields(group: re.Match[str]) -> str:
    fields = sorted(_FIELD.findall(group[1]), key=lambda field: field[0])
    return f" {' '.join(text for _, text in fields)} "
