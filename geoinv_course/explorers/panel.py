"""`gi.Panel`: the description of a pair of axes, and which canvas it now stands for.

A figure makes a copy of each panel that it is given, and gives the copy a canvas.
While the figure is being drawn, the original passes its calls on to that copy.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any
from uuid import uuid4

from matplotlib.axes import Axes

from geoinv_helpers.language import gettext

from .advice import LabelText, advice_on_missing
from .canvas import Canvas, Limits
from .marks import Marks

# For each figure that is being drawn, innermost last: its (original, copy) pairs.
_open_figures: list[list[tuple["Panel", "Panel"]]] = []


class NoCanvasError(ValueError, AttributeError):
    """A panel has no one place to draw. `hasattr(panel, "axes")` is then False."""


@dataclass(eq=False)
class Panel(Marks):
    """A pair of labelled axes, for `gi.figure` and `gi.explore`.

    A panel only describes its axes, so one can serve many figures. Draw on it inside
    a ``with gi.figure(panel):`` block, or in the function of an explorer that has it.

    Every mark takes a *role*, which fixes its colour across the course: "true",
    "observed", "estimated", "prior", "other" (a rival estimate), "noise", "matrix"
    (a property of A) or "guide". `label` is its legend entry ("" for none), and
    further keywords go to Matplotlib. A mark that leaves the panel is flagged as
    off scale, with its size, unless it has ``crop=True``.

    Parameters
    ----------
    title, xlabel, ylabel : str
        Give each axis a quantity and a unit. $TeX$ is typeset, as in every label.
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
        self._canvas: Canvas | None = None
        # An explorer's function has its own copy of every variable, panels included.
        # This number is copied too, and tells which panel the copy stands for.
        self._identity = uuid4().int

    @property
    def axes(self) -> Axes:
        """The Matplotlib axes, for anything that the marks do not cover."""
        canvas = self.canvas
        canvas.axes_were_used = True
        canvas.make_current()
        return canvas.axes

    @axes.setter
    def axes(self, axes: Axes) -> None:
        if self._canvas is None and not self._copies_in_use():
            self.canvas = Canvas(axes)
        canvas = self.canvas
        canvas.axes, canvas.axes_were_used, canvas.block_has_ended = axes, True, False

    @property
    def canvas(self) -> Canvas:
        """Where the marks go. It is for the course's own code: use `axes`."""
        copies = self._copies_in_use()
        if len(copies) > 1:
            raise NoCanvasError(
                gettext(
                    "This panel is in the figure more than once, so each place needs "
                    "its own name. Write `with gi.figure(panel, panel) as (left, "
                    "right):` and draw on left and right. In an explorer, draw on the "
                    "function's arguments."
                )
            )
        canvas = copies[0]._canvas if copies else self._canvas
        if canvas is None:
            raise NoCanvasError(
                gettext(
                    "This panel is not in a figure that is being drawn. Write `with "
                    "gi.figure(panel):` with your panel's name, and draw in the "
                    "indented lines under it. For an explorer, give the panel to "
                    "gi.explore and draw inside the function."
                )
            )
        return canvas

    @canvas.setter
    def canvas(self, canvas: Canvas) -> None:
        self._canvas = canvas

    def _copies_in_use(self) -> list["Panel"]:
        """Its copies in the innermost open figure that was given this panel."""
        for pairs in reversed(_open_figures):
            exact = [copy for original, copy in pairs if original is self]
            copies = exact or [
                copy for original, copy in pairs if original._identity == self._identity
            ]
            if copies:
                return copies
        return []

    if not TYPE_CHECKING:  # With these, a type checker would accept any attribute.

        def __setattr__(self, name: str, value: Any) -> None:
            if name in ("title", "xlabel", "ylabel") and isinstance(value, str):
                value = LabelText(value)
            if name in self.__dataclass_fields__ and hasattr(self, "_identity"):
                for copy in self._copies_in_use():
                    setattr(copy, name, value)
            super().__setattr__(name, value)

        def __getattr__(self, name: str) -> Any:
            if name.startswith("_") or hasattr(type(self), name):
                return super().__getattribute__(name)  # It raises the usual error.
            raise AttributeError(advice_on_missing(name))


@contextmanager
def passing_calls_on(
    originals: Sequence[Panel], copies: Sequence[Panel]
) -> Iterator[None]:
    """In this block, what is done to an original is done to its copy."""
    _open_figures.append(list(zip(originals, copies, strict=True)))
    try:
        yield
    finally:
        _open_figures.pop()
