"""One table, saved in many ways, must always give the same frame."""

import bz2
import gzip
import io
import itertools
import lzma
import os
import zipfile
from fractions import Fraction
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from geoinv_helpers import read_table

pytestmark = pytest.mark.filterwarnings("error")

NAMES = ["poço", "depth", "T_°C", "anomaly"]
ROWS = [
    ["São João", 1250.5, 18.42, -0.125],
    ["Base", 2500.0, 45.1, 3.5],
    ["'B; 3, old", 1213750.75, 80.375, -12.25],
]
TABLE = pd.DataFrame(ROWS, columns=NAMES)
CSV = TABLE.to_csv(index=False).encode()
NUMBERS = [[1.5, -2000.0], [0.125, 40.0], [3.0, 0.005]]
BRAZILIAN = str.maketrans(".,", ",.")
SPELLINGS = {
    "plain": repr,
    "comma": lambda value: repr(value).replace(".", ","),
    "english thousands": lambda value: f"{value:,.3f}",
    "brazilian thousands": lambda value: f"{value:,.3f}".translate(BRAZILIAN),
    "french thousands": lambda v: f"{v:_.3f}".replace("_", "\u202f").replace(".", ","),
    "swiss thousands": lambda value: f"{value:_.3f}".replace("_", "'"),
    "fortran": lambda value: f"{value:+.10E}".replace("E", "D"),
    "scientific comma": lambda value: f"{value:.10E}".replace(".", ","),
    "typographic": lambda value: f"{value:.10e}".replace("-", "−"),
}


def assert_same(frame, expected=TABLE):
    pd.testing.assert_frame_equal(frame, expected, check_exact=True)


def join(cells, separator):
    return separator.join(f'"{c}"' if separator[0] in c else c for c in cells)


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def zipped(content):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("data/table.csv", content)
        archive.writestr("__MACOSX/data/._table.csv", b"\0")
    return file.getvalue()


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.parametrize("separator", [",", ", ", ";", "\t", " ", "    ", "|"])
def test_every_dialect_in_every_layout(separator, spelling):
    rows = [[label, *map(SPELLINGS[spelling], values)] for label, *values in ROWS]
    tops = [[], ["Survey of 2024, line 7; draft", ""], ['# a "b', "% 1 2 3 4"]]
    for top, named, units, gap, trailing in itertools.product(tops, *[(0, 1)] * 4):
        if not named and (units or top == tops[1]):
            continue
        table = [NAMES] * named + [["-", "(m)", "°C", "mGal"]] * units + rows
        lines = [join(row, separator) + separator * trailing for row in table]
        lines[-1:-1] = ["", "# moved", separator * 3] * gap
        frame = read_table("\n".join(top + lines).encode())
        names = NAMES if named else [f"column_{n}" for n in range(1, 5)]
        assert_same(frame, TABLE.set_axis(names, axis=1))
        assert frame.attrs["units"].get("depth") == ("m" if units else None)


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"],
)
def test_encodings_and_line_endings(encoding, ending):
    text = TABLE.to_csv(index=False, lineterminator=ending)
    assert_same(read_table(text.encode(encoding)))


@pytest.mark.parametrize(
    "wrap",
    [
        bytearray,
        memoryview,
        io.BytesIO,
        gzip.compress,
        bz2.compress,
        lzma.compress,
        zipped,
    ],
)
def test_containers(wrap):
    assert_same(read_table(wrap(CSV)))


def test_the_content_decides_and_not_the_name(tmp_path):
    path = tmp_path / "my data.xlsx"
    path.write_bytes(CSV)
    assert_same(read_table(path))
    assert_same(read_table(str(path)))


def test_workbook_with_margin_title_and_units():
    rows = [["Survey 7"], [], NAMES, [None, "m", "°C", "mGal"], *ROWS]
    frame = read_table(workbook(data=[[None, *row] for row in rows]))
    assert_same(frame)
    assert frame.attrs["units"] == {"depth": "m", "T_°C": "°C", "anomaly": "mGal"}


def test_workbook_numbers_are_never_taken_for_thousands():
    content = workbook(data=[["a", "b"], [1.125, 750], [2.375, 1]])
    assert read_table(content)["a"].tolist() == [1.125, 2.375]
    content = workbook(data=[["a", "b"], [1.125, "0,5"], [2.375, "1,5"]])
    assert read_table(content, decimal=",").values.tolist() == [
        [1.125, 0.5],
        [2.375, 1.5],
    ]


