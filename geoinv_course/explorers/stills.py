"""A picture among a cell's outputs: what is saved with the notebook, and exported."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from IPython.core.getipython import get_ipython
from IPython.display import publish_display_data

from .pictures import DPI, SHOWN_DPI, Picture, stacked
from .text import as_heading, as_picture


@dataclass
class Still:
    """A picture, with the words that a live display would show around it."""

    picture: Picture
    plain: str  # for a terminal, and for nbval to compare
    caption: Sequence[str] = ()
    title: str = ""
    tex: bool = False  # whether $…$ in the caption is a formula

    def show(self) -> None:
        """Add it to the running cell's outputs, or with no notebook print it."""
        if get_ipython() is None:
            print(self.plain)
        else:
            publish_display_data(**self.as_output())

    def as_output(self) -> dict[str, Any]:
        """The `data` and `metadata` of an output. The words are drawn in the PNG."""
        parts, width = [self.picture], self.picture.pixels.width
        if self.title:
            parts.insert(0, as_heading(self.title, width))
        if self.caption:
            parts.append(as_picture(self.caption, width, tex=self.tex))
        whole = stacked(parts)
        about = {"width": round(width * SHOWN_DPI / DPI), "alt": whole.alt}
        return {
            "data": {"image/png": whole.base64(), "text/plain": self.plain},
            "metadata": {"image/png": about},
        }
