import gc
import html
import re
import threading
import weakref
from xml.etree import ElementTree

import ipywidgets
import matplotlib as mpl
import matplotlib.text
import numpy as np
import pytest
from lesson_tools import drive, run
from matplotlib.artist import Artist

import geoinv_helpers as gi

CELL = """
@gi.explore(
    "A line",
    gi.Panel("Line", "x", "y", xlim=(0, 1), ylim=(0, 10)),
    slope=gi.controls.slider("slope", 0, 20, 1, value=5),
    shift=gi.controls.slider("shift", 0, 2, 1, value=0),
)
def line(panel, slope, shift):
    calls.append(slope)
    panel.line(x, shift + scaled(slope) * x, "estimated")
    panel.points(0.5, slope / 4, "observed")
    return f"end {scaled(slope) * x[-1]:g}", f"call {len(calls)}"
"""


@pytest.fixture
def notebook():
    namespace = {"__name__": "__main__", "gi": gi, "x": np.array([0.0, 1.0])}
    run("factor, calls = 1, []\ndef scaled(slope): return factor * slope", namespace)
    return namespace


def explorer_from(notebook, old="", new=""):
    run(CELL.replace(old, new), notebook)
    return notebook["line"]


def svg_of(explorer):
    return bytes(explorer.marks.value).decode()


def test_marks_land_where_the_background_has_its_axes(notebook):
    explorer = explorer_from(notebook)
    explorer.inputs["slope"].value = 10
    root = ElementTree.fromstring(svg_of(explorer))
    width = float(root.get("viewBox").split()[2])
    curve, dot = (
        np.array(re.findall(r"[-\d.]+", path.get("d")), dtype=float).reshape(-1, 2)
        * explorer.frames.background.pixels.width
        / width
        for path in root.findall(".//{*}g/{*}path")
    )
    # The longest dark column and row of the background are the two axes.
    dark = np.asarray(explorer.frames.background.pixels.convert("L")) < 128
    left, bottom = dark.sum(axis=0).argmax(), dark.sum(axis=1).argmax()
    right, top = np.flatnonzero(dark[bottom])[-1], np.flatnonzero(dark[:, left])[0]
    np.testing.assert_allclose(curve, [[left, bottom], [right, top]], atol=2.5)
    quarter = [(left + right) / 2, bottom + (top - bottom) / 4]
    np.testing.assert_allclose(dot[0], quarter, atol=2.5)


def test_the_opening_picture_has_the_marks_and_the_background_has_not(notebook):
    frames = explorer_from(notebook).frames

    def estimate_pixels(picture):
        return (np.asarray(picture.pixels) == (0xD5, 0x5E, 0x00)).all(axis=2).sum()

    assert (
        estimate_pixels(frames.picture()) > 10 * estimate_pixels(frames.background) > 0
    )


def test_later_cells_do_not_change_an_explorer(notebook):
    explorer = explorer_from(notebook)
    run("x[-1] = 7\nfactor = 100\ndef scaled(slope): return 0\ndel gi", notebook)
    explorer.inputs["slope"].value = 3
    assert "end 3<" in explorer.readout.value


def test_a_curve_that_leaves_the_panel_is_flagged_with_its_size(notebook):
    explorer = explorer_from(notebook)
    explorer.inputs["slope"].value = 17
    assert "▲ off scale: 17" in svg_of(explorer)
    explorer.inputs["slope"].value = 10
    assert "off scale" not in svg_of(explorer)


def test_reset_draws_once(notebook):
    explorer = explorer_from(notebook)
    explorer.inputs["slope"].value, explorer.inputs["shift"].value = 9, 2
    explorer.reset_button.click()
    assert explorer.readout.value == "<span>end 5</span><span>call 4</span>"
    assert [widget.index for widget in explorer.inputs.values()] == [5, 0]


def test_an_error_is_shown_as_text_and_clears(notebook):
    fault = '    if slope == 0: raise ValueError("<b>flat</b>")\n    return f'
    explorer = explorer_from(notebook, "    return f", fault)
    opening = svg_of(explorer)
    explorer.inputs["slope"].value = 0
    assert "ValueError: &lt;b&gt;flat&lt;/b&gt;" in explorer.problem.value
    explorer.inputs["slope"].value = 5
    assert (explorer.problem.value, svg_of(explorer)) == ("", opening)


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("calls.append(slope)", "x[1] / slope", "Warning: divide by zero"),
        ("shift + scaled", "scaled", "shift does not change the picture"),
    ],
)
def test_driving_catches_warnings_and_dead_controls(notebook, old, new, complaint):
    with pytest.raises(AssertionError, match=complaint):
        drive(explorer_from(notebook, old, new))


