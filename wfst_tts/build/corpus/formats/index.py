"""A corpus's files, found by the names that its lists and its other files call them."""

import os
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from wfst_tts.audio import ffmpeg

# Where one recording is stored twice, the earlier extension is taken: lossless formats come first.
AUDIO_EXTENSIONS = (
    *(".wav", ".wave", ".flac", ".aiff", ".aif", ".aifc", ".au", ".snd", ".caf", ".w64", ".rf64", ".sph"),
    *(".nist", ".sf", ".ircam", ".voc", ".paf", ".pvf", ".avr", ".svx", ".ogg", ".oga", ".opus", ".mp3"),
    *ffmpeg.EXTENSIONS,
)

_MICROPHONE = re.compile(r"_mic[12]$")  # VCTK stores each recording twice


class Index:
    """Files of one kind, found by a name in any letter case, with or without folders and extension.

    `stem` gives the name that a file goes by. Of several in a folder that go by one name, the one with the
    earliest extension is kept, and then the first.
    """

    def __init__(
        self, paths: Iterable[Path], extensions: Sequence[str], stem: Callable[[str], str] = str
    ) -> None:
        self._extensions, self._stem = tuple(extensions), stem
        kept = [path for path in paths if path.suffix.lower() in extensions]
        kept.sort(key=lambda path: extensions.index(path.suffix.lower()))
        unique: dict[Path, Path] = {}
        for path in kept:
            unique.setdefault(self.place(path), path)
        self.paths = list(unique.values())
        self._by_stem: dict[str, list[Path]] = {}
        for path in self.paths:
            self._by_stem.setdefault(_key(stem(path.stem)), []).append(path)

    @classmethod
    def of_audio(cls, paths: Iterable[Path]) -> "Index":
        return cls(paths, AUDIO_EXTENSIONS, lambda stem: _MICROPHONE.sub("", stem))

    def place(self, path: Path) -> Path:
        """A file's folder, and the name that it goes by."""
        return path.parent / self._stem(path.stem)

    def find(self, name: str) -> list[Path]:
        """The files that match `name` best: more than one only if nothing in it tells them apart."""
        *folders, stem = name.replace("\\", "/").split("/")
        if stem.lower().endswith(self._extensions):
            stem = stem.rpartition(".")[0]
        wanted = [_key(folder) for folder in reversed(folders)]

        def likeness(path: Path) -> tuple[list[bool], bool]:
            above = [_key(folder) for folder in reversed(path.parent.parts)] + [""] * len(wanted)
            return [a == b for a, b in zip(wanted, above, strict=False)], path.stem == stem

        candidates = self._by_stem.get(_key(self._stem(stem)), [])
        if len(candidates) < 2:
            return candidates
        best = max(map(likeness, candidates))
        return [path for path in candidates if likeness(path) == best]

    def shares_stem(self, path: Path) -> bool:
        return any(
            self.place(other) != self.place(path)
            for other in self._by_stem.get(_key(self._stem(path.stem)), ())
        )


def walk(folder: Path, above: frozenset[Path] = frozenset()) -> Iterator[Path]:
    """Every file that is not hidden, in order of name, through symbolic links but not round them."""
    real = folder.resolve()
    if real in above or (above and not os.access(folder, os.R_OK | os.X_OK)):
        return
    for path in sorted(folder.iterdir()):
        if path.name.startswith(".") or path.name == "__MACOSX":
            continue
        if path.is_dir():
            yield from walk(path, above | {real})
        else:
            yield path


def _key(name: str) -> str:
    """A name as it survives case-blind file systems, and spreadsheets, which turn 0012 into 12."""
    name = unicodedata.normalize("NFC", name.strip()).casefold()
    return name.lstrip("0") or "0" if name.isdecimal() else name
