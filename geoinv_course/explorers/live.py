"""A live display: widgets, and after them a still that follows what they show.

Widgets die with their kernel. The still is an ordinary output, so it is what a
student's file keeps and exports. It is hidden while the widgets are on the page.
"""

import asyncio
import html
import json
import time
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib.resources import files
from typing import Any, ClassVar
from uuid import uuid4

import ipywidgets as widgets
from IPython.core.getipython import get_ipython
from IPython.display import publish_display_data

from geoinv_course.outputs import FORMAT, LIVE_ONLY, RECORD
from geoinv_course.typed_numbers import problem_sentences
from geoinv_helpers.language import gettext

from .saved import current_run, recall, remember
from .stills import Still

REST = 0.4  # seconds without a change, after which the still is drawn again
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
_BLANK = "data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg'/>"
# In a notebook that is opened again, a widget is only an error message. This hides it.
# It is a script because a sanitised export leaves that out, but shows HTML as raw text.
_HIDE_DEAD_WIDGET = """if (typeof element === "object") element.innerHTML = `
<style class="geoinv-after-still">
.jp-OutputArea-child:has(+ * + * .geoinv-after-still) > .lm-Panel:not(:has(*)),
.jp-OutputArea-child:has(.geoinv-after-still) { display: none; }
</style>`;"""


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

    A subclass calls `assemble` once, gives `still` and `settings`, and calls `changed`
    after every change to what it shows.

    Attributes
    ----------
    earlier : Earlier or None
        What the student left when this cell last ran. The subclass starts from it.
    """

    # Those of one kind that are on show, by cell and name.
    on_show: ClassVar[dict[tuple[str, str], Any]]
    # Whether the picture may be impossible to draw again, so needs a second copy.
    keeps_picture: ClassVar[bool] = False

    def __init__(self, kind: str = "form") -> None:
        super().__init__()
        self._id, self._run = uuid4().hex, current_run()
        in_this_cell = [
            other
            for other in self.on_show.values()
            if other._run.run_id == self._run.run_id
        ]
        self._key = f"{kind}-{len(in_this_cell) + 1}"
        self.earlier = recall(self._key)
        self._timer: asyncio.TimerHandle | None = None
        self._shown = False
        self._facts: dict[str, Any] = {}
        self._status = self.make(widgets.HTML, "geoinv-unseen")

    def still(self) -> Still:
        """What the widgets show now."""
        raise NotImplementedError

    def settings(self) -> dict[str, Any] | None:
        """What `earlier.settings` is to be next time, or None if nothing was changed.

        It is stored as JSON, and holds fixed identifiers, not labels.
        """
        return None

    def assemble(
        self,
        rows: list[Any],
        css_class: str = "",
        css: str = "",
        sliders: Sequence[dict[str, Any]] = (),
    ) -> None:
        """Stack the rows in `box`, with their style and the page's script."""
        style = f"<style>{asset(__package__, 'live.css')}{css}</style>"
        # A widget's <script> never runs; the handler of a picture does.
        handler = html.escape(asset(__package__, "number.js", "live.js"))
        script = f'<img alt="" src="{_BLANK}" onload="{handler}">'
        setup = html.escape(json.dumps({"sliders": sliders, "words": _page_words()}))
        data = f'<data class="geoinv-setup" value="{setup}"></data>'
        code = self.make(widgets.HTML, "geoinv-unseen", value=style + script + data)
        children = [*rows, code, self._status]
        css_class = f"geoinv-explorer {css_class}"
        self.box = self.make(widgets.VBox, css_class, children=children)

    def show(self, name: str = "") -> None:
        """Show it in the running cell, and release what that cell showed last time.

        Where cells have no ids, it releases the last one of the same `name`.
        """
        cell, run, _ = current_run()
        for (other_cell, other_name), other in list(self.on_show.items()):
            if cell:
                is_replaced = other_cell == cell and other._run.run_id != run
            else:
                is_replaced = (other_cell, other_name) == ("", name)
            if is_replaced:
                self.on_show.pop((other_cell, other_name)).close()
        self.on_show[cell, self._id if cell else name] = self
        self._ipython_display_()

    def _ipython_display_(self) -> None:
        if get_ipython() is None:
            self.still().show()
            return
        # Spelt out, since Colab's ipywidgets 7 has no method that gives it.
        view = {"version_major": 2, "version_minor": 0, "model_id": self.box.model_id}
        publish_display_data({WIDGET_VIEW: view}, LIVE_ONLY)
        self._send_still(update=False)
        # It is sent as an update, which nbval does not compare with the stored lesson.
        transient = {"display_id": f"{self._id}-script"}
        script = {"application/javascript": _HIDE_DEAD_WIDGET}
        publish_display_data({}, LIVE_ONLY, transient=transient)
        publish_display_data(script, LIVE_ONLY, transient=transient, update=True)
        self._shown = True

    def changed(self, **facts: Any) -> None:
        """Tell the page's script these facts, and renew the still once all is quiet."""
        self._tell(**facts)
        self._stop_timer()
        if self._shown:
            with suppress(RuntimeError):  # In a user's own thread there is no loop.
                loop = asyncio.get_running_loop()
                self._timer = loop.call_later(REST, self._send_still)

    def close(self) -> None:
        self._stop_timer()
        super().close()

    def _stop_timer(self) -> None:
        if self._timer is not None:
            self._timer.cancel()

    def _send_still(self, update: bool = True) -> None:
        output, settings = self.still().as_output(), self.settings()
        output["metadata"][RECORD] = {
            "format": FORMAT,
            "key": self._key,
            "id": self._id,
            "time": time.time(),
            "settings": settings,
            "keep_picture": self.keeps_picture and settings is not None,
            "advice": gettext(
                "This is a saved picture. To use its controls, choose Run ▸ Run All "
                "Cells. Your settings are kept."
            ),
        }
        remember(self._run.cell_id, output)
        transient = {"display_id": self._id}
        publish_display_data(**output, transient=transient, update=update)
        # By its last characters, a checksum, the page can tell this PNG from others.
        self._tell(still=output["data"]["image/png"][-40:])

    def _tell(self, **facts: Any) -> None:
        self._facts |= facts
        told = html.escape(json.dumps(self._facts))
        self._status.value = f'<geoinv-status data-facts="{told}"></geoinv-status>'


def _page_words() -> dict[str, str]:
    """All that live.js says, by the names that it uses."""
    return problem_sentences() | {
        "nearest": gettext("The nearest stop to {text} is {stop}."),
        "range": gettext("The slider runs from {low} to {high}."),
        "type_here": gettext("type a value for {label}"),
        "upload": gettext("Upload"),
        "swipe": gettext("◂ swipe the picture ▸"),
        "waiting": gettext("Waiting for Python, which is busy or has stopped."),
        # With no kernel, Run All Cells would run the first cell and clear the others.
        "rerun": gettext(
            "If it has stopped, choose Kernel ▸ Restart Kernel and Run All Cells."
        ),
        "unsaved": gettext(
            "The picture that is saved with this cell does not follow these controls. "
            "To save what you see, run this cell again."
        ),
    }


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
