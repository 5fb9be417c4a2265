"""An exercise's key, in the form in which static/exercise.js judges by it.

The page gets every margin, rounding and sentence from here, and only compares.
"""

import base64
import json
from typing import Any

import numpy as np

from geoinv_course.exercises import Rule, Value, comparing, replies
from geoinv_course.exercises.checking import Exercise, reply_to_right_answer
from geoinv_course.exercises.comparing import Array, as_target, margins_of
from geoinv_course.exercises.kinds import CLOSE_FACTOR
from geoinv_course.typed_numbers import problem_sentences
from geoinv_helpers.language import gettext

from .tracing import Untraceable, decisions_of


def key_for_page(exercise: Exercise) -> str:
    """Base 64, so that no answer is read by chance; or "" if it takes Python."""
    if isinstance(exercise, Value):
        key = _value_key(exercise)
    elif isinstance(exercise, Rule):
        try:
            key = {"shape": exercise.shape, **decisions_of(exercise)}
        except Untraceable:
            return ""
    else:
        return ""
    key["sentences"] = _sentences(exercise, key["shape"])
    key["problems"] = _problems_of_typing()
    return base64.b64encode(json.dumps(key).encode()).decode()


def _value_key(exercise: Value) -> dict[str, Any]:
    target, tolerance = as_target(exercise.expected), exercise.tolerance
    groups = [exercise.slips, dict(comparing.common_slips(target))]
    return {
        "shape": target.shape,
        "percent": exercise.percent,
        "expected": _accepted(target, tolerance),
        "close": _accepted(target, CLOSE_FACTOR * tolerance),
        "byFigures": list(map(_flat, comparing.roundings_by_figures(target))),
        "byDecimals": list(map(_flat, comparing.roundings_by_decimals(target))),
        "slips": [
            [_slip(reply, as_target(result), tolerance) for reply, result in g.items()]
            for g in groups
        ],
        "mostListed": replies.MOST_LISTED,
    }


def _slip(reply: str, result: Array, tolerance: float) -> dict[str, Any]:
    return {
        "reply": replies.translated(reply),
        **_accepted(result, tolerance),
        "roundings": list(map(_flat, comparing.usual_roundings(result))),
        "digitMargins": _flat(margins_of(result, comparing.DIGITS_TOLERANCE)),
    }


def _accepted(result: Array, tolerance: float) -> dict[str, Any]:
    margins = margins_of(result, tolerance)
    return {"shape": result.shape, "values": _flat(result), "margins": _flat(margins)}


def _flat(numbers: Array) -> list[float | None]:
    return [float(x) if np.isfinite(x) else None for x in numbers.flat]


def _sentences(exercise: Exercise, shape: tuple[int, ...]) -> dict[str, Any]:
    return {
        "unanswered": gettext("○ Your turn: type your answer in the box."),
        "correct": reply_to_right_answer(exercise),
        "notYet": gettext(replies.NOT_YET),
        "notNumbers": gettext(replies.NOT_NUMBERS),
        "notOpened": gettext("A bracket is closed that was never opened."),
        "notClosed": gettext("A bracket is not closed."),
        "isNumber": gettext(replies.IS_NUMBER),
        "isVector": replies.is_vector(2),  # A typed vector has two numbers or more.
        "isMatrix": gettext(replies.IS_MATRIX),
        "needsShape": replies.needs_shape(shape),
        "severalSlips": gettext(replies.SEVERAL_SLIPS),
        "nearSlips": gettext(replies.NEAR_SLIPS),
        "rounded": gettext(replies.ROUNDED),
        "signs": gettext(replies.SIGNS),
        "close": gettext(replies.CLOSE),
        "far": gettext(replies.FAR),
        # For one wrong entry, for two, and so on. The last is for all larger counts.
        "entries": [
            replies.some_entries(n + 1) for n in range(replies.MOST_LISTED + 1)
        ],
    }


def _problems_of_typing() -> dict[str, str]:
    not_a_number = gettext(
        "“{text}” is not a number. Give numbers such as 0.25, 1/4 or 2.5e-1, without "
        "units."
    )
    return problem_sentences() | {
        "not_a_number": not_a_number,
        "no_unit": not_a_number,
        "not_finite": gettext(replies.NOT_FINITE),
    }
