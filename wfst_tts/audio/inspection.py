"""What a recording engineer would look for in a file: its level, noise, hum, clipping, echo and ends."""

import hashlib
from dataclasses import dataclass

import numpy as np
import scipy.fft
import soxr
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from wfst_tts.audio.conditioning import LEVELS_A_SECOND, levels, loud_level
from wfst_tts.errors import CorpusError
from wfst_tts.runtime.arrays import Floats

_SOUNDING = 1 / 20  # of the loud level
NO_LEVEL = -130.0  # decibels of digital silence
_NO_POWER = 10 ** (NO_LEVEL / 10)

_RATE, _WINDOW, _HOP = 16_000, 320, 160
_BAND_EDGES_HZ = np.array([100, 250, 500, 900, 1500, 2400, 3600, 5200])  # the last band has all above
_FLOOR_HOPS = 6
_DECAY_BANDS, _DECAY_HOPS = slice(1, 7), 9
_DECAY_RANGE_DB = 20  # below a band's peak, of the sounds whose decay is watched
_ECHO_SECONDS = 0.025, 0.6
_ECHO_RATE = 8000
_EDGE_SECONDS = 0.015

_MAINS_HZ = 50, 60
_MAINS_DRIFT = np.linspace(0.994, 1.006, 13)
_HARMONICS = np.arange(1, 9)
_HUM_RATE = 2000
_HUM_PROMINENCE_DB = 14  # of a line, over the spectrum beside it
_BESIDE_HZ = np.r_[-24:-6, 7:25]


@dataclass(frozen=True)
class Inspection:
    """Levels are in decibels of full scale."""

    seconds: float
    sounding: float  # seconds
    silence: float  # seconds of the longest
    level: float  # of the louder vowels
    floor: float  # of the steady noise
    hum: float  # of the mains frequency and its harmonics
    hum_hertz: int  # 0 if there is none
    clipped: float  # the share of samples that lie on a flattened peak
    reverberation: float  # seconds in which its quickest decays would fall by 60 dB
    echo: float  # the amplitude of the strongest single reflection, where the direct sound's is 1
    start: float  # the level of its first moment
    end: float  # and of its last
    digest: str


