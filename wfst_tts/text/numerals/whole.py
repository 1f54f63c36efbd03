"""Compiling spelling rules for whole numbers.

A rule divides a number by a power of ten, which cuts its digits in two. The transducer for a range of numbers
is therefore a union of concatenations of the transducers for shorter ranges, each of which is built once.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import islice, pairwise

import pynini

from wfst_tts.fst.escaping import escape
from wfst_tts.text.numerals.notation import (
    QUOTIENT,
    REMAINDER,
    SAME,
    Body,
    SpellingRule,
    SpellingSet,
    Substitution,
)
from wfst_tts.text.tables import Row

MOST_LISTED = 2000  # numbers under a rule whose divisor is no power of ten, which are taken one by one
MOST_FORMS = 16  # of a word that agrees with a number
DEEPEST = 60  # rules inside rules


def write(text: str) -> pynini.Fst:
    """Reads nothing, and writes `text` with no space around it."""
    return pynini.cross("", escape(text))


def union(fsts: Iterable[pynini.Fst]) -> pynini.Fst:
    """The optimised union, which accepts nothing if there are no `fsts`."""
    return pynini.Fst().union(*fsts).optimize()


@lru_cache(512)
def figures(width: int, numbers: range) -> pynini.Fst:
    """The acceptor of these numbers, padded with zeros to `width` digits."""
    if not width:
        return pynini.accep("")
    return union(
        pynini.union(*map(str, first)) + figures(width - 1, rest)
        for first, rest in _blocks(numbers, 10 ** (width - 1))
    )


class WholeNumbers:
    """The transducers of a table's rule sets."""

    def __init__(self, sets: dict[str, SpellingSet]) -> None:
        self.sets = sets
        self._built: dict[tuple[str, int, range], pynini.Fst] = {}
        self._skipped: dict[tuple[int, range], pynini.Fst] = {}
        self._depth = 0

    def spelled(self, name: str, width: int, numbers: range) -> pynini.Fst:
        """Reads those of `numbers` that the set has words for, padded with zeros to `width` digits."""
        if (padding := width - len(str(numbers[-1]))) > 0:
            return pynini.cross("0" * padding, "") + self.spelled(name, width - padding, numbers)
        key = name, width, numbers
        if key not in self._built:
            rules = self.sets[name].whole
            edges = pairwise([*(rule.base for rule in rules), numbers.stop])
            self._built[key] = union(
                fst
                for rule, (start, stop) in zip(rules, edges, strict=True)
                if (covered := range(max(start, numbers.start), min(stop, numbers.stop)))
                for fst in self._by_rule(rule, width, covered)
            )
        return self._built[key]

    def together(self, body: Body, width: int, numbers: range, row: Row) -> pynini.Fst:
        """Reads `numbers` once, and says `body`, each of whose substitutions spells that same number."""
        count = sum(isinstance(piece, Substitution) for piece in body)
        if not body:
            if (width, numbers) not in self._skipped:
                self._skipped[width, numbers] = pynini.cross(figures(width, numbers), "").optimize()
            return self._skipped[width, numbers]
        first, last = body[0], body[-1]
        if isinstance(first, str):
            return write(first) + self.together(body[1:], width, numbers, row)
        if isinstance(last, str):
            return self.together(body[:-1], width, numbers, row) + write(last)
        if count == 1:
            return self.spelled(first.rule_set, width, numbers)
        # The digits are read only once, so a word that agrees with them must select among them instead.
        if forms := _forms(self.spelled(last.rule_set, width, numbers)):
            rest = self.together(body[:-1], width, numbers, row)
            return union((selected @ rest) + write(form) for form, selected in forms)
        if forms := _forms(self.spelled(first.rule_set, width, numbers)):
            rest = self.together(body[1:], width, numbers, row)
            return union(write(form) + (selected @ rest) for form, selected in forms)
        if self.spelled(first.rule_set, width, numbers).start() < 0:
            return pynini.Fst()
        raise row.error(f"of two sets that read the same digits, one must have at most {MOST_FORMS} wordings")

    def _by_rule(self, rule: SpellingRule, width: int, numbers: range) -> list[pynini.Fst]:
        if self._depth > DEEPEST:
            raise rule.row.error("this rule leads back to itself with the same number")
        self._depth += 1
        fsts: list[pynini.Fst] = []
        for quotients, remainders in _blocks(numbers, rule.divisor):
            if rule.round_body != rule.body and remainders.start == 0:
                fsts += self._block(rule, rule.round_body, width, quotients, range(1))
                remainders = remainders[1:]
            if remainders:
                fsts += self._block(rule, rule.body, width, quotients, remainders)
        self._depth -= 1
        return fsts

    def _block(
        self, rule: SpellingRule, body: Body | None, width: int, quotients: range, remainders: range
    ) -> Iterator[pynini.Fst]:
        """The transducers for every number with one of these quotients and one of these remainders."""
        if body is None:
            return
        parts = [piece.part if isinstance(piece, Substitution) else "" for piece in body]
        divisor, places = rule.divisor, len(str(rule.divisor)) - 1
        cut = parts.index(REMAINDER) if REMAINDER in parts else len(body)
        numbers = range(quotients[0] * divisor + remainders[0], quotients[-1] * divisor + remainders.stop)
        if set(parts) <= {"", SAME} and len(numbers) == len(quotients) * len(remainders):
            yield self.together(body, width, numbers, rule.row)
        elif divisor == 10**places and SAME not in parts and QUOTIENT not in parts[cut:]:
            high = self.together(body[:cut], width - places, quotients, rule.row)
            yield high + self.together(body[cut:], places, remainders, rule.row)
        elif len(numbers) <= MOST_LISTED:
            listed = (quotient * divisor + remainder for quotient in quotients for remainder in remainders)
            yield from (self._one(body, width, number, divisor) for number in listed)
        elif divisor == 10**places and QUOTIENT not in parts and parts.count(REMAINDER) == 1 and not cut:
            # A word that depends on the remainder, then the whole number: Portuguese "e".
            high, rest = figures(width - places, quotients), self.together(body[1:], width, numbers, rule.row)
            if not (forms := _forms(self.together(body[:1], places, remainders, rule.row))):
                raise rule.row.error(f"the remainder must have at most {MOST_FORMS} wordings here")
            yield from (write(form) + ((high + low) @ rest) for form, low in forms)
        else:
            raise rule.row.error(
                f"a rule for over {MOST_LISTED} numbers must divide by a power of ten, and say << before >>"
            )

    def _one(self, body: Body, width: int, number: int, divisor: int) -> pynini.Fst:
        values = {QUOTIENT: number // divisor, REMAINDER: number % divisor, SAME: number}
        fst = pynini.cross(str(number).zfill(width), "")
        for piece in body:
            if isinstance(piece, str):
                fst += write(piece)
            else:
                value = values[piece.part]
                spelled = self.spelled(piece.rule_set, len(str(value)), range(value, value + 1))
                fst += pynini.cross("", pynini.project(spelled, "output"))
        return fst


def _blocks(numbers: range, divisor: int) -> Sequence[tuple[range, range]]:
    """`numbers` as at most three products of a range of quotients and a range of remainders."""
    (first, start), (last, end) = divmod(numbers[0], divisor), divmod(numbers[-1], divisor)
    if first == last:
        return [(range(first, first + 1), range(start, end + 1))]
    full = range(first + (start > 0), last + (end == divisor - 1))
    blocks = [
        (range(first, full.start), range(start, divisor)),
        (full, range(divisor)),
        (range(full.stop, last + 1), range(end + 1)),
    ]
    return [block for block in blocks if block[0]]


def _forms(fst: pynini.Fst) -> list[tuple[str, pynini.Fst]]:
    """Each string that `fst` writes, with the acceptor of what it reads for it; none if there are many."""
    forms = list(islice(pynini.project(fst, "output").optimize().paths().ostrings(), MOST_FORMS + 1))
    if len(forms) > MOST_FORMS:
        return []
    return [(form, (fst @ pynini.accep(escape(form))).project("input").optimize()) for form in forms]
