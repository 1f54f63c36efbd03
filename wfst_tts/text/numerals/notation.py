"""Reading a table of spelling rules. Unicode Technical Standard 35, part 3, describes the notation."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from wfst_tts.errors import GrammarError
from wfst_tts.text.tables import Row, read_table

COLUMNS = ("set", "from", "spoken")
QUOTIENT, REMAINDER, SAME = "<>="
NEGATIVE, DECIMAL, BELOW_ONE = "-x", "x.x", "0.x"
UNSPELLED = "?"  # the rule for numbers that have no words

_SUBSTITUTION = re.compile(r"([<>=])(?:%+([\w-]+))?\1(\1(?![<>=%]))?")
_OPTIONAL = re.compile(r"([^][]*)(?:\[([^][]*)\]([^][]*))?")
_BASE = re.compile(r"(\d{1,30})(?:/([1-9]\d{1,29}|[2-9]))?")


class Substitution(NamedTuple):
    """A part of the number, to be spelled by a rule set."""

    part: str  # QUOTIENT, REMAINDER or SAME
    rule_set: str
    tripled: bool  # in a fraction, "<<<" says the leading zeros, and ">>>" puts no space between digits


Body = tuple[str | Substitution, ...]


class SpellingRule(NamedTuple):
    """How to say the numbers from `base` up to the next rule's."""

    base: int
    divisor: int
    body: Body | None  # None if they have no words
    round_body: Body | None  # for multiples of the divisor: without the part in brackets
    row: Row


@dataclass
class SpellingSet:
    """One way to count: its rules for whole numbers, in order, and those for signs and decimals."""

    whole: list[SpellingRule] = field(default_factory=list)
    special: dict[str, SpellingRule] = field(default_factory=dict)


def read_spelling(path: Path) -> dict[str, SpellingSet]:
    """The table's rule sets by name, in order."""
    rows = read_table(path, COLUMNS)
    if not rows:
        raise GrammarError(f"{path}: it has no rules; write each as: {' <tab> '.join(COLUMNS)}")
    sets = {row.cells[0]: SpellingSet() for row in rows}
    for row in rows:
        name, start, _ = row.cells
        rule, rules = _rule(row), sets[name]
        for piece in rule.body or ():
            if isinstance(piece, Substitution) and piece.rule_set not in sets:
                raise row.error(f"there is no set {piece.rule_set!r}; the sets are: {', '.join(sets)}")
        if start in rules.special:
            raise row.error(f"{name} has a rule for {start} already, on line {rules.special[start].row.line}")
        if start in (NEGATIVE, DECIMAL, BELOW_ONE):
            rules.special[start] = rule
        elif rules.whole and rule.base <= rules.whole[-1].base:
            raise row.error(f"a set's rules must rise, but {rule.base} follows {rules.whole[-1].base}")
        else:
            rules.whole.append(_rolled_back(rule, rules.whole[-1]) if rules.whole else rule)
    return sets


def _rolled_back(rule: SpellingRule, previous: SpellingRule) -> SpellingRule:
    """As in ICU, a rule from 101 that says a remainder leaves 200, 300 and so on to the rule before it."""
    says_remainder = any(isinstance(p, Substitution) and p.part == REMAINDER for p in rule.body or ())
    if says_remainder and rule.base % rule.divisor and rule.divisor == previous.divisor:
        return rule._replace(round_body=previous.round_body)
    return rule


def _rule(row: Row) -> SpellingRule:
    _, start, spoken = row.cells
    base, divisor = 0, 1
    if match := _BASE.fullmatch(start):
        base, radix = int(match[1]), int(match[2] or 10)
        while divisor * radix <= base:
            divisor *= radix
    elif start not in (NEGATIVE, DECIMAL, BELOW_ONE):
        raise row.error(f"a rule is from a number such as 100 or 60/20, or is -x, x.x or 0.x; not {start!r}")
    if spoken == UNSPELLED:
        return SpellingRule(base, divisor, None, None, row)
    spoken = spoken.removeprefix("'").removesuffix(";").replace("←", QUOTIENT).replace("→", REMAINDER)
    if not (parts := _OPTIONAL.fullmatch(spoken)):
        raise row.error("a rule may have one optional part, between [ and ]")
    before, optional, after = parts.groups("")
    body = _body(before + optional + after, row)
    # As in ICU, brackets mean nothing in a rule that does not begin at a multiple of its divisor.
    return SpellingRule(base, divisor, body, body if base % divisor else _body(before + after, row), row)


def _body(spoken: str, row: Row) -> Body:
    pieces: list[str | Substitution] = []
    done = 0
    for match in _SUBSTITUTION.finditer(spoken):
        rule_set = match[2] or row.cells[0]
        pieces += spoken[done : match.start()], Substitution(match[1], rule_set, bool(match[3]))
        done = match.end()
    pieces.append(spoken[done:])
    for piece in pieces:
        if isinstance(piece, str) and re.search(r"[<>=%$]", piece):
            raise row.error(f"cannot read {piece!r}; write <<, >>, or with a set, <%set<, >%set> or =%set=")
    return tuple(piece for piece in pieces if piece)
