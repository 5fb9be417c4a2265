"""Slips of matrix notation, such as `*` for `@`, in any function exercise.

The student's function is run again with an operator read as it may have been meant.
The operator is blamed only if that makes the function right.
"""

import ast
import inspect
import linecache
import operator
import warnings
from collections.abc import Callable
from types import FunctionType
from typing import Any, NamedTuple

import numpy as np

from geoinv_helpers.language import gettext, gettext_noop

from .replies import shortened
from .variables import closure_of

Operation = Callable[[Any, Any], Any]


class _Reading(NamedTuple):
    meant: Operation
    reply: str


def _inverse_by_power(matrix: Any, power: Any) -> Any:
    return np.linalg.inv(matrix) if power == -1 else matrix**power


_PRODUCT = gettext_noop(
    "In `{code}`, `*` multiplies entry by entry. A matrix product is written `@`."
)
_INVERSE = gettext_noop(
    "In `{code}`, NumPy takes 1 over each entry, which is not the inverse of the "
    "matrix. Use `np.linalg.solve` or `np.linalg.inv`."
)
_TRANSPOSE = gettext_noop("In `{code}`, a transpose is missing, or is one too many.")
_ORDER = gettext_noop("In `{code}`, the factors are in the wrong order.")

_AS_WRITTEN: dict[type[ast.operator], Operation] = {
    ast.Mult: operator.mul,
    ast.Pow: operator.pow,
    ast.Div: operator.truediv,
    ast.MatMult: operator.matmul,
}
_READINGS: dict[type[ast.operator], list[_Reading]] = {
    ast.Mult: [_Reading(operator.matmul, _PRODUCT)],
    ast.Pow: [_Reading(_inverse_by_power, _INVERSE)],
    ast.Div: [_Reading(lambda a, b: np.dot(a, np.linalg.inv(b)), _INVERSE)],
    ast.MatMult: [
        _Reading(lambda a, b: np.transpose(a) @ b, _TRANSPOSE),
        _Reading(lambda a, b: a @ np.transpose(b), _TRANSPOSE),
        _Reading(lambda a, b: b @ a, _ORDER),
    ],
}


class _Rereader(ast.NodeTransformer):
    """Routes each operator through `operate`, which obeys the `chosen` readings."""

    def __init__(self) -> None:
        self.places: list[tuple[type[ast.operator], str]] = []
        self.chosen: dict[int, _Reading] = {}

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        text = ast.unparse(node)
        self.generic_visit(node)
        if type(node.op) not in _READINGS:
            return node
        place = ast.Constant(len(self.places))
        self.places.append((type(node.op), text))
        return ast.Call(
            ast.Name("_operate", ast.Load()), [place, node.left, node.right], []
        )

    def operate(self, place: int, left: Any, right: Any) -> Any:
        written = _AS_WRITTEN[self.places[place][0]]
        try:
            meant = self.chosen[place].meant if place in self.chosen else written
            return meant(left, right)
        except (TypeError, ValueError):  # such as `@` with a scalar
            return written(left, right)


def operator_slip(
    function: Callable[..., Any], is_right: Callable[[Callable[..., Any]], bool]
) -> str:
    """The reply to a function that is wrong only in its operators, or ""."""
    rereader = _Rereader()
    rebuilt = _rebuild(function, rereader) if inspect.isfunction(function) else None
    if rebuilt is None:
        return ""

    def mends(readings: dict[int, _Reading]) -> bool:
        rereader.chosen = readings
        with warnings.catch_warnings(action="ignore"):
            return is_right(rebuilt)

    options = [
        (place, reading)
        for place, (kind, _) in enumerate(rereader.places)
        for reading in _READINGS[kind]
    ]
    one_at_a_time = [{place: reading} for place, reading in options]
    all_as_in_matlab = {
        place: reading
        for place, reading in options
        if reading.reply in (_PRODUCT, _INVERSE)
    }
    needed = next(filter(mends, [*one_at_a_time, all_as_in_matlab]), {})
    for spare in list(needed):  # Blame no operator that was right as written.
        others = {place: needed[place] for place in needed if place != spare}
        if mends(others):
            needed = others
    first_place_of: dict[str, str] = {}
    for place, reading in needed.items():
        first_place_of.setdefault(reading.reply, rereader.places[place][1])
    return "\n".join(
        gettext(reply).format(code=shortened(code, 200))
        for reply, code in first_place_of.items()
    )


def _rebuild(function: FunctionType, rereader: _Rereader) -> Callable[..., Any] | None:
    """A copy of `function` that obeys the rereader, or None if it has no source."""
    code = function.__code__
    scope = function.__globals__ | closure_of(function) | {"_operate": rereader.operate}
    try:
        cell = ast.parse("".join(linecache.getlines(code.co_filename)))
        (node,) = (
            node
            for node in ast.walk(cell)
            if isinstance(node, ast.FunctionDef | ast.Lambda)
            and node.lineno == code.co_firstlineno
            and getattr(node, "name", "<lambda>") == code.co_name
        )
        if any(isinstance(part, ast.While) for part in ast.walk(node)):
            return None  # read another way, the loop might never end
        source = ast.unparse(rereader.visit(node))
        if isinstance(node, ast.Lambda):
            source = f"_rebuilt = {source}"
        exec(source, scope)
    except Exception:  # no source, or a default that can no longer be computed
        return None
    rebuilt: Callable[..., Any] = scope[getattr(node, "name", "_rebuilt")]
    return rebuilt
