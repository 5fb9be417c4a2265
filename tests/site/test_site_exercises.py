"""The page replies to an answer as `gi.check` does."""

import numpy as np
import pytest
from course_site.answers import key_for_page
from lesson_tools import PATHS, cells_of, exercises_in
from playwright.sync_api import expect
from scipy.optimize import minimize_scalar

import geoinv_helpers as gi
from geoinv_course.exercises import Function, Rule, Value
from geoinv_course.exercises.checking import keys_of

KEYS = {n: key for path in PATHS for n, key in keys_of(path.name[:2]).items()}
ASK = """([key, texts]) => {
    const form = document.querySelector(".geoinv-exercise");
    form.dataset.key = key;
    return texts.map((text) => {
        form.elements[0].value = text;
        form.requestSubmit();
        return form.elements[2].value;
    });
}"""


def in_notebook(key, answer):
    return gi.judge(key, answer).message


def on_page(page, key, texts):
    return page.evaluate(ASK, [key_for_page(key), texts])


def assert_same_replies(page, key, answers):
    answers = [np.asarray(answer, dtype=float).tolist() for answer in answers]
    replies = [in_notebook(key, answer) for answer in answers]
    assert on_page(page, key, list(map(str, answers))) == replies
    return replies


def attempts_at(key):
    """The right result and each slip's: exact, rounded, just in and just out."""
    rng = np.random.default_rng(0)
    for result in map(np.squeeze, [key.expected, *key.slips.values()]):
        if not np.isfinite(result).all():
            continue
        for share in (0, 0.05, 0.5, 0.98, 1.02, 4.9, 5.1):
            yield from (result * (1 + sign * share * key.tolerance) for sign in (1, -1))
        for figures in (1, 2, 3):
            yield np.vectorize(lambda x, n=figures: float(f"{x:.{n}g}"))(result)
            yield np.round(result, figures)
        yield result * rng.choice([1, 1.5], result.shape)
        yield result * rng.choice([1, -1], result.shape)
        yield result + 5e-6 * np.abs(result).max()
        yield from (-result, result.T, np.flip(result), 0 * result, [result])
        yield from (np.append(result, 1), result.flat[0])


def test_every_value_gets_the_notebooks_replies(open_page):
    page, replies = open_page("00"), []
    alike = Value([1, 0, 3], {"First.": [2, 0, 6], "Second.": [2, 0, 6]}, 0.025)
    tiny = [Value([1e3, 1e-7]), Value([6e24, 6.67e-11]), Value([1, np.sin(np.pi)])]
    for key in [*KEYS.values(), alike, Value(np.arange(1.0, 31)), *tiny]:
        if isinstance(key, Value):
            replies += assert_same_replies(page, key, attempts_at(key))
    kinds = ["Correct", "More than one slip", "near a slip", "Close, but", "and others"]
    kinds += [
        "sign is reversed",
        "reverse order",
        "transpose",
        "should be",
        "is not within",
        "rounded too much",
        "some of the signs",
    ]
    assert [kind for kind in kinds if kind not in "".join(replies)] == []


def test_every_rule_gets_the_notebooks_replies(open_page):
    page, rng = open_page("00"), np.random.default_rng(0)
    for key in KEYS.values():
        if isinstance(key, Rule) and key_for_page(key):
            answers = [rng.normal(size=key.shape) * 10.0**n for n in range(-7, 8)]
            answers += [rng.integers(-2, 3, key.shape) for _ in range(100)]
            assert_same_replies(page, key, [*answers, np.zeros(key.shape), [1] * 77])
    # Chance finds no right answer, nor the faults that lie near one.
    true = np.array([[0.3, 0.3, 0.3], [0.3, 0.6, 0.3], [0.3, 0.3, 0.3]])
    corners = np.outer([1, 0, -1], [1, 0, -1])
    line, bend = np.arange(5.0), np.array([2, -1, -2, -1, 2])
    near = {
        "07.1": [[4, -5, 2], [4, -5, 2.01], [2, 0, 1]],
        "07.3": [corners, *(true + size * corners for size in (0.05, 0.2, 0.4))],
        "12.3": [10 * line + size * bend for size in (0, 1, (30 / 14) ** 0.5)],
    }
    for number, answers in near.items():
        replies = assert_same_replies(page, KEYS[number], answers)
        assert {reply[0] for reply in replies} == {"✓", "✗"}