def test_workbook_with_two_sheets():
    content = workbook(notes=[["draft"]], data=[NAMES, *ROWS])
    with pytest.raises(ValueError, match=r"\['notes', 'data'\].*sheet="):
        read_table(content)
    with pytest.raises(ValueError, match="'Data' is not one of"):
        read_table(content, sheet="Data")
    assert_same(read_table(content, sheet="data"))


def test_workbook_messages_give_the_row_of_the_sheet():
    content = workbook(data=[[], ["a\nb", "c"], [1, 2], [], [3, "#DIV/0!"], [5, 6]])
    with pytest.raises(ValueError, match="Line 5, column 'c'"):
        read_table(content)


HEADERLESS = {
    "fortran": " 0.15D+01 -.2d4\n .125 40.\n 3 5.0D-003\n",
    "aligned with tabs": "1.5\t\t-2000\n0.125\t40\n3 \t 0.005",
    "tabs and spaces": "1.5 -2000\n0.125\t40\n3 0.005",
    "remarks": "1.5 -2000 # first\n0.125 40 % second, 2\n3 0.005",
    "remarks after commas": "1.5,-2000 # first\n0.125,40\n3,0.005",
    "decimal commas": "1,5 -2000\n0,125 40\n3 0,005",
    "some trailing separators": "1,5;-2000;\n0,125;40\n3;0,005;;",
    "spaces group thousands": "1,5;-2 000\n0,125;40\n3;0,005",
    "web page": "1.5\xa0–2000\n0.125\xa0\xa040\n3\xa00.005",
    "dos": "1.5 -2000\r\n0.125 40\r\n3 0.005\r\n\x1a",
    "quoted": '"1,5","-2.000,0"\n"0,125",40\n3,"0,005"',
}


@pytest.mark.parametrize("name", HEADERLESS)
def test_headerless_numbers(name):
    expected = pd.DataFrame(NUMBERS, columns=["column_1", "column_2"])
    assert_same(read_table(HEADERLESS[name].encode()), expected)


@pytest.mark.parametrize(
    ("top", "separator", "names", "units"),
    [
        ("# z T", " ", ["z", "T"], {}),
        ("% log\n% z T\n% km K", " ", ["z", "T"], {"z": "km", "T": "K"}),
        ("# z,T", ",", ["z", "T"], {}),
        ("# three plain words", " ", ["column_1", "column_2"], {}),
        ("z (m) T (deg C)", " ", ["z (m)", "T (deg C)"], {}),
        ("true depth   air time", " ", ["true depth", "air time"], {}),
        ("z T\n---- ----", " ", ["z", "T"], {}),
        ("Well 58 log\nz T\n[m] [kg/m3]", " ", ["z", "T"], {"z": "m", "T": "kg/m3"}),
        ("sep=;\nz;T", ";", ["z", "T"], {}),
        ("Log;\nYear;2024\n;\nz;T\nm;", ";", ["z", "T"], {"z": "m"}),
        ('"# one, two",\n"z\n(m)","T, top"', ",", ["z (m)", "T, top"], {}),
        (",T", ",", ["column_1", "T"], {}),
        ('size 5",T', ",", ['size 5"', "T"], {}),
        ("Run 1\nDay 2\nCrew 3\nBox 4\n\nz;T", ";", ["z", "T"], {}),
    ],
)
def test_headers(top, separator, names, units):
    lines = [top, *(separator.join(map(str, row)) for row in NUMBERS)]
    frame = read_table("\n".join(lines).encode())
    assert_same(frame, pd.DataFrame(NUMBERS, columns=names))
    assert frame.attrs["units"] == units


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("7", {"column_1": [7.0]}),
        ("z T\n1.125 2.250", {"z": [1.125], "T": [2.25]}),
        ("z,T\n1.125,2.250", {"z": [1.125], "T": [2.25]}),
        ("z;T\n1.125;0.250", {"z": [1.125], "T": [0.25]}),
        ("z;T\n1.125;0,250", {"z": [1125.0], "T": [0.25]}),
        ("z,T\n1,5\n2,6", {"z": [1.0, 2.0], "T": [5.0, 6.0]}),
        ("z\tT\n1\t\t2.5", {"z": [1.0], "T": [2.5]}),
        ("Lat,45\n\nz,T\n1,2\n4,5", {"z": [1.0, 4.0], "T": [2.0, 5.0]}),
        (
            "1,200.5\n2,300.5\n3,4.5",
            {"column_1": [1.0, 2, 3], "column_2": [200.5, 300.5, 4.5]},
        ),
        ("air time\n1,5\n2", {"air time": [1.5, 2.0]}),
        ("id,z\nWell 1,25\nWell 2,50", {"id": ["Well 1", "Well 2"], "z": [25.0, 50.0]}),
        ("id z\nA 1,25\nB 2,50", {"id": ["A", "B"], "z": [1.25, 2.5]}),
        ("id z\n  m\nA 1\nNA 2", {"id": ["A", "NA"], "z": [1.0, 2.0]}),
        ("t,z\n2021-01-20 17:14,5", {"t": ["2021-01-20 17:14"], "z": [5.0]}),
        ("z\n0.1234-100\n-Inf", {"z": [0.1234e-100, -np.inf]}),
        ("z\n1" + "0" * 23, {"z": [1e23]}),
        ('p,z\n"a ""b""",1\n\'=c,2', {"p": ['a "b"', "'=c"], "z": [1.0, 2.0]}),
    ],
)
def test_small_tables(content, columns):
    assert_same(read_table(content.encode()), pd.DataFrame(columns))


