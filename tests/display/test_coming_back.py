"""What a cell's explorer stores, and what it makes of that when it is run again."""

import json
from pathlib import Path
from types import SimpleNamespace

import nbformat
import numpy as np
import pytest
from lesson_tools import run

import geoinv_helpers as gi
from geoinv_course.explorers import live, saved
from geoinv_course.explorers.explorer import open_explorers
from geoinv_course.outputs import update_old_pictures

OLD_NOTEBOOK = Path(__file__).parents[1] / "browser" / "saved_by_release_0.2.json"
CELL = """
@gi.explore(
    "Mine",
    gi.Panel("Line", "x", "y"),
    k=gi.controls.k(40, value=16),
    shape=gi.controls.choice("shape", ["flat", "steep", "zigzag"]),
    L=gi.controls.choice("penalty", {"size": [1], "slope": [1, -1]}),
    seed=gi.controls.new_noise(),
)
def mine(panel, k, shape, L, seed):
    panel.line([0, 1], [0, 1 / (k - 3)], "true")
    return f"{k} {shape} {len(L)} {seed}"
"""
MOVES = {"k": 25, "shape": 1, "L": 1, "seed": 2}
OPENING, MOVED = "16 flat 1 0", "26 steep 2 2"
# A file of format 1, written out, so that a change of format cannot go unseen.
SETTINGS = {
    "k": {"value": 26, "opening": 16},
    "shape": {"value": "steep", "opening": "flat"},
    "L": {"value": {"option": 1, "options": 2}, "opening": {"option": 0, "options": 2}},
    "seed": {"value": 2, "opening": 0},
}


def stored_still(**changes):
    record = {"format": 1, "key": "explorer-1", "time": 100, "settings": SETTINGS}
    return {"data": {}, "metadata": {"geoinv_still": record | changes}}


@pytest.fixture
def jupyter(monkeypatch, tmp_path):
    """Stands in for the front end: runs a cell, and keeps the stills that it gets."""
    shell, stills = SimpleNamespace(parent_header={}), []
    file = tmp_path / "lesson.ipynb"

    def receive(data, metadata, **_):
        if "geoinv_still" in metadata:
            stills.append(json.loads(json.dumps({"data": data, "metadata": metadata})))

    def run_cell(source=CELL, cell_id="a", copy=None):
        metadata = {"cellId": cell_id} if cell_id else {}
        metadata["geoinv_stills"] = {"explorer-1": copy}
        shell.parent_header = {"metadata": metadata, "header": {"msg_id": len(stills)}}
        namespace = {"gi": gi, "__name__": "__main__"}
        run(source, namespace)
        return namespace["mine"]

    def save(*outputs):
        cell = {"id": "a", "metadata": {}, "outputs": outputs}
        file.write_text(json.dumps({"cells": [cell]}), "utf-8")

    for module in (live, saved):
        monkeypatch.setattr(module, "get_ipython", lambda: shell)
    monkeypatch.setattr(live, "publish_display_data", receive)
    monkeypatch.setattr(saved, "_shown_by_this_kernel", {})
    monkeypatch.setenv("JPY_SESSION_NAME", str(file))
    yield SimpleNamespace(run=run_cell, save=save, stills=stills, file=file)
    while open_explorers:
        open_explorers.popitem()[1].close()


def readout(explorer):
    return explorer.readout.value.removeprefix("<span>").removesuffix("</span>")


def move(explorer, positions):
    explorer.set_positions(positions)
    explorer._send_still()  # as the kernel's timer would


def test_only_what_was_moved_is_stored_and_under_fixed_names(jupyter):
    move(jupyter.run(), MOVES)
    opening, moved = (still["metadata"]["geoinv_still"] for still in jupyter.stills)
    assert (opening["settings"], moved["settings"]) == (None, SETTINGS)
    assert set(jupyter.stills[1]["data"]) == {"image/png", "text/plain"}


def test_settings_come_from_the_file_the_cell_or_the_last_run(jupyter):
    assert readout(jupyter.run(cell_id="b", copy=stored_still())) == MOVED
    jupyter.save(stored_still())
    assert readout(jupyter.run(cell_id="c")) == OPENING
    explorer = jupyter.run()
    assert readout(explorer) == MOVED
    assert explorer.inputs["k"].label == "26"
    assert jupyter.stills[-1]["metadata"]["geoinv_still"]["settings"] == SETTINGS
    move(explorer, {"k": 0})
    assert readout(jupyter.run()) == "1 flat 1 0"


