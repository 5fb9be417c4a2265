"""Lesson 02's general statements, on other bodies, depths, grids and rays."""

from itertools import product

import numpy as np
import pytest
from claim_tools import lesson, refutes, sweeps
from pytest import approx
from scipy.integrate import quad_vec

import geoinv_helpers as gi

THEOREMS = [
    "This is a Fredholm equation of the first kind",
    "at twice the depth, the anomaly is a quarter as high and twice as wide",
    "If the effects of all parts of a body add, the data are an integral of a kernel "
    "times the unknown function",
    "Writing the unknown as a sum of basis functions then gives",
    "Choose any slowness for them: the data allow it.",
]
OBSERVATIONS = [
    "In this survey, with exact entries, each doubling after $M=20$ divides the error "
    "by four.",
    "In this survey the rule differs from the exact entries by 6.4%",
    "In this survey the two ends give nearly the true line",
    "At this latitude, the error over 40 km is far below our noise of 3 nT.",
]

JUMPS = (-3.3, 1.7)
TRUTHS = {
    "smooth": lambda x: np.exp(-((x / 3) ** 2)),
    "narrow": lambda x: np.exp(-(((x - 1.3) / 0.3) ** 2)),
    "off-centre": lambda x: np.exp(-(((x - 9) / 2) ** 2)),
    "sharp": lambda x: 1.0 * ((JUMPS[0] < x) & (x < JUMPS[1])),
}


@pytest.fixture(scope="module")
def nb():
    return lesson("02")


def edges_of(M):
    return np.linspace(-10, 10, M + 1)


def centres_of(edges):
    return (edges[:-1] + edges[1:]) / 2


def both_matrices(nb, M, h):
    entries = nb.exact_entry, nb.midpoint_entry
    return [nb.gravity_matrix(entry, edges_of(M), h) for entry in entries]


def errors_of(nb, truth, h, M):
    """The largest discretisation error with exact entries, and with midpoints."""
    integral, _ = quad_vec(
        lambda x: nb.kernel(nb.stations, x, h) * truth(x), -10, 10, points=JUMPS
    )
    p = truth(centres_of(edges_of(M)))
    return [abs(A @ p - integral).max() for A in both_matrices(nb, M, h)]


def count_peaks(y):
    return np.sum((y[1:-1] > y[:-2]) & (y[1:-1] > y[2:]))


@sweeps(
    "Far from the ends of the line, equal stripes of alternating sign give almost no "
    "anomaly if they are much narrower than their depth."
)
def test_narrow_stripes_cancel_except_at_the_ends(nb):
    for h, ratio, count in product((0.1, 2, 500), (0.5, 0.25, 0.1), (200, 201, 999)):
        edges = ratio * h * np.arange(count + 1)
        x = np.linspace(3 * h, edges[-1] - 3 * h, 137)
        A = nb.exact_entry(np.r_[0, x][:, None], edges[:-1], edges[1:], h)
        at_end, *inside = abs(A @ (-1) ** np.arange(count)) / A.sum(axis=1)
        assert max(inside) < 0.015
        assert at_end > 10 * max(inside)


@refutes("stripes much narrower than their depth give almost no anomaly")
def test_narrow_stripes_of_unequal_width_do_not_cancel(nb):
    A = nb.gravity_matrix(nb.exact_entry, edges_of(400), 2)
    stripes = np.tile([1, 1, 1, -1], 100)  # 150 m and 50 m wide
    assert (A @ stripes)[nb.central].min() > 30 * 0.1


@refutes("The kernel smooths, so much finer pieces hardly reach the data.")
def test_one_narrow_segment_is_far_above_the_noise(nb):
    """Only detail whose masses cancel is lost."""
    assert nb.A.max() > 8 * 0.1


@sweeps(
    "Use enough segments to make the discretisation error much smaller than the noise."
)
@pytest.mark.parametrize("name", TRUTHS)
def test_enough_segments_exist_for_each_body_depth_and_noise(nb, name):
    for h, (noise, M) in product((0.5, 2, 5), [(1, 1280), (0.01, 32_000)]):
        assert max(errors_of(nb, TRUTHS[name], h, M)) < noise / 5


