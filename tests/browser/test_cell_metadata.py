"""Tags and declared stops outlast the steps by which a lesson is changed."""

from browser_tools import chromium_page, jupyterlab, open_lesson, run_all, save
from lesson_tools import PATHS, cells_of
from refresh_lessons import refresh


def test_a_save_in_jupyterlab_and_a_refresh_keep_each_cells_metadata(tmp_path):
    original = [cell.metadata for cell in cells_of(PATHS[0])]
    assert {"tags", "slider_stops"} in map(set, original)
    copy = tmp_path / "course" / "notebooks" / PATHS[0].name
    with chromium_page() as page, jupyterlab(tmp_path) as address:
        open_lesson(page, address, copy.name)
        run_all(page)
        save(page)
    assert copy.read_bytes() != PATHS[0].read_bytes()
    for metadata, saved in zip(original, cells_of(copy), strict=True):
        assert metadata.items() <= saved.metadata.items()
    refresh(copy)
    assert [cell.metadata for cell in cells_of(copy)] == original
