"""The result of every estimator, and the measures of its quality."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .errors import InputError
from .inputs import Array, Noise, one_per, read_only, require_room
from .language import gettext
from .round_off import column_lengths, length
from .summary import Summary, summarise

NO_FREEDOM = 1e-12  # with fewer degrees of freedom the residuals are round-off


@dataclass(frozen=True, eq=False)
class FactoredInverse:
    """H = model_vectors @ diag(gains) @ data_vectors.T @ C⁻¹, where Σ = C Cᵀ.

    The data vectors are orthonormal, so H Σ Hᵀ does not involve them.
    """

    model_vectors: Array
    gains: Array
    data_vectors: Array
    noise: Noise

    def apply(self, data: Array) -> Array:
        """H @ data, without forming H."""
        coefficients = self.data_vectors.T @ self.noise.whiten(data)
        return self.model_vectors @ (self.gains * coefficients)

    def covariance_root(self) -> Array:
        """B such that H Σ Hᵀ = B Bᵀ."""
        return self.model_vectors * self.gains


class Estimate:
    """An estimate p̂ = p₀ + H (y − A p₀), with the measures of its quality.

    Every estimator returns one; there is no need to build it yourself. Matrices
    are computed on first use. The arrays are read-only: edit a ``.copy()``.

    Attributes
    ----------
    parameters : (M,) array
        The estimate p̂.
    predicted : (N,) array
        A p̂, in the units of y.
    residuals : (N,) array
        Observed minus predicted: r = y − A p̂.
    dof : float
        Degrees of freedom, N − tr(A H). That is N − M for least squares, and
        N − M + P with P independent exact constraints.
    multipliers : (P,) array or None
        The Lagrange multipliers of `constrained_least_squares`; otherwise None.

    Examples
    --------
    >>> import geoinv_helpers as gi
    >>> fit = gi.least_squares([[1, 0], [5, -1], [-3, 1]], [1, 2, 1])
    >>> fit
    Estimate of 2 parameters from 3 data
    parameter  estimate    std
         p[0]     1.333  0.236
         p[1]     4.833  0.986
    RMS residual 0.236; degrees of freedom 1
    std is from the residuals; variance factor 0.167
    >>> fit.residuals.round(3)
    array([-0.333,  0.167,  0.167])
    """

    def __init__(
        self,
        A: Array,
        y: Array,
        prior: Array,
        parameters: Array,
        inverse: FactoredInverse,
        dof: float,
    ) -> None:
        self._A = A
        self._prior = prior
        self._inverse = inverse
        self.parameters = read_only(parameters)
        self.predicted = read_only(A @ parameters)
        self.residuals = read_only(y - self.predicted)
        self.dof = float(dof)
        self.multipliers: Array | None = None

    def __setstate__(self, state: dict[str, object]) -> None:
        """Pickle and deepcopy hand back writable arrays."""
        for name, value in state.items():
            locked = read_only(value) if isinstance(value, np.ndarray) else value
            setattr(self, name, locked)

    @property
    def has_freedom(self) -> bool:
        """Whether dof is above zero, so that the a posteriori figures exist."""
        return self.dof >= NO_FREEDOM

    @cached_property
    def inverse(self) -> Array:
        """H, the (M, N) matrix that turns data into parameters."""
        factors = self._inverse
        weighted = factors.noise.whiten_transposed(factors.data_vectors)
        return read_only(factors.covariance_root() @ weighted.T)

    @cached_property
    def resolution(self) -> Array:
        """R = H A, (M, M). On exact data, p̂ − p₀ = R (p − p₀)."""
        count = self.parameters.size
        require_room("resolution", count, count)
        return read_only(self.inverse @ self._A)

    @cached_property
    def data_resolution(self) -> Array:
        """A H, (N, N): the information density. Its diagonal holds the leverages."""
        count = self.predicted.size
        require_room("data_resolution", count, count)
        return read_only(self._A @ self.inverse)

    @property
    def variance_factor(self) -> float:
        """The a posteriori variance, rᵀΣ⁻¹r / dof.

        With the noise stated it has no unit, and is near 1 if the noise and the
        model are right. Otherwise it estimates σ², in the units of y squared.
        """
        return self._scatter**2

    @cached_property
    def covariance(self) -> Array:
        """H Σ Hᵀ, (M, M). If the noise was not stated, Σ = variance_factor · I.

        This is the scatter caused by noise. It leaves out the `bias`.
        """
        return self._scaled_covariance(self._noise_scale)

    @cached_property
    def std(self) -> Array:
        """Standard deviations of the parameters: √diag(covariance)."""
        return read_only(self._noise_scale * self._unit_std)

    @cached_property
    def rescaled_covariance(self) -> Array:
        """The a posteriori covariance, variance_factor · H Σ Hᵀ.

        It trusts the stated noise for its pattern, and the residuals for its size.
        If the noise was not stated it equals `covariance`.
        """
        return self._scaled_covariance(self._scatter)

    @cached_property
    def rescaled_std(self) -> Array:
        """A posteriori standard deviations: √diag(rescaled_covariance)."""
        return read_only(self._scatter * self._unit_std)

    def bias(self, true: ArrayLike) -> Array:
        """The error that averaging does not remove: E[p̂] − p = (H A − I)(p − p₀).

        Parameters
        ----------
        true : (M,) array_like
            The parameters p that made the synthetic data.
        """
        offset = one_per(true, "true", self._prior.size, "parameter") - self._prior
        return self._inverse.apply(self._A @ offset) - offset

    def mean_squared_error(self, true: ArrayLike) -> float:
        """E‖p̂ − p‖² = tr(covariance) + ‖bias‖², summed over the parameters.

        Parameters
        ----------
        true : (M,) array_like
            The parameters p that made the synthetic data.
        """
        return float(np.sum(self.std**2) + np.sum(self.bias(true) ** 2))

    @cached_property
    def _scatter(self) -> float:
        if not self.has_freedom:
            raise InputError(
                gettext(
                    "There are no degrees of freedom: this estimate would fit any data "
                    "exactly, so its residuals say nothing about the noise."
                ),
                gettext(
                    "The parameters stand, but a posteriori figures do not exist. Add "
                    "data, or state the noise with sigma= and read std or covariance "
                    "(for a minimum-norm estimate, through gi.tikhonov with mu=0)."
                ),
            )
        misfit = length(self._inverse.noise.whiten(self.residuals))
        return misfit / float(np.sqrt(self.dof))

    @property
    def _noise_scale(self) -> float:
        return 1.0 if self._inverse.noise.stated else self._scatter

    @cached_property
    def _unit_std(self) -> Array:
        return column_lengths(self._inverse.covariance_root().T)

    def _scaled_covariance(self, scale: float) -> Array:
        count = self.parameters.size
        require_room("covariance", count, count)
        root = scale * self._inverse.covariance_root()
        return read_only(root @ root.T)

    def __repr__(self) -> str:
        return self._summary().as_text()

    def _repr_html_(self) -> str:
        return self._summary().as_html()

    def _summary(self) -> Summary:
        scatter = self._scatter if self.has_freedom else None
        return summarise(self, self._A, self._inverse.noise.stated, scatter)
