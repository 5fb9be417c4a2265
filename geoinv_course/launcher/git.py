"""Reading a clone's files through git. Without git or a clone, nothing is found."""

import io
import os
import re
import subprocess
import tarfile
from collections.abc import Iterator
from pathlib import Path

# An entry of `git log --raw -z`: two modes, the old blob, the new, a status, the name.
CHANGED_FILE = re.compile(rb":\d+ \d+ \w+ (?P<blob>\w+) \w\0(?P<name>[^\0]+)")


def upstream_files(clone: Path) -> dict[str, bytes]:
    """The files of the last commit that was pulled; with no remote, those of HEAD."""
    merging = _git(clone, "rev-parse", "--quiet", "--verify", "MERGE_HEAD")
    tip = "MERGE_HEAD" if merging else "HEAD"
    remotes = _git(clone, "rev-parse", "--remotes").decode().split()
    commit = _git(clone, "merge-base", tip, *remotes).decode().strip() or tip
    if not (archive := _git(clone, "archive", "--format=tar", commit)):
        return {}
    with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        files = {entry.name: tar.extractfile(entry) for entry in tar if entry.isfile()}
        return {name: file.read() for name, file in files.items() if file}


def stashed_blobs(clone: Path) -> Iterator[tuple[str, str]]:
    """The name and blob of each file in each stash."""
    for line in _git(clone, "stash", "list", "--format=%H %P").decode().splitlines():
        # A stash has a third parent if it holds untracked files.
        stash, _head, _index, *untracked = line.split()
        for commit in (stash, *untracked):
            yield from _blobs_written(clone, "-1", "-m", "--first-parent", commit)


def committed_blobs(clone: Path) -> Iterator[tuple[str, str]]:
    """The name and newest blob of each file in commits that no remote has."""
    if _git(clone, "rev-parse", "--remotes"):
        # While a rebase waits at a conflict, HEAD lacks the user's commits.
        tips = ("--ignore-missing", "HEAD", "rebase-merge/orig-head")
        yield from _blobs_written(clone, "--topo-order", *tips, "--not", "--remotes")


def read_blob(clone: Path, blob: str) -> bytes:
    return _git(clone, "cat-file", "blob", blob)


def _blobs_written(clone: Path, *commits: str) -> Iterator[tuple[str, str]]:
    options = ("--format=", "--raw", "-z", "--root", "--no-abbrev", "--no-renames")
    newest: dict[str, str] = {}
    for entry in CHANGED_FILE.finditer(_git(clone, "log", *options, *commits, "--")):
        newest.setdefault(os.fsdecode(entry["name"]), entry["blob"].decode())
    yield from newest.items()


def _git(clone: Path, *arguments: str) -> bytes:
    """What git prints; nothing if it fails, is absent or has no repository here."""
    if not (clone / ".git").exists():  # Git would answer for a folder further up.
        return b""
    try:
        done = subprocess.run(["git", *arguments], cwd=clone, capture_output=True)
    except OSError:
        return b""
    return b"" if done.returncode else done.stdout
