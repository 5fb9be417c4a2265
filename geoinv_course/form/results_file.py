"""The results as CSV, for programs. Its format is kept for good.

Its keys and quantities are the same in every language: see docs/your-own-data.md.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any
from urllib.parse import quote

import numpy as np

from .fitting import Result
from .rows import member_name
from .settings import Array, Settings

FORMAT_LINE = "# geoinv results format 1"  # not translated
MOST_FOR_MATRICES = 200  # parameters; a matrix takes M² rows

# A spreadsheet starts a cell after a separator, and could find a formula there.
_UNSAFE = re.compile(r'[%"]|[,;](?! \w)')


def as_csv(result: Result, entries: Sequence[tuple[str, str]]) -> bytes:
    """The content of a .csv file. `entries` record the settings and the warnings."""
    lines = [FORMAT_LINE, *(f"# {key}: {_inert(text)}" for key, text in entries)]
    lines.append("quantity,index,value")
    for quantity, indices, values in quantities(result):
        for index, value in zip(indices, values.tolist(), strict=True):
            lines.append(f"{quantity},{index},{value!r}")
    # The byte-order mark makes Excel read σ and μ as UTF-8.
    return "".join(f"{line}\n" for line in lines).encode("utf-8-sig")


def entries_for(
    result: Result, files: Mapping[str, str], cautions: Sequence[str]
) -> list[tuple[str, str]]:
    """The keys and texts that record the input files, the settings and the warnings."""
    entries = [*files.items(), *_description(result)]
    entries += [("warning", caution) for caution in cautions]
    return [(key, text) for key, text in entries if text]


def quantities(result: Result) -> Iterator[tuple[str, Iterable[int], Array]]:
    """The name, indices and values of each quantity that this result has."""
    for name, indices, values in _possible_quantities(result):
        if values is not None:
            flat = np.ravel(values).astype(float)
            yield name, range(flat.size) if indices is None else indices, flat


def _description(result: Result) -> Iterator[tuple[str, str | None]]:
    settings, problem = result.settings, result.problem
    yield "x column", settings.x
    yield "x unit", problem.axis.unit or problem.units.get(settings.x or "")
    yield "x origin", problem.axis.origin_text
    yield "y column", settings.y
    yield "y unit", problem.units.get(settings.y)
    yield "sigma column", settings.sigma_column
    yield "rows", _chosen_rows(settings)
    yield "model", f"degree {settings.degree}" if problem.polynomial else "matrix"
    for index, term in enumerate(problem.terms):
        yield f"parameter {index}", term
    for equation in settings.equations:
        yield "constraint", equation
    if settings.damping is not None:
        yield "damping", settings.damping
        yield "prior", settings.prior if settings.damping == "size" else None
        yield "mu rule", settings.rule or "typed"
    yield "note", " ".join(result.caveats)


def _chosen_rows(settings: Settings) -> str:
    """The choice of rows, in the fixed words of format 1; empty if it is all rows.

    >>> _chosen_rows(Settings("T", group="hole", member=2.0, range_of="z", end="90"))
    'hole = 2 and z up to 90'
    """
    conditions = []
    if settings.group:
        conditions.append(f"{settings.group} = {member_name(settings)}")
    if settings.start or settings.end:
        words = [settings.range_of or "row number"]
        if settings.outside:
            words.append("not")
        if settings.start:
            words.append(f"from {settings.start}")
        if settings.end:
            words.append(f"up to {settings.end}")
        conditions.append(" ".join(words))
    return " and ".join(conditions)


def _possible_quantities(result: Result) -> Iterator[tuple[str, Any, Any]]:
    problem, estimate = result.problem, result.estimate
    yield "estimate", None, estimate.parameters
    yield "std", None, result.std
    yield "rescaled_std", None, result.rescaled_std
    yield "resolution_diagonal", None, np.diag(result.resolution)
    yield "dof", None, estimate.dof
    yield "variance_factor", None, result.variance_factor
    yield "mu", None, result.mu
    yield "singular_value", None, result.spectrum.singular_values
    yield "x", problem.rows, problem.x
    yield "observed", problem.rows, problem.y
    yield "sigma", problem.rows, problem.sigma
    yield "predicted", problem.rows, estimate.predicted
    yield "residual", problem.rows, estimate.residuals
    if estimate.parameters.size <= MOST_FOR_MATRICES:
        yield "covariance", None, None if result.std is None else estimate.covariance
        yield "resolution", None, result.resolution


def _inert(text: str) -> str:
    """Percent-encode whatever could end the line or start a formula.

    >>> _inert("T, in °C\\n,=1+1")
    'T, in °C%0A%2C=1+1'
    """
    text = _UNSAFE.sub(lambda found: quote(found[0]), text)
    return "".join(
        letter if letter.isprintable() else quote(letter, errors="surrogatepass")
        for letter in text
    )
