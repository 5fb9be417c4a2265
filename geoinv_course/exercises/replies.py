"""The replies to an answer in numbers. The site's pages are given these same ones."""

from collections.abc import Sequence

from geoinv_helpers.language import gettext, gettext_noop, ngettext

MOST_LISTED = 8  # wrong entries that are named in one reply

CORRECT = gettext_noop("✓ Correct.")
NOT_YET = gettext_noop("✗ Not yet.")
NOT_NUMBERS = gettext_noop(
    "Your answer is not a number, or an array of numbers with equally long rows."
)
NOT_FINITE = gettext_noop(
    "Your answer holds NaN or infinity. Look for a division by zero, or the root of a "
    "negative number."
)
IS_NUMBER = gettext_noop("Your answer is a single number.")
IS_MATRIX = gettext_noop("Your answer is a matrix of shape {shape}.")
SEVERAL_SLIPS = gettext_noop(
    "More than one slip gives this result. See which is yours:"
)
NEAR_SLIPS = gettext_noop("It is near a slip's result, so check for this:")
ROUNDED = gettext_noop(
    "That is the right result, rounded too much. Give more digits: it must be within "
    "{percent}%."
)
SIGNS = gettext_noop(
    "The sizes are right, but some of the signs are not. Check whether the question "
    "asks for signs or for absolute values."
)
CLOSE = gettext_noop(
    "Close, but not within {percent}%. If you rounded along the way, keep more digits; "
    "if not, try the hint."
)
MANY_ENTRIES = gettext_noop(
    "Partly right. Look again at entries {entries} and others (counting from 1)."
)
FAR = gettext_noop("Your answer is not within {percent}% of the result. Try the hint.")


def is_vector(count: int) -> str:
    """The sentence for a vector of `count` numbers, with its field not yet filled."""
    return ngettext(
        "Your answer is a vector of {count} number.",
        "Your answer is a vector of {count} numbers.",
        count,
    )


def some_entries(count: int) -> str:
    """The sentence for `count` wrong entries, with its field not yet filled."""
    if count > MOST_LISTED:
        return gettext(MANY_ENTRIES)
    return ngettext(
        "Partly right. Look again at entry {entries} (counting from 1).",
        "Partly right. Look again at entries {entries} (counting from 1).",
        count,
    )


def shape_fault(given: tuple[int, ...], wanted: tuple[int, ...]) -> str:
    """Both shapes in words if they differ, or else ""."""
    return "" if given == wanted else f"{_has_shape(given)} {needs_shape(wanted)}"


def _has_shape(shape: tuple[int, ...]) -> str:
    if len(shape) == 0:
        return gettext(IS_NUMBER)
    if len(shape) == 1:
        return is_vector(shape[0]).format(count=shape[0])
    return gettext(IS_MATRIX).format(shape=written_shape(shape))


def needs_shape(shape: tuple[int, ...]) -> str:
    """The sentence that says which shape is asked for."""
    if len(shape) == 0:
        return gettext("It should be a single number.")
    if len(shape) == 1:
        return ngettext(
            "It should be a vector of {count} number.",
            "It should be a vector of {count} numbers.",
            shape[0],
        ).format(count=shape[0])
    sentence = gettext("It should be a matrix of shape {shape}.")
    return sentence.format(shape=written_shape(shape))


def written_shape(shape: tuple[int, ...]) -> str:
    """Such as "8 × 7"."""
    return " × ".join(map(str, shape))


def one_of(slips: Sequence[str]) -> str:
    """The reply of the one slip that matches, or a list if several do, or ""."""
    if len(slips) > 1:
        return listed(SEVERAL_SLIPS, slips)
    return translated(slips[0]) if slips else ""


def listed(opening: str, slips: Sequence[str]) -> str:
    """An opening sentence, then each slip's reply on a line of its own."""
    return "\n- ".join(translated(text) for text in (opening, *slips))


def translated(text: str) -> str:
    """A key's text in the user's language."""
    return gettext(text) if text else ""  # gettext("") gives the catalogue's header


def shortened(text: str, most: int) -> str:
    """At most `most` characters of `text`, ending in "…" if some were left out."""
    return text if len(text) <= most else text[: most - 1] + "…"
