"""Missing values: codes that are declared, and numbers that look like codes."""

import re
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geoinv_helpers.language import gettext

from .messages import MOST_LISTED, Fix, TableWarning, list_lines
from .options import Options
from .stages import Table

# 99, 99.9, ..., 999, 999.9, ...
_NINES = [float(f"{'9' * n}.{'9' * m}") for n in range(2, 10) for m in range(5)]
# Then the ends of 16- and 32-bit types, and the blanks of Surfer and netCDF.
_CODES = [
    *_NINES,
    *[999.25, 9999.25, 8888, 88888, 1e20, *10.0 ** np.arange(30, 39)],
    *[32767, 32768, 2**31, 3.4028235e38, 1.70141e38, 9.96921e36],
]
# Many files have passed through single precision, which rounds a code. Where that
# makes a round number of it, as 10000 of 9999.9999, only the exact code counts.
_ROUND = np.array([10**power for power in range(10)], np.float32)
_SINGLE_CODES = np.setdiff1d(np.array(_CODES, np.float32), _ROUND)
_EXACT_CODES = [1e99, *(code for code in _NINES if np.float32(code) in _ROUND)]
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

    def warn(
        cells: NDArray[np.bool_], names: ArrayLike, sentence: str, code: float = np.nan
    ) -> TableWarning:
        lines = [table.lines[row] for row in np.flatnonzero(cells.any(axis=1)).tolist()]
        columns = np.asarray(names)[cells.any(axis=0)].tolist()
        cause = sentence.format(
            lines=list_lines(lines, table.is_array),
            columns=", ".join(map(repr, columns[:MOST_LISTED])),
            code=f"{code:.12g}",
        )
        caution = TableWarning(cause, lines, columns=columns)
        table.cautions.append(caution)
        return caution

    empty = frame.isna().to_numpy(copy=True)
    for row, column in table.named_gaps:
        empty[row, column] = False
    if empty.any():
        sentence = gettext("{lines}: empty cells in {columns} were read as NaN.")
        warn(empty, frame.columns, sentence)
    seeks_codes = table.may_have_codes and options.missing is not False
    file_codes = table.codes if seeks_codes else []
    for code in dict.fromkeys([*options.codes, *file_codes]):
        if isinstance(code, str):
            continue  # words were left out when the lines were split
        cells = values == code
        if table.has_index and code not in options.codes:
            cells[:, :1] = False  # a depth may equal the file's code
        if cells.any():
            values[cells] = np.nan
            changed = cells.any(axis=0)
            frame.loc[:, numeric[changed]] = values[:, changed]
            if code not in options.codes:
                sentence = gettext(
                    "{lines}: {code} in {columns} is this file's code for a missing "
                    "value, and was read as NaN."
                )
                warn(cells, numeric, sentence, code)
    for code, cells in _suspects(values) if seeks_codes else []:
        sentence = gettext(
            "{lines}: {code} in {columns} looks like a code for a missing value, "
            "but was read as a number."
        )
        caution = warn(cells, numeric, sentence, code)
        effect = gettext("Then it is read as NaN, and .dropna() drops its rows.")
        fixes = [Fix(effect, missing=[code])]
        if not options.codes and not table.codes:
            fixes.append(Fix(gettext("Then it is a measurement."), missing=False))
        caution.code, caution.fixes = code, fixes


def _is_like_a_code(values: ArrayLike) -> NDArray[np.bool_]:
    sizes = np.abs(values)
    with np.errstate(over="ignore"):
        is_rounded_code = np.isin(sizes.astype(np.float32), _SINGLE_CODES)
    return is_rounded_code | np.isin(sizes, _EXACT_CODES)


def _suspects(values: NDArray[np.float64]) -> Iterator[tuple[float, NDArray[np.bool_]]]:
    """Yield each likely code that is commoner in a column than all values near it."""
    like = _is_like_a_code(values)
    for code in np.unique(values[like])[:100].tolist():
        cells = values == code
        # 99 and 999.9 are often measured, so they must stand further apart.
        reach = abs(code) * (0.01 if code <= -999 or code >= 9999 else 0.5)
        held = np.flatnonzero(cells.any(axis=0))
        near = (np.abs(values[:, held] - code) < reach) & ~cells[:, held]
        if code != -999.25:  # the usual code of well logs, so always suspected
            cells[:, held] &= cells[:, held].sum(axis=0) > near.sum(axis=0)
        if cells.any() and code != 99:  # 99 is usually a label or a percentage
            yield code, cells
