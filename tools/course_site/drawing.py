"""Run a lesson, and store the frames of its explorers.

An explorer's folder holds its backgrounds, and a gzipped JSON list for each line of
frames along one control, named after the positions of the other controls.
"""

import gzip
import hashlib
import io
import json
import time
from collections.abc import Callable, Iterator
from contextlib import chdir, redirect_stdout
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import nbformat
import numpy as np

from geoinv_course.cells import Tag, declared_stops, has_tag
from geoinv_course.explorers.controls import Control
from geoinv_course.explorers.explorer import Explorer, open_explorers
from geoinv_course.explorers.pictures import DPI, WIDTH, Picture
from geoinv_helpers.language import gettext

from .grid import FEWEST_DRAWS, Grid, declared_positions, size_of, thinned


class BuildError(Exception):
    """The site could not be built. The message says why."""


@dataclass(frozen=True)
class Budget:
    """What one explorer may cost, or for a draft a fixed number of `frames`."""

    seconds: float
    size: float  # bytes
    frames: int | None = None


class Frame(NamedTuple):
    """What the page shows at one setting. With no `background` there is no picture."""

    background: str  # a file's name
    alt: str
    marks: str  # SVG, or "" if the background is the whole picture
    readout: str  # HTML
    problem: str  # HTML


@dataclass(frozen=True)
class Drawn:
    """An explorer whose frames are stored, as its page needs to know it."""

    cell: int
    folder: str
    title: str
    controls: dict[str, Control]
    grid: Grid  # The last of its controls runs along each stored line.
    opening: Frame
    pixels: tuple[int, int]
    share: float  # of the full width
    one_background: bool


def explorer_cells(cells: list[Any]) -> list[int]:
    return [place for place, cell in enumerate(cells) if has_tag(cell, Tag.EXPLORER)]


def draw_lesson(
    lesson: Path, pages: Path, budget: Budget, advance: Callable[[float], None]
) -> list[Drawn]:
    """Store the frames under `pages`, and `advance` by 1 for each explorer's cell."""
    cells = nbformat.read(lesson, as_version=4).cells
    namespace, drawn = {"__name__": "__main__"}, list[Drawn]()
    with chdir(lesson.parent), redirect_stdout(io.StringIO()):
        for place in range(max(explorer_cells(cells), default=-1) + 1):
            if cells[place].cell_type != "code":
                continue
            before = list(open_explorers.values())
            try:
                exec(compile(cells[place].source, "<cell>", "exec"), namespace)
                made = [item for item in open_explorers.values() if item not in before]
                stops = declared_stops(cells[place])
                kept = [declared_positions(item.controls, stops) for item in made]
            except Exception as error:
                where = gettext("{lesson}, cell {number}").format(
                    lesson=lesson.name, number=place + 1
                )
                raise BuildError(f"{where}: {type(error).__name__}: {error}") from error
            for explorer, declared in zip(made, kept, strict=True):
                folder = f"{lesson.stem}/explorer-{len(drawn) + 1}"
                recorder = _Recorder(explorer, pages / folder)
                grid = recorder.plan(declared, budget)
                for part in recorder.store(grid):
                    advance(part / len(made))
                drawn.append(recorder.describe(place, folder, grid))
    return drawn


class _Cost(NamedTuple):
    backgrounds: int  # new ones, along the whole control
    seconds: float  # for one frame
    size: float  # bytes, for one frame


