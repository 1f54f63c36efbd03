"""All the faults of one take, for `voice check` and for takes as they are recorded."""

import threading
import warnings
from collections import deque
from collections.abc import Sequence

import numpy as np
import soxr

from wfst_tts.audio.analysis import analyse
from wfst_tts.audio.conditioning import condition
from wfst_tts.audio.inspection import Inspection, inspect
from wfst_tts.audio.pitch import WIDEST_RANGE
from wfst_tts.build.alignment.graphs import density_count
from wfst_tts.build.alignment.mixtures import Mixtures
from wfst_tts.build.alignment.observations import CEPSTRA, RATE, band_cepstra, observations, shared_band
from wfst_tts.build.alignment.seed import Seed
from wfst_tts.build.checking.faults import MASKING, Fault
from wfst_tts.build.checking.reading import MISMATCH, TakeReading, density_sums, hear, usual_gain
from wfst_tts.build.checking.sound import CUT_END, CUT_START, SILENT, sound_faults, usual_sound
from wfst_tts.build.corpus.transcription import LONGEST_SECONDS
from wfst_tts.errors import CorpusError, Error, SpeechWarning
from wfst_tts.linguistic.contexts import Inventory
from wfst_tts.linguistic.lattice import Word
from wfst_tts.runtime.arrays import Floats
from wfst_tts.text.frontend import FrontEnd

_RECENT = 30  # takes that show what is usual
_FIRST_GAINS = (60.0,) * 4  # what is taken as usual until a speaker's own takes outnumber these
_UNREADABLE = Fault("mismatch", "The language pack cannot read this text. Reword it, or skip it.")


def take_faults(sound: Sequence[Fault], misreading: TakeReading | None) -> list[Fault]:
    """The faults of a take's sound, and that of its words unless those explain it."""
    explained = misreading is None or (
        any(fault.kind in MASKING for fault in sound)
        or (CUT_START in sound and misreading.first)
        or (CUT_END in sound and misreading.last)
    )
    return [*sound, *([misreading.fault] if misreading and not explained else [])]


class TakeChecker:
    """Checks one speaker's takes one by one, and learns that speaker from those that are kept.

    Any thread may call it. Words are not checked in a pack whose phones have no features, since nothing is
    known of how those sound until a whole corpus is aligned.
    """

    def __init__(self, front_end: FrontEnd) -> None:
        self._front_end, self._inventory = front_end, Inventory(front_end.phones)
        self._seed = Seed.of(self._inventory)
        self._sums = np.zeros((1, density_count(self._inventory), 1 + 6 * CEPSTRA))
        self._sounds: deque[Inspection] = deque(maxlen=_RECENT)
        self._gains = deque(_FIRST_GAINS, maxlen=_RECENT)
        self._lock = threading.Lock()
        # Loads the rules and compiles the loops, so that the first take does not wait for them.
        self.check(np.sin(np.arange(RATE, dtype=np.float32) / 20) / 4, RATE, "a")

    def check(self, samples: Floats, rate: int, text: str) -> list[Fault]:
        """The faults of mono `samples` in [-1, 1] as a reading of `text`. A good take has none."""
        with self._lock:
            try:
                sound = sound_faults(inspect(samples, rate), usual_sound(self._sounds))
                reading, _ = self._heard(samples, rate, text)
            except CorpusError:
                return [SILENT]
            return take_faults(sound, reading if reading.is_faulty(usual_gain(self._gains)) else None)

    def learn(self, samples: Floats, rate: int, text: str) -> None:
        """Take this as an example of how the speaker sounds."""
        with self._lock:
            try:
                self._sounds.append(inspect(samples, rate))
                reading, sums = self._heard(samples, rate, text)
            except CorpusError:
                return
            if sums is not None:
                self._sums += sums
                self._gains.append(reading.gain)

    def _heard(self, samples: Floats, rate: int, text: str) -> tuple[TakeReading, Floats | None]:
        """How the take was read, and its sums if it can be learnt from."""
        try:
            with warnings.catch_warnings(action="ignore", category=SpeechWarning):
                sentence = self._front_end.transcript(text)
        except Error:
            return TakeReading(np.inf, _UNREADABLE), None
        if not any(isinstance(arc.token, Word) for arc in sentence.arcs):
            return TakeReading(np.inf, _UNREADABLE), None
        if self._seed.phones.mean() < 0.5 or len(samples) > LONGEST_SECONDS * rate:
            return TakeReading(0.0, _UNREADABLE), None
        conditioned = condition(soxr.resample(np.asarray(samples, np.float32), rate, RATE), RATE)
        analysis = analyse(conditioned / np.float32(32768), RATE, WIDEST_RANGE)
        observed = observations(band_cepstra(analysis.cepstra, shared_band(RATE, rate)))
        models = Mixtures.estimate(self._seed.adapted(self._sums))
        reading, density = hear(sentence, observed, analysis.energy, models, self._inventory)
        if density is None or reading.fault == MISMATCH:
            return reading, None
        return reading, density_sums(observed, density, self._inventory)
