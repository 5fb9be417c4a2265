"""Formats that are not tables are named, and no fix makes a wrong table of them."""

import pytest
from table_tools import read, typed

from geoinv_course.tables import TableError

RECEIVERS = "20 30 0.5 0.01\n" * 6
WRAPPED = ("1.5 " * 10 + "\n") * 5 + "2.5 3.5\n"
GRID = "ncols 52\nnrows 3\nxllcorner 0\nyllcorner 0\ncellsize 5\n"
ROWS = "".join(f"{n}.5 2.5 110.5\n" for n in range(4))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("DSAA\n52 3\n0 1\n0 1\n1.5 3.5\n" + WRAPPED * 3, "Surfer grid.*rasterio"),
        (b"DSBB\x02\0\x02\0", "Surfer grid"),
        (GRID + WRAPPED * 3, "Esri grid.*rasterio"),
        (WRAPPED * 3, "each row may go on over several lines"),
        (" >HEAD\n ELEV=1\n>FREQ //2\n1.5 2.5\n>END", "EDI file"),
        ("4 2 1\n0 0 0\n50 2*25.0 50\n10 10\n5", "UBC-GIF mesh.*discretize"),
        ("2\n0 100 4\n200 2\n\n3\n0 10 2\n50 4\n90 1", "UBC-GIF mesh.*discretize"),
        ("! survey\nIPTYPE=1\n" + f"0 10 6\n{RECEIVERS}" * 4, "UBC-GIF resistivity"),
        (f"COMMON_CURRENT\n1\n0 10 6\n{RECEIVERS}", "UBC-GIF resistivity.*SimPEG"),
        (f"Line 7\n5.0\n1\n9\n1\n0\n{ROWS}0\n0", "RES2DINV"),  # whose count is wrong
    ],
    ids=lambda value: value[:20],
)
def test_refused_by_name_with_no_fix(content, words):
    with pytest.raises(TableError, match=words) as caught:
        read(content)
    assert not caught.value.fixes


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (f"Line 7\n5.0\n1\n4\n1\n0\n{ROWS}0,0,0,0", "RES2DINV"),
        (f"65 25 50000 ! field\n65 25 1\n4 ! count\n{ROWS}", "UBC-GIF"),
        (f"datacomp=xx,xy\n4\n{ROWS}", "UBC-GIF"),
    ],
    ids=["RES2DINV", "UBC-GIF magnetics", "UBC-GIF gradients"],
)
def test_the_counted_rows_are_offered_alone(content, words):
    with pytest.raises(TableError, match=words) as caught:
        read(content)
    (fix,) = typed(caught.value)
    assert read(content, **fix)[0]["column_1"].tolist() == [0.5, 1.5, 2.5, 3.5]


@pytest.mark.parametrize(
    ("content", "shape"),
    [
        ("3 3 3\n" * 5, (5, 3)),
        ("count\n5\n1\n4\n1\n0\n2\n3", (7, 1)),
        ("DSAA\n1\n2\n3", (3, 1)),
        ("0 10 1\n20 30 1\n" * 4, (8, 3)),
    ],
)
def test_tables_that_resemble_those_formats_are_read(content, shape):
    assert read(content)[0].shape == shape
