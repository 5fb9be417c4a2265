"""Which parts of a text are $TeX$, and how to give any text to Matplotlib safely."""

import re
from functools import lru_cache

from matplotlib.mathtext import MathTextParser

# A dollar sign may also be money, as in "$5 or $6", "R$/US$" and "cost ($)".
_FORMULA = re.compile(  # not translated
    r"""
    (?<!\\) (
        \$ [^$]* \\[A-Za-z] [^$]* (?<!\\) \$  # It holds a command, such as \mu.
    |
        (?: (?<![A-Z]) \$ | \$ (?=[\\^_={]) )  # It does not open as US$ does,
        (?! [\s/)\],;] ) [^$]+                 # nor as "$ 5" and "$/t" do,
        (?<![\s\\]) \$ (?!\d)                  # and does not close on a price.
    )
    """,
    re.VERBOSE,
)


def split_formulas(text: str) -> list[tuple[str, bool]]:
    r"""The parts of a text, each with whether it is a formula that can be typeset.

    >>> split_formulas(r"US$ 5 for each m$^2$, or \$6")
    [('US$ 5 for each m', False), ('$^2$', True), (', or $6', False)]
    """
    parts = []
    for index, part in enumerate(_FORMULA.split(text)):
        is_between_dollars = index % 2 == 1
        if is_between_dollars:
            parts.append((part, _can_be_typeset(part)))
        else:
            parts.append((part.replace(r"\$", "$"), False))
    return parts


def literal(text: str) -> str:
    """Text that Matplotlib will not take for TeX: a "$" in a user's name stays one."""
    return str(text).replace("$", r"\$")


def with_formulas(text: str) -> str:
    """Text in which Matplotlib will typeset the formulas, and nothing else."""
    if "$" not in str(text):
        return str(text)
    # Matplotlib reads each line by itself.
    return "\n".join(map(_line_with_formulas, str(text).split("\n")))


def _line_with_formulas(line: str) -> str:
    parts = split_formulas(line)
    marked = "".join(part if is_tex else literal(part) for part, is_tex in parts)
    if any(is_tex for _, is_tex in parts) and not _can_be_typeset(marked):
        return literal(line)
    return marked


@lru_cache(maxsize=256)
def _can_be_typeset(text: str) -> bool:
    try:
        MathTextParser("path").parse(text)
    except (ValueError, RecursionError):
        return False
    return True
