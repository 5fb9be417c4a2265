"""A lesson is worked, saved, copied, opened again and exported, through the menus."""

import base64
import io
import re
import shutil
import subprocess
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import nbformat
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
    open_notebook,
    run_all,
    save,
    stop_kernel,
    wait_for_kernel,
)
from habits import difference
from lesson_tools import PATHS, cells_of, exercises_in, solution_in
from lesson_tools import run_all as run_here
from PIL import Image
from playwright.sync_api import expect

expect.set_options(timeout=40_000)
LESSON = {path.name[:2]: path for path in PATHS}
CELLS = "jupyterapp.shell.currentWidget.content.model.sharedModel.cells"
# A figure, a fold, and an explorer that was left at k = 26, "steep" and the third draw.
OLD_NOTEBOOK = Path(__file__).with_name("saved_by_release_0.2.json")
OPENING, MOVED = "k is 16, flat, seed 0", "k is 26, steep, seed 2"
WITHOUT_THE_COURSE = (
    "--ServerApp.jpserver_extensions=geoinv_course.launcher.server=False"
)
SERVERS = ["ours", "plain", "bare"]


class Lab(NamedTuple):
    page: Any
    address: str
    folder: Path  # of its lessons
    kind: str


@pytest.fixture(scope="module")
def ours(tmp_path_factory):
    """`geoinv lab`, in a clone."""
    scratch = tmp_path_factory.mktemp("ours")
    clone = fresh_clone(scratch / "my clone")
    with chromium_page() as page, jupyterlab(scratch, course=clone) as address:
        open_lab(page, address)
        yield Lab(page, address, clone / "geoinv-course" / "notebooks", "ours")


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    """`jupyter lab`, where the course is installed."""
    scratch = tmp_path_factory.mktemp("plain")
    with chromium_page() as page, jupyterlab(scratch, PLAIN_LAB) as address:
        open_lab(page, address)
        yield Lab(page, address, scratch / "course" / "notebooks", "plain")


@pytest.fixture(scope="module")
def bare(tmp_path_factory):
    """A JupyterLab that has nothing of the course: only its kernel does."""
    scratch = tmp_path_factory.mktemp("bare")
    server = [*PLAIN_LAB, WITHOUT_THE_COURSE]
    with chromium_page() as page, jupyterlab(scratch, server) as address:
        open_lab(page, address)
        assert not page.evaluate("jupyterapp.hasPlugin('geoinv:stills')")
        yield Lab(page, address, scratch / "course" / "notebooks", "bare")


@pytest.fixture
def lab(request):
    """The server that the test's parameter names."""
    lab = request.getfixturevalue(request.param)
    yield lab
    close_notebooks(lab.page)


def on(*servers):
    return pytest.mark.parametrize("lab", servers, indirect=True)


def choose(page, menu, *items):
    page.get_by_role("menuitem", name=menu, exact=True).click()
    for item in items:
        page.locator(".lm-Menu-itemLabel").get_by_text(item, exact=True).click()


def accept_dialog(page):
    page.locator(".jp-Dialog .jp-mod-accept").click()


def in_front(page, selector):
    notebook = page.evaluate("jupyterapp.shell.currentWidget.id")
    return page.locator(f"[id='{notebook}'] {selector}")


def still_in(page):
    """An explorer's stored picture. Only the lab extension gives it a class."""
    return in_front(page, ".jp-Cell:has-text('@gi.explore') .jp-RenderedImage img")


def stored_text(page):
    """What each explorer's still says, in the notebook as it would be saved."""
    return page.evaluate(
        f"""{CELLS}.flatMap(cell => cell.outputs ?? [])
            .map(output => `${{output.data?.['text/plain']}}`)
            .filter(text => text.startsWith('Explorer'))"""
    )


def wait_until_stored(page, words, count=1):
    page.wait_for_function(
        f"""([words, count]) => {CELLS}.flatMap(cell => cell.outputs ?? [])
            .filter(o => `${{o.data?.['text/plain']}}`.includes(words))
            .length == count""",
        arg=[words, count],
        polling=100,
    )


