"""What a student chooses, and the reading of what they type."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from geoinv_helpers.errors import InputError

Array = NDArray[np.float64]

DAMPINGS = ("size", "slope", "curvature")  # the orders of difference_matrix
RULES = {
    "robust_gcv": "robust GCV",
    "gcv": "GCV",
    "lcurve": "L-curve",
    "discrepancy": "discrepancy",
}

NUMBER = r"(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?"


@dataclass(frozen=True)
class Settings:
    """One fit, as the form describes it. Columns go by name; numbers are as typed."""

    y: str
    x: str | None = None  # None numbers the rows from 1
    sigma_column: str | None = None
    sigma: str | None = None  # one value for all rows, if there is no column
    skip_empty: bool = False
    group: str | None = None  # a column that tells boreholes or lines apart
    member: object = None  # its value in the rows to use
    range_of: str | None = None  # a column, or None for the row number
    start: str = ""
    end: str = ""
    outside: bool = False  # leave the range out, rather than keep it
    degree: int = 1  # unless there is a matrix
    origin: str = ""  # of x; by default 0, or for dates a round one near their middle
    time_unit: str | None = None  # by default one that suits the span of the dates
    constraints: str = ""
    damping: str | None = None  # one of DAMPINGS
    rule: str | None = "robust_gcv"  # one of RULES, or None to use mu
    mu: str = "1"
    prior: str = "0"

    @property
    def columns(self) -> list[str]:
        """The columns whose values enter the fit."""
        return [name for name in (self.y, self.x, self.sigma_column) if name]

    @property
    def equations(self) -> list[str]:
        """The constraints, one by one."""
        return [part.strip() for part in self.constraints.split(";") if part.strip()]


class Mistake(InputError):
    """Something to put right, and the step of the form in which to do so."""

    def __init__(self, step: str, cause: str, remedy: str = "") -> None:
        super().__init__(cause, remedy)
        self.step = step


@contextmanager
def blamed_on(step: str) -> Iterator[None]:
    """Turn an error of input into a mistake of this step."""
    try:
        yield
    except Mistake:
        raise
    except InputError as error:
        raise Mistake(step, error.cause, error.remedy) from None


def read_number(text: str, name: str, *, positive: bool = False) -> float:
    """Read a typed number, with a decimal point or comma.

    >>> read_number("−0,25", "the prior")
    -0.25
    """
    text = text.strip().replace("−", "-")
    plain = text.replace(",", ".")
    if not re.fullmatch(f"[+-]?{NUMBER}", text) or not math.isfinite(float(plain)):
        typed = f", not “{text}”" if text else ""
        raise InputError(f"Type a number for {name}, such as 0.5 or 2e-3{typed}.")
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", text):
        raise InputError(
            f"“{text}” can be read in two ways.",
            f"For {name}, type {plain} or {text.replace(',', '')}.",
        )
    if positive and float(plain) <= 0:
        raise InputError(f"{name} is {text}, but must be greater than zero.")
    return float(plain)


def short(name: object) -> str:
    """A name or a number on one line, short enough for an axis or a menu."""
    text = f"{name:.15g}" if isinstance(name, float) else str(name)
    line = "".join(letter if letter.isprintable() else " " for letter in text)
    return line if len(line) <= 28 else f"{line[:13]}…{line[-14:]}"
