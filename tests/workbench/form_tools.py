"""Drive the form as the browser does."""

import html
import re
from datetime import UTC, datetime
from pathlib import Path

import geoinv_helpers as gi

DATA = Path(__file__).resolve().parents[2] / "data"
GEOTHERM = DATA / "geotherm_linear.txt"


def upload(source, content, name="mine.csv"):
    content = content.encode() if isinstance(content, str) else content
    file = {"name": name, "type": "", "size": len(content)}
    file |= {"content": memoryview(content), "last_modified": datetime.now(UTC)}
    source.upload.value = (file,)


def shown(widget):
    return widget.layout.display != "none"


def text_of(widget):
    return html.unescape(re.sub("<.*?>", " ", widget.value))


def press(source, remedy):
    (button,) = [b for b in source.remedies if shown(b) and b.description == remedy]
    button.click()


def assert_stopped(form, step, words):
    """The message is on show, its step is marked, and there is no result."""
    assert words in text_of(form.problem)
    assert [title for title in form.steps.titles if "⚠" in title] == [f"⚠ {step}"]
    assert not shown(form.results)
    for button in form.saving.buttons.values():
        assert button.disabled
        button.click()
    assert not list(Path().glob(f"{Path(form.saving.name.value).stem}.*"))


def save(form, name="results.csv"):
    """Press the button for this kind of file, and return what the form says."""
    form.saving.name.value = name
    form.saving.buttons[".xlsx" if name.endswith(".xlsx") else ".csv"].click()
    return text_of(form.saving.message).strip()


def parameters(form):
    assert form.result, text_of(form.problem)
    return form.result.estimate.parameters


def saved(form, name="results.csv"):
    assert save(form, name).startswith("Saved")
    groups = gi.read_table(name).groupby("quantity")
    return {quantity: rows.set_index("index").value for quantity, rows in groups}
