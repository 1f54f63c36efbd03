"""Pairing a corpus's recordings with their transcripts and labels, in any of the usual layouts."""

import logging
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from wfst_tts.build.corpus.formats.index import AUDIO_EXTENSIONS, Index, walk
from wfst_tts.build.corpus.formats.labels import words_only
from wfst_tts.build.corpus.formats.lists import NOTES, Listing, find_lists, whole_list
from wfst_tts.build.corpus.formats.transcripts import TranscriptRow
from wfst_tts.build.corpus.recordings import Corpus, Problem, Recording, clock, some_of
from wfst_tts.build.corpus.speakers import choose_speaker, folder_speaker
from wfst_tts.documents.paragraphs import ParagraphWriter, plain_text
from wfst_tts.documents.subtitles import read_subtitles
from wfst_tts.errors import CorpusError, TextError
from wfst_tts.runtime.textfiles import read_text

logger = logging.getLogger("wfst_tts")

LABEL_EXTENSIONS = (".textgrid", ".lab")
SUBTITLE_EXTENSIONS = (".srt", ".vtt")

_AUDIO_FOLDERS = ("wav", "wavs", "audio")
_LABEL_FOLDER = re.compile(r"labs?$|label|text_?grid|align", re.IGNORECASE)
_FEWEST_CAPITAL_WORDS = 10
_KNOWN = (
    "The layouts known are: a .txt, .srt or .vtt file named as each recording is (as in VCTK and LibriTTS); "
    "a table or JSON lines of recordings' names and their texts (as in LJSpeech, Common Voice, LibriSpeech, "
    "NeMo and Hugging Face's audiofolder); Festvox's etc/txt.done.data; and Kaldi's wav.scp with text"
)


def read_corpus(folder: Path, speakers: Sequence[str] = (), text_column: str | None = None) -> Corpus:
    """The recordings of one speaker, or of `speakers`, in order of name. No audio is opened.

    `text_column` is the heading or the number of a list's column of texts.
    A bad row or a missing file is a Problem. Raises CorpusError if nothing usable is left.
    """
    if not folder.is_dir():
        cause = "is a file; give the folder that holds the corpus" if folder.exists() else "does not exist"
        raise CorpusError(f"the corpus {folder} {cause}")
    try:
        reader = _Folder(folder, text_column)
        corpus = reader.read()
    except OSError as error:
        raise CorpusError(f"cannot read {error.filename}: {error.strerror}") from error
    if not corpus.recordings:
        first = corpus.problems[0]
        raise CorpusError(
            f"no recording in {folder} can be used; the first of {len(corpus.problems)} problems "
            f"is {first.name}: {first.reason}"
        )
    return choose_speaker(corpus, folder, speakers, reader.guessed_speakers)


