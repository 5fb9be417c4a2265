"""The branches of .ci/run, with stand-ins for every command that it calls."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
COMMANDS = "apt-get chromium chromium-headless-shell curl git localc openssl python3"
STAND_IN = """#!/bin/sh
call="${0##*/} $*"
echo "$call|$GEOINV_DATA_DIR|$GEOINV_NIST_DIR" >> "$CALLS"
case "$call" in $FAILING) exit 3 ;; esac
"""

pytestmark = pytest.mark.skipif(os.name == "nt", reason=".ci/run is for Debian.")


@pytest.fixture
def clone(tmp_path):
    clone = tmp_path.resolve() / "my clone"
    shutil.copytree(ROOT / ".ci", clone / ".ci")
    tools = [clone / ".venv" / "bin" / name for name in ("python", "ruff", "mypy")]
    for path in [*tools, *(clone / "bin" / name for name in COMMANDS.split())]:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(STAND_IN)
        path.chmod(0o755)
    for name in ("bash", "dirname"):
        (clone / "bin" / name).symlink_to(shutil.which(name))
    return clone


def run(clone, failing="", **variables):
    """The status, what was printed, and each call with its data and NIST folders."""
    log = clone / "calls"
    variables |= {"PATH": str(clone / "bin"), "CALLS": str(log), "FAILING": failing}
    done = subprocess.run(
        [clone / ".ci" / "run"], env=variables, capture_output=True, text=True
    )
    rows = (line.split("|") for line in log.read_text().splitlines())
    return done.returncode, done.stdout, {call: folders for call, *folders in rows}


def test_with_the_files_at_hand_nothing_is_fetched_and_no_skip_allowed(clone):
    shared = clone.with_name("shared")
    shared.mkdir()
    status, _, calls = run(clone, failing="* test *")
    folders = [str(shared / "field-data"), str(shared / "nist")]
    assert (status, calls["python3 start.py test --all --no-skips"]) == (3, folders)
    assert not any(w in call for call in calls for w in ("fetch", "curl", "apt-get"))


def test_a_bare_clone_fetches_the_files(clone):
    status, printed, calls = run(clone)
    assert (status, printed) == (0, "")
    assert "python3 start.py fetch" in calls
    assert calls["python3 start.py test --all"] == ["", str(clone / ".venv" / "nist")]


def test_nist_files_of_the_users_own_are_used(clone):
    _, _, calls = run(clone, GEOINV_NIST_DIR=str(clone))
    assert calls["python3 start.py test --all"] == ["", str(clone)]


@pytest.mark.parametrize(
    "failing, named",
    [("* fetch", "field data"), ("curl *", "NIST"), ("apt-get *", "openssl")],
)
def test_what_cannot_be_had_is_named_and_the_rest_is_tested(clone, failing, named):
    (clone / "bin" / "openssl").unlink()
    status, printed, calls = run(clone, failing)
    (line,) = printed.splitlines()
    assert status == 0 and named in line and "skipped" in line
    assert bool(calls["python3 start.py test --all"][1]) == (named != "NIST")


def test_only_absent_tools_are_installed(clone):
    for name in ("chromium", "localc", "openssl"):
        (clone / "bin" / name).unlink()
    assert "apt-get install -y -qq chromium openssl libreoffice-calc" in run(clone)[2]


@pytest.mark.parametrize("failing", ["ruff check *", "mypy *", "* test *"])
def test_a_failed_check_fails_the_run(clone, failing):
    assert run(clone, failing)[0] == 3
