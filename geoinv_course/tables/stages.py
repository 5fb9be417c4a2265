"""What one stage of reading hands to the next."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import pandas as pd

from .messages import TableWarning


@dataclass
class Text:
    """A table as lines, and what its format says of them.

    A line that is no part of the table is made blank, so the rest keep their numbers.
    """

    lines: list[str]
    separator: str | None = None
    decimal: str | None = None
    names: Sequence[str] = ()
    units: Sequence[str] = ()
    labels: Sequence[str] = ()  # the columns that are text, whatever they hold
    may_be_labels: Sequence[str] = ()  # the columns that are text if they hold a word
    codes: Sequence[float | str] = ()  # for missing values
    may_have_codes: bool = True
    has_index: bool = False  # a first column that has no missing values
    segments: dict[int, str] = field(default_factory=dict)  # line number: label
    segment_column: str = "line"
    cautions: list[TableWarning] = field(default_factory=list)


@dataclass
class Table:
    """A table whose codes for missing values are still numbers."""

    frame: pd.DataFrame
    lines: Sequence[int]  # of each row
    cautions: list[TableWarning]
    codes: Sequence[float | str] = ()
    may_have_codes: bool = True
    has_index: bool = False
    is_array: bool = False  # so messages speak of rows, not lines
    # The row and column of each cell that held a word given in missing=.
    named_gaps: Sequence[tuple[int, int]] = ()
