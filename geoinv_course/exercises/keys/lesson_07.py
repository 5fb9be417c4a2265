"""Keys to lesson 07, the SVD and non-uniqueness."""

import numpy as np
from numpy.linalg import matrix_rank

from geoinv_helpers.language import gettext, gettext_noop

from ..comparing import Array
from ..kinds import Function, Rule, Value


def _fault_of_null_vector(vector: Array) -> str | None:
    if not vector.any():
        return gettext("Zero is a null vector of every matrix. Find another.")
    data = np.array([[2, 0, -4], [1, 2, 3]]) @ vector
    seen_by = np.flatnonzero(np.abs(data) > 0.02 * np.linalg.norm(vector))
    if seen_by.size:
        row = seen_by[0]
        return gettext(
            "Row {row} of A times your vector is {value:.3g}, not zero."
        ).format(row=row + 1, value=data[row])
    return None


def _fault_of_earth(model: Array) -> str | None:
    change = model.reshape(3, 3) - 0.3
    change[1, 1] -= 0.3
    if abs(model.sum()) < 1e-3 and model.any():
        return gettext("That is a null vector. Add it to a model that fits.")
    if np.abs([change.sum(axis=0), change.sum(axis=1)]).max() > 1e-3:
        return gettext(
            "A travel time has changed. Each row and column must keep its sum."
        )
    if abs(change[1, 1]) > 1e-3:
        return gettext("The times fit, but the centre cell has changed.")
    if np.abs(change).max() < 0.1 - 1e-6:
        return gettext("That fits, but it is too near the true model. Go further.")
    if model.min() <= 0:
        return gettext("That fits, but a slowness must be positive. Go less far.")
    return None


def _problem(rng: np.random.Generator) -> tuple[Array, Array]:
    """Tall, wide or square; of full rank about one time in three."""
    N, M = rng.integers([4, 3], [10, 9])
    rank = max(min(N, M) - rng.integers(3), 2)
    return rng.normal(size=(N, rank)) @ rng.normal(size=(rank, M)), rng.normal(size=N)


def _least_misfit(A: Array, y: Array) -> float:
    return _beyond(A, y, matrix_rank(A), len(y))


def _beyond(A: Array, y: Array, first: int, last: int) -> float:
    return float(np.sum((np.linalg.svd(A)[0].T @ y)[first:last] ** 2))


EXERCISES = {
    "07.1": Rule(
        (3,),
        _fault_of_null_vector,
        gettext_noop("Any multiple of it is a null vector too."),
    ),
    "07.2": Function(
        _problem,
        _least_misfit,
        {
            gettext_noop(
                "You sum from M on, but the rank may be lower. A singular value that "
                "is only rounding error counts as zero."
            ): lambda A, y: _beyond(A, y, A.shape[1], len(y)),
            gettext_noop(
                "You stop at M. The last N − M coefficients need the whole of U."
            ): lambda A, y: _beyond(A, y, matrix_rank(A), A.shape[1]),
            gettext_noop(
                "The coefficient βᵢ is uᵢᵀy, and uᵢ is a column of U, not a row."
            ): lambda A, y: np.sum((np.linalg.svd(A)[0] @ y)[matrix_rank(A) :] ** 2),
            gettext_noop("Q is the squared length."): (
                lambda A, y: _least_misfit(A, y) ** 0.5
            ),
            gettext_noop(
                "That is the part of the data that can be fitted."
            ): lambda A, y: _beyond(A, y, 0, matrix_rank(A)),
        },
    ),
    "07.3": Rule(
        (9,),
        _fault_of_earth,
        gettext_noop("The null space still has three dimensions."),
    ),
    "07.4": Value(
        [1.44, 1.92, 5],
        {
            gettext_noop("The model is right. Q is the squared length."): (
                [1.44, 1.92, 5**0.5]
            ),
            gettext_noop(
                "The model is right. The last number is β₁², the part of the data "
                "that can be fitted."
            ): [1.44, 1.92, 720],
            gettext_noop(
                "That model fits only the first datum. Use both, through β₁ = u₁ᵀy."
            ): [1.68, 2.24, 25],
            gettext_noop(
                "That model has the least misfit, but not the least norm. It must be "
                "parallel to v₁."
            ): [12 / 7, 12 / 7, 5],
        },
        takeaway=gettext_noop(
            "This matrix is square, yet no model fits exactly and many fit best."
        ),
    ),
}
