"""Lesson 06's general statements, on other geometries, truths, noises and units."""

from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest
from claim_tools import lesson, refutes, sweeps

import geoinv_helpers as gi

THEOREMS = [
    "A multiplier gives the slope of the least misfit",
    "Error bars computed from the stated $\\sigma$ do not depend on the value imposed.",
]
OBSERVATIONS = [
    "In this well the misfit warns us",
    "$p_2$ comes closer to the truth in only 69% of the logs",
    "Here, ignoring the probe's error makes the error bar at 2 km three times",
    "So the first $\\tau$ was 12% too large.",
]
DRAWS = 4000


def surveys():
    """Polynomial geotherms with true constraints. The rows are already whitened."""
    rng = np.random.default_rng(6)
    shapes = [(12, 2, 1), (5, 3, 1), (30, 4, 2), (8, 3, 3)]
    for (N, M, P), level, correlation, unit, deepest in product(
        shapes, [0.1, 10], [0, 0.9], [1, 30], [1.5, 3]
    ):
        depths = np.sort(rng.uniform(0, deepest, N))
        sigma = level * rng.uniform(0.5, 4, N)
        lags = np.abs(np.subtract.outer(np.arange(N), np.arange(N)))
        root = sigma[:, None] * np.linalg.cholesky(correlation**lags)
        A = np.linalg.solve(root, np.vander(unit * depths, M, increasing=True))
        F = np.vander(unit * np.array([2, 0.1, 1])[:P], M, increasing=True)
        truth = rng.normal(0, 30, M) / unit ** np.arange(M)
        free_inverse = np.linalg.pinv(A)
        yield SimpleNamespace(
            A=A,
            F=F,
            h=F @ truth,
            truth=truth,
            ones=np.ones(N),
            logs=A @ truth + rng.standard_normal((DRAWS, N)),
            free_inverse=free_inverse,
            C=free_inverse @ free_inverse.T,
        )


def fit(survey, y, h):
    return lesson("06").by_lagrange(survey.A, y, survey.ones, survey.F, h)


def all_fits(survey, h):
    """The lesson's fit of every log, in one solve."""
    targets = np.tile(h[:, None], DRAWS)
    return fit(survey, survey.logs.T, targets)[0].T


def misfit(survey, y, p):
    return np.sum((y - p @ survey.A.T) ** 2, axis=-1)


def free_std(survey):
    return np.sqrt(np.diag(survey.F @ survey.C @ survey.F.T))


@sweeps(
    "the rows of $\\mathbf{F}$ are linearly independent",
    "$\\mathbf{A}$ stacked on $\\mathbf{F}$ has rank $M$",
)
def test_the_bordered_system_has_one_solution_only_under_both_assumptions():
    rng, rank, seen = np.random.default_rng(3), np.linalg.matrix_rank, set()
    for N, M, P, _ in product([1, 2, 5], [2, 3, 4], [1, 2, 3], range(10)):
        A, F = rng.integers(-1, 2, (N, M)), rng.integers(-1, 2, (P, M))
        W = np.diag(rng.uniform(0.1, 10, N))
        bordered = np.block([[A.T @ W @ A, F.T], [F, np.zeros((P, P))]])
        assumptions = (rank(F) == P, rank(np.vstack([A, F])) == M)
        assert (rank(bordered) == M + P) == all(assumptions)
        seen.add(assumptions)
    assert len(seen) == 4


@sweeps("weighted rows tend to the same fit as the weight grows")
def test_a_growing_weight_tends_to_lagrange_even_for_a_wrong_constraint():
    for s in surveys():
        y, h = s.logs[0], s.h + 5 * free_std(s)
        exact, _ = fit(s, y, h)
        heavy = 1 / np.linalg.eigvalsh(s.F @ s.C @ s.F.T).min()
        fits = [
            lesson("06").by_weight(s.A, y, s.ones, s.F, h, w * heavy)
            for w in (0, 1, 1e2, 1e4)
        ]
        gaps = np.linalg.norm((fits - exact) @ s.A.T, axis=1)
        assert np.all(np.diff(gaps) < 0) and gaps[-1] < 1e-3 * gaps[0]


