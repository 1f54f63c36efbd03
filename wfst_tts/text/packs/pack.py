"""Language packs: a folder of rules and tables, described by its pack.toml."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from wfst_tts.errors import GrammarError, VoiceError
from wfst_tts.text.tables import Row, read_source, read_table

MANIFEST = "pack.toml"
FORMAT = 1
DEFAULT_PACK = "en"


def bundled_grammars() -> Path:
    """The grammars folder: inside the installed package, or beside it in a checkout."""
    package = Path(__file__).parents[2]
    return package / "grammars" if (package / "grammars").is_dir() else package.parent / "grammars"


def bundled_packs() -> dict[str, Path]:
    """The folders of the packs that ship with wfst-tts, by name."""
    return {
        manifest.parent.name: manifest.parent for manifest in sorted(bundled_grammars().glob(f"*/{MANIFEST}"))
    }


def own_pack(pack: str | None) -> str:
    """The pack that a voice names. Rules are code, so a voice file may name only a bundled pack."""
    if pack is None:
        raise VoiceError(
            "this voice has its own phone set: give it --phones, or a --pack that uses those phones"
        )
    if pack not in bundled_packs():
        raise VoiceError(f"this voice was built with the language pack {pack!r}: give its folder with --pack")
    return pack


@dataclass(frozen=True)
class Pack:
    """A language pack. Its rules are Python, so load only a pack that the user has named.

    A pack from a voice has only its `carried` files, by section and key, whatever its manifest says.
    """

    folder: Path
    manifest: Mapping[str, Any]
    carried: Mapping[tuple[str, str], Path] | None = None

    @classmethod
    def load(cls, pack: "Pack | str | PathLike[str] | None" = None) -> "Pack":
        """The pack with this name or at this path; by default, English.

        A bundled pack's name wins over a folder of that name: write "./en" for the folder.
        """
        if isinstance(pack, Pack):
            return pack
        pack = DEFAULT_PACK if pack is None else pack
        bundled = bundled_packs()
        folder = bundled[pack] if isinstance(pack, str) and pack in bundled else Path(pack)
        if folder.name == MANIFEST:
            folder = folder.parent
        if not (folder / MANIFEST).is_file():
            raise GrammarError(
                f"{pack}: no such language pack. Name a folder that holds a {MANIFEST}, "
                f"or a bundled pack: {', '.join(bundled)}"
            )
        return cls(folder.absolute(), _read_manifest(folder / MANIFEST))

    @classmethod
    def template(cls) -> "Pack":
        """The pack that a new one starts from, and whose prosody serves a pack that has none."""
        return cls.load(bundled_grammars() / "templates" / "pack")

    @property
    def name(self) -> str:
        return str(self.manifest.get("name", self.folder.name))

    @property
    def locale(self) -> str:
        """As "en_US", for clients that choose a voice by its language."""
        return "_".join(str(self.manifest.get("locale", self.name)).replace("-", " ").split())

    def setting(self, section: str, key: str) -> str | None:
        """The string that the manifest gives for `key` under `[section]`, if any."""
        settings = self.manifest.get(section, {})
        if not isinstance(settings, dict):
            raise GrammarError(f"{self.folder / MANIFEST}: {section} must be a section, [{section}]")
        value = settings.get(key)
        if value is not None and not isinstance(value, str):
            raise GrammarError(f"{self.folder / MANIFEST}: [{section}] {key} must be a string in quotes")
        return value

    def file(self, section: str, key: str) -> Path | None:
        """The file or folder that the manifest names for `key` under `[section]`, if it names one."""
        if self.carried is not None and (section, key) in self.carried:
            return self.carried[section, key]
        name = self.setting(section, key)
        if name is None:
            return None
        if self.carried is not None:
            raise GrammarError(f"{self.folder}: [{section}] {key} names {name[:60]!r}, which is not carried")
        if not (self.folder / name).exists():
            raise GrammarError(f"{self.folder / MANIFEST}: [{section}] {key} names {name}, which is missing")
        return self.folder / name

    def table(self, section: str, key: str, columns: tuple[str, ...], optional: int = 0) -> list[Row]:
        """The rows of the table that the manifest names for `key`; none if it names none."""
        path = self.file(section, key)
        return read_table(path, columns, optional) if path else []


def _read_manifest(path: Path) -> dict[str, Any]:
    try:
        manifest = tomllib.loads(read_source(path))
    except tomllib.TOMLDecodeError as error:
        raise GrammarError(f"{path}: {error}") from None
    if manifest.get("format", FORMAT) != FORMAT:
        raise GrammarError(
            f"{path}: the pack is of format {manifest['format']}, and this release reads format {FORMAT}. "
            "Upgrade wfst-tts"
        )
    return manifest
