"""Tell the titles, the header and the units from the rows of data."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice

from .columns import fill
from .limits import check_shape
from .messages import Fix, TableError, TableWarning, list_lines
from .numbers import LIKE_A_NUMBER, MISSING, NUMBER, Column
from .rows import COMMENT_MARKS, Row, has_number, split_line, uncommented, usual_width
from .stages import Text

_SAMPLE_ROWS = 200
_CONFIRM = "to confirm that"
_RULE = re.compile(r"[-=_*+|: ]{3,}")
_BASE_UNIT = (
    r"(?:[kcmnµμu]?(?:m|s|Gal|gal)|[kMG]?(?:Pa|Hz)|[mnµμu][TVAWS]|kg|[°º] ?[CF]?|K|C"
    r"|deg\w*|graus?|rad|[Oo]hm(?:[-. ]?m)?|Ωm?|SI|ppm|bar|psi|ft|min|sec|Ma|yr|%"
    r"|met(?:er|re|ro)s?|seconds?|[Cc]elsius|kelvin|g(?=/)|[WSAV](?=/)|cc|-)"
)
_UNIT = re.compile(rf"[(\[].*[)\]]|{_BASE_UNIT}(?:[-^\d²³]*$|[\d²³]?[/·*].+)")


@dataclass
class _Shape:
    """What a row of data looks like."""

    width: int
    used: int  # the width without the empty cells that trailing separators make
    numeric: list[int]

    def is_sound(self, cells: list[str]) -> bool:
        return (
            self.used <= len(cells)
            and not any(cells[self.width :])
            and has_number(cells)
            and all(
                NUMBER.match(cells[index]) or MISSING.match(cells[index])
                for index in self.numeric
            )
        )

    def is_faulty(self, cells: list[str]) -> bool:
        """Tell a row with a slip, which must be reported, from a title."""
        if self.used <= len(cells) <= self.width:
            values = [cells[index] for index in self.numeric if cells[index]]
            return has_number(values) or (
                bool(values)
                and all(LIKE_A_NUMBER.match(v) or MISSING.match(v) for v in values)
            )
        numbers = [bool(LIKE_A_NUMBER.match(cell)) for cell in cells if cell]
        starts_right = any(numbers[:1]) or 0 not in self.numeric
        return starts_right and 2 * sum(numbers) >= len(numbers)

    def could_name(self, cells: list[str]) -> bool:
        named = [index for index, cell in enumerate(cells) if cell]
        enough = len(named) > 1 or named == [self.used - 1]
        return enough and named[-1] < self.width and len(cells) >= self.used

    def as_units(self, cells: list[str]) -> list[str] | None:
        if len(cells) == len(self.numeric) < self.used:  # none for the text columns
            given = dict(zip(self.numeric, cells, strict=True))
            cells = [given.get(index, "") for index in range(self.width)]
        if len(cells) < self.used or any(cells[self.width :]):
            return None
        units = [bool(_UNIT.fullmatch(cells[i])) for i in self.numeric if cells[i]]
        return cells if 2 * sum(units) >= len(units) > 0 else None


def arrange(
    rows: Iterator[Row],
    text: Text,
    comments: list[tuple[int, str]],
    separator: str,
    header: bool | None,
) -> list[Column]:
    """Find where the data begin, name the columns and fill them."""
    body: list[Row] = []
    for row in islice(rows, _SAMPLE_ROWS):
        check_shape(1, len(row[1]))
        body.append(row)
    if not body:
        raise TableError("The file has no data: its lines are blank or comments.")
    if text.names:
        width, given = len(text.names), [text.names, text.units]
        headings = [(0, list(cells)) for cells in given if header is not False]
    else:
        headings, body, width = _find_header(body, text, comments, separator, header)
        if not body:
            line, fix = headings[0][0], Fix("if it is data", header=False)
            cause = f"Line {line} was taken for the header, and no data follow it."
            raise TableError(cause, "", line, [fix])
    # Counted before the rows are split, so that the refusal is quick.
    height = sum(line[:1] not in COMMENT_MARKS for line in text.lines[body[0][0] - 1 :])
    check_shape(height, width)
    return fill(headings, chain(body, rows), width, text.cautions)


def _find_header(
    sample: list[Row],
    text: Text,
    comments: list[tuple[int, str]],
    separator: str,
    header: bool | None,
) -> tuple[list[Row], list[Row], int]:
    """Return the header with any units, the rows of data, and their width."""
    start, shape = _find_data([cells for _, cells in sample])

    def regrouped(number: int, cells: list[str]) -> Row:
        line = text.lines[number - 1].lstrip(f"{COMMENT_MARKS} ")
        # R, which quotes names, and pandas, which indents them, give rows' labels none.
        is_indented = text.lines[number - 1].startswith(" ")
        if len(cells) == shape.width - 1 and (
            line.count('"') == 2 * len(cells)
            or (is_indented and separator == " " and _has_index(sample[start:]))
        ):
            return number, ["", *cells]
        if separator == " " and all(cell.endswith(",") for cell in cells[:-1]):
            cells = [cell.removesuffix(",") for cell in cells]
        if len(cells) != shape.width and (separator in " \t" or ",\t" in line):
            cells = _regroup(line, shape.width) or cells
        return number, cells

    above = [regrouped(*row) for row in sample[:start] if not _is_rule(row[1])]
    titles, headings, body = _split_at_header(above, shape)
    body += sample[start:]
    if header is False:
        headings, body = [], headings + body
    elif not headings and (
        header or not shape.numeric or _is_numbered(body, separator, text.cautions)
    ):
        headings, body = body[:1], body[1:]
    elif not above and shape.width > 1:
        # numpy.savetxt writes the header as a comment.
        remarks = [
            regrouped(number, split_line(uncommented(line), separator))
            for number, line in comments
            if body[0][0] - 2 <= number < body[0][0]
            and not re.search(r"[:=]|\.$|\s\d+\b", line)
        ]
        _, headings, between = _split_at_header(remarks, shape)
        if between or (headings and headings[-1][0] + 1 < body[0][0]):
            headings = []
    elif titles and not headings:
        number, cells = titles[-1]
        if separator != " " and sum(map(bool, cells)) > 1:
            if 2 * sum(not any(row[len(cells) :]) for _, row in body) >= len(body):
                return titles[-1:], body, len(cells)  # it is the rows that are at fault
            line, count = body[0][0], len(body[0][1])
            cause = (
                f"Line {line} has {count} cells, but line {number} has {len(cells)}."
            )
            fix = Fix("to do without names", skip=[n for n, _ in titles])
            raise TableError(cause, "Correct it.", line, [fix])
        cause = f"Line {number} was taken for a title: it does not name {shape.width}"
        advice, fix = "Put names with spaces in quotes.", Fix(_CONFIRM, skip=number)
        text.cautions += [TableWarning(f"{cause} columns.", [number], [fix], advice)]
    text.cautions += _doubt_titles(titles, headings, shape)
    return headings, body, shape.width


def _has_index(rows: list[Row]) -> bool:
    """Say whether the first column counts 0, 1, ..., as pandas' index does."""
    return len(rows) > 1 and all(row[0] == str(n) for n, (_, row) in enumerate(rows))


