"""The SVG that a browser gets for one frame of an explorer."""

# Matplotlib's SVG renderer has no annotations.
# mypy: allow-untyped-calls

import io
from collections.abc import Iterable
from contextlib import nullcontext
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import GraphicsContextBase
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.transforms import IdentityTransform, Transform

from .pictures import Picture

POINTS_PER_INCH = 72
_NO_METADATA = dict.fromkeys(["Creator", "Date", "Format", "Type"])


def svg_of_marks(marks: Iterable[Artist], figure: Figure) -> bytes:
    """Only these marks of the figure, on a clear background."""
    text = io.StringIO()
    width, height = figure.get_size_inches() * POINTS_PER_INCH
    renderer = _Renderer(width, height, text, metadata=_NO_METADATA)
    for mark in marks:
        mark.draw(renderer)
    renderer.finalize()
    return text.getvalue().encode()


def svg_of_picture(picture: Picture) -> bytes:
    """A whole picture, wrapped so that it can take the place of the marks."""
    width, height = picture.pixels.size
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}">'
        f'<image width="{width}" height="{height}" '
        f'href="data:image/png;base64,{picture.base64()}"/></svg>'
    ).encode()


class _Renderer(RendererSVG):
    """Writes plain dots as one stroked path, and formulas as outlines."""

    def draw_text(self, *arguments: Any, **options: Any) -> None:
        ismath = options.get("ismath")
        # A browser does not have the fonts that Matplotlib uses for mathematics.
        with mpl.rc_context({"svg.fonttype": "path"}) if ismath else nullcontext():
            super().draw_text(*arguments, **options)

    def draw_markers(
        self,
        gc: GraphicsContextBase,
        marker_path: Path,
        marker_trans: Transform,
        path: Path,
        trans: Transform,
        rgbFace: Any = None,
    ) -> None:
        is_circle = np.array_equal(marker_path.vertices, Path.unit_circle().vertices)
        # One path would not darken where translucent dots overlap.
        is_solid = rgbFace is not None and rgbFace[3] == 1
        if not (is_circle and is_solid) or gc.get_linewidth():
            super().draw_markers(gc, marker_path, marker_trans, path, trans, rgbFace)
            return
        centres = trans.transform(path.vertices).round(1)
        # Dots that are NaN or far outside the picture are left out.
        centres = centres[(np.abs(centres) < 1e4).all(axis=1)]
        # A stroke of almost no length with round caps is a disc.
        strokes = (centres[:, None] + [[0, 0], [0.01, 0]]).reshape(-1, 2)
        codes = np.tile([Path.MOVETO, Path.LINETO], len(centres))
        dots = Path(strokes, codes)
        dots.should_simplify = False
        gc.set_foreground(rgbFace)
        gc.set_linewidth(2 * marker_trans.transform([1, 0])[0])
        gc.set_capstyle("round")
        self.draw_path(gc, dots, IdentityTransform())
