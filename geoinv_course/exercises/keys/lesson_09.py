"""Keys to lesson 09, damping and the general estimator."""

import numpy as np

from geoinv_helpers import Spectrum, difference_matrix, tikhonov
from geoinv_helpers.language import gettext_noop

from ..comparing import Array
from ..kinds import Function, Value
from .shared import THE_HELPER

_SINGULAR = np.array([2, 0.2, 0.05])
_SPECTRUM = Spectrum(np.diag(_SINGULAR))
_SQUARED = gettext_noop(
    "You squared μ. In this course μ itself multiplies the penalty."
)


def _problem(rng: np.random.Generator) -> tuple[Array, Array, float, Array, Array]:
    N, M = rng.integers([3, 4], [9, 9])
    A, y, p0 = rng.normal(size=(N, M)), rng.normal(size=N), rng.normal(size=M)
    L = difference_matrix(M, order=int(rng.integers(1, 3)))
    return A, y, rng.uniform(2, 5), L, p0


def _damped(A: Array, y: Array, mu: float, L: Array | None, p0: Array) -> Array:
    return tikhonov(A, y, mu, L=L, prior=p0).parameters


def _survey(rng: np.random.Generator) -> tuple[Array, Array, float, Array]:
    A, y, mu, _, _ = _problem(rng)
    return A, y, mu, rng.uniform(0.2, 0.8, len(y))


def _amounts(A: Array, y: Array, mu: float, sigma: Array) -> Array:
    # At the minimum, Aᵀ W r = μ p.
    return tikhonov(A, y, mu, sigma=sigma).residuals / (mu * sigma**2)


EXERCISES = {
    "09.1": Value(
        _SPECTRUM.filter_factors(0.04),
        {
            _SQUARED: _SPECTRUM.filter_factors(0.04**2),
            gettext_noop("The singular values should be squared."): (
                _SINGULAR / (_SINGULAR + 0.04)
            ),
            gettext_noop("That is fᵢ / sᵢ, the whole factor that multiplies βᵢ."): (
                _SPECTRUM.filter_factors(0.04) / _SINGULAR
            ),
            gettext_noop("That is the fraction removed, not the fraction kept."): (
                1 - _SPECTRUM.filter_factors(0.04)
            ),
        },
        takeaway=gettext_noop("The filter factor is one half where sᵢ = √μ."),
    ),
    "09.2": Function(
        _problem,
        _damped,
        {
            _SQUARED: lambda A, y, mu, L, p0: _damped(A, y, mu**2, L, p0),
            gettext_noop("The prior is not used."): (
                lambda A, y, mu, L, p0: _damped(A, y, mu, L, 0 * p0)
            ),
            gettext_noop("That is the correction alone. What does it correct?"): (
                lambda A, y, mu, L, p0: _damped(A, y, mu, L, p0) - p0
            ),
            gettext_noop(
                "H acts on all of y, though the prior already explains a part of it."
            ): lambda A, y, mu, L, p0: p0 + _damped(A, y, mu, L, 0 * p0),
            gettext_noop(
                "L is not used: your penalty is ‖p − p₀‖²."
            ): lambda A, y, mu, L, p0: _damped(A, y, mu, None, p0),
        },
        forbidden=THE_HELPER,
    ),
    "09.3": Function(
        _survey,
        _amounts,
        {
            gettext_noop(
                "σ stands where the variance σ² should."
            ): lambda A, y, mu, sigma: _amounts(A, y, mu, sigma**0.5),
            gettext_noop(
                "The data form holds the inverse of the weights, not the weights."
            ): lambda A, y, mu, sigma: _amounts(A, y, mu, 1 / sigma),
            _SQUARED: lambda A, y, mu, sigma: _amounts(A, y, mu**2, sigma),
            gettext_noop(
                "The data are not weighted: sigma is not used."
            ): lambda A, y, mu, sigma: _amounts(A, y, mu, np.ones_like(sigma)),
            gettext_noop(
                "You added a vector to a matrix, so NumPy added it to every row. The "
                "variances belong on the diagonal."
            ): lambda A, y, mu, sigma: np.linalg.solve(A @ A.T + mu * sigma**2, y),
            gettext_noop(
                "That is the model Aᵀb. Stop one step earlier."
            ): lambda A, *rest: A.T @ _amounts(A, *rest),
        },
        takeaway=gettext_noop(
            "N numbers describe the whole model, however large M is."
        ),
    ),
}
