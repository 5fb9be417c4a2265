"""Start a Jupyter server on loopback and drive it with Chromium."""

import json
import os
import re
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from uuid import uuid4

import psutil
import pytest
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[1]
TOKEN = "geoinv-test"
WINDOW = {"width": 1280, "height": 720}
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
    # No request leaves this computer. Playwright's routing would turn the cache off.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
    "--no-proxy-server",
]
GEOINV_LAB = ["geoinv_helpers", "lab"]
PLAIN_LAB = ["jupyterlab", "--allow-root"]
STUDENTS_SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}
LAB_SETTINGS = STUDENTS_SETTINGS | {
    # Keep every cell in the page, so that a test can find one that is out of view.
    "notebook-extension/tracker": {"windowingMode": "none"},
}
_browser = []  # the one that is running, if any


def find_chromium():
    names = ["chromium-headless-shell"]  # It is the quickest.
    names += ["chromium", "chromium-browser", "google-chrome", "chrome"]
    for name in [os.environ.get("GEOINV_CHROMIUM", ""), *names]:
        if found := shutil.which(name):
            return found
    pytest.skip("Chromium not found. Install it, or set GEOINV_CHROMIUM to its path.")


@contextmanager
def chromium_page(**options):
    """A 1280 × 720 page in headless Chromium. Nested calls share one browser."""
    with ExitStack() as stack:
        if not _browser:
            executable = find_chromium()
            chromium = stack.enter_context(sync_playwright()).chromium
            _browser.append(chromium.launch(executable_path=executable, args=QUIET))
            stack.callback(lambda: _browser.pop().close())
        page = _browser[0].new_page(**({"viewport": WINDOW} | options))
        stack.callback(page.close)
        page.set_default_timeout(120_000)
        yield page


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def running_server(command, url, log, **popen):
    """Run `command` until the block ends, entering once `url` answers."""
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with Path(log).open("wb") as output:
        server = psutil.Popen(command, stdout=output, stderr=subprocess.STDOUT, **popen)
    try:
        for _ in range(600):
            with suppress(OSError), opener.open(url, timeout=5):
                break
            assert server.poll() is None, Path(log).read_text(encoding="utf-8")
            time.sleep(0.2)
        else:
            raise TimeoutError(Path(log).read_text(encoding="utf-8"))
        yield server
    finally:
        with suppress(psutil.NoSuchProcess):
            family = [server, *server.children(recursive=True)]
            for process in family:
                with suppress(psutil.NoSuchProcess):
                    process.kill()
            server.wait()


def private_jupyter(scratch, settings=LAB_SETTINGS):
    """An environment in which Jupyter leaves the user's own settings alone."""
    for name, values in settings.items():
        path = scratch / "settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values), encoding="utf-8")
    return os.environ | {
        "JUPYTER_TOKEN": TOKEN,
        "JUPYTER_CONFIG_DIR": str(scratch / "config"),
        "JUPYTER_DATA_DIR": str(scratch / "share"),
        "JUPYTER_PATH": str(scratch / "share"),
        "JUPYTER_RUNTIME_DIR": str(scratch / "runtime"),
        "JUPYTERLAB_SETTINGS_DIR": str(scratch / "settings"),
        "JUPYTERLAB_WORKSPACES_DIR": str(scratch / "workspaces"),
    }


@contextmanager
def jupyterlab(scratch, server=GEOINV_LAB, course=None, settings=LAB_SETTINGS):
    """Serve `course`, or a copy made in `scratch`/course; give the server's address."""
    if course is None:
        course = scratch / "course"
        for folder in ("notebooks", "data", "docs"):
            shutil.copytree(ROOT / folder, course / folder, dirs_exist_ok=True)
    port = free_port()
    address = f"http://127.0.0.1:{port}"
    command = [sys.executable, "-m", *server, "--no-browser"]
    command += [f"--port={port}", "--ip=127.0.0.1", "--expose-app-in-browser"]
    command += ["--LabApp.extension_manager=readonly", "--LabApp.news_url=None"]
    with running_server(
        command,
        f"{address}/api",
        scratch / "lab.log",
        cwd=course,
        env=private_jupyter(scratch, settings),
    ):
        yield address


