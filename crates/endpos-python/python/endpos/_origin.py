"""Where an index was opened from, so that another process can open it too."""

from dataclasses import dataclass

from . import _endpos
from ._types import Path, Verification
from ._values import Options, absolute


@dataclass(frozen=True, slots=True)
class Origin:
    """The file or folder that something was opened from, with what tells it from others."""

    path: str
    is_folder: bool
    mmap: bool
    verification: Verification
    checksums: list[int]

    @staticmethod
    def of(path: Path, is_folder: bool, mmap: bool, verification: Verification) -> "Origin":
        checksums = _endpos.checksums(path, is_folder)
        return Origin(absolute(path), is_folder, mmap, verification, checksums)

    def is_unchanged(self) -> bool:
        try:
            return _endpos.checksums(self.path, self.is_folder) == self.checksums
        except (OSError, ValueError):
            return False

    def open(self, how: Options) -> _endpos.Indexes:
        native = _endpos.Indexes.open(self.path, self.is_folder, self.mmap, self.verification, how)
        if not self.is_unchanged():
            raise OSError(f"{self.path}: another index has taken the place of the one to open")
        return native
