"""Keys to lesson 16, the Bayesian view."""

import numpy as np

from geoinv_helpers.language import gettext_noop

from ..comparing import Array
from ..kinds import Function, Value

_VELOCITIES, _STDS = np.array([2.0, 2.9, 2.5]), np.array([0.3, 0.25, 0.25])


def _combined(values: Array, stds: Array) -> Array:
    weights = stds**-2.0
    return np.array([np.average(values, weights=weights), weights.sum() ** -0.5])


def _problem(rng: np.random.Generator) -> tuple[Array, float, Array, Array]:
    N, M = rng.integers([2, 4], [7, 9])
    root = rng.normal(size=(M, 2 * M)) / np.sqrt(M)
    A = rng.normal(size=(N, M)) / 3
    return A, rng.uniform(0.3, 0.7), root @ root.T, rng.uniform(0.5, 2, M)


def _covariance(A: Array, sigma: float, C_p: Array) -> Array:
    return np.asarray(np.linalg.inv(A.T @ A / sigma**2 + np.linalg.inv(C_p)), float)


def _total(A: Array, sigma: float, C_p: Array, q: Array) -> float:
    return float(np.sqrt(q @ _covariance(A, sigma, C_p) @ q))


def _candidates(rng: np.random.Generator) -> tuple[Array, Array, float, Array]:
    rows, sigma, C, q = _problem(rng)
    return C, rows, sigma, q


def _after(C: Array, rows: Array, sigma: float, q: Array) -> Array:
    return np.array([_total(row[None], sigma, C, q) for row in rows])


EXERCISES = {
    "16.1": Value(
        _combined(_VELOCITIES, _STDS),
        {
            gettext_noop("The second number is a variance."): (
                _combined(_VELOCITIES, _STDS) ** [1, 2]
            ),
            gettext_noop(
                "That is what the measurements say alone. The prior counts too."
            ): _combined(_VELOCITIES[1:], _STDS[1:]),
            gettext_noop(
                "The mean of two measurements is more precise than one of them."
            ): _combined(np.array([2.0, 2.7]), _STDS[:2]),
            gettext_noop(
                "A precision is one over a variance, not over a standard deviation."
            ): _combined(_VELOCITIES, _STDS**0.5),
        },
        takeaway=gettext_noop("The prior counted as a third measurement."),
    ),
    "16.2": Value(
        np.sqrt(12 / 150),
        {
            gettext_noop("That is a variance."): 12 / 150,
            gettext_noop("That is one step. There are twelve."): 150**-0.5,
            gettext_noop(
                "The steps are independent, so their variances add, and not their "
                "standard deviations."
            ): 12 * 150**-0.5,
            gettext_noop("μ is a precision, not a variance."): np.sqrt(12 * 150),
        },
        takeaway=gettext_noop("Damping first differences assumes a random walk."),
    ),
    "16.3": Function(
        _problem,
        _total,
        {
            gettext_noop("That is a variance."): lambda *case: _total(*case) ** 2,
            gettext_noop(
                "The parameters' errors are correlated: the diagonal is not enough."
            ): (
                lambda A, sigma, C_p, q: np.sqrt(
                    q**2 @ np.diag(_covariance(A, sigma, C_p))
                )
            ),
            gettext_noop("That is before the survey."): (
                lambda A, sigma, C_p, q: np.sqrt(q @ C_p @ q)
            ),
            gettext_noop(
                "That is the effect of the noise alone. Add the uncertainty of what "
                "the data do not resolve."
            ): (
                lambda A, sigma, C_p, q: np.linalg.norm(
                    A @ _covariance(A, sigma, C_p) @ q / sigma
                )
            ),
            gettext_noop("σ stands where σ² should."): (
                lambda A, sigma, C_p, q: _total(A, sigma**0.5, C_p, q)
            ),
        },
    ),
    "16.4": Function(
        _candidates,
        _after,
        {
            gettext_noop("Those are variances."): lambda *case: _after(*case) ** 2,
            gettext_noop("That is after all the readings together. Take each alone."): (
                lambda C, rows, sigma, q: _total(rows, sigma, C, q)
            ),
            gettext_noop("σ stands where σ² should."): (
                lambda C, rows, sigma, q: _after(C, rows, sigma**0.5, q)
            ),
            gettext_noop("The new reading has noise too."): (
                lambda C, rows, sigma, q: _after(C, rows, 1e-4, q)
            ),
        },
        takeaway=gettext_noop(
            "You needed no reading to know what each would be worth."
        ),
    ),
}
