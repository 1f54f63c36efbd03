"""What each recording should say: its transcript as a lattice, and its labels if it has any."""

import warnings
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path

from wfst_tts.audio.files import Header, audio_info
from wfst_tts.build.corpus.formats.labels import Label, read_labels
from wfst_tts.build.corpus.formats.phonetic import is_ipa
from wfst_tts.build.corpus.labelled import labelled, written_in
from wfst_tts.build.corpus.recordings import Corpus, Notes, Problem, Recording, some_of
from wfst_tts.build.corpus.tags import without_tags
from wfst_tts.build.corpus.takes import TranscribedRecording
from wfst_tts.errors import CorpusError, Error, SpeechWarning, TextError
from wfst_tts.linguistic.lattice import Sentence, Word
from wfst_tts.linguistic.phones import PAUSE, PhoneSet
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.voice.tables import MOST_PHONES

_LOWEST_RATE = 4000
_LONG_SECONDS = 60  # above which a recording is cut into sentences
LONGEST_SECONDS = 120  # the aligner's memory grows with the square of a recording's length


@dataclass(frozen=True)
class TranscribedCorpus:
    """The usable recordings. With `own_phones`, their labels' phone set is no pack's and has no features."""

    scripts: list[TranscribedRecording]
    problems: list[Problem]
    phones: PhoneSet
    own_phones: bool
    long: list[Recording]  # which have to be cut first
    notes: Notes


def read_scripts(
    corpus: Corpus, front_end: FrontEnd, use_labels: bool = True, longest: float = _LONG_SECONDS
) -> TranscribedCorpus:
    """Read transcripts, labels and audio headers. A recording that fails in any is named as a problem."""
    problems, doubts = list(corpus.problems), []
    labels: dict[str, list[Label]] = {}
    headers: dict[Recording, Header] = {}
    for recording in corpus.recordings:
        text, remarks = without_tags(recording.text)
        header = None
        try:
            header = audio_info(recording.audio)
            if header.rate < _LOWEST_RATE:
                raise CorpusError(f"its sample rate is only {header.rate} Hz")
            if recording.labels and use_labels:
                try:
                    labels[recording.name] = _labels(recording.labels, header)
                except CorpusError as error:
                    if not text:
                        raise
                    remarks.append(f"its labels are not used: {error}")
        except Error as error:
            problems.append(Problem(recording.name, str(error), retake=header is None))
        else:
            headers[replace(recording, text=text)] = header
            doubts += [Problem(recording.name, remark) for remark in remarks]

    own = not written_in(front_end.phones, chain(*labels.values()))
    names = {label.phone for label in chain(*labels.values())} - {PAUSE}
    if own and len(names) > MOST_PHONES:
        raise CorpusError(f"the labels hold {len(names):,} different phones; a voice can have {MOST_PHONES}")
    phones = PhoneSet(dict.fromkeys(sorted(names), frozenset())) if own else front_end.phones
    scripts, long = [], []
    for recording, header in headers.items():
        if header.seconds > longest and recording.name not in labels and not own:
            long.append(recording)
            continue
        try:
            scripts.append(
                _script(recording, header, labels.get(recording.name), phones, None if own else front_end)
            )
        except (Error, SpeechWarning) as error:
            phonetic = isinstance(error, TextError | SpeechWarning) and is_ipa([recording.text])
            cause = "its transcript is in IPA; give the text as it is written" if phonetic else str(error)
            problems.append(Problem(recording.name, cause))
    stereo = [recording.name for recording, header in headers.items() if header.channels > 1]
    mixed = (
        f"stereo is mixed down to one channel, in {some_of(stereo)}; "
        "if a channel holds anything but the speaker, export the other alone"
    )
    notes = corpus.notes + Notes(warnings=(mixed,) if stereo else (), doubts=tuple(doubts))
    return TranscribedCorpus(scripts, problems, phones, own, long, notes)


def _labels(path: Path, header: Header) -> list[Label]:
    if header.seconds > LONGEST_SECONDS:
        raise CorpusError(
            f"it lasts {header.seconds:.0f} s, and a recording of over {LONGEST_SECONDS} s is cut by its text"
        )
    return read_labels(path)


def _script(
    recording: Recording,
    header: Header,
    labels: list[Label] | None,
    phones: PhoneSet,
    front_end: FrontEnd | None,
) -> TranscribedRecording:
    recording = replace(recording, text=" ".join(recording.text.split()))
    rate, seconds, _ = header
    sentence = Sentence(())
    if front_end:
        with warnings.catch_warnings(action="error", category=SpeechWarning):
            sentence = front_end.transcript(recording.text)
    words = [token for token in sentence.first_choice() if isinstance(token, Word)]
    if labels is not None:
        return TranscribedRecording(recording, rate, sentence, labelled(labels, phones, words, seconds))
    if not words:
        raise CorpusError(
            "its transcript has no words" if front_end else "it has no labels, as the others do"
        )
    return TranscribedRecording(recording, rate, sentence, None)
