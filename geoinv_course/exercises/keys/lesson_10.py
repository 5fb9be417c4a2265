"""Keys to lesson 10, bias, variance and choosing μ."""

import numpy as np

from geoinv_helpers import difference_matrix, tikhonov
from geoinv_helpers.language import gettext_noop

from ..comparing import Array
from ..kinds import Function, Value
from .shared import THE_HELPER


def _parts(mu_sigma_squared: float) -> Array:
    fit = tikhonov([[1]], [0], mu_sigma_squared / 3**2, sigma=3)
    return np.array([fit.bias([4])[0] ** 2, fit.covariance[0, 0]])


def _study(rng: np.random.Generator) -> tuple[Array, Array, float, Array, Array]:
    N, M = rng.integers([3, 2], [10, 8])
    H, A = rng.normal(size=(M, N)), rng.normal(size=(N, M))
    return H, A, rng.uniform(2, 4), rng.normal(size=M), rng.normal(size=M)


def _error(H: Array, A: Array, sigma: float, p: Array, p0: Array) -> float:
    without_noise = p0 + H @ (A @ p - A @ p0)
    return float(np.sum((without_noise - p) ** 2) + np.sum((sigma * H) ** 2))


def _problem(rng: np.random.Generator) -> tuple[Array, Array, float]:
    N, M = rng.integers([4, 2], [10, 8])
    return rng.normal(size=(N, M)), rng.normal(size=N), rng.uniform(2, 4)


def _misses(A: Array, y: Array, mu: float) -> Array:
    fit = tikhonov(A, y, mu)
    return fit.residuals / (1 - np.diag(fit.data_resolution))


def _penalised(rng: np.random.Generator) -> tuple[Array, float, float, Array]:
    N, M = rng.integers([3, 4], [10, 9])
    L = difference_matrix(M, order=int(rng.integers(1, 3)))
    return rng.normal(size=(N, M)), rng.uniform(1.5, 3), rng.uniform(2, 4), L


def _inverse(A: Array, sigma: Array | float, mu: float, L: Array | None) -> Array:
    return tikhonov(A, np.zeros(len(A)), mu, L=L, sigma=sigma).inverse


def _fitted(rng: np.random.Generator) -> tuple[Array, Array, float, Array]:
    A, sigma, mu, L = _penalised(rng)
    uneven = rng.uniform(1, 3, len(A))  # so that A H is not symmetric
    return A, rng.normal(size=len(A)), sigma, _inverse(A, uneven, mu / 10, L)


def _scores(
    A: Array, y: Array, sigma: float, H: Array, floor: float = 0.1, power: int = 2
) -> Array:
    filters = np.linalg.eigvals(A @ H).real
    chi2, dof = np.sum((y - A @ H @ y) ** 2) / sigma**2, np.sum(1 - filters)
    factor = floor + (1 - floor) * np.mean(filters**power)
    return np.array([chi2, dof, len(y) * chi2 / dof**2 * factor])


def _zone(rng: np.random.Generator) -> tuple[Array, Array, Array, float]:
    N, M = rng.integers([3, 2], [10, 8])
    H, sigma = rng.normal(size=(M, N)), rng.uniform(2, 4)
    return rng.normal(size=M), H, rng.normal(size=N), sigma


def _clearance(q: Array, H: Array, y: Array, covariance: Array) -> float:
    return float(q @ H @ y / np.sqrt(q @ covariance @ q))


# From data/vsp_slow_zones.txt, as are the slips. The worked solutions compute
# these again.
_CHOICES = (10**2.4, 10**4.3)
_REAL_SIGMA = 0.83093
_CLEARANCES = np.array([[9.9632, 13.239], [1.6645, -1.6128], [1.9847, 2.2477]])

