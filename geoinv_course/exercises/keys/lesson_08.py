"""Keys to lesson 08, instability and truncation."""

import numpy as np
from scipy.special import erfc

from geoinv_helpers import truncated_svd
from geoinv_helpers.language import gettext_noop

from ..comparing import Array
from ..kinds import Function, Value
from .shared import THE_HELPER

_SINGULAR, _NOISE = np.array([4, 0.5, 0.02]), np.array([0.08, -0.15, 0.008])


def _problem(rng: np.random.Generator) -> tuple[Array, Array, int]:
    N, M = rng.integers([5, 4], [11, 9])
    k = int(rng.integers(2, min(N, M)))
    return rng.normal(size=(N, M)), rng.normal(size=N), k


def _survey(rng: np.random.Generator) -> tuple[Array, float, int]:
    A, _, k = _problem(rng)
    return A, rng.uniform(0.1, 0.5), k


def _estimate(A: Array, y: Array, k: int) -> Array:
    return truncated_svd(A, y, k).parameters


def _std(A: Array, sigma: float, k: int) -> Array:
    return truncated_svd(A, np.zeros(len(A)), k, sigma=sigma).std


def _with_rows_for_columns(A: Array, y: Array, k: int, full: bool = True) -> Array:
    U, s, Vt = np.linalg.svd(A, full_matrices=full)
    return np.asarray(Vt[:, :k] @ (U[:, :k].T @ y / s[:k]))


def _undivided(A: Array, y: Array, k: int) -> Array:
    U, _, Vt = np.linalg.svd(A)
    return np.asarray(Vt[:k].T @ U[:, :k].T @ y)


def _std_with_rows_for_columns(
    A: Array, sigma: float, k: int, full: bool = True
) -> Array:
    _, s, Vt = np.linalg.svd(A, full_matrices=full)
    return np.asarray(sigma * np.linalg.norm(Vt[:, :k] / s[:k], axis=1))


def _std_with_unsquared_values(A: Array, sigma: float, k: int) -> Array:
    _, s, Vt = np.linalg.svd(A)
    return np.asarray(sigma * np.linalg.norm(Vt[:k].T / np.sqrt(s[:k]), axis=1))


def _borehole(rng: np.random.Generator) -> tuple[Array, Array, float]:
    N, M = rng.integers(3, 9, 2)
    ages = np.cumsum(rng.uniform(20, 150, M + 1))
    return rng.uniform(20, 200, N), ages, rng.uniform(20, 45)


def _steps(depths: Array, ages: Array, diffusivity: float) -> Array:
    return np.asarray(erfc(np.outer(depths, (4 * diffusivity * ages) ** -0.5)))


def _spells(depths: Array, ages: Array, diffusivity: float) -> Array:
    return np.diff(_steps(depths, ages, diffusivity))


def _combination(rng: np.random.Generator) -> tuple[Array, Array, float, int, Array]:
    A, y, k = _problem(rng)
    return A, y, rng.uniform(0.1, 0.5), k, rng.normal(size=A.shape[1:])


def _sum_and_std(A: Array, y: Array, sigma: float, k: int, q: Array) -> Array:
    fit = truncated_svd(A, y, k, sigma=sigma)
    return np.array([q @ fit.parameters, np.sqrt(q @ fit.covariance @ q)])


def _recovered(k: int) -> Array:
    """The mean, over each century, of the estimate of 1 °C in that century alone."""
    A = _spells(np.arange(20.0, 601, 10), np.linspace(0.001, 1000, 41), 31.5)
    blocks = truncated_svd(A, np.zeros(len(A)), k).resolution.reshape(10, 4, 10, 4)
    return np.diag(blocks.sum(axis=(1, 3)) / 4)


# From data/borehole_climate.txt: |βᵢ|/σ, and the century means at k = 5 with their std.
_PICARD = np.array([114.8, 18.37, 15.41, 9.105, 5.177, 0.8647, 1.556, 0.5911])
_HISTORY = np.array(
    [
        [0.7116, 0.02503],
        [-0.2294, 0.02509],
        [-0.4433, 0.04925],
        [-0.3010, 0.03835],
        [-0.1285, 0.01921],
        [0.01040, 0.01293],
        [0.1113, 0.02244],
        [0.1815, 0.03167],
        [0.2289, 0.03836],
        [0.2599, 0.04286],
    ]
)

_TRANSPOSE = gettext_noop(
    "V and Vᵀ are mixed up: NumPy's third result has the vectors vᵢ as rows."
)
_TRANSPOSE_OF_THIN = gettext_noop(
    "V and Vᵀ are mixed up: NumPy's third result has the vectors vᵢ as "
    "rows. So for a wide A your result is too short."
)

