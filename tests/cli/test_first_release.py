"""Work done with the first release's own code and files reaches today's copy.

The steps are read from docs/install.md, and run as a student would type them.
"""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from course_tools import COPY, ROOT, commit, files_in, git, put

from geoinv_course.launcher.record import RELEASED, digest

RELEASE = "569bd3b"
LESSON = "notebooks/08_instability_and_truncation.ipynb"
PARTS = ("notebooks/", "data/", "docs/")
SECTION = (ROOT / "docs/install.md").read_text("utf-8").split("### If you worked")[1]
IN_A_CLONE, IF_COMMITTED, WITH_A_ZIP = re.findall(r"```sh\n(.*?)```", SECTION, re.S)[:3]


def course_in(folder):
    return {n: c for n, c in files_in(folder).items() if n.startswith(PARTS)}


def retitled(content, title):
    """Every edit is to the first line, so that any two of them conflict."""
    notebook = nbformat.reads(content.decode(), 4)
    notebook.cells[0].source = f"{title} {notebook.cells[0].source}"
    return nbformat.writes(notebook).encode() + b"\n"


def geoinv(folder, *arguments):
    """Run the code that `folder` holds, as start.py does, but serve nothing."""
    script = (
        "import sys, unittest.mock as m; sys.modules['jupyterlab.labapp'] = m.Mock();"
        "from geoinv_helpers.cli.commands import main; main()"
    )
    command = [sys.executable, "-c", script, *(arguments or ["lab"])]
    environment = os.environ | {"PYTHONPATH": str(folder)}
    return subprocess.check_output(command, cwd=folder, env=environment, text=True)


def follow(steps, folder):
    for step in steps.splitlines():
        match step.split():
            case ["git", *words]:
                git(words, folder)
            case ["python3", "start.py", *words]:
                geoinv(folder, *words)
            case ["mv", source, target]:
                shutil.move(folder / source, folder / target)
            case _:
                pytest.fail(f"Cannot follow this step: {step}")


@pytest.fixture(scope="module")
def upstream(tmp_path_factory):
    """The release, then today's code with a change to every lesson, and a new one."""
    if not git(f"rev-parse --quiet --verify {RELEASE}^{{commit}}", ROOT, succeeds=None):
        pytest.skip(f"This needs commit {RELEASE}: use a clone, with no --depth.")
    folder = tmp_path_factory.mktemp("upstream")
    git(["clone", "--shared", "--no-checkout", ROOT, folder])
    git(f"checkout -B next {RELEASE}", folder)
    shutil.rmtree(folder / "geoinv_helpers")
    for package in ("geoinv_helpers", "geoinv_course"):
        shutil.copytree(ROOT / package, folder / package)
    shutil.copy(ROOT / ".gitignore", folder)
    lessons = {
        name: retitled(content, "New:")
        for name, content in course_in(folder).items()
        if name.endswith(".ipynb")
    }
    commit(lessons | {"notebooks/16_new.ipynb": lessons[LESSON]}, folder)
    return folder


@pytest.fixture
def old(upstream, tmp_path):
    """A clone of the release, which has not yet heard of the next."""
    folder = tmp_path / "old"
    git(["clone", "--shared", "--single-branch", "--no-checkout", upstream, folder])
    git(f"reset --hard {RELEASE}", folder)
    git(f"update-ref refs/remotes/origin/next {RELEASE}", folder)
    return folder


def work_in(folder, title="Mine:"):
    """Do a student's first week in `folder`, and give the files that are theirs."""
    files = course_in(folder)
    work = {
        LESSON: retitled(files[LESSON], title),
        "notebooks/08-fresh_instability_and_truncation.ipynb": files[LESSON],
        "notebooks/Untitled.ipynb": retitled(files[LESSON], "Scratch"),
        "notebooks/results.csv": f"# geoinv results format 1\n{title}\n".encode(),
        "data/vsp_times.txt": files["data/vsp_times.txt"] + b"999 9.9\n",
        "data/my survey.xlsx": b"PK\x03\x04\r\n\x00",
        "beside_the_readme.csv": b"1,2\n",
    }
    put(folder, work)
    return work


