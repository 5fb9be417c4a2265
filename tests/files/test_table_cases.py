"""The small files in cases/, against the results in its expected.json."""

import json

import numpy as np
import pandas as pd
import pytest
from table_tools import CASES, read, typed

from geoinv_course.tables import TableError, find_dates

EXPECTED = json.loads((CASES / "expected.json").read_text("utf-8"))
# expected.json allows a refusal of the .mat file, and only a warning for the other.
EXPECTED["octave_v4.mat"] = {
    "rows": 5,
    "columns": ["column_1", "column_2", "column_3"],
    "values": {"column_2": [33.125, 42.9, 55.25, 74, -79.1]},
}
EXPECTED["touching_columns.txt"] = {
    "rows": 3,
    "columns": ["column_1", "column_2", "column_3"],
    "values": {"column_2": [71.3, 72.6, 70.8], "column_3": [-110, -135, -160]},
}
ADDED = {
    "geosoft.xyz": {"line": [10, 10, 10, 10, 20, 20]},
    "gmt_segments.txt": {"segment": [1, 1, 1, 2, 2, 3, 3]},
}
WARNINGS = {
    "every_line_hashed.txt": "all lines are comments",
    "fill_value.txt": "Lines 4, 6: -999.25 in 'rho' looks like a code",
    "geosoft.xyz": "Line 9: empty cells in 'MAG'",
    "iaga.min": "Line 6: 99999 in 'ZZZX', 'ZZZY' is this file's code",
    "las_named.las": "Line 12: -999.25 in 'RHOB' is this file's code",
    "pandas_default_names.xlsx": "was read as names",
    "touching_columns.txt": "Lines 1, 2, 3: numbers that touch",
}
# The words of the message, and the columns and rows that each of its fixes gives.
REFUSALS = {
    "octave_struct.txt": ("a struct, not a plain matrix", [(["z", "T"], 5)]),
    "pandas.json": ("is JSON, not a table", []),
    "extra_cell_first_row.csv": (r"^Line 2 .*skip=\[2\]", [(["z", "T", "s"], 2)]),
    "two_blocks.sgt": ("two tables.*skip=6", [(["x", "y"], 3), (["s", "g", "t"], 4)]),
}


def test_every_case_has_its_result():
    assert {path.name for path in CASES.iterdir()} == {*EXPECTED, "expected.json"}


@pytest.mark.parametrize("name", sorted(EXPECTED.keys() - REFUSALS.keys()))
def test_read_with_no_keyword(name):
    expected, added = EXPECTED[name], ADDED.get(name, {})
    table, cautions = read((CASES / name).read_bytes())
    assert list(table) == [*expected["columns"], *added]
    assert len(table) == expected["rows"]
    for column, values in (expected.get("values", {}) | added).items():
        values = [np.nan if value is None else value for value in values]
        np.testing.assert_equal(table[column].tolist(), values)
    if name in WARNINGS:
        assert WARNINGS[name] in str(cautions[0])
    else:
        assert not cautions


@pytest.mark.parametrize("name", REFUSALS)
def test_refused_with_fixes_that_work(name):
    words, results = REFUSALS[name]
    with pytest.raises(TableError, match=words) as caught:
        read(CASES / name)
    tables = [read(CASES / name, **fix)[0] for fix in typed(caught.value)]
    assert [(list(table), len(table)) for table in tables] == results


def test_the_fit_without_the_fill_values():
    _, (caution,) = read(CASES / "fill_value.txt")
    table = read(CASES / "fill_value.txt", **typed(caution)[0])[0].dropna()
    slope, intercept = np.polyfit(table["depth_m"], table["rho"], 1)
    assert (round(intercept, 2), round(slope, 5)) == (2.13, 0.00176)


@pytest.mark.parametrize(
    ("name", "label", "minutes"),
    [("dates_as_x.csv", "time", [0, 40, 240]), ("iaga.min", "DATE TIME", [0, 1, 2, 3])],
)
def test_dates_as_x(name, label, minutes):
    dates = find_dates(read(CASES / name)[0])[label]
    assert ((dates - dates.min()) / pd.Timedelta("1min")).tolist() == minutes
