"""Keep what a user's drawing code sends to pyplot, `print` and `display`."""

# IPython's hooks have no annotations.
# mypy: allow-untyped-calls

import base64
import io
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout
from typing import Any

from IPython.core.getipython import get_ipython
from matplotlib.figure import Figure
from PIL import Image

from .advice import explaining_called_limits
from .panel import passing_calls_on
from .pictures import Picture, picture_of, stacked
from .private_pyplot import PrivatePyplot, fit_labels
from .sheet import Sheet


class Capture:
    """What the user's code made, beside the marks on the panels of a sheet."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.printed = sheet, io.StringIO()
        self.figures: list[Figure] = []  # to show, besides those that pyplot made
        self._displayed: list[Picture] = []
        self._pyplot = PrivatePyplot(sheet.figure)

    def used_matplotlib(self) -> bool:
        """Whether anything but the panels' own marks may have been drawn or changed."""
        used_axes = any(canvas.axes_were_used for canvas in self.sheet.canvases)
        made_pictures = bool(self._own_figures() or self._displayed)
        return used_axes or self._pyplot.was_used or made_pictures

    def picture(self) -> Picture:
        """The finished sheet, and under it the user's own figures."""
        figures = [f for f in self._own_figures() if f is not self.sheet.figure]
        own = [picture_of(fit_labels(figure)) for figure in figures if figure.axes]
        own += self._displayed
        if own and self.sheet.is_blank():
            return stacked(own)
        return stacked([picture_of(self.sheet.figure), *own])

    @contextmanager
    def drawing(self) -> Iterator[None]:
        """Send to the sheet what is drawn through pyplot or on the original panels."""
        with (
            self._pyplot,
            passing_calls_on(self.sheet.originals, self.sheet.panels),
            explaining_called_limits(),
        ):
            yield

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

    def _own_figures(self) -> list[Figure]:
        return list(dict.fromkeys(self._pyplot.figures + self.figures))

    def _keep_display(self, message: dict[str, Any]) -> None:
        if message["msg_type"] != "display_data":
            return
        forms = message["content"]["data"]
        text = forms.get("text/plain", "")
        if "image/png" in forms:
            pixels = Image.open(io.BytesIO(base64.b64decode(forms["image/png"])))
            self._displayed.append(Picture(pixels.convert("RGB"), text))
        elif text.startswith("<Figure"):
            self._pyplot.keep_open_figures()
        else:
            print(text, file=self.printed)


class _ThreadStream(io.StringIO):
    """Sends one thread's text to `kept`, and every other's where it was going."""

    def __init__(self, kept: io.StringIO) -> None:
        super().__init__()
        self._streams, self._usual = {threading.get_ident(): kept}, sys.stdout

    def write(self, text: str) -> int:
        return self._streams.get(threading.get_ident(), self._usual).write(text)
