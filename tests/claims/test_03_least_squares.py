"""Sweeps of lesson 03, least squares."""

from itertools import product

import numpy as np
import pytest
from claim_tools import lesson, refutes, sweeps
from pytest import approx
from scipy.optimize import lsq_linear

import geoinv_helpers as gi

THEOREMS = [
    "In Euclidean distance, a convex set cannot have two points nearest to "
    r"$\mathbf{y}$.",
    "Centring makes the column $x$ perpendicular to the column of ones.",
    r"the least-squares residual is perpendicular to every column of $\mathbf{A}$.",
    "The residual is then perpendicular to the columns",
    r"the least-squares estimate is unique if and only if $\mathbf{A}$ has rank $M$.",
    r"The estimate is unique if and only if $\mathbf{A}$ has rank $M$.",
]
OBSERVATIONS = [
    "In this well, the estimate is near the true 20 °C and 45 °C/km.",
    "In this well, the contours are long, tilted ellipses",
    "On this profile, degree 5 needs both changes.",
]

DEPTHS = [
    np.linspace(0.25, 2, 8),
    np.linspace(250, 2000, 8),  # in metres
    np.linspace(2.8, 3, 30),
    np.array([0.1, 0.2, 5]),
    np.r_[np.linspace(0.01, 0.05, 19), 3],
]


@pytest.fixture(scope="module")
def own():
    return lesson("03")


def wells():
    """Other depths and truths, with noise of other sizes and correlations."""
    rng = np.random.default_rng(0)
    truths = [(20, 45), (-5, 0), (300, -10)]
    for z, truth, sigma, rho in product(DEPTHS, truths, [0.4, 4, 40], [0, 0.9]):
        A, rows = gi.polynomial_matrix(z, 1), np.arange(len(z))
        root = np.linalg.cholesky(rho ** abs(rows[:, None] - rows))
        yield z, A, A @ truth + sigma * root @ rng.normal(size=len(z))


def after_raising(own, A, y):
    """The best change of gradient, and the share of the increase that it removes."""
    best = own.normal_equations(A, y)
    raised = best + np.array([10, 0])
    [change] = own.normal_equations(A[:, 1:], y - A @ raised)
    repaired = raised + np.array([0, change])
    least, high, low = (own.misfit(A, y, p) for p in (best, raised, repaired))
    return change, (high - low) / (high - least)


@sweeps(
    r"if $N\gt M$, independent random errors almost always take $\mathbf{y}$ out of "
    "the range.",
    r"If $N\gt M$, independent random errors almost always take $\mathbf{y}$ out of",
)
def test_noise_leaves_the_range(own):
    rng = np.random.default_rng(1)
    draws = [rng.normal, rng.laplace, rng.uniform]
    for M, extra, size, draw in product([1, 2, 9], [1, 30], [1e-3, 1, 1e3], draws):
        A = rng.normal(size=(M + extra, M))
        y = A @ rng.normal(size=M) + size * draw(size=len(A))
        assert own.misfit(A, y, own.by_qr(A, y)) > 1e-10 * size**2


@refutes(r"Noise takes $\mathbf{y}$ out of the range of $\mathbf{A}$.")
def test_two_noisy_readings_stay_in_the_range(own):
    A, y = own.A[:2], own.y[:2]
    assert own.misfit(A, y, own.by_qr(A, y)) < 1e-20


@sweeps(
    "With readings at two or more depths below the surface, the gradient must go "
    "down, and this removes only part of the increase."
)
def test_a_lower_gradient_repairs_part_of_a_raised_line(own):
    for _, A, y in wells():
        change, share = after_raising(own, A, y)
        assert change < 0 and 0 < share < 1 - 1e-6


@refutes("Yes, and it should go down.")  # to "win back most of the fit?"
def test_it_repairs_little_if_most_readings_are_shallow(own):
    A = gi.polynomial_matrix(DEPTHS[-1], 1)
    assert after_raising(own, A, A @ own.p_true)[1] < 0.1


