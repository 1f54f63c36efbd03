"""Refusing the parts of a carried pack that would crash OpenFst, or keep it or `re` busy for ever."""

import math
import re
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pywrapfst

from wfst_tts.fst.layout import Machine, from_fst, has_negative_cycle, to_fst
from wfst_tts.fst.parsing import parse_fst
from wfst_tts.text.normalization.archive import read_far, rule_members
from wfst_tts.text.packs.parts import DICTIONARY, FAR, FST, G2P, PRONUNCIATION, RULES, Part
from wfst_tts.text.pronunciation import word_classes
from wfst_tts.text.pronunciation.pronouncer import LONGEST_WORD
from wfst_tts.text.tables import read_table

MOST_ENTRIES = 20_000_000  # of a dictionary, since an export lists them all
MOST_TRIES = 1_000_000  # that an expression may make to match one word
_LEAST_LOOP_COST = 1e-3  # for each arc, so that rounding cannot make a loop free
_MOST_ROUNDS = 100
_ONE_CHARACTER = re.compile(r"\\.|\[\^?+\]?+(?:\\.|[^\]\\])*+\]")
_PLAIN_GROUP = re.compile(r"\([^()|*+?{]*\)")
_FLAGS_OR_LARGE_COUNT = re.compile(r"\(\?[^:=!<]|[{,]\d{3}")
_REPEATED_GROUP = re.compile(r"\)[*+{]")
_LONGEST_EXPRESSION = 500


def check_part(part: Part, path: Path) -> None:
    """Raises ValueError or GrammarError with the cause. Most tables are checked as they are read."""
    place = part.section, part.key
    if part.kind == FAR:
        machines, index = read_far(path)
        for fst in machines.values():
            _check_machine(fst)
        if place == RULES:
            rule_members(path, machines, index)
        elif not isinstance(stages := index.get("stages"), list) or sorted(stages, key=str) != sorted(
            machines
        ):
            raise ValueError("its index does not list its stages")
    elif part.kind == FST:
        _check_machine(fst := parse_fst(path.read_bytes()), best_only=place == G2P)
        if place in (DICTIONARY, G2P) and not list(fst.output_symbols() or ()):
            raise ValueError("the FST needs its phones as output symbols")
        if place == DICTIONARY and _log_paths(fst) > math.log(MOST_ENTRIES):
            raise ValueError(f"it has more than {MOST_ENTRIES:,} entries")
    elif place == (PRONUNCIATION, "word_classes"):
        for row in read_table(path, word_classes.COLUMNS):
            for member in row.cells[1].split():
                if member[0] == "/" and _log_tries(member) > math.log(MOST_TRIES):
                    raise row.error(f"{member[:60]} could take too long to match; write simpler expressions")


def _check_machine(fst: pywrapfst.Fst, best_only: bool = False) -> None:
    """Where only the best path is ever taken, a loop may insert phones at a cost."""
    if fst.arc_type() != "standard":
        raise ValueError(f"an FST has {fst.arc_type()} arcs, and needs standard ones")
    if fst.start() < 0:
        raise ValueError("an FST is empty")
    machine = from_fst(fst)
    if machine.ilabel.max(initial=0) > sys.maxunicode:
        raise ValueError("an FST reads labels that are no characters")
    if _runs_on(machine) and (not best_only or has_negative_cycle(machine, _LEAST_LOOP_COST, _MOST_ROUNDS)):
        raise ValueError("an FST has a loop that reads nothing, yet writes or has a negative weight")


def _runs_on(machine: Machine) -> bool:
    """Whether a cycle of input epsilons gives one text endless outputs, or ever lighter paths."""
    silent = machine.ilabel == 0
    marked = ((machine.olabel != 0) | (machine.weight < 0))[silent]
    if not marked.any():
        return False
    labels = machine.ilabel[silent]
    epsilons = replace(
        machine,
        source=machine.source[silent],
        target=machine.target[silent],
        ilabel=labels,
        olabel=labels,
        weight=marked.astype(np.float32),
    )
    return bool(to_fst(epsilons).properties(pywrapfst.WEIGHTED_CYCLES, True))


def _log_paths(fst: pywrapfst.Fst) -> float:
    """The log of the number of paths. A cyclic machine is never listed, so it counts as one."""
    if fst.properties(pywrapfst.CYCLIC, True):
        return 0.0
    counting = pywrapfst.arcmap(pywrapfst.arcmap(fst, map_type="rmweight"), map_type="to_log").connect()
    if counting.start() < 0:
        return 0.0
    return -float(pywrapfst.shortestdistance(counting, reverse=True, queue_type="top")[counting.start()])


def _log_tries(expression: str) -> float:
    """The log of an upper bound on the ways in which backtracking can divide a word."""
    if len(expression) > _LONGEST_EXPRESSION or _FLAGS_OR_LARGE_COUNT.search(expression):
        return math.inf
    bare = _PLAIN_GROUP.sub("x", _ONE_CHARACTER.sub("x", expression).replace("(?:", "("))
    if _REPEATED_GROUP.search(bare):
        return math.inf
    repeats = sum(map(bare.count, "*+{"))
    # Alternatives multiply most when they are spread evenly over the groups.
    groups = bare.count("(") + 1
    alternatives = groups * math.log(1 + bare.count("|") / groups)
    return repeats * math.log(LONGEST_WORD) + bare.count("?") * math.log(2) + alternatives
