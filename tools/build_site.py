"""Build the course as a static site whose sliders need no kernel.

python tools/build_site.py build/site                          # everything
python tools/build_site.py build/site --lesson 08 --frames 200   # a quick draft
"""

import argparse
import os
import sys
from pathlib import Path

COURSE = Path(__file__).resolve().parents[1]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path, help="new, empty, or an earlier build")
    parser.add_argument(
        "--lesson",
        action="append",
        metavar="NN",
        help="build only this lesson, and the docs; may be repeated",
    )
    parser.add_argument(
        "--frames",
        type=int,
        metavar="N",
        help="for a draft: thin each explorer to N frames, or as near as its ends "
        "allow, even if that drops the stops which a lesson declares",
    )
    arguments = parser.parse_args()
    # The lessons run side by side, a core each.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    try:
        from course_site.building import build, lessons_of
        from course_site.drawing import BuildError
        from course_site.grid import size_of
    except ModuleNotFoundError as error:
        sys.exit(f'{error}. In {COURSE}, run: pip install -e ".[site]"')

    known = {lesson.name[:2]: lesson for lesson in lessons_of(COURSE)}
    numbers = sorted({number.zfill(2) for number in arguments.lesson or known})
    if unknown := [number for number in numbers if number not in known]:
        sys.exit(f"No lesson {unknown[0]}. Choose among {', '.join(known)}.")
    lessons, folder = [known[number] for number in numbers], arguments.folder
    try:
        drawn, warnings = build(COURSE, folder, lessons, lessons, arguments.frames)
    except (BuildError, OSError) as error:
        sys.exit(str(error))

    for lesson, explorers in sorted(drawn.items()):
        for explorer in explorers:
            kept = ", ".join(
                f"{name} {len(explorer.grid[name])}/{len(control.stops) or 'any'}"
                for name, control in explorer.controls.items()
            )
            print(f"{lesson.name[:2]} {size_of(explorer.grid):6} frames: {kept}")
    size = sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())
    serve = f'python -m http.server -b 127.0.0.1 -d "{folder}"'
    print(f"{size / 1e6:.0f} MB. To see it: {serve}")
    if warnings:
        sys.exit(f"The site is built, but its pages have faults:\n{warnings}")


if __name__ == "__main__":
    main()
