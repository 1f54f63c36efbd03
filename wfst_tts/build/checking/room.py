"""Checking a microphone and a room before a sitting, and a sitting against the earlier ones."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from wfst_tts.audio.inspection import NO_LEVEL, inspect, mains_hum, noise_level
from wfst_tts.audio.pitch import WIDEST_RANGE, track_pitch
from wfst_tts.build.checking.faults import Fault
from wfst_tts.build.checking.sound import CUT_END, CUT_START, SILENT, sound_faults
from wfst_tts.build.corpus.timbre import loud_spectrum
from wfst_tts.errors import CorpusError
from wfst_tts.runtime.arrays import Floats

_FEWEST = 3  # takes of each sitting
_STANDARD_ERRORS = 2  # that a change must exceed its limit by
_LEVEL_DB, _NOISE_DB, _SEMITONES, _REVERBERATION_RATIO, _SPECTRUM_DB = 5, 6, 1.5, 1.3, 1.25
_INAUDIBLE_DB = 55  # below the speech
_LOWEST_SHAPE_BAND = 2  # those below follow F0


@dataclass(frozen=True)
class Room:
    """Levels are in decibels of full scale. With no `faults`, it is fit to record in."""

    level_db: float
    noise_db: float
    hum_hz: int  # 0 if there is none
    reverberation_seconds: float
    clipped_share: float
    faults: list[Fault]

    @property
    def snr_db(self) -> float:
        return self.level_db - self.noise_db


def check_room(silence: Floats, speech: Floats, rate: int) -> Room:
    """From a few seconds in which nobody speaks, and a sentence."""
    try:
        heard = inspect(speech, rate)
    except CorpusError:
        return Room(NO_LEVEL, NO_LEVEL, 0, 0.0, 0.0, [SILENT])
    if len(silence):
        hum, hertz = mains_hum(silence, rate)
        heard = replace(heard, floor=noise_level(silence, rate), hum=hum, hum_hertz=hertz)
    # The room is held to the closer limit on noise, so that takes made in it will pass.
    faults = [fault for fault in sound_faults(heard, {"noise": np.inf}) if fault not in (CUT_START, CUT_END)]
    hertz = heard.hum_hertz if any(fault.kind == "hum" for fault in faults) else 0
    return Room(heard.level, heard.floor, hertz, heard.reverberation, heard.clipped, faults)


def sitting_change(earlier: Sequence[tuple[Floats, int]], later: Sequence[tuple[Floats, int]]) -> str:
    """How the `later` takes, as samples and rate, differ from the `earlier`, and what to do; or nothing."""
    old, new = _described(earlier), _described(later)
    if min(len(old), len(new)) < _FEWEST:
        return ""
    change = new.mean(axis=0) - old.mean(axis=0)
    scatter = (len(old) * old.var(axis=0) + len(new) * new.var(axis=0)) / (len(old) + len(new) - 2)
    error = np.sqrt(scatter * (1 / len(old) + 1 / len(new)))
    sure = np.sign(change) * np.maximum(np.abs(change) - _STANDARD_ERRORS * error, 0)
    (level, noise, reverberation, pitch), shape = sure[:4], sure[4:]
    place = "Use the same microphone and room, at the same distance and gain."
    changes = (
        (abs(level) > _LEVEL_DB, f"is {abs(change[0]):.0f} dB {'louder' if level > 0 else 'quieter'}", place),
        (noise > _NOISE_DB, "has more background noise", "Turn off whatever is running."),
        (
            abs(reverberation) > np.log(_REVERBERATION_RATIO),
            f"has {'more' if reverberation > 0 else 'less'} echo",
            place,
        ),
        (np.sqrt(np.mean(shape**2)) > _SPECTRUM_DB, "has another tone", place),
        (
            abs(pitch) > _SEMITONES,
            f"is {'higher' if pitch > 0 else 'lower'} in pitch",
            "Play an earlier take and match it, or rest if your voice is tired.",
        ),
    )
    if not (found := [(what, advice) for applies, what, advice in changes if applies]):
        return ""
    differences = " and ".join(what for what, _ in found)
    remedies = " ".join(dict.fromkeys(advice for _, advice in found))
    return f"Beside the earlier ones, this sitting {differences}. {remedies}"


def _described(takes: Sequence[tuple[Floats, int]]) -> Floats:
    """A row for each take of a sentence: its level, noise, log reverberation, pitch and spectral shape."""
    rows = []
    for samples, rate in takes:
        with suppress(CorpusError):
            heard, spectrum = inspect(samples, rate), loud_spectrum(samples, rate)
            if spectrum is not None and (f0 := track_pitch(samples, rate, WIDEST_RANGE)).any():
                noise, shape = max(heard.floor - heard.level, -_INAUDIBLE_DB), spectrum[_LOWEST_SHAPE_BAND:]
                pitch = 12 * np.log2(np.median(f0[f0 > 0]))
                rows.append([heard.level, noise, np.log(heard.reverberation), pitch, *(shape - shape.mean())])
    return np.array(rows)
