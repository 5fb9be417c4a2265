"""Keys to lesson 17, ask for an average."""

from functools import partial

import numpy as np

from geoinv_helpers import constrained_least_squares, least_squares, tikhonov
from geoinv_helpers.language import gettext_noop

from ..comparing import Array
from ..kinds import Function, Value

_MIXTURE_AND_STD = np.array([3 * 7.5 + 12, 0.3 * np.hypot(3, 1)])


def _survey(rng: np.random.Generator) -> tuple[Array, Array]:
    N, M = rng.integers([3, 7], [7, 12])
    return rng.uniform(0, 1, (N, M)) ** 2, rng.uniform(0.2, 0.8, N)


def _quietest(A: Array, sigma: Array) -> Array:
    """The estimator of a uniform Earth."""
    uniform = A.sum(axis=1, keepdims=True)
    return least_squares(uniform, np.zeros(len(A)), sigma=sigma).inverse.ravel()


def _request(rng: np.random.Generator) -> tuple[Array, float, Array, float]:
    A, sigma = _survey(rng)
    return A, sigma[0], rng.normal(size=A.shape[1:]), rng.uniform(2, 6)


def _request_of_any_sum(rng: np.random.Generator) -> tuple[Array, float, Array, float]:
    A, sigma, target, mu = _request(rng)
    if rng.random() < 0.4:
        target = np.round(8 * target) / 8  # Eighths add up with no round-off,
        target[-1] -= target.sum()  # so this sum is exactly zero.
    return A, sigma, target, mu


def _request_with_places(
    rng: np.random.Generator,
) -> tuple[Array, float, Array, float, Array]:
    A, sigma, target, mu = _request(rng)
    x = np.cumsum(rng.uniform(0.5, 1.5, len(target)))
    return A, sigma, target**2 / (target @ target), mu, x


def _sola(
    A: Array, sigma: float, target: Array, mu: float, earths: Array, averages: Array
) -> Array:
    """The coefficients that give exactly these `averages` of these `earths`."""
    rows = np.vstack([A.T, np.sqrt(mu) * sigma * np.eye(len(A))])
    wanted = np.r_[target, np.zeros(len(A))]
    return constrained_least_squares(rows, wanted, earths @ A.T, averages).parameters


def _with_sum(
    A: Array, sigma: float, target: Array, mu: float, total: float | None = None
) -> Array:
    sums = np.array([target.sum() if total is None else total])
    return _sola(A, sigma, target, mu, np.ones((1, len(target))), sums)


def _centred(A: Array, sigma: float, target: Array, mu: float, x: Array) -> Array:
    earths = np.vander(x, 2).T
    return _sola(A, sigma, target, mu, earths, earths @ target)


EXERCISES = {
    "17.1": Value(
        _MIXTURE_AND_STD / 13,
        {
            gettext_noop(
                "The kernel must sum to one, not the coefficients."
            ): _MIXTURE_AND_STD / 4,
            gettext_noop(
                "That mixture is not yet an average. Scale it."
            ): _MIXTURE_AND_STD,
            gettext_noop("The second number is a variance."): (
                (_MIXTURE_AND_STD / 13) ** [1, 2]
            ),
            gettext_noop("Independent errors add by their variances."): (
                [34.5 / 13, 0.3 * 4 / 13]
            ),
            gettext_noop(
                "The noise is in the data, so its weights are c, not the kernel."
            ): [34.5 / 13, 0.3 * np.linalg.norm([6, 4, 3]) / 13],
        },
    ),
    "17.2": Function(
        _survey,
        _quietest,
        {
            gettext_noop("The data are not equally good: use σ."): (
                lambda A, sigma: _quietest(A, np.ones(len(A)))
            ),
            gettext_noop(
                "Σ holds variances, not standard deviations."
            ): lambda A, sigma: _quietest(A, sigma**0.5),
            gettext_noop("You trust the noisiest data most."): (
                lambda A, sigma: _quietest(A, 1 / sigma)
            ),
            gettext_noop(
                "The kernel must sum to one, not the coefficients."
            ): lambda *survey: _quietest(*survey) / _quietest(*survey).sum(),
            gettext_noop(
                "That is the kernel q. Return the coefficients c."
            ): lambda A, sigma: _quietest(A, sigma) @ A,
        },
        takeaway=gettext_noop(
            "The average with the least noise is the fit of a uniform Earth."
        ),
    ),
    "17.3": Function(
        _request_of_any_sum,
        _with_sum,
        {
            gettext_noop("Your kernel sums to one, whatever the target's sum."): (
                partial(_with_sum, total=1)
            ),
            gettext_noop("Your kernel sums to zero, whatever the target's sum."): (
                partial(_with_sum, total=0)
            ),
            gettext_noop("That is the free part alone."): lambda A, sigma, target, mu: (
                target @ tikhonov(A, np.zeros(len(A)), mu, sigma=sigma).inverse
            ),
            gettext_noop("σ stands where σ² should."): (
                lambda A, sigma, target, mu: _with_sum(A, sigma**0.5, target, mu)
            ),
        },
        takeaway=gettext_noop(
            "With a sum of zero, a uniform background does not change the contrast."
        ),
    ),
    "17.4": Function(
        _request_with_places,
        _centred,
        {
            gettext_noop(
                "That has the unit sum only."
            ): lambda A, sigma, target, mu, x: _with_sum(A, sigma, target, mu),
            gettext_noop(
                "The centre is right, but the kernel must still sum to one."
            ): (
                lambda A, sigma, target, mu, x: _sola(
                    A, sigma, target, mu, x[None], x[None] @ target
                )
            ),
            gettext_noop("σ stands where σ² should."): (
                lambda A, sigma, target, mu, x: _centred(A, sigma**0.5, target, mu, x)
            ),
        },
    ),
}
