"""x as a polynomial takes it: counted from an origin, and for dates in a unit."""

import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import pandas as pd

from geoinv_helpers.errors import InputError

from .settings import Settings, read_number, short

SECONDS_IN = dict(years=31_557_600, days=86_400, hours=3600, minutes=60, seconds=1)
NO_DAY = pd.Timestamp(0)  # where find_dates puts a time of day that has no date
_TIME = r"\d\d?:\d\d(:\d\d(\.\d+)?)?"


@dataclass(frozen=True)
class Axis:
    """x is a column less `origin`. With a `unit` of time, both of those are dates."""

    origin: Any = 0.0
    unit: str = ""

    def x_of(self, values: Any) -> Any:
        """x for one value of the column, or for many."""
        step = pd.Timedelta(SECONDS_IN[self.unit], "s") if self.unit else 1
        return (values - self.origin) / step

    def read(self, text: str, name: str) -> float:
        """x for a value that is typed as it would stand in the column."""
        if self.unit:
            return float(self.x_of(read_period(text, name, self.origin).start_time))
        return float(self.x_of(read_number(text, name)))

    @property
    def origin_text(self) -> str:
        """The origin as it could be typed; empty if it is zero."""
        if not self.unit:
            return short(self.origin) if self.origin else ""
        if self.origin == self.origin.normalize() != NO_DAY:
            return str(self.origin.date())
        return str(self.origin).removeprefix(f"{NO_DAY.date()} ").removesuffix(":00")


def axis_for(values: "pd.Series[Any]", settings: Settings) -> Axis:
    """Centre dates, which keeps their powers apart, unless the settings say otherwise.

    >>> dates = pd.Series(pd.to_datetime(["2021-05-04 09:10", "2021-05-04 13:00"]))
    >>> axis = axis_for(dates, Settings("g"))
    >>> axis.unit, axis.origin_text
    ('hours', '2021-05-04 11:00')
    """
    typed = settings.origin.strip()
    if not holds_dates(values):
        return Axis(read_number(typed or "0", "the origin of x"))
    span = values.max() - values.min()
    middle = values.min() + span / 2
    fits = (u for u, size in SECONDS_IN.items() if span.total_seconds() >= 2 * size)
    unit = next(fits, "seconds")
    if typed:
        origin = read_period(typed, "the origin of x", middle).start_time
    elif unit == "years":
        origin = pd.Timestamp(middle.year + (middle.month > 6), 1, 1)
    else:
        origin = middle.round(f"{SECONDS_IN[unit]}s")
    return Axis(origin, settings.time_unit or unit)


def holds_dates(values: "pd.Series[Any]") -> bool:
    return pd.api.types.is_datetime64_dtype(values)


def read_period(text: str, name: str, day: pd.Timestamp) -> pd.Period:
    """Read a year, a month, a date or a moment. A lone time of day is on `day`."""
    text = text.strip()
    whole = f"{day.date()} {text}" if re.fullmatch(_TIME, text) else text
    if re.fullmatch(rf"\d{{4}}(-\d\d?(-\d\d?([ T]{_TIME})?)?)?", whole):
        with suppress(ValueError):
            pd.to_datetime(whole, format="ISO8601")  # Period would swap day and month
            return pd.Period(whole)
    raise InputError(
        f"Type a date for {name}, year first, such as 2021-05-04 or 2021-05-04 09:30, "
        f"not “{text}”."
    )
