"""What the checker decides about an answer."""

from dataclasses import dataclass
from enum import StrEnum


class Status(StrEnum):
    """The kinds of verdict. Their values are the same in every language."""

    CORRECT = "correct"
    WRONG = "wrong"
    UNANSWERED = "unanswered"
    STOPPED = "stopped"  # by the limit on time, memory or printed text


@dataclass(frozen=True)
class Verdict:
    """The `status` of an answer, and the `message` that `gi.check` prints for it."""

    status: Status
    message: str

    @property
    def correct(self) -> bool:
        """Whether the answer is right."""
        return self.status == Status.CORRECT

    def __bool__(self) -> bool:
        # Without this, `assert gi.judge(...)` would pass every answer.
        return self.correct


class NotCorrect(AssertionError):
    """Raised by `gi.check(..., strict=True)`. It holds the `verdict`."""

    def __init__(self, verdict: Verdict) -> None:
        super().__init__(verdict)
        self.verdict = verdict

    def __str__(self) -> str:
        return self.verdict.message


class NotYet(Exception):
    """A wrong answer. The message is the reply, then each note that is not empty."""

    def __init__(self, reply: str, *notes: str) -> None:
        super().__init__("\n".join(text for text in (reply, *notes) if text))


class OverLimit(NotYet):
    """An answer that took too much time or memory, or printed too much."""


class Unanswered(Exception):
    """The dots of the template are still there."""
