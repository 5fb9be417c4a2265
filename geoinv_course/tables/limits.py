"""How large a table may be."""

from .messages import TableError

MOST_BYTES = 200_000_000
MOST_CELLS = 10_000_000
MOST_COLUMNS = 50_000


def check_size(count: int, most: int, unit: str) -> None:
    if count > most:
        raise TableError(
            f"The table has more than {most:,} {unit}, the limit of read_table.",
            "Split it, or read it with pandas, which can read a text file in pieces.",
        )


def check_bytes(count: int) -> None:
    check_size(count, MOST_BYTES, "bytes (uncompressed)")


def check_shape(rows: int, columns: int) -> None:
    check_size(columns, MOST_COLUMNS, "columns")
    check_size(rows * columns, MOST_CELLS, "cells")
