"""A JSGF grammar's public rules as an acceptor of words, weighted by negative log probabilities.

Each reference is expanded in place. One to a rule that is being expanded becomes a loop if it opens or closes
that rule, as in Nederhof (2000).
"""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import pywrapfst

from wfst_tts.errors import TextError
from wfst_tts.text.domains.jsgf import (
    Alternatives,
    Concatenation,
    Expansion,
    JsgfGrammar,
    Reference,
    Repetition,
    parse_jsgf,
)
from wfst_tts.text.domains.machines import WordAcceptor
from wfst_tts.text.lattices.acceptors import MAX_ARCS

EXTENSIONS = (".jsgf", ".gram", ".jsg")
_AGAIN = math.log(2)  # a repetition goes on as often as it stops


class _Rule(NamedTuple):
    grammar: JsgfGrammar
    name: str

    @property
    def expansion(self) -> Expansion:
        return self.grammar.rules[self.name].expansion

    def error(self, message: str) -> TextError:
        return self.grammar.error(self.grammar.rules[self.name].line, f"<{self.name}> {message}")


class _End(NamedTuple):
    """A state, and the rules being expanded that start or stop there."""

    state: int
    rules: frozenset[_Rule] = frozenset()


def compile_jsgf(data: bytes, source: str, folder: Path) -> pywrapfst.MutableFst:
    """The grammars that it imports are looked for in `folder`. Repetition and recursion give cycles."""
    try:
        grammar = parse_jsgf(data, source)
        public = [(name, rule) for name, rule in grammar.rules.items() if rule.is_public]
        if not public:
            raise TextError(f"{source} has no public rule; write `public` before those that are sentences")
        top = Alternatives([(Reference(name, rule.line), 1 / len(public)) for name, rule in public])
        return _Compiler(_Linker(grammar, folder)).acceptor(top, grammar)
    except RecursionError:
        raise TextError(f"{source}: its rules are nested too deeply; flatten some") from None


class _Linker:
    """Finds the rule that a reference means, reading other grammars as they are needed."""

    def __init__(self, main: JsgfGrammar, folder: Path) -> None:
        self._grammars = {main.name: main}
        self._folders = [folder, *folder.absolute().parents[: main.name.count(".")]]

    def rule(self, reference: Reference, grammar: JsgfGrammar) -> _Rule:
        owner, _, name = reference.name.rpartition(".")
        if reference.name in grammar.rules:
            return _Rule(grammar, reference.name)
        if name in grammar.rules and owner in (grammar.name, grammar.name.rpartition(".")[2]):
            return _Rule(grammar, name)
        imported = [each.name.rpartition(".") for each in grammar.imports]
        places = [
            place
            for place, _, what in imported
            if what in (name, "*") and owner in ("", place, place.rpartition(".")[2])
        ]
        others = dict.fromkeys(self._grammar(p, reference, grammar) for p in places or filter(None, [owner]))
        found = [other for other in others if name in other.rules and other.rules[name].is_public]
        if len(found) == 1:
            return _Rule(found[0], name)
        fault = "is not defined; define it or import it"
        if found:
            fault = f"is in several imported grammars; write <{found[0].name}.{name}> to choose one"
        elif private := [other.source for other in others if name in other.rules]:
            fault = f"is private to {private[0]}; make it public there"
        raise grammar.error(reference.line, f"<{reference.name}> {fault}")

    def _grammar(self, name: str, reference: Reference, user: JsgfGrammar) -> JsgfGrammar:
        if name not in self._grammars:
            parts = name.split(".")
            stems = [name, "/".join(parts), parts[-1]] if all(parts) and Path(name).name == name else []
            files = (top / (stem + end) for top in self._folders for stem in stems for end in EXTENSIONS)
            try:
                file = next(filter(Path.is_file, files))
                self._grammars[name] = parse_jsgf(file.read_bytes(), str(file))
            except (StopIteration, OSError):
                raise user.error(
                    reference.line,
                    f"<{reference.name}> needs the grammar {name}; put {parts[-1]}.gram beside this file",
                ) from None
        return self._grammars[name]


