"""Install the package far from the checkout, and take a lesson from it."""

import os
import shutil
import site
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
FOLDERS = ["geoinv_helpers", "geoinv_course", "notebooks", "data", "docs"]
OFFLINE = ["--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir"]
PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check"]
RUN_LESSON = """
import sys, nbclient, nbformat
lesson = nbformat.read(sys.argv[1], 4)
last = "import geoinv_helpers; print(ascii(geoinv_helpers.__file__))"
lesson.cells.append(nbformat.v4.new_code_cell(last))
print(nbclient.execute(lesson).cells[-1].outputs[0].text)
"""


def run(*command, cwd):
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True)
    assert done.returncode == 0, (done.stdout + done.stderr).decode(errors="replace")
    return done.stdout.decode(errors="replace")


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """The project's files, with the litter of a working folder."""
    folder = tmp_path_factory.mktemp("source")
    for name in FOLDERS:
        shutil.copytree(ROOT / name, folder / name)
    for name in ["pyproject.toml", "LICENSE", ".gitignore", *ROOT.glob("README.md")]:
        shutil.copy(ROOT / name, folder)
    (folder / "notebooks" / "Untitled.ipynb").touch()
    (folder / "data" / ".ipynb_checkpoints").mkdir(exist_ok=True)
    (folder / "data" / ".ipynb_checkpoints" / "README-checkpoint.md").touch()
    return folder


@pytest.fixture(scope="module")
def wheel(source, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(*PIP, "wheel", *OFFLINE, source, cwd=folder)
    return next(folder.glob("*.whl"))


@pytest.fixture(scope="module")
def git_url(source):
    if not shutil.which("git"):
        pytest.skip("git was not found. Install it to test installing from a git URL.")
    git = ["git", "-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
    run(*git, "init", cwd=source)
    run(*git, "add", ".", cwd=source)
    run(*git, "-c", "commit.gpgsign=false", "commit", "-m", "Copy", cwd=source)
    return f"git+{source.as_uri()}"


def test_the_wheel_holds_one_package_and_no_litter(wheel):
    with zipfile.ZipFile(wheel) as archive:
        names = {name for name in archive.namelist() if ".dist-info/" not in name}
    (outside,) = (name for name in names if not name.startswith("geoinv_"))
    assert outside.endswith("etc/jupyter/jupyter_server_config.d/geoinv.json")
    litter = ("Untitled", "checkpoint", "__pycache__")
    assert [name for name in names if any(word in name for word in litter)] == []
    for pattern in ("*.pyi", "*.css", "*.js", "*.j2", "*.json"):
        for path in ROOT.glob(f"geoinv_*/**/{pattern}"):
            assert path.relative_to(ROOT).as_posix() in names


@pytest.mark.parametrize("origin", ["wheel", "git_url"])
def test_an_installed_course_runs_a_lesson_that_loads_data(origin, request, tmp_path):
    home = tmp_path / "elsewhere"
    venv.create(home, symlinks=os.name != "nt")
    scripts = home / ("Scripts" if os.name == "nt" else "bin")
    python = shutil.which("python", path=scripts)
    # Borrow our libraries. Their own .pth files, which lead to the checkout, go unread.
    borrowed = next(home.rglob("site-packages")) / "borrowed.pth"
    borrowed.write_text("\n".join(site.getsitepackages()), encoding="locale")
    target = request.getfixturevalue(origin)
    run(python, *PIP[1:], "install", "--ignore-installed", *OFFLINE, target, cwd=home)

    geoinv = shutil.which("geoinv", path=scripts)
    run(geoinv, "init", "my course", cwd=tmp_path)
    course = tmp_path / "my course"
    for pattern in ("notebooks/[0-9][0-9]_*.ipynb", "data/*.txt", "docs/*.md"):
        names = {path.name for path in course.glob(pattern)}
        assert names == {path.name for path in ROOT.glob(pattern)} != set()

    lesson = next(course.glob("notebooks/05_*"))
    original = lesson.read_bytes()
    assert b"../data/" in original
    assert "elsewhere" in run(python, "-c", RUN_LESSON, lesson, cwd=lesson.parent)

    lesson.write_bytes(b"my work")
    run(geoinv, "init", ".", cwd=course)
    run(geoinv, "init", ".", "--fresh", "05", cwd=course)
    assert lesson.read_bytes() == b"my work"
    assert next(course.glob("notebooks/05-fresh_*")).read_bytes() == original