def _is_numbered(body: list[Row], separator: str, cautions: list[TableWarning]) -> bool:
    """Say whether the first row is pandas' names: 0, 1, 2, or any above its index."""
    number, first = body[0]
    if first[0] == "" and _has_index(body[1:]):
        return True
    names = first[first[0] == "" :]  # its index has no name
    if len(body) < 2 or names != [str(index) for index in range(len(names))]:
        return False
    if names != first:
        return True
    fractions = [bool(re.search("[.,e]", c)) for _, row in body[1:] for c in row if c]
    if len(names) > 2 and all(fractions) and separator != " ":
        return True
    likely = len(names) > 2 and any(fractions) and separator != " "
    if separator != " " or all(fractions):
        taken, other = ("names", "data") if likely else ("data", "names")
        cause = f"Line {number} counts 0, 1, ... like pandas' names for columns, and "
        fixes = [
            Fix(f"to read it as {other}", header=not likely),
            Fix(_CONFIRM, header=likely),
        ]
        cautions += [TableWarning(f"{cause}was read as {taken}.", [number], fixes)]
    return likely


def _find_data(table: list[list[str]]) -> tuple[int, _Shape]:
    """Return the index of the first row of data, and the shape of such rows."""
    data = [cells for cells in table if has_number(cells)]
    if not data:
        width = usual_width(reversed(table))
        return list(map(len, table)).index(width), _Shape(width, width, [])
    # Titles may hold numbers, so rows of numbers alone have the first say.
    pure = [cells for cells in data if all(map(NUMBER.match, filter(None, cells)))]
    width = usual_width(pure if len(pure) > 1 else data[len(data) // 3 :])
    data = [cells for cells in data if len(cells) == width]
    filled = [list(filter(None, column)) for column in zip(*data, strict=True)]
    shape = _Shape(
        width,
        used=max(index for index, column in enumerate(filled) if column) + 1,
        numeric=[
            index
            for index, column in enumerate(filled)
            if 2 * sum(map(bool, map(NUMBER.match, column))) >= len(column) > 0
        ],
    )
    start = table.index(next(filter(shape.is_sound, table), data[0]))
    while start and shape.is_faulty(table[start - 1]):
        start -= 1
    return start, shape


def _split_at_header(
    above: list[Row], shape: _Shape
) -> tuple[list[Row], list[Row], list[Row]]:
    """Return the titles, the header with any units, and the rows below them."""
    for index in reversed(range(len(above))):
        number, cells = above[index]
        units = shape.as_units(cells)
        if units and index and shape.could_name(above[index - 1][1]):
            headings = [above[index - 1], (number, units)]
            return above[: index - 1], headings, above[index + 1 :]
        if shape.could_name(cells):
            return above[:index], [above[index]], above[index + 1 :]
    return above, [], []


def _regroup(line: str, width: int) -> list[str] | None:
    """Split a header whose names hold spaces, such as ``depth (m)  air time``."""
    outside_brackets = r"\s+(?![\s(\[])(?![^(\[]{0,40}[)\]])"
    for gap in (r"\s*\t\s*", r"\s{2,}|\t", outside_brackets, r"\s*[,;]\s*", r"\n"):
        if len(cells := re.split(gap, line.strip())) == width:
            return [cell.strip('",') for cell in cells]
    return None


def _is_rule(cells: list[str]) -> bool:
    return all(map(_RULE.fullmatch, filter(None, cells)))


def _doubt_titles(
    titles: list[Row], headings: list[Row], shape: _Shape
) -> Iterator[TableWarning]:
    """Speak up about titles that may be a header, or another table."""
    if titles and headings:
        number, cells = titles[-1]
        if shape.could_name(cells) and number + 1 == headings[0][0]:
            cause = f"Line {number} was taken for a title, and the next for the header."
            fixes = [
                Fix(_CONFIRM, skip=number),
                Fix(f"if line {number} is the header", skip=[n for n, _ in headings]),
            ]
            yield TableWarning(cause, [number], fixes)
    if numerical := [
        number
        for number, cells in titles
        if 2 * sum(map(bool, map(NUMBER.match, cells))) > sum(map(bool, cells))
        or (len(titles) > 2 and has_number(cells) and shape.is_faulty(cells))
    ]:
        cause = f"{list_lines(numerical)}: numbers above the table were left out."
        yield TableWarning(cause, numerical, [Fix(_CONFIRM, skip=titles[-1][0])])
