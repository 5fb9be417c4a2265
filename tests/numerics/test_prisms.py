"""The gravity of prisms, against quadrature and closed forms."""

from itertools import pairwise, product

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import dblquad

import geoinv_helpers as gi

GAMMA = 6.6743e-11
SLAB = 2 * np.pi * GAMMA * 1e3 * 1e5  # mGal for 1 km of 1 kg/m³


def by_quadrature(station, across, down):
    """Add up rods, in SI units."""

    def rod(z, x):
        return 2 * GAMMA * z / ((x - 1e3 * station) ** 2 + z**2)

    limits = 1e3 * np.array([*across, *down])
    return 1e5 * dblquad(rod, *limits, epsabs=0, epsrel=1e-11)[0]


def test_an_uneven_section_matches_quadrature_near_and_far_with_x_fastest():
    stations, x, z = [-1e4, -3, 0, 0.4, 1, 60], [-1, 0, 1, 1.5], [0.3, 1, 4]
    cells = list(product(pairwise(z), pairwise(x)))
    expected = [
        [by_quadrature(station, across, down) for down, across in cells]
        for station in stations
    ]
    assert_allclose(gi.prism_matrix(stations, x, z), expected, rtol=1e-9)


@pytest.mark.parametrize("top", [0, 0.5, 30])
def test_an_endless_slab_pulls_the_same_from_any_depth(top):
    A = gi.prism_matrix([0, 0.3, 7], [-1e12, -2, 0, 7, 1e12], top + np.array([0, 1, 3]))
    assert_allclose(A.sum(axis=1), 3 * SLAB, rtol=1e-9)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("nudge", [0, 1e-300, -1e-160, 1e-15, -1e-15])
def test_a_station_on_a_corner(nudge):
    # In polar coordinates about its corner, a unit square gives π/4 + (log 2)/2.
    square = SLAB / np.pi * (np.pi / 4 + np.log(2) / 2)
    assert_allclose(gi.prism_matrix(nudge, [-1, 0, 1], [0, 1]), [[square] * 2], 1e-12)
    assert_allclose(gi.prism_matrix(nudge, [0, 1e12], [0, 1]), [[SLAB / 2]])


def test_a_small_distant_prism_is_a_rod():
    x = np.array([0, 5, 300, 1e4])
    A = gi.prism_matrix(x, [-0.005, 0.005], [4.995, 5.005])
    rod = 1e5 * 2 * GAMMA * 10**2 * 5e3 / ((1e3 * x) ** 2 + 5e3**2)
    assert_allclose(A[:, 0], rod, rtol=1e-8)


@pytest.mark.parametrize(
    ("stations", "x", "z", "cause"),
    [
        ([0], [0, 1], [-2, -1], "z_edges starts at -2, above the stations"),
        ([0], [0, 1], [0, -1], "z_edges must increase"),
        ([0], [1], [0, 1], "x_edges needs at least two"),
        ([np.nan], [0, 1], [0, 1], r"stations\[0\] is NaN"),
        (range(9999), range(999), range(999), "prism_matrix .* GB"),
    ],
)
def test_bad_input_is_named(stations, x, z, cause):
    with pytest.raises(ValueError, match=cause):
        gi.prism_matrix(stations, x, z)
