"""Keep what a user's drawing code sends to pyplot, `print` and `display`."""

# Matplotlib's and IPython's hooks have no annotations.
# mypy: allow-untyped-calls

import base64
import io
import sys
import threading
from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout
from types import SimpleNamespace
from typing import Any
from unittest.mock import patch

import matplotlib.pyplot as plt
from IPython.core.getipython import get_ipython
from matplotlib._pylab_helpers import Gcf
from matplotlib.backend_bases import FigureManagerBase
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from .pictures import Picture, picture_of, stacked
from .sheet import Sheet


class Capture:
    """What the user's code made, beside the marks on the panels of a sheet."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.printed = sheet, io.StringIO()
        self.figures: list[Figure] = []
        self.displayed: list[Picture] = []
        self._used_pyplot = False

    def used_matplotlib(self) -> bool:
        """Whether anything but the panels' own marks may have been drawn or changed."""
        lent = any(panel._axes_lent for panel in self.sheet.panels)
        return bool(lent or self._used_pyplot or self.figures or self.displayed)

    def picture(self) -> Picture:
        """The finished sheet, and under it the user's own figures."""
        figures = [f for f in dict.fromkeys(self.figures) if f is not self.sheet.figure]
        own = [picture_of(_uncropped(figure)) for figure in figures if figure.axes]
        own += self.displayed
        if own and self.sheet.is_blank():
            return stacked(own)
        return stacked([picture_of(self.sheet.figure), *own])

    @contextmanager
    def pyplot(self) -> Iterator[None]:
        """Make the sheet pyplot's current figure, and keep any other that it makes."""
        with private_pyplot(show=self._keep_figures):
            # Each manager hooks into its figure for good, and slows every later frame.
            canvas = self.sheet.figure.canvas
            manager = canvas.manager
            if not isinstance(manager, _Manager):
                manager = _Manager(canvas, 1)
            Gcf._set_new_active_manager(manager)
            manager.was_asked = False
            yield
            self._used_pyplot |= manager.was_asked
            self._keep_figures()

    @contextmanager
    def output(self) -> Iterator[None]:
        """Keep what this thread prints or displays. A running cell's is left alone."""
        with ExitStack() as stack:
            stack.enter_context(redirect_stdout(_ThreadStream(self.printed)))
            publisher = getattr(get_ipython(), "display_pub", None)
            if publisher is not None and hasattr(publisher, "register_hook"):
                publisher.register_hook(self._keep_display)
                stack.callback(publisher.unregister_hook, self._keep_display)
            yield

    def _keep_figures(self) -> None:
        for _, manager in sorted(Gcf.figs.items()):
            figure = vars(manager)["canvas"].figure
            if figure is not self.sheet.figure:
                self.figures.append(figure)

    def _keep_display(self, message: dict[str, Any]) -> None:
        if message["msg_type"] != "display_data":
            return
        forms = message["content"]["data"]
        text = forms.get("text/plain", "")
        if "image/png" in forms:
            pixels = Image.open(io.BytesIO(base64.b64decode(forms["image/png"])))
            self.displayed.append(Picture(pixels.convert("RGB"), text))
        elif text.startswith("<Figure"):
            self._keep_figures()
        else:
            print(text, file=self.printed)


@contextmanager
def private_pyplot(show: Callable[[], None] = lambda: None) -> Iterator[None]:
    """Hide the user's open figures from pyplot, and its new ones from Jupyter."""

    def manage(number: int, figure: Figure) -> _Manager:
        return _Manager(FigureCanvasAgg(figure), number)

    def create(number: int, FigureClass: Any = Figure, **look: Any) -> _Manager:
        return manage(number, FigureClass(**look))

    backend = SimpleNamespace(
        FigureCanvas=FigureCanvasAgg,
        new_figure_manager=create,
        new_figure_manager_given_figure=manage,
        draw_if_interactive=lambda: None,
        show=lambda *_, **__: show(),
    )
    # pyplot has no public way to do this: switching its backend resets Jupyter's.
    with (
        patch.object(Gcf, "figs", OrderedDict()),
        patch.object(plt, "_get_backend_mod", lambda: backend),
    ):
        yield


class _Manager(FigureManagerBase):
    """Notices when pyplot asks for its figure, and opens no window."""

    was_asked = False

    def __getattribute__(self, name: str) -> Any:
        if name == "canvas":
            self.was_asked = True
        return super().__getattribute__(name)

    def show(self) -> None:
        pass


class _ThreadStream(io.StringIO):
    """Sends one thread's text to `kept`, and every other's where it was going."""

    def __init__(self, kept: io.StringIO) -> None:
        super().__init__()
        self._streams, self._usual = {threading.get_ident(): kept}, sys.stdout

    def write(self, text: str) -> int:
        return self._streams.get(threading.get_ident(), self._usual).write(text)


def _uncropped(figure: Figure) -> Figure:
    """Jupyter widens a figure to hold its labels; here they must be moved inside."""
    if figure.get_layout_engine() is None and all(
        axes.get_subplotspec() for axes in figure.axes
    ):
        figure.set_layout_engine("tight")
    return figure
