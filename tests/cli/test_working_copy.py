"""Updating a copy, from an unpacked ZIP: what is added, replaced and left alone."""

import errno
import hashlib
import itertools
import json
import os
import shlex
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from course_tools import (
    COPY,
    DATA,
    ONE,
    PAGE,
    ROOT,
    THREE,
    TWO,
    edition,
    files_in,
    lesson,
    put,
    refusal,
)

from geoinv_course.launcher import course, writing
from geoinv_course.launcher.commands import main

RECORD = COPY / ".geoinv/record.json"
MINE = {ONE: lesson("my work")}


@pytest.fixture
def start(download, capsys):
    """Start once. Each further start gives what it said, after the folder's name."""

    def start():
        main(["lab"])
        printed = capsys.readouterr()
        return printed.out.partition("\n")[2] + printed.err

    start()
    return start


def test_lab_and_demo_open_the_copy_unless_asked_for_the_source(download, launches):
    main(["lab", "--source"])
    main(["demo", "--source", "1"])
    assert not COPY.exists()
    main(["demo", "1"])
    main(["lab"])
    for folder, lab, demo in [(download, 0, 1), (download / COPY, 3, 2)]:
        assert f"--ServerApp.root_dir={folder}" in launches[lab]
        assert "--source" not in launches[lab]
        assert launches[demo] == [str(folder / ONE)]
    assert files_in(COPY) == edition(1)


def test_a_demo_of_a_path_touches_no_copy(download, launches):
    put(download, {"talks/my talk.ipynb": lesson("mine")})
    main(["demo", "talks/my talk.ipynb", "--port", "1"])
    assert launches == [[str(download / "talks/my talk.ipynb"), "--port", "1"]]
    assert not COPY.exists()


def test_the_program_is_never_taken_for_the_students_folder(download, capsys):
    put(download, {"geoinv_course/__init__.py": b""})
    for fresh in ([], ["--fresh", "01"]):
        assert str(download / COPY) in refusal("init", "geoinv_course", *fresh)
    assert list(files_in(download / "geoinv_course")) == ["__init__.py"]
    main(["lab"])
    assert "Your work goes in geoinv-course." in capsys.readouterr().out
    assert files_in(COPY) == edition(1)


def test_a_package_has_no_source_to_open(download):
    Path("start.py").unlink()
    assert "needs a checkout" in refusal("lab", "--source")


def test_an_update_says_what_it_did_once_and_its_advice_works(download, start):
    put(COPY, MINE)
    assert start() == ""
    put(download, edition(2))
    *said, advice = start().splitlines()
    assert said == [
        "Added:",
        f"  {THREE}",
        "Replaced, as you had not changed them (see .geoinv/replaced for the old):",
        *(f"  {name}" for name in (DATA, PAGE, TWO)),
        "Left as you have them, though the course's version differs:",
        f"  {ONE} (an old version)",
        "An old version keeps your work, but lacks the course's later changes.",
        "For the course's version of a lesson, beside yours:",
    ]
    assert files_in(COPY) == edition(2) | MINE
    assert start() == ""
    main(shlex.split(advice)[-4:])
    assert (COPY / "notebooks/01-fresh_lesson.ipynb").read_bytes() == edition(2)[ONE]
    put(download, edition(3))
    assert ONE in start()


def test_fresh_lessons_need_no_git_and_never_overwrite(download, monkeypatch):
    monkeypatch.setenv("PATH", "")
    main(["init", ".", "--fresh", "1"])
    mine = MINE | {"notebooks/01-fresh_lesson.ipynb": b"more work"}
    assert set(files_in(COPY)) == set(edition(1) | mine)
    put(COPY, mine)
    main(["init", ".", "--fresh", "01"])
    second = {"notebooks/01-fresh2_lesson.ipynb": edition(1)[ONE]}
    assert files_in(COPY) == edition(1) | mine | second


def test_init_updates_a_folder_elsewhere_as_does_copy_course(download, tmp_path):
    folder = tmp_path / "é & co"
    main(["init", str(folder)])
    put(folder, MINE)
    put(download, edition(2))
    assert course.copy_course(folder) == ([Path(THREE)], [Path(ONE)])
    put(download, edition(3) | {"answers.txt": b"not for the class"})
    main(["init", str(folder)])
    assert files_in(folder) == edition(3) | MINE
    assert not COPY.exists()


def test_saved_deleted_renamed_added_withdrawn_and_crlf_files(download, start):
    (COPY / TWO).rename(COPY / "notebooks/02_mine.ipynb")
    (COPY / PAGE).unlink()
    saved = lesson(f"{ONE}, edition 1", version="3.11.2")
    mine = {ONE: saved, THREE: b"got there first", "notebooks/results.csv": b"1,2"}
    put(COPY, mine | {DATA: edition(1)[DATA].replace(b"\n", b"\r\n")})
    put(download, edition(2) | {"docs/brief.md": b"soon gone"})
    start()
    Path("docs/brief.md").unlink()
    assert start() == ""
    kept = {"notebooks/02_mine.ipynb": edition(1)[TWO], "docs/brief.md": b"soon gone"}
    assert files_in(COPY) == edition(2) | mine | kept


def test_a_folder_in_a_files_place_is_left_alone(download, start):
    (COPY / DATA).unlink()
    put(COPY, {f"{DATA}/inside": b"mine"})
    put(download, edition(2))
    assert "rename yours" in start()
    (COPY / DATA).rename(COPY / "mine")
    start()
    assert files_in(COPY) == edition(2) | {"mine/inside": b"mine"}


