"""Nothing is lost or changed in silence, and each remedy that is named works."""

import gzip
import io
import lzma
import re
import tarfile
import warnings

import numpy as np
import pytest
from table_tools import saved, zipped

from geoinv_course.tables import limits
from geoinv_helpers import read_table

pytestmark = pytest.mark.filterwarnings("error")
NAN = np.nan


@pytest.mark.parametrize(
    ("content", "line", "remedy", "rows"),
    [
        (b"a b\n1 2\n3 4o\n5 6", 3, {"skip": [3]}, [[1, 2], [5, 6]]),
        (b"a b\n1 2\n3 4o", 3, {"text": ["b"]}, [[1, "2"], [3, "4o"]]),
        (b"1x 2\n3 4\n5 6", 1, {"skip": [1]}, [[3, 4], [5, 6]]),
        (b"1..5\n3\n5", 1, {"skip": [1]}, [[3], [5]]),
        (b"a\n1\n1_0\n2", 3, {"skip": [3]}, [[1], [2]]),
        (b"a;b\n1;2\n#REF!;4\n5;6", 3, {"skip": [3]}, [[1, 2], [5, 6]]),
        (b"a;b\n1;2\n1.23.4;4\n5;6", 3, {"skip": [3]}, [[1, 2], [5, 6]]),
        (b"a b\n1 2\na b\n3 4", 3, {"skip": [3]}, [[1, 2], [3, 4]]),
        (b"z 2019 2020\n1 2 3\n4 5 6", 1, {"header": True}, [[1, 2, 3], [4, 5, 6]]),
        (b"a b\n\n1 2\n3\n5 6", 4, {"skip": [4]}, [[1, 2], [5, 6]]),
        (b"1\n3 4\n5 6", 1, {"skip": [1]}, [[3, 4], [5, 6]]),
        (b"1,2,3\n3,4\n5,6.5", 1, {"skip": [1]}, [[3, 4], [5, 6.5]]),
        (b"a,b\n1,2\n3,4,5\n6,7", 3, {"skip": [3]}, [[1, 2], [6, 7]]),
        (b"a,b\n1,2\n3,4\nThe end", 4, {"skip": [4]}, [[1, 2], [3, 4]]),
        (b"a\tb\tc\n1\t2\t3\n4\t5", 3, {"skip": [3]}, [[1, 2, 3]]),
        (b"1,200.5\n2,300.5", 1, {"separator": " "}, [[1200.5], [2300.5]]),
        (b"a,b\n1,5,2,5", 2, {"skip": [1]}, [[1, 5, 2, 5]]),
        (b'a,b\nx,1\n"y,2\nz,3', 3, {"skip": [3]}, [["x", 1], ["z", 3]]),
        (b'a,b\n"x,1\ny",2\nz,3', 2, {"skip": [2]}, [['y"', 2], ["z", 3]]),
        (b"1,5\n2,25", 1, {"decimal": ","}, [[1.5], [2.25]]),
        (b"1,5\n2,25", 1, {"separator": ","}, [[1, 5], [2, 25]]),
        (b"a;b\n1;2\n3;1.250", 3, {"decimal": ","}, [[1, 2], [3, 1250]]),
        (b"a\tb\n1\t1.250", 2, {"decimal": "."}, [[1, 1.25]]),
        (b'a,b\n1,"1,250"', 2, {"decimal": "."}, [[1, 1250]]),
        (b"a b\n1 1,250", 2, {"decimal": ","}, [[1, 1.25]]),
        (b"a\n750\n1.250", 3, {"decimal": ","}, [[750], [1250]]),
        (b"a b\n1 0.875\n2 1,125", 3, {"decimal": "."}, [[1, 0.875], [2, 1125]]),
        (b"id\n12345678901234567", 2, {"text": ["id"]}, [["12345678901234567"]]),
        (b"a\n1\n1e999", 3, {"text": ["a"]}, [["1"], ["1e999"]]),
        (b"a\n0\n1e-999", 3, {"text": ["a"]}, [["0"], ["1e-999"]]),
    ],
)
def test_an_error_names_the_line_and_a_remedy_that_works(content, line, remedy, rows):
    ((keyword, value),) = remedy.items()
    with pytest.raises(ValueError, match=rf"^Line {line}\b") as caught:
        read_table(content)
    assert f"{keyword}={value!r}" in str(caught.value)
    assert read_table(content, **remedy).to_numpy().tolist() == rows


