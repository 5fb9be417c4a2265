"""Lesson 15 in JupyterLab: from a real upload to a results file."""

import shutil

import nbformat
import numpy as np
import openpyxl
import pytest
from browser_tools import (
    ROOT,
    cells_hidden,
    chromium_page,
    close_notebooks,
    open_notebook,
    run_all,
    save,
    shared_lab,
)
from nbconvert import HTMLExporter
from numpy.testing import assert_allclose
from playwright.sync_api import expect

import geoinv_helpers as gi

# As a Brazilian Excel saves it. The temperatures are synthetic; one is missing.
WELL = """\
Poço 7;;
Profundidade (km);<b>Temperatura</b> $°C$;Incerteza
0,2;31,5;0,5
0,6;41,9;0,5
1,0;;1,0
1,4;65,2;1,0
1,8;73,4;1,5
2,2;87,3;2,0
"""
z, T = [0.2, 0.6, 1.4, 1.8, 2.2], [31.5, 41.9, 65.2, 73.4, 87.3]
sigma = np.array([0.5, 0.5, 1, 1.5, 2])


# Two synthetic piezometers. The level in P-2 falls by 0.25 m a day.
LEVELS = "well,date,level_m\n" + "".join(
    f"{well},2024-03-{d:02},{-999.25 if d == 4 else 12 - fall * d + d % 2 / 50}\n"
    for well, fall in (("P-1", 0.1), ("P-2", 0.25))
    for d in range(1, 22)
)
# Synthetic. Holes 1,1 and 1,10 are named only on their first rows.
HOLES = """\
Furo;Data;Temperatura;Profundidade;DP (°C)
1,1;20/05/2021;35,0;500;0,5
;n/d;50,0;1.000;0,5
1,10;22/05/2021;65,0;1.000;0,5
;23/05/2021;87,5;1.500;0,5
;24/05/2021;155,0;3.000;0,5
"""
LESSON = "15_your_own_data.ipynb"
STEPS = ["File", "Columns", "Rows", "Model", "Constraints", "Damping", "Save"]


def step(form, name):
    form.get_by_role("tab", name=name).click()


def upload(form, path, text):
    path.write_text(text, encoding="cp1252", newline="\r\n")
    step(form, "File")
    with form.page.expect_file_chooser() as chooser:
        form.get_by_role("button", name="Upload", exact=True).click()
    chooser.value.set_files(path)


def fit_one_piezometer(form, tmp_path):
    upload(form, tmp_path / "levels.csv", LEVELS)
    says(form.locator(".geoinv-problem"), "-999.25 in data rows 4, 25 would be fitted")
    form.get_by_role("button", name="missing=[-999.25]").click()
    step(form, "Rows")
    form.get_by_label("one borehole or line, by").select_option("well")
    form.get_by_label("which").select_option("P-2")
    says(form.locator(".geoinv-summary"), "rows with well = P-2")


def says(locator, words):
    expect(locator).to_contain_text(words, timeout=60_000)


def wait_until_notebook_has(page, words):
    """The notebook's copy of a result follows the form after a short rest."""
    page.wait_for_function(
        "words => jupyterapp.shell.currentWidget.model.toJSON().cells"
        ".some(cell => JSON.stringify(cell.outputs ?? '').includes(words))",
        arg=words,
    )


def saved_output(page, notebook, words):
    wait_until_notebook_has(page, words)
    save(page)
    cell = next(c for c in nbformat.read(notebook, 4).cells if "outputs" in c)
    (output,) = cell.outputs
    return output


def come_back(page, name):
    """Open the notebook with a new kernel, and run the form's cell by the keyboard."""
    close_notebooks(page)
    open_notebook(page, name)
    page.locator(".jp-CodeCell .cm-content").first.click()
    page.keyboard.press("Control+Enter")
    return page.locator(".geoinv-form")


def type_in(form, label, text):
    form.get_by_role("textbox", name=label, exact=True).fill(text)
    form.page.keyboard.press("Enter")


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("lab")


@pytest.fixture(scope="module")
def lab(scratch):
    with shared_lab(scratch) as page:
        yield page


@pytest.fixture
def page(lab, scratch):
    # The form remembers, so each test needs the lesson as it is published.
    shutil.copy(ROOT / "notebooks" / LESSON, scratch / "course" / "notebooks")
    with cells_hidden(lab):
        open_notebook(lab, LESSON)
        run_all(lab)
    yield lab
    close_notebooks(lab)


