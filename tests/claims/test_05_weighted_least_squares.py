"""Sweeps of lesson 05's general statements, and cases against those that it dropped."""

from itertools import product

import numpy as np
import pytest
from claim_tools import lesson, refutes, sweeps
from scipy import stats

import geoinv_helpers as gi

THEOREMS = [
    "Weight by the inverse covariance of the noise",
    "So the rescaled std needs only the ratios",
]
OBSERVATIONS = [
    "the χ² test rejects it in only 58% of these surveys",
    "78% of these surveys have a p-value above 0.99",
]

DRAWS = 4000
DEPTHS = {
    "even": np.linspace(0.25, 3, 12),
    "few": np.array([0.2, 0.9, 1.1, 2.5, 4]),
    "two groups": np.r_[np.linspace(0.1, 0.5, 15), np.linspace(4, 5, 15)],
    "metres": np.linspace(50, 900, 20),
}
every_well = pytest.mark.parametrize("z", DEPTHS.values(), ids=DEPTHS)


def columns(z, M=2):
    return np.vander(z, M, increasing=True)


def sigmas(z):
    """Uneven precisions of three sizes, and those that worsen with depth."""
    uneven = np.exp(np.random.default_rng(0).uniform(-1.5, 1.5, len(z)))
    return [0.1 * uneven, uneven, 10 * uneven, np.linspace(0.5, 3, len(z))]


def covariances(z):
    distances = np.abs(z[:, None] - z) / np.ptp(z)
    for sigma, length in product(sigmas(z)[2:], (1e-6, 0.2, 5)):
        yield np.outer(sigma, sigma) * np.exp(-distances / length)


def noise_of(Sigma, draws=DRAWS):
    white = np.random.default_rng(5).standard_normal((draws, len(Sigma)))
    return white @ np.linalg.cholesky(Sigma).T


def fits(A, surveys, Sigma):
    """Each result of the lesson's `weighted_fit`, with a row for each survey."""
    results = [lesson("05").weighted_fit(A, y, Sigma) for y in surveys]
    return {name: np.array([r[name] for r in results]) for name in results[0]}


def rms(values):
    return np.sqrt(np.mean(values**2, axis=0))


@every_well
@sweeps("for independent errors, the weights 1/σ² give the smallest variance.")
def test_no_other_weights_have_a_smaller_variance(z):
    rng = np.random.default_rng(1)
    for sigma, M in product(sigmas(z), (1, 2, 3)):
        rivals = [sigma**power for power in (0, 0.5, 0.9, 1.1, 2)]
        rivals += list(sigma * np.exp(rng.normal(0, 0.3, (10, len(z)))))
        # One survey for each error alone: the squares add up to the exact variance.
        best, *others = [
            rms(lesson("05").fit_surveys(columns(z, M), np.diag(sigma), divisor))
            for divisor in [sigma, *rivals]
        ]
        assert np.all(best < others)


@every_well
@sweeps(r"The choice of $\sigma_0^2$ does not change the estimate.")
def test_the_a_priori_variance_cancels(z):
    for Sigma, prior_variance in product(covariances(z), (1e-6, 1e6)):
        case = columns(z), 20 + 45 * z + noise_of(Sigma, 1)[0], Sigma
        usual = lesson("05").weighted_fit(*case)
        other = lesson("05").weighted_fit(*case, prior_variance)
        for name in ("estimate", "stated std", "rescaled std"):
            assert other[name] == pytest.approx(usual[name], rel=1e-6)


@every_well
@sweeps(
    r"the formulas of section 4 hold for any invertible $\boldsymbol{\Sigma}$",
    r"The stated std needs the right $\boldsymbol{\Sigma}$. The rescaled std needs it "
    "only up to one factor, which it estimates from the residuals.",
)
def test_rescaling_corrects_a_common_factor(z):
    for Sigma, factor in zip(covariances(z), [1, 0.1, 10] * 2, strict=True):
        surveys = 20 + 45 * z + noise_of(Sigma, 400)
        found = fits(columns(z), surveys, factor**2 * Sigma)
        actual = rms(found["estimate"] - [20, 45])
        assert found["stated std"][0] == pytest.approx(factor * actual, rel=0.12)
        assert rms(found["rescaled std"]) == pytest.approx(actual, rel=0.12)


