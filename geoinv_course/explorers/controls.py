"""The controls of an explorer: ``gi.controls.slider(...)`` and its relatives.

Each function describes a control; `gi.explore` builds the widgets.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from geoinv_helpers.language import gettext

from .style import readable

__all__ = ["choice", "k", "log_slider", "mu", "new_noise", "noise", "slider"]

# Nearly even on a logarithmic scale, and easy to say aloud.
_DECADE = (1, 1.5, 2, 3, 5, 7)


@dataclass(frozen=True)
class Control:
    """A label, the (text, value) stops to choose among, and the opening stop."""

    label: str
    stops: Sequence[tuple[str, Any]]
    start: int
    kind: Literal["slider", "menu", "button"] = "slider"
    unit: str = ""

    def value_at(self, position: int) -> Any:
        """What the explorer's function gets. A button gives its count of presses."""
        return position if self.kind == "button" else self.stops[position][1]


def slider(
    label: str, low: float, high: float, step: float, *, value: float, unit: str = ""
) -> Control:
    """A slider from `low` to `high` in even steps, which opens at `value`.

    The values are integers if `low` and `step` are.

    >>> [text for text, _ in slider("depth h", 1, 2, 0.5, value=1, unit="km").stops]
    ['1 km', '1.5 km', '2 km']
    """
    if not (low < high and 0 < step <= high - low):
        message = gettext("Slider {label!r} needs low < high and a step that fits.")
        raise ValueError(message.format(label=label))
    count = math.floor((high - low) / step + 1e-9) + 1
    values = [round(low + index * step, 12) for index in range(count)]
    return _slider(label, values, value, unit)


def log_slider(
    label: str, low: float, high: float, *, value: float, unit: str = ""
) -> Control:
    """A logarithmic slider that stops at 1, 1.5, 2, 3, 5 and 7 in each decade."""
    return _slider(label, _logarithmic(label, low, high), value, unit)


def noise(low: float, high: float, *, value: float, unit: str = "") -> Control:
    """The noise level σ: zero, and then logarithmic from `low` to `high`."""
    label = gettext("noise σ")
    return _slider(label, [0.0, *_logarithmic(label, low, high)], value, unit)


def mu(low: float, high: float, *, value: float) -> Control:
    """The damping μ, logarithmic."""
    return log_slider(gettext("damping μ"), low, high, value=value)


def k(high: int, *, value: int) -> Control:
    """The truncation k: how many singular values are kept, from 1 to `high`."""
    return slider(gettext("truncation k"), 1, high, 1, value=value)


def choice(
    label: str, options: Sequence[str] | Mapping[str, Any], *, value: str | None = None
) -> Control:
    """A menu. The function gets the chosen name, or what a mapping gives for it."""
    names = list(options)
    if not names or (value is not None and value not in names):
        message = gettext("Menu {label!r} needs options, and `value` among them.")
        raise ValueError(message.format(label=label))
    values = options.values() if isinstance(options, Mapping) else names
    start = 0 if value is None else names.index(value)
    return Control(label, list(zip(names, values, strict=True)), start, "menu")


def new_noise() -> Control:
    """A button for another noise draw. The function gets a seed: 0, 1, 2, …"""
    return Control(gettext("New noise"), [], 0, "button")


def _logarithmic(label: str, low: float, high: float) -> list[float]:
    if not 0 < low < high < math.inf:
        message = gettext("Slider {label!r} is logarithmic: it needs 0 < low < high.")
        raise ValueError(message.format(label=label))
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)))
    stops = (float(f"{factor}e{decade}") for decade in decades for factor in _DECADE)
    return [float(low), *(stop for stop in stops if low < stop < high), float(high)]


def _slider(label: str, values: list[float], value: float, unit: str) -> Control:
    if not values[0] <= value <= values[-1]:
        message = gettext(
            "Slider {label!r} runs from {low:g} to {high:g}, so it cannot open at "
            "{value:g}."
        )
        raise ValueError(
            message.format(label=label, low=values[0], high=values[-1], value=value)
        )
    start = int(np.argmin(np.abs(np.subtract(values, value))))
    texts = (f"{readable(number, 6)} {unit}".strip() for number in values)
    return Control(label, list(zip(texts, values, strict=True)), start, unit=unit)
