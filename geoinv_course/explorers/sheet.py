"""Panels set side by side on one Matplotlib figure, with limits, legends and layout."""

import warnings
from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine, TightLayoutEngine
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator
from matplotlib.transforms import offset_copy

from .formulas import literal
from .panel import Panel
from .pictures import DPI, HEIGHT, WIDTH
from .style import readable


class Sheet:
    """A figure, and copies of the given panels that are tied to its axes.

    Draw on the panels and then call `finish`, all inside `course_style`.
    """

    def __init__(
        self, panels: Sequence[Panel], height: float = HEIGHT, *, tex: bool = True
    ) -> None:
        if not panels or not all(isinstance(panel, Panel) for panel in panels):
            raise ValueError("Give one gi.Panel(title, xlabel, ylabel) for each panel.")
        self.panels = [replace(panel) for panel in panels]
        width = min(WIDTH, 7 * panels[0].width) if len(panels) == 1 else WIDTH
        self.figure: Figure = SheetFigure(figsize=(width, height), dpi=DPI)
        FigureCanvasAgg(self.figure)
        ratios = [panel.width for panel in panels]
        self._grid = self.figure.add_gridspec(1, len(panels), width_ratios=ratios)
        self._margins = dict(vars(self.figure.subplotpars))
        self._applied: list[dict[str, Any]] = [{} for _ in panels]
        for column, panel in enumerate(self.panels):
            panel._axes = self.figure.add_subplot(self._grid[column])
            panel._put_back = self._put_back
        self.apply_fields()
        self.panels[0]._make_current()
        self._xticks = [panel._axes.xaxis.get_major_locator() for panel in self.panels]

    def apply_fields(self) -> bool:
        """Give the axes those fields of their panels that are new; say if any were."""
        before, self._applied = self._applied, [_fields_of(p) for p in self.panels]
        for panel, old, new in zip(self.panels, before, self._applied, strict=True):
            for name, value in new.items():
                if name not in old or not np.array_equal(old[name], value):
                    _apply(panel, name, value)
        return repr(before) != repr(self._applied)

    def is_blank(self) -> bool:
        """Whether nothing has been drawn on any panel."""
        return not any(p._axes.has_data() or p._axes.texts for p in self.panels)

    def finish(self) -> None:
        """Settle the limits, add colour bars and legends, and lay the figure out."""
        self.apply_fields()
        ours = [panel._axes for panel in self.panels]
        theirs = [axes for axes in self.figure.axes if axes not in ours]
        if self.is_blank() and any(_stands_alone(axes, ours) for axes in theirs):
            for axes in set(ours) & set(self.figure.axes):
                axes.remove()  # As after plt.subplot(1, 2, 1): it would lie beneath.
        shares = sum(panel.width for panel in self.panels)
        for panel, ticks in zip(self.panels, self._xticks, strict=True):
            if panel._axes in self.figure.axes:
                _settle_limits(panel, panel._axes.xaxis.get_major_locator() is ticks)
                _add_colour_bar(panel)
                _add_legend(panel._axes, self.figure, panel.width / shares)
        self._lay_out()
        # After the layout, which would misjudge the margins of a shrunken panel.
        for panel in self.panels:
            if panel.equal:
                panel._axes.set_aspect("equal")

    def flag_off_scale(self) -> None:
        """Say where marks have left their panels."""
        for panel in self.panels:
            if panel._axes in self.figure.axes:
                panel._flag_off_scale()

    def _put_back(self, panel: Panel) -> None:
        """Restore a panel that is drawn on after `plt.clf()` has taken it away."""
        self.figure.add_axes(panel._axes)
        for name, value in _fields_of(panel).items():
            _apply(panel, name, value)

    def _lay_out(self) -> None:
        figure = self.figure
        if figure.get_layout_engine() or vars(figure.subplotpars) != self._margins:
            return  # The user has chosen a layout.
        cells = [axes.get_subplotspec() for axes in figure.axes]
        if cells and all(cell and cell.get_gridspec() is self._grid for cell in cells):
            ConstrainedLayoutEngine(w_pad=0.06, h_pad=0.06).execute(figure)
            return
        with warnings.catch_warnings():  # It leaves out axes that were placed by hand.
            warnings.filterwarnings("ignore", ".*tight_layout")
            TightLayoutEngine(pad=0.4).execute(figure)


