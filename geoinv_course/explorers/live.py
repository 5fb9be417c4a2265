"""A live display: widgets, and after them a still that follows what they show.

Widgets die with their kernel. The still is an ordinary output, so it is what a
student's file keeps and exports. It is hidden while the widgets are on the page.
"""

import asyncio
import html
import json
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib.resources import files
from typing import Any, ClassVar
from uuid import uuid4

import ipywidgets as widgets
from IPython.core.getipython import get_ipython
from IPython.display import publish_display_data

from geoinv_course.outputs import HAS_STILL

from .stills import Still

REST = 0.4  # seconds without a change, after which the still is drawn again
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
_BLANK = "data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg'/>"


class WidgetSet:
    """Makes widgets, and remembers them so that it can close them all."""

    def __init__(self) -> None:
        self._made: list[Any] = []

    def make(self, kind: type[Any], css_class: str = "", **traits: Any) -> Any:
        widget = kind(_dom_classes=css_class.split(), **traits)
        self._made.append(widget)
        return widget

    def close(self) -> None:
        """Release the widgets, which otherwise live as long as the kernel."""
        while self._made:
            widget = self._made.pop()
            for part in (getattr(widget, "style", None), widget.layout, widget):
                if part is not None:
                    part.close()


class LiveDisplay(WidgetSet):
    """The base of the explorer and of the form.

    A subclass calls `assemble` once, gives `still`, and calls `changed` after every
    change to what it shows.
    """

    # Those of one kind that are on show, by cell and name.
    on_show: ClassVar[dict[tuple[str, str], Any]]

    def __init__(self) -> None:
        super().__init__()
        self._name, self._run = f"geoinv-{uuid4().hex}", _running_cell()[1]
        self._timer: asyncio.TimerHandle | None = None
        self._shown, self._facts = False, {"still": 0}
        self._status = self.make(widgets.HTML, "geoinv-unseen")

    def still(self) -> Still:
        """What the widgets show now."""
        raise NotImplementedError

    def assemble(
        self,
        rows: list[Any],
        css_class: str = "",
        css: str = "",
        stops: Sequence[Sequence[str]] = (),
    ) -> None:
        """Stack the rows in `box`, with their style, and the `stops` of each slider."""
        css = f"{asset(__package__, 'live.css')}{css}.{self._name} {{ display: none; }}"
        # A widget's <script> never runs; the handler of a picture does.
        handler = html.escape(asset(__package__, "number.js", "live.js"))
        script = f'<img alt="" src="{_BLANK}" onload="{handler}">'
        code = self.make(widgets.HTML, "geoinv-unseen")
        data = f'<data class="geoinv-stops" value="{html.escape(json.dumps(stops))}">'
        code.value = f"<style>{css}</style>{script}{data}</data>"
        children = [*rows, code, self._status]
        css_class = f"geoinv-explorer {css_class}"
        self.box = self.make(widgets.VBox, css_class, children=children)

    def show(self, name: str = "") -> None:
        """Show it in the running cell, and release what that cell showed last time."""
        cell, run = _running_cell()
        for key, other in list(self.on_show.items()):
            earlier_run = cell and key[0] == cell and other._run != run
            if earlier_run or (key == (cell, name) and not cell):
                self.on_show.pop(key).close()
        self.on_show[cell, self._name if cell else name] = self
        self._ipython_display_()

    def _ipython_display_(self) -> None:
        if get_ipython() is not None:
            # Spelt out, since Colab's ipywidgets 7 has no method that gives it.
            view = {"version_major": 2, "version_minor": 0}
            view["model_id"] = self.box.model_id
            publish_display_data({WIDGET_VIEW: view}, HAS_STILL)
            self._shown = True
        self.still().show(self._name, self._opening())

    def changed(self, **facts: Any) -> None:
        """Tell the page's script these facts, and renew the still once all is quiet."""
        self._tell(**facts)
        self._stop_timer()
        if self._shown:
            with suppress(RuntimeError):  # In a user's own thread there is no loop.
                self._timer = asyncio.get_running_loop().call_later(REST, self._renew)

    def close(self) -> None:
        self._stop_timer()
        super().close()

    def _stop_timer(self) -> None:
        if self._timer is not None:
            self._timer.cancel()

    def _renew(self) -> None:
        self._facts["still"] += 1
        self.still().replace(self._name, self._opening())
        self._tell()

    def _tell(self, **facts: Any) -> None:
        self._facts |= facts
        told = html.escape(json.dumps(self._facts | {"name": self._name}))
        self._status.value = f'<geoinv-status data-facts="{told}"></geoinv-status>'

    def _opening(self) -> str:
        classes = f"geoinv-still {self._name} geoinv-version-{self._facts['still']}"
        classes += " tex2jax_ignore mathjax_ignore"  # A "$" in a user's text stays one.
        return (
            f'<div class="{classes}"><style>{asset(__package__, "still.css")}</style>'
        )


@contextmanager
def caught_warnings() -> Iterator[list[warnings.WarningMessage]]:
    """A widget's callback has no cell to print to, so its warnings are kept to show."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        # Old releases, as on Colab, make outdated calls that no student can mend.
        libraries = "jupyter_client|matplotlib|pyparsing"
        warnings.filterwarnings("ignore", category=DeprecationWarning, module=libraries)
        yield caught


def asset(package: str, *names: str) -> str:
    """The text of a package's style sheets or scripts."""
    return "".join(files(package).joinpath(name).read_text("utf-8") for name in names)


def _running_cell() -> tuple[str, str]:
    """The id of the cell being run, where the front end sends one, and of this run."""
    request = getattr(get_ipython(), "parent_header", None) or {}
    cell = request.get("metadata", {}).get("cellId", "")
    return str(cell), str(request.get("header", {}).get("msg_id", ""))
