import numpy as np
import pytest

from wfst_tts.build.codebook import splicing_costs, train_network


def test_cutting_is_cheaper_where_the_spectrum_moves_faster():
    change = np.random.default_rng(0).normal(size=(500, 14)) * np.geomspace(0.01, 1, 14)
    mahalanobis = np.sqrt((change**2 / change.var(axis=0)).sum(axis=1))
    assert splicing_costs(change) == pytest.approx(1 / mahalanobis)


def test_the_table_has_a_self_cost_and_tells_sounds_apart():
    random = np.random.default_rng(0)
    sound = random.integers(4, size=(2000, 2))
    frames = (random.normal(size=(4, 16)) + 5)[sound] + random.normal(0, 0.05, (2000, 2, 16))
    network = train_network(
        frames, random.normal(size=frames.shape), np.arange(2000) % 2, frames[sound == 0], 4
    )
    code = [np.unique(network.codes[sound == number]).item() for number in range(4)]
    table = network.concatenation.astype(float)
    assert sorted(code) == [0, 1, 2, 3] and network.silence.argmin() == code[0]
    assert 0 < table.diagonal().min() <= table.diagonal().max() < table[~np.eye(4, dtype=bool)].min() / 5
    assert table.mean() == pytest.approx(1, abs=0.1) and network.splicing.mean() == pytest.approx(1, abs=0.01)
