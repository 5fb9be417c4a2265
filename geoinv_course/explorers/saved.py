"""What a cell's explorer or form showed earlier, so that running it loses nothing.

Running a cell clears its outputs before the kernel hears of it. So the last still is
looked for in three other places, and the newest is taken:

- the cell's metadata, which JupyterLab sends with the code, and in which the course's
  lab extension keeps a copy;
- the notebook's file, for a Jupyter that does not have that extension;
- this kernel's memory, for what such a Jupyter has not saved yet.

nbval, nbconvert and Voilà do not say which cell they run, so they get nothing.
"""

import base64
import io
import json
import os
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from IPython.core.getipython import get_ipython
from PIL import Image

from geoinv_course.outputs import COPIES, FORMAT, RECORD, stills_in, text_of

from .pictures import Picture, blank
from .stills import Still

# Anyone can edit a file. Whatever in it has the wrong shape is passed over.
_MALFORMED = (AttributeError, LookupError, OSError, TypeError, ValueError)
_shown_by_this_kernel: dict[tuple[str, str], Any] = {}


class Earlier(NamedTuple):
    """The settings that a student left, and the still that showed them."""

    settings: dict[str, Any]  # empty for a still of release 0.2
    still: Still | None  # with a blank picture, if only the settings were kept


class Run(NamedTuple):
    """The running of one cell. An id is empty if the front end gives none."""

    cell_id: str
    run_id: str
    metadata: dict[str, Any]


def current_run() -> Run:
    request = getattr(get_ipython(), "parent_header", None) or {}
    metadata = request.get("metadata", {})
    run_id = request.get("header", {}).get("msg_id", "")
    return Run(str(metadata.get("cellId", "")), str(run_id), metadata)


def remember(cell_id: str, still: dict[str, Any]) -> None:
    """Note the output that this kernel has just sent to that cell."""
    if cell_id:
        _shown_by_this_kernel[cell_id, still["metadata"][RECORD]["key"]] = still


def recall(key: str) -> Earlier | None:
    """What the running cell last showed under `key`, if a student had changed it."""
    run = current_run()
    if not run.cell_id:
        return None
    stills = [_shown_by_this_kernel.get((run.cell_id, key))]
    with suppress(*_MALFORMED):
        stills.append(run.metadata[COPIES][key])
    with suppress(*_MALFORMED):
        cell = _cell_in_file(run.cell_id)
        stills.append(stills_in(cell["outputs"]).get(key))
        stills.append(cell["metadata"][COPIES][key])
    newest = max(filter(_is_readable, stills), key=_time_of, default=None)
    if newest is None or newest["metadata"][RECORD]["settings"] is None:
        return None
    return Earlier(newest["metadata"][RECORD]["settings"], _still_of(newest))


def _cell_in_file(cell_id: str) -> Any:
    path = Path(os.environ["JPY_SESSION_NAME"])  # Jupyter's server sets it.
    cells = json.loads(path.read_text("utf-8"))["cells"]
    return {cell.get("id"): cell for cell in cells}[cell_id]


def _is_readable(still: Any) -> bool:
    with suppress(*_MALFORMED):
        record = still["metadata"][RECORD]
        return (
            record["format"] == FORMAT
            and isinstance(record["time"], int | float)
            and isinstance(record["settings"], dict | None)
        )
    return False


def _time_of(still: Any) -> float:
    return float(still["metadata"][RECORD]["time"])


def _still_of(output: Any) -> Still | None:
    with suppress(*_MALFORMED):
        picture = blank()
        if png := text_of(output, "image/png"):
            pixels = Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB")
            picture = Picture(pixels, str(output["metadata"]["image/png"]["alt"]))
        return Still(picture, text_of(output, "text/plain"))
    return None
