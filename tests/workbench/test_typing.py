"""A number typed in the form is read as its file would write it, or the form asks."""

import pytest
from form_tools import assert_stopped, parameters, upload
from numpy.testing import assert_allclose

from geoinv_course.form.choices import ONE_VALUE

pytestmark = pytest.mark.filterwarnings("error")

# As a Brazilian spreadsheet writes it: 2.000 is two thousand.
DEEP = "Prof (m);T (°C)\n500;42,5\n1.000;65,1\n2.000;109,8\n3.000;155,3\n"


def test_a_depth_is_read_as_the_file_writes_it(form):
    upload(form.data, DEEP)
    for typed in ["y(2.000) = 110", "y(2 000 m) = 110 °C", "y(2×10³) = 1,1e2"]:
        form.choices.constraints.value = typed
        assert_allclose(parameters(form) @ [1, 2000], 110)
    form.choices.start.value, form.choices.origin.value = "1.000", "2.000"
    assert list(form.result.problem.x) == [-1000, 0, 1000]
    form.choices.constraints.value = "y(2 km) = 110"
    assert_stopped(form, "Constraints", "Type the value in m")


def test_where_both_depths_are_in_the_hole_the_form_asks(form):
    upload(form.data, DEEP + "0;20,1\n")
    form.choices.constraints.value = "y(2.000) = 110"
    assert_stopped(form, "Constraints", "Type 2 or 2000")
    form.choices.constraints.value = "y(2000) = 110"
    assert_allclose(parameters(form) @ [1, 2000], 110)


def test_three_decimals_are_decimals_in_a_file_that_has_points(form):
    form.choices.constraints.value = "y(2.000) = 110.000; p[1] = 44.125"
    form.choices.degree.value = 2
    assert_allclose(parameters(form) @ [1, 2, 4], 110)
    assert_allclose(parameters(form)[1], 44.125)
    form.choices.sigma.value, form.choices.sigma_value.value = ONE_VALUE, "2.125"
    assert_allclose(form.result.problem.sigma, 2.125)


def test_a_code_with_two_readings_is_asked_about(form):
    upload(form.data, "x;y\n1;2,5\n2;-9.999,0\n3;7,5\n4;10,0\n")
    form.data.missing.value = "-9.999"
    assert_stopped(form, "File", "Type -9.9990 or -9999")
    form.data.missing.value = "-9999"
    assert_allclose(parameters(form), [0, 2.5], atol=1e-12)
    upload(form.data, "x y\n1 2.5\n2 -999.000\n3 7.5\n4 10\n")
    form.data.missing.value = "-999.000"
    assert_allclose(parameters(form), [0, 2.5], atol=1e-12)
