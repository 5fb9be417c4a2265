"""Which stops of a slider a lesson's prose mentions.

A stop kept in vain costs a little evenness; one that is missed breaks an instruction.
So a number counts unless something shows that it is not this slider's.
"""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from geoinv_course.explorers.controls import Control

_NUMBER = re.compile(r"(?<![\w.^])([-+±]?)(\d+(?:\.\d+)?(?:e[-+]?\d+)?)")
_NOT_A_SETTING = re.compile(
    r"^ *\d+\. |^#+ [\d.]+|\]\([^)]*\)|\b(lesson|section|exercise)s? \d+", re.I | re.M
)
_WORDS = "zero one two three four five six seven eight nine ten eleven twelve"
_COUNTS = {word: number for number, word in enumerate(_WORDS.split())}
_LARGE = _COUNTS | {"hundred": 100, "thousand": 1000}
_FACTOR = re.compile(
    rf"\b(?:doubl|twice|hal[fv])|\b({'|'.join(_LARGE)})(?:fold| times)"
)


def prose_about(cells: Sequence[Any], place: int) -> str:
    """The Markdown that may speak of the explorer in cell number `place`.

    That is the paragraph before it, the rest of its section as far as the next
    explorer, and any paragraph of the lesson that speaks of explorers or sliders.
    """
    texts = [cell.source if cell.cell_type == "markdown" else "" for cell in cells]
    after = ""
    for cell, text in zip(cells[place + 1 :], texts[place + 1 :], strict=True):
        if "gi.explore(" in cell.source and not text:
            break
        after += f"\n\n{text}"
    before = "\n\n".join(texts[:place]).strip().split("\n\n")[-1]
    anywhere = [
        paragraph
        for paragraph in "\n\n".join(texts).split("\n\n")
        if re.search("explorer|slider", paragraph, re.I)
    ]
    return "\n\n".join([before, after.split("\n## ")[0], *anywhere])


def mentioned_stops(controls: Mapping[str, Control], prose: str) -> dict[str, set[int]]:
    """For each slider, the positions of the stops that the prose mentions."""
    sliders = {name: c for name, c in controls.items() if c.kind == "slider"}
    units = {_unit_of(slider) for slider in sliders.values()} - {""} | {"%"}
    sentences = re.split(r"(?<=[.?!])\s+|\n\n", _plain(_NOT_A_SETTING.sub(" ", prose)))
    return {
        name: {stop for text in sentences for stop in _stops_in(text, slider, units)}
        for name, slider in sliders.items()
    }


def _stops_in(sentence: str, slider: Control, units: set[str]) -> Iterator[int]:
    values = [value for _, value in slider.stops]
    opening, own_unit = values[slider.start], _unit_of(slider)
    is_named = bool(_words_of(slider.label) & _words_of(sentence))
    exact: list[float] = []
    rough: list[float] = []  # These get the nearest stop.
    for found in _NUMBER.finditer(sentence):
        size, rest = float(found[2]), sentence[found.end() :].lstrip()
        fitting = [u for u in units if re.match(rf"{re.escape(u)}(?![\w/])", rest)]
        unit = max(fitting, key=len, default="")
        if unit not in ("", own_unit):
            continue
        numbers = {"-": [-size], "±": [-size, size]}.get(found[1], [size])
        if re.match(r" *(to the )?(south|west|left|below)", rest.removeprefix(unit)):
            numbers = [-size, size]
        (rough if unit or is_named else exact).extend(numbers)
        if (unit or is_named) and sentence[: found.start()].endswith("by "):
            exact += [opening - size, opening + size]
    if is_named:
        exact += [_COUNTS[word] for word in _words_of(sentence) if word in _COUNTS]
        for word in _FACTOR.findall(sentence.lower()):
            factor = _LARGE.get(word) or 2
            rough += [opening * factor, opening / factor]
    for number in exact + rough:
        gap, stop = min((abs(value - number), i) for i, value in enumerate(values))
        if gap <= 1e-9 * abs(number) or (
            number in rough and values[0] < number < values[-1]
        ):
            yield stop


def _unit_of(slider: Control) -> str:
    return _plain(slider.stops[0][0].partition(" ")[2])


def _words_of(text: str) -> set[str]:
    return set(re.findall(r"[^\W\d_]+", _plain(text).lower())) - {"at", "of", "to", "a"}


def _plain(text: str) -> str:
    """Without TeX's marks, and with each number written as Python would read it."""
    text = re.sub("[⁻⁰¹²³⁴-⁹]+", r"^\g<0>", text).replace("−", "-")
    text = unicodedata.normalize("NFKC", text).replace("−", "-")
    text = re.sub(r"(?<=\d)(,|\{,\}|\\,)(?=\d{3}(?!\d))", "", text)
    text = re.sub(r"\\([a-zA-Z]+|.)", lambda found: _symbol(found[1]), text)
    text = re.sub(r"[${}*`]", "", text).replace("~", " ")
    text = re.sub(r"(?<=\d) *× *10\^(?=-?\d)", "e", text)
    return re.sub(r" +", " ", re.sub(r"(?<![\d.])10\^(?=-?\d)", "1e", text))


def _symbol(command: str) -> str:
    """The character that a TeX command stands for, where it matters here."""
    try:
        name = command.replace("lambda", "lamda").removeprefix("var")
        return f" {unicodedata.lookup(f'GREEK SMALL LETTER {name}')} "
    except KeyError:
        return {"times": "×", "cdot": "×", "pm": " ±", "%": "%"}.get(command, " ")
