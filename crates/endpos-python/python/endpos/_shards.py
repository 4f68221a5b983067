"""An index in several files."""

import os
from collections.abc import Iterable
from dataclasses import replace
from types import TracebackType
from typing import Any, cast

from . import _endpos
from ._index import STRUCTURES, Index, native_of
from ._reader import Reader, texts_of
from ._searchable import Origin, Searchable
from ._text import Text, as_text
from ._types import Documents, OnProgress, Path, Structure, SymbolType, Verification
from ._values import control, describe, natural, paths


class Shards(Searchable):
    """Several indexes that answer as one index of all their documents would.

    `Shards.open` opens a folder, and `Shards(indexes)` copies indexes of one symbol type. Documents
    are numbered on from one shard to the next. A query costs the sum of the shards' queries.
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
        """Opens a folder of shards, as `endpos.open` does."""
        origin = Origin.of(folder, True, mmap, verification)
        return cls._wrap(origin.open(control(progress)), origin)

    @staticmethod
    def join(folder: Path, files: Iterable[Path]) -> None:
        """Makes a folder of shards from index files, by writing its manifest.

        A relative path starts from the folder. No index file is changed.
        """
        _endpos.join(folder, paths(files))

    @property
    def shard_count(self) -> int:
        """The number of shards."""
        return self._native.shard_count

    def _recipe(self) -> tuple[Any, ...]:
        parts = [(Text._wrap(text), structure) for text, structure in self._native.contents()]
        return _build_each, (parts or [(Text([], symbol_type=self.symbol_type), "array")],)

    def _facts(self) -> dict[str, object]:
        return {"shards": self.shard_count, **super()._facts()}


def _build_each(parts: list[tuple[Text, str]]) -> Shards:
    return Shards(STRUCTURES[structure](text) for text, structure in parts)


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
    `save` does, is harmless. Without it they are read into memory.

    `verification` is `header`, which opens at once; `checksums`, which finds accidental damage; or
    `full`, which finds a file that was made wrong on purpose. A bad file raises `FormatError`.
    """
    opener = Shards.open if os.path.isdir(path) else Index.open
    return opener(path, mmap=mmap, verification=verification, progress=progress)


def check_structure(structure: str) -> None:
    if structure not in STRUCTURES:
        names = ", ".join(map(repr, STRUCTURES))
        raise ValueError(f"structure must be one of {names}, not {structure!r}")


class ShardWriter:
    """Builds a folder of shards from any number of documents, within `memory_budget` bytes.

    Use it in a `with` statement. The folder changes in one step when that ends without an
    exception, or on `finish`. Until then it answers as before. The same build, run again after an
    interruption, makes only the shards that are missing.

    With `append`, the new shards follow those that the folder has; otherwise they replace them. The
    symbol type is the folder's when appending, and else the first text's, unless it is given.
    """

    def __init__(
        self,
        folder: Path,
        *,
        structure: Structure = "array",
        memory_budget: int = 4 << 30,
        append: bool = False,
        symbol_type: SymbolType | None = None,
        progress: OnProgress = None,
    ) -> None:
        check_structure(structure)
        self._folder, self._structure, self._append = os.fspath(folder), structure, append
        self._budget = natural("memory_budget", memory_budget, least=1)
        self._control = control(progress, self._budget)
        self._native: _endpos.Writer | None = None
        self._symbol_type: SymbolType | None = None
        self._is_open, self._is_empty = True, not append
        if append and symbol_type is None:
            symbol_type = cast(SymbolType, _endpos.list_shards(folder)[0])
        if symbol_type is not None:
            self._writer(symbol_type)

    def _writer(self, symbol_type: str) -> _endpos.Writer:
        if not self._is_open:
            raise ValueError("the writer is closed")
        if self._native is None:
            self._native = _endpos.Writer(
                self._folder, symbol_type, self._structure, self._append, self._control
            )
            self._symbol_type = cast(SymbolType, symbol_type)
        return self._native

    def add(self, documents: Documents) -> None:
        """Indexes documents in one shard or more. Large batches make the fewest and fastest."""
        text = as_text(documents, self._symbol_type)
        if len(text):
            self._add(text)

    def _add(self, text: Text) -> None:
        self._writer(text.symbol_type).add(text._native, self._control)
        self._is_empty = False

    def add_files(self, inputs: Path | Iterable[Path], *, reader: Reader | None = None) -> None:
        """Reads files and folders of any size, a part at a time, and indexes their documents."""
        reader = reader or Reader()
        if reader.memory_budget is None:
            reader = replace(reader, memory_budget=self._budget // 2)
        parts = _endpos.Parts(reader._native(), (paths(inputs), None), None)
        if self._symbol_type not in (None, parts.symbol_type):
            raise TypeError(f"the shards are of {self._symbol_type}, not of {parts.symbol_type}")
        writer = self._writer(parts.symbol_type)
        try:
            for text in texts_of(parts, writer.part_size, self._control):
                self._add(text)
                del text
        except BaseException:
            # Some of the documents have been added, and the folder must not get only those.
            writer.close()
            raise

    def finish(self) -> None:
        """Writes the manifest, and removes the shards that it no longer lists."""
        if self._is_empty:
            self._add(Text([], symbol_type=self._symbol_type))
        writer = self._writer(self._symbol_type or "char")
        self._is_open = False
        writer.finish()

    def close(self) -> None:
        """Lets go of the folder. Unless it was finished, it answers as before."""
        self._is_open = False
        if self._native is not None:
            self._native.close()

    def __enter__(self) -> "ShardWriter":
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        exception: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        try:
            if kind is None and self._is_open:
                self.finish()
        finally:
            self.close()

    def __repr__(self) -> str:
        return describe(self, folder=self._folder, structure=self._structure)
