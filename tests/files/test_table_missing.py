"""A code for a missing value never passes for a measurement in silence."""

import numpy as np
import pytest
from table_tools import read, typed

from geoinv_course.tables import TableError

CODES = (
    "-999.25 -999 -9999.99 -99.9 -99 999.9 9999 99999.00 -32768 1e30 -1E32 1.70141e38"
    " -8888 1e99"
)


@pytest.mark.parametrize("code", CODES.split())
def test_an_undeclared_code_is_kept_with_a_warning(code):
    content = f"z a b\n1 2.5 {code}\n\n2 {code} 3\n3 2.25 4"
    table, (caution,) = read(content)
    assert table["a"][1] == caution.code == float(code)
    assert (caution.lines, caution.columns) == ([2, 4], ["a", "b"])
    as_gaps, as_measured = typed(caution)
    table, cautions = read(content, **as_gaps)
    assert (table.dropna().values.tolist(), cautions) == ([[3, 2.25, 4]], [])
    table, cautions = read(content, **as_measured)
    assert (table["b"][0], cautions) == (float(code), [])


@pytest.mark.parametrize(
    "values",
    [
        range(900, 1100),
        range(9900, 10100),
        [20.5, 60.5, 99.9],
        [99, 3],
        [-80, -99, -120],
    ],
)
def test_a_measurement_among_its_like_is_not_suspected(values):
    assert not read("z\n" + "\n".join(map(str, values)))[1]


def test_a_code_inside_the_range_of_the_data_is_suspected():
    anomaly = np.random.default_rng(0).normal(0, 900, 2000).round(1)
    anomaly[5:40], anomaly[50] = -999, -999.25
    _, cautions = read("z\n" + "\n".join(map(str, anomaly)))
    assert [(c.code, c.line) for c in cautions] == [(-999.25, 52), (-999, 7)]


def test_naming_one_code_does_not_hide_another():
    content = "z\n1\n-999\n99999\n2"
    _, (caution,) = read(content, missing="-999")
    assert typed(caution) == [{"missing": [-999, 99999]}]


@pytest.mark.parametrize(
    ("header", "code"),
    [
        ("# Missing values are denoted by -99.99", -99.99),
        ("% null = 1E30", 1e30),
        ("# NODATA_value -1", -1),
        ("# T:_FillValue = 0.5 ;", 0.5),
        ("/ DUMMY: -9999", -9999),
    ],
)
def test_a_declared_code_becomes_nan(header, code):
    content = f"{header}\nz T\n1 2\n3 {code}"
    table, (caution,) = read(content)
    np.testing.assert_array_equal(table, [[1, 2], [3, np.nan]])
    assert (caution.lines, caution.code) == ([4], None)
    assert read(content, missing=False)[0]["T"][1] == code


@pytest.mark.parametrize("header", ["# missing: 3", "# no data below 3 m", "# 99 null"])
def test_other_numbers_in_a_header_declare_nothing(header):
    assert read(f"{header}\nz T\n3 99")[0].values.tolist() == [[3, 99]]


def test_a_results_file_reads_back_as_written():
    content = "# geoinv results format 1\n# options: missing=[9999]\nz,T\n9999,-999.25"
    table, cautions = read(content.encode("utf-8-sig"))
    assert (table.values.tolist(), cautions) == ([[9999, -999.25]], [])


def test_a_word_can_be_named():
    content = "z;T\n1;n.d.\n2;4,5\n3;5"
    with pytest.raises(TableError) as caught:
        read(content)
    table, _ = read(content, **typed(caught.value)[0])
    np.testing.assert_array_equal(table["T"], [np.nan, 4.5, 5])


@pytest.mark.parametrize("missing", [True, None, [[1]]])
def test_what_missing_takes(missing):
    with pytest.raises(TableError, match="missing= takes"):
        read("1", missing=missing)


@pytest.mark.parametrize("power", range(2, 11))
def test_a_power_of_ten_is_no_code(power):
    values = [n * 10 ** (power - 1) for n in (4, 6, 8, 10, -10)]
    assert not read("z\n" + "\n".join(map(str, values)))[1]


@pytest.mark.parametrize("code", [9999.9999, -99999.999, 99999999, -999999999])
def test_nines_that_single_precision_would_round_are_still_codes(code):
    assert [caution.code for caution in read(f"z\n1\n{code}\n2")[1]] == [code]


def test_a_named_word_is_not_called_empty_and_hides_no_empty_cell():
    _, (caution,) = read(";z;T;s\n;1;x;2\n;2;x;\n;3;4;5", missing="x")
    assert (caution.lines, caution.columns) == ([3], ["s"])
