"""Which tests run, how they are grouped, and an option that forbids any skip."""

import gc
import os

import pytest
from lesson_tools import cells_of
from nbval_extras import with_extra_steps

from geoinv_course.field_data.loading import DATA_SETS, local_path

SLOW_FOLDERS = ("browser", "site")


def pytest_addoption(parser):
    parser.addoption(
        "--all", action="store_true", help="add the browser, the site and slow tests"
    )
    parser.addoption(
        "--no-skips", action="store_true", help="count a skipped test as a failure"
    )


def pytest_configure(config):
    chosen = config.option.all or config.option.file_or_dir or config.option.markexpr
    if not chosen:
        config.option.markexpr = "not slow"
    # The workers already fill the cores, and idle BLAS threads spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_collection_finish():
    # Closing an explorer collects garbage, and need not search all that is imported.
    gc.freeze()


def absent_field_data(lesson):
    code = "".join(c.source for c in cells_of(lesson) if c.cell_type == "code")
    return [name for name in DATA_SETS if name in code and local_path(name) is None]


def skip_without_field_data(lesson):
    """A mark for a test that runs `lesson`, which would otherwise download."""
    absent = absent_field_data(lesson)
    return pytest.mark.skipif(
        bool(absent),
        reason=f"Lesson {lesson.name[:2]} needs the field data {', '.join(absent)}. "
        "Run `python3 start.py fetch`, or set GEOINV_DATA_DIR to a folder that holds "
        "them.",
    )


def keep_together(items):
    """A file's tests share a kernel or a server, and all the site's share a build."""
    for item in items:
        folder = item.path.parent.name
        group = folder if folder == "site" else item.path.stem
        item.add_marker(pytest.mark.xdist_group(group))
    # These groups take minutes. Started late, one would finish with a core idle.
    items.sort(key=lambda item: item.path.parent.name not in SLOW_FOLDERS)


def pytest_itemcollected(item):
    if item.path.parent.name in SLOW_FOLDERS:
        item.add_marker(pytest.mark.slow)


@pytest.hookimpl(tryfirst=True)  # before xdist reads the groups
def pytest_collection_modifyitems(items):
    """Guard nbval's cells, and each `runs_lesson` test by its `path` parameter."""
    items[:] = with_extra_steps(items)
    keep_together(items)
    marks = {}
    for item in items:
        if item.path.suffix == ".ipynb":
            lesson = item.path
        elif item.get_closest_marker("runs_lesson"):
            lesson = item.callspec.params["path"]
        else:
            continue
        if lesson not in marks:
            marks[lesson] = skip_without_field_data(lesson)
        item.add_marker(marks[lesson])


def fail_if_skipped(report, config):
    expected_failure = hasattr(report, "wasxfail")
    if config.getoption("--no-skips") and report.skipped and not expected_failure:
        report.outcome = "failed"
        report.longrepr = f"{report.longrepr[-1]} (--no-skips makes this a failure)"
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport(item):
    return fail_if_skipped((yield), item.config)


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report(collector):
    return fail_if_skipped((yield), collector.config)
