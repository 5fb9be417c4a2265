"""Matrices that turn a model into data, and matrices that measure its roughness."""

from typing import Literal, overload

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from ._inputs import (
    SPARSE_ADVICE,
    Array,
    as_edges,
    as_number,
    as_vector,
    as_whole_number,
    require_memory,
    require_room_to_form,
)
from .errors import InputError

GRAVITATIONAL_CONSTANT = 6.6743e-11  # m³ / (kg s²)
MILLIGAL_PER_UNIT = 1e9 / 1e3 * 1e5  # Mt to kg, per km to per m, m/s² to mGal


def layer_matrix(depths: ArrayLike, edges: ArrayLike) -> Array:
    """Build the path lengths of vertical rays through flat layers.

    Each ray runs from the surface, ``edges[0]``, down to a receiver, so the travel
    times are t = A @ slowness.

    Parameters
    ----------
    depths : (N,) array_like
        Depths of the receivers, positive down, within the layers.
    edges : (M + 1,) array_like
        Increasing depths of the layer boundaries, in the same unit.

    Returns
    -------
    (N, M) array
        The length of ray i in layer j, in the unit of the depths.

    Examples
    --------
    >>> import geoinv_helpers as gi
    >>> gi.layer_matrix([5, 25], [0, 10, 30])
    array([[ 5.,  0.],
           [10., 15.]])
    """
    receivers, bounds = as_vector(depths, "depths"), as_edges(edges, "edges")
    require_room_to_form("the layer matrix", receivers.size, bounds.size - 1, 2)
    slack = 1e-12 * np.abs(bounds).max()
    outside = (receivers < bounds[0] - slack) | (receivers > bounds[-1] + slack)
    if outside.any():
        first = outside.argmax()
        raise InputError(
            f"depths[{first}] is {receivers[first]:g}, outside the layers, which run "
            f"from {bounds[0]:g} to {bounds[-1]:g}.",
            "Extend the edges, and check that both are in one unit and positive down.",
        )
    return np.clip(receivers[:, None] - bounds[:-1], 0, np.diff(bounds))


def polynomial_matrix(x: ArrayLike, degree: int) -> Array:
    """Build the matrix of the polynomial y = p₀ + p₁ x + p₂ x² + ….

    Parameters
    ----------
    x : (N,) array_like
        Where the data were measured. Parameter j is in data units per (unit of x)ʲ.
    degree : int
        The highest power: 1 for a line.

    Returns
    -------
    (N, degree + 1) array
        Columns 1, x, x², ….

    Examples
    --------
    >>> import geoinv_helpers as gi
    >>> gi.polynomial_matrix([2, 3], 2)
    array([[1., 2., 4.],
           [1., 3., 9.]])
    """
    positions, degree = as_vector(x, "x"), as_whole_number(degree, "degree")
    require_room_to_form("the polynomial matrix", positions.size, degree + 1)
    with np.errstate(over="ignore"):
        matrix = positions[:, None] ** np.arange(degree + 1.0)
    if np.isinf(matrix[:, -1]).any():
        raise InputError(
            f"x reaches {np.abs(positions).max():g}, whose power {degree} is too "
            "large for floating point.",
            "Lower the degree, or give x in a larger unit.",
        )
    return matrix


