"""A result as a table and a few lines of text."""

import html
from collections.abc import Iterable, Sequence

import numpy as np

from geoinv_course.explorers.style import readable

from .fitting import Result
from .rows import describe_rows
from .settings import RULES, short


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
        with np.errstate(all="ignore"):
            earned = np.floor(np.log10(np.abs(values)))
            earned += 2 - np.floor(np.log10(std))
        digits = np.clip(np.nan_to_num(earned, nan=6, posinf=6), 2, 10).astype(int)
    columns = [
        ["", *(f"p[{index}]" for index in range(resolved.size))],
        ["multiplies", *result.problem.terms],
        ["estimate", *map(_written, values, digits)],
    ]
    for name, bars in (("std", std), ("rescaled std", result.rescaled_std)):
        if bars is not None:
            columns.append([name, *(_written(bar, 2) for bar in bars)])
    columns.append(["Rⱼⱼ", *(f"{value + 0:.2f}" for value in resolved.round(2))])
    return list(zip(*columns, strict=True))


def _written(number: float, digits: int) -> str:
    """Keep trailing zeros, which are digits too, and avoid 1.2e+02 for 120."""
    rounded = float(f"{number:.{digits}g}")
    if rounded == 0 or 10 ** (digits - 1) <= abs(rounded) < 1e6:
        return f"{rounded + 0:.0f}"
    return f"{rounded:#.{digits}g}"


def summary_lines(result: Result) -> list[str]:
    """The size of the problem, the misfit and the damping."""
    (rows, columns), dof = result.problem.A.shape, result.estimate.dof
    settings = result.settings
    rms = np.sqrt(np.mean(result.estimate.residuals**2))
    lines = [
        f"N = {rows}, M = {columns}, degrees of freedom {round(dof, 1):.9g}",
        f"RMS residual {readable(rms)}",
    ]
    if result.problem.sigma is not None and result.variance_factor is not None:
        misfit = readable(result.variance_factor * dof)
        lines[-1] += f", χ² = {misfit}, χ²/dof = {readable(result.variance_factor)}"
    if settings.equations:
        lines.append(f"subject to {settings.constraints}")
    if result.mu is not None:
        how = RULES.get(settings.rule or "", "typed")
        prior = settings.prior.strip() if settings.damping == "size" else "0"
        damped = "damped" if prior == "0" else f"damped towards {prior}"
        lines.append(f"{settings.damping} {damped}, μ = {readable(result.mu)} ({how})")
    return lines


def model_line(result: Result) -> str:
    """The columns, the rows and the model."""
    settings, problem, axis = result.settings, result.problem, result.problem.axis
    x, sigma = settings.x or "row number", settings.sigma_column or settings.sigma
    if axis.unit:
        x += f" in {axis.unit} since {axis.origin_text}"
    elif axis.origin:
        x += f" counted from {axis.origin_text}"
    parts = [f"y = {settings.y}, x = {x}, σ {f'= {sigma}' if sigma else 'not stated'}"]
    parts += [f"degree {settings.degree}"] * problem.polynomial
    parts += [f"rows with {rows}"] if (rows := describe_rows(settings)) else []
    return "; ".join(parts)


def parameter_line(result: Result) -> str:
    """The first few parameters, where there is no room for the table."""
    value = slice(2, 3 if result.std is None else 4)
    rows = parameter_rows(result)[1:7]
    return "; ".join(f"{row[0]} = {' ± '.join(row[value])}" for row in rows)
