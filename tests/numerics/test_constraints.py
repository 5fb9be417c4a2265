"""Exact and weighted constraints, against exact arithmetic and closed forms."""

import pickle

import numpy as np
import pytest
from numpy.linalg import inv
from numpy.testing import assert_allclose
from rational import damped_fit, lagrange_fit, penalised_fit
from scipy.linalg import null_space

import geoinv_helpers as gi
from geoinv_helpers.errors import ContradictionError, NotUniqueError

SIZES = [(8, 4, 1), (8, 4, 3), (8, 4, 4), (2, 4, 2), (3, 4, 2), (1, 2, 1), (1, 1, 1)]


def problem(N, M, P):
    random = np.random.default_rng([N, M, P])
    return [random.standard_normal(shape) for shape in [(N, M), N, (P, M), P]]


@pytest.mark.parametrize(("N", "M", "P"), SIZES)
def test_exact_constraints_solve_the_lagrange_system(N, M, P):
    A, y, F, h = problem(N, M, P)
    sigma = np.linspace(0.5, 2, N)
    fit = gi.constrained_least_squares(A, y, F, h, sigma=sigma)
    parameters, multipliers = lagrange_fit(A / sigma[:, None], y / sigma, F, h)
    assert_allclose(fit.parameters, parameters, rtol=1e-10)
    assert_allclose(fit.multipliers, multipliers, rtol=1e-9, atol=1e-11)
    assert fit.dof == N - M + P
    assert np.trace(fit.resolution) == pytest.approx(M - P)
    assert_allclose(F @ fit.covariance, 0, atol=1e-11)


@pytest.mark.parametrize("weight", [1e-12, 1e-3, 1, 1e4, 1e10, 1e16, 1e30])
@pytest.mark.parametrize(("N", "M", "P"), SIZES)
def test_any_weight_stays_accurate(N, M, P, weight):
    A, y, F, h = problem(N, M, P)
    fit = gi.constrained_least_squares(A, y, F, h, weight=weight)
    parameters, multipliers = penalised_fit(A, y, F, h, weight)
    assert_allclose(fit.parameters, parameters, rtol=1e-8)
    assert_allclose(fit.multipliers, multipliers, rtol=1e-8, atol=1e-11)


@pytest.mark.parametrize("weight", [None, 0, 3])
def test_the_measures_with_correlated_noise(weight):
    A, y, F, h = problem(8, 4, 2)
    covariance = 0.6 ** np.abs(np.subtract.outer(range(8), range(8)))
    W, Z = inv(covariance), null_space(F)
    if weight is None:
        H = Z @ inv(Z.T @ A.T @ W @ A @ Z) @ Z.T @ A.T @ W
    else:
        H = inv(A.T @ W @ A + weight * F.T @ F) @ A.T @ W
    fit = gi.constrained_least_squares(
        A, y, F, h, weight=weight, noise_covariance=covariance
    )
    assert_allclose(fit.inverse, H, atol=1e-12)
    assert_allclose(fit.covariance, H @ covariance @ H.T, atol=1e-12)
    assert fit.dof == pytest.approx(8 - np.trace(A @ H))
    assert_allclose(F.T @ fit.multipliers, A.T @ W @ fit.residuals, atol=1e-11)
    obedient = np.linalg.pinv(F) @ h + Z @ [3, -2]
    assert_allclose(fit.bias(obedient), 0, atol=1e-12)


@pytest.mark.parametrize("weight", [None, 2])
def test_the_multiplier_is_the_slope_of_the_minimum(weight):
    A, y, F, h = problem(8, 4, 1)

    def minimum(h):
        fit = gi.constrained_least_squares(A, y, F, h, weight=weight)
        penalty = (weight or 0) * np.sum((F @ fit.parameters - h) ** 2)
        return fit.residuals @ fit.residuals + penalty

    fit = gi.constrained_least_squares(A, y, F, h, weight=weight)
    slope = (minimum(h + 0.5) - minimum(h - 0.5)) / 1.0
    assert slope == pytest.approx(-2 * fit.multipliers[0])


@pytest.mark.parametrize("weight", [None, 1e-6, 1e16])
def test_a_gravity_network_needs_one_fixed_station(weight):
    ties, y = [[-1, 1, 0], [0, -1, 1], [1, 0, -1]], [10, 5, -14.7]
    fit = gi.constrained_least_squares(ties, y, [1, 0, 0], 978000, weight=weight)
    assert_allclose(fit.parameters - 978000, [0, 9.9, 14.8], atol=1e-6)
    assert fit.dof == pytest.approx(1)
    with pytest.raises(ValueError, match=r"\[A; F\] is rank-deficient"):
        gi.constrained_least_squares(ties, y, [1, -1, 0], 3, weight=weight)


