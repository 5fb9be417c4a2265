"""Time every slider of every lesson in real JupyterLab, from key press to picture.

python benchmarks/sliders.py          # all lessons; needs Chromium and the field data
python benchmarks/sliders.py 08 09    # only these
"""

import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

import nbformat
import psutil
from playwright.sync_api import Locator, Page

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests"))
lab = import_module("browser_tools")

PRESSES = 9
REDRAW = """
import matplotlib.pyplot as plt
import numpy as np
from ipywidgets import interact

import geoinv_helpers as gi

x, edges = np.linspace(-10, 10, 60), np.linspace(-10, 10, 41)
A, true = gi.line_mass_matrix(x, edges, 2), np.exp(-(edges[1:] / 2) ** 2)
y = A @ true + 0.01 * np.random.default_rng(0).standard_normal(60)
U, s, Vt = np.linalg.svd(A, full_matrices=False)

@interact(k=(1, 30))
def redraw(k=15):
    p = Vt[:k].T @ (U.T @ y / s)[:k]
    _, (data, model, picard) = plt.subplots(1, 3, figsize=(10, 3.8), layout="tight")
    data.plot(x, y, ".", label="observed")
    data.plot(x, A @ p, label="predicted")
    model.stairs(true, edges, label="true")
    model.stairs(p, edges, label="estimated")
    picard.semilogy(abs(U.T @ y), ".", label="coefficients")
    picard.axvline(k)
    for axes in (data, model, picard):
        axes.set(title="Title", xlabel="quantity (unit)", ylabel="quantity (unit)")
        axes.legend()
    plt.show()
"""
TEXT_ONLY = """
import ipywidgets as widgets

slider, text = widgets.IntSlider(15), widgets.HTML().add_class("text-only")
slider.observe(lambda change: setattr(text, "value", str(change.new)), "value")
widgets.VBox([slider, text])
"""
# Logs each input, and the first animation frame after each new picture or text.
STOPWATCH = """() => {
    window.watch = {input: 0, shown: []};
    const log = () => watch.shown.push(performance.now());
    const shown = () => requestAnimationFrame(log);
    const input = event => { watch.input = event.timeStamp; };
    for (const kind of ['keydown', 'mousemove']) addEventListener(kind, input, true);
    const pictures = '.geoinv-marks, .jp-RenderedImage:not(.geoinv-still) img';
    document.addEventListener('load', e => e.target.matches(pictures) && shown(), true);
    const text = document.querySelector('.text-only');
    const changes = {childList: true, subtree: true};
    if (text) new MutationObserver(shown).observe(text, changes);
    window.nextShown = async count => {
        const end = performance.now() + 5000;
        while (watch.shown.length <= count && performance.now() < end)
            await new Promise(resolve => setTimeout(resolve, 4));
        return watch.shown[count] - watch.input;
    };
}"""


def presses(handle: Locator, count: int, pause: float) -> Iterator[float]:
    """Step to and fro with the arrow keys; give each delay in milliseconds."""
    page = handle.page
    handle.evaluate("e => { e.scrollIntoView({block: 'center'}); e.focus(); }")
    page.wait_for_timeout(300)
    at_top = handle.get_attribute("aria-valuenow") == handle.get_attribute(
        "aria-valuemax"
    )
    for press in range(count):
        seen = page.evaluate("watch.shown.length")
        page.keyboard.press("ArrowLeft" if (press + at_top) % 2 else "ArrowRight")
        time.sleep(pause)  # asking at once would compete with the frame being timed
        delay = page.evaluate("count => nextShown(count)", seen)
        if not delay > 0:
            raise RuntimeError("A key press brought no new picture.")
        yield delay


def median_delay(handle: Locator) -> float:
    _warm_up, *delays = presses(handle, PRESSES + 1, pause=0.2)
    return statistics.median(delays)


def settling_time(row: Locator) -> float:
    """From the last move of a two-second drag to the last picture."""
    page, track = row.page, row.locator(".noUi-base").bounding_box()
    assert track is not None
    row.locator(".noUi-handle").hover()
    page.mouse.down()
    start = time.perf_counter()
    move = 0
    while time.perf_counter() - start < 2:
        move += 1
        share = 0.1 + 0.8 * abs(move % 16 - 8) / 8
        page.mouse.move(track["x"] + share * track["width"], track["y"])
    page.wait_for_timeout(1500)
    page.mouse.up()
    return float(page.evaluate("watch.shown.at(-1) - watch.input"))


