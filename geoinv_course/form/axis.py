"""x as a polynomial takes it: counted from an origin, and for dates in a unit."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from geoinv_course.typed_numbers import Context, read_number
from geoinv_helpers.errors import InputError
from geoinv_helpers.language import gettext, gettext_noop

from .boxes import read_box, typed_in
from .settings import Settings, short

SECONDS_IN = dict(years=31_557_600, days=86_400, hours=3600, minutes=60, seconds=1)
UNIT_LABELS = {
    "years": gettext_noop("years"),
    "days": gettext_noop("days"),
    "hours": gettext_noop("hours"),
    "minutes": gettext_noop("minutes"),
    "seconds": gettext_noop("seconds"),
}
NO_DAY = pd.Timestamp(0)  # where find_dates puts a time of day that has no date
_TIME = r"\d\d?:\d\d(:\d\d(\.\d+)?)?"


@dataclass(frozen=True)
class Axis:
    """x is a column less `origin`. With a `unit` of time, both of those are dates."""

    origin: Any = 0.0
    unit: str = ""
    context: Context = field(default_factory=Context)  # for a typed value of x

    def x_of(self, values: Any) -> Any:
        """x for one value of the column, or for many."""
        step = pd.Timedelta(SECONDS_IN[self.unit], "s") if self.unit else 1
        return (values - self.origin) / step

    def read(self, text: str) -> float:
        """x for a value that is typed as it would stand in the column."""
        if self.unit:
            return float(self.x_of(read_period(text, self.origin).start_time))
        return float(self.x_of(read_number(text, self.context)))

    @property
    def time_label(self) -> str:
        """What x counts, if the column holds dates."""
        unit = gettext(UNIT_LABELS[self.unit])
        return gettext("{unit} since {date}").format(unit=unit, date=self.origin_text)

    @property
    def origin_text(self) -> str:
        """The origin as it could be typed; empty if it is zero."""
        if not self.unit:
            return short(self.origin) if self.origin else ""
        is_midnight = self.origin == self.origin.normalize()
        if is_midnight and self.origin != NO_DAY:
            return str(self.origin.date())
        return str(self.origin).removeprefix(f"{NO_DAY.date()} ").removesuffix(":00")


def axis_for(values: "pd.Series[Any]", settings: Settings, context: Context) -> Axis:
    """Centre dates, which keeps their powers apart, unless the settings say otherwise.

    >>> dates = pd.Series(pd.to_datetime(["2021-05-04 09:10", "2021-05-04 13:00"]))
    >>> axis = axis_for(dates, Settings("g"), Context())
    >>> axis.unit, axis.origin_text
    ('hours', '2021-05-04 11:00')
    """
    typed, label = settings.origin.strip(), gettext("count x from")
    if not holds_dates(values):
        return Axis(read_box(typed or "0", label, context), context=context)
    span = values.max() - values.min()
    middle = values.min() + span / 2
    fits = (u for u, size in SECONDS_IN.items() if span.total_seconds() >= 2 * size)
    unit = next(fits, "seconds")
    if typed:
        with typed_in(label):
            origin = read_period(typed, middle).start_time
    elif unit == "years":
        nearest_year = middle.year + 1 if middle.month > 6 else middle.year
        origin = pd.Timestamp(nearest_year, 1, 1)
    else:
        origin = middle.round(f"{SECONDS_IN[unit]}s")
    return Axis(origin, settings.time_unit or unit)


def holds_dates(values: "pd.Series[Any]") -> bool:
    return pd.api.types.is_datetime64_dtype(values)


def read_period(text: str, day: pd.Timestamp) -> pd.Period:
    """Read a year, a month, a date or a moment. A lone time of day is on `day`."""
    text = text.strip()
    whole = f"{day.date()} {text}" if re.fullmatch(_TIME, text) else text
    if re.fullmatch(rf"\d{{4}}(-\d\d?(-\d\d?([ T]{_TIME})?)?)?", whole):
        with suppress(ValueError):
            pd.to_datetime(whole, format="ISO8601")  # Period would swap day and month
            return pd.Period(whole)
    raise InputError(
        gettext("“{text}” is not understood.").format(text=text),
        gettext("Type a date, year first, such as 2021-05-04 or 2021-05-04 09:30."),
    )
