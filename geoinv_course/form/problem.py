"""From tables and settings to A, y and σ, with every row accounted for."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from geoinv_helpers import polynomial_matrix

from .axis import NO_DAY, Axis, axis_for, holds_dates
from .guesses import GROUP
from .rows import Rows, chosen_rows, column_of, listed
from .settings import Array, Mistake, Settings, blamed_on, read_number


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
    polynomial: bool
    notes: list[str]


def build_problem(
    settings: Settings, table: pd.DataFrame, matrix: pd.DataFrame | None = None
) -> Problem:
    """Pick the rows and columns. With no `matrix`, A is that of a polynomial."""
    if len(set(settings.columns)) < len(settings.columns):
        raise Mistake("Columns", "One column is chosen twice.", "Give each one job.")
    with blamed_on("Rows"):
        rows = chosen_rows(settings, table)
    empty = _find_gaps(table[settings.columns], rows, "Columns")
    if matrix is not None:
        _check_matrix(matrix, len(table))
        empty |= _find_gaps(matrix, rows, "Model")
        settings = replace(settings, origin="", time_unit=None)
    if empty.all():
        raise Mistake("Columns", "No row has a number in every column that is used.")
    notes = []
    if empty.any():
        if not settings.skip_empty:
            remedy = "Fill them in, or tick the box to leave those rows out."
            cause = f"There are empty cells in {listed(rows[empty])}."
            raise EmptyCells("Columns", cause, remedy)
        notes.append(f"Left out for empty cells: {listed(rows[empty])}.")
    rows = rows[~empty]
    used = table.iloc[rows]
    values = column_of(table, settings.x).iloc[rows]
    if holds_dates(values) and (odd := ~values.dt.year.between(1000, 9000)).any():
        cause = f"The date in {listed(rows[odd])} looks like a code for a missing one."
        raise Mistake("Rows", cause, "Leave it out with a range of dates.")
    with blamed_on("Model"):
        axis = axis_for(values, settings)
        x = axis.x_of(values).to_numpy(float)
        if matrix is None:
            A = polynomial_matrix(x, settings.degree)
            terms = ["1", "x", *(f"x^{power}" for power in range(2, A.shape[1]))]
        else:
            A, terms = matrix.to_numpy(float)[rows], list(map(str, matrix.columns))
    return Problem(
        A,
        used[settings.y].to_numpy(float),
        _sigma(settings, used, rows),
        x,
        axis,
        rows,
        terms[: A.shape[1]],
        table.attrs.get("units", {}),
        matrix is None,
        [*_surprises(settings, used, polynomial=matrix is None), *notes],
    )


def _check_matrix(matrix: pd.DataFrame, height: int) -> None:
    if len(matrix) != height:
        raise Mistake(
            "Model",
            f"A is {len(matrix)} × {matrix.shape[1]}, but needs one row for each of "
            f"the {height} rows of data.",
            "Is it transposed?" * (matrix.shape[1] == height),
        )
    for name in matrix.select_dtypes(exclude="number"):
        raise Mistake("Model", f"The column “{name}” holds text, not numbers.")


def _find_gaps(table: pd.DataFrame, rows: Rows, step: str) -> NDArray[np.bool_]:
    """Whether each of these rows has an empty cell. An infinite one is a mistake."""
    numbers = table.select_dtypes("number").to_numpy(float)[rows]
    if (infinite := np.isinf(numbers).any(axis=1)).any():
        raise Mistake(step, f"There is an infinite value in {listed(rows[infinite])}.")
    return table.isna().any(axis=1).to_numpy(bool)[rows]


def _sigma(settings: Settings, used: pd.DataFrame, rows: Rows) -> Array | None:
    if settings.sigma is not None:
        with blamed_on("Columns"):
            return np.full(rows.size, read_number(settings.sigma, "σ", positive=True))
    if settings.sigma_column is None:
        return None
    sigma = used[settings.sigma_column].to_numpy(float)
    if (sigma <= 0).any():
        raise Mistake(
            "Columns",
            f"σ is zero or negative in {listed(rows[sigma <= 0])}.",
            "It is a standard deviation: correct it, or choose another column.",
        )
    return sigma


def _surprises(
    settings: Settings, used: pd.DataFrame, polynomial: bool
) -> Iterator[str]:
    """Choices that may have been guessed for the student, and go unnoticed."""
    spare = [str(name) for name in used if name not in settings.columns]
    # In a file of x, y and σ with no header, nothing marks the σ.
    if spare == ["column_3"] and not settings.sigma_column and settings.sigma is None:
        yield "column_3 is not used. If it holds σ, choose it under Columns."
    if not polynomial:
        return
    for name in filter(GROUP.search, spare):
        if 1 < (count := used[name].nunique()) < len(used):
            yield f"This fit mixes {count} values of “{name}”. Choose one under Rows."
    if settings.x is None and settings.degree:
        yield "x is the row number, so the rows count as evenly spaced."
    if settings.x and holds_dates(dates := used[settings.x]):
        if (dates.dt.normalize() == NO_DAY).all():
            yield "x is a time of day with no date, so all rows count as one day."
        if "p[" in settings.constraints and not (
            settings.origin and settings.time_unit
        ):
            yield (
                "The origin and unit of x change with the rows, and so does the "
                "meaning of your constraints. Set both under Model."
            )
