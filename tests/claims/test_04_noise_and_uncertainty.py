"""Lesson 04's general sentences, tried on other truths, noise, geometries and units."""

from itertools import product

import numpy as np
import pytest
from claim_tools import lesson, refutes, sweeps
from pytest import approx

THEOREMS = [
    "Multiplying $x$ by $c$ multiplies its variance by $c^2$.",
    "For independent errors, the variance of a sum or difference is the sum of the "
    "variances.",
    "is the covariance only if the mean is zero.",
    r"So the std of the gradient is $\sigma/\sqrt S$.",
]
OBSERVATIONS = [
    "In this well, the ellipse holds less than 95% of each cloud.",
    "these eight readings give a mean gradient of 40.0 °C/km instead of 45.",
    "Less noise shrinks this ellipse in every direction. More spread mainly makes it "
    "shorter.",
    "with these outliers, 2.4% of surveys have an error beyond 3 std",
]

REPEATS = 20_000
WELL = np.linspace(0.25, 2, 8)
DEPTHS = {
    "the lesson's": WELL,
    "in metres": 1000 * WELL,
    "centred": WELL - WELL.mean(),
    "deep and close": np.linspace(3, 3.1, 8),
    "one far away": np.array([0.1, 0.12, 0.15, 0.2, 4]),
    "three": np.array([0.0, 1.0, 2.0]),
    "many": np.linspace(0, 5, 30),
}
TRUTHS = np.array([[20, 45], [-5, -10], [0, 0]])
SIGMAS = (0.4, 4, 40)
every_geometry = pytest.mark.parametrize("z", DEPTHS.values(), ids=list(DEPTHS))


def line_matrix(z):
    return np.column_stack([np.ones_like(z), z])


def covariance(A, sigma):
    return sigma**2 * np.linalg.inv(A.T @ A)


def gaussian(N, seed=0):
    return np.random.default_rng(seed).standard_normal((REPEATS, N))


def fitted(A, surveys):
    return lesson("04").fitted(A, surveys)


def is_centred(estimates, truth):
    """The mean is within four of its own standard deviations of the truth."""
    limit = 4 * estimates.std(axis=0) / np.sqrt(len(estimates))
    return np.all(np.abs(estimates.mean(axis=0) - truth) < limit)


def gradient_std(z, noise):
    return fitted(line_matrix(z), noise)[:, 1].std()


@sweeps(
    r"Under the six assumptions, with $\mathbf{A}$ of rank $M$, least squares is "
    "unbiased",
    "section 3 did not assume Gaussian noise",
)
@every_geometry
def test_the_centre_and_shape_hold_for_any_distribution(z):
    rng, shape = np.random.default_rng(1), (REPEATS, len(z))
    kinds = [
        rng.choice([-1.0, 1.0], shape),
        rng.exponential(size=shape) - 1,
        rng.laplace(size=shape) / np.sqrt(2),
    ]
    A = line_matrix(z)
    for noise, (truth, sigma) in product(kinds, zip(TRUTHS, SIGMAS, strict=True)):
        estimates = fitted(A, A @ truth + sigma * noise)
        C = covariance(A, sigma)
        scale = np.sqrt(np.outer(np.diag(C), np.diag(C)))
        assert is_centred(estimates, truth)
        assert np.cov(estimates.T) / scale == approx(C / scale, abs=0.07)


@sweeps(
    r"If the errors are also independent and Gaussian, with known $\sigma$, a 95% "
    "interval or ellipse contains the truth in 95% of surveys."
)
@every_geometry
def test_intervals_and_ellipses_have_their_coverage(z):
    A = line_matrix(z)
    for seed, (truth, sigma) in enumerate(zip(TRUTHS, SIGMAS, strict=True)):
        estimates = fitted(A, A @ truth + sigma * gaussian(len(z), seed))
        C = covariance(A, sigma)
        within = np.abs(estimates - truth) <= 1.96 * np.sqrt(np.diag(C))
        assert within.mean(axis=0) == approx(0.95, abs=0.006)
        inside = lesson("04").fraction_inside(estimates, truth, C)
        assert inside == approx(0.95, abs=0.006)
        offsets = lesson("04").ellipse(truth, C) - truth
        assert np.sum(offsets @ np.linalg.inv(C) * offsets, axis=1) == approx(5.99)


