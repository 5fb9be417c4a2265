"""Read the numbers that are typed in the form, with the help of what the table says."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from geoinv_course.typed_numbers import Context, read_number
from geoinv_helpers.errors import InputError
from geoinv_helpers.language import gettext

# As in "Depth (m)", "Depth [m]" and "depth_m".
_UNIT_IN_NAME = re.compile(r"[(\[]([^()\[\]]+)[)\]]$|_([A-Za-z]{1,4})$")


@contextmanager
def typed_in(place: str) -> Iterator[None]:
    """Start an error with its place: the label of a box, or a constraint."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error.cause}", error.remedy) from None


def read_box(
    text: str, label: str, context: Context, *, positive: bool = False
) -> float:
    """The number in the box that has this label."""
    if not text.strip():
        request = gettext("Type a number for {label}, such as 0.5 or 2e-3.")
        raise InputError(request.format(label=label))
    with typed_in(label):
        value = read_number(text, context)
    if positive and value <= 0:
        cause = gettext("{label} is {text}, but must be greater than zero.")
        raise InputError(cause.format(label=label, text=text.strip()))
    return value


def table_context(table: pd.DataFrame) -> Context:
    """A person is likely to type the decimal mark that their file has."""
    return Context(decimal=table.attrs.get("decimal", "."))


def column_context(table: pd.DataFrame, name: str | None) -> Context:
    """For a value of a column. With no name, it is the number of a row."""
    if name is None:
        return within_reach_of([1, len(table)], table_context(table))
    if not pd.api.types.is_numeric_dtype(table[name]):
        return table_context(table)
    in_name = _UNIT_IN_NAME.search(name)
    unit = in_name[1] or in_name[2] if in_name else ""
    unit = table.attrs.get("units", {}).get(name, unit)
    return within_reach_of(table[name], replace(table_context(table), unit=unit))


def within_reach_of(values: ArrayLike, context: Context) -> Context:
    """Expect a number within a factor of ten of the range of these values.

    >>> within_reach_of([100, 3000], Context())
    Context(unit='', decimal='.', low=10.0, high=30000.0)
    """
    finite = np.asarray(values, float)[np.isfinite(values)]
    if not finite.size:
        return context
    low, high = float(finite.min()), float(finite.max())
    return replace(context, low=min(low / 10, low * 10), high=max(high / 10, high * 10))


def or_smaller(context: Context) -> Context:
    """For a σ or a difference, which may be far smaller than the values themselves."""
    size = max(abs(context.low), abs(context.high))
    return replace(context, low=-size, high=size)
