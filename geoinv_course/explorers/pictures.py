"""A figure as pixels, and in words for a reader who cannot see it."""

import base64
import io
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from .style import readable

WIDTH = 10.0  # inches
HEIGHT = 3.8
DPI = 160
SHOWN_DPI = 88  # 880 pixels: JupyterLab's output area in a 1280-pixel window


class Picture(NamedTuple):
    """Pixels, with their alternative text."""

    pixels: Image.Image
    alt: str

    def png(self) -> bytes:
        """Encoded for speed rather than size."""
        buffer = io.BytesIO()
        self.pixels.save(buffer, "png", compress_level=2)
        return buffer.getvalue()

    def base64(self) -> str:
        return base64.b64encode(self.png()).decode()


def picture_of(figure: Figure) -> Picture:
    """Draw the whole figure."""
    figure.set_dpi(DPI)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    pixels = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    FigureCanvasAgg(figure)  # A new canvas frees the pixel buffer.
    plots = [axes for axes in figure.axes if axes.get_label() != "<colorbar>"]
    words = [figure.get_suptitle(), *map(_in_words, plots)]
    return Picture(pixels, " ".join(words).replace(r"\$", "$").strip())


def blank() -> Picture:
    """What stands in for a picture that could not be drawn."""
    return Picture(Image.new("RGB", (int(WIDTH * DPI), 1), "white"), "No picture.")


def stacked(pictures: Sequence[Picture]) -> Picture:
    """The pictures one under another, centred."""
    if len(pictures) == 1:
        return pictures[0]
    widths, heights = zip(*(picture.pixels.size for picture in pictures), strict=True)
    whole = Image.new("RGB", (max(widths), sum(heights)), "white")
    for index, picture in enumerate(pictures):
        corner = (max(widths) - widths[index]) // 2, sum(heights[:index])
        whole.paste(picture.pixels, corner)
    return Picture(whole, " ".join(picture.alt for picture in pictures).strip())


def _in_words(axes: Axes) -> str:
    """The title, the quantities with their ranges, and what is plotted."""
    spans = [
        f"{axis.get_label_text()} from {readable(low, 2)} to {readable(high, 2)}"
        + (" (logarithmic)" if axis.get_scale() == "log" else "")
        for axis in (axes.yaxis, axes.xaxis)
        for low, high in [sorted(axis.get_view_interval())]
        if axis.get_label_text()
    ]
    names = [
        f"{bar.get_ylabel()} in colour" for bar in axes.child_axes if bar.get_ylabel()
    ]
    names += axes.get_legend_handles_labels()[1]
    texts = [text.get_text() for text in axes.texts if text.get_visible()]
    names += texts if len(texts) <= 8 else []
    shown = ", ".join(dict.fromkeys(filter(None, names)))
    parts = [" against ".join(spans), shown and f"showing {shown}"]
    details = ", ".join(filter(None, parts))
    text = ": ".join(filter(None, [axes.get_title() or "A plot", details]))
    return " ".join(text.split()) + "."
