"""Starting JupyterLab on a folder of lessons."""

import json
import warnings
from importlib import import_module
from pathlib import Path
from urllib.parse import quote

from .course import lessons_in
from .writing import LOCK


def open_lab(folder: Path, options: list[str]) -> None:
    """Serve `folder` until Ctrl+C. The user's `options` win over ours."""
    from jupyterlab.labapp import LabApp

    # The server would import Voilà, which turns on warnings meant for Jupyter's own
    # developers. Importing it here first lets us turn them off again.
    with warnings.catch_warnings():
        import_module("voila")

    defaults = {
        "--ServerApp.root_dir": folder,
        "--ServerApp.allow_root": True,  # In a container there is often no other user.
        # Jupyter drops a larger upload in silence. By default the limit is 10 MB.
        "--ServerApp.tornado_settings": {"websocket_max_message_size": 2**30},
        "--ServerApp.contents_manager_class": f"{__package__}.server.Contents",
    }
    if not has_tabs_to_restore(folder):
        first, *_ = lessons_in(folder).values()
        defaults["--LabApp.default_url"] = f"/lab/tree/notebooks/{quote(first.name)}"
    # Jupyter refuses an option that is given twice.
    given = {option.partition("=")[0] for option in options}
    if "--notebook-dir" in given:
        given.add("--ServerApp.root_dir")
    ours = [f"{name}={value}" for name, value in defaults.items() if name not in given]
    LabApp.launch_instance([*ours, *options])  # type: ignore[no-untyped-call]


def has_tabs_to_restore(folder: Path) -> bool:
    """Whether JupyterLab will reopen a file of `folder` by itself.

    It saves one set of tabs for each user, whichever folder it was serving.
    """
    from jupyterlab.commands import get_workspaces_dir
    from jupyterlab_server.workspaces_handler import WORKSPACE_EXTENSION, slugify

    saved = Path(get_workspaces_dir(), slugify("default") + WORKSPACE_EXTENSION)
    lock = folder / LOCK
    try:
        if lock.exists() and saved.stat().st_mtime < lock.stat().st_mtime:
            return False  # The tabs are older than this copy, so they are another's.
        entries = json.loads(saved.read_bytes())["data"].values()
    except (OSError, ValueError, AttributeError, KeyError, TypeError):
        return False  # No tabs were saved, or not in a form that we know.
    for entry in entries:
        match entry:
            case {"data": {"path": str(path)}} if (folder / path).is_file():
                return True
    return False