@pytest.mark.parametrize(
    ("content", "message", "rows"),
    [
        ("a,b\n1,2\n\n3,\n,6", "Lines 4, 5: empty", [[1, 2], [3, NAN], [NAN, 6]]),
        ("a\tb\tc\n1\t\t3\n4\t5\t6", "Line 2: .* 'b'", [[1, NAN, 3], [4, 5, 6]]),
        ("a;b\n#N/D;1\n2;NaN", "Lines 2, 3: empty", [[NAN, 1], [2, NAN]]),
        ("NaN NaN\n1 2", "Line 1: empty", [[NAN, NAN], [1, 2]]),
        ("a,b\n1,\n2,", "Lines 2, 3: empty", [[1, NAN], [2, NAN]]),
        ("a,b,c\nC,,\nD,1,2", "Line 2: empty", [["C", NAN, NAN], ["D", 1, 2]]),
        ("a,b\nx,\ny,1", "Line 2: empty", [["x", NAN], ["y", 1]]),
        ("a,b\n,1\ny,2", "Line 2: empty", [[NAN, 1], ["y", 2]]),
        ("a\n1\n\n3", "Line 3: left out as blank", [[1], [3]]),
        ("a a\n1 2", "Line 1 repeats a name", [[1, 2]]),
        ("a b\n007 2", "Line 2.*leading zero", [[7, 2]]),
        ("a;b\n5 m;2", "Line 2.*one number alone", [["5 m", 2]]),
        ("a;b\n(4.1);2", "Line 2.*one number alone", [["(4.1)", 2]]),
        ("a;b\n4.1-;2", "Line 2.*one number alone", [["4.1-", 2]]),
        ("1.0-2.0 3", "Line 1.*one number alone", [["1.0-2.0", 3]]),
        ("a b\nx 1\n7 2\ny 3", "Line 3.*stays text", [["x", 1], ["7", 2], ["y", 3]]),
        ("a,b\nx,1\n#3,2", "Line 3: left out as a comment", [["x", 1]]),
        ("a,b\nx,1\nTotal,1", r"Line 3.*skip=\[3\]", [["x", 1], ["Total", 1]]),
        ("a b c\n1 2", "Line 1 was taken for a title", [[1, 2]]),
        ("a,b\nc,d\n1,2", "Line 1 was taken for a title", [[1, 2]]),
        ("9\n\na b\n1 2\n3 4", "Line 1: numbers above", [[1, 2], [3, 4]]),
        ("a:b\n1:2", "Line 2: no column holds numbers", [["1:2"]]),
    ],
)
def test_a_warning_names_the_line(content, message, rows):
    with pytest.warns(UserWarning, match=message) as caught:
        frame = read_table(content.encode())
    assert caught[0].filename == __file__
    np.testing.assert_equal(frame.to_numpy().tolist(), rows)


@pytest.mark.parametrize("separator", " ,;\t")
@pytest.mark.parametrize("header", [[], [["a", "b", "c"]]])
@pytest.mark.parametrize("labels", [False, True])
def test_no_slip_in_any_cell_passes_in_silence(separator, header, labels):
    slips = ["1.5x", "l.5", "1..5", "--", "?", "", "1.5 2.5", f"1{separator}5", '"']
    for row, column in np.ndindex(4, 3):
        for slip in slips if column or not labels else []:
            table = [[f"{i}.{j + 1}" for j in range(3)] for i in range(4)]
            for cells, label in zip(table, "wxyz" * labels, strict=False):
                cells[0] = label
            table[row][column] = slip
            content = "\n".join(map(separator.join, header + table)).encode()
            with pytest.raises((ValueError, UserWarning)) as caught:
                read_table(content)
            line = row + len(header) + 1
            assert re.match(rf"Line {line}\b", str(caught.value)), content


def test_a_slip_far_below_the_top_is_found():
    with pytest.raises(ValueError, match="Line 5001, column 'column_2': 'x'"):
        read_table(b"1 2\n" * 5000 + b"3 x\n")


def test_many_empty_cells_give_one_short_warning():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        read_table(b"a;b\n" + b"1;\n" * 500)
    (warning,) = caught
    assert "10, 11 and 490 more" in str(warning.message)


