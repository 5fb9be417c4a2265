"""Check what a student passes, and copy it into arrays of floats."""

import math
from contextlib import suppress
from dataclasses import dataclass
from operator import length_hint
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.linalg import solve_triangular

from .errors import InputError, in_full
from .language import gettext, gettext_noop

Array = NDArray[np.float64]

EPSILON = float(np.finfo(float).eps)
MEMORY_LIMIT = 4e9  # bytes that one call may use; half of a modest laptop

USE_LESS = gettext_noop("Use fewer data or fewer parameters.")
USE_SPARSE = gettext_noop("Use fewer cells, or pass sparse=True and see lesson 21.")
_USE_LSQR = gettext_noop(
    "For sparse matrices and scipy.sparse.linalg.lsqr, see lesson 21."
)
_USE_SIGMA = gettext_noop(
    "If the noise is independent, pass its standard deviations as sigma. For large "
    "problems, see lesson 21."
)
_FORMING = gettext_noop(
    "Forming {name} ({rows:,} × {columns:,}) would need about {needed:,.1f} GB of "
    "memory, and the limit is {limit:g} GB."
)
_FACTORISING = gettext_noop(
    "Factorising {name} ({rows:,} × {columns:,}) would need about {needed:,.1f} GB of "
    "memory, and the limit is {limit:g} GB."
)
_NULL_SPACE = gettext_noop(
    "Finding the null space of {name} ({rows:,} × {columns:,}) would need about "
    "{needed:,.1f} GB of memory, and the limit is {limit:g} GB."
)
_WRONG_LENGTH = {
    "datum": gettext_noop(
        "{name} has length {length}, but needs one value per row of A: {count}."
    ),
    "parameter": gettext_noop(
        "{name} has length {length}, but needs one value per column of A: {count}."
    ),
    "constraint": gettext_noop(
        "{name} has length {length}, but needs one value per row of F: {count}."
    ),
}


# ---- A whole problem ----


@dataclass(frozen=True, eq=False)
class Noise:
    """The noise covariance Σ = C Cᵀ, where C = diag(sigma) @ correlation_root."""

    sigma: Array  # ones, if the noise was not stated
    stated: bool
    correlation_root: Array | None = None  # None for independent noise

    def whiten(self, values: Array) -> Array:
        """C⁻¹ values: afterwards the noise is independent, with variance 1."""
        if self.correlation_root is None and (self.sigma == 1).all():
            return values  # a copy would only take memory
        with np.errstate(over="ignore"):
            scaled = (values.T / self.sigma).T
        if not np.isfinite(scaled).all():
            raise InputError(
                gettext(
                    "The numbers overflow when divided by the noise, whose smallest "
                    "standard deviation is {sigma:g}."
                ).format(sigma=self.sigma.min()),
                gettext("Check their units."),
            )
        if self.correlation_root is None:
            return scaled
        return solve_triangular(
            self.correlation_root, scaled, lower=True, check_finite=False
        )

    def whiten_transposed(self, values: Array) -> Array:
        """C⁻ᵀ values."""
        if self.correlation_root is not None:
            values = solve_triangular(
                self.correlation_root, values, lower=True, trans="T"
            )
        return (values.T / self.sigma).T


@dataclass(frozen=True, eq=False)
class Problem:
    """Everything but the data, the prior and the damping."""

    A: Array
    L: Array | None  # None for the identity
    F: Array  # with no rows if there are no constraints
    h: Array
    noise: Noise
    type_precision: dict[str, Array]  # of "A", "L", "F" and "h": see `precision_of`


def as_problem(
    A: ArrayLike,
    sigma: ArrayLike | None = None,
    noise_covariance: ArrayLike | None = None,
    L: ArrayLike | None = None,
    F: ArrayLike | None = None,
    h: ArrayLike | None = None,
    *,
    damped: bool = False,
) -> Problem:
    """Check every size first, so that nothing is copied for a call that is refused."""
    rows, columns = matrix_shape(A, "A")
    _require_room_to_factorise("A", rows, columns)
    given: dict[str, Any] = {"A": A}
    if L is not None and not _is_identity(L, columns):
        _check_rows_on_parameters(L, "L", columns)
        given["L"] = L
    targets = np.zeros(0)
    if F is not None or h is not None:
        if damped:  # then even L = I becomes a full matrix
            _require_room_to_factorise("L", columns, columns)
        count = _check_rows_on_parameters(F, "F", columns)
        targets = one_per(h, "h", count, "constraint")
        given["F"] = F
    noise = _as_noise(rows, sigma, noise_covariance)

    copies = {name: np.atleast_2d(as_array(given[name], name)) for name in given}
    precision = {name: precision_of(given[name]) for name in given}
    precision["h"] = precision_of(h)
    constraints = copies.get("F", np.zeros((0, columns)))
    return Problem(copies["A"], copies.get("L"), constraints, targets, noise, precision)