def move_the_controls(page):
    """Work a new notebook up to the settings `MOVED`."""
    explorer = in_front(page, ".geoinv-explorer")
    explorer.get_by_role("textbox", name="truncation k").fill("26")
    page.keyboard.press("Enter")
    explorer.get_by_role("combobox").select_option("steep")
    explorer.get_by_role("button", name="New noise").dblclick()
    wait_until_stored(page, MOVED)


def worked_notebook(lab, name):
    notebook = nbformat.read(OLD_NOTEBOOK, as_version=4)
    for cell in notebook.cells[:-1]:
        cell.outputs, cell.execution_count = [], None
    nbformat.write(notebook, lab.folder / name)
    open_notebook(lab.page, name)
    run_all(lab.page)
    move_the_controls(lab.page)
    return lab.page


def click_explorers_cell(page):
    in_front(page, ".jp-Cell:has-text('@gi.explore') .jp-InputPrompt").first.click()


def run_the_cell_alone(page):
    click_explorers_cell(page)
    page.keyboard.press("Control+Enter")
    expect(in_front(page, ".jp-Notebook")).to_contain_text("NameError")
    save(page)  # as the automatic save soon would


def readout(page):
    return in_front(page, ".geoinv-readout:visible")


@contextmanager
def exported(page, folder, sanitise=True):
    """The page that File ▸ Save and Export Notebook As ▸ HTML gives."""
    choose(page, "File", "Save and Export Notebook As", "HTML")
    box = page.get_by_role("checkbox", name="Sanitize HTML output")
    expect(box).to_be_checked()
    box.set_checked(sanitise)
    # The download is made by a window that closes at once, so fetch its address.
    with page.context.expect_event(
        "request", lambda request: "/nbconvert/" in request.url
    ) as asked:
        accept_dialog(page)
    assert ("sanitize_html=true" in asked.value.url) == sanitise
    file = folder / "export.html"
    file.write_bytes(page.request.get(f"{asked.value.url}&token={TOKEN}").body())
    with chromium_page() as export:
        export.goto(file.as_uri())
        text = export.inner_text("body")
        for stray in (
            "base64",
            "<style",
            "Run All Cells",
            "Run the cell to",
            "geoinv-",
        ):
            assert stray not in text
        yield export


def expect_a_readable_page(export):
    expect(export.get_by_role("heading").first).to_be_visible()
    assert "<p>" not in export.inner_text("body")
    fold = export.locator("details").last
    expect(fold.locator("p").last).to_be_hidden()
    fold.locator("summary").click()
    expect(fold.locator("p").last).to_be_visible()


def rewrite(page, old, new):
    page.evaluate(
        f"([old, text]) => {CELLS}.find(c => c.source === old).setSource(text)",
        [old, new],
    )


def decoded(png):
    return Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB")


def pixels_of(image):
    return decoded(image.get_attribute("src").partition(",")[2])


