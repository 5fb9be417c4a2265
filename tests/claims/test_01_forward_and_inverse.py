"""Lesson 01's general sentences, on other layers, receivers, noise and units."""

from itertools import product

import numpy as np
import pytest
from claim_tools import lesson, refutes, sweeps
from lesson_tools import LESSONS, cells_of, exercises_in, run, solution_in

import geoinv_helpers as gi

THEOREMS = [
    r"A problem is linear when $a_{ij}=\partial f_i/\partial p_j$ does not depend on",
    r"A row of $\mathbf{A}$ belongs to one datum, and a column to one parameter.",
    r"$\mathbf{A}^{-1}$ exists only if $\mathbf{A}$ is square and different "
    "models give different data.",
]
OBSERVATIONS = [
    "Here half the step leaves about a quarter of the remainder",
    "The mean of the velocities stays too high.",
    "Here half the noise leaves about a quarter of the bias.",
    "Here noise is the only cause",
    "In this survey the thick layers give every slowness to within 4%",
]


def surveys(count=50):
    """Edges, velocities, receiver depths and A, for 2 to 12 uneven layers."""
    rng = np.random.default_rng(1)
    for _ in range(count):
        M = rng.integers(2, 13)
        edges = np.append(0, np.cumsum(10 ** rng.uniform(0, 3, M)))
        depths = np.append(rng.uniform(0, edges[-1], rng.integers(1, 40)), edges[-1])
        yield edges, rng.uniform(0.3, 7, M), depths, gi.layer_matrix(depths, edges)


def worked_is_linear():
    [path] = LESSONS.glob("01_*.ipynb")
    folded = {number: text for number, _, text in exercises_in(cells_of(path))}
    namespace = dict(vars(lesson("01")))
    run(solution_in(folded["01.3"]), namespace)
    return namespace["is_linear"]


def is_linear_by_tiny_steps(forward, M):
    models = np.random.default_rng(0).uniform(1, 3, size=(2, M))
    here, there = (lesson("01").sensitivity(forward, p, 1e-6) for p in models)
    return np.allclose(here, there, atol=1e-4)


def forward_models(B, offset=0.0):
    """The same data as a function of slowness, and of velocity."""
    return lambda p: B @ p + offset, lambda v: B @ (1 / v) + offset


@sweeps(
    "Only the receivers inside that layer and below it record a different time.",
    "lowering the velocity adds 2.3 times as much time as raising it removes",
)
def test_one_layer_changed_by_40_per_cent():
    for edges, v, depths, A in surveys():
        for j, is_changed in enumerate(np.eye(len(v))):
            added = A @ (1 / (v * (1 - 0.4 * is_changed)) - 1 / v)
            removed = A @ (1 / v - 1 / (v * (1 + 0.4 * is_changed)))
            reached = depths > edges[j]
            assert np.array_equal(added != 0, reached)
            assert added[reached] / removed[reached] == pytest.approx(2.3, abs=0.05)


@sweeps(
    "Travel time along a fixed path is linear in slowness, but not in velocity.",
    "multiplying all the data by one number, to change their unit, does not change",
)
def test_the_worked_test_of_linearity_in_any_unit_and_with_an_offset():
    is_linear = worked_is_linear()
    for (_, v, _, A), unit, offset in product(surveys(), (1e-9, 1, 1e6), (0, 978100)):
        in_slowness, in_velocity = forward_models(unit * A, unit * offset)
        assert is_linear(in_slowness, len(v))
        assert not is_linear(in_velocity, len(v))


@sweeps(r"For a linear problem this is exact, with any $\delta$ and at any")
def test_a_finite_difference_of_a_linear_problem():
    for (_, v, _, A), delta in product(surveys(), (-0.1, 0.01, 1, 1000)):
        found = lesson("01").sensitivity(forward_models(A, 5)[0], 1 / v, delta)
        assert np.allclose(found, A, atol=1e-6)


@refutes("A difference proves that the problem is non-linear.")
@sweeps(r"dividing by a tiny $\delta$ enlarges the computer's rounding errors")
def test_tiny_steps_and_a_fixed_tolerance_err_both_ways():
    is_linear = worked_is_linear()
    matrices = np.random.default_rng(2).normal(size=(50, 30, 5))
    for B in matrices:
        with_offset, _ = forward_models(B, 978100)
        _, in_small_units = forward_models(1e-5 * B)
        assert not is_linear_by_tiny_steps(with_offset, 5)
        assert is_linear_by_tiny_steps(in_small_units, 5)
        assert is_linear(with_offset, 5) and not is_linear(in_small_units, 5)


@sweeps("Agreement is only evidence")
def test_a_bend_far_from_the_models_tried_is_missed():
    assert worked_is_linear()(lambda p: np.minimum(p, 10), 3)


def unit_errors(kind, shape):
    """Errors of mean 0 and standard deviation about 1, none of them beyond 4."""
    rng = np.random.default_rng(3)
    normal = rng.normal(size=shape).clip(-4, 4)
    errors = {
        "normal": normal,
        "uniform": rng.uniform(-1, 1, shape),
        "mostly early": rng.beta(1, 3, shape),
        "mostly late": rng.beta(3, 1, shape),
        "correlated": (normal + 2 * normal[:, :1]).clip(-8, 8),
    }[kind]
    return (errors - errors.mean()) / errors.std()


