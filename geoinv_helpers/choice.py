"""The rules that choose the damping μ, and the curves behind them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtr

from . import advice
from .errors import InputError, InputWarning, MisfitWarning, warn
from .factorisation import SVD, filters
from .inputs import Array, require_room
from .language import gettext, gettext_noop
from .round_off import length, nonzero, tolerance

METHODS = ("robust_gcv", "gcv", "lcurve", "discrepancy")
GAMMA = 0.1  # the robustness parameter of Lukas (2006); 1 gives plain GCV
POINTS_PER_DECADE = 10
# To check the default against the stated noise: the χ² that each degree of freedom
# given to the model must gain, and how much better another μ must be to take over.
COST_OF_FREEDOM = 5
CLEARLY_BETTER = 15

# A doubt about a rule's answer: its cause and its remedy, or None.
Doubt = tuple[str, str] | None
_LOOK_FURTHER = gettext_noop("Look at Spectrum.curves, or try another method.")
_AT_LOWER_END = gettext_noop(
    "Cross-validation is best at the lower end of the range of μ. The data may be "
    "exact or need no damping, or their noise may be correlated."
)
_AT_UPPER_END = gettext_noop(
    "Cross-validation is best at the upper end of the range of μ. The data may be too "
    "few or too noisy to improve on the prior."
)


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

    def __init__(self, svd: SVD, data: Array, p0: Array) -> None:
        A, noise = svd.problem.given_A, svd.problem.noise
        whitened = noise.whiten(data - A @ p0)
        vectors = svd.U[:, : svd.s.size]
        coefficients = vectors.T @ whitened
        beta = coefficients[svd.free :]

        self.noise_stated, self.unit_spread = noise.stated, svd.unit_spread
        self.singular_values = svd.s[svd.free :]
        self.plain_rank = svd.plain_rank
        self.count, self.free_count = data.size, svd.free
        # Far above N: by five standard deviations of χ², and by half of N.
        self.chi2_limit = data.size + max(5 * np.sqrt(2 * data.size), data.size / 2)
        self.spare_count = data.size - coefficients.size
        data_size = length(noise.whiten(data))
        self.mu_matters = length(beta) > tolerance(A) * data_size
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
                gettext(
                    "The singular values reach {largest:.0e}, and μ goes as their "
                    "square, which floating point cannot hold."
                ).format(largest=values[0]),
                gettext("Change the units of A."),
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
        require_room("filter_factors", mu.size, self.powers.size, 5)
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
        """Apply one rule, and warn if its answer is in doubt."""
        if method not in METHODS:
            raise InputError(
                gettext("method is {method}, but must be one of {methods}.").format(
                    method=repr(method), methods=", ".join(map(repr, METHODS))
                )
            )
        if method == "discrepancy" and not self.noise_stated:
            raise InputError(
                gettext(
                    "The discrepancy principle fits the data to within their noise, so "
                    "it needs sigma= or noise_covariance=."
                ),
                gettext("If the noise is unknown, use method='robust_gcv'."),
            )
        mu, doubt = self._apply(method, self.grid())
        if doubt:
            cause, remedy = doubt
            result = gettext("Returning μ = {mu:.3g}.").format(mu=mu)
            warn(InputWarning(f"{cause} {result}", remedy))
        if self.noise_stated and not (method == "discrepancy" and self.mu_matters):
            self._warn_if_unfit(mu)
        return float(mu)

    def _apply(self, method: str, grid: Array) -> tuple[float, Doubt]:
        if not self.mu_matters:
            cause = gettext(
                "Every μ gives the same estimate: the prior and the null space of L "
                "already explain all that A can. This is the upper end of the range."
            )
            return grid[-1], (cause, "")
        if method == "discrepancy":
            return self._discrepancy(grid)
        if method == "lcurve":
            mu, doubt = self._corner(grid)
        else:
            mu = self._cross_validate(grid, robust=method == "robust_gcv")
            if method == "robust_gcv" and self.noise_stated:
                mu = self._checked_against_noise(mu, grid)
            at_end = {grid[0]: _AT_LOWER_END, grid[-1]: _AT_UPPER_END}.get(mu)
            doubt = (gettext(at_end), gettext(_LOOK_FURTHER)) if at_end else None
        return mu, self._doubt_on_units(mu, grid) or doubt

    def _cross_validate(self, grid: Array, robust: bool) -> float:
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
            # The noise can make a false dip at a tiny μ, where a mistake costs most. So
            # a dip must be 10 times deeper for every 4 decades that it lies lower.
            scores /= np.minimum(mu, largest) ** 0.25
        best = scores.argmin()
        is_end = dips[best] in (0, grid.size - 1)
        return float(grid[dips[best]] if is_end else mu[best])

    def _checked_against_noise(self, mu: float, grid: Array) -> float:
        """Cross-validation ignores the size of σ. Correct it where σ shows it wrong.

        The other μ is the one with the least χ² + cost × tr(A H). A stated σ is often
        wrong, so that μ takes over only if the data do not speak against σ.
        """
        trials = np.append(grid, mu)
        chi2, dof = self._chi2(trials), self._scaled_curves(trials).dof
        scores = chi2 - COST_OF_FREEDOM * dof
        best = scores.argmin()
        other = float(trials[best])
        if not scores[best] < scores[-1] - CLEARLY_BETTER:
            return mu
        if other > mu:  # μ fits the noise, unless its residuals show σ to be too large
            return other if chdtr(dof[-1], chi2[-1]) > 0.01 else mu
        if not chi2[best] <= self.chi2_limit < chi2[-1]:
            return mu
        # μ misses signal, unless σ is too small, and then less damping fits noise. That
        # is a small risk if μ leaves much of the data unexplained, or if the other μ
        # amplifies little. Nor may the evidence be strongly against it.
        largest, smallest = self.singular_values[[0, -1]]
        amplification = largest / np.sqrt(smallest**2 + other)
        is_small_risk = chi2[-1] > 0.05 * chi2[grid.size - 1] or amplification < 300
        is_plausible = self._deviance(other) < self._deviance(mu) + 10
        return other if is_small_risk and is_plausible else mu

    def _chi2(self, mu: Array) -> Array:
        with np.errstate(over="ignore"):
            return (self._scaled_curves(mu).residual_norm * self.unit) ** 2

    def _deviance(self, mu: float) -> float:
        """−2 ln of lesson 16's evidence for μ, with the noise level left free."""
        removed = np.maximum(filters(self.singular_values, mu)[1], 1e-300)
        objective = removed @ self.powers + self.least_misfit
        count = self.count - self.free_count
        return float(count * np.log(objective) - np.log(removed).sum())

    def _warn_if_unfit(self, mu: float) -> None:
        chi2 = self._chi2(np.array([mu]))[0]
        if chi2 <= self.chi2_limit:
            return
        cause = gettext(
            "μ = {mu:.3g} does not fit the data to within the stated noise: χ² is "
            "{chi2:.4g}, and should be near N = {count}."
        ).format(mu=mu, chi2=chi2, count=self.count)
        can_fit = np.sqrt(self.least_misfit) * self.unit < np.sqrt(self.count)
        if can_fit:
            remedy = gettext(
                "If sigma is right, use method='discrepancy'. If sigma may be too "
                "small, this μ may be right: then read rescaled_std, not std."
            )
        else:
            remedy = gettext(
                "No μ brings it down to N: sigma may be too small, or the model too "
                "simple."
            )
        warning = MisfitWarning(cause, remedy)
        warning.can_fit = bool(can_fit)
        warn(warning)

    def _doubt_on_units(self, mu: float, grid: Array) -> Doubt:
        if not self.unit_spread or self.spare_count <= 1:
            return None
        scores = self._scaled_curves(np.append(grid, mu)).gcv
        if scores[-1] <= 10 * scores.min():
            return None
        finding = gettext("This μ damps away a clear signal.")
        return advice.on_units(finding, self.unit_spread)

    def _corner(self, grid: Array) -> tuple[float, Doubt]:
        def score(mu: Array) -> Array:
            return -self._scaled_curves(mu).curvature

        # Below the smallest s² the curve curls up as it ends. That is no corner. A
        # singular value that is tiny only because of its unit does not count here.
        scores = score(grid)
        dips = _dips(scores)
        smallest = self.singular_values[self.plain_rank - 1]
        inside = (grid[dips] >= smallest**2) & (dips < grid.size - 1)
        corners = dips[inside & (scores[dips] < 0)]
        if corners.size:
            mu, scores = _refine(score, grid, corners)
            return mu[scores.argmin()], None
        cause = gettext(
            "The L-curve has no corner, so this is the lower end of the range of μ. "
            "The data may be exact or need no damping."
        )
        return grid[0], (cause, gettext(_LOOK_FURTHER))

    def _discrepancy(self, grid: Array) -> tuple[float, Doubt]:
        from scipy.optimize import brentq  # slow to import, and seldom needed

        def excess(log_mu: float) -> float:
            norm = self._scaled_curves(np.exp([log_mu])).residual_norm[0]
            return float(norm * self.unit / np.sqrt(self.count) - 1)

        # The misfit only grows with μ, so a root beyond the grid is a true one.
        low, high = np.clip(np.log(grid[[0, -1]]) + np.array([-30, 30]), -700, 700)
        if excess(low) > 0:
            cause = gettext(
                "The discrepancy cannot be met: even undamped, the residuals are "
                "{ratio:.3g} times the stated noise. sigma may be too small, or the "
                "model too simple. This is the lower end of the range."
            )
            return grid[0], (cause.format(ratio=excess(low) + 1), "")
        if excess(high) < 0:
            cause = gettext(
                "The discrepancy cannot be met: even fully damped, the residuals are "
                "only {ratio:.3g} times the stated noise. sigma may be too large, or "
                "the prior good enough. This is the upper end of the range."
            )
            return grid[-1], (cause.format(ratio=excess(high) + 1), "")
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
