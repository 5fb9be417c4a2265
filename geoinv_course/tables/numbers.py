"""From cells to numbers: which columns are numeric, and what their marks mean.

A column is handled as one string with a cell on each line, so that a regular
expression checks a million cells in one call.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from geoinv_helpers.language import gettext

from .messages import (
    CORRECT_IT,
    Fix,
    TableError,
    TableWarning,
    confirm,
    keep_as_text,
    keep_only,
    leave_out,
)

_MINUS_SIGNS = "\u2212\u2010\u2011\u2012\u2013\u2014\ufe63\uff0d"
_GROUP_MARKS = " '\u2019\u00a0\u2009\u202f"
_OTHER_MARK = {".": ",", ",": "."}
_SIGN = f"[-+{_MINUS_SIGNS}]"


def _number_pattern(decimal: str) -> str:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{_OTHER_MARK[decimal]}{_GROUP_MARKS}]\d{{3}})+)"
    # "1." is a number, but "1," is a number and a separator.
    fraction = r"\.\d*" if decimal == "." else r",\d+"
    return (
        rf"{_SIGN}?(?:(?:{whole}(?:{fraction})?|[{decimal}]\d+)(?:[eEdD]{_SIGN}?\d+)?"
        rf"|\d?[{decimal}]\d{{3,}}[-+]\d{{3}}"  # Fortran drops the E of E-100
        r"|(?i:inf|infinity))"
    )


def _whole_cell(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"^(?:{pattern})$", re.MULTILINE | re.ASCII)


_EITHER = f"{_number_pattern('.')}|{_number_pattern(',')}"
_MISSING = r"|(?i:[-+]?nan|na|#?n/a|#n/d|-?\d\.#(?:ind|qnan)0*)"
NUMBER = _whole_cell(_EITHER)
MISSING = _whole_cell(_MISSING)
LIKE_A_NUMBER = _whole_cell(rf"[<>~(]?{_SIGN}?[.,]?\d.*")
# Cells that are no number, cells that are none with a given decimal mark, and cells
# such as 1.250, whose mark may be a decimal mark or may group thousands.
_WORD = _whole_cell(rf"(?!(?:{_EITHER}|{_MISSING})$).+")
_NOT_WITH = {
    mark: _whole_cell(rf"(?!(?:{_number_pattern(mark)}|{_MISSING})$).+")
    for mark in ".,"
}
_TWO_READINGS = {
    mark: _whole_cell(rf"{_SIGN}?[1-9]\d{{0,2}}[{mark}]\d\d\d") for mark in ".,"
}
# Such as 5 m, 18.4±0.5, or the 1.0-2.0 of fixed-width columns that touch, but not the
# time 0900 UTC. Also the negative numbers of accountants: 4.1- and (4.1).
_NUMBER_AND_MORE = _whole_cell(
    r"(?!\d{4} UTC)"
    rf"(?:{_EITHER})(?:[ \xa0%°a-z][^\d\n]*|(?: ?±|-\d*\.).+|(?<=\.\d\d)-\d+|-)"
    rf"|\((?:{_EITHER})\)"
)
_HUNDREDS = _whole_cell(rf"{_SIGN}?\d\d\d")
_LEADING_ZERO = _whole_cell(r"0\d+")
_LIKE_A_LABEL = _whole_cell(r"\d+[DE]\d+")
_DIGITS_AS_ZERO = str.maketrans("123456789", "0" * 9)
_LONG_INTEGER = _whole_cell(r"[-+]?\d{16,}")


@dataclass
class Column:
    """`cells` has one cell on each line, and `lines` their line numbers in the file."""

    name: str
    cells: str
    lines: Sequence[int]
    unit: str
    index: int  # in a row of the file

    @cached_property
    def forms(self) -> str:
        """The distinct cells once every digit is 0. They are quick to search."""
        return "\n".join(set(self.cells.translate(_DIGITS_AS_ZERO).split("\n")))

    def find_misfit(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        """Search the cells, unless the forms already show that all are numbers."""
        return pattern.search(self.forms) and pattern.search(self.cells)

    def line_of(self, found: re.Match[str]) -> int:
        return self.lines[found.string.count("\n", 0, found.start())]

    def has_word(self) -> bool:
        return self.find_misfit(_WORD) is not None

    def describe(self, sentence: str, line: int, cell: str) -> str:
        """Fill the fields of a sentence about one cell."""
        return sentence.format(line=line, column=self.name, cell=cell[:40])

    def refuse(self, found: re.Match[str], sentence: str, *fixes: Fix) -> TableError:
        line = self.line_of(found)
        cause = self.describe(sentence, line, found[0])
        return TableError(cause, gettext(CORRECT_IT), line, fixes)

    def doubt(self, found: re.Match[str], sentence: str, *fixes: Fix) -> TableWarning:
        line = self.line_of(found)
        cause = self.describe(sentence, line, found[0])
        return TableWarning(cause, [line], fixes, columns=[self.name])

    def words(self) -> Iterator[tuple[int, str]]:
        """Yield the cells that are neither numbers nor empty, with their lines."""
        cells = zip(self.lines, self.cells.split("\n"), strict=True)
        return ((line, cell) for line, cell in cells if _WORD.match(cell))


def find_numeric(columns: list[Column], cautions: list[TableWarning]) -> list[Column]:
    """Tell numbers from text, and refuse numbers with a typo among them."""
    numeric = [column for column in columns if _is_numeric(column, cautions)]
    faulty = [(c, word) for c in numeric if (word := c.find_misfit(_WORD))]
    if not faulty:
        return numeric
    slips = [slip for column, _ in faulty for slip in column.words()]
    lines, words = sorted({n for n, _ in slips}), sorted({word for _, word in slips})
    column, word = min(faulty, key=lambda fault: fault[0].line_of(fault[1]))
    fixes = []
    if column.name.startswith("column_"):  # no header was found
        as_header = gettext("Then the line names the columns.")
        row = column.lines.index(lines[0])
        is_word = not LIKE_A_NUMBER.match(word[0])
        if row == 0:
            fixes.append(Fix(as_header, header=True))
        elif is_word and len(numeric) == 1 < len(columns):  # below "Year,2024", say
            fixes.append(Fix(as_header, skip=column.lines[row - 1]))
    # A line of words alone is a heading or a remark, and says nothing of its columns.
    is_prose = 1 < len(numeric) == max(Counter(line for line, _ in slips).values())
    if is_prose and len(lines) == 1 and _may_start_a_table(lines[0], words, numeric):
        fixes += _either_table(lines[0], column.lines)
    else:
        are_few_words = len(words) < 4 and not re.search(r"\d", "".join(words))
        # The same word in every column of a line is a mark, not prose.
        if are_few_words and (not is_prose or len(words) == 1):
            fixes.append(_as_gaps(words))
        fixes += leave_out(lines, len(column.lines))
    if not is_prose or len(lines) > 3:
        fixes.append(keep_as_text([c.name for c, _ in faulty]))
    sentence = gettext("Line {line}, column {column!r}: {cell!r} is not a number.")
    raise column.refuse(word, sentence, *fixes)


def _may_start_a_table(line: int, words: list[str], numeric: list[Column]) -> bool:
    """Say whether a line among the rows has a new name for each column."""
    lines, names = numeric[0].lines, {column.name for column in numeric}
    are_names = not any(map(LIKE_A_NUMBER.match, words)) and len(words) == len(numeric)
    return are_names and set(words) != names and lines[0] < line < lines[-1]


def _either_table(header: int, lines: Sequence[int]) -> list[Fix]:
    """To leave out a second header would join two tables, so offer each one too."""
    row = lines.index(header)
    effect = gettext("Then the line is a remark inside one table.")
    return [
        keep_only(lines[:row], 0, lines[-1]),
        keep_only(lines[row + 1 :], lines[row - 1], lines[-1]),
        Fix(effect, skip=[header]),
    ]


def _as_gaps(words: list[str]) -> Fix:
    return Fix(gettext("Then that marks a missing value."), missing=words)


def _is_numeric(column: Column, cautions: list[TableWarning]) -> bool:
    name = [column.name]
    if not column.has_word():
        if padded := column.find_misfit(_LEADING_ZERO):
            sentence = gettext(
                "Line {line}, column {column!r}: {cell!r} loses its leading zero as "
                "a number."
            )
            cautions.append(column.doubt(padded, sentence, keep_as_text(name)))
        found = _LIKE_A_LABEL.match(column.cells)
        if found and all(map(_LIKE_A_LABEL.match, column.forms.split("\n"))):
            if "D" in column.forms and "E" in column.forms:  # no program writes both
                return False
            sentence = gettext(
                "Line {line}, column {column!r}: {cell!r} was read as a number, but "
                "may be a label."
            )
            cautions.append(column.doubt(found, sentence, keep_as_text(name)))
        return True
    number = NUMBER.search(column.cells)
    if number is None:
        if crowded := _NUMBER_AND_MORE.match(column.cells):
            sentence = gettext(
                "Line {line}, column {column!r}: {cell!r} stays text: its column does "
                "not have one number alone in each cell."
            )
            cautions.append(column.doubt(crowded, sentence, confirm(text=name)))
        return False
    filled = [cell for cell in column.cells.split("\n") if not MISSING.match(cell)]
    if 2 * len(LIKE_A_NUMBER.findall(column.cells)) >= len(filled):
        return True
    sentence = gettext(
        "Line {line}, column {column!r}: {cell!r} stays text, like most of its column."
    )
    words = list({word for _, word in column.words()})
    fixes = [_as_gaps(words)] if len(words) == 1 else []
    cautions.append(column.doubt(number, sentence, *fixes, confirm(text=name)))
    return False


def find_decimal(columns: Sequence[Column], separator: str) -> str:
    """Find the table's decimal mark. One number such as 0.125 or 18,42 settles it."""
    for mark, other in _OTHER_MARK.items():
        if any(column.find_misfit(_NOT_WITH[mark]) for column in columns):
            continue
        settled = any(column.find_misfit(_NOT_WITH[other]) for column in columns)
        for column in columns:
            _refuse_two_readings(column, mark, settled, separator)
        return mark
    column, point = _first_misfit(columns, decimal=",")
    other_column, comma = _first_misfit(columns, decimal=".")
    has_point = gettext("Line {line}, column {column!r}: {cell!r} has a point.")
    has_comma = gettext("Line {line}, column {column!r}: {cell!r} has a comma.")
    line = other_column.line_of(comma)
    sentences = [
        gettext("The table mixes decimal marks."),
        column.describe(has_point, column.line_of(point), point[0]),
        other_column.describe(has_comma, line, comma[0]),
    ]
    advice, fix = gettext("Correct one of them."), keep_as_text([other_column.name])
    raise TableError(" ".join(sentences), advice, line, [fix])


