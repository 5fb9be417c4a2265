"""Keys to lesson 18, deconvolution and the Fourier view."""

from collections.abc import Callable

import numpy as np
from scipy.linalg import circulant

from geoinv_helpers import tikhonov
from geoinv_helpers.language import gettext_noop

from ..comparing import Array
from ..kinds import Function, Value


def _trace(rng: np.random.Generator) -> tuple[Array, Array, float]:
    N, length = rng.integers([11, 3], [24, 8])
    wavelet = rng.integers(2, 9, length) * rng.choice([-1.0, 1.0], length)
    if rng.random() < 0.3:
        wavelet[-1] -= wavelet.sum()  # a spectrum that is exactly zero at 0 Hz
    return rng.normal(size=N), wavelet, rng.uniform(0.4, 0.8)


def _divided_by(
    bottom: Callable[[Array, float], Array], *, conjugate: bool = True
) -> Callable[..., Array]:
    """The deconvolution that divides Aᵀy by bottom(s, fraction), through the SVD."""

    def deconvolve(y: Array, wavelet: Array, fraction: float) -> Array:
        A = circulant(np.pad(wavelet, (0, len(y) - len(wavelet))))
        _, s, Vt = np.linalg.svd(A)
        top = (A.T if conjugate else A) @ y
        return np.asarray(Vt.T @ (Vt @ top / bottom(s, fraction)))

    return deconvolve


def _flooded(s: Array, fraction: float) -> Array:
    return np.asarray(np.maximum(s, fraction * s[0]) ** 2)


def _ring(rng: np.random.Generator) -> tuple[Array, float, float]:
    wavelet = rng.normal(size=rng.integers(6, 20))
    return wavelet, rng.uniform(0.2, 0.6), rng.uniform(10, 40)


def _std(wavelet: Array, sigma: float, mu: float) -> float:
    return float(tikhonov(circulant(wavelet), wavelet, mu, sigma=sigma).std[0])


_SHORTEST = 6 * np.pi / np.log(50)

EXERCISES = {
    "18.1": Value(
        [13, 7, 5, 5],
        {
            gettext_noop("That is the power spectrum. Take its square root."): (
                [169, 49, 25, 25]
            ),
            gettext_noop("You kept the real parts. A gain is the size of Aₖ."): (
                [13, 7, 4, 4]
            ),
            gettext_noop(
                "Those are the sizes of the samples, not of their spectrum."
            ): [7, 3, 3, 0],
            gettext_noop("Those are in order of frequency. Put the largest first."): (
                [7, 5, 13, 5]
            ),
        },
    ),
    "18.2": Value(
        _SHORTEST,
        {
            gettext_noop("That is the frequency ν. Give the wavelength."): (
                1 / _SHORTEST
            ),
            gettext_noop("The exponent has a 2π in it."): _SHORTEST / (2 * np.pi),
            gettext_noop("Use the natural logarithm."): _SHORTEST * np.log(10),
            gettext_noop(
                "That is where s itself is one half, not the filter factor."
            ): 6 * np.pi / np.log(2),
            gettext_noop("You compare s² with c. Compare s with c, or s² with c²."): (
                2 * _SHORTEST
            ),
            gettext_noop(
                "You compare s with c². Compare s with c, or s² with c²."
            ): _SHORTEST / 2,
        },
        takeaway=gettext_noop(
            "Finer detail than that comes back at less than half its size."
        ),
    ),
    "18.3": Function(
        _trace,
        _divided_by(_flooded),
        {
            gettext_noop(
                "The conjugate is missing, so the delay is doubled and not undone."
            ): _divided_by(_flooded, conjugate=False),
            gettext_noop(
                "The level is a fraction of the largest s, not `fraction` itself."
            ): _divided_by(lambda s, fraction: np.maximum(s, fraction) ** 2),
            gettext_noop(
                "You take the fraction of the largest s². Take it of s, then square."
            ): _divided_by(lambda s, fraction: _flooded(s, fraction**0.5)),
            gettext_noop(
                "That is damping. A water level leaves the large s untouched."
            ): _divided_by(lambda s, fraction: s**2 + (fraction * s[0]) ** 2),
            gettext_noop(
                "With the conjugate in the numerator, the denominator must be squared."
            ): _divided_by(lambda s, fraction: _flooded(s, fraction) ** 0.5),
        },
    ),
    "18.4": Function(
        _ring,
        _std,
        {
            gettext_noop("That is the variance."): lambda *given: _std(*given) ** 2,
            gettext_noop("You add up all N terms, but each |v|² is 1/N."): (
                lambda wavelet, sigma, mu: (
                    _std(wavelet, sigma, mu) * len(wavelet) ** 0.5
                )
            ),
            gettext_noop(
                "These s belong to A, not to A/σ, so the level is c² = μσ²."
            ): lambda wavelet, sigma, mu: _std(wavelet, sigma, mu / sigma**2),
            gettext_noop("That is for noise of size 1. Multiply by σ."): (
                lambda wavelet, sigma, mu: _std(wavelet, sigma, mu) / sigma
            ),
            gettext_noop(
                "That is for the undamped estimate. Include the filter factors."
            ): lambda wavelet, sigma, mu: _std(wavelet, sigma, 0),
        },
    ),
}
