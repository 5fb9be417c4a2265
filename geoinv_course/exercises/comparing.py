"""Reading an answer as numbers, and comparing it with the expected ones."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geoinv_helpers import Estimate
from geoinv_helpers.language import gettext, gettext_noop

from . import replies
from .verdicts import NotYet, Unanswered

Array = NDArray[np.float64]

ROUND_OFF = 1e-12  # of the largest entry
DIGITS_TOLERANCE = 1e-3  # within this, an answer has the digits of a slip's result


def as_numbers(answer: Any) -> Array:
    """Read a number, list, tuple, column, Series or matrix; drop axes of length 1.

    An `Estimate` is read as its parameters.
    """
    try:
        _refuse_what_is_not_numbers(answer)
        numbers = _as_array(answer)
    except OverflowError:
        raise NotYet(
            gettext("Your answer holds a number that is too large to compute with.")
        ) from None
    except (TypeError, ValueError, RecursionError):
        if isinstance(answer, tuple):
            raise NotYet(
                gettext(
                    "Your answer is a tuple of things of different kinds or shapes. If "
                    "a function returned them all, pick the one that is asked for."
                )
            ) from None
        raise NotYet(gettext(replies.NOT_NUMBERS)) from None
    if not np.isfinite(numbers).all():
        raise NotYet(gettext(replies.NOT_FINITE))
    return numbers


def _refuse_what_is_not_numbers(answer: Any) -> None:
    if _holds(answer, ...):
        raise Unanswered
    if answer is None:
        raise NotYet(reply_to_none())
    if _holds(answer, None):
        raise NotYet(
            gettext(
                "Your answer holds None. That is what a function gives if it only "
                "prints, or has no `return`."
            )
        )
    if isinstance(answer, str):
        raise NotYet(
            gettext("Your answer is text. Give numbers, without quotes or units.")
        )
    if callable(answer):
        raise NotYet(
            gettext("Your answer is a function. Give the numbers that it computes.")
        )


def _as_array(answer: Any) -> Array:
    answer = _parameters_of(answer)
    if isinstance(answer, list | tuple):
        answer = [np.squeeze(_parameters_of(entry)) for entry in answer]
    if np.iscomplexobj(answer):
        raise NotYet(gettext("Your answer is complex, but the result is real."))
    return np.squeeze(np.asarray(answer, dtype=float))


def as_target(expected: Any) -> Array:
    """A key's own numbers, in the form that `as_numbers` gives."""
    return np.squeeze(np.asarray(_parameters_of(expected), dtype=float))


def reply_to_none() -> str:
    """Say where a None usually comes from."""
    return gettext(
        "Your answer is None. That is what a function gives if it only prints, or has "
        "no `return`."
    )


def note_on_estimate(answer: Any) -> str:
    """Say how a whole `Estimate` was read, in case something else was meant."""
    if not isinstance(answer, Estimate):
        return ""
    return gettext(
        "A whole Estimate is read as its parameters. If something else is asked for, "
        "give that attribute."
    )


def margins_of(target: Array, tolerance: float) -> Array:
    """How far an answer may be from each entry of `target`.

    The tolerance is relative to the entry itself, however small, because the entries
    may have different units. A zero has no size, so it is judged by the largest entry.
    """
    sizes = np.abs(target).ravel()
    largest = sizes.max(initial=0) or 1.0
    margins = tolerance * sizes
    margins[sizes == 0] = max(1e-3 * tolerance, 1e-9) * largest
    # A tiny entry with few digits, such as 6.67e-11, was typed by the key's author.
    # One with all sixteen was computed, and may be a zero with round-off.
    for index in np.flatnonzero(
        (sizes > 0) & (tolerance * sizes < ROUND_OFF * largest)
    ):
        if _to_figures(sizes[index], 8) != sizes[index]:
            is_round_off = sizes[index] < ROUND_OFF * largest
            margins[index] = (1e-9 if is_round_off else ROUND_OFF) * largest
    return margins.reshape(target.shape)


def wrong_entries(given: Array, target: Array, tolerance: float) -> NDArray[np.intp]:
    """The flat indices at which two arrays of one shape disagree."""
    return np.flatnonzero(~_within(given, target, margins_of(target, tolerance)))


def agrees(given: Array, expected: Any, tolerance: float) -> bool:
    """Whether each entry is within a relative `tolerance` of the expected one."""
    target = as_target(expected)
    if given.shape != target.shape:
        return False
    return wrong_entries(given, target, tolerance).size == 0


def usual_roundings(target: Array) -> list[Array]:
    """`target` as it may be typed: to two figures, to three, or in full."""
    return [_rounded(target, 2), _rounded(target, 3), target]


def has_digits_of(given: Array, expected: Any) -> bool:
    """Whether `given` is `expected` to 0.1%, or rounded to two or three figures."""
    target = as_target(expected)
    margins = margins_of(target, DIGITS_TOLERANCE)
    return any(_within(given, r, margins).all() for r in usual_roundings(target))


def roundings_by_figures(target: Array) -> list[Array]:
    """`target` rounded to one significant figure, then to two, and so on."""
    return [_rounded(target, figures) for figures in range(1, 7)]


def roundings_by_decimals(target: Array) -> list[Array]:
    """`target` rounded to whole numbers, then to one decimal, and so on."""
    to_decimals = np.vectorize(lambda x, n: round(float(x), int(n)), otypes=[float])
    return [to_decimals(target, decimals) for decimals in range(7)]


def is_rounding_of(given: Array, target: Array, tolerance: float) -> bool:
    """Whether too few digits are all that is wrong with `given`."""
    if given.shape != target.shape:
        return False
    by_figures = roundings_by_figures(target)
    # One figure can match by chance, and confirming it would guide a guess.
    if np.all((given == by_figures[0]) | (given == 0)):
        return False
    is_rounded = np.any([given == rounded for rounded in by_figures], axis=0)
    if is_rounded.ravel()[wrong_entries(given, target, tolerance)].all():
        return True
    # Only rounding to a number of decimals can turn a small entry into zero.
    return any(np.all(given == rounded) for rounded in roundings_by_decimals(target))


def common_slips(expected: Any) -> Iterator[tuple[str, Array]]:
    """The slips that are possible in any exercise, each with its result."""
    target = as_target(expected)
    yield gettext_noop("The size is right, but the sign is reversed."), -target
    if target.ndim == 1:
        reply = gettext_noop("These are the right numbers in reverse order.")
        yield reply, target[::-1]
    if target.ndim == 2:
        reply = gettext_noop("This is the transpose: rows and columns are swapped.")
        yield reply, target.T


def _within(given: Array, target: Array, margins: Array) -> NDArray[np.bool_]:
    with np.errstate(all="ignore"):  # a slip's result may be infinite
        return np.isfinite(target) & (np.abs(given - target) <= margins)


def _to_figures(number: float, figures: int) -> float:
    return float(f"{number:.{figures}g}")


def _rounded(target: Array, figures: int) -> Array:
    return np.reshape([_to_figures(x, figures) for x in target.flat], target.shape)


def _holds(answer: Any, blank: Any) -> bool:
    if isinstance(answer, list | tuple):
        return any(_holds(entry, blank) for entry in answer)
    if isinstance(answer, np.ndarray) and answer.dtype == object:
        return any(_holds(entry, blank) for entry in answer.flat)
    return answer is blank


def _parameters_of(answer: Any) -> Any:
    return answer.parameters if isinstance(answer, Estimate) else answer
