"""Files that are not read: say what each is, and what reads it."""

import re
from itertools import groupby

from geoinv_helpers.language import gettext, gettext_noop

from ..messages import SAVE_AS_TABLE, Fix, TableError, keep_only
from ..numbers import NUMBER
from ..rows import Row, first_lines

# A pattern for the first bytes, the cause, and the advice.
_SIGNATURES = [
    (
        rb"(?s)MATLAB 7\.3|.{124}\0\x02IM|Octave-1-",
        gettext_noop(
            "This file is a binary MATLAB or Octave file of a kind that SciPy does "
            "not read."
        ),
        gettext_noop("Save it again with save -v7."),
    ),
    (
        rb"\x89HDF|CDF[\x01\x02\x05]",
        gettext_noop("This file is HDF5 or netCDF."),
        gettext_noop("Open it with xarray, or save -v7."),
    ),
    (
        rb"\x80[\x02-\x05]",
        gettext_noop("This file is a Python pickle, which can run code."),
        SAVE_AS_TABLE,
    ),
    (rb"%PDF-", gettext_noop("This file is a PDF document."), SAVE_AS_TABLE),
    (rb"\{\\rtf", gettext_noop("This file is a rich text document."), SAVE_AS_TABLE),
    (
        rb"\x89PNG|\xff\xd8\xff|II\*\0|MM\0\*",
        gettext_noop("This file is a picture."),
        SAVE_AS_TABLE,
    ),
    (
        rb"version https://git-lfs",
        gettext_noop("This file is a Git LFS pointer."),
        gettext_noop("Download the file itself."),
    ),
    (
        rb"(?i)\s*<(!doctype|html|table\b|\?xml)",
        gettext_noop("This file is a web page or an XML document."),
        SAVE_AS_TABLE,
    ),
    (
        rb"(?s).{257}ustar[ \0]",
        gettext_noop("This file is a tar archive."),
        gettext_noop("Unpack it and read one of its files."),
    ),
    (
        rb"\[\[[^,\]]+\]\r?\n \[",
        gettext_noop("This file is a printed array, so rounded."),
        gettext_noop("Use numpy.savetxt."),
    ),
    (
        rb'[\s\[]*\{\s*"|\s*\[\s*\[',
        gettext_noop("This file is JSON, not a table."),
        gettext_noop("Try pandas.read_json."),
    ),
    (
        rb"DSBB|DSRB\x04\0",
        gettext_noop("This file is a Surfer grid, not a table."),
        gettext_noop("Read it with the library rasterio: rasterio.open."),
    ),
]
_SAMPLE_LINES = 200
_MESH_WIDTH = re.compile(r"(?:(\d{1,9})\*)?[\d.][-+.\deE]*")  # 4*25.0 is four cells


def refuse_by_first_bytes(content: bytes) -> None:
    start = content[:300].removeprefix(b"\xef\xbb\xbf")
    for pattern, cause, advice in _SIGNATURES:
        if re.match(pattern, start):
            raise TableError(gettext(cause), gettext(advice))


def refuse_by_first_lines(lines: list[str]) -> None:
    """Refuse the text formats of other programs, which only look like tables."""
    top = [_words(line) for _, line in first_lines(lines, _SAMPLE_LINES)]
    if len(top) < 3:
        return
    if top[0][:1] == [">HEAD"]:
        raise TableError(
            gettext("This file is an EDI file of magnetotelluric data, not a table."),
            gettext(
                "Read it with the library mt_metadata: "
                "mt_metadata.transfer_functions.io.edi.EDI."
            ),
        )
    if top[0] == ["DSAA"] and len(top[1]) == 2:
        raise TableError(
            gettext("This file is a Surfer grid, not a table."),
            gettext("Read it with the library rasterio: rasterio.open."),
        )
    if _is_ubc_mesh_2d(top) or _is_ubc_mesh_3d(top):
        raise TableError(
            gettext("This file is a UBC-GIF mesh, not a table."),
            gettext(
                "Read it with the library discretize: discretize.TensorMesh.read_UBC."
            ),
        )
    if _is_ubc_resistivity(top):
        raise TableError(
            gettext("This file is a UBC-GIF resistivity or IP survey, not a table."),
            gettext(
                "Read it with the library SimPEG: read_dcip2d_ubc or read_dcip3d_ubc, "
                "in simpeg.utils.io_utils."
            ),
        )
    if _is_res2dinv(top):
        raise TableError(
            gettext("This file is a RES2DINV resistivity survey, not a table."),
            gettext("Read it with the library pyGIMLi: pygimli.physics.ert.load."),
            fixes=_counted_rows(lines),
        )
    _refuse_numbers_above_a_count(top, lines)


