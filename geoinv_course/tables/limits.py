"""How large a table may be."""

from geoinv_helpers.language import gettext

from .messages import TableError

MOST_BYTES = 200_000_000
MOST_CELLS = 10_000_000
MOST_COLUMNS = 50_000


def check_size(count: int, most: int, cause: str) -> None:
    """Refuse a count above `most`. The sentence `cause` has a field for that limit."""
    if count > most:
        advice = gettext(
            "Split it, or read it with pandas, which can read a text file in pieces."
        )
        raise TableError(cause.format(most=f"{most:,}"), advice)


def check_bytes(count: int) -> None:
    cause = gettext(
        "The table has more than {most} bytes (uncompressed), the limit of read_table."
    )
    check_size(count, MOST_BYTES, cause)


def check_shape(rows: int, columns: int) -> None:
    cause = gettext("The table has more than {most} columns, the limit of read_table.")
    check_size(columns, MOST_COLUMNS, cause)
    check_cells(rows * columns)


def check_cells(count: int) -> None:
    cause = gettext("The table has more than {most} cells, the limit of read_table.")
    check_size(count, MOST_CELLS, cause)


def check_lines(count: int) -> None:
    cause = gettext("The table has more than {most} lines, the limit of read_table.")
    check_size(count, MOST_CELLS, cause)


def check_line_length(characters: int) -> None:
    cause = gettext("A line has more than {most} characters, the limit of read_table.")
    check_size(characters, 40 * MOST_COLUMNS, cause)
