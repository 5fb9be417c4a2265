"""Working with a past release's own code, and following docs/updating.md."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys

import nbformat
import pytest
from course_tools import ROOT, files_in, git, put

LESSON = "notebooks/08_instability_and_truncation.ipynb"
PARTS = ("notebooks/", "data/", "docs/")
STEPS = (ROOT / "docs/updating.md").read_text("utf-8").split("## If you worked")[1]
IN_A_CLONE, IF_COMMITTED, WITH_A_ZIP = re.findall(r"```sh\n(.*?)```", STEPS, re.S)
WITHOUT_A_SERVER = """
import sys
from unittest.mock import Mock
sys.modules["jupyterlab.labapp"] = sys.modules["geoinv_course.launcher.lab"] = Mock()
from geoinv_helpers.cli.commands import main
main()
"""


def clone_at(release, folder):
    """A repository of the project as it was at `release`, on the branch "next"."""
    if not git(f"rev-parse --quiet --verify {release}^{{commit}}", ROOT, succeeds=None):
        pytest.skip(f"This needs commit {release}: use a clone, with no --depth.")
    git(["clone", "--shared", "--no-checkout", ROOT, folder])
    git(f"checkout -B next {release}", folder)
    return folder


def students_clone(upstream, release, folder):
    """A clone of the release, which has not yet heard of the next."""
    git(["clone", "--shared", "--single-branch", "--no-checkout", upstream, folder])
    git(f"reset --hard {release}", folder)
    git(f"update-ref refs/remotes/origin/next {release}", folder)
    return folder


def tagged(content):
    """The least change that the course can make to a lesson."""
    notebook = json.loads(content)
    notebook["cells"][-1]["metadata"].setdefault("tags", []).append("new")
    return json.dumps(notebook, indent=1, ensure_ascii=False).encode() + b"\n"


def saved_by_jupyter(content):
    notebook = nbformat.reads(content.decode(), 4)
    notebook.metadata.language_info.version = "3.11.2"
    return nbformat.writes(notebook).encode() + b"\n"


def called_old(printed):
    return set(re.findall(r"(\S+) \(an old version\)", printed))


def follow_the_advice(printed, folder):
    """Run the one command that the update printed, with the code in `folder`."""
    (advice,) = (line for line in printed.splitlines() if "--fresh" in line)
    geoinv(folder, *shlex.split(advice)[-4:])


def course_in(folder):
    return {n: c for n, c in files_in(folder).items() if n.startswith(PARTS)}


def retitled(content, title):
    """Every edit is to the first line, so that any two of them conflict."""
    notebook = nbformat.reads(content.decode(), 4)
    notebook.cells[0].source = f"{title} {notebook.cells[0].source}"
    return nbformat.writes(notebook).encode() + b"\n"


def geoinv(folder, *arguments):
    """Run the code that `folder` holds, as start.py does, but serve nothing."""
    command = [sys.executable, "-c", WITHOUT_A_SERVER, *(arguments or ["lab"])]
    environment = os.environ | {"PYTHONPATH": str(folder)}
    return subprocess.check_output(command, cwd=folder, env=environment, text=True)


def follow(steps, folder):
    """Type each line in `folder`. Returns what the last start printed."""
    printed = ""
    for step in steps.splitlines():
        if inner := re.search(r"\$\(git (.*)\)", step):
            step = step.replace(inner[0], git(shlex.split(inner[1]), folder))
        match shlex.split(step):
            case ["git", *words]:
                git(words, folder)
            case ["python3", "start.py", *words]:
                printed = geoinv(folder, *words)
            case ["mv", source, target]:
                shutil.move(folder / source, folder / target)
            case _:
                pytest.fail(f"Cannot follow this step: {step}")
    return printed


def work_in(folder, title="Mine:"):
    """Do a student's first week in `folder`, and give the files that are theirs."""
    files = course_in(folder)
    work = {
        LESSON: saved_by_jupyter(retitled(files[LESSON], title)),
        "notebooks/08-fresh_instability_and_truncation.ipynb": files[LESSON],
        "notebooks/Untitled.ipynb": retitled(files[LESSON], "Scratch"),
        "notebooks/results.csv": f"# geoinv results format 1\n{title}\n".encode(),
        "data/vsp_times.txt": files["data/vsp_times.txt"] + b"999 9.9\n",
        "data/my survey.xlsx": b"PK\x03\x04\r\n\x00",
        "beside_the_readme.csv": b"1,2\n",
    }
    put(folder, work)
    return work
