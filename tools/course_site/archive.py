"""The course as a ZIP, so that a reader of the site can install it."""

import zipfile
from pathlib import Path

NAME = "geoinv.zip"
# Listed, so that an author's own notebooks and results are not published.
PARTS = """
    LICENSE README.md conftest.py environment.yml pyproject.toml start.py
    notebooks/[0-9][0-9]_*.ipynb data/* docs/*
    benchmarks/* geoinv_course/**/* geoinv_helpers/**/* tests/**/* tools/**/*
    .ci/* .gitattributes .github/workflows/* .gitignore
"""


def write_archive(course: Path, site: Path) -> None:
    paths = [path for pattern in PARTS.split() for path in course.glob(pattern)]
    with zipfile.ZipFile(
        site / NAME, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False
    ) as archive:
        for path in sorted(filter(Path.is_file, paths)):
            name = path.relative_to(course)
            if not any(
                part.startswith((".", "__pycache__")) for part in name.parts[1:]
            ):
                archive.write(path, "geoinv" / name)