def test_the_shipped_digests_are_the_releases_and_its_data_have_not_changed(old):
    shipped = json.loads(RELEASED.read_bytes())["published"]
    files = course_in(old)
    assert shipped == {name: [digest(content)] for name, content in files.items()}
    # Students' edited lessons read these, and an edit to one is known by its digest.
    for name in filter(lambda name: name.endswith(".txt"), files):
        assert (ROOT / name).read_bytes() == files[name], name


@pytest.mark.parametrize("committed", [False, True])
def test_edits_in_a_clone(old, upstream, committed):
    geoinv(old, "init", ".", "--fresh", "08")
    work = work_in(old)
    if committed:
        commit({}, old)
    git("pull", old, succeeds=False)
    follow(IF_COMMITTED * committed + IN_A_CLONE, old)
    assert files_in(old / COPY) == course_in(upstream) | work
    assert git("status --porcelain --untracked-files=no", old) == ""
    git("stash clear", old)
    assert len(geoinv(old).splitlines()) == 1
    assert files_in(old / COPY) == course_in(upstream) | work


@pytest.mark.parametrize(
    "committed, steps, remedy",
    [
        (False, ["stash", "pull", "stash pop"], "git reset --merge"),
        (False, ["stash --include-untracked", "pull"], None),
        (False, ["pull --autostash"], "git reset --merge"),
        (True, ["pull --no-rebase"], "git merge --abort"),
        (True, ["pull --rebase"], "git rebase --abort"),
    ],
)
def test_a_student_who_found_their_own_way(old, upstream, committed, steps, remedy):
    work = work_in(old)
    if committed:
        commit({LESSON: retitled(work[LESSON], "A draft")}, old)
        commit(work, old)
    for step in steps:
        git(step, old, succeeds=None)
    assert (b"<<<<<<<" in (old / LESSON).read_bytes()) == bool(remedy)
    assert ("conflict marks" in geoinv(old)) == bool(remedy)
    assert files_in(old / COPY) == course_in(upstream) | work
    if remedy:
        assert f"`{remedy}`" in SECTION
        follow(f"{remedy}\n" + (IF_COMMITTED + IN_A_CLONE) * committed, old)
    git("pull", old)
    assert git("status --porcelain --untracked-files=no", old) == ""
    assert len(geoinv(old).splitlines()) == 1
    assert files_in(old / COPY) == course_in(upstream) | work


def test_a_folder_from_the_old_init(old, upstream):
    folder = Path("my course").resolve()
    geoinv(old, "init", str(folder))
    work = work_in(folder)
    crlf = {n: c.replace(b"\n", b"\r\n") for n, c in files_in(folder).items()}
    put(folder, {n: c for n, c in crlf.items() if n.startswith("notebooks/03")})
    follow("git pull", old)
    said = geoinv(old, "init", str(folder))
    assert files_in(folder) == course_in(upstream) | work
    assert "16_new" in said and "lessons 00, 01," in said and "07, 09" in said
    assert LESSON in said.partition("Left as you have them")[2]


@pytest.mark.parametrize("way", ["clone", "clone, all stashed", "committed", "zip"])
def test_edits_in_both_the_checkout_and_an_old_copy_inside_it(old, upstream, way):
    geoinv(old, "init", str(COPY))
    works = [work_in(old / COPY, "In the copy:"), work_in(old, "In the checkout:")]
    new = old
    if way == "zip":
        (old / ".git").rename("no git")
        new = Path("new").resolve()
        shutil.copytree(upstream, new, ignore=shutil.ignore_patterns(".git"))
        follow(WITH_A_ZIP.replace("OLD", "../old"), new)
    elif way == "committed":
        commit({}, old)
        follow(IF_COMMITTED + IN_A_CLONE, old)
    else:
        stash = "git stash" if way == "clone" else "git stash --include-untracked"
        follow(IN_A_CLONE.replace("git stash", stash), old)
    found = files_in(new / COPY)
    for name, beside in [
        (LESSON, LESSON.replace("08_", "08-checkout_")),
        ("notebooks/results.csv", "notebooks/results-checkout.csv"),
    ]:
        assert {found.pop(name), found.pop(beside)} == {w.pop(name) for w in works}
    expected = course_in(upstream) | works[0]
    del expected[LESSON]
    assert found == expected
