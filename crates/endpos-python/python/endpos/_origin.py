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
    def open(
        path: Path, is_folder: bool, mmap: bool, verification: Verification, how: Options
    ) -> tuple[_endpos.Indexes, "Origin"]:
        """Opens whatever index is at a path."""
        native, checksums = _endpos.Indexes.open(path, is_folder, mmap, verification, how)
        return native, Origin(absolute(path), is_folder, mmap, verification, checksums)

    def is_unchanged(self) -> bool:
        try:
            return _endpos.checksums(self.path, self.is_folder) == self.checksums
        except (OSError, ValueError):
            return False

    def reopen(self, how: Options) -> _endpos.Indexes:
        """Opens the very index that was opened before."""
        native, origin = Origin.open(self.path, self.is_folder, self.mmap, self.verification, how)
        if origin.checksums != self.checksums:
            raise OSError(f"{self.path}: another index has taken the place of the one to open")
        return native
