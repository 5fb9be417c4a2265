"""The form on what real files have: sheets, codes, several boreholes and dates."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.io
from form_tools import (
    GEOTHERM,
    assert_stopped,
    parameters,
    press,
    shown,
    text_of,
    upload,
)
from numpy.testing import assert_allclose

from geoinv_course.form import plots
from geoinv_course.form.guesses import guess_columns
from geoinv_course.form.options import read_options
from geoinv_course.tables import spell

pytestmark = pytest.mark.filterwarnings("error")

FILES = Path(__file__).resolve().parents[1] / "files"
EXPORTS = ["libreoffice_log.*", "numpy_*", "octave_*_v7.mat", "lasio_*", "*.gz"]
SAMPLES = sorted(p for p in FILES.glob("cases/*") if p.suffix != ".json")
SAMPLES += sorted(p for names in EXPORTS for p in FILES.glob(f"exports/{names}"))
WELLS = "hole z T\n" + "".join(
    f"{hole} {z} {slope * z + 1}\n"
    for hole, slope in (("A-1", 2), ("B-2", 3))
    for z in range(10, 60, 10)
)


@pytest.fixture(autouse=True)
def no_pictures(request, monkeypatch):
    """Drawing takes most of the time, and few of these tests look at it."""
    if "drawn" not in request.node.originalname:
        monkeypatch.setattr(plots, "picture_of", lambda *_: plots.pictures.blank())


def series(times, values):
    return "time,g\n" + "".join(
        f"{t},{v}\n" for t, v in zip(times, values, strict=True)
    )


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_every_format_is_fitted_by_name_and_by_upload(form, path):
    def settle():
        """Take whatever the form offers first."""
        if not form.result and shown(form.data.sheet):
            form.data.sheet.index = 1
        if not form.result and shown(form.data.remedies[0]):
            form.data.remedies[0].click()
        if not form.result and shown(form.choices.skip_empty):
            form.choices.skip_empty.value = True
        return parameters(form), form.result.problem

    form.data.path.value = str(path)
    named, problem = settle()
    weights = None if problem.sigma is None else 1 / problem.sigma
    line = np.polyfit(problem.x, problem.y, 1, w=weights)[::-1]
    assert_allclose(named, line, atol=1e-7)
    assert not np.isin(problem.y, [-999.25, 99999]).any()
    upload(form.data, path.read_bytes(), path.name)
    assert_allclose(settle()[0], named)


@pytest.mark.parametrize("kind", ["mat", "npz"])
def test_the_data_and_the_matrix_are_chosen_among_arrays(form, kind):
    A = np.random.default_rng(0).normal(size=(6, 3))
    arrays, file = {"A": A, "y": A @ [1, 2, 3]}, io.BytesIO()
    scipy.io.savemat(file, arrays) if kind == "mat" else np.savez(file, **arrays)
    upload(form.data, file.getvalue())
    assert_stopped(form, "File", "choose a sheet or array")
    form.data.sheet.value = "y"
    form.choices.model.value = "matrix"
    upload(form.matrix, file.getvalue())
    assert_stopped(form, "Model", "Under Model, choose a sheet or array")
    form.matrix.sheet.value = "A"
    assert_allclose(parameters(form), [1, 2, 3])
    assert "sheet='A'" in text_of(form.summary)


def test_choices_for_one_sheet_do_not_reach_the_next(form):
    file = io.BytesIO()
    with pd.ExcelWriter(file) as book:
        for name, slope in (("north", 2), ("south", 3)):
            table = pd.DataFrame({"x": range(5), "y": slope * np.arange(5)})
            table.to_excel(book, sheet_name=name, index=False)
    upload(form.data, file.getvalue(), "wells.xlsx")
    form.data.options.value = "sheet='north', skip=[6]"
    assert form.data.sheet.value == "north"
    form.choices.start.value = "1"
    assert list(form.result.problem.y) == [2, 4, 6]
    form.data.sheet.value = "south"
    assert list(form.result.problem.y) == [0, 3, 6, 9, 12]


@pytest.mark.parametrize("way", ["button", "-999.25", "−999,25", "n.d.; -999.25"])
def test_a_suspected_code_stops_the_fit_until_it_is_named(form, way):
    upload(form.data, "x y\n1 2\n2 -999.25\n3 6\n4 8\n")
    assert_stopped(form, "File", "-999.25 in data row 2 would be fitted")
    if way == "button":
        press(form.data, "missing=[-999.25]")
    else:
        form.data.missing.value = way
    assert_allclose(parameters(form), [0, 2], atol=1e-12)
    assert "-999.25" in form.data.missing.value
    assert "Left out for empty cells: data row 2" in text_of(form.cautions)
    form.data.missing.value = ""
    assert_stopped(form, "File", "would be fitted")


def test_a_code_that_was_measured_is_fitted_under_a_caution_for_that_file(form):
    upload(form.data, "x y\n1 2\n2 9999\n3 6\n4 -1\n")
    form.data.missing.value = "-1"
    assert_stopped(form, "File", "tick the box")
    assert shown(form.data.measured)
    form.data.measured.value = True
    assert list(form.result.problem.y) == [2, 9999, 6]
    assert "looks like a code" in text_of(form.cautions)
    upload(form.data, "x y\n1 2\n2 4\n3 9999\n")
    assert_stopped(form, "File", "data row 3 would be fitted")


def test_a_code_matters_only_in_the_cells_that_are_fitted(form):
    upload(form.data, "x y other\n1 2 5\n2 4 -999.25\n3 6 7\n4 8 8\n")
    assert_allclose(parameters(form)[1], 2)
    form.choices.y.value = "other"
    assert_stopped(form, "File", "would be fitted")
    form.choices.start.value = "3"
    assert_allclose(parameters(form), [4, 1])


def test_a_code_in_the_matrix_stops_the_fit_too(form):
    upload(form.data, "y\n2\n5\n6\n")
    form.choices.model.value = "matrix"
    upload(form.matrix, "a\n1\n-9999\n3\n")
    assert_stopped(form, "Model", "-9999 in data row 2")
    press(form.matrix, "missing=[-9999.0]")
    assert_allclose(parameters(form), [2])


def test_a_word_is_named_as_a_code(form):
    upload(form.data, "x,y\n1,2\n2,lost\n3,6\n4,8\n")
    form.data.missing.value = "lost"
    assert list(form.result.problem.rows) == [0, 2, 3]


def test_one_borehole_of_several(form):
    upload(form.data, WELLS)
    assert "mixes 2 values of “hole”" in text_of(form.cautions)
    form.choices.group.value = "hole"
    assert_allclose(parameters(form), [1, 2])
    form.choices.member.value = "B-2"
    assert_allclose(parameters(form), [1, 3])
    assert "rows with hole = B-2" in text_of(form.summary) and not form.cautions.value
    upload(form.data, WELLS, "next.txt")
    assert form.result.problem.y.size == 10


@pytest.mark.parametrize("column", ["hole", "Sondagem"])
def test_boreholes_1_1_and_1_10_are_two(form, column):
    text = WELLS.replace("A-1", "1.1").replace("B-2", "1.10").replace("hole", column)
    upload(form.data, text)
    form.choices.x.value, form.choices.y.value = "z", "T"
    assert ("mixes 2 values" in text_of(form.cautions)) == (column == "hole")
    form.choices.group.value = column
    assert_allclose(parameters(form), [1, 2])
    form.choices.member.value = "1.10"
    assert_allclose(parameters(form), [1, 3])


def test_a_borehole_that_is_named_only_on_its_first_row(form):
    upload(form.data, "furo;z;T\nA;1;3\n;2;5\n;3;7\nB;1;4\n;2;7\n;3;10\n")
    assert "mixes 2 values" in text_of(form.cautions)
    form.choices.group.value, form.choices.member.value = "furo", "B"
    assert_allclose(parameters(form), [1, 3])
    assert "belong to the name above" in text_of(form.cautions)


def test_a_name_that_is_missing_among_others_is_not_guessed(form):
    upload(form.data, "furo;z;T\nA;1;3\nA;2;5\n;3;10\nB;1;4\n")
    form.choices.group.value = "furo"
    assert_allclose(parameters(form), [1, 2])
    assert "“furo” is empty: data row 3" in text_of(form.cautions)
    form.choices.member.value = "B"
    assert_stopped(form, "Rows", "Choose more rows")


@pytest.mark.parametrize("place", [0, 2])
def test_a_word_among_dates_is_named_and_its_button_works(form, place):
    days = [f"2021-05-0{day}" for day in range(1, 6)]
    days[place] = "n/d"
    upload(form.data, series(days, [2, 4, 6, 8, 10]))
    assert f"“n/d” in data row {place + 1}" in text_of(form.cautions)
    press(form.data, "missing=['n/d']")
    assert form.choices.x.value == "time" and form.result.problem.y.size == 4
    assert_allclose(parameters(form)[1], 2)


def test_a_date_that_does_not_exist_is_named(form):
    upload(form.data, series(["27/02/2023", "28/02/2023", "29/02/2023"], [1, 2, 3]))
    assert "“29/02/2023” in data row 3" in text_of(form.cautions)


def test_a_column_that_could_be_sigma_is_pointed_out_whatever_its_name(form):
    upload(form.data, "z T precisão\n1 10 0.5\n2 12 0.5\n3 15 0.5\n")
    assert "precisão is not used" in text_of(form.cautions)
    upload(form.data, "z T pressure\n1 10 500\n2 12 600\n3 15 700\n")
    assert not form.cautions.value


def test_a_column_is_drawn_alike_whatever_its_name(form, monkeypatch):
    figures, blank = [], plots.pictures.blank()
    monkeypatch.setattr(
        plots.pictures, "picture_of", lambda f: figures.append(f) or blank
    )
    upload(form.data, "index_of_refraction $x$\n1.31 5\n1.42 6\n1.58 8\n")
    axes = figures[-1].axes[0]
    assert len([tick for tick in axes.get_xticks() if 1.3 < tick < 1.6]) >= 2
    assert axes.get_ylabel() == r"\$x\$"


@pytest.mark.parametrize(
    ("chosen", "rows"),
    [
        ({"start": "20", "end": "30"}, [1, 2, 6, 7]),
        ({"end": "20,5"}, [0, 1, 5, 6]),
        ({"start": "20", "end": "40", "outside": True}, [0, 4, 5, 9]),
        ({"range_of": "", "start": "2", "end": "4"}, [1, 2, 3]),
        ({"group": "hole", "member": "B-2", "start": "40"}, [8, 9]),
    ],
)
def test_a_range_of_rows_takes_the_matrix_with_it(form, chosen, rows):
    upload(form.data, WELLS)
    form.choices.model.value = "matrix"
    upload(form.matrix, "a\n" + "".join(f"{n + 1}\n" for n in range(10)))
    for name, value in chosen.items():
        getattr(form.choices, name).value = value
    assert list(form.result.problem.rows) == rows
    assert list(form.result.problem.A[:, 0] - 1) == rows


@pytest.mark.parametrize(
    ("start", "end", "words"),
    [
        ("9", "", "no row. “depth_km” runs from 0.25 to 3."),
        ("2", "1", "Swap"),
        ("a", "", "a number"),
    ],
)
def test_a_bad_range_is_explained(form, start, end, words):
    form.choices.start.value, form.choices.end.value = start, end
    assert_stopped(form, "Rows", words)


def test_faults_in_rows_that_are_not_chosen_do_not_matter(form):
    upload(form.data, "x,y,sigma\n1,,1\n2,4,0\n3,6,1\n4,8,1\n")
    form.choices.start.value = "3"
    assert_allclose(parameters(form), [0, 2], atol=1e-12)


@pytest.mark.parametrize(
    ("step", "unit", "per_step", "origin"),
    [
        ("1s", "seconds", 1, "2021-01-01 00:00:10"),
        ("1min", "minutes", 1, "2021-01-01 00:10"),
        ("30min", "hours", 0.5, "2021-01-01 05:00"),
        ("1D", "days", 1, "2021-01-11"),
        ("8766h", "years", 1, "2031-01-01"),
    ],
)
def test_dates_keep_degree_10_exact_and_are_drawn(form, step, unit, per_step, origin):
    times = pd.date_range("2021-01-01", periods=21, freq=step)
    values = np.polynomial.Chebyshev.basis(10)(np.linspace(-1, 1, 21))
    upload(form.data, series(times, values))
    form.choices.degree.value = 10
    assert f"x = time in {unit} since {origin}" in text_of(form.summary)
    assert f"shows {unit} since {origin}" in form.still().picture.alt
    assert_allclose(np.diff(form.result.problem.x), per_step)
    assert_allclose(form.result.estimate.predicted, values, atol=1e-9)


def test_a_drift_in_a_chosen_unit_from_a_chosen_origin(form):
    times = ["2021-05-04 09:00", "2021-05-04 15:00", "2021-05-05 09:00"]
    upload(form.data, series(times, [100, 101, 104]))
    form.choices.origin.value = "2021-05-04"
    form.choices.time_unit.value = "days"
    assert_allclose(parameters(form), [98.5, 4])
    form.choices.constraints.value = "y(2021-05-06) = 50"
    assert_allclose(parameters(form) @ [1, 2], 50)
    form.choices.constraints.value = "y(2) = 50"
    assert_stopped(form, "Constraints", "Type a date")
    form.choices.constraints.value = "p[1] = 4"
    assert not form.cautions.value
    form.choices.origin.value = ""
    assert "change with the rows" in text_of(form.cautions)
    for wrong in ["04/05/2021", "2021-13-05", "2021-02-30", "soon"]:
        form.choices.origin.value = wrong
        assert_stopped(form, "Model", "year first")
    form.data.path.value = str(GEOTHERM)
    assert form.result.problem.axis.origin == 0


def test_a_range_of_dates_takes_in_the_whole_of_its_last_day(form):
    upload(
        form.data, series(pd.date_range("2021-05-01", periods=9, freq="12h"), range(9))
    )
    form.choices.start.value, form.choices.end.value = "2021-05-02", "2021-05-03"
    assert list(form.result.problem.y) == [2, 3, 4, 5]


def test_a_date_that_stands_for_none_is_not_fitted(form):
    upload(form.data, series(["2021-05-01", "9999-12-31", "2021-05-03"], [1, 7, 3]))
    if pd.__version__.startswith("2."):  # Its dates end in 2262.
        assert "x is the row number" in text_of(form.cautions)
        return
    assert_stopped(form, "Rows", "date in data row 2 looks like a code")
    form.choices.end.value = "2021"
    assert_allclose(parameters(form), [2, 1])


def test_day_and_month_are_never_guessed(form):
    upload(form.data, series(["01/02/2024", "02/02/2024", "03/02/2024"], [1, 2, 3]))
    assert "x is the row number" in text_of(form.cautions)
    form.choices.x.value = "time (month first)"
    assert list(np.diff(form.result.problem.x)) == [31, 29]
    form.choices.x.value = "time (day first)"
    assert list(np.diff(form.result.problem.x)) == [1, 1]


def test_times_of_day_alone_and_an_empty_one(form):
    upload(form.data, series(["09:00", "", "11:00", "13:00"], [1, 7, 2, 3]))
    assert_stopped(form, "Columns", "empty cells in data row 2")
    form.choices.start.value = "09:00"
    assert_allclose(parameters(form), [2, 0.5])
    assert "hours since 11:00" in text_of(form.summary)
    assert "count as one day" in text_of(form.cautions)


def test_calendar_years_are_fitted_once_x_is_counted_from_their_middle(form):
    years = np.arange(1990, 2021)
    rows = (f"{year} {((year - 2005) / 10) ** 8}\n" for year in years)
    upload(form.data, "year y\n" + "".join(rows))
    form.choices.degree.value = 8
    assert_stopped(form, "Model", "count x from a middle value")
    form.choices.origin.value = "2005"
    form.choices.constraints.value = "y(2015) = 1"
    assert_allclose(parameters(form) * 10.0 ** np.arange(9), np.eye(9)[8], atol=1e-9)
    assert "year counted from 2005" in text_of(form.summary)


@pytest.mark.parametrize(
    ("numbers", "dates", "guess"),
    [
        (["LINE", "STATION", "GRAV.", "SD."], [], ("STATION", "GRAV.", "SD.")),
        (["DOY", "BOUX", "BOUY"], ["DATE TIME", "DATE"], ("DATE TIME", "BOUX", None)),
        (["gravity", "sd"], ["time"], ("time", "gravity", "sd")),
        (["x", "y"], ["logged"], ("x", "y", None)),
        (["line"], [], (None, "line", None)),
        (["Prof", "T", "DP (°C)"], [], ("Prof", "T", "DP (°C)")),
        (["Prof", "T", "± (°C)"], [], ("Prof", "T", "± (°C)")),
        (["z", "T", "T_sd"], [], ("z", "T", "T_sd")),
        (["z", "T (±0.1)", "dp/dz"], [], ("z", "T (±0.1)", None)),
        (["Temperatura", "Profundidade"], [], ("Profundidade", "Temperatura", None)),
        (["T", "depth", "erro"], [], ("depth", "T", "erro")),
        (["gravity", "distance_km"], [], ("distance_km", "gravity", None)),
        (["distance", "depth"], [], ("distance", "depth", None)),
        (["Tempo (h)", "Profundidade"], [], ("Tempo (h)", "Profundidade", None)),
    ],
)
def test_the_first_guess(numbers, dates, guess):
    assert guess_columns(numbers, dates) == guess


def test_options_are_read_as_the_reader_spells_them():
    keywords = {"skip": [*range(1, 70), 400], "missing": [-1.5, "n.d."], "sheet": "a'b"}
    assert read_options(spell(keywords)) == keywords
    assert read_options("skip=range(2, 5)") == {"skip": [2, 3, 4]}
    with pytest.raises(ValueError, match="Write the options"):
        read_options(f"skip=range(1, {10**12})")


def test_the_still_has_what_the_form_has_said_and_drawn(form):
    assert form.still().plain.splitlines() == [
        "Workbench",
        "p[0] = 21.29 ± 0.81; p[1] = 44.95 ± 0.68",
        "N = 12, M = 2, degrees of freedom 10; "
        "RMS residual 3.03, χ² = 11.1, χ²/dof = 1.11",
    ]
    upload(form.data, WELLS + "B-2 60 -999.25\n", "<b>.txt")
    said = " ".join(form.still().caption)
    assert ".txt" in said and "would be fitted" in said and "44.95" not in said
    form.data.missing.value = "-999.25"
    form.choices.group.value, form.choices.member.value = "hole", "B-2"
    form.choices.damping.value, form.choices.prior.value = "size", "2"
    still = form.still()
    assert still.picture.png() == form.picture.value
    assert still.plain.startswith("Workbench: <b>.txt")
    for cell in text_of(form.table).split():
        assert cell in " ".join(still.caption)
    for words in [
        ".txt (missing=[-999.25])",
        "y = T, x = z, σ not stated; degree 1; rows with hole = B-2",
        "size damped towards 2",
        "Left out for empty cells: data row 11",
    ]:
        assert words in " ".join(still.caption)
