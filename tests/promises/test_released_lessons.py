"""The released lessons, which students still have, run on today's code."""

from contextlib import nullcontext

import pytest
from lesson_tools import cells_of, lack_of_field_data, run_all, try_lesson
from releases import LESSON_COUNTS

from geoinv_helpers.errors import MisfitWarning

LESSONS = [
    (release, f"{number:02}")
    for release, count in LESSON_COUNTS.items()
    for number in range(count)
]
# Doubts that today's helper voices, and that the release should have voiced.
RIGHT_WARNINGS = {
    # Its layers at 16 and 40 km cannot fit: χ² is 112 and 438 for 50 data.
    ("b1882e2", "18"): MisfitWarning,
}


def move_each_control_one_step(explorer):
    for name, widget in explorer.inputs.items():
        before = explorer.marks.value
        if explorer.controls[name].stops:
            widget.index += -1 if widget.index else 1
        else:
            widget.click()
        assert explorer.problem.value == "", name
        assert explorer.marks.value != before, name
        explorer.reset_button.click()


def test_no_lesson_of_a_release_is_left_out(release):
    lessons = sorted(path.name[:2] for path in release.glob("notebooks/*.ipynb"))
    assert lessons == [number for name, number in LESSONS if name == release.name]


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("commit, number", LESSONS)
def test_it_runs_and_its_controls_and_solutions_work(commit, number, folder_of):
    (path,) = folder_of(commit).glob(f"notebooks/{number}_*.ipynb")
    if lack := lack_of_field_data(path):
        pytest.skip(lack)
    warning = RIGHT_WARNINGS.get((commit, number))
    with pytest.warns(warning) if warning else nullcontext():
        namespace, explorers = run_all(cells_of(path))
    for explorer in explorers:
        move_each_control_one_step(explorer)
    try_lesson(path, namespace)
