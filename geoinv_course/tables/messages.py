"""The reader's errors and warnings, and the keywords that they offer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from geoinv_helpers.errors import InputError
from geoinv_helpers.language import gettext, gettext_noop, ngettext

CORRECT_IT = gettext_noop("Correct it.")
SAVE_AS_TABLE = gettext_noop("Save the table as .csv, .txt or .xlsx.")
MOST_LISTED = 10  # lines or names in one message


class Fix:
    """Keywords of read_table to put in place of those given.

    `effect` says what they do, in whole sentences.
    """

    def __init__(self, effect: str, **keywords: Any) -> None:
        self.effect, self.keywords = effect, keywords

    def __repr__(self) -> str:
        return f"{spell(self.keywords)}: {self.effect}"


class TableError(InputError):
    """Why a file was not read. `sheets` lists what ``sheet=`` can choose in it."""

    def __init__(
        self,
        cause: str,
        advice: str = "",
        line: int | None = None,
        fixes: Sequence[Fix] = (),
        sheets: Sequence[str] = (),
    ) -> None:
        super().__init__(cause, _remedy(advice, fixes), line)
        self.advice, self.fixes, self.sheets = advice, list(fixes), list(sheets)


@dataclass(eq=False)
class TableWarning(UserWarning):
    """A doubt about a table. `code` is a number that may mark missing values."""

    cause: str
    lines: Sequence[int] = ()
    fixes: Sequence[Fix] = ()
    advice: str = ""
    columns: Sequence[str] = ()
    code: float | None = None

    @property
    def line(self) -> int | None:
        return self.lines[0] if self.lines else None

    @property
    def remedy(self) -> str:
        return _remedy(self.advice, self.fixes)

    def __str__(self) -> str:
        return f"{self.cause} {self.remedy}".strip()


def _remedy(advice: str, fixes: Sequence[Fix]) -> str:
    sentences = [advice] if advice else []
    for fix in fixes:
        if sentences:
            offer = gettext("Or pass {keywords}:")
        else:
            offer = gettext("Pass {keywords}:")
        sentences += [offer.format(keywords=spell(fix.keywords)), fix.effect]
    return " ".join(sentences)


def spell(keywords: Mapping[str, Any]) -> str:
    """Write keywords as they are typed in a call.

    >>> spell({"decimal": ",", "skip": [2, *range(10, 99)]})
    "decimal=',', skip=[2, *range(10, 99)]"
    """
    spelled = {key: repr(value) for key, value in keywords.items()}
    if isinstance(lines := keywords.get("skip"), list):
        parts: list[str] = []
        # Consecutive lines have the same difference from their place in the list.
        for _, group in groupby(enumerate(lines), key=lambda pair: pair[1] - pair[0]):
            run = [line for _, line in group]
            if len(run) > 6:
                parts.append(f"*range({run[0]}, {run[-1] + 1})")
            else:
                parts += map(str, run)
        spelled["skip"] = f"[{', '.join(parts)}]"
    return ", ".join(f"{key}={value}" for key, value in spelled.items())


def list_lines(numbers: Sequence[int], are_rows: bool = False) -> str:
    """The label that starts a warning. An array has rows, where a file has lines.

    >>> list_lines([4, 6]), list_lines([2], are_rows=True)
    ('Lines 4, 6', 'Row 2')
    """
    count = len(numbers)
    if count > MOST_LISTED and are_rows:
        label = gettext("Rows {numbers} and {more} more")
    elif count > MOST_LISTED:
        label = gettext("Lines {numbers} and {more} more")
    elif are_rows:
        label = ngettext("Row {numbers}", "Rows {numbers}", count)
    else:
        label = ngettext("Line {numbers}", "Lines {numbers}", count)
    listed = ", ".join(map(str, numbers[:MOST_LISTED]))
    return label.format(numbers=listed, more=count - MOST_LISTED)


def confirm(**keywords: Any) -> Fix:
    """Offer keywords that give the same table, without the warning."""
    return Fix(gettext("This confirms that reading."), **keywords)


def keep_as_text(names: Sequence[str]) -> Fix:
    effect = ngettext(
        "This keeps the column as text.", "This keeps the columns as text.", len(names)
    )
    return Fix(effect, text=list(names))


def leave_out(lines: Sequence[int], among: int | None = None) -> list[Fix]:
    """Offer to skip lines, unless they are too many `among` the rows to be slips.

    A fifth of the rows may be slips, or up to three if that is at most half of them.
    """
    if among is not None and len(lines) > max(among // 5, min(3, among // 2)):
        return []
    return [Fix(gettext("This leaves out what does not fit."), skip=list(lines))]


def keep_only(table: Sequence[int], top: int, last_line: int) -> Fix:
    """Offer to read the rows on the lines `table`, and skip the first `top` lines."""
    effect = ngettext(
        "This reads the {count} row of lines {first} to {last}.",
        "This reads the {count} rows of lines {first} to {last}.",
        len(table),
    ).format(count=len(table), first=table[0], last=table[-1])
    below = range(table[-1] + 1, last_line + 1)
    return Fix(effect, skip=[*range(1, top + 1), *below] if below else top)
