"""Import paths of earlier releases, which still work.

Notebooks, pickles and Jupyter's settings may hold a path such as
``geoinv_helpers.exercises``. It gives the names of the module that does that job now.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec, spec_from_loader
from types import ModuleType
from typing import Any

# Old path, after "geoinv_helpers.", and new path. A package takes its modules with it.
MOVED = {
    "cli": "geoinv_course.launcher",
    "cli.projector": "geoinv_course.projector.app",
    "cli.slides": "geoinv_course.projector.slides",
    "display": "geoinv_course.explorers",
    "exercises": "geoinv_course.exercises",
    "files": "geoinv_course.field_data",
    "files.field_catalogue": "geoinv_course.field_data.catalogue",
    "files.field_data": "geoinv_course.field_data.loading",
    "files.field_readers": "geoinv_course.field_data.readers",
    "files.table": "geoinv_course.tables",
    "numerics": "geoinv_helpers",
    "numerics._choice": "geoinv_helpers.choice",
    "numerics._noise": "geoinv_helpers.inputs",
    "numerics.prisms": "geoinv_helpers.forward",
    "outputs": "geoinv_course.outputs",
    "workbench": "geoinv_course.form",
}


def new_path(old_path: str) -> str | None:
    """Where a module has moved to, or None if it has not moved.

    >>> new_path("geoinv_helpers.files.table.dates")
    'geoinv_course.tables.dates'
    """
    package, *parts = old_path.split(".")
    if package == "geoinv_helpers":
        for length in range(len(parts), 0, -1):
            start = ".".join(parts[:length])
            if start in MOVED:
                return ".".join([MOVED[start], *parts[length:]])
    return None


class _Forwarder:
    """Answers Python's import system with a module that passes every name on."""

    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        target = new_path(name)
        if target is None or find_spec(target) is None:
            return None
        return spec_from_loader(name, self, origin=target, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Returning None asks for an ordinary, empty module."""

    def exec_module(self, module: ModuleType) -> None:
        target = import_module(str(new_path(module.__name__)))
        public = [name for name in dir(target) if not name.startswith("_")]
        vars(module).update(
            __doc__=target.__doc__,
            __all__=getattr(target, "__all__", public),
            __getattr__=lambda name: getattr(target, name),
            __dir__=lambda: dir(target),
        )


def install() -> None:
    """Make the old paths importable."""
    sys.meta_path.insert(0, _Forwarder())
