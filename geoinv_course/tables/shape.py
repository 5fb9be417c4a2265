"""What a row of data looks like, and where such rows begin."""

import re
from dataclasses import dataclass, field

from .numbers import LIKE_A_NUMBER, MISSING, NUMBER
from .rows import Row, count_filled, has_number, is_setting, usual_width

_BASE_UNIT = (
    r"(?:[kcmnµμu]?(?:m|s|Gal|gal)|[hkMG]?(?:Pa|Hz)|[mnµμu][TVAWS]|kg|[°º] ?[CF]?|K|C"
    r"|deg\w*|graus?|rad|[Oo]hm(?:[-. ]?m)?|Ωm?|SI|ppm|bar|psi|ft|min|sec|Ma|yr|%"
    r"|met(?:er|re|ro)s?|seconds?|[Cc]elsius|kelvin|g(?=/)|[WSAV](?=/)|cc|-)"
)
UNIT = re.compile(rf"[(\[].*[)\]]|{_BASE_UNIT}(?:[-^\d²³]*$|[\d²³]?[/·*].+)")
_NUMBERED = re.compile(r"\d.*|\S*\d\S*")
# Na and Nd are elements, so they may be names.
_NO_READING = re.compile(r"[-–—?*/.]*|(?!N[ad]$)(?i:n[./]?[ad]\.?|nan|null|none)")


@dataclass
class Shape:
    """The columns of the data. `numeric` and `numbered` hold their indices."""

    width: int
    used: int  # the width without the empty cells that trailing separators make
    numeric: list[int] = field(default_factory=list)
    numbered: list[int] = field(default_factory=list)  # dates, times, labels like S1

    def is_clean_row(self, cells: list[str]) -> bool:
        """Say whether a row has this width, and only numbers where they belong."""
        return (
            self._has_width(cells)
            and has_number(cells)
            and all(
                NUMBER.match(cells[index]) or MISSING.match(cells[index])
                for index in self.numeric
            )
        )

    def may_be_row(self, cells: list[str]) -> bool:
        """Tell a row with a slip or with no readings from a title or a header."""
        if not self.used <= len(cells) <= self.width:
            numbers = [bool(LIKE_A_NUMBER.match(cell)) for cell in cells if cell]
            starts_right = any(numbers[:1]) or 0 not in self.numeric
            return starts_right and 2 * sum(numbers) >= len(numbers)
        values = [cells[index] for index in self.numeric if cells[index]]
        if has_number(values):
            return True
        if values and all(LIKE_A_NUMBER.match(v) or MISSING.match(v) for v in values):
            return True
        is_numbered = any(_NUMBERED.fullmatch(cells[index]) for index in self.numbered)
        labels = [c for index, c in enumerate(cells) if c and index not in self.numeric]
        # One label alone may be a title, unless it follows an empty cell. The likes
        # of "-" may be units.
        is_one_title = len(labels) < 2 and (0 not in self.numeric or bool(cells[0]))
        is_labelled = not is_one_title and not all(map(UNIT.fullmatch, labels))
        return self._has_no_readings(cells) and (is_numbered or is_labelled)

    def could_name(self, cells: list[str]) -> bool:
        """Say whether a row may be the header, which must name a column of numbers."""
        if not self._has_width(cells) or self._has_no_readings(cells):
            return False
        named = [index for index, cell in enumerate(cells) if cell]
        return len(named) > 1 or named == [self.used - 1]

    def as_units(self, cells: list[str]) -> list[str] | None:
        """Return a unit for each column, if at least half of the cells are units."""
        if len(cells) == len(self.numeric) < self.used:  # none for the text columns
            given = dict(zip(self.numeric, cells, strict=True))
            cells = [given.get(index, "") for index in range(self.width)]
        if not self._has_width(cells):
            return None
        units = [bool(UNIT.fullmatch(cells[i])) for i in self.numeric if cells[i]]
        return cells if units and 2 * sum(units) >= len(units) else None

    def _has_width(self, cells: list[str]) -> bool:
        return len(cells) >= self.used and not any(cells[self.width :])

    def _has_no_readings(self, cells: list[str]) -> bool:
        values = [cells[index] for index in self.numeric]
        return bool(values) and all(map(_NO_READING.fullmatch, values))


def find_data(rows: list[Row]) -> tuple[int, Shape]:
    """Return the index of the first row of data, and the shape of such rows.

    In a table with no number, that row is the header, if there is one.
    """
    top = _count_preamble(rows)
    table = [cells for _, cells in rows[top:]]
    data = [cells for cells in table if has_number(cells)]
    if not data:
        width = usual_width(reversed(table))
        return top + list(map(len, table)).index(width), Shape(width, width)
    shape = _usual_shape(data)
    first = next(cells for cells in data if len(cells) == shape.width)
    start = table.index(next(filter(shape.is_clean_row, table), first))
    while start and shape.may_be_row(table[start - 1]):
        start -= 1
    return top + start, shape


def _count_preamble(rows: list[Row]) -> int:
    """Count the rows above the first full row of names, unless they may be data.

    Such rows, like ``LAT:;-10,125``, must not set the shape of the data, even if
    theirs are the only numbers so far.
    """
    lines, table = [number for number, _ in rows], [cells for _, cells in rows]
    width = usual_width(table)
    filled = {i: count_filled(row) for i, row in enumerate(table) if len(row) == width}
    most = max(filled.values())
    full = (index for index in filled if filled[index] == most)
    top = next((index for index in full if _are_names(table[index])), 0)
    if not any(has_number(table[i]) or filled[i] < most for i in filled if i > top):
        return 0  # words alone follow, so this is a footer
    is_set_apart = lines[top] > lines[top - 1] + 1  # by a blank line or a comment
    for cells in filter(has_number, table[:top]):
        is_full = count_filled(cells) >= most and not is_setting(cells)
        if NUMBER.match(cells[0]) or (is_full and not is_set_apart):
            return 0
    return top


def _are_names(cells: list[str]) -> bool:
    """Say whether a row has two words or more, all different, and nothing else."""
    names = list(filter(None, cells))
    if is_setting(cells) or len(names) < 2 or len(set(names)) < len(names):
        return False
    return not any(LIKE_A_NUMBER.match(n) or _NO_READING.fullmatch(n) for n in names)


def _usual_shape(data: list[list[str]]) -> Shape:
    # Titles may hold numbers. So the width is that of the rows with numbers alone,
    # or else that of the last two thirds.
    pure = [cells for cells in data if all(map(NUMBER.match, filter(None, cells)))]
    width = usual_width(pure if len(pure) > 1 else data[len(data) // 3 :])
    rows = [cells for cells in data if len(cells) == width]
    shape = Shape(width, used=0)
    for index, column in enumerate(zip(*rows, strict=True)):
        filled = list(filter(None, column))
        if not filled:
            continue
        shape.used = index + 1
        if 2 * sum(bool(NUMBER.match(cell)) for cell in filled) >= len(filled):
            shape.numeric.append(index)
        elif all(map(_NUMBERED.fullmatch, filled)):
            shape.numbered.append(index)
    return shape
