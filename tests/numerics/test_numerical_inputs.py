"""What the numerical calls accept, and what they say to a mistake."""

import re
import subprocess
import sys
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

import geoinv_helpers as gi
from geoinv_helpers.errors import InputError

pytestmark = pytest.mark.filterwarnings("error")

A = np.array([[1, 0], [5, -1], [-3, 1]])
Y = np.array([1, 2, 1])


@pytest.mark.parametrize(
    ("matrix", "vector"),
    [
        (np.ndarray.tolist, tuple),
        (pd.DataFrame, lambda v: pd.Series(v, index=[7, 3, 5])),
        (lambda m: pd.DataFrame(m).convert_dtypes(), lambda v: pd.array(v, "Int64")),
        (np.int8, np.uint8),
        (np.float32, lambda v: v[:, None]),
        (sparse.csr_array, pd.DataFrame),
    ],
)
def test_many_forms_of_input_give_one_answer(matrix, vector):
    fit = gi.least_squares(matrix(A), vector(Y), sigma=vector(Y))
    assert_allclose(fit.parameters, [11 / 9, 41 / 9], rtol=1e-13)
    assert fit.residuals.shape == (3,)


def test_one_number_serves_as_the_prior_of_every_parameter():
    assert_allclose(gi.tikhonov(A, Y, 1e20, prior=4).parameters, [4, 4])


@pytest.mark.parametrize(
    "call",
    [
        gi.least_squares,
        lambda A, y, **noise: gi.constrained_least_squares(A, y, [1, 0], 1, **noise),
        lambda A, y, **noise: gi.truncated_svd(A, y, 1, **noise),
        lambda A, y, **noise: gi.tikhonov(A, y, 1, **noise),
        gi.choose_mu,
    ],
)
@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        ({"A": A.T}, "y has length 3.*row of A: 2|F has 2 columns"),
        ({"A": [1, 2, 3]}, r"A must be a matrix.*\(3,\)"),
        ({"A": [[1, 2], [3]]}, "rows of A differ in length"),
        ({"A": np.empty((0, 2))}, "A is empty"),
        ({"A": [[1, 0], [1, np.inf], [0, 1]]}, r"A\[1, 1\] is infinite"),
        ({"A": A * 1j}, "A holds complex"),
        ({"y": None}, "y is None"),
        ({"y": [1, np.nan, np.nan]}, r"y\[1\] is NaN.*first of 2"),
        ({"y": np.ma.masked_equal(Y, 2)}, r"y\[1\] is NaN"),
        ({"y": pd.Series([1, pd.NA, 2])}, r"y\[1\] is"),
        ({"y": ["1", "2,5", "3"]}, r"y\[1\] is '2,5'"),
        ({"y": np.array([1, 2j, 3], dtype=object)}, r"y\[1\] is '2j'"),
        ({"y": np.array([1, 2, 3], dtype="datetime64[D]")}, "y holds dates"),
        ({"y": Y + Y[:, None]}, r"y must be a list.*\(3, 3\)"),
        ({"sigma": 0}, "sigma is 0, but must be positive"),
        ({"sigma": [1, 1, -2]}, r"sigma\[2\] is -2"),
        ({"sigma": [1, 1]}, "sigma has length 2"),
        ({"sigma": 1e-320}, "overflow"),
        ({"sigma": 1, "noise_covariance": np.eye(3)}, "not both"),
        ({"noise_covariance": [1, 1, 1]}, "go in sigma"),
        ({"noise_covariance": np.diag([1, 0, 1])}, "positive definite"),
        ({"noise_covariance": np.ones((3, 3))}, "not positive definite"),
        ({"noise_covariance": 2 - np.eye(3)}, "not positive definite"),
        ({"noise_covariance": 0.1 * A @ A.T}, "not positive definite"),
        ({"noise_covariance": np.tri(3)}, "symmetric"),
    ],
)
def test_mistakes_common_to_the_estimators(call, mistake, message):
    with pytest.raises(InputError, match=message):
        call(**{"A": A, "y": Y, **mistake})


