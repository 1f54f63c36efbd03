"""Finding a corpus's recordings, transcripts and labels, in any of the usual layouts."""

import os
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from wfst_tts.build.corpus.transcripts import TranscriptRow, prompt_rows, table_rows
from wfst_tts.errors import CorpusError, TextError
from wfst_tts.runtime.textfiles import read_text

# Where one recording is stored twice, the earlier extension is taken: lossless formats come first.
AUDIO_EXTENSIONS = (
    *(".wav", ".wave", ".flac", ".aiff", ".aif", ".aifc", ".au", ".snd", ".caf", ".w64", ".rf64", ".sph"),
    *(".nist", ".sf", ".ircam", ".voc", ".paf", ".pvf", ".avr", ".svx", ".ogg", ".oga", ".opus", ".mp3"),
)
LABEL_EXTENSIONS = (".textgrid", ".lab")
LISTS = ("etc/txt.done.data", "txt.done.data", "metadata.csv", "metadata.tsv", "metadata.txt")

_AUDIO_FOLDERS = ("wav", "wavs", "audio")
_UNREADABLE_AUDIO = (".m4a", ".aac", ".mp4", ".wma", ".webm", ".amr")
_LABEL_FOLDER = re.compile(r"labs?$|label|text_?grid|align", re.IGNORECASE)
_NOTES = re.compile(r"readme|licen[cs]e|copying|notice|notes", re.IGNORECASE)
_TIMED = re.compile(r"\s*[\d.]+\s+[\d.]+\s")


@dataclass(frozen=True)
class Recording:
    """One utterance. `text` is empty only if there are `labels`."""

    name: str
    audio: Path
    text: str
    labels: Path | None

    def source(self) -> tuple[Path, bytes]:
        """The audio's name and content, for a worker. A file that has just gone counts as empty."""
        with suppress(OSError):
            return self.audio, self.audio.read_bytes()
        return self.audio, b""


@dataclass(frozen=True)
class Problem:
    """Why a recording or a row was left out."""

    name: str
    reason: str


@dataclass(frozen=True)
class Corpus:
    """What a folder holds that a voice can be built from, in order of name, and what was left out."""

    recordings: list[Recording]
    problems: list[Problem]


class _Files:
    """Files of one kind, found by a name in any letter case, with or without folders and extension."""

    def __init__(self, paths: Iterable[Path], extensions: Sequence[str]) -> None:
        self._extensions = extensions
        kept = [path for path in paths if path.suffix.lower() in extensions]
        kept.sort(key=lambda path: extensions.index(path.suffix.lower()))
        unique: dict[Path, Path] = {}
        for path in kept:
            unique.setdefault(path.with_suffix(""), path)
        self.paths = list(unique.values())
        self._by_stem: dict[str, list[Path]] = {}
        for path in self.paths:
            self._by_stem.setdefault(_key(path.stem), []).append(path)

    def find(self, name: str) -> list[Path]:
        """The files that match `name` best: more than one only if nothing in it tells them apart."""
        *folders, stem = name.replace("\\", "/").split("/")
        if stem.lower().endswith(tuple(self._extensions)):
            stem = stem.rpartition(".")[0]
        wanted = [_key(folder) for folder in reversed(folders)]

        def likeness(path: Path) -> tuple[list[bool], bool]:
            above = [_key(folder) for folder in reversed(path.parent.parts)] + [""] * len(wanted)
            return [a == b for a, b in zip(wanted, above, strict=False)], path.stem == stem

        candidates = self._by_stem.get(_key(stem), [])
        if len(candidates) < 2:
            return candidates
        best = max(map(likeness, candidates))
        return [path for path in candidates if likeness(path) == best]

    def shares_stem(self, path: Path) -> bool:
        return len(self._by_stem[_key(path.stem)]) > 1


def read_corpus(folder: Path) -> Corpus:
    """The recordings of a Festvox, LJSpeech or plain folder. No audio is opened.

    A bad row or a missing file is a Problem. Raises CorpusError if nothing usable is left.
    """
    if not folder.is_dir():
        cause = "is a file; give the folder that holds the corpus" if folder.exists() else "does not exist"
        raise CorpusError(f"the corpus {folder} {cause}")
    try:
        corpus = _Folder(folder).read()
    except OSError as error:
        raise CorpusError(f"cannot read {error.filename}: {error.strerror}") from error
    if not corpus.recordings:
        first = corpus.problems[0]
        raise CorpusError(
            f"no recording in {folder} can be used; the first of {len(corpus.problems)} problems "
            f"is {first.name}: {first.reason}"
        )
    return corpus


