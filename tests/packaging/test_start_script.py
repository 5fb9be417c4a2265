"""start.py, with stand-ins for venv and pip that record what they are asked."""

import importlib.util
import os
import shutil
import subprocess
import threading
from pathlib import Path
from types import SimpleNamespace

import pytest

ROOT = Path(__file__).resolve().parents[2]


class Computer:
    def __init__(self, folder, monkeypatch):
        self.folder, self.monkeypatch = folder, monkeypatch
        self.pip_outcome, self.windows = 0, False
        folder.mkdir()
        for name in ("start.py", "pyproject.toml"):
            shutil.copy(ROOT / name, folder)

    def load(self):
        spec = importlib.util.spec_from_file_location("start", self.folder / "start.py")
        start = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(start)
        return start

    def start(self, *arguments):
        """Run start.py, and give the steps that it took."""
        start, self.steps = self.load(), []
        start.WINDOWS = self.windows
        start.venv = SimpleNamespace(create=self.create)
        start.venv_works = (start.VENV / "python").exists
        start.hand_over = lambda words: self.steps.append(words)
        self.monkeypatch.setattr(subprocess, "call", self.pip)
        start.main(list(arguments))
        return self.steps

    def create(self, folder, clear, **options):
        self.steps.append("venv")
        if clear:
            shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(exist_ok=True)
        (folder / "python").touch()

    def pip(self, command, cwd):
        assert cwd == self.folder
        self.steps.append(f"pip {command[-1]}")
        if isinstance(self.pip_outcome, int):
            return self.pip_outcome
        raise self.pip_outcome


@pytest.fixture
def computer(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Computer(tmp_path.resolve() / "my course", monkeypatch)


LAB = ["geoinv_helpers", "lab"]


def test_installs_once_and_adds_the_test_tools_once(computer):
    assert computer.start() == ["venv", "pip .", LAB]
    assert computer.start() == [LAB]
    assert computer.start("test", "-x") == ["pip .[test]", ["pytest", "-x"]]
    assert computer.start("test") == [["pytest"]]
    assert computer.start() == [LAB]


@pytest.mark.parametrize(
    "typed, passed",
    [
        ("--no-browser --port 1", "lab --no-browser --port 1"),
        ("demo 08", "demo 08"),
        ("fetch", "fetch"),
        ("--version", "--version"),
    ],
)
def test_hands_over_in_the_course_folder(computer, typed, passed):
    assert computer.start(*typed.split())[-1] == ["geoinv_helpers", *passed.split()]
    assert Path.cwd() == computer.folder


def test_a_notebook_to_project_is_found_from_the_users_folder(computer):
    talk = str(computer.folder.parent / "my talk.ipynb")
    steps = computer.start("demo", "my talk.ipynb", "--no-browser")
    assert steps[-1] == ["geoinv_helpers", "demo", talk, "--no-browser"]


def test_init_keeps_the_users_folder(computer):
    computer.start("init", "copy")
    assert Path.cwd() == computer.folder.parent


def test_a_copy_that_the_user_stands_in_is_the_one_to_open(computer):
    Path(".geoinv").mkdir()
    assert computer.start("--source")[-1] == [*LAB, "--source"]
    assert Path.cwd() == computer.folder.parent
    computer.start("test")
    assert Path.cwd() == computer.folder


def test_a_second_start_waits_for_the_first_ones_installation(computer):
    install, second = computer.pip, threading.Thread(target=computer.start)

    def start_again_meanwhile(command, cwd):
        computer.pip = install
        second.start()
        second.join(0.5)
        return install(command, cwd)

    if os.name == "nt":
        pytest.xfail("start.py takes no lock on Windows.")
    computer.pip = start_again_meanwhile
    computer.start()
    second.join()
    assert computer.steps == ["pip .", LAB, LAB]


@pytest.mark.parametrize("outcome", [KeyboardInterrupt(), -9, 1])
def test_an_unfinished_installation_is_made_again(computer, outcome):
    computer.pip_outcome = outcome
    with pytest.raises(SystemExit, match="this command again"):
        computer.start()
    computer.pip_outcome = 0
    assert computer.start() == ["venv", "pip .", LAB]


def test_trying_the_tests_offline_does_not_cost_the_course(computer):
    computer.start()
    computer.pip_outcome = 1
    with pytest.raises(SystemExit, match="internet"):
        computer.start("test")
    assert computer.start() == [LAB]


def test_follows_new_requirements_a_moved_folder_and_a_lost_python(computer):
    computer.start()
    with (computer.folder / "pyproject.toml").open("a") as file:
        file.write("# changed\n")
    assert computer.start() == ["pip .", LAB]
    os.chdir(computer.folder.parent)
    computer.folder = computer.folder.rename(computer.folder.with_name("moved"))
    assert computer.start() == ["pip .", LAB]
    (computer.folder / ".venv" / "python").unlink()
    assert computer.start() == ["venv", "pip .", LAB]


def test_windows_path_limit_is_named_first_and_the_remedy_works(computer, monkeypatch):
    touch, limit = Path.touch, len(str(computer.folder)) + 200

    def touch_as_on_windows(path):
        if len(str(path)) > limit:
            raise FileNotFoundError(2, "No such file or directory")
        touch(path)

    short, computer.windows = computer.folder, True
    computer.folder = short.rename(short.with_name(short.name + "g" * 40))
    monkeypatch.setattr(Path, "touch", touch_as_on_windows)
    with pytest.raises(SystemExit, match=r"(?s)259 characters.*Move that whole folder"):
        computer.start()
    assert computer.steps == []
    computer.folder = computer.folder.rename(short)
    assert computer.start() == ["venv", "pip .", LAB]


def test_an_old_python_is_refused_before_anything_is_made(computer):
    start = computer.load()
    start.OLDEST_PYTHON = (99, 0)
    with pytest.raises(SystemExit, match="or newer"):
        start.main([])
    assert not start.VENV.exists()


def test_on_windows_it_waits_and_passes_the_status_on(computer, monkeypatch):
    start = computer.load()
    start.WINDOWS = True
    monkeypatch.setenv("PATH", os.environ["PATH"])
    monkeypatch.setattr(start.signal, "signal", lambda *_: None)
    commands = []
    monkeypatch.setattr(subprocess, "call", lambda words: commands.append(words) or 3)
    with pytest.raises(SystemExit) as stop:
        start.hand_over(["pytest", "a b"])
    assert stop.value.code == 3
    assert commands == [[str(start.PYTHON), "-m", "pytest", "a b"]]