def inspect(samples: Floats, rate: int) -> Inspection:
    """Raises CorpusError if the recording is silent."""
    if not len(samples) or not np.isfinite(samples).all():
        raise CorpusError("the recording is silent")
    centred = np.pad(samples - samples.mean(), (0, max(rate // LEVELS_A_SECOND - len(samples), 0)))
    heard = levels(centred, rate)
    level = loud_level(heard)
    sounding = np.flatnonzero(heard > _SOUNDING * level)
    bands, edge = _band_powers(centred, rate), round(_EDGE_SECONDS * rate)
    hum, hum_hertz = mains_hum(centred, rate)
    return Inspection(
        seconds=len(samples) / rate,
        sounding=len(sounding) / LEVELS_A_SECOND,
        silence=float(np.diff(sounding, prepend=0, append=len(heard)).max()) / LEVELS_A_SECOND,
        level=_decibels(level**2),
        floor=_floor(bands),
        hum=hum,
        hum_hertz=hum_hertz,
        clipped=_clipped(samples),
        reverberation=_reverberation(bands),
        echo=_echo(centred, rate),
        start=_decibels(centred[:edge].var()),
        end=_decibels(centred[-edge:].var()),
        digest=hashlib.sha256(samples.tobytes()).hexdigest(),
    )


def noise_level(silence: Floats, rate: int) -> float:
    """The usual level of a recording in which nobody speaks, in the band of `Inspection.floor`."""
    return _decibels(np.median(_band_powers(silence, rate).sum(axis=1)))


def mains_hum(samples: Floats, rate: int) -> tuple[float, int]:
    """The level of the lines at multiples of 50 or 60 Hz, and which it is; or 0 Hz if none stands out.

    Hum keeps its phase through a whole take, so one long transform finds it. Each moment counts in inverse
    proportion to its power, so that the speech hardly does.
    """
    low = soxr.resample(np.pad(samples, (0, max(rate // 10 - len(samples), 0))), rate, _HUM_RATE).astype(
        float
    )
    width = _HUM_RATE // 25
    power = np.maximum(uniform_filter1d(low**2, width), 0)
    weight = uniform_filter1d((power > _NO_POWER) / (maximum_filter1d(power, width) + _NO_POWER), width)
    size = scipy.fft.next_fast_len(4 * max(len(low), _HUM_RATE), real=True)
    spectrum = 2 * np.abs(scipy.fft.rfft(low * weight / (weight.sum() or 1), size)) ** 2
    hertz = np.multiply.outer(np.outer(_MAINS_HZ, _MAINS_DRIFT), _HARMONICS)
    lines, beside = (
        spectrum[np.rint(each * size / _HUM_RATE).astype(int)]
        for each in (hertz, hertz[..., None] + _BESIDE_HZ)
    )
    standing = lines > np.median(beside, axis=-1) * 10 ** (_HUM_PROMINENCE_DB / 10)
    totals = (lines * standing).sum(axis=-1).max(axis=-1)
    return _decibels(totals.max()), _MAINS_HZ[totals.argmax()] if totals.any() else 0


def _decibels(power: float | np.floating) -> float:
    return 10 * float(np.log10(power + _NO_POWER))


def _band_powers(samples: Floats, rate: int) -> Floats:
    """(hops, bands) mean squares."""
    wide = soxr.resample(samples, rate, _RATE, "MQ")
    wide, window = np.pad(wide, (0, max(_WINDOW - len(wide), 0))), np.hanning(_WINDOW).astype(np.float32)
    frames = np.lib.stride_tricks.sliding_window_view(wide, _WINDOW)[::_HOP]
    power = np.abs(scipy.fft.rfft(frames * window)) ** 2 * (2 / _WINDOW / (window**2).sum())
    return np.add.reduceat(power, _BAND_EDGES_HZ * _WINDOW // _RATE, axis=1, dtype=float)


def _floor(bands: Floats) -> float:
    """Each band's quietest moments, which need not be the same, so that speech without a pause will do."""
    live = bands[bands.sum(axis=1) > _NO_POWER]  # padding is not part of the recording
    if not len(live):
        return NO_LEVEL
    return _decibels(np.percentile(uniform_filter1d(live, _FLOOR_HOPS, axis=0), 3, axis=0).clip(0).sum())


def _clipped(samples: Floats) -> float:
    """Natural peaks grow rarer with height. Clipped ones pile up, even if they are turned down later."""
    count = 0
    for side in samples, -samples:
        peak = np.percentile(side, 99.98)
        top = np.count_nonzero(side > 0.96 * peak)
        if peak > 0 and top > np.count_nonzero(side > 0.84 * peak) - top:
            count += int(top)
    return count / len(samples)


def _reverberation(bands: Floats) -> float:
    """Speech often stops at once, but no sound dies away faster than its room lets it."""
    level = 10 * np.log10(uniform_filter1d(bands[:, _DECAY_BANDS], 2, axis=0).clip(0) + _NO_POWER)
    if len(level) < 2 * _DECAY_HOPS:
        return 0.0
    before, after = level[:-_DECAY_HOPS], level[_DECAY_HOPS:]
    falls = np.where(before > level.max(axis=0) - _DECAY_RANGE_DB, before - after, 0)
    fall = np.sort(falls, axis=0)[-max(len(falls) // 50, 3) :].mean()
    return 60 * _DECAY_HOPS * _HOP / _RATE / max(float(fall), 1)


def _echo(samples: Floats, rate: int) -> float:
    """A reflection of amplitude a is a peak of a / 2 in the cepstrum, at its delay."""
    narrow = soxr.resample(samples, rate, _ECHO_RATE, "MQ")
    first, last = (round(seconds * _ECHO_RATE) for seconds in _ECHO_SECONDS)
    size = scipy.fft.next_fast_len(len(narrow) + 2 * last, real=True)
    cepstrum = scipy.fft.irfft(np.log(np.abs(scipy.fft.rfft(narrow, size)) + 1e-6), size)
    return 2 * float(np.abs(cepstrum[first:last]).max())
