"""The error that bad input raises. Code that reacts to one reads its fields."""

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


def warn(message: str) -> None:
    """Raise a UserWarning that points at the line which called the numerics."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
