"""What is absent is skipped with a remedy, unless --no-skips forbids it."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
# Hides the copies that the user may have.
WITHOUT_DATA = """
import sys, pytest
from geoinv_course.field_data import loading as field_data
field_data.local_path = lambda name: None
sys.exit(pytest.main(sys.argv[1:]))
"""


@pytest.mark.parametrize(
    "options, status, word", [([], 0, "skipped"), (["--no-skips"], 1, "error")]
)
def test_a_field_lesson_without_its_data(options, status, word):
    lesson = next(ROOT.glob("notebooks/14_*.ipynb"))
    done = subprocess.run(
        [sys.executable, "-c", WITHOUT_DATA, lesson, "-n0", *options],
        cwd=ROOT,
        env=os.environ | {"PYTHONUTF8": "1", "PYTEST_ADDOPTS": "-pno:cacheprovider"},
        capture_output=True,
        encoding="utf-8",
    )
    summary = done.stdout.splitlines()[-1]
    assert done.returncode == status, done.stdout
    assert word in summary and "passed" not in summary
    assert "needs the field data arrenaes_crosshole" in done.stdout
    assert "start.py fetch" in done.stdout
