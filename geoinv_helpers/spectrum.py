"""Factorise a problem once, then try any data, damping or truncation cheaply."""

import numpy as np
from numpy.typing import ArrayLike

from .choice import Curves, TradeOff
from .constraints import factorise_constrained
from .errors import InputError
from .estimate import Estimate
from .factorisation import factorise
from .inputs import (
    Array,
    as_damping,
    as_data,
    as_problem,
    as_vector,
    as_whole_number,
    not_positive,
    read_only,
)
from .language import gettext
from .round_off import prepare


class Spectrum:
    """The singular value decomposition of a problem, ready for any y, μ or k.

    A is whitened first (each row divided by its σ, for independent noise), then
    written as U S Vᵀ. Every estimate is p₀ + Σ fᵢ (βᵢ / sᵢ) vᵢ, which costs only
    matrix-vector products: build the spectrum once, outside a slider's callback.

    Parameters
    ----------
    A : (N, M) array_like
        The sensitivity matrix, in data units per parameter unit.
    L : (P, M) array_like, optional
        Models are measured by ‖L (p − p₀)‖; the identity by default. The singular
        values are then the generalised ones, sᵢ = ‖A vᵢ‖ / ‖L vᵢ‖. The null space of
        L (a constant, for first differences) is always fitted to the data in full,
        and is left out of the singular values, coefficients and filter factors.
    sigma, noise_covariance : array_like, optional
        The noise, as for `least_squares`: standard deviations, or the matrix Σ.
    F, h : array_like, optional
        Exact constraints F p = h. The spectrum is then that of the models which obey
        them, and p₀ is the one of those that is nearest to the prior.

    Examples
    --------
    >>> import geoinv_helpers as gi
    >>> spectrum = gi.Spectrum([[2, 0], [0, 0.1]])
    >>> spectrum.singular_values
    array([2. , 0.1])
    >>> spectrum.filter_factors(0.01).round(3)
    array([0.998, 0.5  ])
    >>> spectrum.tikhonov([2, 0.1], 0.01).parameters.round(3)
    array([0.998, 0.5  ])
    """

    def __init__(
        self,
        A: ArrayLike,
        *,
        L: ArrayLike | None = None,
        sigma: ArrayLike | None = None,
        noise_covariance: ArrayLike | None = None,
        F: ArrayLike | None = None,
        h: ArrayLike | None = None,
    ) -> None:
        problem = prepare(as_problem(A, sigma, noise_covariance, L, F, h, damped=True))
        self._svd = factorise(problem) if F is None else factorise_constrained(problem)
        self._A = problem.given_A

    @property
    def singular_values(self) -> Array:
        """The sᵢ, largest first. Those beyond `rank` are round-off."""
        return read_only(self._svd.singular_values)

    @property
    def rank(self) -> int:
        """How many singular values are more than round-off, whatever the units."""
        return self._svd.rank

    @property
    def condition_number(self) -> float:
        """Largest over smallest singular value; infinite if that is round-off."""
        values = self.singular_values
        if self.rank < max(values.size, 1):
            return np.inf
        return float(values[0] / values[-1])

    def coefficients(self, y: ArrayLike, prior: ArrayLike | None = None) -> Array:
        """β = Uᵀ(y − A p₀) on whitened data, one per singular value.

        The sign of each is arbitrary, as is that of its singular vector.
        """
        y, p0 = self._as_data(y, prior)
        return self._svd.coefficients(y - self._A @ p0)[self._svd.free :]

    def filter_factors(self, mu: float) -> Array:
        """fᵢ = sᵢ² / (sᵢ² + μ), one per singular value; zero beyond the rank."""
        f = self._svd.filter_factors(as_damping(mu, "mu"))[self._svd.free :]
        return np.pad(f, (0, self.singular_values.size - self.rank))

    def tikhonov(
        self, y: ArrayLike, mu: float, *, prior: ArrayLike | None = None
    ) -> Estimate:
        """The damped estimate for these data: see `geoinv_helpers.tikhonov`."""
        mu = as_damping(mu, "mu")
        f = self._svd.filter_factors(mu)
        return self._filtered_estimate(y, prior, f, self._svd.dof(mu))

    def truncated_svd(
        self, y: ArrayLike, k: int, *, prior: ArrayLike | None = None
    ) -> Estimate:
        """The estimate from k singular values: see `geoinv_helpers.truncated_svd`."""
        k = as_whole_number(k, "k")
        if k > self.rank:
            raise InputError(
                gettext(
                    "k is {k}, but the rank is {rank}: there are no more singular "
                    "values that differ from zero."
                ).format(k=k, rank=self.rank),
                gettext("Choose k from 0 to {rank}.").format(rank=self.rank),
            )
        f = np.ones(self._svd.free + k)  # and 0 for all the others
        return self._filtered_estimate(y, prior, f, dof=len(self._A) - f.size)

    def choose_mu(
        self,
        y: ArrayLike,
        method: str = "robust_gcv",
        *,
        prior: ArrayLike | None = None,
    ) -> float:
        """The damping that a rule picks: see `geoinv_helpers.choose_mu`."""
        return TradeOff(self._svd, *self._as_data(y, prior)).choose(method)

    def curves(
        self,
        y: ArrayLike,
        mu: ArrayLike | None = None,
        *,
        prior: ArrayLike | None = None,
    ) -> Curves:
        """The curves behind `choose_mu`, for plotting.

        Parameters
        ----------
        y : (N,) array_like
            The data.
        mu : array_like, optional
            Positive dampings. By default, the grid that `choose_mu` searches, which
            depends on the singular values and not on y.
        prior : float or (M,) array_like, optional
            p₀; zero by default.

        Returns
        -------
        Curves
            Arrays ``mu``, ``residual_norm`` (whitened), ``model_norm``, ``dof``,
            ``gcv``, ``robust_gcv`` and ``curvature``, with one value per μ.
        """
        trade_off = TradeOff(self._svd, *self._as_data(y, prior))
        if mu is None:
            return trade_off.curves(trade_off.grid())
        dampings = as_vector(mu, "mu")
        if (dampings <= 0).any():
            remedy = gettext("The curves run over log μ: try np.logspace.")
            raise InputError(not_positive(dampings, "mu"), remedy)
        return trade_off.curves(dampings)

    def _as_data(self, y: ArrayLike, prior: ArrayLike | None) -> tuple[Array, Array]:
        y, prior = as_data(self._A, y, prior)
        return y, self._svd.starting_model(prior)

    def _filtered_estimate(
        self, y: ArrayLike, prior: ArrayLike | None, f: Array, dof: float
    ) -> Estimate:
        """p̂ = p₀ + Σ fᵢ (βᵢ / sᵢ) vᵢ, over as many terms as there are fᵢ."""
        y, p0 = self._as_data(y, prior)
        svd, k = self._svd, f.size
        beta = svd.coefficients(y - self._A @ p0)[:k]
        p = p0 + svd.V[:, :k] @ (f * beta / svd.s[:k])
        svd.warn_if_units_decide(f, beta)
        return Estimate(self._A, y, p0, p, svd.inverse(f), dof)

    def __repr__(self) -> str:
        rows, columns = self._A.shape
        return gettext("Spectrum of a {rows} × {columns} matrix").format(
            rows=rows, columns=columns
        )
