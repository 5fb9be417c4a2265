"""One panel of a figure, and the marks that can be drawn on it."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, Polygon
from matplotlib.text import Text
from numpy.typing import ArrayLike, NDArray

from .formulas import literal
from .style import readable, role_named

Array = NDArray[np.float64]
Limits = tuple[float, float]


@dataclass
class Surround:
    """What a panel's marks ask to have around them. It is drawn after them."""

    legend: dict[str, str] = field(default_factory=dict)  # the style of each entry
    colour_bar: tuple[str, str, Limits] | None = None  # label, palette, limits
    xlim: Limits | None = None
    ylim: Limits | None = None
    xticks: tuple[float, ...] = ()


@dataclass(eq=False)
class Panel:
    """A pair of labelled axes, for `gi.figure` and `gi.explore`.

    Every mark takes a *role*, which fixes its colour across the course: "true",
    "observed", "estimated", "prior", "other" (a rival estimate), "noise", "matrix"
    (a property of A) or "guide". `label` is its legend entry ("" for none), and
    further keywords go to Matplotlib. A mark that leaves the panel is flagged as
    off scale, with its size, unless it has ``crop=True``.

    Parameters
    ----------
    title, xlabel, ylabel : str
        Plain text. Give each axis a quantity and a unit.
    xlim, ylim : (float, float), optional
        Axis limits. By default they fit the marks (an explorer's first ones).
    xlog, ylog : bool
        Logarithmic axes.
    down : bool
        The vertical axis points down, as depth does.
    equal : bool
        One unit is equally long on both axes.
    width : float
        Width relative to the other panels.
    """

    title: str = ""
    xlabel: str = ""
    ylabel: str = ""
    _: KW_ONLY
    xlim: Limits | None = None
    ylim: Limits | None = None
    xlog: bool = False
    ylog: bool = False
    down: bool = False
    equal: bool = False
    width: float = 1.0

    def __post_init__(self) -> None:
        self._axes: Axes
        self._put_back: Callable[[Panel], None]
        self._axes_lent = False
        self._surround = Surround()
        self._watched: list[Array] = []
        self._colour_limits: dict[tuple[str, str], Limits] = {}

    @property
    def axes(self) -> Axes:
        """The Matplotlib axes, for anything that the marks below do not cover."""
        self._axes_lent = True
        self._make_current()
        return self._axes

    @axes.setter
    def axes(self, axes: Axes) -> None:
        self._axes, self._axes_lent = axes, True

    def line(
        self,
        x: ArrayLike,
        y: ArrayLike,
        role: str,
        label: str | None = None,
        *,
        crop: bool = False,
        **style: Any,
    ) -> None:
        """Draw a curve, or one for each row if `x` or `y` is a matrix."""
        across, up = _paired(x, y)
        if across.ndim == 2 and across.shape[1] > 1:
            gaps = np.full((len(across), 1), np.nan)
            across, up = np.hstack([across, gaps]), np.hstack([up, gaps])
        look = role_named(role)
        style = _styled(Line2D, style, color=look.colour, ls=look.dashes, lw=look.width)
        style.setdefault("zorder", look.layer)
        curve = Line2D(across.ravel(), up.ravel(), **style)
        self._add(
            curve, across, up, crop, look.label if label is None else label, style
        )

    def points(
        self,
        x: ArrayLike,
        y: ArrayLike,
        role: str,
        label: str | None = None,
        *,
        xerror: ArrayLike = 0.0,
        yerror: ArrayLike = 0.0,
        size: float = 5.0,
        **style: Any,
    ) -> None:
        """Draw dots, with error bars of ± `xerror` or ± `yerror` if given."""
        x, y = _paired(x, y)
        for dx, dy in (_paired(xerror, 0.0), _paired(0.0, yerror)):
            if dx.any() or dy.any():
                starts, ends = np.c_[x - dx, y - dy], np.c_[x + dx, y + dy]
                self.segments(starts, ends, role, "", lw=1.0, ls="-", crop=True)
        style = _styled(Line2D, style, ls="", marker="o", ms=size, mew=0, zorder=3)
        self.line(x, y, role, label, **style)

    def segments(
        self,
        starts: ArrayLike,
        ends: ArrayLike,
        role: str,
        label: str | None = None,
        **style: Any,
    ) -> None:
        """Draw straight segments, such as rays, between (N, 2) arrays of points."""
        pairs = np.stack(_paired(starts, ends), axis=-1).reshape(-1, 2, 2)
        self.line(pairs[:, 0], pairs[:, 1], role, label, **style)

    def steps(
        self,
        edges: ArrayLike,
        values: ArrayLike,
        role: str,
        label: str | None = None,
        **style: Any,
    ) -> None:
        """Draw M constant pieces between M + 1 edges (depths, in a `down` panel)."""
        along, level = np.repeat(edges, 2)[1:-1], np.repeat(values, 2)
        if len(along) != len(level):
            raise ValueError(
                f"{len(level) // 2} values need {len(level) // 2 + 1} edges, "
                f"not {np.size(edges)}."
            )
        x, y = (level, along) if self.down else (along, level)
        self.line(x, y, role, label, **style)

    def bars(
        self,
        x: ArrayLike,
        heights: ArrayLike,
        role: str,
        label: str | None = None,
        *,
        width: float = 0.7,
        **style: Any,
    ) -> None:
        """Draw bars from zero, centred on `x`. A few bars get a tick each."""
        x, heights = _paired(x, heights)
        if len(x) < 10 and not (x % 1).any():
            self._surround.xticks = tuple(x)
        across = x[:, None] + width * np.array([-0.5, -0.5, 0.5, 0.5])
        up = heights[:, None] * np.array([0, 1, 1, 0])
        style = {"alpha": 0.9, **style}
        self.fill(across.ravel(), up.ravel(), role, label, **style)

    def band(
        self,
        x: ArrayLike,
        low: ArrayLike,
        high: ArrayLike,
        role: str,
        label: str | None = None,
        **style: Any,
    ) -> None:
        """Shade between two curves (of depth `x`, in a `down` panel)."""
        (x, low), (_, high) = _paired(x, low), _paired(x, high)
        along, level = np.r_[x, x[::-1]], np.r_[low, high[::-1]]
        across, up = (level, along) if self.down else (along, level)
        self.fill(across, up, role, label, **style)

    def fill(
        self,
        x: ArrayLike,
        y: ArrayLike,
        role: str,
        label: str | None = None,
        *,
        crop: bool = False,
        **style: Any,
    ) -> None:
        """Shade the polygon with these corners."""
        x, y = _paired(x, y)
        look = role_named(role)
        style = _styled(Polygon, style, color=look.colour, alpha=0.22, lw=0)
        shape = Polygon(np.c_[x, y], **style)
        self._add(shape, x, y, crop, look.label if label is None else label, style)

    def hline(
        self, y: float, role: str = "guide", label: str | None = None, **style: Any
    ) -> None:
        """Draw a horizontal line across the panel."""
        frame = self._axes.get_yaxis_transform()
        self.line([0, 1], y, role, label, transform=frame, **style)

    def vline(
        self, x: float, role: str = "guide", label: str | None = None, **style: Any
    ) -> None:
        """Draw a vertical line across the panel."""
        frame = self._axes.get_xaxis_transform()
        self.line(x, [0, 1], role, label, transform=frame, **style)

    def arrow(
        self, start: Sequence[float], end: Sequence[float], role: str, **style: Any
    ) -> None:
        """Draw an arrow between two points."""
        colour = role_named(role).colour
        style = _styled(FancyArrowPatch, style, color=colour, lw=1.8, zorder=3)
        style = {"arrowstyle": "-|>", "mutation_scale": 14, **style}
        x, y = np.array([start, end], dtype=float).T
        arrow = FancyArrowPatch(
            (x[0], y[0]), (x[1], y[1]), shrinkA=0, shrinkB=0, **style
        )
        self._add(arrow, x, y, False, "", style)

    def text(
        self, x: float, y: float, text: str, role: str = "true", **style: Any
    ) -> None:
        """Write text centred on a point."""
        style = _styled(Text, style, ha="center", va="center", zorder=4, clip_on=False)
        style.setdefault("color", role_named(role).colour)
        self._make_current()
        self._axes.add_artist(Text(x, y, literal(text), **style))

    def image(
        self,
        values: ArrayLike,
        label: str,
        *,
        x: ArrayLike | None = None,
        y: ArrayLike | None = None,
        limits: Limits | None = None,
        diverging: bool = False,
    ) -> None:
        """Colour the cells of a matrix or a section, and add a colour bar.

        `x` and `y` are evenly spaced cell edges; without them rows and columns
        count from 1. A flat vector is taken in row order, x fastest. NaN is left
        blank. With no `limits`, an explorer keeps the colour scale of its first
        picture. An empty `label` leaves the bar out, so that panels can share one.
        """
        self._make_current()
        cells = _floats(values)
        if cells.ndim == 1 and x is not None:
            cells = cells.reshape(-1, np.size(x) - 1)
        left, right = _outer_edges(x, cells.shape[1])
        first, last = _outer_edges(y, cells.shape[0])
        lowest, highest = float(np.nanmin(cells)), float(np.nanmax(cells))
        surround = self._surround
        if surround.colour_bar is None:
            reach = max(abs(lowest), abs(highest)) or 1.0
            palette = "RdBu_r" if diverging else "viridis"
            fitted = (-reach, reach) if diverging else (lowest, highest)
            low, high = limits or self._colour_limits.setdefault(
                (label, palette), fitted
            )
            surround.colour_bar = label, palette, (low, high)
            surround.xlim = None if self.xlim else (left, right)
            surround.ylim = None if self.ylim else (first, last)
        _, palette, limits = surround.colour_bar
        colours = ScalarMappable(Normalize(*limits), palette)
        picture = AxesImage(
            self._axes,
            interpolation="none",
            origin="lower",
            extent=(left, right, first, last),
        )
        picture.set_data(colours.to_rgba(cells, bytes=True))
        self._axes.add_image(picture)
        self._make_room(np.array([[left, first], [right, last]]))
        if _beyond(lowest, highest, limits):
            span = f"{readable(lowest, 2)} to {readable(highest, 2)}"
            self._flag(f"off scale:\n{span}", 0.5, 0.98)

    def _make_current(self) -> None:
        """Send pyplot's next call to this panel."""
        figure = self._axes.figure
        if figure is not None:
            if self._axes not in figure.axes:
                self._put_back(self)
            figure.sca(self._axes)

    def _make_room(self, corners: Array) -> None:
        """Let the limits follow at once: `plt.ylim(bottom=0)` reads the other one."""
        self._axes.update_datalim(corners)
        self._axes.autoscale(enable=None)  # type: ignore[arg-type]

    def _add(
        self, mark: Artist, x: Array, y: Array, crop: bool, label: str, style: Any
    ) -> None:
        self._make_current()
        mark.set_label(literal(label))
        if label:
            self._surround.legend[label] = str(style | {"transform": None})
        in_data_units = not mark.is_transform_set()
        mark.set_clip_box(self._axes.bbox)
        self._axes.add_artist(mark)
        # A plain rectangle clips faster than the outline that add_artist sets.
        mark.set_clip_path(None)
        if in_data_units:
            corners = np.column_stack([x.ravel(), y.ravel()])
            self._make_room(corners)
            if not crop:
                self._watched.append(corners)

    def _flag_off_scale(self) -> None:
        """Flag the marks that leave the panel."""
        corners = np.vstack([np.empty((0, 2)), *self._watched])
        corners = corners[~np.isnan(corners).any(axis=1)]
        if not len(corners):
            return
        sides = [
            (self._axes.get_xlim(), ("◀", 0.02, 0.3), ("▶", 0.98, 0.7)),
            (self._axes.get_ylim(), ("▼", 0.5, 0.02), ("▲", 0.5, 0.98)),
        ]
        for values, ((start, end), *ends) in zip(corners.T, sides, strict=True):
            bounds = min(start, end), max(start, end)
            for extreme in _beyond(values.min(), values.max(), bounds):
                pointer, x, y = ends[int((extreme > bounds[1]) == (end > start))]
                self._flag(f"{pointer} off scale: {readable(extreme, 2)}", x, y)

    def _flag(self, text: str, x: float, y: float) -> None:
        self.text(
            x,
            y,
            text,
            transform=self._axes.transAxes,
            ha="left" if x < 0.1 else "right" if x > 0.9 else "center",
            va="bottom" if y < 0.1 else "top",
            size=11,
            zorder=10,
            bbox={"fc": "#FFF3C4", "ec": "none", "boxstyle": "square,pad=0.15"},
        )