@every_well
@sweeps(
    r"If the model and $\boldsymbol{\Sigma}$ are right, χ² averages $N-M$. With "
    "Gaussian noise, the χ² test then rejects 5% of surveys.",
    "the test still rejects one survey in twenty",
)
def test_chi_squared_of_a_right_model(z):
    flat = np.random.default_rng(2).uniform(-(3**0.5), 3**0.5, (DRAWS, len(z)))
    for Sigma, M in product(covariances(z), (2, 3)):
        A = np.linalg.solve(np.linalg.cholesky(Sigma), columns(z, M))
        signal, ones, dof = A @ [20, 45, -3][:M], np.ones(len(z)), len(z) - M
        gaussian = np.linalg.solve(np.linalg.cholesky(Sigma), noise_of(Sigma).T).T
        for noise in (flat, gaussian):
            misfits = lesson("05").chi_squared(A, signal + noise, ones)
            assert misfits.mean() == pytest.approx(dof, rel=0.05)
        rejected = misfits > stats.chi2.isf(0.05, dof)
        assert rejected.mean() == pytest.approx(0.05, abs=0.012)


@every_well
@sweeps(
    "A model that passes the χ² test can still be wrong.",
    "If you know the noise and suspect one missing term, add it and test it.",
    r"A wrong model can pass the χ² test. If $\boldsymbol{\Sigma}$ is right and one "
    "known term is missing, the test of that term finds it more often.",
    "When the line and the stated noise are right, both tests reject it in about 5% "
    "of surveys.",
)
def test_the_added_term_is_the_more_sensitive_test(z):
    for sigma in sigmas(z)[::3]:
        std = gi.least_squares(columns(z, 3), z, sigma=sigma).std[2]
        for size in (0, 1, -2, 3):
            truth = 5 - 12 * z + size * std * z**2
            by_chi2, by_term = np.mean(
                lesson("05").line_is_rejected(z, truth, sigma), axis=1
            )
            if size == 0:
                assert [by_chi2, by_term] == pytest.approx([0.05, 0.05], abs=0.012)
            else:
                assert by_chi2 < min(by_term, 0.9)


@sweeps("Both assume that the model is right.")
def test_neither_bar_covers_the_bias_of_a_wrong_model():
    for count, sigma in product((30, 60), (0.05, 0.5)):
        z, Sigma = np.linspace(0, 5, count), sigma**2 * np.eye(count)
        found = fits(columns(z), 20 + 47 * z - z**2 + noise_of(Sigma, 30), Sigma)
        errors = np.abs(found["estimate"] - [20, 47])
        assert np.all(errors > 3 * found["stated std"])
        assert np.all(errors > 3 * found["rescaled std"])


@every_well
@sweeps(
    "Only the rescaled std changes. It comes from the residuals, so on average it "
    "grows with the noise. The stated std depends only on the stated σ and on the "
    "depths."
)
def test_only_the_rescaled_std_follows_the_noise(z):
    white = noise_of(np.eye(len(z)), 30)
    white = np.r_[white, -white]  # so that the sample has zero mean
    for doubt, offset in product((0.1, 20), (0, 15)):
        is_deepest = z == z.max()
        Sigma = np.diag(np.where(is_deepest, doubt, 2.0) ** 2)
        exact = 20 + 45 * z + offset * is_deepest
        found = [fits(columns(z), exact + s * white, Sigma) for s in (0.2, 2, 10)]
        assert np.ptp([f["stated std"][:, 1] for f in found]) == 0
        assert np.all(np.diff([f["rescaled std"][:, 1].mean() for f in found]) > 0)


@sweeps("If you ignore correlation, both kinds of error bar can be wrong.")
def test_ignoring_correlation_spoils_both_bars():
    for count, length, sigma in product((30, 60), (0.3, 1), (0.2, 20)):
        z = np.linspace(0, 2, count)
        Sigma = sigma**2 * np.exp(-np.abs(z[:, None] - z) / length)
        found = fits(columns(z), noise_of(Sigma, 100), sigma**2 * np.eye(count))
        for name in ("stated std", "rescaled std"):
            assert np.all(rms(found[name]) < 0.7 * rms(found["estimate"]))


