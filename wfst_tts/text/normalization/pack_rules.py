"""Finding a pack's rules: compiled from Python through the cache, or read from a FAR."""

import os
from pathlib import Path

from wfst_tts.text.compiled import Compiled, Members
from wfst_tts.text.normalization.ruleset import SECTION, RuleSet
from wfst_tts.text.packs.pack import Pack

CASES_SUFFIX = ".cases.tsv"
SOURCE_SUFFIXES = (".py", ".tsv", ".csv", ".txt", ".sym", ".fst", ".far")


def pack_rules(pack: Pack) -> RuleSet:
    """The rules that the pack's manifest names."""
    path = pack.file(SECTION, "rules")
    if path is None:
        return RuleSet(lambda names: [b'{"rules": [], "say_as": []}'] * len(names))

    def build() -> Members:
        from wfst_tts.text.normalization import archive, compiler

        return archive.read_rules(path) if path.suffix == ".far" else compiler.compile_rules(path)

    return RuleSet(Compiled([__name__], _rule_files(path), build).several)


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