@pytest.mark.parametrize(
    ("content", "keywords", "message"),
    [
        (b"", {}, "no data"),
        (b"# only this\n\n", {}, "no data"),
        (b"a\tb\tc\n1\t\t3\n4\t5", {}, "Line 3 has 2 cells"),
        (b"a\tb\n", {}, "Line 1 .* no data follow"),
        (b"a;b\n0.5;1\n2;0,5", {}, "mixes decimal marks. Line 2.*Line 3"),
        (b"a;b\n0.5;1", {"decimal": ","}, r"Line 2.*pass decimal='\.'"),
        (b"a b\n1 2\n3 4", {"header": False}, "Line 1.* is not a number"),
        (b"a\n1\n\x81", {}, "Line 3 .*encoding="),
        ("°C\n1\n".encode() + b"\xe9", {}, "Line 3 is not utf-8.*encoding="),
        (b"depth\n1\n\0\0\0", {}, "Line 3 holds binary data"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", {}, r"old \.xls"),
        (b"MATLAB 5.0 MAT-file", {}, "binary MATLAB"),
        (b"<!DOCTYPE html>\n1", {}, "web page"),
        (b'<table border="1">\n<tr><td>1</td></tr>', {}, "web page"),
        (b"[[ 1.5 2. ]\n [ 3.  4. ]]", {}, "printed array.*savetxt"),
        (b"[[1.5, 2],\n [3, 4]]", {}, "JSON"),
        (tarfile.TarInfo("log.csv").tobuf(), {}, "tar archive"),
        (saved(np.save, np.ones((2, 2, 2))), {}, "NumPy's savez"),
        (b"# type: matrix\n1\n# type: matrix\n2", {}, "Line 3: this Octave file"),
        (b"# type: sparse matrix\n1 1 5", {}, "Line 1: this Octave file"),
        (gzip.compress(b"1 2\n" * 99)[:-9], {}, "cut short"),
        (zipped(a="1")[:-9], {}, "cut short"),
        (zipped(a="1", b="2"), {}, "holds 2 files"),
        (zipped(mimetype="x", content="y"), {}, r"\.ods"),
        (zipped(**{"xl/workbook.xml": "<"}), {}, "workbook is damaged"),
        (io.StringIO("1"), {}, "opened with 'rb'"),
        (({"content": b"1"},), {}, r"upload\.value\[0\]\.content"),
        (b"1", {"encoding": "klingon"}, "unknown"),
        (b"1", {"sheet": "a"}, "leave out sheet="),
        (b"1", {"separator": "tab"}, "separator= takes"),
        (b"1", {"decimal": ";"}, "decimal= takes"),
        (b"1", {"header": 0}, "header= takes"),
        (b"1", {"skip": "2"}, "skip= takes"),
        (b"a\n1", {"text": "b"}, r"the columns are \['a'\]"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(content, keywords, message):
    with pytest.raises(ValueError, match=message):
        read_table(content, **keywords)


def test_a_named_encoding_is_used():
    assert list(read_table("poço\n1".encode("cp850"), encoding="cp850")) == ["poço"]


def test_wrong_paths(tmp_path):
    with pytest.raises(FileNotFoundError, match="The working folder is"):
        read_table(tmp_path / "absent.csv")
    with pytest.raises(ValueError, match="is a folder"):
        read_table(tmp_path)


@pytest.mark.parametrize(
    "wrap", [bytes, io.BytesIO, gzip.compress, lzma.compress, lambda c: zipped(a=c)]
)
def test_the_size_limit_holds_after_decompression(wrap, monkeypatch):
    monkeypatch.setattr(limits, "MOST_BYTES", 4000)
    assert len(read_table(wrap(b"1 2\n" * 1000))) == 1000
    with pytest.raises(ValueError, match="more than 4,000 bytes"):
        read_table(wrap(b"1 2\n" * 1001))


def test_the_limits_on_cells_and_columns(monkeypatch):
    with pytest.raises(ValueError, match="more than 50,000 columns"):
        read_table(b"1 " * 50_001)
    monkeypatch.setattr(limits, "MOST_CELLS", 10)
    assert read_table(b"1 2\n" * 5).size == 10
    with pytest.raises(ValueError, match="more than 10 cells"):
        read_table(b"1 2\n" * 6)
