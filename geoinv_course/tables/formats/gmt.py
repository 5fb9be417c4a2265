"""GMT's tables of several segments, each of which starts with a line ``>``."""

import re

from ..numbers import LIKE_A_NUMBER
from ..rows import first_lines
from ..stages import Text

_MARKER = re.compile(r">(?![.\d])")  # >100 is a value above a limit


def prepare(lines: list[str]) -> Text | None:
    markers = [n for n, line in enumerate(lines, start=1) if line[:1] == ">"]
    markers = [number for number in markers if _MARKER.match(lines[number - 1])]
    rows = [line for _, line in first_lines(lines, 200) if line[0] != ">"]
    # Under a header or among commas, "> 2 mm,12" is a row.
    if not (markers and rows and LIKE_A_NUMBER.match(rows[0].strip())) or any(
        mark in rows[0] and mark in lines[markers[0] - 1] for mark in ",;"
    ):
        return None
    for number in markers:
        lines[number - 1] = ""
    # The first segment needs no marker.
    if first_lines(lines[: markers[0]], 1):
        markers.insert(0, 1)
    segments = {number: str(index + 1) for index, number in enumerate(markers)}
    return Text(
        lines, segments=segments if len(markers) > 1 else {}, segment_column="segment"
    )
