"""Well logs in the Log ASCII Standard, versions 1.2 to 3.0.

lasio reads the header. The data go the way of any table, which names the line of a
slip where lasio would shift the values or make them NaN.
"""

import io
import re

from ..limits import check_size
from ..messages import TableError, TableWarning
from ..rows import first_lines
from ..stages import Text

_MOST_HEADER_LINES = 2000  # lasio's time grows as their square


def prepare(lines: list[str]) -> Text | None:
    if not any(re.match(r"(?i)\s*~[VWC]", line) for _, line in first_lines(lines, 5)):
        return None
    import lasio

    header, data = [], [""] * len(lines)
    section, others, seen = "", [], False
    for index, line in enumerate(lines):
        if line.lstrip().startswith("~"):
            section = _section(line.strip().upper())
            if section == "~A" and seen:
                section = "other data"
            seen |= section == "~A"
            others += [index + 1] * (section == "other data")
            line = "" if section == "~A" else section
        if section == "~A":
            data[index] = line
        elif section in ("~V", "~W", "~C"):
            header.append(line[:500])
    check_size(len(header), _MOST_HEADER_LINES, "lines of LAS header")
    try:
        # Never a str, which lasio would take for a path or a URL.
        log = lasio.read(
            io.StringIO("\n".join(header)),
            ignore_data=True,
            ignore_header_errors=True,
            mnemonic_case="preserve",
        )
    except Exception as error:
        raise TableError(f"The header of this LAS file is damaged ({error}).") from None
    if not log.curves or not seen:
        raise TableError("This LAS file lacks its curves (~C) or its data (~A).")
    # lasio makes up a section that is absent, with a NULL of its own.
    items = [*log.version, *(log.well if "~W" in header else [])]
    given = {item.mnemonic.upper(): item.value for item in items}
    separator = {"COMMA": ",", "TAB": "\t"}.get(str(given.get("DLM")).upper(), " ")
    if separator != ",":  # a comma can only be a decimal mark
        data = [re.sub(r"(?<=\d),(?=\d)", ".", x) if "," in x else x for x in data]
    if str(given.get("WRAP")).upper() == "YES" and separator == " ":
        _unwrap(data, len(log.curves))
    cause = "This LAS file has more sections of data. Only the first log was read."
    return Text(
        data,
        separator,
        decimal=".",
        names=[curve.mnemonic for curve in log.curves],
        units=[curve.unit for curve in log.curves],
        codes=[given["NULL"]] if given.get("NULL", "") != "" else [],
        has_index=True,
        cautions=[TableWarning(cause, others)] if others else [],
    )


def _section(title: str) -> str:
    """Give the sections of version 3 the letters that they had before."""
    name = re.split(r"[\s|\[]", title)[0]
    letter = title[:2] if "_" not in name or name.endswith("_INFORMATION") else ""
    if letter == "~A" or name == "~LOG_DATA":
        return "~A"
    if "|" in title or name.endswith("_DATA"):
        return "other data"
    return "~C" if name == "~LOG_DEFINITION" else letter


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
        raise TableError(
            f"Line {record[0] + 1} starts a wrapped LAS record of {count} values, but "
            f"there are {width} curves.",
            "Look there, and then above, for a value too few or too many.",
            record[0] + 1,
        )
