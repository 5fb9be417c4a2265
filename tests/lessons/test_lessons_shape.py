"""The shape that every lesson keeps, checked on the stored files."""

import ast
import builtins
import json
import re
from itertools import pairwise

import nbformat
import numpy as np
import pytest
from course_site.grid import declared_positions
from lesson_tools import LESSONS, PATHS, cells_of, exercises_in, names_in, run

import geoinv_helpers as gi
from geoinv_course.cells import STOPS, Tag, declared_stops, folds_in, has_tag, tags_of
from geoinv_course.exercises import Rule
from geoinv_course.exercises.checking import keys_of
from geoinv_course.projector.slides import demo_cells

every_lesson = pytest.mark.parametrize("path", PATHS, ids=lambda path: path.name[:2])
FEWEST_EXERCISES = {"00": 0, "12": 2, "13": 2, "14": 2, "15": 0}
OF_TEXT = {Tag.QUESTION, Tag.ANSWER, Tag.SOLUTION, Tag.READING}
OF_TEXT |= {Tag.OPEN_QUESTION, Tag.OUTLINE, Tag.SUMMARY}
OF_CODE = {Tag.EXPLORER, Tag.FORM, Tag.EXERCISE, Tag.PLOTTING}


def prose_of(path):
    return "\n".join(c.source for c in cells_of(path) if c.cell_type == "markdown")


@every_lesson
def test_stored_with_clean_outputs(path):
    text = path.read_text(encoding="utf-8")
    code = [cell for cell in cells_of(path) if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert "vnd.jupyter.widget" not in text
    # With no git, this is how a published lesson is told from one that Jupyter saved.
    assert json.loads(text)["metadata"]["language_info"] == {"name": "python"}
    assert path.stat().st_size < 800_000
    outputs = [output for cell in code for output in cell.outputs]
    assert not [o for o in outputs if o.output_type == "error"]
    assert not [o for o in outputs if o.get("name") == "stderr"]
    pictures = [o for o in outputs if "image/png" in o.get("data", {})]
    assert all(o.metadata["image/png"]["alt"] for o in pictures)


@every_lesson
def test_title_and_links(path):
    prose = prose_of(path)
    assert prose.startswith(f"# {path.name[:2]} · ")
    links = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", prose)
    assert [link for link in links if not (LESSONS / link).exists()] == []
    place = PATHS.index(path)
    for neighbour in PATHS[max(place - 1, 0) : place + 2]:
        assert neighbour == path or neighbour.name in cells_of(path)[-1].source


@every_lesson
def test_tags_are_known_and_suit_their_cells(path):
    for cell in cells_of(path):
        tags = set(tags_of(cell))
        assert tags <= set(Tag), cell.id
        assert not tags & (OF_TEXT if cell.cell_type == "code" else OF_CODE), cell.id
        assert len(tags & (OF_TEXT | OF_CODE)) <= 1, cell.id
        if cell.cell_type == "code":
            assert cell.source.count("gi.explore(") == (Tag.EXPLORER in tags)
            assert cell.source.count("gi.open_workbench(") == (Tag.FORM in tags)
            assert cell.source.count("gi.check(") == (Tag.EXERCISE in tags)
        elif "<details" in cell.source:
            assert tags & {Tag.ANSWER, Tag.SOLUTION, Tag.OUTLINE}, cell.id
            assert cell.source.startswith("<details>"), cell.id
            assert cell.source.endswith("</details>"), cell.id


@every_lesson
def test_ends_with_further_reading(path):
    [reading] = [cell for cell in cells_of(path)[-2:] if has_tag(cell, Tag.READING)]
    assert len(re.findall("^- ", reading.source, re.MULTILINE)) in (2, 3)


@every_lesson
def test_explorers_have_a_prediction_a_picture_and_a_discussion(path):
    cells = cells_of(path)
    for place, cell in enumerate(cells):
        if has_tag(cell, Tag.EXPLORER):
            question, _, _, answer = cells[place - 1 : place + 3]
            assert has_tag(question, Tag.QUESTION) and has_tag(answer, Tag.ANSWER)
            assert "image/png" in cell.outputs[-1].data
            # The demo reveals this paragraph alone. The list is for things to try.
            [folded] = folds_in(answer.source)
            assert folded.split("\n\n")[1].startswith("1. ")


def sliders_of(explorer, earlier):
    """An explorer's controls, made after running as few earlier cells as they need."""
    [call] = [
        node
        for node in ast.walk(ast.parse(explorer.source))
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "gi.explore"
    ]
    arguments = {keyword.arg: ast.unparse(keyword.value) for keyword in call.keywords}
    code = (cell.source for cell in earlier if cell.cell_type == "code")
    namespace, controls = {"gi": gi}, {}
    for name in declared_stops(explorer).keys() & arguments.keys():
        while names_in(arguments[name])[0] - namespace.keys() - set(dir(builtins)):
            run(next(code), namespace)
        controls[name] = eval(arguments[name], namespace)
    return controls


@every_lesson
def test_declared_stops_are_stops_of_their_sliders(path):
    cells = cells_of(path)
    for place, cell in enumerate(cells):
        assert (STOPS in cell.metadata) == has_tag(cell, Tag.EXPLORER), cell.id
        if declared := declared_stops(cell):
            positions = declared_positions(sliders_of(cell, cells[:place]), declared)
            assert all(len(positions[name]) == len(declared[name]) for name in declared)


@every_lesson
def test_the_demo_needs_nothing_from_the_exercises_that_it_leaves_out(path):
    cells = demo_cells(nbformat.read(path, as_version=4))
    reads, binds = names_in("\n".join(cell.source for cell in cells))
    assert reads - binds - set(dir(builtins)) == set()


@every_lesson
def test_exercises_have_keys_hints_and_solutions(path):
    lesson = path.name[:2]
    exercises = list(exercises_in(cells_of(path)))
    assert len(exercises) >= FEWEST_EXERCISES.get(lesson, 3)
    assert [number for number, _, _ in exercises] == list(keys_of(lesson))
    for cell, following in pairwise(cells_of(path)):
        assert has_tag(cell, Tag.EXERCISE) == has_tag(following, Tag.SOLUTION)
        if has_tag(following, Tag.SOLUTION):
            hint, solution = folds_in(following.source)
            assert hint and "```python" in solution


@every_lesson
def test_each_slip_earns_its_own_reply(path, capsys):
    for number, key in keys_of(path.name[:2]).items():
        if isinstance(key, Rule):
            gi.check(number, np.zeros(key.shape))
            assert capsys.readouterr().out.startswith("✗"), number
            continue
        assert key.slips, f"{number} recognises no slip"
        for reply, wrong in key.slips.items():
            gi.check(number, wrong)
            assert capsys.readouterr().out == f"✗ Not yet. {reply}\n", number
