"""Stopping an answer that runs, allocates or prints without end.

Python calls a trace function before each line, as it does for a debugger, and an
exception from that function stops the code. This needs no process, thread or signal,
so it works on every system and in a browser. It cannot stop a single long step of
compiled code, such as one huge matrix product, before that step ends.
"""

import dis
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic
from types import FrameType
from typing import Any, TypeVar

from geoinv_helpers.language import gettext

from .memory import MEGABYTE, allocation_refused_beyond, memory_gauge
from .printing import Printed, output_held_back
from .verdicts import OverLimit

SECONDS = 10.0  # for all the trials of one answer together
MEGABYTES = 500.0  # likewise
MOST_PRINTED = 200_000  # characters, in one trial
_SECONDS_BETWEEN_CHECKS = 0.01
_JUMP_TO_ITSELF = bytes([dis.opmap["JUMP_BACKWARD"], 1])

Result = TypeVar("Result")


@contextmanager
def limits_of(
    seconds: float = SECONDS, megabytes: float = MEGABYTES
) -> Iterator["Supervisor"]:
    """Give a supervisor for all the calls that one answer needs."""
    # The system's limit is the higher one, for what the supervisor would see too late.
    ceiling = int(2 * megabytes * MEGABYTE)
    with memory_gauge() as bytes_taken, allocation_refused_beyond(ceiling):
        yield Supervisor(seconds, megabytes, bytes_taken)


class Supervisor:
    """Runs calls within shared limits, and records which functions they enter."""

    def __init__(
        self, seconds: float, megabytes: float, bytes_taken: Callable[[], int]
    ) -> None:
        self.entered: set[tuple[str, str]] = set()  # module and function
        self._seconds, self._megabytes = seconds, megabytes
        self._bytes_taken = bytes_taken
        self._seconds_left = seconds
        self._deadline = self._next_check = 0.0
        self._printed = Printed()
        self._is_running = False
        self._excess = ""  # the reply, once a limit has been passed

    def run(self, call: Callable[[], Result], printed: Printed) -> Result:
        """Return what `call` returns, or raise `OverLimit`."""
        self._printed = printed
        self._deadline = monotonic() + self._seconds_left
        try:
            with output_held_back(printed):
                result = self._traced(call)
        except MemoryError:
            self._excess = self._too_much_memory()
        except _Stop:
            pass
        finally:
            self._seconds_left = self._deadline - monotonic()
        if excess := self._excess or self._find_excess():
            raise OverLimit(excess)
        return result

    def _traced(self, call: Callable[[], Result]) -> Result:
        earlier_tracer = sys.gettrace()  # of a debugger, for example
        self._is_running = True
        sys.settrace(self._on_call)
        try:
            return call()
        finally:
            self._is_running = False
            sys.settrace(earlier_tracer)

    def _on_call(self, frame: FrameType, event: str, _: Any) -> Any:
        if _is_import(frame):
            return self._wait_for_import()
        self.entered.add((frame.f_globals.get("__name__", ""), frame.f_code.co_name))
        # In Python 3.11, `while True: pass` is one instruction, and starts no line.
        frame.f_trace_opcodes = _JUMP_TO_ITSELF in frame.f_code.co_code
        return self._on_line

    def _on_line(self, frame: FrameType, event: str, _: Any) -> Any:
        if event in ("line", "opcode") and monotonic() >= self._next_check:
            self._excess = self._excess or self._find_excess()
            if self._excess:
                raise _Stop(self._resume)
            self._next_check = monotonic() + _SECONDS_BETWEEN_CHECKS
        return self._on_line

    def _wait_for_import(self) -> Any:
        """Do not count an import's time, and do not leave a module half loaded."""
        started = monotonic()

        def on_event_of_module(frame: FrameType, event: str, _: Any) -> Any:
            if event == "return":
                self._deadline += monotonic() - started
                sys.settrace(self._on_call)
            return on_event_of_module

        sys.settrace(lambda *_: None)  # With None itself, no return would be reported.
        return on_event_of_module

    def _resume(self, frame: FrameType | None) -> None:
        """Trace again, in `frame` and in those of its callers that are the answer's."""
        if not self._is_running:
            return
        sys.settrace(self._on_call)
        while frame is not None and frame.f_code is not Supervisor._traced.__code__:
            frame.f_trace = self._on_line
            frame = frame.f_back

    def _find_excess(self) -> str:
        if self._printed.count > MOST_PRINTED:
            return gettext(
                "The check stopped, because your answer printed too much. Look for a "
                "loop that never ends, or print less."
            )
        if self._bytes_taken() > self._megabytes * MEGABYTE:
            return self._too_much_memory()
        if monotonic() > self._deadline:
            return gettext(
                "The check stopped, because your answer took more than {seconds:g} s. "
                "Look for a loop that never ends, or that has too many steps."
            ).format(seconds=self._seconds)
        return ""

    def _too_much_memory(self) -> str:
        return gettext(
            "The check stopped, because your answer needed too much memory. The limit "
            "is {megabytes:g} MB. Look for a list or an array that grows without end, "
            "or that is far too large."
        ).format(megabytes=self._megabytes)


def _is_import(frame: FrameType) -> bool:
    """Whether the frame runs a module's own file, which `exec` of a string does not."""
    code = frame.f_code
    is_own_file = code.co_filename == frame.f_globals.get("__file__")
    return is_own_file and code.co_name == "<module>"


class _Stop(BaseException):
    """Raised inside the answer. `except Exception` does not catch it."""

    def __init__(self, resume: Callable[[FrameType], None]) -> None:
        self._resume = resume

    def __del__(self) -> None:
        # Python switches tracing off when a trace function raises. If a bare `except:`
        # in the answer discards this exception, tracing must start again.
        self._resume(sys._getframe(1))
