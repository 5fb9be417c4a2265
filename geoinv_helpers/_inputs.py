"""Turn what a student passes into checked, private arrays of floats."""

import math
from operator import length_hint
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import InputError

Array = NDArray[np.float64]

MEMORY_LIMIT = 4e9  # bytes that one call may use; half of a modest laptop
SPARSE_ADVICE = "Use fewer cells, or pass sparse=True and see lesson 21."
ITERATIVE_ADVICE = "For sparse matrices and scipy.sparse.linalg.lsqr, see lesson 21."


def require_memory(numbers: float, task: str, advice: str) -> None:
    """Refuse a task that holds too many floats at once, before it starts."""
    needed = 8 * numbers
    if needed > MEMORY_LIMIT:
        raise InputError(
            f"{task} would need about {needed / 1e9:,.1f} GB of memory, and the limit "
            f"is {MEMORY_LIMIT / 1e9:g} GB.",
            advice,
        )


def require_room_to_form(name: str, rows: int, columns: int, copies: int = 1) -> None:
    """Refuse to build a matrix that, with its working copies, is too large."""
    require_memory(
        copies * rows * columns,
        f"Forming {name} ({rows:,} × {columns:,})",
        "Use fewer data or fewer parameters.",
    )


def read_only(array: Array) -> Array:
    """Lock an array that is kept, so that an edit cannot spoil later results."""
    array.flags.writeable = False
    return array


def shape_of(values: Any, name: str) -> tuple[int, ...]:
    """The shape, found without copying anything."""
    if values is None:
        raise InputError(f"{name} is None, but it must hold numbers.")
    if hasattr(values, "matvec"):
        cause = f"{name} is a LinearOperator, but the helper needs a matrix's entries."
        raise InputError(cause, ITERATIVE_ADVICE)
    shape: tuple[int, ...] = getattr(values, "shape", ())
    if isinstance(values, (list, tuple)) and values:
        inner = () if values[0] is None else shape_of(values[0], name)
        if inner and any(length_hint(row) != inner[0] for row in values):
            raise _ragged(name)
        shape = (len(values), *inner)
    elif not shape and not isinstance(values, (int, float)):
        shape = np.shape(values)
    if 0 in shape:
        raise InputError(f"{name} is empty.", "Did a selection leave nothing?")
    return shape


def _ragged(name: str) -> InputError:
    cause = f"The rows of {name} differ in length."
    return InputError(cause, "Look for a missing number or comma.")


def precision_of(values: Any) -> Array:
    """The relative rounding of the type that values came in; in a table, by column."""
    if not hasattr(values, "dtype") and not hasattr(values, "dtypes"):
        values = np.asarray(values)
    types = [values.dtype] if hasattr(values, "dtype") else values.dtypes
    bits = {"float16": 10, "float32": 23}
    return np.array([2.0 ** -bits.get(kind.name.lower(), 52) for kind in types])


def as_array(values: Any, name: str) -> Array:
    """Copy values of any shape into an array of finite, real floats."""
    shape = shape_of(values, name)
    require_memory(2 * math.prod(shape), f"Copying {name}", "Use less data.")
    if hasattr(values, "toarray"):  # a SciPy sparse matrix
        values = values.toarray()
    try:
        given = np.asarray(values)
    except ValueError:
        raise _ragged(name) from None
    if given.dtype.kind == "c":
        raise InputError(
            f"{name} holds complex numbers, but must be real.",
            "Look for the root of a negative number, or pass the real part.",
        )
    if given.dtype.kind not in "biuf":
        _require_numbers(given, name)
    array = np.array(given, dtype=np.float64, order="C")
    if np.ma.is_masked(values):
        array[np.ma.getmaskarray(values)] = np.nan
    bad = ~np.isfinite(array)
    if bad.any():
        index = np.unravel_index(bad.argmax(), bad.shape)
        what = "NaN (a missing value)" if np.isnan(array[index]) else "infinite"
        others = f", the first of {bad.sum()} bad values" if bad.sum() > 1 else ""
        raise InputError(
            f"{_entry(name, index)} is {what}{others}.",
            "Only finite numbers can be used: correct it or leave it out.",
        )
    return array


def _require_numbers(given: NDArray[Any], name: str) -> None:
    if given.dtype.kind in "mM":
        raise InputError(
            f"{name} holds dates or durations.",
            "Turn them into numbers, such as days since the first reading.",
        )
    for index, value in np.ndenumerate(given):
        try:
            float(value)
        except (TypeError, ValueError, OverflowError):
            raise InputError(
                f"{_entry(name, index)} is {str(value)[:40]!r}, which is not a real "
                "number.",
                "Look for text, a decimal comma or a missing value.",
            ) from None


