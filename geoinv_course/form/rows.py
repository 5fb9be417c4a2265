"""Which rows of the table a student has chosen."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from geoinv_helpers.errors import InputError
from geoinv_helpers.language import gettext, ngettext

from .axis import holds_dates, read_period
from .boxes import column_context, read_box, typed_in
from .settings import Settings, short

Rows = NDArray[np.intp]  # places in the table, from 0
MOST_LISTED = 8


def column_of(table: pd.DataFrame, name: str | None) -> "pd.Series[Any]":
    """A column, or with no name the numbers of the rows, from 1."""
    return table[name] if name else pd.Series(np.arange(1.0, len(table) + 1))


def members_of(labels: "pd.Series[Any]") -> tuple["pd.Series[Any]", str]:
    """The borehole or line of each row, and a caution if some rows do not name one."""
    unnamed = np.flatnonzero(labels.isna())
    if not unnamed.size:
        return labels, ""
    if unnamed[0] > 0 and labels.dropna().is_unique:
        caution = gettext(
            "“{column}” gives each name only once, so a row with no name is taken to "
            "belong to the name above it."
        )
        return labels.ffill(), caution.format(column=labels.name)
    caution = ngettext(
        "Left out because “{column}” is empty: data row {rows}.",
        "Left out because “{column}” is empty: data rows {rows}.",
        unnamed.size,
    )
    return labels, caution.format(column=labels.name, rows=listed(unnamed))


def chosen_rows(
    settings: Settings, table: pd.DataFrame, members: "pd.Series[Any] | None"
) -> Rows:
    """The rows of the chosen member of a group that the range keeps."""
    in_group = np.ones(len(table), bool)
    if members is not None:
        in_group &= (members == settings.member).to_numpy()
    if not (settings.start or settings.end):
        return np.flatnonzero(in_group)
    values = column_of(table, settings.range_of)
    inside = values.between(*_limits(settings, table)).to_numpy()
    chosen = in_group & (~inside if settings.outside else inside)
    if not chosen.any():
        cause = gettext(
            "The range leaves no row. “{column}” runs from {low} to {high}."
        )
        fields = {
            "column": settings.range_of or gettext("row number"),
            "low": short(values[in_group].min()),
            "high": short(values[in_group].max()),
        }
        raise InputError(cause.format(**fields), gettext("Change the range."))
    return np.flatnonzero(chosen)


def _limits(settings: Settings, table: pd.DataFrame) -> tuple[Any, Any]:
    """Both ends count as inside: a range to 2021-05 takes in the whole of May."""
    values = column_of(table, settings.range_of)
    limits = [values.min(), values.max()]
    boxes = [(settings.start, gettext("from")), (settings.end, gettext("to"))]
    for side, (text, label) in enumerate(boxes):
        if text and holds_dates(values):
            with typed_in(label):
                period = read_period(text, values.min())
            limits[side] = period.end_time if side else period.start_time
        elif text:
            context = column_context(table, settings.range_of)
            limits[side] = read_box(text, label, context)
    if settings.start and settings.end and limits[0] > limits[1]:
        cause = gettext("The range ends before it starts.")
        raise InputError(cause, gettext("Swap its ends."))
    return limits[0], limits[1]


def member_name(settings: Settings) -> str:
    member = settings.member
    return member if isinstance(member, str) else short(member)


def listed(rows: Rows) -> str:
    """The numbers of rows, as a person counts them: from 1, below the header."""
    numbers = ", ".join(str(row + 1) for row in rows[:MOST_LISTED])
    if (count := rows.size - MOST_LISTED) <= 0:
        return numbers
    label = ngettext("{numbers} and {count} more", "{numbers} and {count} more", count)
    return label.format(numbers=numbers, count=count)
