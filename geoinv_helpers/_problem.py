"""The matrices and the noise of a problem, checked together."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _inputs as inputs
from ._inputs import Array
from ._linear_algebra import EPSILON
from ._noise import Noise, as_noise
from ._rounding import rounding_errors, without_rounding
from .errors import NotUniqueError

_TOO_LARGE = f"Use fewer data or fewer parameters. {inputs.ITERATIVE_ADVICE}"


@dataclass(frozen=True, eq=False)
class Problem:
    """Everything but the data, the prior and the damping."""

    A: Array  # as given
    signal: Array  # A without the rounding of its type; L and F have none either
    L: Array | None  # None for the identity
    F: Array  # with no rows if there are no constraints
    h: Array
    noise: Noise
    precision: float  # the coarsest relative rounding of any matrix
    slack: float  # the relative amount by which constraints may disagree
    undetermined: int  # combinations of parameters that only such rounding sees

    def not_unique(self, missing: int) -> NotUniqueError:
        """Say why so many combinations of the parameters are left open."""
        (rows, columns), powers = self.A.shape, _holds_powers(self.A)
        some = f"{missing} combination(s) of the parameters"
        if self.L is not None:
            cause = (
                f"The estimate is not unique: {some} change neither A p nor L p, so "
                "no damping can settle them."
            )
            remedy = (
                "Use an L that penalises them, such as "
                "np.vstack([L, 0.01 * np.eye(M)]), or leave L out."
            )
        elif self.h.size:
            cause = (
                f"The data and the constraints together leave {some} undetermined: "
                "[A; F] is rank-deficient."
            )
            remedy = "Add a constraint that fixes them, or pass F and h to gi.tikhonov."
        else:
            reason = "some columns of A are zero or are combinations of the others"
            if rows < columns:
                reason = f"there are fewer data ({rows}) than parameters"
            elif powers:
                reason = "round-off cannot tell these powers of x apart"
            cause = (
                f"Least squares has no unique answer: A has rank {columns - missing} "
                f"but {columns} parameters, because {reason}."
            )
            remedy = (
                "Use fewer parameters, or choose among the answers with "
                "gi.minimum_norm or gi.tikhonov."
            )
        if powers:
            remedy = (
                "Centre and scale x before you take its powers, as in "
                "(x - x.mean()) / x.std(), or lower the degree."
            )
        if self.precision > EPSILON:
            digits = f"{-np.log10(self.precision):.0f} digits"
            remedy += (
                f" The input's type holds only {digits}: if that is the cause, "
                "compute it in float64."
            )
        error = NotUniqueError(cause, remedy)
        error.needs_centring = powers
        return error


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
    """Judge every size first, so that nothing is copied for a call that is refused."""
    rows, columns = inputs.matrix_shape(A, "A")
    _require_room_to_factorise("A", rows, columns)
    given: dict[str, Any] = {"A": A, "L": L, "F": F}
    if L is None or _is_identity(L, columns):
        del given["L"]
    if F is None and h is None:
        del given["F"]
    elif damped:
        _require_room_to_factorise("L under constraints", columns, columns)
    for name in list(given)[1:]:
        height, _ = inputs.matrix_shape(given[name], name, columns, flat=name == "F")
        _require_room_to_factorise(name, height, columns)
        basis = f"Forming a basis for the null space of {name} ({columns:,} columns)"
        inputs.require_memory(5 * columns**2, basis, _TOO_LARGE)
    targets = np.zeros(0)
    if "F" in given:
        targets = inputs.one_per(h, "h", height, "row of F")
    noise = as_noise(rows, sigma, noise_covariance)

    parts, clean = [], {"F": np.zeros((0, columns))}
    for name, values in given.items():
        clean[name] = matrix = np.atleast_2d(inputs.as_array(values, name))
        parts.append((matrix, rounding_errors(matrix, inputs.precision_of(values))))
        if parts[-1][1].max() > EPSILON:
            clean[name], _ = without_rounding(parts[-1])
    precision = max(errors.max() for _, errors in parts)
    jointly = precision > EPSILON and len(parts) > 1
    undetermined = columns - without_rounding(*parts)[1] if jointly else 0
    matrices = parts[0][0], clean["A"], clean.get("L"), clean["F"]
    slack = max(1e-10, precision, *inputs.precision_of(h))
    return Problem(*matrices, targets, noise, precision, slack, undetermined)


def as_data(
    A: ArrayLike, y: ArrayLike, prior: ArrayLike | None = None
) -> tuple[Array, Array]:
    """The data and the prior, as vectors that suit A."""
    rows, columns = inputs.matrix_shape(A, "A")
    data = inputs.one_per(y, "y", rows, "row of A")
    if prior is None:
        return data, np.zeros(columns)
    return data, inputs.one_per(prior, "prior", columns, "column of A", or_one=True)


def _holds_powers(A: Array) -> bool:
    """Whether A is 1, x, x², … or the reverse, with enough different x to fix them."""
    count = A.shape[1]
    with np.errstate(over="ignore"):
        return count > 1 and any(
            np.unique(B[:, 1]).size >= count
            and np.allclose(B, np.vander(B[:, 1], count, True), rtol=0.01, atol=0)
            for B in (A, A[:, ::-1])
        )


def _require_room_to_factorise(name: str, rows: int, columns: int) -> None:
    """Allow for the copies of a matrix, its factors and LAPACK's workspace."""
    inputs.require_memory(
        8 * rows * columns + 6 * min(rows, columns) ** 2,
        f"Factorising {name} ({rows:,} × {columns:,})",
        _TOO_LARGE,
    )


def _is_identity(L: Any, count: int) -> bool:
    """Look without copying: the identity needs no room, however large it is."""
    if inputs.shape_of(L, "L") != (count, count):
        return False
    if hasattr(L, "toarray"):  # a SciPy sparse matrix
        return bool(L.count_nonzero() == count and (L.diagonal() == 1).all())
    rows = enumerate(L.to_numpy() if hasattr(L, "to_numpy") else L)
    return all(np.array_equal(row, np.arange(count) == index) for index, row in rows)
