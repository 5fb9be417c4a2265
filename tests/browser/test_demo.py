"""`geoinv demo`, as a teacher meets it: a 1280 × 720 screen and a keyboard."""

import re
import shlex
import shutil
import sys
import time
from contextlib import contextmanager
from itertools import pairwise

import nbformat
import psutil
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

from geoinv_course.cells import Tag, has_tag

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
  cut.push(...[...slide.querySelectorAll(".question, .answer")]
    .filter(part => part.scrollHeight > part.clientHeight + 2));
  const names = cut.map(part => part.innerText || part.className);
  return {cut: names, type: Math.min(...sizes)};
}"""


def explorers_in(path):
    """The title and the question of each explorer."""
    return [
        (re.search(r'@gi\.explore\(\s*"(.*?)"', cell.source)[1], before.source)
        for before, cell in pairwise(cells_of(path))
        if has_tag(cell, Tag.EXPLORER)
    ]


def resize(page, window):
    """Chromium reports the new size some frames before it lays the page out to it."""
    page.set_viewport_size(window)
    page.wait_for_function(
        """({width, height}) => {
          const page = document.getElementById("rendered_cells");
          return page.offsetWidth === width && page.offsetHeight === height;
        }""",
        arg=window,
    )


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


LINES = [f"Reason {number}, with $x_{{{number}}}$." for number in range(1, 31)]


@pytest.fixture(scope="module")
def talk_folder(tmp_path_factory):
    """An instructor's notebook, with no tags, no number and no course around it."""
    folder = tmp_path_factory.mktemp("talk")
    (folder / "my talks").mkdir()
    (folder / "my talks" / "note.txt").write_text("beside the talk", encoding="utf-8")
    first = explorer_cells("First")[1]
    first.source = first.source.replace(
        "value=3))", 'value=3),\n    tilt=gi.controls.slider("tilt", 1, 9, 1, value=1))'
    ).replace("height):", "height, tilt):")
    first.source = first.source.replace("{height:g}", "{height:g}, tilt {tilt}")
    cells = [
        new_markdown_cell("# Week <i>3</i>"),
        new_code_cell(
            "import geoinv_helpers as gi  # gi.check( comes later\n"
            'note = open("note.txt").read()'
        ),
        new_markdown_cell("**Predict**: which of these?\n\n- up\n- down"),
        first,
        new_markdown_cell(
            "**The prediction.** Two things:\n\n1. It rises.\n2. It ends."
        ),
        *explorer_cells("Second"),
        new_markdown_cell("**The prediction.** Many.\n\n- " + "\n- ".join(LINES)),
        *explorer_cells("Third"),
    ]
    nbformat.write(new_notebook(cells=cells), folder / "my talks" / "week 3.ipynb")
    return folder


@contextmanager
def talk_page(folder):
    with demo_page("my talks/week 3.ipynb", folder, folder) as page:
        expect(page.locator(".noUi-handle").first).to_be_focused(**WAIT)
        yield page


def lines_in_view(slide):
    return slide.locator(".answer li").evaluate_all(
        """lines => lines.filter(line => {
          const box = line.getBoundingClientRect();
          const x = box.right - 2;
          const isOnTop = y => line.contains(document.elementFromPoint(x, y));
          return isOnTop(box.top + 2) && isOnTop(box.bottom - 2);
        }).map(line => line.innerText.match(/\\d+/)[0])"""
    )


def test_any_notebook_is_projected_and_a_remote_alone_shows_all_of_it(talk_folder):
    with talk_page(talk_folder) as page:
        slide = page.locator(".slide:visible")
        assert page.title() == "Week <i>3</i>"
        expect(slide).to_contain_text("beside the talk at 3")
        expect(slide.locator(".question li")).to_have_text(["up", "down"])
        expect(page.get_by_text("L: lessons")).to_be_hidden()
        for forward, back in [("PageDown", "PageUp"), ("ArrowRight", "ArrowLeft")]:
            expect(slide.locator(".answer")).to_be_hidden()
            page.keyboard.press(forward)
            expect(slide.locator("li:visible")).to_have_text(["It rises.", "It ends."])
            check_fits(slide)
            page.keyboard.press(forward)
            expect(slide).to_contain_text("Second")
            expect(slide.locator(".answer mjx-container")).to_have_count(30, **WAIT)
            page.keyboard.press(forward)
            seen, presses = lines_in_view(slide), 0
            while slide.get_by_text("shows more").is_visible():
                page.keyboard.press(forward)
                seen, presses = seen + lines_in_view(slide), presses + 1
                assert presses < 4
            assert set(seen) == {str(number) for number in range(1, 31)}
            page.keyboard.press(forward)
            expect(page.locator("#place")).to_have_text("3 / 3")
            for _ in range(presses + 4):
                page.keyboard.press(back)
            expect(slide.get_by_text("which of these?")).to_be_visible()
            expect(slide).to_contain_text("at 3, tilt 1")
            page.keyboard.press("r")  # for a remote that sends arrows, and back again
        page.keyboard.press("r")
        page.keyboard.press("Shift+ArrowRight")
        expect(slide).to_contain_text("at 4, tilt 1", **WAIT)
    assert not (talk_folder / "geoinv-course").exists()


