"""Sparse operators, and what the dense estimators do with them."""

import tracemalloc
from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.sparse.linalg import aslinearoperator

import geoinv_helpers as gi
from geoinv_helpers import rays
from geoinv_helpers.errors import InputError


def assert_same_and_tidy(matrix, dense):
    assert isinstance(matrix, sparse.csr_array)
    assert isinstance(dense, np.ndarray)
    assert_array_equal(matrix.toarray(), dense, strict=True)
    assert matrix.nnz == np.count_nonzero(dense)
    assert matrix.has_canonical_format


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("batch", [40, 10**6])
def test_rays_on_edges_corners_and_points_equal_the_dense_ones(batch, monkeypatch):
    x, z = np.linspace(0, 0.4, 5), [-1, 0, 0.5, 3]
    points = np.array(list(product([0, 0.1, 0.25, 0.3, 0.4], [-1, 0, 0.2, 3])))
    ends = np.repeat(points, 20, axis=0), np.tile(points, (20, 1))
    dense = gi.ray_matrix(*ends, x, z)
    monkeypatch.setattr(rays, "PIECES_AT_ONCE", batch)
    assert_same_and_tidy(gi.ray_matrix(*ends, x, z, sparse=True), dense)


def test_rays_too_many_to_be_dense_integrate_a_layered_model():
    edges = np.linspace(0, 1, 1001)
    sources, receivers = np.random.default_rng(0).random((2, 1000, 2))
    A = gi.ray_matrix(sources, receivers, edges, edges, sparse=True)
    slowness = np.random.default_rng(1).uniform(1, 2, 1000)
    vertical = np.r_[0, slowness.cumsum()] / 1000  # the time straight down
    lengths = np.linalg.norm(receivers - sources, axis=1)
    for axis, spread in enumerate([np.tile, np.repeat]):
        a, b = sources[:, axis], receivers[:, axis]
        mean = (np.interp(b, edges, vertical) - np.interp(a, edges, vertical)) / (b - a)
        assert_allclose(A @ spread(slowness, 1000), mean * lengths, rtol=1e-9)
    assert A.data.itemsize + A.indices.itemsize == 12  # as lesson 21 says


def test_a_ray_that_barely_leans_across_an_edge_changes_sides_halfway():
    A = gi.ray_matrix([1 - 2**-36, 0], [1 + 2**-36, 4], range(3), range(5), sparse=True)
    assert_allclose(A.toarray().reshape(4, 2), [[1, 0], [1, 0], [0, 1], [0, 1]])


def test_cells_are_numbered_beyond_32_bits():
    edges = np.arange(70_001)
    A = gi.ray_matrix([69_998, 69_999.5], [70_000, 69_999.5], edges, edges, sparse=True)
    assert A.indices.tolist() == [70_000**2 - 2, 70_000**2 - 1]


@pytest.mark.parametrize("order", [0, 1, 2])
@pytest.mark.parametrize("shape", [3, 7, (3, 5), (1, 4), (4, 1), (2, 3), (3, 2)])
def test_differences_equal_the_dense_ones(shape, order):
    dense = gi.difference_matrix(shape, order)
    assert_same_and_tidy(gi.difference_matrix(shape, order, sparse=True), dense)


def test_differences_on_a_grid_too_large_to_be_dense():
    grid = np.random.default_rng(0).integers(100, size=(300, 400))
    L = gi.difference_matrix(grid.shape, 2, sparse=True)
    expected = [np.diff(grid, 2, axis).ravel() for axis in (1, 0)]
    assert_array_equal(L @ grid.ravel(), np.concatenate(expected))


ESTIMATORS = {
    "least_squares": gi.least_squares,
    "constrained": lambda A, y: gi.constrained_least_squares(
        A, y, sparse.eye_array(1, A.shape[1]), 2
    ),
    "minimum_norm": gi.minimum_norm,
    "truncated_svd": lambda A, y: gi.truncated_svd(A, y, 3),
    "tikhonov": lambda A, y: gi.tikhonov(A, y, 0.5),
    "choose_mu": lambda A, y: gi.tikhonov(A, y, gi.choose_mu(A, y)),
    "Spectrum": lambda A, y: gi.Spectrum(A).tikhonov(y, 0.5),
}


@pytest.mark.parametrize("name", ESTIMATORS)
def test_a_small_sparse_matrix_gives_the_dense_estimate(name):
    rng = np.random.default_rng(0)
    A = gi.ray_matrix(*rng.uniform(0, 3, (2, 60, 2)), range(4), range(4), sparse=True)
    y = A @ np.arange(9) + rng.normal(0, 0.3, 60)
    expected = ESTIMATORS[name](A.toarray(), y).parameters
    for form in (sparse.csr_array, sparse.coo_array, sparse.csc_matrix):
        assert_array_equal(ESTIMATORS[name](form(A), y).parameters, expected)


def refusal_of(call):
    """The message, after checking that next to no memory was taken."""
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="GB of memory") as refusal:
            call()
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()
    return str(refusal.value)


@pytest.mark.parametrize("name", ESTIMATORS)
def test_a_large_sparse_matrix_is_sent_to_lesson_21_at_once(name):
    A = sparse.eye_array(15_000, 12_000, format="csr")  # 1.4 GB if it were dense
    assert "lesson 21" in refusal_of(lambda: ESTIMATORS[name](A, np.ones(15_000)))


@pytest.mark.parametrize(
    ("shape", "name", "size"),
    [
        ((2, 20_000), "L", (19_999, 20_000)),
        ((2, 20_000), "L", (1, 20_000)),
        ((20_000, 2), "noise_covariance", (20_000, 20_000)),
    ],
)
def test_so_is_a_large_sparse_matrix_beside_a_small_one(shape, name, size):
    given = {name: sparse.eye_array(*size)}
    assert "lesson 21" in refusal_of(lambda: gi.Spectrum(np.ones(shape), **given))


def test_so_is_an_operator_that_has_no_entries():
    with pytest.raises(InputError, match=r"A is a LinearOperator.*lesson 21"):
        gi.least_squares(aslinearoperator(np.eye(2)), [1, 2])


def test_sparse_is_offered_only_to_a_dense_call():
    edges, far_ends = np.arange(100_000), np.full((2000, 2), 99_999)
    for dense in (
        lambda: gi.difference_matrix((1000, 1000)),
        lambda: gi.ray_matrix([0, 0], [1, 1], edges, edges),
    ):
        assert "sparse=True" in refusal_of(dense)
    for too_large_even_so in (
        lambda: gi.difference_matrix((10**5, 10**5), sparse=True),
        lambda: gi.ray_matrix([0, 0], far_ends, edges, edges, sparse=True),
    ):
        assert "sparse=True" not in refusal_of(too_large_even_so)
