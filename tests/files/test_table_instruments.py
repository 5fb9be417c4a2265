"""The text formats of instruments and surveys. The numbers are synthetic."""

import numpy as np
import pandas as pd
import pytest
from table_tools import CASES, read, typed

from geoinv_course.tables import TableError, find_dates

NAN = np.nan
CG5 = """
/\tCG-5 SURVEY
/\tDate:          \t2021/ 5/ 4
Line\t   7.000N
/-------LAT--------LONG-----GRAV.--TILTY-TEMP-----TIME----DEC.TIME+DATE---DATE
 46.5000000   7.2500000   3100.125   1.5 -2.25 23:59:00     44320.99931  2021/05/04
/\tNote:   \twindy
Line\t   8.000N
 46.7500000   7.5000000   3100.375   1.0 -2.50 00:01:00     44321.00069  2021/05/05
"""
CG6 = """/\t\tCG-6 Survey
/\t\tGcal1 [mGal]:\t8000.125000
/
/Station\tDate\tTime\tCorrGrav\tLine\tLatGPS\tCorrections[drift-temp-na-tide-tilt]
Old mill\t2021-05-04\t09:00:00\t3100.125\t1\t46.500\t01011
12\t2021-05-04\t09:02:00\t3100.375\t1\t--\t01011
13\t2021-05-04\t09:04:00\t3100.625\t1\t--\t01011
"""
LAS = "~V\nVERS. 2.0 :\nWRAP. {} :\n~W\nNULL. {} :\n~C\nZ.M :\nA.K :\nB. :\n~A\n"
LAS_3 = """~Version
VERS. 3.0 :
DLM . COMMA :
~Core_Definition
TOP.M :
~Core | Core_Definition
5.5
~Log_Definition
Z.M :
ROCK. : {S}
~Log_Data | Log_Definition
1.125,"sand, wet"
2.125,clay
"""
FILES = {
    "Geosoft with ties": (
        "/ XYZ\n/ X Y G\n/== == ==\n//Flight\nLine 10\n1 2 3\nTie 10\n//Date 1\n4 5 *",
        {"X": [1, 4], "Y": [2, 5], "G": [3, NAN], "line": ["10", "Tie 10"]},
    ),
    "Geosoft without comments": (
        "LI 1\n1 2 3\nLI 2.5\n4 5 6",
        {"column_1": [1, 4], "column_2": [2, 5], "column_3": [3, 6], "line": [1, 2.5]},
    ),
    "Geosoft with commas": (
        "/X,Y\nLine L7\n1.5,2\n3.5,4",
        {"X": [1.5, 3.5], "Y": [2, 4], "line": ["L7", "L7"]},
    ),
    "Geosoft with a column of lines": (
        "/ Line G\nLine 7\n7 2.5\nLine 8\n8 3.5",
        {"Line": [7, 8], "G": [2.5, 3.5]},
    ),
    "slashes above a plain header": (
        "/ARRAY: LOOP\n/END\nN,\tT,\tV\tSD\n1,\t2.5,\t3,\t4\n2,\t3.5,\t5,\t6\n/END",
        {"N": [1, 2], "T": [2.5, 3.5], "V": [3, 5], "SD": [4, 6]},
    ),
    "GMT with no first marker": (
        "# x y\n1 2\n> -Z5\n3 4\n> empty\n>\n5 6",
        {"x": [1, 3, 5], "y": [2, 4, 6], "segment": [1, 2, 4]},
    ),
    "GMT with one segment": ("> one\n1 2", {"column_1": [1], "column_2": [2]}),
    "GSLIB grid": ("A grid\n1 2 1 1\nporosity\n0.25\n0.5", {"porosity": [0.25, 0.5]}),
    "GeoEAS": ("2021\n2\nx (m)\nZn, ppm\n1 2", {"x (m)": [1], "Zn, ppm": [2]}),
    "IAGA, not recorded": (
        " Format  IAGA-2002 |\n # a |\nDATE TIME ZZZF |\n2021-05-04 00:00 88888.00",
        {"DATE": ["2021-05-04"], "TIME": ["00:00"], "ZZZF": [NAN]},
    ),
    "ICGEM grid": (
        "n 7\ngapvalue 0.5\n\nlon g\n[deg.] [mgal]\nend_of_head ==\n1 2\n3 0.5",
        {"lon": [1, 3], "g": [2, NAN]},
    ),
    "ICGEM coefficients": (
        "max_degree 2\nkey L C\nend_of_head\ngfc 2 -4.5D-04",
        {"key": ["gfc"], "L": [2], "C": [-4.5e-4]},
    ),
    "names below the header's end": (
        "/* Size:\t2 points\n1\t2\n*/\nz\tT\n3\t4.5",
        {"z": [3], "T": [4.5]},
    ),
    "R's row labels": (
        '"z" "T"\n"a" 1 2\n"b" 3 4',
        {"column_1": ["a", "b"], "z": [1, 3], "T": [2, 4]},
    ),
    "tabs that line up labels": (
        "z\tT\trock\n1.5\t\t2\t\twet sand\n1000.5\t4\t\tclay",
        {"z": [1.5, 1000.5], "T": [2, 4], "rock": ["wet sand", "clay"]},
    ),
    "spaces that line up labels": (
        "1.125   wet sand\n10.250  clay\n20.375  very wet sand",
        {
            "column_1": [1.125, 10.25, 20.375],
            "column_2": ["wet sand", "clay", "very wet sand"],
        },
    ),
    "numbers that touch in one row": (
        " 1.50   2.50\n 2.50-102.50\n 3.50   4.50",
        {"column_1": [1.5, 2.5, 3.5], "column_2": [2.5, -102.5, 4.5]},
    ),
    "LAS with NULL in the depths": (
        LAS.format("NO", 999.25) + "999.25 999.25 1\n999.5 2 3",
        {"Z": [999.25, 999.5], "A": [NAN, 2], "B": [1, 3]},
    ),
    "LAS with commas, run-ons and a C library's NaN": (
        LAS.format("NO", -999.25) + "1,125 2 -1.#IND00\n2 3.5-999.25",
        {"Z": [1.125, 2], "A": [2, 3.5], "B": [NAN, NAN]},
    ),
    "LAS wrapped evenly": (
        LAS.format("YES", -1) + "1\n2\n3\n# remark\n4\n-1\n6",
        {"Z": [1, 4], "A": [2, NAN], "B": [3, 6]},
    ),
    "LAS 3": (LAS_3, {"Z": [1.125, 2.125], "ROCK": ["sand, wet", "clay"]}),
    # These only resemble a format.
    "a title like a marker": (
        "Line 7\n\nx y g\n1 2 3\n4 5 6",
        {"x": [1, 4], "y": [2, 5], "g": [3, 6]},
    ),
    "labels like markers": (
        "Base 5\nTie 6",
        {"column_1": ["Base", "Tie"], "column_2": [5, 6]},
    ),
    "labels like GMT's markers": (
        "1 mm,5\n> 2 mm,6",
        {"column_1": ["1 mm", "> 2 mm"], "column_2": [5, 6]},
    ),
    "gaps like tabs that line up": (
        "A x\t\t3\nB y\t2\t",
        {"column_1": ["A x", "B y"], "column_2": [NAN, 2], "column_3": [3, NAN]},
    ),
    "paths": ("/a/b,1\nc,2", {"column_1": ["/a/b", "c"], "column_2": [1, 2]}),
    "one column like GeoEAS": ("air time\n1\nNaN\n2", {"air time": [1, NAN, 2]}),
    "a comment like Octave's": ("# type: range scan\nz T\n1 2", {"z": [1], "T": [2]}),
    "ranges": (
        "1.5-2.5 7\n2.5-3.5 8",
        {"column_1": ["1.5-2.5", "2.5-3.5"], "column_2": [7, 8]},
    ),
    "a row like pandas' names": (
        "0 1\n1 2.5",
        {"column_1": [0, 1], "column_2": [1, 2.5]},
    ),
}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize(("ending", "encoding"), [("\n", "utf-8"), ("\r\n", "utf-16")])
def test_formats(name, ending, encoding):
    content, columns = FILES[name]
    table, _ = read(content.replace("\n", ending).encode(encoding))
    assert list(table) == list(columns)
    np.testing.assert_equal(table.to_dict("list"), columns)


