"""The frames of an explorer: quick where that is sure to be right, whole elsewhere.

Ticks, labels and layout are the slow part of a figure, and encoding pixels is the
next slowest. While a function draws only the panels' own marks, and they ask for
the same legends and colour bars, both are done once: a frame is then just the marks,
as SVG over that background. Any other frame is a new figure, drawn whole.
"""

import io
from collections.abc import Callable, Sequence
from copy import copy
from functools import cache
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from PIL import Image
from threadpoolctl import ThreadpoolController

from .canvas import Limits
from .capture import Capture
from .panel import Panel
from .pictures import DPI, Picture, picture_of
from .sheet import Sheet
from .style import course_style
from .svg import POINTS_PER_INCH, svg_of_marks, svg_of_picture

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
        self._panels = [copy(panel) for panel in panels]  # Later cells may change them.
        self._backdrop, self._outside = backdrop, outside
        self._layers: _Layers | None = None
        self._first_limits: list[tuple[Limits, Limits]] = []
        self._colour_limits: list[dict[Any, Limits]] = [{} for _ in panels]
        self.background: Picture
        self.printed: io.StringIO

    def draw(self, function: Draw) -> tuple[bytes, Any]:
        """Call `function` on the panels; give the SVG and its result."""
        self.printed = io.StringIO()
        # Idle BLAS threads spin, and take the core that the browser needs to paint.
        with _thread_pools().limit(limits=1), course_style():
            # If the function raises, the layers are in an unknown state and are lost.
            layers, self._layers = self._layers, None
            if layers is not None:
                layers.clear()
                result, _, only_marks = self._call(function, layers.sheet)
                if only_marks and layers.background_still_fits():
                    self._layers = layers
                    return layers.svg(), result
            return self._draw_whole(function)

    def picture(self) -> Picture:
        """The last frame, as pixels."""
        with course_style():
            return (
                self._layers.over(self.background) if self._layers else self.background
            )

    def _draw_whole(self, function: Draw) -> tuple[bytes, Any]:
        sheet = Sheet(self._panels)
        for canvas, limits in zip(sheet.canvases, self._colour_limits, strict=True):
            canvas.colour_limits = limits
        layers = _Layers(sheet, self._backdrop)
        result, capture, only_marks = self._call(function, sheet)
        if only_marks and layers.can_be_layered():
            self.background = layers.make_background(self._first_limits)
            self._layers, svg = layers, layers.svg()
        else:
            sheet.finish()
            sheet.flag_off_scale()
            self.background = capture.picture()
            svg = svg_of_picture(self.background)
        return svg, result

    def _call(self, function: Draw, sheet: Sheet) -> tuple[Any, Capture, bool]:
        """Give the result, the capture, and whether only marks were drawn."""
        capture = Capture(sheet)
        self.printed = capture.printed
        with capture.drawing(), capture.output():
            result = function(*sheet.panels)
        capture.figures += self._outside
        if isinstance(result, Figure):
            capture.figures.append(result)
        fields_changed = sheet.apply_fields()
        return result, capture, not (fields_changed or capture.used_matplotlib())


class _Layers:
    """A sheet in two layers: a background that is kept, and marks that are replaced."""

    def __init__(self, sheet: Sheet, backdrop: Draw | None) -> None:
        self.sheet, before_backdrop = sheet, set(_artists(sheet))
        if backdrop is not None:
            with Capture(sheet).drawing():
                backdrop(*sheet.panels)
            sheet.apply_fields()
        self._fixed = set(_artists(sheet))
        self._backdrop_items = [
            item for item in _artists(sheet) if item not in before_backdrop
        ]
        for canvas in sheet.canvases:
            canvas.axes_were_used = False  # The backdrop may use them freely.
            for axis in (canvas.axes.xaxis, canvas.axes.yaxis):
                if axis.majorTicks[0].gridline.get_visible():
                    self._backdrop_items.append(axis)
        self._state_without_marks = [
            (canvas, canvas.requests.copy(), canvas.checked_points.copy())
            for canvas in sheet.canvases
        ]

    def clear(self) -> None:
        """Take away the marks, and all that they asked of their canvases."""
        for mark in self._marks():
            mark.remove()
        for canvas, requests, points in self._state_without_marks:
            canvas.requests, canvas.checked_points = requests.copy(), points.copy()
        self.sheet.canvases[0].make_current()

    def can_be_layered(self) -> bool:
        """Whether no twin axes, colour bar or grid of the backdrop covers a mark."""
        has_extra_axes = len(self.sheet.figure.axes) != len(self.sheet.canvases)
        grid_covers = any(isinstance(item, Axis) for item in self._items_over_marks())
        return not (has_extra_axes or grid_covers)

    def background_still_fits(self) -> bool:
        """Whether the background is the one that the present marks would be given."""
        same_requests = self._requests() == self._background_requests
        return same_requests and self._items_over_marks() == self._in_front

    def make_background(self, first_limits: list[tuple[Limits, Limits]]) -> Picture:
        """Finish the sheet and draw it without the marks. The first limits are kept."""
        canvases, marks = self.sheet.canvases, self._marks()
        self._background_requests = self._requests()
        self._in_front = self._items_over_marks()
        for canvas, (x, y) in zip(canvases, first_limits, strict=False):
            canvas.requests.xlim = canvas.requests.xlim or x
            canvas.requests.ylim = canvas.requests.ylim or y
        self.sheet.finish()
        if not first_limits:
            first_limits += [(c.axes.get_xlim(), c.axes.get_ybound()) for c in canvases]
        self._fixed = set(_artists(self.sheet)) - set(marks)
        hidden = [item for item in marks + self._in_front if item.get_visible()]
        for item in hidden:
            item.set_visible(False)
        background = picture_of(self.sheet.figure)
        for item in hidden:
            item.set_visible(True)
        for canvas in canvases:
            canvas.freeze_limits()  # Later marks must fit these ticks.
        self.sheet.figure.set_dpi(POINTS_PER_INCH)  # the unit of SVG
        return background

    def svg(self) -> bytes:
        self.sheet.flag_off_scale()
        return svg_of_marks(self._top_layer(), self.sheet.figure)

    def over(self, background: Picture) -> Picture:
        """The marks drawn over the background, as pixels."""
        renderer = RendererAgg(*background.pixels.size, DPI)
        pixels = np.asarray(renderer.buffer_rgba())
        pixels[...] = background.pixels.convert("RGBA")
        self.sheet.figure.set_dpi(DPI)
        for item in self._top_layer():
            item.draw(renderer)
        self.sheet.figure.set_dpi(POINTS_PER_INCH)
        return Picture(Image.fromarray(pixels).convert("RGB"), background.alt)

    def _top_layer(self) -> list[Artist]:
        return sorted(self._in_front + self._marks(), key=Artist.get_zorder)

    def _marks(self) -> list[Artist]:
        return [item for item in _artists(self.sheet) if item not in self._fixed]

    def _requests(self) -> str:
        """As text, which does not change with them, and in which NaN equals NaN."""
        return repr([canvas.requests for canvas in self.sheet.canvases])

    def _items_over_marks(self) -> list[Artist]:
        """The items of the backdrop that must be drawn in front of some mark."""
        marks = self._marks() if self._backdrop_items else []
        return [
            item
            for item in self._backdrop_items
            if any(m.zorder < item.zorder for m in marks if m.axes is item.axes)
        ]


def _artists(sheet: Sheet) -> list[Artist]:
    return [item for canvas in sheet.canvases for item in canvas.axes.get_children()]


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()