@sweeps("do this test on a model like the one that you expect")
def test_forty_segments_are_enough_for_one_body_and_not_for_another(nb):
    assert errors_of(nb, TRUTHS["smooth"], 2, 40)[0] < 0.01
    assert errors_of(nb, TRUTHS["sharp"], 2, 40)[0] > 0.1


@refutes("the midpoint rule adds a second error")
@sweeps("Constant segments spread this smooth body's mass a little too widely.")
def test_the_two_errors_cancel_for_a_smooth_body(nb):
    assert nb.largest_error(nb.exact_entry, 40) == approx(0.0094, abs=1e-4)
    assert nb.largest_error(nb.midpoint_entry, 40) < 1e-6

    # Spreading a mass with variance v adds v/2 times its anomaly's second derivative.
    for M in (40, 80):
        edges = edges_of(M)
        p, variance = nb.mass_at_centres(edges), (20 / M) ** 2 / 12
        behind, here, ahead = (
            nb.gravity_matrix(nb.midpoint_entry, edges + shift, 2) @ p
            for shift in (-0.01, 0, 0.01)
        )
        spread = variance / 2 * (behind - 2 * here + ahead) / 0.01**2
        error = nb.gravity_matrix(nb.exact_entry, edges, 2) @ p - nb.integral
        assert error == approx(spread, abs=0.02 * abs(error).max())

    exact, midpoint = errors_of(nb, TRUTHS["sharp"], 2, 40)
    assert midpoint > 0.9 * exact


@sweeps("The error becomes large when the depth falls below the width of a segment.")
def test_the_midpoint_rule_fails_above_wide_segments(nb):
    for truth, M in product(TRUTHS.values(), (6, 10, 20)):
        p, differences = truth(centres_of(edges_of(M))), []
        for depth_over_width in (2, 1, 0.5, 0.25):
            A, A_midpoint = both_matrices(nb, M, depth_over_width * 20 / M)
            differences.append(abs((A_midpoint - A) @ p).max() / (A @ p).max())
        assert differences == sorted(differences)
        assert differences[1] < 0.13 < differences[2]


@sweeps("False peaks appear above the centres of the segments.")
def test_false_peaks_start_at_one_kilometre(nb):
    p = nb.mass_at_centres(edges_of(10))
    for h in np.arange(0.5, 2.1, 0.25):
        exact, midpoint = (count_peaks(A @ p) for A in both_matrices(nb, 10, h))
        assert (midpoint > exact) == (h <= 1)


@refutes("The rule gives too much at a station above a centre.")
@sweeps(
    "A segment's entry is too large for a station above its centre. It is too small "
    "for a station above its edge"
)
def test_the_sign_of_the_error_belongs_to_one_entry_and_not_to_the_datum(nb):
    for h, ratio in product((0.01, 1, 300), (2, 4, 10)):
        segment = np.array([ratio * h / 2, 0]), 0, ratio * h, h
        at_centre, at_edge = nb.midpoint_entry(*segment) - nb.exact_entry(*segment)
        assert at_centre > 0 > at_edge

    edges = edges_of(10)
    above_a_centre = 7, edges[:-1], edges[1:], 1
    row_error = nb.midpoint_entry(*above_a_centre) - nb.exact_entry(*above_a_centre)
    assert row_error @ nb.mass_at_centres(edges) < 0


@sweeps(
    "If a segment is no wider than half its depth, its midpoint entries are within a "
    "few per cent of the exact ones."
)
def test_every_midpoint_entry_of_a_narrow_segment_is_close(nb):
    for h, ratio in product((0.01, 2, 3000), (0.5, 0.3, 0.05)):
        segment = h * np.linspace(-30, 30, 2401), 0, ratio * h, h
        assert nb.midpoint_entry(*segment) == approx(nb.exact_entry(*segment), rel=0.04)