def test_cg5():
    table, cautions = read(CG5)
    names = ["LAT", "LONG", "GRAV.", "TILTY", "TEMP", "TIME", "DEC.TIME+DATE", "DATE"]
    assert (list(table), cautions) == ([*names, "line"], [])
    assert table[["GRAV.", "line"]].values.tolist() == [
        [3100.125, "7.000N"],
        [3100.375, "8.000N"],
    ]
    assert find_dates(table)["DATE TIME"].diff()[1] == pd.Timedelta("2min")


def test_cg5_whose_columns_change():
    content = CG5 + (CASES / "cg5_dump.txt").read_text()
    with pytest.raises(TableError, match="other columns") as caught:
        read(content)
    above, below = (read(content, **fix)[0] for fix in typed(caught.value))
    pd.testing.assert_frame_equal(above, read(CG5)[0])
    pd.testing.assert_frame_equal(below, read(CASES / "cg5_dump.txt")[0])


def test_cg6():
    table, (caution,) = read(CG6)
    assert table["Station"].tolist() == ["Old mill", "12", "13"]
    assert table["CorrGrav"].tolist() == [3100.125, 3100.375, 3100.625]
    assert table.iloc[0, -1] == "01011"
    assert (caution.lines, caution.columns) == ([6, 7], ["LatGPS"])


