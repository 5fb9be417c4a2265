"""Panels set side by side on one Matplotlib figure, with their legends and layout."""

import warnings
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import fields, replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine, TightLayoutEngine
from matplotlib.transforms import offset_copy

from geoinv_helpers.language import gettext

from .canvas import Canvas
from .panel import Panel
from .pictures import DPI, HEIGHT, WIDTH


class Sheet:
    """A figure, with a canvas for each panel.

    Draw on its `panels` and then call `finish`, all inside `course_style`.

    Parameters
    ----------
    panels : sequence of Panel
        They are kept as `originals`. The sheet's own `panels` are copies of them.
    height : float
        In inches.
    tex : bool
        Whether $TeX$ in labels is typeset. Turn it off for names from a user's file.
    """

    def __init__(
        self, panels: Sequence[Panel], height: float = HEIGHT, *, tex: bool = True
    ) -> None:
        if not panels or not all(isinstance(panel, Panel) for panel in panels):
            raise ValueError(
                gettext("Give one gi.Panel(title, xlabel, ylabel) for each panel.")
            )
        self.originals, self.panels = panels, [replace(panel) for panel in panels]
        width = min(WIDTH, 7 * panels[0].width) if len(panels) == 1 else WIDTH
        self.figure = SheetFigure(figsize=(width, height), dpi=DPI)
        self.figure.unfinished_sheet = self
        FigureCanvasAgg(self.figure)
        ratios = [panel.width for panel in panels]
        self._grid = self.figure.add_gridspec(1, len(panels), width_ratios=ratios)
        self._margins = dict(vars(self.figure.subplotpars))
        self.canvases = [
            Canvas(self.figure.add_subplot(self._grid[column]), tex=tex)
            for column in range(len(panels))
        ]
        for panel, canvas in zip(self.panels, self.canvases, strict=True):
            panel.canvas = canvas
        self.apply_fields()
        self.canvases[0].make_current()

    def apply_fields(self) -> bool:
        """Give the axes those fields of their panels that are new; say if any were."""
        changes = [
            canvas.apply_fields({f.name: getattr(panel, f.name) for f in fields(Panel)})
            for panel, canvas in zip(self.panels, self.canvases, strict=True)
        ]
        return any(changes)

    def is_blank(self) -> bool:
        """Whether nothing has been drawn on any panel."""
        return not any(c.axes.has_data() or c.axes.texts for c in self.canvases)

    def finish(self) -> None:
        """Settle the limits, add colour bars and legends, and lay the figure out."""
        self.figure.unfinished_sheet = None
        self.apply_fields()
        ours = [canvas.axes for canvas in self.canvases]
        theirs = [axes for axes in self.figure.axes if axes not in ours]
        if self.is_blank() and any(_is_separate_plot(axes, ours) for axes in theirs):
            # As after plt.subplot(1, 2, 1): the empty panels would lie under the plot.
            for axes in set(ours) & set(self.figure.axes):
                axes.remove()
        total_width = sum(panel.width for panel in self.panels)
        for panel, canvas in zip(self.panels, self.canvases, strict=True):
            if canvas.axes in self.figure.axes:
                canvas.apply_requests()
                _add_legend(canvas.axes, self.figure, panel.width / total_width)
        self._lay_out()
        # After the layout, which would misjudge the margins of a shrunken panel.
        for panel, canvas in zip(self.panels, self.canvases, strict=True):
            if panel.equal:
                canvas.axes.set_aspect("equal")

    def flag_off_scale(self) -> None:
        """Say where marks have left their panels."""
        for canvas in self.canvases:
            if canvas.axes in self.figure.axes:
                canvas.flag_off_scale()

    def finished_copy(self) -> "Sheet":
        """A copy that is finished and flagged. This sheet can still be drawn on."""
        # With pyplot's canvas, the copy would become pyplot's current figure.
        pyplot_canvas = self.figure.canvas
        FigureCanvasAgg(self.figure)
        try:
            copy = deepcopy(self)
        finally:
            self.figure.set_canvas(pyplot_canvas)
        FigureCanvasAgg(copy.figure)
        copy.finish()
        copy.flag_off_scale()
        return copy

    def _lay_out(self) -> None:
        figure = self.figure
        if figure.get_layout_engine() or vars(figure.subplotpars) != self._margins:
            return  # The user has chosen a layout.
        cells = [axes.get_subplotspec() for axes in figure.axes]
        if cells and all(cell and cell.get_gridspec() is self._grid for cell in cells):
            ConstrainedLayoutEngine(w_pad=0.06, h_pad=0.06).execute(figure)
            return
        with warnings.catch_warnings():  # It warns of axes that were placed by hand.
            warnings.filterwarnings("ignore", ".*tight_layout")
            TightLayoutEngine(pad=0.4).execute(figure)


class SheetFigure(Figure):
    """The figure of a sheet, which pyplot may use before the sheet is finished."""

    unfinished_sheet: Sheet | None = None

    def tight_layout(self, **_: Any) -> None:
        """Left to `Sheet.finish`, when the legends are there too."""

    def savefig(self, *arguments: Any, **options: Any) -> None:
        """Save the picture that would be shown if the drawing ended here."""
        if self.unfinished_sheet is None:
            super().savefig(*arguments, **options)
        else:
            self.unfinished_sheet.finished_copy().figure.savefig(*arguments, **options)


def _is_separate_plot(axes: Axes, panels: list[Axes]) -> bool:
    """Whether these axes hold a plot that is no twin or colour bar of a panel."""
    twins = (axes.get_shared_x_axes(), axes.get_shared_y_axes())
    is_twin = any(group.joined(axes, panel) for group in twins for panel in panels)
    return axes.has_data() and not is_twin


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
