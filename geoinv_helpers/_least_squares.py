"""Least squares, free or under linear constraints."""

import numpy as np

from ._elimination import Split, parameter_scales, split_constraints
from ._factors import factor_free_part, filters, generalised_svd
from ._inputs import Array, read_only
from ._linear_algebra import invert, is_graded, solve
from ._problem import Problem
from .estimate import Estimate, FactoredInverse


def fit_freely(
    problem: Problem, y: Array, start: Array, split: Split | None = None
) -> Estimate:
    """Minimise the whitened misfit, among all models or among start + free @ t."""
    basis, triangle, order = factor_free_part(problem, split)
    beta = basis.T @ problem.noise.whiten(y - problem.A @ start)
    restore = np.argsort(order)
    step, vectors = solve(triangle, beta)[restore], invert(triangle)[restore]
    if split:
        step, vectors = split.free @ step, split.free @ vectors
    inverse = FactoredInverse(vectors, np.ones(order.size), basis, problem.noise)
    return Estimate(problem.A, y, start, start + step, inverse, y.size - order.size)


def fit_constrained(problem: Problem, y: Array, weight: float | None) -> Estimate:
    """Minimise the whitened misfit with F p = h, exactly or with a weight.

    With p = p₀ + free @ t + penalised @ z, the constraints say only z = 0. Exact
    ones drop z; weighted ones damp it, which stays accurate however large the weight.
    """
    A = problem.noise.whiten(problem.signal)
    scales = parameter_scales(problem.signal, problem.F)
    split, start, conflict, D = split_constraints(problem, scales, exact=weight is None)
    if weight is None:
        fit = fit_freely(problem, y, start, split)
        pull = A.T @ problem.noise.whiten(fit.residuals)  # equals Fᵀλ
        fit.multipliers = read_only(D @ (split.penalised.T @ pull))
        return fit
    graded = is_graded(A @ np.hstack([split.free, split.penalised]))
    factors = generalised_svd(problem, split, graded)
    fit, rank = factors.estimate(y, start, weight, factors.rank), factors.rank
    # z is found afresh, because F p̂ − h is lost in round-off under a heavy weight.
    values = factors.singular_values[:rank]
    beta = factors.coefficients(y, start, rank)[factors.free_count :]
    z = factors.penalty_vectors[:, :rank] @ (filters(values, weight)[0] / values * beta)
    fit.multipliers = read_only(weight * (D @ z + conflict))
    return fit
