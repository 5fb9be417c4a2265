"""The mathematics of the geoinv course: ``import geoinv_helpers as gi``.

To read it, start with estimators.py. docs/reference.md has a map of the files.
"""

from importlib import import_module
from typing import Any

from . import _old_paths
from .estimate import Estimate
from .estimators import (
    choose_mu,
    constrained_least_squares,
    least_squares,
    minimum_norm,
    tikhonov,
    truncated_svd,
)
from .forward import (
    difference_matrix,
    layer_matrix,
    line_mass_matrix,
    polynomial_matrix,
    prism_matrix,
)
from .rays import ray_matrix
from .spectrum import Spectrum

# Pictures, exercises and files live in another package. Each name is imported on
# first use, so that fitting a line does not load pandas, Matplotlib or the widgets.
_MACHINERY = {
    "Panel": "geoinv_course.explorers.panel",
    "check": "geoinv_course.exercises.checking",
    "controls": "geoinv_course.explorers",
    "explore": "geoinv_course.explorers.explorer",
    "figure": "geoinv_course.explorers.figures",
    "judge": "geoinv_course.exercises.checking",
    "load_field_data": "geoinv_course.field_data.loading",
    "open_workbench": "geoinv_course.form.form",
    "read_table": "geoinv_course.tables",
}

__all__ = [
    "Estimate",
    "Spectrum",
    "choose_mu",
    "constrained_least_squares",
    "difference_matrix",
    "layer_matrix",
    "least_squares",
    "line_mass_matrix",
    "minimum_norm",
    "polynomial_matrix",
    "prism_matrix",
    "ray_matrix",
    "tikhonov",
    "truncated_svd",
]
__all__ += list(_MACHINERY)

_old_paths.install()


def __getattr__(name: str) -> Any:
    if name in _MACHINERY:
        return getattr(import_module(_MACHINERY[name]), name)
    if name in _old_paths.MOVED:
        return import_module(f"{__name__}.{name}")
    # not translated: these are Python's own words
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(__all__)
