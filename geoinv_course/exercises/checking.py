"""`gi.check`: find an exercise's key, judge the answer, and reply."""

import importlib
import pkgutil
from typing import Any

from . import keys
from .comparing import NotYet, Unanswered
from .kinds import Function, Rule, Value

Exercise = Value | Function | Rule


def check(exercise: str | Exercise, answer: Any) -> None:
    """Say whether an answer is right and, if not, what kind of slip it looks like.

    Parameters
    ----------
    exercise : str
        Its number, such as "03.1"; or an exercise of your own, made with
        `geoinv_helpers.exercises`.
    answer
        Numbers in any usual form, or a function. While it is still ``...`` the reply
        is only a prompt.

    Examples
    --------
    >>> from geoinv_helpers.exercises import Value
    >>> spread = Value(2.0, slips={"That is the variance.": 4.0})
    >>> check(spread, 4)
    ✗ Not yet. That is the variance.
    >>> check(spread, 2)
    ✓ Correct.
    """
    key = exercise if isinstance(exercise, Exercise) else _key_of(exercise)
    try:
        key.judge(answer)
    except Unanswered:
        print("○ Your turn: replace the ... above, then run this cell again.")
    except NotYet as reply:
        print(f"✗ Not yet. {reply}")
    else:
        print(f"✓ Correct. {key.takeaway}".strip())


def keys_of(lesson: str) -> dict[str, Exercise]:
    """The exercises of a lesson such as "03", by number."""
    modules = {module.name for module in pkgutil.iter_modules(keys.__path__)}
    if f"lesson_{lesson}" not in modules:
        return {}
    return dict(importlib.import_module(f"{keys.__name__}.lesson_{lesson}").EXERCISES)


def _key_of(number: str) -> Exercise:
    lesson, _, position = str(number).partition(".")
    lesson = lesson.zfill(2)
    known = keys_of(lesson)
    if f"{lesson}.{position}" not in known:
        remedy = (
            f"Lesson {lesson} has {', '.join(known)}." if known else 'Write "03.1".'
        )
        raise ValueError(f"There is no exercise {number!r}. {remedy}")
    return known[f"{lesson}.{position}"]
