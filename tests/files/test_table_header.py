"""A row of data is never taken for the header, nor a line above the header for data."""

import itertools

import numpy as np
import pytest
from table_tools import read, typed

from geoinv_course.tables import TableError

NAN = np.nan
LABELS = {
    "date and time": lambda n: [f"2026/03/{n // 24 + 1:02}", f"{n % 24:02}00 UTC"],
    "date": lambda n: [f"2026-03-{n // 24 + 1:02} {n % 24:02}:00"],
    "two labels": lambda n: [f"S{n}", "granite"],
    "one label": lambda n: [f"S{n}"],
}
SETTINGS = [["UF:", "XX"], ["LAT:", "-10.125"], ["LON:", "-40.625"], ["COTA:", "412"]]


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("labels", LABELS)
@pytest.mark.parametrize(("empty", "measured"), [(1, 3), (9, 1), (250, 3), (30, 0)])
def test_first_readings_that_are_missing(separator, labels, empty, measured):
    tops = ["none", "settings", "padded settings"]
    for top, count, gap, trailing in itertools.product(
        tops, [1, 3], ["", "NA"], [0, 1]
    ):
        rows = [LABELS[labels](n) for n in range(empty + measured)]
        names = ["when", "what"][: len(rows[0])] + ["rain", "P", "T"][:count]
        values = [[NAN] * count] * empty + [[0.5, 913.25, 23.5][:count]] * measured
        table = [names + [""] * trailing]
        for row, numbers in zip(rows, values, strict=True):
            cells = [gap if np.isnan(number) else str(number) for number in numbers]
            table.append(row + cells + [""] * trailing)
        padding = [""] * (len(table[0]) - 2) if top == "padded settings" else []
        above = [] if top == "none" else [cells + padding for cells in SETTINGS]
        content = "\n".join(map(separator.join, above + table))

        frame, cautions = read(content)
        assert list(frame) == names, content[:200]
        assert frame["when"].tolist() == [row[0] for row in rows]
        np.testing.assert_array_equal(frame[names[-count:]], values)
        assert [caution.line for caution in cautions] == [len(above) + 2]


@pytest.mark.parametrize("labels", ["2026-03-01,00:00", "S1,granite", "S1"])
def test_a_first_row_with_no_readings_and_no_header(labels):
    table, _ = read(f"{labels},,\n{labels},1.5,2\n{labels},2.5,3")
    np.testing.assert_array_equal(table.iloc[:, -2], [NAN, 1.5, 2.5])


@pytest.mark.parametrize("labels", ["2026-03-01,00:00", "S1,granite"])
@pytest.mark.parametrize("mark", ["-", "--", "n.d.", "?"])
def test_marks_for_missing_readings_are_no_units_and_no_names(labels, mark):
    content = f"a,b,T,P\n{labels},{mark},{mark}\n" + f"{labels},1.5,2\n" * 3
    with pytest.raises(TableError, match="Line 2, column 'T'") as caught:
        read(content)
    table, cautions = read(content, **typed(caught.value)[0])
    np.testing.assert_array_equal(table["T"], [NAN, 1.5, 1.5, 1.5])
    assert not cautions


@pytest.mark.parametrize(
    ("top", "names", "units"),
    [
        ("%Fe,%Cu", ["%Fe", "%Cu"], {}),
        ("%Fe %Cu", ["%Fe", "%Cu"], {}),
        ("% Fe;% Cu", ["% Fe", "% Cu"], {}),
        ("Assays\n%Fe,%Cu", ["%Fe", "%Cu"], {}),
        ("phi,z\n%,m", ["phi", "z"], {"phi": "%", "z": "m"}),
        ("phi z\n% m", ["phi", "z"], {"phi": "%", "z": "m"}),
        ("Fe,Cu\n%,%", ["Fe", "Cu"], {"Fe": "%", "Cu": "%"}),
        # Here % marks a comment, as in MATLAB.
        ("%z,T", ["z", "T"], {}),
        ("z T\n% checked", ["z", "T"], {}),
        ("%old %names\nz T", ["z", "T"], {}),
    ],
)
def test_percent_signs(top, names, units):
    separator = next(mark for mark in ",; " if mark in top.split("\n")[-1])
    table, cautions = read(f"{top}\n1.5{separator}2\n3.5{separator}4")
    assert (list(table), table.attrs["units"], cautions) == (names, units, [])
    assert table.values.tolist() == [[1.5, 2], [3.5, 4]]


def test_dates_with_no_readings_and_no_header():
    table, _ = read("00:30;NaN\n01:30;NaN")
    assert table["column_1"].tolist() == ["00:30", "01:30"]


def test_a_first_row_with_one_label_after_its_gap():
    table, _ = read("# g,rock\n,shale\n2,clay\n3,sand")
    assert table["rock"].tolist() == ["shale", "clay", "sand"]
    assert list(read(",rock\n0,clay\n1,sand")[0]) == ["column_1", "rock"]  # pandas


def test_a_key_and_its_number_above_a_table_of_two_columns():
    rows, names = "day;T\n2026-03-01;1,5\n2026-03-02;2,5", ["day", "T"]
    table, (caution,) = read(f"Year;2026\n\n{rows}")
    assert (list(table), len(table), caution.lines) == (names, 2, [1])
    with pytest.raises(TableError) as caught:  # It may as well be a row.
        read(f"Year;2026\n{rows}")
    assert list(read(f"Year;2026\n{rows}", **typed(caught.value)[0])[0]) == names


def test_elements_that_look_like_marks_for_no_reading():
    assert list(read("id,rock,Na,Nd\nS1,clay,1.5,2")[0]) == ["id", "rock", "Na", "Nd"]


def test_units_above_a_long_gap():
    table, _ = read("day,T,P\n,K,hPa\n" + "2026-03-01,,\n" * 250 + "2026-03-02,290,913")
    assert (len(table), table.attrs["units"]) == (251, {"T": "K", "P": "hPa"})


def test_a_second_header_is_not_only_offered_to_be_left_out():
    content = "z T\n1 2\n3 4\nx g\n5 6\n7 8"
    with pytest.raises(TableError) as caught:
        read(content)
    first, second, _ = (read(content, **fix)[0] for fix in typed(caught.value))
    assert first.to_dict("list") == {"z": [1, 3], "T": [2, 4]}
    assert second.to_dict("list") == {"x": [5, 7], "g": [6, 8]}


def test_numbers_above_the_header_are_not_lost_in_silence():
    table, cautions = read("A,1.5,\nid,T,P\nB,2.5,3\nC,3.5,4")
    assert list(table) == ["id", "T", "P"]
    assert "Line 1: numbers above the table were left out" in cautions[-1].cause
