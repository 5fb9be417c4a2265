"""The fit that the settings ask for, and what its error bars leave out."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import chdtrc, chdtri

from geoinv_course.explorers.live import caught_warnings
from geoinv_course.typed_numbers import Context
from geoinv_helpers import (
    Estimate,
    Spectrum,
    constrained_least_squares,
    difference_matrix,
    least_squares,
)
from geoinv_helpers.errors import (
    ContradictionError,
    InputError,
    MisfitWarning,
    NotUniqueError,
)
from geoinv_helpers.language import gettext

from .boxes import read_box
from .constraints import read_constraints
from .doubts import in_the_form
from .problem import Problem
from .settings import DAMPINGS, Array, Mistake, Settings, Step, blamed_on

MOST_PARAMETERS = 2000  # the form fits again at every change, and forms M × M matrices
# Degrees of freedom. With under one, to round-off, the residuals cannot measure σ.
LEAST_FREEDOM = 1 - 1e-9
LITTLE_FREEDOM = 5


@dataclass(frozen=True, eq=False)
class Result:
    """A fit. What cannot be known, such as std with neither σ nor dof, is None."""

    settings: Settings
    problem: Problem
    estimate: Estimate
    resolution: Array
    std: Array | None
    rescaled_std: Array | None  # only if σ is stated; otherwise std is that already
    variance_factor: float | None
    mu: float | None
    spectrum: Spectrum  # of A / σ alone, whatever the constraints and damping
    cautions: list[str]

    @property
    def caveats(self) -> list[str]:
        """Where the error bars come from, and what they leave out."""
        if self.std is None:
            no_bars = gettext(
                "No error bars: σ is not stated, and a fit that is exact, or nearly "
                "so, hides the noise. State σ under Columns."
            )
            return [no_bars]
        caveats = [self._source_of_std()]
        if self.problem.sigma is None and self.estimate.dof < LITTLE_FREEDOM:
            # One time in twenty, the residuals make σ too small by more than this.
            factor = np.sqrt(self.estimate.dof / chdtri(self.estimate.dof, 0.95))
            too_small = gettext(
                "With so few degrees of freedom, it may be {factor} times too small."
            )
            caveats.append(too_small.format(factor=f"{factor:.2g}"))
        if self.settings.equations:
            caveats.append(gettext("It leaves out any error in the constraints."))
        if self.mu is not None and self.settings.rule is None:
            caveats.append(gettext("It leaves out the bias of the damping."))
        elif self.mu is not None:
            caveats.append(
                gettext(
                    "It leaves out the bias of the damping, and the scatter of μ "
                    "itself."
                )
            )
        return caveats

    def _source_of_std(self) -> str:
        if self.problem.sigma is None:
            return gettext(
                "std is from the residuals, for independent noise and a right model."
            )
        return gettext(
            "std is from the stated σ, for independent noise and a right model."
        )


def fit(settings: Settings, problem: Problem) -> Result:
    """Minimise rᵀΣ⁻¹r + μ ‖L (p − p₀)‖² among the models with F p = h."""
    count, stated = problem.A.shape[1], problem.sigma is not None
    if count > MOST_PARAMETERS:
        cause = gettext("A has too many columns: {count}, and the form takes {most}.")
        raise Mistake(
            Step.MODEL,
            cause.format(count=count, most=MOST_PARAMETERS),
            gettext("Call gi.tikhonov in a cell instead."),
        )
    # This spectrum is only drawn. The warnings that count are those of the estimate.
    with caught_warnings(), blamed_on(Step.MODEL):
        spectrum = Spectrum(problem.A, sigma=problem.sigma)
        rank = spectrum.rank
    if rank == 0:
        raise Mistake(Step.MODEL, gettext("Every entry of A is zero."))
    with caught_warnings() as doubts:
        estimate, mu = _estimate(settings, problem)
    damped, warnings = mu is not None, [doubt.message for doubt in doubts]
    cautions = [*problem.notes, *(in_the_form(w, problem, damped) for w in warnings)]
    if damped:
        cautions += _damping_cautions(problem, estimate, rank)
    if not any(isinstance(warning, MisfitWarning) for warning in warnings):
        cautions += _misfit_cautions(problem, estimate, damped)
    measures_noise = estimate.dof >= LEAST_FREEDOM
    is_plain = not damped and not settings.equations
    return Result(
        settings,
        problem,
        estimate,
        np.eye(count) if is_plain else estimate.resolution,  # H A would add round-off
        estimate.std if stated or measures_noise else None,
        estimate.rescaled_std if stated and measures_noise else None,
        estimate.variance_factor if estimate.has_freedom else None,
        mu,
        spectrum,
        cautions,
    )


def _estimate(settings: Settings, problem: Problem) -> tuple[Estimate, float | None]:
    """The estimate and μ. The estimators' advice is for code, so give the form's."""
    axis = problem.axis if problem.polynomial else None
    with blamed_on(Step.CONSTRAINTS):
        F, h = read_constraints(
            settings.equations, problem.A.shape[1], axis, problem.y_context
        )
    given: dict[str, Any] = {"sigma": problem.sigma}
    given |= {"F": F, "h": h} if h.size else {}
    step, mu = Step.DAMPING if settings.damping else Step.MODEL, None
    with blamed_on(step):
        try:
            if settings.damping:
                estimate, mu = _damped(settings, problem, given)
            else:
                estimator = constrained_least_squares if h.size else least_squares
                estimate = estimator(problem.A, problem.y, **given)
        except ContradictionError as error:
            culprits = "; ".join(settings.equations[row] for row in error.rows)
            cause = gettext("These constraints contradict each other: {equations}.")
            cause = cause.format(equations=culprits)
            raise Mistake(Step.CONSTRAINTS, cause, gettext("Remove one.")) from None
        except NotUniqueError as error:
            raise _not_unique(error, settings, problem) from None
    if h.size and not estimate.inverse.any():
        cause = gettext(
            "The constraints fix every parameter that the data could decide."
        )
        raise Mistake(Step.CONSTRAINTS, cause, gettext("Remove one."))
    return estimate, mu


def _not_unique(error: NotUniqueError, settings: Settings, problem: Problem) -> Mistake:
    step, (rows, columns) = Step.MODEL, problem.A.shape
    has_chosen_rows = settings.group or settings.start or settings.end
    if error.needs_centring and problem.polynomial:
        remedy = gettext("Lower the degree, or count x from a middle value.")
    elif settings.damping:
        step, remedy = Step.DAMPING, gettext("Damp the size, or add a constraint.")
    elif has_chosen_rows and rows < columns and problem.polynomial:
        step, remedy = (
            Step.ROWS,
            gettext("Choose more rows, or a lower degree under Model."),
        )
    elif problem.polynomial:
        remedy = gettext("Lower the degree, or add constraints or damping.")
    else:
        remedy = gettext("Use fewer columns, or add constraints or damping.")
    return Mistake(step, error.cause, remedy)


def _damped(
    settings: Settings, problem: Problem, given: dict[str, Any]
) -> tuple[Estimate, float]:
    count, order = problem.A.shape[1], list(DAMPINGS).index(str(settings.damping))
    if count <= order:
        raise InputError(
            gettext("A slope needs at least 2 parameters, and a curvature at least 3.")
        )
    if settings.rule == "discrepancy" and problem.sigma is None:
        cause = gettext("The discrepancy rule needs σ.")
        raise InputError(cause, gettext("State it under Columns."))
    context = Context(decimal=problem.y_context.decimal)
    prior = read_box(settings.prior, gettext("prior"), context) if order == 0 else 0.0
    spectrum = Spectrum(problem.A, L=difference_matrix(count, order), **given)
    if settings.rule is None:
        mu = read_box(settings.mu, "μ", context, positive=True)
    else:
        mu = spectrum.choose_mu(problem.y, settings.rule, prior=prior)
    return spectrum.tikhonov(problem.y, mu, prior=prior), mu


def _damping_cautions(problem: Problem, estimate: Estimate, rank: int) -> Iterator[str]:
    if problem.polynomial and problem.A.shape[1] > 1:
        yield gettext(
            "The coefficients of a polynomial have different units, so the effect "
            "of damping depends on the unit of x. A lower degree is often better."
        )
    has_std_from_residuals = problem.sigma is None and estimate.dof >= LEAST_FREEDOM
    if has_std_from_residuals and rank >= problem.y.size:
        yield gettext(
            "With no damping this model would fit any data exactly, so μ sets the size "
            "of the residuals. std comes from them, and may be far too small. State σ "
            "under Columns."
        )


def _misfit_cautions(
    problem: Problem, estimate: Estimate, damped: bool
) -> Iterator[str]:
    if problem.sigma is None or not estimate.has_freedom:
        return
    misfit = estimate.variance_factor * estimate.dof
    fields = {"chi2": f"{misfit:.3g}", "N": problem.y.size, "dof": f"{estimate.dof:g}"}
    if damped:
        if chdtrc(problem.y.size, misfit) < 0.01:  # the true model would fit better
            yield gettext(
                "χ² = {chi2} for N = {N} is more than the noise explains. μ is too "
                "large, the model is wrong, or σ is too small."
            ).format(**fields)
    elif (chance := chdtrc(estimate.dof, misfit)) < 0.01:
        yield gettext(
            "χ² = {chi2} with dof = {dof} is too large to be chance (under 1 in 100). "
            "The model is too simple, a constraint or a datum is wrong, or σ is too "
            "small."
        ).format(**fields)
    elif chance > 0.99:
        yield gettext(
            "χ² = {chi2} with dof = {dof} is too small to be chance (under 1 in 100). "
            "σ may be too large, or the noise correlated."
        ).format(**fields)
