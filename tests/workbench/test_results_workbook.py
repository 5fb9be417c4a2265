"""The results as a workbook: numbers are numbers and text is text, in any language."""

import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest
from form_tools import save, saved, upload
from numpy.testing import assert_allclose

import geoinv_helpers as gi

NAMES = ["=1+1", "<r><t>a</t></r>", "@SUM(1,2)", "http://a.invalid", "{=A1}", "1.500"]
OBSERVED = [50.653, 1.25, -2.125, 1234.5, 7e-12, 3, 8.5, 4]
LOCALE = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Setup/L10N">
<prop oor:name="ooSetupSystemLocale" oor:op="fuse"><value>{}</value></prop>
</item></oor:items>"""


@pytest.fixture
def awkward(form):
    """A fit whose columns have names that a spreadsheet could take for more."""
    upload(form.data, "+y\n" + "\n".join(map(str, OBSERVED)), "=2+2.csv")
    form.choices.model.value = "matrix"
    A = np.random.default_rng(0).integers(1, 9, (len(OBSERVED), len(NAMES)))
    upload(form.matrix, "\n".join("\t".join(map(str, row)) for row in [NAMES, *A]))
    form.matrix.options.value = "header=True"
    assert save(form, "results.xlsx").startswith("Saved results.xlsx")
    return np.linalg.lstsq(A, OBSERVED, rcond=None)[0]


def columns_of(sheet):
    return {name: list(cells) for name, *cells in sheet.iter_cols(values_only=True)}


def test_the_workbook_has_every_number_of_the_csv(form):
    form.choices.degree.value, form.choices.damping.value = 2, "size"
    form.choices.start.value = "1"
    in_csv = saved(form)
    save(form, "results.xlsx")
    book = openpyxl.load_workbook("results.xlsx")
    summary = dict(book["summary"].values)
    found = {name: [summary[name]] for name in ("dof", "variance_factor", "mu")}
    for name in ("parameters", "data", "spectrum"):
        found |= columns_of(book[name])
    for name in ("covariance", "resolution"):
        found[name] = [cell for row in [*book[name].values][1:] for cell in row[1:]]
    for quantity, values in in_csv.items():
        assert_allclose(found[quantity], values, rtol=1e-15, err_msg=quantity)
    assert found["data_row"] == list(in_csv["x"].index + 1)
    assert (summary["format"], summary["rows"]) == (
        "geoinv results workbook 1",
        "depth_km from 1",
    )
    read_back = gi.read_table("results.xlsx", sheet="data")
    assert_allclose(read_back["observed"], in_csv["observed"])


def test_names_stay_text(awkward):
    book = openpyxl.load_workbook("results.xlsx")
    assert columns_of(book["parameters"])["multiplies"] == NAMES
    cells = [cell for sheet in book for row in sheet.rows for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert not any(cell.hyperlink for cell in cells)


def as_libreoffice_opens(path, locale):
    """Each sheet's rows of cells: their attributes, and under "shown" their text."""
    program = shutil.which("soffice") or shutil.which("libreoffice")
    if program is None:
        pytest.skip("LibreOffice was not found. Install Calc, with soffice on PATH.")
    profile = Path("profile").resolve()
    (profile / "user").mkdir(parents=True)
    settings = profile / "user" / "registrymodifications.xcu"
    settings.write_text(LOCALE.format(locale), encoding="utf-8")
    command = [program, f"-env:UserInstallation={profile.as_uri()}", "--headless"]
    subprocess.run([*command, "--convert-to", "fods", path], check=True, timeout=200)

    def facts(node):
        named = {key.rpartition("}")[2]: value for key, value in node.attrib.items()}
        return named | {"shown": "".join(node.itertext()).strip()}

    def cells_of(row):
        """The format writes equal neighbours once, with their count."""
        cells = map(facts, row)
        return [
            c for c in cells for _ in range(int(c.get("number-columns-repeated", 1)))
        ]

    document = ElementTree.parse(Path(path).with_suffix(".fods"))
    return {
        facts(sheet)["name"]: [
            cells_of(row) for row in sheet.iterfind(".//{*}table-row")
        ]
        for sheet in document.iterfind(".//{*}spreadsheet/{*}table")
    }


@pytest.mark.slow
@pytest.mark.parametrize(
    ("locale", "shown"), [("pt-BR", "50,653"), ("en-US", "50.653")]
)
def test_libreoffice_reads_the_same_numbers_in_any_language(awkward, locale, shown):
    sheets = as_libreoffice_opens("results.xlsx", locale)
    observed = [row[2] for row in sheets["data"][1 : len(OBSERVED) + 1]]
    assert observed[0]["shown"] == shown  # So the language is in force.
    assert [float(cell["value"]) for cell in observed] == OBSERVED
    rows = sheets["parameters"][1 : len(NAMES) + 1]
    assert [(row[1]["value-type"], row[1]["shown"]) for row in rows] == [
        ("string", name) for name in NAMES
    ]
    assert_allclose([float(row[2]["value"]) for row in rows], awkward)
    cells = [cell for sheet in sheets.values() for row in sheet for cell in row]
    assert not any("formula" in cell for cell in cells)
    assert {"=2+2.csv", "+y"} <= {cell["shown"] for cell in cells}