class _Folder:
    """A corpus's files, sorted by kind, and the problems met in pairing them."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.problems: list[Problem] = []
        files = list(_walk(root))
        # A Festvox voice has other audio and labels too, such as the synthetic ones in prompt-wav/.
        sounds = [path for path in files if path.suffix.lower() in AUDIO_EXTENSIONS + _UNREADABLE_AUDIO]
        if any(self._top(path).lower() in _AUDIO_FOLDERS for path in sounds):
            sounds = [path for path in sounds if self._top(path).lower() in ("", *_AUDIO_FOLDERS)]
        if not sounds:
            raise CorpusError(
                f"{root} holds no audio files; a corpus is etc/txt.done.data with wav/, metadata.csv with "
                "wavs/, or recordings with a .txt file each"
            )
        self.audio = _Files(sounds, AUDIO_EXTENSIONS + _UNREADABLE_AUDIO)
        beside = {path.parent for path in sounds}
        labs = [
            path
            for path in files
            if path.suffix.lower() in LABEL_EXTENSIONS
            and (path.parent in beside or _LABEL_FOLDER.match(self._top(path)))
        ]
        prose = {path for path in labs if _is_transcript(path)}
        self.labels = _Files([path for path in labs if path not in prose], LABEL_EXTENSIONS)
        texts = [path for path in files if path in prose or path.suffix.lower() == ".txt"]
        self.texts = _Files(texts, (".txt", ".lab"))
        by_place = {path.relative_to(root).as_posix().lower(): path for path in files}
        self.listing = next((by_place[place] for place in LISTS if place in by_place), None)

    def read(self) -> Corpus:
        texts = self._listed_texts(self.listing) if self.listing else self._own_texts()
        recordings = []
        for audio, text in texts.items():
            recording = Recording(
                self._name(audio), audio, " ".join(text.split()), self._mate(audio, self.labels)
            )
            if fault := _fault(recording):
                self.problems.append(Problem(recording.name, fault))
            else:
                recordings.append(recording)
        return Corpus(sorted(recordings, key=lambda recording: recording.name), self.problems)

    def _listed_texts(self, listing: Path) -> dict[Path, str]:
        try:
            content = read_text(listing)
        except TextError as error:
            raise CorpusError(str(error)) from error
        if listing.suffix.lower() == ".data":
            rows = prompt_rows(content)
        else:
            rows = table_rows(content, lambda name: bool(self.audio.find(name)))
        if not rows:
            raise CorpusError(f"{listing} lists no recordings; a row is a recording's name and then its text")
        listed: dict[Path, list[TranscriptRow]] = {}
        for row in rows:
            found = self.audio.find(row.name)
            if len(found) == 1:
                listed.setdefault(found[0], []).append(row)
                continue
            cause = f"{len(found)} audio files have this name" if found else "no audio file has this name"
            place = f"{listing}, line {row.line}"
            self.problems.append(Problem(row.name or f"line {row.line}", f"{place}: {row.fault or cause}"))
        texts = {}
        for audio in self.audio.paths:
            if fault := _listing_fault(listing, listed.get(audio, [])):
                self.problems.append(Problem(self._name(audio), fault))
            else:
                texts[audio] = listed[audio][0].text
        return texts

    def _own_texts(self) -> dict[Path, str]:
        texts = {}
        for audio in self.audio.paths:
            source = self._mate(audio, self.texts)
            try:
                texts[audio] = read_text(source) if source else ""
            except TextError as error:
                self.problems.append(Problem(self._name(audio), str(error)))
        for source in self.texts.paths:
            if not self.audio.find(source.stem) and not _NOTES.match(source.name):
                self.problems.append(Problem(source.stem, f"{source} has no audio file of the same name"))
        return texts

    def _mate(self, audio: Path, files: _Files) -> Path | None:
        """The file that goes with `audio`. Namesakes (a/1.wav, b/1.wav) are told by their folders."""
        found = files.find(audio.with_suffix("").as_posix())
        if self.audio.shares_stem(audio):
            found = [path for path in found if self.audio.find(path.with_suffix("").as_posix()) == [audio]]
        return found[0] if found else None

    def _name(self, audio: Path) -> str:
        if self.audio.shares_stem(audio):
            return audio.relative_to(self.root).with_suffix("").as_posix()
        return audio.stem

    def _top(self, path: Path) -> str:
        """The first folder below the root on the way to `path`, or nothing."""
        parts = path.relative_to(self.root).parts
        return parts[0] if len(parts) > 1 else ""


def _walk(folder: Path, above: frozenset[Path] = frozenset()) -> Iterator[Path]:
    """Every file that is not hidden, in order of name, through symbolic links but not round them."""
    real = folder.resolve()
    if real in above or (above and not os.access(folder, os.R_OK | os.X_OK)):
        return
    for path in sorted(folder.iterdir()):
        if path.name.startswith(".") or path.name == "__MACOSX":
            continue
        if path.is_dir():
            yield from _walk(path, above | {real})
        else:
            yield path


def _key(name: str) -> str:
    """A name as it survives case-blind file systems, and spreadsheets, which turn 0012 into 12."""
    name = unicodedata.normalize("NFC", name.strip()).casefold()
    return name.lstrip("0") or "0" if name.isdecimal() else name


def _is_transcript(path: Path) -> bool:
    """Whether a .lab file is one line of words, as the Montreal Forced Aligner's input is."""
    try:
        text = read_text(path).strip()
    except TextError:
        return False
    return path.suffix.lower() == ".lab" and "\n" not in text and not _TIMED.match(text)


def _listing_fault(listing: Path, rows: list[TranscriptRow]) -> str | None:
    if not rows:
        return f"not listed in {listing}"
    for row in rows:
        if row.fault:
            return f"{listing}, line {row.line}: {row.fault}"
        if row.text.split() != rows[0].text.split():
            return f"{listing}, lines {rows[0].line} and {row.line}: two different texts; remove one"
    return None


def _fault(recording: Recording) -> str | None:
    audio = recording.audio
    if audio.suffix.lower() in _UNREADABLE_AUDIO:
        return f"{audio} is in a format that cannot be read; export it as WAV or FLAC"
    if not audio.is_file():
        return f"{audio} does not lead to a file"
    if not audio.stat().st_size:
        return f"{audio} is empty"
    if not recording.text and not recording.labels:
        return "its transcript is missing or empty, and it has no labels"
    return None
