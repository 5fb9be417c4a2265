"""Read typed equations as F and h."""

import re

import numpy as np

from geoinv_helpers import polynomial_matrix
from geoinv_helpers.errors import InputError

from .axis import Axis
from .settings import NUMBER, Array, read_number

_TERM = re.compile(
    rf"\s*(?P<sign>[+-]?)\s*(?:(?P<factor>{NUMBER})\s*\*?\s*)?"
    r"(?:p\[(?P<index>\d{1,9})\]|y\((?P<x>[^()]*)\))\s*"
)


def read_constraints(
    equations: list[str], count: int, axis: Axis | None
) -> tuple[Array, Array]:
    """F and h for `count` parameters: those of a polynomial, if there is an `axis`.

    >>> read_constraints(["y(2) = 110", "p[1] - 3 p[2] = 0"], 3, Axis())
    (array([[ 1.,  2.,  4.],
           [ 0.,  1., -3.]]), array([110.,   0.]))
    """
    F, h = np.zeros((len(equations), count)), np.zeros(len(equations))
    for row, equation in enumerate(equations):
        left, equals, right = equation.replace("−", "-").partition("=")
        position = 0
        while position == 0 or position < len(left):
            term = _TERM.match(left, position)
            if not equals or term is None or (position and not term["sign"]):
                raise InputError(
                    f"“{equation}” is not understood.",
                    "Write parameters on the left and one number on the right, as in "
                    "p[0] + 2 p[1] = 110. The brackets count from 0.",
                )
            F[row] += _row_of(term, count, axis)
            position = term.end()
        if not F[row].any():
            raise InputError(f"In “{equation}” the parameters cancel.")
        h[row] = read_number(right, f"the right side of “{equation}”")
    return F, h


def _row_of(term: re.Match[str], count: int, axis: Axis | None) -> Array:
    factor = read_number(term["sign"] + (term["factor"] or "1"), "the factor")
    if term["index"] is None:
        if axis is None:
            raise InputError("y(x) needs a polynomial. With a matrix, write p[0] = ….")
        x = axis.read(term["x"], "x in y(x)")
        return factor * polynomial_matrix([x], count - 1).ravel()
    index = int(term["index"])
    if index >= count:
        raise InputError(f"There is no p[{index}]: the last is p[{count - 1}].")
    return factor * np.eye(1, count, index).ravel()
