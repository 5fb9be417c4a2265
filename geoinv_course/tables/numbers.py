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

from .messages import Fix, TableError, TableWarning, leave_out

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
_WORD = _whole_cell(rf"(?!(?:{_EITHER}|{_MISSING})$).+")
_NOT_WITH = {
    mark: _whole_cell(rf"(?!(?:{_number_pattern(mark)}|{_MISSING})$).+")
    for mark in ".,"
}
_TWO_READINGS = {
    mark: _whole_cell(rf"{_SIGN}?[1-9]\d{{0,2}}[{mark}]\d\d\d") for mark in ".,"
}
# Such as 5 m, 18.4±0.5, or the 1.0-2.0 of fixed-width columns that touch.
_NUMBER_AND_MORE = _whole_cell(
    rf"(?:{_EITHER})(?:[ \xa0%°a-z][^\d\n]*|(?: ?±|-\d*\.).+|(?<=\.\d\d)-\d+)"
)
_HUNDREDS = _whole_cell(rf"{_SIGN}?\d\d\d")
_LEADING_ZERO = _whole_cell(r"0\d+")
_LIKE_A_LABEL = _whole_cell(r"\d+[DE]\d+")
_DIGITS_AS_ZERO = str.maketrans("123456789", "0" * 9)
_LONG_INTEGER = _whole_cell(r"[-+]?\d{16,}")


@dataclass
class Column:
    name: str
    cells: str
    lines: Sequence[int]
    unit: str

    @cached_property
    def forms(self) -> str:
        """The distinct cells once every digit is 0: a million make a handful."""
        return "\n".join(set(self.cells.translate(_DIGITS_AS_ZERO).split("\n")))

    def find_misfit(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        """Search the cells, unless the forms already show that all are numbers."""
        return pattern.search(self.forms) and pattern.search(self.cells)

    def line_of(self, found: re.Match[str]) -> int:
        return self.lines[found.string.count("\n", 0, found.start())]

    def locate(self, found: re.Match[str]) -> str:
        return f"Line {self.line_of(found)}, column {self.name!r}: {found[0][:40]!r}"

    def refuse(self, found: re.Match[str], why: str, *fixes: Fix) -> TableError:
        cause = f"{self.locate(found)} {why}."
        return TableError(cause, "Correct it.", self.line_of(found), fixes)

    def doubt(self, found: re.Match[str], why: str, effect: str) -> TableWarning:
        cause, fix = f"{self.locate(found)} {why}.", Fix(effect, text=[self.name])
        return TableWarning(cause, [self.line_of(found)], [fix], columns=[self.name])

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
    if lines[0] == column.lines[0] and column.name.startswith("column_"):
        fixes += [Fix("if the line names the columns", header=True)]
    # A line of words alone is a heading or a remark, and says nothing of its columns.
    is_prose = 1 < len(numeric) == max(Counter(line for line, _ in slips).values())
    if not is_prose and len(words) < 4 and not re.search(r"\d", "".join(words)):
        fixes += [Fix("if that marks a missing value", missing=words)]
    fixes += leave_out(lines, len(column.lines))
    if not is_prose or len(lines) > 3:
        fixes += [Fix("to keep that as text", text=[c.name for c, _ in faulty])]
    raise column.refuse(word, "is not a number", *fixes)


def _is_numeric(column: Column, cautions: list[TableWarning]) -> bool:
    label = "if it is a label"
    if column.find_misfit(_WORD) is None:
        if padded := _LEADING_ZERO.search(column.forms) and (
            _LEADING_ZERO.search(column.cells)
        ):
            why = "loses its leading zero as a number"
            cautions.append(column.doubt(padded, why, label))
        found = _LIKE_A_LABEL.match(column.cells)
        if found and all(map(_LIKE_A_LABEL.match, column.forms.split("\n"))):
            if "D" in column.forms and "E" in column.forms:  # no program writes both
                return False
            cautions.append(column.doubt(found, "was read as a number", label))
        return True
    number = NUMBER.search(column.cells)
    if number is None:
        if crowded := _NUMBER_AND_MORE.match(column.cells):
            why = "stays text: its column does not have one number alone in each cell"
            cautions.append(column.doubt(crowded, why, "to confirm that"))
        return False
    filled = [cell for cell in column.cells.split("\n") if not MISSING.match(cell)]
    if 2 * len(LIKE_A_NUMBER.findall(column.cells)) >= len(filled):
        return True
    why = "stays text, like most of its column"
    cautions.append(caution := column.doubt(number, why, "to confirm that"))
    if len(words := {word for _, word in column.words()}) == 1:
        as_gaps = Fix("if that marks a missing value", missing=list(words))
        caution.fixes = [as_gaps, *caution.fixes]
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
    (column, point), (other_column, comma) = (
        next((c, found) for c in columns if (found := c.find_misfit(_NOT_WITH[mark])))
        for mark in ",."
    )
    raise TableError(
        f"The table mixes decimal marks. {column.locate(point)} has a point. "
        f"{other_column.locate(comma)} has a comma.",
        "Correct one of them.",
        other_column.line_of(comma),
        [Fix("to keep that as text", text=[other_column.name])],
    )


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
        fixes = [Fix(f"if it means {n}", decimal=m) for m, n in readings.items()]
        cause = f"{column.locate(found)} is ambiguous."
        raise TableError(cause, "", column.line_of(found), fixes)


def to_numbers(column: Column, decimal: str) -> NDArray[np.float64]:
    """Convert with Python's float, which rounds correctly."""
    if found := column.find_misfit(_NOT_WITH[decimal]):
        other = Fix("if that is the decimal mark", decimal=_OTHER_MARK[decimal])
        raise column.refuse(
            found, f"is not a number with {decimal!r} as its mark", other
        )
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
    if re.search(f"0{_SIGN}", column.forms):
        plain = re.sub(r"[-+](?<=\d.)", r"e\g<0>", plain)
    cells = plain.split("\n")
    values = np.fromiter(map(float, cells), np.float64, len(cells))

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
        line, cell = column.lines[lost[0]], cells[lost[0]][:40]
        raise TableError(
            f"Line {line}, column {column.name!r}: {cell!r} "
            "does not fit a 64-bit float.",
            "Correct it.",
            line,
            [Fix("to keep that as text", text=[column.name])],
        )
    return values
