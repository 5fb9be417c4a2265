"""Keys to lesson 19, bounds and outliers."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import lsq_linear

from geoinv_helpers import least_squares
from geoinv_helpers.language import gettext_noop

from ..comparing import Array
from ..kinds import Function, Value


def _bounded(rng: np.random.Generator) -> tuple[Array, Array, Array]:
    N, M = rng.integers([9, 4], [16, 8])
    A, floor = rng.normal(size=(N, M)), rng.uniform(-3, 3, M)
    above = rng.uniform(1, 3, M) * (-1) ** np.arange(
        M
    )  # Half of the true values are too low.
    return A, A @ (floor + above) + rng.normal(size=N), floor


def _at_least(A: Array, y: Array, floor: Array) -> Array:
    return np.asarray(lsq_linear(A, y, (floor, np.inf), tol=1e-14).x)


def _misfitted(rng: np.random.Generator) -> tuple[Array, Array, Array, Array, float]:
    N, M = rng.integers([8, 2], [15, 6])
    A, y, p = rng.normal(size=(N, M)), 3 * rng.normal(size=N), rng.normal(size=M)
    return A, y, rng.uniform(0.3, 3, N), p, rng.uniform(1.3, 2.8)


def _step(weight: Callable[[Array, Array, float], Array]) -> Callable[..., Array]:
    """The step of reweighting whose w is weight(r, sigma, c)."""

    def step(A: Array, y: Array, sigma: Array, p: Array, c: float) -> Array:
        w = weight(y - A @ p, sigma, c)
        return least_squares(A, y, sigma=sigma / np.sqrt(w)).parameters

    return step


def _cauchy(r: Array, sigma: Array, c: float) -> Array:
    return 1 / (1 + (r / (c * sigma)) ** 2)


EXERCISES = {
    "19.1": Value(
        [0, 13 / 6],
        {
            gettext_noop("That is plain least squares, and it has a negative entry."): (
                [-1, 3]
            ),
            gettext_noop(
                "You clipped. With one parameter held, fit the other again."
            ): [0, 3],
            gettext_noop(
                "You held the wrong parameter: raising it lowers the misfit, so it "
                "must be free."
            ): [10 / 6, 0],
        },
    ),
    "19.2": Function(
        _bounded,
        _at_least,
        {
            gettext_noop("That is the height above the floor. Add the floor back."): (
                lambda A, y, floor: _at_least(A, y, floor) - floor
            ),
            gettext_noop("The floor predicts data too. Subtract them from y first."): (
                lambda A, y, floor: _at_least(A, y + A @ floor, floor)
            ),
            gettext_noop("You add the floor's data to y. Subtract them."): (
                lambda A, y, floor: _at_least(A, y + 2 * A @ floor, floor)
            ),
            gettext_noop(
                "That is least squares, clipped. The free parameters must adjust."
            ): lambda A, y, floor: np.maximum(least_squares(A, y).parameters, floor),
            gettext_noop(
                "You solved with a floor of zero, and then clipped. Change the unknown."
            ): lambda A, y, floor: np.maximum(_at_least(A, y, 0 * floor), floor),
            gettext_noop("That has a floor of zero."): (
                lambda A, y, floor: _at_least(A, y, 0 * floor)
            ),
        },
    ),
    "19.3": Function(
        _misfitted,
        _step(_cauchy),
        {
            gettext_noop("Multiply the rows by √w. Least squares will square it."): (
                _step(lambda *given: _cauchy(*given) ** 2)
            ),
            gettext_noop("The weight needs the scaled residual, u = r/σ."): (
                _step(lambda r, sigma, c: _cauchy(r, np.ones_like(sigma), c))
            ),
            gettext_noop(
                "The weights are right, but each row is still to be divided by its σ."
            ): _step(lambda r, sigma, c: _cauchy(r, sigma, c) * sigma**2),
            gettext_noop(
                "Those are Huber's weights. Derive the new ones from φ′(u)/2u."
            ): _step(lambda r, sigma, c: c / np.maximum(abs(r) / sigma, c)),
            gettext_noop("Your weight does not depend on c."): (
                _step(lambda r, sigma, c: _cauchy(r, sigma, 1))
            ),
        },
        takeaway=gettext_noop(
            "Repeat that step, and you have another robust estimator."
        ),
    ),
    "19.4": Value(
        1600,
        {
            gettext_noop("That is the distance from the pivot. Give the depth."): 1200,
            gettext_noop(
                "You turn the line about the mean depth. Another pivot is cheaper."
            ): 1680,
            gettext_noop(
                "You turn the line about the first reading. Another pivot is cheaper."
            ): 1800,
        },
        takeaway=gettext_noop("The result does not depend on the size of the blunder."),
    ),
}
