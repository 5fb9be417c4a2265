"""Every test stands outside the tree, starts no server and meets a plain git."""

import os

import pytest
from course_tools import make_download
from jupyterlab.labapp import LabApp

from geoinv_course.launcher import course
from geoinv_course.projector.app import Projector


@pytest.fixture(autouse=True)
def launches(tmp_path, monkeypatch):
    """The arguments of the servers that would start."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", os.devnull)
    monkeypatch.setenv("JUPYTERLAB_WORKSPACES_DIR", str(tmp_path / ".workspaces"))
    started = []
    for server in (LabApp, Projector):
        monkeypatch.setattr(server, "launch_instance", started.append)
    return started


@pytest.fixture
def download(tmp_path, monkeypatch):
    """Stand in an unpacked ZIP of a small course, which is the installed one."""
    folder = make_download(tmp_path / "my download")
    monkeypatch.setattr(course, "ORIGINAL", folder)
    monkeypatch.chdir(folder)
    return folder
