"""From rows to named columns, once the header is known."""

import re
from collections import Counter
from collections.abc import Iterator

from .messages import Fix, TableError, TableWarning, leave_out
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
            row = (row + [""] * width)[:width]
        lines.append(number)
        cells += row

    names, units = (
        (row + [""] * width)[:width]
        for row in [*(row for _, row in headings), [], []][:2]
    )
    # Empty columns at the sides come from trailing separators and margins.
    kept = [i for i in range(width) if names[i] or any(cells[i::width])] or [0]
    if ragged := {n: c for n, c in misfits.items() if not kept[-1] < c < width}:
        raise _refuse(ragged, lines, kept[-1] + 1)

    columns: dict[str, Column] = {}
    for position, index in enumerate(range(kept[0], kept[-1] + 1), start=1):
        name = names[index] or f"column_{position}"
        while name in columns:
            name += f"_{position}"
            line = headings[0][0]  # 0 if the format gave the names
            where = f"Line {line}" if line else "The header"
            cause = f"{where} repeats a name. The second is now {name!r}."
            cautions.append(TableWarning(cause, [line] if line else [], columns=[name]))
        unit = re.sub(r"^[(\[](.*)[)\]]$", r"\1", units[index])
        columns[name] = Column(name, "\n".join(cells[index::width]), lines, unit)
    return list(columns.values())


def _refuse(ragged: dict[int, int], lines: list[int], width: int) -> TableError:
    """Explain rows of the wrong length: slips, lines around a table, or two tables."""
    line, count = next(iter(ragged.items()))
    cause = f"Line {line} has {count} cell{'s' * (count != 1)}, "
    cause += f"but the table has {width}."
    sound = [number for number in lines if number not in ragged]
    unbroken = len(sound) > 2 and not any(sound[0] < n < sound[-1] for n in ragged)
    if len(ragged) < 3 or not unbroken:
        fixes = leave_out(list(ragged), len(lines))
        if sound and not fixes and len(ragged) > 2:
            cause += (
                f" In all, {len(ragged)} of {len(lines)} rows do not fit: the file "
                "holds several tables or prose, or has gaps or labels between spaces."
            )
        return TableError(cause, "Correct it.", line, fixes)

    other = Counter(ragged.values()).most_common(1)[0][0]
    second = [number for number in ragged if ragged[number] == other]
    tables = [sound]
    if len(second) > 2 and other > 1 and not second[0] < sound[0] < second[-1]:
        tables = sorted([sound, second])
        cause += " The file seems to hold two tables."
    fixes = []
    for table in tables:
        top = max((number for number in lines if number < table[0]), default=0)
        end = range(table[-1] + 1, lines[-1] + 1)
        effect = f"to read the {len(table)} rows of lines {table[0]} to {table[-1]}"
        fixes.append(Fix(effect, skip=[*range(1, top + 1), *end] if end else top))
    return TableError(cause, "", line, fixes)