@sweeps("Narrower segments have even more similar columns")
def test_neighbouring_columns_approach_each_other(nb):
    for h in (0.5, 2, 5):
        cosines = []
        for M in (10, 20, 40, 80, 160):
            A = nb.gravity_matrix(nb.exact_entry, edges_of(M), h)
            unit = A / np.linalg.norm(A, axis=0)
            cosines.append(np.sum(unit[:, 1:] * unit[:, :-1], axis=0).min())
        assert cosines == sorted(cosines)


@sweeps(
    "For a uniform line in narrow segments, the error is proportional to the square of "
    "their width."
)
def test_the_midpoint_rule_is_of_second_order(nb):
    for h, M in product((0.3, 1, 2, 10), (400, 777)):
        gain = nb.midpoint_error(M, h) / nb.midpoint_error(2 * M, h)
        assert gain == approx(4, rel=0.02)


@sweeps(
    "A signal that is in the data but not in the model can change the estimated "
    "parameters."
)
@refutes("What the model leaves out ends up in the parameters that it has.")
def test_an_anomaly_changes_the_line_only_if_a_chosen_station_is_on_it(nb):
    for centre, height in product((12, 20, 26), (-40, 4, 400)):
        anomaly = height * np.exp(-(((nb.distance - centre) / 2) ** 2))
        field = nb.A_regional @ [4, 23_500] + anomaly
        for station, change in [(centre, height / centre), (40, 0)]:
            chosen = np.isin(nb.distance, [0, station])
            slope, _ = np.linalg.solve(nb.A_regional[chosen], field[chosen])
            assert slope - 4 == approx(change, abs=1e-6)


@sweeps(
    "Five cells at most",
    "the helper gives half its length to each side",
    "The sum of the row is the length of the ray",
    "So $a_{ij}$ is the length of ray $i$ in cell $j$.",
)
def test_rays_through_corners_and_along_edges(nb):
    ends = np.array(list(product(np.arange(1, 30) / 10, repeat=2)))
    sources = np.c_[ends[:, 0], np.zeros(len(ends))]
    receivers = np.c_[ends[:, 1], np.full(len(ends), 3)]
    A = gi.ray_matrix(sources, receivers, nb.grid, nb.grid)
    assert A.sum(axis=1) == approx(np.linalg.norm(receivers - sources, axis=1))
    on_an_edge = (ends[:, 0] == ends[:, 1]) & (ends[:, 0] % 1 == 0)
    assert np.sum(A[~on_an_edge] > 1e-9, axis=1).max() == 5
    assert list(np.sum(A[on_an_edge] == 0.5, axis=1)) == [6, 6]
    for i in np.random.default_rng(2).choice(np.flatnonzero(~on_an_edge), 8):
        assert nb.row_by_steps(sources[i], receivers[i]) == approx(A[i], abs=1e-3)


@sweeps("The most similar column belongs to the last segment, so expect too much mass")
def test_mass_outside_the_grid_goes_to_the_last_segment(nb):
    for h, M, end in product((1, 2, 4), (6, 10, 20), (11, 15, 100)):
        outside = nb.exact_entry(nb.stations, 10, end, h)
        A = nb.gravity_matrix(nb.exact_entry, edges_of(M), h)
        extra, *_ = np.linalg.lstsq(A, outside, rcond=None)
        assert np.argmax(outside @ A / np.linalg.norm(A, axis=0)) == M - 1
        assert extra[-1] > 0 > extra[-2]


@refutes("These new columns are small")
@sweeps("so neighbouring columns have similar shapes")
def test_columns_beyond_the_profile_are_alike_but_need_not_be_small(nb):
    for h, growth in product((1, 2, 5), (1, 1.5, 2)):
        widths = h / 2 * growth ** np.arange(5)
        A = nb.gravity_matrix(nb.exact_entry, 10 + np.r_[0, np.cumsum(widths)], h)
        unit = A / np.linalg.norm(A, axis=0)
        assert np.sum(unit[:, 1:] * unit[:, :-1], axis=0).min() > 0.9

    wide = nb.exact_entry(nb.stations, 10, 12, 2)
    assert np.linalg.norm(wide) > np.linalg.norm(nb.A, axis=0).max()
