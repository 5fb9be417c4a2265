"""Which format a file has. Each has a module; plain text needs none.

A binary format is known by its first bytes. A text format's ``prepare`` takes the
lines, and returns a `Text` if they are its own.
"""

import io
import re
import zipfile

from ..decoding import SAVE_AGAIN, decode, split_lines
from ..messages import Fix, TableError
from ..options import Options
from ..parsing import parse
from ..stages import Table, Text
from ..unpacking import ZIP
from . import (
    aligned,
    arrays,
    geoeas,
    geosoft,
    gmt,
    iaga,
    las,
    matlab,
    numpy_files,
    octave,
    preamble,
    results,
    scintrex,
    workbook,
)

_TEXT_FORMATS = [results, las, iaga, scintrex, preamble, geosoft, gmt, geoeas]
_NOT_READ = {
    rb"(?s)MATLAB 7\.3|.{124}\0\x02IM|Octave-1-": (
        "a binary MATLAB or Octave file of a kind that SciPy does not read",
        "Save it again with save -v7.",
    ),
    rb"\x89HDF|CDF[\x01\x02\x05]": (
        "HDF5 or netCDF",
        "Open it with xarray, or save -v7.",
    ),
    rb"\x80[\x02-\x05]": ("a Python pickle, which can run code", SAVE_AGAIN),
    rb"%PDF-": ("a PDF document", SAVE_AGAIN),
    rb"\{\\rtf": ("a rich text document", SAVE_AGAIN),
    rb"\x89PNG|\xff\xd8\xff|II\*\0|MM\0\*": ("a picture", SAVE_AGAIN),
    rb"version https://git-lfs": ("a Git LFS pointer", "Download the file itself."),
    rb"(?i)\s*<(!doctype|html|table\b|\?xml)": (
        "a web page or an XML document",
        SAVE_AGAIN,
    ),
    rb"(?s).{257}ustar[ \0]": ("a tar archive", "Unpack it and read one of its files."),
    rb"\[\[[^,\]]+\]\r?\n \[": ("a printed array, so rounded", "Use numpy.savetxt."),
    rb'[\s\[]*\{\s*"|\s*\[\s*\[': ("JSON, not a table", "Try pandas.read_json."),
}


def read_any(content: bytes, options: Options, sheets: list[str]) -> Table:
    """Read a file of any format, and list in `sheets` what can be chosen in it."""
    for pattern, (kind, advice) in _NOT_READ.items():
        if re.match(pattern, content[:300].removeprefix(b"\xef\xbb\xbf")):
            raise TableError(f"This file is {kind}.", advice)
    is_zip = content.startswith(ZIP)
    members = zipfile.ZipFile(io.BytesIO(content)).namelist() if is_zip else []
    if content.startswith(b"\x93NUMPY") or any(m.endswith(".npy") for m in members):
        return arrays.choose(numpy_files.load(content), options, sheets)
    if matlab.SIGNATURE.match(content):
        return arrays.choose(matlab.load(content), options, sheets)
    if is_zip or content.startswith(workbook.XLS):
        lines = split_lines(workbook.load(content, options, sheets), options.skipped)
        return parse(Text(lines), options)

    lines = split_lines(decode(content, options.encoding), options.skipped)
    if variables := octave.load(lines, options.sheet):
        return arrays.choose(variables, options, sheets, can_skip=False)
    if options.sheet is not None:
        cause, fix = "This file has no sheets or arrays.", Fix("to read it", sheet=None)
        raise TableError(cause, "Either leave out sheet=.", None, [fix])
    prepared = (module.prepare(lines) for module in _TEXT_FORMATS)
    text = next(filter(None, prepared), Text(lines))
    if options.separator is None:
        aligned.quote_labels(text)
        aligned.part_numbers(text)
    return parse(text, options)
