"""Recognising the files of past releases, with neither git nor a record.

released.json has, for each release, the digest of each of the course's files and the
fingerprints of each lesson's cells. tools/record_release.py adds a release to it.
"""

import json
from functools import cache
from pathlib import Path
from typing import Any

from .record import digest

RELEASED = Path(__file__).with_name("released.json")


@cache
def _releases() -> list[dict[str, Any]]:
    return list(json.loads(RELEASED.read_bytes()).values())


def released_digests(name: str) -> set[str]:
    """The digests of this file in the releases that had it."""
    return {past["files"][name] for past in _releases() if name in past["files"]}


def cell_fingerprints(lesson: bytes) -> set[str]:
    """One for each cell's text and tags, which running and saving do not change."""
    try:
        cells = [
            ["".join(cell["source"]), sorted(cell["metadata"].get("tags", []))]
            for cell in json.loads(lesson)["cells"]
        ]
    except (ValueError, AttributeError, KeyError, TypeError):  # It is not a notebook.
        return set()
    return {digest(json.dumps(cell).encode())[:6] for cell in cells}


def is_from_a_past_release(name: str, edited: bytes, current: bytes) -> bool:
    """Whether an edited lesson is more like a past release's than the current one."""
    cells = cell_fingerprints(edited)
    differences = len(cells ^ cell_fingerprints(current))
    for past in _releases():
        past_cells = set(past["cells"].get(name, "").split())
        if cells & past_cells and len(cells ^ past_cells) < differences:
            return True
    return False
