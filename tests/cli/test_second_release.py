"""Folders that b1882e2's own code made (format 2, with a record) open whole today."""

import json
import shutil
from pathlib import Path

import pytest
from course_tools import COPY, ROOT, commit, files_in, git, put
from release_tools import (
    IF_COMMITTED,
    IN_A_CLONE,
    LESSON,
    WITH_A_ZIP,
    called_old,
    clone_at,
    course_in,
    follow,
    follow_the_advice,
    geoinv,
    students_clone,
    tagged,
    work_in,
)

RELEASE = "b1882e2"
RECORD = ".geoinv/record.json"


@pytest.fixture(scope="module")
def upstream(tmp_path_factory):
    """The release, then every file of today's project, with each lesson changed."""
    folder = clone_at(RELEASE, tmp_path_factory.mktemp("upstream"))
    git("rm -r --quiet .", folder)
    names = git("ls-files -z", ROOT).split("\0")
    today = {n: (ROOT / n).read_bytes() for n in names if (ROOT / n).is_file()}
    put(folder, today)
    for package in ("geoinv_helpers", "geoinv_course"):  # with files not yet added
        shutil.copytree(ROOT / package, folder / package, dirs_exist_ok=True)
    lessons = [name for name in course_in(folder) if name.endswith(".ipynb")]
    commit({name: tagged(today[name]) for name in lessons}, folder)
    return folder


@pytest.fixture
def old(upstream, tmp_path):
    return students_clone(upstream, RELEASE, tmp_path / "old")


@pytest.fixture
def old_zip(old):
    (old / ".git").rename("no git")
    return old


@pytest.fixture
def new_zip(upstream, tmp_path):
    return shutil.copytree(
        upstream, tmp_path / "new", ignore=shutil.ignore_patterns(".git")
    )


@pytest.fixture
def check(upstream):
    def check(copy, work, printed, checkout):
        """The copy has today's course and the work, and not one file more."""
        assert files_in(copy) == course_in(upstream) | work
        assert called_old(printed) == {LESSON}
        assert "damaged" not in printed
        follow_the_advice(printed, checkout)
        fresh = {LESSON.replace("08_", "08-fresh2_"): (upstream / LESSON).read_bytes()}
        assert files_in(copy) == course_in(upstream) | work | fresh

    return check


def test_the_copy_in_a_clone(old, check):
    geoinv(old)
    assert json.loads((old / COPY / RECORD).read_bytes())["format"] == 2
    work = work_in(old / COPY)
    printed = follow("git pull\npython3 start.py", old)
    check(old / COPY, work, printed, old)
    assert "Carried over" not in printed
    assert "Your work goes in geoinv-course." in printed
    assert len(geoinv(old).splitlines()) == 1


@pytest.mark.parametrize("record", ["kept", "lost"])
def test_a_folder_from_init(old, check, record):
    folder = Path("my course").resolve()
    geoinv(old, "init", str(folder))
    work = work_in(folder)
    if record == "lost":
        (folder / RECORD).unlink()
    git("pull", old)
    check(folder, work, geoinv(old, "init", str(folder)), old)


def test_the_copy_in_a_zip_is_moved_to_the_new_zip(old_zip, new_zip, check):
    geoinv(old_zip)
    work = work_in(old_zip / COPY)
    printed = follow("mv ../old/geoinv-course .\npython3 start.py", new_zip)
    check(new_zip / COPY, work, printed, new_zip)


def test_a_folder_from_a_zips_init(old_zip, new_zip, check):
    folder = Path("my course").resolve()
    geoinv(old_zip, "init", str(folder))
    work = work_in(folder)
    check(folder, work, geoinv(new_zip, "init", str(folder)), new_zip)


@pytest.mark.parametrize("committed", [False, True])
@pytest.mark.parametrize("already_carried", [False, True])
def test_edits_in_a_clones_own_notebooks(old, check, committed, already_carried):
    geoinv(old)
    work = work_in(old)
    if committed:
        commit({}, old)
    if already_carried:
        geoinv(old)
    git("pull", old, succeeds=False)
    printed = follow(IF_COMMITTED + IN_A_CLONE if committed else IN_A_CLONE, old)
    check(old / COPY, work, printed, old)
    assert git("status --porcelain --untracked-files=no", old) == ""


@pytest.mark.parametrize("has_a_copy", [False, True])
def test_edits_in_a_zips_own_notebooks(old_zip, new_zip, check, has_a_copy):
    """With no copy there is no record, and no git: only released.json can tell."""
    work = work_in(old_zip)
    if has_a_copy:
        geoinv(old_zip)
    *steps, last = WITH_A_ZIP.replace("OLD", "../old").splitlines()
    printed = follow("\n".join(steps), new_zip)
    follow(last, new_zip)
    check(new_zip / COPY, work, printed, new_zip)
    assert files_in(old_zip).items() >= work.items()


@pytest.mark.parametrize("where", [".", COPY])
def test_work_on_todays_lesson_is_not_called_old(upstream, tmp_path, where):
    clone = students_clone(upstream, "origin/next", tmp_path / "today")
    if where == COPY:
        geoinv(clone)
    work_in(clone / where)
    printed = geoinv(clone, "init", ".")
    assert LESSON in printed and "old version" not in printed