@sweeps(
    "If an assumption fails, the estimate can be biased, and its error bars can be "
    "too short or too long.",
    "a shared error cancels in differences",
)
@every_geometry
def test_each_kind_of_failure_happens_in_every_geometry(z):
    A, N = line_matrix(z), len(z)
    assert not is_centred(fitted(A, gaussian(N) + 2), [0, 0])
    noise = np.sqrt(0.2) * gaussian(N) + np.sqrt(0.8) * gaussian(1, seed=1)
    estimates, C = fitted(A, noise), covariance(A, 1)
    assert estimates[:, 1].std() == approx(np.sqrt(0.2 * C[1, 1]), rel=0.03)
    middle = np.array([1, z.mean()])
    assert np.std(estimates @ middle) > 1.5 * np.sqrt(middle @ C @ middle)


@sweeps(
    "If the depths are exact, and the errors are uncorrelated and of one size, either "
    "change halves the gradient's standard deviation.",
    "For a straight line, halving the noise or doubling every distance between "
    "readings then halves the gradient's std.",
)
@every_geometry
def test_half_the_noise_is_worth_twice_the_spread(z):
    N, doubled = len(z), z.mean() + 2 * (z - z.mean())
    for sigma in SIGMAS:
        half = gradient_std(z, sigma * gaussian(N)) / 2
        assert gradient_std(z, sigma / 2 * gaussian(N, 1)) == approx(half, rel=0.03)
        assert gradient_std(doubled, sigma * gaussian(N, 2)) == approx(half, rel=0.03)


@refutes(
    "The error of the gradient is proportional to the noise divided by the length of "
    "the stretch, so either change halves it."
)
def test_with_correlated_noise_twice_the_spread_gains_less():
    def std_for(z):
        B = np.linalg.cholesky(np.exp(-np.abs(z[:, None] - z) / 5))
        return gradient_std(z, gaussian(len(z)) @ B.T)

    assert std_for(2 * WELL) > 0.65 * std_for(WELL)


@sweeps(
    r"Then $\bar z=0$, and the two estimates are uncorrelated.",
    "It is smallest at the mean depth.",
)
@every_geometry
def test_the_line_is_best_known_at_the_mean_depth(z):
    noise, S = gaussian(len(z)), np.sum((z - z.mean()) ** 2)
    centred = fitted(line_matrix(z - z.mean()), noise)
    assert np.corrcoef(centred.T)[0, 1] == approx(0, abs=0.03)
    estimates = fitted(line_matrix(z), noise)
    for offset in np.ptp(z) * np.array([-2, -0.3, 0, 0.3, 2]):
        variance = np.var(estimates @ [1, z.mean() + offset])
        assert variance == approx(1 / len(z) + offset**2 / S, rel=0.05)


@sweeps("has smaller variances than least squares.")
@every_geometry
def test_no_other_unbiased_matrix_does_better(z):
    A, rng = line_matrix(z), np.random.default_rng(0)
    H = fitted(A, np.eye(len(z))).T
    for size in np.geomspace(1e-3, 10, 50):
        change = size * rng.normal(size=H.shape) @ (np.eye(len(z)) - A @ H)
        other = H + change
        assert other @ A == approx(np.eye(2), abs=1e-6)
        assert np.all(np.sum(other**2, axis=1) >= np.sum(H**2, axis=1))


@refutes(
    "Errors in the depths stretch the points along the depth axis with no change in "
    "temperature, so the gradient is too low on average."
)
@sweeps(
    "Because temperature is linear in depth, these depth errors only add noise of "
    "zero mean to the temperatures."
)
@every_geometry
def test_a_thermometer_that_stops_at_wrong_depths_gives_no_bias(z):
    A, N = line_matrix(z), len(z)
    for truth, share in product(TRUTHS, (0.02, 0.3)):
        depth_std = share * np.ptp(z)
        stops = z + depth_std * gaussian(N, seed=1)
        estimates = fitted(A, truth[0] + truth[1] * stops + 4 * gaussian(N))
        C = covariance(A, np.hypot(4, truth[1] * depth_std))
        assert is_centred(estimates, truth)
        assert estimates.var(axis=0) == approx(np.diag(C), rel=0.05)


@refutes("the depth errors only add noise of zero mean to the temperatures.")
def test_wrong_stops_bias_a_curved_profile():
    stops = WELL + 0.25 * gaussian(8)
    A = np.column_stack([line_matrix(WELL), WELL**2])
    estimates = fitted(A, 20 + 45 * stops + 30 * stops**2)
    assert estimates[:, 0].mean() == approx(20 + 30 * 0.25**2, abs=0.5)


@refutes(
    "the errors scatter the points along the depth axis without changing their "
    "temperatures, so the mean gradient is too low."
)
def test_wrongly_written_depths_do_not_lower_the_gradient_of_three_readings():
    def mean_gradient(N):
        z = np.linspace(0.25, 2, N)
        written = z + 0.25 * gaussian(N, seed=1)
        written -= written.mean(axis=1, keepdims=True)
        y = 20 + 45 * z + 4 * gaussian(N)
        return np.mean(np.sum(written * y, axis=1) / np.sum(written**2, axis=1))

    assert [mean_gradient(8), mean_gradient(3)] == approx([40, 45], abs=0.3)
    assert mean_gradient(2) > 46


