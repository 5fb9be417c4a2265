"""The text files that Octave's ``save`` writes by default."""

import re
from typing import Any

import numpy as np
from scipy import sparse

from geoinv_helpers.language import gettext

from ..limits import check_cells, check_shape
from ..messages import TableError

_KNOWN = re.compile(r"(\w+ )*(matrix|scalar|struct)|(double_)?range")
_REAL = re.compile(r"(global )?(float |bool |u?int\d+ )?(matrix|scalar|bool)")


def load(lines: list[str], sheet: str | None) -> dict[str, Any]:
    """Return the variables, or nothing if the lines are a table as they stand."""
    starts = [index for index, line in enumerate(lines) if line.startswith("# type: ")]
    kinds = [lines[start].removeprefix("# type: ") for start in starts]
    if not any(map(_KNOWN.fullmatch, kinds)):
        return {}
    lone = len(starts) == 1 and _REAL.fullmatch(kinds[0]) and sheet is None
    if lone and not any(line.startswith("# ndims") for line in lines):
        return {}
    variables: dict[str, Any] = {}
    owners: list[tuple[str, int]] = []  # structs and cells, with their members to come
    for start, end, kind in zip(starts, [*starts[1:], None], kinds, strict=True):
        owner, to_come = owners.pop() if owners else ("", 1)
        if to_come > 1:
            owners.append((owner, to_come - 1))
        name = owner + lines[start - 1].partition("# name: ")[2]
        block = lines[start + 1 : end]
        facts = "\n".join(line for line in block if line.startswith("#"))
        rows = [line.replace("NA", "nan") for line in block if line[:1] != "#"]
        check_cells(sum(len(row.split()) for row in rows))
        try:
            if name in variables and "<" not in name:
                raise ValueError(gettext("{name!r} comes twice.").format(name=name))
            size = {k: int(n) for k, n in re.findall(r"(?m)^# (\w+): (\d+)$", facts)}
            if kind.endswith(("struct", "cell")):
                count = size.get("length", size.get("rows", 0) * size.get("columns", 0))
                if count > 0:
                    owners.append((f"{name}.", count))
            if not kind.endswith("scalar struct") and "<" not in name:
                variables[name] = _array(kind, size, " ".join(rows).split())
        except TableError:
            raise
        except (ValueError, KeyError, IndexError, ArithmeticError) as error:
            cause = gettext("Line {line}: this Octave file is damaged ({error}).")
            raise TableError(
                cause.format(line=start + 1, error=error),
                gettext("Save it again with save -v7."),
                start + 1,
            ) from None
    return variables


def _array(kind: str, size: dict[str, int], words: list[str]) -> Any:
    if kind in ("range", "double_range"):
        first, last, step = map(float, words[:3])
        count = int((last - first) / step * (1 + 1e-15)) + 1
        check_shape(count, 1)
        return first + step * np.arange(count)
    if not (_REAL.fullmatch(kind) or kind in ("sparse matrix", "diagonal matrix")):
        return None
    values = np.array(words, dtype=kind.split()[0] if "int64" in kind else float)
    if "ndims" in size:  # the shape comes first, and then one column after another
        shape, values = np.split(values, [size["ndims"]])
        return values.reshape(shape.astype(int), order="F")
    if kind == "sparse matrix":
        rows, columns, entries = values.reshape(size["nnz"], 3).T
        places = rows.astype(int) - 1, columns.astype(int) - 1
        return sparse.coo_array((entries, places), (size["rows"], size["columns"]))
    if kind == "diagonal matrix":
        return sparse.diags_array(values, shape=(size["rows"], size["columns"]))
    return values.reshape(size.get("rows", -1), size.get("columns", 1))
