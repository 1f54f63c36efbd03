"""The VQ codebooks of the units' boundary frames: one for each place where two units can meet.

A join inside a phone only ever meets that phone, so each phone has a codebook of its own. Joins at the
edges of phones share one.
"""

import numpy as np

from wfst_tts.runtime.arrays import Floats, Ints, record
from wfst_tts.selection.units import FRAME, HALVES, LOG_F0, VOICING

DEFAULT_CODES = 256
MOST_CODES = 2048
EDGES = 0  # the place of a join between two phones; the middle of phone p is place p + 1

_EDGE_CODES_A_MIDDLE_CODE = 4
_MOST_MIDDLE_CODES = 128  # more bring the search no nearer the exact optimum
# A step in F0 costs its square, so the codes must resolve F0 more finely than its share of the distance.
_F0_EMPHASIS, _VOICING_EMPHASIS = 4.0, 2.0
_FEWEST_FRAMES_A_CODE = 4
_TRAINING_FRAMES_A_CODE = 40
_ITERATIONS = 10
_LONGEST_VECTOR = 2000  # products of whole numbers this small are exact in single precision
_ROWS_AT_ONCE = 4096


@record
class Codebooks:
    """Each unit's codes. Codes are numbered through all the codebooks."""

    codes: Ints  # (units, 2) of its first and last frame
    first: Ints  # (places + 1,) where each place's codes start

    def __len__(self) -> int:
        return int(self.first[-1])

    @property
    def edge_codes(self) -> int:
        return int(self.first[EDGES + 1])


def places(kind: Ints) -> Ints:
    """(units, 2) the place of a join at each unit's left and right."""
    middle, second_half = kind // HALVES + 1, kind % HALVES == 1
    return np.column_stack([np.where(second_half, middle, EDGES), np.where(second_half, EDGES, middle)])


def train_codebooks(frames: Floats, kind: Ints, phones: int, edge_codes: int) -> Codebooks:
    """Quantise (units, 2, FRAME) boundary frames, whose Euclidean distance is the concatenation cost."""
    emphasis = np.ones(FRAME, np.float32)
    emphasis[[LOG_F0, VOICING]] = _F0_EMPHASIS, _VOICING_EMPHASIS
    vectors = frames.reshape(-1, FRAME) * emphasis
    # An old voice is quantised as it is opened, and every machine must arrive at the same codes.
    vectors = np.rint(vectors * (_LONGEST_VECTOR / (np.linalg.norm(vectors, axis=1).max() or 1)))
    middle_codes = min(edge_codes // _EDGE_CODES_A_MIDDLE_CODE, _MOST_MIDDLE_CODES)
    place, codes, first = places(kind).ravel(), np.zeros(len(vectors), np.uint16), [0]
    for number in range(phones + 1):
        rows = np.flatnonzero(place == number)
        found = _k_means(vectors[rows], edge_codes if number == EDGES else middle_codes)
        codes[rows] = first[-1] + found
        first.append(first[-1] + int(found.max(initial=-1)) + 1)
    return Codebooks(codes.reshape(-1, 2), np.array(first, np.int32))


def _k_means(vectors: Floats, most: int) -> Ints:
    """Each vector's code, of at most `most`, by Lloyd's algorithm in whole numbers."""
    if not len(vectors):
        return np.zeros(0, np.intp)
    count = max(min(most, len(vectors) // _FEWEST_FRAMES_A_CODE), 1)
    sample = vectors[:: max(len(vectors) // (_TRAINING_FRAMES_A_CODE * count), 1) | 1]
    centres = np.unique(sample[np.arange(count) * len(sample) // count], axis=0)
    for _ in range(_ITERATIONS):
        code = _nearest(sample, centres)
        used = np.bincount(code, minlength=len(centres)) > 0
        centres[used] = np.rint(code_means(sample, code, len(centres))[used])
    return _nearest(vectors, centres)


def _nearest(vectors: Floats, centres: Floats) -> Ints:
    squares, doubled = (centres**2).sum(axis=1), -2 * centres.T
    blocks = np.array_split(vectors, len(vectors) // _ROWS_AT_ONCE + 1)
    return np.concatenate([(block @ doubled + squares).argmin(axis=1) for block in blocks])


def code_means(values: Floats, code: Ints, codes: int) -> Floats:
    """(codes, columns) the mean of the (rows, columns) values that have each code; 0 where none has."""
    sums = np.column_stack([np.bincount(code, column, codes) for column in values.T])
    return sums / np.maximum(np.bincount(code, minlength=codes), 1)[:, None]
