"""The course's files, rewritten for the site: what is live in Jupyter becomes HTML."""

import base64
import io
import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

import jinja2
import nbformat
from markupsafe import Markup
from PIL import Image

from geoinv_course.cells import Tag, has_tag
from geoinv_course.exercises.checking import keys_of
from geoinv_course.explorers.pictures import DPI, SHOWN_DPI
from geoinv_course.field_data.loading import DATA_SETS

from . import archive, texts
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
_UNANSWERED = re.compile(r"^○.*\n?", re.MULTILINE)  # what gi.check replies to `...`


def page_of(lesson: Path, explorers: Sequence[Drawn], pages: Path) -> str:
    """The notebook that Sphinx reads. Its pictures are written under `pages`."""
    notebook = nbformat.read(lesson, as_version=4)
    for place, cell in enumerate(notebook.cells):
        if cell.cell_type == "markdown":
            cell.source = with_safe_bars(cell.source)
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
            credit = _banner(texts.credit(data.title, data.credit, data.licence))
            notebook.cells.append(nbformat.v4.new_markdown_cell(credit))
    if project := [cell for cell in notebook.cells if has_tag(cell, Tag.PROJECT)]:
        project[0].source = _under_title(project[0].source, _banner(texts.project()))
    about = texts.about_lesson(
        address=quote(lesson.name),
        is_first=lesson.name.startswith("00"),
        has_form=any(has_tag(cell, Tag.FORM) for cell in notebook.cells),
    )
    notebook.cells[0].source = _under_title(notebook.cells[0].source, _banner(about))
    return str(nbformat.writes(notebook))


def home_page(readme: str) -> str:
    """The README, with a welcome in place of its ways to start from a checkout."""
    opening, _, rest = readme.partition("\n## ")
    title_and_summary = opening.split("\n\n")[:2]
    welcome = texts.welcome(archive.NAME)
    return "\n\n".join([*title_and_summary, welcome, f"## {rest}"])


def install_page(markdown: str) -> str:
    return _under_title(markdown, _banner(texts.download(f"../{archive.NAME}")))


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
        outputs = [item for item in outputs if "image/png" not in item.get("data", {})]
        outputs += [_html(_explorer(explorer)) for explorer in explorers]
    elif has_tag(cell, Tag.EXPLORER) or has_tag(cell, Tag.FORM):
        outputs.append(_needs_python(texts.still_picture()))
    checks = _CHECK.findall(cell.source) if has_tag(cell, Tag.EXERCISE) else []
    for number, lesson in checks:
        for item in outputs:
            if "text" in item:
                item.text = _UNANSWERED.sub("", item.text)
        outputs = [item for item in outputs if item.get("text") != ""]
        if key := key_for_page(keys_of(lesson)[number]):
            outputs.append(_html(_render("exercise", number=number, key=key)))
        else:
            outputs.append(_needs_python(texts.code_exercise()))
    return outputs


def _banner(text: Markup) -> str:
    return f'<p class="geoinv-banner">{text}</p>'


def _needs_python(text: Markup) -> Any:
    return _html(f'<p class="geoinv-needs-python">{text}</p>')


def _explorer(explorer: Drawn) -> str:
    stops = {
        name: {
            "texts": [t for t, _ in c.stops],
            "values": [v for _, v in c.stops],
            "unit": c.unit,
        }
        for name, c in explorer.controls.items()
    }
    facts = {
        "folder": explorer.folder,
        "sentences": texts.script_sentences(),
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
    return _TEMPLATES.get_template(f"{template}.html.j2").render(
        values, labels=texts.labels()
    )


def _html(markup: str) -> Any:
    return nbformat.v4.new_output("display_data", {"text/html": markup})