def line_mass_matrix(stations: ArrayLike, edges: ArrayLike, depth: float) -> Array:
    """Build the vertical gravity of a buried line of mass, cut into segments.

    The line lies under the profile and along it. Each entry is the exact integral
    of γ h / ((x − x′)² + h²)^(3/2) over the x′ of one segment, with h the depth and
    γ = 6.6743e-11 m³/(kg s²). Excess mass gives a positive anomaly.

    Parameters
    ----------
    stations : (N,) array_like
        Positions x of the measurements, in km.
    edges : (M + 1,) array_like
        Increasing positions of the ends of the segments, in km.
    depth : float
        h, in km below the stations.

    Returns
    -------
    (N, M) array
        In mGal per Mt/m: parameters in 10⁹ kg/m give data in mGal.

    Examples
    --------
    A very long line of 1 Mt/m at 1 km gives 2 γ p / h:

    >>> import geoinv_helpers as gi
    >>> gi.line_mass_matrix([0], [-1000, 1000], depth=1).round(2)
    array([[13.35]])
    """
    x, ends = as_vector(stations, "stations"), as_edges(edges, "edges")
    depth = as_number(depth, "depth")
    if depth <= 0:
        raise InputError(
            f"depth is {depth:g}, but must be positive: it is measured down from the "
            "stations, in km."
        )
    require_room_to_form("the line-mass matrix", x.size, ends.size - 1, 8)
    offsets = (ends - x[:, None]) / depth
    distances = np.hypot(offsets, 1)
    sines = offsets / distances
    left, right = sines[:, :-1], sines[:, 1:]
    # The integral is γ (right − left) / h, but far away both sines are nearly ±1.
    # There, divide right² − left², which has a form that does not cancel, by their sum.
    squares = np.diff(ends) / depth * (offsets[:, :-1] + offsets[:, 1:])
    squares /= (distances[:, :-1] * distances[:, 1:]) ** 2
    change: Array = right - left
    np.divide(squares, right + left, out=change, where=left * right > 0)
    return GRAVITATIONAL_CONSTANT * MILLIGAL_PER_UNIT / depth * change


@overload
def difference_matrix(
    shape: int | tuple[int, int], order: int = 1, *, sparse: Literal[False] = False
) -> Array: ...
@overload
def difference_matrix(
    shape: int | tuple[int, int], order: int = 1, *, sparse: Literal[True]
) -> csr_array: ...
def difference_matrix(
    shape: int | tuple[int, int], order: int = 1, *, sparse: bool = False
) -> Array | csr_array:
    """Build an L that takes differences between neighbouring parameters.

    Rows are [−1, 1] for order 1 and [1, −2, 1] for order 2. They are not divided
    by the cell size, so L p has the unit of p.

    Parameters
    ----------
    shape : int or (int, int)
        The number of parameters, or (rows, columns) of a grid whose cells are
        numbered row by row, x fastest.
    order : {0, 1, 2}
        0 measures size (the identity), 1 slope and 2 curvature.
    sparse : bool
        Store only the entries that are not zero, for a large grid (lesson 21).

    Returns
    -------
    (P, M) array, or scipy.sparse.csr_array
        For a grid, the differences along x, and below them those along z.

    Examples
    --------
    >>> import geoinv_helpers as gi
    >>> gi.difference_matrix(3)
    array([[-1.,  1.,  0.],
           [ 0., -1.,  1.]])
    >>> gi.difference_matrix((2, 3)).shape
    (7, 6)
    """
    sizes = [as_whole_number(size, "shape", 1) for size in as_vector(shape, "shape")]
    if len(sizes) > 2:
        raise InputError(
            f"shape holds {len(sizes)} numbers, but must be the number of parameters "
            "or the (rows, columns) of a grid."
        )
    order = as_whole_number(order, "order")
    if order > 2:
        raise InputError(f"order is {order}, but must be 0, 1 or 2.")
    if max(sizes) <= order:
        raise InputError(
            f"Differences of order {order} need {order + 1} parameters in a line, but "
            f"shape is {shape}.",
            "Use more parameters or a lower order.",
        )
    rows, columns = [1, *sizes][-2:]
    count = rows * columns
    height = rows * max(columns - order, 0) + columns * max(rows - order, 0)
    height = height if order else count
    require_memory(
        height * (12 if sparse else 12 + count),
        f"Forming the difference matrix ({height:,} × {count:,})",
        "Use fewer cells." if sparse else SPARSE_ADVICE,
    )

    cells = np.arange(count).reshape(rows, columns)
    along_x, along_z = cells.ravel(), cells[:0].ravel()
    if order:
        along_x, along_z = cells[:, :-order].ravel(), cells[:-order].ravel()
    starts = np.concatenate([along_x, along_z])
    strides = np.repeat([1, columns], [along_x.size, along_z.size])
    touched = starts[:, None] + strides[:, None] * np.arange(order + 1)
    values = np.tile([[1.0], [-1.0, 1.0], [1.0, -2.0, 1.0]][order], height)
    row_starts = (order + 1) * np.arange(height + 1)
    matrix = csr_array((values, touched.ravel(), row_starts), shape=(height, count))
    return matrix if sparse else matrix.toarray()
