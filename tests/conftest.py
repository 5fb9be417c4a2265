"""Fixtures for what may be absent: the field data and the NIST files."""

import os
from pathlib import Path

import pytest


def folder_named_by(variable, remedy):
    folder = os.environ.get(variable)
    if not folder or not Path(folder).is_dir():
        pytest.skip(f"{variable} does not name a folder. {remedy}")
    return Path(folder)


@pytest.fixture(scope="session")
def nist_dir():
    return folder_named_by(
        "GEOINV_NIST_DIR",
        "Save the eleven linear regression .dat files of NIST's Statistical "
        "Reference Datasets in a folder, and set the variable to it.",
    )


@pytest.fixture(scope="session")
def field_data():
    """``field_data(name)`` is the data set's table; it skips and never downloads."""
    from geoinv_course.field_data.loading import load_field_data, local_path

    def load_or_skip(name):
        if local_path(name) is None:
            pytest.skip(
                f"The field data set {name} is not on this computer. Run `geoinv "
                "fetch`, or set GEOINV_DATA_DIR to a folder that holds it."
            )
        return load_field_data(name)

    return load_or_skip
