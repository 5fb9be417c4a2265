"""Short steps, folded drawings, and exercises that a student can finish alone."""

import re
from itertools import pairwise

import numpy as np
import pytest
from lesson_tools import SWEPT, cells_of, exercises_in, reply_to_solution, run

import geoinv_helpers as gi
from geoinv_course.cells import PRINTED, Tag, folds_in, has_tag
from geoinv_course.exercises import Value
from geoinv_course.exercises.checking import keys_of

every_lesson = pytest.mark.parametrize("path", SWEPT, ids=lambda path: path.name[:2])
NO_EXERCISES = ("00", "15")


def words_in(markdown):
    """A formula counts as one word."""
    return len(re.sub(r"\$\$.*?\$\$|\$.*?\$", "x", markdown, flags=re.DOTALL).split())


@every_lesson
def test_a_markdown_cell_holds_one_step(path):
    texts = [cell.source for cell in cells_of(path) if cell.cell_type == "markdown"]
    steps = [step for text in texts for step in folds_in(text) or [text]]
    assert [step[:40] for step in steps if words_in(step) >= 250] == []


@every_lesson
def test_it_opens_with_a_sketch(path):
    code = [cell for cell in cells_of(path) if cell.cell_type == "code"]
    [sketch, *_] = [cell for cell in code[:3] if has_tag(cell, Tag.SKETCH)]
    assert has_tag(sketch, Tag.PLOTTING) and "image/png" in sketch.outputs[-1].data


@every_lesson
def test_cells_that_only_draw_start_folded(path):
    for cell in cells_of(path):
        is_folded = cell.metadata.get("jupyter", {}).get("source_hidden", False)
        assert is_folded == has_tag(cell, Tag.PLOTTING), cell.id
        if "gi.figure(" in cell.source and cell.cell_type == "code":
            assert has_tag(cell, Tag.PLOTTING), cell.id


@every_lesson
def test_it_has_a_summary_problems_by_hand_and_an_outline_for_its_open_question(path):
    cells = cells_of(path)
    assert any(has_tag(cell, Tag.SUMMARY) for cell in cells)
    for cell, following in pairwise(cells):
        assert has_tag(cell, Tag.OPEN_QUESTION) == has_tag(following, Tag.OUTLINE)
    if path.name[:2] not in NO_EXERCISES:
        assert any(has_tag(cell, Tag.OUTLINE) for cell in cells)
        by_hand = [cell for cell in cells if has_tag(cell, Tag.BY_HAND)]
        assert sum(has_tag(cell, Tag.EXERCISE) for cell in by_hand) >= 2


@every_lesson
def test_the_numbers_that_a_solution_prints_pass_its_check(path):
    cells, keys = cells_of(path), keys_of(path.name[:2])
    solutions = [cell for cell in cells if has_tag(cell, Tag.SOLUTION)]
    for (number, *_), cell in zip(exercises_in(cells), solutions, strict=True):
        assert PRINTED in cell.metadata or not isinstance(keys[number], Value), number
        if (printed := cell.metadata.get(PRINTED)) is None:
            continue  # the solution gives only code
        prose = re.sub(r"```.*?```", "", folds_in(cell.source)[-1], flags=re.DOTALL)
        shown = {float(text) for text in re.findall(r"\d+(?:\.\d+)?(?:e-?\d+)?", prose)}
        assert set(np.abs(np.ravel(printed))) <= shown, number
        assert gi.judge(number, printed).correct, number


@pytest.mark.slow
@pytest.mark.runs_lesson
@every_lesson
def test_each_solution_runs_without_the_other_solutions(path):
    cells, namespace = cells_of(path), {"__name__": "__main__"}
    for cell in cells:
        if cell.cell_type == "code" and not has_tag(cell, Tag.EXERCISE):
            run(cell.source, namespace)
    for number, template, folded in exercises_in(cells):
        reply = reply_to_solution(template, folded, dict(namespace))
        assert reply.startswith("✓"), f"{number}: {reply}"
