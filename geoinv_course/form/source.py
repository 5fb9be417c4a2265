"""The controls that name or upload one file, and settle how it is read."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from geoinv_course.explorers.live import caught_warnings
from geoinv_course.tables import Fix, TableError, TableWarning, read_table, spell
from geoinv_course.typed_numbers import Context
from geoinv_helpers.errors import InputError
from geoinv_helpers.language import gettext, ngettext

from .boxes import table_context, typed_in, within_reach_of
from .date_columns import add_dates, unread_dates
from .input_file import InputFile
from .options import read_codes, read_options
from .parts import NOTHING, Action, Parts, fill, reveal
from .rows import Rows, listed
from .settings import Mistake, Step, short
from .stored import StoredFile

MOST_BUTTONS = 6


class Source:
    """One table, read again only when the file or the options have changed.

    `options` alone says how it is read. The other controls write there.
    """

    def __init__(
        self, parts: Parts, step: Step, label: str, path: str, update: Action
    ) -> None:
        self.step = step
        self.fingerprint = ""  # of the file, when it was last looked at
        self.file_and_sheet: object = None  # that were last read
        self.edition = ""  # their content, for which the student's ticks hold
        self._uploaded: InputFile | None = None
        self._stamp: object = None
        self._last_read: tuple[str, pd.DataFrame] | None = None  # options, and table
        self._labels: dict[str, pd.Series[Any]] = {}
        self._doubts: list[TableWarning] = []
        self._unclear_code: InputError | None = None
        self.path = parts.text(label, value=path, action=self._named)
        self.upload = parts.upload(self._received)
        self.again = parts.button(gettext("Read again"), update)
        self.sheet = parts.menu(
            gettext("sheet or array"), {}, action=self._sheet_chosen
        )
        self.missing = parts.text(
            gettext("missing-value code"), gettext("none"), action=self._code_named
        )
        self.options = parts.text(
            gettext("options"), gettext("none, unless a message asks for one")
        )
        self.measured = parts.tick(gettext("Fit suspected codes as numbers"))
        self.remedies = [
            parts.button("", partial(self._fix_chosen, index), update)
            for index in range(MOST_BUTTONS)
        ]
        self.first_row = parts.row(self.path, self.upload, self.again)
        self.box = parts.stack(
            self.first_row,
            parts.row(self.sheet, self.missing, self.options),
            parts.row(*self.remedies, self.measured),
        )
        parts.run(partial(self._offer, {}))

    @property
    def file(self) -> InputFile:
        typed = str(self.path.value).strip().strip('"')  # Windows copies with quotes.
        return self._uploaded or InputFile(typed)

    @property
    def name(self) -> str:
        return self.file.name

    @property
    def cautions(self) -> list[str]:
        """The reader's doubts about the table."""
        return [
            f"{self.name}: {d.cause} {self._remedy(d)}".strip() for d in self._doubts
        ]

    def use(self, file: InputFile) -> None:
        """Turn to this file, as if the student had named or uploaded it."""
        if file.upload is None:
            self._uploaded, self.path.value, self.path.placeholder = None, file.path, ""
        else:
            label = gettext("uploaded: {name}").format(name=short(file.name))
            self._uploaded, self.path.value, self.path.placeholder = file, "", label
        self._forget_options()

    def stored(self) -> StoredFile:
        """What a notebook keeps of this file."""
        return StoredFile(
            path="" if self._uploaded else self.file.path,
            name=self.name,
            fingerprint=self.fingerprint,
            options=self.options.value,
            edition=self.edition,
            measured=self.measured.value,
        )

    def read_as_stored(self, stored: StoredFile) -> None:
        self.options.value = stored.options
        self.edition, self.measured.value = stored.edition, stored.measured

    def has_changed(self) -> bool:
        """Whether this is another file than was last looked at, or has been edited."""
        return self.file.stamp() != self._stamp

    def look(self) -> None:
        """Bring the fingerprint up to date."""
        if self.has_changed():
            self._stamp, self._last_read = self.file.stamp(), None
            self.fingerprint = self.file.fingerprint()

    def read(self) -> pd.DataFrame:
        """Give the table, with its dates as dates, or raise a Mistake."""
        self.look()
        if self._unclear_code:
            raise Mistake(self.step, self._unclear_code.cause)
        options = self.options.value
        if self._last_read and self._last_read[0] == options:
            return self._last_read[1]
        self._last_read, self._labels, self._doubts = None, {}, []
        keywords: dict[str, Any] = {}
        try:
            keywords = read_options(options)
            self._last_read = options, self._read(keywords)
        except TableError as error:
            self._offer(keywords, error.sheets, error.fixes)
            cause = f"{self.name}: {error.cause}"
            raise Mistake(self.step, cause, self._remedy(error)) from None
        except InputError as error:
            self._offer(keywords)
            raise Mistake(self.step, error.cause, error.remedy) from None
        except (ValueError, OSError, RuntimeError, TypeError) as error:
            self._offer(keywords)
            raise Mistake(self.step, f"{self.name}: {error}") from None
        return self._last_read[1]

    def labels_in(self, name: str) -> "pd.Series[Any]":
        """A column of names. As numbers, boreholes 1.1 and 1.10 would be one."""
        column = self.read()[name]
        if column.dtype.kind != "f" or not (column.dropna() % 1).any():
            return column
        if name not in self._labels:
            self._labels[name] = column
            with suppress(TableError):  # Saved arrays have no text.
                written = self._as_written(name).where(column.notna())
                if written.nunique() > column.nunique():
                    self._labels[name] = written
        return self._labels[name]

    def refuse_codes(self, rows: Rows, columns: list[str] | None = None) -> None:
        """Stop a fit that would use a suspected code, unless it is said to be real."""
        for doubt in self._doubts:
            if doubt.code is None or self.measured.value:
                continue
            names = [n for n in doubt.columns if columns is None or n in columns]
            has_code = (self.read()[names].to_numpy()[rows] == doubt.code).any(axis=1)
            if (found := rows[has_code]).size:
                cause = ngettext(
                    "{code} in data row {rows} would be fitted.",
                    "{code} in data rows {rows} would be fitted.",
                    found.size,
                ).format(code=short(doubt.code), rows=listed(found))
                remedy = gettext(
                    "If it marks a missing value, name it as the code under {step}. "
                    "If it was measured, tick the box there."
                )
                raise Mistake(self.step, cause, remedy.format(step=self.step.label))

    def _read(self, keywords: dict[str, Any]) -> pd.DataFrame:
        sheet = keywords.get("sheet", "")
        self.file_and_sheet = self.file, sheet
        if self.edition != (edition := f"{self.fingerprint} {sheet}"):
            self.edition, self.measured.value = edition, False
        if not self.file.path:
            raise InputError(gettext("Type the name of a file, or upload one."))
        with caught_warnings() as caught:
            table = read_table(self.file.readable, **keywords)
            add_dates(table)
            unread = list(unread_dates(table, _listed(keywords, "missing")))
        if keywords.get("decimal"):
            table.attrs["decimal"] = keywords["decimal"]
        doubts = [w.message for w in caught if isinstance(w.message, TableWarning)]
        self._doubts = doubts + unread
        sheets = table.attrs["sheets"]
        self._offer(
            keywords, sheets if len(sheets) > 1 else [], _fixes_of(self._doubts)
        )
        return table

    def _as_written(self, name: str) -> "pd.Series[Any]":
        keywords = read_options(self.options.value)
        keywords["text"] = [*_listed(keywords, "text"), name]
        with caught_warnings():  # They were shown after the first reading.
            try:
                return read_table(self.file.readable, **keywords)[name]
            except TableError as error:
                # It may be this column that showed which mark is the decimal one.
                marks = [
                    f.keywords for f in error.fixes if {*f.keywords} == {"decimal"}
                ]
                if not marks:
                    raise
                return read_table(self.file.readable, **keywords | marks[0])[name]

    def _offer(
        self,
        keywords: dict[str, Any],
        sheets: Sequence[str] = (),
        fixes: Sequence[Fix] = (),
    ) -> None:
        """Show what the options say, and the ways to change them."""
        not_chosen = gettext("not chosen"), NOTHING
        fill(self.sheet, sheets, keywords.get("sheet"), not_chosen)
        reveal(self.sheet, sheets)
        codes = _listed(keywords, "missing")
        self.missing.value = "; ".join(str(code).removesuffix(".0") for code in codes)
        reveal(self.measured, any(doubt.code for doubt in self._doubts))
        not_in_menu = [f for f in fixes if not (sheets and {*f.keywords} == {"sheet"})]
        self._fixes = not_in_menu[:MOST_BUTTONS]
        labels = [spell(fix.keywords) for fix in self._fixes]
        for index, button in enumerate(self.remedies):
            button.description = labels[index] if index < len(labels) else ""
            reveal(button, button.description)

    def _remedy(self, doubt: TableError | TableWarning) -> str:
        """The reader's remedy is for code. Here it is a button or a menu."""
        if isinstance(doubt, TableWarning) and doubt.code:
            return ""  # refuse_codes gives one, if the code matters
        ways = []
        for fix in doubt.fixes:
            if fix in self._fixes:
                way = gettext("Under {step}, you can press {button}.")
            elif {*fix.keywords} == {"sheet"}:
                way = gettext("Under {step}, choose a sheet or array.")
            else:
                way = gettext("Under {step}, you can add {button} to the options.")
            way = way.format(step=self.step.label, button=spell(fix.keywords))
            is_in_menu = fix not in self._fixes and {*fix.keywords} == {"sheet"}
            ways.append(way if is_in_menu else f"{way} {fix.effect}")
        return " ".join([doubt.advice, *dict.fromkeys(ways)]).strip()

    def _named(self) -> None:
        if str(self.path.value).strip():
            self._uploaded, self.path.placeholder = None, ""
        self._forget_options()

    def _received(self) -> None:
        files = self.upload.value
        if isinstance(files, dict):  # as Colab's ipywidgets 7 gives them
            files = [file | {"name": name} for name, file in files.items()]
        for file in files:
            self.use(InputFile(file["name"], bytes(file["content"])))
        # Emptied, so that the same file can be chosen again.
        self.upload.set_trait("value", type(self.upload.value)())

    def _forget_options(self) -> None:
        """An option such as skip=[3] must not pass from one file to the next."""
        self.options.value, self._unclear_code = "", None
        self._last_read, self._doubts = None, []
        self._offer({})

    def _sheet_chosen(self) -> None:
        sheet, self._unclear_code = self.sheet.value, None
        self.options.value = spell({"sheet": sheet}) if sheet else ""

    def _code_named(self) -> None:
        context = Context()
        if self._last_read:  # A code is among the numbers of the table.
            table = self._last_read[1]
            numbers = table.select_dtypes("number").to_numpy(float)
            context = within_reach_of(numbers, table_context(table))
        try:
            with typed_in(self.missing.description):
                self._apply({"missing": read_codes(self.missing.value, context)})
        except InputError as error:
            self._unclear_code = error

    def _fix_chosen(self, index: int) -> None:
        if index < len(self._fixes):  # not so after the second of two quick clicks
            self._apply(self._fixes[index].keywords)

    def _apply(self, keywords: dict[str, Any]) -> None:
        self._unclear_code = None
        with suppress(InputError):  # The next reading reports it.
            options = read_options(self.options.value) | keywords
            self.options.value = spell({k: v for k, v in options.items() if v != []})


def _listed(keywords: dict[str, Any], key: str) -> list[Any]:
    """A keyword that may be one value or several, as a list."""
    given = keywords.get(key, False)
    return [] if given is False else list(np.ravel(np.array(given, object)))


def _fixes_of(doubts: Iterable[TableWarning]) -> list[Fix]:
    """A code's second fix is left out: it would make numbers of declared codes too."""
    return [fix for d in doubts for fix in (d.fixes[:1] if d.code else d.fixes)]
