"""Bringing a working copy up to date, and leaving the student's work in it."""

import itertools
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from . import writing
from .record import Record, digest
from .releases import is_from_a_past_release, released_digests
from .writing import digest_at

RECORD = f"{writing.STATE}/record.json"


@dataclass
class Changes:
    """What an update did and found, by the names of the files."""

    added: list[str] = field(default_factory=list)
    replaced: list[str] = field(default_factory=list)
    carried: list[str] = field(default_factory=list)
    # Saved twice while it was being replaced. These are the earlier saves' new names.
    rescued: list[str] = field(default_factory=list)
    edited: list[str] = field(default_factory=list)
    # Those of `edited` whose current version this copy had not met before.
    outdated: list[str] = field(default_factory=list)
    # Edited or carried lessons that are known to come from an earlier version.
    old_lessons: set[str] = field(default_factory=set)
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
    with writing.locked(folder):
        return _Update(folder, published).run(edits)


class _Update:
    def __init__(self, folder: Path, published: dict[str, bytes]) -> None:
        self.folder = folder
        self.published = published
        self.digests = {name: digest(content) for name, content in published.items()}
        self.changes = Changes()
        self.record = self._read_record()
        met = self.record.published
        self.not_met = {
            name for name in published if self.digests[name] not in met[name]
        }
        self.met_in_another_version = {name for name in self.not_met if met[name]}

    def run(self, edits: Iterable[tuple[str, bytes]]) -> Changes:
        self._tidy()  # The last update may have been stopped.
        for name, content in edits:
            with self.changes.attempt(name):
                self._carry(name, content)
        self._write_published_files()
        self._tidy()
        self._note_edited_files()
        return self.changes

    def _untouched(self, name: str) -> set[str]:
        """The digests that show a file to be the course's, with no work in it."""
        digests = self.record.published[name] | released_digests(name)
        return digests | {self.digests[name]} if name in self.digests else digests

    def _carry(self, name: str, content: bytes) -> None:
        """Put an edit under its own name or, if other work has that, beside it."""
        version = digest(content)
        if version in self._untouched(name) | self.record.carried[name]:
            return
        own = self.folder / name
        for path in itertools.chain([own], writing.names_beside(own, "checkout")):
            if digest_at(path) == version:
                break
            replaceable = self._untouched(name) if path == own else set()
            if writing.write(self.folder, path, content, replaceable):
                self.changes.carried.append(self._name_of(path))
                if self._is_from_a_past_release(name, content):
                    self.changes.old_lessons.add(self._name_of(path))
                break
        self.record.carried[name].add(version)

    def _write_published_files(self) -> None:
        found = {}  # The digest, or None, of each file that is to be written.
        for name, version in self.digests.items():
            with self.changes.attempt(name):
                present = digest_at(self.folder / name)
                if present is None or present in self._untouched(name):
                    self.record.published[name].add(version)
                    if present != version:
                        found[name] = present
                else:
                    self.changes.edited.append(name)
        # The record goes first. A file that it did not know would look like an edit.
        self._save_record()
        for name, present in found.items():
            path, content = self.folder / name, self.published[name]
            with self.changes.attempt(name):
                if not writing.write(self.folder, path, content, self._untouched(name)):
                    self.changes.edited.append(name)  # It has just been saved.
                elif present is None:
                    self.changes.added.append(name)
                else:
                    self.changes.replaced.append(name)

    def _note_edited_files(self) -> None:
        """This goes last, so that if an update is stopped, the next one names them."""
        for name in self.changes.edited:
            if name in self.not_met:
                self.changes.outdated.append(name)
                self.record.published[name].add(self.digests[name])
            with self.changes.attempt(name):
                if self._is_old_lesson(name):
                    self.changes.old_lessons.add(name)
        with self.changes.attempt(RECORD):
            self._save_record()

    def _is_old_lesson(self, name: str) -> bool:
        path = self.folder / name
        if path.suffix != ".ipynb" or not path.is_file():
            return False
        content = path.read_bytes()
        edited_in_this_copy = digest(content) not in self.record.carried[name]
        if edited_in_this_copy and name in self.met_in_another_version:
            return True
        return self._is_from_a_past_release(name, content)

    def _is_from_a_past_release(self, name: str, content: bytes) -> bool:
        current = self.published.get(name)
        return current is not None and is_from_a_past_release(name, content, current)

    def _tidy(self) -> None:
        on_record = [name for name, met in self.record.published.items() if met]
        for name in sorted({*self.published, *on_record}):
            path = self.folder / name
            with self.changes.attempt(name):
                if beside := writing.tidy(self.folder, path, self._untouched(name)):
                    self.changes.rescued.append(self._name_of(beside))

    def _name_of(self, path: Path) -> str:
        return path.relative_to(self.folder).as_posix()

    def _read_record(self) -> Record:
        path = self.folder / RECORD
        try:
            return Record.read(path)
        except ValueError:
            writing.set_aside(self.folder, path, path)
            self.changes.record_was_damaged = True
        except FileNotFoundError:
            pass
        return Record()

    def _save_record(self) -> None:
        content = self.record.as_bytes()
        if digest_at(self.folder / RECORD) != digest(content):
            writing.overwrite(self.folder / RECORD, content)
