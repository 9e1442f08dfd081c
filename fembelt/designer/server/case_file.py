"""The one file that the designer may write."""

import hashlib
import os
import shutil
from dataclasses import dataclass
from pathlib import Path

from fembelt.errors import FembeltError, SetupError
from fembelt.reading.text import read_text
from fembelt.reading.yaml import MAX_BYTES
from fembelt.support.files import refuse_existing, replacing


class ChangedOnDisk(FembeltError):
    """The file is not as the page last saw it."""


@dataclass(frozen=True)
class CaseFile:
    """It need not exist until it is saved."""

    path: Path

    def read(self) -> str | None:
        refuse_existing(self.path, overwrite=True)
        return read_text(self.path, MAX_BYTES)[0] if self.path.exists() else None

    def version(self) -> str:
        """Changes with the file's content."""
        return hashlib.sha256(self.path.read_bytes()).hexdigest() if self.path.is_file() else ""

    def save(self, text: str, version: str | None) -> str:
        """Over that `version`, or over any if it is None; gives the new one. Links, permissions and line ends stay."""
        target = Path(os.path.realpath(self.path))
        refuse_existing(target, overwrite=True)
        if version is not None and self.version() not in (version, ""):
            raise ChangedOnDisk(f"{self.path.name} has been changed by another program.")
        if target.exists() and not os.access(target, os.W_OK):
            raise SetupError(f"Cannot write {self.path}: it is read-only.")
        line_end = "\r\n" if target.exists() and b"\r\n" in target.read_bytes() else "\n"
        with replacing(target) as scratch:
            scratch.write_text(text.replace("\r\n", "\n"), encoding="utf-8", newline=line_end)
            if target.exists():
                shutil.copymode(target, scratch)
        return self.version()
