"""`gi.check` and `gi.judge`: find an exercise's key, and give a verdict."""

import importlib
import pkgutil
from typing import Any

from geoinv_helpers.language import gettext

from . import keys, replies
from .kinds import Function, Rule, Value
from .printing import Printed, output_held_back
from .verdicts import NotCorrect, NotYet, OverLimit, Status, Unanswered, Verdict

Exercise = Value | Function | Rule
LONGEST_REPLY = 2000  # characters


def check(exercise: str | Exercise, answer: Any, *, strict: bool = False) -> None:
    """Say whether an answer is right and, if not, what kind of slip it looks like.

    Parameters
    ----------
    exercise : str
        Its number, such as "03.1"; or an exercise of your own, made with
        `geoinv_helpers.exercises`.
    answer
        Numbers in any usual form, or a function. While it is still ``...`` the reply
        is only a prompt.
    strict : bool
        Raise an AssertionError unless the answer is right, as a grader's test must.

    Examples
    --------
    >>> from geoinv_helpers.exercises import Value
    >>> spread = Value(2.0, slips={"That is the variance.": 4.0})
    >>> check(spread, 4)
    ✗ Not yet. That is the variance.
    >>> check(spread, 2)
    ✓ Correct.
    """
    verdict = _verdict_on(exercise, answer)
    if strict and not verdict.correct:
        raise NotCorrect(verdict)
    print(verdict.message)


def judge(exercise: str | Exercise, answer: Any) -> Verdict:
    """Judge an answer as `check` does, but print nothing and return the verdict.

    Returns
    -------
    Verdict
        `correct` is True or False. `message` is what `check` would print. `status` is
        "correct", "wrong", "unanswered", or "stopped" if the answer passed the limit
        on time, memory or printed text.

    Examples
    --------
    >>> verdict = judge("00.1", 200)
    >>> verdict.correct, verdict.status == "wrong"
    (False, True)
    >>> verdict.message
    '✗ Not yet. That is in milliseconds; the question asks for seconds.'
    """
    with output_held_back(Printed()):  # The key's own functions may print too.
        return _verdict_on(exercise, answer)


def _verdict_on(exercise: str | Exercise, answer: Any) -> Verdict:
    key = exercise if isinstance(exercise, Exercise) else _key_of(exercise)
    try:
        key.judge(answer)
    except Unanswered:
        prompt = gettext(
            "○ Your turn: replace the ... above, then run this cell again."
        )
        return Verdict(Status.UNANSWERED, prompt)
    except NotYet as reply:
        status = Status.STOPPED if isinstance(reply, OverLimit) else Status.WRONG
        message = f"{gettext(replies.NOT_YET)} {reply}"
        return Verdict(status, replies.shortened(message, LONGEST_REPLY))
    return Verdict(Status.CORRECT, reply_to_right_answer(key))


def reply_to_right_answer(key: Exercise) -> str:
    """The word "Correct", and then the key's takeaway."""
    return f"{gettext(replies.CORRECT)} {replies.translated(key.takeaway)}".strip()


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
    if key := known.get(f"{lesson}.{position}"):
        return key
    if known:
        message = gettext("There is no exercise {number!r}. Lesson {lesson} has {all}.")
    else:
        message = gettext('There is no exercise {number!r}. Write "03.1".')
    raise ValueError(message.format(number=number, lesson=lesson, all=", ".join(known)))
