"""Loudness by ITU-R BS.1770-4, and bringing speech to a loudness without clipping it."""

import tempfile
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache, partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from wfst_tts.errors import warn
from wfst_tts.runtime.arrays import Floats, Samples

CEILING = 10 ** (-1 / 20)  # of full scale, which leaves room for the peaks between samples

# K-weighting, as the standard gives it for 48 kHz: a shelf for the head, and a high-pass.
_K_RATE = 48_000
_K_FILTERS = (
    ((1.53512485958697, -2.69169618940638, 1.19839281085285), (1, -1.69065929318241, 0.73248077421585)),
    ((1, -2, 1), (1, -1.99004745483398, 0.99007225036621)),
)
_OFFSET, _ABSOLUTE_GATE, _RELATIVE_GATE = -0.691, -70, -10
_STEPS_A_SECOND, _BLOCK_STEPS = 10, 4  # gating blocks last 400 ms, and overlap by three quarters

_PIECE_STEPS = 50  # so much is in memory at once, with a step of context on either side
# The limiter's gain changes over five frames, and a step has this many. A faster one distorts more, so it
# is used only where a slower one falls short, as it does for a short word at a high loudness.
_LIMITER_FRAMES = 20, 60, 200
_MOST_LIMITING = 20  # dB
_TOLERANCE, _MOST_TRIES = 0.05, 10
_SPOOLED_BYTES = 1 << 22


def at_loudness(chunks: Iterable[Samples], rate: int, lufs: float) -> Iterator[Samples]:
    """The same speech at this integrated loudness. None of it comes until all of it has been measured.

    One gain applies throughout, except around the peaks that it would take above CEILING.
    """
    with tempfile.SpooledTemporaryFile(_SPOOLED_BYTES) as file:
        peak, step = 0.0, rate // _STEPS_A_SECOND
        file.write(bytes(2 * step))
        for chunk in chunks:
            file.write(chunk.tobytes())
            peak = max(peak, np.abs(chunk / np.float32(32768)).max(initial=0))
        count = file.tell() // 2 - step
        file.write(bytes(2 * step))

        def pieces(gain: float, frames: int) -> Iterator[Floats]:
            for start in range(0, count, _PIECE_STEPS * step):
                file.seek(2 * start)
                piece = np.frombuffer(file.read(2 * (_PIECE_STEPS + 2) * step), np.int16)
                yield _limited(piece * np.float32(gain / 32768), step, frames)

        measure = partial(_measured, pieces, rate, count // step)
        for piece in pieces(*_setting(measure, float(CEILING / (peak or 1)), lufs)):
            yield np.rint(piece[step:-step] * 32768).astype(np.int16)


def _setting(measure: Callable[[float, int], float], headroom: float, lufs: float) -> tuple[float, int]:
    """The gain, and the limiter's frames. Above the gain `headroom`, the limiter takes back a part."""
    lacking = lufs - measure(headroom, _LIMITER_FRAMES[0])
    if not 0 < lacking < np.inf:  # infinite for silence, which is left as it is
        return headroom * 10 ** (lacking / 20) if lacking <= 0 else 1, _LIMITER_FRAMES[0]
    tried = []
    for frames in _LIMITER_FRAMES:
        decibels, missing, slope = 0.0, lacking, 1.0
        for _ in range(_MOST_TRIES):  # the secant method
            if not (raised := min(decibels + missing / slope, _MOST_LIMITING) - decibels):
                break
            decibels += raised
            gain = headroom * 10 ** (decibels / 20)
            before, missing = missing, lufs - measure(gain, frames)
            if abs(missing) <= _TOLERANCE:
                return gain, frames
            slope = min(max((before - missing) / raised, 0.2), 1)
            tried.append((missing, gain, frames))
    missing, gain, frames = min(tried, key=lambda each: abs(each[0]))
    warn(f"speech reaches only {lufs - missing:.1f} LUFS without clipping")
    return gain, frames


def _measured(
    pieces: Callable[[float, int], Iterable[Floats]], rate: int, steps: int, gain: float, frames: int
) -> float:
    """Of the whole `steps`. Speech that is shorter than one gating block has silence put after it."""
    powers = np.concatenate([[], *(_step_powers(piece, rate) for piece in pieces(gain, frames))])
    whole = np.pad(powers, (0, _BLOCK_STEPS))[: max(steps, _BLOCK_STEPS)]
    blocks = sliding_window_view(whole, _BLOCK_STEPS).mean(1)
    blocks = blocks[blocks > 10 ** ((_ABSOLUTE_GATE - _OFFSET) / 10)]
    if not len(blocks):
        return -np.inf
    return _OFFSET + 10 * float(np.log10(blocks[blocks > blocks.mean() * 10 ** (_RELATIVE_GATE / 10)].mean()))


def _step_powers(piece: Floats, rate: int) -> Floats:
    """The K-weighted mean square in each step, leaving out the context."""
    step, size = rate // _STEPS_A_SECOND, 1 << len(piece).bit_length()
    weighted = np.fft.irfft(np.fft.rfft(piece, size) * _k_response(size, rate))
    steps = -(-len(piece) // step) - 2
    return (weighted[step : (steps + 1) * step].reshape(steps, step) ** 2).mean(1)


@lru_cache(8)
def _k_response(size: int, rate: int) -> NDArray[np.complex64]:
    """At any rate, the filters are to have the response that they have at 48 kHz."""
    z = np.exp(2j * np.pi * np.minimum(np.fft.rfftfreq(size, 1 / rate) / _K_RATE, 0.5))
    return np.prod([np.polyval(b, z) / np.polyval(a, z) for b, a in _K_FILTERS], 0).astype(np.complex64)


def _limited(piece: Floats, step: int, frames: int) -> Floats:
    """Turned down smoothly around each peak that passes the ceiling, which distorts less than clipping."""
    starts = np.arange(-(-len(piece) * frames // step)) * step // frames
    allowed = CEILING / np.maximum(np.maximum.reduceat(np.abs(piece), starts), CEILING)
    if allowed.min() == 1:
        return piece
    # The least is taken over a wider window than the mean, so that no frame gets more than it is allowed.
    least = sliding_window_view(np.pad(allowed, 5, "edge"), 7).min(1)
    smooth = sliding_window_view(least, 5).mean(1)
    return piece * np.interp(np.arange(len(piece)), starts + step / frames / 2, smooth).astype(np.float32)
