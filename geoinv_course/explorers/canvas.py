"""The live side of one panel: its Matplotlib axes, and what has been drawn on them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.image import AxesImage
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator
from numpy.typing import NDArray

from geoinv_helpers.language import gettext

from .formulas import literal, with_formulas
from .style import readable

Array = NDArray[np.float64]
Limits = tuple[float, float]


@dataclass
class Requests:
    """What the marks ask of their axes. It is applied when all of them are drawn."""

    legend: dict[str, str] = field(default_factory=dict)  # the style of each entry
    colour_bar: tuple[str, str, Limits] | None = None  # label, palette, limits
    xlim: Limits | None = None
    ylim: Limits | None = None
    xticks: tuple[float, ...] = ()

    def copy(self) -> "Requests":
        return replace(self, legend=dict(self.legend))


class Canvas:
    """Holds all the state that a panel has while it is drawn.

    Attributes
    ----------
    requests : Requests
        What the marks drawn so far ask of the axes.
    checked_points : list of arrays
        The points of the marks that get an "off scale" flag if they leave the axes.
    colour_limits : dict
        The limits that were fitted to each label and palette. An explorer keeps them.
    axes_were_used : bool
        Whether the user has taken `panel.axes`, and so may have changed anything.
    block_has_ended : bool
        Whether the figure has been shown, so that a new mark would not be seen.
    """

    def __init__(self, axes: Axes, *, tex: bool = True) -> None:
        self.axes = axes
        self.requests = Requests()
        self.checked_points: list[Array] = []
        self.colour_limits: dict[tuple[str, str], Limits] = {}
        self.axes_were_used = False
        self.block_has_ended = False
        self._as_label: Callable[[str], str] = with_formulas if tex else literal
        self._fields: dict[str, Any] = {}
        self._limits_are_frozen = False
        self._usual_xticks = axes.xaxis.get_major_locator()

    def apply_fields(self, fields: dict[str, Any]) -> bool:
        """Give the axes those of a panel's fields that are new; say if any were."""
        before, self._fields = self._fields, fields
        changed = [
            name
            for name, value in fields.items()
            if name not in before or not _is_same(before[name], value)
        ]
        for name in changed:
            self._apply_field(name)
        return bool(changed)

    def make_current(self) -> None:
        """Send pyplot's next call to these axes."""
        figure = self.axes.figure
        if figure is None:
            return
        if self.axes not in figure.axes:  # plt.clf() has removed and cleared them.
            figure.add_axes(self.axes)
            for name in self._fields:
                self._apply_field(name)
        figure.sca(self.axes)

    def add_mark(
        self, mark: Artist, x: Array, y: Array, crop: bool, label: str, style: Any
    ) -> None:
        """Add a line or a shape that passes through these points."""
        self.make_current()
        mark.set_label(self._as_label(label))
        if label:
            self.requests.legend[label] = str(style | {"transform": None})
        in_data_units = not mark.is_transform_set()
        mark.set_clip_box(self.axes.bbox)
        self.axes.add_artist(mark)
        # A plain rectangle clips faster than the outline that add_artist sets.
        mark.set_clip_path(None)
        if in_data_units:
            points = np.column_stack([x.ravel(), y.ravel()])
            self._extend_limits(points)
            if not crop:
                self.checked_points.append(points)

    def add_text(self, x: float, y: float, text: str, **style: Any) -> None:
        self.make_current()
        self.axes.add_artist(Text(x, y, self._as_label(text), **style))

    def add_image(
        self,
        cells: Array,
        label: str,
        x_edges: Limits,
        y_edges: Limits,
        limits: Limits | None,
        diverging: bool,
    ) -> None:
        """Add coloured cells. The first image sets the colour scale and the limits."""
        self.make_current()
        lowest, highest = float(np.nanmin(cells)), float(np.nanmax(cells))
        requests = self.requests
        if requests.colour_bar is None:
            reach = max(abs(lowest), abs(highest)) or 1.0
            palette = "RdBu_r" if diverging else "viridis"
            fitted = (-reach, reach) if diverging else (lowest, highest)
            low, high = limits or self.colour_limits.setdefault(
                (label, palette), fitted
            )
            requests.colour_bar = label, palette, (low, high)
            requests.xlim = x_edges if self._fields.get("xlim") is None else None
            requests.ylim = y_edges if self._fields.get("ylim") is None else None
        _, palette, limits = requests.colour_bar
        colours = ScalarMappable(Normalize(*limits), palette)
        image = AxesImage(
            self.axes, interpolation="none", origin="lower", extent=(*x_edges, *y_edges)
        )
        image.set_data(colours.to_rgba(cells, bytes=True))
        self.axes.add_image(image)
        self._extend_limits(np.column_stack([x_edges, y_edges]))
        if _outside(lowest, highest, limits):
            span = {"low": readable(lowest, 2), "high": readable(highest, 2)}
            self._flag(gettext("off scale:\n{low} to {high}").format(**span), 0.5, 0.98)

    def apply_requests(self) -> None:
        """Set the limits and ticks that the user has not set, and add a colour bar."""
        axes, requests = self.axes, self.requests
        if requests.xlim and axes.get_autoscalex_on():
            axes.set_xlim(requests.xlim)
        if requests.ylim and axes.get_autoscaley_on():
            axes.set_ybound(*requests.ylim)
        if requests.xticks and axes.xaxis.get_major_locator() is self._usual_xticks:
            limits = axes.get_xlim()
            axes.set_xticks(requests.xticks)
            axes.set_xlim(limits)
        if self._fields["down"]:
            axes.yaxis.set_inverted(True)
        if requests.colour_bar and requests.colour_bar[0]:
            label, palette, limits = requests.colour_bar
            colours = ScalarMappable(Normalize(*limits), palette)
            place = axes.inset_axes((1.04, 0, 0.05, 1))
            place.figure.colorbar(colours, cax=place, label=self._as_label(label))

    def freeze_limits(self) -> None:
        """Keep the present limits, whatever is drawn later."""
        self.axes.set_autoscale_on(False)
        self._limits_are_frozen = True

    def flag_off_scale(self) -> None:
        """Flag the marks that leave the axes."""
        points = np.vstack([np.empty((0, 2)), *self.checked_points])
        points = points[~np.isnan(points).any(axis=1)]
        if not len(points):
            return
        # For each axis: its limits, then the arrow and place of a flag at either end.
        sides = [
            (self.axes.get_xlim(), ("◀", 0.02, 0.3), ("▶", 0.98, 0.7)),
            (self.axes.get_ylim(), ("▼", 0.5, 0.02), ("▲", 0.5, 0.98)),
        ]
        for values, side in zip(points.T, sides, strict=True):
            (start, end), at_start, at_end = side
            bounds = min(start, end), max(start, end)
            for extreme in _outside(values.min(), values.max(), bounds):
                is_past_end = extreme > end if end > start else extreme < end
                arrow, x, y = at_end if is_past_end else at_start
                words = gettext("off scale: {value}").format(value=readable(extreme, 2))
                self._flag(f"{arrow} {words}", x, y)

    def _flag(self, text: str, x: float, y: float) -> None:
        self.add_text(
            x,
            y,
            text,
            transform=self.axes.transAxes,
            ha="left" if x < 0.1 else "right" if x > 0.9 else "center",
            va="bottom" if y < 0.1 else "top",
            size=11,
            color="#222222",
            zorder=10,
            clip_on=False,
            bbox={"fc": "#FFF3C4", "ec": "none", "boxstyle": "square,pad=0.15"},
        )

    def _extend_limits(self, points: Array) -> None:
        """Rescale at once, because `plt.ylim(bottom=0)` keeps the present top."""
        if not self._limits_are_frozen:
            self.axes.update_datalim(points)
            self.axes.autoscale(enable=None)  # type: ignore[arg-type]

    def _apply_field(self, name: str) -> None:
        axes, value = self.axes, self._fields[name]
        if name in ("title", "xlabel", "ylabel"):
            axes.set(**{name: self._as_label(value)})
        elif name == "xlim" and value is not None:
            axes.set_xlim(value)
        elif name == "ylim" and value is not None:
            axes.set_ylim(*sorted(value, reverse=self._fields["down"]))
        elif name == "down":
            axes.yaxis.set_inverted(value)
        elif name == "xlog":
            _set_scale(axes.xaxis, axes.set_xscale, is_log=value)
            self._usual_xticks = axes.xaxis.get_major_locator()
        elif name == "ylog":
            _set_scale(axes.yaxis, axes.set_yscale, is_log=value)


