"""From rows to named columns, once the header is known."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from geoinv_helpers.language import gettext, ngettext

from .messages import CORRECT_IT, TableError, TableWarning, keep_only, leave_out
from .numbers import Column
from .rows import Row


def fill(
    headings: list[Row], body: Iterator[Row], width: int, cautions: list[TableWarning]
) -> list[Column]:
    lines: list[int] = []
    cells: list[str] = []  # one flat list: a list for each row would double the memory
    misfits: dict[int, int] = {}  # line number: count of cells
    for number, row in body:
        if len(row) != width:
            if len(row) < width or any(row[width:]):
                misfits[number] = len(row)
            row = _with_width(row, width)
        lines.append(number)
        cells += row

    names, units = [""] * width, [""] * width
    if headings:
        names = _with_width(headings[0][1], width)
    if len(headings) > 1:
        units = _with_width(headings[1][1], width)
    # Empty columns at the sides come from trailing separators and margins.
    kept = [i for i in range(width) if names[i] or any(cells[i::width])] or [0]
    used = kept[-1] + 1
    # A row may lack the empty columns at its end.
    if ragged := {
        n: count for n, count in misfits.items() if not used <= count < width
    }:
        raise _refuse(ragged, lines, used)

    columns: dict[str, Column] = {}
    for position, index in enumerate(range(kept[0], used), start=1):
        name = names[index] or f"column_{position}"
        while name in columns:
            name += f"_{position}"
            cautions.append(_renamed(name, headings[0][0]))
        unit = re.sub(r"^[(\[](.*)[)\]]$", r"\1", units[index])
        columns[name] = Column(name, "\n".join(cells[index::width]), lines, unit, index)
    return list(columns.values())


def _with_width(cells: list[str], width: int) -> list[str]:
    return (cells + [""] * width)[:width]


def _renamed(name: str, line: int) -> TableWarning:
    """`line` is that of the header, or 0 if the format gave the names."""
    if line:
        cause = gettext("Line {line} repeats a name. The second is now {name!r}.")
    else:
        cause = gettext("The header repeats a name. The second is now {name!r}.")
    lines = [line] if line else []
    return TableWarning(cause.format(line=line, name=name), lines, columns=[name])


def _refuse(ragged: dict[int, int], lines: list[int], width: int) -> TableError:
    """Explain rows of the wrong length: slips, lines around a table, or two tables.

    `ragged` maps their line numbers to their counts of cells.
    """
    line, count = next(iter(ragged.items()))
    cause = ngettext(
        "Line {line} has {count} cell, but the table has {width}.",
        "Line {line} has {count} cells, but the table has {width}.",
        count,
    ).format(line=line, count=count, width=width)
    fitting = [number for number in lines if number not in ragged]

    if not fitting:
        cause += " " + gettext("No row has one cell for each name in the header.")
        return TableError(cause, gettext("Check the names, and separator=."), line)
    if _are_periodic(ragged, lines):
        cause += " " + gettext(
            "Such lines come at regular steps, so each row may go on over several "
            "lines, or the file may hold several blocks."
        )
        return TableError(
            cause, gettext("Save one table, with a line for each row."), line
        )
    is_one_block = not any(fitting[0] < number < fitting[-1] for number in ragged)
    if len(ragged) > 2 and len(fitting) > 2 and is_one_block:
        tables = [fitting]
        other_width = Counter(ragged.values()).most_common(1)[0][0]
        other = [number for number in ragged if ragged[number] == other_width]
        if len(other) > 2 and other_width > 1 and not other[0] < fitting[0] < other[-1]:
            tables = sorted([fitting, other])
            cause += " " + gettext("The file seems to hold two tables.")
        fixes = []
        for table in tables:
            top = max((number for number in lines if number < table[0]), default=0)
            fixes.append(keep_only(table, top, lines[-1]))
        return TableError(cause, "", line, fixes)
    fixes = leave_out(list(ragged), len(lines))
    if fixes or len(ragged) < 3:
        return TableError(cause, gettext(CORRECT_IT), line, fixes)
    cause += " " + gettext(
        "In all, {count} of {total} rows do not fit: the file holds several tables or "
        "prose, or has gaps or labels between spaces."
    ).format(count=len(ragged), total=len(lines))
    advice = gettext("Save one table, with the same number of cells in each row.")
    return TableError(cause, advice, line)


def _are_periodic(ragged: dict[int, int], lines: list[int]) -> bool:
    """Say whether the short rows end groups of one size, as wrapped rows do."""
    ends = [row for row, number in enumerate(lines, start=1) if number in ragged]
    sizes = {end - start for start, end in pairwise([0, *ends])}
    is_regular = len(sizes) == 1 and len(set(ragged.values())) == 1
    return is_regular and len(ends) > 2 and ends[-1] == len(lines)
