"""Well logs in the Log ASCII Standard, versions 1.2 to 3.0.

lasio reads the header. The data go the way of any table, which names the line of a
slip where lasio would shift the values or make them NaN.
"""

import io
import re
from typing import Any

from geoinv_helpers.language import gettext, ngettext

from ..limits import check_size
from ..messages import Fix, TableError, TableWarning
from ..rows import first_lines
from ..stages import Text
from .las_sections import Section, find_curves, find_logs, split_sections

_MOST_HEADER_LINES = 2000  # lasio's time grows as their square
_SEPARATORS = {"COMMA": ",", "TAB": "\t"}
_INDEX_NAME = re.compile(r"(?i)dep|md|tvd|e?tim|index")
# Version 3 gives a curve's format in braces: {S} is text, {DD/MM/YYYY} a date.
_TEXT_FORMAT = re.compile(r"(?i)\{\s*A?[SDMYH]")


def load(lines: list[str], sheet: str | None, sheets: list[str]) -> Text | None:
    """Return the chosen log, or the first, and list in `sheets` any choice of logs."""
    if not any(re.match(r"(?i)\s*~[VWC]", line) for _, line in first_lines(lines, 5)):
        return None
    sections = split_sections(lines)
    logs = find_logs(sections)
    if len(logs) > 1:
        sheets += logs
    choices = [Fix(gettext("This reads that log."), sheet=name) for name in logs]
    if sheet is not None and sheet not in logs:
        cause = gettext("{name!r} is not one of the logs {names}.")
        raise TableError(cause.format(name=sheet, names=list(logs)), fixes=choices)
    log = logs[sheet or next(iter(logs))]
    definition = find_curves(log, sections)
    items, curves = _read_header(log, definition, sections)
    settings = {name: item.value for name, item in items.items()}

    separator = _SEPARATORS.get(str(settings.get("DLM")).upper(), " ")
    data = [""] * log.line + log.lines
    if separator != ",":  # a comma can only be a decimal mark
        data = [re.sub(r"(?<=\d),(?=\d)", ".", x) if "," in x else x for x in data]
    if str(settings.get("WRAP")).upper() == "YES" and separator == " ":
        _unwrap(data, len(curves))

    curves, cautions = _check_order(curves, log, items.get("STRT"))
    if len(logs) > 1 and sheet is None:
        cause = gettext(
            "This LAS file has the sections of data {names}. Only the first log was "
            "read."
        ).format(names=list(logs))
        others = [other.line for other in logs.values() if other is not log]
        cautions.append(TableWarning(cause, others, choices))
    null = settings.get("NULL", "")
    return Text(
        data,
        separator,
        decimal=".",
        names=[curve.mnemonic for curve in curves],
        units=[curve.unit for curve in curves],
        may_be_labels=[
            line.partition(".")[0].strip()
            for line in definition.lines
            if _TEXT_FORMAT.search(line)
        ],
        codes=[] if null == "" else [null],
        has_index=True,
        cautions=cautions,
    )


def _read_header(
    log: Section, definition: Section, sections: list[Section]
) -> tuple[dict[str, Any], list[Any]]:
    """Return lasio's items for the settings of a log, by name, and for its curves."""
    import lasio

    header = []
    for title in ("~V", "~W"):
        found = [section for section in sections if section.kind == title]
        # Joined files have settings of their own, and the nearest ones above count.
        for section in [s for s in found if s.line < log.line] or found:
            header += section.lines if title in header else [title, *section.lines]
    header += ["~C", *definition.lines]
    cause = gettext(
        "The LAS header has more than {most} lines, the limit of read_table."
    )
    check_size(len(header), _MOST_HEADER_LINES, cause)
    try:
        # Never a str, which lasio would take for a path or a URL.
        parsed = lasio.read(
            io.StringIO("\n".join(line[:500] for line in header)),
            ignore_data=True,
            ignore_header_errors=True,
            mnemonic_case="preserve",
        )
    except Exception as error:
        cause = gettext("The header of this LAS file is damaged ({error}).")
        raise TableError(cause.format(error=error)) from None
    if not parsed.curves:
        cause = gettext("The section on line {line} of this LAS file lists no curves.")
        raise TableError(cause.format(line=definition.line), "", definition.line)
    # lasio makes up a section that is absent, with a NULL of its own.
    items = [*parsed.version, *(parsed.well if "~W" in header else [])]
    return {item.original_mnemonic.upper(): item for item in items}, list(parsed.curves)


