"""What the package knows of past releases is true."""

import json

import pytest
from course_tools import ROOT
from release_tools import LESSON, clone_at, course_in, tagged

from geoinv_course.launcher.record import digest
from geoinv_course.launcher.releases import RELEASED, is_from_a_past_release


@pytest.fixture(scope="module", params=["569bd3b", "b1882e2"])
def release(request, tmp_path_factory):
    folder = clone_at(request.param, tmp_path_factory.mktemp("release"))
    return request.param, course_in(folder)


def worked_on(content):
    """A quarter of the cells rewritten, one deleted, five added, and no outputs."""
    notebook = json.loads(content)
    cells = notebook["cells"]
    for number, cell in enumerate(cells[:-1]):
        cell["source"] = "".join(cell["source"]) if number % 4 else f"mine = {number}"
        cell["outputs"] = []
    cells[1:2] = [{"source": f"print({n})", "metadata": {"tags": []}} for n in range(5)]
    return json.dumps(notebook).encode()


def test_the_shipped_digests_are_the_releases_and_its_data_have_not_changed(release):
    commit, files = release
    shipped = json.loads(RELEASED.read_bytes())[commit]["files"]
    assert shipped == {n: digest(c) for n, c in files.items()}
    # Students' edited lessons read these, and an edit to one is known by its digest.
    for name in filter(lambda name: name.endswith(".txt"), files):
        assert (ROOT / name).read_bytes() == files[name], name


def test_work_on_any_old_lesson_is_told_from_work_on_the_current_one(release):
    _, files = release
    for name in filter(lambda name: name.endswith(".ipynb"), files):
        current = tagged((ROOT / name).read_bytes())
        assert is_from_a_past_release(name, worked_on(files[name]), current), name
        assert not is_from_a_past_release(name, worked_on(current), current), name
        assert not is_from_a_past_release(name, worked_on(files[name]), files[name])


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"\xff",
        b"[]",
        b'{"cells": [1]}',
        b'{"cells": [{"source": "1", "metadata": {}}]}',
    ],
)
def test_an_unrelated_or_damaged_file_is_not_called_old(content):
    assert not is_from_a_past_release(LESSON, content, (ROOT / LESSON).read_bytes())
