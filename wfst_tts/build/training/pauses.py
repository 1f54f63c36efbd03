"""How long the speaker pauses at each strength of break."""

from collections.abc import Iterable, Iterator
from difflib import SequenceMatcher

from wfst_tts.audio.frames import FRAME_SECONDS
from wfst_tts.build.alignment.aligner import Alignment
from wfst_tts.build.corpus.takes import AnalysedRecording
from wfst_tts.linguistic.lattice import Pause, Strength
from wfst_tts.linguistic.pauses import pause_lengths
from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.runtime.arrays import Floats


def measure_pauses(aligned: Iterable[tuple[AnalysedRecording, Alignment]]) -> Floats:
    """(strengths,) seconds."""
    return pause_lengths([pause for pair in aligned for pause in _inner_pauses(*pair)])


def written_pauses(recording: AnalysedRecording, alignment: Alignment) -> dict[int, Pause | None]:
    """The transcript's pause, if any, after each aligned word that the transcript has, by its number."""
    written = Utterance.of(recording.sentence.first_choice(), recording.sentence.sentence_type)
    texts, breaks, pauses = [], {}, iter(written.pauses)
    for word in written.words:
        if word:
            texts.append(word.text)
        else:
            breaks[len(texts) - 1] = next(pauses)
    spoken = [word.text for word in alignment.words if word]
    blocks = SequenceMatcher(None, spoken, texts, autojunk=False).get_matching_blocks()
    return {ours + at: breaks.get(theirs + at) for ours, theirs, size in blocks for at in range(size)}


def _inner_pauses(recording: AnalysedRecording, alignment: Alignment) -> Iterator[tuple[Strength, float]]:
    """Each has the strength of the transcript's break after the same word; it is weak where that has none."""
    written = written_pauses(recording, alignment)
    frames, phone, number = alignment.durations.sum(axis=1), 1, -1
    for word in alignment.words[1:-1]:
        if word is None and number in written:
            strength = pause.strength if (pause := written[number]) else None
            yield strength or Strength.WEAK, float(frames[phone] * FRAME_SECONDS)
        phone, number = phone + (len(word.phones) if word else 1), number + bool(word)
