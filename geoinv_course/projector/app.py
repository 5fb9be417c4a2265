"""Voilà, set up to show a lesson's explorers as slides."""

import secrets
import threading
import webbrowser
from ipaddress import ip_address
from pathlib import Path
from typing import Any

from jupyter_core.paths import jupyter_data_dir
from nbformat import NotebookNode
from tornado.web import HTTPError
from voila.app import Voila  # type: ignore[import-untyped]

from geoinv_course.launcher.course import lessons_in

from .slides import demo_cells, demo_titles, read

PAGE = Path(__file__).with_name("page")


class Projector(Voila):  # type: ignore[misc]
    token: str | None

    def initialize(self, argv: list[str] | None = None) -> None:
        super().initialize(argv)
        # Older nbformat fails without this folder, which a new computer lacks.
        Path(jupyter_data_dir()).mkdir(parents=True, exist_ok=True)
        self.template_paths.insert(0, str(PAGE))
        self.voila_configuration.prelaunch_hook = self._choose_cells
        self.voila_configuration.show_tracebacks = True  # The page shows the last line.
        if is_this_computer(self.ip):
            # With no token, it should answer only to this computer's own names.
            self.tornado_settings.setdefault("allow_remote_access", False)
        elif not self.token:
            self.token = secrets.token_hex(24)
            self.log.warning(
                "Other computers can reach this demo, which runs a kernel, so it asks "
                f"for a token: {self.token}"
            )

    def launch_browser(self) -> None:
        if not self.token:
            super().launch_browser()
            return
        host = "localhost" if self.ip in ("", "0.0.0.0", "::") else self.ip
        address = f"{self._url(host)}?token={self.token}"
        threading.Thread(target=webbrowser.open, args=[address]).start()

    def _choose_cells(self, request: Any, notebook: NotebookNode, cwd: str) -> Any:
        """Trim the copy in memory. The lesson is read anew for every page load."""
        # Reading this sets the cookie that lets a closed page stop its kernel.
        _ = request.xsrf_token
        first = Path(self.notebook_path).resolve()
        lessons = lessons_in(first.parents[1])
        titles = demo_titles(lessons)
        number = request.get_argument("lesson", first.name[:2])
        if number not in titles:
            raise HTTPError(404, f"There are demos of lessons {', '.join(titles)}.")
        notebook.cells = demo_cells(read(lessons[number]))
        notebook.metadata["demo"] = {"number": number, "titles": titles}
        return notebook


def is_this_computer(address: str) -> bool:
    """Whether no other computer can reach a server that listens on this address."""
    try:
        return ip_address(address).is_loopback
    except ValueError:
        return address == "localhost"
