"""With σ stated, no rule for μ ignores it in silence."""

import os
import warnings
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import chi2

import geoinv_helpers as gi
from geoinv_helpers.errors import MisfitWarning

CELLS = (np.arange(40) + 0.5) / 40
TRUE = 0.2 + np.exp(-(((CELLS - 0.4) / 0.15) ** 2))


def gravity(count, depth):
    return gi.line_mass_matrix(np.linspace(0, 20, count), np.linspace(0, 20, 41), depth)


def choose(spectrum, y, method="robust_gcv"):
    """μ, its χ², and the warnings about that χ²."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        mu = spectrum.choose_mu(y, method)
    misfit = spectrum.curves(y, mu).residual_norm[0] ** 2
    return mu, misfit, [w.message for w in caught if w.category is MisfitWarning]


def rough_surveys(A, count):
    """Data in units of σ, from sharp bodies, whose signal spans the whole spectrum."""
    random = np.random.default_rng(len(A))
    for _ in range(count):
        true = np.repeat(random.normal(size=8), 5)
        exact = A @ true
        yield 300 * exact / exact.std() + random.standard_normal(len(A))


@pytest.mark.filterwarnings("error")
def test_the_default_fits_a_linearised_sounding():
    path = Path(os.environ.get("GEOINV_DATA_DIR", "")) / "sounding_step.npz"
    if not path.is_file():
        pytest.skip("GEOINV_DATA_DIR does not name a folder with sounding_step.npz.")
    with np.load(path) as step:
        A, y, sigma = step["A"], step["y"], step["sigma"]
    options = {"L": gi.difference_matrix(45), "sigma": sigma}
    mu = gi.choose_mu(A, y, **options)
    residuals = gi.tikhonov(A, y, mu, **options).residuals
    assert 12 < np.sum((residuals / sigma) ** 2) < 30
    assert 0.1 < mu / gi.choose_mu(A, y, "discrepancy", **options) < 10


@pytest.mark.parametrize(("depth", "order"), [(1, 0), (4, 0), (1, 1), (2, 1)])
def test_the_default_fits_twelve_data_where_cross_validation_does_not(depth, order):
    A, L = gravity(12, depth), gi.difference_matrix(40, order)
    stated, unstated = gi.Spectrum(A, L=L, sigma=1), gi.Spectrum(A, L=L)
    surveys = list(rough_surveys(A, 100))
    assert max(choose(unstated, y)[1] for y in surveys) > 5 * 12
    assert max(choose(stated, y)[1] for y in surveys) < 5 * 12


@pytest.mark.parametrize("method", ["robust_gcv", "gcv", "lcurve"])
def test_a_rule_warns_exactly_when_chi2_is_far_above_N(method):
    outcomes = set()
    for count, sigma in [(12, 1), (12, 0.2), (60, 1), (60, 0.2)]:
        A = gravity(count, 2)
        spectrum = gi.Spectrum(A, sigma=sigma)
        for y in rough_surveys(A, 25):
            _, misfit, doubts = choose(spectrum, y, method)
            assert bool(doubts) == (misfit > count + 5 * chi2.std(count))
            outcomes.add(bool(doubts))
            if doubts and doubts[0].can_fit:  # its remedy works
                assert "method='discrepancy'" in doubts[0].remedy
                assert choose(spectrum, y, "discrepancy")[1] == pytest.approx(count)
    assert outcomes == {True, False}


@pytest.mark.parametrize("factor", [0.1, 0.3, 3, 10])
def test_a_sigma_that_the_data_contradict_does_not_move_the_default(factor):
    A = gravity(60, 3)
    for y in A @ TRUE + np.random.default_rng(0).normal(0, 0.05, (30, 60)):
        sigma = 0.05 * factor
        mu, _, doubts = choose(gi.Spectrum(A, sigma=sigma), y)
        assert mu * sigma**2 == pytest.approx(choose(gi.Spectrum(A), y)[0], rel=1e-3)
        assert bool(doubts) == (factor < 1)


def test_the_default_does_not_fit_the_noise_of_a_mildly_ill_posed_problem():
    A = gi.layer_matrix(np.arange(1, 21) / 20, np.linspace(0, 1, 41))
    A /= 0.01  # in units of σ
    stated, unstated = gi.Spectrum(A, sigma=1), gi.Spectrum(A)
    surveys = A @ TRUE + np.random.default_rng(0).standard_normal((200, 20))
    assert sum(choose(unstated, y)[1] < 0.2 for y in surveys) >= 3
    assert sum(choose(stated, y)[1] < 0.2 for y in surveys) == 0
