"""Geosoft XYZ: comments after ``/``, markers such as ``Line 10``, ``*`` for a gap."""

import re

from ..missing import declared_codes
from ..rows import first_lines, has_number
from ..stages import Text

_MARKER = re.compile(
    r"(?i)\s*(?:li|line|(tie|trend|base|test|special|random))\s+([a-z]?-?\d[\w.:]*)\s*"
)


def prepare(lines: list[str]) -> Text | None:
    top = [line.lstrip() for _, line in first_lines(lines, 2000)]
    rows = [line for line in top if line[0] != "/" and not _MARKER.fullmatch(line)]
    if not any(has_number(_split(row)) for row in rows[:3]):
        return None
    width = len(_split(rows[0]))
    # Without comments, "Line 7" may be a title, and "Base 5" a row.
    if top[0][0] != "/" and not (
        width > 2
        and any(map(_MARKER.fullmatch, top[:2]))
        and sum(map(bool, map(_MARKER.fullmatch, lines))) > 1
    ):
        return None
    first, row = _split(top[0]), _split(rows[0])
    if len(first) == width and has_number(first[-1:]) and not has_number(row[:1]):
        return None  # rows with labels, of which the first is a path
    text, comments = take_markers(lines)
    text.codes = ["*", *declared_codes(top[: top.index(rows[0])])]
    if has_number(row):
        for comment in comments:
            names = _split(comment)
            are_words = all(re.search(r"[^\W\d]", name) for name in names)
            if len(names) == width and are_words and ":" not in comment:
                text.names = names
    return text


def take_markers(lines: list[str]) -> tuple[Text, list[str]]:
    """Blank the comments and markers. Also return the comments above the data."""
    text, comments, above = Text(lines), [], True
    for index, line in enumerate(lines):
        if line.lstrip().startswith("/"):
            if above:
                comments.append(line.strip().lstrip("/"))
            lines[index] = ""
        elif marker := _MARKER.fullmatch(line):
            text.segments[index + 1] = " ".join(filter(None, marker.groups()))
            lines[index] = ""
        elif line.strip():
            above = False
    return text, comments


def _split(line: str) -> list[str]:
    return re.split(r"\s*,\s*|\s+", line.strip())
