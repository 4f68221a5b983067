"""The questions that an index and shards answer alike."""

import os
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeVar

from . import _endpos
from ._sequences import Sequences
from ._text import HasDocuments, several
from ._types import (
    Numbers,
    OnProgress,
    Path,
    Position,
    Symbol,
    Symbols,
    Table,
    Verification,
)
from ._values import (
    Control,
    bound,
    components,
    control,
    describe,
    position,
    positions,
)

Self = TypeVar("Self", bound="Searchable")


class Matcher(ABC):
    """What queries can be matched against, in this process or on a cluster.

    The first two methods give their values end to end, and the length of each query.
    """

    __slots__ = ()

    @abstractmethod
    def _match_lengths(self, queries: Sequences, how: Control) -> tuple[Numbers, Numbers]: ...

    @abstractmethod
    def _matching_statistics(self, queries: Sequences, how: Control) -> tuple[Numbers, Numbers]: ...

    @abstractmethod
    def _novelty(self, queries: Sequences, max_n: int, how: Control) -> Numbers: ...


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
        return Origin(os.path.join(os.getcwd(), path), is_folder, mmap, verification, checksums)

    def is_unchanged(self) -> bool:
        try:
            return _endpos.checksums(self.path, self.is_folder) == self.checksums
        except (OSError, ValueError):
            return False

    def open(self, how: Control) -> _endpos.Indexes:
        native = _endpos.Indexes.open(self.path, self.is_folder, self.mmap, self.verification, how)
        if not self.is_unchanged():
            raise OSError(f"{self.path}: another index has taken the place of the one to open")
        return native


class Searchable(HasDocuments, Matcher):
    """Counts include overlaps, and the empty pattern occurs at every offset of every document.

    It never changes, so threads can share it. `len` is the number of symbols.
    """

    __slots__ = ("_origin",)
    _native: _endpos.Indexes
    _origin: Origin | None

    @classmethod
    def _wrap(cls: type[Self], native: _endpos.Indexes, origin: Origin | None = None) -> Self:
        wrapped = cls.__new__(cls)
        wrapped._native, wrapped._origin = native, origin
        return wrapped

    @classmethod
    def _reopen(cls: type[Self], origin: Origin) -> Self:
        return cls._wrap(origin.open(control(None)), origin)

    def contains(self, pattern: Symbols) -> bool:
        """Whether the pattern occurs: `pattern in index`."""
        return _endpos.contains(self._native, pattern)

    __contains__ = contains

    def is_suffix(self, pattern: Symbols) -> bool:
        """Whether some document ends with the pattern."""
        return _endpos.is_suffix(self._native, pattern)

    def count(self, pattern: Symbols) -> int:
        """How often the pattern occurs."""
        return _endpos.count(self._native, pattern)

    def count_many(self, patterns: Iterable[Symbols], *, progress: OnProgress = None) -> Numbers:
        """The count of each pattern, several times faster than a loop, and on all threads.

        The fastest form is an array of the index's own symbol type, with a pattern in each row. It
        is not copied, so no other thread may change it meanwhile.
        """
        given = several("patterns", patterns)
        return _endpos.count_many(self._native, given.source, given.expected, control(progress))

    def find(self, pattern: Symbols) -> Position | None:
        """The pattern's first occurrence."""
        return position(_endpos.find(self._native, pattern, False))

    def rfind(self, pattern: Symbols) -> Position | None:
        """The pattern's last occurrence."""
        return position(_endpos.find(self._native, pattern, True))

    def occurrences(self, pattern: Symbols, *, limit: int | None = None) -> Table:
        """Rows of `document` and `offset`, in order. With a `limit`, any that many of them."""
        return positions(_endpos.occurrences(self._native, pattern, bound("limit", limit)))

    def continuations(self, pattern: Symbols) -> dict[Any, int]:
        """Each symbol that follows the pattern and how often it does, in symbol order."""
        return dict(_endpos.continuations(self._native, pattern))

    def cursor(self) -> "Cursor":
        """A cursor that has read nothing yet."""
        return Cursor._wrap(_endpos.Cursor(self._native))

    def memory_usage(self) -> dict[str, int]:
        """The bytes that are kept or mapped, by component."""
        return components(self._native.memory_usage())

    def verify(self, *, progress: OnProgress = None, memory_budget: int | None = None) -> None:
        """Raises `FormatError` unless this is the index of its text. It costs about a build."""
        self._native.verify(control(progress, memory_budget))

    def _match_lengths(self, queries: Sequences, how: Control) -> tuple[Numbers, Numbers]:
        return _endpos.match_lengths(self._native, queries.source, how)

    def _matching_statistics(self, queries: Sequences, how: Control) -> tuple[Numbers, Numbers]:
        return _endpos.matching_statistics(self._native, queries.source, how)

    def _novelty(self, queries: Sequences, max_n: int, how: Control) -> Numbers:
        return _endpos.novelty(self._native, queries.source, max_n, how)

    @abstractmethod
    def _recipe(self) -> tuple[Any, ...]:
        """A function and its arguments that build this again from its text."""

    def __reduce__(self) -> tuple[Any, ...]:
        if self._origin is not None and self._origin.is_unchanged():
            return type(self)._reopen, (self._origin,)
        return self._recipe()

    def __copy__(self: Self) -> Self:
        return self

    def __deepcopy__(self: Self, memo: object) -> Self:
        return self

    def __len__(self) -> int:
        return self.symbol_count

    def __sizeof__(self) -> int:
        return sum(self.memory_usage().values())

    def _facts(self) -> dict[str, object]:
        facts: dict[str, object] = {"symbol_type": self.symbol_type, "symbols": len(self)}
        facts["documents"] = self.document_count
        return facts if self._origin is None else {**facts, "path": self._origin.path}

    def __repr__(self) -> str:
        return describe(self, **self._facts())


