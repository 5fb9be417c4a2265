"""An explorer's own copy of a notebook function, and where in it an error arose."""

import io
import linecache
import pickle
import traceback
from collections.abc import Callable
from types import CodeType, FrameType, TracebackType
from typing import Any

import cloudpickle
from matplotlib.figure import Figure

from geoinv_helpers.language import gettext

from .private_pyplot import PrivatePyplot
from .sheet import SheetFigure
from .style import course_style

Function = Callable[..., Any]


def with_own_inputs(function: Function) -> tuple[Function, list[Figure]]:
    """Copy a function with the variables that it uses; also give their figures."""
    figures: list[Figure] = []
    code: list[CodeType] = []

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def persistent_id(self, item: object) -> int | None:
            # Code is shared. A copy would lose the name of its cell, which an error
            # needs in order to show its lines.
            if not isinstance(item, CodeType):
                return None
            code.append(item)
            return len(code) - 1

        def reducer_override(self, item: object) -> Any:
            if isinstance(item, Figure) and not isinstance(item, SheetFigure):
                figures.append(item)
            return super().reducer_override(item)

    class Unpickler(pickle.Unpickler):
        def persistent_load(self, index: int) -> CodeType:
            return code[index]

    buffer = io.BytesIO()
    try:
        # Pickling the function fills the list, so the list must come second.
        Pickler(buffer).dump((function, figures))
    except (TypeError, pickle.PicklingError) as error:
        message = gettext(
            "An explorer keeps a copy of every variable that {function} uses, and one "
            "of them cannot be copied: {error}."
        ).format(function=function.__name__, error=error)
        raise ValueError(message) from None
    buffer.seek(0)
    # The copy of an open figure joins pyplot, and Jupyter would show it under the cell.
    with course_style(), PrivatePyplot():
        copy, figures = Unpickler(buffer).load()
    return copy, figures


def users_lines(error: BaseException, function: Function) -> list[str]:
    """The lines of the notebook's own code that led to an error, outermost first."""
    return [
        gettext("line {number} of its cell, in {function}: {code}").format(
            number=number,
            function=frame.f_code.co_name,
            code=linecache.getline(frame.f_code.co_filename, number).strip(),
        )
        for frame, number in traceback.walk_tb(error.__traceback__)
        if _is_users(frame, function)
    ][-5:]


def users_traceback(error: BaseException, function: Function) -> TracebackType | None:
    """The traceback from the user's first line on, or all of it if there is none."""
    step = error.__traceback__
    while step is not None and not _is_users(step.tb_frame, function):
        step = step.tb_next
    return step or error.__traceback__


def _is_users(frame: FrameType, function: Function) -> bool:
    return frame.f_globals.get("__name__") in ("__main__", function.__module__)
