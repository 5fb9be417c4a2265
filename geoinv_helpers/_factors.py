"""The singular value decomposition of a problem, generalised when there is an L."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from . import _linear_algebra as la
from ._elimination import Split, parameter_scales, split_constraints, split_penalty
from ._inputs import Array
from ._problem import Problem, as_data
from .errors import warn
from .estimate import Estimate, FactoredInverse


@dataclass(frozen=True, eq=False)
class Factors:
    """Pairs of vectors with C⁻¹A xᵢ = sᵢ uᵢ, where Σ = C Cᵀ.

    The uᵢ are orthonormal, and so are the L xᵢ. Ahead of them come `free_count`
    pairs with L x = 0 and C⁻¹A x = u, which are never damped or truncated.
    """

    problem: Problem
    model_vectors: Array
    singular_values: Array
    data_vectors: Array
    free_count: int
    rank: int
    plain_rank: int  # how many singular values a plain SVD could have found
    penalty_vectors: Array  # the z of each xᵢ: see `Split`
    units_doubt: str = ""  # what to say where the units of the parameters decide
    nearest: tuple[Array, Array, Array] | None = None  # allowed model: a + B C (p − a)

    def checked(self, y: ArrayLike, prior: ArrayLike | None) -> tuple[Array, Array]:
        """The data, and the model nearest to the prior that obeys the constraints."""
        data, start = as_data(self.problem.A, y, prior)
        if self.nearest is None:
            return data, start
        allowed, steps, measure = self.nearest
        for _ in range(2):  # the second pass removes the round-off of the first
            allowed = allowed + steps @ (measure @ (start - allowed))
        return data, allowed

    def coefficients(self, data: Array, start: Array, k: int) -> Array:
        """Uᵀ C⁻¹(y − A p₀): those of the free part, then the first k of β."""
        whitened = self.problem.noise.whiten(data - self.problem.A @ start)
        vectors = self.data_vectors[:, : self.free_count + k]
        beta: Array = vectors.T @ whitened
        if self.plain_rank < self.rank:
            # So small a singular value would turn the round-off in y into a model.
            tiny = slice(self.free_count + self.plain_rank, self.free_count + self.rank)
            sizes = np.abs(whitened) @ np.abs(vectors[:, tiny])
            beta[tiny] *= np.abs(beta[tiny]) > la.round_off(self.problem.A) * sizes
        return beta

    def estimate(self, data: Array, start: Array, mu: float, k: int) -> Estimate:
        """Keep the first k singular values, and damp them by mu."""
        values, used = self.singular_values[:k], self.free_count + k
        kept, removed = filters(values, mu)
        beta = self.coefficients(data, start, k)
        if self.units_doubt and k == self.rank < self.singular_values.size:
            tiny = beta[self.free_count + self.plain_rank :]
            if (kept > 0.5).all() and (tiny.any() or not tiny.size):
                warn(f"Many models fit these data equally well. {self.units_doubt}")
        gains = np.concatenate([np.ones(self.free_count), kept / values])
        vectors, problem = self.model_vectors[:, :used], self.problem
        H = FactoredInverse(vectors, gains, self.data_vectors[:, :used], problem.noise)
        parameters = start + vectors @ (gains * beta)
        dof = data.size - used + removed.sum()
        return Estimate(problem.A, data, start, parameters, H, dof)


def filters(singular_values: Array, mu: float | Array) -> tuple[Array, Array]:
    """f = s² / (s² + μ) and 1 − f, each accurate even when it is tiny."""
    with np.errstate(over="ignore"):
        ratio = np.minimum(mu / singular_values / singular_values, 1e300)
    kept = 1 / (1 + ratio)
    return kept, ratio * kept


def factorise(problem: Problem) -> Factors:
    """Decompose the whitened A among the allowed models, measuring them by ‖L p‖."""
    A = scaled = problem.noise.whiten(problem.signal)
    if problem.L is None and not problem.h.size:
        factors = _plain_svd(problem, A)
    else:
        L = np.eye(A.shape[1]) if problem.L is None else problem.L
        scales = parameter_scales(L, A)
        scaled, graded = A / scales, la.decades(la.peaks(L, 1)) > 6
        graded = graded or la.is_graded(L / scales) or la.is_graded(scaled)
        if problem.h.size:
            factors = _constrained_svd(problem, A, L, graded)
        else:
            factors = generalised_svd(problem, split_penalty(A, L, graded), graded)
    spread = la.decades(la.peaks(scaled))
    if spread < -np.log10(problem.precision) / 2:
        return factors
    return replace(
        factors,
        units_doubt=f"The columns of A differ in size by a factor of 1e{spread:.0f}, "
        "so the units of the parameters decide which model counts as small. Bring the "
        "columns to one size: for a polynomial, centre and scale x, as in "
        "(x - x.mean()) / x.std(); otherwise pass L=np.diag(np.abs(A).max(axis=0)).",
    )


def _plain_svd(problem: Problem, A: Array) -> Factors:
    if graded := la.is_graded(A):
        signal = np.where(abs(A) > la.NEGLIGIBLE * abs(A).max(), problem.signal, 0)
        basis, factor, order = _qr_with_rank(replace(problem, signal=signal), None)
        left, values, right = la.svd_of_factors(basis, factor, 0, graded)
        right = right[np.argsort(order)]
    else:
        left, values, right = la.thin_svd(A)
    ranks = _ranks(A, values, values[0], graded)
    return Factors(problem, right, values, left, 0, *ranks, right)


def _ranks(A: Array, values: Array, size: float, graded: bool) -> tuple[int, int]:
    """The rank and the plain rank. Elimination has left no round-off in a graded A."""
    plain = int(np.sum(values > la.round_off(A) * size))
    return int(np.sum(values > la.NEGLIGIBLE * size)) if graded else plain, plain


def _constrained_svd(problem: Problem, A: Array, L: Array, graded: bool) -> Factors:
    """Keep to p = allowed + Z t, where F Z = 0, and split L Z."""
    # Z must not add a large column to a small one, of A or of L: take a middle way.
    scales = np.sqrt([parameter_scales(B, problem.F) for B in (A, L)]).prod(axis=0)
    outer, allowed, *_ = split_constraints(problem, scales)
    Z = outer.free
    penalty, sizes = L @ Z, np.abs(L) @ np.abs(Z)
    # Where the constraints already make L p constant, only round-off is left.
    penalty[np.abs(penalty) <= (la.round_off(L) + outer.error) * sizes] = 0
    inner = split_penalty(np.abs(A) @ np.abs(Z), penalty, graded or not Z.size)
    split = Split(Z @ inner.free, Z @ inner.penalised, outer.error + inner.error)
    images = penalty @ inner.penalised if inner.directions is None else inner.directions
    nearest = allowed, split.penalised, images.T @ L
    return replace(generalised_svd(problem, split, graded), nearest=nearest)


def generalised_svd(problem: Problem, split: Split, graded: bool) -> Factors:
    """Change variables until L is the identity (Eldén's standard form)."""
    A = problem.noise.whiten(problem.signal)
    count = factor_free_part(problem, split)[2].size
    variables = np.hstack([split.free, split.penalised])
    matrix = A @ variables
    if graded:
        errors = _entry_errors(problem, A) @ np.abs(variables)
        errors[:, count:] += la.NEGLIGIBLE * errors[:, count:].max(initial=0)
        for margin in (1, 1e-3):  # the free part is independent, if only just
            basis, triangle, upper, order = la.eliminate(matrix, margin * errors, count)
            if np.sum(order[: len(upper)] < count) == count:
                break
        factor, variables = triangle @ upper, variables[:, order]
    else:
        (basis, factor), order = la.thin_qr(matrix), np.arange(len(variables.T))
    # The rows below the first `count` hold what the free part cannot imitate.
    left, values, right = la.svd_of_factors(basis, factor, count, graded)
    free = variables[:, :count] @ la.invert(factor[:count, :count])
    shared = factor[:count, count:]
    imitation = free @ shared
    penalised = (variables[:, count:] - imitation) @ right
    # Round-off is relative to what went in, however much of that has cancelled.
    terms = (abs(variables[:, count:]) + abs(imitation)) * la.column_lengths(A)[:, None]
    size = max([la.length(shared.ravel()), *values[:1], *la.column_lengths(terms)])
    vectors, z = np.hstack([free, penalised]), right[np.argsort(order[count:])]
    ranks = _ranks(A, values, size, graded)
    return Factors(problem, vectors, values, left, count, *ranks, z)


def factor_free_part(problem: Problem, split: Split | None) -> la.QR:
    """The QR of the whitened A, or A @ free, which the data alone must determine."""
    basis, triangle, order = _qr_with_rank(problem, split)
    if missing := order.size and max(order.size - len(triangle), problem.undetermined):
        raise problem.not_unique(missing)
    return basis, triangle, order


def _qr_with_rank(problem: Problem, split: Split | None) -> la.QR:
    """The same QR, in which R has a row for each unit of rank."""
    matrix = A = problem.noise.whiten(problem.signal)
    sizes, tolerance = la.column_lengths(A), la.round_off(A)
    if split:
        matrix, sizes = A @ split.free, sizes @ np.abs(split.free)
        tolerance += split.error
    basis, factor, order = la.pivoted_qr(matrix)
    rank = np.sum(np.linalg.svdvals(factor / la.nonzero(sizes)[order]) > tolerance)
    if rank == order.size or not la.is_graded(matrix):
        return basis, factor[:rank], order
    errors = _entry_errors(problem, A) * (tolerance / la.round_off(A))
    errors = errors @ np.abs(split.free) if split else errors
    basis, triangle, upper, order = la.eliminate(matrix, errors)
    return basis, triangle @ upper, order


def _entry_errors(problem: Problem, A: Array) -> Array:
    """An entry far below the rest of both its row and its column may be round-off."""
    sizes, by_rows = la.balancings(problem.signal)
    if problem.precision == la.EPSILON:  # else its zeros may have been filled in
        sizes = np.minimum(sizes, by_rows)
    sizes /= problem.noise.sigma[:, None]
    return np.asarray(la.round_off(A) * np.maximum(np.abs(A), sizes * (A != 0)))
