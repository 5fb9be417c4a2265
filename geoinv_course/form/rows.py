"""Which rows of the table a student has chosen."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from geoinv_helpers.errors import InputError

from .axis import holds_dates, read_period
from .settings import Settings, read_number, short

Rows = NDArray[np.intp]  # places in the table, from 0


def column_of(table: pd.DataFrame, name: str | None) -> "pd.Series[Any]":
    """A column, or with no name the numbers of the rows, from 1."""
    return table[name] if name else pd.Series(np.arange(1.0, len(table) + 1))


def chosen_rows(settings: Settings, table: pd.DataFrame) -> Rows:
    """The rows of the chosen group that the range keeps."""
    chosen = np.ones(len(table), bool)
    if settings.group:
        chosen &= (table[settings.group] == settings.member).to_numpy()
    if settings.start or settings.end:
        values = column_of(table, settings.range_of)
        start, end = _limits(settings, values)
        inside = values.between(start, end)
        chosen &= (~inside if settings.outside else inside).to_numpy()
    if not chosen.any():
        raise InputError(f"No row has {describe_rows(settings)}.", "Choose others.")
    return np.flatnonzero(chosen)


def _limits(settings: Settings, values: "pd.Series[Any]") -> tuple[Any, Any]:
    """Both ends count as inside: a range to 2021-05 takes in the whole of May."""
    limits = [values.min(), values.max()]
    for side, text in enumerate((settings.start, settings.end)):
        if text and holds_dates(values):
            period = read_period(text, "the range", values.min())
            limits[side] = period.end_time if side else period.start_time
        elif text:
            limits[side] = read_number(text, "the range")
    if settings.start and settings.end and limits[0] > limits[1]:
        raise InputError("The range ends before it starts.", "Swap its ends.")
    return limits[0], limits[1]


def describe_rows(settings: Settings) -> str:
    """The choice in words; empty if it is all rows.

    >>> describe_rows(Settings("T", group="hole", member=2.0, range_of="z", end="90"))
    'hole = 2 and z up to 90'
    """
    parts = []
    if settings.group:
        member = settings.member
        name = member if isinstance(member, str) else short(member)
        parts.append(f"{settings.group} = {name}")
    if settings.start or settings.end:
        words = [settings.range_of or "row number", "not" * settings.outside]
        words += [settings.start and f"from {settings.start}"]
        words += [settings.end and f"up to {settings.end}"]
        parts.append(" ".join(filter(None, words)))
    return " and ".join(parts)


def listed(rows: Rows) -> str:
    """Name rows as a person counts them: from 1, below the header."""
    first = ", ".join(str(row + 1) for row in rows[:8])
    rest = f" and {rows.size - 8} more" if rows.size > 8 else ""
    return f"data row{'s' * (rows.size > 1)} {first}{rest}"
