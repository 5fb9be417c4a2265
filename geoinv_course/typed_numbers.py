"""Read a number as a person types it, or say why that cannot be done.

explorers/number.js has the same grammar for the browser. Both are tested against one
table of cases, tests/typed_numbers.json.
"""

import math
import re
import unicodedata
from dataclasses import dataclass

from geoinv_helpers.errors import InputError
from geoinv_helpers.language import gettext

_PLAIN_SYMBOLS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻−–", "0123456789+---")
_DIGITS = r"[0-9.,]+(?:[ _'][0-9][0-9.,]*)*"
_POWER = r"[+-]?[0-9]+"
_NUMBER = re.compile(
    rf"(?P<sign>[+-]?) ?(?:10\^(?P<ten_to>{_POWER})"
    rf"|(?P<digits>{_DIGITS})(?:(?:[eE]|×10\^)(?P<power>{_POWER}))?)"
)
_UNGROUPED = re.compile(r"[0-9]+[.,]?[0-9]*|[.,][0-9]+")
# Thousands set apart by one mark throughout, then perhaps decimals after another.
_GROUPED = re.compile(
    r"[1-9][0-9]{0,2}(?P<mark>[., _'])[0-9]{3}(?:(?P=mark)[0-9]{3})*"
    r"(?:(?!(?P=mark))[.,][0-9]*)?"
)


@dataclass(frozen=True)
class Context:
    """What is known of a number before it is typed."""

    unit: str = ""  # which may follow the number
    decimal: str = "."  # the decimal mark that this user is likely to type
    low: float = -math.inf  # the range in which the number is expected
    high: float = math.inf


class NumberError(InputError):
    """`problem` is a key of `problem_sentences`, and `fields` fill that sentence."""

    def __init__(self, problem: str, **fields: str) -> None:
        super().__init__(problem_sentences()[problem].format(**fields))
        self.problem, self.fields = problem, fields


def problem_sentences() -> dict[str, str]:
    """What to say for each kind of problem, here and in the browser."""
    return {
        "not_a_number": gettext("“{text}” is not a number."),
        "ambiguous": gettext(
            "“{text}” can be read in two ways. Type {small} or {large}."
        ),
        "other_unit": gettext(
            "“{text}” is not a number in {unit}. Type the value in {unit}."
        ),
        "no_unit": gettext("“{text}” is not a number alone. Type it without a unit."),
        "not_finite": gettext(
            "“{text}” is too large or too small for the computer, or divides by zero."
        ),
    }


def read_number(text: str, context: Context | None = None) -> float:
    """The number that is meant. If that is in doubt, raise a NumberError.

    >>> [read_number(text) for text in ("−0,25", "10**4", "8.9×10⁻²", "1.234,5")]
    [-0.25, 10000.0, 0.089, 1234.5]
    >>> read_number("1,000 m", Context("m", low=100, high=5000))
    1000.0
    """
    text, context = text.strip(), context or Context()
    plain = plain_symbols(text)
    top = _NUMBER.match(plain)
    if top is None:
        raise NumberError("not_a_number", text=text)
    rest = plain[top.end() :]
    bottom = _NUMBER.match(rest, 1) if rest.startswith("/") else None
    if bottom is None:
        _check_unit(rest.strip(), context.unit, text)
        return _value_of(top, context, text)

    if "×" in bottom[0]:  # 1/2×10³ may be 500 or 0.0005
        raise NumberError("not_a_number", text=text)
    _check_unit(rest[bottom.end() :].strip(), context.unit, text)
    no_range = Context(decimal=context.decimal)  # The range is that of the quotient.
    above, below = _value_of(top, no_range, text), _value_of(bottom, no_range, text)
    return _checked(above / below if below else math.inf, above == 0, text)


def plain_symbols(text: str) -> str:
    """Write each operator in one way, with no spaces around it.

    >>> plain_symbols("−2 * 10**(-3)"), plain_symbols("2·10⁻³")
    ('-2×10^-3', '2×10^-3')
    """
    text = re.sub(r"[⁺⁻]?[⁰¹²³⁴-⁹]+", r"^\g<0>", text).translate(_PLAIN_SYMBOLS)
    text = re.sub(r"\s+", " ", text)
    text = re.sub(r" ?(\*\*|\^) ?", "^", text)
    text = re.sub(rf"\^[({{]({_POWER})[)}}]", r"^\1", text)
    text = re.sub(r" ?[×xX*·⋅] ?(?=10\^)", "×", text)
    return re.sub(r" ?/ ?", "/", text)


def _value_of(number: re.Match[str], context: Context, text: str) -> float:
    sign, digits = number["sign"], number["digits"] or "1"
    power = number["ten_to"] or number["power"]
    ungrouped, grouped = _UNGROUPED.fullmatch(digits), _GROUPED.fullmatch(digits)
    if ungrouped and grouped and not power:
        return _decimals_or_thousands(sign + digits, context)
    if grouped and not ungrouped:
        digits = digits.replace(grouped["mark"], "")
    elif not ungrouped:
        raise NumberError("not_a_number", text=text)
    value = float(f"{sign}{digits.replace(',', '.')}e{power or 0}")
    return _checked(value, not digits.strip("0.,"), text)


def _decimals_or_thousands(text: str, context: Context) -> float:
    """Decide on a number such as 1,414 or 2.000, with three digits after one mark.

    Three things speak for decimals: the mark is the user's decimal mark; the last digit
    is not a needless zero; and only the small reading is in range. It takes two.
    Thousands need the other mark, and only the large reading in range.
    """
    whole, mark, last_three = text[:-4], text[-4], text[-3:]
    small, large = float(f"{whole}.{last_three}"), float(whole + last_three)
    small_fits = context.low <= small <= context.high
    large_fits = context.low <= large <= context.high
    is_decimal_mark = mark == context.decimal
    signs = [is_decimal_mark, not text.endswith("0"), small_fits and not large_fits]
    if large_fits and not small_fits:
        if not is_decimal_mark:
            return large
    elif sum(signs) >= 2:
        return small
    # With more or fewer than three decimals, a number has only one reading.
    decimals = last_three.rstrip("0") if text.endswith("0") else f"{last_three}0"
    raise NumberError(
        "ambiguous",
        text=text,
        small=f"{whole}.{decimals}" if decimals else whole,
        large=whole + last_three,
    )


def _checked(value: float, should_be_zero: bool, text: str) -> float:
    if not math.isfinite(value) or (value == 0 and not should_be_zero):
        raise NumberError("not_finite", text=text)
    return value


def _check_unit(typed: str, unit: str, text: str) -> None:
    """Only the expected unit may follow: 500 m is not 500 km, and 5 k is not 5."""
    if not typed or (unit and _loosely(typed) == _loosely(unit)):
        return
    if not (typed[0].isalpha() or typed[0] in "°%‰"):
        raise NumberError("not_a_number", text=text)
    if unit:
        raise NumberError("other_unit", text=text, unit=unit)
    raise NumberError("no_unit", text=text)


def _loosely(unit: str) -> str:
    """A unit without what is hard to type. A first M keeps its case: mega or milli."""
    unit = unicodedata.normalize("NFKC", re.sub("[ ^°º]", "", plain_symbols(unit)))
    return f"M{unit[1:].lower()}" if unit.startswith("M") else unit.lower()
