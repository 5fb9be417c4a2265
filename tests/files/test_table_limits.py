"""A small file that unpacks to a huge table is refused, within a cap on memory."""

import gzip
import io
import struct
import subprocess
import sys
import zipfile
import zlib

import numpy as np
import openpyxl
import pytest
from scipy import sparse
from scipy.io import savemat
from table_tools import EXPORTS, read, saved

from geoinv_course.tables import TableError

CAPPED = """
import sys
from pathlib import Path
from geoinv_helpers import read_table

if sys.platform == "linux":  # elsewhere the cap is not enforced
    import psutil, resource
    cap = psutil.Process().memory_info().vms + 450_000_000
    resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
for path in Path(sys.argv[1]).iterdir():
    try:
        read_table(path)
    except ValueError as error:
        print(path.name, "the limit of read_table" in str(error))
"""
LAS = b"~V\nWRAP. %s :\n~C\n" + b"".join(b"C%d. :\n" % n for n in range(100)) + b"~A\n"


def padded(content, member, count):
    """Add megabytes of spaces to one member of an archive."""
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            with new.open(name, "w") as stream:
                stream.write(old.read(name))
                for _ in range(count * (name == member)):
                    stream.write(b" " * 1_000_000)
    return file.getvalue()


def large_mat():
    """The start of a variable of 2 GB. The rest is not needed to refuse it."""
    content = saved(savemat, {"s": {"A": np.zeros((1, 1))}})
    packed = zlib.compress(struct.pack("<II", 14, 2 * 10**9) + content[136:])
    return content[:128] + struct.pack("<II", 15, len(packed)) + packed


def test_every_format_is_refused_under_a_cap(tmp_path):
    many = np.zeros((10_001, 1000), np.int8)
    empty = sparse.csc_array((100_000, 10_000))
    row = b"1 " * 100 + b"\n"
    files = {
        "cells.npy.gz": gzip.compress(saved(np.save, many), 1),
        "cells.npz": saved(np.savez_compressed, A=many),
        "vectors.npz": saved(
            np.savez_compressed, a=many[:5001].ravel(), b=many[:5001].ravel()
        ),
        "columns.npy": saved(np.save, np.zeros((2, 50_001), np.int8)),
        "bytes.npz": padded(saved(np.savez, A=[1]), "A.npy", 201),
        "sparse.npz": saved(sparse.save_npz, empty),
        "cells.mat": saved(savemat, {"A": many}, do_compression=True),
        "sparse.mat": saved(savemat, {"A": empty}),
        "bytes.mat": large_mat(),
        "bytes.ods": padded(
            (EXPORTS / "libreoffice_log.ods").read_bytes(), "content.xml", 201
        ),
        "range.txt": b"# name: r\n# type: double_range\n0 1e12 1",
        "sparse.txt": b"# name: S\n# type: sparse matrix\n# nnz: 1\n# rows: 40000\n"
        b"# columns: 40000\n1 1 5",
        "vectors.txt.gz": gzip.compress(
            b"# name: a\n# type: scalar\n1\n# name: A\n# type: matrix\n# rows: 100001\n"
            b"# columns: 100\n" + row.replace(b"1", b"1.5") * 100_001,
            1,
        ),
        "log.las.gz": gzip.compress(LAS % b"NO" + row * 100_001, 1),
        "wrapped.las.gz": gzip.compress(LAS % b"YES" + row * 100_001, 1),
        "header.las": b"~V\n~C\n" + b"C. :\n" * 5000 + b"~A\n1",
        "lines.xyz.gz": gzip.compress(b"/ XYZ\nLine 1\n" + row * 100_001, 1),
    } | {path.name: path.read_bytes() for path in EXPORTS.glob("*corners*")}
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    output = subprocess.check_output(
        [sys.executable, "-c", CAPPED, tmp_path], text=True
    )
    assert sorted(output.splitlines()) == sorted(f"{name} True" for name in files)


def test_a_sheet_that_is_too_large_does_not_close_the_others():
    book = openpyxl.Workbook()
    book.active["A1"], book.active["CV999999"] = 1, 2
    book.create_sheet("log").append([3, 4])
    content = saved(book.save)
    with pytest.raises(TableError, match="10,000,000 cells") as caught:
        read(content)
    assert read(content, sheet=caught.value.sheets[1])[0].values.tolist() == [[3, 4]]
