"""Imports run one way, and a student pays only for what is used."""

import ast
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

import geoinv_helpers as gi

PACKAGE = Path(__file__).resolve().parents[1] / "geoinv_helpers"
MAY_IMPORT = {
    "numerics": set(),
    "files": set(),
    "display": set(),
    "exercises": {"numerics"},
    "workbench": {"numerics", "files", "display"},
    "cli": {"files"},
}


def imports_of(layer):
    for path in (PACKAGE / layer).rglob("*.py"):
        package = ".".join(path.parent.relative_to(PACKAGE.parent).parts)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name.split(".") for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), package)
                yield from (f"{module}.{alias.name}".split(".") for alias in node.names)


@pytest.mark.parametrize(
    "layer", sorted(path.parent.name for path in PACKAGE.glob("*/__init__.py"))
)
def test_a_layer_imports_only_those_below_it(layer):
    used = {name[1] for name in imports_of(layer) if name[0] == "geoinv_helpers"}
    assert used <= MAY_IMPORT[layer] | {layer, "errors", "outputs"}


def test_numerics_stand_on_numpy_and_scipy_alone():
    used = {name[0] for name in imports_of("numerics")} - sys.stdlib_module_names
    assert used == {"geoinv_helpers", "numpy", "scipy"}


def test_fitting_a_line_loads_nothing_heavy():
    script = (
        "import sys, geoinv_helpers as gi; gi.least_squares([[1], [1]], [1, 2]);"
        "print({'pandas', 'pooch', 'jupyterlab', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script]).strip() == b"set()"


def test_each_public_name_can_be_the_first_one_touched():
    script = """
import sys
for code in sys.argv[1:]:
    exec(code, {})
    for name in [name for name in sys.modules if name.startswith("geoinv_helpers")]:
        del sys.modules[name]
"""
    # `from` would find a submodule that an attribute does not.
    uses = [f"import geoinv_helpers as gi; gi.{name}" for name in gi.__all__]
    everything = "from geoinv_helpers import *"
    subprocess.run([sys.executable, "-c", script, *uses, everything], check=True)


def test_the_form_takes_no_private_name_from_another_layer():
    names = [n for n in imports_of("workbench") if n[0] == "geoinv_helpers"]
    assert [n for n in names if any(part.startswith("_") for part in n)] == []


def test_the_form_leaves_the_solving_of_systems_to_numerics():
    solving = {"linalg", "optimize", "polyfit", "polynomial"}
    assert [name for name in imports_of("workbench") if solving & set(name)] == []
    for path in (PACKAGE / "workbench").glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Attribute):
                owner = ast.unparse(node.value)
                assert not (owner == "np" and node.attr in solving), path.name
                assert (
                    owner == "self"
                    or not node.attr.startswith("_")
                    or "__" in node.attr
                )
