"""Matrices that turn a model into data, and matrices that measure its roughness."""

from typing import Literal, overload

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from .errors import InputError, in_full
from .inputs import (
    USE_SPARSE,
    Array,
    as_number,
    as_vector,
    as_whole_number,
    precision_of,
    require_room,
)
from .language import gettext, gettext_noop

GRAVITATIONAL_CONSTANT = 6.6743e-11  # m³ / (kg s²)
MILLIGAL_PER_UNIT = 1e9 / 1e3 * 1e5  # Mt to kg, per km to per m, m/s² to mGal
PRISM_MILLIGAL = 1e3 * 1e5  # km to m, m/s² to mGal
_USE_FEWER_CELLS = gettext_noop("Use fewer cells.")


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
    require_room("layer_matrix", receivers.size, bounds.size - 1, 2)
    slack = boundary_slack(depths, edges)
    outside = (receivers < bounds[0] - slack) | (receivers > bounds[-1] + slack)
    if outside.any():
        first = outside.argmax()
        raise InputError(
            gettext(
                "depths[{index}] is {depth}, outside the layers, which run from {top} "
                "to {bottom}."
            ).format(
                index=first,
                depth=in_full(receivers[first]),
                top=in_full(bounds[0]),
                bottom=in_full(bounds[-1]),
            ),
            gettext(
                "Extend the edges, and check that both are in one unit and positive "
                "down."
            ),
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
    require_room("polynomial_matrix", positions.size, degree + 1)
    with np.errstate(over="ignore"):
        matrix = positions[:, None] ** np.arange(degree + 1.0)
    if np.isinf(matrix[:, -1]).any():
        raise InputError(
            gettext(
                "x reaches {largest:g}, whose power {degree} is too large for floating "
                "point."
            ).format(largest=np.abs(positions).max(), degree=degree),
            gettext("Lower the degree, or give x in a larger unit."),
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
            gettext(
                "depth is {depth:g}, but must be positive: it is measured down from "
                "the stations, in km."
            ).format(depth=depth)
        )
    require_room("line_mass_matrix", x.size, ends.size - 1, 8)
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


def prism_matrix(stations: ArrayLike, x_edges: ArrayLike, z_edges: ArrayLike) -> Array:
    """Build the vertical gravity of a section of two-dimensional prisms.

    Each cell is the cross-section of a prism that runs without end across the
    profile. Its entry is the exact integral of 2 γ z / ((x − x′)² + z²) over the
    cell, with γ = 6.6743e-11 m³/(kg s²). Excess mass gives a positive anomaly. A
    station may stand on a cell's top or corner.

    Parameters
    ----------
    stations : (N,) array_like
        Positions x of the measurements, in km. All are at z = 0.
    x_edges, z_edges : array_like
        Increasing positions of the cell boundaries, in km. z is depth, 0 or more.

    Returns
    -------
    (N, M) array
        In mGal per kg/m³. Cells are numbered row by row, x fastest, so
        ``p.reshape(len(z_edges) - 1, len(x_edges) - 1)`` is the section.

    Examples
    --------
    A very wide slab, 1 km thick, of 1000 kg/m³ gives 2 π γ ρ t:

    >>> import geoinv_helpers as gi
    >>> (gi.prism_matrix([0], [-1e5, 1e5], [0, 1]) @ [1000]).round(2)
    array([41.94])
    """
    positions = as_vector(stations, "stations")
    x, z = as_edges(x_edges, "x_edges"), as_edges(z_edges, "z_edges")
    if z[0] < 0:
        raise InputError(
            gettext(
                "z_edges starts at {top:g}, above the stations, which are at z = 0."
            ).format(top=z[0]),
            gettext("Give depths below the stations, positive down, in km."),
        )
    cell_count = (x.size - 1) * (z.size - 1)
    require_room("prism_matrix", positions.size, cell_count, 6)

    # The integral is [z θ] from top to bottom plus [x log(far / near)] from side to
    # side, where θ is the angle that a level face subtends, and near and far are the
    # distances to a side's corners. Neither is found as a difference, which would
    # lose its digits for a distant cell.
    offsets, depths = x - positions[:, None, None], z[:, None]
    left, right = offsets[..., :-1], offsets[..., 1:]
    top, bottom = depths[:-1], depths[1:]
    faces = depths * np.arctan2(depths * np.diff(x), depths**2 + left * right)
    # On a corner, x log(far / near) tends to 0. The floor avoids 0 · ∞.
    near_squared = np.maximum(offsets**2 + top**2, (1e-20 * bottom) ** 2)
    sides = offsets / 2 * np.log1p((bottom - top) * (bottom + top) / near_squared)
    integrals = (np.diff(faces, axis=1) + np.diff(sides, axis=2)).reshape(
        -1, cell_count
    )
    return 2 * GRAVITATIONAL_CONSTANT * PRISM_MILLIGAL * integrals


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
            gettext(
                "shape holds {count} numbers, but must be the number of parameters or "
                "the (rows, columns) of a grid."
            ).format(count=len(sizes))
        )
    order = as_whole_number(order, "order")
    if order > 2:
        cause = gettext("order is {order}, but must be 0, 1 or 2.")
        raise InputError(cause.format(order=order))
    if max(sizes) <= order:
        raise InputError(
            gettext(
                "Differences of order {order} need {needed} parameters in a line, but "
                "shape is {shape}."
            ).format(order=order, needed=order + 1, shape=shape),
            gettext("Use more parameters or a lower order."),
        )
    rows, columns = sizes if len(sizes) == 2 else (1, sizes[0])
    count = rows * columns
    height = rows * max(columns - order, 0) + columns * max(rows - order, 0)
    height = height if order else count
    # While it is built, each row holds about 12 numbers besides the dense copy.
    if sparse:
        require_room("difference_matrix", height, count, 12 / count, _USE_FEWER_CELLS)
    else:
        require_room("difference_matrix", height, count, 1 + 12 / count, USE_SPARSE)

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


def as_edges(values: ArrayLike, name: str) -> Array:
    """Check the boundaries of a row of layers, segments or cells."""
    edges = as_vector(values, name)
    if edges.size < 2:
        raise InputError(
            gettext("{name} needs at least two values.").format(name=name),
            gettext("M cells have M + 1 edges, as in np.linspace(start, stop, M + 1)."),
        )
    backward = np.diff(edges) <= 0
    if backward.any():
        first = int(backward.argmax())
        edge, following = map(in_full, edges[first : first + 2])
        remedy = gettext("Pass sorted positions, not thicknesses.")
        if edge == following and precision_of(values).max() > 1e-10:
            remedy = gettext(
                "Their type holds too few digits to tell such positions apart: compute "
                "the edges in float64."
            )
        raise InputError(
            gettext(
                "{name} must increase, but {name}[{index}] is {edge} and the next is "
                "{following}."
            ).format(name=name, index=first, edge=edge, following=following),
            remedy,
        )
    return edges


def boundary_slack(positions: ArrayLike, edges: ArrayLike) -> float:
    """How far outside the edges a position can fall by rounding alone.

    A float32 0.3, for example, is 0.30000001.
    """
    precision = max(precision_of(positions).max(), precision_of(edges).max(), 1e-12)
    return float(precision * np.abs(as_vector(edges, "edges")).max())
