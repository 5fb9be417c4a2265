"""Keys to lesson 04, noise and uncertainty."""

import numpy as np

from geoinv_helpers import Estimate, least_squares, polynomial_matrix
from geoinv_helpers.language import gettext_noop

from ..comparing import Array
from ..kinds import Function, Value


def _line(z: Array, sigma: float) -> Estimate:
    return least_squares(polynomial_matrix(z, 1), np.zeros_like(z), sigma=sigma)


def _prediction_std(z: Array, sigma: float, z0: float) -> float:
    # With the origin moved to z0, the prediction is the intercept.
    return float(_line(z - z0, sigma).std[0])


def _drift(rng: np.random.Generator) -> tuple[Array, Array]:
    N, M = rng.integers([6, 2], [11, 6])
    return rng.normal(size=(N, M)), rng.normal(size=N)


def _survey(rng: np.random.Generator) -> tuple[Array, float, float]:
    z = rng.uniform(0, 2, rng.integers(4, 11))
    return z, rng.uniform(2, 5), rng.uniform(3, 4)


def _mean_and_gradient_stds(covariance: float, gap: float = 0.5) -> Array:
    """For two readings of variance 4, `gap` km apart."""
    H = np.array([[0.5, 0.5], [-1 / gap, 1 / gap]])
    noise_covariance = np.array([[4, covariance], [covariance, 4]])
    stds: Array = np.sqrt(np.diag(H @ noise_covariance @ H.T))
    return stds


_STD = _line(np.arange(3.0), 2).std

EXERCISES = {
    "04.1": Value(
        _STD,
        {
            gettext_noop("Those are the variances."): _STD**2,
            gettext_noop("The covariance holds σ², not σ."): _STD / np.sqrt(2),
            gettext_noop("That is the geometry alone: σ is missing."): _STD / 2,
            gettext_noop("σ² stands under the root, so the std grows as σ, not σ²."): (
                2 * _STD
            ),
            gettext_noop("That is the whole covariance matrix. One step remains."): (
                _line(np.arange(3.0), 2).covariance
            ),
            gettext_noop(
                "You inverted the diagonal of AᵀA. Invert the whole matrix first."
            ): 2 / np.sqrt([3, 5]),
        },
    ),
    "04.2": Function(
        _drift,
        lambda A, offset: least_squares(A, offset).parameters,
        {
            gettext_noop(
                "The bias is zero only if the noise has zero mean."
            ): lambda A, offset: np.zeros(A.shape[1]),
            gettext_noop(
                "That is the error of the data. What error does it cause in the fit?"
            ): lambda A, offset: offset,
            gettext_noop("Aᵀ alone is not the estimator H."): (
                lambda A, offset: A.T @ offset
            ),
            gettext_noop(
                "That is the bias of the predicted data, not of the parameters."
            ): lambda A, offset: least_squares(A, offset).predicted,
        },
    ),
    "04.3": Function(
        _survey,
        _prediction_std,
        {
            gettext_noop("That is the variance."): (
                lambda *case: _prediction_std(*case) ** 2
            ),
            gettext_noop(
                "You treat the two parameters as uncorrelated. They are not."
            ): lambda z, sigma, z0: np.hypot(*_line(z, sigma).std * [1, z0]),
            gettext_noop(
                "Standard deviations do not add; work with the covariance matrix."
            ): lambda z, sigma, z0: _line(z, sigma).std @ [1, z0],
            gettext_noop("The covariance holds σ², not σ."): (
                lambda z, sigma, z0: _prediction_std(z, sigma**0.5, z0)
            ),
            gettext_noop(
                "That is the scatter of a new reading. The line's prediction carries "
                "no noise of its own."
            ): lambda z, sigma, z0: np.hypot(_prediction_std(z, sigma, z0), sigma),
        },
    ),
    "04.4": Value(
        _mean_and_gradient_stds(3),
        {
            gettext_noop("Those are the variances."): _mean_and_gradient_stds(3) ** 2,
            gettext_noop("You treat the two errors as uncorrelated. They are not."): (
                _mean_and_gradient_stds(0)
            ),
            gettext_noop("You used the correlation in place of the covariance."): (
                _mean_and_gradient_stds(0.75)
            ),
            gettext_noop(
                "The covariance term is half of what it should be. It holds a factor "
                "of 2, and both standard deviations."
            ): _mean_and_gradient_stds(1.5),
            gettext_noop(
                "The gradient is a difference, so its covariance term is negative."
            ): np.sqrt([3.5, 56]),
            gettext_noop(
                "Your second number is for the difference of the temperatures. The "
                "gradient also depends on the distance."
            ): _mean_and_gradient_stds(3, gap=1),
        },
    ),
}