@pytest.mark.parametrize("shape", [(2000, 2), (3, 1500), (1, 40), (40, 1)])
@pytest.mark.parametrize("separator", " ,;")
def test_any_float_reads_back_exactly(shape, separator):
    bits = np.random.default_rng(4).integers(0, 0x7FF << 52, shape)
    matrix = bits.view(np.float64) * (-1) ** (bits % 2)
    text = "\n".join(separator.join(map(repr, row)) for row in matrix.tolist())
    np.testing.assert_array_equal(read_table(text.encode()), matrix)


def test_long_decimals_are_rounded_correctly():
    cells = ["9007199254740993.0000000001", "0.1000000000000000124900090270330111"]
    values = read_table("\n".join(cells).encode())["column_1"].tolist()
    assert values == [float(Fraction(cell)) for cell in cells]


@pytest.mark.parametrize(
    ("name", "above", "options"),
    [
        ("AM13_data.eas", 8, {}),
        ("south-africa-gravity.ast.xz", 0, {}),
        ("well_58_32_log_2018.csv", 0, {"delimiter": ",", "skiprows": 1}),
        ("WI_Magnetics.csv", 0, {"delimiter": ",", "skiprows": 1}),
    ],
)
def test_field_data_agree_with_numpy(name, above, options):
    path = Path(os.environ.get("GEOINV_DATA_DIR", "")) / name
    if not path.exists():
        pytest.skip("Set GEOINV_DATA_DIR to a folder that holds the field data.")
    frame = read_table(path, skip=above, missing=False)
    numeric = [i for i, name in enumerate(frame) if name not in ("Date", "Time")]
    expected = np.loadtxt(path, usecols=numeric, **{"skiprows": above, **options})
    np.testing.assert_array_equal(frame.iloc[:, numeric], expected)


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_joined_streams_are_read_whole_or_refused(compress):
    first, second = compress(b"1 2\n" * 3), compress(b"3 4\n" * 2)
    assert read_table(first + second + b"\0" * 4)["column_1"].tolist() == [
        1,
        1,
        1,
        3,
        3,
    ]
    middle = len(second) // 2
    altered = second[:middle] + bytes([second[middle] ^ 0xFF]) + second[middle + 1 :]
    for damaged in [altered, b"?" + second[1:], second[:-5]]:
        with pytest.raises(ValueError, match="damaged"):
            read_table(first + damaged)


def test_the_cells_of_a_workbook_are_not_split_at_spaces():
    content = workbook(data=[["pair", "z"], ["1 2", 5], ["3 4", 6]])
    assert read_table(content).values.tolist() == [["1 2", 5], ["3 4", 6]]


def test_the_decimal_mark_of_a_text_file_is_recorded():
    assert read_table(b"z;T\n2.000;1,5").attrs["decimal"] == ","
    assert read_table(b"z T\n2.000 1.5").attrs["decimal"] == "."
    assert "decimal" not in read_table(workbook(data=[[2, 1.5]])).attrs


def test_a_csv_file_in_one_column_of_a_workbook():
    content = workbook(data=[["z,T"], ["1,2.5"], ["2,3.5"]])
    assert read_table(content).to_dict("list") == {"z": [1, 2], "T": [2.5, 3.5]}
