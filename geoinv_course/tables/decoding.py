"""From bytes to lines of text."""

import codecs
import re
from collections.abc import Collection

from geoinv_helpers.language import gettext

from .limits import check_line_length, check_lines
from .messages import SAVE_AS_TABLE, Fix, TableError, leave_out

_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it begins with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")


def decode(content: bytes, encoding: str | None) -> str:
    for candidate in [encoding] if encoding else _likely_encodings(content):
        try:
            text = content.decode(candidate)
            break
        except LookupError:
            cause = gettext("encoding={name!r} is unknown.").format(name=encoding)
            raise TableError(cause, gettext("Try 'utf-8' or 'cp1252'.")) from None
        except UnicodeDecodeError as error:
            before = content[: error.start].decode(candidate, errors="replace")
    else:
        if re.search(rb"[\x01-\x08]", content[:1000]):
            cause = gettext("This file is binary, of an unknown kind.")
            raise TableError(cause, gettext(SAVE_AS_TABLE))
        line = _plain_line_ends(before).count("\n") + 1
        raise TableError(
            gettext("Line {line} is not {name} text.").format(
                line=line, name=candidate
            ),
            gettext("Name the file's encoding with encoding=."),
            line,
            [Fix(gettext("Some letters will be wrong."), encoding="latin-1")],
        )
    # DOS programs end a file with Ctrl-Z; joined files have marks in the middle.
    return _plain_line_ends(text).replace("\ufeff", "").rstrip("\x1a")


def split_lines(text: str, skipped: Collection[int]) -> list[str]:
    """Return the lines, with those to skip made blank."""
    check_lines(text.count("\n"))
    lines = text.split("\n")
    check_line_length(max(map(len, lines)))
    if skipped:
        lines = ["" if n in skipped else line for n, line in enumerate(lines, start=1)]
    if not _CONTROL.search(text):
        return lines
    # Instruments pad the fields of a header with NUL. Among data it means damage.
    lines = [
        line.replace("\0", " ") if re.match(r"\s*[^-+.\d\s\0]", line) else line
        for line in lines
    ]
    if binary := [n for n, line in enumerate(lines, start=1) if _CONTROL.search(line)]:
        fixes = leave_out(binary, len(lines))
        cause = gettext("Line {line} holds binary data, not text.").format(
            line=binary[0]
        )
        raise TableError(cause, gettext(SAVE_AS_TABLE), binary[0], fixes)
    return lines


def _likely_encodings(content: bytes) -> list[str]:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return [encoding]
    # Without a mark, UTF-16 shows by the zero byte in each digit and Latin letter.
    start = content[:1000]
    for offset, encoding in enumerate(["utf-16-be", "utf-16-le"]):
        if start[offset::2].count(0) > len(start) / 4:
            return [encoding]
    # UTF-8 with a stray byte would pass for Windows-1252, with °C read as Â°C.
    if re.search(rb"[\xc2\xc3\xce\xcf][\x80-\xbf]|\xe2\x88\x92", content):
        return ["utf-8"]
    return ["utf-8", "cp1252"]


def _plain_line_ends(text: str) -> str:
    for ending in ("\r\r\n", "\r\n", "\r", "\x85", "\u2028", "\u2029"):
        text = text.replace(ending, "\n")
    return text
