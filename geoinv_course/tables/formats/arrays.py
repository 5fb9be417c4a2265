"""From the named arrays of a MATLAB, Octave or NumPy file to one table."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from geoinv_helpers.language import gettext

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
            cause = gettext("This file holds arrays, so leave out {keyword}=.")
            raise TableError(cause.format(keyword=key))
    usable = {name: array for name, array in arrays.items() if _is_usable(array)}
    tables = _group(usable)
    sheets += tables
    left_out = [name for name in arrays if name not in usable]
    note = gettext(
        "{names} cannot be read: only real vectors and matrices can."
    ).format(names=left_out[:10])
    if not tables:
        cause = gettext("The file holds no table.")
        advice = gettext(
            "Save numbers alone: D = [z T]; save -v7 file.mat D, "
            'or NumPy\'s savez("file", z=z, T=T).'
        )
        raise TableError(f"{cause} {note}" if left_out else cause, advice)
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
        raise TableError(
            gettext("{name!r} has no numbers to read.").format(name=choice)
        )
    return Table(frame, rows.tolist(), cautions, is_array=True)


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
    cause = gettext("The file holds {arrays}.").format(arrays=", ".join(listed[:20]))
    if choice is not None:
        absent = gettext("There is no array {name!r}.").format(name=choice)
        cause = f"{absent} {cause}"
    elif len(shapes) == 1:
        cause += " " + gettext("That is part of a struct, not a plain matrix.")
    fixes = [Fix(gettext("This reads that table."), sheet=name) for name in shapes]
    return TableError(cause, fixes=fixes)


def _frame(arrays: dict[str, Any]) -> pd.DataFrame:
    columns = {}
    for name, array in arrays.items():
        if _is_matrix(array):
            check_shape(*array.shape)
        else:
            check_shape(np.prod(array.shape), len(arrays))
        values = array if isinstance(array, np.ndarray) else array.toarray()
        if (
            values.dtype.kind in "iu"
            and max(int(values.max()), -int(values.min())) > 2**53
        ):
            cause = gettext("{name!r} has integers that do not fit a 64-bit float.")
            raise TableError(cause.format(name=name))
        if values.dtype.kind == "S":
            values = np.char.decode(values, "utf-8", "replace")
        values = values.astype(float if values.dtype.kind in "biuf" else str)
        if _is_matrix(values):
            names = [f"column_{n + 1}" for n in range(values.shape[1])]
            return pd.DataFrame(values, columns=names)
        columns[name.rpartition(".")[2]] = values.ravel()
    return pd.DataFrame(columns)
