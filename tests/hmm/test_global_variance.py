import numpy as np
import pytest
import scipy.optimize

from wfst_tts.hmm.generation import likeliest_trajectory
from wfst_tts.hmm.global_variance import Criterion, variances

ROWS, FRAMES = 3, 30


def window_matrix():
    """W, (3, T, T), without the dynamics of the end frames."""
    after, here, before = (np.eye(FRAMES, k=k) for k in (1, 0, -1))
    windows = np.array([here, (after - before) / 2, after - 2 * here + before])
    windows[1:, [0, -1]] = 0
    return windows


@pytest.fixture
def problem():
    rng = np.random.default_rng(0)
    means = np.repeat(rng.normal(size=(3, ROWS, FRAMES // 3)), 3, axis=2) * [[[1]], [[0.1]], [[0.1]]]
    precisions = rng.uniform(1, 4, (3, ROWS, FRAMES)) * [[[1]], [[10]], [[10]]]
    bands, likeliest = likeliest_trajectory(means, precisions)
    counted = np.ones((ROWS, FRAMES))
    counted[:, :4] = counted[-1, 12:17] = 0
    mean = 2 * variances(likeliest, counted)
    return means, precisions, Criterion(bands, likeliest, counted, mean, (0.2 * mean) ** -2)


def papers_criterion(problem, trajectory):
    """Equation 19, written out densely."""
    means, precisions, criterion = problem
    errors = np.einsum("wst,dt->wds", window_matrix(), trajectory) - means
    counted = criterion.counted > 0
    spread = np.array([row[mask].var() for row, mask in zip(trajectory, counted, strict=True)])
    fit = (precisions * errors**2).sum(axis=(0, 2)) / (3 * counted.sum(axis=1))
    return -(fit + criterion.precision * (spread - criterion.mean) ** 2) / 2


def test_likeliest_trajectory_is_the_dense_solution(problem):
    means, precisions, criterion = problem
    windows = window_matrix().reshape(-1, FRAMES)
    for row in range(ROWS):
        weighted = windows.T * precisions[:, row].ravel()
        expected = np.linalg.solve(weighted @ windows, weighted @ means[:, row].ravel())
        np.testing.assert_allclose(criterion.likeliest[row], expected, atol=1e-10)


def test_derivatives_match_numerical_ones(problem):
    criterion = problem[2]
    at = criterion.likeliest + np.random.default_rng(1).normal(0, 0.2, (ROWS, FRAMES))
    step = 1e-4
    up, down = (
        np.array([papers_criterion(problem, at + s * e) for e in np.eye(FRAMES)]).T for s in (step, -step)
    )
    bend = (up + down - 2 * papers_criterion(problem, at)[:, None]) / step**2
    pull, centred = criterion.pull(at - criterion.likeliest), criterion.centred(at)
    np.testing.assert_allclose(criterion.gradient(pull, centred), (up - down) / (2 * step), atol=1e-6)
    np.testing.assert_allclose(-criterion.curvature(centred), bend, atol=1e-4)


def test_the_start_has_the_models_variance(problem):
    criterion = problem[2]
    np.testing.assert_allclose(variances(criterion.scaled_start(), criterion.counted), criterion.mean)


@pytest.mark.parametrize("newton", [True, False])
def test_ascent_never_falls_and_reaches_the_optimum(problem, newton):
    criterion = problem[2]
    trajectory, history = criterion.ascend(1500, newton=newton)
    best = scipy.optimize.minimize(
        lambda flat: -papers_criterion(problem, flat.reshape(ROWS, FRAMES)).sum(),
        criterion.scaled_start().ravel(),
    )
    assert (np.diff(history, axis=0) >= 0).all()
    gain = papers_criterion(problem, trajectory) - papers_criterion(problem, criterion.scaled_start())
    np.testing.assert_allclose(history[-1] - history[0], gain, atol=1e-9)
    assert papers_criterion(problem, trajectory).sum() == pytest.approx(-best.fun, abs=1e-4)