@pytest.mark.runs_lesson
@pytest.mark.parametrize(
    ("path", "lab", "label", "steps"),
    [
        pytest.param(LESSON["08"], "ours", "truncation k", 10, id="08-ours"),
        pytest.param(LESSON["14"], "ours", "damping μ", 3, id="14-ours"),
        pytest.param(LESSON["08"], "plain", "truncation k", 10, id="08-plain"),
    ],
    indirect=["lab"],
)
def test_the_file_keeps_what_the_student_saw(path, lab, label, steps, tmp_path):
    page, address, folder, _ = lab
    cells = cells_of(path)
    cell = next(cell for cell in cells if "@gi.explore(" in cell.source)
    original = cell.source
    start, ending, rest = original.rpartition("\n    return ")
    cell.source = f'{start}\n    print("my own line"){ending}{rest}'
    _, template, folded = next(exercises_in(cells))

    # The same explorer and the same move, in this process, say what must be kept.
    *_, expected = run_here(cells[: cells.index(cell) + 1])[1]
    slider = next(w for w in expected.inputs.values() if w.description == label)
    opening = expected.still().picture.pixels
    slider.index += steps
    setting, moved = f"{label}: {slider.label}", expected.still()
    assert difference(moved.picture.pixels, opening) > 1e-3
    picture = decoded(moved.as_output()["data"]["image/png"])

    def check(page):
        still = page.get_by_alt_text("my own line")
        expect(still).to_be_visible()
        for words in (expected.title, setting, *expected._readouts):
            assert words in still.get_attribute("alt")
        assert difference(pixels_of(still), picture) < 1e-4
        page.wait_for_timeout(3000)  # A widget takes two seconds to give up.
        text = page.inner_text("body")
        assert "✓ Correct" in text
        assert "model not found" not in text and "Loading widget" not in text
        undescribed = ".jp-OutputArea-output img:not([alt*='axis shows'])"
        expect(page.locator(undescribed)).to_have_count(0)

    asking = template[template.rindex("gi.check(") :]
    with cells_hidden(page):
        open_notebook(page, path.name)
        rewrite(page, original, cell.source)
        rewrite(page, template, f"{solution_in(folded)}\n{asking}")
        run_all(page)
    pictures = page.locator(".jp-RenderedImage img").count()
    explorer = page.locator(".geoinv-explorer").first
    handle = explorer.get_by_role("slider", name=label, exact=True)
    handle.focus()
    for _ in range(steps):
        page.keyboard.press("ArrowRight")
    still = still_in(page).first
    expect(still).to_have_attribute("alt", re.compile(re.escape(setting)))
    expect(still).to_be_hidden()
    expect(handle).to_be_focused()
    save(page)
    stop_kernel(page)

    open_lab(page, address)
    open_notebook(page, path.name, with_kernel=False)
    check(page)
    assert page.request.get(f"{address}/api/kernels?token={TOKEN}").json() == []
    for sanitise in (True, False):
        with exported(page, tmp_path, sanitise) as export:
            check(export)
            expect(export.locator(".jp-OutputArea img")).to_have_count(pictures)
            expect_a_readable_page(export)
    close_notebooks(page)

    saved = (folder / path.name).read_text("utf-8")
    if lab.kind == "plain":  # On a teacher's computer Jupyter does not trust the file.
        text = saved.replace("Summary", "Notes")
        (folder / "handed-in.ipynb").write_text(text, "utf-8")
        open_notebook(page, "handed-in.ipynb", with_kernel=False)
        check(page)
    else:
        assert "my own line" in saved and "vnd.jupyter.widget" not in saved
        clone = folder.parents[1]
        assert subprocess.check_output(["git", "status", "-s"], cwd=clone) == b""


@on("bare")
def test_nbconverts_own_sanitiser_keeps_the_pictures(lab, tmp_path):
    page = worked_notebook(lab, "export.ipynb")
    expected = list(map(pixels_of, page.locator(".jp-RenderedImage img").all()))
    assert len(expected) == 2
    for sanitise in (True, False):
        with exported(page, tmp_path, sanitise) as export:
            images = export.locator(".jp-OutputArea img:visible").all()
            assert list(map(pixels_of, images)) == expected


@on(*SERVERS)
def test_yesterdays_settings_come_back(lab):
    page = worked_notebook(lab, "yesterday.ipynb")
    save(page)
    stop_kernel(page)
    open_lab(page, lab.address)
    open_notebook(page, "yesterday.ipynb")
    expect(still_in(page)).to_be_visible()
    page.wait_for_timeout(3000)  # A widget takes two seconds to give up.
    assert not re.search("model not found|Loading widget", page.inner_text("body"))
    if lab.kind != "bare":
        advice = page.locator(".geoinv-advice")
        expect(advice).to_contain_text("choose Run ▸ Run All Cells.")
        run_the_cell_alone(page)
    choose(page, "Run", "Run All Cells")
    expect(readout(page)).to_have_text(MOVED)
    expect(page.get_by_text("as you left them")).to_be_visible()
    expect(in_front(page, ".geoinv-explorer select")).to_have_value("steep")
    wait_until_stored(page, MOVED)

    page.get_by_role("button", name="Reset").click()
    wait_until_stored(page, OPENING)
    expect(page.get_by_text("as you left them")).to_have_count(0)
    if lab.kind == "bare":
        save(page)  # Only the lab extension carries unsaved settings over a restart.
    before = in_front(page, ".geoinv-explorer").element_handle()
    choose(page, "Kernel", "Restart Kernel and Run All Cells…")
    accept_dialog(page)
    page.wait_for_function("box => !box.isConnected", arg=before)
    expect(readout(page)).to_have_text(OPENING)


