"""The dumps of Scintrex CG-5 and CG-6 gravimeters, which are a kind of Geosoft XYZ."""

import re

from geoinv_helpers.language import gettext

from ..messages import Fix, TableError
from ..rows import first_lines
from ..stages import Text
from .geosoft import take_markers

_HEADER = re.compile(r"/-+[A-Z].*GRAV|/Station\tDate")


def prepare(lines: list[str]) -> Text | None:
    if not any(_HEADER.match(line) for _, line in first_lines(lines, 200)):
        return None
    headers = {n: line.strip() for n, line in enumerate(lines) if _HEADER.match(line)}
    first = next(iter(headers.values()))
    for index, header in headers.items():
        if header != first:
            fixes = [
                Fix(
                    gettext("This reads the rows above."),
                    skip=[*range(index + 1, len(lines) + 1)],
                ),
                Fix(gettext("This reads the rows below."), skip=index),
            ]
            cause = gettext(
                "Line {line} names other columns than the header above it."
            ).format(line=index + 1)
            raise TableError(cause, "", index + 1, fixes)
    text, _ = take_markers(lines)
    text.decimal = "."
    if first.startswith("/-"):  # CG-5
        text.separator, text.names = " ", re.findall(r"[^-/\s]+", first)
    else:
        text.separator, text.names = "\t", first[1:].split("\t")
        text.labels = [
            n for n in text.names if n.startswith(("Station", "Corrections"))
        ]
        text.codes = ["--"]  # for no position from the GPS
    return text
