"""What the names and order of a table's columns suggest, in English or Portuguese."""

import re
from collections.abc import Sequence

_SIGMA = re.compile(
    r"sigma|σ|std|uncert|incert|desv|deviation|(?<![a-z])err"
    r"|(?<![a-z])(s\.?d|d\.?p|unc|dev)(?![a-z/])"
    r"|(±|\+/?-)(?!\s*\d)",  # "T (±0.1)" is a measurement, not its σ
    re.I,
)
DEPTH = re.compile(r"depth|profundidade|^(z|prof|dept)(?![a-z])", re.I)
_DISTANCE = re.compile(r"^(dist|offset|afastamento|x(?![a-z]))", re.I)
_OTHER_PLACE_OR_TIME = re.compile(
    r"^(east|north|leste|norte|lon|lat|utm|station|esta|sample|amostra|index(?!.)"
    r"|(y|id|n|no|km|time|tempo|year|ano|day|dia|hour|hora|age|idade)s?(?![a-z]))",
    re.I,
)
GROUP = re.compile(
    r"^((bore)?hole|well|line|segment|po[çc]o|furo|linha)[ _]?(id|name|no|number)?$",
    re.I,
)


def guess_columns(
    names: list[str], dates: Sequence[str] = ()
) -> tuple[str | None, str, str | None]:
    """x, y and σ, given the names of the columns of numbers and of dates.

    >>> guess_columns(["ID", "Depth", "T"])
    ('Depth', 'T', None)
    >>> guess_columns(["Temperatura", "DP", "Profundidade"])
    ('Profundidade', 'Temperatura', 'DP')
    """
    sigma = next((name for name in names[1:] if _SIGMA.search(name)), None)
    place_of_sigma = names.index(sigma) if sigma else len(names)
    before, after = names[:place_of_sigma], names[place_of_sigma + 1 :]
    before = [name for name in before if not GROUP.search(name)] or before
    date = dates[0] if dates else None
    if len(before) == 1:
        x = date or next(filter(_is_depth_or_distance, after), None)
        return x, before[0], sigma
    if date and before[0] == "DOY":  # an observatory's day of the year
        return date, before[1], sigma
    *others, last = before
    # A last column of depths is y only after a place or time, as in a bathymetric line.
    if _is_depth_or_distance(last) and not any(map(_is_place_or_time, others)):
        return last, others[-1] if sigma else others[0], sigma
    x = next(filter(DEPTH.search, others), others[0])
    return x, last if sigma else before[before.index(x) + 1], sigma


def _is_depth_or_distance(name: str) -> bool:
    return bool(DEPTH.search(name) or _DISTANCE.search(name))


def _is_place_or_time(name: str) -> bool:
    return _is_depth_or_distance(name) or bool(_OTHER_PLACE_OR_TIME.search(name))
