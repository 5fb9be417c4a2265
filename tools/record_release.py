"""Add a release to the list by which updates recognise its files.

python tools/record_release.py COMMIT
"""

import argparse
import json
import subprocess
from pathlib import Path

from geoinv_course.launcher.checkout import COURSE_FILE
from geoinv_course.launcher.record import digest
from geoinv_course.launcher.releases import RELEASED, cell_fingerprints

ROOT = Path(__file__).resolve().parents[1]


def git(*arguments: str) -> bytes:
    return subprocess.check_output(["git", *arguments], cwd=ROOT)


def describe(commit: str) -> dict[str, dict[str, str]]:
    files, cells = {}, {}
    names = git("ls-tree", "-r", "-z", "--name-only", commit).decode().split("\0")
    for name in filter(COURSE_FILE.fullmatch, names):
        content = git("cat-file", "blob", f"{commit}:{name}")
        files[name] = digest(content)
        if name.endswith(".ipynb"):
            cells[name] = " ".join(sorted(cell_fingerprints(content)))
    return {"files": files, "cells": cells}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    commit = parser.parse_args().commit
    releases = json.loads(RELEASED.read_bytes()) | {commit: describe(commit)}
    RELEASED.write_bytes(json.dumps(releases, indent=1).encode() + b"\n")
