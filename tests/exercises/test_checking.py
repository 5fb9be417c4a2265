from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from replies import from_cell, reply

import geoinv_helpers as gi
from geoinv_course.exercises import Function, Rule, Value

VECTOR = Value([2, 0, -4], {"Those are variances.": [4, 0, 16]})
PRODUCT = Function(
    lambda rng: (rng.normal(size=(3, 3)), rng.normal(size=3)),
    lambda A, y: A.T @ y,
    {"A transpose is missing.": lambda A, y: A @ y},
)


@pytest.mark.parametrize(
    "answer",
    [
        [2, 0, -4],
        (2.01, 1e-16, -3.99),
        np.array([[2], [0], [-4]]),
        [[2, 0, -4]],
        pd.Series([2, 0, -4]),
        [np.array([2]), 0, -4],
        gi.least_squares(np.eye(3), [2, 0, -4]),
        [gi.least_squares([[1]], [2]), 0, -4],
    ],
)
def test_any_form_of_the_right_numbers_passes(answer):
    assert reply(VECTOR, answer).startswith("✓")


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        ([4, 0, 16], "Those are variances."),
        ([-2, 0, 4], "sign is reversed"),
        ([-4, 0, 2], "reverse order"),
        ([2.06, 0, -4], "Close, but not within 1%"),
        ([7, 7, 7], "Try the hint"),
        (2, "a single number. It should be a vector of 3 numbers"),
        ([2, np.nan, -4], "NaN"),
        ("2, 0, -4", "is text"),
        ([2j, 0, -4], "complex"),
        ({2: 0}, "not a number"),
        ([[2, 0], [-4]], "equally long rows"),
        (len, "is a function"),
        (gi.least_squares(np.eye(3), [7, 7, 7]), "Estimate is read as its parameters"),
        (
            np.linalg.lstsq(np.eye(3), [2, 0, -4]),
            "a tuple of things of different kinds",
        ),
        (None, "is None. That is what a function gives if it only prints"),
        ([2, None, -4], "holds None"),
        ([2, 1e-16, 9], "entry 3 "),
        ([2, 5, 9], "entries 2, 3 "),
        ([2, 0, 4], "some of the signs"),
        (np.ones((8, 7)), "is a matrix of shape 8 × 7."),
        pytest.param(10**400, "too large", id="10**400"),
        ([2, 0, Fraction(10**400)], "too large"),
        ([2, 0, Decimal("1e400")], "infinity"),
        ([1e308, -1e308, 1e308], "Try the hint"),
    ],
)
def test_a_wrong_value_is_told_why(answer, words):
    said = reply(VECTOR, answer)
    assert said.startswith("✗")
    assert words in said


@pytest.mark.parametrize("large", [19953, 2e6])
def test_a_small_entry_beside_a_large_one_keeps_its_own_tolerance(large):
    mixed = Value([251.19, large, 0.8312, 0])
    assert reply(mixed, [250, round(large, -3), 0.83, 1e-4]).startswith("✓")
    for small in (0.77, 0.85, 0):
        assert reply(mixed, [251.19, large, small, 0]).startswith("✗")
    assert "entry 3 " in reply(mixed, [251.19, large, 0.77, 0])


@pytest.mark.parametrize(
    ("large", "small"), [(1e3, 1e-7), (1e3, 1e-7 / 3), (6e24, 6.67e-11), (1, 1e-300)]
)
def test_a_tiny_entry_is_not_taken_for_zero(large, small):
    for key, as_answer in [
        (Value([large, small]), lambda entry: [large, entry]),
        (
            Function(lambda rng: (), lambda: [large, small]),
            lambda e: lambda: [large, e],
        ),
    ]:
        assert gi.judge(key, as_answer(1.0005 * small)).correct
        for wrong in (5e-3, 2 * small, -small, 0):
            assert not gi.judge(key, as_answer(wrong)).correct


@pytest.mark.parametrize("scale", [1e-12, 1, 1e9])
def test_round_off_around_a_zero_is_accepted_in_the_key_and_in_the_answer(scale):
    zeros = scale * np.array([0, np.sin(np.pi), 0.1 + 0.2 - 0.3, 1 - 49 * (1 / 49)])
    for expected in zeros:
        key = Value([scale, expected])
        assert all(gi.judge(key, [scale, given]).correct for given in [*zeros, *-zeros])
        assert not gi.judge(key, [scale, 1e-4 * scale]).correct


@pytest.mark.parametrize(
    ("expected", "answer", "is_rounding"),
    [
        (0.22313, 0.22, True),
        (0.22313, 0.2, False),  # One figure may be a guess.
        (0.22313, 0.23, False),
        (1234.5, 1200, True),
        ([2.5178, 0.15232], [2.52, 0.15], True),
        ([2.5178, 0.15232], [2.9, 0.15], False),
        ([-0.7144, 7.0148, -0.17655], [-0.7, 7.0, -0.2], False),
        ([-0.7144, 7.1148, -0.17655], [-0.7, 7.1, -0.2], True),
        ([0.914, 0.003], [0.91, 0], True),
        ([0.914, 0.3], [0.91, 0], False),
    ],
)
def test_a_rounded_result_is_told_so_but_not_accepted(expected, answer, is_rounding):
    said = reply(Value(expected), answer)
    assert said.startswith("✗")
    assert ("rounded too much" in said) == is_rounding


def test_a_slip_that_equals_the_rounded_result_keeps_its_reply():
    assert "Whole days" in reply(Value(12.4, {"Whole days only.": 12}), 12)


def test_a_list_that_holds_itself_is_refused():
    endless = []
    endless.append(endless)
    assert "not a number" in reply(VECTOR, endless)


