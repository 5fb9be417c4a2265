"""A panel as people use it: by its own name, as if it were axes, and with $TeX$."""

import ast
import dataclasses
import io
import linecache
import random
import re
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from habits import difference, saved, x, z
from matplotlib.figure import Figure
from PIL import Image

import geoinv_helpers as gi
from geoinv_course import explorers
from geoinv_course.explorers.formulas import split_formulas
from geoinv_course.explorers.pictures import picture_of
from geoinv_course.explorers.sheet import Sheet
from geoinv_course.explorers.style import course_style

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def run_cell(source, **names):
    """Run code as Jupyter does, which keeps its lines for tracebacks."""
    linecache.cache["<a cell>"] = len(source), None, source.splitlines(True), "<a cell>"
    notebook = {"__name__": "__main__", "gi": gi, "plt": plt, "x": x, **names}
    exec(compile(source, "<a cell>", "exec"), notebook)
    return notebook


def shown(panel):
    return picture_of(panel.axes.figure).pixels


def test_no_file_uses_a_private_name_of_another():
    """Nor one of Matplotlib's, nor `unittest.mock`."""
    for path in Path(explorers.__file__).parent.glob("*.py"):
        assert foreign_names(path.read_text("utf-8")) == set(), path.name


def foreign_names(source):
    used, defined = set(), {"_replace", "_asdict"}  # public in a NamedTuple
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Attribute(value=ast.Name("self"), ctx=ast.Store()):
                defined.add(node.attr)
            case ast.FunctionDef():
                defined.add(node.name)
            case ast.Attribute():
                used.add(node.attr)
            case ast.Import() | ast.ImportFrom():
                paths = [getattr(node, "module", ""), *(a.name for a in node.names)]
                used.update(part for path in paths for part in (path or "").split("."))
    return {name for name in used - defined if re.fullmatch(r"_[^_]\w*|mock", name)}


@pytest.mark.parametrize(
    ("source", "name"),
    [
        ("panel._axes = 1", "_axes"),
        ("from matplotlib._pylab_helpers import Gcf", "_pylab_helpers"),
        ("from unittest.mock import patch", "mock"),
    ],
)
def test_a_private_name_would_be_seen(source, name):
    assert foreign_names(source) == {name}


# Drawing on a panel by its own name


@pytest.mark.parametrize(
    "code",
    [
        "p.line(x, x, 'true'); p.hline(0.5); p.vline(0.5); p.text(0.5, 0.5, 'A')",
        "p.bars([1, 2], [3, 4], 'prior'); p.steps([0, 1, 2], [3, 4], 'true')",
        "p.image([[1, 2]], 'v'); p.arrow((1, 1), (2, 1), 'true')",
        "p.axes.plot(x); plt.grid(); p.title = 'New'; p.ylim = (0, 3)",
    ],
)
def test_its_own_name_draws_what_the_name_after_as_draws(code):
    with gi.figure(gi.Panel("Well", down=True), height=2) as inner:
        run_cell(code, p=inner)
    well = gi.Panel("Well", down=True)
    with gi.figure(well, height=2) as result:
        run_cell(code, p=well)
    assert shown(result).tobytes() == shown(inner).tobytes()


def test_one_panel_serves_many_figures_even_one_inside_another():
    well, other = gi.Panel(), gi.Panel()
    with gi.figure(well, other) as (first, beside):
        well.line([0, 1], 1, "true")
        with gi.figure(well) as second:
            well.line([0, 1], 2, "true")
            other.line([0, 1], 3, "true")
        well.line([0, 1], 4, "true")
    with gi.figure(second) as third:
        second.line([0, 1], 5, "true")
    panels = first, beside, second, third
    levels = [[line.get_ydata()[0] for line in p.axes.lines] for p in panels]
    assert levels == [[1, 4], [3], [2], [5]]


