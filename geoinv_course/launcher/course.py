"""Finding the course and the student's working copy of it."""

from pathlib import Path

from geoinv_helpers.language import gettext

from . import checkout, writing
from .checkout import DEFAULT_FOLDER, is_checkout
from .update import Changes, update

PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the course inside the package; a checkout has it alongside.
ORIGINAL = PACKAGE / "course" if (PACKAGE / "course").is_dir() else PACKAGE.parent
LESSON_PATTERN = "notebooks/[0-9][0-9]_*.ipynb"


def lessons_in(folder: Path) -> dict[str, Path]:
    """The lessons by number. A lesson wins over a student's renamed copy of it."""

    def precedence(path: Path) -> tuple[str, bool, int]:
        is_original = (ORIGINAL / "notebooks" / path.name).exists()
        return path.name[:2], not is_original, len(path.name)

    lessons: dict[str, Path] = {}
    for path in sorted(folder.glob(LESSON_PATTERN), key=precedence):
        lessons.setdefault(path.name[:2], path)
    return lessons


def working_folder() -> Path | None:
    """The checkout or copy that holds the current folder, or else the copy in it."""
    here = Path.cwd()
    names = [path.name for path in ORIGINAL.glob(LESSON_PATTERN)]
    for folder in (here, *here.parents, here / DEFAULT_FOLDER):
        if any((folder / "notebooks" / name).is_file() for name in names):
            return folder
    return None


def working_copy(folder: Path) -> Path:
    """Where the student's files go: `folder` itself, unless it is a checkout."""
    folder = folder.resolve()
    if folder.name == PACKAGE.name and is_checkout(folder.parent):
        message = gettext(
            "{program} is the course's program, and is no place for your work. Your "
            "folder has a hyphen in its name: {copy}"
        )
        copy = folder.with_name(DEFAULT_FOLDER)
        raise OSError(message.format(program=folder, copy=copy))
    return folder / DEFAULT_FOLDER if is_checkout(folder) else folder


def update_copy(folder: Path) -> Changes:
    """Make or update a copy. The one in a checkout also takes the work done there."""
    if folder.name == DEFAULT_FOLDER and is_checkout(folder.parent):
        edits = checkout.own_work(folder.parent)
    else:
        edits = checkout.course_files(ORIGINAL)
    return update(folder, checkout.published(ORIGINAL), edits)


def copy_course(folder: Path) -> tuple[list[Path], list[Path]]:
    """Update a copy; return the files that it lacked, and the ones that differ."""
    changes = update_copy(working_copy(folder))
    for error in changes.failed.values():
        raise error
    return [*map(Path, changes.added)], [*map(Path, changes.edited)]


def copy_fresh_lesson(lesson: Path, folder: Path) -> Path:
    """Write `lesson`, unedited, under a new name that sorts beside the old one."""
    name = f"notebooks/{lesson.name}"
    content = checkout.published(lesson.parents[1]).get(name)
    if content is None:
        message = gettext(
            "There is no unedited {name} here: {path} has been changed. Download the "
            "course again, to another folder, and take it from there."
        )
        raise OSError(message.format(name=lesson.name, path=lesson))
    with writing.locked(folder):
        names = writing.names_beside(folder / name, "fresh")
        target = next(names)
        while not writing.write(folder, target, content):
            target = next(names)
    return target
