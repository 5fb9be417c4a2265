"""Seeded properties of the estimators, against the textbook formulas."""

import tracemalloc

import numpy as np
import pytest
from numpy.linalg import inv
from numpy.testing import assert_allclose
from rational import penalised_fit

import geoinv_helpers as gi

SHAPES = [(1, 1), (1, 3), (2, 1), (2, 2), (2, 5), (7, 1), (6, 6), (9, 4), (4, 9)]
NOISES = ["unstated", "scalar", "vector", "correlated"]


def close(found, expected, tolerance=1e-9):
    assert np.shape(found) == np.shape(expected)
    assert_allclose(found, expected, atol=tolerance * max(np.abs(expected).max(), 1))


def problem(N, M, noise="unstated"):
    """A, y, the prior, the noise as keywords, and Σ."""
    random = np.random.default_rng([N, M])
    A, y, prior = (random.standard_normal(shape) for shape in [(N, M), N, M])
    sigma, mixing = random.uniform(0.2, 3, N), random.standard_normal((N, 2 * N + 2))
    keywords, covariance = {
        "unstated": ({}, np.eye(N)),
        "scalar": ({"sigma": 0.3}, 0.09 * np.eye(N)),
        "vector": ({"sigma": sigma}, np.diag(sigma**2)),
        "correlated": ({"noise_covariance": mixing @ mixing.T}, mixing @ mixing.T),
    }[noise]
    return A, y, prior, keywords, covariance


def assert_measures(fit, H, A, y, prior, covariance, stated):
    """Every measure of an Estimate, from its definition."""
    parameters = prior + H @ (y - A @ prior)
    residuals, dof = y - A @ parameters, y.size - np.trace(A @ H)
    close(fit.parameters, parameters)
    close(fit.residuals, residuals)
    close(fit.inverse, H)
    close(fit.resolution, H @ A)
    close(fit.data_resolution, A @ H)
    close(fit.dof, dof)
    true = np.arange(prior.size)
    close(fit.bias(true), H @ A @ true + prior - H @ A @ prior - true)
    spread = H @ covariance @ H.T
    if stated:
        close(fit.covariance, spread)
        close(fit.std, np.sqrt(np.diag(spread)))
    if dof > 1e-6:
        factor = residuals @ inv(covariance) @ residuals / dof
        close(fit.variance_factor, factor)
        close(fit.rescaled_covariance, factor * spread)
        close(fit.rescaled_std, np.sqrt(factor * np.diag(spread)))
        close(fit.covariance, spread if stated else factor * spread)


@pytest.mark.parametrize("noise", NOISES)
@pytest.mark.parametrize(("N", "M"), [(N, M) for N, M in SHAPES if N >= M])
def test_least_squares_solves_the_normal_equations(N, M, noise):
    A, y, _, keywords, covariance = problem(N, M, noise)
    H = inv(A.T @ inv(covariance) @ A) @ A.T @ inv(covariance)
    for fit in [
        gi.least_squares(A, y, **keywords),
        gi.tikhonov(A, y, 0, **keywords),
        gi.truncated_svd(A, y, M, **keywords),
    ]:
        assert_measures(fit, H, A, y, np.zeros(M), covariance, bool(keywords))
        assert fit.dof == N - M


@pytest.mark.parametrize("noise", NOISES)
@pytest.mark.parametrize("extra_rows", [None, 0, 3])
@pytest.mark.parametrize(("N", "M"), SHAPES)
def test_tikhonov_equals_both_forms_of_the_general_estimator(N, M, extra_rows, noise):
    A, y, prior, keywords, covariance = problem(N, M, noise)
    L, W_p, W_y, mu = None, np.eye(M), inv(covariance), 0.7
    if extra_rows is not None:
        L = np.random.default_rng(1).standard_normal((M + extra_rows, M))
        W_p = L.T @ L
    fit = gi.tikhonov(A, y, mu, L=L, prior=prior, **keywords)
    for H in [
        inv(A.T @ W_y @ A + mu * W_p) @ A.T @ W_y,
        inv(W_p) @ A.T @ inv(A @ inv(W_p) @ A.T + mu * covariance),
    ]:
        assert_measures(fit, H, A, y, prior, covariance, bool(keywords))


