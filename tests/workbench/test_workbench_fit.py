"""The fit behind the form, against exact values and the normal equations."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from geoinv_course.form import report
from geoinv_course.form.axis import Axis
from geoinv_course.form.constraints import read_constraints
from geoinv_course.form.fitting import fit
from geoinv_course.form.problem import EmptyCells, build_problem
from geoinv_course.form.settings import Mistake, Settings
from geoinv_course.typed_numbers import Context

pytestmark = pytest.mark.filterwarnings("error")

LINE = pd.DataFrame({"x": [0, 1, 2, 3], "y": [1, 3.5, 4.5, 7], "s": [1, 0.5, 1, 0.5]})


def run(table=LINE, A=None, **chosen):
    settings = Settings(**({"y": "y", "x": "x" if A is None else None} | chosen))
    return fit(
        settings, build_problem(settings, table, None if A is None else pd.DataFrame(A))
    )


def random_problem(seed, rows=12, columns=6):
    rng = np.random.default_rng(seed)
    table = pd.DataFrame({"y": rng.normal(size=rows), "s": rng.uniform(0.5, 2, rows)})
    return table, rng.normal(size=(rows, columns))


def test_worked_examples_2_and_3():
    table = pd.DataFrame({"y": [1, 2, 1], "s": [0.01, 0.02, 0.01]})
    A = [[1, 0], [5, -1], [-3, 1]]
    plain = run(table, A)
    assert_allclose(plain.estimate.parameters, [4 / 3, 29 / 6])
    assert_allclose(plain.std, [0.2357023, 0.9860133], rtol=1e-6)
    assert plain.rescaled_std is None
    weighted = run(table, A, sigma_column="s")
    assert_allclose(weighted.estimate.parameters, [11 / 9, 41 / 9])
    assert_allclose(weighted.estimate.residuals, [-2 / 9, 4 / 9, 1 / 9])
    assert_allclose(weighted.variance_factor, 10000 / 9)
    assert_allclose(weighted.std, [0.00745356, 0.02687419], rtol=1e-6)
    assert_allclose(weighted.rescaled_std, [0.2484520, 0.8958064], rtol=1e-6)
    assert "too large to be chance" in weighted.cautions[0]


def test_the_chi_squared_test_has_two_sides():
    # The line is 1.15 + 1.9 x, with Σr² = 0.45 on 2 degrees of freedom.
    assert run(sigma="0.5").cautions == []
    assert "too large to be chance" in run(sigma="0.2").cautions[0]
    assert "too small to be chance" in run(sigma="5").cautions[0]


def test_damping_that_spoils_the_fit_is_pointed_out():
    light, heavy = (
        run(sigma="0.5", damping="size", rule=None, mu=mu) for mu in ("0.01", "100")
    )
    assert "μ is too large" in heavy.cautions[-1]
    assert "μ is too large" not in " ".join(light.cautions)


@pytest.mark.parametrize("rows", [4, 12])
@pytest.mark.parametrize("constrained", [False, True])
@pytest.mark.parametrize("order", [0, 1, 2])
def test_damping_and_constraints_solve_lagranges_system(order, constrained, rows):
    table, A = random_problem(order, rows)
    y, sigma = table.y.to_numpy(), table.s.to_numpy()
    F, h = np.array([[1, 0, 2, 0, 0, 0], [0, 0, 0, 1, 0, -1.0]]), np.array([3, 0.5])
    F, h = (F, h) if constrained else (F[:0], h[:0])
    result = run(
        table,
        A,
        sigma_column="s",
        constraints="p[0] + 2p[2] = 3; p[3] - p[5] = 0,5" * constrained,
        damping=["size", "slope", "curvature"][order],
        rule=None,
        mu="0.7",
        prior="2",
    )
    L, weighted = np.diff(np.eye(6), order, axis=0), A.T / sigma**2
    normal = weighted @ A + 0.7 * L.T @ L
    system = np.block([[normal, F.T], [F, np.zeros((h.size, h.size))]])
    inverse = np.linalg.inv(system)[:6]
    right = np.r_[weighted @ y + 0.7 * L.T @ L @ np.full(6, 2), h]
    H = inverse[:, :6] @ weighted
    assert_allclose(result.estimate.parameters, inverse @ right, atol=1e-11)
    assert_allclose(result.estimate.residuals, y - A @ inverse @ right, atol=1e-11)
    assert_allclose(result.resolution, H @ A, atol=1e-11)
    assert_allclose(result.estimate.covariance, H * sigma**2 @ H.T, atol=1e-11)
    assert_allclose(result.estimate.dof, rows - np.trace(A @ H))
    caveats = " ".join(result.caveats)
    assert "bias of the damping" in caveats
    assert ("error in the constraints" in caveats) == constrained
    assert "μ itself" not in caveats


def test_the_discrepancy_rule_holds_under_constraints():
    table, A = random_problem(3, 40)
    table["y"] = A @ np.arange(6) + table.s * table.y * 0.8
    result = run(
        table,
        A,
        sigma_column="s",
        constraints="p[5] = 5",
        damping="slope",
        rule="discrepancy",
    )
    assert_allclose(np.sum((result.estimate.residuals / table.s) ** 2), 40)
    assert_allclose(result.estimate.parameters[5], 5)
    assert "μ itself" in result.caveats[-1]


def test_a_rule_that_finds_nothing_says_so():
    result = run(sigma="0.001", damping="size", rule="discrepancy")
    assert "cannot be met" in result.cautions[0]


def test_a_column_of_round_off_is_named_and_the_remedy_works():
    t = np.arange(24.0)
    A = pd.DataFrame({"one": 1.0, "wave": np.cos(t), "node": np.sin(np.pi * t)})
    table = pd.DataFrame({"y": 10 + 3 * np.cos(t) + 0.1 * np.sin(t**2)})
    (caution,) = run(table, A).cautions
    assert "the column node" in caution and "np." not in caution
    assert run(table, A.drop(columns="node")).cautions == []


def test_a_row_of_round_off_is_named_as_the_file_counts_it():
    x = np.array([0.1, 0.3, 0.6, 1.0])
    A = np.sin(np.pi * np.outer(x, np.arange(1, 7)))
    table = pd.DataFrame({"y": [9, 1, 2, 0.1]})
    chosen = {"start": "2", "damping": "size", "rule": None, "mu": "1e-30"}
    assert "That is data row 4." in " ".join(run(table, A, **chosen).cautions)
    A[3] = 0
    assert "round-off" not in " ".join(run(table, A, **chosen).cautions)


def test_a_rule_that_ignores_sigma_is_pointed_out_once_and_the_remedy_works():
    table, A = random_problem(0, rows=6)
    chosen = {"sigma": "0.001", "damping": "size"}
    cautions = run(table[["y"]], A, rule="gcv", **chosen).cautions
    (caution,) = [caution for caution in cautions if "χ²" in caution]
    assert "the discrepancy rule, under Damping" in caution and "method=" not in caution
    assert run(table[["y"]], A, rule="discrepancy", **chosen).cautions == []


def test_constraints_that_leave_nothing_to_damp():
    table, A = random_problem(0, columns=3)
    result = run(
        table[["y"]], A, constraints="p[0] - p[1] = 0; p[1] - p[2] = 0", damping="slope"
    )
    total = A.sum(axis=1)
    assert_allclose(result.estimate.parameters, total @ table.y / (total @ total))
    assert "Every μ gives the same estimate" in result.cautions[0]


@pytest.mark.parametrize("damping", [None, "size"])
@pytest.mark.parametrize("unit", [1, 1000, 10**6])
def test_a_polynomial_passes_through_its_points_in_any_unit(unit, damping):
    x = np.linspace(0, 3, 15)
    table = pd.DataFrame({"x": unit * x, "y": 20 + 47 * x - x**2})
    points = f"y({unit}) = 66; y({2 * unit}) = 110"
    result = run(
        table, degree=3, constraints=points, damping=damping, rule=None, mu="1e-12"
    )
    assert_allclose(
        result.estimate.parameters * unit ** np.arange(4.0), [20, 47, -1, 0], 0, 1e-6
    )


def test_a_fixed_parameter_shows_no_round_off():
    rows = report.parameter_rows(run(constraints="p[0] = 1.5", sigma="1"))
    assert rows[1] == ("p[0]", "1", "1.50000", "0", "0", "0.00")
    assert rows[2][2:4] == ("1.75", f"{14**-0.5:.2g}")


def test_a_parameter_that_is_only_tied_to_another_shares_its_std():
    result = run(A=[[1, 0]] * 4, constraints="p[0] - p[1] = 0", sigma="1")
    assert_allclose(result.estimate.parameters, [4, 4])
    assert_allclose(result.std, [0.5, 0.5])


def test_without_x_the_rows_are_numbered_from_1():
    assert_allclose(run(x=None).estimate.parameters, [1.15 - 1.9, 1.9])


def test_an_estimate_keeps_the_digits_that_its_std_earns():
    table = pd.DataFrame({"x": [0, 1], "y": [978100.115, 978100.145]})
    assert report.parameter_rows(run(table, degree=0))[1][2:4] == (
        "978100.130",
        "0.015",
    )


def test_an_exact_fit_has_error_bars_only_if_sigma_is_stated():
    assert run(degree=3).std is None
    assert "No error bars" in run(degree=3).caveats[0]
    assert_allclose(run(degree=3, sigma="2").std[0], 2)


def test_damped_bars_with_no_sigma_are_about_right_or_carry_a_warning():
    x, cells = np.linspace(0, 1, 17), np.linspace(0, 1, 30)
    A = np.exp(-(((x[:, None] - cells) / 0.05) ** 2))
    rng, without_bars = np.random.default_rng(0), 0
    for rule in ["gcv", "robust_gcv", "lcurve"] * 10:
        table = pd.DataFrame({"y": A @ np.sin(6 * cells) + rng.normal(0, 0.01, 17)})
        result = run(table, A, damping="size", rule=rule)
        if result.estimate.dof < 1:
            without_bars += 1
            assert result.std is None and "State σ" in result.caveats[0]
        else:
            assert "may be far too small. State σ" in " ".join(result.cautions)
    assert without_bars
    typed = run(table, A, damping="size", rule=None, mu="1")
    assert "may be far too small" in typed.cautions[-1]


def test_bars_from_few_degrees_of_freedom_say_how_far_off_they_may_be():
    # With 2 degrees of freedom, χ² is below −2 ln 0.95 = 0.103 one time in twenty.
    assert "may be 4.4 times too small" in run().caveats[1]
    assert "too small" not in " ".join(run(sigma="0.5").caveats)


def test_rows_with_empty_cells_go_only_by_consent():
    table = LINE[["x"]].assign(y=[1, np.nan, 5, 7], unused=np.nan)
    with pytest.raises(EmptyCells, match=r"data row 2\."):
        run(table)
    result = run(table, skip_empty=True)
    assert_allclose(result.estimate.parameters, [1, 2])
    assert list(result.problem.rows) == [0, 2, 3]
    assert result.cautions == ["Left out for empty cells: data row 2."]


def test_the_rows_of_a_matrix_go_with_their_data():
    table = LINE.assign(y=[2, np.nan, 6, 99])
    A = [[1], [50], [3], [np.nan]]
    with pytest.raises(EmptyCells, match="data rows 2, 4"):
        run(table, A)
    assert_allclose(run(table, A, skip_empty=True).estimate.parameters, [2])


@pytest.mark.parametrize(
    ("step", "words", "chosen"),
    [
        ("Columns", "chosen twice", {"x": "y"}),
        ("Columns", "Type a number for σ", {"sigma": ""}),
        ("Columns", "greater than zero", {"sigma": "-1"}),
        ("Columns", "in data row 1.", {"x": "s", "sigma_column": "x"}),
        ("Columns", "No row", {"table": LINE.assign(y=np.nan), "skip_empty": True}),
        ("Columns", "infinite", {"table": LINE.assign(y=np.inf)}),
        ("Model", "Lower the degree", {"degree": 4}),
        ("Model", "transposed", {"A": np.ones((2, 4))}),
        ("Model", "holds text", {"A": [["a"]] * 4}),
        ("Model", "is zero", {"A": np.zeros((4, 1))}),
        ("Model", "add constraints or damping", {"A": np.ones((4, 2))}),
        ("Model", "the form takes", {"A": np.ones((4, 2001))}),
        ("Constraints", "contradict", {"constraints": "p[0] = 1; y(0) = 2"}),
        ("Constraints", "fix every", {"constraints": "p[0] = 1; p[1] = 2"}),
        ("Constraints", "no p[2]", {"constraints": "p[2] = 1"}),
        ("Constraints", "polynomial", {"constraints": "y(2) = 1", "A": np.eye(4)}),
        ("Damping", "at least 3", {"damping": "curvature"}),
        ("Damping", "needs σ", {"damping": "size", "rule": "discrepancy"}),
        ("Damping", "than zero", {"damping": "size", "rule": None, "mu": "0"}),
        ("Damping", "prior: “nan”", {"damping": "size", "prior": "nan"}),
        ("Damping", "Damp the size", {"damping": "slope", "A": [[1, -1]] * 4}),
    ],
)
def test_a_mistake_names_its_step(step, words, chosen):
    with pytest.raises(Mistake) as caught:
        run(**chosen)
    assert words in str(caught.value)
    assert caught.value.step == step


@pytest.mark.parametrize(
    ("text", "row", "value"),
    [
        ("p[0]=1", [1, 0, 0], 1),
        (" −p[2] + 0,5*p[1] + p[1] = −2e1 ;", [0, 1.5, -1], -20),
        ("y(2) - y(-1) = 6", [0, 3, 3], 6),
        ("10**4 p[0] - 2×10⁻¹ * p[1] = 1.234,5", [1e4, -0.2, 0], 1234.5),
        ("1/4 y(10^1) = 10 000", [0.25, 2.5, 25], 1e4),
        ("1e-3 p[2] = .5", [0, 0, 0.001], 0.5),
    ],
)
def test_constraints_are_read(text, row, value):
    F, h = read_constraints(
        Settings("y", constraints=text).equations, 3, Axis(), Context()
    )
    assert (F.tolist(), h.tolist()) == ([row], [value])


@pytest.mark.parametrize(
    "text",
    [
        "p[0]",
        "= 1",
        "p[0] p[1] = 1",
        "p[0] + 1 = 2",
        "p[0] = p[1]",
        "p[0] - p[0] = 0",
        "p[0 = 1",
        "p1 = 24",
        "1 + p[0] = 2",
        "p[0] =",
        "1,000 p[0] = 2",
    ],
)
def test_a_malformed_constraint_is_quoted_back(text):
    with pytest.raises(ValueError) as caught:
        read_constraints(
            Settings("y", constraints=text).equations, 3, Axis(), Context()
        )
    assert f"“{text}”" in str(caught.value)


@pytest.mark.parametrize("text", ["", "inf", "1e999", "1_0", "2.000", "1,000", "5 k"])
def test_a_doubtful_number_is_refused(text):
    with pytest.raises(ValueError, match="μ"):
        run(damping="size", rule=None, mu=text)
