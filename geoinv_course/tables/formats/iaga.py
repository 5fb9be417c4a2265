"""IAGA-2002, the exchange format of magnetic observatories."""

import re

from ..rows import first_lines
from ..stages import Text


def prepare(lines: list[str]) -> Text | None:
    top = first_lines(lines, 1)
    if not any(re.match(r"(?i)\s*format\s+IAGA-?2002", line) for _, line in top):
        return None
    for number, line in enumerate(lines, start=1):
        if re.match(r"(?i)\s*DATE\s+TIME", line):
            # Nines stand for a missing value, and eights for one that is not recorded.
            names, codes = line.replace("|", " ").split(), [99999.0, 88888.0]
            return Text([""] * number + lines[number:], " ", ".", names, codes=codes)
    return None
