"""From the named arrays of a MATLAB, Octave or NumPy file to one table."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from ..limits import check_shape
from ..messages import Fix, TableError, TableWarning
from ..options import Options
from ..stages import Table


def choose(
    arrays: dict[str, Any], options: Options, sheets: list[str], can_skip: bool = True
) -> Table:
    """Take a matrix, or the vectors of one length as columns."""
    for key in ["separator", "decimal", "header", "text"]:
        if getattr(options, key):
            raise TableError(f"This file holds arrays, so leave out {key}=.")
    usable = {name: array for name, array in arrays.items() if _is_usable(array)}
    tables = _group(usable)
    sheets += tables
    left_out = [name for name in arrays if name not in usable]
    note = f"{left_out[:10]} cannot be read: only real vectors and matrices can."
    if not tables:
        cause = f"The file holds no table. {note if left_out else ''}".strip()
        octave, numpy = "D = [z T]; save -v7 file.mat D", 'savez("file", z=z, T=T)'
        raise TableError(cause, f"Save numbers alone: {octave}, or NumPy's {numpy}.")
    choices = {name: [name] for name in usable} | tables
    choice = options.sheet
    if choice is None and len(tables) == 1 and "." not in sheets[0]:
        choice = sheets[0]
    if choice not in choices:
        raise _ask(choice, {name: usable[tables[name][0]].shape for name in tables})

    frame = _frame({name: usable[name] for name in choices[choice]})
    skipped = options.skipped if can_skip else ()
    rows = np.arange(1, len(frame) + 1)
    if skipped:
        rows = rows[[row not in skipped for row in rows.tolist()]]
        frame = frame.iloc[rows - 1].reset_index(drop=True)
    frame.attrs["units"] = {}
    cautions = [TableWarning(note)] if left_out and options.sheet is None else []
    if frame.select_dtypes(float).empty:
        raise TableError(f"{choice!r} has no numbers to read.")
    return Table(frame, rows.tolist(), cautions, line_word="Row")


def _is_usable(array: Any) -> bool:
    if not hasattr(array, "dtype"):
        return False
    kinds = "biuf" if _is_matrix(array) else "biufUSM"
    return array.dtype.kind in kinds and array.ndim < 3 and 0 not in array.shape


def _is_matrix(array: Any) -> bool:
    return sum(length > 1 for length in array.shape) > 1


def _group(arrays: dict[str, Any]) -> dict[str, list[str]]:
    """Name each table, and list its arrays. Single values count if they are alone."""
    groups = defaultdict(list)
    for name, array in arrays.items():
        struct, length = name.rpartition(".")[0], max(array.shape, default=1)
        groups[(name, 0) if _is_matrix(array) else (struct, length)].append(name)
    tables = [names for (_, length), names in groups.items() if length != 1]
    return {", ".join(names): names for names in tables or groups.values()}


def _ask(choice: str | None, shapes: dict[str, tuple[int, ...]]) -> TableError:
    sizes = [" × ".join(str(n) for n in s if n > 1) or "1" for s in shapes.values()]
    listed = [f"{name!r} ({size})" for name, size in zip(shapes, sizes, strict=True)]
    cause = f"The file holds {', '.join(listed[:20])}."
    if choice is not None:
        cause = f"There is no array {choice!r}. {cause}"
    elif len(shapes) == 1:
        cause += " That is part of a struct, not a plain matrix."
    return TableError(cause, fixes=[Fix("to read that", sheet=name) for name in shapes])


def _frame(arrays: dict[str, Any]) -> pd.DataFrame:
    columns = {}
    for name, array in arrays.items():
        check_shape(
            *array.shape if _is_matrix(array) else (np.prod(array.shape), len(arrays))
        )
        values = array if isinstance(array, np.ndarray) else array.toarray()
        if (
            values.dtype.kind in "iu"
            and max(int(values.max()), -int(values.min())) > 2**53
        ):
            raise TableError(f"{name!r} has integers that do not fit a 64-bit float.")
        if values.dtype.kind == "S":
            values = np.char.decode(values, "utf-8", "replace")
        values = values.astype(float if values.dtype.kind in "biuf" else str)
        if _is_matrix(values):
            names = [f"column_{n + 1}" for n in range(values.shape[1])]
            return pd.DataFrame(values, columns=names)
        columns[name.rpartition(".")[2]] = values.ravel()
    return pd.DataFrame(columns)
