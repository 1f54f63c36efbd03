"""What each recording should say: its transcript as a lattice, and its labels if it has any."""

import warnings
from dataclasses import dataclass
from itertools import chain

from wfst_tts.audio.files import audio_info
from wfst_tts.build.corpus.labelled import labelled, written_in
from wfst_tts.build.corpus.labels import Label, read_labels
from wfst_tts.build.corpus.layouts import Corpus, Problem, Recording
from wfst_tts.build.corpus.takes import TranscribedRecording
from wfst_tts.errors import CorpusError, Error, SpeechWarning
from wfst_tts.linguistic.lattice import Sentence, Word
from wfst_tts.linguistic.phones import PAUSE, PhoneSet
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.voice.tables import MOST_PHONES

_LOWEST_RATE = 4000
LONGEST_SECONDS = 120  # the aligner's memory grows with the square of a recording's length


@dataclass(frozen=True)
class TranscribedCorpus:
    """The usable recordings. With `own_phones`, their labels' phone set is no pack's and has no features."""

    scripts: list[TranscribedRecording]
    problems: list[Problem]
    phones: PhoneSet
    own_phones: bool


def read_scripts(corpus: Corpus, front_end: FrontEnd, use_labels: bool = True) -> TranscribedCorpus:
    """Read transcripts, labels and audio headers. A recording that fails in any is named as a problem."""
    problems = list(corpus.problems)
    labels: dict[str, list[Label]] = {}
    recordings = []
    for recording in corpus.recordings:
        try:
            if recording.labels and use_labels:
                labels[recording.name] = read_labels(recording.labels)
            recordings.append(recording)
        except Error as error:
            problems.append(Problem(recording.name, str(error)))

    own = not written_in(front_end.phones, chain(*labels.values()))
    names = {label.phone for label in chain(*labels.values())} - {PAUSE}
    if own and len(names) > MOST_PHONES:
        raise CorpusError(f"the labels hold {len(names):,} different phones; a voice can have {MOST_PHONES}")
    phones = PhoneSet(dict.fromkeys(sorted(names), frozenset())) if own else front_end.phones
    scripts = []
    for recording in recordings:
        try:
            scripts.append(_script(recording, labels.get(recording.name), phones, None if own else front_end))
        except (Error, SpeechWarning) as error:
            problems.append(Problem(recording.name, str(error)))
    return TranscribedCorpus(scripts, problems, phones, own)


def _script(
    recording: Recording, labels: list[Label] | None, phones: PhoneSet, front_end: FrontEnd | None
) -> TranscribedRecording:
    rate, seconds = audio_info(recording.audio)
    if rate < _LOWEST_RATE:
        raise CorpusError(f"its sample rate is only {rate} Hz")
    if seconds > LONGEST_SECONDS:
        raise CorpusError(f"it lasts {seconds:.0f} s; cut it into pieces of at most {LONGEST_SECONDS} s")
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
