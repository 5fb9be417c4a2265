"""The grammar of typed numbers in Python. tests/browser has it in JavaScript."""

import numpy as np
from number_cases import CASES, outcome, read_in_python

from geoinv_course.explorers.style import readable
from geoinv_course.typed_numbers import Context, problem_sentences, read_number


def test_the_table_of_cases():
    found = [[text, c, outcome(read_in_python(text, c))] for text, c, _ in CASES]
    assert found == CASES
    assert {kind for *_, kind in CASES if isinstance(kind, str)} == {
        *problem_sentences()
    }


def test_both_spellings_offered_for_an_ambiguous_number_are_read():
    for text, context, expected in CASES:
        if expected == "ambiguous":
            fields = read_in_python(text, context)["fields"]
            small = read_number(fields["small"], Context(**context))
            large = read_number(fields["large"], Context(**context))
            assert small == float(fields["text"].replace(",", "."))
            assert large == round(1000 * small)


def test_what_python_and_the_sliders_print_is_read_back():
    rng = np.random.default_rng(0)
    for value in rng.normal(size=500) * 10.0 ** rng.integers(-12, 12, 500):
        for digits in (1, 4, 6):
            rounded = float(f"{value:.{digits}g}")
            for text in (repr(rounded), f"{rounded:g}", readable(rounded, 6)):
                assert read_number(text) == rounded
