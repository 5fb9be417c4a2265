"""The results as a workbook, whose numbers stay numbers in every language.

The names of its sheets and columns are fixed: see docs/your-own-data.md.
"""

import io
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from .fitting import Result
from .results_file import quantities

FORMAT = ("format", "geoinv results workbook 1")  # not translated
COLUMN_WIDTH = 20  # characters
Cells = Sequence[str | float]


def as_workbook(result: Result, entries: Sequence[tuple[str, str]]) -> bytes:
    """The content of an .xlsx file. `entries` record the settings and the warnings."""
    import xlsxwriter  # only now, so that opening the form does not wait for it

    content = io.BytesIO()
    options = {"in_memory": True, "nan_inf_to_errors": True}
    with xlsxwriter.Workbook(content, options) as book:
        bold = book.add_format({"bold": True})
        for name, rows in _sheets(result, entries):
            sheet = book.add_worksheet(name)
            sheet.set_row(0, None, bold)
            sheet.freeze_panes(1, 0)
            sheet.set_column(0, 5, COLUMN_WIDTH)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    _write(sheet, row, column, cell)
    return content.getvalue()


def _write(sheet: Any, row: int, column: int, cell: str | float) -> None:
    """XlsxWriter's general `write` would make formulas and links out of text."""
    if not isinstance(cell, str):
        sheet.write_number(row, column, cell)
    elif cell.startswith("<r>"):  # write_string would store that as XML, unescaped.
        sheet.write_rich_string(row, column, cell[0], cell[1], cell[2:])
    else:
        sheet.write_string(row, column, cell)


def _sheets(
    result: Result, entries: Sequence[tuple[str, str]]
) -> Iterator[tuple[str, Iterable[Cells]]]:
    values = {name: numbers for name, _, numbers in quantities(result)}
    parameters = [f"p[{index}]" for index in range(len(result.problem.terms))]

    def table(labels: dict[str, Any], *names: str) -> list[Cells]:
        columns = labels | {name: values[name] for name in names if name in values}
        return [list(columns), *zip(*columns.values(), strict=True)]

    labels = {"parameter": parameters, "multiplies": result.problem.terms}
    estimates = ("estimate", "std", "rescaled_std", "resolution_diagonal")
    yield "parameters", table(labels, *estimates)

    fit = ("x", "observed", "sigma", "predicted", "residual")
    yield "data", table({"data_row": result.problem.rows + 1}, *fit)

    figures = [
        (n, values[n][0]) for n in ("dof", "variance_factor", "mu") if n in values
    ]
    yield "summary", [("key", "value"), FORMAT, *figures, *entries]

    places = np.arange(1, len(values["singular_value"]) + 1)
    yield "spectrum", table({"i": places}, "singular_value")

    for name in ("covariance", "resolution"):
        if name in values:
            matrix = np.reshape(values[name], (len(parameters), -1))
            columns = dict(zip(parameters, matrix.T, strict=True))
            yield name, table({"parameter": parameters} | columns)
