"""Telling the student what an update did."""

import os
import sys
from pathlib import Path

from . import checkout, course
from .update import Changes


def command() -> str:
    """How this user calls us: start.py puts no `geoinv` on their PATH."""
    if Path(sys.prefix).resolve() != course.ORIGINAL / ".venv":
        return "geoinv"
    return f'{"py" if os.name == "nt" else "python3"} "{course.ORIGINAL / "start.py"}"'


def describe(folder: Path, changes: Changes, every_edit: bool = False) -> str:
    """An edited file is named once for each new version of it, unless `every_edit`."""
    lines = [f"Your copy of the course is {folder}"]
    if changes.record_was_damaged:
        lines.append("Its record was damaged, and has been made again.")
    kept = changes.edited if every_edit else changes.outdated
    for heading, names in [
        ("Added", _shorten(changes.added)),
        (
            "Replaced, as you had not changed them (see .geoinv/replaced for the old)",
            _shorten(changes.replaced),
        ),
        ("Carried over from the checkout, which keeps them too", changes.carried),
        (
            "Left as you have them, though the course's version differs",
            [name for name in kept if name not in changes.carried],
        ),
    ]:
        if names:
            lines += [f"{heading}:", *(f"  {name}" for name in names)]
    if lessons := _lesson_numbers(kept):
        lines.append("For the course's version of a lesson, beside yours:")
        lines.append(f'  {command()} init "{folder}" --fresh {lessons[0]}')
    if len(kept) > len(lessons):
        lines.append("For that of a data file or a page, rename yours and start again.")
    if marked := checkout.conflicts(course.ORIGINAL):
        lines.append(
            f"git has left conflict marks in the checkout's {', '.join(marked)}. To "
            f'clear them, see "Updating" in {course.ORIGINAL / "docs" / "install.md"}'
        )
    return "\n".join(lines)


def failure(folder: Path, *errors: OSError) -> str:
    """Why an update is incomplete, and what to do about it."""
    more = f" (and {len(errors) - 1} more)" if len(errors) > 1 else ""
    cause = f"Could not update {folder}: {errors[0]}{more}"
    if errors[0].errno is None:  # Our own errors give their remedy.
        return cause
    return (
        f"{cause}\nNothing is lost. Make the folder writable or free some disk space, "
        f"and run this again; or make a copy elsewhere: {command()} init DIR"
    )


def _lesson_numbers(names: list[str]) -> list[str]:
    return [Path(n).name[:2] for n in names if Path(n).match(course.LESSON_PATTERN)]


def _shorten(names: list[str]) -> list[str]:
    """A long list becomes the lessons' numbers, and a count of the rest."""
    if len(names) <= 6:
        return names
    lessons = _lesson_numbers(names)
    lines = [f"lessons {', '.join(lessons)}"] if lessons else []
    if others := len(names) - len(lessons):
        lines.append(f"{others} of the files in data/ and docs/")
    return lines
