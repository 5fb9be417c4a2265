"""Errors for code that treats a panel as Matplotlib's axes, or as pyplot."""

import linecache
import re
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

import matplotlib.pyplot as plt
from matplotlib.axes import Axes

from geoinv_helpers.language import gettext

from .marks import Marks

# Matplotlib's methods, by the call of a panel that does the same job.
_MARK_FOR = {
    '.line(x, y, "estimated")': ["plot"],
    '.points(x, y, "observed")': ["scatter", "errorbar"],
    '.bars(x, heights, "estimated")': ["bar"],
    '.steps(edges, values, "estimated")': ["step", "stairs"],
    '.band(x, low, high, "noise")': ["fill_between", "fill_betweenx"],
    ".hline(y)": ["axhline"],
    ".vline(x)": ["axvline"],
    '.image(values, "label")': ["imshow", "matshow", "pcolor", "pcolormesh"],
}
# Axes have these, but their class does not.
_PARTS_OF_AXES = ("figure", "xaxis", "yaxis", "spines", "transAxes", "transData")
_CALLED_LIMIT = re.compile(r"(\w*)\.(xlim|ylim)\(")


class LabelText(str):
    """A panel's title or label. It is a string that explains `panel.title("…")`."""

    def __call__(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError(
            gettext(
                "A panel's title, xlabel and ylabel are text, not functions. Give them "
                'to gi.Panel("title", "xlabel", "ylabel"). To change one while you '
                'draw, write .axes.set_title("…"), .axes.set_xlabel("…") or '
                '.axes.set_ylabel("…") after the panel\'s name.'
            )
        )


def advice_on_missing(name: str) -> str:
    """What to write in place of an attribute that a panel does not have."""
    calls = [call for call, methods in _MARK_FOR.items() if name in methods]
    if calls:
        message = gettext(
            "A panel has no .{name}. Write {call} in its place, or use Matplotlib's "
            "own method: .axes.{name}(…)."
        )
        return message.format(name=name, call=calls[0])
    if hasattr(Axes, name) or name in _PARTS_OF_AXES:
        message = gettext(
            "A panel has no .{name}, but its Matplotlib axes do: write .axes.{name} in "
            "its place. Where a function asks for axes, as in ax=, give it panel.axes."
        )
    elif hasattr(Axes, f"set_{name}"):
        message = gettext("A panel has no .{name}. Write .axes.set_{name}(…) for it.")
    elif name in vars(plt):
        message = gettext(
            "A panel has no .{name}. Use pyplot while you draw: `import "
            "matplotlib.pyplot as plt`, and then plt.{name}(…)."
        )
    else:
        message = gettext(
            "A panel has no .{name}. It draws with {marks}. Its Matplotlib axes are "
            ".axes."
        )
    marks = [f".{m}" for m in vars(Marks) if not m.startswith("_") and m != "canvas"]
    return message.format(name=name, marks=", ".join(marks))


@contextmanager
def explaining_called_limits() -> Iterator[None]:
    """Explain `panel.xlim(0, 5)`. A limit may be None, so it cannot explain itself."""
    try:
        yield
    except TypeError as error:
        *_, (frame, number) = traceback.walk_tb(error.__traceback__)
        line = linecache.getline(frame.f_code.co_filename, number)
        variables = {**frame.f_globals, **frame.f_locals}
        for owner, field in _CALLED_LIMIT.findall(line):
            # There is no name in `panels[0].xlim(0, 5)`.
            if not owner or isinstance(variables.get(owner), Marks):
                message = gettext(
                    "A panel's {field} is a pair of numbers, not a function. Give it "
                    "as gi.Panel(…, {field}=(low, high)), or write "
                    ".axes.set_{field}(low, high) after the panel's name."
                )
                error.args = (message.format(field=field),)
        raise
