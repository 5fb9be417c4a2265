"""The three kinds of exercise.

Each has `judge(answer)`, which returns if the answer is right and raises `NotYet`
with the reply if it is not. A reply never gives the answer, and names a slip only
if it has seen the slip's result.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from geoinv_helpers.language import gettext

from . import replies
from .comparing import (
    Array,
    agrees,
    as_numbers,
    as_target,
    common_slips,
    has_digits_of,
    is_rounding_of,
    note_on_estimate,
    reply_to_none,
    wrong_entries,
)
from .limits import MEGABYTES, SECONDS, Supervisor, limits_of
from .operators import operator_slip
from .printing import Printed
from .trials import Case, Outcome, Trial
from .variables import note_on_variables
from .verdicts import NotYet, OverLimit, Unanswered

CLOSE_FACTOR = 5  # An answer within this many tolerances is told that it is close.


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
        given, target = _read_within_limits(answer), as_target(self.expected)
        if agrees(given, target, self.tolerance):
            return
        reply = (
            self._rounding_in(given, target)
            or self._slip_in(given)
            or replies.shape_fault(given.shape, target.shape)
            or self._miss_of(given, target)
        )
        raise NotYet(reply, note_on_estimate(answer))

    @property
    def percent(self) -> str:
        """The tolerance, as a reply gives it."""
        return f"{100 * self.tolerance:g}"

    def _rounding_in(self, given: Array, target: Array) -> str:
        results = map(as_target, self.slips.values())
        is_slip = any(np.array_equal(given, result) for result in results)
        if is_slip or not is_rounding_of(given, target, self.tolerance):
            return ""
        return gettext(replies.ROUNDED).format(percent=self.percent)

    def _slip_in(self, given: Array) -> str:
        for slips in (self.slips, dict(common_slips(self.expected))):
            near = [r for r in slips if agrees(given, slips[r], self.tolerance)]
            # Many methods come near a slip's result. Only the same digits identify it.
            if seen := [reply for reply in near if has_digits_of(given, slips[reply])]:
                return replies.one_of(seen)
            if near:
                return replies.listed(replies.NEAR_SLIPS, near)
        return ""

    def _miss_of(self, given: Array, target: Array) -> str:
        if agrees(np.abs(given), np.abs(target), self.tolerance):
            return gettext(replies.SIGNS)
        if agrees(given, target, CLOSE_FACTOR * self.tolerance):
            return gettext(replies.CLOSE).format(percent=self.percent)
        wrong = wrong_entries(given, target, self.tolerance)
        if target.ndim == 1 and wrong.size < target.size:
            entries = ", ".join(str(i + 1) for i in wrong[: replies.MOST_LISTED])
            return replies.some_entries(wrong.size).format(entries=entries)
        return gettext(replies.FAR).format(percent=self.percent)


@dataclass(frozen=True)
class Function:
    """A function, compared with `reference` on inputs that the student has not seen.

    `inputs` makes one tuple of arguments from a random generator, once for each of
    the `trials`. It should draw the sizes too, or a formula that suits one shape
    alone will pass. `slips` maps a reply to the wrong function that earns it.
    `constants` names the notebook's variables that the function is meant to read.

    `forbidden` maps a reply to patterns such as "numpy.linalg.*.inv". They name the
    Python functions that an answer may not call, each after the module that defines
    it. `standard_form` is applied to both results before they are compared, when
    several results are equally right. `seconds` and `megabytes` limit all the trials
    together.
    """

    inputs: Callable[[np.random.Generator], Case]
    reference: Callable[..., ArrayLike]
    # The values are callables; mypy cannot infer a mix of fixed and *args lambdas.
    slips: Mapping[str, Any] = field(default_factory=dict)
    takeaway: str = ""
    constants: Collection[str] = ()
    trials: int = 12
    forbidden: Mapping[str, Collection[str]] = field(default_factory=dict)
    standard_form: Callable[[Array], Array] | None = None
    seconds: float = SECONDS
    megabytes: float = MEGABYTES

    def cases(self) -> list[Case]:
        """The arguments of each trial; the same at every check."""
        return [self.inputs(np.random.default_rng(seed)) for seed in range(self.trials)]

    def judge(self, answer: Any) -> None:
        if answer is ...:
            raise Unanswered
        if not callable(answer):
            raise NotYet(
                reply_to_none() if answer is None else "",
                gettext("Give the function itself: its name, with no brackets after."),
            )
        trials = [self._trial_of(case) for case in self.cases()]
        with limits_of(self.seconds, self.megabytes) as supervisor:
            outcomes = [trial.attempt(answer, supervisor) for trial in trials]
            right = [o.gives(t.target) for t, o in zip(trials, outcomes, strict=True)]
            if all(right):
                self._refuse_forbidden(supervisor.entered)
                return
            failed = right.index(False)
            trial, outcome = trials[failed], outcomes[failed]
            reply = (
                self._slip_in(trials, outcomes, right)
                or _operator_slip_in(answer, trials, supervisor)
                or _common_slip_in(trials, outcomes)
                or _miss_of(answer, trial, outcome, is_partly_right=any(right))
            )
        variables = note_on_variables(answer, len(trial.case), self.constants)
        raise NotYet(reply, variables, *outcome.notes)

    def _trial_of(self, case: Case) -> Trial:
        target = as_target(self.reference(*case))
        if self.standard_form:
            target = self.standard_form(target)
        return Trial(case, target, self.standard_form)

    def _refuse_forbidden(self, entered: set[tuple[str, str]]) -> None:
        names = [f"{module}.{function}" for module, function in entered]
        for reply, patterns in self.forbidden.items():
            if any(
                fnmatchcase(name, pattern) for name in names for pattern in patterns
            ):
                raise NotYet(replies.translated(reply))

    def _slip_in(
        self, trials: list[Trial], outcomes: list[Outcome], right: list[bool]
    ) -> str:
        # A slip may give no numbers on some shapes, but so may many other mistakes.
        # At least one wrong result must be there to compare.
        pairs = zip(outcomes, right, strict=True)
        if all(is_right or outcome.numbers is None for outcome, is_right in pairs):
            return ""

        def is_made(slip: Callable[..., Any]) -> bool:
            pairs = zip(trials, outcomes, strict=True)
            return all(outcome.is_like(trial.attempt(slip)) for trial, outcome in pairs)

        return replies.one_of([r for r, slip in self.slips.items() if is_made(slip)])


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
        given = _read_within_limits(answer)
        if self.shape == (given.size,):  # a grid of cells, read row by row
            given = given.ravel()
        if reply := replies.shape_fault(given.shape, self.shape) or self.fault(given):
            raise NotYet(reply, note_on_estimate(answer))


def _read_within_limits(answer: Any) -> Array:
    """Even reading can take without end: think of `range(10**12)`."""
    with limits_of() as supervisor:
        return supervisor.run(lambda: as_numbers(answer), Printed())


def _operator_slip_in(
    answer: Callable[..., Any], trials: list[Trial], supervisor: Supervisor
) -> str:
    def is_right(function: Callable[..., Any]) -> bool:
        return all(t.attempt(function, supervisor).gives(t.target) for t in trials)

    try:
        return operator_slip(answer, is_right)
    except (OverLimit, Unanswered):  # The changed function did that, not the answer.
        return ""


def _common_slip_in(trials: list[Trial], outcomes: list[Outcome]) -> str:
    """The same simple fault in every trial's result, or ""."""
    results = [outcome.numbers for outcome in outcomes if outcome.numbers is not None]
    if len(results) < len(trials):
        return ""
    common = [dict(common_slips(trial.target)) for trial in trials]
    for reply in common[0]:
        pairs = zip(outcomes, common, strict=True)
        if all(reply in slips and o.gives(slips[reply]) for o, slips in pairs):
            return gettext(reply)
    with np.errstate(all="ignore"):
        given_size = sum(np.abs(result).sum() for result in results)
        factor = np.divide(given_size, sum(np.abs(t.target).sum() for t in trials))
        scaled = [factor * trial.target for trial in trials]
    if factor > 0 and all(map(Outcome.gives, outcomes, scaled)):
        return gettext(
            "That is right except for a constant factor. Check constants and units."
        )
    return ""


def _miss_of(
    answer: Callable[..., Any], trial: Trial, outcome: Outcome, is_partly_right: bool
) -> str:
    sentences = [trial.described_for(answer), trial.miss_of(outcome)]
    if is_partly_right:
        sentences.insert(0, gettext("It is right for some inputs, but not for all."))
    return " ".join(sentences)
