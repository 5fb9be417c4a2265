"""Whatever Matplotlib can draw, an explorer draws right: frames against `savefig`."""

import base64
import io
import re

import matplotlib as mpl
import matplotlib.pyplot as plt
import pytest
from habits import (
    MATPLOTLIB,
    NAMES,
    OWN_FIGURE,
    difference,
    explorer_of,
    saved,
    x,
)
from lesson_tools import run
from matplotlib.ticker import MaxNLocator
from PIL import Image

import geoinv_helpers as gi
from geoinv_course.explorers.style import RC

TAKE_AXES = "b = q.axes; a = p.axes\n"


@pytest.fixture(autouse=True)
def no_windows():
    """The reference runs the same code under plain pyplot."""
    plt.switch_backend("agg")
    yield
    plt.close("all")


def frame_on_show(explorer):
    """The pixels of a whole frame, from the widget that the browser shows."""
    assert explorer.problem.value == ""
    encoded = re.search(rb'base64,(.*?)"', bytes(explorer.marks.value))[1]
    return Image.open(io.BytesIO(base64.b64decode(encoded)))


def run_under_pyplot(code, **names):
    for call in (
        "plt.show(); plt.close()",
        "plt.show()",
        "f.show()",
        "plt.tight_layout()",
    ):
        code = code.replace(call, "pass")
    exec(code, NAMES | names)
    return plt.gcf()


def plain_matplotlib(code, k):
    """The same two axes and the same code, with nothing of ours but the style."""
    with mpl.rc_context(RC):
        figure, (a, b) = plt.subplots(1, 2, figsize=(10, 3.8), dpi=160)
        a.set(
            title="Left", xlabel="x (km)", ylabel="y (mGal)", xlim=(0, 1), ylim=(0, 5)
        )
        b.set(title="Right", xlabel="t (s)", ylabel="v (m/s)")
        for axis in (a.xaxis, a.yaxis, b.xaxis, b.yaxis):
            ticks = MaxNLocator(6, steps=[1, 2, 5, 10], integer=True, min_n_ticks=3)
            axis.set_major_locator(ticks)
        plt.sca(a)
        run_under_pyplot(code, a=a, b=b, k=k)
        if "colorbar" in code or "clf" in code:
            figure.tight_layout(pad=0.4)
        elif "subplots_adjust" not in code:
            layout = mpl.layout_engine.ConstrainedLayoutEngine(w_pad=0.06, h_pad=0.06)
            layout.execute(figure)
        return saved(figure)


@pytest.mark.parametrize("code", MATPLOTLIB)
def test_a_frame_is_what_plain_matplotlib_draws(code):
    explorer = explorer_of(TAKE_AXES + code if re.search(r"\b[ab]\b", code) else code)
    opening = frame_on_show(explorer)
    explorer.inputs["k"].index = 2
    frame = frame_on_show(explorer)
    assert frame.tobytes() != opening.tobytes()
    assert difference(frame, plain_matplotlib(code, 3)) == 0


@pytest.mark.parametrize("code", OWN_FIGURE)
def test_a_figure_of_ones_own_takes_the_place_of_empty_panels(code):
    explorer = explorer_of(code)
    explorer.inputs["k"].index = 2
    assert plt.get_fignums() == []
    with mpl.rc_context(RC):
        figure = run_under_pyplot(code, k=3)
        if "matshow" not in code:
            figure.set_layout_engine("tight")
        assert difference(frame_on_show(explorer), saved(figure)) == 0


def test_the_quick_path_is_left_and_found_again():
    explorer = explorer_of("p.line(x, x, 'true'); k == 2 and p.axes.set_xlim(5, 6)")
    whole = []
    for index in (2, 1, 2, 0):
        explorer.inputs["k"].index = index
        whole.append(b"base64" in bytes(explorer.marks.value))
        limits = "from 5 to 6" if index == 1 else "x (km) from 0 to 1"
        assert limits in explorer.still().picture.alt
    assert whole == [False, True, False, False]


def test_pyplot_draws_on_the_panel_last_used():
    explorer = explorer_of("q.line(x, x, 'true'); plt.ylim(0, 7 * k)")
    assert "v (m/s) from 0 to 7." in explorer.still().picture.alt


def test_a_figure_of_ones_own_goes_under_panels_that_are_used():
    explorer = explorer_of("p.line(x, x, 'true'); plt.figure(); plt.title('Mine')")
    assert re.search("Left.*Right.*Mine", explorer.still().picture.alt)
    assert frame_on_show(explorer).height == round((3.8 + 4.8) * 160)


def test_a_figure_made_before_the_function_is_shown():
    notebook = {"__name__": "__main__", "gi": gi, "plt": plt}
    cell = """
figure, axes = plt.subplots()
@gi.explore("Mine", gi.Panel(), k=gi.controls.k(3, value=1))
def mine(panel, k):
    axes.set_title(f"k = {k}")
"""
    run(cell, notebook)
    notebook["mine"].inputs["k"].index = 2
    assert "k = 3" in notebook["mine"].still().picture.alt
    assert plt.get_fignums() == [1]


def test_open_figures_are_left_alone():
    (curve,) = plt.plot(x)
    explorer_of("plt.close('all'); plt.plot(x, k * x)").inputs["k"].index = 1
    with gi.figure(gi.Panel()) as panel:
        plt.plot(x, x)
    assert len(panel.axes.lines) == 1
    assert list(plt.gca().lines) == [curve]


def test_open_figures_keep_their_windows_numbers_and_order(monkeypatch):
    figures = [plt.figure(number) for number in (7, 1, 3)]
    managers = [figure.canvas.manager for figure in figures]
    with monkeypatch.context() as patch:
        for manager in managers:
            patch.setattr(manager, "destroy", lambda: pytest.fail("It was closed."))
        with pytest.raises(ZeroDivisionError):
            explorer_of("plt.figure(7); plt.plot(x); plt.close('all'); 1 / 0")
    assert plt.get_backend() == "agg"
    for figure, manager in zip(figures[::-1], managers[::-1], strict=True):
        assert (plt.gcf(), figure.canvas.manager, figure.axes) == (figure, manager, [])
        plt.close()
    assert plt.get_fignums() == []


def test_a_needless_show_keeps_the_quick_path():
    explorer = explorer_of("p.line(x, k * x, 'true'); plt.show()")
    explorer.inputs["k"].index = 1
    assert b"base64" not in bytes(explorer.marks.value)


def test_an_image_that_grows_within_fixed_limits_keeps_its_background():
    explorer = explorer_of("p.image([[1]], 'v', x=[0, k / 3], y=[0, k], limits=(0, 2))")
    background = explorer.frames.background
    explorer.inputs["k"].index = 2
    assert explorer.frames.background is background