EDGES = [0, 1, 2]
MISTAKES = {
    "rank 1.*minimum_norm.*tikhonov": lambda: gi.least_squares(np.ones((3, 2)), Y),
    r"fewer data \(2\)": lambda: gi.least_squares(A.T, [1, 2]),
    "columns of A are zero": lambda: gi.least_squares(A * [1, 0], Y),
    "mu is -1": lambda: gi.tikhonov(A, Y, -1),
    "mu is NaN": lambda: gi.tikhonov(A, Y, np.nan),
    "mu must be one number": lambda: gi.tikhonov(A, Y, [1, 2]),
    "L has 3 columns": lambda: gi.tikhonov(A, Y, 1, L=np.eye(3)),
    "prior has length 3": lambda: gi.minimum_norm(A, Y, prior=Y),
    "h is None": lambda: gi.tikhonov(A, Y, 1, F=[1, 0]),
    "F is None": lambda: gi.Spectrum(A, h=1),
    "neither A p nor L p": lambda: gi.tikhonov(
        gi.difference_matrix(300, 2), np.ones(298), 1, L=gi.difference_matrix(300, 1)
    ),
    "1 combination": lambda: gi.tikhonov(
        gi.difference_matrix(300, 1), np.ones(299), 1, L=gi.difference_matrix(300, 2)
    ),
    "k is 2, but the rank is 1": lambda: gi.truncated_svd(np.ones((3, 2)), Y, 2),
    "k must be a whole.*1.5": lambda: gi.truncated_svd(A, Y, 1.5),
    "k must be a whole.*-1": lambda: gi.truncated_svd(A, Y, -1),
    "F has 3 columns": lambda: gi.constrained_least_squares(A, Y, Y, 1),
    "h has length 2": lambda: gi.constrained_least_squares(A, Y, [1, 0], [1, 2]),
    "weight is -1": lambda: gi.constrained_least_squares(A, Y, [1, 0], 1, weight=-1),
    "true has length 3": lambda: gi.least_squares(A, Y).bias(Y),
    "'GCV', but must be one of": lambda: gi.choose_mu(A, Y, "GCV"),
    "needs sigma=": lambda: gi.choose_mu(A, Y, "discrepancy"),
    "Change the units": lambda: gi.choose_mu(A * 1e200, Y),
    r"mu\[0\] is 0": lambda: gi.Spectrum(A).curves(Y, [0, 1]),
    r"depths\[1\] is 3, outside": lambda: gi.layer_matrix([1, 3], EDGES),
    r"must increase.*edges\[1\]": lambda: gi.layer_matrix([1], [0, 2, 2]),
    "at least two": lambda: gi.line_mass_matrix([1], [0], 1),
    "depth is -1": lambda: gi.line_mass_matrix([1], EDGES, -1),
    "degree must be": lambda: gi.polynomial_matrix(Y, -1),
    "too large for floating": lambda: gi.polynomial_matrix([1e6], 60),
    "order is 3": lambda: gi.difference_matrix(9, 3),
    "need 3 parameters": lambda: gi.difference_matrix(2, 2),
    "shape holds 3": lambda: gi.difference_matrix((2, 2, 2)),
    r"receivers\[0\] has z = 5": lambda: gi.ray_matrix([0, 0], [1, 5], EDGES, EDGES),
    r"one \(x, z\) row": lambda: gi.ray_matrix(A.T, A.T, EDGES, EDGES),
    "2 sources and 3 receivers": lambda: gi.ray_matrix(
        np.ones((2, 2)), np.ones((3, 2)), EDGES, EDGES
    ),
}


@pytest.mark.parametrize("message", MISTAKES)
def test_a_mistake_is_named(message):
    with pytest.raises(InputError, match=message):
        MISTAKES[message]()


def test_complex_data_are_told_to_stack_both_parts():
    matrix = np.array([[1 + 2j, 3j]])  # one datum, whose two parts fix two parameters
    with pytest.raises(InputError, match="keep both parts") as refusal:
        gi.least_squares(matrix, matrix @ [4, 5])
    code = re.findall(r"np\.\w+\(\[.*?\]\)", refusal.value.remedy)
    stacked = [
        eval(part, {"np": np, "A": matrix, "y": matrix @ [4, 5]}) for part in code
    ]
    assert_allclose(gi.least_squares(*stacked).parameters, [4, 5])


@pytest.mark.parametrize("end", [0.3, 0.7])  # float32 rounds one up and one down
@pytest.mark.parametrize(("point", "edge"), [(np.float32, float), (float, np.float32)])
def test_rounding_does_not_put_a_position_outside_the_grid(point, edge, end):
    edges = np.array([0, 0.1, end], edge)
    expected = [[0.1, end - 0.1]]
    assert_allclose(gi.layer_matrix(np.array([end], point), edges), expected, 1e-6)
    ends = np.array([[0, end], [end, end]], point)
    lengths = gi.ray_matrix(ends[:1], ends[1:], edges, edges)
    assert_allclose(lengths, [[0, 0, *expected[0]]], 1e-6)
    with pytest.raises(InputError, match="outside"):
        gi.layer_matrix(np.array([end * 1.00001], point), edges)


@pytest.mark.parametrize(
    ("call", "numbers"),
    [
        (lambda: gi.layer_matrix(1, [7450121.5, 7450121]), "7450121.5 .* 7450121\\."),
        (lambda: gi.layer_matrix(7450122, [0, 7450121]), "7450122, .* 7450121\\."),
        (lambda: gi.polynomial_matrix(Y, 2.0000001), "is 2.0000001"),
        (lambda: gi.layer_matrix(1, np.float32([7e7, 7e7 + 1])), "in float64"),
    ],
)
def test_a_message_shows_enough_digits_to_see_the_mistake(call, numbers):
    with pytest.raises(InputError, match=numbers):
        call()


