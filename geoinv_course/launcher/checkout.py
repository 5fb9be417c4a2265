"""Telling the course as published from the work that someone did in its checkout.

Nothing here writes, so a developer's edits are never disturbed.
"""

import io
import os
import re
import subprocess
import tarfile
from collections.abc import Iterator
from pathlib import Path

from .record import RELEASED, Record, digest

DEFAULT_FOLDER = "geoinv-course"
COURSE_FILE = re.compile(r"notebooks/\d\d_[^/]*\.ipynb|(data|docs)/.*")
# The project's other files. Anything else at the top of a checkout is its user's.
PROJECT = re.compile(
    r"(geoinv_helpers|geoinv_course|tests|tools|benchmarks|build|dist|LICENSE"
    r"|README\.md|start\.py|conftest\.py|environment\.yml|pyproject\.toml)(/|$)"
    r"|(.*/)?(\.|__pycache__)"
)
CONFLICT = re.compile(rb"^<{7} .*?^={7}\r?$.*?^>{7} ", re.MULTILINE | re.DOTALL)
# Jupyter notes the kernel's details when it saves; a published lesson has none.
SAVED_BY_JUPYTER = re.compile(rb'"language_info": *\{\s*"(?!name": *"python"\s*\})')


def is_checkout(folder: Path) -> bool:
    """True for a clone or an unpacked ZIP."""
    return (folder / "geoinv_helpers").is_dir() and (folder / "start.py").is_file()


def published(source: Path) -> dict[str, bytes]:
    """The course's files by name, without any local edits that can be told apart."""
    if files := _upstream_files(source):
        return {name: files[name] for name in sorted(files) if _is_course_file(name)}
    released = Record.read(RELEASED).published

    def is_edited(name: str, content: bytes) -> bool:
        if name.endswith(".txt") and name in released:  # Released data never change.
            return digest(content) not in released[name]
        return name.endswith(".ipynb") and bool(SAVED_BY_JUPYTER.search(content))

    editable = is_checkout(source)
    return {
        name: content
        for name, content in course_files(source)
        if not (editable and is_edited(name, content))
    }


def course_files(source: Path) -> Iterator[tuple[str, bytes]]:
    """The lessons, data and docs as they are on disk, unless git has marked them."""
    return _unmarked((n, (source / n).read_bytes()) for n in _course_names(source))


def conflicts(source: Path) -> list[str]:
    """The course's files in which a merge has left its marks."""
    return [
        n for n in _course_names(source) if CONFLICT.search((source / n).read_bytes())
    ]


def own_work(checkout: Path) -> Iterator[tuple[str, bytes]]:
    """Each version of a file that may be the user's: on disk, stashed or committed."""
    upstream = _upstream_files(checkout)

    def versions() -> Iterator[tuple[str, bytes]]:
        for name in _names(checkout):
            yield name, (checkout / name).read_bytes()
        blobs = [*_stashed(checkout), *_committed(checkout)]
        # After `git checkout --merge`, only the index has the user's version.
        blobs += [(n, f":3:{n}") for n in conflicts(checkout) if n not in dict(blobs)]
        for name, blob in blobs:
            # An older checkout does not ignore the copy, so git may have swept it up.
            name = name.removeprefix(f"{DEFAULT_FOLDER}/")
            if PROJECT.match(name):
                continue
            if content := _git(checkout, "cat-file", "blob", blob):
                yield name, content

    for name, content in _unmarked(versions()):
        if name not in upstream or digest(content) != digest(upstream[name]):
            yield name, content


def _unmarked(files: Iterator[tuple[str, bytes]]) -> Iterator[tuple[str, bytes]]:
    return ((name, content) for name, content in files if not CONFLICT.search(content))


def _course_names(source: Path) -> Iterator[str]:
    for part in ("data/", "docs/", "notebooks/"):
        yield from filter(_is_course_file, _names(source, part))


def _is_course_file(name: str) -> bool:
    return bool(COURSE_FILE.fullmatch(name)) and not PROJECT.match(name)


def _names(root: Path, prefix: str = "") -> Iterator[str]:
    """The files under `root`, but for the project's code, environments and copies."""
    signs = ("pyvenv.cfg", "conda-meta", "notebooks/00_start_here.ipynb")
    for path in sorted((root / prefix).glob("*")):
        name = prefix + path.name
        if PROJECT.match(name) or name == DEFAULT_FOLDER:
            continue
        if path.is_file() and os.access(path, os.R_OK):
            yield name
        elif not (path.is_symlink() or any(os.path.lexists(path / s) for s in signs)):
            yield from _names(root, f"{name}/")


def _upstream_files(checkout: Path) -> dict[str, bytes]:
    """The files of the last commit that was pulled; with no remote, those of HEAD."""
    merging = _git(checkout, "rev-parse", "--quiet", "--verify", "MERGE_HEAD")
    tip = "MERGE_HEAD" if merging else "HEAD"
    remotes = _git(checkout, "rev-parse", "--remotes").decode().split()
    commit = _git(checkout, "merge-base", tip, *remotes).decode().strip() or tip
    if not (archive := _git(checkout, "archive", "--format=tar", commit)):
        return {}
    with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        files = {entry.name: tar.extractfile(entry) for entry in tar if entry.isfile()}
        return {name: file.read() for name, file in files.items() if file}


def _stashed(checkout: Path) -> Iterator[tuple[str, str]]:
    for line in _git(checkout, "stash", "list", "--format=%H %P").decode().splitlines():
        stash, _, _, *untracked = line.split()
        for commit in (stash, *untracked):
            yield from _changes(checkout, "-1", "-m", "--first-parent", commit)


def _committed(checkout: Path) -> Iterator[tuple[str, str]]:
    if _git(checkout, "rev-parse", "--remotes"):
        # While a rebase is stuck, HEAD lacks the user's commits.
        tips = ("--ignore-missing", "HEAD", "rebase-merge/orig-head")
        yield from _changes(checkout, "--topo-order", *tips, "--not", "--remotes")


def _changes(checkout: Path, *commits: str) -> Iterator[tuple[str, str]]:
    """The name and the newest blob of each file that these commits wrote."""
    options = ("--format=", "--raw", "-z", "--root", "--no-abbrev", "--no-renames")
    log = _git(checkout, "log", *options, *commits, "--")
    newest: dict[str, str] = {}
    for blob, name in re.findall(rb":\d+ \d+ \w+ (\w+) \w\0([^\0]+)", log):
        newest.setdefault(os.fsdecode(name), blob.decode())
    yield from newest.items()


def _git(checkout: Path, *arguments: str) -> bytes:
    """What git prints; nothing if it fails, is absent or has no repository here."""
    if not (checkout / ".git").exists():  # It would answer for a folder further up.
        return b""
    try:
        done = subprocess.run(["git", *arguments], cwd=checkout, capture_output=True)
    except OSError:
        return b""
    return b"" if done.returncode else done.stdout
