"""Telling what kind of domain a file holds, and reading it."""

import re
from collections.abc import Callable
from pathlib import Path

import pywrapfst

from wfst_tts.errors import TextError, reraising
from wfst_tts.fst.att import ARC_LINE, parse_machine
from wfst_tts.fst.parsing import FST_MAGIC, parse_far
from wfst_tts.runtime.textfiles import check_size, decode, opening_text
from wfst_tts.text.domains.jsgf_compiler import EXTENSIONS, compile_jsgf
from wfst_tts.text.domains.machines import bounded, union_of
from wfst_tts.text.lattices.acceptors import piped_or_stored

_OPENING = 1 << 16  # bytes
_COMMENTS = r"(?:\s|//[^\n]*+|(?>/\*.*?\*/))*+"
_JSGF = rf"(?is){_COMMENTS}(?:#\s*JSGF\b|grammar\s+[\w.$-]+\s*;|(?:public\s*)?<[^<>\s]+>\s*=)"
_MACHINES = (".fst", ".att")
_AS_JSGF = "rewrite it as JSGF"
# For each kind of source that is not read: its extensions, how it begins, and the remedy.
_OTHER_SOURCES = {
    "a Thrax grammar": (
        (".grm",),
        r"(?ms).*?^export\s+\w+\s*=",
        "compile it with thraxcompiler, with one acceptor exported, and give the FAR",
    ),
    "an SRGS grammar": (
        (".grxml", ".srgs", ".abnf"),
        r"(?s)\s*(?:#ABNF\b|(?:(?><\?.*?>|<!--.*?-->|<!DOCTYPE.*?>)\s*)*+<(?:\w+:)?grammar[\s>])",
        f"{_AS_JSGF}, which has the same operators",
    ),
    "Python, which is not run here": (
        (".py",),
        r"(?ms).*?^(?:import pynini\b|from pynini\b)",
        'have it write its acceptor with fst.write("domain.fst"), and give that file',
    ),
    "a grammar in a notation that is not read": (
        (".bnf", ".ebnf", ".gbnf", ".cfg", ".lark", ".g4", ".gsl", ".fsg", ".lexc", ".foma", ".xfst"),
        r"\s*(?:FSG_BEGIN\b|<?\w+>?\s*::=)",
        f"{_AS_JSGF}, or compile it to an acceptor in AT&T text",
    ),
}


def read_domain(path: str | Path, as_text: Callable[[bytes, str], str] = decode) -> str | pywrapfst.Fst:
    """The acceptor or JSGF grammar in a file, or else what `as_text` makes of it. "-" is standard input.

    A grammar's repetitions are bounded. The source of any other kind of grammar is a TextError.
    """
    data, file = piped_or_stored(path)
    name, suffix = str(file or "standard input"), file.suffix.lower() if file else ""
    first_machine, opening = (
        data.find(FST_MAGIC.to_bytes(4, "little"), 0, _OPENING),
        opening_text(data[:_OPENING]),
    )
    is_jsgf = re.match(_JSGF, opening)
    with reraising(ValueError, TextError, name):
        if first_machine > 0 or suffix == ".far":
            return _only_machine(parse_far(data))
        if first_machine == 0 or (not is_jsgf and (suffix in _MACHINES or _is_att(opening))):
            return parse_machine(data, file, expect_acceptor=True)
    for kind, (suffixes, beginning, remedy) in _OTHER_SOURCES.items():
        if not is_jsgf and (suffix in suffixes or re.match(beginning, opening)):
            raise TextError(f"{name} is {kind}; {remedy}")
    check_size(len(data), name)
    if not is_jsgf and suffix not in EXTENSIONS:
        return as_text(data, name)
    acceptor = bounded(compile_jsgf(data, name, file.parent if file else Path()).connect())
    if not acceptor.num_states():
        raise TextError(f"{name}: its public rules allow no sentence; look for <VOID> and weights of 0")
    return acceptor


def read_target(path: str | Path) -> pywrapfst.Fst:
    """A domain as an acceptor. Each line of a text is one wording."""
    domain = read_domain(path)
    if isinstance(domain, str) and not domain.strip():
        raise TextError(f"{path}: it is empty; give an acceptor, a JSGF grammar or some sentences")
    return union_of(domain.split("\n")) if isinstance(domain, str) else domain


def _is_att(opening: str) -> bool:
    lines = list(filter(str.strip, opening.split("\n")))
    numbered = sum(line.split()[0].isdecimal() for line in lines)
    return 2 * numbered > len(lines) and any(map(ARC_LINE.match, lines))


def _only_machine(machines: dict[str, pywrapfst.Fst]) -> pywrapfst.Fst:
    # Thrax adds an empty machine of this name to carry its symbols.
    names = [name for name in machines if name != "*StringFstSymbolTable"]
    if len(names) != 1:
        raise ValueError(
            f"it holds {len(names)} machines ({', '.join(names[:10]) or 'none'}), and a domain is one; "
            "take that out with farextract --keys=NAME"
        )
    return machines[names[0]]