def test_arrows_move_the_last_slider_after_any_click(talk_folder):
    with talk_page(talk_folder) as page:
        slide = page.locator(".slide:visible")
        page.keyboard.press("Tab")
        reset = slide.get_by_role("button", name="Reset")
        parts = [reset, page.get_by_text("A: answer"), slide.locator(".geoinv-marks")]
        for tilt, part in enumerate(parts, start=2):
            part.click()
            page.keyboard.press("ArrowRight")
            expect(slide).to_contain_text(f"at 3, tilt {tilt}", **WAIT)
        reset.press("Enter")
        expect(slide).to_contain_text("at 3, tilt 1", **WAIT)
        page.keyboard.press("ArrowRight")
        expect(slide).to_contain_text("at 3, tilt 2", **WAIT)
        slide.locator(".noUi-base").first.click(position={"x": 1, "y": 1})
        expect(slide).to_contain_text("at 1, tilt 2", **WAIT)
        page.keyboard.press("ArrowRight")
        expect(slide).to_contain_text("at 2, tilt 2", **WAIT)


def test_a_dead_kernel_is_announced_and_the_advice_works(talk_folder):
    with talk_page(talk_folder) as page:
        for _ in range(2):
            page.keyboard.press("PageDown")
        message = page.get_by_text("Press Page Down to run the demo again.")
        expect(message).to_be_hidden()
        [kernel] = [
            process
            for process in psutil.Process().children(recursive=True)
            if "ipykernel_launcher" in process.cmdline()
            and process.cwd() == str(talk_folder / "my talks")
        ]
        kernel.kill()
        expect(message).to_be_visible(**WAIT)
        with page.expect_navigation():
            page.keyboard.press("PageDown")
        slide = page.locator(".slide:visible")
        expect(slide.locator(".noUi-handle")).to_be_focused(**WAIT)
        expect(slide).to_contain_text("Second")
        press_and_see_change(page, slide, "End")
        expect(message).to_be_hidden()
        page.context.set_offline(True)
        expect(page.get_by_text("server has stopped")).to_be_visible(**WAIT)
        page.context.set_offline(False)
        expect(page.get_by_text("server has stopped")).to_be_hidden(**WAIT)


@pytest.mark.parametrize(
    ("code", "said"),
    [
        ("import os; os._exit(1)", "Python stopped while a cell of the notebook ran"),
        ("import geoinv_helpers as gi", "showed no explorer"),
    ],
)
def test_a_notebook_that_gives_no_slide_says_why(code, said, tmp_path):
    never = new_code_cell("if False: gi.explore('Never')")
    notebook = new_notebook(cells=[new_code_cell(code), never])
    nbformat.write(notebook, tmp_path / "talk.ipynb")
    with demo_page("talk.ipynb", tmp_path, tmp_path) as page:
        expect(page.get_by_text(said)).to_be_visible(**WAIT)
        expect(page.locator("#place")).to_have_text("1 / 1")


def test_a_bare_token_flag_opens_a_page_that_is_logged_in(tmp_path):
    opened, port = tmp_path / "opened.txt", free_port()
    note = f"import sys; open({str(opened)!r}, 'w').write(sys.argv[1])"
    (tmp_path / "browser.py").write_text(note, encoding="utf-8")
    browser = shlex.join([sys.executable, str(tmp_path / "browser.py"), "%s"])
    command = [sys.executable, "-m", "geoinv_helpers", "demo", "00", "--token"]
    home = f"http://localhost:{port}/"
    environment = private_jupyter(tmp_path) | {"BROWSER": browser}
    del environment["JUPYTER_TOKEN"]
    with (
        chromium_page() as page,
        running_server(
            [*command, f"--port={port}"],
            f"{home}voila/static/voila.js",
            tmp_path / "demo.log",
            cwd=tmp_path,
            env=environment,
        ),
    ):
        page.goto(home)
        assert "/login" in page.url
        deadline = time.monotonic() + 60
        while not (opened.exists() and opened.read_text()):
            assert time.monotonic() < deadline, "No browser was opened."
            time.sleep(0.1)
        page.goto(opened.read_text())
        expect(page.locator(".noUi-handle").first).to_be_focused(**WAIT)


@pytest.fixture(scope="module")
def projector(tmp_path_factory):
    """One server, started on lesson 00, from which each test chooses its own."""
    folder = tmp_path_factory.mktemp("demo")
    (folder / "notebooks").mkdir()
    for path in PATHS:
        shutil.copy(path, folder / "notebooks")
    with demo_page("00", folder, folder) as page:
        yield page


def test_an_unknown_lesson_gets_the_list_and_a_short_number_works(projector):
    page, home = projector, re.split("[?#]", projector.url)[0]
    assert page.goto(f"{home}?lesson=<b>77").status == 404
    expect(page.locator("h1")).to_have_text("There is no demo of lesson <b>77")
    expect(page.get_by_role("link")).to_have_count(len(PATHS) - 1)  # 15 has none.
    page.get_by_role("link", name="01 · ").click()
    expect(page).to_have_title(re.compile("01 · "), **WAIT)
    page.goto(f"{home}?lesson=8")
    expect(page.locator(".noUi-handle").first).to_be_focused(**WAIT)
    assert page.title() == "08 · Instability and truncation"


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
            resize(page, window)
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
        expect(slide.locator(".answer p")).to_be_visible()
        page.keyboard.press("PageDown")