def test_from_an_upload_to_a_results_file(page, scratch, tmp_path):
    form = page.locator(".geoinv-form")
    problem, table = form.locator(".geoinv-problem"), form.locator(".geoinv-table")

    says(form, "geotherm_linear.txt")
    assert form.bounding_box()["height"] < 600  # what JupyterLab leaves of 720

    upload(form, tmp_path / "doubtful.csv", "x;y\n1;1,250\n2;2,500\n3;3,751\n")
    says(problem, "ambiguous")
    expect(table).to_be_hidden()
    form.get_by_role("button", name="decimal=','").click()
    says(table, "1.2505")

    upload(form, tmp_path / "poço 7.csv", WELL)
    says(problem, "empty cells in data row 3")
    step(form, "Columns")
    says(form.get_by_label("y", exact=True), "<b>Temperatura</b> $°C$")
    form.get_by_label("Leave out rows").check()
    line, covariance = np.polyfit(z, T, 1, w=1 / sigma, cov="unscaled")
    says(table, f"{line[0]:.2f}")

    step(form, "Constraints")
    form.get_by_label("constraints", exact=True).last.fill("p[7] = 1")
    page.keyboard.press("Enter")
    says(problem, "There is no p[7]")
    # With no Enter: leaving the box must count too, before the click on Save does.
    form.get_by_label("constraints", exact=True).last.fill("")
    step(form, "Save")
    for_python = form.get_by_role("button", name="Save for Python")
    for_python.dblclick()
    says(form, "Saved results.csv")
    form.get_by_role("button", name="Save for a spreadsheet").dblclick()
    says(form, "Saved results.xlsx")
    step(form, "Model")
    form.get_by_label("degree").select_option("2")
    says(form.locator(".geoinv-summary"), "degree 2")
    step(form, "Save")
    for_python.click()
    says(form, "results.csv exists")

    book = openpyxl.load_workbook(scratch / "course" / "notebooks" / "results.xlsx")
    assert_allclose([cell.value for cell in book["parameters"]["C"][1:]], line[::-1])
    results = gi.read_table(scratch / "course" / "notebooks" / "results.csv")
    values = results.set_index(["quantity", "index"]).value
    assert_allclose(values["estimate"], line[::-1])
    assert_allclose(values["std"], np.sqrt(np.diag(covariance))[::-1])
    assert list(values["observed"]) == T

    run_all(page)
    says(form.locator(".geoinv-earlier"), "the settings that this cell had")
    says(form.locator(".geoinv-summary"), "poço 7.csv")
    form.get_by_role("button", name="Start afresh").click()
    says(form.locator(".geoinv-summary"), "geotherm_linear.txt")
    assert page.locator("[data-mime-type$='stderr']").count() == 0


def test_an_upload_beyond_jupyters_default_limit_arrives(page, tmp_path):
    form = page.locator(".geoinv-form")
    text = f"# {'-' * 1000}\n" * 12_000 + "x y\n1 3\n2 5\n3 8\n"
    upload(form, tmp_path / "large.txt", text)
    says(form.locator(".geoinv-summary"), "large.txt")


def test_the_saved_notebook_and_its_export_hold_the_result(page, scratch, tmp_path):
    form = page.locator(".geoinv-form")
    fit_one_piezometer(form, tmp_path)
    assert form.bounding_box()["height"] < 600
    notebook = scratch / "course" / "notebooks" / LESSON
    output = saved_output(page, notebook, "rows with well = P-2")
    assert output.data["text/plain"].startswith("Workbench: levels.csv\n")

    with chromium_page(offline=True) as export:  # It would fetch MathJax.
        export.set_content(HTMLExporter().from_filename(notebook)[0])
        still = export.locator(f"img[src*='{output.data['image/png'][-60:].strip()}']")
        expect(still).to_be_visible()
    text = output.metadata["image/png"]["alt"]  # the words that the picture has
    days = np.delete(np.arange(1, 22), 3)
    slope, level = np.polyfit(days - 11, 12 - 0.25 * days + days % 2 / 50, 1)
    for words in [
        "levels.csv (missing=[-999.25])",
        "x = date in days since 2024-03-11",
        "rows with well = P-2",
        "Left out for empty cells: data row 25",
        f"{level:.4f}",
        f"{slope:.5f}",
    ]:
        assert words in text
    assert "geotherm" not in text and "level_m from" in text


def test_the_next_day_the_form_asks_for_the_upload(page, scratch, tmp_path):
    notebook = scratch / "course" / "notebooks" / LESSON
    fit_one_piezometer(page.locator(".geoinv-form"), tmp_path)
    table = page.locator(".geoinv-table").inner_text()
    yesterday = saved_output(page, notebook, "rows with well = P-2")

    for _ in range(2):  # The second time is after a save made while the form waited.
        form = come_back(page, LESSON)
        says(form.locator(".geoinv-earlier"), "levels.csv. To go on")
        expect(form.get_by_alt_text("rows with well = P-2")).to_be_visible()
        output = saved_output(page, notebook, "rows with well = P-2")
        assert output.data["text/plain"] == yesterday.data["text/plain"]

    upload(form, tmp_path / "levels.csv", LEVELS)
    says(form.locator(".geoinv-summary"), "rows with well = P-2")
    assert form.locator(".geoinv-table").inner_text() == table


