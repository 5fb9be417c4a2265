"""An explorer on the page: typing, scrolling, restarts, and a student's own code."""

import re

import nbformat
import pytest
from browser_tools import (
    STUDENTS_SETTINGS,
    TOKEN,
    chromium_page,
    close_notebooks,
    control,
    jupyterlab,
    open_notebook,
    run_all,
    shared_lab,
    stop_kernel,
)
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from notebook import version_info as notebook_version
from playwright.sync_api import expect

expect.set_options(timeout=30_000)
SET_UP = """\
import matplotlib.pyplot as plt
import geoinv_helpers as gi

def inverse(k):
    return 1 / (k - 3)
"""
EXPLORER = """\
@gi.explore(
    "Mine",
    gi.Panel("Line", "x (km)", "y (mGal)"),
    gi.Panel("Other", "x (km)", "y (mGal)"),
    k=gi.controls.k(40, value=16),
    mu=gi.controls.mu(1e-6, 1e5, value=1),
    depth=gi.controls.slider("depth h", -2, 2, 0.5, value=1, unit="km"),
)
def mine(left, right, k, mu, depth):
    left.line([0, 1], [0, inverse(k)], "true")
    return f"k is {k}; μ is {mu:g}; h is {depth:g}."
"""
MENU = """\
@gi.explore(
    "Mine",
    gi.Panel("Line", "x (km)", "y (mGal)"),
    shape=gi.controls.choice("shape", ["flat", "steep", "zigzag"]),
    k=gi.controls.k(40, value=16),
    seed=gi.controls.new_noise(),
)
def mine(panel, shape, k, seed):
    return f"{shape}, {k}, {seed}"
"""
FORM = """\
with open("keys.csv", "w") as file:
    print("x,y", "1,2", "2,3", "3,5", "4,6", sep="\\n", file=file)
gi.open_workbench("keys.csv")
"""
PROSE = "A paragraph.\n\n" * 40


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    scratch, faults = tmp_path_factory.mktemp("lab"), []
    with shared_lab(scratch, settings=STUDENTS_SETTINGS) as page:
        page.on("pageerror", lambda error: faults.append(error.stack))
        yield page, scratch / "course" / "notebooks", faults


@pytest.fixture
def opened(lab, request):
    """``opened(*cells)`` gives a page with a new notebook of them, not yet run."""
    (page, folder, faults), name = lab, f"{request.node.originalname}.ipynb"

    def open_cells(*cells):
        cells = [new_code_cell(c) if isinstance(c, str) else c for c in cells]
        notebook = new_notebook(cells=[new_code_cell(SET_UP), *cells])
        notebook.metadata.kernelspec = {"name": "python3", "display_name": "P"}
        nbformat.write(notebook, folder / name)
        open_notebook(page, name)
        return page, page.locator(".geoinv-explorer")

    faults.clear()
    yield open_cells
    close_notebooks(page)
    assert [fault for fault in faults if "HTMLElement" in fault] == []


def type_into(explorer, label, text, key="Enter"):
    explorer.get_by_role("textbox", name=label).fill(text)
    explorer.page.keyboard.press(key)


def test_a_typed_value_takes_the_nearest_stop_or_is_explained(opened):
    page, explorer = opened(EXPLORER)
    run_all(page)
    notice = explorer.get_by_role("status")
    for label, text, readout, said in [
        ("truncation k", "26", "k is 26;", None),
        ("truncation k", "30.4", "k is 30;", "nearest stop to 30.4 is 30"),
        ("truncation k", "1e300", "k is 40;", "runs from 1 to 40"),
        ("truncation k", "<b>many</b>", "k is 40;", "“<b>many</b>” is not a number"),
        ("truncation k", "2,000,1", "k is 40;", "not a number"),
        ("damping μ", "1.5e-6", "μ is 1.5e-06;", None),
        ("damping μ", "2×10⁻⁴", "μ is 0.0002;", None),
        ("damping μ", "10^4", "μ is 10000;", None),
        ("damping μ", "0", "μ is 1e-06;", "runs from 10⁻⁶ to 10⁵"),
        ("damping μ", "10**3", "μ is 1000;", None),
        ("damping μ", "10 000", "μ is 10000;", None),
        ("damping μ", "1,000", "μ is 10000;", "two ways. Type 1 or 1000."),
        ("damping μ", "1000", "μ is 1000;", None),
        ("damping μ", "0,5", "μ is 0.5;", None),
        ("damping μ", "3*7", "μ is 0.5;", "“3*7” is not a number"),
        ("depth h", "500 m", "h is 1.", "not a number in km"),
        ("depth h", "−1,5 km", "h is -1.5.", None),
    ]:
        type_into(explorer, label, text)
        expect(explorer.locator(".geoinv-readout")).to_contain_text(readout)
        if said:
            expect(notice).to_contain_text(said)
        else:
            expect(notice).to_have_count(0)
    type_into(explorer, "depth h", "0.6", key="Tab")
    handle = explorer.get_by_role("slider", name="depth h", exact=True)
    expect(handle).to_have_attribute("aria-valuetext", "0.5 km")
    expect(explorer.get_by_role("img")).to_have_attribute(
        "alt", re.compile(r"^Line\. The vertical axis shows y ")
    )