def as_data(
    A: ArrayLike, y: ArrayLike, prior: ArrayLike | None = None
) -> tuple[Array, Array]:
    """The data and the prior, as vectors that suit A."""
    rows, columns = matrix_shape(A, "A")
    data = one_per(y, "y", rows, "datum")
    if prior is None:
        return data, np.zeros(columns)
    return data, one_per(prior, "prior", columns, "parameter", or_one=True)


def _check_rows_on_parameters(values: Any, name: str, count: int) -> int:
    """Check the size of L or F, and give the number of its rows."""
    rows, columns = matrix_shape(values, name, flat=name == "F")
    if columns != count:
        raise InputError(
            gettext("{name} has {columns} columns, but A has {count}.").format(
                name=name, columns=columns, count=count
            ),
            gettext("Both need one column per parameter."),
        )
    _require_room_to_factorise(name, rows, columns)
    remedies = USE_LESS, _USE_LSQR
    _require_memory(5 * columns**2, _NULL_SPACE, name, (rows, columns), remedies)
    return rows


def _is_identity(L: Any, count: int) -> bool:
    """Look without copying: the identity needs no room, however large it is."""
    if shape_of(L, "L") != (count, count):
        return False
    if hasattr(L, "toarray"):  # a SciPy sparse matrix
        return bool(L.count_nonzero() == count and (L.diagonal() == 1).all())
    rows = L.to_numpy() if hasattr(L, "to_numpy") else L
    # Row by row, so that any other matrix is told apart at once.
    return all(
        np.count_nonzero(row) == 1 and np.ravel(row)[i] == 1
        for i, row in enumerate(rows)
    )


def _as_noise(
    count: int, sigma: ArrayLike | None, covariance: ArrayLike | None
) -> Noise:
    if sigma is not None and covariance is not None:
        raise InputError(
            gettext("Give sigma or noise_covariance, not both."),
            gettext(
                "Use sigma for independent noise, noise_covariance for correlated "
                "noise."
            ),
        )
    if covariance is not None:
        return _as_correlated_noise(count, covariance)
    if sigma is None:
        return Noise(np.ones(count), stated=False)
    deviations = one_per(sigma, "sigma", count, "datum", or_one=True)
    if (deviations <= 0).any():
        raise InputError(
            not_positive(deviations, "sigma"),
            gettext(
                "It is a standard deviation. Leave it out if the noise is unknown or "
                "absent; to fit one datum exactly, make it a constraint."
            ),
        )
    return Noise(deviations, stated=True)


def _as_correlated_noise(count: int, values: ArrayLike) -> Noise:
    name = "noise_covariance"
    _require_memory(5 * count**2, _FACTORISING, name, (count, count), (_USE_SIGMA,))
    if (shape := shape_of(values, name)) != (count, count):
        raise InputError(
            gettext(
                "noise_covariance has shape {shape}, but needs a row and a column for "
                "each datum: ({count}, {count})."
            ).format(shape=shape, count=count),
            gettext("Standard deviations go in sigma."),
        )
    covariance, precision = as_array(values, name), precision_of(values).max()
    variances = np.diag(covariance)
    if (variances <= 0).any():
        raise InputError(
            not_positive(variances, "diag(noise_covariance)"),
            gettext("These are variances: the matrix must be positive definite."),
        )
    sigma = np.sqrt(variances)
    # Judged as correlations, so that the units of the data do not matter.
    correlation = covariance / sigma / sigma[:, None]
    asymmetry = np.abs(correlation - correlation.T)
    if asymmetry.max() > max(1e-6, 4 * precision):
        i, j = np.unravel_index(asymmetry.argmax(), asymmetry.shape)
        one, other = in_full(covariance[i, j]), in_full(covariance[j, i])
        raise InputError(
            gettext(
                "noise_covariance must be symmetric, but [{i}, {j}] is {one} and "
                "[{j}, {i}] is {other}."
            ).format(i=i, j=j, one=one, other=other),
            gettext("Fill both triangles alike."),
        )
    with suppress(np.linalg.LinAlgError):
        root = np.linalg.cholesky(correlation).astype(np.float64, copy=False)
        is_definite = np.diag(root).min() ** 2 > 4 * count * EPSILON
        if is_definite and precision > EPSILON:  # float32 may make it look definite
            is_definite = np.linalg.eigvalsh(correlation)[0] >= precision
        if is_definite:
            return Noise(sigma, stated=True, correlation_root=root)
    raise InputError(
        gettext(
            "noise_covariance is not positive definite: it gives some combination of "
            "the data a variance of zero or less."
        ),
        gettext(
            "Look for correlations of ±1 or beyond, or add a little independent noise "
            "to the diagonal."
        ),
    )


