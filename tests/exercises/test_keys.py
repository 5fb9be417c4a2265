"""What holds for every key, and how the keys meet particular answers."""

import re
from dataclasses import replace
from numbers import Integral

import numpy as np
import pytest
from lesson_tools import PATHS, cells_of, exercises_in
from released_solutions import SOLUTIONS, TWO_GAMMA, by_lagrange, sensitivity
from replies import reply
from scipy import linalg
from scipy.sparse import csc_array
from scipy.sparse.linalg import cg, gmres, minres, spsolve

import geoinv_helpers as gi
from geoinv_course.exercises import Function, Rule, Value
from geoinv_course.exercises.checking import keys_of

KEYS = {number: key for p in PATHS for number, key in keys_of(p.name[:2]).items()}
FUNCTIONS = [number for number, key in KEYS.items() if isinstance(key, Function)]


def sizes_in(case):
    """Each whole number among the arguments, and the length of each axis."""
    sizes = [(v,) if isinstance(v, Integral) else np.shape(v) for v in case]
    return tuple(size for shape in sizes for size in shape)


@pytest.mark.parametrize("number", FUNCTIONS)
def test_a_function_is_tried_on_several_shapes(number):
    trials = [sizes_in(case) for case in KEYS[number].cases()]
    assert trials == [sizes_in(case) for case in KEYS[number].cases()]
    assert len(set(trials)) >= 3 or set(trials) == {()}
    # A size up to three may be a fact, such as the coordinates of a point.
    fixed = [sizes[0] for sizes in zip(*trials, strict=False) if len(set(sizes)) == 1]
    assert max(fixed, default=0) <= 3


@pytest.mark.parametrize("number", SOLUTIONS)
def test_a_released_solution_is_accepted(number):
    assert reply(number, SOLUTIONS[number]).startswith("✓")


def test_the_released_arguments_keep_their_names_and_order():
    def inputs(rng):
        return (rng.normal(size=9),)

    for kind, right, arguments in [
        (Value, 2, dict(expected=2, slips={"No.": 4}, tolerance=0.1, takeaway="So.")),
        (Function, sum, dict(inputs=inputs, reference=sum, slips={}, takeaway="So.")),
        (Rule, [1, 2], dict(shape=(2,), fault=lambda v: None, takeaway="So.")),
    ]:
        for key in (kind(**arguments), kind(*arguments.values())):
            assert reply(key, right) == "✓ Correct. So.\n"


@pytest.mark.parametrize(
    ("number", "answer"),
    [
        ("03.1", gi.least_squares([[1, 0], [1, 1], [1, 2]], [10, 14, 24])),
        ("04.2", gi.least_squares),
        (
            "06.1",
            gi.constrained_least_squares(
                np.eye(3), [59, 62, 62], [1, 1, 1], [180], sigma=[1, 1, 2]
            ),
        ),
        ("08.2", gi.truncated_svd),
        ("09.2", lambda A, y, mu, L, p0: gi.tikhonov(A, y, mu, L=L, prior=p0)),
    ],
)
def test_an_estimate_stands_for_its_parameters(number, answer):
    key = KEYS[number]
    if isinstance(key, Function):
        key = replace(key, forbidden={})
    assert reply(key, answer).startswith("✓")


def through_a_helper_of_ones_own(A, y, k):
    return (lambda: gi.truncated_svd(A, y, k).parameters)()


