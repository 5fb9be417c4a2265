"""The frames of an explorer: quick where that is sure to be right, whole elsewhere.

Ticks, labels and layout are the slow part of a figure, and encoding pixels is the
next slowest. While a function draws only the panels' own marks, and they ask for
the same legends and colour bars, both are done once: a frame is then just the marks,
as SVG over that background. Any other frame is a new figure, drawn whole.
"""

# Matplotlib's SVG renderer has no annotations.
# mypy: allow-untyped-calls

import io
from collections.abc import Callable, Sequence
from copy import deepcopy
from functools import cache
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axis import Axis
from matplotlib.backend_bases import GraphicsContextBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.transforms import IdentityTransform, Transform
from PIL import Image
from threadpoolctl import ThreadpoolController

from .capture import Capture
from .panel import Limits, Panel
from .pictures import DPI, Picture, picture_of
from .sheet import Sheet
from .style import course_style

_NO_METADATA = dict.fromkeys(["Creator", "Date", "Format", "Type"])
Draw = Callable[..., Any]


class Frames:
    """Draws the frames of one explorer.

    Attributes
    ----------
    background : Picture
        What lies under the last frame's SVG.
    printed : io.StringIO
        What the function printed on its last call, even one that failed.
    """

    def __init__(
        self,
        panels: Sequence[Panel],
        backdrop: Draw | None = None,
        outside: Sequence[Figure] = (),
    ) -> None:
        """`outside` holds figures made before the function, on which it draws."""
        self._panels, self._backdrop, self._outside = panels, backdrop, outside
        self._stage: _Stage | None = None
        self._first_limits: list[tuple[Limits, Limits]] = []
        self._colour_limits: list[dict[Any, Limits]] = [{} for _ in panels]
        self.background: Picture
        self.printed: io.StringIO

    def draw(self, function: Draw) -> tuple[bytes, Any]:
        """Call `function` on the panels; give the SVG and its result."""
        self.printed = io.StringIO()
        # Idle BLAS threads spin, and take the core that the browser needs to paint.
        with _thread_pools().limit(limits=1), course_style():
            stage, self._stage = self._stage, None  # An error may leave it spoilt.
            if stage is not None:
                stage.clear()
                result, _, plain = self._call(function, stage.sheet)
                if plain and stage.suits_its_marks():
                    self._stage = stage
                    return stage.svg(), result
            return self._draw_whole(function)

    def picture(self) -> Picture:
        """The last frame, as pixels."""
        with course_style():
            return self._stage.over(self.background) if self._stage else self.background

    def _draw_whole(self, function: Draw) -> tuple[bytes, Any]:
        sheet = Sheet(self._panels)
        for panel, limits in zip(sheet.panels, self._colour_limits, strict=True):
            panel._colour_limits = limits
        stage = _Stage(sheet, self._backdrop)
        result, capture, plain = self._call(function, sheet)
        if plain and stage.can_be_layered():
            self.background = stage.make_background(self._first_limits)
            self._stage, svg = stage, stage.svg()
        else:
            sheet.finish()
            sheet.flag_off_scale()
            self.background = capture.picture()
            svg = _as_svg(self.background)
        return svg, result

    def _call(self, function: Draw, sheet: Sheet) -> tuple[Any, Capture, bool]:
        """Give the result, the capture, and whether only marks were drawn."""
        capture = Capture(sheet)
        self.printed = capture.printed
        with capture.pyplot(), capture.output():
            result = function(*sheet.panels)
        capture.figures += self._outside
        if isinstance(result, Figure):
            capture.figures.append(result)
        return result, capture, not (sheet.apply_fields() or capture.used_matplotlib())


