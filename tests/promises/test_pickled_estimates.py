"""An Estimate that a release pickled opens whole, and tells what it told then."""

import copy
import pickle
import re
import subprocess
import sys

import numpy as np
import pytest
from pickled_estimates import readings_of
from releases import run_with_code_in

import geoinv_helpers as gi

pytestmark = pytest.mark.filterwarnings("error")
both_states = pytest.mark.parametrize("state", ["unread", "cached"])


@pytest.fixture(scope="module")
def records(release):
    records = pickle.loads(run_with_code_in(release, "pickled_estimates.py"))
    assert len(records) >= 37
    return records


def assert_tells(estimate, expected, case):
    assert type(estimate) is gi.Estimate, case
    readings = readings_of(estimate)
    for name, then in expected.items():
        now, where = readings[name], f"{case}: {name}"
        if then is None or then is ValueError:
            assert now is then, where
            continue
        assert np.shape(now) == np.shape(then), where
        round_off = 1e-12 * max(np.max(np.abs(then)), 1e-2)
        np.testing.assert_allclose(now, then, rtol=1e-9, atol=round_off, err_msg=where)
        if isinstance(now, np.ndarray) and name != "bias":
            assert not now.flags.writeable, where


@both_states
def test_every_attribute_is_as_the_release_gave_it(records, state):
    for case, record in records.items():
        assert_tells(pickle.loads(record[state]), record["readings"], case)


@both_states
def test_it_can_be_copied_and_pickled_again(records, state):
    for case, record in records.items():
        estimate = pickle.loads(record[state])
        for duplicate in (
            copy.deepcopy(estimate),
            pickle.loads(pickle.dumps(estimate)),
        ):
            assert_tells(duplicate, record["readings"], case)


@both_states
def test_its_table_shows_the_same_numbers(records, state):
    def numbers_in(text):
        return re.findall(r"[-−]?\d[\d.]*", text)

    for case, record in records.items():
        estimate = pickle.loads(record[state])
        assert numbers_in(repr(estimate)) == numbers_in(record["table"]), case
        assert set(numbers_in(record["table"])) <= set(
            numbers_in(estimate._repr_html_())
        ), case


def test_it_opens_in_a_program_that_has_not_imported_the_helper(records):
    record = records["exact constraints, a covariance"]
    program = "import pickle, sys; print(*pickle.load(sys.stdin.buffer).std)"
    printed = subprocess.check_output(
        [sys.executable, "-Werror", "-c", program], input=record["unread"]
    )
    std = [float(word) for word in printed.split()]
    assert std == pytest.approx(record["readings"]["std"])
