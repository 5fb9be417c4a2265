"""What the course adds to a Jupyter server. The lessons run without any of it."""

from importlib.metadata import version
from pathlib import Path
from typing import Any

from jupyter_server.base.handlers import JupyterHandler
from jupyter_server.services.contents.largefilemanager import AsyncLargeFileManager
from jupyter_server.utils import url_escape, url_path_join
from tornado.web import authenticated

from geoinv_course.outputs import drop_live_widgets, update_old_pictures

LAB_EXTENSIONS = Path(__file__).with_name("labextensions")


class Contents(AsyncLargeFileManager):
    """The files of `geoinv lab`: in today's format, and without dead widgets."""

    async def get(self, *arguments: Any, **options: Any) -> Any:
        model = await super().get(*arguments, **options)  # type: ignore[no-untyped-call]
        if model["type"] == "notebook" and model["content"]:
            update_old_pictures(model["content"])
        return model

    async def save(self, model: Any, path: str = "") -> Any:
        if model.get("type") == "notebook" and model.get("content"):
            drop_live_widgets(model["content"])
        return await super().save(model, path)  # type: ignore[no-untyped-call]


class _MarkdownLink(JupyterHandler):
    """Notebook 7 would show the target of such a link raw, in the wrong encoding."""

    @authenticated
    def get(self, path: str) -> None:
        page = url_path_join(self.base_url, "edit", url_escape(path))
        release = [int(part) for part in version("notebook").split(".")[:2]]
        # Before 7.7 the preview is a blank page, so the editor has to do.
        self.redirect(
            page if release < [7, 7] else f"{page}?factory=Markdown%20Preview"
        )


def _load_jupyter_server_extension(server: Any) -> None:
    """Called by every server in this environment, as geoinv.json asks."""
    # They are loaded after this one, since extensions go in alphabetical order.
    for name in ("jupyterlab", "notebook"):
        for app in server.extension_manager.extension_apps.get(name, ()):
            app.extra_labextensions_path.append(str(LAB_EXTENSIONS))
    exporter, export = server.config.HTMLExporter, f"{__package__}.export"
    exporter.filters = {"clean_html": f"{export}.clean_html"} | exporter.get(
        "filters", {}
    )
    exporter.preprocessors = [*exporter.get("preprocessors", []), f"{export}.prepare"]
    if "notebook" in server.extension_manager.extensions:
        links = url_path_join(server.base_url, r"tree/(.+\.md)")
        server.web_app.add_handlers(".*$", [(links, _MarkdownLink)])


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]
