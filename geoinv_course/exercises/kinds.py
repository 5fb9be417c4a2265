"""The three kinds of exercise.

Each has `judge(answer)`, which returns if the answer is right and raises `NotYet`
with the reply if it is not. A reply never gives the answer, and names a slip only
if it has seen the slip's result.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .comparing import (
    WHENCE_NONE,
    Array,
    NotYet,
    Unanswered,
    agrees,
    as_numbers,
    as_target,
    common_slips,
    has_digits_of,
    note_on_estimate,
    shape_fault,
    wrong_entries,
)
from .operators import operator_slip
from .trials import Case, Outcome, arguments_in_words, attempt
from .variables import note_on_variables

_NAME_ALONE = "Give the function itself: its name, with no brackets after."


@dataclass(frozen=True)
class Value:
    """A number or an array, right within a relative `tolerance`.

    `slips` maps a reply to the wrong result that earns it. `takeaway` follows
    "Correct", and says what the result means.
    """

    expected: ArrayLike
    slips: Mapping[str, ArrayLike] = field(default_factory=dict)
    tolerance: float = 0.01
    takeaway: str = ""

    def judge(self, answer: Any) -> None:
        given = as_numbers(answer, "Your answer")
        if not agrees(given, self.expected, self.tolerance):
            reply = self._slip_in(given) or self._miss_of(given)
            raise NotYet(reply, note_on_estimate(answer))

    def _slip_in(self, given: Array) -> str:
        for slips in (self.slips, dict(common_slips(self.expected))):
            near = [r for r in slips if agrees(given, slips[r], self.tolerance)]
            # Many methods land within the tolerance; only its digits show a slip.
            if seen := [reply for reply in near if has_digits_of(given, slips[reply])]:
                return _one_of(seen)
            if near:
                return _listed("It is near a slip's result, so check for this:", near)
        return ""

    def _miss_of(self, given: Array) -> str:
        target = as_target(self.expected)
        if fault := shape_fault(given, target.shape, "Your answer"):
            return fault
        within = f"within {100 * self.tolerance:g}%"
        if agrees(given, target, 5 * self.tolerance):
            return (
                f"Close, but not {within}. If you rounded along the way, keep more "
                "digits; if not, try the hint."
            )
        wrong = wrong_entries(given, target, self.tolerance)
        if target.ndim == 1 and wrong.size < target.size:
            entries = ", ".join(str(index + 1) for index in wrong[:8])
            more = " and others" if wrong.size > 8 else ""
            return f"Partly right. Look again at entry {entries}{more} (from 1)."
        return f"Your answer is not {within} of the result. Try the hint."


@dataclass(frozen=True)
class Function:
    """A function, held against `reference` on inputs that the student has not seen.

    `inputs` makes one tuple of arguments from a random generator, once for each of
    the `trials`. It should draw the sizes too, or a formula that suits one shape
    alone will pass. `slips` maps a reply to the wrong function that earns it.
    `constants` names the notebook's variables that the function is meant to read.
    """

    inputs: Callable[[np.random.Generator], Case]
    reference: Callable[..., ArrayLike]
    # The values are callables; mypy cannot infer a mix of fixed and *args lambdas.
    slips: Mapping[str, Any] = field(default_factory=dict)
    takeaway: str = ""
    constants: Collection[str] = ()
    trials: int = 12

    def cases(self) -> list[Case]:
        """The arguments of each trial; the same at every check."""
        return [self.inputs(np.random.default_rng(seed)) for seed in range(self.trials)]

    def judge(self, answer: Any) -> None:
        if answer is ...:
            raise Unanswered
        if answer is None:
            raise NotYet(f"Your answer is None. {WHENCE_NONE}", _NAME_ALONE)
        if not callable(answer):
            raise NotYet(_NAME_ALONE)
        cases = self.cases()
        outcomes = [attempt(answer, case) for case in cases]
        targets = [as_target(self.reference(*case)) for case in cases]
        right = list(map(Outcome.gives, outcomes, targets))
        if all(right):
            return

        def is_right(function: Callable[..., Any]) -> bool:
            tried = (attempt(function, case) for case in cases)
            return all(map(Outcome.gives, tried, targets))

        failed = right.index(False)
        case, outcome = cases[failed], outcomes[failed]
        partly = "It is right for some inputs, but not for all. " if any(right) else ""
        miss = _miss_of(outcome, targets[failed])
        reply = (
            self._slip_in(outcomes, cases, right)
            or operator_slip(answer, is_right)
            or _common_slip_in(outcomes, targets)
            or f"{partly}With {arguments_in_words(answer, case)}, {miss}"
        )
        raise NotYet(
            reply,
            note_on_estimate(outcome.returned),
            note_on_variables(answer, len(case), self.constants),
            outcome.printed and f"In one trial it printed:\n{outcome.printed.rstrip()}",
        )

    def _slip_in(
        self, outcomes: list[Outcome], cases: list[Case], right: list[bool]
    ) -> str:
        # A slip may give no numbers on some shapes, but failing alike proves nothing.
        pairs = zip(outcomes, right, strict=True)
        if all(is_right or outcome.numbers is None for outcome, is_right in pairs):
            return ""

        def is_made(slip: Callable[..., Any]) -> bool:
            return all(
                map(Outcome.is_like, outcomes, (attempt(slip, c) for c in cases))
            )

        return _one_of([reply for reply, slip in self.slips.items() if is_made(slip)])


@dataclass(frozen=True)
class Rule:
    """An array with many right values, such as any null vector.

    `fault` gets an array of the given `shape` and returns the reply to it, or None
    if it is right.
    """

    shape: tuple[int, ...]
    fault: Callable[[Array], str | None]
    takeaway: str = ""

    def judge(self, answer: Any) -> None:
        given = as_numbers(answer, "Your answer")
        if self.shape == (given.size,):  # a grid of cells, read row by row
            given = given.ravel()
        if reply := shape_fault(given, self.shape, "Your answer") or self.fault(given):
            raise NotYet(reply, note_on_estimate(answer))


def _one_of(replies: Sequence[str]) -> str:
    if len(replies) < 2:
        return "".join(replies)
    return _listed("More than one slip gives this result. See which is yours:", replies)


def _listed(opening: str, replies: Sequence[str]) -> str:
    return "\n- ".join([opening, *replies])


def _common_slip_in(outcomes: list[Outcome], targets: list[Array]) -> str:
    """What every trial's result has in common with the right one, or ""."""
    common = [dict(common_slips(target)) for target in targets]
    for reply in common[0]:
        if all(map(Outcome.gives, outcomes, (c.get(reply, np.nan) for c in common))):
            return reply
    size = sum(np.abs(o.numbers).sum() for o in outcomes if o.numbers is not None)
    factor = size / (sum(np.abs(target).sum() for target in targets) or np.inf)
    if factor and all(map(Outcome.gives, outcomes, (factor * t for t in targets))):
        return "That is right but for a constant factor. Check constants and units."
    return ""


def _miss_of(outcome: Outcome, target: Array) -> str:
    if outcome.numbers is None:
        return outcome.fault
    fault = shape_fault(outcome.numbers, target.shape, "your result")
    return fault or "your result is not the expected one. Try the hint."
