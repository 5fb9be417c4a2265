"""The commands `lab`, `init`, `demo` and `fetch`.

Each imports its heavy libraries itself, so that `geoinv --help` answers at once.
"""

import argparse
import io
import sys
from importlib.metadata import version
from pathlib import Path

from geoinv_helpers.language import gettext, ngettext

from . import course, report
from .checkout import DEFAULT_FOLDER, is_checkout
from .lab import open_lab


def main(arguments: list[str] | None = None) -> None:
    # Titles hold Greek letters, which a redirected Windows console cannot encode.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    parser = _parser()
    options, further = parser.parse_known_args(arguments)
    if further and options.command not in ("lab", "demo"):
        message = gettext("This command does not take: {words}")
        parser.error(message.format(words=" ".join(further)))
    try:
        match options.command:
            case "lab":
                lab(further, options.source)
            case "init" if options.fresh is not None:
                add_fresh_lesson(options.folder.expanduser(), options.fresh)
            case "init":
                init(options.folder.expanduser())
                advice = gettext("To work on it, run this in that folder: {command}")
                print(advice.format(command=f"{report.command()} lab"))
            case "demo":
                demo(further, options.source)
            case "fetch":
                fetch()
            case _:
                parser.print_help()
    except OSError as error:
        sys.exit(f"geoinv: {error}")


def lab(further: list[str], source: bool = False) -> None:
    here = course.working_folder() or Path.cwd() / DEFAULT_FOLDER
    open_lab(_source_folder() if source else _updated_copy(here), further)


def add_fresh_lesson(folder: Path, number: str) -> None:
    lessons = course.lessons_in(course.ORIGINAL)
    lesson = lessons.get(number.zfill(2))
    if lesson is None:
        from geoinv_course.projector.command import lesson_listing

        message = gettext("There is no lesson {number}. Choose one of:")
        sys.exit(f"{message.format(number=number)}\n{lesson_listing(lessons.values())}")
    copy = course.working_copy(folder)
    if not course.lessons_in(folder):
        message = gettext("{folder} is not a course folder: it has no lessons.")
        sys.exit(message.format(folder=copy))
    if is_checkout(folder):
        _updated_copy(folder)
    print(gettext("Wrote {path}").format(path=course.copy_fresh_lesson(lesson, copy)))


def init(folder: Path) -> None:
    if failure := _update(course.working_copy(folder), every_edit=True):
        sys.exit(failure)


def demo(further: list[str], source: bool = False) -> None:
    from geoinv_course.projector.command import project

    def course_folder() -> Path:
        if source:
            return _source_folder()
        here = course.working_folder()
        return _updated_copy(here) if here else course.ORIGINAL

    project(further, course_folder)


def fetch() -> None:
    from geoinv_course.field_data import loading as field_data

    failures = 0
    for name in field_data.DATA_SETS:
        try:
            print(f"{name}: {field_data.fetch(name)}", flush=True)
        except OSError as error:
            print(f"{name}: {error}\n", file=sys.stderr)
            failures += 1
    if failures:
        message = ngettext(
            "{count} of {total} data sets is missing.",
            "{count} of {total} data sets are missing.",
            failures,
        )
        sys.exit(message.format(count=failures, total=len(field_data.DATA_SETS)))


def _update(copy: Path, every_edit: bool = False) -> str:
    """Update a copy and say what changed. Returns what went wrong, or nothing."""
    try:
        changes = course.update_copy(copy)
    except OSError as error:
        return report.failure(copy, error)
    print(report.describe(copy, changes, every_edit), flush=True)
    return report.failure(copy, *changes.failed.values()) if changes.failed else ""


def _updated_copy(folder: Path) -> Path:
    """The copy to open. A failed update does not keep a student from their lessons."""
    copy = course.working_copy(folder)
    if failure := _update(copy):
        if not course.lessons_in(copy):
            sys.exit(failure)
        print(failure, file=sys.stderr)
    return copy


def _source_folder() -> Path:
    if not is_checkout(course.ORIGINAL):
        sys.exit(
            gettext("--source needs a checkout. In one, run: python3 start.py --source")
        )
    return course.ORIGINAL


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="geoinv", description=gettext("A course in geophysical inversion.")
    )
    parser.add_argument(
        "--version",
        action="version",
        version=f"geoinv {version('geoinv')}",
        help=gettext("Show the version of the course."),
    )
    commands = parser.add_subparsers(dest="command", metavar=gettext("COMMAND"))

    def add(
        name: str, arguments: str, summary: str, details: str
    ) -> argparse.ArgumentParser:
        return commands.add_parser(
            name,
            usage=f"geoinv {name} {arguments}",
            help=summary,
            description=f"{summary} {details}",
            allow_abbrev=False,
        )

    lab_parser = add(
        "lab",
        gettext("[--source] [JUPYTERLAB OPTIONS]"),
        gettext("Open your copy of the course in JupyterLab."),
        gettext(
            "It first updates the copy that you are in, or else ./{folder}. Options "
            "such as --no-browser go to JupyterLab."
        ).format(folder=DEFAULT_FOLDER),
    )
    init_parser = add(
        "init",
        gettext("DIR [--fresh NN]"),
        gettext("Copy the course to a working folder, or update one."),
        gettext("A file that you have changed is never overwritten."),
    )
    init_parser.add_argument(
        "folder", metavar=gettext("DIR"), type=Path, help=gettext("The working folder.")
    )
    init_parser.add_argument(
        "--fresh",
        metavar="NN",
        help=gettext("Only add an unedited lesson NN beside yours."),
    )
    demo_parser = add(
        "demo",
        gettext("[--source] [NN | NOTEBOOK] [VOILA OPTIONS]"),
        gettext("Project the explorers of a lesson or a notebook, with no code."),
        gettext(
            "Name a lesson by its number, or any notebook by its path. With neither, "
            "it lists the lessons. Further options go to Voilà."
        ),
    )
    for command in (lab_parser, demo_parser):
        command.add_argument(
            "--source",
            action="store_true",
            help=gettext("Use notebooks/ beside start.py, and not your copy."),
        )
    add(
        "fetch",
        "",
        gettext("Download the field data ahead of time."),
        gettext("The lessons then need no network."),
    )
    return parser
