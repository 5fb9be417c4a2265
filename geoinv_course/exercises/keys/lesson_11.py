"""Keys to lesson 11, resolution."""

import numpy as np

from geoinv_helpers import difference_matrix, least_squares, minimum_norm, tikhonov
from geoinv_helpers.language import gettext_noop

from ..comparing import Array
from ..kinds import Function, Value
from .shared import THE_HELPER


def _survey(rng: np.random.Generator) -> tuple[Array, float, Array, int]:
    N, M = rng.integers([3, 4], [9, 9])
    L = difference_matrix(M, order=int(rng.integers(1, 3)))
    return rng.normal(size=(N, M)), rng.uniform(2, 4), L, int(rng.integers(M))


def _resolution(A: Array, mu: float, L: Array | None) -> Array:
    return tikhonov(A, np.zeros(len(A)), mu, L=L).resolution


def _redundant_survey(rng: np.random.Generator) -> tuple[Array, Array]:
    """Fewer rays than cells, and one or two of them measured twice."""
    rank, repeats, M, models = rng.integers([2, 1, 7, 2], [5, 3, 11, 6])
    rays = rng.normal(size=(rank, M))
    return np.vstack([rays, rays[:repeats]]), rng.normal(size=(M, models))


def _share_along(A: Array, B: Array, vectors: slice) -> Array:
    part = np.linalg.svd(A)[2][vectors] @ B
    return np.asarray(np.linalg.norm(part, axis=0) / np.linalg.norm(B, axis=0))


def _invisible(A: Array, B: Array) -> Array:
    seen = np.array([minimum_norm(A, A @ model).parameters for model in B.T])
    return np.asarray(np.linalg.norm(B.T - seen, axis=1) / np.linalg.norm(B, axis=0))


def _uneven_survey(rng: np.random.Generator) -> tuple[Array, Array, float]:
    N, M = rng.integers([3, 3], [10, 9])
    return rng.normal(size=(N, M)), rng.uniform(0.4, 3, N), rng.uniform(2, 4)


def _inverse(A: Array, sigma: Array | float, mu: float) -> Array:
    return tikhonov(A, np.zeros(len(A)), mu, sigma=sigma).inverse


def _shape_test(rng: np.random.Generator) -> tuple[Array, Array, Array, Array]:
    A, sigma, _ = _uneven_survey(rng)
    shape = rng.permutation(A.shape[1]) < rng.integers(2, A.shape[1])
    return np.abs(A), rng.normal(3, 2, len(A)), sigma, shape.astype(float)


def _shape_fit(A: Array, delays: Array, sigma: Array | float, shape: Array) -> Array:
    fit = least_squares((A @ shape)[:, None], delays, sigma=sigma)
    return np.array([fit.parameters[0], fit.variance_factor * fit.dof])


# The numbers in the project's keys come from data/walkaway_times.txt. The worked
# solutions compute the right ones again.
_POCKET = 0.12435  # excess slowness, ms/m
_CONTEST = np.array([286.23, 98.952, 1000 / (0.5 + _POCKET)])
_THROUGH_R = np.array([0.022270, 0.0095851])

