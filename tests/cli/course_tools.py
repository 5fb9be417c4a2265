"""A small stand-in for the course, and ways to look at a folder."""

import os
import shutil
import subprocess
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from geoinv_course.launcher.commands import main

ROOT = Path(__file__).resolve().parents[2]
COPY = Path("geoinv-course")
ONE, TWO, THREE = (f"notebooks/0{n}_lesson.ipynb" for n in (1, 2, 3))
DATA, PAGE = "data/times.txt", "docs/page.md"


def lesson(text, **language):
    cell = new_code_cell(f"@gi.explore({text!r})", id="only")
    metadata = {"language_info": {"name": "python", **language}}
    return nbformat.writes(new_notebook(cells=[cell], metadata=metadata)).encode()


def put(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def edition(number):
    """The course's files. Each differs between editions, and the second adds one."""
    lessons = [ONE, TWO, THREE] if number > 1 else [ONE, TWO]
    files = {name: lesson(f"{name}, edition {number}") for name in lessons}
    return files | {name: f"{name}\n{number}\n".encode() for name in (DATA, PAGE)}


def make_download(folder):
    put(folder, edition(1) | {"start.py": b"", "geoinv_helpers/__init__.py": b""})
    shutil.copy(ROOT / ".gitignore", folder)
    return folder


def files_in(folder):
    """Each file that is not hidden, by name."""
    paths = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {
        path.as_posix(): (folder / path).read_bytes()
        for path in paths
        if not any(part.startswith((".", "__pycache__")) for part in path.parts)
    }


def refusal(*arguments):
    with pytest.raises(SystemExit) as stop:
        main(list(arguments))
    return stop.value.code


def git(words, cwd=None, succeeds=True):
    if not shutil.which("git"):
        pytest.skip("git was not found. Install it to test working in a clone.")
    user = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
    done = subprocess.run(
        ["git", *user, *(words.split() if isinstance(words, str) else words)],
        cwd=cwd,
        env=os.environ | {"GIT_CONFIG_GLOBAL": os.devnull},
        capture_output=True,
        text=True,
    )
    assert succeeds in (None, done.returncode == 0), done.stdout + done.stderr
    return done.stdout


def commit(files, folder):
    put(folder, files)
    git("add --all", folder)
    git("commit -m Change", folder)
