"""Take out of a float32 or float16 matrix the rank that only its rounding gives it."""

import numpy as np
from numpy.typing import NDArray

from . import _linear_algebra as la
from ._inputs import Array


def rounding_errors(matrix: Array, precision: Array) -> Array:
    """The relative error of each column. Numbers as short as 1 or −2.5 have none."""

    def is_short(values: Array) -> NDArray[np.bool_]:
        half_the_bits = np.frexp(values)[0] * 2 ** np.ceil(-np.log2(precision) / 2)
        return np.asarray((half_the_bits % 1 == 0).all(axis=0))

    # Nor can a factor common to a row, as in differences / spacing, change a rank.
    if (
        precision.max() == la.EPSILON
        or is_short(matrix / la.nonzero(la.peaks(matrix, 1))[:, None]).all()
    ):
        return np.full(matrix.shape[1], la.EPSILON)
    return np.where(is_short(matrix), la.EPSILON, precision)


def without_rounding(*parts: tuple[Array, Array]) -> tuple[Array, int]:
    """Stack (matrix, errors) pairs, drop what the errors explain, and give the rank."""
    matrix = np.vstack([part for part, _ in parts])
    relative = np.vstack([np.broadcast_to(e, part.shape) for part, e in parts])
    # Near underflow the error stops shrinking: at 6e-5 in float16, 1e-38 in float32.
    least = np.select([relative > 1e-4, relative > la.EPSILON], [6e-5, 1e-38])
    sizes = np.maximum(np.abs(matrix), least * (matrix != 0))
    errors = sizes * (relative + la.round_off(matrix))
    best, rank = matrix, -1
    for scales in la.balancings(errors):
        sizes = errors / scales
        # Two bounds on how far the errors can move a singular value (Weyl).
        bound = min(np.sum(sizes**2), sizes.sum(0).max() * sizes.sum(1).max()) ** 0.5
        left, values, right = la.thin_svd(matrix / scales)
        if (kept := int(np.sum(values > bound))) > rank:
            rounding = left[:, kept:] * values[kept:] @ right.T[kept:]
            slight = np.abs(rounding) <= la.round_off(matrix) * values[0]
            rounding[slight & (matrix == 0)] = 0  # or the zeros would hold round-off
            best, rank = matrix - rounding * scales, kept
        if rank == values.size:
            break
    return best, rank
