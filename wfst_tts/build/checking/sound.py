"""Faults of a take's sound, whatever it says.

Each measure has a limit for any recording, and some have a closer one for a speaker whose takes are usually
well within it.
"""

from collections.abc import Sequence

import numpy as np

from wfst_tts.audio.inspection import Inspection
from wfst_tts.build.checking.faults import Fault

# Decibels below the louder vowels.
_NOISE_DB, _UNUSUAL_NOISE_DB, _NOISIER_DB = 30, 36, 11
_HUM_DB = 40
_EDGE_DB, _UNUSUAL_EDGE_DB, _LOUDER_EDGE_DB = 12, 24, 22
_QUIET_DB = -42  # of full scale
_CLIPPED_SHARE = 0.004
_REVERBERATION, _UNUSUAL_REVERBERATION, _LONGER_REVERBERATION = 0.27, 0.21, 1.25
_ECHO = 0.17
_SENTENCE_SECONDS = 1.0  # of sound: a word alone may have nothing in it that stops at once
_FEWEST = 3  # takes that show what is usual

SILENT = Fault("silent", "Nothing can be heard. Check that the right microphone is chosen and is not muted.")
CUT_START = Fault("cut-start", "The start is cut off. Wait a moment after the recording starts, then speak.")
CUT_END = Fault("cut-end", "The end is cut off. Finish the last word and wait a moment before you stop.")


def usual_sound(takes: Sequence[Inspection]) -> dict[str, float]:
    """The medians of a speaker's takes, for `sound_faults`; empty if they are too few."""
    if len(takes) < _FEWEST:
        return {}
    measures = [_measures(take) for take in takes]
    return {name: float(np.median([each[name] for each in measures])) for name in measures[0]}


def sound_faults(take: Inspection, usual: dict[str, float]) -> list[Fault]:
    own, faults = _measures(take), []

    def too_near(name: str, limit: float, unusual: float, step: float) -> bool:
        return own[name] < np.clip(usual.get(name, 0) - step, limit, unusual)

    if take.level < _QUIET_DB:
        advice = "Move closer to the microphone, or turn up its gain."
        faults.append(Fault("quiet", f"It is very quiet, at {take.level:.0f} dB. {advice}"))
    if take.clipped > _CLIPPED_SHARE:
        advice = "Turn down the microphone's gain, or move back a little."
        faults.append(Fault("clipping", f"It is too loud: {take.clipped:.1%} of it is clipped. {advice}"))
    if take.hum_hertz and take.level - take.hum < _HUM_DB:
        hum = f"There is {take.hum_hertz} Hz mains hum, {take.level - take.hum:.0f} dB below the speech."
        advice = "Move the microphone and its cable away from chargers and lamps, or try another socket."
        faults.append(Fault("hum", f"{hum} {advice}"))
    elif too_near("noise", _NOISE_DB, _UNUSUAL_NOISE_DB, _NOISIER_DB):
        advice = "Turn off fans, close the windows, or move closer to the microphone."
        faults.append(
            Fault("noise", f"Background noise is only {own['noise']:.0f} dB below the speech. {advice}")
        )
    # Steady noise hides how quickly sounds die away, and is loud at both ends.
    masked = any(fault.kind in ("hum", "noise") for fault in faults)
    longest = _LONGER_REVERBERATION * usual.get("reverberation", np.inf)
    rings = take.reverberation > np.clip(longest, _UNUSUAL_REVERBERATION, _REVERBERATION)
    if take.echo > _ECHO or (rings and not masked and take.sounding > _SENTENCE_SECONDS):
        advice = "Move closer to the microphone, away from bare walls, and turn off any loudspeaker."
        faults.append(Fault("echo", f"There is an echo. {advice}"))
    for name, level, fault in ("start", take.start, CUT_START), ("end", take.end, CUT_END):
        if too_near(name, _EDGE_DB, _UNUSUAL_EDGE_DB, _LOUDER_EDGE_DB) and level > take.floor + _EDGE_DB * (
            1 + masked
        ):
            faults.append(fault)
    return faults


def _measures(take: Inspection) -> dict[str, float]:
    below = {"noise": take.floor, "start": take.start, "end": take.end}
    return {name: take.level - level for name, level in below.items()} | {"reverberation": take.reverberation}
