"""The public data sets of the field lessons: their addresses, credits and layouts."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
from scipy.sparse import csr_array

from . import readers as read

HOST = "https://raw.githubusercontent.com"
COFI = f"{HOST}/inlab-geo/cofi-examples/60f7a42696d8cf9dbed4b53aa80d6613a88bbe32/data"
# Credits and licences are citations, so they are not translated.
COFI_LICENCE = "BSD 2-clause (the licence of the cofi-examples repository)"


@dataclass(frozen=True)
class DataSet:
    """Where a data set comes from, whose it is, and how its file is laid out.

    A file that is more than a plain table has a `reader` in place of a layout.
    """

    title: str
    credit: str
    licence: str
    url: str
    sha256: str
    size_bytes: int
    columns: tuple[str, ...] = ()
    header_lines: int = 0
    separator: str = ","
    missing_marker: str | None = None
    reader: Callable[[Path], pd.DataFrame | csr_array] | None = None

    @property
    def file_name(self) -> str:
        return self.url.rpartition("/")[2]


# The .attrs of a table, which are stored with it: not translated.
DATA_SETS: Mapping[str, DataSet] = {
    "forge_temperature": DataSet(
        title="Temperature log of Utah FORGE well 58-32",
        credit="Utah FORGE, U.S. Department of Energy, Geothermal Data Repository "
        "1101, doi:10.15121/1493769; resampled to 5 m by KAI Water & Energy",
        licence="CC BY 4.0",
        url=f"{HOST}/Kaitale/kai-case-studies/d8faf0b0dacbae1e025c85291c08435603cdf5e4"
        "/usa-utah-forge-geothermal/data/well_58_32_log_2018.csv",
        sha256="0ee61ff2e65573aa2705c108e4ae0e0925b7388e7674f898dc0c1608d359f3cf",
        size_bytes=9_843,
        columns=("depth_m", "temperature_C", "pressure_MPa"),
        header_lines=1,
        separator=",",
    ),
    "wisconsin_magnetic": DataSet(
        title="Aeromagnetic survey of northeast Wisconsin",
        credit="Minsley and others 2021, U.S. Geological Survey, doi:10.5066/P93SY9LI",
        licence="US public domain / CC0",
        url=f"{HOST}/DOI-USGS/gspy/113725a6f153387a1c9fcde5d2980af6bb7cf883"
        "/examples/data_files/magnetics/WI_Magnetics.csv",
        sha256="434ced44c8f2cb355131072f52244904606e48c087b090dfe2c06b63c6510c07",
        size_bytes=2_026_650,
        columns=(
            "fiducial",
            "line",
            "easting_m",
            "northing_m",
            "longitude_deg",
            "latitude_deg",
            "altitude_m",
            "height_above_ground_m",
            "ground_elevation_m",
            "date",
            "time_utc",
            "base_station_nT",
            "diurnal_nT",
            "filtered_field_nT",
            "raw_field_nT",
            "total_field_nT",
            "anomaly_nT",
            "igrf_nT",
            "inclination_deg",
            "declination_deg",
        ),
        header_lines=1,
        separator=",",
        missing_marker="-9999.99",
    ),
    "south_africa_gravity": DataSet(
        title="Gravity stations of South Africa",
        credit="Geological Survey of South Africa, through NOAA NCEI",
        licence="Public domain",
        url=f"{HOST}/fatiando/harmonica/2b015ef5cf1aaa543a12e91dc1cb9484a85e69c7"
        "/data/south-africa-gravity.ast.xz",
        sha256="86401cb8d2142bca340b984469f3f36dd0b40362ba028b6989ed39964ee50f6e",
        size_bytes=140_212,
        # Latitude comes first, although the source's own README says longitude.
        columns=("latitude_deg", "longitude_deg", "elevation_m", "gravity_mGal"),
        header_lines=0,
        separator=r"\s+",
    ),
    "arrenaes_crosshole": DataSet(
        title="Crosshole radar travel times at Arrenæs, Denmark",
        credit="Looms and others 2010, Geophysics 75(6), J29-J41, "
        "doi:10.1190/1.3496001",
        licence="MIT (the licence of the SIPPI repository)",
        url=f"{HOST}/cultpenguin/sippi/c7193957cda362d53785eadbe29f6194b05a4c62"
        "/data/crosshole/AM13_data.eas",
        sha256="900a22e5a48fd46dadacdf40ca3c0c1f9ad67d0edee92c7361e0acb4b890bc41",
        size_bytes=86_400,
        # The file's header calls these Sx, Sy, Sz, Rx, Ry, Rz, which they are not.
        columns=(
            "source_x_m",
            "source_depth_m",
            "receiver_x_m",
            "receiver_depth_m",
            "time_ns",
            "sigma_ns",
        ),
        header_lines=8,
        separator=r"\s+",
    ),
    "bern_valley": DataSet(
        title="Gravity profile and drill holes across a buried valley at Bern",
        credit="D. Bandou, Gravi3D; Bandou and others 2023, Swiss Journal of "
        "Geosciences, doi:10.1186/s00015-023-00447-y",
        licence="GPL-3.0 (the licence of the Gravi3D repository)",
        url=f"{HOST}/dimbandou/Gravi3D/46866612eb7f532135fa2412197374cb34a0f294"
        "/Bern1%20profile%20example/Model_1/Preparation/initial_input_bern1.txt",
        sha256="3f89115dfee0c4c8faf444144581a69cf522f8bc2aba5b8381d07d4ab847bc5d",
        size_bytes=4_826,
        reader=read.bern_stations,
    ),
    "anchorage_picks": DataSet(
        title="P arrivals of the Anchorage earthquake of 30 November 2018",
        credit="U.S. Geological Survey and Alaska Earthquake Center; "
        "sample location by A. Lomax, NonLinLoc",
        licence="GPL-3.0 (the licence of the NonLinLoc repository)",
        url=f"{HOST}/alomax/NonLinLoc/062a4bee41d0f94dac404f09e139b7c8b3348a52"
        "/nlloc_sample/original_output/alaska.20181130.172935.grid0.loc.hyp",
        sha256="978a3083096b8fc9ea9401737f6e7a4711ca445e6ec2ad2c5e234cb3917196cf",
        size_bytes=15_125,
        reader=read.anchorage_picks,
    ),
    "australia_rayleigh": DataSet(
        title="Rayleigh waves across Australia, at a period of 5 s",
        credit="Magrini and others 2023, JGR Solid Earth 128, doi:10.1029/2023JB026688",
        licence=COFI_LICENCE,
        url=f"{COFI}/sw_tomography/sw_tomography.npz",
        sha256="3f271f49081ae5a89b9ab8f8b32832cd2e4385da2e134c8f5c4c818f54b03396",
        size_bytes=1_950_357,
        reader=read.australia_paths,
    ),
    "sea_level": DataSet(
        title="Ice-volume equivalent sea level over 35,000 years",
        credit="Lambeck and others 2014, PNAS 111, 15296-15303, "
        "doi:10.1073/pnas.1411762111",
        licence=COFI_LICENCE,
        url=f"{COFI}/eustatic_sea_level/ESL-ff11-sorted.txt",
        sha256="8190f05fd3a35803b93300da206cbf9b5a8dd4500ac69375caae1fc538bdafd4",
        size_bytes=36_374,
        reader=read.sea_levels,
    ),
}

# What a data set holds besides its main table: how each differs from that table.
PARTS: Mapping[str, Mapping[str, Mapping[str, Any]]] = {
    "bern_valley": {"holes": {"reader": read.bern_holes}},
    "anchorage_picks": {
        "location": {"reader": read.anchorage_location},
        "layers": {"reader": read.anchorage_layers},
    },
    "australia_rayleigh": {
        "cells": {"reader": read.australia_cells},
        "outline": {"reader": read.australia_outline},
        "path_matrix": {"reader": partial(read.sparse_matrix, "jac")},
        "roughness_matrix": {"reader": partial(read.sparse_matrix, "R")},
    },
    "sea_level": {
        "curve": {
            "reader": read.sea_level_curve,
            "url": f"{COFI}/eustatic_sea_level/ESL-f11_yonly.txt",
            "sha256": "e17377dd2a904020bbd5ebeb141589338c75aa497c1e3e93a781b76b949625e2",  # noqa: E501
            "size_bytes": 43_474,
        }
    },
}
