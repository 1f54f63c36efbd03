"""Finding a corpus's lists of transcripts: any file whose rows name its recordings and give them words."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from wfst_tts.build.corpus.formats.index import AUDIO_EXTENSIONS, Index
from wfst_tts.build.corpus.formats.kaldi import SCRIPT_FILE, kaldi_rows
from wfst_tts.build.corpus.formats.manifests import manifest_rows
from wfst_tts.build.corpus.formats.phonetic import is_phonetic
from wfst_tts.build.corpus.formats.transcripts import TranscriptRow, prompt_rows, table_rows
from wfst_tts.errors import CorpusError, TextError, reraising
from wfst_tts.runtime.textfiles import read_text

# The first of these that a folder has is its whole list. Others beside it are subsets, or rejects.
WHOLE_LISTS = (
    *("etc/txt.done.data", "txt.done.data", "metadata.csv", "metadata.tsv", "metadata.txt"),
    *("metadata.jsonl", "validated.tsv"),
)
NOTES = re.compile(r"readme|licen[cs]e|copying|notice|notes", re.IGNORECASE)

_EXTENSIONS = (".csv", ".tsv", ".psv", ".txt", ".list", ".lst", ".data", ".json", ".jsonl", ".ndjson", "")
_REJECTS = re.compile(r"(invalidated|reported|rejected)\b", re.IGNORECASE)
_JSON = re.compile(r'^[\s\[]*\{\s*"', re.MULTILINE)
_OPENING = 1000  # characters
_NUMBERED_NAME = re.compile(r"[^\W\d]\S*\d|\d\S*[^\W\d]|\.\w")  # or one with an extension
_NOT_PROSE = re.compile(r"[\d_/\\]")


@dataclass(frozen=True)
class Listing:
    """One list, and the recordings that it may name."""

    path: Path
    audio: Index
    nested: bool  # whether it lies in a folder that has recordings of its own, such as a split's
    text_column: str | None

    @cached_property
    def rows(self) -> list[TranscriptRow]:
        """Raises CorpusError if the file cannot be read."""
        with reraising(TextError, CorpusError):
            if self.path.name == "text" and self.path.with_name(SCRIPT_FILE).exists():
                return kaldi_rows(self.path)
            content = read_text(self.path)
        if self.path.suffix.lower() == ".data" or re.match(r'\s*\(\s*\S+\s+"', content):
            return prompt_rows(content)
        read = manifest_rows if _JSON.search(content[:_OPENING]) else table_rows
        return read(content, lambda name: bool(self.find(name)), self.text_column)

    def find(self, name: str) -> list[Path]:
        """The recordings that a name may mean: where its path leads, or else its namesakes in the corpus."""
        folder, within = self.path.parent, _folders(name)
        if within and (found := self._held(within).find(name)):
            return found
        found = self.audio.find(name)
        if len(found) > 1 or (self.nested and found and not found[0].is_relative_to(folder)):
            found = self.audio.find(f"{folder.as_posix()}/{name}")
        found = [path for path in found if within or not self.nested or path.is_relative_to(folder)]
        is_file = not within and name.lower().endswith(AUDIO_EXTENSIONS)
        return found or (self._held(".").find(name) if is_file else [])

    def recordings(self) -> Iterator[tuple[TranscriptRow, list[Path]]]:
        """A list's paths may be out of date. But if some lead to recordings, every relative one must."""
        names = [row.file or row.name for row in self.rows]
        strict = any(self._held(within).paths for within in {*map(_folders, names)} if within)
        for row, name in zip(self.rows, names, strict=True):
            exact = strict and re.match(r"(?!/|\w:).", within := _folders(name))
            yield row, self._held(within).find(name) if exact else self.find(name)

    @cached_property
    def _held(self) -> Callable[[str], Index]:
        """The recordings in a folder that a row names. Kaldi's paths start some way above its lists."""
        folder = self.path.parent
        known = {parent.resolve(): parent for parent in {path.parent for path in self.audio.paths}}

        def held(within: str) -> Index:
            for base in (folder, *folder.absolute().parents[:3]):
                with suppress(OSError, ValueError):  # a cell may be no path at all
                    place = known.get((base / within).resolve(), base / within)
                    if (index := Index.of_audio(sorted(place.iterdir()))).paths:
                        return index
            return Index.of_audio([])

        return cache(held)


def whole_list(folder: Path, files: Sequence[Path]) -> Path | None:
    by_place = {path.relative_to(folder).as_posix().lower(): path for path in files}
    return next((by_place[place] for place in WHOLE_LISTS if place in by_place), None)


def find_lists(
    root: Path, files: Sequence[Path], audio: Index, text_column: str | None
) -> tuple[list[Listing], list[str]]:
    """The lists among `files`, the best first; and why any that might have been one could not be read."""
    holders = {folder for path in audio.paths for folder in path.parents} - {root}
    lists, faults = [], []
    for path in _candidates(files):
        listing = Listing(path, audio, path.parent in holders, text_column)
        try:
            if _gives_transcripts(listing):
                lists.append(listing)
        except CorpusError as error:
            faults += [str(error)] * bool(path.suffix)

    def rank(listing: Listing) -> tuple[bool, bool, int]:
        texts = [row.text for row in listing.rows]
        phonetic = len(lists) > 1 and any(
            is_phonetic(texts[:50], [r.text for r in o.rows[:50]]) for o in lists[:5]
        )
        return phonetic, "norm" not in listing.path.name.lower(), -len(texts)

    return sorted(lists, key=rank), faults


def _folders(name: str) -> str:
    return name.replace("\\", "/").rpartition("/")[0]


def _candidates(files: Sequence[Path]) -> Iterator[Path]:
    folders: dict[Path, list[Path]] = {}
    for path in files:
        if (
            path.suffix.lower() in _EXTENSIONS
            and not NOTES.match(path.name)
            and not _REJECTS.match(path.name)
        ):
            folders.setdefault(path.parent, []).append(path)
    for folder, paths in folders.items():
        whole = folder / "text" if (folder / SCRIPT_FILE).exists() else whole_list(folder, paths)
        yield from filter(Path.is_file, [whole] if whole else paths)


def _gives_transcripts(listing: Listing) -> bool:
    """As against durations, speakers or checksums, and against prose in which a word names a file."""
    rows = [row for row in listing.rows if row.file or listing.find(row.name)]
    if 2 * len(rows) < len(listing.rows) and not any(
        row.file or _NUMBERED_NAME.search(row.name) for row in rows
    ):
        return False
    texts = [row.text for row in rows if any(map(str.isalpha, row.text))]
    sentences = sum(len(text.split()) > 2 for text in texts)
    words = len({text for text in texts if not _NOT_PROSE.search(text)})
    return 2 * max(sentences, words) > len(texts)