class _Compiler:
    def __init__(self, linker: _Linker) -> None:
        self._linker, self._machine = linker, WordAcceptor()
        self._uses: dict[_Rule, set[_Rule]] = {}
        self._reach: dict[_Rule, set[_Rule]] = {}
        self._open: dict[_Rule, tuple[int, int]] = {}  # the entry and exit of each that is being expanded
        self._closes: dict[_Rule, bool] = {}  # whether the loops through it are right-recursive
        self._size = 0

    def acceptor(self, top: Expansion, grammar: JsgfGrammar) -> pywrapfst.MutableFst:
        self._check_endings(self._reached(set(self._references(top, grammar))))
        self._add(top, grammar, _End(self._machine.start), _End(self._machine.end), 0.0)
        return self._machine.fst

    def _references(self, expansion: Expansion, grammar: JsgfGrammar) -> Iterator[_Rule]:
        if isinstance(expansion, Reference):
            yield self._linker.rule(expansion, grammar)
        for part in _parts(expansion):
            yield from self._references(part, grammar)

    def _reached(self, rules: set[_Rule]) -> set[_Rule]:
        found, waiting = set(rules), list(rules)
        for rule in waiting:
            if rule not in self._uses:
                self._uses[rule] = set(self._references(rule.expansion, rule.grammar))
            waiting += self._uses[rule] - found
            found |= self._uses[rule]
        return found

    def _is_recursive(self, rule: _Rule) -> bool:
        if rule not in self._reach:
            self._reach[rule] = self._reached(self._uses[rule])
        return rule in self._reach[rule]

    def _check_endings(self, rules: set[_Rule]) -> None:
        endless = set(filter(self._is_recursive, rules))

        def ends(expansion: Expansion, grammar: JsgfGrammar) -> bool:
            if isinstance(expansion, Reference):
                return self._linker.rule(expansion, grammar) not in endless
            parts = [ends(part, grammar) for part in _parts(expansion)]
            return any(parts) if parts and isinstance(expansion, Alternatives) else all(parts)

        while ended := {rule for rule in endless if ends(rule.expansion, rule.grammar)}:
            endless -= ended
        if endless:
            first = min(endless, key=lambda rule: (rule.grammar.rules[rule.name].line, rule.name))
            raise first.error("never ends, since it always leads back to itself; give it a way out")

    def _add(self, expansion: Expansion, grammar: JsgfGrammar, start: _End, end: _End, cost: float) -> None:
        """Paths from `start` to `end`. No arc enters the one or leaves the other, so they can be shared."""
        machine, self._size = self._machine, self._size + 1
        if self._size > 10 * MAX_ARCS or machine.arcs > MAX_ARCS:
            raise TextError(f"{grammar.source}: it expands to over {MAX_ARCS:,} arcs; split the grammar up")
        if isinstance(expansion, Reference):
            self._add_rule(self._linker.rule(expansion, grammar), start, end, cost)
        elif isinstance(expansion, Alternatives):
            for choice, probability in expansion.choices:
                self._add(choice, grammar, start, end, cost - math.log(probability))
        elif isinstance(expansion, Repetition):
            first, last = machine.state(), machine.state()
            machine.arc(start.state, first, cost)
            self._add(expansion.item, grammar, _End(first), _End(last), 0.0)
            machine.arc(last, first, _AGAIN)
            machine.arc(last, end.state, _AGAIN)
        elif isinstance(expansion, Concatenation) and expansion.items:
            ends = [start, *(_End(machine.state()) for _ in expansion.items[1:]), end]
            for at, item in enumerate(expansion.items):
                self._add(item, grammar, ends[at], ends[at + 1], 0.0 if at else cost)
        else:
            machine.arc(start.state, end.state, cost, expansion if isinstance(expansion, str) else "")

    def _add_rule(self, rule: _Rule, start: _End, end: _End, cost: float) -> None:
        machine = self._machine
        if rule in self._open:
            (first, last), closes = self._open[rule], rule in end.rules
            if not closes and rule not in start.rules:
                raise rule.error(
                    "has itself in its middle, which no finite-state machine can follow; "
                    "let it refer to itself only at its end, or write out the depths that you need"
                )
            loop = list(self._open)[list(self._open).index(rule) :]
            if any(self._closes.setdefault(each, closes) != closes for each in loop) and (
                self._reach[rule] & {other for other in self._reach if rule in self._reach[other]} != {rule}
            ):
                raise rule.error("is both left- and right-recursive through other rules; use * or + instead")
            machine.arc(*((start.state, first) if closes else (last, end.state)), cost)
        elif self._is_recursive(rule):
            first, last = self._open[rule] = machine.state(), machine.state()
            machine.arc(start.state, first, cost)
            inner = _End(first, start.rules | {rule}), _End(last, end.rules | {rule})
            self._add(rule.expansion, rule.grammar, *inner, 0.0)
            machine.arc(last, end.state, 0.0)
            del self._open[rule]
        else:
            self._add(rule.expansion, rule.grammar, start, end, cost)


def _parts(expansion: Expansion) -> list[Expansion]:
    if isinstance(expansion, Alternatives):
        return [choice for choice, _ in expansion.choices]
    if isinstance(expansion, Concatenation):
        return expansion.items
    return [expansion.item] if isinstance(expansion, Repetition) else []
