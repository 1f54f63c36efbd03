"""Language packs: a folder of rules and tables, described by its pack.toml."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from wfst_tts.errors import GrammarError, VoiceError, warn
from wfst_tts.text.packs.layers import Layer, layered_rows
from wfst_tts.text.packs.manifest import EXTENDS, FILES, REMOVE, nearest, read_manifest
from wfst_tts.text.packs.manifest import FORMAT as FORMAT
from wfst_tts.text.packs.manifest import MANIFEST as MANIFEST
from wfst_tts.text.tables import Row, read_source

CASES_SUFFIX = ".cases.tsv"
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
    A pack with a `parent` holds only what differs from it.
    """

    folder: Path
    manifest: Mapping[str, Any]
    carried: Mapping[tuple[str, str], Path] | None = None
    parent: "Pack | None" = None

    @classmethod
    def load(cls, pack: "Pack | str | PathLike[str] | None" = None) -> "Pack":
        """The pack with this name or at this path; by default, English.

        A bundled pack's name wins over a folder of that name: write "./en" for the folder.
        """
        if isinstance(pack, Pack):
            return pack
        return cls._load(_folder(DEFAULT_PACK if pack is None else pack), ())

    @classmethod
    def _load(cls, folder: Path, children: tuple[Path, ...]) -> "Pack":
        manifest = read_manifest(folder / MANIFEST)
        if EXTENDS not in manifest:
            return cls(folder.absolute(), manifest)
        try:
            above = _folder(manifest[EXTENDS], folder.resolve()).resolve()
        except GrammarError as error:
            raise GrammarError(
                f"{folder / MANIFEST}: it extends {error}. A path starts from this pack's folder"
            ) from None
        if above in (children := (*children, folder.resolve())):
            raise GrammarError(f"{folder / MANIFEST}: it extends {manifest[EXTENDS]}, and so itself")
        parent = cls._load(above, children)
        locale = {key: value for key, value in parent.manifest.items() if key == "locale"}
        pack = cls(folder.absolute(), locale | manifest, parent=parent)
        for fault in pack._idle_changes():
            pack.warn(fault)
        return pack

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

    @property
    def lineage(self) -> list["Pack"]:
        """The packs that it extends, the furthest first, and then itself."""
        return [*(self.parent.lineage if self.parent else ()), self]

    def setting(self, section: str, key: str) -> str | None:
        """The string that the manifest, or else a parent's, gives for `key` under `[section]`, if any."""
        value = self._own_setting(section, key)
        return self.parent.setting(section, key) if value is None and self.parent else value

    def file(self, section: str, key: str) -> Path | None:
        """The file or folder for `key` under `[section]`: its own, or else its nearest parent's."""
        layers = self.layers(section, key)
        return layers[-1].path if layers else None

    def table(self, section: str, key: str, columns: tuple[str, ...], optional: int = 0) -> list[Row]:
        """The rows of the table for `key`, with those that it inherits; none if there is no such table."""
        return layered_rows(self.layers(section, key), columns, optional)

    def layers(self, section: str, key: str) -> list[Layer]:
        """The files for `key` of each pack in the lineage that has one."""
        return self._layers([pack.own_file(section, key) for pack in self.lineage])

    def own_file(self, section: str, key: str) -> Path | None:
        """What its own manifest names for `key`, or what it has under the parent's name or the usual one."""
        if self.carried is not None and (section, key) in self.carried:
            return self.carried[section, key]
        name = self._own_setting(section, key)
        if name is None:
            names = [FILES.get(key) if section == "pronunciation" else None]
            if self.parent:
                names = [self.setting(section, key), *names, key if key == "rules" else None]
            return next(
                (self.folder / name for name in names if name and (self.folder / name).exists()), None
            )
        if self.carried is not None:
            raise GrammarError(f"{self.folder}: [{section}] {key} names {name[:60]!r}, which is not carried")
        if not (self.folder / name).exists():
            raise GrammarError(f"{self.folder / MANIFEST}: [{section}] {key} names {name}, which is missing")
        return self.folder / name

    def amended_tables(self, depth: int) -> dict[Path, list[Layer]]:
        """The tables of one pack in the lineage that the packs after it change, each with its layers."""
        owner, *later = self.lineage[depth:]
        names = {name for pack in later for name in (*pack._tables(), *pack.removed("tables"))}
        names.update(name for pack in later for name in pack.removed("words"))
        amended = {}
        for name in sorted(names):
            paths = [pack.folder / name for pack in (owner, *later)]
            if paths[0].is_file():
                files = [path if path.is_file() else None for path in paths]
                amended[paths[0].resolve()] = self._layers([*[None] * depth, *files])
        return amended

    def removed(self, key: str) -> Any:
        """What its manifest lists for `key` under [remove]."""
        return self.manifest.get(REMOVE, {}).get(key, {}) if self.parent else {}

    def warn(self, fault: str) -> None:
        """Of a change that does nothing. It is no error, so that the pack outlasts changes to its parent."""
        warn(f"{self.folder / MANIFEST}: {fault}")

    def _own_setting(self, section: str, key: str) -> str | None:
        settings = self.manifest.get(section, {})
        if not isinstance(settings, dict):
            raise GrammarError(f"{self.folder / MANIFEST}: {section} must be a section, [{section}]")
        value = settings.get(key)
        if value is not None and not isinstance(value, str):
            raise GrammarError(f"{self.folder / MANIFEST}: [{section}] {key} must be a string in quotes")
        return value

    def _layers(self, files: Sequence[Path | None]) -> list[Layer]:
        layers: list[Layer] = []
        names: set[str] = set()  # under which the packs so far have the file
        for depth, (pack, path) in enumerate(zip(self.lineage, files, strict=True)):
            words = {
                word for name in names & set(pack.removed("words")) for word in pack.removed("words")[name]
            }
            kept = layers if names.isdisjoint(pack.removed("tables")) else []
            layers = [layer._replace(removed=layer.removed | words) for layer in kept]
            if path:
                layers.append(Layer(path, depth))
                names.add(pack._name_of(path) if self.parent else "")
        return layers

    def _name_of(self, path: Path) -> str:
        return Path(os.path.relpath(path, self.folder)).as_posix()

    def _tables(self) -> list[str]:
        return [
            self._name_of(path) for path in self.folder.rglob("*.tsv") if not path.match(f"*{CASES_SUFFIX}")
        ]

    def _idle_changes(self) -> Iterator[str]:
        """Tables and removals that match nothing in the packs above it, and are most likely misspelt."""
        above = self.lineage[:-1]

        def homes(name: str) -> list[Path]:
            return [pack.folder / name for pack in above if (pack.folder / name).is_file()]

        def hint(name: str) -> str:
            return f"the nearest is {nearest(name, (each for pack in above for each in pack._tables()))}"

        for name in (*self.removed("tables"), *self.removed("words")):
            if not homes(name):
                yield f"[{REMOVE}] names {name}, but it inherits no such table; {hint(name)}"
        for name, words in self.removed("words").items():
            text = "\n".join(read_source(path) for path in homes(name) if path.suffix == ".tsv")
            cells = {*text.split(), *text.replace("\n", "\t").split("\t")}
            for word in sorted(set(words) - cells) if homes(name) else ():
                yield f"[{REMOVE}] names {word!r}, but {name} has no row for it"
        for name in self._tables():
            if not homes(name) and name not in FILES.values():
                readers = (self.folder / MANIFEST, *self.folder.rglob("*.py"))
                if not any(Path(name).name in read_source(reader) for reader in readers):
                    yield f"nothing names {name}, and it amends no inherited table; {hint(name)}"


def _folder(pack: str | PathLike[str], within: Path = Path()) -> Path:
    bundled = bundled_packs()
    folder = bundled[pack] if isinstance(pack, str) and pack in bundled else within / pack
    if folder.name == MANIFEST:
        folder = folder.parent
    if not (folder / MANIFEST).is_file():
        raise GrammarError(
            f"{pack}: no such language pack. Name a folder that holds a {MANIFEST}, "
            f"or a bundled pack: {', '.join(bundled)}"
        )
    return folder
