"""What Colab's older libraries need, and the cell that installs the course there."""

import re
import tomllib
import warnings
from pathlib import Path

import ipywidgets as widgets
import pytest
import traitlets

from geoinv_course.explorers.live import caught_warnings
from geoinv_course.form.form import Form

ROOT = Path(__file__).resolve().parents[2]
# From pip-freeze.txt of googlecolab/backend-info.
ON_COLAB = """cloudpickle ipykernel ipywidgets matplotlib nbformat nh3 numpy
pandas pillow pooch psutil pygments requests scipy threadpoolctl tqdm"""
SERVERS = {"jupyterlab", "voila"}


def test_the_cell_installs_what_colab_lacks_and_no_more():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    needed = {line.split(">=")[0] for line in project["dependencies"]} - SERVERS
    page = (ROOT / "docs" / "install.md").read_text("utf-8")
    added = re.search(r"%pip install .*--no-deps \S+ (.*)", page)[1]
    assert set(added.split()) == needed - set(ON_COLAB.split())


@pytest.mark.parametrize(
    "module, shown",
    [("jupyter_client.session", 0), ("matplotlib._mathtext", 0), ("__main__", 1)],
)
def test_an_outdated_call_is_shown_only_to_one_who_can_mend_it(module, shown):
    with caught_warnings() as caught:
        warnings.warn_explicit("outdated", DeprecationWarning, "file.py", 1, module)
    assert len(caught) == shown


def test_the_form_takes_an_upload_as_ipywidgets_7_gives_it(monkeypatch):
    class OldUpload(widgets.Button):
        value = traitlets.Dict(read_only=True)

    monkeypatch.setattr(widgets, "FileUpload", OldUpload)
    form = Form("")
    file = {"metadata": {"name": "line.csv"}, "content": b"x,y\n0,1\n1,3.1\n2,4.9\n"}
    form.data.upload.set_trait("value", {"line.csv": file})
    assert (form.data.name, form.data.upload.value) == ("line.csv", {})
    assert form.data.read()["y"].tolist() == [1, 3.1, 4.9]
    form.close()
