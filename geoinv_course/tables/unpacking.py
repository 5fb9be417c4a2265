"""From a path, bytes or an open file to the bytes inside any compression."""

import bz2
import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import IO

from geoinv_helpers.language import gettext

from .limits import check_bytes
from .messages import TableError

Source = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes]

ZIP = b"PK\x03\x04"
_GZIP, _BZIP2, _XZ = b"\x1f\x8b", b"BZh", b"\xfd7zXZ\x00"
_PIECE = 1 << 20  # bytes to read at a time, so that the limit is met early
_DAMAGE = (OSError, EOFError, RuntimeError, ValueError, zlib.error, lzma.LZMAError)


def unpack(source: Source) -> bytes:
    content = _content(source)
    try:
        if content.startswith(_GZIP):
            with gzip.open(io.BytesIO(content)) as stream:
                content = _read_within_limit(stream)
        if content.startswith(_BZIP2):
            content = _decompress_streams(content, bz2.BZ2Decompressor)
        if content.startswith(_XZ):
            content = _decompress_streams(content, lzma.LZMADecompressor)
        return _unzip(content) if content.startswith(ZIP) else content
    except TableError:
        raise
    except (*_DAMAGE, zipfile.BadZipFile) as error:
        cause = gettext(
            "The file is compressed, but damaged, cut short or locked ({error})."
        ).format(error=error)
        raise TableError(cause, gettext("Copy or save it again.")) from None


def _decompress_streams(
    packed: bytes, new: Callable[[], bz2.BZ2Decompressor | lzma.LZMADecompressor]
) -> bytes:
    """Unpack joined streams. bz2.open and lzma.open ignore a damaged second one."""
    content = io.BytesIO()
    while packed:
        stream = new()
        while not stream.eof:
            if stream.needs_input and not packed:
                raise EOFError(gettext("The end of the data is missing."))
            content.write(stream.decompress(packed, max_length=_PIECE))
            check_bytes(content.tell())
            packed = b""  # the stream keeps what it has not used yet
        packed = stream.unused_data.lstrip(b"\0")  # zeros may pad a stream
    return content.getvalue()


def _content(source: Source) -> bytes:
    if isinstance(source, bytes | bytearray | memoryview):
        check_bytes(memoryview(source).nbytes)
        return bytes(source)
    if isinstance(source, str | os.PathLike):
        path = Path(source).expanduser()
        if not path.exists():
            cause = gettext(
                "There is no file {path!r}. The working folder is {folder}."
            )
            raise FileNotFoundError(cause.format(path=str(path), folder=Path.cwd()))
        if path.is_dir():
            cause = gettext("{path!r} is a folder.").format(path=str(path))
            raise TableError(cause, gettext("Name a file in it."))
        check_bytes(path.stat().st_size)
        with path.open("rb") as stream:
            return _read_within_limit(stream)
    if not hasattr(source, "read") or not isinstance(source.read(0), bytes):
        cause = gettext(
            "read_table takes a path, bytes, or a file opened with 'rb', not {kind}."
        ).format(kind=type(source).__name__)
        raise TableError(cause, gettext("For an upload, pass upload.value[0].content."))
    return _read_within_limit(source)


def _read_within_limit(stream: IO[bytes] | gzip.GzipFile) -> bytes:
    content = io.BytesIO()
    while piece := stream.read(_PIECE):
        content.write(piece)
        check_bytes(content.tell())
    return content.getvalue()


def _unzip(content: bytes) -> bytes:
    """Return the one file of an archive. Office and .npz files stay whole."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_bytes(sum(member.file_size for member in archive.infolist()))
        names = [
            name
            for name in archive.namelist()
            if not re.search(r"^__MACOSX/|/$|\.DS_Store$", name)
        ]
        office = {"xl/workbook.xml", "mimetype", "[Content_Types].xml"} & set(names)
        if office or all(name.endswith(".npy") for name in names):
            return content
        if len(names) != 1:
            cause = gettext("The archive holds {count} files, such as {names}.")
            raise TableError(
                cause.format(count=len(names), names=names[:3]),
                gettext("Unpack it and read one of them."),
            )
        with archive.open(names[0]) as stream:
            member = _read_within_limit(stream)
    if member.startswith(ZIP):
        raise TableError(
            gettext("The archive holds a workbook or archive."),
            gettext("Unpack it first."),
        )
    return member
