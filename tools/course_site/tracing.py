"""Turn the `fault` of a `Rule` into a tree of decisions that a page can follow.

The function is called on symbols in place of numbers, once for each way through its
conditions. So the key stays the only statement of what is right.
"""

import re
from collections.abc import Callable
from itertools import count
from typing import Any

import numpy as np

from geoinv_course.exercises import Rule

MOST_WAYS = 2000
# NumPy's names for the operations that static/exercise.js can do.
_OPERATIONS = {
    *("add", "subtract", "multiply", "divide", "power", "maximum", "minimum"),
    *("negative", "absolute", "sqrt", "exp", "log", "logical_or", "logical_and"),
    *("less", "less_equal", "greater", "greater_equal", "equal", "not_equal"),
}


class Untraceable(Exception):
    """The function does something that the page cannot."""


def decisions_of(rule: Rule) -> dict[str, Any]:
    """The `steps` of arithmetic, and the `tree` that decides by them.

    A step is [operation, earlier steps...], ["entry", index] or ["number", value].
    A tree is [step, tree if true, tree if false] or the reply, which is "" for a right
    answer, and where "⟦step|format⟧" stands for a number.
    """
    trace = _Trace()
    entries = [_Symbol(trace, "entry", i) for i in range(int(np.prod(rule.shape)))]
    answer = np.array(entries, dtype=object).reshape(rule.shape).view(_Symbols)
    ways = count(1)

    def tree(choices: dict[int, bool]) -> Any:
        if next(ways) > MOST_WAYS:
            raise Untraceable("It has too many conditions.")
        trace.choices = choices
        try:
            return rule.fault(answer.copy()) or ""
        except _Undecided as undecided:
            (step,) = undecided.args
        except Exception as error:
            raise Untraceable(str(error)) from error
        return [step, *(tree(choices | {step: truth}) for truth in (True, False))]

    return {"tree": tree({}), "steps": list(trace.steps)}


class _Undecided(BaseException):
    """A condition on which no choice has been made yet."""


class _Trace:
    """Each step with its number, and the truth chosen for each condition so far."""

    def __init__(self) -> None:
        self.steps: dict[tuple[Any, ...], int] = {}
        self.choices: dict[int, bool] = {}


class _Symbol(np.lib.mixins.NDArrayOperatorsMixin):
    """One number that depends on the answer."""

    def __init__(self, trace: _Trace, *step: Any) -> None:
        self.trace = trace
        # A step that was seen before keeps its number, and so its choice.
        self.step = trace.steps.setdefault(step, len(trace.steps))

    def __bool__(self) -> bool:
        if self.step not in self.trace.choices:
            raise _Undecided(self.step)
        return self.trace.choices[self.step]

    def __repr__(self) -> str:
        raise Untraceable("The page can write a number only with a format.")

    def __format__(self, spec: str) -> str:
        if not re.fullmatch(r"\+?z?\.\d+[fg%]", spec):
            raise Untraceable(f"The page cannot write a number as {spec!r}.")
        return f"⟦{self.step}|{spec}⟧"

    def __array_ufunc__(self, *arguments: Any, **options: Any) -> Any:
        return _apply(*arguments, **options)

    def _in_place(self, other: Any) -> Any:
        return NotImplemented  # As for a float, `x += 1` then makes a new one.

    __iadd__ = __isub__ = __imul__ = __itruediv__ = _in_place


class _Symbols(np.ndarray[Any, Any]):
    """An array of symbols, whose `max` is one step and not a series of conditions."""

    def __array_ufunc__(self, *arguments: Any, **options: Any) -> Any:
        return _apply(*arguments, **options)


def _apply(ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
    arrays = [np.asarray(item, dtype=object) for item in inputs]
    if ufunc is np.matmul:
        return _wrapped(np.matmul(*arrays))
    if ufunc is np.square:
        return inputs[0] * inputs[0]
    if ufunc.__name__ not in _OPERATIONS or method not in ("__call__", "reduce"):
        raise Untraceable(f"The page has no {ufunc.__name__}.")
    each = np.frompyfunc(_operation(ufunc), ufunc.nin, 1, identity=None)
    if method == "reduce":
        kept = {name: options[name] for name in ("axis", "keepdims") if name in options}
        result = each.reduce(*arrays, **kept)
    else:
        result = each(*arrays)
    for target in options.get("out", ()):
        target[...] = result
    return _wrapped(result)


def _operation(ufunc: np.ufunc) -> Callable[..., Any]:
    def operate(*operands: Any) -> Any:
        traces = [item.trace for item in operands if isinstance(item, _Symbol)]
        if not traces:
            return ufunc(*operands)
        symbols = [
            x if isinstance(x, _Symbol) else _Symbol(traces[0], "number", float(x))
            for x in operands
        ]
        return _Symbol(traces[0], ufunc.__name__, *(item.step for item in symbols))

    return operate


def _wrapped(result: Any) -> Any:
    is_symbolic = isinstance(result, np.ndarray) and result.dtype == object
    return result.view(_Symbols) if is_symbolic else result
