"""pyproject.toml asks for what the code imports, and environment.yml agrees."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions, requires
from pathlib import Path

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
CONDA = yaml.safe_load((ROOT / "environment.yml").read_text("utf-8"))
LEFT_TO_PIP = {"lasio"}


def libraries_imported_by(path):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.split(".")[0]


def installed_with(requirements):
    """The distributions that pip installs for these requirements, with no extras."""
    found, waiting = set(), list(requirements)
    while waiting:
        requirement = Requirement(waiting.pop())
        name, marker = canonicalize_name(requirement.name), requirement.marker
        if name not in found and (marker is None or marker.evaluate({"extra": ""})):
            found.add(name)
            waiting += requires(name) or []
    return found


def test_the_course_imports_nothing_that_only_the_tests_install():
    installed = installed_with(PROJECT["dependencies"])
    providers = packages_distributions()
    paths = list(ROOT.glob("geoinv_*/**/*.py"))
    imported = {name for path in paths for name in libraries_imported_by(path)}
    imported -= {"geoinv_helpers", "geoinv_course", *sys.stdlib_module_names}
    assert "pandas" in imported and "playwright" not in installed
    lacking = {
        name
        for name in imported
        if not installed & set(map(canonicalize_name, providers.get(name, [])))
    }
    assert lacking == set()


def test_conda_gets_the_same_packages_with_the_same_lower_bounds():
    for_tests = PROJECT["optional-dependencies"]["test"]
    tools = [line for line in for_tests if re.match("(nbval|notebook|pytest)>", line)]
    expected = ["pip"]
    for requirement in PROJECT["dependencies"] + tools:
        if requirement.split(">=")[0] not in LEFT_TO_PIP:
            expected.append(requirement)
    assert sorted(CONDA["dependencies"][1:-1]) == sorted(expected)
    assert CONDA["channels"][0] == "conda-forge"


def test_python_is_pinned_for_binder_to_a_version_that_the_workflow_tests():
    pinned = re.fullmatch(r"python=(3\.\d+)", CONDA["dependencies"][0])
    workflow = yaml.safe_load((ROOT / ".github/workflows/tests.yml").read_text("utf-8"))
    assert pinned[1] in workflow["jobs"]["tests"]["strategy"]["matrix"]["python"]


def test_conda_and_binder_install_the_package_and_its_test_tools():
    assert CONDA["dependencies"][-1] == {"pip": ["--editable .[test]"]}
    # Binder would read either of these folders in place of environment.yml.
    assert not (ROOT / "binder").exists() and not (ROOT / ".binder").exists()