def _entry(name: str, index: tuple[Any, ...]) -> str:
    return f"{name}[{', '.join(map(str, index))}]" if index else name


def matrix_shape(
    values: ArrayLike, name: str, columns: int | None = None, *, flat: bool = False
) -> tuple[int, int]:
    """Check the shape of a matrix. If it may be `flat`, a list is its one row."""
    shape = shape_of(values, name)
    if flat and len(shape) < 2:
        shape = (1, math.prod(shape))
    if len(shape) != 2:
        raise InputError(
            f"{name} must be a matrix, with rows and columns, but its shape is "
            f"{shape}.",
            "Write one row as [[1, 2]], one column as [[1], [2]], and a diagonal as "
            "np.diag([1, 2]).",
        )
    if columns is not None and shape[1] != columns:
        raise InputError(
            f"{name} has {shape[1]} columns, but A has {columns}.",
            "Both need one column per parameter.",
        )
    return shape


def as_vector(values: ArrayLike, name: str) -> Array:
    """Check a list of numbers; a single row or column will do."""
    shape = shape_of(values, name)
    if len(shape) > 2 or (len(shape) == 2 and 1 not in shape):
        raise InputError(
            f"{name} must be a list of numbers, but its shape is {shape}.",
            "Pass one column. (Adding a column to a flat array makes a square by "
            "mistake.)",
        )
    return as_array(values, name).ravel()


def one_per(
    values: Any, name: str, count: int, item: str, *, or_one: bool = False
) -> Array:
    """Check a vector with one value per item, such as "row of A", or one for all."""
    shape = shape_of(values, name)
    if or_one and not shape:
        return np.full(count, as_array(values, name))
    size = math.prod(shape)
    flat = size == max(shape, default=1)
    if item == "column of A" and size == count and not flat:
        raise InputError(
            f"{name} has the shape of a grid, {shape}, but must be a list.",
            f"Pass np.ravel({name}). Cells run row by row, x fastest, so the grid "
            "needs a row for each z and a column for each x.",
        )
    if size != count and flat:
        raise InputError(
            f"{name} has length {size}, but needs one value per {item}: {count}.",
            "Check that nothing is transposed, swapped or left out.",
        )
    return as_vector(values, name)


def as_number(value: ArrayLike, name: str) -> float:
    """Check a single finite number."""
    if (size := math.prod(shape_of(value, name))) != 1:
        raise InputError(
            f"{name} must be one number, but holds {size}.",
            "Use a loop to try several.",
        )
    return float(as_array(value, name).item())


def as_whole_number(value: float, name: str, minimum: int = 0) -> int:
    """Check a count; 3.0, as a slider may give it, is as good as 3."""
    number = as_number(value, name)
    if not number.is_integer() or number < minimum:
        raise InputError(
            f"{name} must be a whole number, {minimum} or more, but is {number:g}."
        )
    return int(number)


def as_damping(value: float, name: str) -> float:
    """Check a number that multiplies a penalty."""
    number = as_number(value, name)
    if number < 0:
        raise InputError(
            f"{name} is {number:g}, but cannot be negative: it multiplies a penalty.",
            f"If that is its logarithm, pass 10.0**{number:g}.",
        )
    return number


def require_positive(vector: Array, name: str, advice: str) -> None:
    """Name the first entry that is zero or negative."""
    if (vector <= 0).any():
        first = int(np.argmax(vector <= 0))
        where = name if (vector == vector[0]).all() else f"{name}[{first}]"
        raise InputError(f"{where} is {vector[first]:g}, but must be positive.", advice)


def as_edges(values: ArrayLike, name: str) -> Array:
    """Check the boundaries of a row of layers, segments or cells."""
    edges = as_vector(values, name)
    if edges.size < 2:
        raise InputError(
            f"{name} needs at least two values.",
            "M cells have M + 1 edges, as in np.linspace(start, stop, M + 1).",
        )
    backward = np.diff(edges) <= 0
    if backward.any():
        first = int(backward.argmax())
        raise InputError(
            f"{name} must increase, but {name}[{first}] is {edges[first]:g} and the "
            f"next is {edges[first + 1]:g}.",
            "Pass sorted positions, not thicknesses.",
        )
    return edges