@pytest.mark.parametrize("noise", NOISES)
@pytest.mark.parametrize("N", [4, 5, 12, 20])
@pytest.mark.parametrize(
    ("shape", "order"), [(12, 0), (12, 1), (12, 2), ((3, 4), 1), ((3, 4), 2)]
)
def test_tikhonov_with_a_null_space_in_L(shape, order, N, noise):
    A, y, prior, keywords, covariance = problem(N, 12, noise)
    L, W = gi.difference_matrix(shape, order), inv(covariance)
    H = inv(A.T @ W @ A + 2.5 * L.T @ L) @ A.T @ W
    fit = gi.tikhonov(A, y, 2.5, L=L, prior=prior, **keywords)
    assert_measures(fit, H, A, y, prior, covariance, bool(keywords))


@pytest.mark.parametrize("order", [0, 1, 2])
@pytest.mark.parametrize("mu", [1e-12, 1e-4, 1e4, 1e16])
def test_tikhonov_is_accurate_on_an_ill_posed_problem(order, mu):
    A = gi.line_mass_matrix(np.linspace(0, 10, 14), np.linspace(0, 10, 13), 8)
    y, L = A @ np.sin(np.arange(12.0)), gi.difference_matrix(12, order)
    expected, _ = penalised_fit(A, y, L, np.zeros(len(L)), mu)
    found = gi.tikhonov(A, y, mu, L=L).parameters
    assert_allclose(found, expected, atol=1e-7 * np.abs(expected).max())


@pytest.mark.parametrize("ratio", [0.25, 4])
def test_an_L_whose_leading_columns_are_nearly_dependent(ratio):
    A, y, *_ = problem(30, 40)
    L = np.eye(39, 40) - ratio * np.eye(39, 40, 1)
    expected = np.linalg.solve(A.T @ A + L.T @ L, A.T @ y)
    close(gi.tikhonov(A, y, 1, L=L).parameters, expected)


@pytest.mark.parametrize("order", [1, 2])
def test_long_differences_agree_with_the_stacked_system(order):
    x = np.linspace(0, 20, 501)
    A, L = gi.line_mass_matrix(x[::10], x, 2), gi.difference_matrix(500, order)
    y, spectrum = A @ np.sin(x[1:]), gi.Spectrum(A, L=L)
    for mu in (1e-6, 1e4):
        stacked = np.vstack([A, np.sqrt(mu) * L]), np.pad(y, (0, len(L)))
        close(spectrum.tikhonov(y, mu).parameters, np.linalg.lstsq(*stacked)[0], 1e-8)


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("shape", [(12, 15), (2, 150)])
def test_differences_on_a_large_grid_agree_with_the_stacked_system(shape, order):
    A, y, *_ = problem(40, shape[0] * shape[1])
    weights = np.linspace(1, 3, A.shape[1])
    L = gi.difference_matrix(shape, order) * weights
    spectrum = gi.Spectrum(A, L=L)
    for mu in (1e-3, 1e5):
        stacked = np.vstack([A, np.sqrt(mu) * L]), np.pad(y, (0, len(L)))
        close(spectrum.tikhonov(y, mu).parameters, np.linalg.lstsq(*stacked)[0], 1e-8)
    blind = (A - A.mean(axis=1, keepdims=True)) * weights  # to one free model
    with pytest.raises(ValueError, match="1 combination"):
        gi.Spectrum(blind, L=L)


def test_a_weak_penalty_on_a_large_grid_is_not_taken_for_none():
    A, y, *_ = problem(5, 180)
    L = np.vstack([gi.difference_matrix((12, 15)), 1e-5 * np.eye(1, 180)])
    assert gi.Spectrum(A, L=L).rank == 5
    close(gi.tikhonov(A, y, 1e30, L=L).parameters, np.zeros(180))


def test_heavy_smoothing_leaves_the_best_constant_or_line():
    x, y = np.arange(30.0), np.random.default_rng(0).standard_normal(30)
    for order in (1, 2):
        fit = gi.tikhonov(np.eye(30), y, 1e300, L=gi.difference_matrix(30, order))
        close(fit.parameters, np.polyval(np.polyfit(x, y, order - 1), x))
        close(fit.dof, 30.0 - order)


def test_an_L_of_zeros_damps_nothing():
    A, y, *_ = problem(9, 4)
    fit = gi.tikhonov(A, y, 5, L=np.zeros((2, 4)))
    close(fit.parameters, np.linalg.lstsq(A, y)[0])


