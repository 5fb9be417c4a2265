"""Let a user's code use pyplot, apart from the notebook's own figures and from Jupyter.

This module is also the Matplotlib backend that pyplot uses meanwhile. It opens no
window and shows nothing. Only public functions of pyplot are called.
"""

from typing import Any

import matplotlib.pyplot as plt
from matplotlib.backend_bases import FigureManagerBase
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from .sheet import SheetFigure

_in_use: list["PrivatePyplot"] = []  # innermost last


class PrivatePyplot:
    """A `with` block in which pyplot knows no figure but `current`, at first.

    Enter it inside `course_style`, which lets in one thread at a time.

    Attributes
    ----------
    figures : list of Figure
        The other figures that were open at a `plt.show()`, or at the end.
    was_used : bool
        Whether pyplot looked up a figure, and so may have changed it.
    """

    def __init__(self, current: Figure | None = None) -> None:
        self.figures: list[Figure] = []
        self.was_used = False
        self._current = current

    def __enter__(self) -> None:
        self._notebook_figures = _take_out_open_figures()
        self._notebook_backend = plt.get_backend()
        plt.switch_backend(f"module://{__name__}")
        if self._current is not None:
            _put_in({1: self._current})
            self._current.stale_callback = None  # or plt.ion() redraws at every mark
        _in_use.append(self)

    def __exit__(self, *_: object) -> None:
        _in_use.pop()
        self._keep(_take_out_open_figures())
        plt.switch_backend(self._notebook_backend)
        _put_in(self._notebook_figures)

    def keep_open_figures(self) -> None:
        """Add the open figures to `figures`, where they stay even if closed later."""
        was_used = self.was_used
        figures = _take_out_open_figures()
        _put_in(figures)
        self._keep(figures)
        self.was_used = was_used  # Those look-ups were not the user's.

    def _keep(self, figures: dict[int, Figure]) -> None:
        in_order = [figures[number] for number in sorted(figures)]
        self.figures += [figure for figure in in_order if figure is not self._current]


def fit_labels(figure: Figure) -> Figure:
    """Jupyter widens a figure to hold its labels; here they must be moved inside."""
    is_on_grid = all(axes.get_subplotspec() for axes in figure.axes)
    if figure.get_layout_engine() is None and is_on_grid:
        figure.set_layout_engine("tight")
    return figure


def _take_out_open_figures() -> dict[int, Figure]:
    """Make pyplot forget its figures. Give them by number, the current one first."""
    figures: dict[Any, Figure] = {}
    for _ in plt.get_fignums():
        figure = plt.gcf()
        figures[figure.number] = figure
        if not isinstance(figure.canvas.manager, _Manager):
            # plt.close would destroy its window or widget. So an empty figure takes
            # over its number, and is closed in its place.
            empty = Figure()
            _Manager(FigureCanvasAgg(empty), figure.number)
            plt.figure(empty)
        plt.close()
    return figures


def _put_in(figures: dict[int, Figure]) -> None:
    """Give pyplot these figures, and make the first one current."""
    for number, figure in reversed(figures.items()):
        if figure.canvas.manager is not None:
            plt.figure(figure)
        else:
            # Matplotlib 3.10 accepts only a figure that it believes it has just made.
            same_figure: Any = lambda figure=figure, **_: figure  # noqa: E731
            plt.figure(number, FigureClass=same_figure)


class _Manager(FigureManagerBase):
    """Every pyplot call reaches a figure through its manager's `canvas`."""

    def __getattribute__(self, name: str) -> Any:
        if name == "canvas" and _in_use:
            _in_use[-1].was_used = True
        return super().__getattribute__(name)

    def show(self) -> None:
        """There is no window to show."""

    def destroy(self) -> None:
        """Stay with the figure: making a manager for each frame would be slow."""


# The rest is what Matplotlib asks of a backend, under the names that it looks for.


class FigureCanvas(FigureCanvasAgg):
    def print_figure(self, *arguments: Any, **options: Any) -> Any:
        """Save a user's own figure as it will be shown, with no label cut off."""
        figure = self.figure
        if isinstance(figure, SheetFigure) or figure.get_layout_engine():
            return super().print_figure(*arguments, **options)
        margins = dict(vars(figure.subplotpars))
        fit_labels(figure)
        try:
            return super().print_figure(*arguments, **options)
        finally:
            figure.set_layout_engine(None)
            figure.subplots_adjust(**margins)


def new_figure_manager(num: int, FigureClass: Any = Figure, **options: Any) -> _Manager:
    return new_figure_manager_given_figure(num, FigureClass(**options))


def new_figure_manager_given_figure(num: int, figure: Figure) -> _Manager:
    return _Manager(FigureCanvas(figure), num)


def draw_if_interactive() -> None:
    """Nothing is drawn until the user's code has ended."""


def show(*_: Any, **__: Any) -> None:
    _in_use[-1].keep_open_figures()
