"""The controls that name or upload one file, and settle how it is read."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import ipywidgets as widgets
import numpy as np
import pandas as pd

from geoinv_course.explorers.live import caught_warnings
from geoinv_course.tables import (
    Fix,
    TableError,
    TableWarning,
    find_dates,
    read_table,
    spell,
)
from geoinv_helpers.errors import InputError

from .options import read_codes, read_options
from .parts import NOTHING, Action, Parts, fill, reveal
from .rows import Rows, listed
from .settings import Mistake, short

MOST_BUTTONS = 6


class Source:
    """One table, read again only when the file or the options have changed.

    `options` alone says how it is read. The other controls write there.
    """

    def __init__(
        self, parts: Parts, step: str, label: str, path: str, update: Action
    ) -> None:
        self.step = step
        self.choice: object = None  # which file and sheet were last read
        self.edition: object = None  # the same, and which version of them
        self._doubts: list[TableWarning] = []
        self._uploaded: tuple[str, bytes] | None = None
        self._last_seen: object = None
        self._last_read: tuple[str, pd.DataFrame] | None = None
        self.path = parts.text(label, value=path, action=self._named)
        self.upload = parts.control(widgets.FileUpload, "Upload", self._received)
        self.again = parts.button("Read again", update)
        self.sheet = parts.menu("sheet or array", {}, action=self._sheet_chosen)
        self.missing = parts.text("missing-value code", "none", action=self._code_named)
        self.options = parts.text("options", "none, unless a message asks for one")
        self.measured = parts.tick("Fit suspected codes as numbers")
        self.remedies = [
            parts.button("", partial(self._fix_chosen, index), update)
            for index in range(MOST_BUTTONS)
        ]
        self.box = parts.stack(
            parts.row(self.path, self.upload, self.again),
            parts.row(self.sheet, self.missing, self.options),
            parts.row(*self.remedies, self.measured),
        )
        parts.run(partial(self._offer, {}))

    @property
    def name(self) -> str:
        """The name of the file, without its folder."""
        return self._uploaded[0] if self._uploaded else Path(self._typed).name

    @property
    def cautions(self) -> list[str]:
        """The reader's doubts about the table."""
        return [
            f"{self.name}: {d.cause} {self._remedy(d)}".strip() for d in self._doubts
        ]

    def has_changed(self) -> bool:
        """Whether this is another file than was last read, or has been edited."""
        return self._identity() != self._last_seen

    def read(self) -> pd.DataFrame:
        """Give the table, with its dates as dates, or raise a Mistake."""
        options = self.options.value
        if self.has_changed() or not self._last_read or self._last_read[0] != options:
            self._last_seen, self._last_read, self._doubts = self._identity(), None, []
            keywords: dict[str, Any] = {}
            try:
                keywords = read_options(options)
                self._last_read = options, self._read(keywords)
            except TableError as error:
                self._offer(keywords, error.sheets, error.fixes)
                cause = f"{self.name}: {error.cause}"
                raise Mistake(self.step, cause, self._remedy(error)) from None
            except (ValueError, OSError, RuntimeError, TypeError) as error:
                self._offer(keywords)
                cause = (
                    str(error)
                    if isinstance(error, InputError)
                    else f"{self.name}: {error}"
                )
                raise Mistake(self.step, cause) from None
        return self._last_read[1]

    def refuse_codes(self, rows: Rows, columns: list[str] | None = None) -> None:
        """Stop a fit that would use a suspected code, unless it is said to be real."""
        for doubt in self._doubts:
            if doubt.code is None or self.measured.value:
                continue
            names = [n for n in doubt.columns if columns is None or n in columns]
            found = (self.read()[names].to_numpy()[rows] == doubt.code).any(axis=1)
            if found.any():
                raise Mistake(
                    self.step,
                    f"{short(doubt.code)} in {listed(rows[found])} would be fitted.",
                    "If it marks a missing value, name it as the code under "
                    f"{self.step}. If it was measured, tick the box there.",
                )

    def _read(self, keywords: dict[str, Any]) -> pd.DataFrame:
        self.choice = self._uploaded or self._typed, keywords.get("sheet")
        if self.edition != (edition := (self.choice, self._last_seen)):
            self.edition, self.measured.value = edition, False
        if not (self._uploaded or self._typed):
            raise InputError("Type the name of a file, or upload one.")
        content = self._uploaded[1] if self._uploaded else self._typed
        with caught_warnings() as caught:
            table = read_table(content, **keywords)
            for name, dates in reversed(find_dates(table).items()):
                if name in table:
                    table[name] = dates
                else:  # A date with its time of day is the better first guess.
                    table.insert(0, name, dates)
        self._doubts = [
            w.message for w in caught if isinstance(w.message, TableWarning)
        ]
        # A code's second fix would turn the declared codes into numbers too.
        fixes = [f for d in self._doubts for f in d.fixes[: 1 if d.code else None]]
        sheets = table.attrs["sheets"]
        self._offer(keywords, sheets if len(sheets) > 1 else [], fixes)
        return table

    def _offer(
        self,
        keywords: dict[str, Any],
        sheets: Sequence[str] = (),
        fixes: Sequence[Fix] = (),
    ) -> None:
        """Show what the options say, and the ways to change them."""
        fill(self.sheet, sheets, keywords.get("sheet"), ("not chosen", NOTHING))
        reveal(self.sheet, sheets)
        codes = keywords.get("missing", False)
        codes = [] if codes is False else np.ravel(np.array(codes, object)).tolist()
        self.missing.value = "; ".join(str(c).removesuffix(".0") for c in codes)
        reveal(self.measured, any(doubt.code for doubt in self._doubts))
        self._fixes = [
            fix for fix in fixes if not sheets or set(fix.keywords) != {"sheet"}
        ]
        labels = [spell(fix.keywords) for fix in self._fixes]
        for index, button in enumerate(self.remedies):
            button.description = labels[index] if index < len(labels) else ""
            reveal(button, button.description)

    def _remedy(self, doubt: TableError | TableWarning) -> str:
        """The reader's remedy is for code. Here it is a button or a menu."""
        if isinstance(doubt, TableWarning) and doubt.code:
            return ""  # refuse_codes gives one, if the code matters
        ways = [f"press {fix}" for fix in doubt.fixes if fix in self._fixes]
        if len(ways) < len(doubt.fixes):
            ways.append("choose a sheet or array")
        start = (
            f"{doubt.advice.removesuffix('.')}, or under" if doubt.advice else "Under"
        )
        return f"{start} {self.step}, {'; or '.join(ways)}." if ways else doubt.advice

    @property
    def _typed(self) -> str:
        return str(self.path.value).strip().strip('"')  # Windows copies paths in quotes

    def _identity(self) -> object:
        if self._uploaded:
            return self._uploaded
        try:
            status = Path(self._typed).expanduser().stat()
        except (OSError, ValueError, RuntimeError):
            return self._typed
        return self._typed, status.st_mtime_ns, status.st_size

    def _named(self) -> None:
        if self._typed:
            self._uploaded, self.path.placeholder = None, ""
        self.options.value = ""  # skip=[3] must not pass from one file to the next

    def _received(self) -> None:
        files = self.upload.value
        if isinstance(files, dict):  # as Colab's ipywidgets 7 gives them
            files = [file | {"name": name} for name, file in files.items()]
        for file in files:
            self._uploaded = file["name"], bytes(file["content"])
            self.path.placeholder = f"uploaded: {short(file['name'])}"
            self.path.value = self.options.value = ""
        # Emptied, so that the same file can be chosen again.
        self.upload.set_trait("value", type(self.upload.value)())

    def _sheet_chosen(self) -> None:
        self.options.value = self.sheet.value and spell({"sheet": self.sheet.value})

    def _code_named(self) -> None:
        self._apply({"missing": read_codes(self.missing.value)})

    def _fix_chosen(self, index: int) -> None:
        for fix in self._fixes[index : index + 1]:  # none, after a second quick click
            self._apply(fix.keywords)

    def _apply(self, keywords: dict[str, Any]) -> None:
        with suppress(InputError):  # The next reading reports it.
            options = read_options(self.options.value) | keywords
            self.options.value = spell({k: v for k, v in options.items() if v != []})
