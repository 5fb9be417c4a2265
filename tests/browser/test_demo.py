"""`geoinv demo`, as a teacher meets it: a 1280 × 720 screen and a keyboard."""

import re
import shutil
import sys
from contextlib import contextmanager
from itertools import pairwise

import nbformat
import pytest
from browser_tools import (
    WINDOW,
    chromium_page,
    free_port,
    picture_of,
    private_jupyter,
    running_server,
)
from lesson_tools import PATHS, cells_of
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect

WAIT = {"timeout": 60_000}
# What is cut off, by the window or by its own box, and the smallest type in use.
MEASURE = """slide => {
  const parts = [...slide.querySelectorAll(
    `.geoinv-title, .question p, .answer p, .widget-label, .widget-readout, select,
     button, .geoinv-readout span, img`)].filter(part => part.offsetWidth);
  const bottom = document.querySelector("footer").getBoundingClientRect().top;
  const cut = parts.filter(part => {
    const box = part.getBoundingClientRect();
    return box.left < 0 || box.top < 0 || box.right > innerWidth || box.bottom > bottom
      || part.scrollWidth > part.clientWidth + 1;
  });
  const sizes = parts.filter(part => part.innerText)
    .map(part => parseFloat(getComputedStyle(part).fontSize));
  const names = cut.map(part => part.innerText || part.className);
  return {cut: names, type: Math.min(...sizes)};
}"""


def explorers_in(path):
    """The title and the question of each explorer."""
    cells = cells_of(path)
    return [
        (found[1], before.source.split("\n\n")[-1])
        for before, cell in pairwise(cells)
        if cell.cell_type == "code"
        and (found := re.search(r'@gi\.explore\(\s*"(.*?)"', cell.source))
    ]


@contextmanager
def demo_page(number, folder, scratch, *options):
    port = free_port()
    address = f"http://127.0.0.1:{port}/"
    command = [sys.executable, "-m", "geoinv_helpers", "demo", number]
    command += ["--no-browser", f"--port={port}", *options]
    ready, log = f"{address}voila/static/voila.js", scratch / "demo.log"
    asked = []

    with (
        chromium_page() as page,
        running_server(
            command, ready, log, cwd=folder, env=private_jupyter(scratch)
        ) as server,
    ):
        page.on("request", lambda request: asked.append(request.url))
        page.goto(address)
        yield page
        # On Windows, a virtual environment's python.exe only starts the real one.
        family = [server, *server.children(recursive=True)]
        sockets = [s for process in family for s in process.net_connections()]
        listening = {s.laddr.ip for s in sockets if s.status == "LISTEN"}
        assert listening and listening <= {*options[1:], "127.0.0.1", "::1"}
    assert [
        url for url in asked if re.match(f"(?!{re.escape(address)})http", url)
    ] == []


def press_and_see_change(page, slide, key):
    marks = slide.locator(".geoinv-marks")
    before = picture_of(slide)
    source = marks.get_attribute("src")
    page.keyboard.press(key)
    expect(marks).not_to_have_attribute("src", source, **WAIT)
    assert picture_of(slide) != before


def key_that_moves(control):
    return control.evaluate(
        """c => c.tagName === "SELECT"
          ? (c.selectedIndex ? "ArrowUp" : "ArrowDown")
          : (+c.ariaValueNow > +c.ariaValueMin ? "Home" : "End")"""
    )


def check_fits(slide):
    measured = slide.evaluate(MEASURE)
    assert measured["cut"] == []
    assert measured["type"] >= 20
    for track in slide.locator(".noUi-base").all():
        assert track.bounding_box()["width"] > 100
    assert slide.locator(".geoinv-marks").bounding_box()["height"] > 300
    footer = slide.page.locator("footer")
    assert footer.evaluate("e => e.scrollWidth <= e.clientWidth && e.clientHeight < 30")


def explorer_cells(title):
    return [
        new_markdown_cell("Other prose.\n\n**Predict:** is $a<b$?"),
        new_code_cell(
            f'@gi.explore("{title}", gi.Panel(ylim=(0, 9)),\n'
            '    height=gi.controls.slider("height", 1, 8, 1, value=3))\n'
            "def level(panel, height):\n"
            '    panel.line([0, 1], [height, height], "true")\n'
            '    return f"{note} at {height:g}"\n'
            'print("chatter")'
        ),
    ]