def _check_order(
    curves: list[Any], log: Section, start: Any
) -> tuple[list[Any], list[TableWarning]]:
    """Hold the list of curves against the names on the ~A line, and against STRT.

    The order is changed only if both of those show the same other order.
    """
    depth = _misplaced_depth(curves, log, start)
    titled = _in_order_of_title(curves, log.title.split()[1:])
    listed = [curve.mnemonic for curve in curves]
    names = [curve.mnemonic for curve in titled]
    advice = gettext("Check the names, and correct the order in the file.")
    if depth is not None and titled[0] is depth:
        curves = titled
        cause = gettext(
            "The curves are listed as {listed}, but line {line} and STRT show the "
            "order {names}, which was used."
        )
    elif names != listed:
        cause = gettext(
            "The curves are listed as {listed}, and that order was used, but line "
            "{line} gives the order {names}."
        )
    elif depth is not None:
        cause = gettext(
            "The curves are listed as {listed}, and that order was used, but STRT "
            "shows that the first column below line {line} is the depth. The names "
            "may be on the wrong columns."
        )
    else:
        return curves, []
    cause = cause.format(listed=listed, names=names, line=log.line)
    return curves, [TableWarning(cause, [log.line], advice=advice, columns=listed)]


def _misplaced_depth(curves: list[Any], log: Section, start: Any) -> Any:
    """Return the depth's curve, if the data start at STRT but it is not first."""
    if start is None or _INDEX_NAME.match(curves[0].mnemonic):
        return None
    first_cells = [
        re.split(r"[\s,]", x.strip())[0] for _, x in first_lines(log.lines, 1)
    ]
    try:
        starts_there = float(first_cells[0]) == float(start.value)
    except (IndexError, ValueError):
        return None
    # The same unit may be written F, FT or FEET.
    has_its_unit = curves[0].unit[:1].upper() == start.unit[:1].upper()
    if not starts_there or has_its_unit:
        return None
    return next((curve for curve in curves if _INDEX_NAME.match(curve.mnemonic)), None)


def _in_order_of_title(curves: list[Any], words: list[str]) -> list[Any]:
    """Order the curves as the ~A line does, or leave them if it does not name them."""
    by_name = {curve.mnemonic.upper(): curve for curve in curves}
    words = [word.upper() for word in words]
    unnamed = [curve for name, curve in by_name.items() if name not in words]
    # One name may differ, as DEPTH does from DEPT.
    if len(unnamed) > 1 or not len(set(words)) == len(words) == len(curves) == len(
        by_name
    ):
        return curves
    return [by_name[word] if word in by_name else unnamed[0] for word in words]


def _unwrap(lines: list[str], width: int) -> None:
    """Move the values of each depth to the line where they start."""
    record: list[int] = []
    count = 0
    for index, line in enumerate(lines):
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        record.append(index)
        count += len(line.split())
        if count > width:
            break
        if count == width:
            lines[record[0]] = " ".join(lines[part] for part in record)
            for part in record[1:]:
                lines[part] = ""
            record, count = [], 0
    if record:
        # No skip= is offered: a value lost further up has shifted all that follow.
        start = record[0] + 1
        cause = ngettext(
            "Line {line} starts a wrapped LAS record of {count} value, but the list "
            "of curves has {width}.",
            "Line {line} starts a wrapped LAS record of {count} values, but the list "
            "of curves has {width}.",
            count,
        ).format(line=start, count=count, width=width)
        advice = gettext("Look there, and then above, for a value too few or too many.")
        raise TableError(cause, advice, start)
