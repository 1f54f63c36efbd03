"""Phone models that are known before a speaker is heard, and their adaptation to that speaker.

From a flat start, a minute or two of speech settles on boundaries that are consistent but wrong, and a phone
that is heard once fits wherever it was first put. So training starts from the models in seed.npz, and leans
on them wherever the speaker's own examples are few.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from wfst_tts.authoring.dictionaries.ipa import distance
from wfst_tts.build.alignment.graphs import density_count
from wfst_tts.build.alignment.observations import CEPSTRA
from wfst_tts.hmm.models import STATES
from wfst_tts.linguistic.contexts import Inventory
from wfst_tts.runtime.arrays import Bools, Floats

SEED_FILE = Path(__file__).with_name("seed.npz")

_SEED_FRAMES = 10.0  # that the seed of a state counts for
_TRUSTED_FRAMES = 30.0  # a state's say in the regression levels off at about this many
_STIFFNESS = 20.0  # states that the identity counts for in the regression
_LIKENESS = 0.7  # the distance between phones over which one's share in another's seed falls by e


@dataclass(frozen=True)
class Seed:
    """One Gaussian for each density of an inventory."""

    mean: Floats  # (densities, dimensions)
    variance: Floats
    known: Bools  # (densities,) the others have the Gaussian of speech as a whole

    @classmethod
    def flat(cls, inventory: Inventory) -> "Seed":
        shape = density_count(inventory), 3 * CEPSTRA
        return cls(np.zeros(shape), np.ones(shape), np.zeros(shape[0], bool))

    @classmethod
    def of(cls, inventory: Inventory) -> "Seed":
        """Each phone takes the stored phone with its features, or else a blend of the nearest few."""
        with np.load(SEED_FILE) as stored:
            features = [frozenset(each.split()) for each in stored["features"].tolist()]
            mean, variance = (stored[name].astype(float) for name in ("mean", "variance"))
        apart = np.array([[distance(ours, theirs) for theirs in features] for ours in inventory.features])
        known = np.array([any(ours & theirs for theirs in features) for ours in inventory.features])
        nearest = apart.min(axis=1, keepdims=True)
        shares = np.where(nearest == 0, apart == 0, np.exp((nearest - apart) / _LIKENESS))
        shares[~known] = 1
        shares[1:, 0] = 0  # no phone is like the pause
        shares /= shares.sum(axis=1, keepdims=True)
        first, second = (
            np.tensordot(shares, each, 1).reshape(-1, mean.shape[-1]) for each in (mean, variance + mean**2)
        )
        variance = second - first**2
        variance[:STATES] = np.maximum(
            variance[:STATES], np.median(variance, axis=0)
        )  # each room's is its own
        return cls(first, variance, known.repeat(2 * STATES))

    @property
    def phones(self) -> Bools:
        """(densities,) which are known, and not the pause's."""
        return self.known & (np.arange(len(self.known)) >= 2 * STATES)

    def shifted(self, sums: Floats) -> Floats:
        """Sums to start from, given those of frames that were shared evenly among their phones.

        They place only the pause, the phones that are not known, and the mean of all the others.
        """
        count, first, _ = _parts(sums[0])
        seeded = self.phones
        mean = self.mean + (first - count * self.mean)[seeded].sum(axis=0) / max(count[seeded].sum(), 1)
        own = _SEED_FRAMES * np.hstack([np.ones_like(count), mean, self.variance + mean**2])
        return np.where(seeded[:, None], own, sums)

    def adapted(self, sums: Floats, tying: tuple[int, ...] = tuple(range(STATES))) -> Floats:
        """(components, densities, moments) `sums`, with the seed's frames added.

        The seed is first moved as a whole. States that are alike in `tying` then depart from it together.
        """
        moved = self._regressed(sums)
        mean, variance = moved.mean, moved.variance
        count, first, second = _parts(sums)
        departures = [count, first - count * mean, second - 2 * mean * first + count * mean**2]
        count, first, second = _parts(_tied(np.concatenate(departures, axis=-1), tying))
        frames = _SEED_FRAMES * (count + 1e-9) / (count + 1e-9).sum(axis=0) * self.known[:, None]
        count, second = count + frames, second + frames * variance
        return np.concatenate([count, first + count * mean, second + 2 * mean * first + count * mean**2], -1)

    def _regressed(self, sums: Floats) -> "Seed":
        """The seed moved towards a speaker by linear regression (MLLR; Leggetter and Woodland, 1995)."""
        count, first, second = _parts(sums.sum(axis=0))
        weight = count / (count + _TRUSTED_FRAMES) * self.phones[:, None]
        if not weight.any():
            return self
        heard, mean = first / np.maximum(count, 1e-9), self.mean.copy()
        for block in np.split(np.arange(mean.shape[1]), 3):
            seed = self.mean[:, block] - np.average(self.mean[:, block], axis=0, weights=weight[:, 0])
            inputs = np.hstack([np.ones_like(count), seed / self.mean[self.phones][:, block].std(axis=0)])
            ridge = np.diag([1e-3, *[_STIFFNESS] * len(block)])
            errors = heard[:, block] - self.mean[:, block]
            mean[:, block] += inputs @ np.linalg.solve(
                inputs.T @ (weight * inputs) + ridge, inputs.T @ (weight * errors)
            )
        scatter = ((second - 2 * mean * first + count * mean**2) / self.variance)[self.phones].sum(axis=0)
        growth = (scatter + _TRUSTED_FRAMES) / (count[self.phones].sum() + _TRUSTED_FRAMES)
        mean[~self.phones] = self.mean[~self.phones]
        return Seed(mean, self.variance * growth, self.known)


def _parts(sums: Floats) -> tuple[Floats, Floats, Floats]:
    first, second = np.split(sums[..., 1:], 2, axis=-1)
    return sums[..., :1], first, second


def _tied(sums: Floats, tying: tuple[int, ...]) -> Floats:
    shared = np.equal.outer(tying, tying).astype(float)
    return (shared @ sums.reshape(len(sums), -1, STATES, sums.shape[-1])).reshape(sums.shape)
