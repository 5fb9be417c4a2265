"""Excel and OpenDocument workbooks (.xlsx, .xls, .ods), through calamine."""

import csv
import datetime
import io
import re
import struct
import zipfile

from python_calamine import CalamineWorkbook, SheetTypeEnum

from geoinv_helpers.language import gettext

from ..decoding import split_lines
from ..limits import check_shape
from ..messages import SAVE_AS_TABLE, Fix, TableError
from ..options import Options
from ..rows import find_separator
from ..stages import Text

XLS = b"\xd0\xcf\x11\xe0"
# The DIMENSIONS record of a sheet: where its rows and its columns start and end.
_XLS_EXTENT = rb"(?s)\0\x02\x0e\0..\0\0(..[\0\1]\0).\0(.[\0\1])\0\0"
_ODS_TAG = rb"<table:(table|table-row|[\w-]*table-cell)\b(?!-)([^<>]*)"


def load(content: bytes, options: Options, sheets: list[str]) -> Text:
    lines = split_lines(_sheet_as_text(content, options, sheets), options.skipped)
    if options.separator or any("\t" in line for line in lines):
        return Text(lines, "\t")
    # A CSV file that was opened with the wrong separator lies in one column.
    separator = find_separator(lines, options.decimal)
    return Text(lines, "\t" if separator == " " else separator)


def _sheet_as_text(content: bytes, options: Options, sheets: list[str]) -> str:
    """Return the chosen sheet, or the only one in use, as tab-separated lines."""
    too_large: list[TableError] = []
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(_vetted(content, too_large)))
        sheets += [
            sheet.name
            for sheet in book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        ]
        chosen = [name for name in sheets if options.sheet in (None, name)]
        if len(chosen) > 1:
            chosen = [name for name in chosen if book.get_sheet_by_name(name).end]
            sheets[:] = chosen = chosen or sheets[:1]
        if len(chosen) == 1:
            page = book.get_sheet_by_name(chosen[0])
            check_shape(page.total_height + 1, page.total_width + 1)
            rows = page.to_python(skip_empty_area=False)
    except (TableError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in Rust is not an Exception
        if too_large:
            raise too_large[0] from None
        if content.startswith(XLS):
            cause = gettext(
                "This old .xls workbook is damaged or has a password, or the file is "
                "another kind of document ({error})."
            )
        else:
            cause = gettext(
                "This .xlsx or .ods workbook is damaged or has a password, or the file "
                "is another kind of document ({error})."
            )
        raise TableError(cause.format(error=error), gettext(SAVE_AS_TABLE)) from None
    if len(chosen) != 1:
        if chosen:
            cause = gettext("The workbook has the sheets {sheets}.")
        else:
            cause = gettext("{name!r} is not one of the sheets {sheets}.")
        fixes = [Fix(gettext("This reads that sheet."), sheet=name) for name in sheets]
        raise TableError(cause.format(name=options.sheet, sheets=sheets), fixes=fixes)
    text, mark = io.StringIO(), options.decimal or "."
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerows([_spell(value, mark) for value in row] for row in rows)
    return text.getvalue()


def _spell(value: object, mark: str) -> str:
    if isinstance(value, float):
        digits = repr(value).removesuffix(".0")
        if digits[-4:-3] == ".":
            digits += "0"  # or the point of 1.234 could be a thousands mark
        return digits.replace(".", mark)
    if type(value) is datetime.date:
        return f"{value} 00:00:00"  # like the other times of its column
    return " ".join(str(value).splitlines())


def _vetted(content: bytes, too_large: list[TableError]) -> bytes:
    """Refuse too large a sheet: calamine would reserve memory for every empty cell."""
    if content.startswith(XLS):
        for size in re.findall(_XLS_EXTENT, content):
            check_shape(*struct.unpack("<IH", b"".join(size)))
        return content
    vetted = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(vetted, "w") as new,
    ):
        for name in old.namelist():
            part = old.read(name)
            if name == "content.xml":
                _check_ods(part)
            elif name.startswith("xl/worksheets/"):
                try:
                    _check_xlsx(part)
                except TableError as error:  # spoil it, so the other sheets still open
                    too_large.append(error)
                    part = b"<worksheet><sheetData>"
                # As text, #DIV/0! is reported. As an error, calamine would drop it.
                part = re.sub(rb' t="e"(?=[^<]*>)', b' t="str"', part)
            new.writestr(name, part)
    return vetted.getvalue()


def _check_xlsx(sheet: bytes) -> None:
    rows, letters = 0, set()
    for cell in re.finditer(rb' r="([A-Z]+)(\d+)"[^<>]*(?<!/)>(?!</)', sheet):
        rows = max(rows, int(cell[2]))
        letters.add(cell[1])
    for column in letters:  # A is 1, Z is 26, AA is 27
        check_shape(rows, sum((c - 64) * 26**n for n, c in enumerate(column[::-1])))


def _check_ods(sheets: bytes) -> None:
    row = column = width = 0
    for tag in re.finditer(_ODS_TAG, sheets):
        repeated = re.search(rb'-repeated="(\d+)"', tag[2])
        count = int(repeated[1]) if repeated else 1
        if tag[1] == b"table":
            row = width = 0
        elif tag[1] == b"table-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value-type" in tag[2]:
                check_shape(row, width := max(width, column))
