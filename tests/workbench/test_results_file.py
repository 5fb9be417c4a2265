"""The results file: what it records, and that it reads back whole."""

import csv
import io
import re
from pathlib import Path

import numpy as np
import pytest
from form_tools import (
    save,
    saved,
    upload,
)
from numpy.testing import assert_allclose

import geoinv_helpers as gi
from geoinv_course.form import saving

pytestmark = pytest.mark.filterwarnings("error")

RELEASED = Path(__file__).parent / "released"


@pytest.mark.parametrize("scale", [1, 1e-30, 1e17])
def test_the_results_file_reads_back_exactly(form, scale):
    rows = np.random.default_rng(0).uniform(1, 9, (150, 3)) * [1, scale, scale]
    np.savetxt("mine.txt", rows, header="x y sigma")
    form.data.path.value = "mine.txt"
    result, values = form.result, saved(form)
    expected = {
        "estimate": result.estimate.parameters,
        "std": result.std,
        "rescaled_std": result.rescaled_std,
        "resolution_diagonal": [1, 1],
        "dof": [148],
        "variance_factor": [result.variance_factor],
        "singular_value": result.spectrum.singular_values,
        "x": rows[:, 0],
        "observed": rows[:, 1],
        "sigma": rows[:, 2],
        "predicted": result.estimate.predicted,
        "residual": result.estimate.residuals,
        "covariance": result.estimate.covariance.ravel(),
        "resolution": [1, 0, 0, 1],
    }
    assert set(values) == set(expected)
    for quantity, numbers in expected.items():
        assert values[quantity].to_dict() == dict(enumerate(numbers)), quantity


def test_format_1_is_kept(form):
    upload(form.data, "z,T\nm,K\n0,1\n1,3\n", "well.csv")
    form.choices.constraints.value = "p[0] = 1"
    saved(form)
    lines = Path("results.csv").read_text(encoding="utf-8-sig").splitlines()
    assert [line for line in lines if not line.startswith("# note: ")][:12] == [
        "# geoinv results format 1",
        "# data file: well.csv",
        "# x column: z",
        "# x unit: m",
        "# y column: T",
        "# y unit: K",
        "# model: degree 1",
        "# parameter 0: 1",
        "# parameter 1: x",
        "# constraint: p[0] = 1",
        "quantity,index,value",
        "estimate,0,1.0",
    ]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_saving_never_overwrites(form, monkeypatch, suffix):
    mine = Path(f"mine{suffix}")
    mine.write_bytes(b"a year of field work")
    for stem in ["mine", "", "absent/mine", "a\0"]:
        assert "Not saved" in save(form, stem + suffix)
    monkeypatch.setattr(saving, "MOST_CELLS", 100)
    assert "more than read_table could read back" in save(form, f"large{suffix}")
    assert list(Path().iterdir()) == [mine]
    assert mine.read_bytes() == b"a year of field work"


def test_the_button_decides_the_kind_of_file(form):
    for name, suffix in [("a.csv", ".xlsx"), ("b.XLSX", ".csv"), ("15.ipynb", ".csv")]:
        form.saving.name.value = name
        form.saving.buttons[suffix].click()
    assert {path.name for path in Path().iterdir()} == {
        "a.xlsx",
        "b.csv",
        "15.ipynb.csv",
    }


def test_a_second_click_is_no_failure_but_a_new_result_needs_a_new_name(form):
    assert save(form).startswith("Saved results.csv")
    first = Path("results.csv").read_bytes()
    assert save(form).startswith("Saved results.csv")
    form.choices.degree.value = 2
    assert "results.csv exists" in save(form)
    assert Path("results.csv").read_bytes() == first


def test_a_failed_save_leaves_no_half_file(form, monkeypatch):
    class FullDisk(io.FileIO):
        def write(self, content):
            super().write(content[:10])
            raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", lambda path, mode: FullDisk(path, mode))
        assert "No space left" in save(form)
    assert not list(Path().iterdir())


def plain_rows(path):
    """A results file as the csv module reads it."""
    lines = Path(path).read_text(encoding="utf-8-sig").splitlines()
    _, *rows = csv.reader(line for line in lines if not line.startswith("#"))
    return [(quantity, float(index), float(value)) for quantity, index, value in rows]


def keys_of(path):
    return re.findall(r"^# (.*?): (.*)", Path(path).read_text("utf-8-sig"), re.M)


@pytest.mark.parametrize("name", ["damped.csv", "code_fitted.csv"])
def test_a_file_written_by_release_569bd3b_opens_whole(name):
    table = gi.read_table(RELEASED / name)
    assert list(table.itertuples(index=False)) == plain_rows(RELEASED / name)


def test_the_same_choices_give_the_file_that_was_released(form):
    form.choices.degree.value = 2
    form.choices.constraints.value = "y(2) = 110"
    form.choices.damping.value = "size"
    form.choices.prior.value = "3"
    saved(form)
    now, then = plain_rows("results.csv"), plain_rows(RELEASED / "damped.csv")
    assert [row[:2] for row in now] == [row[:2] for row in then]
    assert_allclose([row[2] for row in now], [row[2] for row in then], 1e-5, 1e-9)
    assert keys_of("results.csv") == keys_of(RELEASED / "damped.csv")


def test_the_choice_of_rows_dates_and_codes_is_recorded(form):
    rows = [f"{w},2021-05-0{d},{d * d}" for w in ("A", "B") for d in range(1, 8)]
    upload(form.data, "\n".join(["well,day,level", *rows]))
    form.data.missing.value = "16"
    form.choices.group.value, form.choices.member.value = "well", "B"
    form.choices.start.value = "2021-05-03"
    assert saved(form)["x"].to_dict() == {9: -2, 11: 0, 12: 1, 13: 2}
    assert {
        ("data options", "missing=[16.0]"),
        ("x column", "day"),
        ("x unit", "days"),
        ("x origin", "2021-05-05"),
        ("rows", "well = B and day from 2021-05-03"),
        ("warning", "Left out for empty cells: data row 11."),
    } <= set(keys_of("results.csv"))


def test_a_code_that_the_comments_mention_reads_back_as_a_number(form):
    upload(form.data, "x y\n1 2\n2 -999.25\n3 6\n")
    form.data.measured.value = True
    assert list(saved(form)["observed"]) == [2, -999.25, 6]
    assert "looks like a code" in dict(keys_of("results.csv"))["warning"]
