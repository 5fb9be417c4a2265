"""Tie a sweep to the sentences that it tests, and lend it its lesson's code.

A *sweep* changes what a lesson holds fixed, such as the truth, the noise or the grid,
and tries to make a general sentence of that lesson fail.
"""

from functools import cache
from types import SimpleNamespace

import pytest
from lesson_tools import LESSONS, cells_of, lack_of_field_data, run

from geoinv_course.cells import Tag, tags_of

NO_MATHEMATICS = {Tag.PLOTTING, Tag.EXPLORER, Tag.FORM, Tag.EXERCISE}


def sweeps(*sentences):
    """Mark a test as the sweep of these sentences, quoted from its lesson."""
    return pytest.mark.sweeps(*sentences)


def refutes(*sentences):
    """Mark a test as a counter-example to sentences that the lesson must not say."""
    return pytest.mark.refutes(*sentences)


@cache
def lesson(number):
    """The variables and functions of a lesson, with nothing drawn. Do not edit them."""
    [path] = LESSONS.glob(f"{number}_*.ipynb")
    if lack := lack_of_field_data(path):
        pytest.skip(lack)
    namespace = {"__name__": "__main__"}
    for cell in cells_of(path):
        if cell.cell_type == "code" and not NO_MATHEMATICS & set(tags_of(cell)):
            run(cell.source, namespace)
    return SimpleNamespace(**namespace)
