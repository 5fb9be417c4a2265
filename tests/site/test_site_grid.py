"""Thinning keeps the ends, the opening stop and what the prose mentions."""

import nbformat
import numpy as np
import pytest
from course_site.grid import size_of, thinned
from course_site.prose import mentioned_stops, prose_about

from geoinv_helpers import controls

CONTROLS = {
    "depth": controls.slider("depth h", 0.5, 8, 0.25, value=3, unit="km"),
    "mu": controls.mu(1e-6, 1e6, value=30),
    "tilt": controls.slider("tilt", -7, 7, 1, value=-5, unit="mGal/100 km"),
    "level": controls.slider("level", -150, -110, 1, value=-128, unit="mGal"),
}


@pytest.mark.parametrize(
    ("prose", "expected"),
    [
        ("Try 1.25 km, then 7 km.", {"depth": {1.25, 7}}),
        ("Go from 0.75 to 2.5 km.", {"depth": {0.75, 2.5}}),
        (r"Put $h=4.25\,\mathrm{km}$.", {"depth": {4.25}}),
        ("The best is near 6.3 km.", {"depth": {6.25}}),
        (r"Set $\mu=10^{-3}$, or $3\times10^{4}$.", {"mu": {1e-3, 3e4}}),
        ("Try 10⁻⁵, 2×10⁵, 1e-4 and 50,000.", {"mu": {1e-5, 2e5, 1e-4, 5e4}}),
        (r"The best $\mu$ is about 680.", {"mu": {700}}),
        ("Compare −3 with ±2 mGal/100 km.", {"tilt": {-3, -2, 2}}),
        ("Lower the level by 5 mGal.", {"level": {-133, -123}}),
        ("Take **−140 mGal**.", {"level": {-140}}),
        ("Go 4 mGal/100 km south.", {"tilt": {-4, 4}}),
        ("Double the depth.", {"depth": {1.5, 6}}),
        ("Cut the damping a hundredfold.", {"mu": {0.3, 3000}}),
        ("Set the tilt to zero.", {"tilt": {0}}),
        ("1. See lesson 03 and section 2.\n2. It is 5% off, at 680 km.", {}),
    ],
)
def test_the_settings_that_prose_mentions(prose, expected):
    found = {
        name: {CONTROLS[name].stops[stop][1] for stop in stops}
        for name, stops in mentioned_stops(CONTROLS, prose).items()
        if stops
    }
    assert found == expected


def test_the_prose_of_an_explorer_is_its_section_and_what_names_it():
    text, code = nbformat.v4.new_markdown_cell, nbformat.v4.new_code_cell
    cells = [
        text("Early.\n\n**Predict:** one"),
        code("@gi.explore("),
        text("two"),
        code("print('code')"),
        text("three\n\n## Next\n\nLate.\n\nIn the explorer, four"),
        code("@gi.explore("),
    ]
    words = set(prose_about(cells, 1).split())
    assert {"one", "two", "three", "four"} <= words
    assert not {"Early.", "Late.", "print('code')"} & words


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
    mentioned = {n: set(rng.integers(len(c.stops), size=3)) for n, c in sliders.items()}
    budget = 10 ** rng.uniform(1, 6)
    grid = thinned(sliders | others, mentioned, budget)
    least = 2 * 3
    for name, slider in sliders.items():
        needed = {0, len(slider.stops) - 1, slider.start, *mentioned[name]}
        if len(slider.stops) <= 6:
            needed = set(range(len(slider.stops)))
        least *= len(needed)
        assert needed <= set(grid[name]) <= set(range(len(slider.stops)))
        assert grid[name] == sorted(set(grid[name]))
        one_more = size_of(grid) * (1 + 1 / len(grid[name]))
        assert len(grid[name]) == len(slider.stops) or one_more > budget
    assert grid["menu"] == [0, 1] and grid["seed"][:3] == [0, 1, 2]
    assert size_of(grid) <= max(budget, least)
