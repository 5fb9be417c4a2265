"""What `geoinv demo` does with its arguments."""

import sys
from collections.abc import Callable, Iterable
from pathlib import Path

from geoinv_course.launcher import report
from geoinv_course.launcher.course import lessons_in
from geoinv_helpers.language import gettext

from .slides import DamagedNotebookError, demo_cells, demo_titles, read, title


def project(arguments: list[str], course_folder: Callable[[], Path]) -> None:
    """Project the lesson or notebook that is named first. The rest go to Voilà.

    `course_folder` may update a student's copy, so it is called only for a lesson.
    """
    if not arguments or arguments[0].startswith("-"):
        print(
            gettext(
                "Choose a lesson to project, as in `geoinv demo 08`, or give the path "
                "of a notebook."
            )
        )
        print(_demo_listing(course_folder()))
        return
    name, *options = arguments
    # A lesson's number has neither a suffix nor a folder.
    if Path(name).suffix or Path(name).name != name:
        notebook = _notebook_at(Path(name).expanduser())
    else:
        notebook = _lesson(name, course_folder())
    from .app import Projector  # Voilà is slow to import.

    Projector.launch_instance([str(notebook), *options])


def lesson_listing(lessons: Iterable[Path]) -> str:
    return "\n".join(f"  {title(lesson)}" for lesson in lessons)


def _demo_listing(course: Path) -> str:
    lessons = lessons_in(course)
    return lesson_listing(lessons[number] for number in demo_titles(lessons))


def _lesson(name: str, course: Path) -> Path:
    number = name.zfill(2)
    lesson = lessons_in(course).get(number)
    try:
        if lesson and demo_cells(read(lesson)):
            return lesson
    except DamagedNotebookError as error:
        command = f'{report.command()} init "{course}" --fresh {number}'
        remedy = gettext("For an unedited copy: {command}").format(command=command)
        sys.exit(f"{error} {remedy}")
    refusal = gettext(
        "There is no demo of lesson {name}. Give the path of a notebook, with its "
        ".ipynb, or choose one of these:"
    )
    sys.exit(f"{refusal.format(name=name)}\n{_demo_listing(course)}")


def _notebook_at(path: Path) -> Path:
    if not path.exists():
        problem = gettext("There is no file {path}.")
    elif path.suffix != ".ipynb" or path.is_dir():
        problem = gettext("{path} is not a notebook. Name a file that ends in .ipynb.")
    elif not demo_cells(read(path)):
        problem = gettext(
            "{path} has no explorer to project: no saved cell calls gi.explore. If a "
            "cell shows one through a function of your own, give that cell the tag "
            "“explorer”."
        )
    else:
        return path.resolve()
    sys.exit(problem.format(path=path.absolute()))
