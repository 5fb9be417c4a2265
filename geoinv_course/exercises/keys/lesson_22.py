"""Keys to lesson 22, non-linear problems."""

from typing import Any

import numpy as np

from geoinv_helpers.language import gettext_noop

from ..comparing import Array
from ..kinds import Function, Value


def _rod(rng: np.random.Generator) -> tuple[Any, ...]:
    x = rng.uniform(-10, 10, rng.integers(3, 12))
    return x, rng.uniform(-4, 4), rng.uniform(1.5, 5), rng.uniform(3, 20)


def _rod_jacobian(x: Array, x0: float, h: float, c: float) -> Array:
    """The field is the imaginary part of c / w, with w = x − x₀ − i h."""
    slope = c / (x - x0 - 1j * h) ** 2
    return np.column_stack([slope.imag, h * slope.real])


def _rod_without_numerator(x: Array, x0: float, h: float, c: float) -> Array:
    field = c * h / ((x - x0) ** 2 + h**2)
    return _rod_jacobian(x, x0, h, c) - np.outer(field, [0, 1])


def _linearised(rng: np.random.Generator) -> tuple[Any, ...]:
    N, M, rows = rng.integers([4, 3, 2], [12, 8, 7])
    r, J, L = rng.normal(size=N), rng.normal(size=(N, M)), rng.normal(size=(rows, M))
    p, p0 = rng.normal(size=(2, M))
    return r, J, p, p0, L, rng.uniform(2, 6), rng.uniform(0.1, 0.6)


def _step(
    r: Array, J: Array, p: Array, p0: Array, L: Array, mu: float, lam: float
) -> Array:
    curvature = J.T @ J + mu * L.T @ L + lam * np.eye(len(p))
    return np.asarray(np.linalg.solve(curvature, J.T @ r - mu * L.T @ L @ (p - p0)))


EXERCISES = {
    "22.1": Value(
        14 / 3,
        {
            gettext_noop(
                "That is the exact velocity. One step does not get so far."
            ): 4.8,
            gettext_noop("That is the step. Add it to the start."): 2 / 3,
            gettext_noop(
                "The step goes the wrong way: check the signs of the residual and of "
                "the slope."
            ): 10 / 3,
            gettext_noop("You multiplied the residual by the slope. Divide."): 4.375,
            gettext_noop("That is a step in ln v. Take it in v."): 4 * np.exp(1 / 6),
        },
    ),
    "22.2": Function(
        _rod,
        _rod_jacobian,
        {
            gettext_noop(
                "The second column is the derivative by h. Change it to ln h."
            ): lambda x, x0, h, c: _rod_jacobian(x, x0, h, c) / [1, h],
            gettext_noop("The chain rule multiplies by h; you divided."): (
                lambda x, x0, h, c: _rod_jacobian(x, x0, h, c) / [1, h**2]
            ),
            gettext_noop(
                "The first column has the wrong sign: it moves the station, not the "
                "rod."
            ): lambda *rod: _rod_jacobian(*rod) * [-1, 1],
            gettext_noop("The depth is in the numerator too."): _rod_without_numerator,
            gettext_noop("The columns are right, but the position comes first."): (
                lambda *rod: _rod_jacobian(*rod)[:, ::-1]
            ),
        },
    ),
    "22.3": Function(
        _linearised,
        _step,
        {
            gettext_noop(
                "That smooths only the step. The penalty is on the model after it."
            ): lambda r, J, p, p0, *rest: _step(r, J, p, p, *rest),
            gettext_noop("The prior model is not used."): (
                lambda r, J, p, p0, *rest: _step(r, J, p, 0 * p0, *rest)
            ),
            gettext_noop(
                "The penalty pushes away from the prior model. Check its sign."
            ): lambda r, J, p, p0, *rest: _step(r, J, p0, p, *rest),
            gettext_noop("The step damping λ is not used."): (
                lambda r, J, p, p0, L, mu, _: _step(r, J, p, p0, L, mu, 0)
            ),
            gettext_noop("Rows are squared in the misfit: weight them by √μ and √λ."): (
                lambda r, J, p, p0, L, mu, lam: _step(r, J, p, p0, L, mu**2, lam**2)
            ),
            gettext_noop("That is the new model. Return the step alone."): (
                lambda r, J, p, *rest: p + _step(r, J, p, *rest)
            ),
        },
    ),
}
