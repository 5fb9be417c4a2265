"""From lines to a table, for every format that is text or is turned into it."""

import csv
import re
from bisect import bisect_left
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from geoinv_helpers.language import gettext

from .layout import arrange
from .messages import TableError, TableWarning, confirm, leave_out, list_lines
from .missing import declared_codes
from .numbers import NUMBER, Column, find_decimal, find_numeric, to_numbers
from .options import Options, as_list
from .rows import empty_words, find_separator, split_line, split_rows
from .stages import Table, Text

_SUMMARY = re.compile(r"(?i)(total|sum|soma|mean|average|média):?")


def parse(text: Text, options: Options) -> Table:
    lines, cautions = text.lines, text.cautions
    decimal = options.decimal or text.decimal
    comments: list[tuple[int, str]] = []
    named: dict[int, list[int]] = {}  # the cells that hold a word given in missing=
    try:
        separator = (
            options.separator or text.separator or find_separator(lines, decimal)
        )
        rows = split_rows(lines, separator, comments)
        rows = empty_words(rows, options.codes, named)
        rows = empty_words(rows, text.codes, {})
        columns = arrange(rows, text, comments, separator, options.header)
    except csv.Error as error:
        cause = gettext("A cell is too long ({error}).").format(error=error)
        raise TableError(cause, gettext("Check separator=.")) from None
    first, names = columns[0], [column.name for column in columns]
    if len(columns) == 1:
        cautions += _gaps_in_one_column(lines, first.lines, options)
    codes = [*text.codes, *declared_codes(lines[: first.lines[0] - 1])]
    lines.clear()  # frees their memory

    as_text = as_list(options.text)
    if unknown := [name for name in as_text if name not in names]:
        cause = gettext("text= names {unknown}, but the columns are {names}.")
        raise TableError(cause.format(unknown=unknown, names=names[:30]))
    labels = [*as_text, *text.labels]
    labels += [c.name for c in columns if c.name in text.may_be_labels and c.has_word()]
    others = [column for column in columns if column.name not in labels]
    numeric = {column.name: column for column in find_numeric(others, cautions)}
    decimal = decimal or find_decimal(list(numeric.values()), separator)
    values: dict[str, Any] = {
        column.name: to_numbers(column, decimal)
        if column.name in numeric
        else [cell or np.nan for cell in column.cells.split("\n")]
        for column in columns
    }
    if options.missing is not False:
        for name in set(text.may_be_labels) & values.keys() - numeric.keys():
            values[name] = _without_codes(values[name], text.codes)
    if text.segments and text.segment_column not in map(str.lower, names):
        values[text.segment_column] = _label_rows(text.segments, first.lines)
    frame = pd.DataFrame(values)
    frame.attrs["decimal"] = decimal
    frame.attrs["units"] = {
        column.name: column.unit for column in columns if column.unit
    }

    if first.name not in numeric:
        cautions += _doubt_labels(comments, first, separator, len(names))
    if not numeric and not as_text:
        line = first.lines[0]
        cause = gettext("Line {line}: no column holds numbers.").format(line=line)
        advice = gettext("Check separator=.")
        cautions.append(TableWarning(cause, [line], [confirm(text=names)], advice))
    named_gaps = [
        (bisect_left(first.lines, line), index - first.index)
        for line, indices in named.items()
        for index in indices
        if line >= first.lines[0] and first.index <= index <= columns[-1].index
    ]
    return Table(
        frame,
        first.lines,
        cautions,
        codes,
        text.may_have_codes,
        text.has_index,
        named_gaps=named_gaps,
    )


def _without_codes(cells: list[Any], codes: Sequence[float | str]) -> list[Any]:
    """A well log writes its code for a missing value in columns of text too."""
    is_code = np.isin(pd.to_numeric(cells, errors="coerce"), codes)
    return [np.nan if code else cell for cell, code in zip(cells, is_code, strict=True)]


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
        cause = gettext("{lines}: left out as a comment.").format(
            lines=list_lines(lost)
        )
        advice = gettext("If that is a row, put its {column!r} cell in quotes.").format(
            column=first.name
        )
        cautions.append(TableWarning(cause, lost, advice=advice))
    if _SUMMARY.fullmatch(label := first.cells.rpartition("\n")[2]):
        last = first.lines[-1:]
        cause = gettext(
            "Line {line}, {label!r}, was read as data, but may sum up the rest."
        ).format(line=last[0], label=label)
        cautions.append(TableWarning(cause, last, leave_out(last)))
    return cautions


def _gaps_in_one_column(
    lines: list[str], rows: Sequence[int], options: Options
) -> list[TableWarning]:
    """With one column, a blank line may be an empty cell."""
    blank = {n for n in range(rows[0], rows[-1]) if not lines[n - 1].strip('" \t')}
    skipped = options.skipped
    gaps = sorted(number for number in blank if number not in skipped)
    cause = gettext("{lines}: left out as blank.").format(lines=list_lines(gaps))
    advice = gettext("If a value is missing there, write NaN.")
    return [TableWarning(cause, gaps, advice=advice)] if gaps else []
