"""An index in several files."""

import os
from collections.abc import Iterable
from typing import Any

from . import _endpos
from ._index import STRUCTURES, Index, Recipe, SuffixArray, native_of, recipe
from ._origin import Origin
from ._searchable import Searchable
from ._text import Text
from ._types import OnProgress, Path, Verification
from ._values import options, paths


class Shards(Searchable):
    """Several indexes that answer as one index of all their documents would.

    `Shards.open` opens a folder, and `Shards(indexes)` copies indexes, in O(their size). Documents
    are numbered on from one shard to the next. A query costs the sum of the shards' queries.

    Indexes that differ in their symbol type raise `TypeError`. It is a `ValueError` if there are
    none, if only some were read with their case folded, or if their tokenizers differ.

    >>> shards = endpos.Shards([endpos.SuffixArray("banana"), endpos.Cdawg("mango")])
    >>> shards.shard_count, shards.count("an"), shards.rfind("an")
    (2, 3, Position(document=1, offset=1))
    """

    __slots__ = ()

    def __init__(self, indexes: Iterable[Index]) -> None:
        if isinstance(indexes, str | os.PathLike):
            raise TypeError("Shards takes indexes; Shards.open(folder) opens a folder")
        self._native = _endpos.Indexes.joined([native_of(index, Index) for index in indexes])
        self._origin = None

    @classmethod
    def open(
        cls,
        folder: Path,
        *,
        mmap: bool = True,
        verification: Verification = "checksums",
        progress: OnProgress = None,
    ) -> "Shards":
        """Opens a folder of shards, as `endpos.open` does and at its cost."""
        return cls._wrap(*Origin.open(folder, True, mmap, verification, options(progress)))

    @staticmethod
    def join(folder: Path, files: Iterable[Path]) -> None:
        """Makes a folder of shards from index files, by writing its manifest.

        A relative path starts from the folder. Only the files' headers are read, and none is
        changed. A file that is no index raises `FormatError`.

        >>> endpos.SuffixArray("banana").save("here.endpos")
        >>> endpos.Cdawg("mango").save("there.endpos")
        >>> endpos.Shards.join(".", ["here.endpos", "there.endpos"])
        >>> endpos.Shards.open(".").count("an")
        3
        """
        _endpos.join(folder, paths(files))

    @property
    def shard_count(self) -> int:
        """The number of shards."""
        return self._native.shard_count

    def _recipe(self) -> tuple[Any, ...]:
        kinds = (STRUCTURES[structure] for structure in self._native.structures())
        parts = [recipe(kind, self._native, shard) for shard, kind in enumerate(kinds)]
        return _make_each, (parts or [(SuffixArray, (Text([], symbol_type=self.symbol_type),))],)

    def _facts(self) -> dict[str, object]:
        return {"shards": self.shard_count, **super()._facts()}


def _make_each(parts: list[Recipe]) -> Shards:
    return Shards(make(*arguments) for make, arguments in parts)


def open(
    path: Path,
    *,
    mmap: bool = True,
    verification: Verification = "checksums",
    progress: OnProgress = None,
) -> Index | Shards:
    """Opens an index file or a folder of shards, of any structure and symbol type.

    With `mmap`, files are mapped: they may be larger than memory, and processes share them. Nothing
    may then write into them or cut them, on pain of a crash; deleting them, or replacing them as
    `save` does, is harmless on this machine, though not from another host under NFS, and Windows
    may refuse it. Without `mmap` they are read into memory.

    `verification` is `header`, which maps bytes and tokens at once; `checksums`, which reads all to
    find accidental damage; or `full`, which costs about a build and finds a file that was made
    wrong on purpose.

    A bad file raises `FormatError`, and one that cannot be read `OSError`.

    >>> endpos.Cdawg("banana").save("banana.endpos")
    >>> endpos.open("banana.endpos").count("ana")
    2
    """
    opener = Shards.open if os.path.isdir(path) else Index.open
    return opener(path, mmap=mmap, verification=verification, progress=progress)
