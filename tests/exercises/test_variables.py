"""A variable of the lesson is named when a wrong function reads one, and only then."""

import re
import subprocess
import sys

import numpy as np
import pytest
from replies import from_cell, reply

from geoinv_course.exercises import Function

MEAN = Function(
    lambda rng: (rng.normal(size=rng.integers(3, 9)),), np.mean, constants=["GAMMA"]
)
LESSON = {"y": np.arange(30.0), "N": 30, "T": np.ones(4), "i": 0, "GAMMA": 6.67}


def named_in(source):
    said = reply(MEAN, from_cell(source, **LESSON))
    assert said.startswith("✗")
    note = re.search("Your function takes (.*) from the notebook", said)
    return note and note[1]


@pytest.mark.parametrize(
    ("source", "names"),
    [
        ("def f(d): return d.sum() / N", "`N`"),
        ("def f(d): return y.sum() / N", "`y`, `N`"),
        ("def f(d): return (d + y).mean()", "`y`"),  # raises
        ("def f(d): return y", "`y`"),  # has the wrong shape
        ("def f(d): return d.mean() / i", "`i`"),  # is not finite
        ("def f(d): print(y.mean())", "`y`"),
        ("def f(d): return -d.mean() * N / N", "`N`"),  # is a known slip as well
        ("def f(d): return sum([v / N for v in d])", "`N`"),
        ("def f(d): return (lambda: d.sum() / N)()", "`N`"),
        ("def f(d, count=N, N=N): return d.sum() / N", "`N`"),
        ("def f(d, *, data=y): return data.mean()", "`y`"),
        ("def g(d): return d / N\ndef f(d): return g(d).sum()", "`N` (through `g`)"),
        ("def g(d): return d / N\ndef f(d): return g(d).sum() + N", "`N`"),
        ("def f(d): return f(d[1:]) if len(d) else N", "`N`"),
        (
            "def g(d): return d / N\nf = (lambda h: lambda d: h(d).sum())(g)",
            "`N` (through `g`)",
        ),
        (
            "import functools\n@functools.cache\ndef g(): return N\n"
            "def f(d): return d.sum() / g()",
            "`N` (through `g`)",
        ),
    ],
)
def test_a_variable_that_is_read_is_named(source, names):
    assert named_in(source) == names


@pytest.mark.parametrize(
    "source",
    [
        "def f(d): return np.median(d)",
        "def f(y): return y.max()",
        "def f(d): N = len(d) - 1; return d.sum() / N",
        "def f(d): return d.T.max()",
        "def f(d): return max([d[i] for i in range(2)])",
        "def f(d): N = 2; return (lambda: d.sum() / N)()",
        "f = (lambda N: lambda d: d.sum() / N)(2)",
        "def f(d, axis=0): return d.max(axis)",
        "def f(d=y): return d.max()",
        "def f(d): return GAMMA * d.max()",
        "def g(d): return GAMMA * d\ndef f(d): return g(d).max()",
        "def g(d): return d / N\ndef f(d): return d.max()",
        "from numpy import pi, newaxis, ptp\ndef f(d): return pi * ptp(d[newaxis])",
        "rng = np.random.default_rng(0)\ndef f(d): return rng.choice(d)",
        "def f(d): return gi.least_squares(d, d).dof",
        "def f(d): return undefined",
        "f = gi.difference_matrix",
        "f = np.max",
    ],
)
def test_nothing_else_is(source):
    assert named_in(source) is None


def test_a_right_function_may_read_what_it_likes():
    function = from_cell("def f(d): return d.mean(axis=i)", **LESSON)
    assert reply(MEAN, function).startswith("✓")


def test_ipython_shows_its_variables_and_its_source(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    cell = (
        "import geoinv_helpers as gi\n%config\nN = 7\n"
        "gi.check('03.3', lambda A: A / N)\n"
        "def f(A):\n    return A @ (A.T @ A)**-1 @ A.T\n"
        "gi.check('03.3', f)"
    )
    command = [sys.executable, "-X", "utf8", "-m", "IPython", "-c", cell]
    said = subprocess.check_output(command, encoding="utf-8")
    assert "takes `N` from the notebook" in said
    assert "not the inverse of the matrix" in said
