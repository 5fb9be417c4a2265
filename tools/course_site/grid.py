"""Which positions of an explorer's controls are drawn."""

import math
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise
from numbers import Real

from geoinv_course.explorers.controls import Control
from geoinv_helpers.language import gettext

Grid = dict[str, list[int]]
FEWEST_DRAWS, MOST_DRAWS = 3, 10
SHORT = 6  # A slider with this many stops, or fewer, is never thinned.


def size_of(grid: Grid) -> int:
    return math.prod(map(len, grid.values()))


def declared_positions(
    controls: Mapping[str, Control], declared: Mapping[str, Sequence[float]]
) -> dict[str, set[int]]:
    """Where each declared value lies among the stops of its slider."""
    sliders = {name: c for name, c in controls.items() if c.kind == "slider"}
    positions: dict[str, set[int]] = {name: set() for name in declared}
    for name, values in declared.items():
        if name not in sliders:
            message = gettext(
                "Stops are declared for {name}, but the sliders are {sliders}."
            )
            raise ValueError(message.format(name=name, sliders=", ".join(sliders)))
        if not isinstance(values, list) or not all(isinstance(v, Real) for v in values):
            message = gettext("The stops of {name} must be a list of numbers.")
            raise ValueError(message.format(name=name))
        stops = [stop for _, stop in sliders[name].stops]
        for value in values:
            nearest = min(stops, key=lambda stop: abs(stop - value))
            if not math.isclose(nearest, value):
                message = gettext(
                    "The slider {name} has no stop at {value}, which is declared. "
                    "The nearest is {nearest}."
                )
                raise ValueError(
                    message.format(name=name, value=value, nearest=nearest)
                )
            positions[name].add(stops.index(nearest))
    return positions


def thinned(
    controls: Mapping[str, Control],
    declared: Mapping[str, Collection[int]],
    frames: float,
) -> Grid:
    """The positions to keep of each control, for at most so many `frames`.

    Whatever that number, a menu or a short slider stays whole, and a longer one keeps
    its ends, its opening stop and those `declared`. The control with the least share
    of its stops then gets the next, in the middle of its widest gap.
    """
    counts = {name: len(c.stops) or MOST_DRAWS for name, c in controls.items()}
    grid: Grid = {}
    for name, control in controls.items():
        if control.kind == "slider" and counts[name] > SHORT:
            ends = 0, counts[name] - 1
            grid[name] = sorted({*ends, control.start, *declared.get(name, ())})
        else:
            grid[name] = list(range(len(control.stops) or FEWEST_DRAWS))

    def can_grow(name: str) -> bool:
        kept = len(grid[name])
        return kept < counts[name] and size_of(grid) // kept * (kept + 1) <= frames

    while growing := list(filter(can_grow, grid)):
        # Further draws of noise teach less than further stops, so they come last.
        name = min(
            growing, key=lambda n: (not controls[n].stops, len(grid[n]) / counts[n])
        )
        kept = grid[name]
        if controls[name].stops:
            low, high = max(pairwise(kept), key=lambda gap: gap[1] - gap[0])
            grid[name] = sorted([*kept, (low + high) // 2])
        else:
            kept.append(len(kept))
    return grid
