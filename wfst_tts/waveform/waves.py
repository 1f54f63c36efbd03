"""From chosen units to a waveform with its pauses, and the times of its half-phones."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from wfst_tts.audio.frames import FRAMES_PER_SECOND, frame_centres, frame_count
from wfst_tts.hmm.generation import Trajectory
from wfst_tts.linguistic.contexts import PAUSE_ID
from wfst_tts.runtime import mapping
from wfst_tts.runtime.arrays import Bools, Floats, Ints, Samples, record
from wfst_tts.selection.units import DECAY_FRAMES, HALVES, ONSET_FRAMES
from wfst_tts.voice.storage import VoiceData
from wfst_tts.waveform.equalising import equalise
from wfst_tts.waveform.joining import join, rise
from wfst_tts.waveform.modification import Modification
from wfst_tts.waveform.psola import psola

_PAUSE_FADE_SECONDS = 0.02
_EDGE_SECONDS = (np.array([DECAY_FRAMES, ONSET_FRAMES]) + 2) / FRAMES_PER_SECOND  # and the way to a mark
_LEAD_IN_SECONDS = 0.25  # at most, of the silence and breath before a recorded sentence
_GLIDE_SECONDS = 0.003
_HIGHEST_F0 = 700
_KNOTS = np.array([0, 0.5, 0.999])
_LIMIT = 32767
_VOCODER_SCALE = 0.5 * _LIMIT  # its pulses peak higher than speech of the same level does
_KNEE = 0.85 * _LIMIT  # if any sample would clip, those louder than this are squeezed


@record
class Wave:
    """Samples in 16-bit steps. Half-phone t fills `edges[t]` up to `edges[t + 1]`."""

    samples: Floats
    edges: Ints


def join_units(
    voice: VoiceData,
    units: Ints,
    sentences: Sequence[slice],
    whole: Bools,
    correction: Floats,
    factors: Modification,
) -> Iterator[Wave]:
    """Each sentence's units end to end, filtered by `correction`, and changed by TD-PSOLA where they are to.

    Of a pause only the edges are played, unless it is to be `whole`.
    """
    table, recordings = voice.tables.units, voice.tables.recordings
    rate = recordings.rate
    starts = mapping.take(table.start, units)
    ends = starts + mapping.take(table.length, units)
    kind, seconds = table.kind[units], np.where(whole, np.inf, _EDGE_SECONDS[:, None])
    first = np.array([at.start for at in sentences])
    seconds[1, first[whole[first]]] = _LEAD_IN_SECONDS
    decay, onset = np.minimum(seconds * rate, ends - starts).astype(np.int64)
    ends = np.where(kind == HALVES * PAUSE_ID, starts + decay, ends)
    starts = np.where(kind == HALVES * PAUSE_ID + 1, ends - onset, starts)
    marks, span = recordings.marks_within(starts, ends)
    first_mark = span.searchsorted(np.arange(len(units) + 1)).tolist()
    changed = (factors.stretch != 1) | (factors.pitch != 1).any(axis=1)
    for at, joined in zip(
        sentences, join(voice.audio.read_spans, starts, ends, sentences, rate), strict=True
    ):
        samples, edges = joined.samples, joined.edges
        if correction[at].any():
            samples = equalise(samples, _knots(edges), correction[at].reshape(-1, correction.shape[-1]), rate)
        if changed[at].any():
            own = slice(first_mark[at.start], first_mark[at.stop])
            moved = marks[own] + (edges[:-1] - joined.starts).take(span[own] - at.start)
            yield _modified(Wave(samples, edges), moved, factors[at], rate)
        else:
            yield Wave(samples, edges)


def _modified(wave: Wave, marks: Ints, factors: Modification, rate: int) -> Wave:
    samples = wave.samples
    spaced = (marks >= 0) & (marks < len(samples))
    reached = np.maximum.accumulate(marks)
    spaced[1:] &= reached[1:] - reached[:-1] > rate / _HIGHEST_F0
    edges = np.zeros_like(wave.edges)
    edges[1:] = np.rint(((wave.edges[1:] - wave.edges[:-1]) * factors.stretch).cumsum())
    pitch = factors.pitch.ravel()
    if (pitch != pitch[0]).any():
        pitch = np.interp(frame_centres(frame_count(len(samples), rate), rate), _knots(wave.edges), pitch)
    return Wave(psola(samples, marks[spaced], rate, wave.edges, edges, pitch), edges)


def vocode_trajectory(trajectory: Trajectory, edges: Ints, factors: Modification, rate: int) -> Wave:
    """Speech from the HMMs alone. `edges` are its half-phones' frames, already stretched."""
    from wfst_tts.waveform.vocoder import vocode  # it needs numba, which is slow to import

    f0 = trajectory.f0 * np.interp(np.arange(len(trajectory.f0)), _knots(edges), factors.pitch.ravel())
    samples = vocode(trajectory.cepstra, f0, rate, trajectory.aperiodicity) * np.float32(_VOCODER_SCALE)
    edges = np.minimum(edges * rate // FRAMES_PER_SECOND, len(samples))
    return Wave(samples[edges[0] : edges[-1]], edges - edges[0])


def _knots(edges: Ints) -> Floats:
    """Each half-phone's start, middle and end, in one vector."""
    return (edges[:-1, None] + (edges[1:] - edges[:-1])[:, None] * _KNOTS).ravel()


def amplify(wave: Wave, volume: Floats, rate: int) -> Wave:
    """Scale each half-phone, gliding briefly from one's factor to the next's."""
    if (volume == volume[0]).all():
        return wave if volume[0] == 1 else Wave(wave.samples * np.float32(volume[0]), wave.edges)
    glide = np.minimum(np.diff(wave.edges) / 2, _GLIDE_SECONDS * rate)
    knots = np.column_stack([wave.edges[:-1] + glide, wave.edges[1:] - glide])
    gain = np.interp(np.arange(len(wave.samples)), knots.ravel(), np.repeat(volume, 2))
    return Wave(wave.samples * gain.astype(np.float32), wave.edges)


def resample(wave: Wave, rate: int, new_rate: int) -> Wave:
    if new_rate == rate:
        return wave
    import soxr

    samples = soxr.resample(wave.samples, rate, new_rate)
    return Wave(samples, np.append(wave.edges[:-1] * new_rate // rate, len(samples)))


def fit_pauses(wave: Wave, lengths: Mapping[int, int | None], rate: int) -> Wave:
    """Bring the pauses, by their place among the phones, to these lengths in samples. None only fades one.

    The first and the last phone are among them, and have only their inner half.
    """
    edges = np.concatenate([wave.edges[:1], wave.edges, wave.edges[-1:]])
    sizes = edges[1:] - edges[:-1]
    pieces: list[Floats] = []
    done = 0
    for phone, length in lengths.items():
        start, middle, end = edges[2 * phone : 2 * phone + 3].tolist()
        length = end - start if length is None else length
        kept = min(length, end - start)
        dying = kept * (middle - start) // max(end - start, 1)
        decay, onset = (
            wave.samples[start : start + dying].copy(),
            wave.samples[end - kept + dying : end].copy(),
        )
        for outwards in (decay[::-1], onset):
            fade = rise(min(len(outwards), round(_PAUSE_FADE_SECONDS * rate)))
            outwards[: len(fade)] *= fade
        pieces += wave.samples[done:start], decay, np.zeros(length - kept, np.float32), onset
        sizes[2 * phone : 2 * phone + 2] = (0, length) if phone == 0 else (length - len(onset), len(onset))
        done = end
    return Wave(np.concatenate(pieces), sizes[:-1].cumsum())


def quantise(samples: Floats) -> Samples:
    """Round to 16 bits, with a soft limit in place of clipping."""
    if len(samples) and max(samples.max(), -samples.min()) > _LIMIT:
        over = np.maximum(np.abs(samples) - _KNEE, 0)
        room = _LIMIT - _KNEE
        samples = samples - np.sign(samples) * (over - room * np.tanh(over / room))
    return np.rint(samples).astype(np.int16)
