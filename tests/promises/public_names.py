"""The public names and their arguments. Run on a release's code, this prints them."""

import inspect
import json
from importlib import import_module
from importlib.util import find_spec
from pkgutil import resolve_name

import geoinv_helpers as gi

# These have an __all__, which lists what is public.
PACKAGES = ["geoinv_helpers", "geoinv_helpers.exercises", "geoinv_helpers.files.table"]
CONTROLS = ["choice", "k", "log_slider", "mu", "new_noise", "noise", "slider"]
ERRORS = [
    "geoinv_helpers.errors:InputError",
    "geoinv_helpers.numerics.errors:ContradictionError",
    "geoinv_helpers.numerics.errors:NotUniqueError",
]
# Only the package builds these, from parts that are private.
BUILT_BY_THE_PACKAGE = ["geoinv_helpers:Estimate"]
LINE = [[1, 0], [1, 1], [1, 2], [1, 3]], [1, 2, 2, 4]
# An instance has attributes that its class does not show. These make one.
SAMPLES = {
    "Estimate": lambda _: gi.least_squares(*LINE),
    "Spectrum": lambda Spectrum: Spectrum(LINE[0]),
    "Panel": lambda Panel: Panel(),
    "Value": lambda Value: Value(1),
    "Function": lambda Function: Function(lambda rng: (1.0,), abs),
    "Rule": lambda Rule: Rule((2,), lambda answer: None),
    "Fix": lambda Fix: Fix("skips a line", skip=1),
}


def public_paths():
    """Paths such as ``geoinv_helpers:Panel``, for all that is public in this code."""
    # 569bd3b finds gi.controls only once it has been imported.
    import_module("geoinv_helpers.display.controls")
    paths = [f"geoinv_helpers:controls.{name}" for name in CONTROLS]
    for package in PACKAGES:
        names = getattr(import_module(package), "__all__", [])
        paths += [f"{package}:{name}" for name in names]
    if find_spec("geoinv_helpers.errors"):  # not in 569bd3b
        paths += ERRORS
    return paths


def arguments_of(function):
    return [
        {
            "name": argument.name,
            "kind": argument.kind.name,
            "default": None
            if argument.default is argument.empty
            else repr(argument.default),
        }
        for argument in inspect.signature(function).parameters.values()
    ]


def members_of(instance):
    """The arguments of each public method, and None for each other attribute."""
    members = {}
    for name in dir(instance):
        if not name.startswith("_"):
            is_method = inspect.isfunction(getattr(type(instance), name, None))
            members[name] = arguments_of(getattr(instance, name)) if is_method else None
    return members


def describe(path):
    """What a program that uses this name can rely on."""
    value, name = resolve_name(path), path.partition(":")[2]
    description = {"arguments": [], "members": {}, "bases": []}
    if callable(value) and path not in BUILT_BY_THE_PACKAGE:
        description["arguments"] = arguments_of(value)
    if name in SAMPLES:
        description["members"] = members_of(SAMPLES[name](value))
    if name == "Spectrum":
        curves = members_of(value(LINE[0]).curves(LINE[1]))
        description["members"] |= {f"curves().{field}": None for field in curves}
    if inspect.isclass(value) and issubclass(value, Exception):
        description["members"] = members_of(value("It is empty."))
        description["bases"] = [base.__name__ for base in value.__mro__[1:]]
    return description


if __name__ == "__main__":
    print(json.dumps({path: describe(path) for path in public_paths()}))
