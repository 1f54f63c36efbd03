import numpy as np
import pytest

from wfst_tts.build.training.splicing import splicing_costs


def test_cutting_is_cheaper_where_the_spectrum_moves_faster():
    change = np.random.default_rng(0).normal(size=(500, 14)) * np.geomspace(0.01, 1, 14)
    inverse = 1 / np.sqrt((change**2 / change.var(axis=0)).sum(axis=1))
    assert splicing_costs(change) == pytest.approx(inverse / inverse.mean())
