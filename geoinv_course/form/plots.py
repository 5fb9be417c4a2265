"""A result as two pictures: the fit, and the spectrum with the resolution."""

import warnings
from typing import Any

import numpy as np
from matplotlib.axis import Axis as PlotAxis
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter, date2num
from matplotlib.ticker import MaxNLocator

from geoinv_course.explorers import pictures
from geoinv_course.explorers.panel import Panel
from geoinv_course.explorers.sheet import Sheet
from geoinv_course.explorers.style import course_style
from geoinv_helpers import polynomial_matrix
from geoinv_helpers.language import gettext

from .axis import SECONDS_IN, Axis
from .fitting import Result
from .settings import short

HEIGHT = 3.2  # inches: the form and its picture share one screen
MOST_ERROR_BARS = 300


def picture_of(result: Result, view: str, depth: bool) -> pictures.Picture:
    """Draw the "fit" or the "spectrum" view; x points down if it is a `depth`."""
    with course_style(), warnings.catch_warnings():
        # A letter that the font lacks is drawn as a box, which is warning enough.
        warnings.filterwarnings("ignore", "Glyph")
        if view == "fit":
            sheet = Sheet(_fit_panels(result, depth), HEIGHT, tex=False)
            _draw_fit(result, *sheet.panels)
        else:
            sheet = Sheet(_spectrum_panels(result), HEIGHT, tex=False)
            _draw_spectrum(result, *sheet.panels)
        sheet.finish()
        return pictures.picture_of(sheet.figure)


def _fit_panels(result: Result, depth: bool) -> list[Panel]:
    units = result.problem.units
    x, y = (
        short(f"{name} ({units[name]})" if name in units else name)
        for name in (result.settings.x or gettext("row of data"), result.settings.y)
    )
    if (axis := result.problem.axis).unit:
        x, depth = axis.time_label, False
    stated = result.problem.sigma is not None
    scaled = gettext("residual / σ") if stated else gettext("residual (unit of y)")
    panels = [
        Panel(title, label, x, down=True) if depth else Panel(title, x, label)
        for title, label in ((gettext("Fit"), y), (gettext("Residuals"), scaled))
    ]
    # The coefficients of a polynomial have no common unit to plot them in.
    parameters = Panel(
        gettext("Parameters"), gettext("index j"), gettext("p[j] (unit of y / A)")
    )
    return panels if result.problem.polynomial else [*panels, parameters]


def _draw_fit(
    result: Result, data: Panel, misfit: Panel, model: Panel | None = None
) -> None:
    problem, estimate, axis = result.problem, result.estimate, result.problem.axis
    count, sigma = estimate.parameters.size, problem.sigma
    shift = 0 if axis.unit else axis.origin  # numbers are drawn as the file has them
    x = problem.x + shift

    def placed(along_x: Any, along_y: Any) -> tuple[Any, Any]:
        """Horizontal first, then vertical. A depth is drawn on the vertical axis."""
        return (along_y, along_x) if data.down else (along_x, along_y)

    few = x.size <= MOST_ERROR_BARS
    size = 5 if x.size <= 40 else 3 if few else 1.5
    xerror, yerror = placed(0.0, sigma if few and sigma is not None else 0.0)
    across, up = placed(x, problem.y)
    data.points(across, up, "observed", xerror=xerror, yerror=yerror, size=size)
    grid, curve = x, estimate.predicted
    if problem.polynomial and np.ptp(x):
        grid = np.linspace(x.min(), x.max(), 300)
        curve = polynomial_matrix(grid - shift, count - 1) @ estimate.parameters
    (across, up), label = placed(grid, curve), gettext("predicted")
    if grid.size > 1 and (np.diff(grid) > 0).all():
        data.line(across, up, "estimated", label, zorder=4, lw=1.6)
    else:
        data.points(across, up, "estimated", label, size=0.8 * size, zorder=4)

    across, up = placed(x, estimate.residuals / (1 if sigma is None else sigma))
    misfit.points(across, up, "observed", "", size=size)
    rule = misfit.vline if data.down else misfit.hline
    rule(0, ls="-")
    if sigma is not None:
        for level in (-2, 2):
            rule(level, "noise", "±2σ", ls="--", lw=1.3)
            misfit.axes.update_datalim([placed(x[0], level)])
    for panel in (data, misfit):
        if axis.unit:
            _add_calendar(panel, axis)
        if result.settings.x is None:
            _tick_whole_numbers(panel.axes.yaxis if data.down else panel.axes.xaxis)
    if model is not None:
        _draw_parameters(result, model)


