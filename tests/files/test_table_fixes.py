"""Every fix that a message offers, typed as it is written, gives the right table."""

import itertools
import pickle

import numpy as np
import pytest
from table_tools import read, typed

from geoinv_course.tables import TableError
from geoinv_helpers.errors import InputError

NAN = np.nan
ROWS = [[float(n), n + 0.5] for n in range(1, 41)]
BODY = "".join(f"{z:g} {t}\n" for z, t in ROWS)
# A file, and the rows that each of the fixes in its messages must give.
FILES = {
    "typo": ("a b\n1 2\n3 4o\n5 6", [[1, 2], [5, 6]], [[1, "2"], [3, "4o"], [5, "6"]]),
    "word": (
        "a b\n1 2\n3 -\n5 6",
        [[1, 2], [3, NAN], [5, 6]],
        [[1, 2], [5, 6]],
        [[1, "2"], [3, "-"], [5, "6"]],
    ),
    "footer": (f"a b\n{BODY}Logged by\nthe night crew\nin May of 2021", ROWS),
    "counts above": (f"1\n40 2 0\n7\n{BODY}", ROWS),
    "two tables": (f"{BODY}" + "1 2 3\n" * 50 + "0", ROWS, [[1, 2, 3]] * 50),
    "names of layers": ("1 2\nmantle\n3 4\ncore\n5 6", [[1, 2], [3, 4], [5, 6]]),
    "NUL among data": ("1 2\n3\0\0 4\n5 6\n7 8", [[1, 2], [5, 6], [7, 8]]),
    "ambiguous comma": (
        "1,250\n2,500",
        [[1, 250], [2, 500]],
        [[1.25], [2.5]],
        [[1250], [2500]],
    ),
    "ambiguous point, and a short row": (
        "a;b\n1;1.250\n2\n3;2.500",
        [[1, 1.25], [3, 2.5]],
        [[1, 1250], [3, 2500]],
    ),
    "stray quote": ('a,b\nx,1\n"y,2\nz,3', [["x", 1], ["z", 3]]),
    "code page": (b"z\x81 T\n1 2", [[1, 2]]),
    "title or header": ("a,b\nc,d\n1,2", [[1, 2]], [[1, 2]]),
    "title": ("a b c\n1 2", [[1, 2]]),
    "numbers above": ("9\n\na b\n1 2\n3 4", [[1, 2], [3, 4]]),
    "total": ("a,b\nx,1\nTotal,1", [["x", 1]]),
    "leading zero": ("a b\n007 2", [["007", 2]]),
    "label like a number": ("a b\n1E3 2\n2E1 3", [["1E3", 2], ["2E1", 3]]),
    "mostly gaps": (
        "a b\n1 -\n2 -\n3 4",
        [[1, NAN], [2, NAN], [3, 4]],
        [[1, "-"], [2, "-"], [3, "4"]],
    ),
    "pandas' names or data": ("0,1\n0.5,2.5", [[0.5, 2.5]], [[0, 1], [0.5, 2.5]]),
    "touching": ("1.25-110 5\n2.25-120 6", [["1.25-110", 5], ["2.25-120", 6]]),
    "no numbers": ("a:b\n1:2", [["1:2"]]),
}


def messages_of(content, **keywords):
    try:
        return read(content, **keywords)[1]
    except TableError as error:
        return [error]


@pytest.mark.parametrize("name", FILES)
def test_each_fix_gives_its_table(name):
    content, *expected = FILES[name]
    fixes = [fix for message in messages_of(content) for fix in typed(message)]
    tables = [read(content, **fix)[0].values.tolist() for fix in fixes]
    np.testing.assert_equal(tables, expected)


@pytest.mark.parametrize("separator", " ,;\t")
@pytest.mark.parametrize("given", [{}, {"skip": 1}, {"skip": [9]}])
def test_one_skip_mends_any_pair_of_slips_and_keeps_the_header(separator, given):
    slips = [["1.5"], ["1.5", "2.5x", "3"], ["1.5", "2", "3", "wet"], ["z", "T", "s"]]
    places = [(1, 2), (1, 20), (2, 11), (19, 20)]
    for pair, rows in itertools.product(itertools.product(slips, repeat=2), places):
        if rows[0] == 1 and slips[-1] in pair:
            continue  # a second header just below the first is a title and a header
        table = [["z", "T", "s"], *([f"{n}.5", "2.25", "3"] for n in range(1, 21))]
        for row, slip in zip(rows, pair, strict=True):
            table[row] = slip
        content = "# log\n" + "\n".join(map(separator.join, table))
        (error,) = messages_of(content, **given)
        (fix,) = [fix for fix in typed(error) if list(fix) == ["skip"]]
        lost = {*rows, *([7] if given.get("skip") == [9] else [])}
        frame, _ = read(content, **given | fix)
        assert list(frame) == ["z", "T", "s"], content
        assert frame["z"].tolist() == [n + 0.5 for n in range(1, 21) if n not in lost]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (
            "".join(f"{'1 ' * (2 + n % 3)}\n" for n in range(30)),
            "several tables or prose",
        ),
        ('[{"z": 1}]', "JSON"),
        ("version https://git-lfs.github.com/spec/v1\nsize 12", "Git LFS"),
        (b"CDF\x01\0\0\0\0", "netCDF"),
        (bytes(range(256)), "binary"),
        ("~V\nVERS. 2.0 :\n~C\nZ.M :", "LAS file lacks"),
    ],
    ids=lambda value: value if len(value) < 25 else "",
)
def test_without_a_fix_the_message_says_what_the_file_is(content, words):
    (error,) = messages_of(content)
    assert words in error.cause
    assert not error.fixes


def test_messages_have_fields_that_survive_a_worker_process():
    (error,), (caution,) = messages_of("a\n1\n2x\n3"), messages_of("a\n1\n007")
    assert isinstance(error, InputError) and isinstance(caution, UserWarning)
    for message in [error, caution]:
        copy = pickle.loads(pickle.dumps(message))
        assert str(copy) == f"{message.cause} {message.remedy}"
        assert (copy.line, typed(copy)) == (3, typed(message))
