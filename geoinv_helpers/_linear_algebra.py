"""Lengths, ranks and factorisations that hold in any units.

NumPy's routines are preferred to SciPy's. Each package brings its own threads, and
on a few cores a computation that alternates between them takes twice as long.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack, norm, qr, svd

from ._inputs import Array

EPSILON = float(np.finfo(float).eps)
NEGLIGIBLE = 1e-100  # relative: the tail of a kernel, whose square would underflow

QR = tuple[Array, Array, NDArray[np.intp]]  # Q, R and an order: Q R = matrix[:, order]


def round_off(matrix: Array) -> float:
    """The relative size below which a singular value cannot be told from zero."""
    return max(*matrix.shape, 10) * EPSILON


def peaks(matrix: Array, axis: int = 0) -> Array:
    """The largest size in each column, or with axis 1 in each row."""
    return np.asarray(np.abs(matrix).max(axis=axis, initial=0))


def column_lengths(matrix: Array) -> Array:
    """Euclidean lengths that neither overflow nor underflow in extreme units."""
    scales = nonzero(peaks(matrix))
    scaled = matrix / scales
    lengths: Array = scales * np.sqrt(np.einsum("i...,i...->...", scaled, scaled))
    return lengths


def length(vector: Array) -> float:
    """The Euclidean length of a vector, safe in extreme units."""
    return float(norm(vector, check_finite=False)) if vector.size else 0.0


def nonzero(scales: Array) -> Array:
    """Make scales safe to divide by."""
    return np.where(scales > 0, scales, 1.0)


def decades(sizes: Array) -> float:
    """How many powers of ten the sizes span, leaving out zeros."""
    return float(np.ptp(np.log10(sizes[sizes > 0]))) if sizes.any() else 0.0


def balancings(matrix: Array) -> Iterator[Array]:
    """Divisors that bring all rows and columns to size 1. Either may have to lead."""
    for axis in (0, 1):
        scales = np.expand_dims(nonzero(peaks(matrix, axis)), axis)
        rest = np.expand_dims(nonzero(peaks(matrix / scales, 1 - axis)), 1 - axis)
        yield nonzero(scales * rest)


def is_graded(matrix: Array) -> bool:
    """Whether the units of rows or columns cost a plain SVD its rank or 4 digits."""
    if max(decades(peaks(matrix, 0)), decades(peaks(matrix, 1))) < 2:
        return False
    spectra = [np.linalg.svdvals(matrix / scales) for scales in balancings(matrix)]
    spectra.append(np.linalg.svdvals(matrix))
    *balanced, plain = (np.maximum(s / s[0], round_off(matrix)) for s in spectra)
    best = np.maximum(*balanced)
    return bool((best > 1e4 * plain).any() or best[-1] > plain[-1] == round_off(matrix))


def thin_qr(matrix: Array) -> tuple[Array, Array]:
    """Q with orthonormal columns and an upper triangle R, with Q R = matrix."""
    basis, triangle = np.linalg.qr(matrix)
    return np.asarray(basis, dtype=np.float64), np.asarray(triangle, dtype=np.float64)


def pivoted_qr(matrix: Array) -> QR:
    """QR that is accurate even if some rows far outweigh the others.

    That takes the heavy rows first, and column pivoting (Powell and Reid).
    """
    powers = np.frexp(np.maximum(peaks(matrix, 1), np.finfo(float).tiny))[1]
    # Rows within a factor of 2⁶ are alike, and keep their order.
    rows = np.argsort((powers.max() - powers) // 6, kind="stable")
    shuffled, triangle, order = qr(matrix[rows], mode="economic", pivoting=True)
    basis = np.empty(shuffled.shape)
    basis[rows] = shuffled
    return basis, np.asarray(triangle, dtype=np.float64), order.astype(np.intp)


def eliminate(
    matrix: Array, errors: Array, first: int = 0
) -> tuple[Array, Array, Array, NDArray[np.intp]]:
    """Q T U = matrix[:, order], where U has a row per unit of rank, in any units.

    Gaussian elimination with complete pivoting gives U, and Q T is the QR of its other
    factor. It follows the error of every entry and drops what falls below that, so the
    round-off left of a large column never passes for a small one. Pivots come from the
    `first` columns while there are any. This is slow: it is for graded matrices.
    """
    rest = matrix.copy()
    errors = 8 * errors  # a margin: they add up, and only the largest is followed
    rest[np.abs(rest) <= errors] = 0
    lower, upper = np.zeros((len(rest), min(rest.shape))), np.zeros_like(rest)
    pivots: list[tuple[int, int]] = []
    for width in (first, None):
        largest = peaks(rest[:, :width], 1)
        while largest.any():
            row = int(largest.argmax())
            column = int(np.abs(rest[row, :width]).argmax())
            lower[:, len(pivots)] = rest[:, column] / rest[row, column]
            upper[len(pivots)] = rest[row]
            touched = errors[:, column] + abs(rest[:, column]) > 0
            multiples = lower[touched, len(pivots), None]
            error = np.maximum(errors[touched], np.abs(multiples) * errors[row])
            shares = np.abs(rest[row] / rest[row, column])
            np.maximum(error, error[:, column, None] * shares, out=error)
            block = rest[touched] - multiples * rest[row]
            block[np.abs(block) <= error] = block[:, column] = 0
            rest[touched], errors[touched], errors[row] = block, error, 0
            largest[touched] = peaks(block[:, :width], 1)
            pivots.append((row, column))
    rank, leaders = len(pivots), np.array(pivots, np.intp).reshape(-1, 2).T
    rows, order = (
        np.concatenate([used, np.delete(np.arange(count), used)])
        for used, count in zip(leaders, rest.shape, strict=True)
    )
    basis, triangle = thin_qr(lower[rows])
    return basis[np.argsort(rows)], triangle[:rank, :rank], upper[:rank, order], order


def thin_svd(matrix: Array) -> tuple[Array, Array, Array]:
    """U, s and V, without the columns that no singular value uses."""
    try:
        left, values, right = np.linalg.svd(matrix, full_matrices=False)
    except np.linalg.LinAlgError:  # the fast method fails on a few matrices
        left, values, right = svd(matrix, full_matrices=False, lapack_driver="gesvd")
    return left, values, right.T


def svd_of_factors(
    basis: Array, factor: Array, skip: int, graded: bool
) -> tuple[Array, Array, Array]:
    """U, s and V of Q R less its first `skip` steps, whose columns of Q stay in U.

    If R is graded, Jacobi's method finds the smallest s as accurately as the largest.
    """
    rest, used = factor[skip:, skip:], slice(skip, len(factor))
    if graded and rest.size:
        values, right, left, scale, *_ = lapack.dgejsv(rest.T, joba=0, jobr=0, jobp=0)
        values *= scale[0] / scale[1]
        # It leaves round-off in V, which a much larger column would magnify.
        larger = np.abs(np.diag(rest))[:, None] > 1e3 * values
        misfit = np.where(larger, left * values - rest @ right, 0)
        right += right @ (left.T @ misfit / nonzero(values)[:, None])
    else:
        left, values, right = thin_svd(rest)
    basis[:, used] = basis[:, used] @ left
    return basis, np.pad(values, (0, basis.shape[1] - len(factor))), right


def solve(matrix: Array, right_side: Array) -> Array:
    """matrix⁻¹ right_side. On an upper triangle this is plain back substitution."""
    return np.asarray(np.linalg.solve(matrix, right_side), dtype=np.float64)


def invert(matrix: Array) -> Array:
    """The inverse of a triangular or well-conditioned matrix."""
    return np.asarray(np.linalg.inv(matrix), dtype=np.float64)