def test_explorers_draw_on_the_outer_name_and_share_a_panel():
    cell = """
well = gi.Panel("Well", xlim=(0, 1), ylim=(0, 9))
def behind(panel):
    well.hline(8)
@gi.explore("A", well, backdrop=behind, k=gi.controls.k(3, value=1))
def outer(panel, k):
    well.line(x, k * x, "estimated", f"k < 3: {k < 3}")
@gi.explore("B", well, backdrop=lambda p: p.hline(8), k=gi.controls.k(3, value=1))
def inner(panel, k):
    panel.line(x, k * x, "estimated", f"k < 3: {k < 3}")
well.title = "Changed by a later cell"
"""
    notebook = run_cell(cell)
    outer, inner = notebook["outer"], notebook["inner"]
    for index in (1, 2):  # a quick frame, and then a new background
        before = outer.marks.value
        outer.inputs["k"].index = inner.inputs["k"].index = index
        assert before != outer.marks.value == inner.marks.value
        assert b"base64" not in bytes(outer.marks.value)
        assert outer.frames.picture() == inner.frames.picture()
    assert outer.frames.picture().alt.startswith("Well.")


@pytest.mark.parametrize(
    "use", ["line(x, x, 'true')", "hline(0)", "image([[1]], '')", "axes.plot(x)"]
)
def test_outside_a_figure_the_error_says_where_to_draw(use):
    well = gi.Panel()
    with pytest.raises(ZeroDivisionError), gi.figure(well):
        _ = 1 / 0
    with pytest.raises(ValueError, match=r"not in a figure.*with gi\.figure"):
        run_cell(f"well.{use}", well=well)
    with pytest.raises(ValueError, match="not in a figure"), gi.figure(gi.Panel()):
        run_cell(f"well.{use}", well=well)
    assert not hasattr(well, "axes")


def test_a_panel_that_is_given_twice_needs_two_names():
    well = gi.Panel()
    with gi.figure(well, well) as (left, right):
        with pytest.raises(ValueError, match=r"more than once.*as \(left, right\)"):
            well.line(x, x, "true")
        right.line(x, x, "true")
    assert (len(left.axes.lines), len(right.axes.lines)) == (0, 1)


def test_a_mark_after_the_block_is_pointed_out_and_can_still_be_saved():
    with gi.figure(gi.Panel()) as panel:
        pass
    with pytest.warns(UserWarning, match="already been shown.*indent"):
        panel.line(x, x, "true")
    assert len(panel.axes.lines) == 1


def test_a_panel_is_still_a_plain_dataclass():
    well = gi.Panel("Well", ylim=(0, 3))
    with gi.figure(well) as panel:
        deeper = dataclasses.replace(panel, ylim=(0, 9))
        panel.title = "Only in this figure"
        with pytest.raises(ValueError, match="not in a figure"):
            deeper.hline(0)
    assert isinstance(panel, gi.Panel)
    assert dataclasses.astuple(deeper)[:5] == ("Well", "", "", None, (0, 9))
    assert repr(well).startswith("Panel(title='Well', xlabel='', ylabel='', xlim=None")


def test_a_panel_draws_on_axes_that_it_is_given():
    panel, axes = gi.Panel(), Figure().add_subplot()
    panel.axes = axes
    panel.line(x, x, "true")
    panel.image(z, "v")
    assert (len(axes.lines), len(axes.images)) == (1, 1)


# Habits from Matplotlib