class Cursor:
    """Reads a query symbol by symbol, and follows its match.

    The match is the longest suffix of all that was read that occurs in the text.

    >>> from endpos import SuffixAutomaton
    >>> cursor = SuffixAutomaton(["stone", "north"]).cursor()
    >>> [cursor.push(letter) for letter in "oner"], cursor.count(), cursor.continuations()
    ([1, 2, 3, 1], 1, {'t': 1})
    """

    __slots__ = ("_native",)
    _native: _endpos.Cursor

    def __init__(self) -> None:
        raise TypeError("index.cursor() makes a cursor")

    @classmethod
    def _wrap(cls, native: _endpos.Cursor) -> "Cursor":
        cursor = cls.__new__(cls)
        cursor._native = native
        return cursor

    def push(self, symbol: Symbol) -> int:
        """Reads one symbol, and returns the match's new length."""
        return self._native.push(symbol)

    def extend(self, symbols: Symbols) -> int:
        """Reads several symbols, and returns the match's new length."""
        return self._native.extend(symbols)

    def back_off(self) -> int:
        """Shortens the match to its longest suffix that something follows. Returns its length."""
        return self._native.back_off()

    def reset(self) -> None:
        """Forgets everything that was read."""
        self._native.reset()

    @property
    def match_len(self) -> int:
        """The length of the match."""
        return self._native.match_len()

    def count(self) -> int:
        """How often the match occurs."""
        return self._native.count()

    def occurrences(self, *, limit: int | None = None) -> Table:
        """Where the match occurs, as the index's `occurrences` gives it."""
        return positions(self._native.occurrences(bound("limit", limit)))

    def continuations(self) -> dict[Any, int]:
        """Each symbol that follows the match and how often it does, in symbol order."""
        return dict(self._native.continuations())

    def copy(self) -> "Cursor":
        """Another cursor at the same match, in O(1) for each shard."""
        return Cursor._wrap(self._native.copy())

    __copy__ = copy

    def __deepcopy__(self, memo: object) -> "Cursor":
        return self.copy()

    def __repr__(self) -> str:
        return describe(self, match_len=self.match_len)
