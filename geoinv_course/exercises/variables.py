"""What a student's function reads: the notebook's variables, or a template's dots."""

import dis
import inspect
import math
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from geoinv_helpers.language import gettext

# These do not depend on the lesson's data, so reading one is not a mistake.
_TOOLS = (ModuleType, np.random.Generator, np.random.RandomState, type(None))
_UNIVERSAL = (math.pi, math.e, math.inf)


def note_on_variables(
    function: Callable[..., Any], given: int, allowed: Collection[str]
) -> str:
    """Name what a function called with `given` arguments reads besides them."""
    through = gettext("`{name}` (through `{helper}`)")
    names = [
        through.format(name=name, helper=helper) if helper else f"`{name}`"
        for name, helper in lesson_variables(function, given).items()
        if name not in allowed
    ]
    if not names:
        return ""
    return gettext(
        "Your function takes {names} from the notebook, not from its arguments. The "
        "check tries other inputs than the lesson's."
    ).format(names=", ".join(names))


def lesson_variables(function: Callable[..., Any], given: int) -> dict[str, str]:
    """Each variable read, with the helper that reads it or "" for `function` itself."""
    readers = _with_its_helpers(function)
    if not readers:
        return {}
    notebook = readers[0].__globals__
    found = dict.fromkeys(_in_defaults(readers[0], given), "")
    for reader in readers:
        for name in _globals_read_by(reader):
            found.setdefault(name, "" if reader is readers[0] else reader.__name__)
    return {name: helper for name, helper in found.items() if _is_data(notebook[name])}


def has_blank(function: Callable[..., Any]) -> bool:
    """Whether a template's `...` is still in the function, or in what it reads."""
    return any(
        any(value is ... for value in _globals_read_by(reader).values())
        or any(map(_uses_dots_as_a_value, _with_nested(reader.__code__)))
        for reader in _with_its_helpers(function)
    )


def closure_of(function: FunctionType) -> dict[str, Any]:
    """What a nested function keeps from the function that made it."""
    kept = {}
    names, cells = function.__code__.co_freevars, function.__closure__ or ()
    for name, cell in zip(names, cells, strict=True):
        with suppress(ValueError):  # a name that was never given a value
            kept[name] = cell.cell_contents
    return kept


def _with_its_helpers(function: Callable[..., Any]) -> list[FunctionType]:
    """The function, then every other function of its notebook that it reaches."""
    function = inspect.unwrap(function)
    # The globals of a library's function are not a notebook.
    if not inspect.isfunction(function) or function.__globals__.get("__package__"):
        return []
    notebook = function.__globals__
    readers = [function]
    for reader in readers:  # The list grows as helpers are found.
        for value in (_globals_read_by(reader) | closure_of(reader)).values():
            helper: Any = inspect.unwrap(value) if callable(value) else None
            is_local = inspect.isfunction(helper) and helper.__globals__ is notebook
            if is_local and helper not in readers:
                readers.append(helper)
    return readers


def _with_nested(code: CodeType) -> Iterator[CodeType]:
    """The code, then that of each function and comprehension inside it."""
    yield code
    for nested in filter(inspect.iscode, code.co_consts):
        yield from _with_nested(nested)


def _globals_read_by(function: FunctionType) -> dict[str, Any]:
    # co_names would not do: it also lists attributes, such as the T of A.T.
    notebook = function.__globals__
    return {
        step.argval: notebook[step.argval]
        for code in _with_nested(function.__code__)
        for step in dis.get_instructions(code)
        if step.opname == "LOAD_GLOBAL" and step.argval in notebook
    }


def _uses_dots_as_a_value(code: CodeType) -> bool:
    """Whether there is a `...` that is not part of an index, as in `A[..., j]`."""
    steps = list(dis.get_instructions(code))
    # From Python 3.14, indexing is an operator that is shown as "[]".
    indexings = [s for s in steps if s.opname.endswith("_SUBSCR") or s.argrepr == "[]"]
    return any(
        step.argval is ... and not any(_encloses(other, step) for other in indexings)
        for step in steps
    )


def _encloses(outer: dis.Instruction, inner: dis.Instruction) -> bool:
    """Whether the source text of one instruction contains that of another."""
    (start, end), (inner_start, inner_end) = _span_of(outer), _span_of(inner)
    return start <= inner_start and inner_end <= end


def _span_of(step: dis.Instruction) -> tuple[tuple[int, int], tuple[int, int]]:
    line, end_line, column, end_column = (n or 0 for n in step.positions or [0] * 4)
    return (line, column), (end_line, end_column)


def _in_defaults(function: FunctionType, given: int) -> Iterator[str]:
    """The variables that stand as defaults of the arguments that are not given."""
    for parameter in list(inspect.signature(function).parameters.values())[given:]:
        for name, value in function.__globals__.items():
            # Equal small integers are one object, so only the name can link them.
            linked = name == parameter.name or not isinstance(value, int | str)
            if value is parameter.default and linked and not name.startswith("_"):
                yield name


def _is_data(value: Any) -> bool:
    is_universal = isinstance(value, float) and value in _UNIVERSAL
    return not (callable(value) or isinstance(value, _TOOLS) or is_universal)
