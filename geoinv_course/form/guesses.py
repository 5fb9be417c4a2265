"""What the names and order of a table's columns suggest."""

import re
from collections.abc import Sequence

_SIGMA = re.compile(r"sigma|σ|std|uncert|incert|desvio|(?<![a-z])err|^sd\b", re.I)
DEPTH = re.compile(r"depth|profundidade|^(z|prof|dept)(?![a-z])", re.I)
GROUP = re.compile(
    r"^((bore)?hole|well|line|segment|poço|furo|linha)[ _]?(id|name|no|number)?$", re.I
)


def guess_columns(
    names: list[str], dates: Sequence[str] = ()
) -> tuple[str | None, str, str | None]:
    """x, y and σ, given the names of the columns of numbers and of dates.

    >>> guess_columns(["ID", "Depth", "T"])
    ('Depth', 'T', None)
    """
    sigma = next((name for name in names[1:] if _SIGMA.search(name)), None)
    before = names[: names.index(sigma)] if sigma else names
    before = [name for name in before if not GROUP.search(name)] or before
    # Whether 01/02/2024 is in January is for the student to say.
    date = next((name for name in dates if not name.endswith(" first)")), None)
    if len(before) == 1:
        return date, before[0], sigma
    if date and before[0] == "DOY":  # an observatory's day of the year
        return date, before[1], sigma
    x = next(filter(DEPTH.search, before[:-1]), before[0])
    return x, before[-1] if sigma else before[before.index(x) + 1], sigma
