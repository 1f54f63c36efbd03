"""The global variance (GV) criterion and its maximisation: Toda and Tokuda (2005), section 3.

Every covariance is diagonal, so each dimension is a problem of its own. They are the rows of (D, T)
arrays, and are all solved at once.
"""

from functools import cached_property

import numpy as np

from wfst_tts.hmm.models import WINDOWS, Gaussians
from wfst_tts.runtime.arrays import Floats, record

# The line search tries these multiples of the Gauss-Newton step. With 0 among them, no step loses.
STEP_MULTIPLES = np.array([1, 0, 0.05, 0.2, 0.5, 0.75, 1.4, 2], np.float32)
TINY = 1e-20
# A word varies less than a sentence does, so the GV model has its full say only from this many frames up.
SENTENCE_FRAMES = 300
# However flat the likeliest trajectory, its variance is asked to grow by no more than this.
LARGEST_SPECTRAL_GROWTH = 6.0
LARGEST_F0_GROWTH = 2.5
LEAST_VARIANCE = 1e-8


@record
class Criterion:
    """L of equation 19 for each row, less a constant: 0 would be both likelihoods at their peaks."""

    bands: Floats  # (3, D * T): W'U⁻¹W of all the rows end to end; [k, i] is its entry at (i, i + k)
    likeliest: Floats  # (D, T) the maximum-likelihood trajectory
    counted: Floats  # (D, T) 1 in the frames that the variance is taken over, else 0
    mean: Floats  # (D,) of the GV
    precision: Floats  # (D,) of the GV

    @cached_property
    def frames(self) -> Floats:
        """T of each row, (D,)."""
        return np.maximum(self.counted.sum(axis=1), 1)

    @cached_property
    def weight(self) -> Floats:
        """ω = 1 / (3T), (D,)."""
        return 1 / (WINDOWS * self.frames)

    def centred(self, trajectory: Floats) -> Floats:
        """The counted frames less their mean, and 0 elsewhere."""
        return (trajectory - (np.vecdot(trajectory, self.counted) / self.frames)[:, None]) * self.counted

    def pull(self, change: Floats) -> Floats:
        """W'U⁻¹W times a (D, T) change of trajectory."""
        vector = change.ravel()
        product = self.bands[0] * vector
        for k in (1, 2):
            product[:-k] += self.bands[k, :-k] * vector[k:]
            product[k:] += self.bands[k, :-k] * vector[:-k]
        return product.reshape(change.shape)

    def scaled_start(self) -> Floats:
        """The likeliest trajectory, stretched about its mean to have the GV's mean."""
        centred = self.centred(self.likeliest)
        variance = np.vecdot(centred, centred) / self.frames
        return self.likeliest + (np.sqrt(self.mean / (variance + TINY)) - 1)[:, None] * centred

    def ascend(self, iterations: int, *, newton: bool) -> tuple[Floats, Floats]:
        """Climb from the scaled start. Gives the trajectory, and L before and after each step (steps + 1, D).

        The direction is the gradient, divided by the Hessian's diagonal if `newton`.
        """
        trajectory = self.scaled_start()
        change = trajectory - self.likeliest
        pull, centred = self.pull(change), self.centred(trajectory)
        excess = self._excess(centred)
        history = [-(self.weight * np.vecdot(change, pull) + self.precision * excess**2) / 2]
        # Far below the GV's mean the Hessian is not negative definite, so its diagonal is bounded.
        least_curvature = self._stiffness / 2
        for _ in range(iterations):
            direction = gradient = self.gradient(pull, centred)
            if newton:
                direction = gradient / np.maximum(self.curvature(centred), least_curvature)
            more_pull, more_centred = self.pull(direction), self.centred(direction)
            step, gain = self._line_search(
                slope=np.vecdot(gradient, direction),
                stiffness=self.weight * np.vecdot(direction, more_pull),
                excess=self._excess(centred),
                linear=2 * np.vecdot(centred, more_centred) / self.frames,
                quadratic=np.vecdot(more_centred, more_centred) / self.frames,
            )
            trajectory += step * direction
            pull += step * more_pull
            centred += step * more_centred
            history.append(history[-1] + gain)
        return trajectory, np.array(history)

    @cached_property
    def _stiffness(self) -> Floats:
        return self.weight[:, None] * self.bands[0].reshape(self.likeliest.shape)

    def _excess(self, centred: Floats) -> Floats:
        return np.vecdot(centred, centred) / self.frames - self.mean

    def gradient(self, pull: Floats, centred: Floats) -> Floats:
        """Equations 21 to 23, (D, T), given the `pull` of the trajectory's change from the likeliest."""
        push = -2 * self.precision * self._excess(centred) / self.frames
        return push[:, None] * centred - self.weight[:, None] * pull

    def curvature(self, centred: Floats) -> Floats:
        """Minus the diagonal of equations 25 to 29, (D, T)."""
        scale = 2 * self.precision / self.frames**2
        level = scale * (self.frames - 1) * self._excess(centred)
        return self._stiffness + level[:, None] * self.counted + (2 * scale)[:, None] * centred * centred

    def _line_search(
        self, slope: Floats, stiffness: Floats, excess: Floats, linear: Floats, quadratic: Floats
    ) -> tuple[Floats, Floats]:
        """Each row's best step (D, 1) and its gain (D,).

        A step s adds `linear * s + quadratic * s²` to the variance, so L is a quartic in s.
        """
        steps = STEP_MULTIPLES[:, None] * (slope / (stiffness + self.precision * linear**2 + TINY))
        bend = stiffness / 2 + self.precision * (excess * quadratic + (linear + quadratic * steps) ** 2 / 2)
        gains = steps * (slope - steps * bend)
        best = gains.argmax(axis=0), np.arange(len(slope))
        return steps[best][:, None], gains[best]


def goal_variances(model: Gaussians, own: Floats, frames: Floats | int) -> Floats:
    """What to ask of so many frames of speech, whose first cepstra and log F0 have the variances (..., D)."""
    floored = np.maximum(own, LEAST_VARIANCE)
    growth = np.minimum(model.means[: own.shape[-1]] / floored, LARGEST_SPECTRAL_GROWTH)
    growth[..., -1] = np.minimum(model.means[-1] / floored[..., -1], LARGEST_F0_GROWTH)
    say = np.minimum(frames / SENTENCE_FRAMES, 1, dtype=growth.dtype)
    return own * np.where(own > LEAST_VARIANCE, np.exp(say * np.log(growth + TINY)), 1) + TINY


def variances(trajectory: Floats, counted: Floats) -> Floats:
    """Equation 17: the variance of each row of (D, T) over the frames where `counted` is 1."""
    frames = np.maximum(counted.sum(axis=1), 1)
    centred = (trajectory - (np.vecdot(trajectory, counted) / frames)[:, None]) * counted
    return np.vecdot(centred, centred) / frames
