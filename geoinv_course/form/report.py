"""A result as a table and a few lines of text."""

import html
from collections.abc import Iterable, Sequence

import numpy as np

from geoinv_course.explorers.style import readable
from geoinv_helpers.language import gettext, gettext_noop

from .axis import UNIT_LABELS
from .fitting import Result
from .rows import member_name
from .settings import RULES, Settings, short

MOST_IN_CAPTION = 100  # parameters
# By whether the range is left out, has a start, and has an end.
_RANGES = {
    (False, True, False): gettext_noop("rows with {column} from {start}"),
    (False, False, True): gettext_noop("rows with {column} up to {end}"),
    (False, True, True): gettext_noop("rows with {column} from {start} up to {end}"),
    (True, True, False): gettext_noop("rows with {column} below {start}"),
    (True, False, True): gettext_noop("rows with {column} above {end}"),
    (True, True, True): gettext_noop("rows with {column} not from {start} up to {end}"),
}
_DAMPED = {
    "size": gettext_noop("size damped, μ = {mu} ({rule})"),
    "slope": gettext_noop("slope damped, μ = {mu} ({rule})"),
    "curvature": gettext_noop("curvature damped, μ = {mu} ({rule})"),
}


def as_table(rows: Iterable[Sequence[object]]) -> str:
    """HTML for rows of plain text, of which the first is the header."""
    lines = []
    for number, row in enumerate(rows):
        tag = "td" if number else "th"
        cells = (f"<{tag}>{html.escape(short(cell))}</{tag}>" for cell in row)
        lines.append(f"<tr>{''.join(cells)}</tr>")
    return f"<table>{''.join(lines)}</table>"


def parameter_rows(result: Result) -> list[tuple[str, ...]]:
    """The table of parameters. An estimate has as many digits as its std earns."""
    values, std = result.estimate.parameters, result.std
    resolved = np.diag(result.resolution)
    digits = np.full(resolved.size, 6)
    if std is not None:
        with np.errstate(all="ignore"):  # Either may be zero.
            powers = np.floor(np.log10(np.abs(values))) - np.floor(np.log10(std))
        earned = np.nan_to_num(
            powers + 2, nan=6, posinf=6
        )  # to the second digit of std
        digits = np.clip(earned, 2, 10).astype(int)
    columns = [
        ["", *(f"p[{index}]" for index in range(resolved.size))],
        [gettext("multiplies"), *result.problem.terms],
        [gettext("estimate"), *map(_written, values, digits)],
    ]
    for name, bars in [
        (gettext("std"), std),
        (gettext("rescaled std"), result.rescaled_std),
    ]:
        if bars is not None:
            columns.append([name, *(_written(bar, 2) for bar in bars)])
    columns.append(["Rⱼⱼ", *(f"{value:z.2f}" for value in resolved)])
    return list(zip(*columns, strict=True))


def _written(number: float, digits: int) -> str:
    """Keep trailing zeros, which are digits too, and avoid 1.2e+02 for 120."""
    rounded = float(f"{number:.{digits}g}")
    if rounded == 0 or 10 ** (digits - 1) <= abs(rounded) < 1e6:
        return f"{rounded:z.0f}"
    return f"{rounded:#.{digits}g}"


def summary_lines(result: Result) -> list[str]:
    """The size of the problem, the misfit and the damping."""
    (rows, columns), dof = result.problem.A.shape, result.estimate.dof
    is_fraction = result.estimate.has_freedom and dof < 1  # which must not show as 0
    rms = np.sqrt(np.mean(result.estimate.residuals**2))
    size = gettext("N = {N}, M = {M}, degrees of freedom {dof}").format(
        N=rows,
        M=columns,
        dof=readable(dof, 2) if is_fraction else f"{round(dof, 1):z.9g}",
    )
    misfit = gettext("RMS residual {rms}").format(rms=readable(rms))
    if result.problem.sigma is not None and result.variance_factor is not None:
        misfit = gettext("RMS residual {rms}, χ² = {chi2}, χ²/dof = {ratio}").format(
            rms=readable(rms),
            chi2=readable(result.variance_factor * dof),
            ratio=readable(result.variance_factor),
        )
    lines = [size, misfit]
    if result.settings.equations:
        label = gettext("subject to {equations}")
        lines.append(label.format(equations=result.settings.constraints))
    if result.mu is not None:
        lines.append(_damping_line(result.settings, result.mu))
    return lines


def _damping_line(settings: Settings, mu: float) -> str:
    rule = gettext(RULES[settings.rule]) if settings.rule else gettext("typed")
    label, prior = gettext(_DAMPED[str(settings.damping)]), settings.prior.strip()
    if settings.damping == "size" and prior != "0":
        label = gettext("size damped towards {prior}, μ = {mu} ({rule})")
    return label.format(prior=prior, mu=readable(mu), rule=rule)


def model_line(result: Result) -> str:
    """The columns, the rows and the model."""
    settings, problem, axis = result.settings, result.problem, result.problem.axis
    x = "x = {column}"
    if axis.unit:
        x = gettext("x = {column} in {unit} since {origin}")
    elif axis.origin:
        x = gettext("x = {column} counted from {origin}")
    x = x.format(
        column=settings.x or gettext("row number"),
        unit=gettext(UNIT_LABELS[axis.unit]) if axis.unit else "",
        origin=axis.origin_text,
    )
    sigma = settings.sigma_column or settings.sigma
    sigma = f"σ = {sigma}" if sigma else gettext("σ not stated")
    labels = [f"y = {settings.y}, {x}, {sigma}"]
    if problem.polynomial:
        labels.append(gettext("degree {degree}").format(degree=settings.degree))
    if settings.group:
        label = gettext("rows with {column} = {name}")
        labels.append(label.format(column=settings.group, name=member_name(settings)))
    if settings.start or settings.end:
        label = _RANGES[settings.outside, bool(settings.start), bool(settings.end)]
        column = settings.range_of or gettext("row number")
        labels.append(
            gettext(label).format(column=column, start=settings.start, end=settings.end)
        )
    return "; ".join(labels)


def parameter_line(result: Result) -> str:
    """The first few parameters, where there is no room for the table."""
    estimate_and_std = slice(2, 3 if result.std is None else 4)
    rows = parameter_rows(result)[1:7]
    return "; ".join(f"{row[0]} = {' ± '.join(row[estimate_and_std])}" for row in rows)


def table_as_lines(result: Result) -> list[str]:
    """The table of parameters, for the caption of a saved picture."""
    (_, *headings), *rows = parameter_rows(result)
    lines = [
        f"{name}: " + ", ".join(map(" ".join, zip(headings, cells, strict=True)))
        for name, *cells in rows[:MOST_IN_CAPTION]
    ]
    if len(rows) > MOST_IN_CAPTION:
        lines.append(gettext("A results file, from Save, has the other parameters."))
    return lines
