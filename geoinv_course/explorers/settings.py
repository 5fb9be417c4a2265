"""An explorer's settings as a notebook stores them, and the way back to positions.

Each control that was moved is stored under its argument's name, as
``{"value": 26, "opening": 16}``. No label is stored.
"""

from collections.abc import Mapping
from typing import Any

from geoinv_helpers.language import gettext

from .controls import Control
from .saved import Earlier


def stored(
    controls: Mapping[str, Control], positions: Mapping[str, int]
) -> dict[str, Any]:
    """The settings of the controls that were moved."""
    return {
        name: {
            "value": _identifier(control, positions[name]),
            "opening": _identifier(control, control.start),
        }
        for name, control in controls.items()
        if positions[name] != control.start
    }


def restored(
    controls: Mapping[str, Control], earlier: Earlier
) -> tuple[dict[str, int], list[str]]:
    """The positions that the student left, and a notice for each that is not used."""
    if not earlier.settings and earlier.still:
        return _positions_in_old_caption(controls, earlier.still.plain), []
    positions, notices = {}, []
    for name, control in controls.items():
        setting = earlier.settings.get(name)
        if not isinstance(setting, dict):
            continue
        # A student who types another opening value in the cell wants to see it.
        opens_as_before = setting.get("opening") == _identifier(control, control.start)
        position = _position(control, setting.get("value"))
        if opens_as_before and position is not None:
            positions[name] = position
        else:
            notice = gettext(
                "“{label}” has been edited in the cell, so it is at its opening value."
            )
            notices.append(notice.format(label=control.label))
    return positions, notices


def _identifier(control: Control, position: int) -> Any:
    """The value that the function gets there, or failing that its place in the menu."""
    value = control.value_at(position)
    if control.kind == "slider":
        return float(value)
    if isinstance(value, str | int | None):
        return value
    return {"option": position, "options": len(control.stops)}


def _position(control: Control, identifier: Any) -> int | None:
    if control.kind == "button":
        return identifier if type(identifier) is int and identifier >= 0 else None
    known = [_identifier(control, position) for position in range(len(control.stops))]
    return known.index(identifier) if identifier in known else None


def _positions_in_old_caption(
    controls: Mapping[str, Control], plain: str
) -> dict[str, int]:
    """Release 0.2 stored only a line such as "k: 26; New noise: draw 3"."""
    _, line, *_ = f"{plain}\n".split("\n")
    positions = {}
    for name, control in controls.items():
        _, _, rest = f"; {line}; ".partition(f"; {control.label}: ")
        draw = rest.partition(";")[0].removeprefix("draw ")
        if control.kind == "button" and draw.isdecimal():
            positions[name] = max(int(draw) - 1, 0)
        for position, (text, _) in enumerate(control.stops):
            if rest.startswith(f"{text}; "):
                positions[name] = position
    return positions
