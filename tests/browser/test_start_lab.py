"""`geoinv lab`, to which start.py hands over, on a first day and on a second."""

import re
import sys
from contextlib import contextmanager

from browser_tools import (
    chromium_page,
    free_port,
    private_jupyter,
    running_server,
)
from playwright.sync_api import expect

OFFLINE = ["--LabApp.extension_manager=readonly", "--LabApp.news_url=None"]
LATER = "08_instability_and_truncation.ipynb"
PATIENCE = 120_000


@contextmanager
def started(scratch, home):
    """Start in `home`, and open the address that is printed in a new browser window."""
    port, log = free_port(), scratch / "lab.log"
    address = f"http://127.0.0.1:{port}"
    command = [sys.executable, "-m", "geoinv_helpers", "lab", "--no-browser"]
    command += ["--port", str(port), *OFFLINE]
    environment = private_jupyter(scratch)
    del environment["JUPYTER_TOKEN"]
    home.mkdir(exist_ok=True)
    with (
        chromium_page() as page,
        running_server(command, f"{address}/api", log, cwd=home, env=environment),
    ):
        assert page.request.get(f"{address}/api/contents").status == 403
        printed = log.read_text("utf-8", "replace")
        assert "Warning" not in printed
        page.goto(re.search(rf"{address}/\S*token=\w+", printed)[0])
        # Tabs are restored first. A file that the address names is opened after them.
        page.locator("#jp-main-statusbar").get_by_text("| Idle").wait_for()
        yield page, address


def heading(page):
    return page.locator(".jp-Notebook:visible h1").first


def saves_the_layout_with(name):
    def matches(response):
        if "/api/workspaces/" not in response.url or response.request.method != "PUT":
            return False
        layout = response.request.post_data_json["data"].get("layout-restorer:data", {})
        return layout.get("main", {}).get("current", "").endswith(name)

    return matches


def test_the_first_day_opens_lesson_00_and_the_second_the_tab_left_open(tmp_path):
    home = tmp_path / "my documents"
    with started(tmp_path, home) as (page, address):
        expect(heading(page)).to_contain_text("00 · Start here", timeout=PATIENCE)
        for linked in ("docs/notation.md", "data/README.md"):
            assert page.request.get(f"{address}/api/contents/{linked}").ok
        with page.expect_response(saves_the_layout_with(LATER)):
            page.locator(".jp-DirListing-item", has_text=LATER).dblclick()
    assert [path.name for path in home.iterdir()] == ["geoinv-course"]

    with started(tmp_path, home) as (page, _):
        expect(heading(page)).to_contain_text("08 · Instability", timeout=PATIENCE)
        current = page.locator(".lm-DockPanel-tabBar .lm-mod-current")
        expect(current).to_have_text(LATER)
        printed = (tmp_path / "lab.log").read_text("utf-8", "replace")
        assert "/tree/notebooks/00" not in printed

    with started(tmp_path, tmp_path / "a new copy for the same user") as (page, _):
        expect(heading(page)).to_contain_text("00 · Start here", timeout=PATIENCE)
