"""The units: half-phones in columns, in the order they were recorded."""

import numpy as np

from wfst_tts.linguistic.contexts import PROMINENT, Column, Inventory
from wfst_tts.runtime.arrays import Bools, Floats, Ints, record

# A frame is described by mel-cepstra, log F0 (interpolated where unvoiced) and voicing.
CEPSTRA = 16
LOG_F0 = CEPSTRA
VOICING = CEPSTRA + 1
FRAME = CEPSTRA + 2

# A unit is described by its first frame, its mean frame, its last frame and its log duration.
FIRST, BODY, LAST = (slice(part * FRAME, (part + 1) * FRAME) for part in range(3))
LOG_DURATION = 3 * FRAME
FEATURES = LOG_DURATION + 1
F0_KNOTS = slice(LOG_F0, LOG_DURATION, FRAME)  # the log F0 of those three frames
VOICING_KNOTS = slice(VOICING, LOG_DURATION, FRAME)

LEVELS = 24  # features are stored as int8, with this many levels to a standard deviation
HALVES = 2
CONTEXT_FEATURES = 8  # bytes, which are compared as one 64-bit word
_OF_EITHER_HALF = Column.SYLLABLE_PART, Column.FUNCTION_WORD, Column.LAST_WORD, Column.PROMINENCE
_SHARED_COLUMNS = np.array(
    [
        (Column.LEFT, Column.RIGHT, Column.STRESS, Column.PHONES_BEFORE_IN_WORD, *_OF_EITHER_HALF),
        (Column.RIGHT, Column.LEFT, Column.STRESS, Column.PHONES_AFTER_IN_WORD, *_OF_EITHER_HALF),
    ]
)

# Of a pause only the ends are described: the sound dying away, and the moment before it starts.
DECAY_FRAMES = 22
ONSET_FRAMES = 8
PAUSE_UNIT_SECONDS = 0.5  # at most; all of such a unit is played only beside its recorded word
REJECTED_PENALTY = 8.0  # of a phone that the build found too badly aligned to use outside its word


@record
class Scale:
    """The map between features in their own units and on the levels of int8. Both arrays are (FEATURES,)."""

    mean: Floats
    deviation: Floats

    @property
    def mean_f0(self) -> float:
        return float(np.exp(self.mean[LOG_F0]))

    def quantise(self, features: Floats) -> Floats:
        return ((features - self.mean) * (LEVELS / self.deviation)).astype(np.float32)

    def dequantise(self, levels: Floats | Ints, columns: int | slice = slice(None)) -> Floats:
        return levels * (self.deviation[columns] / LEVELS) + self.mean[columns]


@record
class Units:
    """One row a unit."""

    kind: Ints  # 2 * phone for a phone's first half, and one more for its second
    start: Ints  # first sample in the voice's audio
    length: Ints  # samples
    continued: Bools  # whether the next row follows it in the recording
    features: Ints  # (units, FEATURES) quantised
    context_features: Ints  # (units, CONTEXT_FEATURES)
    penalty: Floats  # 0 if it is ordinary, up to 1 if it is doubtful, more if rejected, infinite if excluded
    splicing: Floats  # (units, 2) the cost of a cut at its left and right, with a mean of 1

    @property
    def usable(self) -> Bools:
        """Whether each may be chosen. An excluded unit has an infinite penalty."""
        if self.penalty.dtype == np.float16:  # numpy compares half precision very slowly
            return self.penalty.view(np.uint16) != np.float16(np.inf).view(np.uint16)
        return self.penalty < np.inf

    def __len__(self) -> int:
        return len(self.kind)


def complete_phones(kind: Ints, phones: int) -> Bools:
    """Which of the phones have both their halves among these kinds of units."""
    counts = np.bincount(kind, minlength=HALVES * phones)
    return (counts[::HALVES] > 0) & (counts[1::HALVES] > 0)


def closures(inventory: Inventory) -> Bools:
    """Which phones begin with a closure."""
    return np.array([bool(features & {"stop", "affricate"}) for features in inventory.features])


def half_phone_edges(lengths: Ints, pause: Bools, closure: Bools, loudness: Floats) -> Ints:
    """(phones, 2, 2) the first and end frames of the halves of phones of these lengths.

    A phone is cut in the middle, or where its closure is quietest, so that the release stays whole.
    """
    ends = lengths.cumsum()
    starts = ends - lengths
    middle = starts + lengths // 2
    stops = (closure & (lengths > 3)).nonzero()[0]
    inside = zip((starts[stops] + 2).tolist(), (ends[stops] - 1).tolist(), strict=True)
    middle[stops] = [first + int(loudness[first:end].argmin()) for first, end in inside]
    decay = np.where(pause, np.minimum(middle, starts + DECAY_FRAMES), middle)
    onset = np.where(pause, np.maximum(middle, ends - ONSET_FRAMES), middle)
    return np.array([starts, decay, onset, ends]).T.reshape(-1, 2, 2)


def describe(frames: Floats, edges: Ints) -> Floats:
    """(spans, FEATURES) for the spans of (frames, FRAME) `frames` between (spans, 2) `edges`."""
    first, end = edges.T
    padded, lengths = np.concatenate([frames, frames[-1:]]), np.maximum(end - first, 1, dtype=frames.dtype)
    features = np.empty((len(edges), FEATURES), frames.dtype)
    features[:, FIRST], features[:, LAST] = padded.take(edges.T, axis=0)
    features[:, BODY] = np.add.reduceat(padded, edges.ravel())[::2] / lengths[:, None]
    features[:, LOG_DURATION] = np.log(lengths)
    return features


def frame_features(cepstra: Floats, f0: Floats, mean_f0: float) -> Floats:
    """(frames, FRAME) from mel-cepstra and F0 in Hz, which is 0 where unvoiced."""
    voiced = np.flatnonzero(f0)
    frames = np.zeros((len(f0), FRAME), np.float32)
    frames[:, : min(CEPSTRA, cepstra.shape[1])] = cepstra[:, :CEPSTRA]
    frames[:, LOG_F0] = np.log(np.interp(np.arange(len(f0)), voiced, f0[voiced]) if len(voiced) else mean_f0)
    frames[voiced, VOICING] = 1
    return frames


def context_features(contexts: Ints) -> Ints:
    """(2 * phones, CONTEXT_FEATURES): what each half-phone's context should share with its target's."""
    shared = contexts.take(_SHARED_COLUMNS, axis=1).astype(np.uint8, copy=False)
    shared[:, :, 2] = shared[:, :, 2] > 0
    shared[:, :, 3] = shared[:, :, 3] == 0
    shared[:, :, 6] *= contexts[:, Column.SYLLABLES_AFTER_IN_WORD, None] == 0
    shared[:, :, 7] = shared[:, :, 7] >= PROMINENT
    return shared.reshape(-1, CONTEXT_FEATURES)


def kinds(phones: Ints) -> Ints:
    """(2 * phones,) the kinds of the phones' halves."""
    halves = (HALVES * phones.astype(np.int32)).repeat(HALVES)
    halves[1::HALVES] += 1
    return halves
