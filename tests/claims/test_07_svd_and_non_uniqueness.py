"""Lesson 07: null spaces and minimum norm, on other matrices, truths and grids."""

from itertools import product

import numpy as np
from claim_tools import lesson, refutes, sweeps
from pytest import approx
from scipy.linalg import null_space
from scipy.optimize import linprog

import geoinv_helpers as gi

THEOREMS = [
    "The SVD rotates parameters and data so that the equations separate",
    "a combination is determined if and only if",
]
OBSERVATIONS = [
    "It fits, but it shows a slow cross",
    "Plain minimum norm gives almost zero density at the centre",
]
FREE, POSITIVE = (None, None), (0, None)


def problems():
    """Tall, square and wide matrices of every rank, in three units, with noisy data."""
    rng = np.random.default_rng(7)
    for (N, M), unit in product([(7, 4), (5, 5), (3, 8), (1, 2)], [1e-6, 1, 1e6]):
        for rank in range(1, min(N, M) + 1):
            A = unit * rng.normal(size=(N, rank)) @ rng.normal(size=(rank, M))
            noise = unit * 10 ** rng.uniform(-2, 1) * rng.normal(size=N).cumsum()
            yield A, A @ rng.normal(size=M) + noise, rank


def extremes(q, A, y, bounds):
    """The least and the greatest qᵀp of the models that fit exactly."""
    ends = []
    for sign in (1, -1):
        result = linprog(sign * np.asarray(q), A_eq=A, b_eq=y, bounds=bounds)
        assert result.status in (0, 3)  # solved, or unbounded
        ends.append(sign * (result.fun if result.status == 0 else -np.inf))
    return ends


@sweeps(
    "Every least-squares solution is the particular solution plus a null vector.",
    "the least-squares residual is the part of the data along the last $N-r$ vectors",
    "So the particular solution is the minimum-norm solution.",
)
def test_a_solution_found_without_the_svd_is_the_particular_plus_a_null_vector():
    for A, y, rank in problems():
        particular, residual, r = lesson("07").solve_by_svd(A, y)
        basic = np.zeros(A.shape[1])
        Q, R = np.linalg.qr(A[:, :rank])
        basic[:rank] = np.linalg.solve(R, Q.T @ y)
        tiny = 1e-9 * np.linalg.norm(y)
        assert r == rank
        assert np.linalg.norm(A @ (basic - particular)) < tiny
        assert np.linalg.norm(y - A @ basic - residual) < tiny
        assert np.linalg.norm(particular) <= np.linalg.norm(basic) * (1 + 1e-9)


@sweeps("Without bounds, the data determine")
def test_a_combination_has_one_value_only_if_it_has_no_null_part():
    rng = np.random.default_rng(0)
    for N, M in [(1, 2), (3, 8), (6, 9)]:
        A = rng.normal(size=(N, M))
        y, q = A @ rng.normal(size=M), rng.normal(size=N) @ A
        least, greatest = extremes(q, A, y, FREE)
        assert least == approx(greatest)
        for null_vector in null_space(A).T:
            assert extremes(q + 0.01 * null_vector, A, y, FREE) == [-np.inf, np.inf]
    # The condition is needed: a bound can fix what has a null part.
    assert extremes([1, 0], [[1, 1]], [0], POSITIVE) == [0, 0]


@sweeps(
    "These rays determine no single cell",
    "They determine the sum of each row and of each column, and every linear "
    "combination of those sums.",
)
def test_sums_are_determined_and_cells_are_not_even_if_slowness_is_positive():
    rng, survey = np.random.default_rng(1), lesson("07")
    A = survey.A
    for truth in [survey.p_true, np.full(9, 0.3), rng.uniform(0.1, 1, 9)]:
        for cell in np.eye(9):
            least, greatest = extremes(cell, A, A @ truth, POSITIVE)
            assert greatest - least > 0.3
        for q in [*A, rng.normal(size=6) @ A]:
            assert extremes(q, A, A @ truth, FREE) == approx([q @ truth] * 2)


@sweeps("Here it shows that some time is wrong, but not which one.")
def test_every_wrong_time_leaves_the_same_residual_apart_from_its_sign():
    survey = lesson("07")
    for error, size in product(np.eye(6), [-0.5, 0.006, 0.06]):
        _, residual, _ = survey.solve_by_svd(survey.A, survey.y + size * error)
        pattern = np.sign(residual[0]) * np.repeat([1, -1], 3)
        assert residual == approx(abs(size) / 6 * pattern)


@sweeps("Agreement between two models does not show that the data determine a number.")
def test_two_solutions_can_agree_on_a_number_that_a_third_changes():
    survey = lesson("07")
    q = np.array(survey.combinations["top left − top right"])
    assert q @ survey.p_true == approx(q @ survey.p_other)
    assert extremes(q, survey.A, survey.y, POSITIVE) == approx([-0.9, 0.9])


@sweeps(
    "Other weights can choose another, with the same fit.",
    "With noisy data, use the helper, which accepts any rank.",
)
def test_weights_change_the_model_only_if_there_is_a_null_space():
    rng, survey = np.random.default_rng(2), lesson("07")
    for A, y, rank in problems():
        N, M = A.shape
        weights = 10 ** rng.uniform(-1, 1, M)
        plain, _, _ = survey.solve_by_svd(A, y)
        weighted = gi.minimum_norm(A, y, L=np.diag(weights**0.5)).parameters
        assert gi.minimum_norm(A, y).parameters == approx(plain)
        assert A @ weighted == approx(A @ plain)
        assert np.allclose(weighted, plain) == (rank == M)
        if rank == N:
            assert survey.weighted_minimum_norm(A, y, weights) == approx(weighted)


