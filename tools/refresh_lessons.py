"""Run lessons in a fresh kernel and store their outputs, ready to commit.

python tools/refresh_lessons.py          # every lesson
python tools/refresh_lessons.py 08 09    # only these
"""

import base64
import io
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from PIL import Image

from geoinv_course.outputs import COPIES, RECORD, drop_live_widgets

LESSONS = Path(__file__).resolve().parents[1] / "notebooks"
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}


def shrink(encoded: str) -> str:
    """Store a picture with 256 colours, in about a third of the space."""
    picture = Image.open(io.BytesIO(base64.b64decode(encoded))).convert("RGB")
    palette = picture.quantize(256, Image.Quantize.MAXCOVERAGE)
    buffer = io.BytesIO()
    palette.save(buffer, "png", optimize=True)
    return base64.b64encode(buffer.getvalue()).decode()


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(
        notebook,
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        resources={"metadata": {"path": str(path.parent)}},
    ).execute()
    notebook.metadata = nbformat.from_dict(METADATA)
    drop_live_widgets(notebook)
    for cell in notebook.cells:
        cell.metadata.pop(COPIES, None)
        for output in cell.get("outputs", []):
            forms = output.get("data", {})
            if "image/png" in forms:
                forms["image/png"] = shrink(forms["image/png"])
            if record := output.get("metadata", {}).get(RECORD):
                # The rest is a student's, and would differ at every run.
                output.metadata[RECORD] = {"advice": record["advice"]}
    path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")
    print(f"{path.name}: {path.stat().st_size // 1000} kB")


def main(numbers: list[str]) -> None:
    lessons = {
        path.name[:2]: path for path in sorted(LESSONS.glob("[0-9][0-9]_*.ipynb"))
    }
    if unknown := [number for number in numbers if number not in lessons]:
        sys.exit(f"No lesson {unknown[0]}. Choose among {', '.join(lessons)}.")
    for number in numbers or lessons:
        refresh(lessons[number])


if __name__ == "__main__":
    main(sys.argv[1:])
