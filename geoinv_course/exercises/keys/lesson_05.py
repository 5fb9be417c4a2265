"""Keys to lesson 05, weighted least squares."""

import numpy as np

from geoinv_helpers import least_squares
from geoinv_helpers.language import gettext_noop

from ..comparing import Array
from ..kinds import Function, Value
from .shared import THE_HELPER

_READINGS = least_squares([[1], [1]], [1.0, 1.5], sigma=[0.1, 0.2])
_MEAN, _STD = _READINGS.parameters[0], _READINGS.std[0]
# From data/shaft_gravity.txt: [density, its std, p-value] for each fit.
_WAY_DOWN = [2.63467, 0.00148882, 0.500656]
_ROUND_TRIP = [2.65062, 0.0011777, 0.62496]
_NO_DRIFT = [2.6477, 0.00117379, 0]
_BIAS, _HONEST_STD = -0.0150994, 0.097501
_SLAB = 0.08387  # mGal/m for 1 g/cm³


def _problem(rng: np.random.Generator) -> tuple[Array, Array, Array]:
    N, M = rng.integers([7, 2], [13, 6])
    return rng.normal(size=(N, M)), rng.normal(size=N), rng.uniform(0.2, 3, N)


def _factor(A: Array, y: Array, sigma: Array) -> float:
    return least_squares(A, y, sigma=sigma).variance_factor


def _dof(A: Array) -> int:
    return int(A.shape[0] - A.shape[1])


def _misfit(A: Array, y: Array, sigma: Array) -> float:
    return _factor(A, y, sigma) * _dof(A)


def _std_of_mean(N: int, sigma: float, rho: float) -> float:
    return float(sigma * np.sqrt(rho + (1 - rho) / N))


def _adjusted(A: Array, y: Array, sigma: Array, spread: str = "std") -> list[Array]:
    fit = least_squares(A, y, sigma=sigma)
    return [fit.parameters, getattr(fit, spread)]