class _Folder:
    """A corpus's files, sorted by kind, and the problems met in pairing them."""

    def __init__(self, root: Path, text_column: str | None) -> None:
        self.root, self.files, self.text_column = root, list(walk(root)), text_column
        self.problems: list[Problem] = []
        self.guessed_speakers = False
        # A Festvox voice has other audio and labels too, such as the synthetic ones in prompt-wav/.
        sounds = [path for path in self.files if path.suffix.lower() in AUDIO_EXTENSIONS]
        if any(self._top(path).lower() in _AUDIO_FOLDERS for path in sounds):
            sounds = [path for path in sounds if self._top(path).lower() in ("", *_AUDIO_FOLDERS)]
        self.audio = Index.of_audio(sounds)
        beside = {path.parent for path in sounds}
        labs = [
            path
            for path in self.files
            if path.suffix.lower() in LABEL_EXTENSIONS
            and (path.parent in beside or _LABEL_FOLDER.match(self._top(path)))
        ]
        self.prose = {path: words for path in labs if (words := words_only(path)) is not None}
        self.labels = Index([path for path in labs if path not in self.prose], LABEL_EXTENSIONS)
        texts = [
            path for path in self.files if path in self.prose or path.suffix.lower() not in LABEL_EXTENSIONS
        ]
        texts.sort(key=lambda path: (".norm" not in path.name.lower(), len(path.name)))
        self.texts = Index(texts, (".txt", *SUBTITLE_EXTENSIONS, ".lab", ".textgrid"), self._text_stem)

    def read(self) -> Corpus:
        if whole := whole_list(self.root, self.files):
            listing = Listing(whole, self.audio, nested=False, text_column=self.text_column)
            if not listing.rows:
                raise CorpusError(
                    f"{whole} lists no recordings; a row is a recording's name and then its text"
                )
            found = self._listed([listing], {})
        else:
            found = self._searched()
        recordings = []
        for recording in found:
            if fault := _fault(recording):
                self.problems.append(fault)
            else:
                recordings.append(recording)
        # In a corpus that is all capitals, as LibriSpeech is, they do not mark words that are spelt out.
        written = " ".join(recording.text for recording in recordings)
        if written.isupper() and len(written.split()) >= _FEWEST_CAPITAL_WORDS:
            recordings = [replace(recording, text=recording.text.lower()) for recording in recordings]
        return Corpus(_named_apart(recordings), self.problems)

    def _searched(self) -> list[Recording]:
        """Each recording's own text; and if some have none, the lists that there are."""
        own = {audio: text for audio in self.audio.paths if (text := self._mate(audio, self.texts))}
        orphans = [
            path
            for path in self.texts.paths
            if not self.audio.find(self.texts.place(path).name) and not NOTES.match(path.name)
        ]
        lists: list[Listing] = []
        faults: list[str] = []
        if len(own) < len(self.audio.paths) or not own:
            mates = {*self.texts.paths} - {*orphans}
            others = [path for path in self.files if path not in mates and not self._is_version(path)]
            lists, faults = find_lists(self.root, others, self.audio, self.text_column)
        if lists:
            return self._own(own) + self._listed(lists, own)
        if len(self.audio.paths) == len(orphans) == 1 and not own:
            return self._own({self.audio.paths[0]: orphans[0]})
        if not own and not any(self._mate(audio, self.labels) for audio in self.audio.paths):
            raise CorpusError(self._unknown_layout(faults))
        self.problems += [
            Problem(path.stem, f"{path} has no audio file of the same name") for path in orphans
        ]
        return self._own(own) + [self._recording(audio, "") for audio in self.audio.paths if audio not in own]

    def _own(self, texts: dict[Path, Path]) -> list[Recording]:
        recordings = []
        for audio, source in texts.items():
            try:
                text = self.prose[source] if source in self.prose else _text(source)
                recordings.append(self._recording(audio, text.strip()))
            except TextError as error:
                self.problems.append(Problem(self._name(audio), str(error)))
        return recordings

    def _listed(self, lists: Sequence[Listing], done: dict[Path, Path]) -> list[Recording]:
        """A recording takes its text from the first list that has it."""
        listed: dict[
            tuple[Path, tuple[float, float] | None, int | None], tuple[Path, list[TranscriptRow]]
        ] = {}
        for listing in lists:
            for row, found in listing.recordings():
                if len(found) != 1:
                    cause = f"{len(found)} audio files have" if found else "no audio file has"
                    cause += f" the name {row.file}" if row.file else " this name"
                    place = f"{listing.path}, line {row.line}"
                    self.problems.append(
                        Problem(row.name or f"line {row.line}", f"{place}: {row.fault or cause}")
                    )
                elif found[0] not in done:
                    first, rows = listed.setdefault((found[0], row.span, row.channel), (listing.path, []))
                    rows += [row] * (first == listing.path)
        taken = {row.column: path for path, (row, *_) in listed.values() if row.column and not row.fault}
        for column, path in taken.items():
            logger.info("%s: the texts are those of column %s (--text-column takes another)", path, column)
        recordings = []
        for (audio, span, channel), (path, (row, *again)) in listed.items():
            recording = self._recording(audio, " ".join(row.text.split()))
            name = row.name if row.file else f"{recording.name}@{clock(span[0])}" if span else recording.name
            if fault := _listing_fault(path, [row, *again]):
                self.problems.append(Problem(name, fault))
                continue
            self.guessed_speakers |= bool(row.speaker) and row.guessed_speaker and not recording.speaker
            labels, speaker = None if span else recording.labels, row.speaker or recording.speaker
            recordings.append(
                replace(recording, name=name, labels=labels, speaker=speaker, span=span, channel=channel)
            )
        used, where = {*done, *(audio for audio, *_ in listed)}, some_of([str(each.path) for each in lists])
        unlisted = [audio for audio in self.audio.paths if audio not in used]
        self.problems += [Problem(self._name(audio), f"not listed in {where}") for audio in unlisted]
        return recordings

    def _recording(self, audio: Path, text: str) -> Recording:
        return Recording(
            self._name(audio), audio, text, self._mate(audio, self.labels), folder_speaker(audio)
        )

    def _unknown_layout(self, faults: Sequence[str]) -> str:
        others = [path for path in self.files if path.suffix.lower() not in AUDIO_EXTENSIONS]
        seen = some_of([path.relative_to(self.root).as_posix() for path in others], 8) or "nothing else"
        if not self.audio.paths:
            return f"{self.root} holds no audio files" + f", only {seen}" * bool(others) + f". {_KNOWN}"
        sounds = some_of([path.name for path in self.audio.paths], 2)
        unread = "".join(f" {fault}." for fault in faults[:1])
        return f"no transcripts were found in {self.root}: beside {sounds} it holds {seen}.{unread} {_KNOWN}"

    def _text_stem(self, stem: str) -> str:
        """Without what says which version it is, as in a1.normalized.txt or a1.en.vtt."""
        shorter = stem.rpartition(".")[0]
        named = stem.lower().endswith(AUDIO_EXTENSIONS) or not self.audio.find(stem)
        return shorter if shorter and named and self.audio.find(shorter) else stem

    def _is_version(self, path: Path) -> bool:
        return path.suffix.lower() == ".txt" and self._text_stem(path.stem) != path.stem

    def _mate(self, audio: Path, files: Index) -> Path | None:
        """The file that goes with `audio`. Namesakes (a/1.wav, b/1.wav) are told by their folders."""
        found = files.find(audio.with_suffix("").as_posix()) or files.find(self.audio.place(audio).as_posix())
        if self.audio.shares_stem(audio):
            found = [path for path in found if self.audio.find(files.place(path).as_posix()) == [audio]]
        return found[0] if found else None

    def _name(self, audio: Path) -> str:
        if self.audio.shares_stem(audio) and audio.is_relative_to(self.root):
            return audio.relative_to(self.root).with_suffix("").as_posix()
        return audio.stem

    def _top(self, path: Path) -> str:
        """The first folder below the root on the way to `path`, or nothing."""
        parts = path.relative_to(self.root).parts
        return parts[0] if len(parts) > 1 else ""