def _first_misfit(
    columns: Sequence[Column], decimal: str
) -> tuple[Column, re.Match[str]]:
    """Find the first cell that is no number with this decimal mark."""
    pattern = _NOT_WITH[decimal]
    return next((c, found) for c in columns if (found := c.find_misfit(pattern)))


def _refuse_two_readings(
    column: Column, mark: str, settled: bool, separator: str
) -> None:
    cells, other = column.cells, _OTHER_MARK[mark]
    found = _TWO_READINGS[other].search(cells) if other in cells else None
    if settled:
        # Among 0.875 and 1.375, a lone 1,125 is more likely a slip than a thousand.
        if mark not in cells or re.search(rf"[{other}]\d\d\d[{mark}]", cells):
            return
    elif not found and (separator in "\t;" or _HUNDREDS.search(cells)):
        # Programs write points between spaces or commas; spreadsheets may group.
        found = _TWO_READINGS["."].search(cells)
    if found:
        written = "," if "," in found[0] else "."
        readings = {
            written: found[0].replace(",", "."),
            _OTHER_MARK[written]: found[0].replace(written, ""),
        }
        fixes = [
            Fix(gettext("Then it means {number}.").format(number=number), decimal=mark)
            for mark, number in readings.items()
        ]
        sentence = gettext("Line {line}, column {column!r}: {cell!r} is ambiguous.")
        line = column.line_of(found)
        raise TableError(column.describe(sentence, line, found[0]), "", line, fixes)


