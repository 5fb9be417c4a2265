"""Keys to lesson 02, from Fredholm equation to matrix."""

import numpy as np

from geoinv_helpers import line_mass_matrix, ray_matrix
from geoinv_helpers.language import gettext_noop

from ..comparing import Array
from ..kinds import Function, Value
from .shared import THE_HELPER

_PER_UNIT_MASS = line_mass_matrix([0], [-4, 4], 3).item()
_ROW = ray_matrix([0, 0.4], [3, 1.9], range(4), range(4))[0]


def _sensors(rng: np.random.Generator) -> tuple[Array, Array]:
    N, M = rng.integers(2, 8, 2)
    return rng.uniform(0.5, 2, N), np.cumsum(rng.uniform(0.2, 0.7, M + 1))


def _by_quadrature(c: Array, edges: Array, order: int = 12) -> Array:
    nodes, weights = np.polynomial.legendre.leggauss(order)
    half = np.diff(edges) / 2
    depths = (edges[:-1] + half)[:, None] + half[:, None] * nodes
    return np.asarray(np.exp(-c[:, None, None] * depths) @ weights * half)


def _ray(rng: np.random.Generator) -> tuple[Array, Array, Array, Array]:
    x_edges, z_edges = (
        np.cumsum(rng.uniform(0.5, 2, n)) for n in rng.integers(3, 8, 2)
    )
    corners = [x_edges[0], z_edges[0]], [x_edges[-1], z_edges[-1]]
    source, receiver = rng.uniform(*corners, size=(2, 2))
    return source, receiver, x_edges, z_edges


def _row(source: Array, receiver: Array, x_edges: Array, z_edges: Array) -> Array:
    return ray_matrix(source, receiver, x_edges, z_edges).ravel()


EXERCISES = {
    "02.1": Value(
        2 * _PER_UNIT_MASS,
        {
            gettext_noop(
                "A factor of 2 is missing: the mass per length, or one half of the "
                "segment."
            ): _PER_UNIT_MASS,
            gettext_noop(
                "That is the midpoint rule, which fails on a segment so much wider "
                "than its depth."
            ): 2 * 8 * 6.674 / 3**2,
            gettext_noop("The factor 1/h is missing."): 2 * 3 * _PER_UNIT_MASS,
            gettext_noop("γ is missing."): 2 * _PER_UNIT_MASS / 6.674,
            gettext_noop(
                "Your two limits cancel. Check the sign of u at the lower one."
            ): 0,
        },
    ),
    "02.2": Function(
        lambda rng: tuple(rng.uniform(-9, 9, (2, rng.integers(4, 10)))),
        lambda east, north: np.c_[np.ones_like(east), east, north],
        {
            gettext_noop(
                "p₁ needs a column too. What is ∂y/∂p₁?"
            ): lambda east, north: np.c_[east, north],
            gettext_noop(
                "The columns must follow the order of p₁, p₂, p₃."
            ): lambda east, north: np.c_[east, north, np.ones_like(east)],
            gettext_noop("East and north have changed places."): (
                lambda east, north: np.c_[np.ones_like(east), north, east]
            ),
        },
    ),
    "02.3": Function(
        _sensors,
        _by_quadrature,
        {
            gettext_noop(
                "That is the midpoint rule. This kernel can be integrated exactly."
            ): lambda c, edges: _by_quadrature(c, edges, order=1),
            gettext_noop(
                "Differentiate your antiderivative: a factor with c is missing."
            ): lambda c, edges: c[:, None] * _by_quadrature(c, edges),
            gettext_noop(
                "You took differences of the kernel itself. Integrate it first."
            ): lambda c, edges: np.diff(np.exp(-np.outer(c, edges))),
            gettext_noop("You differentiated the kernel. It must be integrated."): (
                lambda c, edges: c[:, None] ** 2 * _by_quadrature(c, edges)
            ),
        },
    ),
    "02.4": Value(
        _ROW,
        {
            gettext_noop(
                "Those are the distances across. The ray slopes, so it is longer."
            ): _ROW / np.hypot(1, 0.5),
            gettext_noop(
                "The cells are numbered along the rows, like words on a page."
            ): _ROW.reshape(3, 3).T.ravel(),
            gettext_noop("Depth points down, and cell 1 is at the top."): (
                _ROW.reshape(3, 3)[::-1].ravel()
            ),
            gettext_noop(
                "Those are the right cells. Each entry is the length inside one."
            ): np.sign(_ROW),
            gettext_noop(
                "Give all nine entries, with 0 for a cell that is missed."
            ): _ROW[_ROW > 0],
        },
    ),
    "02.5": Function(
        _ray,
        _row,
        {
            gettext_noop(
                "Those are fractions of the ray. The row holds lengths."
            ): lambda *ray: _row(*ray) / _row(*ray).sum(),
            gettext_noop(
                "Your cells run down the columns. Number them along the rows."
            ): (
                lambda source, receiver, x, z: _row(source[::-1], receiver[::-1], z, x)
            ),
            gettext_noop(
                "That is the section. Flatten it into one row, with `ravel`."
            ): (
                lambda source, receiver, x, z: _row(source, receiver, x, z).reshape(
                    -1, len(x) - 1
                )
            ),
        },
        takeaway=gettext_noop(
            "One such row for each ray gives the matrix of a tomography."
        ),
        forbidden=THE_HELPER,
    ),
}
