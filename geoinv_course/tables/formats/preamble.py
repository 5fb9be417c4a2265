"""Plain tables behind a closed header, a count of their rows, or comment marks."""

import re
from itertools import pairwise

from geoinv_helpers.language import gettext

from ..messages import TableWarning
from ..missing import declared_codes
from ..numbers import NUMBER
from ..rows import COMMENT, first_lines, has_number, uncommented
from ..stages import Text

_END = re.compile(r"(?i)\W*end[ _]?(of[ _])?head(er)?\W*|\*END\*\s*|\*/\s*")


def prepare(lines: list[str]) -> Text | None:
    top = first_lines(lines, 2000)
    if not top:
        return _behind_comment_marks(lines)
    for (end, line), (_, row) in pairwise(top):
        if _END.fullmatch(line):
            return _below_header(lines, end, row.split())
    number, count = top[0][0], top[0][1].partition("#")[0].strip()
    if count.isdecimal() and len(top) > 2 and len(top[1][1].split()) > 1:
        rows = sum(bool(line.strip()) and not COMMENT.match(line) for line in lines)
        if count == str(rows - 1) and all(map(NUMBER.match, top[1][1].split())):
            lines[number - 1] = ""
            return Text(lines)
    return None


def _below_header(lines: list[str], end: int, row: list[str]) -> Text:
    """Keep the header's last two lines if they can be the names and units."""
    text = Text([""] * end + lines[end:], codes=[*declared_codes(lines[:end])])
    for number, line in reversed(first_lines(lines[: end - 1], end)[-2:]):
        if len(line.split()) != len(row) or has_number(line.split()):
            break
        text.lines[number - 1] = line if has_number(row) else ""
    return text


def _behind_comment_marks(lines: list[str]) -> Text | None:
    bare = list(map(uncommented, lines))
    cells = (re.split(r"[\s,;]+", line.strip()) for line in bare)
    rows = [n for n, row in enumerate(cells, start=1) if all(map(NUMBER.match, row))]
    if len(rows) < 2:
        return None
    cause = gettext(
        "Line {line}: all lines are comments, so the table was read from them."
    ).format(line=rows[0])
    return Text(bare, cautions=[TableWarning(cause, rows)])
