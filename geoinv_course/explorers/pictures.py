"""A figure as pixels, and in words for a reader who cannot see it."""

import base64
import io
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from geoinv_helpers.language import gettext

from .style import readable

WIDTH = 10.0  # inches
HEIGHT = 3.8
DPI = 160
SHOWN_DPI = 88  # 880 pixels: JupyterLab's output area in a 1280-pixel window
MOST_TEXTS_READ = 8  # More texts than this in a plot are labels of points or contours.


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
    pixels = Image.new("RGB", (int(WIDTH * DPI), 1), "white")
    return Picture(pixels, gettext("No picture."))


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
    sentences = [f"{axes.get_title()}." if axes.get_title() else gettext("A plot.")]
    for axis in (axes.yaxis, axes.xaxis):
        if axis.get_label_text():
            sentences.append(_axis_in_words(axis, is_vertical=axis is axes.yaxis))
    texts = [text.get_text() for text in axes.texts if text.get_visible()]
    if len(texts) > MOST_TEXTS_READ:
        texts = []
    colour_bars = [bar.get_ylabel() for bar in axes.child_axes]
    for sentence, names in (
        (gettext("Colour shows {names}."), colour_bars),
        (gettext("The legend lists: {names}."), axes.get_legend_handles_labels()[1]),
        (gettext("Written on the plot: {names}."), texts),
    ):
        distinct = dict.fromkeys(name for name in names if name)
        if distinct:
            sentences.append(sentence.format(names="; ".join(distinct)))
    return " ".join(" ".join(sentences).split())  # A label may hold line breaks.


def _axis_in_words(axis: Axis, is_vertical: bool) -> str:
    if is_vertical:
        sentence = gettext("The vertical axis shows {label} from {low} to {high}.")
    else:
        sentence = gettext("The horizontal axis shows {label} from {low} to {high}.")
    low, high = (readable(end, 2) for end in sorted(axis.get_view_interval()))
    sentence = sentence.format(label=axis.get_label_text(), low=low, high=high)
    if axis.get_scale() == "log":
        sentence += " " + gettext("Its scale is logarithmic.")
    return sentence