class SheetFigure(Figure):
    """The figure of a sheet."""

    def tight_layout(self, **_: Any) -> None:
        """Left to `Sheet.finish`, when the legends are there too."""


class _Decades(LogLocator):
    """Ticks at powers of ten, and between them if fewer than two are in view."""

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        ticks = super().tick_values(vmin, vmax)
        if sum(min(vmin, vmax) <= tick <= max(vmin, vmax) for tick in ticks) > 1:
            return ticks
        return LogLocator(subs=(1, 2, 5), numticks=6).tick_values(vmin, vmax)


def _fields_of(panel: Panel) -> dict[str, Any]:
    return {field.name: getattr(panel, field.name) for field in fields(panel)}


def _apply(panel: Panel, name: str, value: Any) -> None:
    axes = panel._axes
    if name in ("title", "xlabel", "ylabel"):
        axes.set(**{name: literal(value)})
    elif name == "xlim" and value is not None:
        axes.set_xlim(value)
    elif name == "ylim" and value is not None:
        axes.set_ylim(*sorted(value, reverse=panel.down))
    elif name == "down":
        axes.yaxis.set_inverted(value)
    elif name in ("xlog", "ylog"):
        axis = getattr(axes, f"{name[0]}axis")
        if value != (axis.get_scale() == "log"):
            axes.set(**{f"{name[0]}scale": "log" if value else "linear"})
        if value:
            axis.set_major_locator(_Decades(numticks=6))
            axis.set_minor_locator(NullLocator())
            axis.set_major_formatter(FuncFormatter(lambda tick, _: readable(tick, 6)))
        else:
            steps = [1, 2, 5, 10]
            ticks = MaxNLocator(6, steps=steps, integer=True, min_n_ticks=3)
            axis.set_major_locator(ticks)


def _stands_alone(axes: Axes, panels: list[Axes]) -> bool:
    """Whether these axes hold a plot that is no twin or colour bar of a panel."""
    twins = (axes.get_shared_x_axes(), axes.get_shared_y_axes())
    is_twin = any(group.joined(axes, panel) for group in twins for panel in panels)
    return axes.has_data() and not is_twin


def _settle_limits(panel: Panel, may_set_ticks: bool) -> None:
    axes, surround = panel._axes, panel._surround
    if surround.xlim and axes.get_autoscalex_on():
        axes.set_xlim(surround.xlim)
    if surround.ylim and axes.get_autoscaley_on():
        axes.set_ybound(*surround.ylim)
    if surround.xticks and may_set_ticks:
        limits = axes.get_xlim()
        axes.set_xticks(surround.xticks)
        axes.set_xlim(limits)
    if panel.down:
        axes.yaxis.set_inverted(True)


def _add_colour_bar(panel: Panel) -> None:
    if panel._surround.colour_bar and panel._surround.colour_bar[0]:
        label, palette, limits = panel._surround.colour_bar
        colours = ScalarMappable(Normalize(*limits), palette)
        place = panel._axes.inset_axes((1.04, 0, 0.05, 1))
        place.figure.colorbar(colours, cax=place, label=literal(label))


def _add_legend(axes: Axes, figure: Figure, share: float) -> None:
    """Put the legend under the panel, where it cannot cover data."""
    marks, labels = axes.get_legend_handles_labels()
    entries = dict(zip(labels, marks, strict=True))
    if not entries or axes.get_legend() or figure.legends:
        return
    room = 72 * figure.get_figwidth() * share - 30
    widths = [32 + 6.2 * len(label) for label in entries]  # points, roughly
    columns = len(widths)
    while columns > 1 and sum(map(max, np.array_split(widths, columns))) > room:
        columns -= 1
    axes.legend(
        entries.values(),
        list(entries),
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=offset_copy(axes.transAxes, figure, y=-38, units="points"),
        ncols=columns,
        borderaxespad=0,
        borderpad=0.1,
        columnspacing=0.9,
        handlelength=1.5,
        handletextpad=0.45,
        labelspacing=0.25,
    )