@refutes("more distance between the readings then makes the gradient more precise.")
def test_a_longer_survey_can_be_less_precise():
    short, long = np.repeat([0, 1.5], 4), np.linspace(0, 2, 8)
    assert gradient_std(short, gaussian(8)) < 0.9 * gradient_std(long, gaussian(8))


@refutes(
    "If the errors are uncorrelated and keep one size at all depths, either change "
    "halves the gradient's standard deviation."
)
def test_with_wrong_stops_a_better_thermometer_gains_little():
    from_depths = 45 * 0.25 * gaussian(8, seed=1)
    before = gradient_std(WELL, from_depths + 4 * gaussian(8))
    assert gradient_std(WELL, from_depths + 2 * gaussian(8)) > 0.9 * before


@refutes("We break one assumption at a time")
def test_a_scale_error_also_makes_the_errors_unequal_and_correlated():
    well = lesson("04")
    errors = well.factor * well.surveys - well.exact
    assert errors[:, -1].std() > 2 * errors[:, 0].std()
    assert np.corrcoef(errors.T)[-1, -2] > 0.8


@sweeps(
    "Each gradient in this interval has a line that fits nearly as well as the best "
    "line."
)
@every_geometry
def test_inside_the_interval_the_misfit_rises_by_less_than_four_variances(z):
    A = line_matrix(z)
    for seed, (truth, sigma) in enumerate(zip(TRUTHS, SIGMAS, strict=True)):
        y = A @ truth + sigma * gaussian(len(z), seed)[0]
        best = fitted(A, y)
        least = np.sum((y - A @ best) ** 2)
        half_width = 1.96 * np.sqrt(covariance(A, sigma)[1, 1])
        for gradient in best[1] + half_width * np.linspace(-1, 1, 5):
            misfit = len(z) * np.var(y - gradient * z)  # with the best intercept
            assert misfit - least < 4 * sigma**2


@refutes("A broken assumption gives a bias or false error bars")
def test_a_broken_assumption_can_be_harmless():
    """An error that no line can fit changes the residuals alone."""
    well = lesson("04")
    curve = well.z**2 - well.A @ fitted(well.A, well.z**2)
    assert fitted(well.A, well.surveys + 50 * curve) == approx(well.estimates)


@sweeps("and does not change the residuals.")
@every_geometry
def test_an_offset_that_a_line_can_fit_is_all_bias(z):
    A, y = line_matrix(z), gaussian(len(z))[0]
    for b in TRUTHS:
        before, after = fitted(A, y), fitted(A, y + A @ b)
        assert after - before == approx(b, abs=1e-6)
        assert y + A @ b - A @ after == approx(y - A @ before, abs=1e-6)


@sweeps(
    "The determinant can change with the units, or with $M$, while the precision "
    "stays the same."
)
@every_geometry
def test_the_determinant_changes_while_the_precision_does_not(z):
    measure = lesson("04").determinant_and_std
    det, std = measure(line_matrix(z), 4)
    for factor in (1e-3, 1e3):
        new_det, new_std = measure(line_matrix(factor * z), 4)
        assert [new_det / factor**2, new_std * factor] == approx([det, std])
    for wells in (2, 5):  # separate wells, fitted together
        new_det, new_std = measure(np.kron(np.eye(wells), line_matrix(z)), 4)
        assert [new_det / det**wells, new_std] == approx([1, std])


@refutes("1 at best, and large for an unstable problem")
def test_the_scaled_condition_number_does_not_see_a_weak_column():
    stds = []
    for spread in (2, 1, 0.1):
        A = line_matrix(spread * np.linspace(-0.5, 0.5, 8))
        assert np.linalg.cond(A / np.linalg.norm(A, axis=0)) == approx(1)
        stds.append(lesson("04").determinant_and_std(A, 4)[1])
    assert stds == approx([2.16, 4.32, 43.2], rel=0.01)


@sweeps("Four readings at 0 km and four at 2 km give $S=8$ km².")
def test_no_placement_is_more_precise_than_the_two_ends():
    def std_for(z):
        return lesson("04").determinant_and_std(line_matrix(z), 4)[1]

    best = std_for(np.repeat([0.0, 2.0], 4))
    assert [best, std_for(np.linspace(0, 2, 8))] == approx([1.41, 2.16], abs=0.005)
    placements = 2 * np.random.default_rng(0).beta(0.2, 0.2, (2000, 8))
    assert min(map(std_for, placements)) >= best