def test_a_prior_shaped_like_the_grid_is_told_how_to_unroll():
    rays = gi.ray_matrix([0, 0.5], [3, 0.5], [0, 1, 2, 3], [0, 1, 2])
    section = np.array([[1, 1, 1], [5, 5, 5]])  # a row for each z
    with pytest.raises(InputError, match=r"\(2, 3\).*np.ravel\(prior\).*x fastest"):
        gi.tikhonov(rays, 3, 1, prior=section)
    fit = gi.tikhonov(rays, 3, 1, prior=np.ravel(section))
    assert_allclose(fit.parameters.reshape(2, 3), section)


LONG = np.arange(100_000.0)
HUGE = np.broadcast_to(1.0, (100_000, 100_000))
WIDE = HUGE[:1000, :12_000]  # 96 MB, which may be factorised
TOO_LARGE = {
    "L .11,999 × 12,000.": lambda: gi.tikhonov(
        WIDE, LONG[:1000], 1, L=HUGE[:11_999, :12_000]
    ),
    "L .12,000 × 12,000.": lambda: gi.Spectrum(WIDE, L=[LONG[:12_000]] * 12_000),
    "Factorising L .9,000 × 9,000.": lambda: gi.Spectrum(
        WIDE[:, :9000], F=LONG[:9000], h=1
    ),
    "F .9,000 × 12,000.": lambda: gi.constrained_least_squares(
        WIDE, LONG[:1000], HUGE[:9000, :12_000], LONG[:9000]
    ),
    "covariance .12,000": lambda: gi.Spectrum(
        WIDE.T, noise_covariance=HUGE[:12_000, :12_000]
    ),
    "Factorising A": lambda: gi.least_squares(HUGE, LONG),
    "A .10,000 × 10,000.": lambda: gi.Spectrum(HUGE[:10_000, :10_000]),
    "A .100,000 × 100,000.": lambda: gi.tikhonov(sparse.eye(100_000), LONG, 1),
    "noise_covariance": lambda: gi.Spectrum(LONG[:, None], noise_covariance=HUGE),
    "Factorising L": lambda: gi.Spectrum([LONG], L=HUGE),
    "null space of F": lambda: gi.constrained_least_squares([LONG], 1, LONG, 1),
    "data_resolution.*80.0 GB": lambda: (
        gi.least_squares(LONG[:, None], LONG).data_resolution
    ),
    "Forming resolution.*80.0 GB": lambda: gi.minimum_norm([LONG], 1).resolution,
    "covariance.*80.0 GB": lambda: gi.tikhonov([LONG], 1, 1, sigma=1).covariance,
    "layer": lambda: gi.layer_matrix(LONG, LONG),
    "polynomial": lambda: gi.polynomial_matrix(LONG, 100_000),
    "line_mass": lambda: gi.line_mass_matrix(LONG, LONG, 1),
    "difference": lambda: gi.difference_matrix((1000, 1000)),
    "ray": lambda: gi.ray_matrix([0, 0], [1, 1], LONG, LONG),
}


def refused_cheaply(call, message):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=message) as refusal:
            call()
        assert tracemalloc.get_traced_memory()[1] < 50e6
    finally:
        tracemalloc.stop()
    return refusal


@pytest.mark.parametrize("task", TOO_LARGE)
def test_what_is_too_large_is_refused_before_memory_is_taken(task):
    refusal = refused_cheaply(TOO_LARGE[task], task)
    assert refusal.match(r"would need about [\d,.]+ GB of memory.*limit is 4 GB")


@pytest.mark.parametrize("name", ["y", "mu", "prior", "sigma", "noise_covariance", "L"])
@pytest.mark.parametrize("wrong", [WIDE.T, LONG[:7]], ids=["large", "small"])
def test_a_wrong_shape_is_refused_before_anything_is_copied(name, wrong):
    arguments = {"A": WIDE, "y": LONG[:1000], "mu": 1, name: wrong}
    refused_cheaply(lambda: gi.tikhonov(**arguments), f"^{name} ")


def test_an_identity_of_any_size_needs_no_room():
    fit = gi.minimum_norm([np.ones(100_000)], 1, L=sparse.eye(100_000))
    assert_allclose(fit.parameters, 1e-5)


def test_the_numerics_load_only_numpy_and_scipy():
    script = (
        "import sys, geoinv_helpers as gi; gi.tikhonov, gi.ray_matrix, gi.layer_matrix;"
        "print(sorted({'pandas', 'matplotlib', 'ipywidgets'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", script]).strip() == b"[]"