EXERCISES = {
    "08.1": Value(
        np.linalg.norm(np.linalg.solve(np.diag(_SINGULAR), _NOISE)),
        {
            gettext_noop("That is the squared distance."): (
                np.sum((_NOISE / _SINGULAR) ** 2)
            ),
            gettext_noop(
                "Perpendicular steps do not simply add: use Pythagoras."
            ): np.sum(np.abs(_NOISE / _SINGULAR)),
            gettext_noop(
                "Steps along different axes cannot cancel: use Pythagoras."
            ): np.sum(_NOISE / _SINGULAR),
            gettext_noop(
                "You multiplied by sᵢ. That is the forward problem."
            ): np.linalg.norm(_NOISE * _SINGULAR),
            gettext_noop(
                "That is the size of the noise in the data, not of its effect on the "
                "parameters."
            ): np.linalg.norm(_NOISE),
        },
        takeaway=gettext_noop("The smallest noise coefficient did the most harm."),
    ),
    "08.2": Function(
        _problem,
        _estimate,
        {
            gettext_noop(
                "You keep one term too many: Python counts from 0."
            ): lambda A, y, k: _estimate(A, y, k + 1),
            gettext_noop("You keep one term too few."): (
                lambda A, y, k: _estimate(A, y, k - 1)
            ),
            gettext_noop("That is the whole sum: k is not used."): (
                lambda A, y, k: _estimate(A, y, min(A.shape))
            ),
            gettext_noop(
                "You multiply by sᵢ where the inverse must divide."
            ): lambda A, y, k: A.T @ A @ _estimate(A, y, k),
            gettext_noop(
                "The singular values are not used. A stretches each vᵢ by sᵢ, and the "
                "inverse must undo that."
            ): _undivided,
            _TRANSPOSE: _with_rows_for_columns,
            _TRANSPOSE_OF_THIN: (
                lambda A, y, k: _with_rows_for_columns(A, y, k, full=False)
            ),
        },
        forbidden=THE_HELPER,
    ),
    "08.3": Function(
        _survey,
        _std,
        {
            gettext_noop("Those are variances, not standard deviations."): (
                lambda *a: _std(*a) ** 2
            ),
            gettext_noop(
                "σ stands where σ² should, under the root."
            ): lambda A, sigma, k: _std(A, sigma**0.5, k),
            gettext_noop("Dividing βᵢ by sᵢ divides its variance by more than sᵢ."): (
                _std_with_unsquared_values
            ),
            gettext_noop("The noise level is missing."): (
                lambda A, sigma, k: _std(A, 1, k)
            ),
            gettext_noop("That is the scatter of the full estimate: k is not used."): (
                lambda A, sigma, k: _std(A, sigma, min(A.shape))
            ),
            _TRANSPOSE: _std_with_rows_for_columns,
            _TRANSPOSE_OF_THIN: (
                lambda A, sigma, k: _std_with_rows_for_columns(A, sigma, k, full=False)
            ),
        },
        takeaway=gettext_noop(
            "These error bars measure the effect of the noise, not the detail that "
            "was lost."
        ),
    ),
    "08.4": Function(
        _borehole,
        _spells,
        {
            gettext_noop(
                "Those are steps that last until today. Each spell must also end."
            ): lambda *log: _steps(*log)[:, 1:],
            gettext_noop(
                "That is a step for each age. A spell lies between two of them."
            ): _steps,
            gettext_noop(
                "The 2 belongs outside the root."
            ): lambda depths, ages, diffusivity: _spells(depths, ages, diffusivity / 2),
            gettext_noop(
                "The 2 of the denominator is missing."
            ): lambda depths, ages, diffusivity: _spells(2 * depths, ages, diffusivity),
        },
    ),
    "08.5": Value(
        _PICARD,
        {
            gettext_noop("Those are in °C. Divide them by σ."): 0.01 * _PICARD,
            gettext_noop("You divided by the variance, not by σ."): 100 * _PICARD,
        },
        takeaway=gettext_noop("Where do they level off? That is your k."),
    ),
    "08.6": Function(
        _combination,
        _sum_and_std,
        {
            gettext_noop("The second number is a variance."): (
                lambda *case: _sum_and_std(*case) ** [1, 2]
            ),
            gettext_noop(
                "The sum is right, but the parameters' errors are not independent."
            ): (
                lambda A, y, sigma, k, q: [
                    q @ _estimate(A, y, k),
                    np.linalg.norm(q * _std(A, sigma, k)),
                ]
            ),
            gettext_noop("The noise level is missing."): (
                lambda A, y, sigma, k, q: _sum_and_std(A, y, 1, k, q)
            ),
            gettext_noop(
                "That is the full estimate: k is not used."
            ): lambda A, y, sigma, k, q: _sum_and_std(A, y, sigma, min(A.shape), q),
        },
        forbidden=THE_HELPER,
    ),
    "08.7": Value(
        _HISTORY,
        {
            gettext_noop("Put the most recent century first."): _HISTORY[::-1],
            gettext_noop("Those are sums over four intervals, not means."): (
                4 * _HISTORY
            ),
            gettext_noop(
                "The means are right. Give each its standard deviation too."
            ): _HISTORY[:, 0],
        },
        takeaway=gettext_noop("Before you believe it all, do the next exercise."),
    ),
    "08.8": Value(
        _recovered(5),
        {
            gettext_noop(
                "A row of `centuries` is only ¼ °C. Make it 1 °C."
            ): _recovered(5) / 4,
            gettext_noop("Those are sums over four intervals, not means."): (
                4 * _recovered(5)
            ),
            gettext_noop("You keep one term too few."): _recovered(4),
            gettext_noop("You keep one term too many."): _recovered(6),
        },
        takeaway=gettext_noop("The error bars do not show this loss."),
    ),
}
