"""The controls of the steps from Columns to Damping, and the settings they give."""

import html
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from geoinv_helpers.language import gettext

from .axis import UNIT_LABELS
from .guesses import DEPTH, guess_columns
from .parts import NOTHING, Parts, fill, put_back, reveal, stored_value
from .settings import DAMPINGS, RULES, Mistake, Settings, Step
from .source import Source

ONE_VALUE = 1  # in the menu of σ, where columns go by name and so are text
MOST_MEMBERS = 2000  # boreholes or lines in one menu
# The controls, by the names under which a notebook stores them. Those that depend on
# the table are in the order in which they can be set.
OF_THE_TABLE = (
    *("x", "y", "sigma", "depth", "origin", "time_unit"),
    *("range_of", "outside", "start", "end", "group", "member"),
)
OF_THE_MODEL = (
    *("sigma_value", "skip_empty", "model", "degree", "constraints"),
    *("damping", "rule", "mu", "prior"),
)


class Choices:
    """What to fit, and how. `pages` has the rows of each step."""

    _to_restore: dict[str, Mapping[str, Any]]  # by the name of the file

    def __init__(self, parts: Parts, matrix_box: Any) -> None:
        self._matrix_box = matrix_box
        self._cautions: list[str] = []
        self._forget_table()
        self.pages = {
            Step.COLUMNS: self._columns_page(parts),
            Step.ROWS: self._rows_page(parts),
            Step.MODEL: self._model_page(parts),
            Step.CONSTRAINTS: self._constraints_page(parts),
            Step.DAMPING: self._damping_page(parts),
        }
        self._at_first = self.stored()

    def _columns_page(self, parts: Parts) -> list[Any]:
        self.x = parts.menu("x", {}, action=self._follow_x)
        self.y, self.sigma = parts.menu("y", {}), parts.menu("σ", {})
        self.sigma_value = parts.text(
            gettext("σ of every row"), gettext("in the unit of y")
        )
        self.depth = parts.tick(gettext("x is depth: draw it downward"))
        self.skip_empty = parts.tick(gettext("Leave out rows with empty cells"))
        return [
            parts.row(self.x, self.y, self.sigma),
            parts.row(self.depth, self.skip_empty, self.sigma_value),
        ]

    def _rows_page(self, parts: Parts) -> list[Any]:
        self.group = parts.menu(gettext("one borehole or line, by"), {})
        self.member = parts.menu(gettext("which"), {})
        ways = {gettext("keep only"): False, gettext("leave out"): True}
        self.outside = parts.menu(gettext("range"), ways)
        self.range_of = parts.menu(gettext("of"), {})
        self.start = parts.text(gettext("from"), gettext("the start"))
        self.end = parts.text(gettext("to"), gettext("the end"))
        return [
            parts.row(self.group, self.member),
            parts.row(self.outside, self.range_of, self.start, self.end),
        ]

    def _model_page(self, parts: Parts) -> list[Any]:
        models = {
            gettext("a polynomial in x"): "polynomial",
            gettext("in a second file"): "matrix",
        }
        self.model = parts.menu(gettext("A is"), models)
        degrees = {str(degree): degree for degree in range(11)}
        self.degree = parts.menu(gettext("degree"), degrees, value=1)
        self.origin = parts.text(gettext("count x from"))
        units = {gettext("a unit that suits"): NOTHING} | _by_label(UNIT_LABELS)
        self.time_unit = parts.menu(gettext("in"), units)
        return [
            parts.row(self.model, self.degree, self.origin, self.time_unit),
            self._matrix_box,
        ]

    def _constraints_page(self, parts: Parts) -> list[Any]:
        self.constraints = parts.text(gettext("constraints"), gettext("none"))
        hint = gettext(
            "Exact equations, with ; between them: {value}, {relation} or, for a "
            "polynomial through a point, {point}. Press Enter."
        )
        markup = html.escape(hint).format(
            value="<code>p[0] = 20</code>",
            relation="<code>p[1] - 2 p[2] = 0</code>",
            point="<code>y(2) = 110</code>",
        )
        return [parts.row(self.constraints), parts.hint(markup)]

    def _damping_page(self, parts: Parts) -> list[Any]:
        dampings = {gettext("nothing"): NOTHING} | _by_label(DAMPINGS)
        self.damping = parts.menu(gettext("damp"), dampings)
        rules = _by_label(RULES) | {gettext("a typed value"): NOTHING}
        self.rule = parts.menu(gettext("μ from"), rules)
        self.mu = parts.text("μ", value="1")
        self.prior = parts.text(gettext("prior"), value="0")
        hint = gettext(
            "Adds μ‖L(p − prior)‖² to the misfit. Slope and curvature are differences "
            "between neighbouring columns of A."
        )
        return [
            parts.row(self.damping, self.rule, self.mu, self.prior),
            parts.hint(html.escape(hint)),
        ]

    def offer(self, table: pd.DataFrame, source: Source) -> None:
        """List a table's columns, and the boreholes or lines in the chosen one."""
        if table is not self._table:
            self._list_columns(table, source.file_and_sheet)
        stored, self._to_restore = self._to_restore.get(source.name, {}), {}
        lost = self._put_back(stored, OF_THE_TABLE[:-1])
        if self.group.value:
            members = source.labels_in(self.group.value).dropna().unique().tolist()
            fill(self.member, members, self.member.value)
            lost += self._put_back(stored, ["member"])
        caution = gettext("The file no longer has “{name}”, which you had chosen.")
        self._cautions = [caution.format(name=name) for name in dict.fromkeys(lost)]

    def take_cautions(self) -> list[str]:
        """The stored choices that could not be restored. Each is told once."""
        cautions, self._cautions = self._cautions, []
        return cautions

    def stored(self) -> dict[str, Any]:
        """The values of the controls, for a notebook to keep."""
        names = OF_THE_TABLE + OF_THE_MODEL
        values = {name: stored_value(getattr(self, name).value) for name in names}
        for stored in self._to_restore.values():  # The file has not been read yet.
            values |= {name: stored.get(name) for name in OF_THE_TABLE}
        return values

    def restore_model(self, stored: Mapping[str, Any]) -> None:
        self._put_back(stored, OF_THE_MODEL)

    def restore_columns_later(self, stored: Mapping[str, Any], file_name: str) -> None:
        """The menus of columns are empty until that file has been read."""
        self._to_restore = {file_name: stored}

    def reset(self) -> None:
        self._put_back(self._at_first, OF_THE_TABLE + OF_THE_MODEL)
        self._forget_table()

    def enable(self, enabled: bool) -> None:
        for name in OF_THE_TABLE + OF_THE_MODEL:
            getattr(self, name).disabled = not enabled

    def settings(self, skip_empty: bool) -> Settings:
        """What the controls say. `skip_empty` stands in for a tick in that box."""
        sigma = self.sigma.value
        return Settings(
            y=self.y.value,
            x=self.x.value or None,
            sigma_column=None if sigma == ONE_VALUE else sigma or None,
            sigma=self.sigma_value.value if sigma == ONE_VALUE else None,
            skip_empty=self.skip_empty.value or skip_empty,
            group=self.group.value or None,
            member=self.member.value,
            range_of=self.range_of.value or None,
            start=self.start.value.strip(),
            end=self.end.value.strip(),
            outside=self.outside.value,
            degree=self.degree.value,
            origin=self.origin.value.strip(),
            time_unit=self.time_unit.value or None,
            constraints=self.constraints.value,
            damping=self.damping.value or None,
            rule=self.rule.value or None,
            mu=self.mu.value,
            prior=self.prior.value,
        )

    def reveal_what_applies(self) -> None:
        polynomial = self.model.value == "polynomial"
        dated = self.x.value in self._dates
        self.origin.placeholder = gettext("a date near the middle") if dated else "0"
        reveal(self.sigma_value, self.sigma.value == ONE_VALUE)
        reveal(self.depth, not dated)
        reveal(self.member, self.group.value)
        reveal(self.degree, polynomial)
        reveal(self.origin, polynomial)
        reveal(self.time_unit, polynomial and dated)
        reveal(self._matrix_box, not polynomial)
        reveal(self.rule, self.damping.value)
        reveal(self.mu, self.damping.value and not self.rule.value)
        reveal(self.prior, self.damping.value == "size")

    def _put_back(self, stored: Mapping[str, Any], names: Sequence[str]) -> list[str]:
        """Set these controls, and return the stored values that they cannot have."""
        return [
            str(stored[name])
            for name in names
            if stored.get(name) is not None
            and not put_back(getattr(self, name), stored[name])
        ]

    def _forget_table(self) -> None:
        self._table = pd.DataFrame()
        self._numbers: list[str] = []  # the names of its columns, by what they hold
        self._dates: list[str] = []
        self._file_and_sheet: object = None
        self._to_restore = {}

    def _list_columns(self, table: pd.DataFrame, file_and_sheet: object) -> None:
        """Choices of rows hold only for the same file and sheet."""
        numbers = list(map(str, table.select_dtypes("number")))
        dates = list(map(str, table.select_dtypes("datetime")))
        if not numbers:
            remedy = gettext("Check how the file is being read.")
            raise Mistake(Step.FILE, gettext("No column holds numbers."), remedy)
        has_other_columns = (numbers, dates) != (self._numbers, self._dates)
        if has_other_columns:
            self._guess(numbers, dates, table.attrs["certain_dates"])
        if has_other_columns or file_and_sheet != self._file_and_sheet:
            self.group.index, self.outside.value = None, False
            self.start.value = self.end.value = ""
            self._follow_x()
        self._table, self._file_and_sheet = table, file_and_sheet
        self._numbers, self._dates = numbers, dates
        most = min(MOST_MEMBERS, len(table) - 1)
        groups = [name for name in table if 0 < table[name].nunique() <= most]
        fill(self.group, groups, self.group.value, (gettext("none: use all"), NOTHING))

    def _guess(self, numbers: list[str], dates: list[str], certain: list[str]) -> None:
        x, y, sigma = guess_columns(numbers, certain)
        for menu in (self.x, self.range_of):
            fill(menu, dates + numbers, x, (gettext("row number"), NOTHING))
        fill(self.y, numbers, y)
        no_column = (gettext("not stated"), NOTHING), (gettext("one value"), ONE_VALUE)
        fill(self.sigma, numbers, sigma, *no_column)
        self.depth.value = bool(DEPTH.search(x or ""))

    def _follow_x(self) -> None:
        self.origin.value, self.time_unit.value = "", NOTHING
        if not (self.start.value or self.end.value):
            self.range_of.value = self.x.value


def _by_label(labels: Mapping[str, str]) -> dict[str, str]:
    return {gettext(label): key for key, label in labels.items()}
