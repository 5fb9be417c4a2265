"""The results file. Its format is kept for good: see docs/your-own-data.md."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

import numpy as np

from geoinv_course.tables import MOST_CELLS

from .fitting import Result
from .rows import describe_rows

FORMAT_LINE = "# geoinv results format 1"
MOST_FOR_MATRICES = 200  # parameters; a matrix takes M² rows

# A spreadsheet starts a cell after a separator, and could find a formula there.
_UNSAFE = re.compile(r'[%"]|[,;](?! \w)')


def save(
    path: Path, result: Result, files: Mapping[str, str], cautions: Sequence[str]
) -> None:
    """Write a new file, or raise OSError: FileExistsError if the name is taken.

    `files` names the inputs, and `cautions` are the warnings on show.
    """
    count = sum(np.size(values) for _, _, values in _quantities(result))
    if 3 * count > MOST_CELLS:
        raise ValueError(f"{count:,} values are more than read_table could read back")
    # The byte-order mark makes Excel read σ and μ as UTF-8.
    file = path.open("x", encoding="utf-8-sig", newline="\n")
    try:
        with file:
            file.writelines(f"{line}\n" for line in _lines(result, files, cautions))
    except BaseException:
        path.unlink()  # half a file would pass for a whole one
        raise


def _lines(
    result: Result, files: Mapping[str, str], cautions: Sequence[str]
) -> Iterator[str]:
    yield FORMAT_LINE
    entries = [*files.items(), *_description(result)]
    entries += [("warning", caution) for caution in cautions]
    for key, text in entries:
        if text:
            yield f"# {key}: {_inert(text)}"
    yield "quantity,index,value"
    for quantity, indices, values in _quantities(result):
        if values is not None:
            flat = np.ravel(values).astype(float).tolist()
            counted = range(len(flat)) if indices is None else indices
            for index, value in zip(counted, flat, strict=True):
                yield f"{quantity},{index},{value!r}"


def _description(result: Result) -> Iterator[tuple[str, str | None]]:
    settings, problem = result.settings, result.problem
    yield "x column", settings.x
    yield "x unit", problem.axis.unit or problem.units.get(settings.x or "")
    yield "x origin", problem.axis.origin_text
    yield "y column", settings.y
    yield "y unit", problem.units.get(settings.y)
    yield "sigma column", settings.sigma_column
    yield "rows", describe_rows(settings)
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


def _quantities(result: Result) -> Iterator[tuple[str, Any, Any]]:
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
