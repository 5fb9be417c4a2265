"""What a student chooses, and the steps of the form in which to choose it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from geoinv_helpers.errors import InputError
from geoinv_helpers.language import gettext, gettext_noop

Array = NDArray[np.float64]

# The keys are stored in files. The values are labels, to be translated where shown.
DAMPINGS = {  # in the order of difference_matrix
    "size": gettext_noop("size"),
    "slope": gettext_noop("slope"),
    "curvature": gettext_noop("curvature"),
}
RULES = {
    "robust_gcv": gettext_noop("robust GCV"),
    "gcv": gettext_noop("GCV"),
    "lcurve": gettext_noop("L-curve"),
    "discrepancy": gettext_noop("discrepancy"),
}
LONGEST_NAME = 28  # characters


class Step(StrEnum):
    """A tab of the form."""

    FILE = gettext_noop("File")
    COLUMNS = gettext_noop("Columns")
    ROWS = gettext_noop("Rows")
    MODEL = gettext_noop("Model")
    CONSTRAINTS = gettext_noop("Constraints")
    DAMPING = gettext_noop("Damping")
    SAVE = gettext_noop("Save")

    @property
    def label(self) -> str:
        return gettext(self.value)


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

    def __init__(self, step: Step, cause: str, remedy: str = "") -> None:
        super().__init__(cause, remedy)
        self.step = step


@contextmanager
def blamed_on(step: Step) -> Iterator[None]:
    """Turn an error of input into a mistake of this step."""
    try:
        yield
    except Mistake:
        raise
    except InputError as error:
        raise Mistake(step, error.cause, error.remedy) from None


def short(name: object) -> str:
    """A name or a number on one line, short enough for an axis or a menu."""
    text = f"{name:.15g}" if isinstance(name, float) else str(name)
    line = "".join(letter if letter.isprintable() else " " for letter in text)
    return line if len(line) <= LONGEST_NAME else f"{line[:13]}…{line[-14:]}"