def test_runs_the_working_copy_without_touching_it_and_explains_a_failure(tmp_path):
    course = tmp_path / "my course"
    lesson = course / "notebooks" / PATHS[0].name
    lesson.parent.mkdir(parents=True)
    (course / "note.txt").write_text("my own note", encoding="utf-8")
    cells = [
        new_code_cell(
            "import geoinv_helpers as gi\n"
            'note = open("../note.txt").read()\n'
            'print("chatter")\n'
            'display("chatter")'
        ),
        *explorer_cells("First"),
        new_code_cell('half_written = 1 / 0\ngi.check("00.1", half_written)'),
        *explorer_cells("Second"),
        new_code_cell('raise OSError("No <b>data</b>.\\nPut them here.")'),
        *explorer_cells("Never reached"),
    ]
    nbformat.write(new_notebook(cells=cells), lesson)
    saved = lesson.read_bytes()

    with demo_page(lesson.name[:2], course, tmp_path) as page:
        slide = page.locator(".slide:visible")
        expect(slide).to_contain_text("my own note at 3", **WAIT)
        expect(slide.locator(".noUi-handle")).to_be_focused()
        page.keyboard.press("ArrowRight")
        expect(slide).to_contain_text("my own note at 4", **WAIT)
        assert not re.search("chatter|Other prose", page.inner_text("body"))
        page.keyboard.press("PageDown")
        expect(slide).to_contain_text("Second")
        page.keyboard.press("PageDown")
        expect(slide).to_contain_text("OSError: No <b>data</b>. Put them here.")
        page.keyboard.press("PageUp")
        page.keyboard.press("PageUp")
        expect(slide).to_contain_text("First")
        expect(slide).to_contain_text("my own note at 4")

        assert lesson.read_bytes() == saved
        lesson.write_bytes(saved.replace(b"First", b"Edited"))
        page.reload()
        expect(slide).to_contain_text("Edited", **WAIT)
        assert "Kernel shutdown" in (tmp_path / "demo.log").read_text(
            "utf-8", "replace"
        )
    # The copy is brought up to date, so it gains the other lessons and nothing else.
    assert {p.name for p in lesson.parent.iterdir()} == {p.name for p in PATHS}


def test_beyond_this_computer_it_asks_for_a_token(tmp_path):
    with demo_page("00", tmp_path, tmp_path, "--Voila.ip", "0.0.0.0") as page:
        assert "/login" in page.url
        home = page.url.partition("login")[0]
        assert not page.request.post(f"{home}voila/api/shutdown/any").ok
        log = (tmp_path / "demo.log").read_text("utf-8", "replace")
        assert "Kernel started" not in log
        page.goto(f"{home}?token={re.search('for a token: (.*)', log)[1].strip()}")
        slide = page.locator(".slide:visible")
        expect(slide.locator(".noUi-handle").first).to_be_focused(**WAIT)
        press_and_see_change(page, slide, "End")
        assert page.request.get(f"{home}?lesson=../15").status == 404


@pytest.fixture(scope="module")
def projector(tmp_path_factory):
    """One server, started on lesson 00, from which each test chooses its own."""
    folder = tmp_path_factory.mktemp("demo")
    (folder / "notebooks").mkdir()
    for path in PATHS:
        shutil.copy(path, folder / "notebooks")
    with demo_page("00", folder, folder) as page:
        yield page


@pytest.mark.runs_lesson
@pytest.mark.parametrize(
    "path", [path for path in PATHS if explorers_in(path)], ids=lambda p: p.name[:2]
)
def test_each_explorer_fills_one_screen_and_follows_the_keyboard(path, projector):
    expected = explorers_in(path)
    page = projector
    expect(page.locator("#place")).to_contain_text("/", **WAIT)
    page.keyboard.press("l")
    with page.expect_navigation():
        page.get_by_role("link", name=f"{path.name[:2]} · ").press("Enter")
    slide = page.locator(".slide:visible")
    for place, (title, question) in enumerate(expected, start=1):
        expect(page.locator("#place")).to_have_text(f"{place} / {len(expected)}")
        expect(slide.locator(".geoinv-title")).to_have_text(title, **WAIT)
        for words in re.split(r"\$.*?\$|[*`\n]", question):
            expect(slide.locator(".question")).to_contain_text(words)
        formulas = slide.locator(".question mjx-container")
        expect(formulas).to_have_count(question.count("$") // 2, **WAIT)
        assert not re.search(r"gi\.|import |def |\$", page.inner_text("body"))

        controls = slide.locator(".geoinv-controls :is(.noUi-handle, select)")
        expect(controls.first).to_be_focused(**WAIT)
        expect(slide.locator(".answer")).to_be_hidden()
        for window in ({"width": 1024, "height": 768}, WINDOW):
            page.set_viewport_size(window)
            for part in ("answer", "question"):
                page.keyboard.press("a")
                expect(slide.locator(f".{part} p")).to_be_visible()
                check_fits(slide)
        assert slide.locator(".geoinv-marks").bounding_box()["height"] > 360
        opening = picture_of(slide)
        press_and_see_change(page, slide, key_that_moves(controls.first))
        check_fits(slide)
        for control in controls.all()[1:]:
            page.keyboard.press("Tab")
            expect(control).to_be_focused()
        for button in slide.get_by_role("button").all():
            page.keyboard.press("Tab")
            expect(button).to_be_focused()
        press_and_see_change(page, slide, "Enter")  # Reset comes last.
        assert picture_of(slide) == opening
        expect(slide.locator(".geoinv-problem")).to_have_text("")
        page.keyboard.press("PageDown")
