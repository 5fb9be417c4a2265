"""The steps that are added to nbval's run of a lesson can fail."""

import shutil
import subprocess
import sys

import nbformat
import pytest
from lesson_tools import (
    LESSONS,
    cells_of,
    drive,
    exercises_in,
    reply_to_solution,
    run_all,
    try_lesson,
)
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

pytestmark = pytest.mark.filterwarnings("error")


def test_nbval_reports_a_deprecation_and_a_wrong_solution(tmp_path):
    cells = [
        new_code_cell("import warnings\nimport geoinv_helpers as gi"),
        new_code_cell('warnings.warn("Old.", PendingDeprecationWarning)'),
        new_code_cell('time = ...\ngi.check("00.1", time)'),
        new_markdown_cell("<details>\n```python\ntime = 5\n```\n</details>"),
    ]
    lesson = tmp_path / "00_trial.ipynb"
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python"}}
    nbformat.write(new_notebook(cells=cells, metadata=kernel), lesson)
    root = LESSONS.parent
    shutil.copy(root / "conftest.py", tmp_path)
    options = ["-c", root / "pyproject.toml", "-pno:cacheprovider", "-n0", "-v"]
    command = [sys.executable, "-m", "pytest", *options, f"--confcutdir={tmp_path}"]
    report = subprocess.run([*command, lesson], capture_output=True).stdout
    assert b"Cell 1 FAILED" in report and b"Controls and solutions FAILED" in report
    assert b"2 failed, 3 passed" in report and b"AssertionError" in report


def test_a_callback_that_breaks_at_one_end_is_caught():
    cells = cells_of(next(LESSONS.glob("08_*")))
    cell = next(cell for cell in cells if "@gi.explore(" in cell.source)
    cell.source = cell.source.replace("    return ", "    1 / noise\n    return ")
    _, explorers = run_all(cells[: cells.index(cell) + 1])
    with pytest.raises(AssertionError, match="ZeroDivisionError"):
        drive(explorers[0])


def test_a_wrong_folded_solution_is_caught():
    cells = cells_of(next(LESSONS.glob("08_*")))
    _, template, folded = list(exercises_in(cells))[1]
    wrong = folded.replace("/ s[:k]", "* s[:k]")
    assert wrong != folded
    namespace, _ = run_all(cells[:2])
    assert reply_to_solution(template, folded, namespace).startswith("✓")
    assert reply_to_solution(template, wrong, namespace).startswith("✗")


def test_a_solution_whose_second_block_breaks_is_caught(tmp_path):
    cells = cells_of(next(LESSONS.glob("00_*")))
    _, template, folded = next(exercises_in(cells))
    start, end = folded.rsplit("</details>", 1)
    broken = f"{start}```python\n1 / 0\n```\n</details>{end}"
    lesson = tmp_path / "00_trial.ipynb"
    trial = [new_code_cell(template), new_markdown_cell(broken)]
    nbformat.write(new_notebook(cells=trial), lesson)
    namespace, _ = run_all(cells[:2])
    with pytest.raises(ZeroDivisionError):
        try_lesson(lesson, namespace)
