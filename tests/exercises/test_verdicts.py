"""`gi.judge`, `gi.check(..., strict=True)`, and replies in another language."""

import pickle
import sys
import warnings
from gettext import NullTranslations
from pathlib import Path

import numpy as np
import pytest
from babel.messages.extract import extract_from_dir
from lesson_tools import PATHS

import geoinv_helpers as gi
from geoinv_course import exercises
from geoinv_course.exercises import Function, NotCorrect, Rule, Value
from geoinv_course.exercises.checking import keys_of
from geoinv_helpers import language

DOUBLE = Function(lambda rng: (rng.normal(),), lambda x: 2 * x)
POSITIVE = Rule((), lambda x: None if x > 0 else "It is not positive.")
ANSWERS = [
    ("00.1", 0.2, "correct"),
    ("00.1", 5, "wrong"),
    ("00.1", None, "wrong"),
    ("00.1", ..., "unanswered"),
    (Value([1, 2]), [1, 2], "correct"),
    (Value([1, 2]), [1, ...], "unanswered"),
    (Value(1, {"✓ Correct.": 2}), 2, "wrong"),
    (POSITIVE, 3, "correct"),
    (POSITIVE, -3, "wrong"),
    (POSITIVE, ..., "unanswered"),
    (DOUBLE, lambda x: x + x, "correct"),
    (DOUBLE, lambda x: x * x, "wrong"),
    (DOUBLE, lambda x: None, "wrong"),
    (DOUBLE, lambda x: ..., "unanswered"),
    (DOUBLE, ..., "unanswered"),
    (DOUBLE, lambda x: print("x" * 2_000_000), "stopped"),
]


@pytest.mark.parametrize(("exercise", "answer", "status"), ANSWERS)
def test_judge_returns_what_check_prints(exercise, answer, status, capsys):
    verdict = gi.judge(exercise, answer)
    assert capsys.readouterr() == ("", "")
    assert verdict.status == status
    assert verdict.correct is bool(verdict) is (status == "correct")
    assert gi.check(exercise, answer) is None
    assert capsys.readouterr().out == f"{verdict.message}\n"


@pytest.mark.parametrize(("exercise", "answer", "status"), ANSWERS)
def test_a_strict_check_raises_unless_the_answer_is_right(
    exercise, answer, status, capsys
):
    if status == "correct":
        assert gi.check(exercise, answer, strict=True) is None
        assert capsys.readouterr().out.startswith("✓ Correct.")
        return
    with pytest.raises(AssertionError) as raised:
        gi.check(exercise, answer, strict=True)
    assert isinstance(raised.value, NotCorrect)
    assert str(raised.value) == gi.judge(exercise, answer).message
    assert pickle.loads(pickle.dumps(raised.value)).verdict.status == status


@pytest.mark.filterwarnings("always")
@pytest.mark.parametrize("factor", [2, 3])
def test_judge_shows_nothing_that_the_answer_or_the_key_prints(
    factor, capsys, monkeypatch
):
    def show(message, *_):  # as Python does when pytest is not collecting them
        print(message, file=sys.stderr)

    def noisy(x):
        print("out")
        print("error", file=sys.stderr)
        warnings.warn("warning", stacklevel=1)
        return factor * x

    monkeypatch.setattr(warnings, "showwarning", show)
    key = Function(DOUBLE.inputs, lambda x: print("key") or 2 * x)
    verdict = gi.judge(key, noisy)
    assert capsys.readouterr() == ("", "")
    assert verdict.message.endswith("out\nerror\nwarning") == (factor == 3)


def test_babel_finds_every_slip_and_takeaway():
    folder = Path(exercises.__file__).parent
    found = extract_from_dir(folder, keywords={"gettext_noop": None})
    marked = {message for _, _, message, *_ in found}
    for path in PATHS:
        for key in keys_of(path.name[:2]).values():
            texts = {key.takeaway, *getattr(key, "slips", ())}
            texts |= set(getattr(key, "forbidden", ()))
            assert texts - marked <= {""}


class Capitals(NullTranslations):
    """A language in which every message is in capitals, except for its fields."""

    def gettext(self, message):
        assert message, "An empty message would give the catalogue's header."
        pieces = message.replace("}", "{").split("{")
        return "".join(f"{{{p}}}" if i % 2 else p.upper() for i, p in enumerate(pieces))

    def ngettext(self, singular, plural, count):
        return self.gettext(singular if count == 1 else plural)


@pytest.mark.parametrize(
    ("exercise", "answer"),
    [
        *((exercise, answer) for exercise, answer, _ in ANSWERS[:6]),
        ("00.1", 5.03),
        ("00.1", -0.2),
        ("00.1", [[1, 2], [3, 4]]),
        ("03.1", [9, 70]),
        ("07.1", [1, 1, 1]),
        ("12.3", [1, 2, 3, 4, 5]),
        ("03.3", lambda A: A @ A.T),
        ("03.3", lambda A: -A @ np.linalg.pinv(A)),
        ("03.3", lambda A: A),
        ("08.2", gi.truncated_svd),
    ],
)
def test_a_reply_is_translated_when_it_is_shown(exercise, answer, monkeypatch):
    english = gi.judge(exercise, answer)  # The keys are imported by now.
    monkeypatch.setattr(language, "catalogue", Capitals())
    translated = gi.judge(exercise, answer)
    assert translated.status == english.status
    assert translated.message == english.message.upper()
