"""The estimators' warnings, with remedies that can be followed in the form."""

import numpy as np

from geoinv_helpers.errors import InputWarning, MisfitWarning, RoundOffWarning
from geoinv_helpers.language import gettext, ngettext

from .problem import Problem
from .rows import listed


def in_the_form(warning: Warning | str, problem: Problem, damped: bool) -> str:
    """The warning's own cause. Its own remedy is written for code."""
    if isinstance(warning, RoundOffWarning):
        return f"{warning.cause} {_on_round_off(warning, problem)}"
    if isinstance(warning, MisfitWarning) and warning.can_fit:
        remedy = gettext(
            "If σ is right, take μ from the discrepancy rule, under Damping. If σ may "
            "be too small, read the rescaled std."
        )
    elif isinstance(warning, MisfitWarning):
        remedy = gettext("No μ does. σ may be too small, or the model too simple.")
    elif not damped:
        return str(warning)
    else:
        remedy = gettext("Under Damping, you can choose another rule, or type μ.")
    cause = warning.cause if isinstance(warning, InputWarning) else warning
    return f"{cause} {remedy}"


def _on_round_off(warning: RoundOffWarning, problem: Problem) -> str:
    if problem.polynomial:
        return gettext(
            "Under Model, count x from a middle value or lower the degree. If that "
            "does not help, give x another unit in the file."
        )
    if warning.columns:
        return ngettext(
            "In the file with A, that is the column {names}. If it is round-off, "
            "delete it there. If not, give it a unit that makes it like the others.",
            "In the file with A, those are the columns {names}. If they are round-off, "
            "delete them there. If not, give them units that make them like the rest.",
            len(warning.columns),
        ).format(names=", ".join(problem.terms[j] for j in warning.columns))
    return ngettext(
        "That is data row {rows}. If it is round-off, write zeros in that row of the "
        "file with A. If it is not, give that row of A, y and σ another unit.",
        "Those are data rows {rows}. If they are round-off, write zeros in those rows "
        "of the file with A. If not, give those rows of A, y and σ another unit.",
        len(warning.rows),
    ).format(rows=listed(problem.rows[np.array(warning.rows)]))
