"""A working copy's record. Its format is kept for good: see docs/updating.md."""

import hashlib
import json
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from geoinv_helpers.language import gettext

FORMAT = 2  # A folder of format 1 has no record.

Versions = defaultdict[str, set[str]]  # Digests, by the name of the file.


class NewerFormatError(OSError):
    """The record was written by a later release."""


def digest(content: bytes) -> str:
    """A file's fingerprint, which Windows line ends do not change."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()


@dataclass
class Record:
    # The course's versions that this copy has met. A file that matches is untouched.
    published: Versions = field(default_factory=lambda: defaultdict(set))
    # Edits that have been brought in from the checkout.
    carried: Versions = field(default_factory=lambda: defaultdict(set))

    @classmethod
    def read(cls, path: Path) -> "Record":
        """Raises ValueError if the file is damaged."""
        fields = json.loads(path.read_bytes())
        try:
            if fields["format"] > FORMAT:
                message = gettext(
                    "{path} has format {format}: a newer geoinv wrote it, so this one "
                    "changes nothing in that folder. Update geoinv."
                )
                raise NewerFormatError(
                    message.format(path=path, format=fields["format"])
                )
            return cls(_as_sets(fields["published"]), _as_sets(fields["carried"]))
        except (AttributeError, KeyError, TypeError) as error:
            message = gettext("{path} is not a record.")
            raise ValueError(message.format(path=path)) from error

    def as_bytes(self) -> bytes:
        fields = {
            "format": FORMAT,
            "published": _as_lists(self.published),
            "carried": _as_lists(self.carried),
        }
        return json.dumps(fields, indent=1).encode() + b"\n"


def _as_sets(stored: dict[str, list[str]]) -> Versions:
    sets = {name: set(map(str, digests)) for name, digests in stored.items()}
    return defaultdict(set, sets)


def _as_lists(versions: Versions) -> dict[str, list[str]]:
    return {name: sorted(versions[name]) for name in sorted(versions) if versions[name]}
