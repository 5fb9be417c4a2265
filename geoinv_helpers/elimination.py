"""Reduce a matrix in mixed units to its rank. A student need not read this file.

A plain factorisation knows each number only to 10⁻¹⁶ of the largest, so it loses a
column in a small unit. Here the error of every entry is followed instead. That is slow,
and is used only for constraints and where `round_off.has_mixed_units` asks for it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack

from .inputs import EPSILON, Array
from .round_off import Prepared, balancing_divisors, nonzero, peaks, tolerance

Indices = NDArray[np.intp]


class Reduced(NamedTuple):
    """matrix[:, order] = Q @ T @ upper, where upper has as many rows as the rank."""

    Q: Array  # with orthonormal columns, which may outnumber the rank
    T: Array  # a small triangle, far from singular
    upper: Array
    order: Indices


def eliminate(matrix: Array, errors: Array, first: int = 0) -> Reduced:
    """Gaussian elimination with complete pivoting, given the error of each entry.

    What falls below its own error is dropped, so the round-off left of a large column
    never passes for a small column. Pivots come from the `first` columns while there
    are any.
    """
    rest = matrix.copy()
    errors = 8 * errors  # a margin: errors add up, and only the largest is followed
    rest[np.abs(rest) <= errors] = 0
    lower, upper = np.zeros((len(rest), min(rest.shape))), np.zeros_like(rest)
    pivot_rows: list[int] = []
    pivot_columns: list[int] = []
    for width in (first, None):
        largest = peaks(rest[:, :width], 1)
        while largest.any():
            step, row = len(pivot_rows), int(largest.argmax())
            column = int(np.abs(rest[row, :width]).argmax())
            lower[:, step] = rest[:, column] / rest[row, column]
            upper[step] = rest[row]
            touched = errors[:, column] + np.abs(rest[:, column]) > 0
            multiples = lower[touched, step, None]
            # A new entry inherits errors from the pivot's row and from its column.
            error = np.maximum(errors[touched], np.abs(multiples) * errors[row])
            shares = np.abs(rest[row] / rest[row, column])
            np.maximum(error, error[:, column, None] * shares, out=error)
            block = rest[touched] - multiples * rest[row]
            block[np.abs(block) <= error] = 0
            block[:, column] = 0
            rest[touched], errors[touched], errors[row] = block, error, 0
            largest[touched] = peaks(block[:, :width], 1)
            pivot_rows.append(row)
            pivot_columns.append(column)
    rank = len(pivot_rows)
    rows = _pivots_first(pivot_rows, len(rest))
    order = _pivots_first(pivot_columns, rest.shape[1])
    Q, T = np.linalg.qr(lower[rows])
    return Reduced(Q[np.argsort(rows)], T[:rank, :rank], upper[:rank, order], order)


def _pivots_first(pivots: list[int], count: int) -> Indices:
    return np.array([*pivots, *np.delete(np.arange(count), pivots)], dtype=np.intp)


def entry_errors(problem: Prepared, whitened: Array) -> Array:
    """The error of each entry of the whitened A.

    An entry far below the rest of both its row and its column may be round-off.
    """
    sizes = balancing_divisors(problem.A, 0)
    if problem.precision == EPSILON:  # else rounding may have filled in its zeros
        sizes = np.minimum(sizes, balancing_divisors(problem.A, 1))
    sizes /= problem.noise.sigma[:, None]
    sizes = np.maximum(np.abs(whitened), sizes * (whitened != 0))
    return np.asarray(tolerance(whitened) * sizes)


def jacobi_svd(triangle: Array) -> tuple[Array, Array, Array]:
    """U, s and V by Jacobi's method, whose smallest s is as accurate as its largest."""
    s, V, U, scale, *_ = lapack.dgejsv(triangle.T, joba=0, jobr=0, jobp=0)
    s *= scale[0] / scale[1]
    # It leaves round-off in V, which a much larger column would magnify.
    is_larger = np.abs(np.diag(triangle))[:, None] > 1e3 * s
    mismatch = np.where(is_larger, U * s - triangle @ V, 0)
    V += V @ (U.T @ mismatch / nonzero(s)[:, None])
    return U, s, V