def test_a_function_must_get_its_small_entry_right_too():
    key = Function(lambda rng: (rng.uniform(1, 2),), lambda x: [1e6 * x, x, 0])
    assert reply(key, lambda x: [1e6 * x, x, 1e-12]).startswith("✓")
    assert reply(key, lambda x: [1e6 * x, 1.1 * x, 0]).startswith("✗")


@pytest.mark.parametrize(
    ("exercise", "answer"),
    [
        (VECTOR, ...),
        (VECTOR, [..., ..., ...]),
        (PRODUCT, lambda A, y: ...),
        (PRODUCT, lambda A, y: A * ...),
        (PRODUCT, from_cell("def f(A, y):\n  B = ...\n  return B.T @ y")),
        (PRODUCT, from_cell("def g(A): return ...\ndef f(A, y): return 2 * g(A)")),
        (PRODUCT, from_cell("scale = ...\ndef f(A, y): return scale * y")),
    ],
)
def test_an_unanswered_exercise_gets_a_prompt(exercise, answer):
    assert reply(exercise, answer).startswith("○")


def test_a_function_may_round_a_constant_but_not_miss_by_a_per_cent():
    assert reply(PRODUCT, lambda A, y: 3.1416 / np.pi * A.T @ y).startswith("✓")
    assert reply(PRODUCT, lambda A, y: 1.01 * A.T @ y).startswith("✗")


def test_a_function_may_change_its_arguments():
    def careless(A, y):
        A *= y[:, None]
        return A.sum(axis=0).tolist()

    assert reply(PRODUCT, careless).startswith("✓")


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda A, y: A @ y, "A transpose is missing."),
        (lambda A, y: -A.T @ y, "sign is reversed"),
        (lambda A, y: np.outer(y, y), "shape 3 × 3. It should be a vector"),
        (lambda A, y: y[7], "IndexError"),
        (lambda A, y: y[0.5], "IndexError"),  # whose message mentions an ellipsis
        (lambda A, y: A[..., len(y) - 1] + None, "TypeError"),
        (lambda A, y: 10**400, "too large"),
        (lambda A, y: y / 0, "infinity"),
        (lambda A, y: None, "returns nothing"),
        (lambda A: A, "2 arguments of the template"),
        (np.ones(3), "Give the function itself"),
        (None, "only prints"),
        (lambda A, y: print(len(y)), "Printing is not returning"),
        (lambda A, y: 7 * A.T @ y, "constant factor"),
        (lambda A, y: A.T @ y ^ 2, "`**`, not `^`"),
        (lambda A, y: A.T @ abs(y) if y[0] < 0 else A.T @ y, "right for some inputs"),
    ],
)
def test_a_wrong_function_is_told_why(answer, words):
    said = reply(PRODUCT, answer)
    assert said.startswith("✗")
    assert words in said


def test_a_function_that_is_right_only_once_fails():
    remembered = []

    def constant(A, y):
        remembered.append(A.T @ y)
        return remembered[0]

    assert "not the expected one" in reply(PRODUCT, constant)


def test_a_rule_reads_a_grid_row_by_row():
    rising = Rule((4,), lambda v: None if (np.diff(v) > 0).all() else "It falls.")
    assert reply(rising, [[1, 2], [3, 4]]).startswith("✓")


def test_a_rule_accepts_every_right_answer():
    level = Rule((2,), lambda v: None if v[0] == v[1] else "They differ.")
    assert [reply(level, v)[0] for v in ([1, 1], [[5], [5]], [1, 2], 1)] == list("✓✓✗✗")


@pytest.mark.parametrize(("number", "help"), [("08.9", "has 08.1"), ("x", '"03.1"')])
def test_an_unknown_number_is_named(number, help):
    with pytest.raises(ValueError, match=help):
        gi.check(number, 1)


def test_what_a_function_prints_is_shown_once_and_only_if_it_is_wrong():
    assert reply(PRODUCT, lambda A, y: print("rows") or y).count("rows") == 1
    assert reply(PRODUCT, lambda A, y: print("rows") or A.T @ y) == "✓ Correct.\n"
    assert "Printing" not in reply(PRODUCT, lambda A, y: None)


def test_slips_with_one_result_are_all_offered():
    twins = Value(3, {"You added.": 2 + 2, "You multiplied.": 2 * 2, "Other.": 5})
    assert reply(twins, 4).endswith("is yours:\n- You added.\n- You multiplied.\n")
    twins = Function(PRODUCT.inputs, PRODUCT.reference, {"A.": np.dot, "B.": np.inner})
    assert reply(twins, np.matmul).endswith("is yours:\n- A.\n- B.\n")


def test_a_slip_is_asserted_only_of_an_answer_with_its_digits():
    third = Value(1, {"A third.": 1 / 3})
    for rounded in (1 / 3, 0.3333, 0.333):
        assert reply(third, rounded) == "✗ Not yet. A third.\n"
    assert "near a slip's result" in reply(third, 0.3358)
    assert "third" not in reply(third, 0.34)


def test_failing_as_a_slip_fails_does_not_earn_its_reply():
    key = Function(PRODUCT.inputs, PRODUCT.reference, {"Far.": lambda A, y: y[9]})
    assert "ZeroDivisionError" in reply(key, lambda A, y: 1 / 0)


def test_arguments_of_any_type_are_put_in_words():
    key = Function(lambda rng: ("log.csv", [[1], [2, 3]], len, 2), lambda *case: 1)
    said = reply(key, lambda name, rows, f, k: 2 * np.ones(2))
    assert "name = 'log.csv', rows = a list of 2 items, f = a function, k = 2" in said
