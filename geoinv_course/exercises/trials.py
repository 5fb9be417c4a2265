"""Calling a function on one set of arguments, and saying what happened."""

import copy
import dis
import inspect
import traceback
from collections.abc import Callable
from dataclasses import dataclass, replace
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from geoinv_helpers.language import gettext, ngettext

from .comparing import Array, agrees, as_numbers, note_on_estimate
from .limits import Supervisor
from .printing import Printed, output_held_back
from .replies import shape_fault, shortened, written_shape
from .variables import has_blank
from .verdicts import NotYet, OverLimit, Unanswered

Case = tuple[Any, ...]
TOLERANCE = 1e-3  # allows a constant rounded to four figures
MOST_NUMBERS_KEPT = 100_000  # of one result, unless the right result has more
_MOST_QUOTED = 300  # characters of an error's message, or of a line of code


@dataclass(frozen=True)
class Outcome:
    """What one call gave: `numbers`, or else the `fault` that left it without any."""

    numbers: Array | None = None
    fault: str = ""
    notes: tuple[str, ...] = ()

    def gives(self, expected: Any) -> bool:
        """Whether the call gave these numbers."""
        return self.numbers is not None and agrees(self.numbers, expected, TOLERANCE)

    def is_like(self, other: "Outcome") -> bool:
        """Whether both calls gave the same numbers, or both gave none."""
        if other.numbers is None:
            return self.numbers is None
        return self.gives(other.numbers)


@dataclass(frozen=True)
class Trial:
    """One set of arguments, and the right result for them.

    Two results count as the same if they agree after `standard_form`.
    """

    case: Case
    target: Array
    standard_form: Callable[[Array], Array] | None = None

    def attempt(
        self, function: Callable[..., Any], supervisor: Supervisor | None = None
    ) -> Outcome:
        """Call `function`. One that the student wrote needs a `supervisor`."""
        printed = Printed()
        arguments = copy.deepcopy(self.case)

        def call() -> Outcome:
            return self._outcome_of(function, arguments, printed)

        try:
            with np.errstate(all="ignore"):
                if supervisor is None:
                    with output_held_back(printed):
                        outcome = call()
                else:
                    outcome = supervisor.run(call, printed)
        except OverLimit as excess:
            raise OverLimit(str(excess), _note_on_printing(printed)) from None
        except (Unanswered, KeyboardInterrupt):
            raise
        except BaseException as error:  # SystemExit too
            if isinstance(error, TypeError | AttributeError) and has_blank(function):
                raise Unanswered from None
            outcome = Outcome(fault=_stopped_by(error))
        return replace(outcome, notes=(*outcome.notes, _note_on_printing(printed)))

    def _outcome_of(
        self, function: Callable[..., Any], arguments: Case, printed: Printed
    ) -> Outcome:
        returned = function(*arguments)
        if returned is None:
            return Outcome(fault=_returns_nothing(printed))
        notes = (note_on_estimate(returned),)
        try:
            numbers = as_numbers(returned)
        except NotYet as fault:
            return Outcome(None, str(fault), notes)
        if numbers.size > max(MOST_NUMBERS_KEPT, self.target.size):
            return Outcome(None, shape_fault(numbers.shape, self.target.shape), notes)
        numbers = numbers.copy()  # a view would keep all of a larger array in memory
        if self.standard_form and numbers.shape == self.target.shape:
            numbers = self.standard_form(numbers)
        return Outcome(numbers, "", notes)

    def miss_of(self, outcome: Outcome) -> str:
        """What is wrong with an outcome, when no slip explains it."""
        if outcome.numbers is None:
            return outcome.fault
        return shape_fault(outcome.numbers.shape, self.target.shape) or gettext(
            "Your result is not the expected one. Try the hint."
        )

    def described_for(self, function: Callable[..., Any]) -> str:
        """A sentence that lists the arguments, by the student's own names for them."""
        try:
            names = inspect.signature(function).bind(*self.case).arguments
            pairs = list(zip(names, self.case, strict=True))
        except (TypeError, ValueError):
            pairs = []
        if not pairs:
            return ngettext(
                "Your function was called with the {count} argument of the template.",
                "Your function was called with the {count} arguments of the template.",
                len(self.case),
            ).format(count=len(self.case))
        arguments = ", ".join(f"{name} = {_label(value)}" for name, value in pairs)
        sentence = gettext("Your function was called with {arguments}.")
        return sentence.format(arguments=arguments)


def _label(value: Any) -> str:
    if isinstance(value, Real):
        return f"{float(value):.3g}"
    if isinstance(value, list | tuple | dict):
        return ngettext(
            "a {type} of {count} item", "a {type} of {count} items", len(value)
        ).format(type=type(value).__name__, count=len(value))
    if np.ndim(value) == 1:
        return ngettext(
            "a vector of {count} number", "a vector of {count} numbers", len(value)
        ).format(count=len(value))
    if np.ndim(value) > 1:
        shape = written_shape(np.shape(value))
        return gettext("a matrix of shape {shape}").format(shape=shape)
    return gettext("a function") if callable(value) else shortened(repr(value), 60)


def _returns_nothing(printed: Printed) -> str:
    if printed.count:
        return gettext(
            "Your function returns nothing. Printing is not returning. Does it end "
            "with `return`?"
        )
    return gettext("Your function returns nothing. Does it end with `return`?")


def _note_on_printing(printed: Printed) -> str:
    if not printed.count:
        return ""
    return gettext("In one trial it printed:") + "\n" + printed.excerpt()


def _stopped_by(error: BaseException) -> str:
    calls = traceback.extract_tb(error.__traceback__)
    # The first call outside this folder is that of the student's function.
    folder = Path(__file__).parent
    line = next((c.line for c in calls if Path(c.filename).parent != folder), None)
    if line:
        opening = gettext("Your function stopped at `{line}`.")
        opening = opening.format(line=shortened(line, _MOST_QUOTED))
    else:
        opening = gettext("Your function stopped.")
    cause = "".join(traceback.format_exception_only(error)).strip()
    lines = [opening, shortened(cause, _MOST_QUOTED)]
    if _failed_at_caret(error):
        lines.append(gettext("In Python a power is written `**`, not `^`."))
    return "\n".join(lines)


def _failed_at_caret(error: BaseException) -> bool:
    """Whether the operation that raised `error` is a `^`."""
    step = error.__traceback__
    while step is not None and step.tb_next is not None:
        step = step.tb_next
    return step is not None and any(
        instruction.offset == step.tb_lasti and instruction.argrepr in ("^", "^=")
        for instruction in dis.get_instructions(step.tb_frame.f_code)
    )
