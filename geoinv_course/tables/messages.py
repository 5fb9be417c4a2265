"""The reader's errors and warnings, and the keywords that they offer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from geoinv_helpers.errors import InputError


class Fix:
    """Keywords of read_table to put in place of those given, and what they do."""

    def __init__(self, effect: str, **keywords: Any) -> None:
        self.effect, self.keywords = effect, keywords

    def __repr__(self) -> str:
        return f"{spell(self.keywords)} {self.effect}"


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
    if not fixes:
        return advice
    start = f"{advice.removesuffix('.')}, or pass" if advice else "Pass"
    return f"{start} {'; or '.join(map(str, fixes))}."


def spell(keywords: Mapping[str, Any]) -> str:
    """Write keywords as they are typed in a call.

    >>> spell({"decimal": ",", "skip": [2, *range(10, 99)]})
    "decimal=',', skip=[2, *range(10, 99)]"
    """
    spelled = {key: repr(value) for key, value in keywords.items()}
    if isinstance(lines := keywords.get("skip"), list):
        parts: list[str] = []
        for _, group in groupby(enumerate(lines), key=lambda pair: pair[1] - pair[0]):
            run = [line for _, line in group]
            parts += [f"*range({run[0]}, {run[-1] + 1})"] if run[6:] else map(str, run)
        spelled["skip"] = f"[{', '.join(parts)}]"
    return ", ".join(f"{key}={value}" for key, value in spelled.items())


def list_lines(numbers: Sequence[int], word: str = "Line") -> str:
    more = f" and {len(numbers) - 10} more" if len(numbers) > 10 else ""
    return f"{word}{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:10]))}{more}"


def leave_out(lines: Sequence[int], among: int | None = None) -> list[Fix]:
    """Offer to skip lines, unless they are too many `among` the rows to be slips."""
    few = among is None or len(lines) <= max(min(3, among // 2), among // 5)
    return [Fix("to leave out what does not fit", skip=list(lines))] * few
