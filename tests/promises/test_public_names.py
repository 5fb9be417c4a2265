"""Each public name of a release is still there, and takes the calls that it took."""

import json

import pytest
from public_names import arguments_of, describe
from releases import run_with_code_in

BY_POSITION = {"POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD"}
BY_NAME = {"POSITIONAL_OR_KEYWORD", "KEYWORD_ONLY"}
ANY_NUMBER = {"VAR_POSITIONAL", "VAR_KEYWORD"}


def broken_calls(then, now):
    """The ways in which a call that suited the arguments `then` goes wrong `now`."""
    named = {new["name"]: new for new in now if new["kind"] in BY_NAME}
    placed = dict(enumerate(new for new in now if new["kind"] in BY_POSITION))
    kept = []
    for place, old in enumerate(then):
        name, kind = old["name"], old["kind"]
        if kind in ANY_NUMBER:
            new = next((new for new in now if new["kind"] == kind), None)
        else:
            new = named.get(name) if kind in BY_NAME else placed.get(place)
        kept.append(new)
        if new is None:
            yield f"{name} is gone"
        elif kind in BY_POSITION and placed.get(place) != new:
            yield f"{name} has moved"
        elif kind == "VAR_POSITIONAL" and len(placed) != place:
            yield f"*{name} starts at another place"
        elif old["default"] not in (None, new["default"]):
            yield f"{name} has the default {new['default']}, not {old['default']}"
    for new in now:
        if new not in kept and new["default"] is None and new["kind"] not in ANY_NUMBER:
            yield f"{new['name']} is new and has no default"


def broken_uses(then, now):
    yield from broken_calls(then["arguments"], now["arguments"])
    for base in set(then["bases"]) - set(now["bases"]):
        yield f"it is no longer a {base}"
    for name, arguments in then["members"].items():
        if name not in now["members"]:
            yield f"{name} is gone"
        elif (arguments is None) != (now["members"][name] is None):
            yield f"{name} has changed between a method and an attribute"
        elif arguments is not None:
            for fault in broken_calls(arguments, now["members"][name]):
                yield f"{name}: {fault}"


@pytest.mark.filterwarnings("error")
def test_every_name_is_kept_with_its_arguments_and_attributes(release):
    released = json.loads(run_with_code_in(release, "public_names.py"))
    assert "std" in released["geoinv_helpers:Estimate"]["members"]
    assert "line" in released["geoinv_helpers:Panel"]["members"]
    faults = [
        f"{path}: {fault}"
        for path, then in released.items()
        for fault in broken_uses(then, describe(path))
    ]
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize(
    "now, faults",
    [
        (lambda A, y, k=1, *, L=None: 0, []),
        (lambda A, y=0, k=1, L=None, extra=2, **more: 0, []),
        (lambda A, y, k=1: 0, ["L is gone"]),
        (lambda A, y, k=1, *, D=None: 0, ["L is gone"]),
        (lambda y, A, k=1, *, L=None: 0, ["A has moved", "y has moved"]),
        (lambda A, y, *, k=1, L=None: 0, ["k has moved"]),
        (lambda A, y, k=2, *, L=None: 0, ["k has the default 2, not 1"]),
        (lambda A, y, k=1, *, L=None, F: 0, ["F is new and has no default"]),
    ],
)
def test_only_a_change_that_breaks_a_call_is_reported(now, faults):
    then = arguments_of(lambda A, y, k=1, *, L=None: 0)
    assert list(broken_calls(then, arguments_of(now))) == faults
