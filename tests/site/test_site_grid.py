"""Thinning keeps the ends, the opening stop and the declared stops."""

import numpy as np
import pytest
from course_site.grid import declared_positions, size_of, thinned

from geoinv_helpers import controls

CONTROLS = {
    "depth": controls.slider("depth h", 0.5, 8, 0.25, value=3, unit="km"),
    "mu": controls.mu(1e-6, 1e6, value=30),
    "way": controls.choice("way", {"one": 1, "two": 2}),
}


def test_declared_values_are_found_among_the_stops():
    declared = {"depth": [0.5, 1.25, 8], "mu": [1e-6, 0.1 * 3e-5]}
    assert declared_positions(CONTROLS, declared) == {"depth": {0, 3, 30}, "mu": {0, 3}}


@pytest.mark.parametrize(
    ("declared", "cause"),
    [
        ({"depth": [6.3]}, r"no stop at 6.3, which is declared. The nearest is 6.25\."),
        ({"depth": [9]}, "no stop at 9,"),
        ({"mu": [0]}, "no stop at 0,"),
        ({"h": [1]}, "declared for h, but the sliders are depth, mu"),
        ({"way": [1]}, "declared for way"),
        ({"depth": 1}, "a list of numbers"),
        ({"depth": ["1 km"]}, "a list of numbers"),
    ],
)
def test_a_declared_stop_that_is_lacking_is_an_error(declared, cause):
    with pytest.raises(ValueError, match=cause):
        declared_positions(CONTROLS, declared)


def test_a_short_slider_stays_whole():
    sliders = {"degree": controls.k(4, value=1), "k": controls.k(40, value=16)}
    assert thinned(sliders, {}, 1) == {"degree": [0, 1, 2, 3], "k": [0, 15, 39]}


@pytest.mark.parametrize("seed", range(30))
def test_a_grid_keeps_what_it_must_and_uses_its_budget(seed):
    rng = np.random.default_rng(seed)
    sliders = {
        name: controls.k(int(count), value=int(rng.integers(1, count)))
        for name, count in zip("abc", rng.integers(2, 60, 3), strict=True)
    }
    others = {"menu": controls.choice("m", ["x", "y"]), "seed": controls.new_noise()}
    declared = {n: set(rng.integers(len(c.stops), size=3)) for n, c in sliders.items()}
    budget = 10 ** rng.uniform(1, 6)
    grid = thinned(sliders | others, declared, budget)
    least = 2 * 3
    for name, slider in sliders.items():
        needed = {0, len(slider.stops) - 1, slider.start, *declared[name]}
        if len(slider.stops) <= 6:
            needed = set(range(len(slider.stops)))
        least *= len(needed)
        assert needed <= set(grid[name]) <= set(range(len(slider.stops)))
        assert grid[name] == sorted(set(grid[name]))
        one_more = size_of(grid) * (1 + 1 / len(grid[name]))
        assert len(grid[name]) == len(slider.stops) or one_more > budget
    assert grid["menu"] == [0, 1] and grid["seed"][:3] == [0, 1, 2]
    assert size_of(grid) <= max(budget, least)