@pytest.mark.parametrize("weight", [None, 1, 1e16])
def test_units_of_the_parameters_do_not_matter(weight):
    A, y, F, h = problem(8, 4, 2)
    A[:, 3] = 0  # a parameter that only the constraints see
    units = np.array([1e-30, 1, 1e20, 1e-45])
    plain = gi.constrained_least_squares(A, y, F, h, weight=weight)
    scaled = gi.constrained_least_squares(A * units, y, F * units, h, weight=weight)
    assert_allclose(scaled.parameters * units, plain.parameters, rtol=1e-10)


@pytest.mark.parametrize("weight", [None, 1e-3, 1, 1e16])
def test_constraints_of_very_different_sizes_all_count(weight):
    A, y, F, h = problem(8, 4, 2)
    F, h = F * [[1e-6], [1e14]], h * [1e-6, 1e14]
    fit = gi.constrained_least_squares(A, y, F, h, weight=weight)
    if weight is None:
        parameters, multipliers = lagrange_fit(A, y, F, h)
    else:
        parameters, multipliers = penalised_fit(A, y, F, h, weight)
    assert_allclose(fit.parameters, parameters, rtol=1e-9)
    assert_allclose(fit.multipliers, multipliers, rtol=1e-6)


@pytest.mark.parametrize("weight", [None, 1, 1e16])
def test_a_geotherm_in_metres_with_a_fixed_surface_and_top_coefficient(weight):
    z = np.linspace(100, 3000, 12)
    A, y = gi.polynomial_matrix(z, 5), 20 + 0.04 * z + np.sin(z)
    F, h = np.eye(6)[[0, 5]], [20, 1e-17]
    fit = gi.constrained_least_squares(A, y, F, h, weight=weight)
    if weight is None:
        expected, _ = lagrange_fit(A, y, F, h)
    else:
        expected, _ = penalised_fit(A, y, F, h, weight)
    assert_allclose(fit.parameters, expected, rtol=1e-8)


def test_a_repeated_constraint_counts_once_if_exact_and_twice_if_weighted():
    A, y, F, h = problem(8, 4, 1)
    twice = A, y, np.vstack([F, F]), np.tile(h, 2)
    fit = gi.constrained_least_squares(*twice)
    parameters, multiplier = lagrange_fit(A, y, F, h)
    assert_allclose(fit.parameters, parameters)
    assert_allclose(fit.multipliers, np.tile(multiplier / 2, 2))
    assert fit.dof == 5
    for weight in (1, 1e16):
        fit = gi.constrained_least_squares(*twice, weight=weight)
        parameters, multipliers = penalised_fit(*twice, weight)
        assert_allclose(fit.parameters, parameters)
        assert_allclose(fit.multipliers, multipliers)


def test_contradictory_constraints_are_refused_unless_weighted():
    A, y, *_ = problem(8, 3, 1)
    F, h = [[1, 1, 0], [0, 0, 1], [2, 2, 0]], [1, 5, 2.001]
    with pytest.raises(ValueError, match=r"contradict.*rows 0, 2 "):
        gi.constrained_least_squares(A, y, F, h)
    with pytest.raises(ValueError, match=r"contradict.*row 0 "):
        gi.constrained_least_squares(A, y, [0, 0, 0], 1)
    with pytest.raises(ValueError, match=r"contradict.*rows 0, 2 "):
        gi.constrained_least_squares(A, y, F, [1, 5e3, 2.001])
    for weight in (1, 1e16):
        fit = gi.constrained_least_squares(A, y, F, h, weight=weight)
        parameters, multipliers = penalised_fit(A, y, F, h, weight)
        assert_allclose(fit.parameters, parameters)
        assert_allclose(fit.multipliers, multipliers, rtol=1e-6)


@pytest.mark.parametrize("seed", range(30))
def test_rank_is_judged_rightly_on_small_integer_problems(seed):
    random = np.random.default_rng(seed)
    for _ in range(20):
        M = random.integers(1, 6)
        A, F = (random.integers(-1, 2, (random.integers(1, 5), M)) for _ in "AF")
        true = random.standard_normal(M)
        calls = [
            (gi.constrained_least_squares, (F, F @ true), {}),
            (gi.constrained_least_squares, (F, F @ true), {"weight": 7}),
            (gi.tikhonov, (7,), {"L": F, "prior": true}),
        ]
        for estimator, arguments, keywords in calls:
            if np.linalg.matrix_rank(np.vstack([A, F])) == M:
                fit = estimator(A, A @ true, *arguments, **keywords)
                assert_allclose(fit.parameters, true, atol=1e-11)
            else:
                with pytest.raises(ValueError, match="combination"):
                    estimator(A, A @ true, *arguments, **keywords)


