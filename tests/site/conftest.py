"""One site for all the tests: every page, with working explorers in two lessons."""

import shutil
from types import SimpleNamespace

import nbformat
import pytest
from browser_tools import ROOT, chromium_page
from bs4 import BeautifulSoup
from course_site.building import build, lessons_of
from site_tools import served, visit

AWKWARD = """
import warnings

import geoinv_helpers as gi

@gi.explore(
    "Awkward <b>&</b> {{ odd }}",
    gi.Panel("Line", "x", "y", ylim=(0, 4)),
    way=gi.controls.choice("way", {"<plain>": lambda: 0, "legend": 1, "whole": 2}),
    height=gi.controls.slider("height", 1, 3, 1, value=1, unit="m"),
)
def awkward(panel, way, height):
    if height == 3 and way == 1:
        raise ValueError("Too <i>high</i>.")
    if height == 2:
        warnings.warn("Nearly too high.")
    panel.line([0, 1], [0, height], "true", "second" if way == 1 else "first")
    panel.text(0.5, 3, f"<i>{height}</i>")
    if way == 2:
        panel.axes.set_facecolor("ivory")
    return f"<b>{height}</b> and $x^{height}$"
"""
BARS = r"""
| what | formula |
|---|---|
| norm | $\|x\|$ and $|y|$ |
"""


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    course = tmp_path_factory.mktemp("course")
    for name in ("notebooks", "docs", "data"):
        shutil.copytree(ROOT / name, course / name)
    for name in ("README.md", "LICENSE"):
        shutil.copy(ROOT / name, course)
    new = nbformat.v4
    explorer = new.new_code_cell(AWKWARD, metadata={"tags": ["explorer"]})
    cells = [new.new_markdown_cell(f"# 99 · Trial\n{BARS}"), explorer]
    metadata = {"language_info": {"name": "python"}}
    trial = new.new_notebook(cells=cells, metadata=metadata)
    nbformat.write(trial, course / "notebooks" / "99_trial.ipynb")
    lessons = {path.name[:2]: path for path in lessons_of(course)}
    folder = tmp_path_factory.mktemp("host") / "sub-path"
    live = [lessons["08"], lessons["99"]]
    drawn, warnings = build(course, folder, [*lessons.values()], live, frames=800)
    with served(folder) as address:
        yield SimpleNamespace(
            folder=folder,
            address=address,
            lessons=lessons,
            drawn=drawn,
            warnings=warnings,
        )


@pytest.fixture(scope="session")
def pages(site):
    return {
        path: BeautifulSoup(path.read_text("utf-8"), "html.parser")
        for path in sorted(site.folder.rglob("*.html"))
    }


@pytest.fixture(scope="module")
def browser():
    with chromium_page() as page:
        yield page.context.browser


@pytest.fixture
def open_page(site, browser):
    """Opens a lesson by number, or any page by name. No script may fail."""
    pages, errors = [], []

    def open_(name, **options):
        page = browser.new_page(
            **({"viewport": {"width": 1280, "height": 720}} | options)
        )
        page.on("pageerror", lambda error: errors.append(error))
        pages.append(page)
        if name in site.lessons:
            name = f"notebooks/{site.lessons[name].stem}.html"
        visit(page, site.address + name)
        # A screenshot taken while the page glides would miss its mark.
        page.add_style_tag(content="html { scroll-behavior: auto !important; }")
        return page

    yield open_
    for page in pages:
        page.close()
    assert errors == []
