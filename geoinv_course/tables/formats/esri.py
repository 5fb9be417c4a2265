"""Esri's ASCII grids, whose rows are a table if each has a line of its own."""

import re
from itertools import takewhile

from geoinv_helpers.language import gettext

from ..messages import TableError
from ..missing import declared_codes
from ..rows import first_lines
from ..stages import Text

_KEY = re.compile(
    r"(?i)\s*(ncols|nrows|[xy]ll\w+|cellsize|d[xy]|nodata_value)\s+(\S+)\s*"
)


def prepare(lines: list[str]) -> Text | None:
    top = first_lines(lines, 10)
    keys = list(takewhile(bool, (_KEY.fullmatch(line) for _, line in top)))
    header = {key[1].lower(): key[2] for key in keys if key}
    if not {"ncols", "nrows"} <= header.keys() or len(keys) == len(top):
        return None
    number, row = top[len(keys)]
    if str(len(row.split())) != header["ncols"]:
        raise TableError(
            gettext("This file is an Esri grid whose lines are not its rows."),
            gettext("Read it with the library rasterio: rasterio.open."),
        )
    end = number - 1
    return Text([""] * end + lines[end:], " ", codes=[*declared_codes(lines[:end])])
