"""Keys to lesson 21, large problems."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geoinv_helpers import tikhonov
from geoinv_helpers.language import gettext_noop

from ..comparing import Array
from ..kinds import Function, Value

Nodes = NDArray[np.int64]

_RAYS, _TIMES = np.array([[2.0, 0], [1, 3], [0, 1]]), np.array([4.0, 7, 3])
_NORMS = np.linalg.norm(_RAYS, axis=1)


def _sweep(order: Iterable[int], divisors: Array = _NORMS**2) -> Array:
    p = np.zeros(2)
    for i in order:
        p += (_TIMES[i] - _RAYS[i] @ p) / divisors[i] * _RAYS[i]
    return p


def _receivers(rng: np.random.Generator) -> tuple[Array, Nodes, Array, int]:
    """More receivers than nodes, so some share one. The last node may be unused."""
    N, M = rng.integers([9, 4], [16, 9])
    nodes = rng.integers(0, M - rng.integers(1, 3), N)
    return rng.normal(size=N), nodes, rng.random(N), int(M)


def _interpolation(j: Nodes, w: Array, M: int) -> Array:
    tents = 1 - abs((j + w)[:, None] - np.arange(M))
    return np.asarray(tents.clip(0))


def _added_once(r: Array, j: Nodes, w: Array, M: int) -> Array:
    out = np.zeros(M)
    out[j] += (1 - w) * r
    out[j + 1] += w * r
    return out


def _sum_inputs(rng: np.random.Generator) -> tuple[Any, ...]:
    N, M, P = rng.integers([8, 3, 3], [14, 7, 9])
    A, L, q = rng.normal(size=(N, M)), rng.normal(size=(P, M)), rng.normal(size=M)
    return A, rng.uniform(1.3, 3), rng.uniform(1.5, 4), L, q


def _covariance(A: Array, sigma: float, mu: float, L: Array) -> Array:
    return tikhonov(A, np.zeros(len(A)), mu, L=L, sigma=sigma).covariance


def _std(A: Array, sigma: float, mu: float, L: Array, q: Array) -> float:
    return float(np.sqrt(q @ _covariance(A, sigma, mu, L) @ q))


_DIRECT_SOLVERS = [
    "geoinv_helpers.*",
    "*.linalg.*inv",  # and pinv
    "*.linalg.*.solve",
    "numpy.linalg.*.lstsq",
    "numpy.linalg.*.svd",
    "numpy.linalg.*.eigh",
    "numpy.linalg.*.cholesky",
    "scipy.linalg.*.cho_solve",
    "scipy.linalg.*.lu_solve",
    "scipy.sparse.linalg.*.spsolve",
    "scipy.sparse.linalg.*.splu",
]

EXERCISES = {
    "21.1": Value(
        _sweep([0, 1, 2]),
        {
            gettext_noop(
                "You stopped after two rays. A sweep takes all three."
            ): _sweep([0, 1]),
            gettext_noop("You took the rays in reverse order."): _sweep([2, 1, 0]),
            gettext_noop("Divide by the square of the row's length."): (
                _sweep([0, 1, 2], _NORMS)
            ),
            gettext_noop("Each residual must come from the model as updated so far."): (
                _TIMES / _NORMS**2 @ _RAYS
            ),
            gettext_noop(
                "That is the least-squares model, which a sweep does not reach."
            ): np.linalg.pinv(_RAYS) @ _TIMES,
        },
        takeaway=gettext_noop("The last ray is fitted exactly. Is the first?"),
    ),
    "21.2": Function(
        _receivers,
        lambda r, j, w, M: r @ _interpolation(j, w, M),
        {
            gettext_noop(
                "Where receivers share a node, only one of them is added."
            ): _added_once,
            gettext_noop("The two weights are swapped."): (
                lambda r, j, w, M: r @ _interpolation(j, 1 - w, M)
            ),
            gettext_noop("Each receiver gives to two nodes, j and j + 1."): (
                lambda r, j, w, M: np.bincount(j, (1 - w) * r, M)
            ),
        },
    ),
    "21.3": Function(
        _sum_inputs,
        _std,
        {
            gettext_noop("That is the variance. Take its root."): (
                lambda *given: _std(*given) ** 2
            ),
            gettext_noop(
                "That is √(qᵀK⁻¹q), lesson 16's posterior spread. The scatter from the "
                "noise alone is smaller."
            ): lambda A, sigma, mu, L, q: np.sqrt(
                q @ np.linalg.solve(A.T @ A / sigma**2 + mu * L.T @ L, q)
            ),
            gettext_noop(
                "Those are the weights of the data. Each datum still has noise σ."
            ): lambda A, sigma, mu, L, q: _std(A, sigma, mu, L, q) / sigma,
            gettext_noop(
                "The weights of the data are A z / σ², so one σ stays in the "
                "denominator."
            ): lambda A, sigma, mu, L, q: _std(A, sigma, mu, L, q) * sigma,
            gettext_noop(
                "The parameters' errors are correlated, so their variances do not add."
            ): (
                lambda A, sigma, mu, L, q: np.sqrt(
                    q**2 @ np.diag(_covariance(A, sigma, mu, L))
                )
            ),
        },
        takeaway=gettext_noop(
            "A solver that needs only products with vectors works on the full grid too."
        ),
        forbidden={
            gettext_noop(
                "The number is right, but your function inverts or factorises a "
                "matrix. On the full grid that is too large. Use only products with "
                "vectors, as `cg` does."
            ): _DIRECT_SOLVERS
        },
    ),
}
