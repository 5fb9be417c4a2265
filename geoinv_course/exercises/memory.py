"""Measuring how much memory an answer takes, on any system."""

import os
import tracemalloc
from collections.abc import Callable, Iterator
from contextlib import contextmanager

try:
    import psutil
except ImportError:  # Python in a browser has no processes to measure.
    psutil = None

MEGABYTE = 10**6
# NumPy and SciPy each reserve a buffer for each core, and crash if they cannot.
_BUFFERS = 70 * MEGABYTE * (os.cpu_count() or 1)


@contextmanager
def memory_gauge() -> Iterator[Callable[[], int]]:
    """Give a function that returns the bytes taken since the block began."""
    # tracemalloc works everywhere, but makes Python several times slower.
    must_start = psutil is None and not tracemalloc.is_tracing()
    if must_start:
        tracemalloc.start()
    try:
        at_start = _bytes_in_use()
        yield lambda: _bytes_in_use() - at_start
    finally:
        if must_start:
            tracemalloc.stop()


def _bytes_in_use() -> int:
    if psutil is None:
        return tracemalloc.get_traced_memory()[0] + tracemalloc.get_tracemalloc_memory()
    return int(psutil.Process().memory_info().rss)


@contextmanager
def allocation_refused_beyond(extra_bytes: int) -> Iterator[None]:
    """On Linux, make even a single huge allocation raise MemoryError."""
    if psutil is None or not psutil.LINUX:
        yield
        return
    process = psutil.Process()
    soft, hard = process.rlimit(psutil.RLIMIT_DATA)
    ceiling = process.memory_info().data + extra_bytes + _BUFFERS
    if soft == psutil.RLIM_INFINITY or ceiling < soft:
        process.rlimit(psutil.RLIMIT_DATA, (ceiling, hard))
    try:
        yield
    finally:
        process.rlimit(psutil.RLIMIT_DATA, (soft, hard))
