import pytest
from form_tools import GEOTHERM

from geoinv_course.form.form import Form


@pytest.fixture
def form(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # Coarse pictures are quicker to draw, and differ as surely as fine ones.
    monkeypatch.setattr("geoinv_course.explorers.pictures.DPI", 30)
    form = Form(str(GEOTHERM))
    yield form
    form.close()
