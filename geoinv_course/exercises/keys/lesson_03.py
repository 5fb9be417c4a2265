"""Keys to lesson 03, least squares."""

import numpy as np
from numpy.polynomial import Polynomial

from geoinv_helpers import least_squares, polynomial_matrix
from geoinv_helpers.language import gettext_noop

from ..comparing import Array
from ..kinds import Function, Value


def _well(rng: np.random.Generator) -> tuple[Array, Array]:
    z = np.sort(rng.uniform(0, 3, rng.integers(6, 13)))
    return z, 15 + 40 * z - 3 * z**2 + rng.normal(size=len(z))


def _residuals(z: Array, T: Array, degree: int = 2) -> Array:
    return least_squares(polynomial_matrix(z, degree), T).residuals


def _projector(A: Array) -> Array:
    return least_squares(A, np.zeros(len(A))).data_resolution


def _profile(rng: np.random.Generator) -> tuple[Array, Array, int, Array]:
    N, count, degree = rng.integers([12, 3, 1], [20, 8, 7])
    start, length = rng.uniform([2e6, 2e3], [9e6, 2e4])
    # At times far off the profile, where a centre taken from x_new ruins the fit.
    reach = length * rng.choice([1, 300])
    x, x_new = start + length * rng.random(N), start + reach * rng.random(count)
    return np.sort(x), rng.normal(30, 10, N), int(degree), x_new


def _trend(x: Array, y: Array, degree: int, x_new: Array) -> Array:
    return np.asarray(Polynomial.fit(x, y, degree)(x_new))


def _unscaled(x: Array, y: Array, degree: int, x_new: Array) -> Array:
    p = np.linalg.lstsq(np.vander(x, degree + 1), y)[0]
    return np.asarray(np.vander(x_new, degree + 1) @ p)


def _by_std(x: Array) -> Array:
    return np.asarray((x - x.mean()) / x.std())


def _by_half_width(x: Array) -> Array:
    return np.asarray((x - x.mean()) / (np.ptp(x) / 2))


EXERCISES = {
    "03.1": Value(
        least_squares(polynomial_matrix([0, 1, 2], 1), [10, 14, 24]).parameters,
        {
            gettext_noop(
                "That line joins the end points, and ignores the middle one."
            ): [10, 7],
            gettext_noop(
                "That line joins the first two points, and ignores the third."
            ): [10, 4],
            gettext_noop("That is Aᵀy. The normal equations are still to be solved."): (
                [48, 62]
            ),
            gettext_noop(
                "You divided by the diagonal of AᵀA. Its other entries count too."
            ): [48 / 3, 62 / 5],
        },
        takeaway=gettext_noop("The line passes through none of the three points."),
    ),
    "03.2": Function(
        _well,
        _residuals,
        {
            gettext_noop(
                "That is predicted minus observed. The course uses observed minus "
                "predicted."
            ): lambda z, T: -_residuals(z, T),
            gettext_noop("Those are the predicted temperatures."): (
                lambda z, T: T - _residuals(z, T)
            ),
            gettext_noop(
                "Those are the parameters. One more step gives the residuals."
            ): lambda z, T: least_squares(polynomial_matrix(z, 2), T).parameters,
            gettext_noop(
                "That is the misfit Q. Return the residuals, one for each datum."
            ): lambda z, T: np.sum(_residuals(z, T) ** 2),
            gettext_noop(
                "That is a straight line: A needs another column."
            ): lambda z, T: _residuals(z, T, 1),
            gettext_noop("The column of ones, for p₁, is missing."): (
                lambda z, T: least_squares(np.c_[z, z**2], T).residuals
            ),
        },
    ),
    "03.3": Function(
        lambda rng: (rng.normal(size=rng.integers([6, 2], [11, 6])),),
        _projector,
        {
            gettext_noop(
                "That matrix turns y into the parameters. What turns those into the "
                "prediction?"
            ): np.linalg.pinv,
            gettext_noop(
                "A Aᵀ projects only if the columns are perpendicular and of unit "
                "length. Something belongs between the two."
            ): lambda A: A @ A.T,
            gettext_noop(
                "That matrix gives the residual, the part of y outside the range."
            ): lambda A: np.eye(len(A)) - _projector(A),
            gettext_noop(
                "The factors are in the wrong order: yours is M × M."
            ): lambda A: np.eye(A.shape[1]),
        },
        takeaway=gettext_noop(
            "Lesson 11 meets this matrix again, as the data resolution."
        ),
    ),
    "03.4": Function(
        _profile,
        _trend,
        {
            gettext_noop(
                "On these powers of x, lstsq drops columns. Centre and scale."
            ): _unscaled,
            gettext_noop(
                "You centre x, but its high powers are still huge. Scale it too."
            ): lambda x, y, n, new: _unscaled(x - x.mean(), y, n, new - x.mean()),
            gettext_noop(
                "You scale x, but its powers are still nearly parallel. Centre it too."
            ): lambda x, y, n, new: _unscaled(x / x.mean(), y, n, new / x.mean()),
            gettext_noop(
                "x_new has its own mean and standard deviation. Give it those of x."
            ): lambda x, y, n, new: _unscaled(_by_std(x), y, n, _by_std(new)),
            gettext_noop(
                "x_new has its own centre and half-width. Give it those of x."
            ): (
                lambda x, y, n, new: _unscaled(
                    _by_half_width(x), y, n, _by_half_width(new)
                )
            ),
            gettext_noop(
                "Your degree is one too low. The constant needs a column too."
            ): lambda x, y, degree, new: _trend(x, y, degree - 1, new),
            gettext_noop("Those are the values at x. Return those at x_new."): (
                lambda x, y, degree, new: _trend(x, y, degree, x)
            ),
        },
    ),
    "03.5": Value(
        [40, 62],
        {
            gettext_noop("Your gradient leaves out the surface temperature p₁."): [
                52.5,
                62,
            ],
            gettext_noop(
                "That is the rise in temperature over 2 km. The gradient is per km."
            ): [80, 62],
            gettext_noop(
                "You added the sizes of the residuals. Q adds their squares."
            ): [40, 12],
            gettext_noop("That is the length of the residual. Q is its square."): [
                40,
                62**0.5,
            ],
            gettext_noop("Q is the sum of the squared residuals, not their mean."): [
                40,
                62 / 3,
            ],
            gettext_noop(
                "That line passes through the middle reading. Another has a smaller Q."
            ): [39.5, 65],
        },
        takeaway=gettext_noop("Another p₁ gives another gradient, with the same Q."),
    ),
}
