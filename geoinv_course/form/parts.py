"""Widgets that report every change to one listener."""

import json
from collections.abc import Callable, Iterable
from typing import Any

import ipywidgets as widgets

from geoinv_course.explorers.live import WidgetSet
from geoinv_helpers.language import gettext

from .settings import short

NOTHING = ""  # a menu whose value is None shows blank
Action = Callable[[], object]


class Parts(WidgetSet):
    """Makes the widgets of one form. A control's own `action` precedes the listener."""

    def __init__(self, listener: Action) -> None:
        super().__init__()
        self._listener, self._busy = listener, False

    def run(self, *actions: Action | None) -> None:
        """Do these in turn, ignoring the changes that they make to the controls."""
        if self._busy:
            return
        self._busy = True
        try:
            for action in filter(None, actions):
                action()
        finally:
            self._busy = False

    def control(
        self, kind: type[Any], label: str, action: Action | None = None, **traits: Any
    ) -> Any:
        widget = self.make(kind, description=label, **traits)
        widget.observe(lambda _: self.run(action, self._listener), "value")
        return widget

    def text(self, label: str, placeholder: str = "", **traits: Any) -> Any:
        """A box that is read on Enter or on leaving it, not at every key."""
        traits |= {"placeholder": placeholder, "continuous_update": False}
        return self.control(widgets.Text, label, **traits)

    def menu(self, label: str, options: dict[str, Any], **traits: Any) -> Any:
        return self.control(
            widgets.Dropdown, label, options=[*options.items()], **traits
        )

    def tick(self, label: str) -> Any:
        return self.control(widgets.Checkbox, label, indent=False)

    def upload(self, action: Action) -> Any:
        return self.control(widgets.FileUpload, gettext("Upload"), action)

    def button(self, label: str, *actions: Action) -> Any:
        button = self.make(widgets.Button, description=label)
        button.on_click(lambda _: self.run(*actions))
        return button

    def hint(self, markup: str) -> Any:
        return self.make(widgets.HTML, "geoinv-hint", value=markup)

    def row(self, *children: Any) -> Any:
        return self.make(widgets.HBox, "geoinv-row", children=children)

    def stack(self, *children: Any) -> Any:
        return self.make(widgets.VBox, children=children)


def reveal(widget: Any, visible: object) -> None:
    """Show or hide a widget."""
    widget.layout.display = None if visible else "none"


def fill(menu: Any, values: Iterable[Any], chosen: Any, *top: tuple[str, Any]) -> None:
    """List the values under the `top` entries. Select `chosen`, or else the first."""
    options = (*top, *((short(value), value) for value in values))
    if options != menu.options:
        menu.options = options
    menu.index = next((n for n, (_, v) in enumerate(options) if v == chosen), 0)


def stored_value(value: object) -> object:
    """The value of a control, as JSON can hold it. A menu may list dates."""
    return value if isinstance(value, str | int | None) else str(value)


def put_back(control: Any, stored: object) -> bool:
    """Give a control a stored value, and say whether it can still have that value."""
    if hasattr(control, "options"):
        values = [stored_value(value) for _, value in control.options]
        if fits := stored in values:
            control.index = values.index(stored)
    elif fits := isinstance(stored, type(control.value)):
        control.value = stored
    return fits


def upload_label_as_css() -> str:
    """form.css writes this label in place of the upload button's own."""
    label = json.dumps(gettext("Upload"), ensure_ascii=False)
    return f".geoinv-form {{ --geoinv-upload: {label}; }}"
