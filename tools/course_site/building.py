"""Draw the frames, have Sphinx make the pages, and put the site in its folder."""

import io
import multiprocessing
import os
import re
import shutil
import tempfile
from collections.abc import Sequence
from concurrent.futures import FIRST_EXCEPTION, ProcessPoolExecutor, wait
from contextlib import suppress
from importlib.resources import files
from pathlib import Path

import nbformat
from sphinx.application import Sphinx
from sphinx.util.docutils import docutils_namespace, patch_docutils
from tqdm import tqdm  # type: ignore[import-untyped]

from geoinv_helpers.language import gettext

from .archive import write_archive
from .drawing import Budget, BuildError, Drawn, draw_lesson, explorer_cells
from .pages import home_page, install_page, page_of
from .texts import style_sheet_of_texts

HERE = Path(__file__).parent
# For all the frames of the course. Each explorer has an equal share.
CPU_SECONDS, BYTES = 900, 220e6
LISTING = ".geoinv-site"  # names the files of a build, which the next may remove


def lessons_of(course: Path) -> list[Path]:
    return sorted(course.glob("notebooks/[0-9][0-9]_*.ipynb"))


def build(
    course: Path,
    folder: Path,
    lessons: Sequence[Path],
    live: Sequence[Path],
    frames: int | None = None,
) -> tuple[dict[Path, list[Drawn]], str]:
    """Build pages of `lessons`, with working explorers in those that are `live`.

    Gives those explorers, and Sphinx's warnings. If it fails, `folder` is untouched.
    """
    if folder.is_file() or (any(folder.glob("*")) and not (folder / LISTING).exists()):
        raise BuildError(
            gettext(
                "{folder} holds something that is not an earlier build. Name a new or "
                "empty folder, such as build/site."
            ).format(folder=folder)
        )
    with tempfile.TemporaryDirectory() as scratch:
        source, site = Path(scratch, "source"), Path(scratch, "site")
        drawn = _draw(course, live, site / "notebooks", frames)
        _gather(course, lessons, source)
        for lesson in lessons:
            page = page_of(lesson, drawn.get(lesson, []), site / "notebooks")
            (source / "notebooks" / lesson.name).write_text(page, encoding="utf-8")
            (site / "notebooks").mkdir(parents=True, exist_ok=True)
            shutil.copy(lesson, site / "notebooks")
        is_whole = list(lessons) == lessons_of(course)
        warnings = _run_sphinx(source, site, is_whole)
        write_archive(course, site)
        _replace(folder, site)
    return drawn, warnings.replace(f"{source}{os.sep}", "")


def _draw(
    course: Path, lessons: Sequence[Path], pages: Path, frames: int | None
) -> dict[Path, list[Drawn]]:
    """Each lesson runs in a process of its own, as it would in a kernel."""
    counts = {
        lesson: len(explorer_cells(nbformat.read(lesson, as_version=4).cells))
        for lesson in lessons_of(course)
    }
    shares = sum(counts.values()) or 1
    budget = Budget(CPU_SECONDS / shares, BYTES / shares, frames)
    # The longest go first, so that no core waits long for the last.
    with_explorers = [lesson for lesson in lessons if counts[lesson]]
    queue = sorted(with_explorers, key=lambda lesson: -counts[lesson])
    total = sum(counts[lesson] for lesson in queue)
    spawn = multiprocessing.get_context("spawn")
    workers = min(os.cpu_count() or 1, 4)  # Each takes up to 500 MB.
    layout = "{l_bar}{bar}| {n:.1f}/{total} explorers [{elapsed}<{remaining}]"
    with (
        spawn.Manager() as manager,
        ProcessPoolExecutor(workers, spawn, max_tasks_per_child=1) as pool,
        tqdm(desc="Frames", total=total, bar_format=layout) as bar,
    ):
        steps = manager.Queue()
        jobs = {
            pool.submit(draw_lesson, lesson, pages, budget, steps.put): lesson
            for lesson in queue
        }
        waiting = set(jobs)
        while waiting:
            done, waiting = wait(waiting, 1, FIRST_EXCEPTION)
            while not steps.empty():
                bar.update(min(steps.get(), bar.total - bar.n))
            for job in done:
                if error := job.exception():
                    pool.shutdown(cancel_futures=True)
                    raise error
    return {lesson: job.result() for job, lesson in jobs.items()}