@pytest.mark.parametrize("order", [0, 1, 2])
@pytest.mark.parametrize(("N", "M", "P"), SIZES[:5])
def test_damping_under_constraints_solves_the_lagrange_system(N, M, P, order):
    A, y, F, h = problem(N, M, P)
    L, prior, sigma = gi.difference_matrix(M, order), np.arange(M) ** 2, 1.0 + y**2
    fit = gi.tikhonov(A, y, 0.7, L=L, prior=prior, sigma=sigma, F=F, h=h)
    expected = damped_fit(A / sigma[:, None], y / sigma, 0.7, L, prior, F, h)
    weighted = A.T / sigma**2
    system = np.block([[weighted @ A + 0.7 * L.T @ L, F.T], [F, np.zeros((P, P))]])
    H = inv(system)[:M, :M] @ weighted
    assert_allclose(fit.parameters, expected, atol=1e-10)
    assert_allclose(fit.resolution, H @ A, atol=1e-10)
    assert_allclose(fit.covariance, H * sigma**2 @ H.T, atol=1e-10)
    assert fit.dof == pytest.approx(N - np.trace(A @ H))
    true = np.ones(M)
    assert_allclose(fit.bias(true), expected + H @ (A @ true - y) - true, atol=1e-10)


def test_mu_is_chosen_among_the_models_that_obey_the_constraints():
    A, noise, F, _ = problem(40, 6, 2)
    true = np.arange(6.0)
    y, keywords = A @ true + 0.8 * noise, {"F": F, "h": F @ true, "sigma": 1}
    keywords["L"] = gi.difference_matrix(6)

    def fit(mu):
        return gi.tikhonov(A, y, mu, **keywords)

    best = fit(gi.choose_mu(A, y, "discrepancy", **keywords))
    assert best.residuals @ best.residuals == pytest.approx(40)
    assert_allclose(F @ best.parameters, F @ true)
    trials = map(fit, gi.choose_mu(A, y, "gcv", **keywords) * np.array([0.9, 1, 1.1]))
    assert np.argmin([f.residuals @ f.residuals / f.dof**2 for f in trials]) == 1


def test_a_fixed_parameter_holds_no_round_off():
    A, y, *_ = problem(8, 3, 1)
    F, h = [[0.1, 0.7, 0.3], [-0.3, 2.1, 0.9]], [0.7, 2.1]  # so p[0] = 0
    for fit in [
        gi.constrained_least_squares(A, y, F, h),
        gi.tikhonov(A, y, 1, prior=2, F=F, h=h),
        gi.tikhonov(A, y, 1, L=gi.difference_matrix(3), F=F, h=h),
    ]:
        assert fit.parameters[0] == fit.std[0] == 0
        assert not fit.resolution[0].any()


def test_constraints_that_leave_nothing_to_damp_or_nothing_to_see():
    A, y, *_ = problem(8, 3, 1)
    L, total = gi.difference_matrix(3), A.sum(axis=1)
    spectrum = gi.Spectrum(A, L=L, F=0.3 * L, h=[0, 0])
    assert spectrum.rank == 0
    assert_allclose(spectrum.tikhonov(y, 1).parameters, total @ y / (total @ total))
    row = np.array([0.1, 0.7, 0.3])
    blind = gi.minimum_norm([row], 1).parameters
    assert_allclose(gi.tikhonov(np.outer(y, row), y, 0, F=row, h=1).parameters, blind)


def test_errors_have_fields_that_survive_pickling():
    A, y, *_ = problem(8, 2, 1)
    with pytest.raises(ContradictionError) as refusal:
        gi.tikhonov(A, y, 1, F=[[1, 0], [0, 1], [2, 0]], h=[1, 1, 1])
    error = pickle.loads(pickle.dumps(refusal.value))
    assert error.rows == (0, 2)
    assert str(error) == f"{error.cause} {error.remedy}"
    with pytest.raises(NotUniqueError):
        gi.tikhonov([[1, -1, 0]], 1, 1, L=gi.difference_matrix(3), F=[0, 1, -1], h=0)
