"""LAS files with several sections, and with headers that contradict their data."""

import numpy as np
import pytest
from table_tools import MORE_CASES, read, typed

from geoinv_course.tables import TableError

TOP = "~Version\nVERS. 3.0 :\nDLM . {} :\n~Well\nSTRT.M 100 :\nNULL. -999.25 :\n"
CURVES = "DEPT.M :\nGR.GAPI :\n"


@pytest.mark.parametrize(
    ("definition", "data"),
    [
        ("~Log_Definition", "~Log_Data | Log_Definition"),
        ("~Log_Definition", "~Log_Data"),
        ("~Curve", "~Ascii | Curve"),
        ("~Curve Information", "~ASCII_Log_Data"),
        ("~Drilling_Definition", "~Drilling_Data|Drilling_Definition"),
        ("~Core_Definition", "~Core | Core_Definition"),
        ("~Analysis_Definition", "~Analysis_Data"),
        ("~Test_Definition[1]", "~Test_Data[1] | Test_Definition[1]"),
        ("~Run_Definition_RAW", "~Run_data_RAW | Run_Definition_RAW "),
    ],
)
@pytest.mark.parametrize(
    ("name", "mark"), [("SPACE", " "), ("COMMA", ", "), ("TAB", "\t")]
)
def test_sections_of_version_3(definition, data, name, mark):
    parameters = "~Other_Definition\nX.S :\n~Run_Parameter\nBS.MM 200 :\n"
    rows = f"100{mark}61.5\n101{mark}-999.25"
    table, _ = read(
        f"{TOP.format(name)}{definition}\n{CURVES}{parameters}{data}\n{rows}"
    )
    np.testing.assert_equal(
        table.to_dict("list"), {"DEPT": [100, 101], "GR": [61.5, np.nan]}
    )
    assert table.attrs["units"] == {"DEPT": "M", "GR": "GAPI"}


def test_each_log_has_its_own_names_and_units():
    path = MORE_CASES / "las_two_logs_same_width.las"
    table, (caution,) = read(path)
    assert table.attrs["units"] == {"DEPT": "M", "GR": "GAPI", "RHOB": "G/C3"}
    assert typed(caution) == [{"sheet": name} for name in table.attrs["sheets"]]
    second, cautions = read(path, **typed(caution)[1])
    assert second.attrs["units"] == {"MD": "FT", "AZIM": "DEG", "INCL": "DEG"}
    assert (second["AZIM"].tolist(), cautions) == ([120.5, 121.5], [])
    with pytest.raises(TableError, match="'Core' is not one of the logs"):
        read(path, sheet="Core")


def test_joined_files_keep_their_own_codes():
    log = "~V\n~W\nNULL. {} :\n~C\n" + CURVES + "~A\n100 -1\n101 -2\n"
    content = log.format(-1) + log.format(-2)
    np.testing.assert_equal(read(content)[0]["GR"].tolist(), [np.nan, -2])
    np.testing.assert_equal(read(content, sheet="A 2")[0]["GR"].tolist(), [-1, np.nan])


def test_curves_that_are_declared_as_text():
    curves = "~C\nDEPT.M :\nDAY. : {DD/MM/YYYY}\nBED. : {S}\nRUN. : {S}\n~A\n"
    table, _ = read(
        TOP.format("SPACE") + curves + "100 -999.25 7 1\n101 01/02/2020 7b 2"
    )
    assert table.iloc[1].tolist() == [101, "01/02/2020", "7b", 2]
    assert table["DAY"].isna().tolist() == [True, False]


@pytest.mark.parametrize(
    ("curves", "title", "row", "words"),
    [
        ("GR.GAPI :\nDEPT.M :\n", "~A", "100 61.5", "STRT shows"),
        (CURVES + "SP.MV :\n", "~A DEPTH SP GR", "100 2 61.5", "gives the order"),
        # These agree with their data.
        ("GR.GAPI :\nDEPT.M :\n", "~A GR DEPTH", "61.5 100", None),
        (CURVES, "~A Log data", "100 61.5", None),
        ("Z.M :\nTVD.M :\n", "~A", "100 99", None),
    ],
)
def test_a_doubtful_order_of_curves_is_reported(curves, title, row, words):
    _, cautions = read(f"{TOP.format('SPACE')}~C\n{curves}{title}\n{row}")
    assert [words in caution.cause for caution in cautions] == ([True] if words else [])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (f"~C\n{CURVES}~A\n", "lacks data"),
        ("~Core_Data\n1 2", "lacks the list of curves"),
        (f"~C\n{CURVES}~A\n1 2 3\n4 5 6\n7 8 9", "No row has one cell for each name"),
    ],
)
def test_a_refusal_names_what_is_wrong(content, words):
    with pytest.raises(TableError, match=words) as caught:
        read(TOP.format("SPACE") + content)
    assert not caught.value.fixes
