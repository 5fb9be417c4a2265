"""The noise covariance Σ = C Cᵀ, kept as its square root C."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import solve_triangular

from . import _inputs as inputs
from ._inputs import Array
from ._linear_algebra import EPSILON
from .errors import InputError


@dataclass(frozen=True, eq=False)
class Noise:
    """C = diag(sigma) @ correlation_root; independent noise needs no matrix."""

    sigma: Array
    stated: bool
    correlation_root: Array | None = None

    def whiten(self, values: Array) -> Array:
        """C⁻¹ values: afterwards the noise is independent, with variance 1."""
        with np.errstate(over="ignore"):
            scaled = (values.T / self.sigma).T
        if not np.isfinite(scaled).all():
            raise InputError(
                "The numbers overflow when divided by the noise, whose smallest "
                f"standard deviation is {self.sigma.min():g}.",
                "Check their units.",
            )
        if self.correlation_root is None:
            return scaled
        return solve_triangular(
            self.correlation_root, scaled, lower=True, check_finite=False
        )

    def whiten_transposed(self, values: Array) -> Array:
        """C⁻ᵀ values."""
        if self.correlation_root is not None:
            values = solve_triangular(
                self.correlation_root, values, lower=True, trans="T"
            )
        return (values.T / self.sigma).T


def as_noise(
    count: int, sigma: ArrayLike | None, covariance: ArrayLike | None
) -> Noise:
    """Check the noise of `count` data, stated in either way or not at all."""
    if sigma is not None and covariance is not None:
        raise InputError(
            "Give sigma or noise_covariance, not both.",
            "Use sigma for independent noise, noise_covariance for correlated noise.",
        )
    if covariance is not None:
        return _correlated_noise(count, covariance)
    if sigma is None:
        return Noise(np.ones(count), stated=False)
    deviations = inputs.one_per(sigma, "sigma", count, "row of A", or_one=True)
    inputs.require_positive(
        deviations,
        "sigma",
        "It is a standard deviation. Leave it out if the noise is unknown or absent; "
        "to fit one datum exactly, make it a constraint.",
    )
    return Noise(deviations, stated=True)


def _correlated_noise(count: int, values: ArrayLike) -> Noise:
    inputs.require_memory(
        5 * count**2,
        f"Factorising noise_covariance ({count:,} × {count:,})",
        "If the noise is independent, pass its standard deviations as sigma. "
        "For large problems, see lesson 21.",
    )
    if (shape := inputs.shape_of(values, "noise_covariance")) != (count, count):
        raise InputError(
            f"noise_covariance has shape {shape}, but {count} data need "
            f"({count}, {count}).",
            "Standard deviations go in sigma.",
        )
    covariance = inputs.as_array(values, "noise_covariance")
    precision = inputs.precision_of(values).max()
    inputs.require_positive(
        np.diag(covariance),
        "diag(noise_covariance)",
        "These are variances: the matrix must be positive definite.",
    )
    sigma = np.sqrt(np.diag(covariance))
    # Judged as correlations, so that the units of the data do not matter.
    correlation = covariance / sigma / sigma[:, None]
    asymmetry = np.abs(correlation - correlation.T)
    if asymmetry.max() > max(1e-6, 4 * precision):
        row, column = np.unravel_index(asymmetry.argmax(), asymmetry.shape)
        raise InputError(
            f"noise_covariance must be symmetric, but [{row}, {column}] is "
            f"{covariance[row, column]:g} and [{column}, {row}] is "
            f"{covariance[column, row]:g}.",
            "Fill both triangles alike.",
        )
    with suppress(np.linalg.LinAlgError):
        root = np.linalg.cholesky(correlation).astype(np.float64, copy=False)
        blurred = precision > EPSILON and np.linalg.eigvalsh(correlation)[0] < precision
        if np.diag(root).min() ** 2 > 4 * count * EPSILON and not blurred:
            return Noise(sigma, stated=True, correlation_root=root)
    raise InputError(
        "noise_covariance is not positive definite: it gives some combination of the "
        "data a variance of zero or less.",
        "Look for correlations of ±1 or beyond, or add a little independent noise to "
        "the diagonal.",
    )
