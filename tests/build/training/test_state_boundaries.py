import numpy as np

from wfst_tts.build.training.hmms import AlignedUtterance, train_hmms
from wfst_tts.build.training.state_boundaries import divide_evenly, realign
from wfst_tts.runtime.pool import Pool

LEVELS = np.array([[0, 2], [3, -1], [-2, 0], [1, 4], [4, 1]])


def staircases(seed):
    """Phones of five distinct steps, with the true length of each."""
    rng = np.random.default_rng(seed)
    durations = rng.integers(4, 8, (20, 5))
    cepstra = np.repeat(np.tile(LEVELS, (20, 1)), durations.ravel(), axis=0)
    cepstra = cepstra + rng.normal(0, 0.3, cepstra.shape)
    never = np.zeros((20, 1), bool)
    return AlignedUtterance(
        never, durations, cepstra, np.zeros(len(cepstra)), np.ones((len(cepstra), 5)), never[:, 0]
    )


def test_realigning_finds_the_states_and_keeps_the_phones():
    truth = staircases(99)
    even = divide_evenly(truth)
    found = realign(train_hmms(map(staircases, range(10)), Pool(1)), even)
    assert found.durations.sum(axis=1).tolist() == truth.durations.sum(axis=1).tolist()
    assert (even.durations == truth.durations).mean() < 0.5
    assert (found.durations == truth.durations).mean() > 0.8
