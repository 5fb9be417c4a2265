"""The one look of the course: colours by meaning, type sizes, number formats."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import matplotlib as mpl


class Role(NamedTuple):
    """How one kind of thing is drawn. `label` is its legend entry by default."""

    colour: str
    dashes: str = "-"
    width: float = 2.2
    label: str = ""
    layer: float = 2.0


# Okabe and Ito's palette, which stays distinct under colour blindness.
ROLES = {
    "true": Role("#222222", width=1.4, label="true", layer=2.5),
    "observed": Role("#0072B2", label="observed"),
    "estimated": Role("#D55E00", label="estimated"),
    "prior": Role("#009E73", dashes="--", label="prior"),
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
    # The paper is white whatever the user's style, so the ink cannot be left to it.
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
        interactive = mpl.is_interactive()
        try:
            with mpl.rc_context(RC):
                try:
                    yield
                finally:
                    interactive = mpl.is_interactive()
        finally:
            # Jupyter turns this on once, at pyplot's first use. Off, no plot is shown.
            mpl.interactive(interactive)


def role_named(name: str) -> Role:
    """Look up a role, or say which ones exist."""
    if name not in ROLES:
        raise ValueError(
            f"There is no role {name!r}. Choose among {', '.join(ROLES)}, "
            "and give your own legend text as label=."
        )
    return ROLES[name]


def readable(number: float, digits: int = 3) -> str:
    """Write a number as a textbook would.

    >>> readable(0.25), readable(-31415.9, 2), readable(1e-6)
    ('0.25', '−3.1×10⁴', '10⁻⁶')
    """
    if not math.isfinite(number):
        return str(number).replace("inf", "∞").replace("-", "−")
    rounded = float(f"{number:.{digits}g}") + 0.0
    if rounded == 0 or 1e-3 <= abs(rounded) < 1e4:
        return f"{rounded:g}".replace("-", "−")
    mantissa, exponent = f"{rounded:.{digits - 1}e}".split("e")
    factor = f"{float(mantissa):g}×".replace("-", "−")
    power = "10" + str(int(exponent)).translate(_SUPERSCRIPTS)
    return power if factor == "1×" else factor + power
