"""The keywords of read_table: checking them, and adding a fix to them."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from numbers import Real
from typing import Any

from geoinv_helpers.language import gettext

from .messages import Fix, TableError


@dataclass(frozen=True)
class Options:
    separator: str | None
    decimal: str | None
    header: bool | None
    skip: int | Collection[int]
    text: str | Collection[str]
    encoding: str | None
    sheet: str | None
    missing: float | str | Collection[float | str]

    def __post_init__(self) -> None:
        if self.separator is not None and not (
            isinstance(self.separator, str)
            and re.fullmatch(r'[^\w\r\n"]', self.separator)
        ):
            raise TableError(
                gettext("separator= takes one character: ';', '\\t' or ' ', say.")
            )
        if self.decimal not in (None, ".", ","):
            raise TableError(gettext("decimal= takes '.' or ','."))
        if not (self.header is None or isinstance(self.header, bool)):
            raise TableError(
                gettext("header= takes True or False."),
                gettext("skip= leaves lines out."),
            )
        if not all(isinstance(n, int) and n >= 0 for n in as_list(self.skip)):
            raise TableError(
                gettext("skip= takes a count of lines, or a list of line numbers.")
            )
        if any(c is True or not isinstance(c, Real | str) for c in self.codes):
            raise TableError(
                gettext("missing= takes a number, a word, or a list of them.")
            )

    @property
    def skipped(self) -> Collection[int]:
        return _lines(self.skip)

    @property
    def codes(self) -> list[float | str]:
        codes = [] if self.missing is False else as_list(self.missing)
        number = re.compile(r"[-+]?\d+\.?\d*([eE][-+]?\d+)?")
        return [
            float(c) if isinstance(c, str) and number.fullmatch(c) else c for c in codes
        ]

    def complete(self, fix: Fix) -> Fix:
        """Add what skip=, text= and missing= hold already, so the fix replaces them."""
        keywords = dict(fix.keywords)
        for key, given in [("text", as_list(self.text)), ("missing", self.codes)]:
            if keywords.get(key):
                keywords[key] = list(dict.fromkeys(given + keywords[key]))
        if skip := keywords.get("skip"):
            lines = {*self.skipped, *_lines(skip)}
            is_count = isinstance(skip, int) and max(lines) == len(lines)
            keywords["skip"] = len(lines) if is_count else sorted(lines)
        return Fix(fix.effect, **keywords)


def _lines(skip: int | Collection[int]) -> Collection[int]:
    return range(1, skip + 1) if isinstance(skip, int) else set(skip)


def as_list(value: Any) -> list[Any]:
    several = isinstance(value, Collection) and not isinstance(value, str)
    return list(value) if several else [value]
