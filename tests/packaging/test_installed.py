"""Install the package far from the checkout, and run its lessons."""

import os
import shutil
import site
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

import pytest
from lesson_tools import PATHS

ROOT = Path(__file__).resolve().parents[2]
PACKAGES = ["geoinv_helpers", "geoinv_course"]
FOLDERS = [*PACKAGES, "notebooks", "data", "docs"]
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
    for name in [
        "pyproject.toml",
        "LICENSE",
        ".gitignore",
        "README.md",
        ".gitattributes",
    ]:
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


def test_the_wheel_holds_every_file_of_the_packages_and_no_litter(wheel):
    with zipfile.ZipFile(wheel) as archive:
        names = {name for name in archive.namelist() if ".dist-info/" not in name}
    (outside,) = (name for name in names if not name.startswith("geoinv_"))
    assert outside.endswith("etc/jupyter/jupyter_server_config.d/geoinv.json")
    litter = ("Untitled", "checkpoint", "__pycache__")
    assert [name for name in names if any(word in name for word in litter)] == []
    assert set(packages_in(ROOT)) <= names


def packages_in(folder):
    """The content of each file of the two packages, by its path."""
    return {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for package in PACKAGES
        for path in (folder / package).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }


class Installation:
    """A new environment that holds `target`, and a course that it has copied out."""

    def __init__(self, target, folder):
        home = folder / "elsewhere"
        venv.create(home, symlinks=os.name != "nt")
        scripts = home / ("Scripts" if os.name == "nt" else "bin")
        self.python = shutil.which("python", path=scripts)
        self.site_packages = next(home.rglob("site-packages"))
        # Borrow our libraries. Their .pth files, which lead to the checkout, go unread.
        borrowed = self.site_packages / "borrowed.pth"
        borrowed.write_text("\n".join(site.getsitepackages()), encoding="locale")
        install = [*PIP[1:], "install", "--ignore-installed", *OFFLINE]
        run(self.python, *install, target, cwd=home)
        self.geoinv = shutil.which("geoinv", path=scripts)
        self.course = folder / "my course"
        run(self.geoinv, "init", self.course.name, cwd=folder)

    def run_lesson(self, name):
        """Run a lesson of the copy in a kernel; give the path of the helper it used."""
        return run(self.python, "-c", RUN_LESSON, name, cwd=self.course / "notebooks")


@pytest.fixture(scope="module")
def from_wheel(wheel, tmp_path_factory):
    return Installation(wheel, tmp_path_factory.mktemp("from-wheel"))


@pytest.fixture(scope="module")
def from_git(git_url, tmp_path_factory):
    return Installation(git_url, tmp_path_factory.mktemp("from-git"))


@pytest.mark.slow
@pytest.mark.runs_lesson
@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.name[:2])
def test_every_lesson_runs_from_a_wheel(from_wheel, path):
    assert "elsewhere" in from_wheel.run_lesson(path.name)


@pytest.mark.slow
def test_a_git_url_installs_the_same_files_as_a_wheel(from_git, from_wheel):
    """So the lessons that run from a wheel run from a git URL too."""
    files = packages_in(from_git.site_packages)
    assert files == packages_in(from_wheel.site_packages)
    assert f"geoinv_course/course/notebooks/{PATHS[-1].name}" in files


@pytest.mark.slow
@pytest.mark.parametrize("origin", ["from_wheel", "from_git"])
def test_an_installed_course_runs_a_lesson_that_loads_data(origin, request):
    installed = request.getfixturevalue(origin)
    course = installed.course
    for pattern in ("notebooks/[0-9][0-9]_*.ipynb", "data/*.txt", "docs/*.md"):
        names = {path.name for path in course.glob(pattern)}
        assert names == {path.name for path in ROOT.glob(pattern)} != set()

    lesson = next(course.glob("notebooks/05_*"))
    original = lesson.read_bytes()
    assert b"../data/" in original
    assert "elsewhere" in installed.run_lesson(lesson.name)

    lesson.write_bytes(b"my work")
    run(installed.geoinv, "init", ".", cwd=course)
    run(installed.geoinv, "init", ".", "--fresh", "05", cwd=course)
    assert lesson.read_bytes() == b"my work"
    assert next(course.glob("notebooks/05-fresh_*")).read_bytes() == original
    lesson.write_bytes(original)  # Other tests share this copy.
