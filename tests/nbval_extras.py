"""Two more steps in the kernel that nbval starts, so that a lesson runs only once."""

from collections import defaultdict
from itertools import groupby
from pathlib import Path

from nbformat.v4 import new_code_cell
from nbval.plugin import IPyNbCell

# __import__ leaves no name among the lesson's variables.
# Any other warning is printed, which nbval counts as a changed output.
BEFORE = '__import__("warnings").filterwarnings("error", module="__main__|geoinv_")'
AFTER = """\
__import__("sys").path.append({tests!r})
__import__("lesson_tools").try_lesson({path!r}, globals())"""


def with_extra_steps(items):
    """The items, with a step before and a step after each lesson's cells."""
    for parent, group in groupby(items, lambda item: item.parent):
        if not parent.path.match("[0-9][0-9]_*.ipynb"):
            yield from group
            continue
        after = AFTER.format(tests=str(Path(__file__).parent), path=str(parent.path))
        yield _step(parent, "Warnings are errors", BEFORE, -1)
        yield from (cells := list(group))
        yield _step(parent, "Controls and solutions", after, len(cells))


def _step(notebook, name, code, number):
    cell, options = new_code_cell(code), defaultdict(bool)
    return IPyNbCell.from_parent(
        notebook, name=name, cell_num=number, cell=cell, options=options
    )
