"""Tell the titles, the header and the units from the rows of data."""

import re
from collections.abc import Iterator
from itertools import chain, islice

from geoinv_helpers.language import gettext, ngettext

from .columns import fill
from .limits import check_shape
from .messages import CORRECT_IT, Fix, TableError, TableWarning, confirm, list_lines
from .numbers import LIKE_A_NUMBER, MISSING, NUMBER, Column
from .rows import COMMENT_MARKS, Row, has_number, is_setting, split_line, uncommented
from .shape import UNIT, Shape, find_data
from .stages import Text

_SAMPLE_ROWS = 200
_RULE = re.compile(r"[-=_*+|: ]{3,}")  # a line drawn under a header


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
        raise TableError(
            gettext("The file has no data: its lines are blank or comments.")
        )
    if text.names:
        width = len(text.names)
        headings = [(0, list(text.names)), (0, list(text.units))]  # on no line
        if header is False:
            headings = []
    else:
        headings, body, width = _find_header(body, text, comments, separator, header)
        if not body:
            line, fix = headings[0][0], Fix(gettext("Then it is data."), header=False)
            cause = gettext(
                "Line {line} was taken for the header, and no data follow it."
            )
            raise TableError(cause.format(line=line), "", line, [fix])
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
    start, shape = find_data(sample)
    data = sample[start:]
    has_index = _has_index(data)

    def regrouped(number: int, cells: list[str]) -> Row:
        line = text.lines[number - 1]
        return number, _as_names(line, cells, separator, shape.width, has_index)

    comments = [(number, line) for number, line in comments if number < data[0][0]]
    above = [regrouped(*row) for row in sample[:start] if not _is_rule(row[1])]
    above = _add_percent_rows(above, comments, separator, shape)
    titles, headings, body = _split_at_header(above, shape)
    if not shape.numeric:  # nothing marks the header but its place, at the top
        titles, headings, body = above, [], []
    body += data
    if header is False:
        headings, body = [], headings + body
    elif not headings and (
        header
        or (not shape.numeric and not _starts_with_values(body))
        or _is_numbered(body, separator, text.cautions)
    ):
        count = 2 if not shape.numeric and _has_units_above_gaps(body) else 1
        headings, body = body[:count], body[count:]
    elif not above and shape.width > 1:
        # numpy.savetxt writes the header as a comment. One with ":", "=", a final
        # full stop or a number is more likely a remark.
        last_comments = [
            regrouped(number, split_line(uncommented(line), separator))
            for number, line in comments
            if number >= body[0][0] - 2 and not re.search(r"[:=]|\.$|\s\d+\b", line)
        ]
        _, headings, between = _split_at_header(last_comments, shape)
        if between or (headings and headings[-1][0] + 1 < body[0][0]):
            headings = []
    elif titles and not headings:
        number, cells = titles[-1]
        if separator != " " and sum(map(bool, cells)) > 1:
            # If most rows would fit that header, the other rows are at fault.
            if 2 * sum(not any(row[len(cells) :]) for _, row in body) >= len(body):
                return titles[-1:], body, len(cells)
            raise _too_few_names(titles, body[0])
        text.cautions.append(_taken_for_a_title(number, shape.width))
    like_rows = [n for n, cells in sample[:start] if shape.is_clean_row(cells)]
    text.cautions += _doubt_titles(titles, headings, shape, like_rows)
    return headings, body, shape.width


def _as_names(
    line: str, cells: list[str], separator: str, width: int, has_index: bool
) -> list[str]:
    """Split a line above the data again, if that gives a name for each column."""
    is_indented = line.startswith(" ")
    line = line.lstrip(f"{COMMENT_MARKS} ")
    # R and pandas write no name above the rows' labels. R quotes, and pandas indents.
    is_from_r = line.count('"') == 2 * len(cells)
    is_from_pandas = is_indented and separator == " " and has_index
    if len(cells) == width - 1 and (is_from_r or is_from_pandas):
        return ["", *cells]
    if separator == " " and all(cell.endswith(",") for cell in cells[:-1]):
        cells = [cell.removesuffix(",") for cell in cells]
    if len(cells) != width and (separator in " \t" or ",\t" in line):
        return _split_to_width(line, width) or cells
    return cells


def _add_percent_rows(
    above: list[Row], comments: list[tuple[int, str]], separator: str, shape: Shape
) -> list[Row]:
    """Take back the lines whose % is no comment mark: ``%Fe,%Cu``, or units ``%,m``."""
    rows = dict(above)
    has_header = any(shape.could_name(r) and not shape.as_units(r) for _, r in above)
    for number, line in comments[-2:]:
        cells = split_line(line, separator)
        if not cells[0].startswith("%") or not shape.used <= len(cells) <= shape.width:
            continue
        are_names = sum(bool(re.match(r"% ?[^\W\d]", cell)) for cell in cells) > 1
        are_units = (
            shape.could_name(rows.get(number - 1, []))
            and cells[0] == "%"
            and all(map(UNIT.fullmatch, filter(None, cells)))
        )
        if (are_names and not has_header) or are_units:
            rows[number] = cells
    return sorted(rows.items())


