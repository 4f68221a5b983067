"""The four structures."""

from collections.abc import Iterator
from typing import Any, ClassVar, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from . import _endpos
from ._searchable import Origin, Searchable
from ._text import Text, as_text
from ._types import (
    Documents,
    OnProgress,
    Path,
    Piece,
    Position,
    Structure,
    SymbolType,
    Table,
    Verification,
)
from ._values import control, positions

Self = TypeVar("Self", bound="Index")


class Index(Searchable):
    """What the four structures share. They give the same answers, at different costs.

    Each is built from a `Text` or anything that makes one, or is converted from another index,
    whose text it then shares. It never changes, so threads can share it. `len` is the number of
    symbols. Counts include overlaps, and the empty pattern occurs at every offset.

    A build that needs more than `memory_budget` bytes raises `MemoryError`.
    """

    __slots__ = ()
    structure: ClassVar[Structure]
    """The structure's name: `automaton`, `cdawg`, `tree` or `array`."""

    def __init__(
        self,
        text: "Documents | Index",
        *,
        symbol_type: SymbolType | None = None,
        progress: OnProgress = None,
        memory_budget: int | None = None,
    ) -> None:
        if not hasattr(self, "structure"):
            raise TypeError("build a SuffixAutomaton, a Cdawg, a SuffixTree or a SuffixArray")
        how, self._origin = control(progress, memory_budget), None
        if isinstance(text, Index) and symbol_type in (None, text.symbol_type):
            self._native = text._native.convert(self.structure, how)
        else:
            documents = as_text(text.text if isinstance(text, Index) else text, symbol_type)
            self._native = _endpos.Indexes(documents._native, self.structure, how)

    @classmethod
    def open(
        cls: type[Self],
        path: Path,
        *,
        mmap: bool = True,
        verification: Verification = "checksums",
        progress: OnProgress = None,
    ) -> Self:
        """Opens an index file, as `endpos.open` does. `Index.open` takes any structure."""
        origin = Origin.of(path, False, mmap, verification)
        native = origin.open(control(progress))
        found = STRUCTURES[native.contents()[0][1]]
        if cls is Index:
            return cast(Self, found._wrap(native, origin))
        if found.structure != cls.structure:
            raise ValueError(f"{origin.path}: holds a {found.__name__}, not a {cls.__name__}")
        return cls._wrap(native, origin)

    def save(self, path: Path, *, progress: OnProgress = None) -> None:
        """Writes the index and its text to one file, which replaces `path` in one step."""
        self._native.save(path, control(progress))

    def convert(
        self, structure: Structure, *, progress: OnProgress = None, memory_budget: int | None = None
    ) -> "Index":
        """The structure of that name for the same text. `Cdawg(index)` and so on do the same."""
        native = self._native.convert(structure, control(progress, memory_budget))
        return STRUCTURES[structure]._wrap(native)

    @property
    def text(self) -> Text:
        """The indexed text."""
        return Text._wrap(self._native.contents()[0][0])

    def distinct_substrings(self) -> int:
        """How many different non-empty substrings the text has."""
        return self._native.distinct_substrings()

    def _recipe(self) -> tuple[Any, ...]:
        return type(self), (self.text,)


class SuffixAutomaton(Index):
    """The suffix automaton: the fastest to query, and the largest. See `Index`."""

    __slots__ = ()
    structure = "automaton"

    def state_count(self) -> int:
        """The number of states, the initial one included."""
        return self._native.shape()[0]

    def transition_count(self) -> int:
        """The number of transitions."""
        return self._native.shape()[1]


class _Compact(Index):
    __slots__ = ()

    def node_count(self) -> int:
        """The number of nodes, the root included."""
        return self._native.shape()[0]

    def edge_count(self) -> int:
        """The number of edges."""
        return self._native.shape()[1]


class Cdawg(_Compact):
    """The compact automaton: the smallest on many copies of something. See `Index`."""

    __slots__ = ()
    structure = "cdawg"


class SuffixTree(_Compact):
    """The suffix tree, without a sentinel. See `Index`."""

    __slots__ = ()
    structure = "tree"

    @classmethod
    def from_reversed(
        cls,
        automaton: SuffixAutomaton,
        *,
        progress: OnProgress = None,
        memory_budget: int | None = None,
    ) -> "SuffixTree":
        """The tree that the automaton's suffix links form: that of its text, reversed."""
        native = native_of(automaton, SuffixAutomaton)
        return cls._wrap(native.across_reversal(control(progress, memory_budget)))

    def to_reversed_automaton(self) -> SuffixAutomaton:
        """The automaton of the reversed text: the inverse of `from_reversed`."""
        return SuffixAutomaton._wrap(self._native.across_reversal(control(None)))


class SuffixArray(Index):
    """The suffix array with its LCP array: the fastest to build, and mostly the smallest.

    Iterating gives the `Position` of each non-empty suffix, in sorted order. See `Index`.

    >>> array = SuffixArray("banana")
    >>> array.suffixes().offset.tolist(), array.lcp().tolist(), array.bwt()
    ([5, 3, 1, 0, 4, 2], [0, 1, 3, 0, 0, 2], 'nnbaaa')
    """

    __slots__ = ()
    structure = "array"

    @classmethod
    def extract(
        cls, index: Index, *, progress: OnProgress = None, memory_budget: int | None = None
    ) -> "SuffixArray":
        """The array of another index's text, which is read off a tree or a CDAWG."""
        how = control(progress, memory_budget)
        return cls._wrap(native_of(index, Index).convert(cls.structure, how))

    def suffixes(self) -> Table:
        """Rows of `document` and `offset` for the suffixes, in sorted order. 16 bytes for each."""
        return positions(_endpos.suffixes(self._native, 0, len(self)))

    def raw_suffixes(self) -> NDArray[np.integer[Any]]:
        """A read-only view of the stored array.

        For one document its values are offsets. For several, they count on through the documents,
        each taking its length plus one.
        """
        return _endpos.raw_array(self._native, False)

    def lcp(self) -> NDArray[np.integer[Any]]:
        """A read-only view of the lengths that each suffix has in common with the one before it."""
        return _endpos.raw_array(self._native, True)

    def bwt(self) -> Piece:
        """The symbol before each suffix, or for a whole document its last symbol."""
        return _endpos.bwt(self._native)

    def __iter__(self) -> Iterator[Position]:
        step = 1 << 12
        for start in range(0, len(self), step):
            some = positions(_endpos.suffixes(self._native, start, step))
            yield from map(Position._make, some.tolist())


STRUCTURES: dict[str, type[Index]] = {
    kind.structure: kind for kind in (SuffixAutomaton, Cdawg, SuffixTree, SuffixArray)
}


def native_of(index: object, needed: type) -> _endpos.Indexes:
    """What is inside an index, if that is of the kind that a question needs."""
    if isinstance(index, Searchable) and isinstance(index, needed):
        return index._native
    name = "an index" if needed in (Index, Searchable) else f"a {needed.__name__}"
    message = f"this needs {name}, not {type(index).__name__}"
    if isinstance(index, Index):
        raise TypeError(f"{message}; {needed.__name__}(index) converts it")
    if isinstance(index, Searchable):
        raise TypeError(f"{message}: shards have no single order of all suffixes")
    raise TypeError(message)
