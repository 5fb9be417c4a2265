"""Which statements of a lesson a result depends on, so that a test runs only those."""

import ast
import re

import nbformat
from lesson_tools import names_in

LIVE = re.compile(r"@gi\.explore\(|gi\.open_workbench\(")


def statements(source):
    return [ast.unparse(statement) for statement in ast.parse(source).body]


def needed(statements, wanted):
    """Those statements, in order, on which the `wanted` names depend."""
    kept, wanted = [], set(wanted)
    for statement in reversed(statements):
        reads, binds = names_in(statement)
        changes = re.findall(r"(\w+)(?:\[.*\] \S?= |\.append\(|\.extend\()", statement)
        if wanted & binds or wanted & reads & set(changes):
            kept.append(statement)
            # A loop or an augmented assignment may build on the earlier value.
            replaces = re.match(r"def |import |from |[\w, ()]+ = ", statement)
            wanted = (wanted - binds if replaces else wanted) | reads
    return kept[::-1]


class Statement(str):
    """Code that is told from the same code elsewhere in its lesson by identity."""


def explorers_only(path):
    """A lesson with its prose and stored outputs, and only its live displays' code.

    The rest takes most of the time, and nbval runs it.
    """
    notebook = nbformat.read(path, as_version=4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    parts = [list(map(Statement, statements(cell.source))) for cell in cells]
    earlier, kept = [], set()
    for cell, own in zip(cells, parts, strict=True):
        if LIVE.search(cell.source):
            kept.update(map(id, needed(earlier, names_in(cell.source)[0])))
        earlier += own
    for cell, own in zip(cells, parts, strict=True):
        if not LIVE.search(cell.source):
            cell.source = "\n".join(part for part in own if id(part) in kept)
    return notebook
