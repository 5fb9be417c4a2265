"""Read typed equations as F and h."""

import re

import numpy as np

from geoinv_course.typed_numbers import Context, read_number
from geoinv_helpers import polynomial_matrix
from geoinv_helpers.errors import InputError
from geoinv_helpers.language import gettext

from .axis import Axis
from .boxes import or_smaller, typed_in
from .settings import Array

_TERM = re.compile(
    r"\s*(?P<sign>[-+−–]?)\s*(?P<factor>.*?)\s*[*×·]?\s*"
    r"(?:p\[(?P<index>\d{1,9})\]|y\((?P<x>[^()]*)\))\s*"
)


def read_constraints(
    equations: list[str], count: int, axis: Axis | None, y_context: Context
) -> tuple[Array, Array]:
    """F and h for `count` parameters: those of a polynomial, if there is an `axis`.

    >>> read_constraints(["y(2) = 110", "p[1] - 3 p[2] = 0"], 3, Axis(), Context())
    (array([[ 1.,  2.,  4.],
           [ 0.,  1., -3.]]), array([110.,   0.]))
    """
    F, h = np.zeros((len(equations), count)), np.zeros(len(equations))
    any_size = Context(decimal=y_context.decimal)
    for row, equation in enumerate(equations):
        terms, right = _split(equation)
        is_in_unit_of_y = all(t["x"] is not None and not t["factor"] for t in terms)
        with typed_in(f"“{equation}”"):
            for term in terms:
                factor = read_number(term["factor"] or "1", any_size)
                sign = 1 if term["sign"] in ("", "+") else -1
                F[row] += sign * factor * _row_of(term, count, axis)
            if not F[row].any():
                raise InputError(gettext("The parameters cancel."))
            context = or_smaller(y_context) if is_in_unit_of_y else any_size
            h[row] = read_number(right, context)
    return F, h


def _split(equation: str) -> tuple[list[re.Match[str]], str]:
    """The terms of the left side, and the text of the right side."""
    left, _, right = equation.partition("=")
    terms = list(_TERM.finditer(left))
    fill_the_left = bool(terms) and "".join(term[0] for term in terms) == left
    if not (fill_the_left and all(t["sign"] for t in terms[1:]) and right.strip()):
        raise InputError(
            gettext("“{equation}” is not understood.").format(equation=equation),
            gettext(
                "Write parameters on the left and one number on the right, as in "
                "p[0] + 2 p[1] = 110. The brackets count from 0."
            ),
        )
    return terms, right


def _row_of(term: re.Match[str], count: int, axis: Axis | None) -> Array:
    """The row of F for one p[j] or y(x)."""
    if term["index"] is None:
        if axis is None:
            raise InputError(
                gettext("y(x) needs a polynomial. With a matrix, write p[0] = ….")
            )
        return polynomial_matrix([axis.read(term["x"])], count - 1).ravel()
    index = int(term["index"])
    if index >= count:
        cause = gettext("There is no p[{index}]: the last is p[{last}].")
        raise InputError(cause.format(index=index, last=count - 1))
    return np.eye(1, count, index).ravel()
