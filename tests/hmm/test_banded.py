import numpy as np
import pytest

from wfst_tts.hmm import banded


def random_system(size):
    rng = np.random.default_rng(size)
    factor = np.triu(np.tril(rng.normal(size=(size, size)), 2))
    matrix = factor.T @ factor + 0.1 * np.eye(size)
    bands = np.zeros((3, size))
    for k in range(min(3, size)):
        bands[k, : size - k] = np.diag(matrix, k)
    return matrix, bands, rng.normal(size=size)


@pytest.mark.parametrize("size", [1, 2, 3, 48, 49, 50, 51, 52, 101, 256, 391])
def test_solve_and_multiply_agree_with_the_dense_matrix(size):
    matrix, bands, vector = random_system(size)
    np.testing.assert_allclose(banded.solve(bands, vector), np.linalg.solve(matrix, vector), atol=1e-9)
    np.testing.assert_allclose(banded.multiply(bands, vector), matrix @ vector, atol=1e-9)
