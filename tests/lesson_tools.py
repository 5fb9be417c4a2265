"""Read a lesson, run it in this process, and try its explorers and exercises."""

import io
import json
import re
import symtable
import warnings
from contextlib import chdir, redirect_stdout
from itertools import pairwise, product
from pathlib import Path
from types import SimpleNamespace

from geoinv_course.cells import folds_in
from geoinv_course.explorers.explorer import open_explorers

LESSONS = Path(__file__).resolve().parents[1] / "notebooks"
PATHS = sorted(LESSONS.glob("[0-9][0-9]_*.ipynb"))
# The lessons whose claims are swept in tests/claims. They are held to the full style.
_CLAIMS = Path(__file__).with_name("claims")
SWEPT = [path for path in PATHS if (_CLAIMS / f"test_{path.stem}.py").exists()]


def cells_of(path):
    import nbformat  # Slow to import, and nbval's kernels do not need it.

    return nbformat.read(path, as_version=4).cells


def lack_of_field_data(path):
    """Why the lesson would have to download, with the remedy; empty if it need not."""
    from geoinv_course.field_data.loading import DATA_SETS, local_path

    code = "".join(cell.source for cell in cells_of(path) if cell.cell_type == "code")
    absent = [name for name in DATA_SETS if name in code and local_path(name) is None]
    if not absent:
        return ""
    return (
        f"Lesson {path.name[:2]} needs the field data {', '.join(absent)}. Run "
        "`python3 start.py fetch`, or set GEOINV_DATA_DIR to a folder that holds them."
    )


def names_in(source):
    """The global names that code reads, and those that it binds."""
    tables = [symtable.symtable(source, "<cell>", "exec")]
    top = tables[0].get_symbols()
    binds = {s.get_name() for s in top if s.is_assigned() or s.is_imported()}
    for table in tables:
        tables += table.get_children()
    symbols = [s for table in tables for s in table.get_symbols()]
    return {s.get_name() for s in symbols if s.is_global() and s.is_referenced()}, binds


def run(source, namespace):
    """Run code as a cell would, and give what it printed."""
    with chdir(LESSONS), redirect_stdout(io.StringIO()) as printed:
        exec(compile(source, "<cell>", "exec"), namespace)
    return printed.getvalue()


def run_all(cells):
    """Run every code cell; give the variables and the explorers that they made."""
    while open_explorers:
        open_explorers.popitem()[1].close()
    namespace = {"__name__": "__main__"}
    for cell in cells:
        if cell.cell_type == "code":
            run(cell.source, namespace)
    return namespace, list(open_explorers.values())


def drive(explorer):
    """Move each control to both ends and the middle, then try every mix of ends."""
    opening = explorer.marks.value

    def picture(where):
        assert not explorer.problem.value, f"{where}: {explorer.problem.value}"
        assert not re.search(r"\b(nan|inf)\b", explorer.readout.value), where
        return explorer.marks.value

    ends = {}
    for name, widget in explorer.inputs.items():
        where = f"{explorer.title!r}, {name}"
        if explorer.controls[name].kind == "button":
            widget.click()
            assert picture(where) != opening, f"{where} does not change the picture"
        else:
            last = len(widget.options) - 1
            ends[name] = (0, last)
            menu = explorer.controls[name].kind == "menu"
            stops = range(last + 1) if menu else sorted({0, last // 2, last})
            pictures = set()
            for stop in stops:
                widget.index = stop
                pictures.add(picture(f"{where} at {widget.label}"))
            assert len(pictures) == len(stops), f"{where} does not change the picture"
        explorer.reset_button.click()
        assert picture(where) == opening, f"{where} does not reset"
    for corner in product(*ends.values()):
        for name, stop in zip(ends, corner, strict=True):
            explorer.inputs[name].index = stop
            picture(f"{explorer.title!r}, corner {corner}")
    explorer.reset_button.click()


def exercises_in(cells):
    """For each exercise: its number, its cell's code, and the folded cell after it."""
    for cell, following in pairwise(cells):
        found = re.search(r'^gi\.check\("(\d\d\.\d+)"', cell.source, re.MULTILINE)
        if cell.cell_type == "code" and found:
            yield found[1], cell.source, following.source


def blocks_in(folded):
    """The code of a folded worked solution: the answer, then any that builds on it."""
    *_, solution = folds_in(folded)  # The hint comes before it.
    return re.findall(r"```python\n(.*?)```", solution, re.DOTALL)


def solution_in(folded):
    return blocks_in(folded)[0]


def reply_to_solution(template, folded, scope):
    """Run the folded solution in place of the template, then the cell's own check.

    What the solution defines stays in `scope`, for the later stages of a project.
    """
    run(template, scope)
    run(solution_in(folded), scope)
    return run(template[template.rindex("gi.check(") :], scope)


def try_lesson(path, namespace):
    """After a lesson has run: move every control, and run every folded solution."""
    cells = [
        SimpleNamespace(cell_type=cell["cell_type"], source="".join(cell["source"]))
        for cell in json.loads(Path(path).read_bytes())["cells"]
    ]
    code = "".join(cell.source for cell in cells if cell.cell_type == "code")
    assert len(open_explorers) == code.count("@gi.explore(")
    for explorer in open_explorers.values():
        assert sum(bool(control.stops) for control in explorer.controls.values()) <= 4
        drive(explorer)
    solved = dict(namespace)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.filterwarnings("ignore", module="jupyter_client")  # its old versions
        for number, template, folded in exercises_in(cells):
            assert run(template, dict(namespace)).startswith("○"), number
            reply = reply_to_solution(template, folded, solved)
            assert reply.startswith("✓"), f"{number}: {reply}"
            for sequel in blocks_in(folded)[1:]:
                run(sequel, solved)
