"""Every control of the form, driven as the browser drives it."""

import csv
import gc
import io
import os
import re
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import openpyxl
import pytest
from form_tools import (
    DATA,
    GEOTHERM,
    assert_stopped,
    press,
    save,
    saved,
    shown,
    text_of,
    upload,
)
from ipywidgets.widgets.widget import _instances
from numpy.testing import assert_allclose, assert_array_equal

import geoinv_helpers as gi
from geoinv_course.form import plots
from geoinv_course.form.choices import NOTHING, ONE_VALUE
from geoinv_course.form.form import open_forms

pytestmark = pytest.mark.filterwarnings("error")

z, T, sigma = np.loadtxt(GEOTHERM, skiprows=3).T


def test_it_opens_on_the_weighted_line(form):
    line, covariance = np.polyfit(z, T, 1, w=1 / sigma, cov="unscaled")
    assert_allclose(form.result.estimate.parameters, line[::-1])
    assert_allclose(form.result.estimate.covariance, covariance[::-1, ::-1])
    assert f"{line[0]:.2f}" in text_of(form.table)
    assert "χ² = 11.1" in text_of(form.summary)
    assert (
        form.choices.depth.value and not form.problem.value and not form.cautions.value
    )


def test_the_columns(form):
    form.choices.sigma.value = NOTHING
    assert_allclose(form.result.estimate.parameters, np.polyfit(z, T, 1)[::-1])
    assert "from the residuals" in text_of(form.summary)
    form.choices.sigma.value = ONE_VALUE
    assert shown(form.choices.sigma_value)
    assert_stopped(form, "Columns", "Type a number for σ")
    form.choices.sigma_value.value = "2,5"
    assert_array_equal(form.result.problem.sigma, 2.5)
    form.choices.x.value = "temperature_C"
    assert_stopped(form, "Columns", "chosen twice")
    form.choices.y.value = "depth_km"
    assert_allclose(form.result.estimate.parameters, np.polyfit(T, z, 1)[::-1])
    assert not form.problem.value and shown(form.results)


def test_each_choice_changes_the_picture(form):
    pictures = [form.picture.value]
    for control, value in [
        (form.choices.depth, False),
        (form.choices.degree, 0),
        (form.choices.degree, 10),
        (form.choices.degree, 3),
        (form.choices.constraints, "y(2) = 100"),
        (form.choices.damping, "slope"),
        (form.choices.damping, "curvature"),
        (form.choices.damping, "size"),
        (form.choices.prior, "30"),
        (form.choices.rule, NOTHING),
        (form.choices.mu, "50"),
        (form.view, "spectrum"),
        (form.choices.constraints, ""),
        (form.choices.damping, NOTHING),
    ]:
        assert shown(control)
        control.value = value
        assert form.result, text_of(form.problem)
        assert form.picture.value not in pictures, control.description
        pictures.append(form.picture.value)


def test_a_matrix_from_a_second_file_with_every_rule(form):
    x, y, noise = np.loadtxt(DATA / "gravity_profile.txt", skiprows=3).T
    A = gi.line_mass_matrix(x, np.linspace(-10, 10, 41), 2)
    np.savetxt("A.txt", A)
    form.data.path.value = str(DATA / "gravity_profile.txt")
    form.choices.model.value = "matrix"
    assert shown(form.matrix.box) and not shown(form.choices.degree)
    assert_stopped(form, "Model", "Type the name of a file")
    upload(form.matrix, "1 2\n3 4\n")
    assert_stopped(form, "Model", "each of the 60 rows")
    form.matrix.path.value = "A.txt"
    form.choices.damping.value = "slope"
    L = gi.difference_matrix(40)
    for rule in ("robust_gcv", "gcv", "lcurve", "discrepancy"):
        form.choices.rule.value = rule
        mu = gi.choose_mu(A, y, rule, L=L, sigma=noise)
        expected = gi.tikhonov(A, y, mu, L=L, sigma=noise)
        assert_allclose(form.result.estimate.parameters, expected.parameters, atol=1e-8)
        assert_allclose(form.result.std, expected.std, rtol=1e-6)
    assert "bias of the damping, and the scatter of μ" in text_of(form.summary)
    values = saved(form)
    assert_array_equal(values["mu"], form.result.mu)
    assert_array_equal(values["resolution"], form.result.resolution.ravel())


