"""Voilà, set up to show a notebook's explorers as slides."""

import secrets
import threading
import webbrowser
from ipaddress import ip_address
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlencode

import jinja2
from jupyter_core.paths import jupyter_data_dir
from nbformat import NotebookNode
from tornado.web import Finish
from voila.app import Voila  # type: ignore[import-untyped]

from geoinv_course.launcher.course import lessons_in
from geoinv_helpers.language import gettext

from .slides import demo_cells, demo_titles, read, title
from .texts import page_texts

PAGE = Path(__file__).with_name("page")


class Demo(NamedTuple):
    """An entry in the page's list of lessons."""

    address: str
    title: str
    path: Path


class Projector(Voila):  # type: ignore[misc]
    token: str | None

    def initialize(self, argv: list[str] | None = None) -> None:
        super().initialize(argv)
        # Older nbformat fails without this folder, which a new computer lacks.
        Path(jupyter_data_dir()).mkdir(parents=True, exist_ok=True)
        self.template_paths.insert(0, str(PAGE))
        self.voila_configuration.prelaunch_hook = self._choose_cells
        self.voila_configuration.show_tracebacks = True  # The page shows the last line.
        # A restarted kernel would have lost its explorers, and Voilà would wait for
        # ever for the cell that was running.
        self.config.KernelRestarter.restart_limit = 0
        if is_this_computer(self.ip):
            # With no token, it should answer only to this computer's own names.
            self.tornado_settings.setdefault("allow_remote_access", False)
        elif not self.token:
            self.token = secrets.token_hex(24)
            notice = gettext(
                "Other computers can reach this demo, which runs a kernel, so it asks "
                "for a token: {token}"
            )
            self.log.warning(notice.format(token=self.token))

    def launch_browser(self) -> None:
        """Open the page with its token, which Voilà would leave out of the address."""
        # After a bare --token, only the identity provider knows the token.
        token = self.identity_provider.token
        if not token:
            super().launch_browser()
            return
        host = "localhost" if self.ip in ("", "0.0.0.0", "::") else self.ip
        address = f"{self._url(host)}?{urlencode({'token': token})}"
        threading.Thread(target=webbrowser.open, args=[address]).start()

    def _choose_cells(self, request: Any, notebook: NotebookNode, cwd: str) -> Any:
        """Trim the copy in memory. The file is read anew for every page load."""
        # Reading this sets the cookie that lets a closed page stop its kernel.
        _ = request.xsrf_token
        path = Path(self.notebook_path).absolute()
        demos = demos_beside(path)
        if asked := request.get_argument("lesson", ""):
            if asked.zfill(2) not in demos:
                request.set_status(404)
                raise Finish(_page_of_choices(asked, demos))
            path = demos[asked.zfill(2)].path
        notebook.cells = demo_cells(read(path))
        notebook.metadata.pop("voila", None)  # It may ask for another template.
        notebook.metadata["demo"] = {
            "title": title(path),
            "texts": page_texts(),
            "choices": [
                {"address": d.address, "title": d.title, "is_shown": d.path == path}
                for d in demos.values()
            ],
        }
        return notebook


def demos_beside(notebook: Path) -> dict[str, Demo]:
    """The lessons in a notebook's folder, by number, and the notebook itself."""
    lessons = {
        number: lesson
        for number, lesson in lessons_in(notebook.parent.parent).items()
        if lesson.parent == notebook.parent
    }
    demos = {
        number: Demo(f"?lesson={number}", heading, lessons[number])
        for number, heading in demo_titles(lessons).items()
    }
    if notebook not in lessons.values():
        demos = {"": Demo("./", title(notebook), notebook)} | demos
    return demos


def _page_of_choices(asked: str, demos: dict[str, Demo]) -> str:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(PAGE), autoescape=True
    )
    page = templates.get_template("no_lesson.html.j2")
    return page.render(asked=asked, choices=demos.values(), texts=page_texts())


def is_this_computer(address: str) -> bool:
    """Whether no other computer can reach a server that listens on this address."""
    try:
        return ip_address(address).is_loopback
    except ValueError:
        return address == "localhost"