@pytest.mark.parametrize("cell", [MENU, FORM], ids=["explorer", "form"])
def test_a_control_gets_its_keys_and_ctrl_s_saves(opened, lab, cell):
    page, box = opened(cell)
    run_all(page)
    cells = page.locator(".jp-Cell")
    page.locator(".jp-InputPrompt").first.click()
    page.keyboard.press("b")  # a new cell, which Z would take away
    expect(cells).to_have_count(3)
    if cell == FORM:
        box.get_by_role("tab", name="Damping").click()
    menu = box.get_by_role("combobox").first
    menu.focus()
    page.keyboard.press("ArrowDown")
    expect(menu).to_have_js_property("selectedIndex", 1)
    expect(menu).to_be_focused()
    page.keyboard.press("z")
    if cell == MENU:
        expect(box.locator(".geoinv-readout")).to_have_text("zigzag, 16, 0")
        box.get_by_role("slider").press("ArrowUp")
        page.keyboard.press("z")
        box.get_by_role("button", name="New noise").press("z")
        page.keyboard.press("Enter")
        expect(box.locator(".geoinv-readout")).to_have_text("zigzag, 17, 1")
    else:
        box.get_by_role("tab", name="File").click()
    expect(cells).to_have_count(3)

    focused = menu if cell == MENU else box.get_by_role("textbox").first
    with page.expect_response(is_a_save):
        focused.press("Control+s")
    assert len(nbformat.read(next(lab[1].glob("*ctrl_s*")), 4).cells) == 3


def is_a_save(response):
    return response.request.method == "PUT" and "/api/contents/" in response.url


def test_shift_enter_leaves_the_sliders_in_view(opened):
    page, explorer = opened(
        new_markdown_cell(PROSE), EXPLORER + "\n" * 20, new_markdown_cell(PROSE)
    )
    page.locator(".jp-CodeCell .cm-content").first.click()
    for _ in range(3):
        page.keyboard.press("Shift+Enter")
    expect(explorer.get_by_role("slider", name="depth h")).to_be_attached()
    page.wait_for_timeout(2500)
    expect(explorer).to_be_in_viewport(ratio=0.99)


def test_controls_with_no_kernel_behind_them_are_plainly_inactive(opened):
    page, explorer = opened(EXPLORER)
    still = page.locator(".geoinv-still img")
    run_all(page)
    type_into(explorer, "truncation k", "26")
    expect(still).to_have_attribute("alt", re.compile("truncation k: 26"))
    kernel = "jupyterapp.shell.currentWidget.sessionContext"
    page.evaluate(f"{kernel}.restartKernel()")
    expect(explorer).to_be_hidden()
    expect(still).to_be_visible()
    expect(still).to_have_attribute("alt", re.compile("truncation k: 26"))

    run_all(page)
    expect(control(explorer, "truncation k")).to_contain_text("26")
    expect(still).to_be_hidden()
    stop_kernel(page)
    explorer.get_by_role("slider", name="truncation k").press("ArrowRight")
    expect(explorer.get_by_role("status")).to_contain_text(
        "busy or has stopped. If it has stopped, choose Kernel ▸ Restart Kernel and Run"
    )
    page.get_by_role("menuitem", name="Kernel", exact=True).click()
    page.locator(".lm-Menu").get_by_text("Restart Kernel and Run All Cells").click()
    expect(explorer.get_by_role("status")).to_have_count(0)
    expect(explorer.locator(".geoinv-readout")).to_contain_text("k is 26;")


def test_a_students_matplotlib_print_tex_and_error(opened):
    cell = EXPLORER.replace(
        '    return f"',
        "    plt.plot([0, 1], [0, k])\n    print('printed', k)\n    display(k + 0.5)\n"
        '    return rf"$\\mu_{{{k}}}^2$", f"',
    )
    page, explorer = opened(cell, "plt.plot([1, 2]);")
    run_all(page)
    later_cells_plot = page.locator(".jp-RenderedImage:not(.geoinv-still) img")
    expect(later_cells_plot).to_have_count(1)
    type_into(explorer, "truncation k", "26")
    expect(explorer.locator(".geoinv-readout pre")).to_have_text("printed 26\n26.5")
    expect(explorer.get_by_alt_text(r"\mu_{26}^2")).to_be_visible()
    type_into(explorer, "truncation k", "3")
    problem = explorer.locator(".geoinv-problem")
    expect(problem).to_contain_text("ZeroDivisionError")
    expect(problem).to_contain_text('left.line([0, 1], [0, inverse(k)], "true")')
    expect(problem).to_contain_text("5 of its cell, in inverse: return 1 / (k - 3)")
    expect(explorer.locator(".geoinv-marks")).to_be_hidden()
    still = page.locator(".geoinv-still img")
    expect(still).to_have_attribute("alt", re.compile("ZeroDivisionError"))


def test_an_error_at_the_first_picture_points_at_the_students_line(opened):
    page, _ = opened(EXPLORER.replace("value=16", "value=3"))
    page.evaluate(
        "jupyterapp.commands.execute('notebook:run-all-cells').catch(() => 0)"
    )
    error = page.locator("[data-mime-type='application/vnd.jupyter.stderr']")
    expect(error).to_contain_text("return 1 / (k - 3)")
    expect(error).to_contain_text("left.line(")
    assert "frames.py" not in error.inner_text()


def test_links_to_the_docs_open_typeset_in_notebook_7(tmp_path):
    server = ["notebook", "--allow-root"]
    with jupyterlab(tmp_path, server) as address, chromium_page() as page:
        page.goto(f"{address}/notebooks/notebooks/00_start_here.ipynb?token={TOKEN}")
        with page.context.expect_page() as popup:
            page.locator("a[href*='/files/docs/notation.md']").first.click()
        if notebook_version < (7, 7):  # It has only the source to show.
            expect(popup.value.locator(".cm-content")).to_contain_text("**ε**")
            return
        expect(popup.value.get_by_role("heading", name="Notation")).to_be_visible()
        expect(popup.value.get_by_role("table").first).to_contain_text("σ")
