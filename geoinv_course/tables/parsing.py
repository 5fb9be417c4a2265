"""From lines to a table, for every format that is text or is turned into it."""

import csv
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from .layout import arrange
from .messages import Fix, TableError, TableWarning, leave_out, list_lines
from .missing import declared_codes
from .numbers import NUMBER, Column, find_decimal, find_numeric, to_numbers
from .options import Options, as_list
from .rows import find_separator, split_line, split_rows
from .stages import Table, Text

_SUMMARY = re.compile(r"(?i)(total|sum|soma|mean|average|média):?")


def parse(text: Text, options: Options) -> Table:
    lines, cautions = text.lines, text.cautions
    decimal = options.decimal or text.decimal
    comments: list[tuple[int, str]] = []
    try:
        separator = (
            options.separator or text.separator or find_separator(lines, decimal)
        )
        rows = split_rows(lines, separator, comments, [*text.codes, *options.codes])
        columns = arrange(rows, text, comments, separator, options.header)
    except csv.Error as error:
        raise TableError(
            f"A cell is too long ({error}).", "Check separator=."
        ) from None
    first, names = columns[0], [column.name for column in columns]
    if len(columns) == 1:
        cautions += _gaps_in_one_column(lines, first.lines, options)
    codes = [*text.codes, *declared_codes(lines[: first.lines[0] - 1])]
    lines.clear()  # frees their memory

    as_text = as_list(options.text)
    if unknown := [name for name in as_text if name not in names]:
        raise TableError(f"text= names {unknown}, but the columns are {names[:30]}.")
    others = [c for c in columns if c.name not in as_text and c.name not in text.labels]
    numeric = {column.name: column for column in find_numeric(others, cautions)}
    decimal = decimal or find_decimal(list(numeric.values()), separator)
    values: dict[str, Any] = {
        column.name: to_numbers(column, decimal)
        if column.name in numeric
        else [cell or np.nan for cell in column.cells.split("\n")]
        for column in columns
    }
    if text.segments and text.segment_column not in map(str.lower, names):
        values[text.segment_column] = _label_rows(text.segments, first.lines)
    frame = pd.DataFrame(values)
    frame.attrs["units"] = {
        column.name: column.unit for column in columns if column.unit
    }

    if first.name not in numeric:
        cautions += _doubt_labels(comments, first, separator, len(names))
    if not numeric and not as_text:
        cause = f"Line {first.lines[0]}: no column holds numbers."
        confirm = Fix("to confirm that", text=names)
        cautions += [
            TableWarning(cause, first.lines[:1], [confirm], "Check separator=.")
        ]
    return Table(
        frame, first.lines, cautions, codes, text.may_have_codes, text.has_index
    )


def _label_rows(segments: dict[int, str], lines: Sequence[int]) -> list[Any]:
    """Give each row the label of the last marker line above it."""
    labels: list[Any] = list(segments.values())
    if all(NUMBER.match(label) and re.fullmatch(r"[\d.]+", label) for label in labels):
        labels = list(map(float, labels))
    labels.insert(0, np.nan)
    return [labels[index] for index in np.searchsorted(list(segments), lines, "right")]


def _doubt_labels(
    comments: list[tuple[int, str]], first: Column, separator: str, width: int
) -> list[TableWarning]:
    """Point out a row that was lost for its label, say #3, or is no measurement."""
    cautions = []
    if lost := [
        number
        for number, comment in comments
        if re.match(r"\s*[#%!]\w", comment)
        and len(cells := split_line(comment, separator)) == width
        and re.search(r"\d", cells[-1])
    ]:
        cause = f"{list_lines(lost)}: left out as a comment."
        advice = f"If that is a row, put its {first.name!r} cell in quotes."
        cautions.append(TableWarning(cause, lost, advice=advice))
    if _SUMMARY.fullmatch(label := first.cells.rpartition("\n")[2]):
        last = first.lines[-1:]
        cause = f"Line {last[0]}, {label!r}, was read as data, but may sum up the rest."
        cautions.append(TableWarning(cause, last, leave_out(last)))
    return cautions


def _gaps_in_one_column(
    lines: list[str], rows: Sequence[int], options: Options
) -> list[TableWarning]:
    """With one column, a blank line may be an empty cell."""
    blank = {n for n in range(rows[0], rows[-1]) if not lines[n - 1].strip('" \t')}
    skipped = options.skipped
    gaps = sorted(number for number in blank if number not in skipped)
    cause = f"{list_lines(gaps)}: left out as blank."
    advice = "If a value is missing there, write NaN."
    return [TableWarning(cause, gaps, advice=advice)] if gaps else []
