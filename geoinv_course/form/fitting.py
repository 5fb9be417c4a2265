"""The fit that the settings ask for, and what its error bars leave out."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import chdtrc

from geoinv_course.explorers.live import caught_warnings
from geoinv_helpers import (
    Estimate,
    Spectrum,
    constrained_least_squares,
    difference_matrix,
    least_squares,
)
from geoinv_helpers.errors import ContradictionError, InputError, NotUniqueError

from .constraints import read_constraints
from .problem import Problem
from .settings import DAMPINGS, Array, Mistake, Settings, blamed_on, read_number

MOST_PARAMETERS = 2000  # the form fits again at every change, and forms M × M matrices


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
            return ["No error bars: σ is not stated, and an exact fit hides the noise."]
        source = "the residuals" if self.problem.sigma is None else "the stated σ"
        caveats = [f"std is from {source}, for independent noise and a right model."]
        if self.settings.equations:
            caveats.append("It leaves out any error in the constraints.")
        if self.mu is not None:
            chosen = ", and the scatter of μ itself" * (self.settings.rule is not None)
            caveats.append(f"It leaves out the bias of the damping{chosen}.")
        return caveats


def fit(settings: Settings, problem: Problem) -> Result:
    """Minimise rᵀΣ⁻¹r + μ ‖L (p − p₀)‖² among the models with F p = h."""
    count, stated = problem.A.shape[1], problem.sigma is not None
    if count > MOST_PARAMETERS:
        cause = f"A has {count} columns, and the form takes {MOST_PARAMETERS}."
        raise Mistake("Model", cause, "Call gi.tikhonov in a cell instead.")
    with blamed_on("Model"):
        spectrum = Spectrum(problem.A, sigma=problem.sigma)
    if spectrum.rank == 0:
        raise Mistake("Model", "Every entry of A is zero.")
    with caught_warnings() as doubts:
        estimate, mu = _estimate(settings, problem)
    free, plain = estimate.has_freedom, mu is None and not settings.equations
    return Result(
        settings,
        problem,
        estimate,
        np.eye(count) if plain else estimate.resolution,  # H A would add round-off
        estimate.std if stated or free else None,
        estimate.rescaled_std if stated and free else None,
        estimate.variance_factor if free else None,
        mu,
        spectrum,
        [
            *problem.notes,
            *(str(doubt.message) for doubt in doubts),
            *_cautions(problem, estimate, damped=mu is not None),
        ],
    )


def _estimate(settings: Settings, problem: Problem) -> tuple[Estimate, float | None]:
    """The estimate and μ. The estimators' advice is for code, so give the form's."""
    axis = problem.axis if problem.polynomial else None
    with blamed_on("Constraints"):
        F, h = read_constraints(settings.equations, problem.A.shape[1], axis)
    given: dict[str, Any] = {"sigma": problem.sigma}
    given |= {"F": F, "h": h} if h.size else {}
    step, mu = "Damping" if settings.damping else "Model", None
    with blamed_on(step):
        try:
            if settings.damping:
                estimate, mu = _damped(settings, problem, given)
            else:
                estimator = constrained_least_squares if h.size else least_squares
                estimate = estimator(problem.A, problem.y, **given)
        except ContradictionError as error:
            culprits = "; ".join(settings.equations[row] for row in error.rows)
            cause = f"These constraints contradict each other: {culprits}."
            raise Mistake("Constraints", cause, "Remove one.") from None
        except NotUniqueError as error:
            fewer = "Lower the degree" if problem.polynomial else "Use fewer columns"
            remedy = f"{fewer}, or add constraints or damping."
            if settings.damping:
                remedy = "Damp the size, or add a constraint."
            if error.needs_centring and problem.polynomial:
                step, remedy = "Model", f"{fewer}, or count x from a middle value."
            raise Mistake(step, error.cause, remedy) from None
    if h.size and not estimate.inverse.any():
        cause = "The constraints fix every parameter that the data could decide."
        raise Mistake("Constraints", cause, "Remove one.")
    return estimate, mu


def _damped(
    settings: Settings, problem: Problem, given: dict[str, Any]
) -> tuple[Estimate, float]:
    count, order = problem.A.shape[1], DAMPINGS.index(str(settings.damping))
    if count <= order:
        raise InputError(f"A {settings.damping} needs at least {order + 1} parameters.")
    if settings.rule == "discrepancy" and problem.sigma is None:
        raise InputError("The discrepancy rule needs σ.", "State it under Columns.")
    prior = read_number(settings.prior, "the prior") if order == 0 else 0.0
    spectrum = Spectrum(problem.A, L=difference_matrix(count, order), **given)
    if settings.rule is None:
        mu = read_number(settings.mu, "μ", positive=True)
    else:
        mu = spectrum.choose_mu(problem.y, settings.rule, prior=prior)
    return spectrum.tikhonov(problem.y, mu, prior=prior), mu


def _cautions(problem: Problem, estimate: Estimate, damped: bool) -> Iterator[str]:
    if damped and problem.polynomial and problem.A.shape[1] > 1:
        yield (
            "The coefficients of a polynomial have different units, so the effect "
            "of damping depends on the unit of x. A lower degree is often better."
        )
    if problem.sigma is None or not estimate.has_freedom:
        return
    misfit = estimate.variance_factor * estimate.dof
    found = f"χ² = {misfit:.3g} for {estimate.dof:g} degrees of freedom"
    if damped:
        if chdtrc(problem.y.size, misfit) < 0.01:  # the true model would fit better
            yield (
                f"χ² = {misfit:.3g} for {problem.y.size} data is more than the noise "
                "explains. μ is too large, the model is wrong, or σ is too small."
            )
    elif (chance := chdtrc(estimate.dof, misfit)) < 0.01:
        yield (
            f"{found}: too large to be chance (under 1 in 100). The model is "
            "too simple, a constraint or a datum is wrong, or σ is too small."
        )
    elif chance > 0.99:
        yield (
            f"{found}: too small to be chance (under 1 in 100). σ may be "
            "too large, or the noise correlated."
        )
