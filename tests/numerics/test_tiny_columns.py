"""A column or row of round-off is not fitted in silence, nor is a kernel's tail."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

import geoinv_helpers as gi
from geoinv_helpers.errors import RoundOffWarning

pytestmark = pytest.mark.filterwarnings("error")


def harmonics(t):
    """A mean and six harmonics of 12 months. The last column, sin(πt), is round-off."""
    angles = [2 * np.pi * k * t / 12 for k in range(1, 7)]
    waves = [wave(angle) for angle in angles for wave in (np.cos, np.sin)]
    return np.column_stack([np.ones(t.size), *waves])


def seasons(t, seed=0):
    noise = np.random.default_rng(seed).normal(0, 0.3, t.size)
    return 10 + 3 * np.cos(np.pi * t / 6) + noise


def sine_series(stations):
    return np.sin(np.pi * np.outer(stations, np.arange(1, 9)))


def run_remedy(warning, which, **names):
    """Run the code that the warning offers for round-off (0) or for a unit (1)."""
    sentence = warning.remedy.split(" For a small unit")[which]
    statements = r"A = np.delete\(.*?\)|[Ay]\[[^=]*\] \*?= [\de]+"
    found = re.findall(statements, sentence)
    assert found
    exec("\n".join(found), {"np": np}, names)
    return names


T = np.arange(120.0)
A, Y = harmonics(T), seasons(T)
WITHOUT_IT = np.append(np.linalg.lstsq(A[:, :12], Y)[0], 0)
STATIONS = np.array([0.1, 0.35, 0.6, 0.8, 1.0])  # the last is a node of every sine
READINGS = np.array([0.4, 0.9, 1.1, 0.5, 0.02])


@pytest.mark.parametrize("unit", [1, 1e6, 1e-9, 1e60])
@pytest.mark.parametrize(
    "estimator",
    [
        gi.minimum_norm,
        lambda A, y: gi.tikhonov(A, y, 0, sigma=0.3),
        lambda A, y: gi.truncated_svd(A, y, 12),
    ],
)
def test_a_column_of_round_off_is_left_out_and_named(estimator, unit):
    with pytest.warns(RoundOffWarning, match="Column 12 .*for round-off") as caught:
        fit = estimator(A * unit, Y * unit)
    assert_allclose(fit.parameters, WITHOUT_IT, atol=1e-10)
    assert [(w.message.columns, w.filename) for w in caught] == [((12,), __file__)]


@pytest.mark.parametrize("count", [24, 1200, 24_000])
@pytest.mark.parametrize("degree", [0, 1, 2])
def test_so_it_is_in_a_long_record_and_beside_a_trend(count, degree):
    t = np.arange(float(count))
    trend = gi.polynomial_matrix(t, degree)[:, 1:]
    matrix, y = np.hstack([harmonics(t), trend]), seasons(t)
    with pytest.warns(RoundOffWarning, match="Column 12"):
        fit = gi.minimum_norm(matrix, y)
    expected = gi.least_squares(np.delete(matrix, 12, axis=1), y).parameters
    assert_allclose(np.delete(fit.parameters, 12), expected, atol=1e-6)
    assert abs(fit.parameters[12]) < 1e-3


@pytest.mark.parametrize("order", [0, 1])
def test_cross_validation_never_fits_it(order):
    with pytest.warns(RoundOffWarning):
        spectrum = gi.Spectrum(A, L=gi.difference_matrix(13, order))
    for seed in range(100):
        y = seasons(T, seed)
        fit = spectrum.tikhonov(y, spectrum.choose_mu(y, "gcv"))
        assert np.abs(fit.parameters).max() == pytest.approx(10, abs=0.2)


def test_least_squares_fits_it_but_warns_and_the_remedy_works():
    for estimator in [
        gi.least_squares,
        lambda A, y: gi.constrained_least_squares(A, y, np.eye(A.shape[1])[0], 10),
    ]:
        with pytest.warns(RoundOffWarning, match="Column 12 .*may be huge") as caught:
            estimator(A, Y)
        mended = run_remedy(caught[0].message, 0, A=A.copy())["A"]
        assert_allclose(estimator(mended, Y).parameters, WITHOUT_IT[:12], atol=0.05)


@pytest.mark.parametrize("size", [3e-12, 1e-14, 1e-25])
@pytest.mark.parametrize("estimator", [gi.least_squares, gi.minimum_norm])
def test_a_small_unit_that_looks_the_same_gets_a_remedy_that_works(estimator, size):
    matrix = np.column_stack([A[:, :12], size * np.sqrt(T)])
    y = A[:, 1] + 2 * np.sqrt(T)
    with pytest.warns(RoundOffWarning, match="Column 12") as caught:
        fit = estimator(matrix, y)
    assert fit.parameters[12] == pytest.approx(2 / size)  # the data need it
    factor = float(re.search(r"by (\S+) afterwards", caught[0].message.remedy)[1])
    mended = run_remedy(caught[0].message, 1, A=matrix.copy())["A"]
    assert estimator(mended, y).parameters[12] * factor == pytest.approx(2 / size)


def test_a_whole_group_in_a_small_unit_is_kept():
    random = np.random.default_rng(0)
    plain, y = random.standard_normal((30, 10)), random.standard_normal(30)
    units = np.repeat([1e8, 1e-6], 5)
    with pytest.warns(RoundOffWarning, match="Columns 5, 6, 7, 8, 9 .*as true"):
        fit = gi.minimum_norm(plain * units, y)
    assert_allclose(fit.parameters * units, np.linalg.lstsq(plain, y)[0])


def test_a_row_of_round_off_is_treated_as_lstsq_treats_it():
    matrix = sine_series(STATIONS)
    expected = np.linalg.lstsq(matrix, READINGS)[0]
    with pytest.warns(RoundOffWarning, match="Row 4 ") as caught:
        assert_allclose(gi.minimum_norm(matrix, READINGS).parameters, expected)
    assert caught[0].message.rows == (4,)
    mended = run_remedy(caught[0].message, 0, A=matrix.copy())["A"]
    assert_allclose(gi.minimum_norm(mended, READINGS).parameters, expected)


def test_a_datum_in_a_small_unit_gets_a_remedy_that_works():
    units = np.array([1, 1, 1, 1, 1e-15])
    plain = sine_series(STATIONS * 0.9)
    matrix, y = plain * units[:, None], READINGS * units
    expected = np.linalg.lstsq(plain, READINGS)[0]
    with pytest.warns(RoundOffWarning, match="Row 4 ") as caught:
        gi.minimum_norm(matrix, y)
    mended = run_remedy(caught[0].message, 1, A=matrix.copy(), y=y.copy())
    assert_allclose(gi.minimum_norm(mended["A"], mended["y"]).parameters, expected)
    # Its sigma shows that it is a unit, so there is no doubt.
    assert_allclose(gi.tikhonov(matrix, y, 0, sigma=units).parameters, expected)


def test_there_is_no_warning_where_the_answer_does_not_depend_on_it():
    damped = np.linalg.solve(A.T @ A + np.eye(13), A.T @ Y)
    assert_allclose(gi.tikhonov(A, Y, 1).parameters, damped, atol=1e-12)
    fixed = gi.constrained_least_squares(A, Y, np.eye(13)[12], 0)
    assert_allclose(fixed.parameters, WITHOUT_IT, atol=1e-12)
    tall = sine_series(np.linspace(0, 1, 20))  # the other stations fix every sine
    assert_allclose(gi.least_squares(tall, tall @ T[:8]).parameters, T[:8], atol=1e-12)
    expected = np.linalg.lstsq(A[:9], Y[:9])[0]  # the other columns fit every datum
    assert_allclose(gi.minimum_norm(A[:9], Y[:9]).parameters, expected, atol=1e-12)


def test_ones_beside_a_clock_in_milliseconds_are_not_round_off():
    clock = 1.7e12 + 1e6 * T
    matrix = np.column_stack([np.ones(120), clock[:, None] * A[:, :3]])
    true = [2e12, 1, 2, 3]
    assert_allclose(gi.minimum_norm(matrix, matrix @ true).parameters, true, 1e-6)


@pytest.mark.parametrize("order", [0, 1])
@pytest.mark.parametrize("width", [0.01, 0.02, 0.04])
@pytest.mark.parametrize(("N", "M"), [(30, 60), (50, 50), (120, 80)])
def test_a_narrow_blur_on_a_padded_grid_gives_no_warning(N, M, width, order):
    x, cells = np.linspace(0.3, 0.7, N)[:, None], np.linspace(0, 1, M)
    blur, L = np.exp(-(((x - cells) / width) ** 2)), gi.difference_matrix(M, order)
    y = blur @ np.sin(7 * cells)
    fit = gi.minimum_norm(blur, y, L=L)
    assert np.abs(fit.parameters).max() < 2
    assert_allclose(fit.predicted, y, atol=1e-9)
    assert gi.Spectrum(blur).rank == np.linalg.matrix_rank(blur)


def test_a_padded_grid_takes_one_large_svd(monkeypatch):
    stations, edges = np.linspace(0, 20, 150), np.linspace(-200, 220, 151)
    matrix, shapes, svd = gi.line_mass_matrix(stations, edges, 2), [], np.linalg.svd

    def counted(matrix, **options):
        shapes.append(matrix.shape)
        return svd(matrix, **options)

    monkeypatch.setattr(np.linalg, "svd", counted)
    monkeypatch.setattr(np.linalg, "svdvals", lambda B: counted(B, compute_uv=False))
    gi.Spectrum(matrix, L=gi.difference_matrix(150))
    assert sum(min(shape) > 100 for shape in shapes) == 1
