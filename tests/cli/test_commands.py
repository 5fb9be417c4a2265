"""The `geoinv` command, short of starting its servers."""

import json
import os
import shutil
from pathlib import Path

import pytest
from course_tools import COPY, refusal
from jupyterlab_server.workspaces_handler import WorkspacesManager

from geoinv_course.field_data import loading as field_data
from geoinv_course.launcher.commands import main

LESSON = Path("notebooks/08_instability_and_truncation.ipynb")


def test_help_version_and_a_stray_argument(capsys):
    assert refusal("--help") == refusal("--version") == 0
    printed = capsys.readouterr().out
    assert all(word in printed for word in ("lab", "init", "demo", "fetch", "geoinv 0"))
    assert refusal("init", "here", "--force") == 2
    assert not Path("here").exists()


def test_init_again_restores_what_is_missing_and_keeps_what_is_edited(capsys):
    main(["init", "."])
    LESSON.write_bytes(b"my work")
    Path("docs/notation.md").unlink()
    capsys.readouterr()
    main(["init", "."])
    assert LESSON.read_bytes() == b"my work"
    assert Path("docs/notation.md").exists()
    assert LESSON.name in capsys.readouterr().out


def test_init_explains_a_folder_that_cannot_be_made():
    Path("taken").write_bytes(b"mine")
    assert "taken" in refusal("init", "taken")
    assert Path("taken").read_bytes() == b"mine"


@pytest.mark.parametrize("words", ["demo 99", "demo 15", "demo x", "init . --fresh 99"])
def test_a_wrong_number_gets_the_list(words, launches):
    assert "08 · Instability and truncation" in refusal(*words.split())
    assert launches == []


def test_demo_alone_lists_the_lessons_with_explorers(capsys):
    main(["demo"])
    printed = capsys.readouterr().out
    assert "08 · Instability and truncation" in printed and "15 ·" not in printed


def test_demo_takes_the_working_lesson_not_a_copy_of_it(launches):
    main(["init", "."])
    shutil.copy(LESSON, "notebooks/08_a.ipynb")
    main(["demo", "8", "--port", "1"])
    assert launches == [[str(Path.cwd() / LESSON), "--port", "1"]]
    LESSON.write_bytes(b'{"cells": ')
    assert "--fresh 08" in refusal("demo", "08")


def test_lab_outside_a_course_copies_it_once(launches, monkeypatch):
    folder = Path.cwd() / "geoinv-course"
    Path("notebooks").mkdir()
    Path("notebooks/01_another_project.ipynb").touch()
    main(["lab"])
    (folder / LESSON).write_bytes(b"my work")
    main(["lab"])
    monkeypatch.chdir(folder / "notebooks")
    main(["lab"])
    assert (folder / LESSON).read_bytes() == b"my work"
    assert launches == 3 * [launches[0]]
    assert f"--ServerApp.root_dir={folder}" in launches[0]


def test_lab_lets_the_users_options_win(launches):
    main(["lab", "--notebook-dir", "x", "--LabApp.default_url=/lab"])
    assert launches == [
        [
            "--ServerApp.allow_root=True",
            f"--ServerApp.tornado_settings={{'websocket_max_message_size': {2**30}}}",
            "--ServerApp.contents_manager_class=geoinv_course.launcher.server.Contents",
            "--notebook-dir",
            "x",
            "--LabApp.default_url=/lab",
        ]
    ]


@pytest.mark.parametrize(
    "tab, age, opens_00",
    [
        (LESSON.as_posix(), 0, False),
        ("docs/notation.md", 0, False),
        (LESSON.as_posix(), 86400, True),  # from before this copy was made
        ("another project.ipynb", 0, True),
        (None, 0, True),
    ],
)
def test_lesson_00_opens_unless_a_tab_will_be_restored(launches, tab, age, opens_00):
    main(["init", str(COPY)])
    state = {"file-browser-filebrowser:cwd": {"path": "notebooks"}, "flag": True}
    state[f"notebook:{tab}"] = {"data": {"path": tab, "factory": "Notebook"}}
    saved = WorkspacesManager(os.environ["JUPYTERLAB_WORKSPACES_DIR"]).save(
        "default", json.dumps({"data": state, "metadata": {"id": "default"}})
    )
    time = saved.stat().st_mtime - age
    os.utime(saved, (time, time))
    main(["lab"])
    saved.write_bytes(b"damaged")
    main(["lab"])
    found = ["00_start_here" in " ".join(launch) for launch in launches]
    assert found == [opens_00, True]


def test_fetch_goes_on_after_a_failure_and_then_fails(monkeypatch, capsys):
    first, *others = field_data.DATA_SETS

    def fetch(name):
        if name == first:
            raise OSError("Put it here.")
        return Path(f"{name}.csv")

    monkeypatch.setattr(field_data, "fetch", fetch)
    assert "1 of 8" in refusal("fetch")
    printed = capsys.readouterr()
    assert "Put it here." in printed.err
    assert all(f"{name}.csv" in printed.out for name in others)
