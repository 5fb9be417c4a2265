"""Users' text in a page or beside a picture. It stays text, except for $TeX$."""

import base64
import html
import io
import textwrap
import warnings
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.mathtext import MathTextParser

from .formulas import literal, split_formulas, with_formulas
from .pictures import DPI, Picture, picture_of
from .style import course_style


class _Font(NamedTuple):
    size: float  # points
    weight: str
    colour: str
    letter_width: float  # as a share of the size; a little more than the average


_CAPTION = _Font(10, "normal", "#444", 0.58)
_HEADING = _Font(14, "bold", "black", 0.68)


def as_html(lines: Iterable[str], tag: str = "div", *, tex: bool = False) -> str:
    """HTML for lines of plain text. With `tex`, formulas are typeset."""
    convert = _html_with_formulas if tex else html.escape
    return "".join(f"<{tag}>{convert(line)}</{tag}>" for line in lines)


def as_picture(lines: Sequence[str], width: int, *, tex: bool = False) -> Picture:
    """Lines of text, centred on a strip that is `width` pixels wide."""
    return _strip(lines, width, tex, _CAPTION)


def as_heading(title: str, width: int, *, tex: bool = False) -> Picture:
    """A title, centred on a strip that goes above a picture `width` pixels wide."""
    return _strip([title], width, tex, _HEADING)


def _strip(lines: Sequence[str], width: int, tex: bool, font: _Font) -> Picture:
    letters_per_row = max(int(width / DPI * 72 / (font.letter_width * font.size)), 10)
    rows: list[str] = []
    for line in lines:
        if tex and any(is_tex for _, is_tex in split_formulas(line)):
            rows.append(with_formulas(line))  # Wrapping could cut a formula in two.
        else:
            convert = with_formulas if tex else literal
            rows += map(convert, textwrap.wrap(line, letters_per_row))
    height_in_rows = len(rows) + 0.4
    with course_style(), warnings.catch_warnings():
        # A letter that the font lacks is drawn as a box, which is warning enough.
        warnings.filterwarnings("ignore", "Glyph")
        strip = Figure(figsize=(width / DPI, height_in_rows * 1.45 * font.size / 72))
        for number, row in enumerate(rows):
            y = 1 - (number + 0.7) / height_in_rows
            text = strip.text(0.5, y, row, ha="center", va="center")
            text.set(size=font.size, weight=font.weight, color=font.colour)
        # A full stop makes a screen reader pause between the lines.
        alt = " ".join(f"{line.removesuffix('.')}." for line in lines)
        return Picture(picture_of(strip).pixels, alt)


def _html_with_formulas(line: str) -> str:
    return "".join(
        _formula_image(part) if is_tex else html.escape(part)
        for part, is_tex in split_formulas(line)
    )


@lru_cache(maxsize=256)
def _formula_image(formula: str) -> str:
    """An <img> of a formula. Widgets have no MathJax to typeset it."""
    size = _CAPTION.size
    font = FontProperties(size=size)
    with course_style():
        width, height, depth, *_ = MathTextParser("path").parse(formula, 72, font)
        width, height, depth = width + 1, height + 2, depth + 1  # a small margin
        figure, svg = Figure(figsize=(width / 72, height / 72)), io.BytesIO()
        figure.text(0, depth / height, formula, fontproperties=font)
        figure.set_facecolor("none")
        with mpl.rc_context({"svg.fonttype": "path"}):
            figure.savefig(svg, format="svg", metadata={"Date": None})
    source = f"data:image/svg+xml;base64,{base64.b64encode(svg.getvalue()).decode()}"
    place = f"height:{height / size:.2f}em;vertical-align:{-depth / size:.2f}em"
    alt = html.escape(formula.strip("$"))
    return f'<img class="geoinv-formula" alt="{alt}" style="{place}" src="{source}">'
