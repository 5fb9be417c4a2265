"""A lesson is worked, changed, saved, opened with no kernel, and exported."""

import base64
import io
import subprocess

import pytest
from browser_tools import (
    PLAIN_LAB,
    TOKEN,
    cells_hidden,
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
from dependencies import explorers_only
from habits import difference
from lesson_tools import PATHS, cells_of, exercises_in, solution_in
from lesson_tools import run_all as run_here
from PIL import Image
from playwright.sync_api import expect

expect.set_options(timeout=40_000)
LESSON = {path.name[:2]: path for path in PATHS}
CELLS = "jupyterapp.shell.currentWidget.content.model.sharedModel.cells"


@pytest.fixture(scope="module")
def ours(tmp_path_factory):
    """A page, the address of `geoinv lab` in a clone, and the folder of its lessons."""
    scratch = tmp_path_factory.mktemp("ours")
    clone = fresh_clone(scratch / "my clone")
    with chromium_page() as page, jupyterlab(scratch, course=clone) as address:
        open_lab(page, address)
        yield page, address, clone / "geoinv-course" / "notebooks"


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    """The same for a JupyterLab with no hook of ours."""
    scratch = tmp_path_factory.mktemp("plain")
    with chromium_page() as page, jupyterlab(scratch, PLAIN_LAB) as address:
        open_lab(page, address)
        yield page, address, scratch / "course" / "notebooks"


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
        pytest.param(LESSON["08"], "ours", "truncation k", 10, id="08"),
        pytest.param(LESSON["14"], "ours", "damping μ", 3, id="14"),
        pytest.param(LESSON["08"], "plain", "truncation k", 10, id="08-no-hook"),
    ],
)
def test_the_file_keeps_what_the_student_saw(
    path, server, label, steps, tmp_path, request
):
    page, address, folder = request.getfixturevalue(server)
    cells = cells_of(path)
    cell = next(cell for cell in cells if "@gi.explore(" in cell.source)
    original = cell.source
    start, ending, rest = original.rpartition("\n    return ")
    cell.source = f'{start}\n    print("my own line"){ending}{rest}'
    _, template, folded = next(exercises_in(cells))

    # The same explorer and the same move, in this process, say what must be kept.
    before = explorers_only(path).cells[: cells.index(cell)]
    (expected,) = run_here([*before, cell])[1]
    slider = next(w for w in expected.inputs.values() if w.description == label)
    opening = expected.still().picture.pixels
    slider.index += steps
    setting, picture = f"{label}: {slider.label}", expected.still().picture.pixels
    assert difference(picture, opening) > 1e-3

    def check():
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

    asking = template[template.rindex("gi.check(") :]
    with cells_hidden(page):
        open_notebook(page, path.name)
        rewrite(page, original, cell.source)
        rewrite(page, template, f"{solution_in(folded)}\n{asking}")
        run_all(page)
    explorer = page.locator(".geoinv-explorer").first
    handle = explorer.get_by_role("slider", name=label, exact=True)
    handle.focus()
    for _ in range(steps):
        page.keyboard.press("ArrowRight")
    still = page.locator(".geoinv-still").first
    expect(still).to_contain_text(setting)
    expect(still).to_be_hidden()
    expect(handle).to_be_focused()
    save(page)
    stop_kernel(page)

    open_lab(page, address)
    open_notebook(page, path.name, with_kernel=False)
    check()
    assert page.request.get(f"{address}/api/kernels?token={TOKEN}").json() == []
    close_notebooks(page)

    if server == "plain":  # On a teacher's computer Jupyter does not trust the file.
        text = (folder / path.name).read_text("utf-8").replace("Summary", "Notes")
        (folder / "handed-in.ipynb").write_text(text, "utf-8")
        open_notebook(page, "handed-in.ipynb", with_kernel=False)
        check()
        close_notebooks(page)
    else:
        saved = (folder / path.name).read_text("utf-8")
        assert "my own line" in saved and "vnd.jupyter.widget" not in saved
        clone = folder.parents[1]
        assert subprocess.check_output(["git", "status", "-s"], cwd=clone) == b""

    export = f"{address}/nbconvert/html/notebooks/{path.name}?token={TOKEN}"
    (tmp_path / "export.html").write_bytes(page.request.get(export).body())
    with chromium_page() as page:
        page.goto((tmp_path / "export.html").as_uri())
        check()


def test_moves_that_cannot_be_saved_say_so(plain):
    page, address, _ = plain
    with cells_hidden(page):
        open_notebook(page, "00_start_here.ipynb")
        run_all(page)
    save(page)
    open_lesson(page, address, "00_start_here.ipynb")  # Its kernel still runs.
    explorer = page.locator(".geoinv-explorer")
    explorer.get_by_role("slider", name="ridge spacing").press("End")
    expect(explorer.get_by_role("status")).to_contain_text("are not saved")
    close_notebooks(page)
