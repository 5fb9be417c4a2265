"""Which tests are left out, which are skipped, and how --no-skips forbids a skip."""

import os
import re
import shutil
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


TESTS = {
    "tests/test_mixed.py": "import pytest\ndef test_quick(): pass\n"
    "@pytest.mark.slow\ndef test_sweep(): pass\n",
    "tests/browser/test_menu.py": "def test_browser(): pass\n",
    "tests/site/test_page.py": "def test_site(): pass\n",
}


@pytest.mark.parametrize(
    "arguments, expected",
    [
        ("-n2", "quick"),  # Each worker makes the choice again.
        ("-n0 --all", "browser quick site sweep"),
        ("-n0 tests/browser", "browser"),
        ("-n0 tests/test_mixed.py", "quick sweep"),
    ],
)
def test_slow_tests_run_only_when_asked_for(arguments, expected, tmp_path):
    for name in ("conftest.py", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    for name, code in TESTS.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(code)
    report = subprocess.check_output(
        [sys.executable, "-m", "pytest", "--no-skips", "-rp", *arguments.split()],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT / "tests")},
        text=True,
    )
    assert sorted(re.findall(r"PASSED \S+::test_([a-z]+)", report)) == expected.split()