def _styled(kind: type[Artist], style: dict[str, Any], **usual: Any) -> dict[str, Any]:
    """The usual look under the user's, who may write `lw` or `linewidth`."""
    return normalize_kwargs(usual, kind) | normalize_kwargs(style, kind)


def _floats(values: ArrayLike) -> Array:
    """A copy, with NaN for what is masked."""
    numbers = np.array(values, float, ndmin=1)
    numbers[np.ma.getmask(values)] = np.nan
    return numbers


def _paired(x: ArrayLike, y: ArrayLike) -> tuple[Array, Array]:
    first, second = _floats(x), _floats(y)
    n = len(first)
    if n > 2 and {first.shape, second.shape} == {(n,), (n, 1)}:
        warnings.warn(
            f"Shapes ({n},) and ({n}, 1) make a grid of {n} × {n} points. "
            "For one curve, add .ravel() to the column.",
            stacklevel=3,
        )
    try:
        first, second = np.broadcast_arrays(first, second)
    except ValueError:
        raise ValueError(
            f"Cannot draw coordinates of shapes {first.shape} and {second.shape} "
            "together: they need the same length."
        ) from None
    return first, second


def _outer_edges(edges: ArrayLike | None, cells: int) -> Limits:
    if edges is None:
        return 0.5, cells + 0.5
    positions = np.asarray(edges, dtype=float)
    widths = np.diff(positions)
    if len(widths) != cells or not np.allclose(widths, widths[0]):
        raise ValueError(f"An image {cells} cells across needs {cells + 1} even edges.")
    return positions[0], positions[-1]


def _beyond(lowest: float, highest: float, bounds: Limits) -> list[float]:
    """Those of the two extremes that lie past their bound by more than round-off."""
    low, high = bounds
    under = lowest < low - 1e-9 * (low if low > 0 else high - low)
    over = highest > high + 1e-9 * (high - low)
    return [value for value, out in ((lowest, under), (highest, over)) if out]