@sweeps("a slightly larger $h_i$ would fit the data better, with the other constraints")
def test_each_multiplier_is_a_slope_of_the_misfit():
    for s in surveys():
        y = s.logs[0]
        _, multipliers = fit(s, y, s.h)
        for i, step in enumerate(np.diag(0.1 * free_std(s))):
            above, below = (misfit(s, y, fit(s, y, s.h + d)[0]) for d in (step, -step))
            slope = (above - below) / (2 * step[i])
            assert slope == pytest.approx(-2 * multipliers[i], rel=1e-3)


@sweeps("zero variance, increase no variance, and leave $N-M+P$ degrees of freedom")
def test_covariance_and_degrees_of_freedom_match_monte_carlo():
    for s in surveys():
        fits, (N, M), P = all_fits(s, s.h), s.A.shape, len(s.h)
        variance = np.diag(lesson("06").constrained_covariance(s.C, s.F))
        shares = variance / np.diag(s.C)
        assert fits.var(axis=0) / np.diag(s.C) == pytest.approx(shares, 0.1, 1e-6)
        assert np.all(shares <= 1)
        assert np.all((fits @ s.F.T).std(axis=0) < 1e-6 * free_std(s))
        assert misfit(s, s.logs, fits).mean() == pytest.approx(N - M + P, abs=0.45)


@sweeps(
    "If $\\mathbf{h}$ was measured, add it to the data with its own $\\sigma$.",
    "is a datum, and its error belongs in the error bars",
)
def test_only_a_measured_h_taken_as_a_datum_has_the_right_error_bars():
    rng = np.random.default_rng(1)
    for s, ratio in product(surveys(), [0.2, 1]):
        F, h, sigma_h = s.F[:1], s.h[:1], ratio * free_std(s)[0]
        y, sigma = np.append(s.logs[0], h), np.append(s.ones, sigma_h)
        datum = gi.least_squares(np.vstack([s.A, F]), y, sigma=sigma)
        exact = gi.constrained_least_squares(
            s.A, s.logs[0], F, h, weight=sigma_h**-2, sigma=s.ones
        )
        readings = np.column_stack([s.logs, rng.normal(h, sigma_h, DRAWS)])
        scatter = np.var(readings @ datum.inverse.T @ F[0])
        assert F[0] @ datum.covariance @ F[0] == pytest.approx(scatter, rel=0.1)
        assert F[0] @ exact.covariance @ F[0] < 0.6 * scatter


@sweeps("A wrong constraint adds bias that the error bars do not show.")
def test_a_wrong_value_moves_the_mean_and_not_the_scatter():
    for s in surveys():
        error = 3 * free_std(s)
        right, wrong = all_fits(s, s.h), all_fits(s, s.h + error)
        assert s.F @ (wrong.mean(axis=0) - s.truth) == pytest.approx(error, rel=1e-4)
        change = wrong.std(axis=0) - right.std(axis=0)
        assert np.all(np.abs(change) < 1e-6 * np.sqrt(np.diag(s.C)))


@sweeps(
    "Gaussian noise, and the right model and $\\sigma$",
    "a true constraint has a score beyond ±2 in about 5% of surveys",
    "The test usually does not detect an error in $h$ that is smaller than $s$.",
    "the square of the score",
)
def test_how_often_the_score_rejects():
    for s in surveys():
        free = s.logs @ s.free_inverse.T
        scores = (free @ s.F.T - s.h) / free_std(s)
        assert np.mean(abs(scores) > 2, axis=0) == pytest.approx(0.046, abs=0.015)
        for error in (-1, 0.5, 1):
            assert np.all(np.mean(abs(scores - error) > 2, axis=0) < 0.2)
        if len(s.h) == 1:
            rise = misfit(s, s.logs, all_fits(s, s.h)) - misfit(s, s.logs, free)
            assert np.allclose(rise, scores[:, 0] ** 2, atol=1e-4)


