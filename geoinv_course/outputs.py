"""How the course's pictures and widgets are stored in a notebook file.

A picture is a PNG alone, because an export that is sanitised prefers HTML and then
destroys it. A *still* is the picture that follows the widgets of an explorer or of the
form, and has a record of their settings. docs/contributing.md gives the format.
"""

import html
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

FORMAT = 1  # of a still's record
# The lab extension uses these two names as well.
RECORD = "geoinv_still"  # in the metadata of a still
COPIES = "geoinv_stills"  # in the metadata of its cell, which running does not clear
# The metadata of an output that is of no use without a kernel.
LIVE_ONLY = {"geoinv": "live"}

# Release 0.2 stored each picture a second time as HTML, and a still had no record.
_OLD_STILL = '<div class="geoinv-still '
_OLD_PICTURE = re.compile(r'(<div>)?<img src="data:image/png;[^>]*>(</div>)?')
_OLD_ADVICE = re.compile(  # not translated
    r" ?Run the cell to (move the sliders|open the form)\."
)


def stills_in(outputs: Iterable[Any]) -> dict[str, Any]:
    """The stills among a cell's outputs, by key. An old one is given a record."""
    stills, count = {}, Counter[str]()
    for output in outputs:
        metadata = output.get("metadata", {})
        if RECORD in metadata:
            stills[metadata[RECORD].get("key")] = output
        elif text_of(output, "text/html").startswith(_OLD_STILL):
            plain = text_of(output, "text/plain")
            kind = "explorer" if plain.startswith("Explorer:") else "form"
            count[kind] += 1
            key = f"{kind}-{count[kind]}"
            data = {"text/plain": plain}
            if kind == "form":
                data["image/png"] = text_of(output, "image/png")
            record = {"format": FORMAT, "key": key, "time": 0, "settings": {}}
            stills[key] = {"data": data, "metadata": {**metadata, RECORD: record}}
    return stills


def text_of(output: Any, mime_type: str) -> str:
    """One form of an output. A file may hold it as a list of lines."""
    return "".join(output.get("data", {}).get(mime_type, ""))


def update_old_pictures(notebook: Any) -> None:
    """Make what release 0.2 saved safe to run again, and fit to export."""
    for cell in notebook.get("cells", []):
        for output in _pictures(cell):
            page = text_of(output, "text/html")
            if page.startswith(_OLD_STILL):
                # The HTML stays, since the PNG has the advice in its pixels.
                output["data"]["text/html"] = _OLD_ADVICE.sub("", page)
                cell["metadata"].setdefault(COPIES, stills_in(cell["outputs"]))
            elif _OLD_PICTURE.fullmatch(page):
                del output["data"]["text/html"]


def add_alt_text(notebook: Any) -> None:
    """nbconvert ignores a picture's alternative text, unless it is in HTML."""
    for cell in notebook.get("cells", []):
        for output in _pictures(cell):
            about = output["metadata"]["image/png"]
            fields = text_of(output, "image/png"), about["alt"], about["width"]
            png, alt, width = (html.escape(str(field)) for field in fields)
            tag = f'<img src="data:image/png;base64,{png}" alt="{alt}" width="{width}">'
            output["data"].setdefault("text/html", tag)


def drop_live_widgets(notebook: Any) -> None:
    """With no kernel behind it, a stored widget is only an error message."""
    for cell in notebook.get("cells", []):
        if "outputs" in cell:
            cell["outputs"] = [
                output
                for output in cell["outputs"]
                if not LIVE_ONLY.items() <= output.get("metadata", {}).items()
            ]


def _pictures(cell: Any) -> Iterator[Any]:
    """The outputs of a cell that are pictures as the course stores them."""
    for output in cell.get("outputs", []):
        about = output.get("metadata", {}).get("image/png", {})
        if "image/png" in output.get("data", {}) and {"alt", "width"} <= set(about):
            yield output
