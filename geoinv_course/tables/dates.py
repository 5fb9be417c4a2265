"""Find the dates and times among a table's text columns."""

import re

import pandas as pd

_TIME = r"\d\d?:\d\d(?::\d\d(?:\.\d+)?)?"
_YEAR_LAST = r"^(\d\d?)[-/.](\d\d?)[-/.](\d{4})"
# For each way to write a date: its label, a pattern for its start, how to rewrite
# that start, and the format in which pandas then reads it. Saved results hold the
# labels as the names of columns, so they are not translated.
_ORDERS = [
    ("{name}", r"^(\d{4})[-/.](\d\d?)[-/.](\d\d?)", r"\1-\2-\3", "ISO8601"),
    ("{name} (day first)", _YEAR_LAST, r"\3-\2-\1", "ISO8601"),
    ("{name} (month first)", _YEAR_LAST, r"\3-\1-\2", "ISO8601"),
    ("{name}", rf"^(?={_TIME}$)", "1970-01-01 ", "ISO8601"),
    ("{name}", r"^(\d\d?)[- ]([A-Za-z]{3,9})[- ](\d{4})", r"\1 \2 \3", "mixed"),
]


def find_dates(table: pd.DataFrame) -> dict[str, "pd.Series[pd.Timestamp]"]:
    """Return every way to read the text columns as dates, each under a label.

    A column of days is also joined with each column of times of day. Times with an
    offset are converted to UTC. 01/02/2024 is given both ways, and never guessed.

    >>> table = pd.DataFrame({"day": ["30/01/2024"], "at": ["09:40"]})
    >>> find_dates(table)["day at"].tolist()
    [Timestamp('2024-01-30 09:40:00')]
    """
    text = {
        # Brazil's weather service writes 09:00 as 0900 UTC.
        str(name): column.str.replace(r"^(\d\d)(\d\d) UTC$", r"\1:\2", regex=True)
        for name, column in table.select_dtypes(exclude="number").items()
        if re.match(r"\d+[-/.: ]\w", str(next(iter(column.dropna()), "")))
    }
    times = [name for name in text if text[name].dropna().str.fullmatch(_TIME).all()]
    # A workbook gives a day as its midnight.
    bare = {name: column.str.removesuffix(" 00:00:00") for name, column in text.items()}
    days = [name for name in bare if not bare[name].str.contains(":", na=False).any()]
    joined = {f"{d} {t}": bare[d] + " " + text[t] for d in days for t in times}
    found = {}
    for name, column in (joined | text).items():
        readings = {}
        for label, start, plain, form in _ORDERS:
            if column.dropna().str.match(start).all():
                cells = column.str.replace(start, plain, regex=True)
                dates = pd.to_datetime(cells, format=form, utc=True, errors="coerce")
                if dates.count() == column.count():
                    readings[label] = dates.dt.tz_localize(None)
        for label, dates in readings.items():
            is_ambiguous = len(readings) > 1
            found[label.format(name=name) if is_ambiguous else name] = dates
    return found
