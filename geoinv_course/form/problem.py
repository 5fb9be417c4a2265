"""From tables and settings to A, y and σ, with every row accounted for."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from geoinv_course.typed_numbers import Context
from geoinv_helpers import polynomial_matrix
from geoinv_helpers.language import gettext, ngettext

from .axis import NO_DAY, Axis, axis_for, holds_dates
from .boxes import column_context, or_smaller, read_box
from .guesses import GROUP
from .rows import Rows, chosen_rows, column_of, listed, members_of
from .settings import Array, Mistake, Settings, Step, blamed_on

# Gives a column as the file writes it, in which boreholes 1.1 and 1.10 differ.
LabelsIn = Callable[[str], "pd.Series[Any]"]


class EmptyCells(Mistake):
    """Rows have empty cells, and nobody has agreed to leave them out."""


@dataclass(frozen=True, eq=False)
class Problem:
    """The numbers to invert, and the rows of the table that they are from."""

    A: Array
    y: Array
    sigma: Array | None
    x: Array
    axis: Axis
    rows: Rows
    terms: list[str]  # what each parameter multiplies
    units: dict[str, str]  # by column, if the table has a row of units
    y_context: Context  # for a typed value of y
    polynomial: bool
    notes: list[str]


def build_problem(
    settings: Settings,
    table: pd.DataFrame,
    matrix: pd.DataFrame | None = None,
    labels_in: LabelsIn | None = None,
) -> Problem:
    """Pick the rows and columns. With no `matrix`, A is that of a polynomial."""
    if len(set(settings.columns)) < len(settings.columns):
        cause = gettext("One column is chosen twice.")
        raise Mistake(Step.COLUMNS, cause, gettext("Give each one job."))
    labels_in = labels_in or (lambda name: table[name])
    members, group_note = None, ""
    if settings.group:
        members, group_note = members_of(labels_in(settings.group))
    with blamed_on(Step.ROWS):
        rows = chosen_rows(settings, table, members)
    empty = _find_gaps(table[settings.columns], rows, Step.COLUMNS)
    if matrix is not None:
        _check_matrix(matrix, len(table))
        empty |= _find_gaps(matrix, rows, Step.MODEL)
        settings = replace(settings, origin="", time_unit=None)
    gap_note = _leave_out(rows, empty, settings.skip_empty)
    rows = rows[~empty]
    used = table.iloc[rows]
    values = column_of(table, settings.x).iloc[rows]
    if holds_dates(values):
        _check_dates(values, rows)
    with blamed_on(Step.MODEL):
        axis = axis_for(values, settings, column_context(table, settings.x))
        x = axis.x_of(values).to_numpy(float)
        if matrix is None:
            A = polynomial_matrix(x, settings.degree)
            terms = ["1", "x", *(f"x^{power}" for power in range(2, A.shape[1]))]
        else:
            A, terms = matrix.to_numpy(float)[rows], list(map(str, matrix.columns))
    y_context = column_context(table, settings.y)
    notes = [*_unused_sigma(settings, used)]
    if matrix is None:
        notes += _mixed_groups(settings, used, rows, labels_in)
        notes += _doubts_about_x(settings, used)
    return Problem(
        A,
        used[settings.y].to_numpy(float),
        _sigma(settings, used, rows, y_context),
        x,
        axis,
        rows,
        terms[: A.shape[1]],
        table.attrs.get("units", {}),
        y_context,
        matrix is None,
        list(filter(None, [*notes, group_note, gap_note])),
    )


def _check_matrix(matrix: pd.DataFrame, height: int) -> None:
    rows, columns = matrix.shape
    if rows != height:
        cause = ngettext(
            "A is {rows} × {columns}, but there is only {count} row of data.",
            "A is {rows} × {columns}, but needs one row for each of the {count} rows "
            "of data.",
            height,
        ).format(rows=rows, columns=columns, count=height)
        remedy = gettext("Is it transposed?") if columns == height else ""
        raise Mistake(Step.MODEL, cause, remedy)
    if texts := list(matrix.select_dtypes(exclude="number")):
        cause = gettext("The column “{name}” holds text, not numbers.")
        raise Mistake(Step.MODEL, cause.format(name=texts[0]))


def _check_dates(dates: "pd.Series[Any]", rows: Rows) -> None:
    odd = rows[~dates.dt.year.between(1000, 9000)]
    if odd.size:
        cause = ngettext(
            "The date in data row {rows} looks like a code for a missing one.",
            "The dates in data rows {rows} look like a code for a missing one.",
            odd.size,
        )
        remedy = gettext("Choose a range that keeps only the real dates.")
        raise Mistake(Step.ROWS, cause.format(rows=listed(odd)), remedy)


def _find_gaps(table: pd.DataFrame, rows: Rows, step: Step) -> NDArray[np.bool_]:
    """Whether each of these rows has an empty cell. An infinite one is a mistake."""
    numbers = table.select_dtypes("number").to_numpy(float)[rows]
    if (infinite := rows[np.isinf(numbers).any(axis=1)]).size:
        cause = ngettext(
            "There is an infinite value in data row {rows}.",
            "There are infinite values in data rows {rows}.",
            infinite.size,
        )
        raise Mistake(step, cause.format(rows=listed(infinite)))
    return table.isna().any(axis=1).to_numpy(bool)[rows]


def _leave_out(rows: Rows, empty: NDArray[np.bool_], agreed: bool) -> str:
    """A note of the rows with empty cells, if it is agreed that they are left out."""
    if empty.all():
        cause = gettext("No row has a number in every column that is used.")
        raise Mistake(Step.COLUMNS, cause)
    if not (gaps := rows[empty]).size:
        return ""
    if not agreed:
        cause = ngettext(
            "There are empty cells in data row {rows}.",
            "There are empty cells in data rows {rows}.",
            gaps.size,
        )
        remedy = gettext(
            "Fill them in, or tick the box under Columns to leave those rows out."
        )
        raise EmptyCells(Step.COLUMNS, cause.format(rows=listed(gaps)), remedy)
    return ngettext(
        "Left out for empty cells: data row {rows}.",
        "Left out for empty cells: data rows {rows}.",
        gaps.size,
    ).format(rows=listed(gaps))


def _sigma(
    settings: Settings, used: pd.DataFrame, rows: Rows, y_context: Context
) -> Array | None:
    if settings.sigma is not None:
        with blamed_on(Step.COLUMNS):
            value = read_box(settings.sigma, "σ", or_smaller(y_context), positive=True)
        return np.full(rows.size, value)
    if settings.sigma_column is None:
        return None
    sigma = used[settings.sigma_column].to_numpy(float)
    if (wrong := rows[sigma <= 0]).size:
        cause = ngettext(
            "σ is zero or negative in data row {rows}.",
            "σ is zero or negative in data rows {rows}.",
            wrong.size,
        )
        remedy = gettext(
            "It is a standard deviation: correct it, or choose another column."
        )
        raise Mistake(Step.COLUMNS, cause.format(rows=listed(wrong)), remedy)
    return sigma


def _unused_sigma(settings: Settings, used: pd.DataFrame) -> Iterator[str]:
    """No list of names can find every σ, so point out a column that could be one."""
    if settings.sigma_column or settings.sigma is not None:
        return
    numbers = [str(name) for name in used.select_dtypes("number")]
    taken = [*settings.columns, settings.group, *filter(GROUP.search, numbers)]
    spare = [name for name in numbers if name not in taken]
    if len(spare) > 1:  # Among many, a σ stands just after its y.
        spare = [n for n in spare if numbers.index(n) == numbers.index(settings.y) + 1]
    spread = used[settings.y].max() - used[settings.y].min()
    for name in spare:
        if used[name].min() > 0 and used[name].median() < spread:
            note = gettext(
                "{name} is not used. If it holds σ, choose it under Columns."
            )
            yield note.format(name=name)


def _mixed_groups(
    settings: Settings, used: pd.DataFrame, rows: Rows, labels_in: LabelsIn
) -> Iterator[str]:
    for name in filter(GROUP.search, map(str, used)):
        if name in settings.columns:
            continue
        if 1 < (count := labels_in(name).iloc[rows].nunique()) < len(used):
            yield ngettext(
                "This fit mixes {count} value of “{name}”. Choose one under Rows.",
                "This fit mixes {count} values of “{name}”. Choose one under Rows.",
                count,
            ).format(count=count, name=name)


def _doubts_about_x(settings: Settings, used: pd.DataFrame) -> Iterator[str]:
    """Choices that may have been guessed for the student, and go unnoticed."""
    if settings.x is None and settings.degree:
        yield gettext("x is the row number, so the rows count as evenly spaced.")
    if settings.x and holds_dates(dates := used[settings.x]):
        if (dates.dt.normalize() == NO_DAY).all():
            yield gettext(
                "x is a time of day with no date, so all rows count as one day."
            )
        is_fixed = settings.origin and settings.time_unit
        if "p[" in settings.constraints and not is_fixed:
            yield gettext(
                "The origin and unit of x change with the rows, and so does the "
                "meaning of your constraints. Set both under Model."
            )
