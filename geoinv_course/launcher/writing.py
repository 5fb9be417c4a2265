"""Writing to a working copy so that nothing is lost.

The program may be stopped at any step, and an open JupyterLab may save at any step.
"""

import itertools
import os
import re
import shutil
import sys
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from .record import digest

STATE = ".geoinv"  # The hidden folder of a copy.
LOCK = f"{STATE}/lock"  # It is made with the copy, and stays empty.


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Wait for any other update. The system frees the lock of one that is killed."""
    with ExitStack() as stack:
        # A read-only folder needs no lock, and some network drives have none.
        with suppress(OSError):
            (folder / STATE).mkdir(parents=True, exist_ok=True)
            file = stack.enter_context((folder / LOCK).open("ab"))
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


def overwrite(path: Path, content: bytes) -> None:
    """Write one of our own files, whatever it holds now."""
    with _incoming(path, content) as incoming:
        incoming.replace(path)


def write(
    folder: Path, path: Path, content: bytes, replaceable: Collection[str] = ()
) -> bool:
    """Write to `path` if it is free, or has one of the `replaceable` digests.

    Returns False if anything else is there, even if it was saved a moment ago.
    """
    with _incoming(path, content) as incoming:
        if digest_at(path) in replaceable:
            # Move it and then read it again: a save may come just after the first look.
            outgoing = path.rename(_outgoing_path(path))
            if digest_at(outgoing) in replaceable:
                set_aside(folder, outgoing, path)
            else:
                _move_if_free(outgoing, path)  # If that fails, `tidy` saves it.
        return _move_if_free(incoming, path)


def tidy(folder: Path, path: Path, replaceable: Collection[str]) -> Path | None:
    """Finish what a `write` to `path` left undone.

    Returns a new name if the student's file could not have its own name back.
    """
    if os.path.lexists(_incoming_path(path)):  # A read-only drive refuses any unlink.
        _incoming_path(path).unlink()
    outgoing = _outgoing_path(path)
    version = digest_at(outgoing)
    if version is None:
        return None
    if version in replaceable:
        set_aside(folder, outgoing, path)
    elif version == digest_at(path):
        outgoing.unlink()
    elif not _move_if_free(outgoing, path):
        for beside in names_beside(path, "saved"):
            if _move_if_free(outgoing, beside):
                return beside
    return None


def set_aside(folder: Path, file: Path, name: Path) -> None:
    """Move `file`, which was called `name`, to the replaced files of `folder`."""
    unique = name.with_stem(f"{name.stem}.{digest(file.read_bytes())[:8]}")
    kept = folder / STATE / "replaced" / unique.relative_to(folder)
    kept.parent.mkdir(parents=True, exist_ok=True)
    shutil.move(file, kept)


def names_beside(path: Path, label: str) -> Iterator[Path]:
    """08-fresh_title.ipynb, 08-fresh2_title.ipynb…; or results-label.csv…"""
    cut = 2 if re.match(r"\d\d_", path.name) else len(path.stem)
    start, end = path.name[:cut], path.name[cut:]
    yield path.with_name(f"{start}-{label}{end}")
    for count in itertools.count(2):
        yield path.with_name(f"{start}-{label}{count}{end}")


def _incoming_path(path: Path) -> Path:
    """Where a new file is written first. A student's name may be too long to extend."""
    return path.with_name(f".{path.name[:50]}.geoinv-new")


def _outgoing_path(path: Path) -> Path:
    """Where a file of the course is checked for the last time before it is replaced."""
    return path.with_name(f".{path.name}.geoinv-old")


@contextmanager
def _incoming(path: Path, content: bytes) -> Iterator[Path]:
    """A complete hidden file beside `path`. Half a file would look like an edit."""
    path.parent.mkdir(parents=True, exist_ok=True)
    incoming = _incoming_path(path)
    incoming.unlink(missing_ok=True)  # A leftover may be a hard link to `path`.
    try:
        with incoming.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        yield incoming
    finally:
        incoming.unlink(missing_ok=True)


def _move_if_free(source: Path, target: Path) -> bool:
    """Rename, unless `target` exists. A plain rename would overwrite it."""
    try:
        os.link(source, target)  # This tests and takes the name in one step.
    except OSError:
        if os.path.lexists(target):
            return False
        source.rename(target)  # Some drives, such as USB sticks, have no hard links.
    else:
        source.unlink()
    return True