def _words(line: str) -> list[str]:
    """Split at spaces and commas, and drop a remark after ``!``."""
    return line[:2000].partition("!")[0].replace(",", " ").split()


def _are_numbers(words: list[str]) -> bool:
    return bool(words) and all(map(NUMBER.match, words))


def _integer(words: list[str]) -> int | None:
    """The value of a line that holds one whole number."""
    is_integer = len(words) == 1 and words[0].isdecimal() and len(words[0]) < 10
    return int(words[0]) if is_integer else None


def _is_ubc_mesh_2d(top: list[list[str]]) -> bool:
    """For x and then z: a count of lines, one of three numbers, and the rest of two."""
    counts = [_integer(words) for words in top if len(words) == 1]
    if len(counts) != 2 or not all(map(_are_numbers, top)):
        return False
    widths = []
    for count in counts:
        if not count or count > len(top):
            return False
        widths += [1, 3] + [2] * (count - 1)
    return widths == list(map(len, top))


def _is_ubc_mesh_3d(top: list[list[str]]) -> bool:
    """Three counts of cells, a corner, and a line of widths for each direction."""
    if len(top) != 5 or len(top[0]) != 3 or len(top[1]) != 3:
        return False
    for count, words in zip(top[0], top[2:], strict=True):
        widths = [_MESH_WIDTH.fullmatch(word) for word in words]
        if not all(widths) or count != str(sum(int(w[1] or 1) for w in widths if w)):
            return False
    return not all(len(words) == 3 and _are_numbers(words) for words in top)


def _is_ubc_resistivity(top: list[list[str]]) -> bool:
    """Each source has a line that ends with the count of its receivers' lines."""
    if top[0] == ["COMMON_CURRENT"]:
        return True
    rows = [words for words in top if len(words) > 1 and _are_numbers(words)]
    runs = [list(run) for _, run in groupby(rows, key=len)]
    # The sample may end among the last source's receivers, so those are not counted.
    blocks = list(zip(runs[:-2:2], runs[1:-1:2], strict=False))
    return len(blocks) > 1 and all(
        len(source) == 1
        and len(source[0]) in (3, 5, 7)
        and source[0][-1] == str(len(receivers))
        for source, receivers in blocks
    )


def _is_res2dinv(top: list[list[str]]) -> bool:
    """A title, the spacing, the kind of array, more settings, and then the rows."""
    array = _integer(top[2])
    if len(top) < 7 or not array or array > 15 or not _are_numbers(top[1]):
        return False
    # A general array has a line of text among its settings.
    settings = [_integer(words) for words in top[3:7]]
    has_settings = len(settings) - settings.count(None) >= 3
    has_rows = any(len(words) > 2 and _are_numbers(words) for words in top[6:20])
    is_one_spacing = len(top[1]) == 1
    return is_one_spacing and has_settings and has_rows


def _all_rows(lines: list[str]) -> list[Row]:
    return [(number, _words(line)) for number, line in first_lines(lines, len(lines))]


def _counted_rows(lines: list[str]) -> list[Fix]:
    """Offer the longest block of equal rows, if a line above it gives their count."""
    rows = _all_rows(lines)
    runs = (list(run) for _, run in groupby(rows, key=lambda row: len(row[1])))
    block = max((run for run in runs if len(run[0][1]) > 2), key=len)
    numbers = [number for number, _ in block]
    if any(_integer(words) == len(block) for n, words in rows if n < numbers[0]):
        return [keep_only(numbers, numbers[0] - 1, rows[-1][0])]
    return []


def _refuse_numbers_above_a_count(top: list[list[str]], lines: list[str]) -> None:
    """Settings above a count of the rows are no row, even if they are as wide."""
    for index in (1, 2):
        count = _integer(top[index])
        if not count or count < 3 or len(top[-1]) < 2:
            continue
        # A file of gravity gradients starts with the likes of datacomp=xx,xy.
        numeric = [w for w in top[: index + 2] if "datacomp" not in "".join(w[:1])]
        if not all(map(_are_numbers, numeric)):
            continue
        rows = first_lines(lines, index + count + 2)
        if len(rows) != index + count + 1:
            continue
        line = rows[index][0]
        cause = gettext(
            "Line {line} counts the rows below it, so the lines above it are "
            "settings, as in a UBC-GIF file of observations."
        ).format(line=line)
        advice = gettext("The library SimPEG reads those, in simpeg.utils.io_utils.")
        fix = Fix(gettext("This reads the rows that are counted."), skip=line)
        raise TableError(cause, advice, line, [fix])
