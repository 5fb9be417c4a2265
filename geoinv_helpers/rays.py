"""Straight rays through a rectangular grid of cells."""

from typing import Literal, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_array, vstack

from .errors import InputError, in_full
from .forward import as_edges, boundary_slack
from .inputs import USE_SPARSE, Array, as_array, require_room
from .language import gettext, gettext_noop

Indices = NDArray[np.intp]

PIECES_AT_ONCE = 30_000  # few enough for the working arrays to stay in the cache
_USE_FEWER_RAYS = gettext_noop("Use fewer rays or larger cells.")


class Pieces(NamedTuple):
    """Stretches of rays: start + t · span, for t from `enter` to `leave`."""

    ray: Indices
    cell: Indices
    enter: Array
    leave: Array


@overload
def ray_matrix(
    sources: ArrayLike,
    receivers: ArrayLike,
    x_edges: ArrayLike,
    z_edges: ArrayLike,
    *,
    sparse: Literal[False] = False,
) -> Array: ...
@overload
def ray_matrix(
    sources: ArrayLike,
    receivers: ArrayLike,
    x_edges: ArrayLike,
    z_edges: ArrayLike,
    *,
    sparse: Literal[True],
) -> csr_array: ...
def ray_matrix(
    sources: ArrayLike,
    receivers: ArrayLike,
    x_edges: ArrayLike,
    z_edges: ArrayLike,
    *,
    sparse: bool = False,
) -> Array | csr_array:
    """Build the exact length of each straight ray in each cell.

    The travel times are t = A @ slowness, and each row adds up to the length of
    its ray. A ray along the edge between two cells gives half its length to each;
    along the outer boundary it gives all to the cell inside. A cell that is touched
    only at a corner gets nothing.

    Parameters
    ----------
    sources, receivers : (N, 2) array_like
        The ends of the rays as (x, z), inside the grid or on its boundary. A single
        point is shared by all the rays.
    x_edges, z_edges : array_like
        Increasing positions of the cell boundaries, in the unit of the points.
    sparse : bool
        Store only the cells that each ray crosses, for a large grid (lesson 21).

    Returns
    -------
    (N, M) array, or scipy.sparse.csr_array
        Lengths, in that unit. Cells are numbered row by row, x fastest, so
        ``p.reshape(len(z_edges) - 1, len(x_edges) - 1)`` is the section.

    Examples
    --------
    One ray through the upper two of four cells, and one along the middle edge:

    >>> import geoinv_helpers as gi
    >>> edges = [0, 1, 2]
    >>> gi.ray_matrix([[0, 0.5], [0, 1]], [[2, 0.5], [2, 1]], edges, edges)
    array([[1. , 1. , 0. , 0. ],
           [0.5, 0.5, 0.5, 0.5]])
    """
    x, z = as_edges(x_edges, "x_edges"), as_edges(z_edges, "z_edges")
    starts = _as_points(sources, "sources", x_edges, z_edges)
    ends = _as_points(receivers, "receivers", x_edges, z_edges)
    if len(starts) != len(ends) and 1 not in (len(starts), len(ends)):
        raise InputError(
            gettext(
                "There are {sources} sources and {receivers} receivers, but each ray "
                "needs one of each."
            ).format(sources=len(starts), receivers=len(ends)),
            gettext(
                "To join every pair, use np.repeat on the sources and np.tile on the "
                "receivers."
            ),
        )
    starts, ends = np.broadcast_arrays(starts, ends)
    count, cell_count = len(starts), (x.size - 1) * (z.size - 1)
    widths = _cells_between(starts[:, 0], ends[:, 0], x)[1]
    heights = _cells_between(starts[:, 1], ends[:, 1], z)[1]
    entries = int(widths.sum() + heights.sum())  # about one for each line crossed
    # The entries are held twice, with their columns, while the batches are joined.
    copies = 4 * entries / (count * cell_count) + (0 if sparse else 1)
    remedy = _USE_FEWER_RAYS if sparse else USE_SPARSE
    require_room("ray_matrix", count, cell_count, copies, remedy)
    step = max(1, PIECES_AT_ONCE * count // entries)
    batches = [
        _lengths(starts[first : first + step], ends[first : first + step], x, z)
        for first in range(0, count, step)
    ]
    matrix = vstack(batches, format="csr")
    return matrix if sparse else matrix.toarray()


def _lengths(starts: Array, ends: Array, x: Array, z: Array) -> csr_array:
    """The rows of the matrix for a batch of rays."""
    count, spans = len(starts), ends - starts
    lengths = np.hypot(*spans.T)
    rays = np.arange(count)
    pieces = Pieces(rays, np.zeros_like(rays), np.zeros(count), np.ones(count))
    shares = np.ones(count)
    for axis, edges in ((1, z), (0, x)):
        pieces = _cut(pieces, starts[:, axis], spans[:, axis], edges)
        _, touched = _cells_between(starts[:, axis], ends[:, axis], edges)
        shares /= np.where(spans[:, axis] == 0, touched, 1)  # 2 along an inner edge

    values = (pieces.leave - pieces.enter) * lengths[pieces.ray]
    # At a corner two cuts coincide, and round-off may leave a sliver between them.
    kept = values > max(_slack(x), _slack(z))
    ray, shape = pieces.ray[kept], (count, (x.size - 1) * (z.size - 1))
    index = np.int32 if shape[1] < 2**31 else np.int64
    cells = pieces.cell[kept].astype(index)
    row_starts = np.searchsorted(ray, np.arange(count + 1)).astype(index)
    return csr_array((values[kept] * shares[ray], cells, row_starts), shape=shape)


def _cut(pieces: Pieces, starts: Array, spans: Array, edges: Array) -> Pieces:
    """Cut pieces at the grid lines of one axis. Each ray's cells stay in order."""
    start, span = starts[pieces.ray], spans[pieces.ray]
    first, counts = _cells_between(
        start + pieces.enter * span, start + pieces.leave * span, edges
    )
    parent = np.repeat(np.arange(counts.size), counts)
    slot = np.arange(parent.size) + (first + counts - counts.cumsum())[parent]
    start, span = start[parent], span[parent]
    # A ray parallel to the lines gives ±∞, or NaN if it lies on one. Neither cuts it,
    # because fmax and fmin ignore NaN.
    with np.errstate(all="ignore"):
        low, high = (edges[slot] - start) / span, (edges[1:][slot] - start) / span
    return Pieces(
        pieces.ray[parent],
        pieces.cell[parent] * (edges.size - 1) + slot,
        np.fmax(pieces.enter[parent], np.minimum(low, high)),
        np.fmin(pieces.leave[parent], np.maximum(low, high)),
    )


def _cells_between(a: Array, b: Array, edges: Array) -> tuple[Indices, Indices]:
    """Along one axis, the first cell that each interval touches, and how many."""
    first = np.searchsorted(edges[1:-1], np.minimum(a, b), side="left")
    last = np.searchsorted(edges[1:-1], np.maximum(a, b), side="right")
    return first, last - first + 1


def _slack(edges: Array) -> float:
    """The distance within which two positions differ only by round-off."""
    return 1e-13 * float(np.abs(edges).max())


def _as_points(
    values: ArrayLike, name: str, x_edges: ArrayLike, z_edges: ArrayLike
) -> Array:
    """Check the ends of the rays. Those that rounding moved off an edge go back."""
    points = np.atleast_2d(as_array(values, name))
    if points.ndim != 2 or points.shape[1] != 2:
        raise InputError(
            gettext(
                "{name} has shape {shape}, but needs one (x, z) row per ray."
            ).format(name=name, shape=points.shape),
            gettext("Try np.column_stack([x, z])."),
        )
    for positions, given, axis in zip(points.T, (x_edges, z_edges), "xz", strict=True):
        edges, slack = as_edges(given, f"{axis}_edges"), boundary_slack(values, given)
        outside = (positions < edges[0] - slack) | (positions > edges[-1] + slack)
        if outside.any():
            first = outside.argmax()
            position, low, high = map(in_full, (positions[first], edges[0], edges[-1]))
            raise InputError(
                gettext(
                    "{point} has {axis} = {position}, outside the grid, which runs "
                    "from {low} to {high}."
                ).format(
                    point=f"{name}[{first}]",
                    axis=axis,
                    position=position,
                    low=low,
                    high=high,
                ),
                gettext(
                    "Extend {axis}_edges, and check that the points are (x, z) in the "
                    "same unit."
                ).format(axis=axis),
            )
        positions[:] = np.clip(positions, edges[0], edges[-1])
        # 0.3 must lie on the edge that np.linspace calls 0.30000000000000004.
        nearest = edges[np.searchsorted((edges[:-1] + edges[1:]) / 2, positions)]
        close = np.abs(positions - nearest) <= _slack(edges)
        positions[close] = nearest[close]
    return points
