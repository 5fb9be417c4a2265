"""Keeping what an answer prints or displays off the screen."""

import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout

from .replies import shortened

MOST_CHARACTERS_SHOWN = 800
MOST_LINES_SHOWN = 15


class Printed(io.StringIO):
    """A stream that counts all that is written to it, and keeps only the start."""

    count = 0

    def write(self, text: str) -> int:
        room = max(MOST_CHARACTERS_SHOWN + 1 - self.count, 0)
        super().write(text[:room])
        self.count += len(text)
        return len(text)

    def excerpt(self) -> str:
        """The first lines, ending in "…" if there was more."""
        lines = shortened(self.getvalue(), MOST_CHARACTERS_SHOWN).rstrip().splitlines()
        if len(lines) > MOST_LINES_SHOWN:
            lines = [*lines[:MOST_LINES_SHOWN], "…"]
        return "\n".join(lines)


@contextmanager
def output_held_back(printed: Printed) -> Iterator[None]:
    """Send text and warnings to `printed`, and drop what is displayed."""
    with redirect_stdout(printed), redirect_stderr(printed), _notebook_protected():
        yield


@contextmanager
def _notebook_protected() -> Iterator[None]:
    """In a notebook, `display` bypasses the streams, and `exit` ends the kernel."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is None:
        yield
        return
    from IPython.utils.capture import capture_output

    ask_exit = getattr(shell, "ask_exit", None)
    shell.ask_exit = sys.exit
    try:
        with capture_output(stdout=False, stderr=False, display=True):
            yield
    finally:
        shell.ask_exit = ask_exit