class _Recorder:
    """Moves an explorer's controls, and keeps what its widgets then hold."""

    def __init__(self, explorer: Explorer, folder: Path) -> None:
        self._explorer, self._folder = explorer, folder
        self._backgrounds: dict[str, bytes] = {}  # those not yet stored
        # The last background, its file's name, and whether it is a whole frame.
        self._last: tuple[Picture, str, bool] | None = None
        self._stored: set[str] = set()
        self._pixels = explorer.frames.background.pixels.size
        self._opening = self.frame({})

    def frame(self, positions: dict[str, int]) -> Frame:
        explorer = self._explorer
        explorer.set_positions(positions)
        words = explorer.readout.value, explorer.problem.value
        if not explorer.has_picture:
            return Frame("", "", "", *words)
        picture, marks = explorer.frames.background, explorer.svg.decode()
        if self._last is None or self._last[0] is not picture:
            png = picture.png()
            name = f"{hashlib.sha256(png).hexdigest()[:16]}.png"
            self._backgrounds[name] = png
            self._last = picture, name, picture.base64() in marks
        _, name, is_whole = self._last
        return Frame(name, picture.alt, "" if is_whole else marks, *words)

    def plan(self, declared: dict[str, set[int]], budget: Budget) -> Grid:
        """The grid that the budget allows, in the order that is quickest to draw."""
        controls = self._explorer.controls
        trials = {name: self._try(name) for name in controls}
        # A new background costs as much as dozens of frames, so the controls that ask
        # for one come first, and change most slowly.
        order = sorted(
            controls, key=lambda n: (-trials[n].backgrounds, len(controls[n].stops))
        )
        if budget.frames is not None:
            frames: float = budget.frames
            if size_of(thinned(controls, declared, 0)) > frames:
                declared = {}
        else:
            # Most frames lie along the controls that ask for the fewest backgrounds.
            least = min((trial.backgrounds for trial in trials.values()), default=0)
            usual = [
                (trial.seconds, trial.size)
                for trial in trials.values()
                if trial.backgrounds == least
            ]
            seconds, size = np.mean(usual or [(1, 1)], axis=0)
            frames = min(budget.seconds / max(seconds, 1e-3), budget.size / size)
        grid = thinned(controls, declared, frames)
        return {name: grid[name] for name in order}

    def store(self, grid: Grid) -> Iterator[float]:
        """Draw and write every line, giving the share of the work as each is done."""
        self._folder.mkdir(parents=True)
        (self._folder / "opening.svg").write_text(self._opening.marks, encoding="utf-8")
        across = list(grid.values())[:-1]
        along = list(grid.values())[-1:]
        for others in product(*across):
            line = [
                self.frame(dict(zip(grid, others + last, strict=True)))
                for last in product(*along)
            ]
            name = "-".join(map(str, ["line", *others]))
            # Named .gz, some servers would have the browser unpack it, and some not.
            (self._folder / f"{name}.bin").write_bytes(_packed(line))
            for new in {frame.background for frame in line} - self._stored - {""}:
                (self._folder / new).write_bytes(self._backgrounds.pop(new))
                self._stored.add(new)
            yield len(line) / size_of(grid)

    def describe(self, cell: int, folder: str, grid: Grid) -> Drawn:
        # A menu's values may be anything, and need not survive leaving this process.
        controls = {
            name: replace(c, stops=[(text, None) for text, _ in c.stops])
            if c.kind == "menu"
            else c
            for name, c in self._explorer.controls.items()
        }
        return Drawn(
            cell,
            folder,
            self._explorer.title,
            controls,
            grid,
            self._opening,
            self._pixels,
            share=min(self._pixels[0] / (WIDTH * DPI), 1),
            one_background=len(self._stored) == 1 and bool(self._opening.marks),
        )

    def _try(self, name: str) -> _Cost:
        """Measure the cost of one control, by moving it from end to end."""
        count = len(self._explorer.controls[name].stops) or FEWEST_DRAWS
        stops = sorted({round(stop) for stop in np.linspace(0, count - 1, 8)})
        self.frame({name: stops[-1]})
        started = time.process_time()
        line = [self.frame({name: stop}) for stop in stops]
        size = len(_packed(line))
        seconds = time.process_time() - started
        new = {frame.background for frame in line} - {"", self._opening.background}
        size += sum(len(self._backgrounds[background]) for background in new)
        return _Cost(len(new), seconds / len(line), size / len(line))


def _packed(line: list[Frame]) -> bytes:
    frames = [frame._asdict() for frame in line]
    return gzip.compress(json.dumps(frames).encode(), compresslevel=6, mtime=0)