EXERCISES = {
    "05.1": Value(
        [_MEAN, _STD],
        {
            gettext_noop("The estimate is right. The second number is its variance."): (
                [_MEAN, _STD**2]
            ),
            gettext_noop(
                "The estimate is right. That error bar is the rescaled one, or that of "
                "the poorer reading. Combine the two stated σ."
            ): [_MEAN, _READINGS.rescaled_std[0]],
            gettext_noop(
                "That is the plain average. The better reading should count for more."
            ): [1.25, np.hypot(0.1, 0.2) / 2],
            gettext_noop(
                "You weighted by 1/σ. The weights are the inverse variances."
            ): [17.5 / 15, 15**-0.5],
            gettext_noop(
                "That error bar suits your weights, but they are 1/σ, not 1/σ²."
            ): [17.5 / 15, np.hypot(1, 1) / 15],
            gettext_noop(
                "The error bar is right, but the estimate is weighted by 1/σ. Use the "
                "same weights for both."
            ): [17.5 / 15, _STD],
        },
    ),
    "05.2": Function(
        _problem,
        _factor,
        {
            gettext_noop(
                "You divide by N, but the fit has used up some degrees of freedom."
            ): lambda A, y, sigma: _misfit(A, y, sigma) / len(y),
            gettext_noop(
                "N − 1 is for a mean, which is one parameter. How many has this fit?"
            ): lambda A, y, sigma: _misfit(A, y, sigma) / (len(y) - 1),
            gettext_noop("That is χ². It is still to be divided."): _misfit,
            gettext_noop("That is the root of the variance factor."): (
                lambda *c: _factor(*c) ** 0.5
            ),
            gettext_noop("Your weights are 1/σ, not 1/σ²."): (
                lambda A, y, sigma: _factor(A, y, sigma**0.5)
            ),
            gettext_noop(
                "The fit is weighted, but the sum of squared residuals is not."
            ): (
                lambda A, y, sigma: (
                    np.sum(least_squares(A, y, sigma=sigma).residuals ** 2) / _dof(A)
                )
            ),
            gettext_noop(
                "The residuals are weighted, but the fit that made them is not."
            ): (
                lambda A, y, sigma: (
                    np.sum((least_squares(A, y).residuals / sigma) ** 2) / _dof(A)
                )
            ),
        },
        forbidden=THE_HELPER,
    ),
    "05.3": Function(
        lambda rng: (
            int(rng.integers(3, 12)),
            rng.uniform(2, 4),
            rng.uniform(0.2, 0.8),
        ),
        _std_of_mean,
        {
            gettext_noop(
                "That holds only for independent errors."
            ): lambda N, sigma, rho: _std_of_mean(N, sigma, 0),
            gettext_noop("That is the variance."): (
                lambda *case: _std_of_mean(*case) ** 2
            ),
            gettext_noop("Σ holds σ², not σ."): (
                lambda N, sigma, rho: _std_of_mean(N, sigma**0.5, rho)
            ),
            gettext_noop("The diagonal of your Σ is (1 + ρ)σ². It should be σ²."): (
                lambda N, sigma, rho: sigma * np.sqrt(rho + 1 / N)
            ),
        },
        takeaway=gettext_noop(
            "Try N = 1000: averaging does not reduce the shared part of the error."
        ),
    ),
    "05.8": Value(
        [12, 7, np.sqrt(7 / 1.5)],
        {
            gettext_noop("The last number is the stated std. Rescale it."): (
                [12, 7, np.sqrt(1 / 1.5)]
            ),
            gettext_noop(
                "Multiply the stated std by the root of the variance factor."
            ): [12, 7, 7 / np.sqrt(1.5)],
            gettext_noop(
                "You divide by N, but the fit has used up some degrees of freedom."
            ): [12, 14 / 3, np.sqrt(14 / 3 / 1.5)],
            gettext_noop("The second number is χ². It is still to be divided."): (
                [12, 14, np.sqrt(14 / 1.5)]
            ),
            gettext_noop(
                "The fit is weighted, but the sum of squared residuals is not."
            ): [12, 22, np.sqrt(22 / 1.5)],
        },
    ),
    "05.4": Function(
        _problem,
        _adjusted,
        {
            gettext_noop(
                "The estimates are right. The second row holds their variances."
            ): lambda *case: np.power(_adjusted(*case), [[1], [2]]),
            gettext_noop("Those error bars are the rescaled ones. Use the stated σ."): (
                lambda A, y, sigma: _adjusted(A, y, sigma, "rescaled_std")
            ),
            gettext_noop("Your weights are 1/σ, not 1/σ²."): (
                lambda A, y, sigma: _adjusted(A, y, sigma**0.5)
            ),
            gettext_noop("Whiten by dividing by σ, not by σ²."): (
                lambda A, y, sigma: _adjusted(A, y, sigma**2)
            ),
            gettext_noop(
                "The rows of A are whitened, but y is not."
            ): lambda A, y, sigma: _adjusted(A, y * sigma, sigma),
        },
        forbidden=THE_HELPER,
    ),
    "05.5": Value(
        _WAY_DOWN,
        {
            gettext_noop(
                "That is the standard deviation of the slope. Convert it too."
            ): np.multiply(_WAY_DOWN, [1, _SLAB, 1]),
            gettext_noop("The last number is χ² itself. Turn it into a p-value."): (
                [*_WAY_DOWN[:2], 9.33476]
            ),
            gettext_noop("That is the chance of a smaller χ², not of a larger one."): (
                [*_WAY_DOWN[:2], 1 - _WAY_DOWN[2]]
            ),
            gettext_noop(
                "Your test has N degrees of freedom, but the fit has used some up."
            ): [*_WAY_DOWN[:2], 0.674103],
            gettext_noop(
                "That fit uses all 18 readings. Use only those of the way down."
            ): _NO_DRIFT,
        },
        tolerance=0.001,
        takeaway=gettext_noop(
            "The line passes the test. Would you publish this density?"
        ),
    ),
    "05.6": Value(
        _ROUND_TRIP,
        {
            gettext_noop(
                "That is the line alone, which the test rejects. Add a column."
            ): _NO_DRIFT,
            gettext_noop(
                "A curve in depth is rejected too. Two readings at one depth disagree: "
                "what else differs between them?"
            ): [2.65413, 0.00352659, 0],
            gettext_noop("The new column takes a degree of freedom too."): (
                [*_ROUND_TRIP[:2], 0.694088]
            ),
            gettext_noop("That is the way down alone. Use every reading."): (
                [2.58091, 0.097501, 0.434451]
            ),
        },
        tolerance=0.001,
        takeaway=gettext_noop(
            "Compare this density with that of stage 2, and with its error bar."
        ),
    ),
    "05.7": Value(
        [_BIAS, _HONEST_STD],
        {
            gettext_noop(
                "Check the sign of the bias: does a steeper slope mean denser rock?"
            ): [-_BIAS, _HONEST_STD],
            gettext_noop(
                "That is the bias of the slope. Turn it into a change of density."
            ): [-_BIAS * _SLAB, _HONEST_STD],
            gettext_noop("Fit the drift with the same weights as in stage 2."): (
                [-0.0151247, _HONEST_STD]
            ),
            gettext_noop("The bias is right. That error bar uses all 18 readings."): (
                [_BIAS, _ROUND_TRIP[1]]
            ),
        },
        tolerance=0.001,
        takeaway=gettext_noop("An error that the model can fit does not change χ²."),
    ),
}
