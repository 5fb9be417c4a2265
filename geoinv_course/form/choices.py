"""The controls of the steps from Columns to Damping, and the settings they give."""

from typing import Any

import pandas as pd

from .axis import SECONDS_IN
from .guesses import DEPTH, guess_columns
from .parts import NOTHING, Parts, fill, reveal
from .settings import DAMPINGS, RULES, Mistake, Settings

ONE_VALUE = 1  # in the menu of σ, where columns go by name and so are text
MOST_MEMBERS = 2000  # boreholes or lines in one menu


class Choices:
    """What to fit, and how. `pages` has the rows of each step."""

    def __init__(self, parts: Parts, matrix_box: Any) -> None:
        self._table, self._matrix_box = pd.DataFrame(), matrix_box
        self._names: tuple[list[str], list[str]] = [], []  # of numbers, and of dates
        self._file: object = None
        self.x = parts.menu("x", {}, action=self._follow_x)
        self.y, self.sigma = parts.menu("y", {}), parts.menu("σ", {})
        self.sigma_value = parts.text("σ of every row", "in the unit of y")
        self.depth = parts.tick("x is depth: draw it downward")
        self.skip_empty = parts.tick("Leave out rows with empty cells")
        self.group = parts.menu(
            "one borehole or line, by", {}, action=self._list_members
        )
        self.member = parts.menu("which", {})
        self.outside = parts.menu("range", {"keep only": False, "leave out": True})
        self.range_of = parts.menu("of", {})
        self.start, self.end = (
            parts.text("from", "the start"),
            parts.text("to", "the end"),
        )
        self.model = parts.menu(
            "A is", {"a polynomial in x": "polynomial", "in a second file": "matrix"}
        )
        self.degree = parts.menu("degree", {str(n): n for n in range(11)}, value=1)
        self.origin = parts.text("count x from")
        units = {"a unit that suits": NOTHING} | {unit: unit for unit in SECONDS_IN}
        self.time_unit = parts.menu("in", units)
        self.constraints = parts.text("constraints", "none")
        self.damping = parts.menu(
            "damp", {"nothing": NOTHING} | {d: d for d in DAMPINGS}
        )
        rules = {label: rule for rule, label in RULES.items()}
        self.rule = parts.menu("μ from", rules | {"a typed value": NOTHING})
        self.mu, self.prior = parts.text("μ", value="1"), parts.text("prior", value="0")
        self.pages = {
            "Columns": [
                parts.row(self.x, self.y, self.sigma),
                parts.row(self.depth, self.skip_empty, self.sigma_value),
            ],
            "Rows": [
                parts.row(self.group, self.member),
                parts.row(self.outside, self.range_of, self.start, self.end),
            ],
            "Model": [
                parts.row(self.model, self.degree, self.origin, self.time_unit),
                matrix_box,
            ],
            "Constraints": [
                parts.row(self.constraints),
                parts.hint(
                    "Exact equations, with ; between them: <code>p[0] = 20</code>, "
                    "<code>p[1] - 2 p[2] = 0</code> or, for a polynomial through a "
                    "point, <code>y(2) = 110</code>. Press Enter."
                ),
            ],
            "Damping": [
                parts.row(self.damping, self.rule, self.mu, self.prior),
                parts.hint(
                    "Adds μ‖L(p − prior)‖² to the misfit. Slope and curvature are "
                    "differences between neighbouring columns of A."
                ),
            ],
        }

    def offer(self, table: pd.DataFrame, file: object) -> None:
        """List a table's columns. Choices of rows hold only for the same `file`."""
        if table is self._table:
            return
        numbers, dates = (list(table.select_dtypes(k)) for k in ("number", "datetime"))
        if not numbers:
            remedy = "Check how the file is being read."
            raise Mistake("File", "No column holds numbers.", remedy)
        names = list(map(str, numbers)), list(map(str, dates))
        if names != self._names:
            self._guess(*names)
        if (names, file) != (self._names, self._file):
            self.group.index, self.outside.value = None, False
            self.start.value = self.end.value = ""
            self._follow_x()
        self._table, self._names, self._file = table, names, file
        most = min(MOST_MEMBERS, len(table) - 1)
        groups = [name for name in table if 0 < table[name].nunique() <= most]
        fill(self.group, groups, self.group.value, ("none: use all", NOTHING))
        self._list_members()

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
        polynomial, dated = (
            self.model.value == "polynomial",
            self.x.value in self._names[1],
        )
        self.origin.placeholder = "a date near the middle" if dated else "0"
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

    def _guess(self, numbers: list[str], dates: list[str]) -> None:
        x, y, sigma = guess_columns(numbers, dates)
        for menu in (self.x, self.range_of):
            fill(menu, dates + numbers, x, ("row number", NOTHING))
        fill(self.y, numbers, y)
        fill(
            self.sigma,
            numbers,
            sigma,
            ("not stated", NOTHING),
            ("one value", ONE_VALUE),
        )
        self.depth.value = bool(DEPTH.search(x or ""))

    def _follow_x(self) -> None:
        self.origin.value, self.time_unit.value = "", NOTHING
        if not (self.start.value or self.end.value):
            self.range_of.value = self.x.value

    def _list_members(self) -> None:
        if self.group.value:
            members = self._table[self.group.value].dropna().unique().tolist()
            fill(self.member, members, self.member.value)
