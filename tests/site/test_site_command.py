"""`tools/build_site.py`, and what it may do to a folder."""

import subprocess
import sys
import zipfile

import nbformat
import pytest
from browser_tools import ROOT, fresh_clone
from course_site.archive import write_archive
from course_site.building import LISTING, build
from course_site.drawing import Budget, BuildError, draw_lesson
from course_site.grid import size_of


def run_command(*arguments):
    command = [sys.executable, ROOT / "tools" / "build_site.py", *arguments]
    return subprocess.run(
        command, capture_output=True, encoding="utf-8", errors="replace"
    )


def lesson_of(course, code, **metadata):
    path = course / "notebooks" / "01_trial.ipynb"
    path.parent.mkdir()
    cell = nbformat.v4.new_code_cell(code, metadata={"tags": ["explorer"], **metadata})
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), path)
    return path


def test_one_lesson_replaces_an_earlier_build_and_nothing_else(tmp_path):
    (tmp_path / "old").mkdir()
    for name in ("old/page.html", "CNAME"):
        (tmp_path / name).write_text("text")
    (tmp_path / LISTING).write_text("old\nold/page.html")
    done = run_command(tmp_path, "--lesson", "0", "--frames", "20")
    assert done.returncode == 0, done.stderr
    assert "Frames: 100%" in done.stderr and "Pages: 100%" in done.stderr
    assert [path.name for path in tmp_path.glob("notebooks/*.html")] == [
        "00_start_here.html"
    ]
    assert any(tmp_path.glob("notebooks/00_start_here/explorer-1/*.bin"))
    assert (tmp_path / "CNAME").exists() and not (tmp_path / "old").exists()


def test_the_archive_has_the_course_and_nothing_of_its_authors(tmp_path):
    course = fresh_clone(tmp_path / "course")
    tracked = subprocess.check_output(["git", "ls-files"], cwd=course, text=True)
    for name in ("notebooks/mine.ipynb", "data/.hidden", "answers.py"):
        (course / name).write_text("private")
    write_archive(course, tmp_path)
    with zipfile.ZipFile(tmp_path / "geoinv.zip") as archive:
        names = {name.removeprefix("geoinv/") for name in archive.namelist()}
    assert names == set(tracked.splitlines())


def test_an_unknown_lesson_is_refused(tmp_path):
    done = run_command(tmp_path, "--lesson", "77")
    assert done.returncode and "No lesson 77. Choose among 00, 01" in done.stderr


def test_a_folder_of_other_files_is_refused(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    for folder in (tmp_path, tmp_path / "index.html"):
        with pytest.raises(BuildError, match="not an earlier build"):
            build(ROOT, folder, [], [])
    assert (tmp_path / "index.html").read_text() == "mine"


def test_a_lesson_that_fails_is_named_and_nothing_is_written(tmp_path):
    lesson = lesson_of(tmp_path, "1 / 0")
    with pytest.raises(BuildError, match=r"01_trial.ipynb, cell 1: ZeroDivisionError"):
        build(tmp_path, tmp_path / "site", [lesson], [lesson])
    assert not (tmp_path / "site").exists()


NOISY = """
import numpy as np, geoinv_helpers as gi
@gi.explore("T", gi.Panel("P", "x", "y", ylim=(0, 1)), k=gi.controls.k(999, value=1))
def noisy(panel, k):
    panel.line(range(200), np.random.default_rng(k).random(200), "true")
"""


def test_a_declared_stop_that_the_slider_lacks_stops_even_a_draft(tmp_path):
    lesson = lesson_of(tmp_path, NOISY, slider_stops={"k": [1000]})
    with pytest.raises(BuildError, match=r"01_trial.ipynb, cell 1: .* no stop at 1000"):
        build(tmp_path, tmp_path / "site", [lesson], [lesson], frames=2)
    assert not (tmp_path / "site").exists()


def test_an_explorer_is_thinned_to_its_share_of_the_bytes(tmp_path):
    lesson = lesson_of(tmp_path, NOISY, slider_stops={"k": [2, 3]})
    steps, budget = [], Budget(seconds=1e6, size=100_000)
    (drawn,) = draw_lesson(lesson, tmp_path, budget, steps.append)
    assert drawn.grid["k"][:3] == [0, 1, 2]
    stored = sum(path.stat().st_size for path in tmp_path.rglob("*.bin"))
    assert 70_000 < stored < 105_000 and 2 < size_of(drawn.grid) < 999
    assert sum(steps) == pytest.approx(1)
