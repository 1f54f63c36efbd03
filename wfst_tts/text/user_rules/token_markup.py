"""What passes from a tagger to a verbaliser: `tokens { money { currency: "$" amount: "5" } }`.

It is the text form of a protocol buffer, as in Sparrowhawk, NeMo-text-processing and WeTextProcessing.
"""

import re
from collections.abc import Iterator
from itertools import permutations
from typing import Literal, NamedTuple

import pywrapfst

from wfst_tts.fst.escaping import from_labels

Role = Literal["tagger", "verbaliser", ""]

OPENING = re.compile(r'\w+ *\{ *(?:\w+ *\{ *)*\w+ *: *(?:"|true|false)')
KEEP_ORDER = "preserve_order"

_SIGNATURE = b'{:""}'  # the marks of the smallest token, in order
_GROUP = re.compile(r"\s*(\w+)\s*\{")
_GROUP_END = re.compile(r"\s*\}")
# NeMo does not escape the quotes in a value, so only what follows tells which of them ends it.
_FIELD = re.compile(r'\s*(\w+)\s*:\s*("(?:\\.|[^"\\])*"|".*?"|[\w.-]+)(?=\s*(?:\}|\w+\s*[:{]))')


class Field(NamedTuple):
    """A name with a value as it was written, quotes and all, or with a group of fields."""

    name: str
    value: "str | tuple[Field, ...]"


def parse(text: str, at: int) -> tuple[Field, int]:
    """The field that begins at `at`, and where it ends. Raises ValueError if there is none."""
    if field := _FIELD.match(text, at):
        return Field(field[1], field[2]), field.end()
    if not (group := _GROUP.match(text, at)):
        raise ValueError("expected a field or a closing brace")
    members, at = [], group.end()
    while not (end := _GROUP_END.match(text, at)):
        member, at = parse(text, at)
        members.append(member)
    return Field(group[1], tuple(members)), end.end()


def orders(field: Field) -> Iterator[str]:
    """The field written out with its members in every order that it allows, the present one first."""
    if isinstance(field.value, str):
        yield f"{field.name}: {field.value}"
        return
    is_fixed = any(name == KEEP_ORDER and "true" in value for name, value in field.value)
    for members in [field.value] if is_fixed else permutations(field.value):
        yield from (f"{field.name} {{ {written}}}" for written in _in_a_row(members))


def _in_a_row(fields: tuple[Field, ...]) -> Iterator[str]:
    if not fields:
        yield ""
        return
    for first in orders(fields[0]):
        yield from (f"{first} {rest}" for rest in _in_a_row(fields[1:]))


def role(fst: pywrapfst.Fst, labels: set[int]) -> Role:
    """A tagger can write markup for text that has none. A verbaliser reads markup and nothing else.

    `labels` are those on either side of the machine, which has no symbol tables.
    """
    if not labels >= set(_SIGNATURE):
        return ""
    marked = _containing(_SIGNATURE, labels)
    unmarked = pywrapfst.compose(_containing(b"", labels - {_SIGNATURE[0]}), fst)
    if _shows_markup(pywrapfst.compose(unmarked, marked).project("output")):
        return "tagger"
    if any(arc.ilabel > ord(" ") for state in unmarked.states() for arc in unmarked.arcs(state)):
        return ""
    return "verbaliser" if _shows_markup(pywrapfst.compose(marked, fst).project("input")) else ""


def _shows_markup(acceptor: pywrapfst.Fst) -> bool:
    """Whether one of its strings, taken as a sample, has names between its marks as markup does."""
    path = pywrapfst.shortestpath(pywrapfst.arcmap(acceptor, map_type="rmweight")).topsort()
    labels = (arc.ilabel for state in path.states() for arc in path.arcs(state))
    return bool(OPENING.search(from_labels(labels, "utf8")))


def _containing(wanted: bytes, labels: set[int]) -> pywrapfst.Fst:
    """The acceptor of the strings of `labels` that have the `wanted` ones in order, with any between."""
    fst = pywrapfst.VectorFst()
    fst.add_states(len(wanted) + 1)
    for state in fst.states():
        for label in sorted(labels - {0}):
            found = state < len(wanted) and label == wanted[state]
            fst.add_arc(state, pywrapfst.Arc(label, label, 0, state + found))
    return fst.set_start(0).set_final(len(wanted))
