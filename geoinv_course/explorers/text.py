"""Users' text in a page or under a picture. It stays text, but for $TeX$."""

import base64
import html
import io
import re
import textwrap
from collections.abc import Iterable, Sequence
from functools import lru_cache

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.mathtext import MathTextParser

from .pictures import DPI, Picture, picture_of
from .style import course_style, literal

# Pandoc's rule, by which "$5 or $6" is money.
_FORMULA = re.compile(r"((?<!\\)\$[^\s$](?:[^$]*[^\s$\\])?\$(?!\d))")
_SIZE = 10  # points


def as_html(lines: Iterable[str], tag: str = "div", *, tex: bool = False) -> str:
    """HTML for lines of plain text. With `tex`, formulas are typeset."""
    convert = _with_formulas if tex else html.escape
    return "".join(f"<{tag}>{convert(line)}</{tag}>" for line in lines)


def as_picture(lines: Sequence[str], width: int, *, tex: bool = False) -> Picture:
    """Lines of text, centred on a strip that is `width` pixels wide."""
    per_line = max(int(width / DPI * 72 / (0.58 * _SIZE)), 10)
    rows: list[str] = []
    for line in lines:
        parts = _FORMULA.split(line) if tex else [line]
        if any(map(_typeset, parts)):
            rows.append("".join(p if _typeset(p) else literal(p) for p in parts))
        else:
            rows += map(literal, textwrap.wrap(line, per_line))
    with course_style():
        strip = Figure(figsize=(width / DPI, (len(rows) + 0.4) * 1.45 * _SIZE / 72))
        for number, row in enumerate(rows):
            y = 1 - (number + 0.7) / (len(rows) + 0.4)
            strip.text(0.5, y, row, size=_SIZE, color="#444", ha="center", va="center")
        return Picture(picture_of(strip).pixels, " ".join(lines))


def _with_formulas(line: str) -> str:
    return "".join(_typeset(part) or html.escape(part) for part in _FORMULA.split(line))


@lru_cache(maxsize=256)
def _typeset(text: str) -> str:
    """An <img> of a formula, or "" if it is none. Widgets have no MathJax to ask."""
    if not _FORMULA.fullmatch(text):
        return ""
    font = FontProperties(size=_SIZE)
    with course_style():
        try:
            width, height, depth, *_ = MathTextParser("path").parse(text, 72, font)
        except ValueError:
            return ""
        width, height, depth = width + 1, height + 2, depth + 1  # room for the ink
        figure, svg = Figure(figsize=(width / 72, height / 72)), io.BytesIO()
        figure.text(0, depth / height, text, fontproperties=font)
        figure.set_facecolor("none")
        with mpl.rc_context({"svg.fonttype": "path"}):
            figure.savefig(svg, format="svg", metadata={"Date": None})
    source = f"data:image/svg+xml;base64,{base64.b64encode(svg.getvalue()).decode()}"
    place = f"height:{height / _SIZE:.2f}em;vertical-align:{-depth / _SIZE:.2f}em"
    alt = html.escape(text.strip("$"))
    return f'<img class="geoinv-formula" alt="{alt}" style="{place}" src="{source}">'
