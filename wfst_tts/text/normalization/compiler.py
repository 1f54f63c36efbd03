"""From a pack's Python rules to the machines that `RuleSet` runs."""

import json
import logging
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import pynini

from wfst_tts.errors import GrammarError
from wfst_tts.fst.parsing import const_bytes
from wfst_tts.runtime.cache import outlook
from wfst_tts.text.normalization.rule_modules import running
from wfst_tts.text.normalization.ruleset import FORMAT, INDEX, RuleEntry, RuleSet
from wfst_tts.text.parent import Offer, offering
from wfst_tts.text.rules import FstLike, Rule, SayAs
from wfst_tts.text.tables import AMENDED, Row

CONTEXTS = ("after", "not_after", "before", "not_before")


def compile_rules(
    path: Path, base: RuleSet | None, tables: Mapping[Path, Callable[[tuple[str, ...], int], list[Row]]]
) -> dict[str, bytes]:
    """The members of a rule set, from the .py file or package whose `rules()` gives Rules and SayAs.

    `base` has the rules of its parent, and `tables` read those of its tables that a later pack amends.
    """
    logging.getLogger("wfst_tts").info("Compiling the rules in %s. %s", path, outlook())
    with building_on(base), _amending(tables), running(path) as module:
        if not callable(getattr(module, "rules", None)):
            raise GrammarError("define a function rules() that returns a list of Rules")
        items = list(module.rules())
        if stray := [item for item in items if not isinstance(item, Rule | SayAs)]:
            raise GrammarError(
                f'rules() gave a {type(stray[0]).__name__}; wrap each FST as Rule("name", fst)'
            )
    return rule_set([kept for item in items for kept in _remaining(item)] if tables else items, path)


def building_on(base: RuleSet | None) -> AbstractContextManager[None]:
    """Offers these rules as `parent` to the code that runs in the block."""
    return offering(Offer([rule.name for rule in base.rules], base.say_as, base.machine) if base else None)


@contextmanager
def _amending(tables: Mapping[Path, Callable[[tuple[str, ...], int], list[Row]]]) -> Iterator[None]:
    token = AMENDED.set(tables)
    try:
        yield
    finally:
        AMENDED.reset(token)


def _remaining(item: Rule | SayAs) -> Iterator[Rule | SayAs]:
    """What is left of a rule once another pack has emptied some table of it."""
    empty = {
        part
        for part in ("fst", "shape", *CONTEXTS)
        if isinstance(fst := getattr(item, part, None), pynini.Fst) and fst.copy().connect().start() < 0
    }
    if all(part.startswith("not_") for part in empty):
        absent: dict[str, Any] = dict.fromkeys(empty)
        yield replace(item, **absent)


def rule_set(items: Sequence[Rule | SayAs], path: Path) -> dict[str, bytes]:
    """The members for these rules, which the file or package at `path` made."""
    members: dict[str, bytes] = {}
    entries = []
    for rule in sorted((item for item in items if isinstance(item, Rule)), key=lambda rule: rule.rank):
        place = f"{(path if path.is_dir() else path.parent) / rule.source}: rule {rule.name!r}"
        if not re.fullmatch(r"\w+", rule.name) or rule.name in members:
            raise GrammarError(f"{place} needs a name of its own, made of letters, digits and underscores")
        contexts = [context for context in CONTEXTS if getattr(rule, context) is not None]
        fst = _checked(rule.fst, place)
        members[rule.name] = const_bytes(fst)
        domain = _domain(fst)
        if rule.shape is not None:
            shape = _domain(_checked(rule.shape, f"{place}: its shape"))
            domain = _checked(pynini.intersect(domain, shape), f"{place}, within its shape,").minimize()
        members[f"{rule.name}.domain"] = const_bytes(domain)
        for context in contexts:
            acceptor = _checked(getattr(rule, context), f"{place}: its context {context}")
            facing = pynini.reverse(acceptor) if context.endswith("after") else acceptor
            members[f"{rule.name}.{context}"] = const_bytes(_input_side(facing))
        entries.append(RuleEntry(rule.name, int(rule.rank), contexts, bool(rule.continues), rule.source))
    kinds = {item.kind: item.fst for item in items if isinstance(item, SayAs)}
    for kind, fst in kinds.items():
        members[f"say-as.{kind}"] = const_bytes(_checked(fst, f"{path}: say-as {kind!r}"))
    members[INDEX] = json.dumps({"format": FORMAT, "rules": entries, "say_as": list(kinds)}).encode()
    return members


def _checked(fst: FstLike, place: str) -> pynini.Fst:
    if not isinstance(fst, pynini.Fst | str):
        raise GrammarError(f"{place} must be a pynini.Fst, not a {type(fst).__name__}")
    machine = pynini.accep(fst) if isinstance(fst, str) else fst.copy()
    if machine.arc_type() != "standard":
        raise GrammarError(f"{place} has {machine.arc_type()} arcs; build it with standard (tropical) ones")
    if machine.connect().start() < 0:
        raise GrammarError(f"{place} accepts nothing; look for a composition whose two sides do not meet")
    return machine


def _domain(fst: pynini.Fst) -> pynini.Fst:
    """The minimal deterministic acceptor of what `fst` reads."""
    return pynini.determinize(_input_side(fst).rmepsilon()).minimize()


def _input_side(fst: pynini.Fst) -> pynini.Fst:
    """The acceptor of what `fst` reads. A context is stored so, since it could be many times larger if it
    were deterministic, and `Recognizer` builds only the subsets that text reaches."""
    return pynini.arcmap(fst, map_type="rmweight").project("input")
