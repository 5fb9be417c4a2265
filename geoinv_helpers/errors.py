"""Errors and warnings. Code that reacts to an error reads its fields, not its words."""

import inspect
import warnings


class InputError(ValueError):
    """A mistake in what was given, in a student's words.

    Attributes
    ----------
    cause : str
        What is wrong, as whole sentences.
    remedy : str
        What to do about it; empty if there is nothing to suggest.
    line : int or None
        The line of a file where it is, counted from 1.

    Examples
    --------
    >>> print(InputError("A has no rows.", "Give it one for each datum."))
    A has no rows. Give it one for each datum.
    """

    def __init__(self, cause: str, remedy: str = "", line: int | None = None) -> None:
        super().__init__(f"{cause} {remedy}".strip())
        self.cause, self.remedy, self.line = cause, remedy, line


class NotUniqueError(InputError):
    """Many models are equally good."""

    needs_centring = False  # A holds powers of x that round-off cannot tell apart


class ContradictionError(InputError):
    """No model obeys all the constraints."""

    rows: tuple[int, ...] = ()  # of F, from 0


class InputWarning(UserWarning):
    """A doubt about an answer, with a `cause` and a `remedy` as an InputError has."""

    def __init__(self, cause: str, remedy: str = "") -> None:
        super().__init__(f"{cause} {remedy}".strip())
        self.cause, self.remedy = cause, remedy


class RoundOffWarning(InputWarning):
    """Some columns or rows of A may be round-off, or may be in a very small unit."""

    columns: tuple[int, ...] = ()  # from 0
    rows: tuple[int, ...] = ()


class MisfitWarning(InputWarning):
    """The chosen μ has a χ² far above N."""

    can_fit = False  # whether a smaller μ brings χ² down to N


def warn(warning: InputWarning) -> None:
    """Give a warning that points at the line which called the helper."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)


def in_full(number: float) -> str:
    """All the digits, so that a message never shows two different numbers as one.

    >>> in_full(7_450_120.0), in_full(7_450_120.5)
    ('7450120', '7450120.5')
    """
    return repr(float(number)).removesuffix(".0")
