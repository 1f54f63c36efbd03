"""FST archives (FARs): other people's, and the ones that `grammar compile` writes.

Ours hold an ordinary FST under each name, and one more, "wfst-tts", that spells a JSON index with the
format version. A format, once released, stays readable.
"""

import json
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pywrapfst

from wfst_tts.errors import GrammarError
from wfst_tts.fst.escaping import from_labels, text_acceptor
from wfst_tts.fst.parsing import FstTypeError, const_bytes, parse_far
from wfst_tts.runtime.atomic import replacing
from wfst_tts.text.normalization.ruleset import FORMAT, INDEX, RuleEntry, member_names


def read_far(path: Path) -> tuple[dict[str, pywrapfst.Fst], dict[str, Any]]:
    """The machines of a FAR by name, and its index, which is empty unless we wrote it."""
    try:
        machines = parse_far(path.read_bytes())
    except FstTypeError as error:
        raise GrammarError(f"{path}: {error}") from None
    except (OSError, ValueError) as error:
        raise GrammarError(f"{path}: {getattr(error, 'strerror', error)}; export it again") from None
    try:
        index = json.loads(_spelt(machines.pop(INDEX))) if INDEX in machines else {}
        later = index.get("format", FORMAT) > FORMAT
    except (ValueError, TypeError, AttributeError, RecursionError):
        raise GrammarError(f"{path}: its index is damaged; compile it again") from None
    if later:
        raise GrammarError(
            f"{path}: compiled in format {index['format']}, and this release reads up to {FORMAT}; "
            "upgrade wfst-tts, or compile the grammar again"
        )
    return machines, index


def write_far(path: Path, machines: Mapping[str, pywrapfst.Fst], index: Mapping[str, Any] | None) -> None:
    """Replaces `path` with an archive that OpenFst's and Pynini's own tools can open."""
    members = dict(machines)
    if index is not None:
        members[INDEX] = text_acceptor(json.dumps({**index, "format": FORMAT}))
    with replacing(path) as file, tempfile.TemporaryDirectory() as scratch:
        draft = Path(scratch, "draft.far")
        writer = pywrapfst.FarWriter.create(str(draft))
        for name in sorted(members):
            writer[name] = pywrapfst.convert(members[name], "vector")
        del writer  # which closes it
        file.write(draft.read_bytes())


def read_rules(path: Path) -> dict[str, bytes]:
    """The members of a `RuleSet`, from the FAR that was compiled from a pack."""
    return rule_members(path, *read_far(path))


def rule_members(
    path: Path, machines: Mapping[str, pywrapfst.Fst], index: Mapping[str, Any]
) -> dict[str, bytes]:
    """The members of a `RuleSet`, from what `read_far` found at `path`."""
    if "rules" not in index:
        raise GrammarError(
            f"{path}: these are not a pack's rules; make them with `wfst-tts grammar compile PACK`"
        )
    try:
        rules = [RuleEntry(*entry) for entry in index["rules"]]
        names = member_names(rules, index["say_as"])
        if len(set(names)) < len(names) or not all(map(_is_sound, rules)) or not _are_names(index["say_as"]):
            raise TypeError
        members = {name: const_bytes(machines[name]) for name in names}
    except (KeyError, TypeError):
        raise GrammarError(f"{path}: the archive is damaged; compile it again") from None
    return {**members, INDEX: json.dumps(index).encode()}


def _is_sound(rule: RuleEntry) -> bool:
    return isinstance(rule.rank, int) and _are_names(rule.contexts) and _are_names([rule.name, rule.source])


def _are_names(names: object) -> bool:
    return isinstance(names, list) and all(isinstance(name, str) for name in names)


def _spelt(fst: pywrapfst.Fst) -> str:
    return from_labels(arc.ilabel for state in fst.states() for arc in fst.arcs(state))