def kernel_megabytes() -> float:
    family = psutil.Process().children(recursive=True)
    (kernel,) = (p for p in family if "ipykernel_launcher" in p.cmdline())
    return float(kernel.memory_info().rss / 1e6)


def endurance(page: Page) -> None:
    explorer = page.locator(".geoinv-explorer").first
    row = lab.control(explorer, "truncation k")
    explorer.scroll_into_view_if_needed()
    frame = median_delay(row.locator(".noUi-handle"))
    settled = [settling_time(row) for _ in range(5)]
    print(f"\nA drag settles in {statistics.median(settled):.0f} ms", end=" ")
    print(f"(worst of five {max(settled):.0f} ms; a frame takes {frame:.0f} ms).")

    memory = [kernel_megabytes()]
    for _ in range(2):
        list(presses(row.locator(".noUi-handle"), 1000, pause=0))
        memory.append(kernel_megabytes())
    print("Kernel after 0, 1000, 2000 moves:", *(f"{m:.0f} MB" for m in memory))

    page.locator(".jp-CodeCell:has(.geoinv-explorer) .jp-InputPrompt").first.click()
    memory = memory[-1:]
    for _ in range(3):
        for _ in range(20):
            page.evaluate("jupyterapp.commands.execute('notebook:run-cell')")
        memory.append(kernel_megabytes())
    print("Kernel after 0, 20, 40, 60 reruns:", *(f"{m:.0f} MB" for m in memory))


def start(page: Page, address: str, name: str) -> None:
    lab.open_lesson(page, address, name)
    lab.run_all(page)
    page.wait_for_timeout(2000)
    page.evaluate(STOPWATCH)


def reference(beside: Page, address: str, path: Path, code: str) -> Locator:
    """Run a one-cell notebook in a window of its own, and give its slider."""
    notebook: Any = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, path)
    assert beside.context.browser is not None
    page = beside.context.browser.new_page(viewport=beside.viewport_size)
    start(page, address, path.name)
    return page.locator(".noUi-handle")


def measure(page: Page, address: str, folder: Path, numbers: list[str]) -> None:
    references: dict[Locator, list[float]] = {
        reference(page, address, folder / name, code): []
        for name, code in [("redraw.ipynb", REDRAW), ("text.ipynb", TEXT_ONLY)]
    }
    print("| lesson | ms for each slider |\n|---|---|")
    delays: list[float] = []
    for path in sorted(folder.glob("[0-9][0-9]_*.ipynb")):
        number = path.name[:2]
        if numbers and number not in numbers:
            continue
        start(page, address, path.name)
        for explorer in page.locator(".geoinv-explorer:has(.geoinv-marks)").all():
            explorer.scroll_into_view_if_needed()
            cells = []
            for row in explorer.locator(".widget-slider").all():
                label = row.locator(".widget-label").text_content()
                delay = median_delay(row.locator(".noUi-handle"))
                delays.append(delay)
                cells.append(f"{label} {delay:.0f}")
            print(f"| {number} | {', '.join(cells)} |", flush=True)
        lab.stop_kernel(page)
        # Timed after every lesson, so that changes in speed affect all alike.
        for handle, times in references.items():
            times += list(presses(handle, 4, pause=0.2))[1:]
    for handle in references:
        lab.stop_kernel(handle.page)
        handle.page.close()
    redraw, floor = map(statistics.median, references.values())
    print(f"\nRedraw under interact: {redraw:.0f} ms. Text only: {floor:.0f} ms.")
    middle, slowest = statistics.median(delays), max(delays)
    print(f"{len(delays)} sliders.", end=" ")
    print(
        f"Median {middle:.0f} ms, {redraw / middle:.1f}× the redraw's speed;", end=" "
    )
    print(f"slowest {slowest:.0f} ms, {redraw / slowest:.1f}×.")
    start(page, address, next(folder.glob("08_*")).name)
    endurance(page)


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as scratch,
        lab.jupyterlab(Path(scratch), settings=lab.STUDENTS_SETTINGS) as address,
        lab.chromium_page() as page,
    ):
        measure(page, address, Path(scratch, "course", "notebooks"), sys.argv[1:])


if __name__ == "__main__":
    main()