def _is_same(old: Any, new: Any) -> bool:
    """Limits may be arrays. Most fields are untouched, which is quicker to see."""
    return old is new or np.array_equal(old, new)


def _set_scale(axis: Any, set_scale: Callable[[str], None], *, is_log: bool) -> None:
    """Make an axis logarithmic or linear, with few ticks at round numbers."""
    if is_log != (axis.get_scale() == "log"):
        set_scale("log" if is_log else "linear")
    if is_log:
        axis.set_major_locator(_Decades(numticks=6))
        axis.set_minor_locator(NullLocator())
        axis.set_major_formatter(FuncFormatter(lambda tick, _: readable(tick, 6)))
    else:
        ticks = MaxNLocator(6, steps=[1, 2, 5, 10], integer=True, min_n_ticks=3)
        axis.set_major_locator(ticks)


class _Decades(LogLocator):
    """Ticks at powers of ten, and between them if fewer than two are in view."""

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        ticks = super().tick_values(vmin, vmax)
        if sum(min(vmin, vmax) <= tick <= max(vmin, vmax) for tick in ticks) > 1:
            return ticks
        return LogLocator(subs=(1, 2, 5), numticks=6).tick_values(vmin, vmax)


def _outside(lowest: float, highest: float, bounds: Limits) -> list[float]:
    """Those of the two extremes that lie past their bound by more than round-off."""
    low, high = bounds
    under = lowest < low - 1e-9 * (low if low > 0 else high - low)
    over = highest > high + 1e-9 * (high - low)
    return [value for value, out in ((lowest, under), (highest, over)) if out]
