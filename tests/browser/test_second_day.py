"""A lesson is worked, changed, saved, opened with no kernel, and exported."""

import base64
import io
import subprocess

import pytest
from browser_tools import (
    GEOINV_LAB,
    PLAIN_LAB,
    TOKEN,
    chromium_page,
    close_notebooks,
    fresh_clone,
    jupyterlab,
    open_lab,
    open_lesson,
    open_notebook,
    run_all,
    save,
    stop_kernel,
)
from habits import difference
from lesson_tools import PATHS, cells_of, exercises_in, solution_in
from lesson_tools import run_all as run_here
from PIL import Image
from playwright.sync_api import expect

expect.set_options(timeout=40_000)
LESSON = {path.name[:2]: path for path in PATHS}
CELLS = "jupyterapp.shell.currentWidget.content.model.sharedModel.cells"


def rewrite(page, old, new):
    page.evaluate(
        f"([old, text]) => {CELLS}.find(c => c.source === old).setSource(text)",
        [old, new],
    )


def pixels_of(image):
    encoded = image.get_attribute("src").partition(",")[2]
    return Image.open(io.BytesIO(base64.b64decode(encoded))).convert("RGB")


@pytest.mark.runs_lesson
@pytest.mark.parametrize(
    ("path", "server", "label", "steps"),
    [
        pytest.param(LESSON["08"], GEOINV_LAB, "truncation k", 10, id="08"),
        pytest.param(LESSON["14"], GEOINV_LAB, "damping μ", 3, id="14"),
        pytest.param(LESSON["08"], PLAIN_LAB, "truncation k", 10, id="08-no-hook"),
    ],
)
def test_the_file_keeps_what_the_student_saw(path, server, label, steps, tmp_path):
    cells = cells_of(path)
    cell = next(cell for cell in cells if "@gi.explore(" in cell.source)
    original = cell.source
    start, ending, rest = original.rpartition("\n    return ")
    cell.source = f'{start}\n    print("my own line"){ending}{rest}'
    _, template, folded = next(exercises_in(cells))

    # The same explorer and the same move, in this process, say what must be kept.
    (expected, *_) = run_here(cells[: cells.index(cell) + 1])[1]
    slider = next(w for w in expected.inputs.values() if w.description == label)
    opening = expected.still().picture.pixels
    slider.index += steps
    setting, picture = f"{label}: {slider.label}", expected.still().picture.pixels
    assert difference(picture, opening) > 1e-3

    def check(page, name):
        still = page.locator(".geoinv-still").first
        expect(still).to_be_visible()
        for words in (setting, "my own line", *expected._readouts):
            expect(still).to_contain_text(words)
        assert difference(pixels_of(still.locator("img")), picture) < 1e-4
        page.wait_for_timeout(3000)  # A widget takes two seconds to give up.
        text = page.inner_text("body")
        assert "✓ Correct" in text
        assert "model not found" not in text and "Loading widget" not in text
        undescribed = ".jp-OutputArea-output img:not([alt*=': '])"
        expect(page.locator(undescribed)).to_have_count(0)
        still.scroll_into_view_if_needed()
        page.screenshot(path=tmp_path / f"{name}.png")

    clone = fresh_clone(tmp_path / "my clone") if server == GEOINV_LAB else None
    with jupyterlab(tmp_path, server, clone) as address, chromium_page() as page:
        open_lesson(page, address, path.name)
        rewrite(page, original, cell.source)
        asking = template[template.rindex("gi.check(") :]
        rewrite(page, template, f"{solution_in(folded)}\n{asking}")
        run_all(page)
        explorer = page.locator(".geoinv-explorer").first
        handle = explorer.get_by_role("slider", name=label, exact=True)
        for _ in range(steps):
            handle.press("ArrowRight")
        still = page.locator(".geoinv-still").first
        expect(still).to_contain_text(setting)
        expect(still).to_be_hidden()
        expect(handle).to_be_focused()
        page.screenshot(path=tmp_path / "worked.png")
        save(page)
        stop_kernel(page)

        open_lab(page, address)
        open_notebook(page, path.name, with_kernel=False)
        check(page, "reopened")
        assert page.request.get(f"{address}/api/kernels?token={TOKEN}").json() == []

        if not clone:  # On a teacher's computer Jupyter does not trust the file.
            folder = tmp_path / "course" / "notebooks"
            text = (folder / path.name).read_text("utf-8").replace("Summary", "Notes")
            (folder / "handed-in.ipynb").write_text(text, "utf-8")
            close_notebooks(page)
            open_notebook(page, "handed-in.ipynb", with_kernel=False)
            check(page, "handed-in")

        export = f"{address}/nbconvert/html/notebooks/{path.name}?token={TOKEN}"
        (tmp_path / "export.html").write_bytes(page.request.get(export).body())
        page.goto((tmp_path / "export.html").as_uri())
        check(page, "exported")

    if clone:
        saved = (clone / "geoinv-course" / "notebooks" / path.name).read_text("utf-8")
        assert "my own line" in saved and "vnd.jupyter.widget" not in saved
        assert subprocess.check_output(["git", "status", "-s"], cwd=clone) == b""
