"""Every general statement of a lesson is accounted for, in the lesson's own words.

A lesson's file here quotes each summary bullet, bold rule and answer to a prediction:
in `@sweeps(...)`, or in THEOREMS if the lesson derives it, or in OBSERVATIONS if it
speaks only of the case that a cell shows.
"""

import re
from importlib import import_module

import pytest
from lesson_tools import SWEPT, cells_of

from geoinv_course.cells import Tag, folds_in, has_tag

every_lesson = pytest.mark.parametrize("path", SWEPT, ids=lambda path: path.name[:2])


def plain(text):
    return " ".join(text.replace("*", "").split())


def sweeps_of(path):
    return import_module(f"test_{path.stem}")


def quoted(path, mark_name):
    tests = [test for test in vars(sweeps_of(path)).values() if callable(test)]
    marks = [mark for test in tests for mark in getattr(test, "pytestmark", [])]
    return [plain(text) for m in marks if m.name == mark_name for text in m.args]


def accounted_for(path):
    module = sweeps_of(path)
    return [*quoted(path, "sweeps"), *map(plain, module.THEOREMS + module.OBSERVATIONS)]


def general_statements(path):
    cells = [cell for cell in cells_of(path) if cell.cell_type == "markdown"]
    for cell in cells:
        if has_tag(cell, Tag.SUMMARY):
            yield from re.findall(r"^- (.*)", cell.source, re.MULTILINE)
        if has_tag(cell, Tag.ANSWER):
            yield folds_in(cell.source)[0].split("\n\n")[0]
        for bold in re.findall(r"\*\*(.+?)\*\*", cell.source):
            if len(bold.split()) >= 6 and not bold.endswith("?"):
                yield bold


@every_lesson
def test_the_quotations_are_up_to_date(path):
    prose = plain(" ".join(cell.source for cell in cells_of(path)))
    assert [text for text in accounted_for(path) if text not in prose] == []
    assert [text for text in quoted(path, "refutes") if text in prose] == []


@every_lesson
def test_every_general_statement_is_quoted(path):
    quotations = accounted_for(path)
    statements = [plain(statement) for statement in general_statements(path)]
    assert statements
    assert [
        s for s in statements if not any(q in s or s in q for q in quotations)
    ] == []
