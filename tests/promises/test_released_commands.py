"""The releases' commands and flags, and the script that they installed."""

import re
import shutil
import tomllib
from importlib.metadata import version

import pytest
from releases import ROOT, python

GEOINV = ["-m", "geoinv_helpers"]


def flags_in(help_text):
    """The flags that a command takes itself, which its help lists one to a line."""
    return set(re.findall(r"(?m)^  (?:-\w, )?(--[\w-]+)", help_text.decode()))


def test_every_command_is_kept_with_its_flags(release):
    overview = python(*GEOINV, "--help", code=release)
    commands = re.findall(r"(?m)^    (\w+) ", overview.decode())
    assert sorted(commands) == ["demo", "fetch", "init", "lab"]
    released = set()
    for command in [[], *([name] for name in commands)]:
        flags = flags_in(python(*GEOINV, *command, "--help", code=release))
        assert flags <= flags_in(python(*GEOINV, *command, "--help")), command
        released |= flags
    assert {"--version", "--fresh"} <= released


@pytest.fixture
def pulled(release, tmp_path):
    """Today's checkout as `git pull` leaves it, with the release's compiled folders."""
    folder = tmp_path / "checkout"
    for name in ("geoinv_helpers", "geoinv_course", "notebooks", "data", "docs"):
        shutil.copytree(ROOT / name, folder / name)
    shutil.copy(ROOT / "start.py", folder)
    for package in release.glob("geoinv_helpers/**/__init__.py"):
        cache = package.with_name("__pycache__").relative_to(release)
        (folder / cache).mkdir(parents=True, exist_ok=True)
    return folder


def test_the_script_that_a_release_installed_runs_today(release, pulled, tmp_path):
    project = tomllib.loads((release / "pyproject.toml").read_text("utf-8"))["project"]
    module, function = project["scripts"]["geoinv"].split(":")
    script = f"import sys; from {module} import {function}; sys.exit({function}())"

    def geoinv(*arguments):
        printed = python("-c", script, *arguments, code=pulled, cwd=tmp_path)
        return printed.decode(errors="replace")

    assert geoinv("--version").split() == ["geoinv", version("geoinv")]
    assert "08" in geoinv("demo")
    geoinv("init", "mine")
    geoinv("init", "mine", "--fresh", "8")
    (fresh,) = tmp_path.glob("mine/notebooks/08-fresh_*")
    assert fresh.read_bytes() == next(ROOT.glob("notebooks/08_*")).read_bytes()
