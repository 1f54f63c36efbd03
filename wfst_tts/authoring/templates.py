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
from wfst_tts.text.packs.manifest import EXTENDS
from wfst_tts.text.packs.pack import MANIFEST, Pack, bundled_grammars, bundled_packs
from wfst_tts.text.tables import read_source

RULE_FILES = (".py", ".tsv")
PHONES = "phones.tsv"


def start(path: Path, source: str | None = None, parent: str | None = None) -> list[Path]:
    """Writes a rule file and its cases, or a pack: perhaps a copy of `source`, or one that extends `parent`.

    Nothing is overwritten.
    """
    templates = bundled_grammars() / "templates"
    if path.suffix in (".fst", ".far", ".grm") or (path.suffix in RULE_FILES and (source or parent)):
        raise OutputError(
            f"{path}: name a .py or .tsv file for rules, or a folder for a pack (and for --from or --extends)"
        )
    if path.suffix not in RULE_FILES:
        if parent:
            _start_pack(path, templates / "extension", Pack.load(parent))
        else:
            copied = Pack.load(source) if source else Pack.template()
            _start_pack(path, copied.folder, copied.parent)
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


def _start_pack(folder: Path, source: Path, parent: Pack | None) -> None:
    with drafting(folder) as draft:
        for file in source.rglob("*"):
            inner = file.relative_to(source)
            if file.is_file() and not any(part.startswith((".", "__pycache__")) for part in inner.parts):
                (draft / inner).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(file, draft / inner)
        if source.parent.name == "templates" and not parent:
            shutil.copyfile(Pack.load().folder / PHONES, draft / PHONES)  # those of the bundled voice
        settings = {"name": folder.resolve().name} | ({EXTENDS: _reference(parent, folder)} if parent else {})
        manifest = read_source(draft / MANIFEST)
        for key, value in settings.items():
            line = f"{key} = {json.dumps(value, ensure_ascii=False)}"
            manifest = re.sub(rf"(?m)^{key} *=.*", line.replace("\\", r"\\"), manifest, count=1)
        (draft / MANIFEST).write_text(manifest, "utf-8")


def _reference(parent: Pack, folder: Path) -> str:
    """A bundled pack's name, or the way from `folder` to any other, so that the two can be moved together."""
    for name, bundled in bundled_packs().items():
        if parent.folder.samefile(bundled):
            return name
    with suppress(ValueError):  # on another drive
        return Path(os.path.relpath(parent.folder.resolve(), folder.resolve())).as_posix()
    return parent.folder.as_posix()


def _refuse_existing(path: Path) -> None:
    if os.path.lexists(path):
        raise OutputError(f"{path} already exists; choose another name")
