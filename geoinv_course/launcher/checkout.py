"""Telling the course as published from the work that someone did in its checkout.

A checkout is a clone or an unpacked ZIP: the folder that holds start.py. Nothing here
writes, so a developer's edits are never disturbed.
"""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from . import git
from .record import digest
from .releases import released_digests

DEFAULT_FOLDER = "geoinv-course"
COURSE_FILE = re.compile(r"notebooks/\d\d_[^/]*\.ipynb|(data|docs)/.*")
# The project's other files, and hidden ones. Any other file is the user's.
PROJECT = re.compile(
    r"(geoinv_helpers|geoinv_course|tests|tools|benchmarks|build|dist|LICENSE"
    r"|README\.md|start\.py|conftest\.py|environment\.yml|pyproject\.toml)(/|$)"
    r"|(.*/)?(\.|__pycache__)"
)
CONFLICT = re.compile(rb"^<{7} .*?^={7}\r?$.*?^>{7} ", re.MULTILINE | re.DOTALL)
# Jupyter notes the kernel's details when it saves; a published lesson has none.
SAVED_BY_JUPYTER = re.compile(rb'"language_info": *\{\s*"(?!name": *"python"\s*\})')
# A folder that holds one of these is a Python environment or a copy of the course.
SIGNS_OF_A_FOLDER_TO_SKIP = (
    "pyvenv.cfg",
    "conda-meta",
    "notebooks/00_start_here.ipynb",
)


def is_checkout(folder: Path) -> bool:
    """True for a clone or an unpacked ZIP, of this release or an earlier one."""
    return (folder / "geoinv_helpers").is_dir() and (folder / "start.py").is_file()


def published(source: Path) -> dict[str, bytes]:
    """The course's files by name, without any local edits that can be told apart."""
    if files := git.upstream_files(source):
        return {name: files[name] for name in sorted(files) if _is_course_file(name)}
    files = dict(course_files(source))
    if not is_checkout(source):  # Nobody works inside an installed package.
        return files
    return {name: files[name] for name in files if not _looks_edited(name, files[name])}


def course_files(source: Path) -> Iterator[tuple[str, bytes]]:
    """The lessons, data and docs as they are on disk, but none with conflict marks."""
    for name in _course_names(source):
        content = (source / name).read_bytes()
        if not CONFLICT.search(content):
            yield name, content


def conflicts(source: Path) -> list[str]:
    """The course's files in which a merge has left its marks."""
    names = _course_names(source)
    return [name for name in names if CONFLICT.search((source / name).read_bytes())]


def own_work(checkout: Path) -> Iterator[tuple[str, bytes]]:
    """Each version of a file that may be the user's: on disk, stashed or committed."""
    upstream = git.upstream_files(checkout)
    for name, content in _every_version(checkout):
        is_upstream = name in upstream and digest(content) == digest(upstream[name])
        if not is_upstream and not CONFLICT.search(content):
            yield name, content


def _every_version(checkout: Path) -> Iterator[tuple[str, bytes]]:
    for name in _names(checkout):
        yield name, (checkout / name).read_bytes()
    blobs = [*git.stashed_blobs(checkout), *git.committed_blobs(checkout)]
    for name in conflicts(checkout):
        if name not in dict(blobs):
            # After `git checkout --merge`, only the index has the user's version.
            blobs.append((name, f":3:{name}"))
    for name, blob in blobs:
        # The first release did not ignore the copy, so git may hold its files too.
        name = name.removeprefix(f"{DEFAULT_FOLDER}/")
        if not PROJECT.match(name) and (content := git.read_blob(checkout, blob)):
            yield name, content


def _looks_edited(name: str, content: bytes) -> bool:
    """What can be told without git."""
    if name.endswith(".txt") and released_digests(name):  # Released data never change.
        return digest(content) not in released_digests(name)
    return name.endswith(".ipynb") and bool(SAVED_BY_JUPYTER.search(content))


def _course_names(source: Path) -> Iterator[str]:
    for part in ("data/", "docs/", "notebooks/"):
        yield from filter(_is_course_file, _names(source, part))


def _is_course_file(name: str) -> bool:
    return bool(COURSE_FILE.fullmatch(name)) and not PROJECT.match(name)


def _names(root: Path, prefix: str = "") -> Iterator[str]:
    """The files under `root`, except the project's code, environments and copies."""
    for path in sorted((root / prefix).glob("*")):
        name = prefix + path.name
        if PROJECT.match(name) or name == DEFAULT_FOLDER:
            continue
        if path.is_file() and os.access(path, os.R_OK):
            yield name
        elif not path.is_symlink() and not _is_folder_to_skip(path):
            yield from _names(root, f"{name}/")


def _is_folder_to_skip(path: Path) -> bool:
    return any(os.path.lexists(path / sign) for sign in SIGNS_OF_A_FOLDER_TO_SKIP)
