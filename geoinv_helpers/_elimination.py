"""Separate what a matrix L or F acts on from what it leaves free."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import qr

from . import _linear_algebra as la
from ._inputs import Array
from ._problem import Problem
from .errors import ContradictionError


@dataclass(frozen=True, eq=False)
class Split:
    """New variables t and z with p = free @ t + penalised @ z and ‖L p‖ = ‖z‖."""

    free: Array  # a basis of the null space of L
    penalised: Array
    error: float  # of `free`, relative
    directions: Array | None = None  # L @ penalised, where that product would cancel


def parameter_scales(A: Array, F: Array) -> Array:
    """Column lengths that remove the units: from A, or from F where A is blind."""
    scales = la.column_lengths(A)
    seen = scales > 0
    scales = np.maximum(scales, la.NEGLIGIBLE * scales.max(initial=0))
    if seen.all():
        return np.asarray(scales)
    row_lengths = la.column_lengths((F[:, seen] / scales[seen]).T)
    linked = row_lengths > 0
    borrowed = la.column_lengths(F[linked] / row_lengths[linked, None])
    unlinked = la.nonzero(la.column_lengths(F))
    return np.where(seen, scales, np.where(borrowed > 0, borrowed, unlinked))


def split_penalty(A: Array, L: Array, graded: bool) -> Split:
    """Eliminate the columns of L, in its own units unless the problem is graded."""
    if graded:
        # The least seen go first, so that no variable adds them to a larger column.
        scales = parameter_scales(A, L)
        scaled = L / scales
        basis, triangle, upper, order = la.eliminate(
            scaled, la.round_off(L) * abs(scaled)
        )
        return _split(scales, upper, order, (basis, triangle))
    scales, (rows, count) = parameter_scales(L, A), L.shape
    scaled = L / scales
    with suppress(np.linalg.LinAlgError):  # singular, or not square
        # Differences along a line need no pivoting, which saves much time.
        inverse = la.invert(scaled[:, :rows])
        if np.abs(inverse).max() <= 10 * count / np.abs(scaled).max():
            return _split(scales, scaled, np.arange(count), inverse=inverse)
    factor, moved = qr(scaled, mode="r", pivoting=True, check_finite=False)
    pivots = np.abs(np.diag(factor))
    rank = np.sum(pivots > la.round_off(L) * pivots[0])
    return _split(scales, factor[:rank].astype(float), moved.astype(np.intp))


def _split(
    scales: Array,
    upper: Array,
    order: NDArray[np.intp],
    lower: tuple[Array, Array] | None = None,
    inverse: Array | None = None,
) -> Split:
    """From (L / scales)[:, order] = Q @ upper, or Q T @ upper with `lower` (Q, T)."""
    rank, count = upper.shape
    inverse = la.invert(upper[:, :rank]) if inverse is None else inverse
    free = np.vstack([-inverse @ upper[:, rank:], np.eye(count - rank)])
    error = la.EPSILON * la.length((inverse * la.peaks(upper, 1)).ravel())
    sizes, directions = la.peaks(free), None
    if lower:  # after `eliminate`, even tiny entries are accurate
        sizes = np.abs(inverse) @ (np.abs(upper) @ np.abs(free))
        directions = lower[0][:, :rank]
        inverse = inverse @ la.invert(lower[1][:rank, :rank])
    # A parameter that L fixes must be exactly fixed: A may magnify any round-off.
    free[:rank][np.abs(free[:rank]) <= (la.round_off(upper) + error) * sizes] = 0
    restore, penalised = np.argsort(order), np.pad(inverse, [(0, count - rank), (0, 0)])
    free, penalised = (part[restore] / scales[:, None] for part in (free, penalised))
    return Split(free, penalised, error, directions)


def split_constraints(
    problem: Problem, scales: Array, exact: bool = True
) -> tuple[Split, Array, Array, Array]:
    """The split of F, a p that obeys it as well as any, its F p − h, and a matrix D.

    D penalisedᵀ undoes Fᵀ. For weighted constraints D is also F @ penalised.
    """
    F, h = problem.F, problem.h
    # A weight acts on the rows as given. Exact ones are compared at unit length.
    rows = la.nonzero(la.column_lengths((F / scales).T)) if exact else np.ones(h.size)
    system = np.column_stack([F / scales, h]) / rows[:, None]
    errors = la.round_off(F) * np.abs(system)
    basis, triangle, upper, order = la.eliminate(system, errors, first=scales.size)
    # If h gave a pivot, the last row holds the part of it that no model reaches.
    place = int(order.argmax())
    rank, target = min(place, len(upper)), triangle @ upper[:, place]
    upper, order = np.delete(upper[:rank], place, axis=1), np.delete(order, place)
    split = _split(scales, upper, order, (basis, triangle))
    model = split.penalised @ target[:rank]
    sizes = np.abs(split.penalised) @ np.abs(target[:rank])
    model[np.abs(model) <= la.round_off(F) * sizes] = 0

    conflict = -basis[:, rank : target.size] @ target[rank:]
    involved = np.abs(conflict) > 1e-4 * np.abs(conflict).max()
    sizes = np.abs(system) @ np.abs(np.append(model * scales, 1))
    if la.length(conflict) <= problem.slack * la.length(sizes[involved]):
        conflict[:] = 0
    elif exact:
        culprits = np.flatnonzero(involved).tolist()
        error = ContradictionError(
            "The constraints contradict each other: no p satisfies row(s) "
            f"{', '.join(map(str, culprits[:10]))} of F p = h.",
            "Correct or remove one, or ask gi.constrained_least_squares for a "
            "compromise with weight=.",
        )
        error.rows = tuple(culprits)
        raise error
    return split, model, conflict, basis[:, :rank] / rows[:, None]
