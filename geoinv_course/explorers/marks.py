"""The drawing methods of a panel. Each turns numbers into a mark for its canvas."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.cbook import normalize_kwargs
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, Polygon
from matplotlib.text import Text
from numpy.typing import ArrayLike

from geoinv_helpers.language import gettext, ngettext

from .canvas import Array, Canvas, Limits
from .style import role_named


class Marks(ABC):
    """The base of `Panel`. It keeps no state."""

    down: bool

    @property
    @abstractmethod
    def canvas(self) -> Canvas:
        """Where the marks go."""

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
        label = look.legend_entry(label)
        self._canvas_to_draw_on().add_mark(curve, across, up, crop, label, style)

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
            count = np.size(values)
            message = ngettext(
                "{count} value needs {needed} edges, not {given}.",
                "{count} values need {needed} edges, not {given}.",
                count,
            )
            raise ValueError(
                message.format(count=count, needed=count + 1, given=np.size(edges))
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
        are_whole_numbers = not (x % 1).any()
        if len(x) < 10 and are_whole_numbers:
            self.canvas.requests.xticks = tuple(x)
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
        label = look.legend_entry(label)
        self._canvas_to_draw_on().add_mark(shape, x, y, crop, label, style)

    def hline(
        self, y: float, role: str = "guide", label: str | None = None, **style: Any
    ) -> None:
        """Draw a horizontal line across the panel."""
        frame = self.canvas.axes.get_yaxis_transform()
        self.line([0, 1], y, role, label, transform=frame, **style)

    def vline(
        self, x: float, role: str = "guide", label: str | None = None, **style: Any
    ) -> None:
        """Draw a vertical line across the panel."""
        frame = self.canvas.axes.get_xaxis_transform()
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
        self._canvas_to_draw_on().add_mark(arrow, x, y, False, "", style)

    def text(
        self, x: float, y: float, text: str, role: str = "true", **style: Any
    ) -> None:
        """Write text centred on a point."""
        style = _styled(Text, style, ha="center", va="center", zorder=4, clip_on=False)
        style.setdefault("color", role_named(role).colour)
        self._canvas_to_draw_on().add_text(x, y, text, **style)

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
        cells = _floats(values)
        if cells.ndim == 1 and x is not None:
            cells = cells.reshape(-1, np.size(x) - 1)
        x_edges = _outer_edges(x, cells.shape[1])
        y_edges = _outer_edges(y, cells.shape[0])
        canvas = self._canvas_to_draw_on()
        canvas.add_image(cells, label, x_edges, y_edges, limits, diverging)

    def _canvas_to_draw_on(self) -> Canvas:
        canvas = self.canvas
        if canvas.block_has_ended:
            # Not an error, because `panel.axes.figure.savefig` may follow and show it.
            message = gettext(
                "This panel's figure has already been shown, so this mark is not in "
                "the picture. Draw inside the `with gi.figure(...)` block, and indent "
                "the line."
            )
            warnings.warn(message, stacklevel=3)
        return canvas


def _styled(kind: type[Artist], style: dict[str, Any], **usual: Any) -> dict[str, Any]:
    """The usual style, overridden by the user's, who may write `lw` or `linewidth`."""
    return normalize_kwargs(usual, kind) | normalize_kwargs(style, kind)


def _floats(values: ArrayLike) -> Array:
    """A copy, with NaN for what is masked."""
    numbers = np.array(values, float, ndmin=1)
    numbers[np.ma.getmask(values)] = np.nan
    return numbers


def _paired(x: ArrayLike, y: ArrayLike) -> tuple[Array, Array]:
    """Two arrays of floats, broadcast to one shape."""
    first, second = _floats(x), _floats(y)
    n = len(first)
    if n > 2 and {first.shape, second.shape} == {(n,), (n, 1)}:
        message = gettext(
            "Shapes ({n},) and ({n}, 1) make a grid of {n} × {n} points. "
            "For one curve, add .ravel() to the column."
        )
        warnings.warn(message.format(n=n), stacklevel=3)
    try:
        first, second = np.broadcast_arrays(first, second)
    except ValueError:
        message = gettext(
            "Cannot draw coordinates of shapes {x} and {y} together: they need the "
            "same length."
        )
        raise ValueError(message.format(x=first.shape, y=second.shape)) from None
    return first, second


def _outer_edges(edges: ArrayLike | None, cells: int) -> Limits:
    if edges is None:
        return 0.5, cells + 0.5
    positions = np.asarray(edges, dtype=float)
    widths = np.diff(positions)
    if len(widths) != cells or not np.allclose(widths, widths[0]):
        message = ngettext(
            "An image {cells} cell across needs {edges} even edges.",
            "An image {cells} cells across needs {edges} even edges.",
            cells,
        )
        raise ValueError(message.format(cells=cells, edges=cells + 1))
    return positions[0], positions[-1]
