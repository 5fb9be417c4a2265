"""Figures and explorers under Jupyter's own backend, which shows every open figure."""

import base64
import io

import nbformat
import pytest
from habits import difference
from nbclient import NotebookClient
from PIL import Image

CELLS = {
    "own name": r"""
import matplotlib.pyplot as plt
import geoinv_helpers as gi

well = gi.Panel(r"Well, $\mu = 10^{-2}$", "US$ 5 or R$ 25", r"$z$ (km)", down=True)
with gi.figure(well):
    well.line([20, 110], [0, 2], "estimated", r"$\hat{p}$")
    plt.savefig("block.png")
    plt.show()
""",
    "pyplot afterwards": "plt.plot([1, 2]);",
    "pyplot around": """
plt.figure(figsize=(2, 1))
with gi.figure(well):
    plt.close("all")
    well.hline(1)
plt.gca().set_title("Still open")
print(plt.gcf().get_size_inches())
""",
    "explorer": """
from IPython.display import display

@gi.explore("Mine", well, k=gi.controls.k(3, value=1))
def mine(panel, k):
    well.line([20, 110 * k], [0, 2], "estimated")
    if k == 2:
        plt.savefig("frame.png")
    if k == 3:
        plt.figure()
        plt.title("Own")
        plt.show()
""",
    "moves": """
mine.inputs["k"].index = 1
mine.frames.picture().pixels.save("shown.png")
mine.inputs["k"].index = 2
print(mine.frames.picture().alt[-4:], plt.get_fignums(), repr(mine.problem.value))
""",
    "outside": 'well.line([0, 1], [0, 1], "true")',
    "limit called": "with gi.figure(well):\n    well.xlim(0, 5)",
    "pyplot at the end": "plt.plot([1, 2]);",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("kernel")


@pytest.fixture(scope="module")
def outputs(folder):
    cells = [nbformat.v4.new_code_cell(source) for source in CELLS.values()]
    notebook = nbformat.v4.new_notebook(cells=cells)
    NotebookClient(notebook, allow_errors=True).execute(cwd=folder)
    return {
        name: cell.outputs for name, cell in zip(CELLS, notebook.cells, strict=True)
    }


def pictures_in(outputs):
    forms = [output.get("data", {}) for output in outputs]
    encoded = [form["image/png"] for form in forms if "image/png" in form]
    return [Image.open(io.BytesIO(base64.b64decode(png))) for png in encoded]


def test_each_picture_is_shown_once_and_pyplot_still_shows_its_own(outputs):
    counts = {name: len(pictures_in(outputs[name])) for name in CELLS}
    none = dict.fromkeys(["moves", "outside", "limit called"], 0)
    assert counts == dict.fromkeys(CELLS, 1) | none | {"pyplot around": 2}
    assert "[2. 1.]\n" in [output.get("text") for output in outputs["pyplot around"]]
    assert [output.get("text") for output in outputs["moves"]] == ["Own. [] ''\n"]


def test_the_saved_file_is_the_picture_on_show(outputs, folder):
    def file(name):
        return Image.open(folder / name).convert("RGB")

    (shown,) = pictures_in(outputs["own name"])
    assert difference(file("block.png"), shown.convert("RGB")) == 0
    assert difference(file("frame.png"), file("shown.png")) == 0


def test_mistakes_are_explained(outputs):
    assert "not in a figure" in outputs["outside"][-1].evalue
    assert ".axes.set_xlim(low, high)" in outputs["limit called"][-1].evalue
