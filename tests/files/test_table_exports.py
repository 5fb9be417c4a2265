"""Files from Octave, LibreOffice, pandas, NumPy and lasio: see make_exports.py."""

import gzip
import pickle
import re
import zipfile
from itertools import product

import lasio
import numpy as np
import pandas as pd
import pytest
from make_exports import LOG, MATRIX, TIMES
from scipy import sparse
from scipy.io import savemat
from table_tools import EXPORTS, read, saved, typed, zipped

from geoinv_course.tables import TableError, find_dates, read_table

BOOKS = ["xlsx", "xls", "ods"]
WORKSPACES = ["octave_workspace.txt", "octave_workspace_v7.mat"]


def named(*patterns):
    names = [path.name for pattern in patterns for path in EXPORTS.glob(pattern)]
    assert names
    return sorted(names)


@pytest.mark.parametrize("name", named("*_log*", "*_vectors*", "*_matrix*"))
def test_one_table_from_every_program(name):
    expected = LOG
    if "_matrix" in name:
        expected = LOG.set_axis(["column_1", "column_2", "column_3"], axis=1)
    content = (EXPORTS / name).read_bytes()
    for source in (
        [content] if name.endswith(".gz") else [content, gzip.compress(content)]
    ):
        table, cautions = read(source)
        pd.testing.assert_frame_equal(table, expected, check_exact=True)
        assert not cautions


@pytest.mark.parametrize("name", named("*.las"))
def test_a_well_log_agrees_with_lasio(name):
    table, (caution,) = read(EXPORTS / name)
    np.testing.assert_array_equal(table, lasio.read(EXPORTS / name).data)
    pd.testing.assert_frame_equal(table[list(LOG)], LOG)
    assert table.attrs["units"] == {"z": "M", "T": "DEGC", "s": "K"}
    assert (EXPORTS / name).read_text().split("\n")[caution.line - 1].split()[0] == (
        "500.00000"
    )


@pytest.mark.parametrize("kind", BOOKS)
def test_the_sheets_of_a_workbook(kind):
    path = EXPORTS / f"libreoffice_book.{kind}"
    with pytest.raises(TableError) as caught:
        read(path)
    assert caught.value.sheets == ["log", "drift", "formulas"]
    log, drift = (read(path, **fix)[0] for fix in typed(caught.value)[:2])
    pd.testing.assert_frame_equal(log, LOG, check_exact=True)
    assert log.attrs["sheets"] == ["log", "empty", "drift", "formulas"]
    assert drift["time"].tolist() == list(map(str, TIMES))
    assert find_dates(drift)["time"].tolist() == list(TIMES)


@pytest.mark.parametrize("kind", BOOKS)
def test_formulas_give_their_values_and_their_errors_are_reported(kind):
    path = EXPORTS / f"libreoffice_book.{kind}"
    with (
        pytest.raises(TableError, match="#DIV/0!")
        if kind == "xlsx"
        else (pytest.warns(UserWarning, match="Line 3: empty"))
    ):
        read_table(path, sheet="formulas")
    assert read_table(path, sheet="formulas", skip=[3])["b"].tolist() == [0.25, 0.75]


@pytest.mark.parametrize("name", WORKSPACES)
@pytest.mark.parametrize(
    ("sheet", "expected"),
    [
        *[(name, MATRIX) for name in ["G", "K", "S", "F", "st.inner.G"]],
        ("E", np.eye(2)),
        ("r", LOG[["z"]]),
        ("st.T", LOG[["T"]]),
        ("st.z, st.T", LOG[["z", "T"]]),
        ("gap", [[1], [np.nan], [np.nan], [np.inf]]),
        ("dt", [[0.5]]),
    ],
)
def test_each_array_of_a_workspace(name, sheet, expected):
    np.testing.assert_array_equal(read(EXPORTS / name, sheet=sheet)[0], expected)


@pytest.mark.parametrize("name", WORKSPACES)
def test_a_workspace_lists_its_tables(name):
    with pytest.raises(TableError, match=r"'G' \(2 × 3\)") as caught:
        read(EXPORTS / name)
    sheets = ["st.z, st.T", "st.inner.G", *"GKSEFr", "gap"]
    assert caught.value.sheets == sheets
    assert typed(caught.value) == [{"sheet": sheet} for sheet in sheets[:4]]
    for unusable in ["w", "cube", "C", "absent"]:
        with pytest.raises(TableError, match=f"There is no array '{unusable}'"):
            read(EXPORTS / name, sheet=unusable)


@pytest.mark.parametrize(
    ("name", "sheet"),
    [
        ("numpy_workspace.npz", "G"),
        ("numpy_workspace.npz", "K"),
        ("scipy_sparse.npz", None),
    ],
)
def test_matrices_from_numpy_and_scipy(name, sheet):
    np.testing.assert_array_equal(read(EXPORTS / name, sheet=sheet)[0], MATRIX)


