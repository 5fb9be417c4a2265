"""Telling the student what an update did."""

import os
import sys
from pathlib import Path

from geoinv_helpers.language import gettext, ngettext

from . import checkout, course
from .record import NewerFormatError
from .update import Changes

LONGEST_LIST = 6  # of added or replaced files; a longer one is summarised


def command() -> str:
    """How this user calls us: start.py puts no `geoinv` on their PATH."""
    if Path(sys.prefix).resolve() != course.ORIGINAL / ".venv":
        return "geoinv"
    python = "py" if os.name == "nt" else "python3"
    return f'{python} "{course.ORIGINAL / "start.py"}"'


def describe(folder: Path, changes: Changes, every_edit: bool = False) -> str:
    """An edited file is named once for each new version of it, unless `every_edit`."""
    kept = changes.edited if every_edit else changes.outdated
    news = [
        *_lists(changes, kept),
        *_advice(folder, changes, kept),
        *_conflicts(),
    ]
    lines = [gettext("Your copy of the course is {folder}").format(folder=folder)]
    if changes.record_was_damaged:
        lines.append(gettext("Its record was damaged, and has been made again."))
    if news and folder.with_name(course.PACKAGE.name).is_dir():
        which = gettext(
            "Your work goes in {copy}. The folder {program}, with an underscore, is "
            "the course's program."
        )
        lines.append(which.format(copy=folder.name, program=course.PACKAGE.name))
    return "\n".join(lines + news)


def failure(folder: Path, *errors: OSError) -> str:
    """Why an update is incomplete, and what to do about it."""
    cause = gettext("Could not update {folder}: {reason}")
    lines = [cause.format(folder=folder, reason=errors[0])]
    if more := len(errors) - 1:
        others = ngettext(
            "{count} more file failed.", "{count} more files failed.", more
        )
        lines.append(others.format(count=more))
    if not isinstance(errors[0], NewerFormatError):  # That one has its own remedy.
        remedy = gettext(
            "Nothing is lost. Make the folder writable or free some disk space, and "
            "run this again; or make a copy elsewhere: {command} init DIR"
        )
        lines.append(remedy.format(command=command()))
    return "\n".join(lines)


def _lists(changes: Changes, kept: list[str]) -> list[str]:
    def labelled(name: str) -> str:
        if name in changes.old_lessons:
            return gettext("{name} (an old version)").format(name=name)
        return name

    sections = {
        gettext("Added:"): _shorten(changes.added),
        gettext(
            "Replaced, as you had not changed them (see .geoinv/replaced for the old):"
        ): _shorten(changes.replaced),
        gettext("Carried over from the checkout, which keeps them too:"): [
            labelled(name) for name in changes.carried
        ],
        gettext("Left as you have them, though the course's version differs:"): [
            labelled(name) for name in kept if name not in changes.carried
        ],
        gettext("Saved during an update, and kept beside your later save:"): (
            changes.rescued
        ),
    }
    lines = []
    for heading, names in sections.items():
        if names:
            lines += [heading, *(f"  {name}" for name in names)]
    return lines


def _advice(folder: Path, changes: Changes, kept: list[str]) -> list[str]:
    """How to get the course's version of the files that were not replaced."""
    lines = []
    old = [name for name in changes.carried + kept if name in changes.old_lessons]
    if old:
        lines.append(
            gettext(
                "An old version keeps your work, but lacks the course's later changes."
            )
        )
    lessons = [name for name in kept if _is_lesson(name)]
    if numbers := sorted({_number(name) for name in old or lessons}):
        lines.append(gettext("For the course's version of a lesson, beside yours:"))
        lines.append(f'  {command()} init "{folder}" --fresh {numbers[0]}')
    if len(numbers) > 1:
        another = gettext("For another lesson, type its number in place of {number}.")
        lines.append(another.format(number=numbers[0]))
    if len(kept) > len(lessons):
        lines.append(
            gettext(
                "For the course's version of a data file or a page, rename yours and "
                "start again."
            )
        )
    return lines


def _conflicts() -> list[str]:
    names = checkout.conflicts(course.ORIGINAL)
    if not names:
        return []
    message = gettext(
        "git has left conflict marks in the checkout's {names}. To clear them, see "
        "{page}"
    )
    page = course.ORIGINAL / "docs" / "updating.md"
    return [message.format(names=", ".join(names), page=page)]


def _is_lesson(name: str) -> bool:
    return Path(name).match(course.LESSON_PATTERN)


def _number(lesson: str) -> str:
    return Path(lesson).name[:2]


def _shorten(names: list[str]) -> list[str]:
    """A long list becomes the lessons' numbers, and a count of the rest."""
    if len(names) <= LONGEST_LIST:
        return names
    lines = []
    if numbers := [_number(name) for name in names if _is_lesson(name)]:
        lessons = ngettext("lesson {numbers}", "lessons {numbers}", len(numbers))
        lines.append(lessons.format(numbers=", ".join(numbers)))
    if count := len(names) - len(numbers):
        others = ngettext(
            "{count} file in data/ or docs/", "{count} files in data/ and docs/", count
        )
        lines.append(others.format(count=count))
    return lines
