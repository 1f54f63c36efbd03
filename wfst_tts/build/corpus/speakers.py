"""Keeping one speaker's recordings, by the labels that a corpus's lists and folders give."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from itertools import zip_longest
from pathlib import Path

from wfst_tts.build.corpus.recordings import Corpus, Notes, Recording, some_of
from wfst_tts.errors import CorpusError

# VCTK's p225/p225_001, LibriSpeech's 19/198/19-198-0001 and LibriTTS's 19/198/19_198_000000_000001.
_SPEAKER_FOLDER = re.compile(r"/([ps]\d+)/\1_\d+[^/]*$|/(\d+)/(\d+)/\2[-_]\3[-_]\d[^/]*$")
_SPLIT = re.compile(r"(train(ing)?|test(ing)?|dev|val(id(ation)?)?|eval)(\b|_).*", re.IGNORECASE)
_LONGEST_LABEL = 24  # Common Voice's have 128 characters
_SHOWN = 8


def folder_speaker(audio: Path) -> str:
    """The speaker, if the file lies as a published corpus keeps one speaker's."""
    found = _SPEAKER_FOLDER.search(audio.absolute().as_posix())
    return found[1] or found[2] if found else ""


def choose_speaker(corpus: Corpus, root: Path, wanted: Sequence[str], guessed: bool) -> Corpus:
    """The `wanted` speakers, or else the one with the most recordings.

    Labels that are `guessed`, and folders, may mean something else, so they only bring a warning.
    """
    spellings: dict[str, str] = {}
    recordings = [
        replace(each, speaker=spellings.setdefault(_folded(each.speaker), each.speaker))
        for each in corpus.recordings
    ]
    labels = [recording.speaker for recording in recordings]
    if not any(labels):
        labels, guessed = _parting_folders(recordings, root), True
    counts = Counter(filter(None, labels))
    named = some_of([f"{_short(label)} ({count:,})" for label, count in counts.most_common()], _SHOWN)
    if wanted:
        kept: set[Recording] = set()
        for pattern in wanted:
            found = [each for each in recordings if _matches(each.speaker, pattern)] or [
                each for each in recordings if any(_matches(name, pattern) for name in _folders(each, root))
            ]
            if not found:
                known = f"it has {named}" if counts else "it has no speaker labels or folders"
                raise CorpusError(f"{root} has no speaker {pattern!r}; {known}")
            kept.update(found)
        return replace(corpus, recordings=[each for each in recordings if each in kept])
    if len(counts) < 2:
        return corpus
    if guessed:
        warning = (
            f"the recordings fall under {named}; if those are different speakers, choose one with --speaker"
        )
    else:
        chosen = counts.most_common(1)[0][0]
        recordings = [recording for recording in recordings if recording.speaker == chosen]
        warning = (
            f"the corpus has {len(counts):,} speakers: {named}; only {_short(chosen)} is used. "
            "Choose another with --speaker, or all with --speaker '*'"
        )
    return Corpus(recordings, corpus.problems, Notes(warnings=(warning,)) + corpus.notes)


def _folders(recording: Recording, root: Path) -> tuple[str, ...]:
    folder = recording.audio.parent
    return folder.relative_to(root).parts if folder.is_relative_to(root) else folder.parts[-1:]


def _parting_folders(recordings: Sequence[Recording], root: Path) -> list[str]:
    """The first folder in which the recordings' paths differ, other than a data set's splits."""
    paths = [[name for name in _folders(each, root) if not _SPLIT.fullmatch(name)] for each in recordings]
    levels = enumerate(zip_longest(*paths))
    shared = next((depth for depth, names in levels if len(set(names)) > 1), 0)
    return ["".join(path[shared : shared + 1]) for path in paths]


def _matches(name: str, pattern: str) -> bool:
    return name == pattern or fnmatchcase(_folded(name), _folded(pattern))


def _folded(label: str) -> str:
    return unicodedata.normalize("NFKC", label).casefold().strip(" .")


def _short(label: str) -> str:
    """Short enough to read, and still a pattern that --speaker takes."""
    return label if len(label) <= _LONGEST_LABEL else f"{label[: _LONGEST_LABEL // 2]}*"
