"""Units decide no rank: columns over 18 orders of magnitude, in exact arithmetic."""

import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose
from rational import damped_fit, lagrange_fit, penalised_fit

import geoinv_helpers as gi

pytestmark = pytest.mark.filterwarnings("error")

SECONDS = np.arange(10.0)
CLOCK = gi.polynomial_matrix(1.7e9 + SECONDS, 1)
YEARS = np.arange(2000.0, 2021)
CUBIC = ((YEARS - 2010) / 10) ** 3
UNDAMPED = {
    "least_squares": gi.least_squares,
    "minimum_norm": gi.minimum_norm,
    "tikhonov": lambda A, y: gi.tikhonov(A, y, 0),
    "smooth": lambda A, y: gi.tikhonov(A, y, 0, L=gi.difference_matrix(A.shape[1])),
    "truncated_svd": lambda A, y: gi.truncated_svd(A, y, A.shape[1]),
}


def graded(seed, N, M, rank=None):
    """A generator, A, y, and the units: powers of two, which keep a rank exact."""
    random = np.random.default_rng([seed, N, M])
    units = 2.0 ** random.permutation([-30, 30, *random.integers(-30, 31, M - 2)])
    A = random.standard_normal((N, M))
    if rank:
        A = random.integers(-99, 100, (N, rank)) @ random.integers(-9, 10, (rank, M))
    return random, A * units, random.standard_normal(N), units


def agree(found, expected, units, tolerance=1e-8):
    """Both as a model and in its effect on the data, which weigh the ends apart."""
    for scales in (1, units):
        size = np.abs(expected * scales).max()
        assert_allclose(found * scales, expected * scales, 0, tolerance * size)


@pytest.mark.parametrize("estimator", UNDAMPED.values(), ids=UNDAMPED)
def test_a_line_in_clock_time_and_a_cubic_in_years(estimator):
    line = estimator(CLOCK, 3 + 40 * SECONDS)
    assert_allclose(line.parameters, [3 - 40 * 1.7e9, 40], rtol=1e-6)
    cubic = estimator(gi.polynomial_matrix(YEARS, 3), CUBIC)
    assert_allclose(cubic.predicted, CUBIC, atol=1e-6)
    assert (line.dof, cubic.dof) == (8, 17)


@pytest.mark.parametrize("seed", range(20))
def test_every_estimator_finds_a_unique_best_fit_and_its_std(seed):
    _, A, y, units = graded(seed, 7, 4)
    std = np.sqrt(np.diag(np.linalg.inv((A / units).T @ (A / units)))) / units
    expected = damped_fit(A, y, 0)
    for estimator in UNDAMPED.values():
        fit = estimator(A, y)
        agree(fit.parameters, expected, units)
        assert_allclose(fit.std, std * np.sqrt(fit.variance_factor), rtol=1e-8)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("order", [0, 1, 2])
@pytest.mark.parametrize(("N", "M"), [(7, 4), (4, 4), (3, 5)])
def test_damping_of_any_strength_under_any_weights(N, M, order, seed):
    random, A, y, units = graded(seed, N, M)
    sigma, L = 2.0 ** random.integers(-10, 11, N), gi.difference_matrix(M, order)
    spectrum = gi.Spectrum(A, L=L, sigma=sigma)
    assert spectrum.rank == min(N, M) - order
    for mu in (0, 10 ** random.uniform(-20, 20)):
        expected = damped_fit(A / sigma[:, None], y / sigma, mu, L)
        agree(spectrum.tikhonov(y, mu).parameters, expected, units)


@pytest.mark.parametrize("seed", range(10))
def test_the_smallest_singular_value_is_as_accurate_as_the_largest(seed):
    _, A, _, units = graded(seed, 4, 4)
    values = gi.Spectrum(A).singular_values
    # Their product is |det A|, and the smallest is 1 / ‖A⁻¹‖.
    determinant = abs(np.linalg.det(A / units)) * units.prod()
    inverse = np.linalg.inv(A / units) / units[:, None]
    assert_allclose(values.prod(), determinant, rtol=1e-10)
    assert_allclose(values[-1], 1 / np.linalg.norm(inverse, 2), rtol=1e-10)


@pytest.mark.parametrize("seed", range(20))
def test_a_rank_deficient_fit_is_right_and_says_that_units_decide_it(seed):
    _, A, y, units = graded(seed, 6, 5, rank=3)
    assert gi.Spectrum(A).rank == 3
    with pytest.warns(UserWarning, match="units of the parameters decide") as caught:
        agree(gi.minimum_norm(A, y).parameters, damped_fit(A, y, 0), units)
    assert caught[0].filename == __file__
    L = np.diag(np.abs(A).max(axis=0))  # the remedy
    agree(gi.minimum_norm(A, y, L=L).parameters, damped_fit(A, y, 0, L), units)
    with pytest.raises(ValueError, match="rank 3 but 5"):
        gi.least_squares(A, y)


def test_the_round_off_of_a_repeated_column_does_not_pass_for_a_small_one():
    A = np.array([[1e9, 3e9, 1e-9], [7e9, 21e9, -2e-9]])
    units = np.array([1e9, 1e9, 1e-9])
    agree(gi.minimum_norm(A, [1, 2]).parameters, damped_fit(A, [1, 2], 0), units)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("F_has_units", [False, True])
