import matplotlib.pyplot as plt
import numpy as np
import pytest
from habits import saved

import geoinv_helpers as gi


def flags_of(panel):
    return [text.get_text() for text in panel.axes.texts]


def test_depth_points_down_and_layers_follow_it():
    with gi.figure(gi.Panel(down=True)) as panel:
        panel.steps([0, 10, 30], [2, 4], "true")
    assert panel.axes.yaxis_inverted()
    corners = [[2, 0], [2, 10], [4, 10], [4, 30]]
    assert panel.axes.lines[0].get_xydata().tolist() == corners


@pytest.mark.parametrize(
    ("down", "point", "flag"),
    [
        (False, (0.5, 3e5), "▲ off scale: 3×10⁵"),
        (True, (0.5, 3), "▼ off scale: 3"),
        (False, (-2, 0.5), "◀ off scale: −2"),
        (False, (np.inf, 0.5), "▶ off scale: ∞"),
    ],
)
def test_a_flag_points_to_where_the_mark_went(down, point, flag):
    with gi.figure(gi.Panel(xlim=(0, 1), ylim=(0, 1), down=down)) as panel:
        panel.points(*point, "observed")
        panel.line([0, 9], [0, 9], "guide", crop=True)
    assert flags_of(panel) == [flag]


def test_cells_are_in_row_order_with_the_first_row_on_top():
    with gi.figure(gi.Panel(down=True)) as panel:
        panel.image([0, 0, 5, 0, 0, 0], "p", x=[0, 1, 2, 3], y=[0, 1, 2], limits=(0, 1))
    panel.axes.figure.canvas.draw()
    pixels = np.asarray(panel.axes.figure.canvas.buffer_rgba())

    def is_yellow(x, depth):
        column, height = panel.axes.transData.transform((x, depth)).astype(int)
        return pixels[-height, column, 0] > 200

    assert [is_yellow(2.5, 0.5), is_yellow(2.5, 1.5)] == [True, False]
    assert flags_of(panel) == ["off scale:\n0 to 5"]


def test_legends_lie_under_their_panels_and_inside_the_figure():
    with gi.figure(*[gi.Panel("T", "x (km)", "y (mGal)")] * 3) as panels:
        for panel in panels:
            for role in ("true", "observed", "estimated", "prior"):
                panel.line([0, 1], [0, 1], role)
    for panel in panels:
        legend = panel.axes.get_legend().get_window_extent()
        assert (
            0 <= legend.y0 < legend.y1 <= panel.axes.xaxis.label.get_window_extent().y0
        )
        assert 0 <= legend.x0 < legend.x1 <= panel.axes.figure.bbox.x1


def test_malformed_mathematics_stays_text(capsys):
    with gi.figure(gi.Panel(r"$\nonsense{$", "a$_$b")) as panel:
        panel.line([0, 1], [0, 1], "true", "$^$")
    assert capsys.readouterr().out == "Figure: $\\nonsense{$\n"


@pytest.mark.parametrize(
    ("draw", "cause"),
    [
        (lambda panel: panel.line([1, 2], [1, 2, 3], "true"), "same length"),
        (lambda panel: panel.steps([1, 2], [1, 2], "true"), "2 values need 3 edges"),
        (lambda panel: panel.image([[1, 2]], "p", x=[0, 1, 5]), "3 even edges"),
    ],
)
def test_mistakes_are_named(draw, cause):
    with pytest.raises(ValueError, match=cause), gi.figure(gi.Panel()) as panel:
        draw(panel)


def pixels_of(draw, **fields):
    with gi.figure(gi.Panel("T", "x", "y", **fields), height=2) as panel:
        draw(panel)
    return saved(panel.axes.figure).tobytes()


X = np.array([1.0, 2, 3, 4])
GAP, MASKED = np.where(X == 2, np.nan, X), np.ma.masked_equal(X, 2)


@pytest.mark.parametrize(
    ("habit", "meaning"),
    [
        ("p.line(X, X, 'true', linestyle=':')", "p.line(X, X, 'true', ls=':')"),
        ("p.points(X, X, 'true', markersize=20)", "p.points(X, X, 'true', size=20)"),
        ("p.bars(X, X, 'true', linewidth=5)", "p.bars(X, X, 'true', lw=5)"),
        ("p.text(0, 0, 'A', verticalalignment='top')", "p.text(0, 0, 'A', va='top')"),
        ("p.line(X, MASKED, 'true')", "p.line(X, GAP, 'true')"),
        ("p.image(MASKED[None], 'v')", "p.image(GAP[None], 'v')"),
        ("p.line(X[:, None], X[:, None], 'true')", "p.line(X, X, 'true')"),
        ("plt.clf(); p.line(X, X, 'true')", "p.line(X, X, 'true')"),
    ],
)
def test_a_habit_from_matplotlib_means_the_same_on_a_mark(habit, meaning):
    first, second = (
        pixels_of(lambda p, code=code: exec(code, globals() | {"p": p}), down=True)
        for code in (habit, meaning)
    )
    assert first == second


def test_a_column_against_a_vector_is_pointed_out():
    with pytest.warns(UserWarning, match=r"4 × 4 points.*ravel"):
        pixels_of(lambda panel: panel.line(X, X[:, None], "true"))


def test_one_limit_is_set_and_the_other_follows_the_marks():
    with gi.figure(gi.Panel(), gi.Panel()) as (curve, cells):
        curve.line([0, 1], [50, 150], "true")
        plt.ylim(bottom=0)
        cells.image(np.eye(20), "v")
        plt.xlim(left=5)
    assert curve.axes.get_ylim() == (0, 155)
    assert cells.axes.get_xlim() == (5, 21.5)


def test_equal_axes_through_pyplot_bring_no_complaint(caplog):
    with gi.figure(gi.Panel()) as panel:
        panel.line(X, X, "true")
        plt.axis("equal")
    assert not caplog.records


@pytest.mark.parametrize(("low", "high"), [(1.1, 1.3), (2, 90), (0.5, 2000)])
def test_a_logarithmic_axis_can_always_be_read(low, high):
    with gi.figure(gi.Panel(ylog=True, ylim=(low, high), down=True)) as panel:
        pass
    assert 2 <= sum(low <= tick <= high for tick in panel.axes.get_yticks()) <= 10


def test_labels_stay_dark_under_a_dark_style():
    def draw(panel):
        panel.line(X, X, "true")

    with plt.style.context("dark_background"):
        dark = pixels_of(draw)
    assert dark == pixels_of(draw)
