"""Which cells of a lesson make its demo."""

import re
from contextlib import suppress
from functools import cache
from itertools import takewhile
from pathlib import Path

import nbformat
from nbformat import NotebookNode

EXPLORER = re.compile(r"^@gi\.explore\(", re.MULTILINE)
EXERCISE = "gi.check("
PREDICTION = "**Predict:**"
ANSWER = re.compile(r"\*\*The prediction\.\*\*(.*?)(?:\n\n|</details>)", re.DOTALL)
FOLD = re.compile(r"</?details>|<summary>.*?</summary>")


def read(lesson: Path) -> NotebookNode:
    try:
        notebook: NotebookNode = nbformat.read(lesson, as_version=4)
    except (ValueError, AttributeError, nbformat.ValidationError):
        raise OSError(
            f"{lesson} is damaged: it cannot be read as a notebook. For an unedited "
            f'copy: geoinv init "{lesson.parents[1]}" --fresh {lesson.name[:2]}'
        ) from None
    return notebook


def title(lesson: Path) -> str:
    """The lesson's heading, such as "08 · Instability and truncation"."""
    return _heading(read(lesson)) or lesson.stem


def _heading(notebook: NotebookNode) -> str:
    text = "\n".join(cell.source for cell in notebook.cells)
    heading = re.search(r"^# (\d\d · .*)", text, re.MULTILINE)
    return heading[1] if heading else ""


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
    code = (c.source for c in notebook.cells if c.cell_type == "code")
    return (
        (_heading(notebook) or lesson.stem) if any(map(EXPLORER.search, code)) else ""
    )


def answer_in(discussion: str) -> str:
    """The answer to the prediction, or failing that all that is folded away."""
    if found := ANSWER.search(discussion):
        return found[1].strip()
    before, fold, _ = discussion.partition("</details>")
    return FOLD.sub("", before).strip() if fold else ""


def demo_cells(notebook: NotebookNode) -> list[NotebookNode]:
    """The code to run, up to the last explorer and without the exercises.

    An explorer's cell has its `question` and `answer`, as Markdown, in its metadata.
    """
    cells: list[NotebookNode] = []
    question, end = "", 0
    for place, cell in enumerate(notebook.cells):
        if cell.cell_type == "markdown":
            _, opening, rest = cell.source.rpartition(PREDICTION)
            question = opening + rest if opening else ""
        elif cell.cell_type == "code" and EXPLORER.search(cell.source):
            later = notebook.cells[place + 1 :]
            after = takewhile(lambda c: c.cell_type == "markdown", later)
            slide = {
                "question": question,
                "answer": answer_in("\n\n".join(c.source for c in after)),
            }
            cells.append(nbformat.v4.new_code_cell(cell.source, metadata=slide))
            question, end = "", len(cells)
        elif cell.cell_type == "code" and EXERCISE not in cell.source:
            cells.append(nbformat.v4.new_code_cell(cell.source))
    return cells[:end]
