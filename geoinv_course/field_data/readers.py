"""Readers of the field files that are not plain tables.

Each file has passed its SHA-256, so a reader may count on its line numbers.
"""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.sparse import csr_array


def bern_stations(path: Path) -> pd.DataFrame:
    anomalies = ["bouguer_mGal", "regional_mGal", "residual_mGal"]
    return _along_bern_profile(path, 34, 40, "station", ["elevation_m", *anomalies])


def bern_holes(path: Path) -> pd.DataFrame:
    return _along_bern_profile(path, 77, 31, "hole", ["bedrock_elevation_m"])


def _along_bern_profile(
    path: Path, skip: int, rows: int, label: str, values: list[str]
) -> pd.DataFrame:
    """A block of the file, projected on the profile and sorted along it."""
    lines = path.read_text(encoding="utf-8").splitlines()
    start, end = np.loadtxt([lines[15], lines[18]], usecols=(0, 1))
    table = pd.DataFrame(
        np.loadtxt(lines[skip : skip + rows]),
        columns=[label, "easting_m", "northing_m", *values],
    ).astype({label: int})
    east, north = (end - start) / np.linalg.norm(end - start)
    from_start = table[["easting_m", "northing_m"]].to_numpy() - start
    table["distance_m"] = from_start @ [east, north]
    table["offset_m"] = from_start @ [-north, east]
    return table.sort_values("distance_m", ignore_index=True)


def anchorage_picks(path: Path) -> pd.DataFrame:
    picks = pd.DataFrame(map(str.split, path.read_text("utf-8").splitlines()[18:75]))
    numbers = picks[[7, 8, 10, 16, 17, 18, 19, 20, 21]].astype(float)
    position = numbers[[19, 20, 21]].where(lambda km: km > -1e19)
    used = numbers[18] > 0
    return pd.DataFrame(
        {
            "station": picks[0].str.removesuffix("_--"),
            "x_km": position[19],
            "y_km": position[20],
            "z_km": position[21],
            "time_s": 60 * (numbers[7] - 1729) + numbers[8],  # Field 7 is hhmm.
            "sigma_s": numbers[10],
            "nonlinloc_weight": numbers[18],
            "nonlinloc_travel_time_s": numbers[16].where(used),
            "nonlinloc_residual_s": numbers[17].where(used),
        }
    )


def anchorage_location(path: Path) -> pd.DataFrame:
    lines = path.read_text("utf-8").splitlines()

    def value(line: int, label: str) -> float:
        words = lines[line].split()
        return float(words[words.index(label) + 1])

    location = {
        "x_km": value(6, "x"),
        "y_km": value(6, "y"),
        "z_km": value(6, "z"),
        "time_s": value(6, "OT"),
        "sigma_x_km": value(10, "CovXX") ** 0.5,
        "sigma_y_km": value(10, "YY") ** 0.5,
        "sigma_z_km": value(10, "ZZ") ** 0.5,
        "latitude_deg": value(7, "Lat"),
        "longitude_deg": value(7, "Long"),
        "weighted_rms_s": value(8, "RMS"),
    }
    return pd.DataFrame([location])


def anchorage_layers(_: Path) -> pd.DataFrame:
    """The model of nlloc_sample/run/nlloc_sample.in, beside the picks' file."""
    return pd.DataFrame(
        {
            "top_km": [0.0, 4, 9, 14, 19, 24, 33, 49, 66],
            "velocity_km_per_s": [5.3, 5.6, 6.2, 6.9, 7.4, 7.7, 7.9, 8.1, 8.3],
        }
    )


def australia_paths(path: Path) -> pd.DataFrame:
    ends, slowness = _arrays(path, "station_coords", "slowness")
    columns = ["latitude_1_deg", "longitude_1_deg", "latitude_2_deg", "longitude_2_deg"]
    # Number the stations, and then the pairs, whichever station the file gives first.
    _, stations = np.unique(ends.reshape(-1, 2), axis=0, return_inverse=True)
    _, pairs = np.unique(np.sort(stations.reshape(-1, 2)), axis=0, return_inverse=True)
    return pd.DataFrame(ends, columns=columns).assign(
        slowness_s_per_km=1000 * slowness, pair=pairs.ravel()
    )


def australia_cells(path: Path) -> pd.DataFrame:
    edges, slowness = _arrays(path, "grid_mesh", "model")
    cells = pd.DataFrame(
        edges, columns=["south_deg", "north_deg", "west_deg", "east_deg"]
    )
    return cells.assign(reference_slowness_s_per_km=1000 * slowness)


def australia_outline(path: Path) -> pd.DataFrame:
    (corners,) = _arrays(path, "polygon")
    return pd.DataFrame(corners, columns=["longitude_deg", "latitude_deg"])


def sparse_matrix(name: str, path: Path) -> csr_array:
    keys = (f"{name}_{key}" for key in ("data", "indices", "indptr", "shape"))
    entries, columns, row_starts, shape = _arrays(path, *keys)
    return csr_array((entries, columns, row_starts), shape=tuple(shape))


def _arrays(path: Path, *keys: str) -> list[np.ndarray]:
    with np.load(path, allow_pickle=False) as archive:
        return [archive[key] for key in keys]


def sea_levels(path: Path) -> pd.DataFrame:
    # The header has six labels for four columns, and the errors are 2σ.
    return pd.DataFrame(
        np.loadtxt(path, skiprows=1) / [1, 1, 2, 2],
        columns=["age_ka", "level_m", "sigma_age_ka", "sigma_level_m"],
    )


def sea_level_curve(path: Path) -> pd.DataFrame:
    # The first row is spurious: 2.2 m below the next, which is 30 years older.
    rows = np.loadtxt(path, skiprows=1, usecols=(0, 1))
    return pd.DataFrame(rows, columns=["age_ka", "level_m"])