def _text(path: Path) -> str:
    """Subtitles give only their words, so it does not matter how loose their times are."""
    if path.suffix.lower() not in SUBTITLE_EXTENSIONS:
        return read_text(path)
    outline = ParagraphWriter(str)
    read_subtitles(read_text(path), str(path), outline)
    return plain_text(outline.paragraphs())


def _named_apart(recordings: Sequence[Recording]) -> list[Recording]:
    """In order of name. Lists may give one name to files in different places."""
    seen: Counter[str] = Counter()
    named = []
    for recording in sorted(recordings, key=lambda recording: recording.name):
        seen[recording.name] += 1
        count = seen[recording.name]
        named.append(replace(recording, name=f"{recording.name}#{count}") if count > 1 else recording)
    return named


def _listing_fault(listing: Path, rows: list[TranscriptRow]) -> str | None:
    for row in rows:
        if row.fault:
            return f"{listing}, line {row.line}: {row.fault}"
        if row.text.split() != rows[0].text.split():
            return f"{listing}, lines {rows[0].line} and {row.line}: two different texts; remove one"
    return None


def _fault(recording: Recording) -> Problem | None:
    name, audio = recording.name, recording.audio
    if not audio.is_file():
        return Problem(name, f"{audio} does not lead to a file")
    if not audio.stat().st_size:
        return Problem(name, f"{audio} is empty", retake=True)
    if not recording.text and not recording.labels:
        return Problem(name, "its transcript is missing or empty, and it has no labels")
    return None
