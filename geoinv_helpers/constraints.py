"""The constraints F p = h.

Every model is written p = p₀ + free @ t + penalised @ z, where p₀ obeys them and
F @ free = 0. They then say only that z = 0.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .elimination import Reduced, eliminate
from .errors import ContradictionError
from .factorisation import (
    SVD,
    Split,
    generalised_svd,
    judge_units,
    split_penalty,
    split_reduced,
)
from .inputs import Array
from .language import gettext, ngettext
from .round_off import (
    Prepared,
    column_lengths,
    length,
    nonzero,
    parameter_scales,
    tolerance,
)


class Constraints(NamedTuple):
    split: Split
    p0: Array  # a model that obeys them as well as any
    conflict: Array  # F p₀ − h: zero, unless weighted constraints contradict each other
    # D @ penalised.T undoes Fᵀ. For weighted constraints, D is also F @ penalised.
    D: Array


def solve_constraints(
    problem: Prepared, *, exact: bool, scales: Array | None = None
) -> Constraints:
    """Find the models that obey F p = h. Exact constraints must not contradict."""
    F, h = problem.F, problem.h
    if scales is None:
        scales = parameter_scales(problem.A, F)
    # A weight acts on the rows as given. Exact ones are compared at unit length.
    rows = nonzero(column_lengths((F / scales).T)) if exact else np.ones(h.size)
    system = np.column_stack([F / scales, h]) / rows[:, None]
    errors = tolerance(F) * np.abs(system)
    Q, T, upper, order = eliminate(system, errors, first=scales.size)

    # If h gave a pivot, the last row holds the part of it that no model reaches.
    h_place = int(order.argmax())
    rank, target = min(h_place, len(upper)), T @ upper[:, h_place]
    upper, order = np.delete(upper[:rank], h_place, axis=1), np.delete(order, h_place)
    split = split_reduced(Reduced(Q, T, upper, order), scales)
    p0 = split.penalised @ target[:rank]
    terms = np.abs(split.penalised) @ np.abs(target[:rank])
    p0[np.abs(p0) <= tolerance(F) * terms] = 0  # only round-off is left there

    conflict = -Q[:, rank : target.size] @ target[rank:]
    involved = np.abs(conflict) > 1e-4 * np.abs(conflict).max()
    terms = np.abs(system) @ np.abs(np.append(p0 * scales, 1))
    allowed = max(1e-10, problem.precision, problem.h_precision)
    if length(conflict) <= allowed * length(terms[involved]):
        conflict[:] = 0
    elif exact:
        raise _contradiction(np.flatnonzero(involved).tolist())
    return Constraints(split, p0, conflict, Q[:, :rank] / rows[:, None])


def _contradiction(rows: list[int]) -> ContradictionError:
    cause = ngettext(
        "The constraints contradict each other: no p satisfies row {rows} of F p = h.",
        "The constraints contradict each other: no p satisfies rows {rows} of F p = h.",
        len(rows),
    )
    error = ContradictionError(
        cause.format(rows=", ".join(map(str, rows[:10]))),
        gettext(
            "Correct or remove one, or ask gi.constrained_least_squares for a "
            "compromise with weight=."
        ),
    )
    error.rows = tuple(rows)
    return error


def factorise_constrained(problem: Prepared) -> SVD:
    """The SVD among the models p₀ + Z t, where F Z = 0, so that L becomes L Z."""
    A = problem.noise.whiten(problem.A)
    L = np.eye(A.shape[1]) if problem.L is None else problem.L
    mixed, spread = judge_units(problem, A, L)
    # Z must not add a large column to a small one, in A or in L. The geometric mean of
    # their scales serves both.
    scales = np.sqrt(parameter_scales(A, problem.F))
    scales *= np.sqrt(parameter_scales(L, problem.F))
    constraints = solve_constraints(problem, exact=True, scales=scales)
    Z, error = constraints.split.free, constraints.split.error

    LZ, terms = L @ Z, np.abs(L) @ np.abs(Z)
    # Where the constraints already make L p constant, only round-off is left.
    LZ[np.abs(LZ) <= (tolerance(L) + error) * terms] = 0
    of_t = split_penalty(np.abs(A) @ np.abs(Z), LZ, mixed or not Z.size)
    split = Split(Z @ of_t.free, Z @ of_t.penalised, error + of_t.error)
    L_penalised = of_t.L_penalised
    if L_penalised is None:
        L_penalised = LZ @ of_t.penalised
    svd, _ = generalised_svd(problem, split, mixed, spread)
    return replace(svd, a_B_C=(constraints.p0, split.penalised, L_penalised.T @ L))
