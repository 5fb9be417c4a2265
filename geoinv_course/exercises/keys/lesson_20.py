"""Keys to lesson 20, sharp and compact bodies."""

from collections.abc import Callable
from typing import Any

import numpy as np

from geoinv_helpers import difference_matrix, tikhonov
from geoinv_helpers.language import gettext_noop

from ..comparing import Array
from ..kinds import Function, Value
from .shared import THE_HELPER

_ROW, _DEPTHS = np.array([6.0, 2, 1]), np.array([0.5, 1.5, 3])


def _cheapest(exponent: float) -> Array:
    roots = _DEPTHS ** (exponent / 2)
    return np.asarray(roots * np.linalg.pinv([_ROW * roots])[:, 0] * 45)


def _section(rng: np.random.Generator) -> tuple[Array, int]:
    rows, columns = rng.integers([2, 5], [5, 10])
    return rng.normal(size=rows * columns), int(columns)


def _jumps(p: Array, columns: int) -> Array:
    return difference_matrix((len(p) // columns, columns)) @ p


def _step_inputs(rng: np.random.Generator) -> tuple[Any, ...]:
    N, M, P = rng.integers([8, 3, 4], [14, 7, 10])
    A, y, L = rng.normal(size=(N, M)), rng.normal(size=N), rng.normal(size=(P, M))
    sigma, mu, q, c = rng.uniform([1.3, 2, 0.3, 0.4], [3, 6, 1.6, 0.9])
    return A, y, sigma, L, mu, rng.normal(size=M), q, c


def _weight(u: Array, q: float, c: float) -> Array:
    size = np.maximum(abs(u), c)
    return np.asarray(q * size ** (q - 1) / (2 * size))


def _step(
    weight: Callable[[Array, float, float], Array], power: float = 1
) -> Callable[..., Array]:
    """One step with this weight, and with the residuals divided by σ to a power."""

    def step(
        A: Array,
        y: Array,
        sigma: float,
        L: Array,
        mu: float,
        p: Array,
        q: float,
        c: float,
    ) -> Array:
        rows = np.sqrt(weight(L @ p, q, c))[:, None] * L
        return tikhonov(A, y, mu, L=rows, sigma=sigma**power).parameters

    return step


EXERCISES = {
    "20.1": Value(
        _cheapest(2),
        {
            gettext_noop(
                "That is the smallest model at equal prices. Use the depths."
            ): _cheapest(0),
            gettext_noop(
                "Your deep cells cost more. They should cost less."
            ): _cheapest(-2),
            gettext_noop("The price falls as 1/z², not as 1/z."): _cheapest(1),
            gettext_noop(
                "The price itself multiplies p². Do not square it."
            ): _cheapest(4),
            gettext_noop("That is the shape. Scale it to fit the datum."): (
                _ROW * _DEPTHS**2
            ),
        },
        takeaway=gettext_noop(
            "The datum does not determine the depth. The prices chose this model."
        ),
    ),
    "20.2": Function(
        _section,
        lambda p, columns: abs(_jumps(p, columns)).sum(),
        {
            gettext_noop(
                "You take p as one long row. Give it the shape of the section."
            ): lambda p, columns: abs(np.diff(p)).sum(),
            gettext_noop(
                "Those are the jumps along the rows. Add those between rows."
            ): lambda p, columns: abs(np.diff(p.reshape(-1, columns))).sum(),
            gettext_noop(
                "Those are the jumps between rows. Add those along the rows."
            ): lambda p, columns: abs(p[columns:] - p[:-columns]).sum(),
            gettext_noop("You square the jumps. Add up their sizes."): (
                lambda p, columns: (_jumps(p, columns) ** 2).sum()
            ),
            gettext_noop("Your jumps up cancel your jumps down. Add up their sizes."): (
                lambda p, columns: _jumps(p, columns).sum()
            ),
            gettext_noop(
                "Rows and columns are swapped: `columns` is the length of a row."
            ): lambda p, columns: abs(_jumps(p, len(p) // columns)).sum(),
        },
        forbidden=THE_HELPER,
    ),
    "20.3": Function(
        _step_inputs,
        _step(_weight),
        {
            gettext_noop("Your weight lacks the constant that comes from φ′(u)/2u."): (
                _step(lambda u, q, c: _weight(u, q, c) * 2 / q)
            ),
            gettext_noop("Your weight is φ′(u)/u. Divide by 2u."): (
                _step(lambda u, q, c: _weight(u, q, c) * 2)
            ),
            gettext_noop("Your weight is not capped: c is not used."): (
                _step(lambda u, q, c: _weight(u, q, 0))
            ),
            gettext_noop("Take the size of u before you compare it with c."): (
                _step(lambda u, q, c: _weight(np.maximum(u, 0), q, c))
            ),
            gettext_noop(
                "The weight is applied twice. A row of L takes only its root."
            ): _step(lambda u, q, c: _weight(u, q, c) ** 2),
            gettext_noop("The misfit is χ², so σ is needed."): _step(_weight, 0),
            gettext_noop("χ² divides the squared residuals by σ², not by σ."): (
                _step(_weight, 0.5)
            ),
        },
        takeaway=gettext_noop("Repeat that step, and you can ask for any q."),
    ),
}
