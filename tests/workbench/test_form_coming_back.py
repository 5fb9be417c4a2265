"""Running the form's cell again never costs the earlier work."""

import json
from pathlib import Path

import pytest
from form_tools import GEOTHERM, assert_stopped, parameters, shown, text_of, upload
from numpy.testing import assert_allclose

from geoinv_course.explorers import live
from geoinv_course.explorers.pictures import blank
from geoinv_course.explorers.saved import Earlier
from geoinv_course.explorers.stills import Still
from geoinv_course.form.choices import NOTHING, OF_THE_MODEL, OF_THE_TABLE, ONE_VALUE
from geoinv_course.form.form import Form, open_forms

pytestmark = pytest.mark.filterwarnings("error")

# In hole 1.10, T = 1 + 3 z. It has a typo, an empty cell and a real 9999.
WELLS = (
    "hole,T,z\n1.1,5,2\n1.1,7,3\n1.10,4,1\n1.10,x7,2\n1.10,10,3\n1.10,,4\n"
    "1.10,16,5\n1.10,19,6\n1.10,29998,9999\n"
)


@pytest.fixture
def rerun(monkeypatch):
    """Open the form as its cell does when the notebook holds `before`."""
    opened = []

    def run(before, path=GEOTHERM):
        if isinstance(before, Form):
            before = Earlier(json.loads(json.dumps(before.settings())), before.still())
        monkeypatch.setattr(live, "recall", lambda *_: before)
        opened.append(Form(str(path)))
        return opened[-1]

    yield run
    for form in opened:
        form.close()


def work_on_wells(form):
    form.data.options.value = "skip=[5]"
    choices = form.choices
    choices.sigma.value, choices.sigma_value.value = ONE_VALUE, "0,5"
    choices.group.value, choices.member.value = "hole", "1.10"
    choices.start.value, choices.origin.value, choices.depth.value = "2", "3", False
    choices.degree.value, choices.constraints.value = 2, "p[2] = 0"
    choices.damping.value, choices.rule.value, choices.mu.value = (
        "size",
        NOTHING,
        "1e-9",
    )
    choices.skip_empty.value = form.data.measured.value = True
    form.view.value = "spectrum"
    assert_allclose(parameters(form), [10, 3, 0], atol=1e-6)


def assert_same_work(after, before):
    assert after.result, text_of(after.problem) + text_of(after.earlier_work.notice)
    assert after.result.settings == before.result.settings
    assert after.still().caption == before.still().caption
    assert after.picture.value == before.picture.value
    assert not shown(after.earlier_work.picture)


def assert_kept(after, before, words):
    """The form asks, and saving the notebook now would store what it had."""
    assert words in text_of(after.earlier_work.notice)
    assert after.result is None and shown(after.earlier_work.picture)
    assert after.still().plain == before.still().plain
    assert after.still().picture.png() == before.still().picture.png()
    assert after.settings() == before.settings()


@pytest.fixture
def named(form):
    Path("wells.csv").write_text(WELLS, encoding="utf-8")
    form.data.path.value = "wells.csv"
    work_on_wells(form)
    return form


@pytest.fixture
def uploaded(form):
    upload(form.data, WELLS, "wells.csv")
    work_on_wells(form)
    return form


def test_every_control_is_stored(form):
    controls = {n for n, part in vars(form.choices).items() if hasattr(part, "value")}
    assert controls == {*OF_THE_TABLE, *OF_THE_MODEL}


def test_a_named_file_comes_back_with_every_setting(named, rerun):
    after = rerun(rerun(named))
    assert_same_work(after, named)
    assert "Start afresh" in text_of(after.earlier_work.notice)


def test_an_upload_is_asked_for_by_name(uploaded, rerun):
    after = rerun(rerun(uploaded))
    assert_kept(after, uploaded, "made from wells.csv")
    assert after.choices.degree.disabled and not shown(after.earlier_work.accept)
    after.data.path.value = "typo.csv"
    assert_kept(after, uploaded, "There is no file typo.csv")
    upload(after.data, "x y\n1 2\n2 3\n", "other.csv")
    assert_kept(after, uploaded, "other.csv is another file")
    upload(after.data, WELLS, "wells.csv")
    assert_same_work(after, uploaded)
    assert not after.choices.degree.disabled


