"""The rules that choose the damping μ, and the curves behind them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._factors import Factors, filters
from ._inputs import Array, require_room_to_form
from ._linear_algebra import length, nonzero, round_off
from .errors import InputError, warn

METHODS = ("robust_gcv", "gcv", "lcurve", "discrepancy")
GAMMA = 0.1  # the robustness parameter of Lukas (2006); 1 gives plain GCV
POINTS_PER_DECADE = 10


@dataclass(frozen=True, eq=False)
class Curves:
    """What each rule for choosing μ looks at, as arrays with one value per μ.

    Attributes
    ----------
    mu
        The damping.
    residual_norm
        ‖r‖ after whitening, √(rᵀΣ⁻¹r). The discrepancy principle asks for √N.
    model_norm
        ‖L (p̂ − p₀)‖.
    dof
        N − tr(A H).
    gcv
        N · residual_norm² / dof².
    robust_gcv
        gcv · (γ + (1 − γ) tr((A H)²) / N), with γ = 0.1.
    curvature
        Of the L-curve, ln(model_norm) against ln(residual_norm). It is positive
        where the curve bends as an L does.
    """

    mu: Array
    residual_norm: Array
    model_norm: Array
    dof: Array
    gcv: Array
    robust_gcv: Array
    curvature: Array


class TradeOff:
    """One set of data, seen along the singular vectors: any μ is then cheap."""

    def __init__(self, factors: Factors, y: ArrayLike, prior: ArrayLike | None) -> None:
        data, start = factors.checked(y, prior)
        A, noise = factors.problem.A, factors.problem.noise
        whitened = noise.whiten(data - A @ start)
        vectors = factors.data_vectors[:, : factors.free_count + factors.rank]
        coefficients = vectors.T @ whitened
        beta = coefficients[factors.free_count :]

        self.noise_stated, self.units_doubt = noise.stated, factors.units_doubt
        self.singular_values = factors.singular_values[: factors.rank]
        self.plain_rank = factors.plain_rank
        self.count, self.free_count = data.size, factors.free_count
        self.spare_count = data.size - coefficients.size
        data_size = length(noise.whiten(data))
        self.mu_matters = length(beta) > round_off(A) * data_size
        # Squares are taken in units of the data's size, so that none overflows.
        self.unit = length(whitened) or 1.0
        self.powers = (beta / self.unit) ** 2
        outside = length(whitened - vectors @ coefficients) if self.spare_count else 0
        self.least_misfit = (outside / self.unit) ** 2

    def grid(self) -> Array:
        """From where μ damps nothing to where it damps everything."""
        values = self.singular_values if self.singular_values.size else np.ones(1)
        low, high = 2 * np.log10(values[[-1, 0]]) + [-4, 2]
        if low < -300 or high > 300:
            raise InputError(
                f"The singular values reach {values[0]:.0e}, and μ goes as their "
                "square, which floating point cannot hold.",
                "Change the units of A.",
            )
        return np.logspace(low, high, round((high - low) * POINTS_PER_DECADE) + 1)

    def curves(self, mu: Array) -> Curves:
        """The curves, in the units of the problem."""
        scaled = self._scaled_curves(mu)
        return Curves(
            mu,
            scaled.residual_norm * self.unit,
            scaled.model_norm * self.unit,
            scaled.dof,
            scaled.gcv * self.unit * self.unit,
            scaled.robust_gcv * self.unit * self.unit,
            scaled.curvature,
        )

    def _scaled_curves(self, mu: Array) -> Curves:
        require_room_to_form("the filter factors", mu.size, self.powers.size, 5)
        kept, removed = filters(self.singular_values, mu[:, None])
        both = kept * removed
        misfit = removed**2 @ self.powers + self.least_misfit
        penalty = both @ self.powers  # μ ‖L (p̂ − p₀)‖²
        growth = (both * removed) @ self.powers  # ½ d misfit / d ln μ
        dof = self.spare_count + removed.sum(axis=1)
        influence = (self.free_count + (kept**2).sum(axis=1)) / self.count
        with np.errstate(all="ignore"):  # 0/0 where the L-curve is a single point
            gcv = np.where(misfit > 0, self.count * misfit / dof / dof, 0)
            slope = misfit / penalty  # of the L-curve, downward
            bend = slope * (misfit / growth - 2 - 2 * slope) / (1 + slope**2) ** 1.5
        return Curves(
            mu,
            np.sqrt(misfit),
            np.sqrt(penalty) / np.sqrt(mu),
            dof,
            gcv,
            gcv * (GAMMA + (1 - GAMMA) * influence),
            np.where(np.isfinite(bend) & self.mu_matters, bend, 0),
        )

    def choose(self, method: str) -> float:
        """Apply one rule, and warn if it found no answer."""
        if method not in METHODS:
            raise InputError(
                f"method is {method!r}, but must be one of "
                f"{', '.join(map(repr, METHODS))}."
            )
        if method == "discrepancy" and not self.noise_stated:
            raise InputError(
                "The discrepancy principle fits the data to within their noise, so it "
                "needs sigma= or noise_covariance=.",
                "If the noise is unknown, use method='robust_gcv'.",
            )
        grid = self.grid()
        doubt: str | None
        if not self.mu_matters:
            mu = grid[-1]
            doubt = (
                "Every μ gives the same estimate: the prior and the null space of L "
                "already explain all that A can. This is the upper end of the range."
            )
        elif method == "discrepancy":
            mu, doubt = self._discrepancy(grid)
        elif method == "lcurve":
            mu, doubt = self._corner(grid)
        else:
            mu, doubt = self._cross_validate(grid, robust=method == "robust_gcv")
        if self.units_doubt and self.mu_matters and self.spare_count > 1:
            scores = self._scaled_curves(np.append(grid, mu)).gcv
            if method != "discrepancy" and scores[-1] > 10 * scores.min():
                doubt = f"This μ damps away a clear signal. {self.units_doubt}"
        if doubt:
            warn(f"{doubt} Returning μ = {mu:.3g}.")
        return float(mu)

    def _cross_validate(self, grid: Array, robust: bool) -> tuple[float, str | None]:
        curves = self._scaled_curves(grid)
        largest, smallest = self.singular_values[[0, -1]] ** 2
        dips = _dips(np.log(curves.gcv))
        # If every datum can be fitted and plain GCV finds no noise down to the last
        # singular value, nothing is unstable: the robust factor would only blur.
        if self.spare_count == 0 and (grid[dips] < smallest).all():
            robust = False
        if robust:
            dips = _dips(np.log(curves.robust_gcv))

        def score(mu: Array) -> Array:
            trial = self._scaled_curves(mu)
            return trial.robust_gcv if robust else trial.gcv

        mu, scores = _refine(score, grid, dips)
        if robust:
            # Chance digs dips at tiny μ, where a mistake costs most. To be believed,
            # a dip must be 10 times deeper for every 4 decades that it lies lower.
            scores /= np.minimum(mu, largest) ** 0.25
        best = scores.argmin()
        if dips[best] == 0:
            return grid[0], (
                "Cross-validation is best at the lower end of the range of μ. The "
                "data may be exact or need no damping, or their noise may be "
                "correlated: look at Spectrum.curves, or try another method."
            )
        if dips[best] == grid.size - 1:
            return grid[-1], (
                "Cross-validation is best at the upper end of the range of μ. The "
                "data may be too few or too noisy to improve on the prior: look at "
                "Spectrum.curves, or try another method."
            )
        return mu[best], None

    def _corner(self, grid: Array) -> tuple[float, str | None]:
        def score(mu: Array) -> Array:
            return -self._scaled_curves(mu).curvature

        # Below the smallest s² the curve curls up as it ends. That is no corner.
        scores = score(grid)
        dips = _dips(scores)
        smallest = self.singular_values[self.plain_rank - 1]  # not by units alone
        inside = (grid[dips] >= smallest**2) & (dips < grid.size - 1)
        corners = dips[inside & (scores[dips] < 0)]
        if corners.size:
            mu, scores = _refine(score, grid, corners)
            return mu[scores.argmin()], None
        return grid[0], (
            "The L-curve has no corner, so this is the lower end of the range of μ. "
            "The data may be exact or need no damping: look at Spectrum.curves, or "
            "try another method."
        )

    def _discrepancy(self, grid: Array) -> tuple[float, str | None]:
        from scipy.optimize import brentq  # slow to import, and seldom needed

        def excess(log_mu: float) -> float:
            norm = self._scaled_curves(np.exp([log_mu])).residual_norm[0]
            return float(norm * self.unit / np.sqrt(self.count) - 1)

        # The misfit only grows with μ, so a root beyond the grid is a true one.
        low, high = np.clip(np.log(grid[[0, -1]]) + np.array([-30, 30]), -700, 700)
        if excess(low) > 0:
            return grid[0], (
                "The discrepancy cannot be met: even undamped, the residuals are "
                f"{excess(low) + 1:.3g} times the stated noise. sigma may be too "
                "small, or the model too simple. This is the lower end of the range."
            )
        if excess(high) < 0:
            return grid[-1], (
                "The discrepancy cannot be met: even fully damped, the residuals are "
                f"only {excess(high) + 1:.3g} times the stated noise. sigma may be too "
                "large, or the prior good enough. This is the upper end of the range."
            )
        return float(np.exp(brentq(excess, low, high, xtol=1e-10))), None


def _dips(scores: Array) -> NDArray[np.intp]:
    """The indices of all local minima, the two ends included."""
    # Rounding keeps the round-off on a flat curve from passing for minima.
    padded = np.concatenate([[np.inf], (scores - scores[0]).round(10), [np.inf]])
    middle = padded[1:-1]
    return np.flatnonzero((middle < padded[:-2]) & (middle <= padded[2:]))


def _refine(
    score: Callable[[Array], Array], grid: Array, dips: NDArray[np.intp]
) -> tuple[Array, Array]:
    """Zoom in on all the dips at once, and return μ and the score at each."""
    step = np.log(grid[1] / grid[0]) / 16
    trials = grid[dips, None] * np.exp(step * np.arange(-17, 18))
    scores = score(trials.ravel()).reshape(trials.shape)
    rows, best = np.arange(dips.size), 1 + scores[:, 1:-1].argmin(axis=1)
    # The last digits come from the vertex of a parabola through three trials.
    left, middle, right = (scores[rows, best + side] for side in (-1, 0, 1))
    shift = (left - right) / 2 / nonzero(left - 2 * middle + right)
    return trials[rows, best] * np.exp(step * np.clip(shift, -1, 1)), middle
