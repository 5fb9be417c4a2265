"""Which cells of a notebook make its demo."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cache
from itertools import dropwhile, takewhile
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from geoinv_course.cells import Tag, folds_in, has_tag
from geoinv_helpers.language import gettext

from . import untagged

_NUMBERED_LIST = re.compile(r"^1[.)] ", re.MULTILINE)


def read(path: Path) -> NotebookNode:
    """The notebook in a file. One that cannot be read raises OSError."""
    try:
        notebook: NotebookNode = nbformat.read(path, as_version=4)
    except (ValueError, AttributeError, TypeError, nbformat.ValidationError):
        raise DamagedNotebookError(path) from None
    return notebook


class DamagedNotebookError(OSError):
    def __init__(self, path: Path) -> None:
        message = gettext("{path} is damaged: it cannot be read as a notebook.")
        super().__init__(message.format(path=path))


def title(path: Path) -> str:
    """A notebook's first heading, such as "08 · Instability and truncation"."""
    return _heading(read(path)) or path.stem


def _heading(notebook: NotebookNode) -> str:
    text = "\n".join(cell.source for cell in filter(_is_text, notebook.cells))
    heading = re.search(r"^# (.*)", text, re.MULTILINE)
    return heading[1].strip() if heading else ""


def demo_titles(lessons: dict[str, Path]) -> dict[str, str]:
    """The lessons that have a demo. A damaged one must not stop the others."""
    titles = {}
    for number, lesson in lessons.items():
        with suppress(OSError):
            if found := _demo_title(lesson, hash(lesson.read_bytes())):
                titles[number] = found
    return titles


@cache  # Every page lists every lesson, and parsing them all takes half a second.
def _demo_title(lesson: Path, _version: int) -> str:
    notebook = read(lesson)
    is_tagged = any(has_tag(cell, Tag.EXPLORER) for cell in notebook.cells)
    if is_tagged or demo_cells(notebook):
        return _heading(notebook) or lesson.stem
    return ""


def demo_cells(notebook: NotebookNode) -> list[NotebookNode]:
    """The code to run, up to the last explorer and without the exercises.

    An explorer's cell has its `question` and `answer`, as Markdown, in its metadata.
    """
    cells = notebook.cells
    explorers = _places_of(Tag.EXPLORER, "explore", cells)
    exercises = _places_of(Tag.EXERCISE, "check", cells)
    # The text of an explorer lies between the explorers on either side of it.
    edges = [-1, *explorers, len(cells)]
    slides = {
        place: {
            "question": _question(cells[previous + 1 : place]),
            "answer": _answer(cells[place + 1 : following]),
        }
        for previous, place, following in zip(edges, explorers, edges[2:], strict=False)
    }
    return [
        nbformat.v4.new_code_cell(cell.source, metadata=slides.get(place, {}))
        for place, cell in enumerate(cells[: max(explorers, default=-1) + 1])
        if cell.cell_type == "code" and (place in slides or place not in exercises)
    ]


def _places_of(tag: Tag, function: str, cells: Sequence[NotebookNode]) -> list[int]:
    """The code cells that have this tag, or that call this function of the helper."""
    code = {
        place: untagged.without_comments_and_strings(cell.source)
        for place, cell in enumerate(cells)
        if cell.cell_type == "code"
    }
    call = untagged.calls_to(function, "\n".join(code.values()))
    return [p for p in code if has_tag(cells[p], tag) or call.search(code[p])]


def _question(above: Sequence[NotebookNode]) -> str:
    if tagged := [cell for cell in above if has_tag(cell, Tag.QUESTION)]:
        return str(tagged[-1].source)
    upward = dropwhile(lambda cell: not _is_text(cell), reversed(above))
    return untagged.question_in(_leading_texts(upward)[::-1])


def _answer(below: Sequence[NotebookNode]) -> str:
    # What follows another question is the answer to that one.
    below = list(takewhile(lambda cell: not has_tag(cell, Tag.QUESTION), below))
    for place, cell in enumerate(below):
        if has_tag(cell, Tag.ANSWER):
            answer = "\n\n".join(folds_in(cell.source)) or cell.source
            before = "\n\n".join(_leading_texts(below[:place]))
            return _without_replies_to_tasks(answer, before)
    return _without_replies_to_tasks(*untagged.answer_in(_leading_texts(below)))


def _without_replies_to_tasks(answer: str, before: str) -> str:
    """A lesson numbers some things to try, and its answer ends with a reply to each.

    The class has not seen those tasks. A list that a colon introduces is not replies.
    """
    opening = _NUMBERED_LIST.split(answer, maxsplit=1)[0].strip()
    if _NUMBERED_LIST.search(before) and opening and not opening.endswith(":"):
        return opening
    return answer


def _leading_texts(cells: Iterable[NotebookNode]) -> list[str]:
    """The Markdown of these cells, as far as the first cell of another kind."""
    return [cell.source for cell in takewhile(_is_text, cells)]


def _is_text(cell: NotebookNode) -> bool:
    return bool(cell.cell_type == "markdown")
