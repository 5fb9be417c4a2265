"""The gravity of a section of rectangular prisms."""

import numpy as np
from numpy.typing import ArrayLike

from ._inputs import Array, as_edges, as_vector, require_room_to_form
from .errors import InputError
from .forward import GRAVITATIONAL_CONSTANT

MILLIGAL_PER_UNIT = 1e3 * 1e5  # km to m, m/s² to mGal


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
            f"z_edges starts at {z[0]:g}, above the stations, which are at z = 0.",
            "Give depths below the stations, positive down, in km.",
        )
    cell_count = (x.size - 1) * (z.size - 1)
    require_room_to_form("the prism matrix", positions.size, cell_count, 6)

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
    return 2 * GRAVITATIONAL_CONSTANT * MILLIGAL_PER_UNIT * integrals