@pytest.mark.parametrize(("time", "expected"), [(99, MOVED), (101, OPENING)])
def test_the_newest_wins_even_if_it_is_a_reset(jupyter, time, expected):
    jupyter.save(stored_still())
    assert readout(jupyter.run(copy=stored_still(time=time, settings=None))) == expected


def test_a_runner_that_names_no_cell_gets_the_opening_settings(jupyter):
    jupyter.save(stored_still())
    assert readout(jupyter.run(cell_id="", copy=stored_still())) == OPENING


def test_two_explorers_in_one_cell_keep_their_own_settings(jupyter):
    move(jupyter.run(CELL + CELL), MOVES)
    jupyter.run(CELL + CELL)
    assert list(map(readout, open_explorers.values())) == [OPENING, MOVED]


@pytest.mark.parametrize(
    ("old", "new", "expected", "lost"),
    [
        ("k(40, value=16)", "slider('corte', 6, 60, 2, value=16)", MOVED, None),
        ('"steep", "zigzag"', '"zigzag", "odd", "steep"', MOVED, None),
        ('"slope"', '"inclinação"', MOVED, None),
        ("value=16", "value=10", "10 steep 2 2", "truncation k"),
        ("k(40,", "k(20,", "16 steep 2 2", "truncation k"),
        ('"steep", ', "", "26 flat 2 2", "shape"),
        ('"slope":', '"other": [], "slope":', "26 steep 1 2", "penalty"),
        ("seed", "draw", "26 steep 2 0", None),
    ],
)
def test_a_control_that_was_edited_since(jupyter, old, new, expected, lost):
    explorer = jupyter.run(CELL.replace(old, new), copy=stored_still())
    assert readout(explorer) == expected
    said = "has been edited" if lost is None else f"“{lost}” has been edited"
    assert (said in explorer.notice.value) == (lost is not None)


def test_the_picture_is_the_one_that_was_left(jupyter):
    """Limits that are left out are those of the opening picture, on both days."""
    move(jupyter.run(), MOVES)
    jupyter.run()
    assert jupyter.stills[2]["data"] == jupyter.stills[1]["data"]


def test_a_setting_at_which_the_function_fails_still_gives_controls(jupyter):
    failing = stored_still(settings={"k": {"value": 3, "opening": 16}})
    explorer = jupyter.run(copy=failing)
    assert "ZeroDivisionError" in explorer.problem.value
    explorer.reset_button.click()
    assert (readout(explorer), explorer.notice.value) == (OPENING, "")


@pytest.mark.parametrize(
    "damaged",
    [
        "text",
        {"metadata": {"geoinv_still": []}},
        stored_still(format=2),
        stored_still(time="noon"),
        stored_still(settings=[26]),
        stored_still(settings={"k": 26, "seed": {"value": -1, "opening": 0}}),
    ],
)
def test_a_damaged_record_gives_the_opening_settings(jupyter, damaged):
    jupyter.save(damaged)
    assert readout(jupyter.run(copy=damaged)) == OPENING


def test_a_still_of_the_last_release_gives_its_settings(jupyter):
    notebook = nbformat.read(OLD_NOTEBOOK, as_version=4)
    _, figure, explorer, _ = notebook.cells
    jupyter.file.write_bytes(OLD_NOTEBOOK.read_bytes())
    assert readout(jupyter.run(cell_id=explorer.id)) == "26 steep 1 2"

    update_old_pictures(notebook)
    assert set(figure.outputs[0].data) == {"image/png", "text/plain"}
    copy = explorer.metadata["geoinv_stills"]["explorer-1"]
    assert readout(jupyter.run(cell_id="b", copy=copy)) == "26 steep 1 2"


def test_the_title_and_settings_are_in_the_stored_pixels(jupyter):
    def pixels(source):
        jupyter.run(source)
        still = saved._still_of(jupyter.stills[-1])
        return np.asarray(still.picture.pixels)

    usual = pixels(CELL)
    for old, new, quarter in [('"Mine"', '"Yours"', 0), ('"shape"', '"form"', 3)]:
        rows = np.flatnonzero(
            (pixels(CELL.replace(old, new)) != usual).any(axis=(1, 2))
        )
        assert set(4 * rows // len(usual)) == {quarter}