EXERCISES = {
    "11.1": Value(
        minimum_norm([[3, 4]], [0]).resolution,
        {
            gettext_noop("That is AᵀA. The factor (A Aᵀ)⁻¹ is missing."): (
                [[9, 12], [12, 16]]
            ),
            gettext_noop(
                "That is A H, the data resolution. R has the factors the other way."
            ): 1,
            gettext_noop("That is H. Multiply it by A."): [3 / 25, 4 / 25],
            gettext_noop(
                "The ray is longer in one cell, so the two are not seen equally."
            ): np.full((2, 2), 0.5),
            gettext_noop("One datum cannot resolve two cells perfectly."): np.eye(2),
        },
    ),
    "11.2": Function(
        _survey,
        lambda A, mu, L, j: _resolution(A, mu, L)[j],
        {
            gettext_noop("That is the spike response of cell j."): (
                lambda A, mu, L, j: _resolution(A, mu, L)[:, j]
            ),
            gettext_noop(
                "That is the kernel of the cell before. j is already counted from 0."
            ): lambda A, mu, L, j: _resolution(A, mu, L)[j - 1],
            gettext_noop("L is not used."): (
                lambda A, mu, L, j: _resolution(A, mu, None)[j]
            ),
            gettext_noop("You squared μ."): (
                lambda A, mu, L, j: _resolution(A, mu**2, L)[j]
            ),
            gettext_noop(
                "That is a row of H, which weighs data, not cells."
            ): lambda A, mu, L, j: tikhonov(A, np.zeros(len(A)), mu, L=L).inverse[j],
        },
    ),
    "11.3": Function(
        _redundant_survey,
        _invisible,
        {
            gettext_noop(
                "The null space starts after the rank, which here is less than N."
            ): lambda A, B: _share_along(A, B, slice(len(A), None)),
            gettext_noop(
                "With full_matrices=False a wide A loses null vectors. Ask for all of "
                "V."
            ): (
                lambda A, B: _share_along(A, B, slice(np.linalg.matrix_rank(A), len(A)))
            ),
            gettext_noop(
                "That is the fraction that the survey can see."
            ): lambda A, B: np.sqrt(1 - _invisible(A, B) ** 2),
            gettext_noop("That is the fraction of the squared length."): (
                lambda A, B: _invisible(A, B) ** 2
            ),
            gettext_noop(
                "Perpendicular parts add in their squares, not in their lengths."
            ): lambda A, B: 1 - np.sqrt(1 - _invisible(A, B) ** 2),
            gettext_noop("Divide by the length of each model."): (
                lambda A, B: _invisible(A, B) * np.linalg.norm(B, axis=0)
            ),
        },
    ),
    "11.4": Function(
        _uneven_survey,
        _inverse,
        {
            gettext_noop("σ is not used."): lambda A, sigma, mu: _inverse(A, 1, mu),
            gettext_noop("The weights are 1/σᵢ², not 1/σᵢ."): (
                lambda A, sigma, mu: _inverse(A, sigma**0.5, mu)
            ),
            gettext_noop("That H acts on data divided by σ. It needs one more 1/σᵢ."): (
                lambda A, sigma, mu: _inverse(A, sigma, mu) * sigma
            ),
            gettext_noop(
                "The last factor, Aᵀ, needs the weights too."
            ): lambda A, sigma, mu: _inverse(A, sigma, mu) * sigma**2,
        },
        forbidden=THE_HELPER,
    ),
    "11.5": Value(
        [10.893, 16.836],
        {
            gettext_noop(
                "The cells' errors are correlated, so their variances do not just add."
            ): [13.748, 32.859],
            gettext_noop(
                "You divide by the mean of the stds, not the std of the mean."
            ): [4.0285, 9.5901],
            gettext_noop("H acts on the delays: subtract the background's times."): (
                [479.83, 756.89]
            ),
        },
    ),
    "11.6": Function(
        _shape_test,
        _shape_fit,
        {
            gettext_noop("σ is not used."): (
                lambda A, delays, sigma, shape: _shape_fit(A, delays, 1, shape)
            ),
            gettext_noop(
                "The weights are 1/σᵢ², not 1/σᵢ."
            ): lambda A, delays, sigma, shape: _shape_fit(A, delays, sigma**0.5, shape),
            gettext_noop("The second number is √χ²."): (
                lambda *case: _shape_fit(*case) ** [1, 0.5]
            ),
        },
        forbidden=THE_HELPER,
    ),
    "11.7": Value(
        _CONTEST,
        {
            gettext_noop("Add the background to get the whole slowness."): (
                [*_CONTEST[:2], 1000 / _POCKET]
            ),
            gettext_noop("The last number is an excess slowness, not a velocity."): (
                [*_CONTEST[:2], _POCKET]
            ),
            gettext_noop("Give χ² itself, not χ² per degree of freedom."): (
                _CONTEST / [95, 95, 1]
            ),
        },
    ),
    "11.8": Value(
        _THROUGH_R,
        {
            gettext_noop("Give the pocket its fitted excess slowness first."): (
                _THROUGH_R / _POCKET
            ),
            gettext_noop(
                "Those are means of the image from the data. Apply R to the pocket."
            ): [0.022715, 0.0094789],
        },
    ),
}
