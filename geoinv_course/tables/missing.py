"""Missing values: codes that are declared, and numbers that look like codes."""

import re
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .messages import Fix, TableWarning, list_lines
from .options import Options
from .stages import Table

_NINES = [float(f"{'9' * n}.{'9' * m}") for n in range(2, 10) for m in range(5)]
# Then the ends of 16- and 32-bit types, and the blanks of Surfer and netCDF.
_CODES = [
    *_NINES,
    *[999.25, 9999.25, 8888, 88888, 1e20, *10.0 ** np.arange(30, 39)],
    *[32767, 32768, 2**31, 3.4028235e38, 1.70141e38, 9.96921e36],
]
_VALUE = r"[-+]?\d+\.?\d*(?:e[-+]?\d+)?"
_DECLARED = re.compile(
    rf"(?i)(?:nodata_value|_fillvalue|missing_value|gapvalue)[\s:=,]+({_VALUE})"
)
# "missing: 3" may be a count, so these words declare only what looks like a code.
_MENTIONED = re.compile(r"(?i)\b(?:missing|no.?data|null|dummy|fill.?value|undefined)")


def declared_codes(header: Iterable[str]) -> Iterator[float]:
    """Find the likes of ``# missing values: -999`` in the lines above a table."""
    for line in header:
        yield from map(float, _DECLARED.findall(line))
        if _MENTIONED.search(line):
            values = map(float, re.findall(f"(?i){_VALUE}", line))
            yield from (v for v in values if _is_like_a_code(v) and not 0 < v < 100)


def mark_missing(table: Table, options: Options) -> None:
    """Turn codes into NaN, and warn of every gap or code that the user did not name."""
    frame = table.frame
    numeric = frame.select_dtypes(float).columns
    values = frame[numeric].to_numpy(copy=True)

    def warn(cells: NDArray[np.bool_], names: ArrayLike, what: str) -> TableWarning:
        lines = [table.lines[row] for row in np.flatnonzero(cells.any(axis=1)).tolist()]
        columns = np.asarray(names)[cells.any(axis=0)].tolist()
        where = ", ".join(map(repr, columns[:10]))
        cause = f"{list_lines(lines, table.line_word)}: {what.format(where)}."
        table.cautions.append(caution := TableWarning(cause, lines, columns=columns))
        return caution

    if (empty := frame.isna().to_numpy()).any():
        warn(empty, frame.columns, "empty cells in {} were read as NaN")
    is_wary = table.may_have_codes and options.missing is not False
    for code in dict.fromkeys([*options.codes, *(table.codes if is_wary else [])]):
        if isinstance(code, str):
            continue  # words were left out when the lines were split
        cells = values == code
        cells[:, : table.has_index] &= code in options.codes
        if cells.any():
            values[cells] = np.nan
            changed = cells.any(axis=0)
            frame.loc[:, numeric[changed]] = values[:, changed]
            if code not in options.codes:
                what = "is this file's code for a missing value, and was read as NaN"
                warn(cells, numeric, f"{code:.12g} in {{}} {what}")
    for code, cells in _suspects(values) if is_wary else []:
        what = "looks like a code for a missing value, but was read as a number"
        caution = warn(cells, numeric, f"{code:.12g} in {{}} {what}")
        caution.code = code
        caution.fixes = [
            Fix(
                "to read it as NaN, after which .dropna() drops its rows",
                missing=[code],
            )
        ]
        if not options.codes and not table.codes:
            caution.fixes += [Fix("if it was measured", missing=False)]


def _is_like_a_code(values: ArrayLike) -> NDArray[np.bool_]:
    """Compare in single precision, through which many files have passed."""
    with np.errstate(over="ignore"):
        like = np.isin(np.abs(values).astype(np.float32), np.array(_CODES, "f4"))
    return like | np.isin(values, [-1e99, 1e99])


def _suspects(values: NDArray[np.float64]) -> Iterator[tuple[float, NDArray[np.bool_]]]:
    """Yield each likely code that is commoner in a column than all values near it."""
    like = _is_like_a_code(values)
    for code in np.unique(values[like])[:100].tolist():
        cells = values == code
        # 99 and 999.9 are often measured, so they must stand further apart.
        reach = abs(code) * (0.01 if code <= -999 or code >= 9999 else 0.5)
        held = np.flatnonzero(cells.any(axis=0))
        near = (np.abs(values[:, held] - code) < reach) & ~cells[:, held]
        if code != -999.25:  # which is too common in logs ever to be trusted
            cells[:, held] &= cells[:, held].sum(axis=0) > near.sum(axis=0)
        if cells.any() and code != 99:  # a label or a percentage, as a rule
            yield code, cells
