"""A working copy's record. Its format is kept for good: see docs/install.md."""

import hashlib
import json
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

FORMAT = 2  # A folder of format 1 has no record.
# The record that a folder of format 1 would have had.
RELEASED = Path(__file__).with_name("released.json")

Versions = defaultdict[str, set[str]]  # Digests, by the name of the file.


class NewerFormatError(OSError):
    """The record was written by a later release."""


def digest(content: bytes) -> str:
    """A file's fingerprint, which Windows line ends do not change."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()


@dataclass
class Record:
    published: Versions  # A file that matches any of these is untouched.
    carried: Versions  # Edits that have been brought in from the checkout.

    @classmethod
    def read(cls, path: Path) -> "Record":
        """Raises ValueError if the file is damaged."""
        fields = json.loads(path.read_bytes())
        try:
            if fields["format"] > FORMAT:
                raise NewerFormatError(
                    f"{path} has format {fields['format']}: a newer geoinv wrote it, "
                    "so this one changes nothing in that folder. Update geoinv."
                )
            published, carried = (
                defaultdict(set, {name: set(map(str, v)) for name, v in part.items()})
                for part in (fields["published"], fields["carried"])
            )
        except (AttributeError, KeyError, TypeError) as error:
            raise ValueError(f"{path} is not a record.") from error
        return cls(published, carried)

    def as_bytes(self) -> bytes:
        parts = {
            part: {name: sorted(v) for name, v in sorted(versions.items()) if v}
            for part, versions in vars(self).items()
        }
        return json.dumps({"format": FORMAT} | parts, indent=1).encode() + b"\n"
