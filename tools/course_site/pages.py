"""The course's files, rewritten for the site: what is live in Jupyter becomes HTML."""

import base64
import io
import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import jinja2
import nbformat
from PIL import Image

from geoinv_course.exercises.checking import keys_of
from geoinv_course.explorers.pictures import DPI, SHOWN_DPI
from geoinv_course.field_data.loading import DATA_SETS

from . import archive
from .answers import key_for_page
from .drawing import Drawn

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_CHECK = re.compile(r'^gi\.check\(\s*"((\d\d)\.\d+)"', re.MULTILINE)
_PROJECT = re.compile(r"^## Project\b.*", re.MULTILINE)


def page_of(lesson: Path, explorers: Sequence[Drawn], pages: Path) -> str:
    """The notebook that Sphinx reads. Its pictures are written under `pages`."""
    notebook = nbformat.read(lesson, as_version=4)
    for place, cell in enumerate(notebook.cells):
        if cell.cell_type == "markdown":
            cell.source = _PROJECT.sub(
                lambda heading: f"{heading[0]}\n\n{_render('project')}",
                with_safe_bars(cell.source),
            )
        elif cell.cell_type == "code":
            live = [explorer for explorer in explorers if explorer.cell == place]
            cell.outputs = _outputs_of(cell, live)
            for number, output in enumerate(cell.outputs):
                if "image/png" in output.get("data", {}):
                    name = f"{lesson.stem}/figure-{place}-{number}.png"
                    cell.outputs[number] = _figure(output, pages, name)
    code = "".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    for name, data in DATA_SETS.items():
        if name in code:
            credit = nbformat.v4.new_markdown_cell(_render("credit", data=data))
            notebook.cells.append(credit)
    banner = _render(
        "banner",
        name=lesson.name,
        is_first=lesson.name.startswith("00"),
        has_form="gi.open_workbench(" in code,
    )
    notebook.cells[0].source = _under_title(notebook.cells[0].source, banner)
    return str(nbformat.writes(notebook))


def home_page(readme: str) -> str:
    """The README, with a welcome in place of its ways to start from a checkout."""
    opening, _, rest = readme.partition("\n## ")
    title_and_summary = opening.split("\n\n")[:2]
    welcome = _TEMPLATES.get_template("welcome.md.j2").render(address=archive.NAME)
    return "\n\n".join([*title_and_summary, welcome, f"## {rest}"])


def install_page(markdown: str) -> str:
    return _under_title(markdown, _render("download", address=f"../{archive.NAME}"))


def _under_title(markdown: str, markup: str) -> str:
    title, _, rest = markdown.partition("\n")
    return f"{title}\n\n{markup}\n\n{rest}"


def with_safe_bars(markdown: str) -> str:
    """In a table, Jupyter leaves a formula's bars alone; MyST would split there."""

    def spell(formula: re.Match[str]) -> str:
        return formula[0].replace(r"\|", r"\Vert{}").replace("|", r"\vert{}")

    return re.sub(
        r"(?m)^\|.*", lambda row: re.sub(r"\$[^$]+\$", spell, row[0]), markdown
    )


def _outputs_of(cell: Any, explorers: list[Drawn]) -> list[Any]:
    outputs = list(cell.outputs)
    if explorers:
        outputs = [item for item in outputs if not _is_still(item, "Explorer")]
        outputs += [_html(_explorer(explorer)) for explorer in explorers]
    if any(_is_still(item, "Explorer", "Workbench") for item in outputs):
        outputs.append(_html(_render("needs_python", what="This is a still picture.")))
    for number, lesson in _CHECK.findall(cell.source):
        for item in outputs:
            if "text" in item:
                item.text = re.sub(r"(?m)^○ Your turn.*\n?", "", item.text)
        outputs = [item for item in outputs if item.get("text") != ""]
        if key := key_for_page(keys_of(lesson)[number]):
            outputs.append(_html(_render("exercise", number=number, key=key)))
        else:
            what = "This exercise is checked by running code."
            outputs.append(_html(_render("needs_python", what=what)))
    return outputs


def _is_still(output: Any, *kinds: str) -> bool:
    return bool(output.get("data", {}).get("text/plain", "").startswith(kinds))


def _explorer(explorer: Drawn) -> str:
    stops = {
        name: {"texts": [t for t, _ in c.stops], "values": [v for _, v in c.stops]}
        for name, c in explorer.controls.items()
    }
    facts = {
        "folder": explorer.folder,
        "oneBackground": explorer.one_background,
        "controls": [
            {"name": name, "kept": kept, "start": explorer.controls[name].start}
            | stops[name]
            for name, kept in explorer.grid.items()
        ],
    }
    facts_text = json.dumps(facts, default=float)
    return _render("explorer", facts=facts_text, **vars(explorer))


def _figure(output: Any, pages: Path, name: str) -> Any:
    png = base64.b64decode(output.data["image/png"])
    (pages / name).parent.mkdir(parents=True, exist_ok=True)
    (pages / name).write_bytes(png)
    width, height = Image.open(io.BytesIO(png)).size
    about = output.metadata.get("image/png", {})
    shown = about.get("width", round(width * SHOWN_DPI / DPI))
    alt = about.get("alt", output.data.get("text/plain", ""))
    height = round(height * shown / width)
    return _html(_render("figure", source=name, alt=alt, width=shown, height=height))


def _render(template: str, **values: Any) -> str:
    return _TEMPLATES.get_template(f"{template}.html.j2").render(values)


def _html(markup: str) -> Any:
    return nbformat.v4.new_output("display_data", {"text/html": markup})
