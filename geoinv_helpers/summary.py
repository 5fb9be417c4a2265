"""The small table that shows an estimate, as text and as HTML."""

from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING

import numpy as np

from .inputs import Array
from .language import gettext, ngettext
from .round_off import column_lengths, length, nonzero

if TYPE_CHECKING:
    from .estimate import Estimate

NEGLIGIBLE = 1e-11  # the table shows anything relatively smaller as 0
MOST_ROWS = 10


def few_digits(value: float, digits: int = 4) -> str:
    """Format a number so that round-off cannot change what is shown."""
    # Rounding twice settles ties: 1.0625 reads the same from either side.
    return f"{float(f'{value:.9g}') + 0.0:.{digits}g}"


@dataclass(frozen=True)
class Summary:
    """A title, rows of cells of which the first is the header, and notes."""

    title: str
    rows: list[list[str]]
    notes: list[str]

    def as_text(self) -> str:
        widths = [max(map(len, column)) for column in zip(*self.rows, strict=True)]
        lines = ["  ".join(map(str.rjust, row, widths)) for row in self.rows]
        return "\n".join([self.title, *lines, *self.notes])

    def as_html(self) -> str:
        def line(cells: list[str], tag: str) -> str:
            inner = "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells)
            return f"<tr>{inner}</tr>"

        header, *body = self.rows
        return (
            f"<div><b>{escape(self.title)}</b>"
            f'<table style="margin-left: 0"><thead>{line(header, "th")}</thead>'
            f"<tbody>{''.join(line(row, 'td') for row in body)}</tbody></table>"
            f"{'<br>'.join(map(escape, self.notes))}</div>"
        )


def summarise(
    fit: "Estimate", A: Array, noise_stated: bool, scatter: float | None
) -> Summary:
    """`scatter` is the root of the variance factor, or None if there is none."""
    data_count, count = A.shape
    # A value is round-off only if it is tiny both beside the other parameters and in
    # its effect on the data. Either test alone depends on the units.
    sensitivity = nonzero(column_lengths(A))
    data_size = max(
        length(fit.predicted + fit.residuals), length(sensitivity * fit.parameters)
    )
    model_size = max(length(fit.parameters), data_size / sensitivity.max())
    floor = NEGLIGIBLE * np.minimum(model_size, data_size / sensitivity)
    misfit = length(fit.residuals)
    is_exact = misfit <= NEGLIGIBLE * data_size

    def cells(values: Array, digits: int) -> list[str]:
        cleaned = np.where(np.abs(values) > floor, values, 0)
        return [few_digits(value, digits) for value in cleaned]

    columns = [
        [gettext("parameter"), *(f"p[{index}]" for index in range(count))],
        [gettext("estimate"), *cells(fit.parameters, 4)],
    ]
    if noise_stated or scatter is not None:
        std = np.zeros(count) if is_exact and not noise_stated else fit.std
        columns.append([gettext("std"), *cells(std, 3)])
    rows = [list(row) for row in zip(*columns, strict=True)]
    if count > MOST_ROWS:
        rows[6:-3] = [["…"] * len(columns)]

    residuals = gettext("RMS residual {rms}; degrees of freedom {dof}").format(
        rms=few_digits(0 if is_exact else misfit / np.sqrt(data_count), 3),
        dof=few_digits(round(fit.dof, 2), 9),
    )
    factor = 0 if is_exact or scatter is None else scatter * scatter
    source = _source_of_std(noise_stated, scatter is not None)
    notes = [residuals, source.format(factor=few_digits(factor, 3))]
    return Summary(_title(count, data_count), rows, notes)


def _source_of_std(noise_stated: bool, has_freedom: bool) -> str:
    if noise_stated and has_freedom:
        return gettext("std is from the stated noise; variance factor {factor}")
    if noise_stated:
        return gettext("std is from the stated noise")
    if has_freedom:
        return gettext("std is from the residuals; variance factor {factor}")
    return gettext("no std: the noise was not stated, and an exact fit hides it")


def _title(count: int, data_count: int) -> str:
    if data_count == 1:
        title = ngettext(
            "Estimate of {count} parameter from 1 datum",
            "Estimate of {count} parameters from 1 datum",
            count,
        )
    else:
        title = ngettext(
            "Estimate of {count} parameter from {data_count} data",
            "Estimate of {count} parameters from {data_count} data",
            count,
        )
    return title.format(count=count, data_count=data_count)