def test_the_misfits_quoted_for_the_explorer(own):
    stops = [(21.5, 42), (31.5, 42), (31.5, 35)]
    assert [round(own.misfit(own.A, own.y, p)) for p in stops] == [202, 989, 369]


@sweeps(
    "With perpendicular columns, each normal equation contains only one parameter, "
    "so one iteration is enough."
)
def test_centred_depths_need_one_iteration_from_any_start(own):
    for (z, A, y), start in product(wells(), [-1000, 35]):
        centred = gi.polynomial_matrix(z - z.mean(), 1)
        first = own.one_at_a_time(centred, y, start)[0]
        assert first == approx(own.by_qr(A, y)[1], abs=1e-7)


@sweeps("One reading at another depth makes the columns independent.")
def test_a_second_depth_gives_rank_two():
    for N, depth, step in product([1, 8, 200], [0, 1, 3000], [0.01, 1, 500]):
        A = gi.polynomial_matrix(np.r_[np.full(N, depth), depth + step], 1)
        assert [np.linalg.matrix_rank(rows) for rows in (A[:-1], A)] == [1, 2]


def errors_of_both(own, A, rng, residual=0.0):
    """Of the normal equations and of QR, with a residual of this relative size."""
    models = rng.normal(size=(A.shape[1], 30))
    y = A @ models
    outside = np.linalg.svd(A[::-1])[0][::-1, -1:]  # not rounded as QR will be
    y += residual * np.linalg.norm(y, axis=0) * outside
    return [abs(f(A, y) - models).max() for f in (own.normal_equations, own.by_qr)]


@sweeps(
    "With nearly parallel columns and a small misfit, QR usually keeps more correct "
    "digits than the normal equations."
)
def test_qr_keeps_more_digits(own):
    rng = np.random.default_rng(2)
    cases = product([5, 60], [2, 4], [1e-3, 1e-6], [1e-3, 1, 1e3], [0, 1e-4])
    for N, M, angle, unit, residual in cases:
        A = unit * (rng.normal(size=(N, 1)) + angle * rng.normal(size=(N, M)))
        normal, qr = errors_of_both(own, A, rng, residual)
        assert qr < normal / 10


@refutes(r"Forming $\mathbf{A}^{\mathsf{T}}\mathbf{A}$ throws digits away")
def test_perpendicular_columns_lose_no_digits(own):
    normal, _ = errors_of_both(own, own.A_centred, np.random.default_rng(3))
    assert normal < 1e-14


def test_a_large_residual_costs_qr_as_many_digits(own):
    rng = np.random.default_rng(4)
    matrices = [1 + 1e-6 * rng.normal(size=(5, 2)) for _ in range(30)]
    errors = [errors_of_both(own, A, rng, residual=10) for A in matrices]
    assert np.median([qr / normal for normal, qr in errors]) > 0.5


@sweeps(r"In this example, dividing $\delta$ by 10 multiplies the error")
def test_the_slopes_of_the_rounding_errors(own):
    for errors, slope in [(own.normal_errors, -2), (own.qr_errors, -1)]:
        fitted, _ = np.polyfit(np.log(own.deltas), np.log(errors), 1)
        assert fitted == approx(slope, abs=0.2)


@sweeps(
    r"In $u$, the matrix $\mathbf{A}$ does not depend on the origin or the unit "
    "of $x$.",
    "Centre and scale a coordinate before you take its powers.",
)
def test_any_origin_and_unit_give_the_same_matrix(own):
    layouts = [np.linspace(0, 1, 21), np.linspace(0, 1, 12) ** 2]
    cases = product(layouts, [0, -5e5, 7e6], [100, 1e4, 1e6], [1e-3, 1, 100])
    for layout, origin, length, unit in cases:
        x = unit * (origin + length * layout)
        u = (x - (x.max() + x.min()) / 2) / (np.ptp(x) / 2)
        assert np.vander(u, 7) == approx(np.vander(2 * layout - 1, 7), abs=1e-8)
        assert own.finds_full_rank(u, 6)


