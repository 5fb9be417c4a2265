"""The public data sets of the field lessons: finding, fetching and loading them."""

import contextlib
import os
from dataclasses import replace
from pathlib import Path
from typing import Literal, overload

import pandas as pd
import pooch  # type: ignore[import-untyped]
from scipy.sparse import csr_array

from geoinv_helpers.language import gettext

from .catalogue import DATA_SETS as DATA_SETS
from .catalogue import PARTS, DataSet
from .download import DownloadError, download

PATIENCE_SECONDS = 8.0


@overload
def load_field_data(  # type: ignore[overload-overlap]
    name: str, part: Literal["path_matrix", "roughness_matrix"]
) -> csr_array: ...
@overload
def load_field_data(name: str, part: str | None = None) -> pd.DataFrame: ...
def load_field_data(name: str, part: str | None = None) -> pd.DataFrame | csr_array:
    """Load one of the course's public data sets, downloading it the first time.

    Parameters
    ----------
    name
        ``"forge_temperature"``, ``"wisconsin_magnetic"``,
        ``"south_africa_gravity"``, ``"arrenaes_crosshole"``, ``"bern_valley"``,
        ``"anchorage_picks"``, ``"australia_rayleigh"`` or ``"sea_level"``.
    part
        Something that comes with the measurements, to load in their place.
        Bern has ``"holes"``; Anchorage ``"location"`` and ``"layers"``;
        Australia ``"cells"``, ``"outline"``, ``"path_matrix"`` and
        ``"roughness_matrix"``; the sea level ``"curve"``.

    Returns
    -------
    pandas.DataFrame
        Every measurement in the file, outliers included. Column names end in
        their unit, and missing values are NaN. ``.attrs`` holds the ``title``,
        ``credit``, ``licence`` and ``url``. The two matrices are SciPy sparse
        arrays instead. docs/field-data.md describes each column.

    Raises
    ------
    OSError
        If the file is not on this computer and cannot be downloaded. The
        message says why, where to get it and where to put it.

    Examples
    --------
    >>> import geoinv_helpers as gi
    >>> log = gi.load_field_data("forge_temperature")  # doctest: +SKIP
    >>> log.shape, log.attrs["licence"]  # doctest: +SKIP
    ((459, 3), 'CC BY 4.0')
    >>> len(gi.load_field_data("bern_valley", "holes"))  # doctest: +SKIP
    31
    """
    data_set = _data_set(name, part)
    path = _fetch_file(data_set)
    if data_set.reader:
        table = data_set.reader(path)
    else:
        table = pd.read_csv(
            path,
            sep=data_set.separator,
            skiprows=data_set.header_lines,
            names=list(data_set.columns),
            na_values=data_set.missing_marker,
            encoding="utf-8",
        )
    if isinstance(table, pd.DataFrame):
        table.attrs = {
            "title": data_set.title,
            "credit": data_set.credit,
            "licence": data_set.licence,
            "url": data_set.url,
        }
    return table


def local_path(name: str) -> Path | None:
    """Return a data set's main file, or None unless all its files are here intact.

    Never downloads.
    """
    paths = [_intact_copy(file) for file in _files(name)]
    return paths[0] if all(paths) else None


def fetch(name: str) -> Path:
    """Download those of a data set's files that are not here; return the main one.

    Downloads go to the user's cache; GEOINV_DATA_DIR is only ever read. If a
    download fails, the OSError tells a student what to do.
    """
    paths = [_fetch_file(file) for file in _files(name)]
    return paths[0]


def _data_set(name: str, part: str | None = None) -> DataSet:
    if name not in DATA_SETS:
        cause = gettext(
            "There is no field data set called {name!r}. Choose one of {choices}. "
            "For a file of your own, use gi.read_table."
        )
        choices = ", ".join(map(repr, DATA_SETS))
        raise ValueError(cause.format(name=name, choices=choices))
    if part is None:
        return DATA_SETS[name]
    parts = PARTS.get(name, {})
    if part not in parts:
        if parts:
            cause = gettext(
                "{name!r} has no part called {part!r}. Leave the part out to get the "
                "measurements, or choose one of {choices}."
            )
        else:
            cause = gettext(
                "{name!r} has no part called {part!r}. Leave the part out to get the "
                "measurements."
            )
        choices = ", ".join(map(repr, parts))
        raise ValueError(cause.format(name=name, part=part, choices=choices))
    return replace(DATA_SETS[name], **parts[part])


def _files(name: str) -> list[DataSet]:
    """One entry for each of a data set's files, the main one first."""
    parts = (_data_set(name, part) for part in (None, *PARTS.get(name, {})))
    return list({part.url: part for part in parts}.values())


def _places(data_set: DataSet) -> list[Path]:
    """Where the file may be, in the order of search. The last is the cache."""
    folders = [Path(pooch.os_cache("geoinv"))]
    if named_folder := os.environ.get("GEOINV_DATA_DIR"):
        folders.insert(0, Path(named_folder).expanduser().absolute())
    return [folder / data_set.file_name for folder in folders]


def _intact_copy(data_set: DataSet) -> Path | None:
    for path in _places(data_set):
        with contextlib.suppress(OSError):
            if pooch.file_hash(str(path)) == data_set.sha256:
                return path
    return None


def _fetch_file(data_set: DataSet) -> Path:
    if path := _intact_copy(data_set):
        return path
    path = _places(data_set)[-1]
    try:
        download(
            data_set.url, data_set.sha256, data_set.size_bytes, path, PATIENCE_SECONDS
        )
    except DownloadError as error:
        # The chained traceback is pages of socket code that would bury the advice.
        raise OSError(_advice(data_set, error)) from None
    return path


def _advice(data_set: DataSet, error: DownloadError) -> str:
    places = _places(data_set)
    failed = gettext("Could not download {file}.").format(file=data_set.file_name)
    lines = [f"{failed} {error}"]
    unused = gettext(
        "The copy at {path} was not used: it is changed, damaged or unreadable."
    )
    lines += [
        unused.format(path=path)
        for path in places
        if os.path.exists(path)  # noqa: PTH110 (Path.exists may raise in a locked folder)
    ]
    by_hand = gettext(
        "Try again, or get the file on another computer from\n"
        "    {url}\n"
        "and put it, unchanged (do not save it from a spreadsheet), at\n"
        "    {path}"
    )
    lines.append(by_hand.format(url=data_set.url, path=places[-1]))
    lines += [
        gettext("You can also put it at {path}.").format(path=path)
        for path in places[:-1]
    ]
    lines.append(gettext("You can also set GEOINV_DATA_DIR to a folder that holds it."))
    return "\n".join(lines)
