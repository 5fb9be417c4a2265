"""JupyterLab may save a lesson at any moment of an update."""

import errno
import itertools
import os
import shutil
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest
from course_tools import COPY, ONE, THREE, TWO, edition, files_in, lesson, put

from geoinv_course.launcher import course, report

FIRST, SECOND = lesson("my first save"), lesson("my second save")
CARRIED = lesson("edited in the checkout", version="3")


def save_in_place(path, content):
    """As Jupyter saves."""
    with open(path, "wb") as file:  # noqa: PTH123 (Path.open is being watched)
        file.write(content)


def save_by_renaming(path, content):
    """As many editors save."""
    save_in_place("draft", content)
    shutil.move("draft", path)


@pytest.fixture
def before_steps(monkeypatch):
    """In this block, `actions[n]` runs just before the nth use of a notebook's file."""

    @contextmanager
    def before_steps(actions):
        steps, acting = itertools.count(), []

        def watched(function):
            def call(path, *more, **options):
                in_copy = "geoinv-course" in str(path) and ".ipynb" in str(path)
                if in_copy and not acting:
                    acting.append(True)
                    actions.pop(next(steps), lambda: None)()
                    acting.clear()
                return function(path, *more, **options)

            return call

        with monkeypatch.context() as patch:
            for name in ("open", "rename", "replace", "unlink"):
                patch.setattr(Path, name, watched(getattr(Path, name)))
            patch.setattr(os, "link", watched(os.link))
            yield

    return before_steps


@pytest.fixture
def reset(download, tmp_path, monkeypatch):
    """Calling this gives a copy of edition 1, in a download of edition 2."""
    monkeypatch.setattr(os, "fsync", lambda file: None)  # for speed
    course.update_copy(download / COPY)
    before = shutil.copytree(COPY, tmp_path / "before")
    put(download, edition(2) | {TWO: CARRIED})

    def reset():
        shutil.rmtree(COPY)
        return shutil.copytree(before, download / COPY)

    return reset


@pytest.mark.parametrize("save", [save_in_place, save_by_renaming])
@pytest.mark.parametrize(
    "name", [ONE, TWO, THREE], ids=["replaced", "carried", "added"]
)
def test_a_save_at_any_step_stays_in_its_place(reset, before_steps, name, save):
    named_as_edited = 0
    for step in itertools.count():
        copy = reset()
        actions = {step: lambda: save(COPY / name, FIRST)}
        with before_steps(actions):
            changes = course.update_copy(copy)
        if actions:  # The update has fewer steps than this.
            break
        assert not changes.failed
        found = files_in(copy)
        beside = found.pop("notebooks/02-checkout_lesson.ipynb", None)
        assert found == edition(2) | {TWO: CARRIED} | {name: FIRST}, step
        assert FIRST not in files_in(copy / ".geoinv/replaced").values(), step
        assert list(copy.rglob(".*.geoinv-*")) == []
        assert name not in set(changes.edited) & {*changes.replaced, *changes.added}
        if name in changes.replaced:  # Then the save came after it.
            assert edition(1)[name] in files_in(copy / ".geoinv/replaced").values()
        if beside:
            assert beside == CARRIED and TWO not in changes.carried
        named_as_edited += name in changes.edited or bool(beside)
    assert named_as_edited > 3


def test_a_save_that_has_begun_ends_in_the_lesson(reset, before_steps):
    for step in itertools.count():
        copy, opened = reset(), []
        actions = {step: lambda: opened.append((COPY / ONE).open("wb"))}  # noqa: B023
        with before_steps(actions):
            course.update_copy(copy)
        if actions:
            break
        with opened[0] as file:
            file.write(FIRST)
        assert (copy / ONE).read_bytes() == FIRST, step
    assert step > 10


def stop():
    raise KeyboardInterrupt


@pytest.mark.parametrize("then", ["another save", "ctrl+c"])
def test_a_save_and_then_more_trouble(reset, before_steps, then):
    def save_again():
        save_in_place(COPY / ONE, SECOND)

    rescues = 0
    for step, later in itertools.product(range(30), (1, 2, 3)):
        copy = reset()
        actions = {
            step: lambda: save_in_place(COPY / ONE, FIRST),
            step + later: stop if then == "ctrl+c" else save_again,
        }
        with before_steps(actions), suppress(KeyboardInterrupt):
            changes = course.update_copy(copy)
        if actions:  # The update has fewer steps than this.
            continue
        if then == "ctrl+c":
            rescues += not (copy / ONE).exists()
            changes = course.update_copy(copy)
        found = files_in(copy)
        assert found[ONE] == (FIRST if then == "ctrl+c" else SECOND)
        assert not {FIRST, SECOND} & set(files_in(copy / ".geoinv/replaced").values())
        assert list(copy.rglob(".*.geoinv-*")) == []
        for name in set(found) - set(edition(2)):
            assert then == "another save" and found[name] == FIRST
            assert name in report.describe(copy, changes)
            rescues += 1
    assert rescues > 0


def test_a_drive_with_no_hard_links(reset, monkeypatch):
    def refuse(*paths):
        raise OSError(errno.EPERM, "Operation not permitted")

    monkeypatch.setattr(os, "link", refuse)
    copy = reset()
    put(copy, {TWO: FIRST})
    assert not course.update_copy(copy).failed
    beside = {"notebooks/02-checkout_lesson.ipynb": CARRIED}
    assert files_in(copy) == edition(2) | {TWO: FIRST} | beside
