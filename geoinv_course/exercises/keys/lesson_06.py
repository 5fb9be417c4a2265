"""Keys to lesson 06, constraints."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from geoinv_helpers import constrained_least_squares, least_squares
from geoinv_helpers.language import gettext_noop

from ..comparing import Array
from ..kinds import Function, Value
from .shared import THE_HELPER


def _angles(sigma: ArrayLike) -> Array:
    measured = [59, 62, 62]
    fit = constrained_least_squares(np.eye(3), measured, [1, 1, 1], [180], sigma=sigma)
    return fit.parameters


def _problem(rng: np.random.Generator) -> tuple[Array, ...]:
    N, M = rng.integers([11, 4], [17, 8])
    P = rng.integers(1, 4)
    A, y, sigma = rng.normal(size=(N, M)), rng.normal(size=N), rng.uniform(0.2, 3, N)
    return A, y, sigma, rng.normal(size=(P, M)), rng.normal(size=P)


def _misfit(A: Array, y: Array, sigma: Array, F: Array, h: Array) -> float:
    fit = constrained_least_squares(A, y, F, h, sigma=sigma)
    return fit.variance_factor * fit.dof


def _unweighted_misfit(A: Array, y: Array, sigma: Array, F: Array, h: Array) -> float:
    fit = constrained_least_squares(A, y, F, h, sigma=sigma)
    return float(fit.residuals @ fit.residuals)


def _divided(
    count: Callable[[int, int, int], int], misfit: Callable[..., float] = _misfit
) -> Callable[..., float]:
    """The function that divides a misfit by count(N, M, P)."""
    return lambda A, y, sigma, F, h: (
        misfit(A, y, sigma, F, h) / count(A.shape[0], A.shape[1], len(F))
    )


def _picks(rng: np.random.Generator) -> tuple[ArrayLike, Array]:
    N = rng.integers(3, 15)
    return rng.integers(0, 4, N), rng.uniform(2, 100, N)


def _branches(branch: ArrayLike, offset: Array) -> Array:
    matrix, rows = np.zeros((len(offset), 8)), np.arange(len(offset))
    intercepts = 2 * np.asarray(branch)
    matrix[rows, intercepts] = 1
    matrix[rows, intercepts + 1] = offset
    return matrix


def _refraction(length: float) -> Array:
    a0, b0, a1, b1, a2, b2, a3, b3 = np.eye(8)
    return np.array([a0, a2, b0 - b2, a1 + b1 * length - (a3 + b3 * length)])


def _with_unit_rows(F: Array) -> Array:
    """With h = 0 a row may have any scale. The question fixes the last two signs."""
    rows = F / np.linalg.norm(F, axis=1, keepdims=True)
    rows[:2] *= np.sign(rows[:2].sum(axis=1, keepdims=True))
    return np.asarray(rows)


# The project's results on data/refraction_times.txt: τ, its std, and χ².
_ALL_FOUR = [36.883, 0.5982, 172.30]
_FREE = [32.686, 0.7788, 37.408]
_VIOLATIONS = np.array([-0.35, 2.3714, -0.006857, -2.8262])
_SCORES = np.array([-0.7144, 7.0148, -0.17655, -4.9808])

EXERCISES = {
    "06.1": Value(
        _angles([1, 1, 2]),
        {
            gettext_noop(
                "You shared the excess equally, but one angle is less sure."
            ): _angles(1),
            gettext_noop("You shared the excess by σ. Use the variances."): (
                _angles([1, 1, 2**0.5])
            ),
            gettext_noop(
                "The least precise angle should move most, not least."
            ): _angles([2, 2, 1]),
            gettext_noop("Those are the corrections. Give the adjusted angles."): (
                _angles([1, 1, 2]) - [59, 62, 62]
            ),
            gettext_noop("Your corrections go the wrong way: add up your angles."): (
                [118, 124, 124] - _angles([1, 1, 2])
            ),
        },
        tolerance=0.001,
    ),
    "06.2": Function(
        lambda rng: tuple(rng.uniform(1.5, 4, 2)),
        lambda z1, z2: [[1, z1, z1**2], [0, 1, 2 * z2]],
        {
            gettext_noop("The second row gives the temperature, not its gradient."): (
                lambda z1, z2: [[1, z1, z1**2], [1, z2, z2**2]]
            ),
            gettext_noop("The rows are right, but the temperature comes first."): (
                lambda z1, z2: [[0, 1, 2 * z2], [1, z1, z1**2]]
            ),
            gettext_noop("Look again at the derivative of z²."): (
                lambda z1, z2: [[1, z1, z1**2], [0, 1, z2]]
            ),
            gettext_noop("The gradient is known at the second depth."): (
                lambda z1, z2: [[1, z1, z1**2], [0, 1, 2 * z1]]
            ),
        },
    ),
    "06.3": Function(
        _problem,
        _divided(lambda N, M, P: N - M + P),
        {
            gettext_noop(
                "N − M is for a free fit. Each constraint changes the count."
            ): _divided(lambda N, M, P: N - M),
            gettext_noop(
                "A constraint gives a degree of freedom back; it does not take one."
            ): _divided(lambda N, M, P: N - M - P),
            gettext_noop("There may be more than one constraint."): (
                _divided(lambda N, M, P: N - M + 1)
            ),
            gettext_noop(
                "You subtract the constraints from N. It is the free parameters that "
                "use up degrees of freedom."
            ): _divided(lambda N, M, P: N - P),
            gettext_noop(
                "You divide by N, but the fit has used up some degrees of freedom."
            ): _divided(lambda N, M, P: N),
            gettext_noop("The fit is right, but its residuals must be weighted too."): (
                _divided(lambda N, M, P: N - M + P, _unweighted_misfit)
            ),
            gettext_noop("That is χ². It is still to be divided."): _misfit,
            gettext_noop("That is the free fit: the constraints are not used."): (
                lambda A, y, sigma, F, h: (
                    least_squares(A, y, sigma=sigma).variance_factor
                )
            ),
        },
        forbidden=THE_HELPER,
    ),
    "06.4": Function(
        _picks,
        _branches,
        {
            gettext_noop(
                "In each pair of columns the intercept comes first, then the slope."
            ): lambda *picks: _branches(*picks)[:, [1, 0, 3, 2, 5, 4, 7, 6]],
            gettext_noop(
                "You put all the intercepts first. Keep each beside its own slope."
            ): lambda *picks: _branches(*picks)[:, [0, 2, 4, 6, 1, 3, 5, 7]],
            gettext_noop(
                "The branches are already counted from 0."
            ): lambda branch, offset: _branches(branch - 1, offset),
        },
    ),
    "06.5": Function(
        lambda rng: (rng.uniform(20, 200),),
        _refraction,
        {
            gettext_noop(
                "These say the same, but write the last two as west minus east."
            ): lambda length: _refraction(length) * [[1], [1], [-1], [-1]],
            gettext_noop(
                "The third row says the same, but write it as west minus east."
            ): lambda length: _refraction(length) * [[1], [1], [-1], [1]],
            gettext_noop(
                "The last row says the same, but write it as west minus east."
            ): lambda length: _refraction(length) * [[1], [1], [1], [-1]],
            gettext_noop(
                "Reciprocity compares times at the far end, not intercepts."
            ): lambda length: _refraction(0),
            gettext_noop("The line may have any length, not only 120 m."): (
                lambda length: _refraction(120)
            ),
        },
        standard_form=_with_unit_rows,
    ),
    "06.6": Value(
        _ALL_FOUR,
        {
            gettext_noop("That is the free fit: the constraints are not used."): _FREE,
            gettext_noop(
                "That is the free fit's error bar. Constraints change the covariance."
            ): [36.883, 0.7788, 172.30],
            gettext_noop("The second number is a variance."): (
                [36.883, 0.5982**2, 172.30]
            ),
            gettext_noop("That error bar is rescaled. Use the stated σ."): (
                [36.883, 1.2116, 172.30]
            ),
            gettext_noop("The last number is the variance factor. Give χ² itself."): (
                [36.883, 0.5982, 172.30 / 42]
            ),
        },
        tolerance=0.005,
        takeaway=gettext_noop("Now compare that χ² with its degrees of freedom."),
    ),
    "06.7": Value(
        _SCORES,
        {
            gettext_noop(
                "Those are the violations. Divide each by its standard deviation."
            ): _VIOLATIONS,
            gettext_noop("You divided by the variances. Take their roots."): (
                _SCORES**2 / _VIOLATIONS
            ),
            gettext_noop("Keep the signs: they are a clue to the fault."): (
                np.abs(_SCORES)
            ),
        },
        takeaway=gettext_noop("Which shot do the two failures share?"),
    ),
    "06.8": Value(
        [32.425, 0.7128, 40.033],
        {
            gettext_noop("All four constraints are still there."): _ALL_FOUR,
            gettext_noop("That is the free fit. Three constraints can be kept."): _FREE,
            gettext_noop(
                "That is safe, but it drops reciprocity, which can be corrected."
            ): [32.373, 0.7478, 39.981],
            gettext_noop(
                "Reciprocity still compares a right clock with a wrong one."
            ): [34.199, 0.6518, 64.789],
            gettext_noop("The delay is added to the east shot's time. Subtract it."): (
                [36.269, 0.6040, 118.03]
            ),
            gettext_noop("The east shot's direct wave is still forced through zero."): (
                [35.057, 0.7016, 147.49]
            ),
            gettext_noop(
                "The fit is right, but the errors of a₂ and a₃ are now correlated."
            ): [32.425, 0.6607, 40.033],
        },
        tolerance=0.005,
        takeaway=gettext_noop("The error bar has grown, and the answer is better."),
    ),
    "06.9": Value(
        [-3, -6, 9],
        {
            gettext_noop("The violation is the free fit's total minus h."): [3, 6, 9],
            gettext_noop("Add the two variances, not the standard deviations."): (
                [-1.5 / 0.7, -1.5 / 0.7**2, (1.5 / 0.7) ** 2]
            ),
            gettext_noop("The score divides by s, and the multiplier by s²."): (
                [-6, -3, 36]
            ),
        },
    ),
}
