"""Writing to a working copy so that nothing is lost, wherever it stops."""

import itertools
import os
import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from .record import digest

STATE = ".geoinv"


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Wait for any other writer. The system frees the lock of one that is killed."""
    with ExitStack() as stack:
        # A read-only folder needs no lock, and some network drives have none.
        with suppress(OSError):
            (folder / STATE).mkdir(parents=True, exist_ok=True)
            file = stack.enter_context((folder / STATE / "lock").open("ab"))
            if sys.platform == "win32":
                import msvcrt

                msvcrt.locking(file.fileno(), msvcrt.LK_LOCK, 1)
            else:
                import fcntl

                fcntl.flock(file, fcntl.LOCK_EX)
        yield


def digest_at(path: Path) -> str | None:
    """None if the name is free; "" if a folder or a broken link has it."""
    if path.is_file():
        return digest(path.read_bytes())
    return "" if os.path.lexists(path) else None


def write(path: Path, content: bytes, keep_old_in: Path | None = None) -> None:
    """Write a whole file or nothing: half a one would pass for the student's."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name[:50]}.partial")
    try:
        with partial.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if keep_old_in and path.exists():
            set_aside(path, keep_old_in)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def set_aside(path: Path, folder: Path) -> None:
    """Move a file of `folder` to where its replaced files are kept."""
    name = path.with_stem(f"{path.stem}.{digest(path.read_bytes())[:8]}")
    kept = folder / STATE / "replaced" / name.relative_to(folder)
    kept.parent.mkdir(parents=True, exist_ok=True)
    shutil.move(path, kept)


def names_beside(path: Path, label: str) -> Iterator[Path]:
    """08-fresh_title.ipynb, 08-fresh2_title.ipynb…; or results-label.csv…"""
    cut = 2 if re.match(r"\d\d_", path.name) else len(path.stem)
    for count in itertools.chain([""], itertools.count(2)):
        yield path.with_name(f"{path.name[:cut]}-{label}{count}{path.name[cut:]}")
