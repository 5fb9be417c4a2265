"""number.js reads a typed number as typed_numbers.py does."""

import random

import pytest
from browser_tools import ROOT, chromium_page
from number_cases import CASES, outcome, read_in_python

from geoinv_course.typed_numbers import problem_sentences

SCRIPT = ROOT / "geoinv_course" / "explorers" / "number.js"
READ = "cases => cases.map(([text, context]) => readNumber(text, context))"


@pytest.fixture(scope="module")
def page():
    with chromium_page(locale="en-US") as page:
        page.add_script_tag(path=SCRIPT)
        yield page


def test_the_table_of_cases(page):
    readings = page.evaluate(READ, CASES)
    found = [[*case[:2], outcome(r)] for case, r in zip(CASES, readings, strict=True)]
    assert found == CASES


def test_both_languages_agree_on_random_text(page):
    pieces = [*"0112359..,, -−+e^*×/⁻²()_", "10", "000", "250", "**", "km", "10^"]
    rng, contexts = random.Random(0), [context for _, context, _ in CASES]
    cases = [
        ["".join(rng.choices(pieces, k=rng.randint(1, 6))), rng.choice(contexts)]
        for _ in range(5000)
    ]
    assert page.evaluate(READ, cases) == [read_in_python(*case) for case in cases]


def test_a_problem_fills_the_sentence_from_python(page):
    said = page.evaluate(
        "sentence => fillIn(sentence, readNumber('2.500').fields)",
        problem_sentences()["ambiguous"],
    )
    assert said == "“2.500” can be read in two ways. Type 2.5 or 2500."


def test_the_browsers_language_gives_the_decimal_mark(page):
    with chromium_page(locale="pt-BR") as brazilian:
        brazilian.add_script_tag(path=SCRIPT)
        readings = brazilian.evaluate(READ, [["1,414", {}], ["1.414", {}]])
    assert list(map(outcome, readings)) == [1.414, "ambiguous"]
