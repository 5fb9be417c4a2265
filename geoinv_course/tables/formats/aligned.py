"""Columns that are lined up for the eye, with wide gaps or at fixed widths."""

import re

from geoinv_helpers.language import gettext

from ..messages import Fix, TableWarning, list_lines
from ..numbers import NUMBER
from ..rows import COMMENT, first_lines
from ..stages import Text

_GAP = re.compile(r"\s{2,}|\t")
_LABEL = re.compile(r"[^\W\d] \w")
_TOUCH = re.compile(r"\.\d+-\.?\d")
_ROW = re.compile(r"[-+.\deE ]+")


def quote_labels(text: Text) -> None:
    """Quote labels such as ``wet sand``, if only wide gaps give the rows one length."""
    top = [line for _, line in first_lines(text.lines, 200)]
    separator = "\t" if any("\t" in line for line in top) else None
    # Between spaces, the header's names may have any number of words.
    rows = top if separator else top[1:]
    is_ragged = len({len(line.split(separator)) for line in rows}) > 1
    widths = [len(_GAP.split(line.strip())) for line in top]
    is_even = len(set(widths)) == 1 and widths[0] > 1
    sample = "\n".join(top[1:])
    if (
        is_ragged
        and is_even
        and _LABEL.search(sample)
        and not re.search('[,;|"]', sample)
    ):
        for index, line in enumerate(text.lines):
            if not COMMENT.match(line):
                cells = _GAP.split(line.strip())
                text.lines[index] = " ".join(f'"{c}"' if " " in c else c for c in cells)


def part_numbers(text: Text) -> None:
    """Part the likes of ``71.30-110``, unless they may be ranges: ``1.5-2.5``."""
    lines = text.lines
    parted = {
        index: " ".join(map(_part, line.split()))
        for index, line in enumerate(lines)
        if "-" in line and _TOUCH.search(line) and _ROW.fullmatch(line)
    }
    parted = {i: row for i, row in parted.items() if row.split() != lines[i].split()}
    if not parted:
        return
    rows = {
        i: line for i, line in enumerate(lines) if _ROW.fullmatch(line) and "." in line
    }
    widths = {len(parted.get(index, row).split()) for index, row in rows.items()}
    aligned = len({len(row.rstrip()) for row in rows.values()}) == 1
    # A range has decimals at both ends, and is found in every row.
    ranges = all(re.search(r"\.\d+-\d*\.\d", lines[index]) for index in parted)
    uneven = len({len(row.split()) for row in rows.values()}) > 1
    if len(widths) == 1 and (text.names or (aligned and (uneven or not ranges))):
        for index, row in parted.items():
            lines[index] = row
        numbers = [index + 1 for index in parted]
        cause = gettext("{lines}: numbers that touch were parted at the minus.")
        fixes = (
            [] if uneven else [Fix(gettext("This keeps them whole."), separator=" ")]
        )
        cause = cause.format(lines=list_lines(numbers))
        text.cautions.append(TableWarning(cause, numbers, fixes))


def _part(cell: str) -> str:
    whole = NUMBER.match(cell) or "." not in cell  # 0.1234-100 and dates stay
    return cell if whole else re.sub(r"(?<=\d)-", " -", cell)
