"""Which tests run, how they are grouped, and an option that forbids any skip."""

import gc
import os
from functools import cache

import pytest
from lesson_tools import lack_of_field_data
from nbval_extras import with_extra_steps

SLOW_FOLDERS = ("browser", "site")


def pytest_addoption(parser):
    parser.addoption(
        "--all", action="store_true", help="add the browser, the site and slow tests"
    )
    parser.addoption(
        "--no-skips", action="store_true", help="count a skipped test as a failure"
    )


def pytest_configure(config):
    # The slow tests are left out only when the user has chosen nothing.
    chosen = config.option.all or config.option.file_or_dir or config.option.markexpr
    if not chosen:
        config.option.markexpr = "not slow"
    # The test processes already use every core, so more threads would slow them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_collection_finish():
    # Closing an explorer collects garbage. This keeps imported modules out of that.
    gc.freeze()


@cache
def skip_without_field_data(lesson):
    """A mark for a test that runs `lesson`, which would otherwise download."""
    lack = lack_of_field_data(lesson)
    return pytest.mark.skipif(bool(lack), reason=lack)


def keep_together(items):
    """A file's tests share a kernel or a server, and all the site's share a build."""
    for item in items:
        folder = item.path.parent.name
        group = folder if folder == "site" else item.path.stem
        item.add_marker(pytest.mark.xdist_group(group))


def start_slow_files_first(items):
    """They take minutes. Started late, one would finish while a core is idle."""
    slow_files = {item.path for item in items if item.get_closest_marker("slow")}
    items.sort(key=lambda item: item.path not in slow_files)


def pytest_itemcollected(item):
    if item.path.parent.name in SLOW_FOLDERS:
        item.add_marker(pytest.mark.slow)


@pytest.hookimpl(tryfirst=True)  # before xdist reads the groups
def pytest_collection_modifyitems(items):
    items[:] = with_extra_steps(items)
    keep_together(items)
    start_slow_files_first(items)
    for item in items:
        if item.path.suffix == ".ipynb":
            item.add_marker(skip_without_field_data(item.path))
        elif item.get_closest_marker("runs_lesson"):
            item.add_marker(skip_without_field_data(item.callspec.params["path"]))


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
