"""No worked solution, once changed in meaning by a small edit, passes its check."""

import re
from dataclasses import replace
from itertools import cycle

import numpy as np
import pytest
from lesson_tools import PATHS, cells_of
from meaning import (
    RIGHT_ANSWERS,
    SAME_MEANING,
    numbers_in,
    probes_for,
    same_function,
    same_value,
)
from mutants import mutants_of
from nbformat.v4 import new_code_cell, new_markdown_cell
from solutions import solutions_in

import geoinv_helpers as gi
from geoinv_course.exercises import Function, Rule, Value
from geoinv_course.exercises.checking import keys_of
from geoinv_course.exercises.variables import lesson_variables

pytestmark = pytest.mark.filterwarnings("ignore")  # mutants divide by zero


def accepts(key, answer):
    return gi.judge(key, answer).correct


def quicker(key):
    """The same verdicts, with each target worked out once and no slip looked for."""
    cases = key.cases()
    targets = {tuple(map(id, case)): key.reference(*case) for case in cases}
    turns = cycle(cases)
    return replace(
        key,
        inputs=lambda _: next(turns),
        reference=lambda *case: targets[tuple(map(id, case))],
        slips={},
    )


def judge_of_meaning(solution, key, right):
    """A function that tells whether an answer is as good as the `right` one."""
    if isinstance(key, Function):
        simplify = SAME_MEANING.get(solution.number, np.asarray)

        def simplified(function):
            return lambda *case: simplify(numbers_in(function(*case)))

        probes = list(probes_for(simplified(right), key.inputs, 2 * key.trials))
        assert len(probes) >= key.trials, f"{solution.number} is ill conditioned"
        return lambda answer: same_function(simplified(answer), probes)
    if solution.number in RIGHT_ANSWERS:
        return lambda answer: RIGHT_ANSWERS[solution.number](numbers_in(answer))
    stated = re.findall(r"within ([\d.]+)%", solution.question)
    per_cent = max(map(float, [1, *stated]))
    # A little more, since the solution itself may be rounded.
    return lambda answer: same_value(answer, right, 1.2 * per_cent / 100)


def survivors_of(solution, key):
    """The edits that change the solution's meaning, and yet pass."""
    right = solution.answer_from(solution.source)
    assert accepts(key, right), solution.number
    is_as_good = judge_of_meaning(solution, key, right)
    assert is_as_good(right), solution.number
    case = key.cases()[0] if isinstance(key, Function) else None
    if case is not None:
        read = set(lesson_variables(right, len(case))) - set(key.constants)
        assert not read, f"List {read} among the `constants` of {solution.number}."
        key = quicker(key)
        assert accepts(key, right), solution.number

    def values_in(code, see):
        answer = solution.answer_from(code, _see=see)
        if case is not None:
            answer(*case)

    mutants = mutants_of(solution.source, values_in)
    assert mutants, f"{solution.number} has nothing to mutate"
    survivors = []
    for code, edit in mutants.items():
        try:
            answer = solution.answer_from(code)
        except Exception:
            continue  # the cell stops before its check
        if accepts(key, answer) and not is_as_good(answer):
            survivors.append(f"{solution.number}: {edit}")
    return survivors


@pytest.mark.slow
@pytest.mark.runs_lesson
@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.name[:2])
def test_no_mutant_with_another_meaning_passes(path):
    keys = keys_of(path.name[:2])
    solutions = solutions_in(cells_of(path))
    survivors = [edit for s in solutions for edit in survivors_of(s, keys[s.number])]
    assert not survivors, "These wrong edits pass:\n" + "\n".join(survivors)


def lesson_of(setup, *stages):
    """The solutions of a lesson made of one cell and some (answer, solution) pairs."""
    cells = [new_code_cell(f"import numpy as np\nimport geoinv_helpers as gi\n{setup}")]
    for place, (name, code) in enumerate(stages, 1):
        cells += [
            new_markdown_cell("Answer within 1%."),
            new_code_cell(f'{name} = ...\ngi.check("06.{place}", {name})'),
            new_markdown_cell(f"<details>\n```python\n{code}\n```\n</details>"),
        ]
    return list(solutions_in(cells))


def test_a_key_with_one_shape_is_caught():
    """06.3 with nine data, four parameters and two constraints in every trial."""

    def one_shape(rng):
        A, y, sigma = rng.normal(size=(9, 4)), rng.normal(size=9), rng.uniform(1, 3, 9)
        return A, y, sigma, rng.normal(size=(2, 4)), rng.normal(size=2)

    (solution,) = lesson_of(
        "from released_solutions import by_lagrange",
        (
            "factor",
            "def factor(A, y, sigma, F, h):\n"
            "    p, _ = by_lagrange(A, y, sigma, F, h)\n"
            "    (N, M), P = A.shape, len(h)\n"
            "    return np.sum(((y - A @ p) / sigma) ** 2) / (N - M + P)",
        ),
    )
    key = replace(keys_of("06")["06.3"], inputs=one_shape)
    fixed = {"06.1: N  →  9", "06.1: M  →  4", "06.1: P  →  2"}
    assert fixed <= set(survivors_of(solution, key))


@pytest.mark.parametrize(
    ("key", "caught"),
    [
        (Value(2.5), False),
        (Value(2.5, tolerance=0.3), True),
        (Rule((), lambda mean: None if mean > 0 else "It is positive."), True),
    ],
)
def test_a_later_stage_builds_on_an_earlier_one_and_draws_nothing(key, caught):
    _, stage = lesson_of(
        "draw = print\ny = np.zeros(4)\ny[:] = [1, 2, 3, 4]\ndraw(y)",
        ("total", "total = 0\nfor value in y:\n    total += value\ndraw(total)"),
        ("mean", "N = 0\nwhile N < len(y):\n    N += 1\nmean = total / N\ndraw(mean)"),
    )
    assert "draw" not in stage.source
    assert bool(survivors_of(stage, key)) == caught


def test_a_solution_that_depends_on_earlier_draws_gets_them():
    setup = "rng = np.random.default_rng(0)\nfirst = rng.normal()\ny = rng.normal()"
    (solution,) = lesson_of(setup, ("twice", "twice = 2 * y"))
    second = np.random.default_rng(0).normal(size=2)[1]
    assert survivors_of(solution, Value(2 * second)) == []
