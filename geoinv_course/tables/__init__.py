"""The table reader. Start at `reading`, which calls the other modules in turn."""

from .dates import find_dates
from .limits import MOST_CELLS
from .messages import Fix, TableError, TableWarning, spell
from .reading import read_table

__all__ = [
    "MOST_CELLS",
    "Fix",
    "TableError",
    "TableWarning",
    "find_dates",
    "read_table",
    "spell",
]