# ---- One array or number ----


def shape_of(values: Any, name: str) -> tuple[int, ...]:
    """The shape, found without copying anything."""
    if values is None:
        cause = gettext("{name} is None, but it must hold numbers.")
        raise InputError(cause.format(name=name))
    if hasattr(values, "matvec"):
        cause = gettext(
            "{name} is a LinearOperator, but the helper needs a matrix's entries."
        )
        raise InputError(cause.format(name=name), gettext(_USE_LSQR))
    shape: tuple[int, ...] = getattr(values, "shape", ())
    if isinstance(values, (list, tuple)) and values:
        inner = () if values[0] is None else shape_of(values[0], name)
        if inner and any(length_hint(row) != inner[0] for row in values):
            raise _uneven_rows(name)
        shape = (len(values), *inner)
    elif not shape and not isinstance(values, (int, float)):
        shape = np.shape(values)
    if 0 in shape:
        raise InputError(
            gettext("{name} is empty.").format(name=name),
            gettext("Did a selection leave nothing?"),
        )
    return shape


def precision_of(values: Any) -> Array:
    """The relative rounding of the type that values came in; in a table, by column."""
    if not hasattr(values, "dtype") and not hasattr(values, "dtypes"):
        values = np.asarray(values)
    types = [values.dtype] if hasattr(values, "dtype") else values.dtypes
    bits = {"float16": 10, "float32": 23}
    return np.array([2.0 ** -bits.get(kind.name.lower(), 52) for kind in types])


def as_array(values: Any, name: str) -> Array:
    """Copy values of any shape into an array of finite, real floats."""
    rows, *others = shape_of(values, name) or (1,)
    require_room(name, rows, math.prod(others), copies=2)
    if hasattr(values, "toarray"):  # a SciPy sparse matrix
        values = values.toarray()
    try:
        given = np.asarray(values)
    except ValueError:
        raise _uneven_rows(name) from None
    if given.dtype.kind not in "biuf":
        _require_real_numbers(given, name)
    array = np.array(given, dtype=np.float64, order="C")
    if np.ma.is_masked(values):
        array[np.ma.getmaskarray(values)] = np.nan
    if not np.isfinite(array).all():
        raise _not_finite(array, name)
    return array


def matrix_shape(
    values: ArrayLike, name: str, *, flat: bool = False
) -> tuple[int, int]:
    """Check the shape of a matrix. If it may be `flat`, a list is its one row."""
    shape = shape_of(values, name)
    if flat and len(shape) < 2:
        shape = (1, math.prod(shape))
    if len(shape) != 2:
        raise InputError(
            gettext(
                "{name} must be a matrix, with rows and columns, but its shape is "
                "{shape}."
            ).format(name=name, shape=shape),
            gettext(
                "Write one row as [[1, 2]], one column as [[1], [2]], and a diagonal "
                "as np.diag([1, 2])."
            ),
        )
    return shape


def as_vector(values: ArrayLike, name: str) -> Array:
    """Check a list of numbers; a single row or column will do."""
    shape = shape_of(values, name)
    if len(shape) > 2 or (len(shape) == 2 and 1 not in shape):
        raise InputError(
            gettext(
                "{name} must be a list of numbers, but its shape is {shape}."
            ).format(name=name, shape=shape),
            gettext(
                "Pass one column. (Adding a column to a flat array makes a square by "
                "mistake.)"
            ),
        )
    return as_array(values, name).ravel()


def one_per(
    values: Any, name: str, count: int, item: str, *, or_one: bool = False
) -> Array:
    """Check a vector with a value for each "datum", "parameter" or "constraint".

    With `or_one`, a single number stands for all of them.
    """
    shape = shape_of(values, name)
    if or_one and not shape:
        return np.full(count, as_array(values, name))
    size = math.prod(shape)
    is_flat = size == max(shape, default=1)
    if item == "parameter" and size == count and not is_flat:
        raise InputError(
            gettext(
                "{name} has the shape of a grid, {shape}, but must be a list."
            ).format(name=name, shape=shape),
            gettext(
                "Pass np.ravel({name}). Cells run row by row, x fastest, so the grid "
                "needs a row for each z and a column for each x."
            ).format(name=name),
        )
    if size != count and is_flat:
        raise InputError(
            gettext(_WRONG_LENGTH[item]).format(name=name, length=size, count=count),
            gettext("Check that nothing is transposed, swapped or left out."),
        )
    return as_vector(values, name)


def as_number(value: ArrayLike, name: str) -> float:
    """Check a single finite number."""
    if (size := math.prod(shape_of(value, name))) != 1:
        cause = gettext("{name} must be one number, but holds {size}.")
        raise InputError(
            cause.format(name=name, size=size), gettext("Use a loop to try several.")
        )
    return float(as_array(value, name).item())


