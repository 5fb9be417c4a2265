"""Keys to lesson 06, constraints."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from geoinv_helpers import constrained_least_squares, least_squares

from ..comparing import Array
from ..kinds import Function, Value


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
        misfit(A, y, sigma, F, h) / count(len(A), len(A.T), len(F))
    )


def _picks(rng: np.random.Generator) -> tuple[ArrayLike, Array]:
    N = rng.integers(3, 15)
    return rng.integers(0, 4, N), rng.uniform(2, 100, N)


def _branches(branch: ArrayLike, offset: Array) -> Array:
    lines = np.column_stack([np.ones_like(offset), offset])
    return np.array(list(map(np.kron, np.eye(4)[np.asarray(branch)], lines)))


def _refraction(length: float) -> Array:
    a0, b0, a1, b1, a2, b2, a3, b3 = np.eye(8)
    return np.array([a0, a2, b0 - b2, a1 + b1 * length - (a3 + b3 * length)])


# The project's results on data/refraction_times.txt: τ, its std, and χ².
_ALL_FOUR = [36.883, 0.5982, 172.30]
_FREE = [32.686, 0.7788, 37.408]
_MISSES = np.array([-0.35, 2.3714, -0.006857, -2.8262])
_SCORES = np.array([-0.7144, 7.0148, -0.17655, -4.9808])

EXERCISES = {
    "06.1": Value(
        _angles([1, 1, 2]),
        {
            "You shared the excess equally, but one angle is less sure.": _angles(1),
            "You shared the excess by σ. Use the variances.": _angles([1, 1, 2**0.5]),
            "The least precise angle should move most, not least.": _angles([2, 2, 1]),
            "Those are the corrections. Give the adjusted angles.": (
                _angles([1, 1, 2]) - [59, 62, 62]
            ),
            "Your corrections go the wrong way: add up your angles.": (
                [118, 124, 124] - _angles([1, 1, 2])
            ),
        },
        tolerance=0.001,
    ),
    "06.2": Function(
        lambda rng: tuple(rng.uniform(1.5, 4, 2)),
        lambda z1, z2: [[1, z1, z1**2], [0, 1, 2 * z2]],
        {
            "The second row gives the temperature, not its gradient.": lambda z1, z2: [
                [1, z1, z1**2],
                [1, z2, z2**2],
            ],
            "The rows are right, but the temperature comes first.": lambda z1, z2: [
                [0, 1, 2 * z2],
                [1, z1, z1**2],
            ],
            "Look again at the derivative of z².": lambda z1, z2: [
                [1, z1, z1**2],
                [0, 1, z2],
            ],
            "The gradient is known at the second depth.": lambda z1, z2: [
                [1, z1, z1**2],
                [0, 1, 2 * z1],
            ],
        },
    ),
    "06.3": Function(
        _problem,
        _divided(lambda N, M, P: N - M + P),
        {
            "N − M is for a free fit. Each constraint changes the count.": (
                _divided(lambda N, M, P: N - M)
            ),
            "A constraint gives a degree of freedom back; it does not take one.": (
                _divided(lambda N, M, P: N - M - P)
            ),
            "There may be more than one constraint.": _divided(
                lambda N, M, P: N - M + 1
            ),
            "You take the constraints from N. It is the free parameters that use up "
            "degrees of freedom.": _divided(lambda N, M, P: N - P),
            "You divide by N, but the fit has used up some degrees of freedom.": (
                _divided(lambda N, M, P: N)
            ),
            "The fit is right, but its residuals must be weighted too.": (
                _divided(lambda N, M, P: N - M + P, _unweighted_misfit)
            ),
            "That is χ². It is still to be divided.": _misfit,
            "That is the free fit: the constraints are not used.": (
                lambda A, y, sigma, F, h: (
                    least_squares(A, y, sigma=sigma).variance_factor
                )
            ),
        },
    ),
    "06.4": Function(
        _picks,
        _branches,
        {
            "In each pair of columns the intercept comes first, then the slope.": (
                lambda *picks: _branches(*picks)[:, [1, 0, 3, 2, 5, 4, 7, 6]]
            ),
            "You put all the intercepts first. Keep each beside its own slope.": (
                lambda *picks: _branches(*picks)[:, [0, 2, 4, 6, 1, 3, 5, 7]]
            ),
            "The branches are already counted from 0.": lambda branch, offset: (
                _branches(branch - 1, offset)
            ),
        },
    ),
    "06.5": Function(
        lambda rng: (rng.uniform(20, 200),),
        _refraction,
        {
            "These say the same, but write the last two as west minus east.": (
                lambda length: _refraction(length) * [[1], [1], [-1], [-1]]
            ),
            "Reciprocity compares times at the far end, not intercepts.": (
                lambda length: _refraction(0)
            ),
            "The line may have any length, not only 120 m.": (
                lambda length: _refraction(120)
            ),
        },
    ),
    "06.6": Value(
        _ALL_FOUR,
        {
            "That is the free fit: the constraints are not used.": _FREE,
            "That is the free fit's error bar. Constraints change the covariance.": (
                [36.883, 0.7788, 172.30]
            ),
            "The second number is a variance.": [36.883, 0.5982**2, 172.30],
            "That error bar is rescaled. Use the stated σ.": [36.883, 1.2116, 172.30],
            "The last number is the variance factor. Give χ² itself.": (
                [36.883, 0.5982, 172.30 / 42]
            ),
        },
        tolerance=0.005,
        takeaway="Now hold that χ² against its degrees of freedom.",
    ),
    "06.7": Value(
        _SCORES,
        {
            "Those are the misses. Divide each by its standard deviation.": _MISSES,
            "You divided by the variances. Take their roots.": _SCORES**2 / _MISSES,
            "Keep the signs: they are a clue to the fault.": np.abs(_SCORES),
        },
        takeaway="Which shot do the two failures share?",
    ),
    "06.8": Value(
        [32.425, 0.7128, 40.033],
        {
            "All four constraints are still there.": _ALL_FOUR,
            "That is the free fit. Three constraints can be kept.": _FREE,
            "That is safe, but it drops reciprocity, which can be corrected.": (
                [32.373, 0.7478, 39.981]
            ),
            "Reciprocity still compares a right clock with a wrong one.": (
                [34.199, 0.6518, 64.789]
            ),
            "The delay is added to the east shot's time. Take it off.": (
                [36.269, 0.6040, 118.03]
            ),
            "The east shot's direct wave is still forced through zero.": (
                [35.057, 0.7016, 147.49]
            ),
            "The fit is right, but the errors of a₂ and a₃ are now correlated.": (
                [32.425, 0.6607, 40.033]
            ),
        },
        tolerance=0.005,
        takeaway="The error bar has grown, and the answer is better.",
    ),
}
