"""`gi.figure`: a still figure of panels."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .capture import Capture
from .panel import Panel
from .pictures import HEIGHT
from .sheet import Sheet
from .stills import Still
from .style import course_style


@contextmanager
def figure(*panels: Panel, height: float = HEIGHT) -> Iterator[Any]:
    """Draw a still figure of panels side by side, shown when the block ends.

    Parameters
    ----------
    *panels : Panel
        The block receives them ready to draw on: one panel, or a list of several.
    height : float
        In inches; the figure is 10 wide (7 for one panel of the default width).

    Examples
    --------
    >>> import geoinv_helpers as gi
    >>> well = gi.Panel("Well", "temperature (°C)", "depth (km)", down=True)
    >>> with gi.figure(well) as panel:
    ...     panel.points([20, 65, 110], [0, 1, 2], "observed")
    Figure: Well
    """
    with course_style():
        sheet = Sheet(panels, height)
        capture = Capture(sheet)
        with capture.pyplot():
            yield sheet.panels[0] if len(panels) == 1 else sheet.panels
        sheet.finish()
        sheet.flag_off_scale()
        picture = capture.picture()
    titles = "; ".join(panel.title for panel in sheet.panels)
    Still(picture, f"Figure: {titles}").show()
