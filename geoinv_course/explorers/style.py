"""The one look of the course: colours by meaning, type sizes, number formats."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple

import matplotlib as mpl
import matplotlib.pyplot as plt

from geoinv_helpers.language import gettext, gettext_noop


class Role(NamedTuple):
    """How one kind of thing is drawn. `label` is its legend entry by default."""

    colour: str
    dashes: str = "-"
    width: float = 2.2
    label: str = ""
    layer: float = 2.0

    def legend_entry(self, label: str | None) -> str:
        """The user's label, or this role's if the user gave none."""
        if label is not None:
            return label
        return gettext(self.label) if self.label else ""


# Okabe and Ito's palette, which stays distinct under colour blindness.
ROLES = {
    "true": Role("#222222", width=1.4, label=gettext_noop("true"), layer=2.5),
    "observed": Role("#0072B2", label=gettext_noop("observed")),
    "estimated": Role("#D55E00", label=gettext_noop("estimated")),
    "prior": Role("#009E73", dashes="--", label=gettext_noop("prior")),
    "other": Role("#CC79A7"),
    "noise": Role("#E69F00"),
    "matrix": Role("#56B4E9"),
    "guide": Role("#777777", dashes=":", width=1.3),
}

RC: dict[Any, Any] = {
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "font.size": 12,
    "axes.titlesize": 12.5,
    "axes.titleweight": "bold",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#555555",
    "axes.facecolor": "white",
    "axes.formatter.useoffset": False,
    "axes.formatter.use_mathtext": False,
    "figure.facecolor": "white",
    "savefig.facecolor": "auto",
    # The background is always white, so the text is black even under a dark style.
    **dict.fromkeys(
        ["text.color", "axes.labelcolor", "xtick.color", "ytick.color"], "k"
    ),
    "xtick.labelsize": 11,
    "ytick.labelsize": 11,
    "legend.fontsize": 11,
    "legend.frameon": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "geoinv",
    "svg.image_inline": True,
}

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
# Matplotlib's settings are global, and a slider's callback may have its own thread.
_DRAWING = threading.RLock()


@contextmanager
def course_style() -> Iterator[None]:
    """Draw in the course's style, and leave the user's own settings as they were."""
    with _DRAWING:
        _load_backend()
        with mpl.rc_context(RC):
            yield


@cache
def _load_backend() -> None:
    """Jupyter changes settings when its backend loads. `rc_context` would undo that."""
    plt.switch_backend(plt.get_backend())


def role_named(name: str) -> Role:
    """Look up a role, or say which ones exist."""
    if name not in ROLES:
        message = gettext(
            "There is no role {name}. Choose among {roles}, and give your own legend "
            "text as label=."
        )
        raise ValueError(message.format(name=repr(name), roles=", ".join(ROLES)))
    return ROLES[name]


def readable(number: float, digits: int = 3) -> str:
    """Write a number as a textbook would.

    >>> readable(0.25), readable(-31415.9, 2), readable(1e-6)
    ('0.25', '−3.1×10⁴', '10⁻⁶')
    """
    if not math.isfinite(number):
        return str(number).replace("inf", "∞").replace("-", "−")
    rounded = float(f"{number:.{digits}g}") + 0.0  # Adding zero turns −0 into 0.
    if rounded == 0 or 1e-3 <= abs(rounded) < 1e4:
        return f"{rounded:g}".replace("-", "−")
    mantissa, exponent = f"{rounded:.{digits - 1}e}".split("e")
    factor = f"{float(mantissa):g}×".replace("-", "−")
    power = "10" + str(int(exponent)).translate(_SUPERSCRIPTS)
    return power if factor == "1×" else factor + power
