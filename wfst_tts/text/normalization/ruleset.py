"""A pack's compiled rules, each machine loaded when text first needs it."""

import json
from collections.abc import Callable, Container
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

import pywrapfst

from wfst_tts.errors import GrammarError
from wfst_tts.text.normalization.characters import Tokens, opened
from wfst_tts.text.normalization.outputs import outputs, ranked, to_words
from wfst_tts.text.normalization.recognizer import Prefixes, Recognizer
from wfst_tts.text.spans import Reading

SECTION = "normalization"  # of the manifest
FORMAT = 1  # of the members that compiler.py makes; FARs of every earlier format must still open
INDEX = "wfst-tts"  # the member that lists the rules, as JSON
CONTEXT_LENGTH = 48  # characters that a context can see
READINGS_KEPT = 2048


class RuleEntry(NamedTuple):
    """A rule in the index. Its machines are the members NAME, NAME.domain and NAME.CONTEXT."""

    name: str
    rank: int
    contexts: list[str]  # among "after", "before", "not_after" and "not_before"
    continues: bool
    source: str  # file:line

    @property
    def rule_class(self) -> str:
        """The name of the file that made it."""
        return self.source.partition(".py")[0]


class Match(NamedTuple):
    """The end of a stretch of text, and a rule that reads it."""

    end: int
    rule: RuleEntry


class RuleSet:
    """Finds which rule reads the text at some point, and what it says.

    Its own rules lie over those of a `base`, less the ones `removed`. They replace any of the same name, and
    win at the same rank. `prefix` goes before their names, and `key` tells these rules from any others.
    """

    def __init__(
        self,
        member: Callable[[str], bytes],
        key: str = "",
        base: "RuleSet | None" = None,
        removed: Container[str] = (),
        prefix: str = "",
    ) -> None:
        index = json.loads(member(INDEX))
        own = [RuleEntry(prefix + name, *rest) for name, *rest in index["rules"]]
        self.key, self.base, self.own = key, base, own
        self.own_say_as: list[str] = index["say_as"]
        self._own_members = set(member_names(own, self.own_say_as))
        kept = (
            [r for r in base.rules if r.name not in removed and r.name not in self._own_members]
            if base
            else []
        )
        self.rules: list[RuleEntry] = sorted(own + kept, key=lambda rule: rule.rank)
        self.say_as: list[str] = list(dict.fromkeys(self.own_say_as + (base.say_as if base else [])))
        self._member, self.prefix = member, prefix
        self.machine = cache(self._machine)
        self.read = lru_cache(READINGS_KEPT)(self._read)
        self._context = cache(self._context_recognizer)

    def home(self, member: str) -> "RuleSet":
        """The layer that has this machine."""
        return self.base.home(member) if self.base and member not in self._own_members else self

    def data(self, member: str) -> bytes:
        """The machine, as a const FST."""
        home = self.home(member)
        return home._member(member.removeprefix(home.prefix))

    def warm(self) -> None:
        """Load the rules' machines, which otherwise wait until a text needs them."""
        for rule in self.rules:
            self.machine(rule.name)
            for context in rule.contexts:
                self._context(f"{rule.name}.{context}")

    def matches(self, tokens: Tokens, start: int, limit: int) -> list[Match]:
        """The longest matches that begin at `start`, of the best rank. More than one is a tie."""
        barred: set[int] = set()  # by the text on the left, which no shorter match will change
        for length, numbers in reversed(_ahead(self._domains, tokens, start, limit)):
            end = start + length
            if barred.issuperset(numbers) or not (end == limit or tokens.may_end(end)):
                continue
            found: list[Match] = []
            for number in numbers:  # in order of rank
                rule = self.rules[number]
                if found and not self._are_peers(rule, found[0].rule):
                    break
                unmet = self.unmet(rule, tokens, start, end)
                if unmet.endswith("after"):
                    barred.add(number)
                elif not unmet:
                    found.append(Match(end, rule))
            if found:
                return found
        return []

    def unmet(self, rule: RuleEntry, tokens: Tokens, start: int, end: int) -> str:
        """The first of a rule's contexts that does not hold around a match; empty if all do."""
        return next((c for c in rule.contexts if not self._holds(rule, c, tokens, start, end)), "")

    @cached_property
    def _domains(self) -> Recognizer:
        return Recognizer([self.data(f"{rule.name}.domain") for rule in self.rules], opens_signs=True)

    def _are_peers(self, one: RuleEntry, other: RuleEntry) -> bool:
        return one.rank == other.rank and self.home(one.name) is self.home(other.name)

    def _read(self, machine: str, text: str) -> tuple[tuple[Reading, ...], str]:
        """The readings of `text`, and the lightest output as it was written."""
        try:
            found = outputs(text, self.machine(machine)) or outputs(opened(text), self.machine(machine))
        except ValueError:
            raise GrammarError(f"rule {machine} writes bytes that are not UTF-8 for {text!r}") from None
        readings = ranked([Reading(to_words(output), weight) for output, weight in found])
        return readings, found[0][0] if found else ""

    def _holds(self, rule: RuleEntry, context: str, tokens: Tokens, start: int, end: int) -> bool:
        recognizer = self._context(f"{rule.name}.{context}")
        if context.endswith("after"):
            left = tokens.text[max(start - CONTEXT_LENGTH, 0) : start]
            seen = any(tokens.is_edge(start - length) for length, _ in recognizer.matches(left[::-1]))
        else:
            right = _ahead(recognizer, tokens, end, end + CONTEXT_LENGTH)
            seen = any(tokens.is_edge(end + length) for length, _ in right)
        return seen != context.startswith("not_")

    def _machine(self, member: str) -> pywrapfst.Fst:
        return pywrapfst.Fst.read_from_string(self.data(member))

    def _context_recognizer(self, member: str) -> Recognizer:
        return Recognizer([self.data(member)], backwards=member.endswith("after"), opens_signs=True)


def _ahead(recognizer: Recognizer, tokens: Tokens, start: int, limit: int) -> Prefixes:
    found, length = recognizer.run(tokens.text[start:limit])
    tokens.wants_more |= start + length == len(tokens.text) < limit
    return found


def member_names(rules: list[RuleEntry], say_as: list[str]) -> list[str]:
    """The machines that an index promises."""
    parts = (f"{rule.name}.{part}" for rule in rules for part in ("domain", *rule.contexts))
    return [*(rule.name for rule in rules), *parts, *(f"say-as.{kind}" for kind in say_as)]
