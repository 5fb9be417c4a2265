"""`geoinv demo` with the path of a notebook, short of starting its server."""

from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from geoinv_course.projector.app import Projector, demos_beside
from geoinv_course.projector.command import project


@pytest.fixture(autouse=True)
def launches(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    started = []
    monkeypatch.setattr(Projector, "launch_instance", started.append)
    return started


def no_course():
    pytest.fail("A path must not make or update a copy of the course.")


def write(name, heading="Talk", code="@gi.explore('T')"):
    path = Path(name).resolve()
    path.parent.mkdir(exist_ok=True)
    cells = [new_markdown_cell(f"# {heading}"), new_code_cell(code)]
    nbformat.write(new_notebook(cells=cells), path)
    return path


@pytest.mark.parametrize("name", ["talk.ipynb", "08.ipynb", "my talks/08_mine.ipynb"])
def test_a_path_is_projected_with_the_options_after_it(name, launches):
    path = write(name)
    project([name, "--port", "1"], no_course)
    assert launches == [[str(path), "--port", "1"]]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("missing.ipynb", "There is no file"),
        ("notes.txt", "is not a notebook"),
        (".", "is not a notebook"),
        ("plain.ipynb", "has no explorer"),
    ],
)
def test_a_path_that_cannot_be_projected_gets_its_cause(name, cause, launches):
    Path("notes.txt").touch()
    write("plain.ipynb", code="# gi.explore(")
    with pytest.raises(SystemExit, match=cause):
        project([name], no_course)
    assert launches == []


@pytest.mark.parametrize("content", [b"", b'{"cells": ', b"[]", b"{}", b"\xff\xfe"])
def test_a_damaged_notebook_of_ones_own_is_not_offered_a_fresh_lesson(content):
    Path("08_mine.ipynb").write_bytes(content)
    with pytest.raises(
        OSError, match=r"is damaged: it cannot be read as a notebook\.$"
    ):
        project(["08_mine.ipynb"], no_course)


def test_a_copy_of_a_lesson_is_listed_beside_the_lessons():
    lesson = write("notebooks/08_a.ipynb", "08 · Lesson")
    mine = write("notebooks/08_a_mine.ipynb", "Mine")
    assert [demo.path for demo in demos_beside(lesson).values()] == [lesson]
    assert [demo.path for demo in demos_beside(mine).values()] == [mine, lesson]
    elsewhere = write("talks/talk.ipynb")
    assert [demo.path for demo in demos_beside(elsewhere).values()] == [elsewhere]
