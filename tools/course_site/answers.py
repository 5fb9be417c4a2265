"""An exercise's key, in the form in which static/exercise.js judges by it."""

import base64
import json
from typing import Any

import numpy as np

from geoinv_course.exercises import Rule, Value
from geoinv_course.exercises.checking import Exercise
from geoinv_course.exercises.comparing import as_target, common_slips

from .tracing import Untraceable, decisions_of


def key_for_page(exercise: Exercise) -> str:
    """Base 64, so that no answer is read by chance; or "" if it takes Python."""
    key: dict[str, Any] = {"takeaway": exercise.takeaway}
    if isinstance(exercise, Value):
        key["expected"] = _array(exercise.expected)
        key["tolerance"] = exercise.tolerance
        key["slips"] = [
            [{"reply": reply, **_array(result)} for reply, result in slips.items()]
            for slips in (exercise.slips, dict(common_slips(exercise.expected)))
        ]
    elif isinstance(exercise, Rule):
        try:
            key |= {"shape": exercise.shape, **decisions_of(exercise)}
        except Untraceable:
            return ""
    else:
        return ""
    return base64.b64encode(json.dumps(key).encode()).decode()


def _array(numbers: Any) -> dict[str, Any]:
    array = as_target(numbers)

    def rounded(figures: int) -> list[float | None]:
        return [
            float(f"{x:.{figures}g}") if np.isfinite(x) else None for x in array.flat
        ]

    return {
        "shape": array.shape,
        "values": rounded(17),
        "roundings": [rounded(figures) for figures in (2, 3, 9)],
    }
