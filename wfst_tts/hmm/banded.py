"""Symmetric positive definite pentadiagonal systems, in numpy alone.

A matrix is its `bands` (3, N): `bands[k, i]` is the entry at (i, i + k), and is 0 where i + k >= N.
LAPACK's banded Cholesky would do, but importing scipy.linalg takes longer than speaking a paragraph.
"""

import numpy as np

from wfst_tts.runtime.arrays import Floats

DENSE_BLOCKS = 24  # at this size one dense solve is quicker than more halvings


def multiply(bands: Floats, vector: Floats) -> Floats:
    """The matrix times `vector` (N,)."""
    product = bands[0] * vector
    for k in (1, 2):
        product[:-k] += bands[k, :-k] * vector[k:]
        product[k:] += bands[k, :-k] * vector[:-k]
    return product


def solve(bands: Floats, right: Floats) -> Floats:
    """The vector (N,) that the matrix takes to `right` (N,).

    In pairs of unknowns the matrix is block tridiagonal, and cyclic reduction solves that in log N
    steps, each of whole-array operations.
    """
    size = len(right)
    if size % 2:
        bands = np.column_stack([bands, np.array([1, 0, 0], bands.dtype)])
        right = np.append(right, right[:1])
    rows = np.zeros((2, 5, len(right) // 2), bands.dtype)
    rows[0, :3], rows[1, 1:4] = bands[:, 0::2], bands[:, 1::2]
    rows[1, 0] = rows[0, 1]
    rows[0, 4], rows[1, 4] = right[0::2], right[1::2]
    return _reduce(rows).T.ravel()[:size]


def _reduce(rows: Floats) -> Floats:
    """Solve (2, 5, n) block rows, each [diagonal block | block to its right | right side], giving (2, n)."""
    blocks = rows.shape[2]
    if blocks <= DENSE_BLOCKS:
        return _solve_densely(rows)
    kept, odd = rows[:, :, 0::2].copy(), rows[:, :, 1::2].copy()
    gone, followed = odd.shape[2], kept.shape[2] - 1
    inverse = odd[::-1, 1::-1] / (odd[0, 0] * odd[1, 1] - odd[0, 1] * odd[0, 1])
    inverse[0, 1] = inverse[1, 0] = -inverse[0, 1]
    # Each odd row becomes [block to its left | block to its right | right side].
    odd[:, :2] = kept[:, 2:4, :gone].transpose(1, 0, 2)
    solved = np.einsum("ijn,jkn->ikn", inverse, odd)
    kept[:, 2:4] = 0
    kept[:, :, :gone] -= np.einsum("jin,jkn->ikn", odd[:, :2], solved)
    onward = np.einsum("jin,jkn->ikn", odd[:, 2:4, :followed], solved[:, 2:, :followed])
    kept[:, :2, 1:] -= onward[:, :2]
    kept[:, 4, 1:] -= onward[:, 2]

    even = _reduce(kept)
    neighbours = np.zeros((4, gone), rows.dtype)
    neighbours[:2], neighbours[2:, :followed] = even[:, :gone], even[:, 1:]
    result = np.empty((2, blocks), rows.dtype)
    result[:, 0::2], result[:, 1::2] = even, solved[:, 4] - np.einsum("ikn,kn->in", solved[:, :4], neighbours)
    return result


def _solve_densely(rows: Floats) -> Floats:
    blocks = rows.shape[2]
    at = np.arange(blocks)
    matrix = np.zeros((blocks, 2, blocks, 2))
    matrix[at, :, at] = rows[:, :2].transpose(2, 0, 1)
    matrix[at[:-1], :, at[1:]] = rows[:, 2:4, :-1].transpose(2, 0, 1)
    matrix[at[1:], :, at[:-1]] = rows[:, 2:4, :-1].transpose(2, 1, 0)
    solution = np.linalg.solve(matrix.reshape(2 * blocks, -1), rows[:, 4].T.ravel())
    return solution.reshape(blocks, 2).T.astype(rows.dtype)
