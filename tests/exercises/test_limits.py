"""An answer that never ends, or ends badly, gets a short reply."""

import subprocess
import sys
import threading
import tracemalloc
import weakref
from dataclasses import replace

import numpy as np
import pytest
from replies import from_cell

import geoinv_helpers as gi
from geoinv_course.exercises import Function, Value, memory

KEY = Function(lambda rng: (rng.normal(size=3),), lambda x: 2 * x)
BRIEF, SMALL = replace(KEY, seconds=0.2), replace(KEY, megabytes=30, seconds=120)
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux refuses it.")


def stopped(key, body):
    """The reply to a function with these lines, which must have been stopped."""
    source = "def f(x):\n" + "".join(f"  {line}\n" for line in body.splitlines())
    tracer, stdout = sys.gettrace(), sys.stdout
    verdict = gi.judge(key, from_cell(source))
    assert (sys.gettrace(), sys.stdout) == (tracer, stdout)
    assert verdict.status == "stopped"
    assert len(verdict.message) < 1200
    return verdict.message


@pytest.mark.parametrize(
    "body",
    [
        "while True: pass",
        "while True: continue",
        "exec('while True: pass')",
        "while x.any(): x = x + 0",
        "import time\nwhile True: time.sleep(0.01)",
        "return sum(1 for _ in iter(int, 1))",
        "while True:\n try: np.linalg.inv(x)\n except Exception: pass",
        "while True:\n try: np.linalg.inv(x)\n except: pass",
        "while True:\n try:\n  while True: pass\n except: pass",
        "while True:\n try:\n  while True: pass\n except BaseException as e: continue",
        "try:\n while True: pass\nexcept: return 2 * x",
        "try:\n while True: pass\nexcept: raise ValueError",
        "import statistics\nstatistics.mean(iter(int, 1))",  # a loop in a library
    ],
)
def test_an_endless_loop_is_stopped(body):
    assert "more than 0.2 s" in stopped(BRIEF, body)


def test_the_time_is_shared_by_all_the_trials():
    assert "0.2 s" in stopped(BRIEF, "import time\ntime.sleep(0.05)\nreturn 2 * x")


def test_the_time_of_an_import_is_not_counted(tmp_path, monkeypatch):
    for name in ("slow_library", "other_slow_library"):
        (tmp_path / f"{name}.py").write_text("import time\ntime.sleep(1.1)\nTWO = 2")
    monkeypatch.syspath_prepend(tmp_path)
    key = replace(KEY, seconds=1)
    source = "def f(x):\n  from slow_library import TWO\n  return TWO * x"
    assert gi.judge(key, from_cell(source)).correct
    assert "1 s" in stopped(key, "import other_slow_library\nwhile True: pass")


@pytest.mark.parametrize("stream", ["stdout", "stderr"])
def test_endless_printing_is_stopped_and_its_start_is_shown(stream):
    body = f"import sys\nwhile True: print('1' * 30, file=sys.{stream})"
    said = stopped(SMALL, body)
    assert "printed too much" in said
    assert said.endswith("printed:\n" + f"{'1' * 30}\n" * 15 + "…")


def test_a_right_function_may_print_a_lot():
    assert gi.judge(KEY, lambda x: print("x" * 150_000) or 2 * x).correct


@pytest.mark.parametrize("has_psutil", [True, False], ids=["desktop", "browser"])
@pytest.mark.parametrize(
    "body",
    [
        "kept = []\nwhile True: kept.append(np.ones(10_000))",
        "kept = []\nwhile True: kept.append('x' * (1000 + len(kept) % 2))",
        "while True: x = np.concatenate([x, x])",
        "raise MemoryError",
    ],
)
def test_endless_allocation_is_stopped(body, has_psutil, monkeypatch):
    if not has_psutil:
        monkeypatch.setattr(memory, "psutil", None)
    assert "The limit is 30 MB" in stopped(SMALL, body)
    assert not tracemalloc.is_tracing()


@on_linux
@pytest.mark.parametrize(
    "body", ["import itertools\nlist(itertools.repeat(0))", "np.ones((10**5, 10**5))"]
)
def test_so_is_one_huge_step(body):
    import resource

    before = resource.getrlimit(resource.RLIMIT_DATA)
    assert "too much memory" in stopped(SMALL, body)
    assert resource.getrlimit(resource.RLIMIT_DATA) == before


@on_linux
def test_a_huge_value_gets_a_verdict():
    assert gi.judge(Value(1), range(10**10)).status == "stopped"


def test_the_limits_hold_in_any_thread():
    replies = []
    thread = threading.Thread(
        target=lambda: replies.append(stopped(BRIEF, "while True: pass"))
    )
    thread.start()
    thread.join()
    assert len(replies) == 1


@pytest.mark.parametrize("part", [slice(None), slice(3)], ids=["whole", "view"])
def test_large_results_are_not_kept_from_trial_to_trial(part):
    earlier, still_kept = [], []

    def large(x):
        still_kept.append(sum(result() is not None for result in earlier))
        result = np.ones(200_000)
        earlier.append(weakref.ref(result))
        return result[part]

    tracemalloc.start()
    verdict = gi.judge(KEY, large)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert verdict.status == "wrong"
    assert max(still_kept) == 0
    assert peak < 6 * 8 * 200_000  # Twelve results would be twice this.


class Unprintable(BaseException):
    def __str__(self):
        raise SystemExit


@pytest.mark.parametrize(
    "error",
    [SystemExit(), GeneratorExit(), BaseException(), Unprintable(), StopIteration()],
    ids=lambda error: type(error).__name__,
)
def test_any_exception_gets_a_verdict(error):
    def raising(x):
        raise error

    verdict = gi.judge(KEY, raising)
    assert verdict.status == "wrong"
    assert "stopped at `raise error`" in verdict.message
    assert type(error).__name__ in verdict.message


def test_endless_recursion_gets_a_verdict():
    assert "RecursionError" in gi.judge(KEY, from_cell("f = lambda x: f(x)")).message


def test_an_interrupt_still_interrupts():
    def interrupted(x):
        raise KeyboardInterrupt

    tracer, stdout = sys.gettrace(), sys.stdout
    with pytest.raises(KeyboardInterrupt):
        gi.judge(KEY, interrupted)
    assert (sys.gettrace(), sys.stdout) == (tracer, stdout)


@pytest.mark.parametrize(
    "source",
    [
        "def f(x): raise ValueError('x' * 10**6)",
        "def f(x): print('x' * 10**5)",
        f"def f(x): return [{'1, ' * 5000}][9999]",
        f"def f({'x' * 5000}): return 1",
    ],
    ids=["error", "printed", "line", "name"],
)
def test_a_reply_is_never_long(source):
    assert len(gi.judge(KEY, from_cell(source)).message) <= 2000


def test_a_slow_changed_function_is_not_blamed_on_the_student():
    """The checker tries `x @ x` for `x * x`, and only then does the loop not end."""
    source = "def f(x):\n  for _ in iter(lambda: np.ndim(x * x), 1): pass\n  return -x"
    assert gi.judge(replace(KEY, seconds=1), from_cell(source)).status == "wrong"


def test_it_needs_no_process_thread_or_signal():
    script = """
import os, signal, sys, threading
import geoinv_helpers as gi
sys.modules["psutil"] = None
from geoinv_course.exercises import Function
os.fork = signal.signal = threading.Thread.start = None
def endless():
    while True: pass
print(gi.judge(Function(lambda rng: (), lambda: 1, seconds=0.2), endless).status)
"""
    assert subprocess.check_output([sys.executable, "-c", script]).strip() == b"stopped"
