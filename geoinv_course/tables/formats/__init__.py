"""Which format a file has. Each has a module; plain text needs none.

A binary format is known by its first bytes. A text format's ``prepare`` takes the
lines, and returns a `Text` if they are its own.
"""

import io
import zipfile

from geoinv_helpers.language import gettext

from ..decoding import decode, split_lines
from ..messages import Fix, TableError
from ..options import Options
from ..parsing import parse
from ..stages import Table, Text
from ..unpacking import ZIP
from . import (
    aligned,
    arrays,
    esri,
    geoeas,
    geosoft,
    gmt,
    iaga,
    las,
    matlab,
    not_tables,
    numpy_files,
    octave,
    preamble,
    results,
    scintrex,
    workbook,
)

_TEXT_FORMATS = [results, iaga, scintrex, esri, preamble, geosoft, gmt, geoeas]


def read_any(content: bytes, options: Options, sheets: list[str]) -> Table:
    """Read a file of any format, and list in `sheets` what can be chosen in it."""
    not_tables.refuse_by_first_bytes(content)
    is_zip = content.startswith(ZIP)
    members = zipfile.ZipFile(io.BytesIO(content)).namelist() if is_zip else []
    if content.startswith(b"\x93NUMPY") or any(m.endswith(".npy") for m in members):
        return arrays.choose(numpy_files.load(content), options, sheets)
    if matlab.SIGNATURE.match(content):
        return arrays.choose(matlab.load(content), options, sheets)
    if is_zip or content.startswith(workbook.XLS):
        table = parse(workbook.load(content, options, sheets), options)
        del table.frame.attrs["decimal"]  # a workbook stores numbers without one
        return table

    lines = split_lines(decode(content, options.encoding), options.skipped)
    if variables := octave.load(lines, options.sheet):
        return arrays.choose(variables, options, sheets, can_skip=False)
    text = las.load(lines, options.sheet, sheets) or _prepare(lines, options)
    if options.separator is None:
        aligned.quote_labels(text)
        aligned.part_numbers(text)
    return parse(text, options)


def _prepare(lines: list[str], options: Options) -> Text:
    if options.sheet is not None:
        fix = Fix(gettext("This reads its one table."), sheet=None)
        cause = gettext("This file has no sheets or arrays.")
        raise TableError(cause, gettext("You can leave out sheet=."), None, [fix])
    not_tables.refuse_by_first_lines(lines)
    for module in _TEXT_FORMATS:
        text: Text | None = module.prepare(lines)
        if text:
            return text
    return Text(lines)
