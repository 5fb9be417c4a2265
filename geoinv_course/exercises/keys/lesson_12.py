"""Keys to lesson 12, a geotherm and a regional field."""

import numpy as np

from geoinv_helpers.language import gettext, gettext_noop

from ..comparing import Array
from ..kinds import Function, Rule, Value

_LENGTH = 5 / np.log(1 / 0.9)


def _log(rng: np.random.Generator) -> tuple[Array, float]:
    z = np.cumsum(rng.uniform(0.1, 0.5, rng.integers(5, 13)))
    return z, rng.uniform(z[1], z[-2])


def _line_and(z: Array, column: Array) -> Array:
    return np.column_stack([np.ones_like(z), z, column])


def _fault_in_crust(crust: Array) -> str | None:
    x = np.arange(5) - 2.0
    slope = x @ crust / (x @ x)
    residuals = crust - crust.mean() - slope * x
    formal_error = np.sqrt(residuals @ residuals / (5 - 2) / (x @ x))
    if abs(slope - 10) > 0.2:
        return gettext(
            "Your crust changes the fitted slope by {slope:+z.2f} nT/km, not by +10. "
            "Which part of c goes into the estimate?"
        ).format(slope=slope)
    if formal_error < 1e-6:
        return gettext(
            "The slope is right, but a pure line leaves no residual, so the formal "
            "error is zero. Add something that a line cannot fit."
        )
    if abs(formal_error - 1) > 0.02:
        return gettext(
            "The slope is right, but its formal error is {error:.2f} nT/km. "
            "Scale the part of c that ends up in the residuals."
        ).format(error=formal_error)
    return None


EXERCISES = {
    "12.1": Value(
        _LENGTH,
        {
            gettext_noop("That is in rows. How far apart are they?"): _LENGTH / 5,
            gettext_noop("That is in kilometres."): _LENGTH / 1000,
            gettext_noop("The model has base e: use the natural logarithm."): (
                _LENGTH * np.log(10)
            ),
            gettext_noop("That is 1/ℓ."): 1 / _LENGTH,
            gettext_noop(
                "The correlation falls exponentially, not along a straight line."
            ): 5 / (1 - 0.9),
        },
        takeaway=gettext_noop(
            "Rows much closer together than this add almost no evidence."
        ),
    ),
    "12.2": Function(
        _log,
        lambda z, z_step: _line_and(z, z > z_step),
        {
            gettext_noop(
                "Your step is on the shallow side. It belongs where z is greater."
            ): lambda z, z_step: _line_and(z, z < z_step),
            gettext_noop("That column changes the gradient. A step adds a constant."): (
                lambda z, z_step: _line_and(z, np.maximum(z - z_step, 0))
            ),
            gettext_noop("The third column should not grow with depth."): (
                lambda z, z_step: _line_and(z, z * (z > z_step))
            ),
            gettext_noop("The first two columns are swapped: p₁ is the constant."): (
                lambda z, z_step: _line_and(z, z > z_step)[:, [1, 0, 2]]
            ),
        },
    ),
    "12.3": Rule(
        (5,),
        _fault_in_crust,
        takeaway=gettext_noop(
            "The slope is wrong by ten formal errors, and nothing shows it."
        ),
    ),
}
