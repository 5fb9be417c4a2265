"""From text to rows of cells: comments, quotes and the separator."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from geoinv_helpers.language import gettext

from .messages import CORRECT_IT, Fix, TableError, leave_out
from .numbers import MISSING, NUMBER

Row = tuple[int, list[str]]  # the line it starts on, and its cells

# Excel's #N/A, #DIV/0! and #NAME? are cells, and it quotes a comment with commas.
_NOT_AN_ERROR = r"(?!N/[AD]\b|[A-ZÚ/0]+[!?])"
COMMENT_MARKS = "#%!"
COMMENT = re.compile(rf'\s*(?:#{_NOT_AN_ERROR}|[%!]|"[#%]+ )')
_REMARK = rf"\s+(?:#{_NOT_AN_ERROR}(?!\d)|%\s*[^\W\d]).*"
_WIDE_SPACE = re.compile(r"(?<!\d)[^\S\n]|[^\S\n](?!\d{3}(?!\d))|\t")
_SAMPLE_LINES = 200
_SAMPLE_CHARACTERS = 2000  # of each line: enough to see its separator


def split_rows(
    lines: Iterable[str],
    separator: str,
    comments: list[tuple[int, str]],
) -> Iterator[Row]:
    """Yield the rows that are not blank, and collect the comments."""
    edge = r"\s" if separator == " " else re.escape(separator)
    remark = re.compile(rf"((?:^|{edge}) ?[-+.,]?\d[-+.,\deE]*){_REMARK}")
    numbered = enumerate(lines, start=1)
    for number, line in numbered:
        if "#" in line or "%" in line or "!" in line:
            if COMMENT.match(line):
                comments.append((number, line))
                continue
            if '"' not in line:
                line = remark.sub(r"\1", line)
        if line.count('"') % 2:  # a quoted cell may go on in the next line
            rest = (f"{following}\n" for _, following in numbered)
            cells = _split_quoted(number, chain([f"{line}\n"], rest), separator)
        else:
            cells = split_line(line, separator)
        if any(cells):
            yield number, cells


def empty_words(
    rows: Iterator[Row], codes: Iterable[float | str], found: dict[int, list[int]]
) -> Iterator[Row]:
    """Empty the cells that hold a word among the `codes` for missing values.

    `found` gets the places of those cells in each line.
    """
    words = {code for code in codes if isinstance(code, str)}

    def emptied(row: Row) -> Row:
        number, cells = row
        if words.isdisjoint(cells):
            return row
        found[number] = [index for index, cell in enumerate(cells) if cell in words]
        return number, ["" if cell in words else cell for cell in cells]

    return map(emptied, rows) if words else rows


def split_line(line: str, separator: str) -> list[str]:
    if separator == " ":
        if line.isascii() and '"' not in line:
            return line.split()
        # A no-break space separates cells too, unless it groups thousands.
        line = _WIDE_SPACE.sub(" ", line.strip())
    if '"' in line or separator == " ":
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    return list(map(str.strip, cells))


def _split_quoted(number: int, lines: Iterator[str], separator: str) -> list[str]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        cells = next(reader)
        # Two stray quotes would swallow the rows between them.
        swallowed = any(
            NUMBER.match(piece.strip())
            for cell in cells
            if "\n" in cell and separator in cell
            for piece in cell.split(separator)
        )
    except csv.Error:
        swallowed = True
    if swallowed:
        cause = gettext('Line {line} opens a quote (") and does not close it.')
        raise TableError(
            cause.format(line=number), gettext(CORRECT_IT), number, leave_out([number])
        )
    return [" ".join(cell.split()) for cell in cells]


def uncommented(line: str) -> str:
    return line.lstrip(f"{COMMENT_MARKS} \t")


def usual_width(rows: Iterable[list[str]]) -> int:
    return Counter(map(len, rows)).most_common(1)[0][0]


def has_number(cells: Iterable[str]) -> bool:
    return any(map(NUMBER.match, cells))


def is_setting(cells: list[str]) -> bool:
    """Say whether a line is a key and its value, such as ``LAT:;-10,125``."""
    return cells[0].endswith(":")


def count_filled(cells: Iterable[str]) -> int:
    return sum(not MISSING.match(cell) for cell in cells)


def first_lines(lines: list[str], count: int) -> list[tuple[int, str]]:
    """Return the first lines that are neither blank nor comments, numbered."""
    numbered = enumerate(lines, start=1)
    wanted = (
        (n, line) for n, line in numbered if line.strip() and not COMMENT.match(line)
    )
    return list(islice(wanted, count))


def find_separator(lines: list[str], decimal: str | None) -> str:
    """Take the first of tab, semicolon, bar, comma and space to set numbers apart."""
    top = first_lines(lines, _SAMPLE_LINES)
    sample = {number: line[:_SAMPLE_CHARACTERS] for number, line in top}
    tables = {
        separator: {
            number: split_line(line, separator) for number, line in sample.items()
        }
        for separator in "\t;|, "
    }
    for separator in "\t;|,":
        if _has_no_readings(list(tables[separator].values())):
            return separator
    data = [n for n in sample if any(has_number(rows[n]) for rows in tables.values())]
    if not data:
        last = next(reversed(sample.values()), "")
        return next((separator for separator in "\t;|," if separator in last), " ")
    spaced = [tables[" "][number] for number in data]
    for separator in "\t;|,":
        rows = [tables[separator][number] for number in data]
        split = [row for row in rows if len(row) > 1 and has_number(row)]
        below_titles = rows[-1:] == split[-1:] and _ends_in_columns(rows)
        if not split or (2 * len(split) < len(rows) and not below_titles):
            continue
        header = tables[separator].get(data[0] - 1, [])
        if separator == "\t" and _tabs_only_align(rows, spaced, header):
            return " "
        if separator == "\t" and all(re.search(r"\d,\t", sample[n]) for n in data[-3:]):
            continue  # the tabs only follow commas
        if separator == ",":
            return _comma_or_space(tables[","], spaced, data, decimal)
        return separator
    return " "


def _has_no_readings(rows: list[list[str]]) -> bool:
    """Say whether most rows have gaps and no number, below a row that names those."""
    if not rows:
        return False
    width = usual_width(rows)
    filled = [count_filled(r) for r in rows if len(r) == width and not has_number(r)]
    return 2 * sum(count < max(filled) for count in filled) > len(rows)


def _ends_in_columns(rows: list[list[str]]) -> bool:
    """Say whether a short table follows a longer run of titles with numbers."""
    return len(rows) > 1 and len(rows[-1]) == len(rows[-2]) > 1


def _tabs_only_align(
    tabbed: list[list[str]], spaced: list[list[str]], header: list[str]
) -> bool:
    """Say whether tabs line the columns up, so that two in a row are no empty cell."""
    pairs = [
        (tabs, spaces)
        for tabs, spaces in zip(tabbed, spaced, strict=True)
        if all(map(NUMBER.match, spaces[1:]))
        and has_number(spaces)
        and not is_setting(tabs)
    ]
    widths = {len(spaces) for _, spaces in pairs}
    names = sum(map(bool, header))
    if len(widths) != 1 or (names > 1 and names not in widths):
        return False
    counts = {len(tabs) for tabs, _ in pairs}
    if names > 1 and any("" in tabs[: len(header)] for tabs, _ in pairs):
        counts.add(len(header))
    return len(counts) > 1 or any(
        " " in cell and not NUMBER.match(cell) and all(map(NUMBER.match, cell.split()))
        for tabs, _ in pairs
        for cell in tabs
    )


def _comma_or_space(
    rows: dict[int, list[str]],
    spaced: list[list[str]],
    data: list[int],
    decimal: str | None,
) -> str:
    """Settle whether the line 1,5 holds one number or two."""
    fits = [bool(NUMBER.match(cell)) for row in spaced for cell in row if "," in cell]
    if 2 * sum(fits) <= len(fits):
        return ","
    if any(re.search(r"\d\s+[^\w\s]?\d", cell) for n in data[-5:] for cell in rows[n]):
        return " "
    headings = [cells for number, cells in rows.items() if number not in data]
    width = len(rows[data[-1]])
    if not all(fits) or any(len(cells) == width > 1 for cells in headings):
        return ","
    if decimal is not None:
        return " " if decimal == "," else ","
    if headings:
        return "," if len(headings[-1]) > 1 else " "
    number = next(number for number in data if len(rows[number]) > 1)
    cause = gettext("Line {line}: {text!r} is ambiguous.").format(
        line=number, text=",".join(rows[number])[:40]
    )
    fixes = [
        Fix(gettext("Then the comma separates columns."), separator=","),
        Fix(gettext("Then the comma marks decimals."), decimal=","),
        Fix(gettext("Then the comma groups thousands."), separator=" ", decimal="."),
    ]
    raise TableError(cause, "", number, fixes)
