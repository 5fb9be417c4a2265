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

from .variables import closure_of

Operation = Callable[[Any, Any], Any]


class _Reading(NamedTuple):
    meant: Operation
    reply: str


def _inverse_by_power(matrix: Any, power: Any) -> Any:
    return np.linalg.inv(matrix) if power == -1 else matrix**power


_PRODUCT = "`*` multiplies entry by entry. A matrix product is written `@`."
_INVERSE = (
    "NumPy takes 1 over each entry, which is not the inverse of the matrix. Use "
    "`np.linalg.solve` or `np.linalg.inv`."
)
_TRANSPOSE = "a transpose is missing, or is one too many."
_READINGS: dict[type[ast.operator], tuple[Operation, list[_Reading]]] = {
    ast.Mult: (operator.mul, [_Reading(operator.matmul, _PRODUCT)]),
    ast.Pow: (operator.pow, [_Reading(_inverse_by_power, _INVERSE)]),
    ast.Div: (
        operator.truediv,
        [_Reading(lambda a, b: np.dot(a, np.linalg.inv(b)), _INVERSE)],
    ),
    ast.MatMult: (
        operator.matmul,
        [
            _Reading(lambda a, b: np.transpose(a) @ b, _TRANSPOSE),
            _Reading(lambda a, b: a @ np.transpose(b), _TRANSPOSE),
            _Reading(lambda a, b: b @ a, "the factors are in the wrong order."),
        ],
    ),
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
        written, _ = _READINGS[self.places[place][0]]
        try:
            meant = self.chosen[place].meant if place in self.chosen else written
            return meant(left, right)
        except (TypeError, ValueError):  # such as `@` with a scalar
            return written(left, right)


def operator_slip(
    function: Callable[..., Any], is_right: Callable[[Callable[..., Any]], bool]
) -> str:
    """The reply to a function that only its operators keep from being right, or ""."""
    rereader = _Rereader()
    if not (inspect.isfunction(function) and (twin := _rebuild(function, rereader))):
        return ""

    def mends(readings: dict[int, _Reading]) -> bool:
        rereader.chosen = readings
        with warnings.catch_warnings(action="ignore"):
            return is_right(twin)

    options = [
        (place, reading)
        for place, (kind, _) in enumerate(rereader.places)
        for reading in _READINGS[kind][1]
    ]
    as_in_matlab = {
        place: it for place, it in options if it.reply in (_PRODUCT, _INVERSE)
    }
    needed = next(filter(mends, [*(dict([one]) for one in options), as_in_matlab]), {})
    for spare in list(needed):  # blame no operator that was right as written
        rest = {place: it for place, it in needed.items() if place != spare}
        needed = rest if mends(rest) else needed
    first_of: dict[str, str] = {}
    for place, reading in needed.items():
        first_of.setdefault(reading.reply, rereader.places[place][1])
    return "\n".join(f"In `{text}`, {reply}" for reply, text in first_of.items())


def _rebuild(function: FunctionType, rereader: _Rereader) -> Callable[..., Any] | None:
    """A twin of `function` under the rereader's control, if its source can be had."""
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
        exec(f"_twin = {source}" if isinstance(node, ast.Lambda) else source, scope)
    except Exception:  # no source, or a default that can no longer be computed
        return None
    twin: Callable[..., Any] = scope[getattr(node, "name", "_twin")]
    return twin
