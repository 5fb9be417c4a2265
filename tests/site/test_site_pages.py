"""Every page: its links, its downloads, its mathematics, and its fit on a phone."""

import re
from urllib.parse import unquote, urlsplit

from lesson_tools import cells_of
from playwright.sync_api import expect
from site_tools import visit

from geoinv_course.field_data.loading import DATA_SETS

FAULTS = """async () => {
    for (const fold of document.querySelectorAll("details")) fold.open = true;
    const article = document.querySelector("article"), prose = article.cloneNode(true);
    for (const code of prose.querySelectorAll("pre, code")) code.remove();
    const isCut = (e) => getComputedStyle(e).overflowX == "auto" && e.scrollWidth
        > e.clientWidth + parseFloat(getComputedStyle(e).paddingRight) + 4;
    // One frame sees the new sizes, and the next sets the hints.
    for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
    const unhinted = [...article.querySelectorAll("p, div, .cell_output pre")]
        .filter((e) => !e.matches(".geoinv-scrolls, .geoinv-figure, .geoinv-picture"))
        .filter(isCut);
    const bad = "mjx-merror, mjx-mtext[style*=red], img:not([alt])";
    return [
        ...[...article.querySelectorAll(bad)].map((element) => element.outerHTML),
        ...(prose.textContent.match(/.{0,20}(\\$|\\\\[a-z(]).{0,20}/g) ?? []),
        ...unhinted.map((element) => `no hint: ${element.outerHTML.slice(0, 99)}`),
        ...(document.documentElement.scrollWidth > 390 ? ["scrolls sideways"] : []),
    ];
}"""


def page_of(site, pages, number):
    return pages[site.folder / "notebooks" / f"{site.lessons[number].stem}.html"]


def test_sphinx_finds_no_fault(site):
    assert site.warnings == ""


def test_every_link_leads_somewhere_and_none_from_the_root(pages):
    anchors = {
        path: {e["id"] for e in page.select("[id]")} for path, page in pages.items()
    }
    dead = []
    for path, page in pages.items():
        for element in page.select("[href], [src]"):
            link = urlsplit(element.get("href") or element["src"])
            if link.scheme == "data" or (link.scheme and element.name == "a"):
                continue
            target = (path.parent / unquote(link.path)).resolve() if link.path else path
            is_there = target.is_file() and not link.netloc
            if not is_there or unquote(link.fragment) not in {
                "",
                *anchors.get(target, ()),
            }:
                dead.append(f"{path.name}: {link.geturl()}")
    assert dead == []


def test_each_lesson_offers_its_notebook_and_has_its_pictures_and_folds(site, pages):
    for number, lesson in site.lessons.items():
        page, cells = page_of(site, pages, number), cells_of(lesson)
        offered = site.folder / "notebooks" / page.select_one("a[download]")["href"]
        assert offered.read_bytes() == lesson.read_bytes()
        folds = sum(cell.source.count("<details>") for cell in cells)
        assert len(page.select("article details:not([open]) > summary")) == folds
        if lesson not in site.drawn:
            outputs = [item for cell in cells for item in cell.get("outputs", [])]
            stored = [item for item in outputs if "image/png" in item.get("data", {})]
            shown = page.select(".geoinv-figure img")
            for output, image in zip(stored, shown, strict=True):
                about = output.metadata.get("image/png", {})
                assert image["alt"] == about.get("alt", output.data["text/plain"])


def test_the_form_is_a_still_that_says_how_to_run_it(site, pages):
    page = page_of(site, pages, "15")
    assert "The form needs Python" in page.select_one(".geoinv-banner").get_text()
    cell = page.select_one(".cell")
    assert cell.select(".geoinv-figure img") and "python3 start.py" in cell.get_text()


def test_a_reader_is_told_how_to_start_and_where_to_get_the_course(site, pages):
    home = pages[site.folder / "index.html"].select_one("article")
    assert home.select_one("a.reference")["href"] == "notebooks/00_start_here.html"
    assert "pip install" not in home.get_text()
    install = pages[site.folder / "docs" / "install.html"]
    assert install.select_one("a[download]")["href"] == "../geoinv.zip"
    project = page_of(site, pages, "11").select_one("section[id^=project] > p")
    assert "A project needs Python" in project.get_text()


def test_field_data_keep_their_credit_and_are_not_republished(site, pages):
    for number, lesson in site.lessons.items():
        code = "".join(c.source for c in cells_of(lesson) if c.cell_type == "code")
        text = " ".join(page_of(site, pages, number).get_text().split())
        for name in re.findall(r'load_field_data\("(\w+)"\)', code):
            assert DATA_SETS[name].credit in text, f"{name} in lesson {number}"
    kinds = {path.suffix for path in site.folder.rglob("*") if path.is_file()}
    allowed = ".html .ipynb .png .svg .gif .bin .js .css .map .woff .inv .txt .zip"
    assert kinds <= {"", *allowed.split()}
    assert all("_static" in path.parts for path in site.folder.rglob("*.txt"))


def test_on_a_phone_every_page_fits_is_typeset_and_asks_only_its_own_site(
    site, pages, open_page
):
    page, faults = open_page("", viewport={"width": 390, "height": 800}), []

    def refuse(route):
        faults.append(route.request.url)
        route.abort()

    page.route(re.compile(f"^(?!{re.escape(site.address)})"), refuse)
    page.on(
        "response",
        lambda response: response.status < 400 or faults.append(response.url),
    )
    for path in pages:
        visit(page, site.address + path.relative_to(site.folder).as_posix())
        faults += [f"{path.name}: {fault}" for fault in page.evaluate(FAULTS)]
    assert faults == []


def test_a_formula_in_a_table_keeps_its_bars(open_page):
    formulas = open_page("99").locator("td mjx-assistive-mml")
    assert [re.sub("[∥‖]", "||", t) for t in formulas.all_text_contents()] == [
        "||x||",
        "|y|",
    ]


def test_search_finds_a_lesson(open_page):
    page = open_page("")
    page.get_by_role("textbox", name="Search").fill("Picard")
    page.keyboard.press("Enter")
    page.locator("#search-results").get_by_role("link", name="08 ·").first.click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("08 ·")


def test_the_keyboard_opens_the_lists_of_contents_in_a_narrow_window(open_page):
    page = open_page("docs/site.html", viewport={"width": 390, "height": 800})
    for drawer in (".sidebar-drawer", ".toc-drawer"):
        link = page.locator(f"{drawer} a:visible").first
        expect(link).not_to_be_in_viewport()
        link.press("Shift")
        expect(link).to_be_in_viewport()
