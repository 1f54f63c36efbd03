"""The studio's folder: an ordinary corpus, with every other take and the studio's notes hidden inside it.

    wavs/0001.wav, wavs/0001.txt    the take that the voice is built from, and its text
    .studio/takes/0001.3.wav        that sentence's other takes; the one with the highest number is the spare
    .studio/notes.json

No take is ever deleted or written over, and each step leaves the folder whole if the process dies after it.
"""

import glob
import io
import json
import shutil
import sys
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import soundfile

from wfst_tts.audio.files import open_audio
from wfst_tts.build.corpus.formats.index import AUDIO_EXTENSIONS, walk
from wfst_tts.errors import CorpusError, OptionError
from wfst_tts.runtime.arrays import Floats
from wfst_tts.runtime.atomic import make_folder, replacing
from wfst_tts.runtime.textfiles import read_text

_UNCHECKED = "The studio stopped before it had checked this take. Listen to it, and keep it if it is good."


@dataclass
class StudioNotes:
    """What a later sitting needs to know. Sentences go by their text."""

    arguments: dict[str, Any] = field(default_factory=dict)  # the script and the language
    names: dict[str, str] = field(default_factory=dict)  # of the sentences that have any take
    faults: dict[str, list[str]] = field(default_factory=dict)  # why the newest take is not in the corpus
    phrases: list[str] = field(default_factory=list)  # the speaker's own
    skipped: list[str] = field(default_factory=list)


class StudioFolder:
    def __init__(self, root: Path) -> None:
        self.root, self.hidden = root, root / ".studio"
        self._others = self.hidden / "takes"
        found = _recordings(root) if root.is_dir() else {}
        self.kept = {text: path for path, text in found.items()}  # oldest first
        self._seconds = {path: _seconds(path) for path in found}
        make_folder(self._others)
        make_folder(root / "wavs")
        self._lock()
        self.notes = self._read_notes()
        self.notes.names |= {text: path.stem for text, path in self.kept.items()}
        others = {path.stem.rpartition(".")[0] for path in self._others.iterdir()}
        self.with_spare = {text for text, name in self.notes.names.items() if name in others}

    @property
    def minutes(self) -> float:
        return sum(self._seconds.values()) / 60

    def spare(self, text: str) -> Path | None:
        """The sentence's newest take that is not in the corpus."""
        takes = self._numbered(self.notes.names[text]) if text in self.notes.names else {}
        return takes[max(takes)] if takes else None

    def add(self, text: str, samples: Floats, rate: int) -> None:
        """Store a take as the spare. The corpus does not change until `keep`."""
        if text not in self.notes.names:
            files = [*self._seconds, *self._others.iterdir()]
            names = [*self.notes.names.values(), *(path.name.partition(".")[0] for path in files)]
            number = max((int(name) for name in names if name.isdecimal()), default=0) + 1
            self.notes.names[text] = f"{number:04}"
        self.set_faults(text, [_UNCHECKED])
        with replacing(self._next_other(text, ".wav")) as file:
            file.write(_wav(samples, rate))
        self.with_spare.add(text)

    def keep(self, text: str) -> None:
        """Put the spare in the corpus. The take that was there becomes the spare."""
        spare, old = self.spare(text), self.kept.get(text)
        if spare is None:
            raise OptionError("that sentence has no other take")
        place = (old or self.root / "wavs" / f"{self.notes.names[text]}.wav").with_suffix(spare.suffix)
        if old and old.exists():
            with old.open("rb") as source, replacing(self._next_other(text, old.suffix)) as file:
                shutil.copyfileobj(source, file)
        with replacing(place.with_suffix(".txt")) as file:
            file.write(f"{text}\n".encode())
        spare.replace(place)
        if old and old != place:
            old.unlink(missing_ok=True)
            del self._seconds[old]
        if not self.spare(text):
            self.with_spare.discard(text)
        self.kept.pop(text, None)
        self.kept[text], self._seconds[place] = place, _seconds(place)
        self.set_faults(text, [])

    def set_faults(self, text: str, faults: list[str]) -> None:
        self.notes.faults.pop(text, None)
        self.notes.faults |= {text: faults} if faults else {}
        self.notes.skipped = [each for each in self.notes.skipped if each != text]
        self.write_notes()

    def write_notes(self) -> None:
        with replacing(self.hidden / "notes.json") as file:
            file.write(json.dumps(asdict(self.notes), indent=1).encode())

    def _read_notes(self) -> StudioNotes:
        path = self.hidden / "notes.json"
        try:
            return StudioNotes(**json.loads(path.read_bytes())) if path.exists() else StudioNotes()
        except (ValueError, TypeError):
            raise CorpusError(f"{path} is damaged; delete it, which loses no recording") from None

    def _numbered(self, name: str) -> dict[int, Path]:
        found = {path.stem[len(name) + 1 :]: path for path in self._others.glob(f"{glob.escape(name)}.*")}
        return {int(number): path for number, path in found.items() if number.isdecimal()}

    def _next_other(self, text: str, suffix: str) -> Path:
        name = self.notes.names[text]
        return self._others / f"{name}.{max(self._numbered(name), default=0) + 1}{suffix}"

    def _lock(self) -> None:
        """Two studios would give different sentences one name. The lock ends with the process."""
        self._locked = (self.hidden / "lock").open("w")
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(self._locked, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                self.close()
                raise CorpusError(f"another studio is recording into {self.root}; use its page") from None

    def close(self) -> None:
        self._locked.close()


def _recordings(root: Path) -> dict[Path, str]:
    """Each recording's text, oldest first. In any other layout, a build might not see the new takes."""
    files = list(walk(root))
    sounds = [path for path in files if path.suffix.lower() in AUDIO_EXTENSIONS]
    strangers = [path for path in files if path.parent == root and path.stem.lower() == "metadata"] + [
        path
        for path in sounds
        if path.parent not in (root, root / "wavs") or not path.with_suffix(".txt").is_file()
    ]
    if strangers:
        raise CorpusError(
            f"{root} holds {strangers[0].relative_to(root)}, and the studio can add only to recordings that "
            "each have a .txt file beside them; move that away, or name a new folder"
        )
    sounds.sort(key=lambda path: (path.stat().st_mtime, path.name))
    return {path: " ".join(read_text(path.with_suffix(".txt")).split()) for path in sounds}


def _seconds(path: Path) -> float:
    try:
        with open_audio(path, None) as stream:
            return (stream.frames or 0) / stream.rate
    except CorpusError:
        return 0.0  # the build names it


def _wav(samples: Floats, rate: int) -> bytes:
    """In 24 bits, which hold exactly what a microphone of 16 or 24 gave."""
    steps = np.clip(np.rint(samples.astype(np.float64) * 2**23), -(2**23), 2**23 - 1).astype(np.int32)
    soundfile.write(file := io.BytesIO(), steps << 8, rate, "PCM_24", format="WAV")
    return file.getvalue()