@sweeps(
    "For repeated times whose errors average to zero, average first and convert the "
    "result.",
    "If noisy times are positive and their errors average to zero, velocities "
    "computed from single times are too high on average.",
    r"So the bias is about $100\,\sigma^2/50^3$.",
)
@pytest.mark.parametrize(
    "kind", ["normal", "uniform", "mostly early", "mostly late", "correlated"]
)
@pytest.mark.parametrize("count", [2, 10, 200])
def test_averaging_first_has_less_bias(kind, count):
    errors = unit_errors(kind, (2000, count))
    paths = [(100, 50), (0.1, 0.05), (30, 90)]
    for (length, time), relative_noise in product(paths, (0.002, 0.016, 0.16)):
        measured, v = time * (1 + relative_noise * errors), length / time
        bias_of_converting_first = np.mean(length / measured) - v
        bias_of_averaging_first = np.mean(length / measured.mean(axis=1)) - v
        assert 0 < bias_of_averaging_first < bias_of_converting_first
        taylor = v * relative_noise**2
        assert bias_of_converting_first == pytest.approx(taylor, rel=0.3)


@refutes("Putting noisy *data* through a curve brings a bias.")
def test_a_curve_that_bends_both_ways_brings_no_bias_at_its_centre():
    errors = lesson("01").errors
    bent = np.arctan(errors)
    assert abs(bent.mean()) < 2 * bent.std() / np.sqrt(len(bent))


@refutes("the two ends give an idea of its size")
def test_the_second_derivative_can_be_zero_at_both_ends_of_a_step():
    ends = np.array([0, np.pi])
    remainder = np.sin(ends[1]) - (np.sin(ends[0]) + np.cos(ends[0]) * np.pi)
    assert np.allclose(-np.sin(ends), 0) and abs(remainder) > 3


@sweeps(
    "The same two errors do more harm when $h_j$ is small.",
    r"When it exists, it adds the error $\mathbf{A}^{-1}\boldsymbol{\varepsilon}$",
)
def test_the_error_of_the_square_inverse():
    rng = np.random.default_rng(4)
    for (edges, v, _, _), sigma, shared in product(surveys(), (0.1, 10), (0, 3)):
        noise = sigma * (rng.normal(size=len(v)) + shared * rng.normal())
        for shrink in (1, 10):
            A = gi.layer_matrix(edges[1:] / shrink, edges / shrink)
            error = np.linalg.solve(A, A @ (1 / v) + noise) - 1 / v
            formula = shrink * np.diff(noise, prepend=0) / np.diff(edges)
            assert np.allclose(error, formula)


@sweeps("replaces $v_j^2$ in the printed rows")
def test_a_large_step_in_velocity():
    for (_, v, _, A), delta in product(surveys(), (0.01, 1, 10)):
        found = lesson("01").sensitivity(forward_models(A)[1], v, delta)
        assert np.allclose(found, -A / (v * (v + delta)))


@refutes("If the errors of the times average to zero, velocities computed from")
def test_noise_that_makes_a_time_negative_can_lower_the_mean_velocity():
    measured = 12.5 + np.array([-15, 5, 5, 5])  # the first receiver, at 20 m
    assert measured.mean() == 12.5 and np.mean(20 / measured) < 20 / 12.5


@refutes("The mean time has less noise than one time")
def test_a_mean_can_be_noisier_than_its_best_measurement():
    errors = np.random.default_rng(5).normal(size=(2000, 2)) * [1, 8]
    assert errors.mean(axis=1).std() > 3 * errors[:, 0].std()


@refutes("Without noise there is no error.")
@sweeps("a boundary inside a thin layer appears as one slowness between those")
def test_a_layer_that_contains_two_rocks():
    course = lesson("01")
    for shift in (3, 10, 17):
        edges = course.edges + shift * np.array([0, 1, 1, 1, 1, 0])
        exact_times = gi.layer_matrix(course.depths, edges) @ course.true_thick
        mixed = np.linalg.solve(course.A_thin, exact_times)[course.edges[1:-1] // 20]
        above, below = course.true_thick[:-1], course.true_thick[1:]
        share_of_rock_above = (mixed - below) / (above - below)
        assert np.allclose(share_of_rock_above, shift / 20)


@refutes("A small $h_j$ enlarges the error.")
def test_a_fast_clock_harms_thin_and_thick_layers_equally():
    course = lesson("01")
    y = 1.01 * course.exact_times
    thin = np.linalg.solve(course.A_thin, y) / course.true_thin
    thick = np.linalg.solve(course.A_thick, y[course.at_bottoms]) / course.true_thick
    assert np.allclose(thin, 1.01) and np.allclose(thick, 1.01)


@refutes("the result does not depend on the unit of the data")
@sweeps("the slopes may change by less than our tolerance")
def test_one_datum_in_a_much_larger_unit_is_overlooked():
    is_linear = worked_is_linear()
    assert not is_linear(lambda p: np.array([100 * p[0], 1 / p[1]]), 2)
    assert is_linear(lambda p: np.array([100 * p[0], 1e-5 / p[1]]), 2)
