"""Factorise the whitened A: by QR for least squares, and by the SVD for the rest.

With an L, the parameters are first changed so that ‖L p‖ becomes a plain length.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import linalg, sparse

from . import advice
from .elimination import Indices, Reduced, eliminate, entry_errors, jacobi_svd
from .errors import InputWarning, NotUniqueError, warn
from .estimate import FactoredInverse
from .inputs import EPSILON, Array
from .language import gettext
from .round_off import (
    NEGLIGIBLE,
    Prepared,
    column_lengths,
    decades,
    has_mixed_units,
    length,
    nonzero,
    parameter_scales,
    peaks,
    tolerance,
    unit_decades,
)


@dataclass(frozen=True, eq=False)
class SVD:
    """The whitened A as U S Vᵀ: that is, A vᵢ = sᵢ uᵢ, with orthonormal uᵢ.

    With an L it is the L vᵢ that are orthonormal. The first `free` pairs then have
    L v = 0 and s = 1. They are never damped or truncated.
    """

    problem: Prepared
    U: Array
    s: Array  # only the values that are more than round-off
    V: Array
    free: int
    singular_values: Array  # without the free ones, but with those that are round-off
    plain_rank: int  # how many of them stand above the round-off of the largest
    unit_spread: float  # decades between columns, if units decide what is small; or 0
    # Under constraints, the allowed model nearest to p is a + B C (p − a).
    a_B_C: tuple[Array, Array, Array] | None = None

    @property
    def rank(self) -> int:
        return self.s.size - self.free

    def starting_model(self, prior: Array) -> Array:
        """p₀: the prior, or the nearest model to it that obeys the constraints."""
        if self.a_B_C is None:
            return prior
        allowed, B, C = self.a_B_C
        for _ in range(2):  # the second pass removes the round-off of the first
            allowed = allowed + B @ (C @ (prior - allowed))
        return allowed

    def coefficients(self, residuals: Array) -> Array:
        """β = Uᵀ(y − A p₀), whitened, for every column of U, given y − A p₀."""
        whitened = self.problem.noise.whiten(residuals)
        beta: Array = self.U.T @ whitened
        # A singular value in a tiny unit would turn the round-off in y into a model.
        tiny = slice(self.free + self.plain_rank, self.s.size)
        round_off = tolerance(self.problem.A) * np.abs(whitened) @ abs(self.U[:, tiny])
        beta[tiny] *= np.abs(beta[tiny]) > round_off
        return beta

    def filter_factors(self, mu: float) -> Array:
        """fᵢ = sᵢ² / (sᵢ² + μ), and 1 for the free pairs."""
        kept, _ = filters(self.s[self.free :], mu)
        return np.concatenate([np.ones(self.free), kept])

    def dof(self, mu: float) -> float:
        """N − Σ fᵢ, in a form that keeps its digits when it is nearly zero."""
        _, removed = filters(self.s[self.free :], mu)
        return float(len(self.U) - self.s.size + removed.sum())

    def inverse(self, f: Array) -> FactoredInverse:
        """H = V diag(f / s) Uᵀ, with as many pairs as there are filter factors."""
        k = f.size
        gains = f / self.s[:k]
        return FactoredInverse(self.V[:, :k], gains, self.U[:, :k], self.problem.noise)

    def warn_if_units_decide(self, f: Array, beta: Array) -> None:
        """Among many equally good fits, the units should not choose in silence."""
        if not self.unit_spread or f.size < self.s.size or (f < 0.5).any():
            return  # damping or truncation makes the choice
        seen_parameters = np.count_nonzero(peaks(self.problem.A))
        if self.rank < self.singular_values.size and self.s.size < seen_parameters:
            tiny = beta[self.free + self.plain_rank : self.s.size]
            if tiny.any() or not tiny.size:
                finding = gettext("Many models fit these data equally well.")
                warn(InputWarning(*advice.on_units(finding, self.unit_spread)))


def filters(s: Array, mu: float | Array) -> tuple[Array, Array]:
    """f = s² / (s² + μ) and 1 − f, each accurate even when it is tiny."""
    with np.errstate(over="ignore"):
        ratio = np.minimum(mu / s / s, 1e300)
    kept = 1 / (1 + ratio)
    return kept, ratio * kept


# ---- The SVD ----


def factorise(problem: Prepared) -> SVD:
    """The SVD of a problem with no constraints, generalised if there is an L."""
    A = problem.noise.whiten(problem.A)
    if problem.L is not None:
        mixed, spread = judge_units(problem, A, problem.L)
        split = split_penalty(A, problem.L, mixed)
        return generalised_svd(problem, split, mixed, spread)[0]
    mixed = has_mixed_units(A)
    if mixed:
        is_seen = np.abs(A) > NEGLIGIBLE * peaks(A).max()
        Q, R, order = _qr_with_rank(replace(problem, A=problem.A * is_seen), None)
        U, s, V = _svd_after_elimination(Q, R, 0)
        V = V[np.argsort(order)]
    else:
        U, s, V = _thin_svd(A)
    spread = _deciding_spread(problem, A)
    return _without_round_off(problem, U, s, V, 0, s[0], mixed, spread)


def judge_units(problem: Prepared, A: Array, L: Array) -> tuple[bool, float]:
    """Whether the whitened A and L are in mixed units, and the `unit_spread`."""
    scales = parameter_scales(L, A)
    scaled = A / scales
    mixed = decades(peaks(L, 1)) > 6 or has_mixed_units(scaled)
    mixed = mixed or has_mixed_units(L / scales)
    return mixed, _deciding_spread(problem, scaled)


def _deciding_spread(problem: Prepared, A: Array) -> float:
    """The decades between the columns, if that is over half of the digits; or 0."""
    spread = unit_decades(A)
    return spread if spread >= -np.log10(problem.precision) / 2 else 0.0


def _thin_svd(matrix: Array) -> tuple[Array, Array, Array]:
    """U, s and V, without the columns that no singular value uses."""
    try:
        U, s, Vt = np.linalg.svd(matrix, full_matrices=False)
    except np.linalg.LinAlgError:  # the fast method fails on a few matrices
        U, s, Vt = linalg.svd(matrix, full_matrices=False, lapack_driver="gesvd")
    return U, s, Vt.T


def _svd_after_elimination(Q: Array, R: Array, skip: int) -> tuple[Array, Array, Array]:
    """U, s and V of Q R less its first `skip` steps, whose columns of Q stay in U."""
    rest, used = R[skip:, skip:], slice(skip, len(R))
    U, s, V = jacobi_svd(rest) if rest.size else _thin_svd(rest)
    Q[:, used] = Q[:, used] @ U
    return Q, np.pad(s, (0, Q.shape[1] - len(R))), V


def _without_round_off(
    problem: Prepared,
    U: Array,
    values: Array,
    V: Array,
    free: int,
    size: float,
    mixed: bool,
    spread: float,
) -> SVD:
    """Keep the singular values that are more than the round-off of `size`."""
    plain_rank = int(np.sum(values > tolerance(problem.A) * size))
    # Elimination has already turned the round-off into zeros.
    rank = int(np.sum(values > NEGLIGIBLE * size)) if mixed else plain_rank
    s = np.concatenate([np.ones(free), values[:rank]])
    return SVD(problem, U, s, V[:, : s.size], free, values, plain_rank, spread)


# ---- With an L ----


@dataclass(frozen=True, eq=False)
class Split:
    """New variables t and z, with p = free @ t + penalised @ z and ‖L p‖ = ‖z‖."""

    free: Array  # a basis of the null space of L
    penalised: Array
    error: float  # of `free`, relative
    L_penalised: Array | None = None  # L @ penalised, where that product would cancel


def generalised_svd(
    problem: Prepared, split: Split, mixed: bool, spread: float = 0.0
) -> tuple[SVD, Array]:
    """The SVD in the variables of `split` (Eldén's standard form), and each v's z.

    The free variables fit what they can, and the SVD is of what is left.
    """
    A = problem.noise.whiten(problem.A)
    count = qr_of_free_part(problem, split)[2].size
    free, penalised = split.free, split.penalised
    if mixed:
        variables = np.hstack([free, penalised])
        Q, T, upper, order = _eliminate_free_first(problem, A, variables, count)
        R = T @ upper
        U, s, z = _svd_after_elimination(Q, R, count)
        restore = np.argsort(order[count:])
        free, z = variables[:, order[:count]], z[restore]
        triangle, shared = R[:count, :count], R[:count, count:][:, restore]
    else:
        # In axes that start along A @ free, the lower rows hold what is left.
        A_free = A @ free
        triangle = np.triu(_rotate(A_free, A_free)[:count])
        shared, rest = np.vsplit(_rotate(A_free, A @ penalised), [count])
        shared = shared.copy()  # so that the memory of `rest` can be freed
        U, s, z = _thin_svd(rest)
        del rest
        U = _rotate(A_free, linalg.block_diag(np.eye(count), U), back=True)
    free = free @ np.linalg.inv(triangle)

    # Round-off is relative to what went in, however much of that has cancelled.
    weights = column_lengths(A)[:, None]
    terms = column_lengths(weights * penalised)
    terms += column_lengths(weights * free) @ np.abs(shared)
    size = max([length(shared.ravel()), *s[:1], *terms])

    V = np.empty((len(free), count + z.shape[1]))
    V[:, :count] = free
    np.matmul(penalised - free @ shared, z, out=V[:, count:])
    return _without_round_off(problem, U, s, V, count, size, mixed, spread), z


def _rotate(columns: Array, matrix: Array, *, back: bool = False) -> Array:
    """Qᵀ @ matrix, or Q @ matrix to go back, for the full Q of columns = Q R.

    Q is N × N, so it is applied as a few reflections and never formed.
    """
    packed, factors = np.linalg.qr(columns, mode="raw")
    normals = np.tril(packed.T, -1) + np.eye(*columns.shape)
    # Together the reflections make Q = I − normals @ mixing @ normals.T.
    overlaps = factors[:, None] * np.triu(normals.T @ normals, 1)
    mixing = np.linalg.inv(np.eye(factors.size) + overlaps) * factors
    change: Array = normals @ ((mixing if back else mixing.T) @ (normals.T @ matrix))
    return np.subtract(matrix, change, out=change)


def _eliminate_free_first(
    problem: Prepared, A: Array, variables: Array, count: int
) -> Reduced:
    errors = entry_errors(problem, A) @ np.abs(variables)
    errors[:, count:] += NEGLIGIBLE * errors[:, count:].max(initial=0)
    reduced = eliminate(A @ variables, errors, count)
    if np.sum(reduced.order[: len(reduced.upper)] < count) < count:
        # The free part is known to be independent, so those errors were too cautious.
        reduced = eliminate(A @ variables, 1e-3 * errors, count)
    return reduced


def split_penalty(A: Array, L: Array, mixed: bool) -> Split:
    """Separate what L penalises from what it leaves free."""
    if mixed:
        # The least seen go first, so that no variable adds them to a larger column.
        scales = parameter_scales(A, L)
        scaled = L / scales
        return split_reduced(eliminate(scaled, tolerance(L) * abs(scaled)), scales)
    scales = parameter_scales(L, A)
    scaled = L / scales
    return (
        _split_if_triangular(scaled, scales)
        or _split_if_sparse(scaled, scales)
        or _split_by_pivoting(scaled, scales)
    )


def _split_by_pivoting(L: Array, scales: Array) -> Split:
    """This suits any L, but takes as long as the SVD. So two quick ways come first."""
    R, order = linalg.qr(L, mode="r", pivoting=True, check_finite=False)
    pivots = np.abs(np.diag(R))
    rank = np.count_nonzero(pivots > tolerance(L) * pivots[0])
    return _split_triangle(np.asarray(R[:rank], float), order.astype(np.intp), scales)


def _split_if_triangular(L: Array, scales: Array) -> Split | None:
    """Differences along a line are a triangle already."""
    rows, count = L.shape
    if rows > count or linalg.bandwidth(L)[0] > 0 or not np.diag(L).all():
        return None
    with np.errstate(all="ignore"):
        split = _split_triangle(L, np.arange(count), scales)
    return split if split.error < 10 * count**2 * EPSILON else None


def _split_if_sparse(L: Array, scales: Array) -> Split | None:
    """For differences on a grid, Cholesky's method gives R with RᵀR = LᵀL.

    That squares the condition number of L, so the result is tested before it is used.
    """
    if len(L) < 200 or np.count_nonzero(L) > 5 * len(L):
        return None
    compact: Any = sparse.csr_array(L)
    R, places, rank, _ = linalg.lapack.dpstrf((compact.T @ compact).toarray(), 1e-10)
    split = _split_triangle(np.triu(R[:rank]), places - 1, scales)
    L_given = compact @ sparse.diags_array(scales)
    P, free = split.penalised, split.free
    free -= P @ (P.T @ (L_given.T @ (L_given @ free)))  # one step mends its digits
    scaled_free = free * scales[:, None]
    is_null = peaks(compact @ scaled_free) <= tolerance(L) * peaks(scaled_free)
    z = P.T @ scales  # leans to the smoothest models, where the error is largest
    keeps_length = abs(length(L_given @ (P @ z)) - length(z)) < 1e-10 * length(z)
    return split if is_null.all() and keeps_length else None


def _split_triangle(upper: Array, order: Indices, scales: Array) -> Split:
    """The split, given (L / scales)[:, order] = Q @ upper with a triangular start."""
    rank = len(upper)
    inverse = np.zeros((0, 0))
    if rank:
        inverse = linalg.lapack.dtrtri(upper[:, :rank].T, lower=1)[0].T
    free, error = _null_space(upper, inverse)
    _clear_round_off(free[:rank], (tolerance(upper) + error) * peaks(free))
    return _as_split(free, inverse, order, scales, error)


def split_reduced(reduced: Reduced, scales: Array) -> Split:
    """The split of L, from the elimination of L / scales."""
    Q, T, upper, order = reduced
    rank = len(upper)
    inverse = np.asarray(np.linalg.inv(upper[:, :rank]), float)
    free, error = _null_space(upper, inverse)
    sizes = np.abs(inverse) @ (np.abs(upper) @ np.abs(free))
    _clear_round_off(free[:rank], (tolerance(upper) + error) * sizes)
    inverse = inverse @ np.linalg.inv(T[:rank, :rank])
    return _as_split(free, inverse, order, scales, error, Q[:, :rank])


def _null_space(upper: Array, inverse: Array) -> tuple[Array, float]:
    """A basis and its relative error, given the inverse of upper's leading columns."""
    rank, count = upper.shape
    free = np.vstack([-(inverse @ upper[:, rank:]), np.eye(count - rank)])
    return free, EPSILON * length(column_lengths(inverse) * peaks(upper, 1))


def _clear_round_off(values: Array, errors: Array) -> None:
    """A parameter that L or F fixes must be exactly fixed: A may magnify the rest."""
    values[np.abs(values) <= errors] = 0


def _as_split(
    free: Array,
    inverse: Array,
    order: Indices,
    scales: Array,
    error: float,
    L_penalised: Array | None = None,
) -> Split:
    """Put the parameters back in their own order and units."""
    penalised = np.zeros((order.size, len(inverse)))
    penalised[order[: len(inverse)]] = inverse
    penalised /= scales[:, None]
    free = free[np.argsort(order)] / scales[:, None]
    return Split(free, penalised, error, L_penalised)


# ---- QR ----


def qr_of_free_part(
    problem: Prepared, split: Split | None = None
) -> tuple[Array, Array, Indices]:
    """Q R = A[:, order], whitened, or the same for A @ split.free.

    The data alone must determine this part of the model, or there is no answer.
    """
    Q, R, order = _qr_with_rank(problem, split)
    missing = max(order.size - len(R), problem.undetermined)
    if order.size and missing:
        raise _not_unique(problem, missing)
    return Q, R, order


def _not_unique(problem: Prepared, missing: int) -> NotUniqueError:
    return advice.not_unique(
        problem.given_A,
        missing,
        problem.precision,
        has_L=problem.L is not None,
        has_F=problem.h.size > 0,
    )


def _qr_with_rank(
    problem: Prepared, split: Split | None
) -> tuple[Array, Array, Indices]:
    """The same QR, in which R has as many rows as the rank."""
    matrix = A = problem.noise.whiten(problem.A)
    sizes, allowance = column_lengths(A), tolerance(A)
    if split:
        matrix, sizes = A @ split.free, sizes @ np.abs(split.free)
        allowance += split.error
    Q, R, order = _pivoted_qr(matrix)
    rank = np.sum(np.linalg.svdvals(R / nonzero(sizes)[order]) > allowance)
    if rank == order.size or not has_mixed_units(matrix):
        return Q, R[:rank], order
    errors = entry_errors(problem, A) * (allowance / tolerance(A))
    errors = errors @ np.abs(split.free) if split else errors
    Q, T, upper, order = eliminate(matrix, errors)
    return Q, T @ upper, order


def _pivoted_qr(matrix: Array) -> tuple[Array, Array, Indices]:
    """QR that is accurate even if some rows far outweigh the others.

    That takes the heavy rows first, and column pivoting (Powell and Reid).
    """
    exponents = np.frexp(np.maximum(peaks(matrix, 1), np.finfo(float).tiny))[1]
    # Rows within a factor of 2⁶ are alike, and keep their order.
    rows = np.argsort((exponents.max() - exponents) // 6, kind="stable")
    sorted_Q, R, order = linalg.qr(matrix[rows], mode="economic", pivoting=True)
    Q = np.empty(sorted_Q.shape)
    Q[rows] = sorted_Q
    return Q, np.asarray(R, dtype=np.float64), order.astype(np.intp)