def to_numbers(column: Column, decimal: str) -> NDArray[np.float64]:
    """Convert with Python's float, which rounds correctly."""
    if found := column.find_misfit(_NOT_WITH[decimal]):
        sentence = gettext(
            "Line {line}, column {column!r}: {cell!r} is not a number with the "
            "decimal mark in use."
        )
        fix = Fix(gettext("This takes the other mark."), decimal=_OTHER_MARK[decimal])
        raise column.refuse(found, sentence, fix)
    plain = column.cells
    if MISSING.search(column.forms):
        plain = MISSING.sub("nan", plain)
    for marks, replacement in [
        (_GROUP_MARKS + _OTHER_MARK[decimal], ""),
        (decimal, "."),
        (_MINUS_SIGNS, "-"),
        ("dD", "e"),
    ]:
        for mark in marks:
            plain = plain.replace(mark, replacement)
    if re.search(f"0{_SIGN}", column.forms):  # Fortran's 0.1234-100
        plain = re.sub(r"[-+](?<=\d.)", r"e\g<0>", plain)
    cells = plain.split("\n")
    values = np.fromiter(map(float, cells), np.float64, len(cells))

    # Overflow, underflow, and integers with more digits than a float holds.
    lost = [
        row
        for row in np.flatnonzero(np.isinf(values) | (values == 0)).tolist()
        if re.match(r"[-+0.]*[1-9]", cells[row])
    ]
    if np.any(np.abs(values) >= 2**53):
        lost += [
            row
            for row, cell in enumerate(cells)
            if _LONG_INTEGER.match(cell)
            and Decimal(cell) not in (Decimal(values[row]), Decimal(str(values[row])))
        ]
    if lost:
        sentence = gettext(
            "Line {line}, column {column!r}: {cell!r} does not fit a 64-bit float."
        )
        line, fix = column.lines[lost[0]], keep_as_text([column.name])
        cause = column.describe(sentence, line, cells[lost[0]])
        raise TableError(cause, gettext(CORRECT_IT), line, [fix])
    return values