@refutes("Only both together are safe.")
def test_one_change_can_be_enough(own):
    assert own.finds_full_rank(np.linspace(0, 1e4, 21) / 5000, 5)  # only scaled
    assert own.finds_full_rank(own.x / 1000 - 7005, 5)  # in km, only centred


@sweeps(
    "If different models give different data, and the permitted models form a "
    "compact, convex set, the quasi-solution of a linear problem exists, is unique, "
    "and changes continuously with the data."
)
def test_a_quasi_solution_in_a_box_never_jumps():
    rng = np.random.default_rng(5)
    for M, weak, bound in product([1, 2, 4], [1, 0.01], [0.1, 10]):
        A = rng.normal(size=(6, M)) * np.geomspace(1, weak, M)
        path = np.linspace(*rng.normal(0, 5, (2, 6)), 40)
        fits = [lsq_linear(A, y, (-bound, bound), method="bvls").x for y in path]
        steps = np.linalg.norm(np.diff(fits, axis=0) @ A.T, axis=1)
        assert steps.max() <= 1.0001 * np.linalg.norm(path[1] - path[0])


@sweeps("So a reading far from the mean depth changes the gradient most.")
def test_a_mistake_changes_the_gradient_by_its_distance_from_the_mean(own):
    for z, A, y in wells():
        mistaken = y[:, None] + 50 * np.eye(len(z))
        changes = own.by_qr(A, mistaken)[1] - own.by_qr(A, y)[1]
        centred = z - z.mean()
        assert changes == approx(50 * centred / (centred @ centred), abs=1e-8)


@refutes("A convex set cannot have two nearest points.")
def test_in_the_l1_distance_a_line_has_many_nearest_points():
    distances = [abs(1 - p) + abs(3 - p) for p in np.arange(0, 4.5, 0.5)]
    assert distances.count(min(distances)) == 5


@refutes("Data without noise lie in the range.")
def test_a_curved_geotherm_is_outside_the_range_of_a_line(own):
    y = 20 + 45 * own.z - 5 * own.z**2
    assert own.misfit(own.A, y, own.by_qr(own.A, y)) > 10


@refutes("data that fit closely, QR keeps more correct digits")
def test_the_normal_equations_win_if_their_products_need_no_rounding(own):
    A = gi.polynomial_matrix(1 + 2.0**-20 * np.array([-1, 0, 1]), 1)
    y = A @ own.p_true
    normal, qr = (
        abs(f(A, y) - own.p_true).max() for f in (own.normal_equations, own.by_qr)
    )
    assert normal < qr


@refutes("Centring makes the columns less parallel.")
def test_centring_can_make_two_columns_more_parallel():
    x = np.linspace(-1, 3, 21)
    squares = [x**2, (x - x.mean()) ** 2]
    before, after = (s.sum() / np.linalg.norm(s) / np.sqrt(21) for s in squares)
    assert after > before + 0.05  # cosines of the angle with the column of ones


@refutes("you must centre $x$ yourself")
def test_the_helper_fits_the_parabola_in_map_coordinates(own):
    fit = gi.least_squares(own.A_raw, own.field)
    assert abs(fit.residuals).max() < 1e-4


@sweeps("The sliders move in steps, so you may stop before you reach the star.")
def test_one_slider_at_a_time_stops_short_of_the_best_line(own):
    p1, p2 = 10, 35
    for _ in range(30):
        p1 = min(
            np.arange(0, 45.5, 0.5), key=lambda v: own.misfit(own.A, own.y, [v, p2])
        )
        p2 = min(
            np.arange(25, 65.5, 0.5), key=lambda v: own.misfit(own.A, own.y, [p1, v])
        )
    assert abs(p1 - own.p_hat[0]) > 0.5
