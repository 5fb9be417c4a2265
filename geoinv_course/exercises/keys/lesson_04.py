"""Keys to lesson 04, noise and uncertainty."""

import numpy as np

from geoinv_helpers import Estimate, least_squares, polynomial_matrix

from ..comparing import Array
from ..kinds import Function, Value


def _line(z: Array, sigma: float) -> Estimate:
    return least_squares(polynomial_matrix(z, 1), 0 * z, sigma=sigma)


def _prediction_std(z: Array, sigma: float, z0: float) -> float:
    # With the origin moved to z0, the prediction is the intercept.
    return float(_line(z - z0, sigma).std[0])


def _drift(rng: np.random.Generator) -> tuple[Array, Array]:
    N, M = rng.integers([6, 2], [11, 6])
    return rng.normal(size=(N, M)), rng.normal(size=N)


def _survey(rng: np.random.Generator) -> tuple[Array, float, float]:
    z = rng.uniform(0, 2, rng.integers(4, 11))
    return z, rng.uniform(2, 5), rng.uniform(3, 4)


_STD = _line(np.arange(3.0), 2).std

EXERCISES = {
    "04.1": Value(
        _STD,
        {
            "Those are the variances.": _STD**2,
            "The covariance holds σ², not σ.": _STD / np.sqrt(2),
            "That is the geometry alone: σ is missing.": _STD / 2,
            "σ² stands under the root, so the std grows as σ, not σ².": 2 * _STD,
            "That is the whole covariance matrix. One step remains.": (
                _line(np.arange(3.0), 2).covariance
            ),
            "You inverted the diagonal of AᵀA. Invert the whole matrix first.": (
                2 / np.sqrt([3, 5])
            ),
        },
    ),
    "04.2": Function(
        _drift,
        lambda A, offset: least_squares(A, offset).parameters,
        {
            "The bias is zero only if the noise has zero mean.": lambda A, offset: (
                np.zeros(A.shape[1])
            ),
            "That is the error of the data. What does the fit make of it?": (
                lambda A, offset: offset
            ),
            "Aᵀ alone is not the estimator H.": lambda A, offset: A.T @ offset,
            "That is the bias of the predicted data, not of the parameters.": (
                lambda A, offset: least_squares(A, offset).predicted
            ),
        },
    ),
    "04.3": Function(
        _survey,
        _prediction_std,
        {
            "That is the variance.": lambda *case: _prediction_std(*case) ** 2,
            "You treat the two parameters as uncorrelated. They are not.": (
                lambda z, sigma, z0: np.hypot(*_line(z, sigma).std * [1, z0])
            ),
            "Standard deviations do not add; work with the covariance matrix.": (
                lambda z, sigma, z0: _line(z, sigma).std @ [1, z0]
            ),
            "The covariance holds σ², not σ.": lambda z, sigma, z0: _prediction_std(
                z, sigma**0.5, z0
            ),
            "That is the scatter of a new reading. The line's prediction carries no "
            "noise of its own.": lambda z, sigma, z0: np.hypot(
                _prediction_std(z, sigma, z0), sigma
            ),
        },
    ),
}
