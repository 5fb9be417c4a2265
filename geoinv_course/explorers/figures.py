"""`gi.figure`: a still figure of panels."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from geoinv_helpers.language import gettext

from .capture import Capture
from .panel import Panel
from .pictures import HEIGHT
from .sheet import Sheet
from .stills import Still
from .style import course_style


@contextmanager
def figure(*panels: Panel, height: float = HEIGHT) -> Iterator[Any]:
    """Draw a still figure of panels side by side, shown when the block ends.

    Inside the block, `plt.savefig` saves the picture of what has been drawn so far.

    Parameters
    ----------
    *panels : Panel
        Draw on them inside the block. With ``as``, the block also receives this
        figure's own copy of the panel, or a list of them if there are several.
    height : float
        In inches; the figure is 10 wide (7 for one panel of the default width).

    Examples
    --------
    >>> import geoinv_helpers as gi
    >>> well = gi.Panel("Well", "temperature (°C)", "depth (km)", down=True)
    >>> with gi.figure(well):
    ...     well.points([20, 65, 110], [0, 1, 2], "observed")
    Figure: Well
    """
    with course_style():
        sheet = Sheet(panels, height)
        capture = Capture(sheet)
        with capture.drawing():
            yield sheet.panels[0] if len(panels) == 1 else sheet.panels
        sheet.finish()
        sheet.flag_off_scale()
        picture = capture.picture()
    for canvas in sheet.canvases:
        canvas.block_has_ended = True
    titles = "; ".join(panel.title for panel in sheet.panels)
    Still(picture, gettext("Figure: {titles}").format(titles=titles)).show()