def test_the_next_day_a_named_file_is_fitted_unless_it_has_changed(page, scratch):
    folder, form = scratch / "course" / "notebooks", page.locator(".geoinv-form")
    (folder / "mine.txt").write_text("x y\n1 3\n2 5\n3 8\n", encoding="utf-8")
    type_in(form, "data file", "mine.txt")
    step(form, "Model")
    form.get_by_label("degree").select_option("0")
    saved_output(page, folder / LESSON, "σ not stated; degree 0")
    says(come_back(page, LESSON).locator(".geoinv-table"), "5.3")  # the mean

    (folder / "mine.txt").write_text("x y\n1 3\n2 5\n3 14\n", encoding="utf-8")
    form = come_back(page, LESSON)
    says(form.locator(".geoinv-earlier"), "mine.txt has changed")
    form.get_by_role("button", name="Fit this file").click()
    says(form.locator(".geoinv-table"), "7.3")


def test_a_result_that_release_b1882e2_saved_is_kept(page, scratch, tmp_path):
    notebook = scratch / "course" / "notebooks" / "old.ipynb"
    shutil.copy(ROOT / "tests/workbench/released/form_b1882e2.json", notebook)
    before = nbformat.read(notebook, 4).cells[0].outputs[0].data["text/plain"]
    for _ in range(2):
        form = come_back(page, notebook.name)
        says(form.locator(".geoinv-earlier"), "upload or name well.csv under File")
        assert saved_output(page, notebook, "well.csv").data["text/plain"] == before
    upload(form, tmp_path / "well.csv", "z,T\n1,4.1\n2,6.9\n3,10.2\n4,12.8\n")
    form.get_by_role("button", name="Fit this file").click()
    says(form.locator(".geoinv-table"), "2.94")


def test_a_brazilian_spreadsheet_is_read_as_it_is_meant(page, scratch, tmp_path):
    form = page.locator(".geoinv-form")
    summary, cautions = (
        form.locator(".geoinv-summary"),
        form.locator(".geoinv-cautions"),
    )
    upload(form, tmp_path / "furos.csv", HOLES)
    says(summary, "y = Temperatura, x = Profundidade, σ = DP (°C)")
    says(cautions, "“n/d” in data row 2")
    form.get_by_role("button", name="missing=['n/d']").click()
    says(summary, "missing=['n/d']")
    step(form, "Columns")
    expect(form.get_by_label("x", exact=True)).to_contain_text("Data")
    says(cautions, "mixes 2 values of “Furo”")
    step(form, "Rows")
    form.get_by_label("one borehole or line, by").select_option("Furo")
    form.get_by_label("which").select_option("1,10")
    says(summary, "N = 3")
    step(form, "Constraints")
    type_in(form, "constraints", "y(2.000) = 110")
    says(summary, "subject to")
    says(form.locator(".geoinv-table"), "0.0450")  # T = 20 + 0.045 z

    wait_until_notebook_has(page, "subject to")
    form.get_by_role("textbox", name="constraints").press("Control+s")
    expect(page.locator(".lm-TabBar-tab.jp-mod-dirty")).to_have_count(0, timeout=60_000)
    assert "y(2.000) = 110" in (scratch / "course/notebooks" / LESSON).read_text(
        "utf-8"
    )


def test_every_control_is_named_and_within_reach_on_a_phone(page, tmp_path):
    page.set_viewport_size({"width": 390, "height": 844})
    page.evaluate("jupyterapp.shell.collapseLeft()")
    form = page.locator(".geoinv-form")
    fit_one_piezometer(form, tmp_path)
    step(form, "Damping")
    form.get_by_label("damp", exact=True).select_option("size")
    form.get_by_label("μ from").select_option("a typed value")
    says(form, "(typed)")
    named = []
    for name in STEPS:
        step(form, name)
        frame = form.bounding_box()
        for control in form.locator(":is(input, select, button):visible").all():
            label = control.evaluate(
                "c => c.matches('.widget-upload') ? 'Upload' "
                ": (c.labels[0] ?? c).innerText.trim()"
            )
            expect(control).to_have_accessible_name(label)
            named.append(label)
            box = control.bounding_box()
            assert frame["x"] <= box["x"], label
            assert box["x"] + box["width"] <= frame["x"] + frame["width"] + 1, label
            assert box["width"] > 40 or control.get_attribute("type") == "checkbox", (
                label
            )
        tab = form.get_by_role("tab", name=name).locator(".lm-TabBar-tabLabel")
        assert tab.evaluate("label => label.scrollWidth <= label.clientWidth"), name
    assert all(named) and {"missing-value code", "which", "count x from", "μ"} < {
        *named
    }
