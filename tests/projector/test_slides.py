"""Which code a demo runs, and which text goes on its slides."""

import nbformat
import pytest
from lesson_tools import PATHS
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from geoinv_course.projector.slides import demo_cells

EXPLORER = "@gi.explore('T')\ndef draw(): ..."
TASKS = "1. Try this.\n2. Try that."


def text(source, *tags):
    return new_markdown_cell(source, metadata={"tags": list(tags)})


def code(source, *tags):
    return new_code_cell(source, metadata={"tags": list(tags)})


def fold(inside):
    return f"<details><summary>Why</summary>\n\n{inside}\n\n</details>"


def slides_of(*cells):
    found = demo_cells(new_notebook(cells=list(cells)))
    return [(c.metadata.question, c.metadata.answer) for c in found if c.metadata]


def code_run_for(*sources):
    return [c.source for c in demo_cells(new_notebook(cells=[*map(code, sources)]))]


def test_tags_decide_in_any_language():
    assert slides_of(
        text("**Preveja:** sobe?", "question"),
        text("Outra coisa."),
        code("mostre()", "explorer"),
        text(TASKS),
        code("x = 1"),
        text(fold("Sobe.\n\nE muito."), "answer"),
        text("Desce?", "question"),
        code("mostre()", "explorer"),
        text("Outra pergunta?", "question"),
        text("Outra resposta.", "answer"),
    ) == [("**Preveja:** sobe?", "Sobe.\n\nE muito."), ("Desce?", "")]


@pytest.mark.parametrize(
    "question",
    [
        "**Predict:** up?",
        "**Predict**: up?",
        "**predict.** Up?",
        "__Predict:__ up?",
        "**Predict:** which?\n\n- up\n- down",
        "**Predict:** what of\n\n$$x^2$$\n\nand why?",
        "**Predict:** this?\n\n```python\n# not a heading\n```",
    ],
)
@pytest.mark.parametrize("before", ["", "## Title\n\nText.\n\n", "Text. "])
@pytest.mark.parametrize("after", ["", "\n", "\n\n### Next\n\nText."])
def test_an_untagged_question(before, question, after):
    cells = text(before + question + after), code("x = 1"), code(EXPLORER)
    assert slides_of(*cells) == [(question, "")]


def test_a_question_about_something_else_is_not_taken():
    earlier = text("**Predict:** the figure?"), code("x = 1")
    mention = text("We **predict** data. Write `**Predict:**` to ask.")
    assert slides_of(*earlier, mention, code(EXPLORER)) == [("", "")]


@pytest.mark.parametrize(
    "answer",
    [
        "**The prediction.** Up.",
        "**The prediction**: up.",
        "**The prediction.** Up.\n\n- one\n- two",
        "**The prediction.** Two things:\n\n1. one\n2. two",
        "**The prediction.** Up.\n\n$$x^2$$\n\nSo there.",
    ],
)
@pytest.mark.parametrize("before", ["", f"{TASKS}\n\n"])
@pytest.mark.parametrize(
    "after", ["", "\n\n## Next\n\nText.", "\n\n**Predict:** more?"]
)
@pytest.mark.parametrize("wrap", [str, fold])
def test_an_untagged_answer(before, answer, after, wrap):
    below = text(before + wrap(answer) + after)
    assert slides_of(code(EXPLORER), below) == [("", answer)]


@pytest.mark.parametrize("tags", [[], ["answer"]])
def test_a_numbered_list_is_left_out_only_if_it_replies_to_tasks(tags):
    answer, replies = "**The prediction.** Up.", "\n\n1. It rises.\n2. It falls."
    folded = text(fold(answer + replies), *tags)
    assert slides_of(code(EXPLORER), text(TASKS), folded) == [("", answer)]
    assert slides_of(code(EXPLORER), folded) == [("", answer + replies)]


def test_with_no_marked_answer_the_tasks_and_their_fold_are_shown():
    below = text(f"{TASKS}\n\n{fold('1. It rises.')}\n\n## Next")
    [(_, answer)] = slides_of(code(EXPLORER), below)
    assert answer.split() == [*TASKS.split(), "1.", "It", "rises."]


@pytest.mark.parametrize(
    "source",
    [
        "x = 1  # then gi.check(",
        "x = 'gi.check('",
        'x = """\ngi.check("00.1", x)\n@gi.explore("T")\n"""',
        "%matplotlib inline\n# gi.explore(",
        "yogi.check(1); survey.explore()",
    ],
)
def test_only_a_real_call_makes_an_exercise_or_an_explorer(source):
    assert code_run_for(source, EXPLORER, source) == [source, EXPLORER]


def test_exercises_are_left_out_even_if_half_written():
    assert code_run_for('x = (\ngi.check("00.1", x)', EXPLORER) == [EXPLORER]
    cells = [code("confira(x)", "exercise"), code(EXPLORER)]
    assert [c.source for c in demo_cells(new_notebook(cells=cells))] == [EXPLORER]


@pytest.mark.parametrize(
    ("imports", "explorer"),
    [
        ("import geoinv_helpers", "@geoinv_helpers.explore('T')"),
        ("import geoinv_helpers as g", "g.explore('T')(draw)"),
        ("from geoinv_helpers import Panel, explore", "@explore('T')"),
        ("from geoinv_helpers import (\n  explore as show,\n)", "@show('T')"),
        ("from geoinv_helpers import *", "for n in (1, 2):\n    @explore('T')"),
    ],
)
def test_an_explorer_is_found_however_it_is_imported(imports, explorer):
    assert code_run_for(imports, explorer, "x = 1") == [imports, explorer]


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.name[:2])
def test_a_lesson_gives_the_same_demo_without_its_tags(path):
    """Released lessons have no tags, and their neighbouring texts share a cell."""
    lesson, merged = nbformat.read(path, as_version=4), []
    for cell in lesson.cells:
        if cell.cell_type == "code":
            merged.append(code(cell.source))
        elif merged and merged[-1].cell_type == "markdown":
            merged[-1].source += f"\n\n{cell.source}"
        else:
            merged.append(text(cell.source))
    slides = slides_of(*lesson.cells)
    assert slides == slides_of(*merged)
    for question, answer in slides:
        assert question and answer and "\n" not in question + answer
