"""Explorers: a function from slider values to marks, shown live."""

import gc
import html
import inspect
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import ipywidgets as widgets
from matplotlib.artist import Artist

from geoinv_helpers.language import gettext, ngettext

from .controls import Control
from .frames import Frames
from .live import LiveDisplay, caught_warnings
from .panel import Panel
from .pictures import DPI, WIDTH, Picture, blank
from .settings import restored, stored
from .stills import Still
from .text import as_html
from .user_code import users_lines, users_traceback, with_own_inputs

Readouts = str | Sequence[str] | None

open_explorers: dict[tuple[str, str], "Explorer"] = {}


def explore(
    title: str,
    /,
    *panels: Panel,
    backdrop: Callable[..., None] | None = None,
    **controls: Control,
) -> Callable[[Callable[..., Readouts]], "Explorer"]:
    """Turn the function below into a live figure with sliders.

    The function receives the panels, then each control's value by name. It draws
    on the panels, and may return a line of text, or a list of them, to show under
    the picture; $TeX$ in them is typeset. It keeps copies of the notebook variables
    that it uses, so later cells cannot change it. When its cell is run again, the
    controls are where you left them, unless you have changed their `value`.

    With the panels' own marks it is quick, and limits that you leave out are those of
    the first picture. Any Matplotlib call works too, on `panel.axes` or through
    pyplot: each picture is then drawn whole, and scaled as Matplotlib would. The
    function may be called twice for one move, so it should not count its calls.

    Parameters
    ----------
    title : str
        Shown above the controls.
    *panels : Panel
        One for each panel, from left to right.
    backdrop : callable, optional
        Receives the panels once, to draw what never changes and is slow to draw.
    **controls
        Made with `gi.controls`; each name is an argument of the function.

    Examples
    --------
    >>> import geoinv_helpers as gi
    >>> @gi.explore(
    ...     "A geotherm",
    ...     gi.Panel("Well", "T (°C)", "depth (km)", xlim=(0, 200), down=True),
    ...     gradient=gi.controls.slider("gradient", 10, 60, 1, value=30, unit="°C/km"),
    ... )
    ... def geotherm(well, gradient):
    ...     well.line([20, 20 + 3 * gradient], [0, 3], "estimated")
    ...     return f"{20 + 3 * gradient} °C at 3 km"
    Explorer: A geotherm
    gradient: 30 °C/km
    110 °C at 3 km
    """
    if not isinstance(title, str):
        raise ValueError(
            gettext('Begin with a title: @gi.explore("My title", gi.Panel(...)).')
        )
    for name, control in controls.items():
        if not isinstance(control, Control):
            message = gettext(
                "Make {name!r} with gi.controls, e.g. gi.controls.slider."
            )
            raise ValueError(message.format(name=name))

    def show(function: Callable[..., Readouts]) -> Explorer:
        _check_arguments(function, panels, controls)
        try:
            explorer = Explorer(title, panels, controls, function, backdrop)
        except Exception as error:
            error.__traceback__ = users_traceback(error, function)
            raise
        explorer.show(f"{function.__name__} {title}")
        return explorer

    return show


def _check_arguments(
    function: Callable[..., Readouts],
    panels: Sequence[Panel],
    controls: dict[str, Control],
) -> None:
    try:
        inspect.signature(function).bind(*panels, **controls)
    except TypeError as mismatch:
        message = ngettext(
            "{function} must take {count} panel and then {names}: {error}.",
            "{function} must take {count} panels and then {names}: {error}.",
            len(panels),
        ).format(
            function=function.__name__,
            count=len(panels),
            names=", ".join(controls),
            error=mismatch,
        )
        raise ValueError(message) from None