@pytest.mark.parametrize(
    ("habit", "advice", "followed"),
    [
        ("plot(x, x)", '.line(x, y, "estimated")', None),
        ("plot(x, x)", ".axes.plot(", "model.axes.plot(x, x)"),
        ("scatter(x, x)", '.points(x, y, "observed")', None),
        ("bar(x, x)", '.bars(x, heights, "estimated")', None),
        ("stairs(x)", '.steps(edges, values, "estimated")', None),
        ("fill_between(x, x)", '.band(x, low, high, "noise")', None),
        ("axhline(1)", ".hline(y)", "model.hline(0.5)"),
        ("axvline(1)", ".vline(x)", "model.vline(0.5)"),
        ("imshow(z)", '.image(values, "label")', "model.image([[1, 2]], 'label')"),
        ("set_title('T')", ".axes.set_title", "model.axes.set_title('T')"),
        ("xaxis.grid()", ".axes.xaxis", "model.axes.xaxis.grid()"),
        ("xticks([1])", ".axes.set_xticks(", "model.axes.set_xticks([1])"),
        ("suptitle('T')", "plt.suptitle(", "plt.suptitle('T')"),
        ("title('T')", '.axes.set_title("…")', None),
        ("ylabel('T')", '.axes.set_ylabel("…")', None),
        ("xlim(0, 5)", ".axes.set_xlim(low, high)", "model.axes.set_xlim(0, 5)"),
        ("ylim(0, 5)", ".axes.set_ylim(low, high)", "model.axes.set_ylim(0, 5)"),
        ("curve(x, x)", ".line, .points", "model.line(x, x, 'true')"),
    ],
)
def test_a_habit_gets_advice_that_works(habit, advice, followed):
    model = gi.Panel(ylim=(0, 1), width=0.4)
    with (
        pytest.raises((AttributeError, TypeError), match=re.escape(advice)),
        gi.figure(model),
    ):
        run_cell(f"model.{habit}", model=model)
    numbers = dict.fromkeys(["y", "heights", "edges", "high"], x)
    with gi.figure(model, height=1.5) as empty:
        pass
    with gi.figure(model, height=1.5) as drawn:
        code = followed or f"model{advice}"
        run_cell(code, model=model, values=x[1:], low=0, **numbers)
    assert shown(drawn).tobytes() != shown(empty).tobytes()


def test_advice_is_given_outside_a_figure_and_in_an_explorer():
    with pytest.raises(TypeError, match=r"\.axes\.set_title"):
        gi.Panel().title("T")
    cell = """
@gi.explore("A", gi.Panel(), k=gi.controls.k(3, value=1))
def mine(model, k):
    k == 2 and model.xlim(0, 5)
    k == 3 and plt.xlim(low=0)
"""
    explorer = run_cell(cell)["mine"]
    explorer.inputs["k"].index = 1
    assert ".axes.set_xlim" in explorer.problem.value
    explorer.inputs["k"].index = 2
    assert "unexpected keyword argument" in explorer.problem.value


# Mathematics in labels


def labelled(text, **options):
    """A sheet with this text in every place that a panel has for one."""
    with course_style():
        sheet = Sheet([gi.Panel(text, text, text)], 3, **options)
        (panel,) = sheet.panels
        panel.image([[1, 2]], text)
        panel.line([1, 2], [1, 1], "true", text)
        panel.text(1, 1.2, text)
        sheet.finish()
    axes = panel.axes
    texts = [axes.title, axes.xaxis.label, axes.yaxis.label, *axes.texts]
    texts += [*axes.get_legend().texts, axes.child_axes[0].yaxis.label]
    return sheet.figure, texts


@pytest.mark.parametrize(
    ("text", "tex", "for_matplotlib"),
    [
        (r"$\mu$ = 3", True, r"$\mu$ = 3"),
        (r"$\mu = $3", True, r"$\mu = $3"),
        ("CO$_2$ in m$^3$", True, "CO$_2$ in m$^3$"),
        ("US$ 5 for each $x$", True, r"US\$ 5 for each $x$"),
        ("$x$\n$5", True, "$x$\n\\$5"),
        ("US$ 5", True, None),
        ("R$/US$", True, None),
        ("US$/t or R$/t", True, None),
        ("cost ($) and tax ($)", True, None),
        ("$5-$10", True, None),
        (r"$\frac{1$", True, None),
        (r"$\mu$", False, None),
    ],
)
def test_formulas_are_typeset_and_other_dollars_are_text(text, tex, for_matplotlib):
    figure, texts = labelled(text, tex=tex)
    with course_style():
        ours = saved(figure)
        for item in texts:
            item.set(text=for_matplotlib or text, parse_math=bool(for_matplotlib))
        assert ours.tobytes() == saved(figure).tobytes()


