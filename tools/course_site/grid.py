"""Which positions of an explorer's controls are drawn."""

import math
from collections.abc import Collection, Mapping
from itertools import pairwise

from geoinv_course.explorers.controls import Control

Grid = dict[str, list[int]]
FEWEST_DRAWS, MOST_DRAWS = 3, 10
SHORT = 6  # Prose calls so few stops by name, as "a cubic" for 3.


def size_of(grid: Grid) -> int:
    return math.prod(map(len, grid.values()))


def thinned(
    controls: Mapping[str, Control],
    mentioned: Mapping[str, Collection[int]],
    frames: float,
) -> Grid:
    """The positions to keep of each control, for at most so many `frames`.

    Whatever that number, a menu or a short slider stays whole, and a longer one keeps
    its ends, its opening stop and those `mentioned`. The control with the least share
    of its stops then gets the next, in the middle of its widest gap.
    """
    counts = {name: len(c.stops) or MOST_DRAWS for name, c in controls.items()}
    grid: Grid = {}
    for name, control in controls.items():
        if control.kind == "slider" and counts[name] > SHORT:
            ends = 0, counts[name] - 1
            grid[name] = sorted({*ends, control.start, *mentioned.get(name, ())})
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
