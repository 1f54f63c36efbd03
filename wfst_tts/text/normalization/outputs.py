"""What a rule writes, and how that is read as words.

A rule's output is words parted by spaces. A lone capital is a letter's name, and a comma is a short pause.
Control characters mark fields that are spoken in another order than they are written.
"""

import re
from math import inf

import pywrapfst

from wfst_tts.fst.escaping import TokenType, from_labels, text_acceptor
from wfst_tts.text.spans import GROUP_END, GROUP_START, PLACES, Reading, SpokenWord

MAX_READINGS = 8
WEIGHT_DIGITS = 3  # OpenFst's determinisation rounds to 1/1024

_GROUP = re.compile(f"{GROUP_START}([^{GROUP_START}{GROUP_END}]*){GROUP_END}")
_FIELD = re.compile(f"([{PLACES}])([^{PLACES}]*)")
_WORD = re.compile(r"([^\s,-]+)[\s-]*(,?)")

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
    return tuple(
        SpokenWord(word, word[0].isupper() and word[1:2] in ("", "'"), bool(comma))
        for word, comma in _WORD.findall(output)
        if any(map(str.isalnum, word))
    )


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