class Explorer(LiveDisplay):
    """The widgets of one explorer, kept in step with its function.

    The browser sends a slider's next position only once the last one is drawn, so
    stale positions are dropped and the last always wins.

    To drive one from code, call `set_positions`, and then read `has_picture`, `svg`,
    `frames.background`, and the HTML in `readout.value` and `problem.value`.
    """

    on_show = open_explorers

    def __init__(
        self,
        title: str,
        panels: Sequence[Panel],
        controls: dict[str, Control],
        function: Callable[..., Readouts],
        backdrop: Callable[..., None] | None,
    ) -> None:
        self.title, self.controls = title, controls
        self._function, figures = with_own_inputs(function)
        if backdrop is not None:
            # If its inputs cannot be copied, it reads the notebook's own.
            with suppress(ValueError):
                backdrop, _ = with_own_inputs(backdrop)
        self._positions = {name: control.start for name, control in controls.items()}
        self._readouts: list[str] = []
        self.frames = Frames(panels, backdrop, figures)
        try:
            self._draw()
        except Exception:  # The cell shows the error. No widget has been made yet.
            print(self.frames.printed.getvalue(), end="")
            raise
        super().__init__("explorer")
        self.inputs = {name: self._input(name) for name in controls}
        self.reset_button = self.make(widgets.Button, description=gettext("Reset"))
        self.reset_button.on_click(lambda _: self.set_positions({}))
        self.marks = self.make(widgets.Image, "geoinv-marks", format="svg+xml")
        self.readout = self.make(widgets.HTML, "geoinv-readout")
        self.problem = self.make(widgets.HTML, "geoinv-problem")
        self.notice = self.make(widgets.HTML, "geoinv-restored")
        self._background = self.make(widgets.Image)
        self._sent: Picture | None = None
        self._assemble()
        self._update_widgets()
        self._restore()

    def close(self) -> None:
        super().close()
        del self.frames
        gc.collect()  # Figures hold cycles, and would pile up for dozens of runs.

    def set_positions(self, positions: dict[str, int]) -> None:
        """Put controls at these stops or draws, and the rest as they opened."""
        self._move({name: c.start for name, c in self.controls.items()} | positions)
        for name, control in self.controls.items():
            if control.stops:
                self.inputs[name].index = self._positions[name]

    @property
    def has_picture(self) -> bool:
        """False if the function raised at the present setting."""
        return bool(self.svg)

    def settings(self) -> dict[str, Any] | None:
        return stored(self.controls, self._positions) or None

    def still(self) -> Still:
        settings = "; ".join(filter(None, map(self._setting_in_words, self.controls)))
        readouts, printed = "; ".join(self._readouts), self._printed.splitlines()
        heading = gettext("Explorer: {title}").format(title=self.title)
        return Still(
            self.frames.picture() if self.has_picture else blank(),
            plain="\n".join([heading, settings, readouts, *printed]),
            caption=[*filter(None, [*self._problems, readouts, *printed, settings])],
            title=self.title,
            tex=True,
        )

    def _setting_in_words(self, name: str) -> str:
        """One control's part of the caption. A button that was not pressed has none."""
        control, position = self.controls[name], self._positions[name]
        if control.kind != "button":
            return f"{control.label}: {control.stops[position][0]}"
        if position == 0:
            return ""
        words = gettext("{label}: draw {number}")
        return words.format(label=control.label, number=position + 1)

    def _restore(self) -> None:
        """Go to the student's settings. The opening picture has fixed the limits."""
        if self.earlier is None:
            return
        positions, notices = restored(self.controls, self.earlier)
        self.set_positions(positions)
        if self.settings():
            kept = gettext(
                "The controls are as you left them. Reset brings back the opening "
                "settings."
            )
            notices.insert(0, kept)
        self.notice.value = as_html([" ".join(notices)]) if notices else ""

    @property
    def _printed(self) -> str:
        return self.frames.printed.getvalue().rstrip()

    def _input(self, name: str) -> Any:
        control = self.controls[name]
        if control.kind == "button":
            button = self.make(widgets.Button, description=control.label)
            button.on_click(lambda _: self._move({name: self._positions[name] + 1}))
            return button
        selector = self.make(
            widgets.SelectionSlider if control.kind == "slider" else widgets.Dropdown,
            options=[(text, index) for index, (text, _) in enumerate(control.stops)],
            index=control.start,
            description=control.label,
        )
        selector.observe(lambda change: self._move({name: change.new}), "index")
        return selector

    def _assemble(self) -> None:
        inputs = [*self.inputs.values(), self.reset_button]
        buttons = [item for item in inputs if isinstance(item, widgets.Button)]
        selectors = [item for item in inputs if item not in buttons]
        title = self.make(widgets.HTML, "geoinv-title", value=html.escape(self.title))
        layers = [self._background, self.marks]
        self._picture = self.make(widgets.GridBox, "geoinv-picture", children=layers)
        rows = [
            self.make(widgets.HBox, "geoinv-header", children=[title, *buttons]),
            self.make(widgets.GridBox, "geoinv-controls", children=selectors),
            self.problem,
            self._picture,
            self.readout,
            self.notice,
        ]
        sliders = [
            {
                "texts": [text for text, _ in control.stops],
                "values": [float(value) for _, value in control.stops],
                "unit": control.unit,
            }
            for control in self.controls.values()
            if control.kind == "slider"
        ]
        self.assemble(rows, sliders=sliders)

    def _move(self, positions: dict[str, int]) -> None:
        if all(self._positions[name] == new for name, new in positions.items()):
            return
        self.notice.value = ""
        self._positions |= positions
        try:
            self._draw()
        except Exception as error:
            # The last picture is not of these settings, so it goes.
            self.svg, self._readouts = b"", []
            message = gettext(
                "The picture could not follow the controls. {kind}: {error}"
            ).format(kind=type(error).__name__, error=error)
            self._problems = [message, *users_lines(error, self._function)]
        self._update_widgets()

    def _draw(self) -> None:
        values = {
            name: self.controls[name].value_at(position)
            for name, position in self._positions.items()
        }
        with caught_warnings() as caught:
            self.svg, result = self.frames.draw(partial(self._function, **values))
        lines = result if isinstance(result, list | tuple) else [result]
        self._readouts = [
            str(line) for line in lines if not isinstance(line, Artist | None)
        ]
        distinct = dict.fromkeys(str(warning.message) for warning in caught)
        self._problems = [
            gettext("Warning: {warning}").format(warning=text) for text in distinct
        ]

    def _update_widgets(self) -> None:
        background = self.frames.background
        # Even under a frame that covers it, the background sets the picture's size.
        if background is not self._sent:
            self._sent = background
            share = background.pixels.width / (WIDTH * DPI)  # of the full width
            self._picture.layout.grid_template_columns = f"{min(share, 1):.0%}"
            self._background.value = background.png()
        self._picture.layout.visibility = None if self.has_picture else "hidden"
        self.marks.value = self.svg or self.marks.value
        printed = as_html(filter(None, [self._printed]), "pre")
        self.readout.value = as_html(self._readouts, "span", tex=True) + printed
        self.problem.value = as_html(self._problems)
        selected = [self._positions[n] for n, c in self.controls.items() if c.stops]
        self.changed(alt=background.alt, selected=selected)
