"""Bringing a working copy up to date, and leaving the student's work in it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from .record import RELEASED, Record, digest
from .writing import STATE, digest_at, locked, names_beside, set_aside, write

RECORD = f"{STATE}/record.json"


@dataclass
class Changes:
    """What an update did, by the names of the files."""

    added: list[str] = field(default_factory=list)
    replaced: list[str] = field(default_factory=list)
    carried: list[str] = field(default_factory=list)
    edited: list[str] = field(default_factory=list)
    outdated: list[str] = field(default_factory=list)  # Edited, and newly changed too.
    failed: dict[str, OSError] = field(default_factory=dict)
    record_was_damaged: bool = False

    @contextmanager
    def attempt(self, name: str) -> Iterator[None]:
        """One file that cannot be read or written does not hold up the others."""
        try:
            yield
        except OSError as error:
            self.failed[name] = error


def update(
    folder: Path, published: dict[str, bytes], edits: Iterable[tuple[str, bytes]]
) -> Changes:
    """Bring `edits` into `folder`, then the `published` files that they leave free."""
    changes = Changes()
    with locked(folder):
        record = _read_record(folder, changes)
        new = {name: digest(content) for name, content in published.items()}
        changed = {name for name in new if new[name] not in record.published[name]}
        for name, content in edits:
            version = digest(content)
            if version not in {new.get(name)} | record.published[name]:
                with changes.attempt(name):
                    if version not in record.carried[name]:
                        changes.carried += _carry(folder, name, content, record)
                    record.carried[name].add(version)

        to_write = {}
        for name in published:
            with changes.attempt(name):
                present = digest_at(folder / name)
                if present not in (None, new[name], *record.published[name]):
                    changes.edited.append(name)
                    continue
                record.published[name].add(new[name])
                if present != new[name]:
                    to_write[name] = changes.replaced if present else changes.added
        # The record goes first. A file that it did not know would pass for an edit.
        _save_record(folder, record)
        for name, done in to_write.items():
            with changes.attempt(name):
                write(folder / name, published[name], keep_old_in=folder)
                done.append(name)

        # These go last, so that a run which is cut short leaves their news to the next.
        changes.outdated = [name for name in changes.edited if name in changed]
        for name in changes.outdated:
            record.published[name].add(new[name])
        with changes.attempt(RECORD):
            _save_record(folder, record)
    return changes


def _carry(folder: Path, name: str, content: bytes, record: Record) -> list[str]:
    """Put an edit under its own name, or beside another; give the name if it wrote."""
    path, others = folder / name, names_beside(folder / name, "checkout")
    while (present := digest_at(path)) != digest(content):
        if present is None or present in record.published[name]:
            write(path, content, keep_old_in=folder)
            return [path.relative_to(folder).as_posix()]
        path = next(others)
    return []


def _read_record(folder: Path, changes: Changes) -> Record:
    try:
        return Record.read(folder / RECORD)
    except ValueError:
        set_aside(folder / RECORD, folder)
        changes.record_was_damaged = True
    except FileNotFoundError:
        pass
    return Record.read(RELEASED)


def _save_record(folder: Path, record: Record) -> None:
    if digest_at(folder / RECORD) != digest(content := record.as_bytes()):
        write(folder / RECORD, content)