@contextmanager
def shared_lab(scratch, **options):
    """A loaded JupyterLab for many tests."""
    with chromium_page() as page, jupyterlab(scratch, **options) as address:
        open_lab(page, address)
        yield page


def fresh_clone(folder):
    """A git repository of the project as it is on disk."""
    if not shutil.which("git"):
        pytest.skip("git was not found. Install it to test working in a clone.")
    for name in ("geoinv_helpers", "geoinv_course", "notebooks", "data", "docs"):
        shutil.copytree(ROOT / name, folder / name)
    for name in ("start.py", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    git = "git -c user.name=T -c user.email=t@example.invalid -c commit.gpgsign=false"
    for step in ("init -q", "add .", "commit -qm Copy"):
        subprocess.run(f"{git} {step}".split(), cwd=folder, check=True)
    return folder


def open_lesson(page, address, name):
    """Load JupyterLab with notebooks/`name` alone, and wait for its kernel."""
    workspace = re.sub(r"\W", "", name)
    page.goto(
        f"{address}/lab/workspaces/{workspace}/tree/notebooks/{name}?reset&token={TOKEN}"
    )
    wait_for_kernel(page)


def wait_for_kernel(page):
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext"
        "?.session?.kernel?.status === 'idle'",
        polling=100,
    )


def open_lab(page, address):
    """Load JupyterLab with no notebook. It takes seconds, so tests share the page."""
    page.goto(f"{address}/lab/workspaces/{uuid4().hex}?token={TOKEN}")
    page.wait_for_function("window.jupyterapp?.commands.hasCommand('docmanager:open')")
    page.evaluate("async () => { await jupyterapp.restored; }")


def open_notebook(page, name, with_kernel=True):
    """Open notebooks/`name` in the JupyterLab that is loaded."""
    page.evaluate(
        """async ([path, start]) => {
            const panel = await jupyterapp.commands.execute('docmanager:open',
                {path, kernelPreference: {shouldStart: start, canStart: start}});
            await panel.revealed;
            if (start) return;
            await panel.sessionContext.ready;  // JupyterLab 4.2 starts one regardless.
            await panel.sessionContext.shutdown();
        }""",
        [f"notebooks/{name}", with_kernel],
    )
    if with_kernel:
        wait_for_kernel(page)


def close_notebooks(page):
    """Stop their kernels, drop what is unsaved, and put the window back as it was."""
    page.evaluate(
        """async () => {
            for (const panel of [...jupyterapp.shell.widgets('main')]) {
                await panel.sessionContext?.shutdown();
                panel.dispose();
            }
            jupyterapp.shell.expandLeft();
        }"""
    )
    page.set_viewport_size(WINDOW)


@contextmanager
def cells_hidden(page):
    """Hide the cells for the block, so that the page is not laid out after each one."""
    style = page.add_style_tag(content=".jp-Cell { display: none !important; }")
    try:
        yield
    finally:
        style.evaluate("style => style.remove()")


def run_all(page):
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    errors = page.locator("[data-mime-type='application/vnd.jupyter.stderr']")
    assert errors.all_inner_texts() == []


def save(page):
    page.evaluate("jupyterapp.shell.currentWidget.context.save()")


def stop_kernel(page):
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")


def control(explorer, label):
    """The row of one control, by its label."""
    return explorer.locator(".geoinv-controls > *").filter(has_text=label)


def picture_of(explorer):
    """The SVG that is on show."""
    return explorer.locator(".geoinv-marks").evaluate(
        "async image => (await fetch(image.src)).text()"
    )


@contextmanager
def drag(explorer, label, fraction):
    """Drag a slider to a fraction of its track, and hold it there for the block."""
    row, mouse = control(explorer, label), explorer.page.mouse
    row.locator(".noUi-handle").hover()
    track = row.locator(".noUi-base").bounding_box()
    mouse.down()
    overshoot = {0: -20, 1: 20}.get(fraction, 0)  # pixels, to be sure of an end
    mouse.move(track["x"] + fraction * track["width"] + overshoot, track["y"], steps=12)
    yield
    mouse.up()
