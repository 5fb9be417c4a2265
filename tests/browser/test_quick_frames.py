"""Marks over a kept background are the whole figure: as a still, and in a browser."""

import base64
import io

import matplotlib as mpl
import pytest
from browser_tools import chromium_page
from habits import MARKS, difference, explorer_of, whole_figures
from PIL import Image


@pytest.fixture(scope="module")
def page():
    with chromium_page(viewport={"width": 1600, "height": 608}) as page:
        yield page


@pytest.fixture(scope="module", params=MARKS, ids=lambda marks: "; ".join(marks))
def case(request):
    """An explorer, and what `savefig` makes of the same marks at each k."""
    backdrop, code = request.param
    return explorer_of(code, backdrop), whole_figures(code, backdrop)


def test_the_still_of_marks_is_a_whole_figure_of_them(case):
    explorer, references = case
    explorer.inputs["k"].index = 0
    opening = explorer.marks.value
    for k in (3, 2, 1):
        explorer.inputs["k"].index = k - 1
        assert difference(explorer.still().picture.pixels, references[k]) < 2e-3
    assert explorer.marks.value == opening


def test_the_browser_paints_them_as_savefig_does(case, page):
    explorer, references = case
    explorer.inputs["k"].index = 2
    layers = {"png": explorer.frames.background.png(), "svg+xml": explorer.marks.value}
    page.set_content(
        "".join(
            '<img style="position:fixed;inset:0;width:100%;height:100%" src="'
            f'data:image/{kind};base64,{base64.b64encode(layer).decode()}">'
            for kind, layer in layers.items()
        )
    )
    painted = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    # Matplotlib 3.10 puts an image's top edge a pixel apart in SVG and in PNG.
    is_old = b"<image" in bytes(explorer.marks.value) and mpl.__version_info__ < (3, 11)
    assert difference(painted, references[3], blur=1.5) < (2e-3 if is_old else 1e-3)
