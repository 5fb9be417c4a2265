"""What a saved notebook keeps of the form. These names are kept for good."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any


@dataclass(frozen=True)
class StoredFile:
    """Which file was fitted and how it was read, but not its content."""

    path: str = ""  # empty for an upload
    name: str = ""
    fingerprint: str = ""  # empty if there was no file
    options: str = ""
    edition: str = ""  # the content and sheet for which ticks were given
    measured: bool = False


@dataclass(frozen=True)
class StoredForm:
    opened_on: str = ""  # the path in the cell
    data: StoredFile = StoredFile()
    matrix: StoredFile = StoredFile()
    choices: dict[str, Any] = field(default_factory=dict)  # see Choices.stored
    constraints_typed_for: str = ""
    view: str = "fit"
    results_name: str = "results"


def read_stored(stored: Any, default: Any) -> Any:
    """A dataclass like `default`, from JSON. What does not fit keeps its default."""
    values = {}
    for name in (each.name for each in fields(default)):
        usual = getattr(default, name)
        value = stored.get(name) if isinstance(stored, Mapping) else None
        if isinstance(usual, StoredFile):
            values[name] = read_stored(value, usual)
        elif isinstance(value, type(usual)):
            values[name] = value
    return type(default)(**values)
