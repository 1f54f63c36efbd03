import numpy as np
import pytest

from wfst_tts.hmm.outline import likeliest_corners


@pytest.mark.parametrize("states", [1, 2, 5, 17, 200])
def test_the_corners_solve_the_least_squares_problem(states):
    rng = np.random.default_rng(states)
    means = rng.normal(size=(2, states, 3)) * [[[1]], [[0.1]]]
    precisions, frames = rng.uniform(1, 4, (2, states, 3)) * [[[1]], [[20]]], rng.uniform(1, 6, states)
    # Two-point Gaussian quadrature is exact for the square of a straight line.
    first, second = np.eye(states + 1)[:-1], np.eye(states + 1)[1:]
    points = [first + (second - first) * (0.5 + side / 12**0.5) for side in (-1, 1)]
    rows = np.vstack([*points, (second - first) / frames[:, None]])
    for at, found in enumerate(likeliest_corners(means, precisions, frames).T):
        (mean, slope), (static, delta) = means[..., at], precisions[..., at] * frames
        weights = np.sqrt(np.r_[static / 2, static / 2, delta])
        expected = np.linalg.lstsq(rows * weights[:, None], np.r_[mean, mean, slope] * weights)[0]
        assert found == pytest.approx(expected, abs=1e-3)