def test_an_upload_need_not_be_repeated_while_the_kernel_runs(
    uploaded, rerun, monkeypatch
):
    monkeypatch.setitem(open_forms, ("cell", "name"), uploaded)
    assert_same_work(rerun(uploaded), uploaded)


def test_a_file_that_has_moved_is_found_again(named, rerun):
    Path("field").mkdir()
    Path("wells.csv").rename("field/wells.csv")
    after = rerun(named)
    assert_kept(after, named, "There is no file wells.csv")
    after.data.path.value = "field/wells.csv"
    assert_same_work(after, named)
    assert_same_work(rerun(named, "field/wells.csv"), named)  # by editing the cell


def test_a_file_that_has_changed_is_fitted_only_on_request(named, rerun):
    Path("wells.csv").write_text(WELLS.replace("29998,9999", "22,7"), encoding="utf-8")
    after = rerun(named)
    assert_kept(after, named, "wells.csv has changed")
    after.earlier_work.accept.click()
    assert_stopped(after, "Columns", "empty cells")  # The tick was for the old file.
    after.choices.skip_empty.value = True
    assert after.result.settings == named.result.settings
    assert list(after.result.problem.y) == [10, 16, 19, 22]


def test_a_choice_that_a_changed_file_lacks_is_pointed_out(named, rerun):
    Path("wells.csv").write_text(WELLS.replace("1.10", "2.5"), encoding="utf-8")
    after = rerun(named)
    after.earlier_work.accept.click()
    assert "no longer has “1.10”" in text_of(after.cautions)


def test_the_matrix_is_asked_for_too(form, rerun):
    A = "a\n" + "2\n" * 12
    form.choices.model.value = "matrix"
    upload(form.matrix, A, "A.txt")
    after = rerun(form)
    assert_kept(after, form, "A.txt. To go on with your settings, upload that file")
    assert after.steps.titles[after.steps.selected_index] == "⚠ Model"
    upload(after.matrix, A, "A.txt")
    assert_same_work(after, form)


def test_start_afresh_gives_the_form_as_it_first_opened(form, rerun):
    first = form.still()
    assert form.settings() is None
    upload(form.data, WELLS, "wells.csv")
    work_on_wells(form)
    for each in (rerun(form), form):
        each.afresh.click()
        assert each.still().caption == first.caption
        assert each.picture.value == first.picture.png()
        assert each.settings() is None and not shown(each.earlier_work.picture)


@pytest.mark.parametrize(
    ("title", "name"),
    [("Workbench: well.csv", "well.csv"), ("Workbench", GEOTHERM.name)],
)
def test_a_result_that_release_b1882e2_saved_is_kept(rerun, title, name):
    old = Still(blank(), f"{title}\np[0] = 7.5 ± 0.1")
    after = rerun(Earlier({}, old))
    assert f"upload or name {name}" in text_of(after.earlier_work.notice)
    upload(after.data, "x y\n1 2\n2 4\n", name)
    assert after.still() is old and after.settings() == {}
    after.earlier_work.accept.click()
    assert_allclose(parameters(after)[1], 2)
    assert shown(after.earlier_work.picture)  # to copy the settings from


def test_an_untouched_lesson_of_that_release_opens_as_usual(form, rerun):
    after = rerun(Earlier({}, form.still()))
    assert_same_work(after, form)
    assert after.settings() is None and not after.earlier_work.notice.value


def test_settings_that_make_no_sense_are_ignored(form, rerun):
    form.choices.degree.value = 2
    settings = form.settings()
    settings["choices"] |= {"damping": ["a"], "mu": 5, "x": {"a": 1}, "new": 1}
    settings |= {"matrix": 7, "view": "other", "results_name": None}
    assert_allclose(parameters(rerun(Earlier(settings, None))), parameters(form))