EXERCISES = {
    "10.1": Value(
        _parts(0.5),
        {
            gettext_noop("The filter factor is squared in the variance too."): (
                _parts(0.5) * [1, 1.5]
            ),
            gettext_noop("The variance holds σ², not σ."): _parts(0.5) / [1, 3],
            gettext_noop("The second number is the standard deviation."): (
                _parts(0.5) ** [1, 0.5]
            ),
            gettext_noop("The first number is the bias, not its square."): (
                _parts(0.5) ** [0.5, 1] * [-1, 1]
            ),
            gettext_noop("The first number is the size of the bias, not its square."): (
                _parts(0.5) ** [0.5, 1]
            ),
            gettext_noop("Both numbers are still to be squared."): _parts(0.5) ** 0.5,
            gettext_noop("μ is not the filter factor: find f from it first."): (
                _parts(1)
            ),
            gettext_noop("You squared μ."): _parts(0.25),
            gettext_noop("The filter factor holds μσ², not μ alone."): _parts(1 / 18),
            gettext_noop("The filter factor holds σ², not σ."): _parts(3 / 18),
        },
    ),
    "10.2": Function(
        _study,
        _error,
        {
            gettext_noop("That is the variance alone."): (
                lambda H, A, sigma, p, p0: _error(H, A, sigma, p, p)
            ),
            gettext_noop(
                "That is the squared bias alone."
            ): lambda H, A, sigma, p, p0: _error(H, A, 0, p, p0),
            gettext_noop(
                "The covariance holds σ², not σ."
            ): lambda H, A, sigma, p, p0: _error(H, A, sigma**0.5, p, p0),
            gettext_noop(
                "You add up the whole covariance. The variances are its diagonal."
            ): (
                lambda H, A, sigma, p, p0: (
                    _error(H, A, 0, p, p0) + sigma**2 * np.sum(H @ H.T)
                )
            ),
            gettext_noop(
                "The length of the bias must be squared."
            ): lambda H, A, sigma, p, p0: (
                _error(H, A, 0, p, p0) ** 0.5 + _error(H, A, sigma, p, p)
            ),
            gettext_noop(
                "The bias depends on the prior too."
            ): lambda H, A, sigma, p, p0: _error(H, A, sigma, p, 0 * p0),
        },
    ),
    "10.3": Function(
        _problem,
        _misses,
        {
            gettext_noop(
                "Those are the ordinary residuals: each datum is still in its own fit."
            ): lambda A, y, mu: tikhonov(A, y, mu).residuals,
            gettext_noop(
                "Those are the predictions, not the misses."
            ): lambda A, y, mu: y - _misses(A, y, mu),
            gettext_noop("You squared μ."): lambda A, y, mu: _misses(A, y, mu**2),
        },
        takeaway=gettext_noop(
            "They equal rᵢ / (1 − [A H]ᵢᵢ), which is what this check computed."
        ),
    ),
    "10.4": Function(
        _penalised,
        _inverse,
        {
            gettext_noop("σ is not used."): (
                lambda A, sigma, mu, L: _inverse(A, 1, mu, L)
            ),
            gettext_noop("The weight is 1/σ², not 1/σ."): (
                lambda A, sigma, mu, L: _inverse(A, sigma**0.5, mu, L)
            ),
            gettext_noop(
                "The last factor, Aᵀ, needs the weight too."
            ): lambda A, sigma, mu, L: _inverse(A, sigma, mu, L) * sigma**2,
            gettext_noop("L is not used."): (
                lambda A, sigma, mu, L: _inverse(A, sigma, mu, None)
            ),
        },
        forbidden=THE_HELPER,
    ),
    "10.5": Function(
        _fitted,
        _scores,
        {
            gettext_noop("The last number is plain GCV. It lacks the factor."): (
                lambda A, y, sigma, H: _scores(A, y, sigma, H, floor=1)
            ),
            gettext_noop("The factor holds the trace of (A H)², not of A H."): (
                lambda A, y, sigma, H: _scores(A, y, sigma, H, power=1)
            ),
            gettext_noop(
                "Squaring the entries of A H works only if it is symmetric."
            ): (
                lambda A, y, sigma, H: (
                    _scores(A, y, sigma, H, floor=1)
                    * [1, 1, 0.1 + 0.9 * np.sum((A @ H) ** 2) / len(y)]
                )
            ),
            gettext_noop(
                "χ² measures the residuals in units of σ."
            ): lambda A, y, sigma, H: _scores(A, y, 1, H),
        },
    ),
    "10.6": Value(
        [*_CHOICES, _REAL_SIGMA],
        {
            gettext_noop("For the noise, divide χ² by the dof, not by N."): (
                [*_CHOICES, 0.77094]
            ),
            gettext_noop("Take the noise from the second fit."): [*_CHOICES, 0.67449],
            gettext_noop("That is plain GCV's choice."): (
                [_CHOICES[0], 10**3.5, 0.74424]
            ),
        },
    ),
    "10.7": Function(
        _zone,
        lambda q, H, y, sigma: _clearance(q, H, y, sigma**2 * H @ H.T),
        {
            gettext_noop(
                "The layers' errors are correlated: use the whole covariance."
            ): (
                lambda q, H, y, sigma: _clearance(
                    q, H, y, sigma**2 * np.diag(np.diag(H @ H.T))
                )
            ),
            gettext_noop("You divide by the variance. Take its square root."): (
                lambda q, H, y, sigma: q @ H @ y / np.sum((sigma * q @ H) ** 2)
            ),
            gettext_noop("σ is not used."): (
                lambda q, H, y, sigma: _clearance(q, H, y, H @ H.T)
            ),
        },
    ),
    "10.8": Value(
        _CLEARANCES,
        {
            gettext_noop("Those use the stated σ. Use the real noise."): (
                _CLEARANCES * _REAL_SIGMA / 0.5
            ),
            gettext_noop(
                "Build H with the stated σ: with another, this μ damps differently."
            ): [[11.336, 14.884], [0.61851, -3.1792], [2.1066, 1.3148]],
            gettext_noop("That is the discrepancy principle's μ. Use robust GCV's."): (
                [[6.5592, 7.8790], [1.8733, 2.0630], [1.6075, 2.0139]]
            ),
        },
        takeaway=gettext_noop(
            "Which zones pass both times? The solution explains what that means."
        ),
    ),
}
