"""Which of the notebook's variables a student's function reads."""

import dis
import inspect
import math
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

# These serve any inputs equally well, so reading one is no slip.
_TOOLS = (ModuleType, np.random.Generator, np.random.RandomState, type(None))
_UNIVERSAL = (math.pi, math.e, math.inf)


def note_on_variables(
    function: Callable[..., Any], given: int, allowed: Collection[str]
) -> str:
    """Name what a function called with `given` arguments reads besides them."""
    found = lesson_variables(function, given)
    names = [
        f"`{name}` (through `{helper}`)" if helper else f"`{name}`"
        for name, helper in found.items()
        if name not in allowed
    ]
    if not names:
        return ""
    return (
        f"Your function takes {', '.join(names)} from the notebook, not from its "
        "arguments. The check tries other inputs than the lesson's."
    )


def lesson_variables(function: Callable[..., Any], given: int) -> dict[str, str]:
    """Each variable read, with the helper that reads it or "" for `function` itself."""
    function = inspect.unwrap(function)
    # The globals of a library's function are not a notebook.
    if not inspect.isfunction(function) or function.__globals__.get("__package__"):
        return {}
    notebook = function.__globals__
    found = dict.fromkeys(_in_defaults(function, given), "")
    readers = [function]
    for reader in readers:  # grows as helpers are met
        names = [name for name in _globals_in(reader.__code__) if name in notebook]
        for name in names:
            found.setdefault(name, "" if reader is function else reader.__name__)
        for value in [*map(notebook.get, names), *closure_of(reader).values()]:
            helper: Any = inspect.unwrap(value) if callable(value) else None
            is_local = inspect.isfunction(helper) and helper.__globals__ is notebook
            if is_local and helper not in readers:
                readers.append(helper)
    return {name: helper for name, helper in found.items() if _is_data(notebook[name])}


def closure_of(function: FunctionType) -> dict[str, Any]:
    """What a nested function keeps from the function that made it."""
    kept = {}
    names, cells = function.__code__.co_freevars, function.__closure__ or ()
    for name, cell in zip(names, cells, strict=True):
        with suppress(ValueError):  # a name that was never given a value
            kept[name] = cell.cell_contents
    return kept


def _globals_in(code: CodeType) -> Iterator[str]:
    # co_names would not do: it also lists attributes, such as the T of A.T.
    for instruction in dis.get_instructions(code):
        if instruction.opname == "LOAD_GLOBAL":
            yield instruction.argval
    for nested in filter(inspect.iscode, code.co_consts):
        yield from _globals_in(nested)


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