@pytest.mark.parametrize(
    ("number", "answer"),
    [
        ("02.5", gi.ray_matrix),
        ("08.2", gi.truncated_svd),
        ("08.2", through_a_helper_of_ones_own),
        ("09.2", lambda A, y, mu, L, p0: gi.tikhonov(A, y, mu, L=L, prior=p0)),
        ("20.2", lambda p, n: abs(gi.difference_matrix((len(p) // n, n)) @ p).sum()),
    ],
)
def test_the_helper_is_refused_where_the_question_forbids_it(number, answer):
    assert reply(number, answer).startswith("✗ Not yet. The numbers are right, but")


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.name[:2])
def test_each_question_that_forbids_the_helper_has_a_key_that_does(path):
    cells = cells_of(path)
    sources = [cell.source for cell in cells]
    for number, template, _ in exercises_in(cells):
        question = sources[sources.index(template) - 1].split("**Exercise")[-1]
        if re.search(r"(not|not use|without) the helper", question):
            assert KEYS[number].forbidden, number


def std_by(solve):
    def std_of_sum(A, sigma, mu, L, q):
        z = solve(A.T @ A / sigma**2 + mu * L.T @ L, q)
        return np.linalg.norm(A @ z) / sigma

    return std_of_sum


@pytest.mark.parametrize("solver", [cg, minres, gmres])
def test_an_iterative_solver_is_accepted_for_the_large_grid(solver):
    assert gi.judge("21.3", std_by(lambda K, q: solver(K, q, rtol=1e-10)[0])).correct


@pytest.mark.parametrize(
    "solve",
    [
        np.linalg.solve,
        linalg.solve,
        lambda K, q: np.linalg.inv(K) @ q,
        lambda K, q: np.linalg.pinv(K) @ q,
        lambda K, q: linalg.inv(K) @ q,
        lambda K, q: np.linalg.lstsq(K, q)[0],
        lambda K, q: linalg.cho_solve(linalg.cho_factor(K), q),
        lambda K, q: spsolve(csc_array(K), q),
    ],
)
def test_a_direct_solver_is_not(solve):
    assert "inverts or factorises" in reply("21.3", std_by(solve))


def constraints_times(*factors):
    def constraints(length):
        F = np.zeros((4, 8))
        F[0, 0] = F[1, 4] = 1
        F[2, [1, 5]] = 1, -1
        F[3, [2, 3, 6, 7]] = 1, length, -1, -length
        return np.diag([length**-1 if f is None else f for f in factors]) @ F

    return constraints


@pytest.mark.parametrize("factors", [(1, 1, 1, None), (2, 1, 1e3, 1), (-1, 3, 1, 1)])
def test_a_constraint_may_be_multiplied_by_a_number(factors):
    assert gi.judge("06.5", constraints_times(*factors)).correct


def sola_of_divided_target(A, sigma, target, mu):
    S, g = A @ A.T + mu * sigma**2 * np.eye(len(A)), A.sum(axis=1)
    free, fix = np.linalg.solve(S, A @ target / target.sum()), np.linalg.solve(S, g)
    return target.sum() * (free + (1 - g @ free) / (g @ fix) * fix)


PICARD_WITH_SIGNS = [-114.8, 18.37, -15.41, -9.105, 5.177, 0.8647, -1.556, 0.5911]


@pytest.mark.parametrize(
    ("number", "answer"),
    [
        ("03.2", lambda z, T: gi.least_squares(gi.polynomial_matrix(z, 2), T)),
        ("04.1", gi.least_squares([[1, 0], [1, 1], [1, 2]], [1, 2, 4], sigma=2)),
        ("05.2", lambda A, y, sigma: gi.least_squares(A, y, sigma=sigma)),
    ],
)
def test_an_estimate_stands_for_nothing_else(number, answer):
    said = reply(number, answer)
    assert said.startswith("✗")
    assert "give that attribute" in said


def linearity_by(same, here=1.0, there=2.0):
    return lambda forward, M: same(
        sensitivity(forward, np.full(M, here)), sensitivity(forward, np.full(M, there))
    )


def close(a, b):
    return np.allclose(a, b, atol=1e-4)


def linearity_at_random(seed, summary=np.asarray):
    def is_linear(forward, M):
        models = np.random.default_rng(seed).uniform(0.5, 5, (2, M))
        return close(*(summary(sensitivity(forward, p)) for p in models))

    return is_linear


@pytest.mark.parametrize(
    "answer",
    [
        linearity_by(close),
        linearity_by(close, 10.0, 20.0),
        linearity_by(lambda a, b: np.abs(a - b).max() < 0.01),
        *map(linearity_at_random, range(5)),
    ],
)
def test_linearity_may_be_tested_at_any_two_models(answer):
    assert reply("01.3", answer).startswith("✓")


def weighted_over(count):
    def factor(A, y, sigma):
        misfit = np.linalg.lstsq(A / sigma[:, None], y / sigma)[1]
        return misfit / count(*A.shape)

    return factor


def constrained_over(count):
    def factor(A, y, sigma, F, h):
        r = (y - A @ by_lagrange(A, y, sigma, F, h)[0]) / sigma
        return r @ r / count(*A.shape, len(h))

    return factor


def untransposed(A, y):
    U = np.linalg.svd(A)[0]
    return np.sum((U @ y)[np.linalg.matrix_rank(A) :] ** 2)


def undivided(A, y, k):
    U, _, Vt = np.linalg.svd(A, full_matrices=False)
    return sum((U[:, i] @ y) * Vt[i] for i in range(k))


def counted_from_one(A, mu, L, j):
    return np.linalg.solve(A.T @ A + mu * L.T @ L, A.T @ A)[j - 1]


def sheet_with(rod_two_gamma, divisor):
    def sheet(x, mass, rod_depth, sheet_depth):
        below = rod_depth - sheet_depth
        return rod_two_gamma * mass * below / (x**2 + below**2) / divisor

    return sheet


SLAB, SLAB_IN_SI = np.pi * TWO_GAMMA, 2 * np.pi * 6.674e-11


@pytest.mark.parametrize(
    ("number", "answer", "words"),
    [
        ("01.3", linearity_by(lambda a, b: close(a[-1], b[-1])), "last datum"),
        ("01.3", linearity_by(lambda a, b: close(a[0], b[0])), "first datum"),
        ("01.3", linearity_by(lambda a, b: close(a[:, 0], b[:, 0])), "not for all"),
        ("01.3", linearity_by(lambda a, b: close(a[:, -1], b[:, -1])), "not for all"),
        ("01.3", linearity_by(lambda a, b: (a.round() == b.round()).all()), "Rounding"),
        ("01.3", linearity_by(lambda a, b: close(a.sum(0), b.sum(0))), "their sum"),
        ("01.3", linearity_by(lambda a, b: close(a.sum(), b.sum())), "not for all"),
        ("01.3", linearity_by(lambda a, b: close(a.sum(1), b.sum(1))), "not for all"),
        ("01.3", linearity_at_random(0, np.sum), "their sum"),
        ("06.5", constraints_times(1, 1, 1, -2), "west minus east"),
        ("06.5", constraints_times(1, 0, 1, 1), "not the expected one"),
        ("08.5", PICARD_WITH_SIGNS, "absolute values"),
        ("16.1", [2.52, 0.15], "rounded too much"),
        ("17.3", sola_of_divided_target, "division by zero"),
        ("05.2", weighted_over(lambda N, M: N - 1), "N − 1 is for a mean"),
        ("05.2", weighted_over(lambda N, M: N - 3), "not for all"),
        ("06.3", constrained_over(lambda N, M, P: N - P), "constraints from N"),
        ("06.3", constrained_over(lambda N, M, P: N - 2), "not the expected one"),
        ("07.2", untransposed, "a column of U, not a row"),
        ("08.2", undivided, "singular values are not used"),
        ("11.2", counted_from_one, "already counted from 0"),
        ("13.3", sheet_with(TWO_GAMMA, SLAB**2), "2πγ twice"),
        ("13.3", sheet_with(TWO_GAMMA, SLAB * SLAB_IN_SI), "2πγ twice"),
        ("13.3", sheet_with(TWO_GAMMA, SLAB_IN_SI), "slab's γ is in SI units"),
        ("13.3", sheet_with(2 * 6.674e-11, SLAB), "rod's γ is in SI units"),
        ("13.3", sheet_with(TWO_GAMMA, 2 * SLAB), "already holds"),
        ("13.3", sheet_with(TWO_GAMMA, SLAB * 1e5), "constant factor"),
        ("14.2", 0.1463, "Not yet. That is the mean speed along the bent path"),
        ("14.2", 0.146, "Not yet. That is the mean speed along the bent path"),
        ("14.2", 0.147, "Not yet. There are two slow legs"),
    ],
)
def test_a_wrong_method_is_refused_for_its_own_reason(number, answer, words):
    said = reply(number, answer)
    assert said.startswith("✗")
    assert words in said
