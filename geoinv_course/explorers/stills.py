"""A picture among a cell's outputs: what is saved with the notebook, and exported."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from uuid import uuid4

from IPython.core.getipython import get_ipython
from IPython.display import publish_display_data

from geoinv_course.outputs import image_tag

from .pictures import DPI, SHOWN_DPI, Picture, stacked
from .text import as_html, as_picture


@dataclass
class Still:
    """A picture, with what the widgets of a live display would say beside it."""

    picture: Picture
    plain: str  # for a terminal, and for nbval to compare
    caption: Sequence[str] = ()
    markup: str = ""  # the caption as HTML, where it can say more than those lines
    tex: bool = False

    def show(self, name: str = "", opening: str = "<div>") -> None:
        """Add it to the running cell's outputs, under a name that `replace` can use."""
        if get_ipython() is None:
            print(self.plain)
            return
        name = name or uuid4().hex
        forms, metadata = self._forms(opening)
        # The HTML follows as an update. nbval would compare its bytes with the stored
        # lesson's, and it ignores updates.
        first = {kind: forms[kind] for kind in ("image/png", "text/plain")}
        publish_display_data(first, metadata, transient={"display_id": name})
        publish_display_data(
            forms, metadata, transient={"display_id": name}, update=True
        )

    def replace(self, name: str, opening: str) -> None:
        """Take the place of the still that was shown under that name."""
        forms, metadata = self._forms(opening)
        publish_display_data(
            forms, metadata, transient={"display_id": name}, update=True
        )

    def _forms(self, opening: str) -> tuple[dict[str, str], dict[str, Any]]:
        """A PNG that says it all, and HTML, which alone can carry alternative text."""
        whole, encoded = self.picture, self.picture.base64()
        width = round(whole.pixels.width * SHOWN_DPI / DPI)
        caption = self.markup or as_html(self.caption, tex=self.tex)
        page = f"{opening}{image_tag(encoded, whole.alt, width)}{caption}</div>"
        if self.caption:
            with warnings.catch_warnings():
                # A letter that the font lacks is drawn as a box: warning enough.
                warnings.filterwarnings("ignore", "Glyph")
                words = as_picture(self.caption, whole.pixels.width, tex=self.tex)
            whole = stacked([whole, words])
            encoded = whole.base64()
        forms = {"image/png": encoded, "text/html": page, "text/plain": self.plain}
        return forms, {"image/png": {"width": width, "alt": whole.alt}}