def test_no_label_raises():
    generator = random.Random(0)
    pieces = [*"$$$$$\\{}^_%# a5\n", r"\mu", r"\frac", r"\left(", r"\$", "$x$"]
    labels = ["".join(generator.choices(pieces, k=7)) for _ in range(300)]
    assert any(is_tex for label in labels for _, is_tex in split_formulas(label))
    with gi.figure(gi.Panel("$" + "{" * 400 + "x" + "}" * 400 + "$")) as panel:
        for label in labels:
            panel.text(0.5, 0.5, label)
    assert len(panel.axes.texts) == 300


# Saving


def draw_with_long_labels(model, cells, k=1):
    model.line(x, 3e4 * k * x, "estimated")
    model.points(x, 1e4 * x, "observed")
    cells.image(z**k, "density (kg/m³)")


SAVED = (
    gi.Panel("Model", "x (km)", "mass (Mt)", ylim=(0, 2e4)),
    gi.Panel("Cells", "x (km)", "depth (km)", down=True, equal=True),
)


def pixels_in(file):
    return Image.open(file).convert("RGB")


def test_savefig_in_a_block_saves_the_finished_picture_and_spoils_nothing():
    early, last = io.BytesIO(), io.BytesIO()
    with course_style():
        with gi.figure(*SAVED) as (unsaved_early, cells):
            draw_with_long_labels(unsaved_early, cells)
        with gi.figure(*SAVED) as (unsaved, cells):
            draw_with_long_labels(unsaved, cells)
            unsaved.hline(5e3, "prior")
            plt.xlim(0, 2)
        with gi.figure(*SAVED) as (model, cells):
            draw_with_long_labels(model, cells)
            plt.savefig(early)
            model.hline(5e3, "prior")
            plt.xlim(0, 2)
            model.axes.figure.savefig(last)
        assert difference(pixels_in(early), shown(unsaved_early)) == 0
        assert difference(pixels_in(last), shown(unsaved)) == 0
        assert difference(shown(model), shown(unsaved)) == 0


@pytest.mark.parametrize("own_figure", [False, True])
def test_savefig_in_an_explorer_saves_the_frame_on_show(tmp_path, own_figure):
    file = tmp_path / "frame.png"

    @gi.explore("Saved", *SAVED, k=gi.controls.k(3, value=1))
    def explorer(model, cells, k):
        if own_figure:
            plt.figure(figsize=(3, 2), dpi=160)
            plt.plot(x, 3e4 * k * x)
            plt.ylabel("mass (Mt)")
        else:
            draw_with_long_labels(model, cells, k)
        if k == 2:
            plt.savefig(file)

    explorer.inputs["k"].index = 1
    assert difference(pixels_in(file), explorer.frames.picture().pixels) < 2e-3


@pytest.mark.parametrize(("kind", "start"), [("pdf", b"%PDF"), ("svg", b"<?xml")])
def test_savefig_takes_its_usual_options(kind, start):
    file = io.BytesIO()
    with gi.figure(gi.Panel()) as panel:
        panel.line(x, x, "estimated")
        plt.savefig(file, format=kind, bbox_inches="tight", transparent=True)
    assert file.getvalue().startswith(start)
    assert kind == "pdf" or b">estimated<" in file.getvalue()


def test_the_alternative_text_is_whole_sentences():
    with gi.figure(gi.Panel("Fit", "x (m)", "t (s)", ylog=True, ylim=(1, 100))) as p:
        p.image(np.eye(2), "speed", x=[0, 2, 4], y=[1, 2, 3])
        p.line([0, 4], [2, 500], "estimated")
    assert picture_of(p.axes.figure).alt == (
        "Fit. The vertical axis shows t (s) from 1 to 100. Its scale is logarithmic. "
        "The horizontal axis shows x (m) from 0 to 4. Colour shows speed. "
        "The legend lists: estimated. Written on the plot: ▲ off scale: 500."
    )