def test_a_rule_that_the_page_cannot_follow_is_left_to_the_notebook():
    def searching(x):
        return None if minimize_scalar(lambda t: (t - x[0]) ** 2).x > 0 else "No."

    assert key_for_page(Rule((2,), searching)) == ""
    assert key_for_page(Rule((2,), lambda x: f"You gave {x}.")) == ""
    assert key_for_page(Rule((2,), lambda x: f"You gave {x[0]}.")) == ""


def test_ways_to_type_an_answer(open_page):
    page, key = open_page("00"), Value([[0.5, -2], [3, 4000]])
    for opening, texts in [
        ("✓", ["[[0.5, -2], [3, 4e3]]", "1/2 −2; 3 4000", "[[ .5 -2. ] [ 3. 4.e+03]]"]),
        ("✓", ["np.array([(0.5, -2), (3, +4000)])", "[0.5, -2; 3, 4000];"]),
        ("○ Your turn", ["", " ... "]),
        ("✗ Not yet. “km” is not a number", ["2 km"]),
        ("✗ Not yet. A bracket", ["[1, 2", "1, 2]"]),
        ("✗ Not yet. Your answer is not a number", ["[[1, 2], [3]]", "[]", ","]),
        ("✗ Not yet. Your answer holds NaN", ["1/0", "1e999"]),
    ]:
        for text, reply in zip(texts, on_page(page, key, texts), strict=True):
            assert reply.startswith(opening), text


@pytest.mark.parametrize(
    ("expected", "opening", "texts"),
    [
        (0.283, "✓", ["0,283", "2,83e-1", "2.83 × 10⁻¹", "2.83*10**(-1)"]),
        (10_000, "✓", ["10 000", "10**4", "10^4", "10.000,0", "10,000.0"]),
        (10_000, "✗ Not yet. “10", ["10,000", "10.000"]),
        (1.414, "✓", ["1.414", "1,414", "1.410"]),
        (1.5, "✗ Not yet. Your answer is a vector of 2", ["[1,5]", "1, 5", "1 5"]),
        ([1.5, 3.2], "✓", ["1,5; 3,2", "1,5 3,2", "[1,5; 3,2]", "1,5, 3,2", "1.5,3.2"]),
        ([9, 7], "✓", ["9,7", "[9,7]", "[np.int64(9), np.int64(7)]", "9 ± 7"]),
        ([9, 7], "✗ Not yet. Your answer is a single number", ["9,07", "9 000"]),
        ([10, 200], "✓", ["10 200", "10,200"]),
        ([[1, 5], [3, 2]], "✓", ["1,5; 3,2", "[[1,5],[3,2]]"]),
    ],
)
def test_commas_and_spaces_are_read_as_meant(open_page, expected, opening, texts):
    replies = on_page(open_page("00"), Value(expected), texts)
    assert [reply[: len(opening)] for reply in replies] == [opening] * len(texts)


def test_an_exercise_from_the_keyboard(open_page):
    page = open_page("08")
    field = page.get_by_role("textbox", name="Your answer to exercise 08.1")
    reply = page.locator(".geoinv-exercise output").first
    solution = page.get_by_text("The smallest noise coefficient does the most harm.")
    field.fill("0.5")
    field.press("Enter")
    expect(reply).to_have_text(in_notebook("08.1", 0.5))
    expect(reply).to_contain_text("✓ Correct.")
    field.press("1")
    expect(reply).to_be_empty()
    expect(solution).to_be_hidden()
    page.locator("summary", has_text="Solution").first.press("Enter")
    expect(solution).to_be_visible()


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.name[:2])
def test_each_exercise_is_checked_or_says_how_to_run_it(site, pages, path):
    outputs = pages[site.folder / f"notebooks/{path.stem}.html"].select(".cell_output")
    text = " ".join(output.get_text() for output in outputs)
    numbers = [number for number, *_ in exercises_in(cells_of(path))]
    forms = [form for output in outputs for form in output.select("form")]
    checked = [number for number in numbers if key_for_page(KEYS[number])]
    assert [form["data-key"] for form in forms] == [
        key_for_page(KEYS[n]) for n in checked
    ]
    assert all(form.get_text().split() == ["Your", "answer", "Check"] for form in forms)
    assert not any(isinstance(KEYS[n], Value) for n in set(numbers) - set(checked))
    assert not any(isinstance(KEYS[number], Function) for number in checked)
    assert text.count("checked by running code") == len(numbers) - len(checked)
    assert "Your turn" not in text
