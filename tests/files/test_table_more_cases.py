"""The small files in more_cases/, against the results in its expected.json."""

import json

import numpy as np
import pytest
from table_tools import MORE_CASES, read, typed

from geoinv_course.tables import TableError

EXPECTED = json.loads((MORE_CASES / "expected.json").read_text("utf-8"))
# Words of each file's warning. The other files give none.
WARNINGS = {
    "first_row_empty.csv": "Line 2: empty cells in 'T', 'P'",
    "first_sample_unmeasured.csv": "Line 2: empty cells in 'rho', 'k'",
    "station_short_gap.csv": "Lines 9, 10, 11: empty cells",
    "station_long_gap.csv": "Lines 9, 10, 11, 12",
    "las_two_logs_same_width.las": "Only the first log was read",
    "las_two_logs_other_width.las": "Only the first log was read",
    "las_depth_listed_last.las": "line 13 and STRT show the order",
    "one_column_dates.xlsx": "no column holds numbers",
    "mat_two_objects.mat": "'day'] cannot be read",
}
# The words of each refusal, and the fixes that it offers.
REFUSALS = {
    "las_stray_tilde.las": ("empty, because line 10 starts", [{"skip": [10]}]),
    "res2dinv_padded.dat": (
        "RES2DINV.*pyGIMLi",
        [{"skip": [*range(1, 10), *range(16, 20)]}],
    ),
    "flags_then_count.grv": ("Line 2 counts the rows.*SimPEG", [{"skip": 2}]),
    "surfer_wrapped.grd": ("Surfer grid.*rasterio", []),
    "sounding.edi": ("EDI file of magnetotelluric data, not a table.*mt_metadata", []),
}


def assert_as_expected(table, expected):
    assert list(table) == expected["columns"]
    assert len(table) == expected["rows"]
    for column, values in expected.get("values", {}).items():
        np.testing.assert_array_equal(table[column], np.array(values, float))


def test_every_case_has_its_result():
    assert {path.name for path in MORE_CASES.iterdir()} == {*EXPECTED, "expected.json"}


@pytest.mark.parametrize("name", sorted(EXPECTED.keys() - REFUSALS.keys()))
def test_read(name):
    table, cautions = read(MORE_CASES / name, **EXPECTED[name].get("keywords", {}))
    assert_as_expected(table, EXPECTED[name])
    assert len(cautions) == (name in WARNINGS)
    assert all(WARNINGS[name] in caution.cause for caution in cautions)


@pytest.mark.parametrize("name", REFUSALS)
def test_refused_with_the_cause_and_only_right_fixes(name):
    words, fixes = REFUSALS[name]
    with pytest.raises(TableError, match=words) as caught:
        read(MORE_CASES / name)
    assert "Correct it" not in str(caught.value)
    assert typed(caught.value) == fixes
    for fix in fixes:
        assert_as_expected(read(MORE_CASES / name, **fix)[0], EXPECTED[name])


@pytest.mark.parametrize("name", ["station_short_gap.csv", "station_long_gap.csv"])
@pytest.mark.parametrize("keywords", [{"skip": 7}, {"header": True}])
def test_keywords_do_not_spoil_a_station(name, keywords):
    assert_as_expected(read(MORE_CASES / name, **keywords)[0], EXPECTED[name])