@pytest.mark.parametrize(
    "content", ["y\n3\n", "x y\n1 0\n2 0\n3 0\n", "x y s_err\n1 5 1\n1 5 1\n"]
)
def test_degenerate_data_are_drawn_without_a_warning(form, content):
    upload(form.data, content)
    form.choices.model.value = "matrix"
    upload(form.matrix, "a\n" + "1\n" * (content.count("\n") - 1))
    for view in ("spectrum", "fit"):
        form.view.value = view
        assert form.result, text_of(form.problem)
        assert not re.search(
            r"nan|inf|encountered", form.table.value + form.cautions.value
        )


@pytest.mark.parametrize(
    ("path", "words"),
    [("absent.txt", "no file"), (".", "a folder"), ("", "Type the name"), ("a\0", "a")],
)
def test_a_bad_name_takes_the_old_result_away(form, path, words):
    form.data.path.value = path
    assert_stopped(form, "File", words)


@pytest.mark.parametrize(
    ("content", "words"),
    [(b"", "no data"), (b"\0\1\2\3\4", "binary"), (b"a b\nc d\n", "No column holds")],
)
def test_a_bad_upload_takes_the_old_result_away(form, content, words):
    upload(form.data, content)
    assert_stopped(form, "File", words)
    form.data.path.value = str(GEOTHERM)
    assert form.result.problem.y.size == 12


@pytest.mark.parametrize(("mark", "slope"), [(",", 1.25), (".", 1250)])
def test_an_ambiguous_file_is_settled_with_a_button(form, mark, slope):
    upload(form.data, "x;y\n1;1,250\n2;2,500\n3;3,750\n")
    assert_stopped(form, "File", "ambiguous")
    press(form.data, f"decimal={mark!r}")
    assert_allclose(form.result.estimate.parameters[1], slope)
    assert not any(map(shown, form.data.remedies))


def test_remedies_add_up_and_do_not_reach_the_next_file(form):
    upload(form.data, "x y\n1 2\n2 4\n3 6o\n4 8\n5 1O\n6 12\n")
    press(form.data, "skip=[4, 6]")
    assert list(form.result.problem.x) == [1, 2, 4, 6]
    assert "skip=[4, 6]" in text_of(form.summary)
    saved(form)
    assert "# data options: skip=[4, 6]" in Path("results.csv").read_text("utf-8")
    form.data.path.value = str(GEOTHERM)
    assert form.result.problem.y.size == 12


def test_a_sheet_is_chosen_with_typed_options(form):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for page, slope in ((book.active, 2), (book.create_sheet("Well 2"), 3)):
        for row in [("x", "y"), *((x, slope * x) for x in range(4))]:
            page.append(row)
    book.save(content)
    upload(form.data, content.getvalue(), "wells.xlsx")
    assert_stopped(form, "File", "Well 2")
    for wrong in [
        "Well 2",
        "sheet=Well",
        "shet='a'",
        "skip=len('a')",
        "skip=1)(skip=2",
    ]:
        form.data.options.value = wrong
        assert_stopped(form, "File", "Write the options as")
    form.data.options.value = "sheet='Well 2'"
    assert_allclose(form.result.estimate.parameters[1], 3)


def test_empty_cells_need_consent_for_each_file(form):
    assert not shown(form.choices.skip_empty)
    upload(form.data, "x;y\n1;2\n2;\n3;6\n4;8,5\n")
    assert_stopped(form, "Columns", "data row 2")
    assert "Line 3" in text_of(form.cautions) and shown(form.choices.skip_empty)
    form.choices.skip_empty.value = True
    assert "Left out for empty cells: data row 2" in text_of(form.cautions)
    assert saved(form, "gaps.csv")["observed"].to_dict() == {0: 2, 2: 6, 3: 8.5}
    assert "# warning: Left out" in Path("gaps.csv").read_text("utf-8")
    form.saving.name.value = "other.csv"
    upload(form.data, "x;y\n1;2\n2;4\n3;\n4;8,5\n")
    assert_stopped(form, "Columns", "data row 3")


