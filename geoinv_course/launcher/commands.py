"""The commands `lab`, `init`, `demo` and `fetch`.

Each imports its heavy libraries itself, so that `geoinv --help` answers at once.
"""

import argparse
import io
import sys
from collections.abc import Iterable
from importlib.metadata import version
from pathlib import Path
from urllib.parse import quote

from . import course, report
from .checkout import DEFAULT_FOLDER, is_checkout


def main(arguments: list[str] | None = None) -> None:
    # Titles hold Greek letters, which a redirected Windows console cannot encode.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    parser = _parser()
    options, further = parser.parse_known_args(arguments)
    if further and options.command not in ("lab", "demo"):
        parser.error(f"unrecognized arguments: {' '.join(further)}")
    try:
        match options.command:
            case "lab":
                lab(further, options.source)
            case "init" if options.fresh is not None:
                add_fresh_lesson(options.folder.expanduser(), options.fresh)
            case "init":
                init(options.folder.expanduser())
                print(f"To work on it, run this in that folder: {report.command()} lab")
            case "demo":
                demo(further, options.source)
            case "fetch":
                fetch()
            case _:
                parser.print_help()
    except OSError as error:
        sys.exit(f"geoinv: {error}")


def lab(further: list[str], source: bool = False) -> None:
    from jupyterlab.labapp import LabApp

    here = course.working_folder() or Path.cwd() / DEFAULT_FOLDER
    folder = _source_folder() if source else _updated_copy(here)
    first, *_ = course.lessons_in(folder).values()
    defaults = {
        "--ServerApp.root_dir": folder,
        "--LabApp.default_url": f"/lab/tree/notebooks/{quote(first.name)}",
        "--ServerApp.allow_root": True,  # In a container there is often no other user.
        # Jupyter drops a larger upload in silence. By default the limit is 10 MB.
        "--ServerApp.tornado_settings": {"websocket_max_message_size": 2**30},
        "--ServerApp.contents_manager_class": f"{__package__}.server.Contents",
    }
    # Jupyter refuses an option that is given twice.
    given = {argument.partition("=")[0] for argument in further}
    if "--notebook-dir" in given:
        given.add("--ServerApp.root_dir")
    ours = [f"{name}={value}" for name, value in defaults.items() if name not in given]
    LabApp.launch_instance([*ours, *further])  # type: ignore[no-untyped-call]


def add_fresh_lesson(folder: Path, number: str) -> None:
    lessons = course.lessons_in(course.ORIGINAL)
    if number.zfill(2) not in lessons:
        choices = _listing(lessons.values())
        sys.exit(f"There is no lesson {number}. Choose one of:\n{choices}")
    if not course.lessons_in(folder):
        sys.exit(f"{folder.resolve()} is not a course folder: it has no lessons.")
    if is_checkout(folder):
        folder = _updated_copy(folder)
    print(f"Wrote {course.copy_fresh_lesson(lessons[number.zfill(2)], folder)}")


def init(folder: Path) -> None:
    if failure := _update(course.working_copy(folder), every_edit=True):
        sys.exit(failure)


def demo(further: list[str], source: bool = False) -> None:
    from geoinv_course.projector.slides import demo_cells, demo_titles, read

    if source:
        folder = _source_folder()
    elif here := course.working_folder():
        folder = _updated_copy(here)
    else:
        folder = course.ORIGINAL
    lessons = course.lessons_in(folder)
    number = further[0].zfill(2) if further and further[0][:1] != "-" else None
    if number in lessons and demo_cells(read(lessons[number])):
        from geoinv_course.projector.app import Projector

        Projector.launch_instance([str(lessons[number]), *further[1:]])
        return
    choices = _listing(lessons[number] for number in demo_titles(lessons))
    if number is not None:
        sys.exit(f"There is no demo of lesson {further[0]}. Choose one of:\n{choices}")
    print(f"Choose a lesson to project, as in `geoinv demo 08`:\n{choices}")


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
        sys.exit(f"{failures} of {len(field_data.DATA_SETS)} data sets are missing.")


def _update(copy: Path, every_edit: bool = False) -> str:
    """Update a copy and say what changed. Gives what went wrong, if anything did."""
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
        sys.exit("--source needs a checkout. In one, run: python3 start.py --source")
    return course.ORIGINAL


def _listing(lessons: Iterable[Path]) -> str:
    from geoinv_course.projector.slides import title

    return "\n".join(f"  {title(lesson)}" for lesson in lessons)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="geoinv", description="A course in geophysical inversion."
    )
    parser.add_argument(
        "--version", action="version", version=f"geoinv {version('geoinv')}"
    )
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    def add(
        name: str, usage: str, summary: str, details: str
    ) -> argparse.ArgumentParser:
        return commands.add_parser(
            name,
            usage=f"geoinv {name} {usage}",
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}. {details}",
            allow_abbrev=False,
        )

    opening = add(
        "lab",
        "[--source] [JUPYTERLAB OPTIONS]",
        "open your copy of the course in JupyterLab",
        f"It first updates the copy that you are in, or else ./{DEFAULT_FOLDER}. "
        "Options such as --no-browser go to JupyterLab.",
    )
    copying = add(
        "init",
        "DIR [--fresh NN]",
        "copy the course to a working folder, or update one",
        "A file that you have changed is never overwritten.",
    )
    copying.add_argument("folder", metavar="DIR", type=Path, help="the working folder")
    copying.add_argument(
        "--fresh", metavar="NN", help="only add an unedited lesson NN beside yours"
    )
    projecting = add(
        "demo",
        "[--source] [NN [VOILA OPTIONS]]",
        "project a lesson's explorers, with no code",
        "With no number, it lists the lessons. Further options go to Voilà.",
    )
    for command in (opening, projecting):
        command.add_argument(
            "--source", action="store_true", help="use the checkout's own notebooks/"
        )
    add(
        "fetch",
        "",
        "download the field data ahead of time",
        "The lessons then need no network.",
    )
    return parser