class _Stage:
    """A sheet with its backdrop, on which marks are drawn and cleared again."""

    def __init__(self, sheet: Sheet, backdrop: Draw | None) -> None:
        self.sheet, bare = sheet, set(_artists(sheet))
        if backdrop is not None:
            with Capture(sheet).pyplot():
                backdrop(*sheet.panels)
            sheet.apply_fields()
        self._fixed = set(_artists(sheet))
        self._scenery = [item for item in _artists(sheet) if item not in bare]
        for panel in sheet.panels:
            panel._axes_lent = False
            for axis in (panel._axes.xaxis, panel._axes.yaxis):
                if axis.majorTicks[0].gridline.get_visible():
                    self._scenery.append(axis)
        self._opening = deepcopy([(p._surround, p._watched) for p in sheet.panels])

    def clear(self) -> None:
        for mark in self._marks():
            mark.remove()
        opening = deepcopy(self._opening)
        for panel, state in zip(self.sheet.panels, opening, strict=True):
            panel._surround, panel._watched = state
        self.sheet.panels[0]._make_current()

    def can_be_layered(self) -> bool:
        """Whether no twin axes, colour bar or grid of the backdrop covers a mark."""
        alone = len(self.sheet.figure.axes) == len(self.sheet.panels)
        return alone and not any(isinstance(item, Axis) for item in self._needs()[1])

    def suits_its_marks(self) -> bool:
        """Whether the background is the one that the present marks would be given."""
        return self._needs() == self._met

    def make_background(self, first_limits: list[tuple[Limits, Limits]]) -> Picture:
        """Finish the sheet and draw it without the marks. The first limits are kept."""
        self._met, marks = self._needs(), self._marks()
        self._in_front = self._met[1]
        for panel, (x, y) in zip(self.sheet.panels, first_limits, strict=False):
            panel._surround.xlim = panel._surround.xlim or x
            panel._surround.ylim = panel._surround.ylim or y
        self.sheet.finish()
        if not first_limits:
            every = [panel._axes for panel in self.sheet.panels]
            first_limits += [(axes.get_xlim(), axes.get_ybound()) for axes in every]
        self._fixed = set(_artists(self.sheet)) - set(marks)
        hidden = [item for item in marks + self._in_front if item.get_visible()]
        for item in hidden:
            item.set_visible(False)
        background = picture_of(self.sheet.figure)
        for item in hidden:
            item.set_visible(True)
        for panel in self.sheet.panels:
            panel._axes.set_autoscale_on(False)  # Later marks must fit these ticks.
        self.sheet.figure.set_dpi(72)  # SVG is measured in points.
        return background

    def svg(self) -> bytes:
        self.sheet.flag_off_scale()
        text = io.StringIO()
        width, height = self.sheet.figure.get_size_inches() * 72
        renderer = _DotRenderer(width, height, text, metadata=_NO_METADATA)
        self._draw_marks(renderer)
        renderer.finalize()
        return text.getvalue().encode()

    def over(self, background: Picture) -> Picture:
        renderer = RendererAgg(*background.pixels.size, DPI)
        pixels = np.asarray(renderer.buffer_rgba())
        pixels[...] = background.pixels.convert("RGBA")
        self.sheet.figure.set_dpi(DPI)
        self._draw_marks(renderer)
        self.sheet.figure.set_dpi(72)
        return Picture(Image.fromarray(pixels).convert("RGB"), background.alt)

    def _draw_marks(self, renderer: Any) -> None:
        for mark in sorted(self._in_front + self._marks(), key=Artist.get_zorder):
            mark.draw(renderer)

    def _marks(self) -> list[Artist]:
        return [item for item in _artists(self.sheet) if item not in self._fixed]

    def _needs(self) -> tuple[str, list[Artist]]:
        """What the marks want around them, and the scenery that is in front of one."""
        marks = self._marks()
        in_front = [
            item
            for item in self._scenery
            if any(m.zorder < item.zorder for m in marks if m.axes is item.axes)
        ]
        return repr([panel._surround for panel in self.sheet.panels]), in_front


def _artists(sheet: Sheet) -> list[Artist]:
    return [item for panel in sheet.panels for item in panel._axes.get_children()]


def _as_svg(picture: Picture) -> bytes:
    width, height = picture.pixels.size
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}">'
        f'<image width="{width}" height="{height}" '
        f'href="data:image/png;base64,{picture.base64()}"/></svg>'
    ).encode()


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


class _DotRenderer(RendererSVG):
    """Writes plain dots as one stroked path, not as an SVG element each."""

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