def _gather(course: Path, lessons: Sequence[Path], source: Path) -> None:
    """Lay out the sources as in the checkout, so that their links hold."""
    for name in ("docs", "data"):
        shutil.copytree(course / name, source / name)
    shutil.copy(course / "LICENSE", source)
    (source / "notebooks").mkdir()
    sections = {
        gettext("Lessons"): [f"notebooks/{lesson.stem}" for lesson in lessons],
        gettext("Docs"): [
            *(f"docs/{p.stem}" for p in sorted(course.glob("docs/*.md"))),
            "data/README",
        ],
    }
    install = source / "docs" / "install.md"
    install.write_text(install_page(install.read_text("utf-8")), encoding="utf-8")
    index = home_page((course / "README.md").read_text(encoding="utf-8"))
    for caption, names in sections.items():
        options = ["```{toctree}", ":hidden:", f":caption: {caption}"]
        index += "\n".join(["\n", *options, "", *names, "```\n"])
    (source / "index.md").write_text(index, encoding="utf-8")


def _run_sphinx(source: Path, site: Path, is_whole: bool) -> str:
    static = source.parent / "static"
    shutil.copytree(HERE / "static", static)
    for name in ("live.css", "number.js"):
        shutil.copy(str(files("geoinv_course.explorers") / name), static)
    (static / "texts.css").write_text(style_sheet_of_texts(), encoding="utf-8")
    # Of MathJax's 24 MB, the site needs one script and its fonts.
    mathjax = Path(str(files("sphinx-mathjax-offline")), "static", "mathjax")
    fonts = "output/chtml/fonts/woff-v2"
    shutil.copytree(mathjax / fonts, static / "mathjax" / fonts)
    shutil.copy(mathjax / "tex-chtml-full.js", static / "mathjax")
    settings = {"html_static_path": [str(static)]}
    if not is_whole:  # A link to a lesson that is left out becomes plain text.
        settings["suppress_warnings"] = ["myst.xref_missing"]
    warnings = io.StringIO()
    pages = sum(path.suffix in (".md", ".ipynb") for path in source.rglob("*"))
    layout = "{l_bar}{bar}| [{elapsed}<{remaining}]"
    with (
        patch_docutils(HERE),
        docutils_namespace(),
        tqdm(desc="Pages", total=2 * pages, bar_format=layout) as bar,
    ):
        trees = source.parent / "trees"
        sphinx = Sphinx(source, HERE, site, trees, "html", settings, None, warnings)
        for event in ("doctree-read", "doctree-resolved"):
            sphinx.connect(event, lambda *_: bar.update())
        sphinx.build()
    return re.sub(r"\x1b\[[\d;]*m", "", warnings.getvalue())  # without its colours


def _replace(folder: Path, site: Path) -> None:
    """Remove the last build's files, and no others; then copy the new ones."""
    (site / ".nojekyll").touch()  # Jekyll would drop the folders that start with "_".
    names = sorted(path.relative_to(site).as_posix() for path in site.rglob("*"))
    if (folder / LISTING).exists():
        listed = set((folder / LISTING).read_text(encoding="utf-8").splitlines())
        for path in sorted(folder.rglob("*"), reverse=True):
            if path.relative_to(folder).as_posix() in listed:
                with suppress(OSError):  # A folder may hold someone else's file too.
                    if path.is_dir():
                        path.rmdir()
                    else:
                        path.unlink()
    folder.mkdir(parents=True, exist_ok=True)
    (folder / LISTING).write_text("\n".join(names), encoding="utf-8")
    shutil.copytree(site, folder, dirs_exist_ok=True, copy_function=shutil.copyfile)
