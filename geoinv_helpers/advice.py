"""Explain why a problem has no sure answer, and what to do about it."""

import numpy as np
from numpy.typing import NDArray

from .errors import NotUniqueError, RoundOffWarning
from .inputs import EPSILON, Array
from .language import gettext, ngettext


def on_tiny_lines(
    places: NDArray[np.intp], axis: int, gap: float, is_removed: bool
) -> RoundOffWarning:
    """For columns (axis 0) or rows (axis 1) of A that may be round-off."""
    count = places.size
    if axis == 0:
        finding = ngettext(
            "Column {places} of A (counting from 0) is {gap:.0e} times the size of the "
            "others, or less. It may be round-off, such as sin(πk), or its parameter "
            "may be in a very small unit.",
            "Columns {places} of A (counting from 0) are {gap:.0e} times the size of "
            "the others, or less. They may be round-off, such as sin(πk), or their "
            "parameters may be in a very small unit.",
            count,
        )
        remedies = gettext(
            "For round-off, use A = np.delete(A, {indices}, axis=1), and do the same "
            "to L, F and the prior if you have them. For a small unit, use "
            "A[:, {indices}] *= {factor}, and multiply those entries of the estimate "
            "by {factor} afterwards."
        )
    else:
        finding = ngettext(
            "Row {places} of A (counting from 0) is {gap:.0e} times the size of the "
            "others, or less. It may be round-off, such as sin(πk), or its datum may "
            "be in a very small unit.",
            "Rows {places} of A (counting from 0) are {gap:.0e} times the size of the "
            "others, or less. They may be round-off, such as sin(πk), or their data "
            "may be in a very small unit.",
            count,
        )
        remedies = gettext(
            "For round-off, use A[{indices}] = 0. For a small unit, use "
            "A[{indices}] *= {factor} and y[{indices}] *= {factor}."
        )
    if is_removed:
        action = gettext("This answer takes those numbers for round-off, and so for 0.")
    else:
        action = gettext("This answer takes those numbers as true, so it may be huge.")
    indices = places.tolist()
    listed = ", ".join(map(str, indices[:10])) + (", …" if count > 10 else "")
    warning = RoundOffWarning(
        f"{finding.format(places=listed, gap=gap)} {action}",
        remedies.format(indices=indices, factor=f"1e{-np.log10(gap):.0f}"),
    )
    if axis == 0:
        warning.columns = tuple(indices)
    else:
        warning.rows = tuple(indices)
    return warning


def on_units(finding: str, spread: float) -> tuple[str, str]:
    """The cause of a finding, and its remedy, if the columns span `spread` decades."""
    cause = gettext(
        "The columns of A differ in size by a factor of 1e{spread:.0f}, so the units "
        "of the parameters decide which model counts as small."
    )
    remedy = gettext(
        "For a polynomial, centre and scale x, as in (x - x.mean()) / x.std(). For "
        "parameters in different units, leave out any column of zeros and pass "
        "L=np.diag(np.abs(A).max(axis=0))."
    )
    return f"{finding} {cause.format(spread=spread)}", remedy


def not_unique(
    A: Array, missing: int, precision: float, *, has_L: bool, has_F: bool
) -> NotUniqueError:
    """Say why `missing` combinations of the parameters are left open."""
    (rows, columns), has_powers = A.shape, _holds_powers(A)
    if has_L:
        cause = ngettext(
            "The estimate is not unique: {missing} combination of the parameters "
            "changes neither A p nor L p, so no damping can settle it.",
            "The estimate is not unique: {missing} combinations of the parameters "
            "change neither A p nor L p, so no damping can settle them.",
            missing,
        )
        remedy = gettext(
            "Use an L that penalises every combination, such as "
            "np.vstack([L, 0.01 * np.eye(M)]), or leave L out."
        )
    elif has_F:
        cause = ngettext(
            "The data and the constraints together leave {missing} combination of the "
            "parameters undetermined: [A; F] is rank-deficient.",
            "The data and the constraints together leave {missing} combinations of the "
            "parameters undetermined: [A; F] is rank-deficient.",
            missing,
        )
        remedy = gettext("Add constraints, or pass F and h to gi.tikhonov.")
    else:
        if rows < columns:
            cause = gettext(
                "Least squares has no unique answer: A has rank {rank} but {columns} "
                "parameters, because there are fewer data ({rows}) than parameters."
            )
        elif has_powers:
            cause = gettext(
                "Least squares has no unique answer: A has rank {rank} but {columns} "
                "parameters, because round-off cannot tell these powers of x apart."
            )
        else:
            cause = gettext(
                "Least squares has no unique answer: A has rank {rank} but {columns} "
                "parameters, because some columns of A are zero or are combinations "
                "of the others."
            )
        remedy = gettext(
            "Use fewer parameters, or choose among the answers with gi.minimum_norm or "
            "gi.tikhonov."
        )
    if has_powers:
        remedy = gettext(
            "Centre and scale x before you take its powers, as in "
            "(x - x.mean()) / x.std(), or lower the degree."
        )
    if precision > EPSILON:
        remedy += " " + gettext(
            "The input's type holds only {digits:.0f} digits: if that is the cause, "
            "compute it in float64."
        ).format(digits=-np.log10(precision))
    counts = {"missing": missing, "rank": columns - missing}
    error = NotUniqueError(cause.format(rows=rows, columns=columns, **counts), remedy)
    error.needs_centring = has_powers
    return error


def _holds_powers(A: Array) -> bool:
    """Whether A is 1, x, x², … or the reverse, with enough different x to fix them."""
    count = A.shape[1]
    for B in (A, A[:, ::-1]):
        if count > 1 and np.unique(B[:, 1]).size >= count:
            with np.errstate(over="ignore"):
                powers = np.vander(B[:, 1], count, increasing=True)
                if np.allclose(B, powers, rtol=0.01, atol=0):
                    return True
    return False
