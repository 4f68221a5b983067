"""Divides input files among tasks."""

from dataclasses import dataclass

from .._reader import Reader
from .._values import paths


@dataclass(frozen=True)
class Portion:
    """Some files, or a range of bytes in one, and how the inputs as a whole are read."""

    files: list[str]
    range: tuple[int, int] | None
    notation: str

    def explain(self, error: Exception) -> str:
        """The message of an error in reading it."""
        if self.range is None or self.range[0] == 0:
            return str(error)
        return f"{error} (places count from byte {self.range[0]} of the file)"


def divide(reader: Reader, files: list[str], size: int) -> tuple[list[Portion], list[str]]:
    """Portions of about `size` symbols, and the notes on the files."""
    notation, divided, notes = reader._native().divide(files, size)
    return [Portion(paths(some), within, notation) for some, within in divided], notes
