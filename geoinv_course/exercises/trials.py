"""Calling a student's function on one set of arguments, and saying what happened."""

import copy
import inspect
import io
import traceback
from collections.abc import Callable
from contextlib import redirect_stdout
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from .comparing import Array, NotYet, Unanswered, agrees, as_numbers, describe

Case = tuple[Any, ...]
TOLERANCE = 1e-3  # allows a constant rounded to four figures


@dataclass(frozen=True)
class Outcome:
    """What one call gave: `numbers`, or else the `fault` that left it without any."""

    numbers: Array | None = None
    fault: str = ""
    returned: Any = None
    printed: str = ""

    def gives(self, expected: Any) -> bool:
        return self.numbers is not None and agrees(self.numbers, expected, TOLERANCE)

    def is_like(self, other: "Outcome") -> bool:
        """Whether both calls gave the same numbers, or both gave none."""
        if other.numbers is None:
            return self.numbers is None
        return self.gives(other.numbers)


def attempt(function: Callable[..., Any], case: Case) -> Outcome:
    """Call `function` on a copy of the arguments, holding back what it prints."""
    printed = io.StringIO()
    try:
        with np.errstate(all="ignore"), redirect_stdout(printed):
            returned = function(*copy.deepcopy(case))
    except Exception as error:
        if "ellipsis" in str(error):
            raise Unanswered from None
        return Outcome(fault=_stopped_by(error), printed=printed.getvalue())
    text = printed.getvalue()
    if returned is None:
        remedy = "Printing is not returning. " if text else ""
        fault = f"your function returns nothing. {remedy}Does it end with `return`?"
        return Outcome(fault=fault, printed=text)
    try:
        return Outcome(as_numbers(returned, "your result"), "", returned, text)
    except NotYet as fault:
        return Outcome(None, str(fault), returned, text)


def arguments_in_words(function: Callable[..., Any], case: Case) -> str:
    """A trial's arguments, by the student's own names for them."""
    try:
        names = inspect.signature(function).bind(*case).arguments
        pairs = zip(names, case, strict=True)
        return ", ".join(f"{name} = {_brief(value)}" for name, value in pairs)
    except (TypeError, ValueError):
        return f"the {len(case)} argument(s) of the template"


def _brief(value: Any) -> str:
    if isinstance(value, Real):
        return f"{float(value):.3g}"
    if isinstance(value, list | tuple | dict):
        return f"a {type(value).__name__} of {len(value)}"
    if np.ndim(value):
        return describe(np.shape(value))
    return "a function" if callable(value) else repr(value)


def _stopped_by(error: Exception) -> str:
    calls = traceback.extract_tb(error.__traceback__)[1:2]
    where = "".join(f" at `{call.line}`" for call in calls if call.line)
    fault = f"your function stopped{where}.\n{type(error).__name__}: {error}"
    if "bitwise_xor" in str(error) or "for ^:" in str(error):
        fault += "\nIn Python a power is written `**`, not `^`."
    return fault