@pytest.mark.parametrize("name", ["octave_binary.bin", "octave_hdf5.h5"])
def test_other_binary_saves_are_told_to_use_version_7(name):
    with pytest.raises(TableError, match="save -v7") as caught:
        read(EXPORTS / name)
    assert not caught.value.fixes


def test_labels_and_dates_among_vectors():
    days = np.array(["2024-01-30", "2024-02-01"], "datetime64[D]")
    table, _ = read(saved(np.savez, hole=[b"A", b"B"], day=days, z=[1, 2]))
    assert table.values.tolist() == [["A", "2024-01-30", 1], ["B", "2024-02-01", 2]]
    holes = np.array(["A", "BC"], object)  # a cell array
    table, _ = read(saved(savemat, {"hole": holes, "z": [1, 2]}))
    assert table.values.tolist() == [["A", 1], ["BC", 2]]


def test_keywords_on_arrays():
    content = saved(np.savez, z=[1, 2, 3], T=np.float32([4, -9999.99, 6]))
    _, (caution,) = read(content)
    assert str(caution).startswith("Row 2: -9999.99")
    assert read(content, **typed(caution)[0])[0].dropna()["z"].tolist() == [1, 3]
    assert read(content, skip=[2])[0].values.tolist() == [[1, 4], [3, 6]]
    with pytest.raises(TableError, match="leave out decimal="):
        read(content, decimal=",")
    with pytest.raises(TableError, match="do not fit a 64-bit float"):
        read(saved(np.save, [1, 2**53 + 1]))


class Trap:
    def __reduce__(self):
        return pytest.fail, ("The file was unpickled.",)


def test_nothing_is_unpickled():
    trap = np.array([Trap(), Trap()])
    with pytest.raises(TableError, match="pickle"):
        read(pickle.dumps(trap))
    with pytest.raises(TableError, match="holds no table"):
        read(saved(np.save, trap))
    table, (caution,) = read(saved(np.savez, trap=trap, z=[1, 2]))
    assert list(table) == ["z"]
    assert "['trap'] cannot be read" in str(caution)


@pytest.mark.parametrize("name", named("*.mat", "*.np?", "*_log.xls*", "*_log.ods"))
def test_a_binary_file_that_is_cut_short_is_refused(name):
    content = (EXPORTS / name).read_bytes()
    with pytest.raises(TableError, match="damaged"):
        read(content[: len(content) * 7 // 10])


@pytest.mark.parametrize(
    "array", [np.eye(2), "ab", sparse.csc_array(np.eye(2)), {"z": [1.0, 2.0]}]
)
def test_an_altered_mat_file_does_not_crash_python(array):
    content = saved(savemat, {"A": array, "T": [1.5, 2.5]})
    refusals = 0
    # Each type, size and index begins a word, and the flag for complex is in byte 145.
    for place, byte in product([145, *range(128, len(content), 4)], [2, 8, 14]):
        try:
            read(content[:place] + bytes([byte]) + content[place + 1 :], sheet="T")
        except TableError:
            refusals += 1
    assert refusals > 30


@pytest.mark.parametrize(
    ("names", "write"),
    [
        ([2019, 2020], pd.DataFrame.to_csv),
        ([0.5, 50.5], lambda table: table.to_csv(sep="\t")),
        (["z", "T"], pd.DataFrame.to_string),
        (["z", "T"], lambda table: table.to_csv(sep=" ")),
    ],
)
def test_the_row_above_the_index_of_pandas_holds_names(names, write):
    table, cautions = read(write(pd.DataFrame([[1.5, 2.5], [3.5, 4.5]], columns=names)))
    assert (list(table), cautions) == (["column_1", *map(str, names)], [])
    assert table.values.tolist() == [[0, 1.5, 2.5], [1, 3.5, 4.5]]


def test_a_blank_cell_of_the_type_of_text_stays_blank():
    """python-calamine before 0.7 gave it the workbook's first string."""
    with zipfile.ZipFile(EXPORTS / "libreoffice_log.xlsx") as book:
        parts = {
            name: re.sub(
                rb'<c r="B3".*?</c>', b'<c r="B3" t="s"><v/></c>', book.read(name)
            )
            for name in book.namelist()
        }
    table, (caution,) = read(zipped(**parts))
    assert np.isnan(table["T"][1]) and caution.lines == [3]


def test_a_name_that_comes_twice_in_a_mat_file_is_refused():
    content = saved(savemat, {"z": [1, 2]})
    with pytest.raises(TableError, match="'z' comes twice"):
        read(content + content[128:])
