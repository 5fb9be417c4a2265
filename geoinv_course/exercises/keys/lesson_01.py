"""Keys to lesson 01, forward and inverse problems."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from geoinv_helpers import layer_matrix
from geoinv_helpers.language import gettext_noop

from ..comparing import Array
from ..kinds import Function, Value

_SLOWNESS = np.linalg.solve(layer_matrix([180, 500], [0, 180, 500]), [120, 220])
_TIMES_IN_LAYER_3 = 100 / np.array([5, 2])  # ms, at its two limits of velocity
_VELOCITY_RANGE = 200 / (150 - 50 - _TIMES_IN_LAYER_3)


def _one_way(h: Array) -> Array:
    return layer_matrix(np.cumsum(h), np.r_[0, np.cumsum(h)])


@dataclass(frozen=True)
class _Forward:
    """y = A p + offset, plus a non-linear term, `bend`, times a weight for each datum.

    It is linear if there is no such term.
    """

    matrix: Array
    offset: float
    bend: Callable[[Array], float] | None
    weights: Array

    def __call__(self, p: Array) -> Array:
        p = np.asarray(p, dtype=float)
        y = self.matrix @ p + self.offset
        return y + self.weights * self.bend(p) if self.bend else y

    def is_linear_in(self, row: int) -> bool:
        return self.bend is None or self.weights[row] == 0


def _ripple(p: Array) -> float:
    """Its slopes stay under ½, so rounding the sensitivities hides it."""
    return float(0.4 * np.sin(p).sum())


_BENDS: list[Callable[[Array], float]] = [
    lambda p: np.sum(1 / p),
    lambda p: p[0] ** 2,
    lambda p: p[-1] ** 2,
    lambda p: p[-2] * p[-1],
    lambda p: p[0] ** 2 - p[-1] ** 2,  # At equal parameters, its slopes sum to zero.
    _ripple,
]


def _model(rng: np.random.Generator) -> tuple[_Forward, int]:
    N, M = rng.integers(3, 7), int(rng.integers(2, 6))
    bend = _BENDS[rng.integers(len(_BENDS))] if rng.random() < 0.7 else None
    matrix = rng.normal(0, 3, (N, M))
    matrix = matrix.round() if bend is _ripple else matrix
    weights, (row, other_row) = np.zeros(N), rng.choice(N, 2, replace=False)
    weights[row] = 1
    if rng.random() < 0.3:
        weights[other_row] = -1  # Then no column of sensitivities changes its sum.
    return _Forward(matrix, rng.choice([0, 5]), bend, weights), M


EXERCISES = {
    "01.1": Value(
        1 / _SLOWNESS,
        {
            gettext_noop("Those are the slownesses. One step remains."): _SLOWNESS,
            gettext_noop("Your second value is the average over both layers."): (
                [1.5, 500 / 220]
            ),
            gettext_noop("Those are in m/s; the question asks for km/s."): (
                1000 / _SLOWNESS
            ),
            gettext_noop("The wave spends only a part of the 220 ms in layer 2."): (
                [1.5, 320 / 220]
            ),
            gettext_noop("Only a part of the 500 m lies in layer 2."): [1.5, 500 / 100],
        },
    ),
    "01.2": Function(
        lambda rng: (rng.uniform(50, 200, rng.integers(2, 8)),),
        lambda h: 2 * _one_way(h),
        {
            gettext_noop("The wave goes down, but it must also come back."): _one_way,
            gettext_noop(
                "Entry (i, j) needs the thickness of layer j, not of layer i."
            ): lambda h: 2 * np.tri(len(h)) * h[:, None],
            gettext_noop("Echo i crosses the layers above layer i too."): (
                lambda h: 2 * np.diag(h)
            ),
            gettext_noop(
                "Echo i crosses the layers above its reflector, not those below."
            ): lambda h: 2 * np.triu(np.tile(h, (len(h), 1))),
            gettext_noop(
                "Your entries hold depths. Each needs the path inside one layer alone."
            ): lambda h: 2 * np.tri(len(h)) * np.cumsum(h),
        },
    ),
    "01.3": Function(
        _model,
        lambda forward, M: forward.bend is None,
        {
            gettext_noop(
                "You call every model linear. Are the two matrices taken at two "
                "different models?"
            ): lambda forward, M: True,
            gettext_noop(
                "You call no model linear. Allow for rounding errors when you compare."
            ): lambda forward, M: False,
            gettext_noop("You have swapped True and False."): (
                lambda forward, M: forward.bend is not None
            ),
            gettext_noop(
                "You reject a model that only adds a constant to the data. Compare "
                "sensitivities, not values."
            ): lambda forward, M: forward.bend is None and not forward.offset,
            gettext_noop(
                "You miss a model whose last datum is linear. Compare every row."
            ): lambda forward, M: forward.is_linear_in(-1),
            gettext_noop(
                "You miss a model whose first datum is linear. Compare every row."
            ): lambda forward, M: forward.is_linear_in(0),
            gettext_noop(
                "You miss a model whose sensitivities change but keep their sum. "
                "Compare them entry by entry."
            ): lambda forward, M: forward.bend is None or forward.weights.sum() == 0,
            gettext_noop(
                "You miss a model whose sensitivities change by less than 1. Rounding, "
                "or a wide tolerance, hides that."
            ): lambda forward, M: forward.bend in (None, _ripple),
        },
        trials=80,  # Each gives only True or False, and there are many kinds of model.
    ),
    "01.4": Value(
        _VELOCITY_RANGE,
        {
            gettext_noop("Give the lowest velocity first."): _VELOCITY_RANGE[::-1],
            gettext_noop("Those are the slownesses. One step remains."): (
                1 / _VELOCITY_RANGE[::-1]
            ),
            gettext_noop("Those are in m/s; the question asks for km/s."): (
                1000 * _VELOCITY_RANGE
            ),
            gettext_noop("The wave spends a part of the 150 ms in layer 1."): (
                200 / (150 - _TIMES_IN_LAYER_3)
            ),
            gettext_noop("Layer 2 is 200 m thick, not 100 m."): _VELOCITY_RANGE / 2,
        },
    ),
}