def _draw_parameters(result: Result, model: Panel) -> None:
    values = result.estimate.parameters
    std: Any = 0.0
    label = ""
    if result.std is not None:
        std, label = result.std, gettext("estimate ± std")
    model.points(np.arange(values.size), values, "estimated", label, yerror=std, size=4)
    _tick_whole_numbers(model.axes.xaxis)


def _tick_whole_numbers(*axes: PlotAxis) -> None:
    for axis in axes:
        ticks = MaxNLocator(5, steps=[1, 2, 5], integer=True, min_n_ticks=1)
        axis.set_major_locator(ticks)


def _add_calendar(panel: Panel, axis: Axis) -> None:
    """Write the dates themselves along the top."""
    start, days = date2num(axis.origin), SECONDS_IN[axis.unit] / SECONDS_IN["days"]
    ways = (lambda x: start + x * days, lambda date: (date - start) / days)
    top = panel.axes.secondary_xaxis("top", functions=ways).xaxis
    top.set_major_locator(ticks := AutoDateLocator(minticks=2, maxticks=6))
    labels = ConciseDateFormatter(ticks, show_offset=False)
    labels.formats[2] = labels.zero_formats[2] = "%b %d"  # a bare 08 could be x
    top.set_major_formatter(labels)


def _spectrum_panels(result: Result) -> list[Panel]:
    title = gettext("Spectrum: rank {rank} of {M}").format(
        rank=result.spectrum.rank, M=result.estimate.parameters.size
    )
    values, coefficients = gettext("sᵢ of A / σ"), "|βᵢ| (σ)"
    if result.problem.sigma is None:
        values, coefficients = gettext("sᵢ of A"), gettext("|βᵢ| (unit of y)")
    return [
        Panel(title, gettext("index i"), values, ylog=True),
        Panel(gettext("Picard plot"), gettext("index i"), coefficients, ylog=True),
        Panel(
            gettext("Resolution"),
            gettext("column of R"),
            gettext("row of R"),
            down=True,
            equal=True,
        ),
    ]


def _draw_spectrum(result: Result, values: Panel, picard: Panel, blur: Panel) -> None:
    spectrum, settings = result.spectrum, result.settings
    index = np.arange(1, spectrum.rank + 1)
    singular = spectrum.singular_values[: spectrum.rank]
    beta = np.abs(spectrum.coefficients(result.problem.y))[: spectrum.rank]
    values.points(index, singular, "matrix")
    picard.points(index[beta > 0], beta[beta > 0], "observed", "")
    levels = [singular, beta[beta > 0]]
    # Only then are the filter factors those of these singular values.
    if result.mu and settings.damping == "size" and not settings.equations:
        values.hline(np.sqrt(result.mu), "estimated", "√μ", ls="--", lw=1.3)
        levels[0] = np.append(singular, np.sqrt(result.mu))
    if result.problem.sigma is not None:
        picard.hline(1, "noise", gettext("size of the noise"), ls="--", lw=1.3)
    if result.problem.sigma is not None or not beta.any():
        levels[1] = np.append(levels[1], 1)
    for panel, shown in zip((values, picard), levels, strict=True):
        panel.ylim = (shown.min() / 4, shown.max() * 4)
    edges = np.arange(result.estimate.parameters.size + 1) - 0.5
    blur.image(result.resolution, "R", x=edges, y=edges, diverging=True)
    _tick_whole_numbers(values.axes.xaxis, picard.axes.xaxis)
    _tick_whole_numbers(blur.axes.xaxis, blur.axes.yaxis)
