"""environment.yml says what pyproject.toml says."""

import re
import tomllib
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
CONDA = yaml.safe_load((ROOT / "environment.yml").read_text("utf-8"))
LEFT_TO_PIP = {"lasio"}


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