def _too_few_names(titles: list[Row], first_row: Row) -> TableError:
    (line, cells), (header, names) = first_row, titles[-1]
    cause = ngettext(
        "Line {line} has {count} cell, but line {header} has {names}.",
        "Line {line} has {count} cells, but line {header} has {names}.",
        len(cells),
    ).format(line=line, count=len(cells), header=header, names=len(names))
    fix = Fix(gettext("Then the columns have no names."), skip=[n for n, _ in titles])
    return TableError(cause, gettext(CORRECT_IT), line, [fix])


def _taken_for_a_title(line: int, width: int) -> TableWarning:
    cause = ngettext(
        "Line {line} was taken for a title: it does not name {count} column.",
        "Line {line} was taken for a title: it does not name {count} columns.",
        width,
    ).format(line=line, count=width)
    advice = gettext("Put names with spaces in quotes.")
    return TableWarning(cause, [line], [confirm(skip=line)], advice)


def _starts_with_values(rows: list[Row]) -> bool:
    """Say whether the first two rows have a date, a time or NaN in the same column."""
    return len(rows) > 1 and any(
        all(
            cell and (LIKE_A_NUMBER.match(cell) or MISSING.match(cell)) for cell in pair
        )
        for pair in zip(rows[0][1], rows[1][1], strict=False)
    )


def _has_units_above_gaps(rows: list[Row]) -> bool:
    """Say whether the second row holds units, for columns with no readings yet."""
    if len(rows) < 3:
        return False
    pairs = zip(rows[1][1], rows[2][1], strict=False)
    units = [cell for cell, below in pairs if cell and MISSING.match(below)]
    return any(unit != "-" for unit in units) and all(map(UNIT.fullmatch, units))


def _has_index(rows: list[Row]) -> bool:
    """Say whether the first column counts 0, 1, ..., as pandas' index does."""
    return len(rows) > 1 and all(row[0] == str(n) for n, (_, row) in enumerate(rows))


def _is_numbered(body: list[Row], separator: str, cautions: list[TableWarning]) -> bool:
    """Say whether the first row is pandas' names: 0, 1, 2, or any above its index."""
    number, first = body[0]
    if first[0] == "" and _has_index(body[1:]):
        return True
    names = first[1:] if first[0] == "" else first  # its index has no name
    if len(body) < 2 or names != [str(index) for index in range(len(names))]:
        return False
    if names != first:
        return True
    fractions = [bool(re.search("[.,e]", c)) for _, row in body[1:] for c in row if c]
    if len(names) > 2 and all(fractions) and separator != " ":
        return True
    likely = len(names) > 2 and any(fractions) and separator != " "
    if separator != " " or all(fractions):
        if likely:
            cause = gettext(
                "Line {line} counts 0, 1, ... like pandas' names for columns, and was "
                "read as names."
            )
            other = Fix(gettext("Then it is data."), header=False)
        else:
            cause = gettext(
                "Line {line} counts 0, 1, ... like pandas' names for columns, and was "
                "read as data."
            )
            other = Fix(gettext("Then the line names the columns."), header=True)
        fixes = [other, confirm(header=likely)]
        cautions.append(TableWarning(cause.format(line=number), [number], fixes))
    return likely


def _split_at_header(
    above: list[Row], shape: Shape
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


def _split_to_width(line: str, width: int) -> list[str] | None:
    """Split a header whose names hold spaces, such as ``depth (m)  air time``."""
    outside_brackets = r"\s+(?![\s(\[])(?![^(\[]{0,40}[)\]])"
    for gap in (r"\s*\t\s*", r"\s{2,}|\t", outside_brackets, r"\s*[,;]\s*", r"\n"):
        if len(cells := re.split(gap, line.strip())) == width:
            return [cell.strip('",') for cell in cells]
    return None


def _is_rule(cells: list[str]) -> bool:
    return all(map(_RULE.fullmatch, filter(None, cells)))


def _doubt_titles(
    titles: list[Row], headings: list[Row], shape: Shape, like_rows: list[int]
) -> Iterator[TableWarning]:
    """Warn of titles that may be a header, or data, as the lines `like_rows` may."""
    if titles and headings:
        number, cells = titles[-1]
        is_adjacent = number + 1 == headings[0][0]
        if is_adjacent and shape.could_name(cells) and not is_setting(cells):
            cause = gettext(
                "Line {line} was taken for a title, and the next for the header."
            ).format(line=number)
            effect = gettext("Then line {line} is the header.").format(line=number)
            fixes = [confirm(skip=number), Fix(effect, skip=[n for n, _ in headings])]
            yield TableWarning(cause, [number], fixes)

    def may_be_data(number: int, cells: list[str]) -> bool:
        if 2 * sum(bool(NUMBER.match(cell)) for cell in cells) > sum(map(bool, cells)):
            return True
        if not has_number(cells) or is_setting(cells):
            return False
        return number in like_rows or (len(titles) > 2 and shape.may_be_row(cells))

    if lines := [number for number, cells in titles if may_be_data(number, cells)]:
        cause = gettext("{lines}: numbers above the table were left out.")
        fixes = [confirm(skip=titles[-1][0])]
        yield TableWarning(cause.format(lines=list_lines(lines)), lines, fixes)
