"""Work done with the first release's own code and files reaches today's copy.

The steps are read from docs/updating.md, and run as a student would type them.
"""

import shutil
from pathlib import Path

import pytest
from course_tools import COPY, ROOT, commit, files_in, git, put
from release_tools import (
    IF_COMMITTED,
    IN_A_CLONE,
    LESSON,
    STEPS,
    WITH_A_ZIP,
    called_old,
    clone_at,
    course_in,
    follow,
    follow_the_advice,
    geoinv,
    retitled,
    students_clone,
    tagged,
    work_in,
)

RELEASE = "569bd3b"


@pytest.fixture(scope="module")
def upstream(tmp_path_factory):
    """The release, then today's code with a change to every lesson, and a new one."""
    folder = clone_at(RELEASE, tmp_path_factory.mktemp("upstream"))
    shutil.rmtree(folder / "geoinv_helpers")
    for package in ("geoinv_helpers", "geoinv_course"):
        shutil.copytree(ROOT / package, folder / package)
    shutil.copy(ROOT / ".gitignore", folder)
    lessons = {
        name: tagged(retitled(content, "New:"))
        for name, content in course_in(folder).items()
        if name.endswith(".ipynb")
    }
    commit(lessons | {"notebooks/16_new.ipynb": lessons[LESSON]}, folder)
    return folder


@pytest.fixture
def old(upstream, tmp_path):
    return students_clone(upstream, RELEASE, tmp_path / "old")


@pytest.mark.parametrize("committed", [False, True])
def test_edits_in_a_clone(old, upstream, committed):
    geoinv(old, "init", ".", "--fresh", "08")
    work = work_in(old)
    if committed:
        commit({}, old)
    git("pull", old, succeeds=False)
    printed = follow(IF_COMMITTED + IN_A_CLONE if committed else IN_A_CLONE, old)
    assert files_in(old / COPY) == course_in(upstream) | work
    assert git("status --porcelain --untracked-files=no", old) == ""
    git("stash clear", old)
    assert len(geoinv(old).splitlines()) == 1
    assert files_in(old / COPY) == course_in(upstream) | work
    assert called_old(printed) == {LESSON}
    follow_the_advice(printed, old)
    fresh = old / COPY / LESSON.replace("08_", "08-fresh2_")
    assert fresh.read_bytes() == (upstream / LESSON).read_bytes()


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
        assert f"`{remedy}`" in STEPS
        follow(remedy, old)
    if committed:
        follow(IF_COMMITTED + IN_A_CLONE, old)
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
    assert called_old(said) == {LESSON}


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
