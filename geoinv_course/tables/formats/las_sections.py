"""The sections of a LAS file: which hold data, and which lists the curves of each."""

import re
from dataclasses import dataclass
from itertools import pairwise

from geoinv_helpers.language import gettext

from ..messages import Fix, TableError
from ..rows import first_lines


@dataclass
class Section:
    title: str  # such as "~Core_Data | Core_Definition"
    line: int  # of the title
    lines: list[str]  # below the title

    @property
    def name(self) -> str:
        return re.split(r"[\s|]", self.title)[0].removeprefix("~")

    @property
    def kind(self) -> str:
        """~V, ~W, ~C or ~A as in version 2, or "definition" or "data" of version 3."""
        name = self.name.upper().partition("[")[0]
        if name == "LOG_DEFINITION":
            return "~C"
        if name == "LOG_DATA":
            return "~A"
        if "_DEFINITION" in name:
            return "definition"
        if "_PARAMETER" in name:
            return ""
        is_plain = "_" not in name or name.endswith("_INFORMATION")
        if name.startswith("ASCII") or (is_plain and name.startswith("A")):
            return "~A"
        if "|" in self.title or "_DATA" in name:
            return "data"
        return f"~{name[:1]}" if is_plain else ""

    @property
    def is_empty(self) -> bool:
        return not first_lines(self.lines, 1)


def split_sections(lines: list[str]) -> list[Section]:
    titles = [
        i for i, line in enumerate(lines) if "~" in line and line.lstrip()[0] == "~"
    ]
    return [
        Section(lines[start].strip(), start + 1, lines[start + 1 : end])
        for start, end in pairwise([*titles, len(lines)])
    ]


def find_logs(sections: list[Section]) -> dict[str, Section]:
    """Name the sections that hold data. The main logs come first."""
    logs: dict[str, Section] = {}
    for kind in ("~A", "data"):
        for section in sections:
            if section.kind == kind and not section.is_empty:
                name = section.name
                logs[f"{name} {len(logs) + 1}" if name in logs else name] = section
    if not logs:
        raise TableError(
            gettext("This LAS file lacks data: no section such as ~A has any rows.")
        )
    return logs


def find_curves(log: Section, sections: list[Section]) -> Section:
    """Find the section that a log's title names, or else the one that goes with it."""
    wanted = log.title.partition("|")[2].strip().upper()
    wanted = wanted or log.name.upper().replace("_DATA", "_DEFINITION")
    lists = [section for section in sections if section.kind in ("~C", "definition")]
    found = [section for section in lists if section.name.upper() == wanted]
    if not found and log.kind == "~A":
        found = [section for section in lists if section.kind == "~C"] or lists
    if not found:
        cause = gettext(
            "This LAS file lacks the list of curves for the data below line {line}."
        )
        raise TableError(cause.format(line=log.line), "", log.line)
    above = [section for section in found if section.line < log.line]
    curves = above[-1] if above else found[0]
    next_title = curves.line + len(curves.lines) + 1
    if curves.is_empty and next_title < log.line:
        cause = gettext(
            "The list of curves on line {line} is empty, because line {next} starts "
            "another section."
        ).format(line=curves.line, next=next_title)
        fix = Fix(gettext("Then the lines below it are the curves."), skip=[next_title])
        raise TableError(cause, "", next_title, [fix])
    return curves
