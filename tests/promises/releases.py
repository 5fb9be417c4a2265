"""The released versions, read from git's history, and a way to run their own code."""

import io
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
LESSON_COUNTS = {"569bd3b": 16, "b1882e2": 24}
RELEASES = list(LESSON_COUNTS)


def from_history(*arguments):
    """What a git command writes. Without git or the history, the test is skipped."""
    try:
        return subprocess.check_output(["git", *arguments], cwd=ROOT)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip("This needs git and the history: run `git fetch --unshallow`.")


def unpack(release, folder):
    """Write all the files of a release into `folder`."""
    archive = from_history("archive", "--format=zip", "-0", release)
    with zipfile.ZipFile(io.BytesIO(archive)) as files:
        files.extractall(folder)
    return folder


def python(*arguments, code=ROOT, **options):
    """Run Python with the package that is in the folder `code`; give its output."""
    environment = os.environ | {"PYTHONPATH": str(code)}
    command = [sys.executable, "-P", *arguments]
    return subprocess.check_output(command, env=environment, **options)


def run_with_code_in(folder, script):
    """Run a script of this folder on a release's package, and give its output."""
    # If today's package were found first, every comparison would pass.
    where = "import geoinv_helpers as gi, sys; assert sys.argv[1] in gi.__file__"
    python("-c", where, folder, code=folder)
    return python(Path(__file__).with_name(script), code=folder)