def test_moving_leaves_nothing_behind(notebook):
    explorer = explorer_from(notebook)

    def count_after(moves):
        for move in range(moves):
            explorer.inputs["slope"].value = move % 20
        # Matplotlib 3.10 keeps the sizes of the last 4,096 texts.
        if sizes := getattr(matplotlib.text, "_get_text_metrics_with_cache_impl", None):
            sizes.cache_clear()
        gc.collect()
        kinds = [type(item) for item in gc.get_objects()]
        return sum(issubclass(kind, Artist) for kind in kinds), len(kinds)

    (artists, objects), (later_artists, later_objects) = map(count_after, (20, 200))
    assert later_artists == artists
    assert later_objects - objects < 200  # not one object a move


def test_running_the_cell_again_releases_the_old_explorer(notebook):
    first = weakref.ref(explorer_from(notebook))
    registry = ipywidgets.widgets.widget._instances
    count = len(registry)
    explorer_from(notebook)
    gc.collect()
    assert first() is None
    assert len(registry) == count


def test_titles_and_readouts_stay_text(notebook):
    explorer = explorer_from(notebook, '"A line"', '"<i>$a$</i>"')
    assert "&lt;i&gt;$a$" in explorer.box.children[0].children[0].value
    assert "&lt;hr&gt;" in explorer_from(notebook, "end {", "<hr>{").readout.value


def test_the_users_matplotlib_settings_are_left_alone(notebook):
    before = mpl.rcParams["font.size"], mpl.rcParams["text.parse_math"]
    explorer_from(notebook).inputs["slope"].value = 1
    assert (mpl.rcParams["font.size"], mpl.rcParams["text.parse_math"]) == before


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"A line",', "", "Begin with a title"),
        ("slope, shift):", "slope):", "must take 1 panel.*slope, shift"),
        ('gi.controls.slider("shift", 0, 2, 1, value=0)', "(0, 2)", "Make 'shift'"),
        ('"estimated"', '"red"', "no role 'red'"),
        ("calls.append(slope)", "lock", "cannot be copied"),
    ],
)
def test_mistakes_are_named(notebook, old, new, cause):
    notebook["lock"] = threading.Lock()
    with pytest.raises(ValueError, match=cause):
        explorer_from(notebook, old, new)


def test_what_is_printed_follows_the_slider_and_stays_text(notebook, capsys):
    explorer = explorer_from(notebook, "calls.append(slope)", "print('<i>', slope)")
    explorer.inputs["slope"].value = 7
    assert explorer.readout.value.endswith("<pre>&lt;i&gt; 7</pre>")
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize(
    ("line", "formulas"),
    [
        (r"$\mu$ and $\|r\|^2 < 1$", [r"\mu", r"\|r\|^2 &lt; 1"]),
        ("$5 or $6", []),
        (r"$\nonsense{<b>$", []),
    ],
)
def test_tex_in_a_readout_is_typeset_and_the_rest_is_text(notebook, line, formulas):
    notebook["words"] = line
    explorer = explorer_from(notebook, "    return f", "    return words, f")
    assert re.findall('alt="(.*?)"', explorer.readout.value) == formulas
    assert formulas or html.escape(line) in explorer.readout.value
    assert line in explorer.still().as_output()["metadata"]["image/png"]["alt"]


def test_the_still_has_the_last_settings_and_the_very_frame_on_show(notebook):
    notebook["np"] = np
    unseeded = "calls.append(slope); panel.hline(10 * np.random.rand(), 'true', lw=9)"
    explorer = explorer_from(notebook, "calls.append(slope)", unseeded)
    explorer.inputs["slope"].value = 9
    first, second = explorer.still(), explorer.still()
    assert first.plain == "Explorer: A line\nslope: 9; shift: 0\nend 9; call 2"
    assert first.picture.pixels.tobytes() == second.picture.pixels.tobytes()


def test_what_was_printed_before_an_error_is_shown(notebook, capsys):
    explorer = explorer_from(notebook, "calls.append(slope)", "print(slope); 1 / slope")
    explorer.inputs["slope"].value = 0
    assert "ZeroDivisionError" in explorer.problem.value
    assert explorer.readout.value == "<pre>0</pre>"
    with pytest.raises(ZeroDivisionError):
        exec(CELL.replace("calls.append(slope)", "print(slope); 1 / shift"), notebook)
    assert capsys.readouterr().out == "5\n"
