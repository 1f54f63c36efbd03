"""Finding a pack's rules: compiled from Python through the cache, or read from a FAR."""

import os
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from wfst_tts.text.compiled import Compiled, Members
from wfst_tts.text.normalization.ruleset import SECTION, RuleSet
from wfst_tts.text.packs.layers import Layer, layered_rows
from wfst_tts.text.packs.manifest import REMOVE, nearest
from wfst_tts.text.packs.pack import CASES_SUFFIX as CASES_SUFFIX
from wfst_tts.text.packs.pack import Pack

SOURCE_SUFFIXES = (".py", ".tsv", ".csv", ".txt", ".sym", ".fst", ".far")
NO_CLASSES = ("__init__", "rules")  # files that hold all of a pack's rules


def pack_rules(pack: Pack) -> RuleSet:
    """The pack's rules, over those of the packs that it extends.

    Each pack is compiled alone, and a parent is compiled again only if its tables are amended.
    """
    rules = None
    for depth, layer in enumerate(pack.lineage):
        path = layer.own_file(SECTION, "rules")
        member: Callable[[str], bytes] = _no_rules
        keys = [rules.key] if rules else []
        if path and not (rules and path.is_dir() and not any(path.glob("*.py"))):
            compiled = _compiled(path, rules, pack.amended_tables(depth))
            member, keys = compiled.data, [compiled.key]
        removed: set[str] = _removed(layer, rules, RuleSet(member)) if rules else set()
        rules = RuleSet(member, " ".join([*keys, *sorted(removed)]), rules, removed)
    assert rules
    return rules


def _no_rules(member: str) -> bytes:
    return b'{"rules": [], "say_as": []}'


def _compiled(path: Path, base: RuleSet | None, amended: Mapping[Path, list[Layer]]) -> Compiled:
    home = (path if path.is_dir() else path.parent).resolve()
    tables = {table: layers for table, layers in amended.items() if table.is_relative_to(home)}

    def build() -> Members:
        from wfst_tts.text.normalization import archive, compiler

        if path.suffix == ".far":
            return archive.read_rules(path)
        readers = {table: partial(layered_rows, layers) for table, layers in tables.items()}
        return compiler.compile_rules(path, base, readers)

    sources = _rule_files(path) + ([base.key] if base else [])
    for table, layers in tables.items():
        sources += (
            table.name,
            *(part for each in layers for part in (each.path, repr(sorted(each.removed)))),
        )
    return Compiled([__name__], sources, build)


def _removed(pack: Pack, base: RuleSet, own: RuleSet) -> set[str]:
    """The inherited rules that the pack removes, by name or by class, or replaces by a class of its own."""
    known = {name for rule in base.rules for name in (rule.name, rule.rule_class)}
    for name in pack.removed("rules"):
        if name not in known:
            pack.warn(
                f"[{REMOVE}] names {name}, but it inherits no such rule or class; "
                f"the nearest is {nearest(name, known) or 'none'}"
            )
    classes = {*pack.removed("rules"), *({rule.rule_class for rule in own.rules} - set(NO_CLASSES))}
    return {
        rule.name for rule in base.rules if rule.name in pack.removed("rules") or rule.rule_class in classes
    }


def _rule_files(path: Path) -> list[Path | str]:
    """The name and content of every file that the rules at `path` may read."""
    if path.suffix == ".far":
        return [path]
    sources: list[Path | str] = [path.name]
    for folder, subfolders, names in os.walk(path if path.is_dir() else path.parent):
        subfolders[:] = sorted(name for name in subfolders if not name.startswith((".", "__")))
        for name in sorted(names):
            if name.endswith(SOURCE_SUFFIXES) and not name.endswith(CASES_SUFFIX):
                sources += name, Path(folder, name)
    return sources
