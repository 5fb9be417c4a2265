"""Keys to lesson 23, sampling."""

from collections.abc import Callable
from typing import Any

import numpy as np

from geoinv_helpers.language import gettext_noop

from ..comparing import Array
from ..kinds import Function, Value

Phi = Callable[[float], float]


def _walk(rng: np.random.Generator) -> tuple[Any, ...]:
    length, centre = rng.integers(20, 60), rng.uniform(-1, 1)
    jumps, dice = rng.normal(size=length), rng.uniform(size=length)
    return lambda p: 3 * (p - centre) ** 2, rng.uniform(-2, 2), jumps, dice


def _chain(phi: Phi, start: float, jumps: Array, dice: Array) -> Array:
    places = [start]
    for jump, rise_allowed in zip(jumps, -2 * np.log(dice), strict=True):
        here = places[-1]
        is_accepted = phi(here + jump) < phi(here) + rise_allowed
        places.append(here + jump if is_accepted else here)
    return np.array(places[1:])


def _moves_only(phi: Phi, start: float, jumps: Array, dice: Array) -> Array:
    chain = _chain(phi, start, jumps, dice)
    return np.asarray(chain[np.diff(chain, prepend=start) != 0])


def _depths(rng: np.random.Generator) -> tuple[Any, ...]:
    length, count, burn_in = rng.integers([30, 3, 4], [60, 9, 15])
    depths = rng.normal(10, 2, (length, count)) + rng.normal(size=count)
    return depths, rng.uniform(9, 11), int(burn_in)


def _chance(depths: Array, limit: float, burn_in: int) -> Array:
    shares = np.array([np.mean(chain[burn_in:] > limit) for chain in depths.T])
    return np.array([shares.mean(), np.sqrt(shares.var() / (len(shares) - 1))])


def _with_bar(bar: Callable[[float, float, int, int], float]) -> Callable[..., Any]:
    """The right chance, with bar(chance, right bar, kept steps, chains) beside it."""

    def slip(depths: Array, limit: float, burn_in: int) -> tuple[float, float]:
        chance, right = _chance(depths, limit, burn_in)
        return chance, bar(chance, right, len(depths) - burn_in, depths.shape[1])

    return slip


EXERCISES = {
    "23.1": Value(
        np.exp(-1.5),
        {
            gettext_noop("The posterior is exp(−Φ/2): the half is missing."): (
                np.exp(-3)
            ),
            gettext_noop(
                "That is the ratio of the two Φ. Take that of the posteriors."
            ): 12 / 15,
            gettext_noop("The ratio is inverted: no chance exceeds 1."): np.exp(1.5),
            gettext_noop("Only a move to a lower Φ is always accepted."): 1,
            gettext_noop("That is the chance of a refusal."): 1 - np.exp(-1.5),
            gettext_noop("Give it as a fraction, not in per cent."): 100 * np.exp(-1.5),
        },
    ),
    "23.2": Function(
        _walk,
        _chain,
        {
            gettext_noop(
                "A refusal counts too: write the old place down again."
            ): _moves_only,
            gettext_noop("The posterior is exp(−Φ/2): the half is missing."): (
                lambda phi, *walk: _chain(lambda p: 2 * phi(p), *walk)
            ),
            gettext_noop("Your chain prefers a higher Φ. Check the sign."): (
                lambda phi, *walk: _chain(lambda p: -phi(p), *walk)
            ),
            gettext_noop("Your chain only ever moves to a lower Φ. Use `dice`."): (
                lambda phi, start, jumps, dice: _chain(
                    phi, start, jumps, np.ones_like(dice)
                )
            ),
            gettext_noop("Leave out the start: give one place for each jump."): (
                lambda phi, start, *draws: np.r_[start, _chain(phi, start, *draws)]
            ),
        },
    ),
    "23.3": Function(
        _depths,
        _chance,
        {
            gettext_noop("The burn-in is still there."): (
                lambda depths, limit, _: _chance(depths, limit, 0)
            ),
            gettext_noop("That is the chance of being shallower."): (
                lambda depths, limit, burn_in: _chance(-depths, -limit, burn_in)
            ),
            gettext_noop(
                "That error bar takes the samples as independent. Only the chains are."
            ): _with_bar(lambda p, _, steps, K: np.sqrt(p * (1 - p) / (steps * K))),
            gettext_noop(
                "That pools all the samples, which are not independent. Take one share "
                "from each chain."
            ): _with_bar(lambda p, _, steps, K: np.sqrt(p * (1 - p) / (steps * K - 1))),
            gettext_noop(
                "That is the scatter of one chain. Their mean is better known."
            ): _with_bar(lambda p, bar, steps, K: bar * np.sqrt(K)),
            gettext_noop("Nearly: the chains' scatter needs ddof=1."): (
                _with_bar(lambda p, bar, steps, K: bar * np.sqrt(1 - 1 / K))
            ),
        },
    ),
}
