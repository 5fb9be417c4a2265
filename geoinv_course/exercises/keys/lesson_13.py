"""Keys to lesson 13, gravity across the Bushveld."""

from collections.abc import Callable

import numpy as np

from geoinv_helpers.forward import GRAVITATIONAL_CONSTANT, MILLIGAL_PER_UNIT
from geoinv_helpers.language import gettext_noop

from ..comparing import Array
from ..kinds import Function, Value

_TWO_GAMMA = 2 * GRAVITATIONAL_CONSTANT * MILLIGAL_PER_UNIT
_GAMMAS = ("GAMMA", "TWO_GAMMA")
_SLAB_METRES = 50e-5 / (2 * np.pi * GRAVITATIONAL_CONSTANT * 300)


def _section(rng: np.random.Generator) -> tuple[Array, Array, Array]:
    N, M = rng.integers([5, 2], [11, 8])
    return rng.uniform(0, 50, N), rng.uniform(0, 50, M), rng.uniform(2, 20, M)


def _rods(stations: Array, positions: Array, depths: Array, power: int = 2) -> Array:
    distances = np.hypot(stations[:, None] - positions, depths)
    return np.asarray(_TWO_GAMMA * depths / distances**power)


def _buried_rod(rng: np.random.Generator) -> tuple[Array, float, float, float]:
    x = rng.uniform(-20, 20, rng.integers(3, 10))
    return x, rng.uniform(20, 90), rng.uniform(10, 20), rng.uniform(2, 4)


def _sheet(x: Array, mass: float, rod_depth: float, sheet_depth: float) -> Array:
    gravity = mass * _rods(x, np.zeros(1), np.array([rod_depth - sheet_depth]))
    return gravity.ravel() / (np.pi * _TWO_GAMMA)


def _sheet_times(factor: float) -> Callable[..., Array]:
    return lambda *case: factor * _sheet(*case)


EXERCISES = {
    "13.1": Value(
        _SLAB_METRES / 1000,
        {
            gettext_noop(
                "A thousand times too large: it is in metres, or your density is not "
                "in kg/m³."
            ): _SLAB_METRES,
            gettext_noop("The slab formula has 2π in it."): (
                _SLAB_METRES / 1000 * 2 * np.pi
            ),
            gettext_noop("A factor of π is missing."): _SLAB_METRES / 1000 * np.pi,
            gettext_noop(
                "Only the excess density makes an anomaly, not the 2670 kg/m³."
            ): _SLAB_METRES / 1000 * 300 / 2670,
            gettext_noop(
                "That is the mass per area, in kt/m². How much of this rock is that?"
            ): _SLAB_METRES * 300 / 1e6,
            gettext_noop("The slab formula has 2π in it, not π."): (
                _SLAB_METRES / 1000 * 2
            ),
            gettext_noop("Turn the mGal into m/s² first."): _SLAB_METRES * 100,
        },
        takeaway=gettext_noop("A bound like this holds at any depth."),
    ),
    "13.2": Function(
        _section,
        _rods,
        {
            gettext_noop(
                "The power 3/2 belongs to a point mass. A rod fades more slowly."
            ): lambda x, positions, depths: _rods(x, positions, depths, 3),
            gettext_noop("The factor 2γ is missing."): (
                lambda x, positions, depths: _rods(x, positions, depths) / _TWO_GAMMA
            ),
            gettext_noop(
                "GAMMA is in SI units. TWO_GAMMA is in those of the exercise."
            ): (
                lambda x, positions, depths: (
                    _rods(x, positions, depths) / MILLIGAL_PER_UNIT
                )
            ),
            gettext_noop(
                "TWO_GAMMA already holds the factor 2."
            ): lambda x, positions, depths: 2 * _rods(x, positions, depths),
            gettext_noop(
                "That is the whole pull. A gravimeter reads its vertical part."
            ): lambda x, positions, depths: _rods(x, positions, depths, 1) / depths,
            gettext_noop(
                "The depth is missing from the numerator."
            ): lambda x, positions, depths: _rods(x, positions, depths) / depths,
        },
        constants=_GAMMAS,
    ),
    "13.3": Function(
        _buried_rod,
        _sheet,
        {
            gettext_noop(
                "That sheet lies at the surface. How far is the rod below yours?"
            ): lambda x, mass, rod_depth, _: _sheet(x, mass, rod_depth, 0),
            gettext_noop(
                "The distance that counts is from the sheet down to the rod."
            ): lambda x, mass, _, sheet_depth: _sheet(x, mass, sheet_depth, 0),
            gettext_noop(
                "That is the rod's gravity at the sheet. Turn it into mass per area."
            ): _sheet_times(np.pi * _TWO_GAMMA),
            gettext_noop(
                "Twice too large: the rod and the slab each have a factor 2γ."
            ): _sheet_times(2),
            gettext_noop(
                "Half the size: the rod and the slab each have one factor 2, and "
                "TWO_GAMMA already holds it."
            ): _sheet_times(1 / 2),
            gettext_noop("A factor of π is missing: a slab gives 2πγp."): (
                _sheet_times(np.pi)
            ),
            gettext_noop(
                "You divide by 2πγ twice. Once turns gravity into mass per area."
            ): _sheet_times(1 / (np.pi * _TWO_GAMMA)),
            gettext_noop(
                "You multiply by 2πγ. That turns mass per area into gravity, not back."
            ): _sheet_times((np.pi * _TWO_GAMMA) ** 2),
            gettext_noop(
                "A factor 2γ is left in the denominator. The rod's gravity has one too."
            ): _sheet_times(1 / _TWO_GAMMA),
            gettext_noop(
                "A factor 2γ is left in the numerator. The slab's gravity has one too."
            ): _sheet_times(_TWO_GAMMA),
            gettext_noop(
                "The slab's γ is in SI units, but the rod's is in those of the "
                "exercise."
            ): _sheet_times(MILLIGAL_PER_UNIT),
            gettext_noop(
                "The rod's γ is in SI units, but the slab's is in those of the "
                "exercise."
            ): _sheet_times(1 / MILLIGAL_PER_UNIT),
            gettext_noop(
                "You divide by 2πγ twice, once in SI units. Once is enough."
            ): _sheet_times(1 / (2 * np.pi * GRAVITATIONAL_CONSTANT)),
        },
        constants=_GAMMAS,
        takeaway=gettext_noop(
            "No gravity survey at the surface can distinguish this sheet from the rod."
        ),
    ),
}
