"""The questions that an index and shards answer alike."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any, TypeVar

from . import _endpos
from ._cursor import Cursor
from ._origin import Origin
from ._sequences import Sequences
from ._text import HasDocuments, several
from ._types import Numbers, OnProgress, Position, Symbols, Table
from ._values import (
    Options,
    OverlapQuestion,
    bound,
    describe,
    optional,
    options,
    position,
    positions,
    totals,
)

Self = TypeVar("Self", bound="Searchable")


class Matcher(ABC):
    """What queries can be matched against, in this process or on a cluster.

    A method that gives a pair gives its values end to end, and the length of each query.
    """

    __slots__ = ()

    @abstractmethod
    def _match_lengths(self, queries: Sequences, how: Options) -> tuple[Numbers, Numbers]: ...

    @abstractmethod
    def _matching_statistics(self, queries: Sequences, how: Options) -> tuple[Numbers, Numbers]: ...

    @abstractmethod
    def _novelty(self, queries: Sequences, max_n: int, how: Options) -> Numbers: ...

    @abstractmethod
    def _score(self, queries: Sequences, max_n: int, how: Options) -> tuple[Numbers, Numbers]: ...

    @abstractmethod
    def _overlap(self, queries: Sequences, asked: OverlapQuestion, how: Options) -> Numbers: ...

    @abstractmethod
    def _search_documents(
        self, patterns: Sequences, any_of: bool, without: Sequences, limit: int, how: Options
    ) -> Numbers: ...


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
        return cls._wrap(origin.reopen(options(None)), origin)

    def contains(self, pattern: Symbols) -> bool:
        """Whether the pattern occurs: `pattern in index`. O(1) once it is located.

        >>> "nan" in endpos.Cdawg("banana"), "ab" in endpos.Cdawg(["a", "b"])
        (True, False)
        """
        return _endpos.contains(self._native, pattern)

    __contains__ = contains

    def is_suffix(self, pattern: Symbols) -> bool:
        """Whether some document ends with the pattern. O(1) once it is located.

        >>> endpos.Cdawg("banana").is_suffix("na"), endpos.Cdawg("banana").is_suffix("an")
        (True, False)
        """
        return _endpos.is_suffix(self._native, pattern)

    def count(self, pattern: Symbols) -> int:
        """How often the pattern occurs, overlaps included. O(1) once it is located.

        >>> endpos.Cdawg("aaaa").count("aa")
        3
        """
        return _endpos.count(self._native, pattern)

    def count_many(self, patterns: Iterable[Symbols], *, progress: OnProgress = None) -> Numbers:
        """The count of each pattern, several times faster than a loop, and on all threads.

        The fastest form is an array of the index's own symbol type, with a pattern in each row. It
        is not copied, so no other thread may change it meanwhile. Padding would be part of the
        patterns: with a mask that is 1 for real tokens, pass
        `[np.extract(keep, row) for row, keep in zip(ids, mask)]`.

        A single pattern in place of a list raises `TypeError`.

        >>> endpos.Cdawg([7, 8, 7]).count_many([[7], [7, 8], [9]]).tolist()
        [2, 1, 0]
        """
        given = several("patterns", patterns)
        return _endpos.count_many(self._native, given.source, given.expected, options(progress))

    def find(self, pattern: Symbols) -> Position | None:
        """The pattern's first occurrence, or `None`. O(log n) once it is located.

        >>> endpos.Cdawg(["banana", "mango"]).find("an")
        Position(document=0, offset=1)
        """
        return position(_endpos.find(self._native, pattern, False))

    def rfind(self, pattern: Symbols) -> Position | None:
        """The pattern's last occurrence, or `None`. O(log n) once it is located.

        >>> endpos.Cdawg(["banana", "mango"]).rfind("an")
        Position(document=1, offset=1)
        """
        return position(_endpos.find(self._native, pattern, True))

    def occurrences(self, pattern: Symbols, *, limit: int | None = None) -> Table:
        """Rows of `document` and `offset`, in order. With a `limit`, any that many of them.

        O(k log k) for k rows.

        >>> endpos.Cdawg(["banana", "mango"]).occurrences("an").tolist()
        [(0, 1), (0, 3), (1, 1)]
        """
        return positions(_endpos.occurrences(self._native, pattern, bound("limit", limit)))

    def continuations(self, pattern: Symbols, *, top: int | None = None) -> dict[Any, int]:
        """Each symbol that follows the pattern and how often it does, in symbol order.

        `top` keeps so many of the most frequent, in that order and with ties by symbol. With a
        tokenizer, a `str` gets the tokens' texts, in which a part of a character is written as in
        `\\xe6`; ids get ids.

        O(k log k) for k symbols.

        >>> index = endpos.Cdawg(["banana", "mango"])
        >>> index.continuations("an"), index.continuations("", top=2)
        ({'a': 2, 'g': 1}, {'a': 4, 'n': 3})
        """
        counts = _endpos.continuations(self._native, pattern, optional("top", top))
        if self._tokenizer is None or not isinstance(pattern, str):
            return dict(counts)
        spell = self._tokenizer.spell
        # Two tokens may be spelt alike.
        return totals(
            (spell([token], True).decode(errors="backslashreplace"), count)
            for token, count in counts
        )

    def cursor(self) -> Cursor:
        """A `Cursor` that has read nothing yet."""
        return Cursor._wrap(_endpos.Cursor(self._native))

    def memory_usage(self) -> dict[str, int]:
        """The bytes that are kept or mapped, by component. Those may change between releases.

        >>> endpos.Cdawg(b"banana").memory_usage()["text"] >= 6
        True
        """
        return totals(self._native.memory_usage())

    def verify(self, *, progress: OnProgress = None, memory_budget: int | None = None) -> None:
        """Raises `FormatError` unless this is the index of its text. It costs about a build.

        Checksums find accidents. This also finds a file that was made wrong on purpose.
        """
        self._native.verify(options(progress, memory_budget))

    def _match_lengths(self, queries: Sequences, how: Options) -> tuple[Numbers, Numbers]:
        return _endpos.match_lengths(self._native, queries.source, how)

    def _matching_statistics(self, queries: Sequences, how: Options) -> tuple[Numbers, Numbers]:
        return _endpos.matching_statistics(self._native, queries.source, how)

    def _novelty(self, queries: Sequences, max_n: int, how: Options) -> Numbers:
        return _endpos.novelty(self._native, queries.source, max_n, how)

    def _score(self, queries: Sequences, max_n: int, how: Options) -> tuple[Numbers, Numbers]:
        return _endpos.score(self._native, queries.source, max_n, how)

    def _overlap(self, queries: Sequences, asked: OverlapQuestion, how: Options) -> Numbers:
        return _endpos.overlap(self._native, queries.source, queries.expected, asked, how)

    def _search_documents(
        self, patterns: Sequences, any_of: bool, without: Sequences, limit: int, how: Options
    ) -> Numbers:
        return _endpos.search_documents(
            self._native, patterns.source, any_of, without.source, limit, how
        )

    @abstractmethod
    def _recipe(self) -> tuple[Any, ...]:
        """A function and its arguments that make this again without a file."""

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
