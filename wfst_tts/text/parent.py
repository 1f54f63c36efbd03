"""The readings of the pack that rules build on, each a transducer to join into a rule of your own.

The parent is the pack that the rules' own pack extends, or the one that a rule file is used with.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

import pynini
import pywrapfst
from pynini.lib import byte

from wfst_tts.errors import GrammarError

__all__ = ["cardinal", "digits", "letters", "ordinal", "rule", "say_as"]

_ALPHABETS = (range(0x41, 0x180), range(0x386, 0x3CF), range(0x400, 0x460))  # Latin, Greek and Cyrillic


class Offer(NamedTuple):
    """The names of a pack's rules, its kinds of say-as, and the machine for each."""

    rules: Sequence[str]
    say_as: Sequence[str]
    machine: Callable[[str], pywrapfst.Fst]


_RULES: ContextVar[Offer | None] = ContextVar("parent", default=None)


def cardinal() -> pynini.Fst:
    """Reads a run of digits as a whole number: "105"."""
    return _of_digits("cardinal")


def ordinal() -> pynini.Fst:
    """Reads a run of digits, with no ending, as a rank: "21" as "twenty first"."""
    return _of_digits("ordinal")


def digits() -> pynini.Fst:
    """Reads a run of digits one at a time."""
    return _of_digits("digits")


def letters() -> pynini.Fst:
    """Reads a run of Latin, Greek or Cyrillic letters, in either case, by their names."""
    alphabet = filter(str.isalpha, (chr(code) for codes in _ALPHABETS for code in codes))
    names = [(char, char.upper()) for char in alphabet]
    return pynini.string_map((char, f" {name} ") for char, name in names if len(name) == 1).plus.optimize()


def say_as(kind: str) -> pynini.Fst:
    """The parent's reading for a kind of SSML's say-as, such as "date:dmy" or "currency"."""
    return _machine(f"say-as.{kind}", f"say-as kind {kind!r}", kind, _rules().say_as)


def rule(name: str) -> pynini.Fst:
    """The transducer of one of the parent's rules, without its contexts."""
    return _machine(name, f"rule {name!r}", name, _rules().rules)


@contextmanager
def offering(rules: Offer | None) -> Iterator[None]:
    """Makes these the parent's rules for the code that runs in the block."""
    token = _RULES.set(rules)
    try:
        yield
    finally:
        _RULES.reset(token)


def _of_digits(kind: str) -> pynini.Fst:
    is_rule = kind not in _rules().say_as and kind in _rules().rules
    return (byte.DIGIT.plus @ (rule(kind) if is_rule else say_as(kind))).optimize()


def _rules() -> Offer:
    if (rules := _RULES.get()) is None:
        raise GrammarError(
            "`parent` has readings only while wfst-tts runs a rule file, or a pack whose pack.toml has "
            'extends = "PACK"'
        )
    return rules


def _machine(member: str, what: str, name: str, known: Sequence[str]) -> pynini.Fst:
    if name not in known:
        raise GrammarError(f"the parent pack has no {what}; it has: {', '.join(sorted(known)) or 'none'}")
    return pynini.Fst.from_pywrapfst(pywrapfst.convert(_rules().machine(member), "vector"))
