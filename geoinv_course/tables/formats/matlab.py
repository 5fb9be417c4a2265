"""Binary MATLAB files of versions 4 to 7, through SciPy."""

import io
import re
import struct
import warnings
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.io import loadmat
from scipy.io.matlab import MatlabOpaque

from geoinv_helpers.language import gettext

from ..limits import check_bytes
from ..messages import TableError

# Version 4 has no signature. It starts with five small integers and a name.
SIGNATURE = re.compile(
    rb"(?s)MATLAB \d\.\d MAT-file|.{124}(\x00\x01IM|\x01\x00MI)"
    rb"|[\x00-\x34]\0\0\0.{8}[\0\1]\0\0\0.\0\0\0\w|\0\0[\3\4].{9}\0\0\0[\0\1]\0\0\0.\w"
)
_HEADER_BYTES = 128
_ARRAY, _COMPRESSED = 14, 15
_PLAIN = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}  # the types of numbers and text
# By an array's class, its count of plain parts: flags, shape, name, indices, values.
_PARTS = {4: 4, 5: 6} | dict.fromkeys(range(6, 16), 4)


def load(content: bytes) -> dict[str, Any]:
    variables: dict[str, Any] = {}
    try:
        for part in _split(content):
            for name, value in _flatten("", _load_part(part)):
                if name in variables:
                    raise ValueError(gettext("{name!r} comes twice.").format(name=name))
                variables[name] = value
    except TableError:
        raise
    except Exception as error:  # damage shows as errors of a dozen kinds
        cause = gettext("This binary MATLAB file is damaged or cut short ({error}).")
        advice = gettext("Save it again with save -v7.")
        raise TableError(cause.format(error=error), advice) from None
    return variables


def _split(content: bytes) -> Iterator[bytes]:
    """Yield a file for each variable, once its tag shows that it is safe to unpack.

    SciPy names every MATLAB object "None", so two in one file would clash.
    """
    tag = {b"IM": "<II", b"MI": ">II"}.get(content[126:_HEADER_BYTES])
    if tag is None:  # version 4, which has no objects and no compression
        yield content
        return
    start, unpacked = _HEADER_BYTES, 0
    while start < len(content):
        kind, size = struct.unpack_from(tag, content, start)
        end = start + 8 + size
        if kind == _COMPRESSED:
            head = zlib.decompressobj().decompress(content[start + 8 : start + 1000], 8)
            unpacked += struct.unpack(tag, head)[1]
            check_bytes(unpacked)
        else:  # It has no checksum.
            _check_array(memoryview(content)[start + 8 : end], tag)
        yield content[:_HEADER_BYTES] + content[start:end]
        start = end


def _load_part(content: bytes) -> dict[str, Any]:
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)  # SciPy only warns of some damage
        file: Any = io.BytesIO(content)  # SciPy's stubs allow only a path
        variables: dict[str, Any] = loadmat(file, simplify_cells=True)
    if isinstance(variables.get("None"), MatlabOpaque):
        name = variables["None"]["s0"][0]  # the object's own name
        return {name.decode("latin-1"): None}
    return variables


def _check_array(array: memoryview, tag: str) -> None:
    """Refuse a part of the wrong type, on which SciPy would crash Python."""
    flags, _, _, shape_size = struct.unpack_from(f"{tag}II", array, 8)
    start, kinds = 16, [6]
    while start + 8 <= len(array):
        kind, size = struct.unpack_from(tag, array, start)
        if kind >> 16:  # a small part, which lies within its tag
            kind, size = kind & 0xFFFF, 0
        if kind == _ARRAY and size:
            _check_array(array[start + 8 : start + 8 + size], tag)
        kinds.append(kind)
        padding = -size % 8  # up to a multiple of eight bytes
        start += 8 + size + padding
    count, is_complex = _PARTS.get(flags & 0xFF), bool(flags & 0x800)
    if count and (
        len(kinds) != count + is_complex or {*kinds} - _PLAIN or shape_size < 4
    ):
        raise ValueError(gettext("An array has the wrong parts."))


def _flatten(prefix: str, variables: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    for name, value in variables.items():
        if name.startswith("__"):
            continue
        if isinstance(value, dict):
            yield from _flatten(f"{prefix}{name}.", value)
        elif hasattr(value, "tocoo"):
            if value.format == "csc":
                value.check_format()  # tocoo trusts its pointers, and could crash
            yield prefix + name, value.tocoo()
        elif value is None or isinstance(value, list):  # an object, or several structs
            yield prefix + name, None
        elif all(isinstance(cell, str) for cell in np.asarray(value).flat):
            yield prefix + name, np.asarray(value, str)  # a cell array of labels, say
        else:
            yield prefix + name, np.asarray(value)