@pytest.mark.parametrize(
    ("data", "line", "depths"),
    [
        ("1 2 3\n4 5\n7 8 9", 12, [1, 7]),
        ("1 2x 3\n4 5 6\n7 8 9", 11, [4, 7]),
    ],
)
def test_a_slip_in_a_well_log_has_its_line(data, line, depths):
    content = LAS.format("NO", -999.25) + data
    with pytest.raises(TableError) as caught:
        read(content)
    assert caught.value.line == line
    (fix,) = [fix for fix in typed(caught.value) if "skip" in fix]
    assert read(content, **fix)[0]["Z"].tolist() == depths


@pytest.mark.parametrize("lost", range(12))
def test_a_value_lost_from_a_wrapped_log_shifts_nothing(lost):
    values = [str(number) * (number != lost) for number in range(12)]
    data = "{}\n{} {}\n" * 4
    with pytest.raises(TableError, match="wrapped") as caught:
        read(LAS.format("YES", -1) + data.format(*values))
    assert not caught.value.fixes


@pytest.mark.parametrize(
    ("name", "keywords", "shape"),
    [
        ("geoeas.eas", {"skip": 4}, (3, 2)),
        ("gmt_segments.txt", {"skip": [1, 5, 8]}, (7, 2)),
        ("las_named.las", {"skip": 10}, (4, 3)),
        ("nul_in_header.xyz", {"skip": 2}, (3, 3)),
        ("count_line.grv", {"skip": [1]}, (3, 5)),
        ("octave_two_vectors.txt", {"skip": 12}, (5, 1)),
        ("iaga.min", {"skip": 3}, (4, 5)),
        ("geosoft.xyz", {"skip": [9]}, (5, 4)),
    ],
)
def test_skipped_lines_are_gone_before_the_format_is_found(name, keywords, shape):
    assert read(CASES / name, **keywords)[0].shape == shape


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"t": ["2021-05-04T09:00:00+02:00"]}, {"t": "2021-05-04 07:00"}),
        ({"t": ["2021/5/4 9:00", None]}, {"t": "2021-05-04 09:00"}),
        ({"t": ["04.05.2021", "13.05.2021"]}, {"t": "2021-05-04"}),
        ({"t": ["05/04/2021", "05/13/2021"]}, {"t": "2021-05-04"}),
        (
            {"t": ["04/05/2021"]},
            {"t (day first)": "2021-05-04", "t (month first)": "2021-04-05"},
        ),
        ({"t": ["04-May-2021 09:00", "5 June 2021"]}, {"t": "2021-05-04 09:00"}),
        (
            {"d": ["2021/05/04"], "t": ["0900 UTC"]},
            {"d t": "2021-05-04 09:00", "d": "2021-05-04", "t": "1970-01-01 09:00"},
        ),
        ({"t": ["9:40", "15:23"]}, {"t": "1970-01-01 09:40"}),
        (
            {"d": ["2021-05-04 00:00:00"], "t": ["09:40:00"]},  # from a workbook
            {"d t": "2021-05-04 09:40", "d": "2021-05-04", "t": "1970-01-01 09:40"},
        ),
        ({"t": ["2021-05-04", "2021-13-04"], "n": [2021.0, 2022.0]}, {}),
        ({"t": ["10-20", "20-30"], "label": ["A", "B"]}, {}),
    ],
)
def test_dates(columns, expected):
    found = find_dates(pd.DataFrame(columns))
    assert {label: dates[0] for label, dates in found.items()} == {
        label: pd.Timestamp(first) for label, first in expected.items()
    }


def test_fortran_comments_are_no_header_and_no_rows():
    table, cautions = read("! run 7\n! z T\n1 2.5\n! new cable\n2 3.5\n")
    assert (table.to_dict("list"), cautions) == ({"z": [1, 2], "T": [2.5, 3.5]}, [])