@pytest.mark.parametrize("rank", [0, 1, 2, 9])
@pytest.mark.parametrize(("N", "M"), SHAPES)
def test_minimum_norm_is_the_pseudo_inverse(N, M, rank):
    A, y, prior, _, covariance = problem(N, M)
    if rank < min(N, M):
        A = A[:, :rank] @ A[:rank]
    fit = gi.minimum_norm(A, y, prior=prior)
    assert_measures(fit, np.linalg.pinv(A, 1e-12), A, y, prior, covariance, False)
    assert gi.Spectrum(A).rank == min(N, M, rank)


def test_weighted_minimum_norm():
    A, y, prior, _, covariance = problem(4, 9)
    L = np.diag(np.arange(1.0, 10))
    H = inv(L.T @ L) @ A.T @ inv(A @ inv(L.T @ L) @ A.T)
    fit = gi.minimum_norm(A, y, L=L, prior=prior)
    assert_measures(fit, H, A, y, prior, covariance, False)


def test_the_flattest_exact_fit_joins_the_data_with_straight_lines():
    fit = gi.minimum_norm(np.eye(9)[[1, 5, 7]], [2, 10, 4], L=gi.difference_matrix(9))
    close(fit.parameters, np.interp(np.arange(9), [1, 5, 7], [2, 10, 4]))


def test_minimum_norm_fits_data_in_very_different_units():
    radii = np.linspace(0, 6.371e6, 1001)
    A = [4 / 3 * np.pi * np.diff(radii**3), 8 / 15 * np.pi * np.diff(radii**5)]
    mass_and_moment = [5.972e24, 8.02e37]
    assert_allclose(gi.minimum_norm(A, mass_and_moment).predicted, mass_and_moment)


@pytest.mark.parametrize("k", range(5))
def test_truncation_keeps_the_first_singular_vectors(k):
    A, y, _, keywords, covariance = problem(9, 4, "vector")
    U, s, Vt = np.linalg.svd(A / keywords["sigma"][:, None])
    H = Vt[:k].T / s[:k] @ U[:, :k].T / keywords["sigma"]
    fit = gi.truncated_svd(A, y, k, **keywords)
    assert_measures(fit, H, A, y, np.zeros(4), covariance, True)


@pytest.mark.parametrize("data_unit", [1e-100, 1, 1e100])
def test_units_do_not_decide_the_rank_of_least_squares(data_unit):
    A, y, *_ = problem(9, 4)
    units = np.array([1e-170, 1e-8, 1e12, 1e170])
    plain, scaled = gi.least_squares(A, y), gi.least_squares(A * units, y * data_unit)
    assert_allclose(scaled.parameters * units / data_unit, plain.parameters)
    assert_allclose(scaled.std * units / data_unit, plain.std)
    with pytest.raises(ValueError, match="rank 3"):
        gi.least_squares(np.column_stack([A[:, 1:], A[:, 1:].sum(axis=1)]) * units, y)


@pytest.mark.parametrize("row", [[1, 2, 4, 8], [0, 0, 1, 1], [0, 1, 0, 0]])
def test_one_datum_with_a_weight_of_1e16_leaves_the_others_their_say(row):
    A, y, *_ = problem(9, 4)
    expected, _ = penalised_fit(A, y, [row], [3], 1e16)
    fit = gi.least_squares([*A, row], [*y, 3], sigma=[1] * 9 + [1e-8])
    close(fit.parameters, expected, 1e-13)


@pytest.mark.parametrize("unit", [1e-100, 1e100])
@pytest.mark.parametrize("order", [0, 1, 2])
def test_damping_follows_a_change_of_units(order, unit):
    A, y, *_ = problem(4, 9)
    L, units = gi.difference_matrix(9, order), np.logspace(-20, 20, 9)
    expected = gi.tikhonov(A, y, 3, L=L).parameters
    close(gi.tikhonov(A * unit, y * unit, 3 * unit**2, L=L).parameters, expected)
    close(gi.tikhonov(A * units, y, 3, L=L * units).parameters * units, expected)


def test_a_million_rows_fit_in_a_few_hundred_megabytes():
    x = np.linspace(0, 1, 1_000_000)
    A, y, sigma = gi.polynomial_matrix(x, 2), 1 + 2 * x + 3 * x**2, 1 + x
    tracemalloc.start()
    try:
        for estimator, extra in [
            (gi.least_squares, []),
            (gi.tikhonov, [1e-9]),
            (gi.constrained_least_squares, [[1, 0, 0], 1]),
        ]:
            fit = estimator(A, y, *extra, sigma=sigma)
            close(fit.parameters, [1, 2, 3])
            assert "1000000 data" in repr(fit)
            del fit
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 300e6