@sweeps(
    "fixing one station sets the level. The ties cannot test its value.",
    "So the differences, their error bars and the residuals do not change.",
)
def test_no_network_can_test_its_level():
    rng = np.random.default_rng(2)
    for M, level in product([3, 6, 20], [0.002, 0.2]):
        chain = [(j, j + 1) for j in range(M - 1)]
        pairs = np.array(chain + [rng.choice(M, 2, replace=False) for _ in range(M)])
        A = np.eye(M)[pairs[:, 1]] - np.eye(M)[pairs[:, 0]]
        sigma = level * rng.uniform(1, 5, len(A))
        y = rng.normal(A @ rng.normal(0, 30, M), sigma)
        base = gi.constrained_least_squares(A, y, np.eye(M)[:1], [0], sigma=sigma)
        for F, h in product([np.eye(M)[-1:], np.ones((1, M)) / M], [-90, 1000]):
            other = gi.constrained_least_squares(A, y, F, [h], sigma=sigma)
            assert np.ptp(other.parameters - base.parameters) < 1e-8
            assert np.allclose(other.residuals, base.residuals)
            assert np.allclose(A @ other.covariance @ A.T, A @ base.covariance @ A.T)
            assert other.std[0] > 0.1 * level and abs(other.multipliers[0]) < 1e-4


def refraction():
    """The project's parameters and multipliers, with all four constraints."""
    n = lesson("06")
    A, rows = np.zeros((len(n.offset), 8)), np.arange(len(n.offset))
    A[rows, 2 * n.branch], A[rows, 2 * n.branch + 1] = 1, n.offset
    a0, b0, a1, b1, a2, b2, a3, b3 = np.eye(8)
    F = np.array([a0, a2, b0 - b2, a1 + 120 * b1 - a3 - 120 * b3])
    return n.by_lagrange(A, n.arrival, n.pick_sigma, F, np.zeros(4))


@refutes("It is zero if they would have obeyed anyway")
@sweeps("size alone does not show that a constraint is wrong")
def test_a_true_constraint_can_have_a_large_multiplier():
    y, F, h = np.array([4, 5]), np.array([[1, 0], [1, 1]]), np.array([4, 10])
    _, multipliers = lesson("06").by_lagrange(np.eye(2), y, np.ones(2), F, h)
    assert F[0] @ y == h[0] and multipliers[0] == pytest.approx(1)
    _, multipliers = refraction()
    assert np.argmax(abs(multipliers)) == 2 and round(multipliers[2]) == -483


@refutes("The stacked rows hold only $\\sqrt w$, and never add it to the data.")
def test_stacked_rows_also_lose_the_data():
    n = lesson("06")
    for y in (n.T, n.T[::-1]):
        assert n.by_weight(n.A, y, n.sigma, n.F, n.h, 1e32) == pytest.approx([22, 44])


@refutes("So the first answer put the bedrock 12% too deep.")
def test_the_depth_is_less_wrong_than_the_intercept_time():
    (_, b0, _, b1, a2, _, a3, b3), _ = refraction()
    critical = (np.arcsin(b1 / b0) + np.arcsin(b3 / b0)) / 2
    depth = (a3 - a2) / (2 * b0 * np.cos(critical))
    assert (a3 - a2) / 33.0 == pytest.approx(1.12, abs=0.005)
    assert depth / 14 == pytest.approx(1.045, abs=0.005)


@refutes("The data can only catch an error that is well beyond their own error bar.")
def test_an_error_of_two_standard_deviations_is_caught_half_the_time():
    n = lesson("06")
    scores = (n.free_fits @ n.F[0] - 110) / n.std_at_2km - 2
    assert np.mean(abs(scores) > 2) == pytest.approx(0.5, abs=0.03)


@refutes("One constraint fixes the level of a connected network.")
def test_a_constraint_on_a_difference_leaves_the_level_free():
    stacked = np.vstack([lesson("06").A_network, [1, 0, 0, 0, 0, -1]])
    assert np.linalg.matrix_rank(stacked) == 5


@refutes("Exact, independent constraints give")
def test_with_the_wrong_weights_a_true_constraint_can_increase_a_variance():
    readings = np.random.default_rng(4).normal([4.5, 5.5], [0.1, 1], (DRAWS, 2))
    totals = np.full((1, DRAWS), 10)
    fits, _ = lesson("06").by_lagrange(
        np.eye(2), readings.T, np.ones(2), np.ones((1, 2)), totals
    )
    assert fits[0].var() > 20 * readings[:, 0].var()


@refutes("A true constraint helps on average, but not in every survey.")
def test_a_true_constraint_brings_the_predicted_data_closer_in_every_survey():
    n = lesson("06")
    free, constrained = (
        np.linalg.norm((fits - n.p_true) @ n.A.T / n.sigma, axis=1)
        for fits in (n.free_fits, n.constrained_fits)
    )
    assert np.all(constrained <= free + 1e-9)
