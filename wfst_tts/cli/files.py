"""The files that a command's arguments lead to, for `runtime.transaction` to keep apart."""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path

from wfst_tts.cli.arguments import output_path
from wfst_tts.runtime.transaction import reserve, transaction
from wfst_tts.voice.names import find_voice

_OUTPUTS = ("output", "timings", "report")
_TEXT_INPUTS = ("file", "pack", "grammar")  # besides these, every argument that is a Path
_RULES = (".py", ".tsv", ".csv")
_PACK = (*_RULES, ".toml", ".txt", ".sym", ".fst", ".xz")
_NOT_CORPUS = (".voice", ".report.txt")


def run_guarded(args: argparse.Namespace) -> None:
    """Run a command that writes files. One that sets `in_place` may name its voice as its output."""
    with transaction(input_files(args)):
        for name in _OUTPUTS:
            if place := getattr(args, name, None):
                reserve(output_path(place) if isinstance(place, str) else place)
        args.run(args)
        sys.stdout.flush()


def input_files(args: argparse.Namespace) -> Iterator[Path]:
    for name, given in vars(args).items():
        for value in given if isinstance(given, list) else [given]:
            if name == "voice":
                yield from filter(None, [None if "in_place" in args else find_voice(value)])
            elif name not in _OUTPUTS and (isinstance(value, Path) or (value and name in _TEXT_INPUTS)):
                yield Path(value)
                yield from _parts(name, Path(value))


def _parts(name: str, path: Path) -> Iterator[Path]:
    """The files of a corpus or a pack, and those that a rule file may read."""
    if name == "corpus" and path.is_dir():
        from wfst_tts.build.corpus.formats.index import walk

        yield from (file for file in walk(path) if not file.name.endswith(_NOT_CORPUS))
    elif name in ("pack", "grammar"):
        folder = path.parent if path.suffix == ".toml" else path
        yield from (file for file in folder.rglob("*") if file.suffix in _PACK)
        if path.suffix == ".py":
            yield from (file for file in path.parent.glob("*") if file.suffix in _RULES)
