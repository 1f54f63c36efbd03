"""Starting a rule file or a language pack that already works."""

import json
import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from wfst_tts.errors import OutputError
from wfst_tts.runtime.atomic import replacing
from wfst_tts.text.normalization.pack_rules import CASES_SUFFIX
from wfst_tts.text.packs.pack import MANIFEST, Pack, bundled_grammars
from wfst_tts.text.tables import read_source

RULE_FILES = (".py", ".tsv")
PHONES = "phones.tsv"


def start(path: Path, source: str | None = None) -> list[Path]:
    """Writes a rule file and its cases, or a pack, perhaps as a copy of `source`. Nothing is overwritten."""
    templates = bundled_grammars() / "templates"
    if path.suffix in (".fst", ".far", ".grm") or (path.suffix in RULE_FILES and source):
        raise OutputError(
            f"{path}: name a .py or .tsv file for rules, or a folder for a pack (and for --from)"
        )
    if path.suffix not in RULE_FILES:
        _start_pack(path, Pack.load(source) if source else Pack.template())
        return sorted(file for file in path.rglob("*") if file.is_file())
    copies = {path: f"rules{path.suffix}", path.with_name(path.stem + CASES_SUFFIX): f"rules{CASES_SUFFIX}"}
    for copy in copies:
        _refuse_existing(copy)
    for copy, template in copies.items():
        with replacing(copy) as file:
            file.write((templates / template).read_bytes())
    return list(copies)


@contextmanager
def drafting(folder: Path) -> Iterator[Path]:
    """An empty folder, whose files go to `folder` if the block succeeds. That must be new or empty."""
    if not folder.is_dir() or any(folder.iterdir()):
        _refuse_existing(folder)
    with tempfile.TemporaryDirectory() as scratch:
        draft = Path(scratch, "pack")
        draft.mkdir()
        yield draft
        existed = folder.is_dir()
        if not existed or any(folder.iterdir()):
            _refuse_existing(folder)
        try:
            shutil.copytree(draft, folder, dirs_exist_ok=True, ignore=shutil.ignore_patterns("__pycache__"))
        except OSError as error:
            shutil.rmtree(folder, ignore_errors=True)
            if existed:
                with suppress(OSError):
                    folder.mkdir()
            raise OutputError(f"cannot write {folder}: {error.strerror or error}") from error


def _start_pack(folder: Path, source: Pack) -> None:
    with drafting(folder) as draft:
        for file in source.folder.rglob("*"):
            inner = file.relative_to(source.folder)
            if file.is_file() and not any(part.startswith((".", "__pycache__")) for part in inner.parts):
                (draft / inner).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(file, draft / inner)
        if source.folder.parent.name == "templates":
            shutil.copyfile(Pack.load().folder / PHONES, draft / PHONES)  # those of the bundled voice
        name = f"name = {json.dumps(folder.resolve().name, ensure_ascii=False)}"
        manifest = re.sub(r"(?m)^name *=.*", lambda _: name, read_source(draft / MANIFEST), count=1)
        (draft / MANIFEST).write_text(manifest, "utf-8")


def _refuse_existing(path: Path) -> None:
    if os.path.lexists(path):
        raise OutputError(f"{path} already exists; choose another name")
