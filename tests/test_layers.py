"""Imports run one way, and a student pays only for what is used."""

import ast
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

import geoinv_helpers as gi

ROOT = Path(__file__).resolve().parents[1]
HELPER, MACHINERY = ROOT / "geoinv_helpers", ROOT / "geoinv_course"
MAY_IMPORT = {
    "explorers": set(),
    "exercises": set(),
    "tables": set(),
    "field_data": {"tables"},
    "form": {"tables", "explorers"},
    "launcher": {"field_data", "projector"},
    "projector": {"launcher"},
}
# Single files beside the folders, which any of them may use.
COMMON = {path.stem for path in MACHINERY.glob("*.py")}


def imports_of(folder):
    for path in folder.rglob("*.py"):
        package = ".".join(path.parent.relative_to(ROOT).parts)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name.split(".") for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), package)
                yield from (f"{module}.{alias.name}".split(".") for alias in node.names)


@pytest.mark.parametrize(
    "layer", sorted(path.parent.name for path in MACHINERY.glob("*/__init__.py"))
)
def test_a_layer_imports_only_those_below_it(layer):
    names = imports_of(MACHINERY / layer)
    used = {name[1] for name in names if name[0] == "geoinv_course"}
    assert used <= MAY_IMPORT[layer] | {layer} | COMMON


def test_the_helper_stands_on_numpy_and_scipy_alone():
    names = [name for name in imports_of(HELPER) if name[-1] != "main"]  # python -m
    used = {name[0] for name in names} - sys.stdlib_module_names
    assert used == {"geoinv_helpers", "numpy", "scipy"}


def test_fitting_a_line_loads_nothing_heavy():
    script = (
        "import sys, geoinv_helpers as gi; gi.least_squares([[1], [1]], [1, 2]);"
        "heavy = {'pandas', 'pooch', 'jupyterlab', 'matplotlib', 'geoinv_course'};"
        "print(heavy & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script]).strip() == b"set()"


def test_each_public_name_can_be_the_first_one_touched():
    script = """
import sys
for code in sys.argv[1:]:
    exec(code, {})
    for name in [name for name in sys.modules if name.startswith("geoinv_")]:
        del sys.modules[name]
"""
    # `from` would find a submodule that an attribute does not.
    uses = [f"import geoinv_helpers as gi; gi.{name}" for name in gi.__all__]
    everything = "from geoinv_helpers import *"
    subprocess.run([sys.executable, "-c", script, *uses, everything], check=True)


def test_the_form_takes_no_private_name_from_another_layer():
    names = [n for n in imports_of(MACHINERY / "form") if n[0].startswith("geoinv_")]
    assert [n for n in names if any(part.startswith("_") for part in n)] == []


def test_the_form_leaves_the_solving_of_systems_to_numerics():
    solving = {"linalg", "optimize", "polyfit", "polynomial"}
    assert [
        name for name in imports_of(MACHINERY / "form") if solving & set(name)
    ] == []
    for path in (MACHINERY / "form").glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Attribute):
                owner = ast.unparse(node.value)
                assert not (owner == "np" and node.attr in solving), path.name
                assert (
                    owner == "self"
                    or not node.attr.startswith("_")
                    or "__" in node.attr
                )


@pytest.mark.parametrize("order", [0, 1])
def test_an_ordinary_call_passes_through_five_files_at_most(order):
    A = gi.line_mass_matrix(range(12), range(11), depth=2)
    L, entered = gi.difference_matrix(10, order), set()
    sys.setprofile(lambda frame, *_: entered.add(Path(frame.f_code.co_filename)))
    try:
        gi.tikhonov(A, range(12), 0.1, L=L, prior=1, sigma=0.5)
    finally:
        sys.setprofile(None)
    assert 0 < sum(path.parent == HELPER for path in entered) <= 5


def test_the_reference_maps_every_file_of_the_helper():
    page = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    files = [path.name for path in HELPER.glob("[a-z]*.py")]
    assert [name for name in files if f"`{name}`" not in page] == []
