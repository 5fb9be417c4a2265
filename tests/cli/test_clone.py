"""In a clone, git tells the published course from the work that was done there."""

from pathlib import Path

import pytest
from course_tools import (
    COPY,
    DATA,
    ONE,
    ROOT,
    TWO,
    commit,
    edition,
    files_in,
    git,
    lesson,
    make_download,
    put,
)

from geoinv_course.launcher import checkout, course
from geoinv_course.launcher.commands import main

MINE = {ONE: lesson("my work"), DATA: b"my times", "data/új file.csv": b"1,2"}


@pytest.fixture
def upstream(tmp_path, monkeypatch):
    """The published repository. The test stands in a clone of it."""
    folder, clone = make_download(tmp_path / "upstream"), tmp_path / "my clone"
    git("init", folder)
    commit({}, folder)
    git(["clone", folder, clone])
    monkeypatch.setattr(course, "ORIGINAL", clone)
    monkeypatch.chdir(clone)
    return folder


def test_work_in_the_copy_never_meets_git(upstream):
    main(["lab"])
    put(COPY, MINE)
    main(["init", ".", "--fresh", "01"])
    assert git("status --porcelain") == ""
    commit(edition(2), upstream)
    git("fetch")
    main(["lab"])
    assert (COPY / TWO).read_bytes() == edition(1)[TWO]  # It must suit the helper.
    git("pull")
    main(["lab"])
    fresh = {"notebooks/01-fresh_lesson.ipynb": edition(1)[ONE]}
    assert files_in(COPY) == edition(2) | MINE | fresh


@pytest.mark.parametrize("committed", [False, True])
@pytest.mark.parametrize("folder", [".", "../elsewhere"])
def test_an_edit_is_not_taken_for_the_published_file(upstream, committed, folder):
    copy = course.working_copy(Path(folder))
    commit(MINE, Path()) if committed else put(Path(), MINE)
    status = git("status --porcelain")
    main(["init", folder])
    main(["init", folder, "--fresh", "01"])
    assert git("status --porcelain") == status
    assert files_in(Path()).items() >= MINE.items()

    commit(edition(2) | {"data/új file.csv": b"3,4"}, upstream)
    for step in ("fetch", "reset --hard origin/HEAD"):
        git(step)
    main(["init", folder])
    fresh = {"notebooks/01-fresh_lesson.ipynb": edition(1)[ONE]}
    assert files_in(copy) == edition(2) | MINE | fresh


def test_each_edit_is_carried_once_and_beside_other_work(upstream, capsys):
    put(Path(), MINE)
    main(["lab"])
    said = capsys.readouterr().out
    assert [said.partition("Carried over")[2].count(name) for name in MINE] == [1, 1, 1]
    assert "--fresh 01" in said
    put(COPY, {ONE: b"I went on in the copy"})
    (COPY / "data/új file.csv").unlink()
    main(["lab"])
    put(Path(), {ONE: b"and in the checkout", DATA: b"there too"})
    main(["lab"])
    main(["lab"])
    assert files_in(COPY) == edition(1) | {
        ONE: b"I went on in the copy",
        "notebooks/01-checkout_lesson.ipynb": b"and in the checkout",
        DATA: MINE[DATA],
        "data/times-checkout.txt": b"there too",
    }


def test_a_developers_edit_follows_the_course_again_once_it_is_published(upstream):
    put(Path(), {ONE: edition(2)[ONE]})
    main(["lab"])
    git("stash")
    for number in (2, 3):
        commit(edition(number), upstream)
        git("pull")
        main(["lab"])
        assert files_in(COPY) == edition(number)


def test_only_the_users_own_files_are_carried(upstream):
    mine = {"Untitled.ipynb": b"{}", "survey/day 1/g.csv": b"9.8", "notebooks/e": b""}
    others = ["env/pyvenv.cfg", "mine/notebooks/00_start_here.ipynb", "tests/new.py"]
    others += ["notebooks/.ipynb_checkpoints/a.ipynb", "data/__pycache__/a.pyc"]
    put(Path(), mine | dict.fromkeys(others, b"x"))
    Path(TWO).unlink()
    main(["lab"])
    assert files_in(COPY) == edition(1) | mine
    assert sorted(path.name for path in COPY.rglob(".*")) == [".geoinv"]


def test_with_no_remote_the_last_commit_is_the_published_one(upstream):
    git("remote remove origin")
    main(["lab"])
    commit(edition(2), Path())
    put(Path(), MINE)
    main(["lab"])
    git("reset --hard")
    commit(edition(3), Path())
    main(["lab"])
    assert files_in(COPY) == edition(3) | MINE


def test_conflict_marks_are_reported_and_never_copied(upstream, monkeypatch, capsys):
    put(Path(), MINE)
    commit(edition(2), upstream)
    git("fetch")
    git("checkout --merge origin/HEAD")
    with monkeypatch.context() as patch:
        patch.setenv("PATH", "")
        main(["init", "../without git"])
    assert f"conflict marks in the checkout's {DATA}, {ONE}" in capsys.readouterr().out
    assert not Path("../without git", ONE).exists()
    main(["lab"])
    assert files_in(COPY) == edition(2) | MINE


def test_no_file_of_the_project_would_pass_for_a_students():
    names = git("ls-files", ROOT, succeeds=None).splitlines()
    if not names:
        pytest.skip("This is not a clone. Run the tests in one.")
    known = (checkout.PROJECT.match, checkout.COURSE_FILE.fullmatch)
    strays = [name for name in names if not any(match(name) for match in known)]
    assert strays == [], "Add these to PROJECT in launcher/checkout.py."
