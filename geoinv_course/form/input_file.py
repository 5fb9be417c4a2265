"""A file that is named or uploaded, and whether it is still what it was."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path

_BAD_PATH = (OSError, ValueError, RuntimeError)


@dataclass(frozen=True)
class InputFile:
    """A typed path, or the name and content of an upload."""

    path: str = ""
    upload: bytes | None = field(default=None, repr=False)

    @property
    def name(self) -> str:
        """The name of the file, without its folder."""
        return Path(self.path).name if self.upload is None else self.path

    @property
    def readable(self) -> str | bytes:
        """What read_table takes."""
        return self.path if self.upload is None else self.upload

    def stamp(self) -> object:
        """Something quick to find that changes when the file is edited."""
        if self.upload is not None:
            return self
        try:
            status = Path(self.path).expanduser().stat()
        except _BAD_PATH:
            return self
        return self, status.st_mtime_ns, status.st_size

    def fingerprint(self) -> str:
        """A hash of the content, or an empty text if there is no such file."""
        if self.upload is not None:
            return hashlib.sha256(self.upload).hexdigest()
        try:
            path = Path(self.path).expanduser()
            if not path.is_file():
                return ""
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
        except _BAD_PATH:
            return ""
