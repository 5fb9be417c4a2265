"""Read a table of measurements, however it was saved."""

import warnings
from collections import deque
from collections.abc import Collection, Iterable
from dataclasses import replace

import pandas as pd

from .formats import read_any
from .messages import Fix, TableError, spell
from .missing import mark_missing
from .options import Options
from .unpacking import Source, unpack

MOST_FIXES = 4
MOST_TRIALS = 10
LONGEST_FIX = 400  # characters; nobody would type more
# A warning's fix is tried too, if that is quick and it is about lines, not columns.
MOST_CELLS_TO_RETRY = 100_000


def read_table(
    path: Source,
    *,
    separator: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    skip: int | Collection[int] = 0,
    text: str | Collection[str] = (),
    encoding: str | None = None,
    sheet: str | None = None,
    missing: float | str | Collection[float | str] = (),
) -> pd.DataFrame:
    r"""Read a text file, a workbook, a well log or saved arrays into a DataFrame.

    The format is found from the content. A keyword is needed only when a message
    asks for it. The limits are 200 MB, after decompression too, ten million cells
    and 50,000 columns. docs/tables.md gives the rules.

    Parameters
    ----------
    path : str, Path, bytes, memoryview or binary file
        The file or its content, which may be compressed (gzip, bzip2, xz, zip).
    separator : str, optional
        The character between cells. ``" "`` means any run of spaces and tabs.
    decimal : {".", ","}, optional
        The decimal mark. The other one may then group thousands.
    header : bool, optional
        Whether a row names the columns. Without one they are ``column_1``, ...
    skip : int or list of int, optional
        How many lines to leave out at the top, or a list of line numbers, from 1.
    text : str or list of str, optional
        Names of columns to keep as text.
    encoding : str, optional
        Needed when it is not UTF-8, UTF-16 or Windows-1252.
    sheet : str, optional
        The name of the sheet, array or well log, when the file has several.
    missing : float, str, list of them or False, optional
        Codes for missing values, such as -999.25 or "n.d.", to read as NaN.
        ``False`` says that every number is a measurement.

    Returns
    -------
    pandas.DataFrame
        Numeric columns are float64. ``attrs["units"]`` maps column names to the
        units that the file gives. ``attrs["sheets"]`` lists the choices of `sheet`.
        For a text file, ``attrs["decimal"]`` is the mark that it was read with.

    Raises
    ------
    ValueError
        For a typo, a ragged row or an ambiguity, with its line and the remedy.

    Warns
    -----
    UserWarning
        For cells that become NaN, numbers that look like codes for missing values,
        and doubtful titles and labels.

    Examples
    --------
    >>> table = read_table(b"depth;temperature\nm;K\n1.250,5;318,2\n2.500;349\n")
    >>> table
        depth  temperature
    0  1250.5        318.2
    1  2500.0        349.0
    >>> table.attrs["units"]
    {'depth': 'm', 'temperature': 'K'}
    """
    options = Options(separator, decimal, header, skip, text, encoding, sheet, missing)
    content = unpack(path)
    sheets: list[str] = []
    try:
        table = read_any(content, options, sheets)
    except TableError as error:
        cause, advice, line, fixes = error.cause, error.advice, error.line, error.fixes
    else:
        mark_missing(table, options)
        table.frame.attrs["sheets"] = sheets
        for caution in table.cautions:
            caution.fixes = [*map(options.complete, caution.fixes)]
            if table.frame.size <= MOST_CELLS_TO_RETRY and not caution.columns:
                caution.fixes = _try_fixes(content, options, caution.fixes)
            warnings.warn(caution, stacklevel=2)
        return table.frame
    # Outside the except block, whose traceback holds on to the first reading.
    raise TableError(cause, advice, line, _try_fixes(content, options, fixes), sheets)


def _try_fixes(content: bytes, options: Options, fixes: Iterable[Fix]) -> list[Fix]:
    """Keep the fixes that give a table. One that meets a new fault takes on its fix."""
    working: list[Fix] = []
    waiting = deque(map(options.complete, fixes))
    for _ in range(MOST_TRIALS):
        if not waiting or len(working) == MOST_FIXES:
            break
        fix = waiting.popleft()
        if len(spell(fix.keywords)) > LONGEST_FIX:
            continue
        trial = replace(options, **fix.keywords)
        try:
            frame = read_any(content, trial, []).frame
        except TableError as error:
            for more in map(trial.complete, error.fixes):
                # A fix that takes back an earlier one would go round in a circle.
                if fix.keywords.keys() & more.keywords.keys() <= {"skip", "missing"}:
                    effect = fix.effect
                    if more.effect not in effect:
                        effect = f"{effect} {more.effect}"
                    waiting.append(Fix(effect, **fix.keywords | more.keywords))
        else:
            is_new = all(fix.keywords != other.keywords for other in working)
            has_numbers = not frame.select_dtypes(float).empty
            if is_new and (has_numbers or trial.text):
                working.append(fix)
    return working