def test_edits_in_the_download_itself_outlive_an_update(download, start):
    mine = {ONE: lesson("mine", version="3.11.2"), "data/vsp_times.txt": b"edited"}
    put(download, mine | {PAGE: b"an edit that cannot be told from the course"})
    start()
    assert "Download the course again" in refusal("init", ".", "--fresh", "01")
    put(download, edition(2))
    start()
    assert files_in(COPY) == edition(2) | mine
    replaced = files_in(COPY / ".geoinv/replaced").values()
    assert b"an edit that cannot be told from the course" in replaced


def test_the_record_is_as_documented(download, start):
    put(download, edition(2) | {"mine.csv": b"1\r\n"})
    start()
    record = json.loads(RECORD.read_text("utf-8"))
    versions = [hashlib.sha256(edition(n)[ONE]).hexdigest() for n in (1, 2)]
    assert record["format"] == 2
    assert record["published"][ONE] == sorted(versions)
    assert record["carried"] == {"mine.csv": [hashlib.sha256(b"1\n").hexdigest()]}


@pytest.mark.parametrize(
    "damage",
    [
        None,
        b"",
        b"\xff\x00\x00",
        b"[]",
        b'{"format": 2}',
        b'{"format": "2"}',
        b'{"format": 2, "published": {"a": 1}, "carried": {}}',
    ],
)
def test_a_missing_or_damaged_record_is_made_again(download, start, damage):
    put(COPY, MINE)
    RECORD.unlink() if damage is None else RECORD.write_bytes(damage)
    assert ("was damaged" in start()) == (damage is not None)
    put(download, edition(2))
    assert "was damaged" not in start()
    assert files_in(COPY) == edition(2) | MINE


def test_a_newer_record_is_opened_but_not_updated(download, start, launches):
    RECORD.write_bytes(b'{"format": 3}')
    put(download, edition(2))
    main(["lab"])
    assert len(launches) == 2
    assert "Update geoinv" in refusal("init", ".")
    assert files_in(COPY) == edition(1)
    assert RECORD.read_bytes() == b'{"format": 3}'


@pytest.mark.parametrize("part, updated", [("", []), ("docs", [ONE, TWO, THREE, DATA])])
def test_a_read_only_copy_opens_as_it_is(download, start, monkeypatch, part, updated):
    def refuse(path, mode="r", *more, open=Path.open, **options):
        if mode[0] != "r" and path.is_relative_to(download / COPY / part):
            raise PermissionError(errno.EACCES, "Permission denied", str(path))
        return open(path, mode, *more, **options)

    put(download, edition(2))
    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", refuse)  # chmod does not stop root.
        assert "Permission denied" in start()
        assert "writable" in refusal("init", ".")
    assert files_in(COPY) == edition(1) | {name: edition(2)[name] for name in updated}
    start()
    assert files_in(COPY) == edition(2)


def test_two_starts_take_turns(download, start):
    put(download, edition(2))
    second = threading.Thread(target=main, args=[["init", "."]])
    with writing.locked(COPY):
        second.start()
        second.join(0.3)
        assert files_in(COPY) == edition(1)
    second.join()
    assert files_in(COPY) == edition(2)


# Stops an update just before its nth change to the disk, or halfway through a file.
INTERRUPT = """
import errno, os, sys
from pathlib import Path
from geoinv_course.launcher import course

how, left = sys.argv[1], int(sys.argv[2])
course.ORIGINAL = Path.cwd()

def step(undo=lambda: None):
    global left
    if (left := left - 1) == -1:
        undo()
        print("stopped", flush=True)
        if how == "kill":
            os._exit(9)
        raise KeyboardInterrupt if how == "ctrl+c" else OSError(errno.ENOSPC, "Full")

def watch(event, details):
    writes = event == "open" and details[2] & os.O_WRONLY
    if writes or event in ("os.rename", "os.link", "os.mkdir", "os.remove"):
        step()

os.fsync = lambda file: step(lambda: os.ftruncate(file, 3))
sys.addaudithook(watch)
course.update_copy(Path.cwd() / "geoinv-course")
"""


@pytest.mark.parametrize("how", ["kill", "ctrl+c", "disk full"])
def test_an_update_stopped_at_any_step_loses_nothing(download, start, tmp_path, how):
    put(COPY, MINE)
    before = shutil.copytree(COPY, tmp_path / "before")
    carried = {TWO: lesson("in the checkout", version="3")}
    command = [sys.executable, "-BP", "-c", INTERRUPT, how]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    for step in itertools.count():
        shutil.rmtree(COPY)
        shutil.copytree(before, COPY)
        put(download, edition(2) | carried)
        done = subprocess.run(
            [*command, str(step)], env=environment, capture_output=True
        )
        if b"stopped" not in done.stdout:
            break
        whole = [*edition(1).items(), *edition(2).items(), *(MINE | carried).items()]
        assert all(file in whole for file in files_in(COPY).items())
        # The course moves on meanwhile, so the files of edition 2 must be on record.
        put(download, edition(3) | carried)
        start()
        assert files_in(COPY) == edition(3) | MINE | carried, step
        assert list(COPY.rglob(".*.geoinv-*")) == []
    assert done.returncode == 0, done.stderr
    assert step > 30
