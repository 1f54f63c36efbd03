"""Context-dependent five-state HMMs, as plain arrays (Yoshimura et al., 1999)."""

import numpy as np

from wfst_tts.hmm.forest import Forest
from wfst_tts.runtime.arrays import Bools, Floats, Ints, record

STATES = 5
WINDOWS = 3  # static, delta (-1/2, 0, 1/2) and delta-delta (1, -2, 1)
TREES = 2 * STATES + 1
VOICED_WEIGHT = 0.5  # a state whose voiced space weighs more is voiced


@record
class Gaussians:
    """One diagonal Gaussian for each leaf. Deviations, unlike variances, fit the range of float16."""

    means: Floats
    deviations: Floats


@record
class Models:
    """Everything that generation needs.

    The forest holds a spectrum tree for each state, then an F0 tree for each state, then the duration
    tree. Its leaves are the rows of `spectrum`, `log_f0` and `duration`, in that order.
    """

    forest: Forest
    spectrum: Gaussians  # (spectrum leaves, WINDOWS, order + 1)
    aperiodicity: Floats  # (spectrum leaves, bands), the mean over voiced frames
    log_f0: Gaussians  # (F0 leaves, WINDOWS, 1), natural log of Hz, over voiced frames
    voicing: Floats  # (F0 leaves,) the weight of the voiced space
    duration: Gaussians  # (duration leaves, STATES) frames
    global_variance: Gaussians  # (order + 2,) of each cepstrum, then of log F0

    def leaves(self, answers: Bools) -> tuple[Ints, Ints, Ints]:
        """Each phone's rows of `spectrum` (phones, STATES), `log_f0` (likewise) and `duration` (phones,)."""
        found = self.forest.leaves(answers, np.arange(TREES)[None].repeat(len(answers), axis=0))
        first_f0 = len(self.spectrum.means)
        return found[:, :STATES], found[:, STATES:-1] - first_f0, found[:, -1] - first_f0 - len(self.voicing)
