"""What a lesson's cells say about themselves: their roles, and an explorer's stops.

A role is a tag in the cell's metadata, and is the same in every language. A cell may
have several. These functions take cells from nbformat, or as plain JSON.
"""

import re
from collections.abc import Mapping
from enum import StrEnum
from typing import Any

Cell = Mapping[str, Any]
STOPS = "slider_stops"  # the key in an explorer cell's metadata
PRINTED = "printed_answer"  # in a solution cell's: the numbers that its text gives
_FOLD = re.compile(
    r"<details[^>]*>\s*(?:<summary[^>]*>.*?</summary>)?(.*?)</details>", re.DOTALL
)


class Tag(StrEnum):
    # Markdown cells
    QUESTION = "question"  # what to predict, before an explorer
    ANSWER = "answer"  # the answer to the questions above it
    SOLUTION = "solution"  # after an exercise: a folded hint, then a folded solution
    OPEN_QUESTION = "open-question"  # a question that no check can judge
    OUTLINE = "outline"  # after an open question: a folded outline of an answer
    SUMMARY = "summary"  # the bullets that end a lesson, or one sitting of it
    READING = "reading"  # the list of further reading
    # Code cells
    EXPLORER = "explorer"  # shows one explorer
    FORM = "form"  # shows the form for one's own data
    EXERCISE = "exercise"  # the student fills it in, and it ends in gi.check
    PLOTTING = "plotting"  # only draws
    SKETCH = "sketch"  # draws the ground, the instrument and the target
    BY_HAND = "by-hand"  # an exercise for pen and paper
    # Any cell
    OPTIONAL = "optional"  # outside the core path
    PROJECT = "project"  # part of the lesson's project
    SLIDE = "slide"  # shown in a lecture


def tags_of(cell: Cell) -> list[str]:
    return list(cell["metadata"].get("tags", []))


def has_tag(cell: Cell, tag: Tag) -> bool:
    return tag in tags_of(cell)


def declared_stops(cell: Cell) -> dict[str, list[float]]:
    """The values that the text asks a reader to set, by the name of each slider."""
    return dict(cell["metadata"].get(STOPS, {}))


def folds_in(markdown: str) -> list[str]:
    """The Markdown inside each `<details>` element, without its summary."""
    return [inside.strip() for inside in _FOLD.findall(markdown)]
