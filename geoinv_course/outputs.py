"""How the course's pictures and widgets are stored in a notebook file."""

import html
from typing import Any

# The metadata of a widget that a still picture follows, and stands in for.
HAS_STILL = {"geoinv": "live"}


def image_tag(png: str, alt: str, width: int) -> str:
    """HTML for a picture in base 64."""
    return (
        f'<img src="data:image/png;base64,{html.escape(png)}" alt="{html.escape(alt)}" '
        f'width="{int(width)}" style="max-width:100%;height:auto">'
    )


def add_alt_text(notebook: Any) -> None:
    """JupyterLab ignores a stored picture's alternative text, unless it is in HTML."""
    for cell in notebook.get("cells", []):
        for output in cell.get("outputs", []):
            forms = output.get("data", {})
            about = output.get("metadata", {}).get("image/png", {})
            if "image/png" in forms and {"alt", "width"} <= set(about):
                tag = image_tag(forms["image/png"], about["alt"], about["width"])
                forms.setdefault("text/html", tag)


def drop_live_widgets(notebook: Any) -> None:
    """With no kernel behind it, a stored widget is only an error message."""
    for cell in notebook.get("cells", []):
        if "outputs" in cell:
            cell["outputs"] = [
                output
                for output in cell["outputs"]
                if not HAS_STILL.items() <= output.get("metadata", {}).items()
            ]
