"""Turn a table's text columns into dates, and say why one could not be turned."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence

import pandas as pd

from geoinv_course.tables import Fix, TableWarning, find_dates
from geoinv_helpers.language import gettext

from .settings import short

_LIKE_A_DATE = r"\d{1,4}([-/.])\w{1,9}\1\d{2,4}|\d\d? [A-Za-z]{3,9} \d{4}|\d\d?:\d\d"


def add_dates(table: pd.DataFrame) -> None:
    """Put dates in place of text, and add the readings that have names of their own.

    attrs["certain_dates"] lists those that can be read in only one way. Whether
    01/02/2024 is in January is for the student to say.
    """
    texts = list(table.select_dtypes(exclude="number"))
    plain_names = {*texts, *(f"{day} {time}" for day in texts for time in texts)}
    found = find_dates(table)
    for name, dates in reversed(found.items()):
        if name in table:
            table[name] = dates
        else:  # A date with its time of day is the better first guess.
            table.insert(0, name, dates)
    table.attrs["certain_dates"] = [n for n in table if n in found and n in plain_names]


def unread_dates(
    table: pd.DataFrame, codes: Sequence[float | str]
) -> Iterator[TableWarning]:
    """A doubt for each column that looks like dates, but has a cell that is none.

    `codes` are the missing-value codes that have been named so far.
    """
    for name, column in table.select_dtypes(exclude=["number", "datetime"]).items():
        cells = column.dropna()
        if cells.empty or cells.str.match(_LIKE_A_DATE).mean() < 0.5:
            continue
        if find_dates(cells.to_frame()):
            continue
        place = _first_unread(cells)
        row, cell = cells.index[place] + 1, cells.iloc[place]
        cause = gettext(
            "“{column}” is not offered as x, because “{cell}” in data row {row} cannot "
            "be read as a date."
        ).format(column=name, cell=short(cell), row=row)
        if re.search(r"[1-9]", cell):
            advice = gettext(
                "Correct the file, and press Read again or upload it again. A date "
                "must exist, with a year of four digits and no AM or PM."
            )
            yield TableWarning(cause, advice=advice)
        else:
            effect = gettext("This takes it for a missing value.")
            yield TableWarning(cause, fixes=[Fix(effect, missing=[*codes, cell])])


def _first_unread(cells: "pd.Series[str]") -> int:
    def fails_up_to(last: int) -> bool:
        return not find_dates(cells.iloc[: last + 1].to_frame())

    return bisect_left(range(len(cells)), True, key=fails_up_to)
