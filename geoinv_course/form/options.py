"""Read the keywords of read_table from what a student types, running nothing."""

import ast
import inspect
import re
from contextlib import suppress
from typing import Any

from geoinv_course.tables import MOST_CELLS, read_table
from geoinv_course.typed_numbers import Context, NumberError, read_number
from geoinv_helpers.errors import InputError
from geoinv_helpers.language import gettext

_, *KEYWORDS = inspect.signature(read_table).parameters


def read_options(text: str) -> dict[str, Any]:
    """Read keywords as they are written in Python.

    >>> read_options("decimal=',', skip=[*range(1, 3), 7]")
    {'decimal': ',', 'skip': [1, 2, 7]}
    """
    with suppress(SyntaxError, ValueError, TypeError):
        match ast.parse(f"f({text.strip()})", mode="eval").body:
            case ast.Call(func=ast.Name(), args=[], keywords=keywords) if all(
                keyword.arg in KEYWORDS for keyword in keywords
            ):
                return {str(k.arg): _value(k.value) for k in keywords}
    cause = gettext(
        "Write the options as for gi.read_table, such as decimal=',', skip=[3]. "
        "They are {keywords}."
    )
    raise InputError(cause.format(keywords=", ".join(KEYWORDS)))


def _value(node: ast.expr) -> Any:
    """A literal, or one with a range in it, as the reader spells a run of lines."""
    match node:
        case ast.Call(ast.Name("range"), [ast.Constant(int(a)), ast.Constant(int(b))]):
            if b - a <= MOST_CELLS:
                return list(range(a, b))
        case ast.List(items):
            runs = (
                _value(item.value) if isinstance(item, ast.Starred) else [_value(item)]
                for item in items
            )
            return [value for run in runs for value in run]
    return ast.literal_eval(node)


def read_codes(text: str, context: Context) -> list[float | str]:
    """Read missing-value codes: numbers or words.

    >>> read_codes("−999,25; n.d., 9999", Context())
    [-999.25, 'n.d.', 9999.0]
    """
    codes: list[float | str] = []
    for word in filter(None, map(str.strip, re.split(r";|,(?!\d)", text))):
        try:
            codes.append(read_number(word, context))
        except NumberError as error:
            if error.problem == "ambiguous":
                raise
            codes.append(word)
    return codes