def test_a_file_edited_on_disk_is_not_saved_as_current(form):
    path = Path("mine.txt")
    path.write_text("x y\n0 0\n1 1\n2 2\n", encoding="utf-8")
    form.data.path.value = '"mine.txt"'
    path.write_text("x y\n0 0\n1 10\n2 20\n", encoding="utf-8")
    assert "a file has changed" in save(form)
    assert not Path("results.csv").exists()
    assert_allclose(saved(form)["estimate"][1], 10)
    path.write_text("x y\n0 0\n1 30\n2 60\n", encoding="utf-8")
    os.utime(path, (0, 0))
    form.data.again.click()
    assert_allclose(form.result.estimate.parameters[1], 30)
    assert not form.saving.message.value


def test_an_unforeseen_failure_is_a_message_too(form, monkeypatch):
    monkeypatch.setattr(plots, "picture_of", lambda *_: 1 / 0)
    form.choices.degree.value = 2
    assert "ZeroDivisionError" in form.problem.value
    assert not shown(form.results) and form.saving.buttons[".csv"].disabled


def test_names_stay_text(form):
    x, y = "<b>$\\oops{$ 深</b>", "=1+1,@a; -2"
    name = '<i>%41\r\n=1+1\t=2,"=3";+4\u2028.csv'
    upload(form.data, f"{x}\t{y}\n1\t2\n2\t4\n3\t7\n", name)
    assert (form.result.settings.x, form.result.settings.y) == (x, y)
    form.choices.model.value = "matrix"
    upload(form.matrix, "<b>a</b>\t=A1\n1\t1\n1\t2\n1\t3\n", name)
    assert "&lt;b&gt;a" in form.table.value and "&lt;i&gt;" in form.summary.value
    assert_allclose(saved(form)["estimate"][1], 2.5)
    text = Path("results.csv").read_text(encoding="utf-8-sig")
    for separator in ",;\t":
        rows = csv.reader(text.splitlines(), delimiter=separator)
        for cell in (cell for row in rows for cell in row):
            assert not re.match(r"\s*(?:[=+@]|-(?![\d.e-]+$))", cell), cell
    notes = dict(re.findall(r"^# (.*?): (.*)", text, re.MULTILINE))
    assert (unquote(notes["data file"]), unquote(notes["y column"])) == (name, y)
    form.choices.constraints.value = "<b>"
    assert "&lt;b&gt;" in form.problem.value


def test_running_the_cell_again_releases_the_old_widgets(capsys):
    gi.open_workbench(GEOTHERM)
    assert "p[1] = 44.95 ± 0.68" in capsys.readouterr().out
    gc.collect()
    count = len(_instances)
    gi.open_workbench(GEOTHERM)
    gi.open_workbench("absent.txt")
    assert "no file" in capsys.readouterr().out
    assert len(_instances) == count and len(open_forms) == 1


def test_no_menu_goes_blank(form):
    upload(form.data, "level\n1\n2\n4\n")
    assert (form.choices.x.label, form.choices.sigma.label) == (
        "row number",
        "not stated",
    )
    assert "x is the row number" in text_of(form.cautions)
    for menu in (
        form.choices.x,
        form.choices.sigma,
        form.choices.damping,
        form.choices.rule,
    ):
        assert None not in [value for _, value in menu.options]


def test_a_third_column_with_no_name_is_pointed_out(form):
    upload(form.data, "1 10 0.5\n2 12 0.5\n3 15 0.5\n")
    assert "column_3 is not used" in text_of(form.cautions)
    form.choices.sigma.value = "column_3"
    assert "column_3" not in text_of(form.cautions)


def test_constraints_kept_from_another_file_are_pointed_out(form):
    form.choices.constraints.value = "y(2) = 110"
    upload(form.data, "x y\n1 10\n2 12\n3 15\n")
    assert "typed for geotherm_linear.txt" in text_of(form.cautions)
    form.choices.constraints.value = "y(2) = 12"
    assert "typed for" not in text_of(form.cautions)