@on("ours", "plain")
def test_a_notebook_of_the_last_release_exports_and_comes_back(lab, tmp_path):
    page = lab.page
    shutil.copy(OLD_NOTEBOOK, lab.folder / "old.ipynb")
    open_notebook(page, "old.ipynb")
    with exported(page, tmp_path) as export:
        images = export.locator(".jp-OutputArea img:visible")
        assert [pixels_of(image).width for image in images.all()] == [1120, 1120]
        assert "truncation k: 26; shape: steep" in export.inner_text("body")
        expect_a_readable_page(export)
    if lab.kind == "ours":
        assert "Run the cell" not in page.inner_text("body")
        run_the_cell_alone(page)
    choose(page, "Run", "Run All Cells")
    expect(readout(page)).to_have_text(MOVED)


@on(*SERVERS)
def test_save_as_gives_a_copy_with_the_picture_and_the_settings(lab):
    page = worked_notebook(lab, "original.ipynb")
    picture = pixels_of(still_in(page))
    choose(page, "File", "Save Notebook As…")
    page.locator(".jp-Dialog input").fill("notebooks/copy.ipynb")
    accept_dialog(page)
    # It offers to close the original, whose live explorer must not hide the copy's.
    expect(page.locator(".jp-Dialog")).to_contain_text("before closing?")
    page.get_by_role("button", name="Cancel").click()
    page.get_by_role("tab", name="copy.ipynb").click()
    page.wait_for_function("jupyterapp.shell.currentWidget.title.label == 'copy.ipynb'")
    wait_for_kernel(page)
    expect(still_in(page)).to_be_visible()
    assert pixels_of(still_in(page)) == picture
    choose(page, "Run", "Run All Cells")
    expect(readout(page)).to_have_text(MOVED)


@on("ours")
def test_a_duplicated_or_pasted_cell_stores_what_it_shows(lab):
    page = worked_notebook(lab, "pasted.ipynb")
    explorers = in_front(page, ".geoinv-explorer")
    click_explorers_cell(page)
    page.keyboard.press("x")
    expect(explorers).to_have_count(0)
    page.keyboard.press("v")
    explorers.get_by_role("slider").press("ArrowRight")
    wait_until_stored(page, "k is 27")

    click_explorers_cell(page)
    page.locator(".jp-cell-toolbar [data-command='notebook:duplicate-below']").click()
    expect(explorers).to_have_count(2)
    explorers.last.get_by_role("slider").press("ArrowRight")
    wait_until_stored(page, "k is 28", count=2)
    page.wait_for_timeout(2500)  # A notice would come after two seconds.
    expect(explorers.get_by_role("status")).to_have_count(0)

    # Once it is run, the copy is an explorer of its own.
    in_front(page, ".jp-Cell:has(.geoinv-explorer) .jp-InputPrompt").last.click()
    page.keyboard.press("Control+Enter")
    expect(explorers.last).to_contain_text("as you left them")
    explorers.last.get_by_role("slider").press("ArrowRight")
    wait_until_stored(page, "k is 29")
    assert "k is 28" in stored_text(page)[0]


@on("plain", "bare")
def test_moves_after_the_page_is_loaded_again_are_saved_or_say_so(lab):
    page = worked_notebook(lab, "reloaded.ipynb")
    save(page)
    open_lab(page, lab.address)
    open_notebook(page, "reloaded.ipynb")  # Its kernel still runs.
    explorer = in_front(page, ".geoinv-explorer")
    explorer.get_by_role("slider").press("End")
    if lab.kind == "bare":
        expect(explorer.get_by_role("status")).to_contain_text("run this cell again")
        click_explorers_cell(page)
        page.keyboard.press("Control+Enter")
    wait_until_stored(page, "k is 40")
    page.wait_for_timeout(2500)  # A notice would come after two seconds.
    expect(explorer.get_by_role("status")).to_have_count(0)