def as_whole_number(value: float, name: str, minimum: int = 0) -> int:
    """Check a count; 3.0, as a slider may give it, is as good as 3."""
    number = as_number(value, name)
    if not number.is_integer() or number < minimum:
        raise InputError(
            gettext(
                "{name} must be a whole number, {minimum} or more, but is {number}."
            ).format(name=name, minimum=minimum, number=in_full(number))
        )
    return int(number)


def as_damping(value: float, name: str) -> float:
    """Check a number that multiplies a penalty."""
    number = as_number(value, name)
    if number < 0:
        cause = gettext(
            "{name} is {number:g}, but cannot be negative: it multiplies a penalty."
        )
        remedy = gettext("If that is its logarithm, pass 10.0**{number:g}.")
        raise InputError(
            cause.format(name=name, number=number), remedy.format(number=number)
        )
    return number


def not_positive(vector: Array, name: str) -> str:
    """A sentence that names the first entry that is zero or negative."""
    first = int(np.argmax(vector <= 0))
    entry = name if (vector == vector[0]).all() else f"{name}[{first}]"
    return gettext("{entry} is {number:g}, but must be positive.").format(
        entry=entry, number=vector[first]
    )


def read_only(array: Array) -> Array:
    """Lock an array that is kept, so that an edit cannot spoil later results."""
    array.flags.writeable = False
    return array


def _require_real_numbers(given: NDArray[Any], name: str) -> None:
    if given.dtype.kind == "c":
        cause = gettext("{name} holds complex numbers, but must be real.")
        remedy = gettext("Look for the root of a negative number.")
        if name in ("A", "y"):
            remedy = gettext(
                "If the data are complex and the parameters real, keep both parts as "
                "separate data: pass np.vstack([A.real, A.imag]) and "
                "np.concatenate([y.real, y.imag]), with a sigma for each. Otherwise, "
                "look for the root of a negative number."
            )
        raise InputError(cause.format(name=name), remedy)
    if given.dtype.kind in "mM":
        raise InputError(
            gettext("{name} holds dates or durations.").format(name=name),
            gettext("Turn them into numbers, such as days since the first reading."),
        )
    for index, value in np.ndenumerate(given):
        try:
            float(value)
        except (TypeError, ValueError, OverflowError):
            raise InputError(
                gettext("{entry} is {text}, which is not a real number.").format(
                    entry=_entry(name, index), text=repr(str(value)[:40])
                ),
                gettext("Look for text, a decimal comma or a missing value."),
            ) from None


def _not_finite(array: Array, name: str) -> InputError:
    bad = ~np.isfinite(array)
    index = np.unravel_index(bad.argmax(), bad.shape)
    if np.isnan(array[index]):
        cause = gettext("{entry} is NaN (a missing value).")
    else:
        cause = gettext("{entry} is infinite.")
    if bad.sum() > 1:
        cause += " " + gettext("It is the first of {count} bad values.")
    return InputError(
        cause.format(entry=_entry(name, index), count=bad.sum()),
        gettext("Only finite numbers can be used: correct it or leave it out."),
    )


def _uneven_rows(name: str) -> InputError:
    return InputError(
        gettext("The rows of {name} differ in length.").format(name=name),
        gettext("Look for a missing number or comma."),
    )


def _entry(name: str, index: tuple[Any, ...]) -> str:
    return f"{name}[{', '.join(map(str, index))}]" if index else name


# ---- Memory ----


def require_room(
    name: str, rows: int, columns: int, copies: float = 1, remedy: str = USE_LESS
) -> None:
    """Refuse to build a matrix that, with its working copies, is too large."""
    numbers = copies * rows * columns
    _require_memory(numbers, _FORMING, name, (rows, columns), (remedy,))


def _require_room_to_factorise(name: str, rows: int, columns: int) -> None:
    """Allow for the copies of a matrix, its factors and LAPACK's workspace."""
    numbers = 8 * rows * columns + 6 * min(rows, columns) ** 2
    _require_memory(numbers, _FACTORISING, name, (rows, columns), (USE_LESS, _USE_LSQR))


def _require_memory(
    numbers: float,
    cause: str,
    name: str,
    shape: tuple[int, int],
    remedies: tuple[str, ...],
) -> None:
    needed = 8 * numbers  # bytes
    if needed > MEMORY_LIMIT:
        sizes = {"needed": needed / 1e9, "limit": MEMORY_LIMIT / 1e9}
        raise InputError(
            gettext(cause).format(name=name, rows=shape[0], columns=shape[1], **sizes),
            " ".join(map(gettext, remedies)),
        )