def test_constraints_with_or_without_damping(F_has_units, seed):
    random, A, y, units = graded(seed, 6, 4)
    F, h = random.standard_normal((2, 4)) * units**F_has_units, [1, -2]
    fit = gi.constrained_least_squares(A, y, F, h)
    agree(fit.parameters, lagrange_fit(A, y, F, h)[0], units)
    mu = 10 ** random.uniform(-20, 20)
    fit = gi.constrained_least_squares(A, y, F, h, weight=mu)
    agree(fit.parameters, penalised_fit(A, y, F, h, mu)[0], units, 1e-6)
    fit = gi.tikhonov(A, y, mu, F=F, h=h)
    agree(fit.parameters, damped_fit(A, y, mu, F=F, h=h), units, 1e-5)


def test_units_neither_make_nor_hide_a_contradiction():
    A, y = np.diag([1e9, 1e-9]), [1, 1]
    fit = gi.constrained_least_squares(A, y, [[1, 1], [0, 1]], [3, 2])
    assert_allclose(fit.parameters, [1, 2])
    with pytest.raises(ValueError, match=r"contradict.*rows 1, 2 "):
        gi.constrained_least_squares(A, y, [[1, 0], [0, 1], [0, 1]], [1, 1, 2])


@pytest.mark.parametrize("seed", range(10))
def test_the_units_of_data_and_of_the_rows_of_L_decide_no_rank(seed):
    random, A, y, units = graded(seed, 4, 4)
    A, rows = A / units, units[:, None]
    solution = np.linalg.solve(A, y)
    assert_allclose(gi.tikhonov(A * rows, y * units, 0).parameters, solution, 1e-9)
    assert_allclose(gi.least_squares(A, y, sigma=units).parameters, solution, 1e-9)
    L = gi.difference_matrix(4) * random.permutation([[1e-9], [1], [1e9]])
    for mu in (1e-18, 1, 1e18):
        agree(gi.tikhonov(A, y, mu, L=L).parameters, damped_fit(A, y, mu, L), 1)


@pytest.mark.parametrize("columns", [slice(None), slice(None, None, -1)])
def test_powers_that_round_off_confuses_are_to_be_centred(columns):
    A = gi.polynomial_matrix(YEARS, 6)[:, columns]
    with pytest.raises(ValueError, match="powers of x apart") as refusal:
        gi.least_squares(A, CUBIC)
    assert refusal.value.needs_centring
    assert "(x - x.mean()) / x.std()" in refusal.value.remedy
    assert "minimum_norm" not in refusal.value.remedy
    with pytest.warns(UserWarning, match="centre and scale x"):
        assert_allclose(gi.minimum_norm(A, CUBIC).predicted, CUBIC, atol=1e-3)
    centred = gi.polynomial_matrix((YEARS - YEARS.mean()) / YEARS.std(), 6)
    assert_allclose(gi.least_squares(centred, CUBIC).predicted, CUBIC, atol=1e-13)


def test_a_weighted_constraint_rescues_powers_at_the_edge_of_round_off():
    A = gi.polynomial_matrix(YEARS, 6)
    fit = gi.constrained_least_squares(A, CUBIC, np.eye(7)[-1], 0, weight=1)
    assert_allclose(fit.predicted, CUBIC, atol=1e-6)


def test_centring_is_not_advised_where_it_cannot_help():
    with pytest.raises(ValueError, match="combinations") as refusal:
        gi.least_squares(gi.polynomial_matrix([1, 1, 2, 2], 2), [1, 2, 3, 4])
    assert not refusal.value.needs_centring


def test_a_rule_that_units_mislead_says_so():
    y = 3 + 40 * SECONDS + np.random.default_rng(0).standard_normal(10)
    with pytest.warns(UserWarning, match="damps away a clear signal.*centre"):
        gi.choose_mu(CLOCK, y)
    A = gi.polynomial_matrix((SECONDS - SECONDS.mean()) / SECONDS.std(), 1)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*lower end")  # it needs no damping
        mu = gi.choose_mu(A, y)
    assert np.abs(gi.tikhonov(A, y, mu).residuals).max() < 3


def ill_posed():
    depths = np.linspace(0.3, 9.7, 12)
    ends = [[(0, a), (10, b)] for a in depths for b in depths]
    edges = np.linspace(0, 10, 10)
    yield gi.ray_matrix(*np.swapaxes(ends, 0, 1), edges, edges)
    for reach in (0, 50):
        edges = np.linspace(-reach, 20 + reach, 61)
        yield gi.line_mass_matrix(np.linspace(0, 20, 70), edges, 6)


@pytest.mark.parametrize("A", [*ill_posed()], ids=["rays", "gravity", "padded"])
def test_an_ill_posed_problem_keeps_its_plain_svd(A):
    y = A @ np.ones(A.shape[1])
    assert gi.Spectrum(A).rank == np.linalg.matrix_rank(A) < min(A.shape)
    assert_allclose(gi.minimum_norm(A, y).parameters, np.linalg.lstsq(A, y)[0], 0, 0.01)


@pytest.mark.parametrize("order", [0, 1])
def test_the_tails_of_a_kernel_do_not_turn_round_off_into_a_model(order):
    x, cells = np.linspace(0.3, 0.7, 50)[:, None], np.linspace(0, 1, 50)
    A, L = np.exp(-(((x - cells) / 0.04) ** 2)), gi.difference_matrix(50, order)
    y = A @ np.sin(7 * cells)
    assert np.abs(gi.minimum_norm(A, y, L=L).parameters).max() < 2
    A = np.exp(-(((x - cells) / 0.01) ** 2))  # down to underflow
    expected = np.linalg.solve(A.T @ A + L.T @ L, A.T @ y)
    assert_allclose(gi.tikhonov(A, y, 1, L=L).parameters, expected, atol=1e-10)
    assert np.isfinite(gi.Spectrum(A, L=L).curves(y).gcv).all()
