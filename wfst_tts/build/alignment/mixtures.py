"""Diagonal Gaussian mixtures, one for each state of each phone: the aligner's acoustic model."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse

from wfst_tts.runtime.arrays import Floats, Ints

_PRIOR_FRAMES = 8.0  # a Gaussian leans on the corpus as a whole by this many frames
_SPLIT_FRAMES = 150  # a mixture with fewer frames for each Gaussian is not split
_SPLIT_DEVIATIONS = 0.2
_VARIANCE_FLOOR = 0.02  # of the corpus's variance


def moments(frames: Floats) -> Floats:
    """(frames, 1 + 2 * dimensions): 1, x and x squared, in which a Gaussian's cost is linear."""
    return np.hstack([np.ones((len(frames), 1)), frames, frames**2], dtype=np.float32)


@dataclass(frozen=True)
class Mixtures:
    """Arrays of shape (components, densities) and (components, densities, dimensions)."""

    count: Floats
    mean: Floats
    variance: Floats

    @classmethod
    def estimate(cls, sums: Floats) -> "Mixtures":
        """From (components, densities, moments) sums over the frames that each Gaussian took."""
        overall = sums.sum(axis=(0, 1)) / sums[..., 0].sum()
        overall_mean, overall_square = np.split(overall[1:], 2)
        overall_variance = overall_square - overall_mean**2 + 1e-6
        count = sums[..., :1]
        first, second = np.split(sums[..., 1:], 2, axis=-1)
        mean = (first + 1e-3 * overall_mean) / (count + 1e-3)
        scatter = np.maximum(second - count * mean**2, 0)
        variance = (scatter + _PRIOR_FRAMES * overall_variance) / (count + _PRIOR_FRAMES)
        return cls(count[..., 0], mean, np.maximum(variance, _VARIANCE_FLOOR * overall_variance))

    def split(self) -> "Mixtures":
        """Twice the components. Where data are scarce the twin is a copy that takes no frames."""
        ample = self.count >= _SPLIT_FRAMES
        step = _SPLIT_DEVIATIONS * np.sqrt(self.variance) * ample[..., None]
        return Mixtures(
            np.concatenate([self.count, self.count * ample]),
            np.concatenate([self.mean + step, self.mean - step]),
            np.concatenate([self.variance, self.variance]),
        )

    def coefficients(self) -> Floats:
        """(components, densities, moments): a frame's moments times these are its costs."""
        share = (self.count + 1e-6) / (self.count + 1e-6).sum(axis=0)
        constant = 0.5 * (np.log(self.variance) + self.mean**2 / self.variance).sum(axis=-1) - np.log(share)
        parts = constant[..., None], -self.mean / self.variance, 0.5 / self.variance
        return np.concatenate(parts, axis=-1, dtype=np.float32)


def frame_costs(coefficients: Floats, frame_moments: Floats) -> Floats:
    """(frames, components, densities) negative log likelihoods."""
    costs = frame_moments @ coefficients.reshape(-1, coefficients.shape[-1]).T
    return costs.reshape(len(frame_moments), *coefficients.shape[:2])


def accumulate(frame_moments: Floats, component: Ints, density: Ints, shape: tuple[int, int]) -> Floats:
    """(components, densities, moments) sums, given the Gaussian that took each frame."""
    frames = np.arange(len(density))
    taken = scipy.sparse.csr_array(
        (np.ones(len(frames)), (component * shape[1] + density, frames)), (shape[0] * shape[1], len(frames))
    )
    return (taken @ frame_moments).reshape(*shape, -1)
