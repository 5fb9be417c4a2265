"""The lessons in real JupyterLab, under Chromium."""

from itertools import takewhile

import numpy as np
import pytest
from browser_tools import (
    cells_hidden,
    close_notebooks,
    control,
    drag,
    open_notebook,
    picture_of,
    run_all,
    shared_lab,
)
from lesson_tools import PATHS, cells_of
from lesson_tools import run_all as run_here
from playwright.sync_api import expect

from geoinv_course.cells import Tag, has_tag

expect.set_options(timeout=30_000)
EXPLORERS_IN_WORDS = """jupyterapp.shell.currentWidget.content.model.toJSON().cells
    .flatMap(cell => cell.outputs ?? [])
    .map(output => [output.data?.["text/plain"]].flat().join(""))
    .filter(words => words.startsWith("Explorer: "))"""


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    with shared_lab(tmp_path_factory.mktemp("lab")) as page:
        yield page


@pytest.fixture
def page(lab):
    yield lab
    close_notebooks(lab)


def follows_a_drag(explorer, label, fraction):
    """Drag a slider, and see new pixels before the button is released."""
    picture = explorer.locator(".geoinv-picture")
    explorer.scroll_into_view_if_needed()
    pixels, marks = picture.screenshot(), picture_of(explorer)
    source = explorer.locator(".geoinv-marks").get_attribute("src")
    with drag(explorer, label, fraction):
        expect(explorer.locator(".geoinv-marks")).not_to_have_attribute("src", source)
        assert picture_of(explorer) != marks
        assert picture.screenshot() != pixels
    expect(explorer.locator(".geoinv-problem")).to_have_text("")


def expect_error(explorer, estimate, true):
    error = np.sqrt(np.mean((estimate - true) ** 2))
    expect(explorer.locator(".geoinv-readout")).to_contain_text(f"error {error:,.3f}")


def follows_k_and_the_noise(explorer, lesson):
    A, true = lesson["A"], lesson["p_true"]
    draw = np.random.default_rng(0).standard_normal(len(A))

    follows_a_drag(explorer, "truncation k", 1)
    expect_error(explorer, np.linalg.lstsq(A, A @ true + 0.01 * draw)[0], true)
    assert "off scale" in picture_of(explorer)

    follows_a_drag(explorer, "noise σ", 0)
    expect_error(explorer, true, true)

    explorer.get_by_role("button", name="Reset").click()
    expect(control(explorer, "truncation k")).to_contain_text("16")
    expect_error(explorer, lesson["p_k"], true)


def follows_mu_and_the_noise(explorer, lesson):
    A, true = lesson["A"], lesson["p_true"]
    y = A @ true + 0.2 * np.random.default_rng(0).standard_normal(len(A))

    def damped(mu):
        return A.T @ np.linalg.solve(A @ A.T + mu * 0.2**2 * np.eye(len(A)), y)

    follows_a_drag(explorer, "noise σ", 1)
    expect_error(explorer, damped(30), true)
    follows_a_drag(explorer, "damping μ", 1)
    expect_error(explorer, damped(1e10), true)


# Each takes the lesson's first explorer, and the variables that come before it.
DRAGS = {"08": follows_k_and_the_noise, "09": follows_mu_and_the_noise}


@pytest.mark.runs_lesson
@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.name[:2])
def test_lesson_reads_well_before_and_after_running(page, path):
    cells = cells_of(path)
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    stills = sum("image/png" in output.get("data", {}) for output in outputs)
    live = sum(has_tag(cell, Tag.EXPLORER) for cell in cells)

    with cells_hidden(page):
        open_notebook(page, path.name)
        expect(page.locator(".jp-OutputArea img[alt$='.']")).to_have_count(stills)
        stored = page.evaluate(EXPLORERS_IN_WORDS)
        run_all(page)
    assert page.evaluate(EXPLORERS_IN_WORDS) == stored and len(stored) == live
    expect(page.locator(".geoinv-marks")).to_have_count(live)
    # MathJax sets an unknown command in red, and does not call it an error.
    expect(page.locator("mjx-merror, mjx-mtext[style*='red']")).to_have_count(0)
    prose = page.locator(".jp-Notebook .jp-RenderedMarkdown")
    expect(prose).to_have_count(sum(c.cell_type == "markdown" for c in cells))
    expect(prose.filter(has_text="$")).to_have_count(0)

    room = page.locator(".jp-WindowedPanel-outer").bounding_box()
    explorers = page.locator(".geoinv-explorer:has(.geoinv-marks)").all()
    for explorer in explorers:
        assert explorer.bounding_box()["height"] <= room["height"]
        check_controls(explorer, shortest_track=100)
        for row in explorer.locator(".geoinv-controls > *").all():
            role = "slider" if row.locator(".noUi-handle").count() else "combobox"
            label = row.locator(".widget-label").inner_text()
            expect(row.get_by_role(role)).to_have_accessible_name(label)
    expect(page.locator(".jp-OutputArea img:visible:not([alt])")).to_have_count(0)

    if drags := DRAGS.get(path.name[:2]):
        before = takewhile(lambda cell: not has_tag(cell, Tag.EXPLORER), cells)
        drags(explorers[0], run_here(before)[0])

    page.evaluate("jupyterapp.shell.collapseLeft()")
    page.set_viewport_size({"width": 390, "height": 844})
    for explorer in explorers:
        explorer.scroll_into_view_if_needed()
        expect(explorer.locator(".geoinv-marks")).to_have_css("height", "270px")
        assert explorer.evaluate("e => e.scrollWidth <= e.clientWidth + 1")
        check_controls(explorer, shortest_track=200)


def check_controls(explorer, shortest_track):
    cut_off = explorer.locator(".widget-label, .widget-readout, button").evaluate_all(
        "a => a.filter(e => e.scrollWidth > e.clientWidth + 1).map(e => e.innerText)"
    )
    assert cut_off == []
    for track in explorer.locator(".noUi-base").all():
        assert track.bounding_box()["width"] >= shortest_track