@every_well
@sweeps("An error that is a combination of the columns of A does not change χ².")
def test_an_error_in_the_range_of_the_matrix_leaves_chi_squared_alone(z):
    for sigma in sigmas(z):
        A, surveys = columns(z), noise_of(np.diag(sigma**2), 5)
        before = lesson("05").chi_squared(A, surveys, sigma)
        after = lesson("05").chi_squared(A, surveys + A @ [300, -70], sigma)
        assert after == pytest.approx(before)


@every_well
@sweeps("To reach 95%, replace 1.96 by a larger number from Student's t distribution")
def test_students_t_restores_the_coverage(z):
    for sigma, N in product(sigmas(z)[::3], (3, len(z))):
        A, sigma = columns(z[:N]), sigma[:N]
        surveys = noise_of(np.diag(sigma**2))
        errors = np.abs(lesson("05").fit_surveys(A, surveys, sigma)[:, 1])
        factors = lesson("05").chi_squared(A, surveys, sigma) / (N - 2)
        bars = gi.least_squares(A, surveys[0], sigma=sigma).std[1] * np.sqrt(factors)
        covered = errors < stats.t.ppf(0.975, N - 2) * bars
        assert covered.mean() == pytest.approx(0.95, abs=0.012)


@refutes("the fit is too good: the stated $\\sigma$ are probably too large")
def test_correlation_gives_p_values_near_one_with_the_right_sigma():
    ours = lesson("05")
    _, surveys = ours.correlated_surveys(0.5)
    misfits = ours.chi_squared(ours.A_dense, surveys, np.full(100, 2.0))
    assert np.mean(stats.chi2.sf(misfits, 98) > 0.99) > 0.7


@refutes(
    "Keep the simplest model that passes.",
    "It says that these data cannot show it false.",
)
def test_the_data_can_show_that_a_passing_line_is_false():
    ours = lesson("05")
    z = ours.z_granite
    by_chi2, by_term = ours.line_is_rejected(
        z, 20 + 47 * z - z**2, 2.5 * ours.sigma_granite
    )
    assert np.mean(~by_chi2) > 0.35
    assert by_term[~by_chi2].mean() > 0.85


@refutes(
    r"As $\ell$ grows the real scatter grows",
    "Ignoring positive correlation gives error bars that are usually much too small.",
)
def test_a_long_correlation_length_lowers_the_scatter_of_the_gradient():
    ours, sigma = lesson("05"), np.full(100, 2.0)
    scatter = [
        ours.fit_surveys(ours.A_dense, ours.correlated_surveys(km)[1], sigma)[
            :, 1
        ].std()
        for km in (1, 10, 100)
    ]
    stated = gi.least_squares(ours.A_dense, ours.z_dense, sigma=sigma).std[1]
    assert scatter[0] > scatter[1] > stated > scatter[2]


@refutes("no model without curvature fits")
def test_two_straight_segments_fit_the_granite():
    ours = lesson("05")
    z = ours.z_granite
    A = np.column_stack([columns(z), np.maximum(z - 3, 0)])
    [misfit] = ours.chi_squared(A, ours.T_granite[None], ours.sigma_granite)
    assert stats.chi2.sf(misfit, len(z) - 3) > 0.1


@refutes(
    "If you suspect one particular missing term, add it and test it.",
    "When the line is true, both tests reject it in about 5% of surveys.",
)
def test_ignored_correlation_makes_the_added_term_reject_a_true_line():
    ours = lesson("05")
    A, sigma = columns(ours.z_dense, 3), np.full(100, 2.0)
    _, surveys = ours.correlated_surveys(0.5)
    std = gi.least_squares(A, surveys[0], sigma=sigma).std[2]
    p3 = ours.fit_surveys(A, surveys, sigma)[:, 2]
    assert np.mean(np.abs(p3) > 1.96 * std) > 0.5


@refutes("which is correct if the only fault is a common factor")
def test_one_degree_of_freedom_gives_a_rough_rescaled_std():
    ours = lesson("05")
    A, Sigma = ours.A_small, ours.Sigma_small
    found = fits(A, noise_of(33**2 * Sigma, 400), Sigma)
    ratios = found["rescaled std"][:, 1] / rms(found["estimate"])[1]
    assert np.mean((ratios < 0.5) | (ratios > 2)) > 0.35
