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
from typing import IO, Any

from .limits import check_bytes
from .messages import TableError

Source = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes]

ZIP = b"PK\x03\x04"
_DECOMPRESSORS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
}
_DAMAGE = (OSError, EOFError, RuntimeError, ValueError, zlib.error, lzma.LZMAError)


def unpack(source: Source) -> bytes:
    content = _content(source)
    try:
        for signature, decompress in _DECOMPRESSORS.items():
            if content.startswith(signature):
                with decompress(io.BytesIO(content)) as stream:
                    content = _read_within_limit(stream)
        return _unzip(content) if content.startswith(ZIP) else content
    except TableError:
        raise
    except (*_DAMAGE, zipfile.BadZipFile) as error:
        raise TableError(
            f"The file is compressed, but damaged, cut short or locked ({error}).",
            "Copy or save it again.",
        ) from None


def _content(source: Source) -> bytes:
    if isinstance(source, bytes | bytearray | memoryview):
        check_bytes(memoryview(source).nbytes)
        return bytes(source)
    if isinstance(source, str | os.PathLike):
        path = Path(source).expanduser()
        if not path.exists():
            raise FileNotFoundError(
                f"There is no file {str(path)!r}. The working folder is {Path.cwd()}."
            )
        if path.is_dir():
            raise TableError(f"{str(path)!r} is a folder.", "Name a file in it.")
        check_bytes(path.stat().st_size)
        with path.open("rb") as stream:
            return _read_within_limit(stream)
    if not hasattr(source, "read") or not isinstance(source.read(0), bytes):
        raise TableError(
            "read_table takes a path, bytes, or a file opened with 'rb', not "
            f"{type(source).__name__}.",
            "For an upload, pass upload.value[0].content.",
        )
    return _read_within_limit(source)


def _read_within_limit(stream: IO[bytes]) -> bytes:
    content = io.BytesIO()
    while piece := stream.read(1 << 20):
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
            raise TableError(
                f"The archive holds {len(names)} files, such as {names[:3]}.",
                "Unpack it and read one of them.",
            )
        with archive.open(names[0]) as stream:
            member = _read_within_limit(stream)
    if member.startswith(ZIP):
        raise TableError("The archive holds a workbook or archive.", "Unpack it first.")
    return member
