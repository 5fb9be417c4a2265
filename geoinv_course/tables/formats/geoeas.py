"""GeoEAS and GSLIB: a title, the count of columns, a line for each name, the rows."""

import re

from ..numbers import MISSING, NUMBER
from ..rows import first_lines, has_number
from ..stages import Text


def prepare(lines: list[str]) -> Text | None:
    # The size of a grid may follow the count.
    count = len(lines) > 3 and re.fullmatch(r"\s*(\d{1,5})(\s[-+.\deE\s]*)?", lines[1])
    if not count:
        return None
    start = 2 + int(count[1])
    names = [" ".join(line.split()) for line in lines[2:start]]
    rows = [line.split() for _, line in first_lines(lines[start:], 3)]
    if any(not n or NUMBER.match(n.split()[0]) or MISSING.match(n) for n in names):
        return None
    if not any(len(row) == len(names) and has_number(row) for row in rows):
        return None
    if len(names) < 2 and not (" " in lines[0].strip() and names[0].isidentifier()):
        return None  # more likely one column under a header, with a slip
    return Text([""] * start + lines[start:], " ", names=names)