@sweeps(
    "The small inner shells hardly affect the data, but each has the same weight in "
    "the norm as a large shell.",
    "and gives a dense centre.",
)
def test_the_zero_at_the_centre_comes_from_shells_of_unequal_volume():
    earth = lesson("07")
    for shells, power in product([20, 50, 400], [1, 2, 1 / 3]):
        A = earth.earth_matrix(np.linspace(0, 1, shells + 1) ** power)
        plain = earth.weighted_minimum_norm(A, earth.y_earth, np.ones(shells))
        weighted = earth.weighted_minimum_norm(A, earth.y_earth, A[0])
        assert weighted[0] == approx(10.3, abs=0.6)
        if power == 1 / 3:  # equal volumes
            assert plain == approx(weighted)
        else:
            assert abs(plain[0]) < 0.2


@sweeps(
    "All four models fit exactly.",
    "The data require a density that is not uniform.",
    "They allow a dense core, but also a core lighter than the Earth's mean.",
)
@refutes("The data say that density increases inwards on average.")
def test_an_earth_with_a_light_core_fits():
    earth = lesson("07")
    for radii, rho in [
        (earth.radii, earth.rho_plain),
        (earth.radii, earth.rho_weighted),
        (earth.radii_two, earth.rho_two),
        (earth.radii_three, earth.rho_three),
    ]:
        A = earth.earth_matrix(radii)
        assert A @ rho == approx(earth.y_earth)
        assert A.sum(axis=1) == approx([1, 1])  # A uniform Earth has two equal data.
    assert earth.y_earth[1] < 0.9 * earth.y_earth[0]
    assert earth.rho_three == approx([3.0, 12.4, 1.4], abs=0.05)
    volumes = np.diff(earth.radii_three**3)
    assert earth.rho_three[0] < np.average(earth.rho_three[1:], weights=volumes[1:])


@sweeps(
    "Four are enough: give each corner cell a ray that crosses no other cell.",
    "The rank stays nine, but the rays get shorter, and the smallest singular value "
    "tends to zero.",
)
def test_four_rays_across_the_corners_give_rank_nine():
    survey = lesson("07")
    corners = np.array([[0, 0], [3, 0], [0, 3], [3, 3]])
    inwards = np.sign(1.5 - corners)
    for size in [0.9, 0.1, 0.001]:
        starts = corners + size * inwards * [1, 0]
        ends = corners + size * inwards * [0, 1]
        A = np.vstack([survey.A, gi.ray_matrix(starts, ends, survey.grid, survey.grid)])
        assert np.linalg.matrix_rank(A) == 9
        assert np.linalg.svd(A, compute_uv=False)[-1] < size


@refutes("the one that adds nothing that the data did not ask for")
def test_minimum_norm_adds_a_cross_that_the_data_do_not_require():
    survey = lesson("07")
    side_minus_corner = np.array([-1, 1, 0, 0, 0, 0, 0, 0, 0])
    assert side_minus_corner @ survey.p_minimum == approx(0.1)
    assert extremes(side_minus_corner, survey.A, survey.y, POSITIVE)[0] < 0


@refutes("They are the residual, and our only check on the model.")
def test_a_bound_rejects_data_that_leave_no_residual():
    earth = lesson("07")
    too_much_inertia = [5.514, 5.514 * 0.7 / 0.4]  # A thin hollow sphere has 2/3.
    _, residual, _ = earth.solve_by_svd(earth.A_earth, too_much_inertia)
    assert not residual.any()
    positive = linprog(np.zeros(50), A_eq=earth.A_earth, b_eq=too_much_inertia)
    assert positive.status == 2  # infeasible


@refutes("Whatever is cheap does more of the work.")
def test_the_parameter_of_least_weight_can_explain_the_least_data():
    A = np.array([[0.1, 1]])
    p = lesson("07").weighted_minimum_norm(A, [3], np.array([1, 2]))
    assert p[0] < p[1] and A[0, 0] * p[0] < 0.1


@sweeps(
    "The data require the middle row and the middle column to be slower",
    "They allow all the extra slowness to be in the centre.",
)
def test_every_solution_has_a_slower_middle_row_and_middle_column():
    survey = lesson("07")
    A, y = survey.A, survey.y
    for middle, other in [(1, 0), (1, 2), (4, 3), (4, 5)]:
        assert extremes(A[middle] - A[other], A, y, FREE) == approx([0.3, 0.3])
    assert np.ptp(np.delete(survey.p_true, 4)) == 0


@sweeps("It assumes that the true model has no part in the null space")
def test_minimum_norm_loses_exactly_the_null_part_of_the_truth():
    rng = np.random.default_rng(3)
    for A, _, _ in problems():
        truth, null = rng.normal(size=A.shape[1]), null_space(A, rcond=1e-10)
        particular, _, _ = lesson("07").solve_by_svd(A, A @ truth)
        assert truth - particular == approx(null @ null.T @ truth, abs=1e-9)


@refutes("In this survey the residual reveals one wrong time")
def test_six_wrong_times_can_leave_the_residual_of_one():
    survey = lesson("07")
    errors = np.array([0.03, 0.02, 0.04, 0.01, 0.01, 0.01])
    _, residual, _ = survey.solve_by_svd(survey.A, survey.y + errors)
    assert residual == approx(survey.residual_wrong)


@refutes("With noisy data, use the SVD or the helper.")
def test_the_svd_of_the_matrix_does_not_give_the_weighted_solution():
    survey = lesson("07")
    weights = np.arange(1.0, 10)
    plain, _, _ = survey.solve_by_svd(survey.A, survey.y_wrong)
    helper = gi.minimum_norm(survey.A, survey.y_wrong, L=np.diag(weights**0.5))
    assert weights @ helper.parameters**2 < weights @ plain**2
    assert np.abs(helper.parameters - plain).max() > 0.05
