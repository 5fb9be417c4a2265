"""Reading an answer as numbers, and holding it against the expected ones."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geoinv_helpers import Estimate

Array = NDArray[np.float64]
WHENCE_NONE = "That is what a function gives if it only prints, or has no `return`."


class NotYet(Exception):
    """A wrong answer. The message is the reply, then each note that is not empty."""

    def __init__(self, reply: str, *notes: str) -> None:
        super().__init__("\n".join(filter(None, [reply, *notes])))


class Unanswered(Exception):
    """The dots of the template are still there."""


def as_numbers(answer: Any, subject: str) -> Array:
    """Read a number, list, tuple, column, Series or matrix; drop axes of length 1.

    An `Estimate` is read as its parameters.
    """
    if _holds(answer, ...):
        raise Unanswered
    if _holds(answer, None):
        verb = "is" if answer is None else "holds"
        raise NotYet(f"{subject} {verb} None. {WHENCE_NONE}")
    if isinstance(answer, str):
        raise NotYet(f"{subject} is text. Give numbers, without quotes or units.")
    if callable(answer):
        raise NotYet(f"{subject} is a function. Give the numbers that it computes.")
    answer = _parameters_of(answer)
    several = isinstance(answer, tuple)
    try:
        if isinstance(answer, list | tuple):
            answer = [np.squeeze(_parameters_of(entry)) for entry in answer]
        if np.iscomplexobj(answer):
            raise NotYet(f"{subject} is complex, but the result is real.")
        numbers = np.squeeze(np.asarray(answer, dtype=float))
    except (TypeError, ValueError):
        if several:
            raise NotYet(
                f"{subject} is a tuple of {len(answer)} unlike things. If a function "
                "returned them all, pick the one that is asked for."
            ) from None
        raise NotYet(
            f"{subject} is not a number, or an array of numbers with equally long rows."
        ) from None
    if not np.isfinite(numbers).all():
        raise NotYet(
            f"{subject} holds NaN or infinity. Look for a division by zero, or the "
            "root of a negative number."
        )
    return numbers


def as_target(expected: Any) -> Array:
    """A key's own numbers, in the form that `as_numbers` gives."""
    return np.squeeze(np.asarray(_parameters_of(expected), dtype=float))


def note_on_estimate(answer: Any) -> str:
    """Say how a whole `Estimate` was read, in case something else was meant."""
    if not isinstance(answer, Estimate):
        return ""
    return (
        "A whole Estimate is read as its parameters. If something else is asked for, "
        "give that attribute."
    )


def agrees(given: Array, expected: Any, tolerance: float) -> bool:
    """Whether each entry is within a relative `tolerance` of the expected one."""
    target = as_target(expected)
    return (
        given.shape == target.shape and not wrong_entries(given, target, tolerance).size
    )


def wrong_entries(given: Array, target: Array, tolerance: float) -> NDArray[np.intp]:
    """The flat indices at which two arrays of one shape disagree."""
    largest = np.abs(target).max(initial=0) or 1.0
    round_off = 1e-9 * largest
    # Only an entry that should be zero is judged against the size of the others.
    # A small one may be in another unit, so it keeps the relative tolerance.
    floor = np.where(np.abs(target) > round_off, 0, 1e-3 * tolerance * largest)
    return np.flatnonzero(~np.isclose(given, target, tolerance, round_off + floor))


def has_digits_of(given: Array, expected: Any) -> bool:
    """Whether `given` is `expected` to 0.1%, or rounded to two or three figures."""
    round_to = np.vectorize(lambda number, figures: float(f"{number:.{figures}g}"))
    return any(agrees(given, round_to(as_target(expected), n), 1e-3) for n in (2, 3, 9))


def common_slips(expected: Any) -> Iterator[tuple[str, Array]]:
    """The slips that any exercise invites, each with the result that it gives."""
    target = as_target(expected)
    yield "The size is right, but the sign is reversed.", -target
    if target.ndim == 1:
        yield "These are the right numbers in reverse order.", target[::-1]
    if target.ndim == 2:
        yield "This is the transpose: rows and columns are swapped.", target.T


def describe(shape: tuple[int, ...]) -> str:
    """A shape in words."""
    if len(shape) < 2:
        return f"a vector of {shape[0]} numbers" if shape else "a single number"
    return f"a {' × '.join(map(str, shape))} matrix"


def shape_fault(given: Array, shape: tuple[int, ...], subject: str) -> str:
    """Both shapes in words if they differ, or else ""."""
    if given.shape == shape:
        return ""
    return f"{subject} is {describe(given.shape)}, but should be {describe(shape)}."


def _holds(answer: Any, blank: Any) -> bool:
    if isinstance(answer, list | tuple):
        return any(_holds(entry, blank) for entry in answer)
    if isinstance(answer, np.ndarray) and answer.dtype == object:
        return any(_holds(entry, blank) for entry in answer.flat)
    return answer is blank


def _parameters_of(answer: Any) -> Any:
    return answer.parameters if isinstance(answer, Estimate) else answer
