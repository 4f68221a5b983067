"""The five structures."""

from collections.abc import Callable, Iterator
from typing import Any, ClassVar, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from . import _endpos
from ._origin import Origin
from ._searchable import Matcher, Searchable
from ._text import Text, as_text
from ._tokenizer import Tokenizer, loaded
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
from ._values import Options, form_of, options, positions

Self = TypeVar("Self", bound="Index")


class Index(Searchable):
    """What the five structures share. They give the same answers, at different costs.

    Each is built from a `Text` or anything that makes one, or is converted from another index,
    whose text it then shares if both store one. It never changes, so threads can share it. `len` is
    the number of symbols, n. Counts include overlaps, and the empty pattern occurs at every offset.

    Padding in the rows of an array is indexed like any token; `Text` shows how to drop it. It also
    explains `tokenizer`.

    A build takes about O(n). A query's cost is on top of locating its pattern, which each structure
    states.

    A build that needs more than `memory_budget` bytes raises `MemoryError`, and a text past
    `MAX_SIZE` `OverflowError`. A pattern of the wrong kind, such as a `str` for tokens, raises
    `TypeError`.

    >>> automaton = endpos.SuffixAutomaton(["banana", "mango"])
    >>> tree = endpos.SuffixTree(automaton)
    >>> isinstance(tree, endpos.Index), tree.structure, len(tree), tree.count("an")
    (True, 'tree', 11, 3)
    """

    __slots__ = ()
    structure: ClassVar[Structure]
    """The structure's name: `automaton`, `cdawg`, `tree`, `array` or `succinct`."""

    def __init__(
        self,
        text: "Documents | Index",
        *,
        symbol_type: SymbolType | None = None,
        tokenizer: Tokenizer = None,
        progress: OnProgress = None,
        memory_budget: int | None = None,
    ) -> None:
        if not hasattr(self, "structure"):
            raise TypeError(
                "build a SuffixAutomaton, a Cdawg, a SuffixTree, a SuffixArray or a "
                "SuccinctAutomaton"
            )
        self._build(text, symbol_type, loaded(tokenizer), options(progress, memory_budget))

    def _build(
        self,
        text: "Documents | Index",
        symbol_type: SymbolType | None,
        tokenizer: _endpos.Tokenizer | None,
        how: Options,
    ) -> None:
        self._origin = None
        if isinstance(text, Index) and text._is_of(symbol_type, tokenizer):
            self._native = text._native.convert(self.structure, how)
        else:
            given = text.text if isinstance(text, Index) else text
            documents = as_text(given, symbol_type, how.memory_budget, tokenizer)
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
        """Opens an index file, as `endpos.open` does and at its cost.

        `Index.open` takes any structure. Called on a structure's class, a file of another raises
        `ValueError`.

        >>> endpos.Cdawg("banana").save("banana.endpos")
        >>> endpos.Index.open("banana.endpos").structure
        'cdawg'
        """
        native, origin = Origin.open(path, False, mmap, verification, options(progress))
        found = STRUCTURES[native.structures()[0]]
        if cls is Index:
            return cast(Self, found._wrap(native, origin))
        if found.structure != cls.structure:
            raise ValueError(f"{origin.path}: holds a {found.__name__}, not a {cls.__name__}")
        return cls._wrap(native, origin)

    def save(self, path: Path, *, progress: OnProgress = None) -> None:
        """Writes the index and its text to one file, which replaces `path` in one step.

        O(n). If it raises `OSError` or is interrupted, an earlier file stays as it was.

        >>> endpos.SuffixTree("banana").save("banana.endpos")
        >>> endpos.SuffixTree.open("banana.endpos").count("ana")
        2
        """
        self._native.save(path, options(progress))

    def convert(
        self,
        structure: Structure,
        *,
        links: bool | None = None,
        sample_rate: int | None = None,
        progress: OnProgress = None,
        memory_budget: int | None = None,
    ) -> "Index":
        """The structure of that name for the same text. `Cdawg(index)` and so on do the same.

        `links` and `sample_rate` are those of a `SuccinctAutomaton`, and for another structure a
        `ValueError`. Where they are `None`, a succinct automaton keeps its own.

        It costs at most a build, and raises what that does.

        >>> endpos.SuffixAutomaton("banana").convert("cdawg").node_count()
        4
        >>> endpos.SuffixArray("banana").convert("succinct", links=False).has_links
        False
        """
        how = options(progress, memory_budget, form_of(structure, links, sample_rate))
        native = self._native.convert(structure, how)
        return STRUCTURES[structure]._wrap(native)

    @property
    def text(self) -> Text:
        """The indexed text, which is not copied.

        A `SuccinctAutomaton` decodes it in O(n) on first use, and then keeps it.
        """
        return Text._wrap(self._native.text(0))

    def distinct_substrings(self) -> int:
        """How many different non-empty substrings the text has. O(1).

        >>> endpos.Cdawg("banana").distinct_substrings()
        15
        """
        return self._native.distinct_substrings()

    def _recipe(self) -> tuple[Any, ...]:
        return recipe(type(self), self._native, 0)


class _Automaton(Index):
    __slots__ = ()

    def state_count(self) -> int:
        """The number of states, the initial one included. The first call takes O(n)."""
        return self._native.shape()[0]

    def transition_count(self) -> int:
        """The number of transitions. The first call takes O(n)."""
        return self._native.shape()[1]


class SuffixAutomaton(_Automaton):
    """The suffix automaton: the fastest to query, and the largest. See `Index`.

    Locating a pattern of m symbols takes O(m).

    >>> automaton = endpos.SuffixAutomaton("banana")
    >>> automaton.count("ana"), automaton.state_count(), automaton.transition_count()
    (2, 10, 11)
    """

    __slots__ = ()
    structure = "automaton"


class SuccinctAutomaton(_Automaton):
    """The suffix automaton in one to two bytes a symbol, without a copy of the text. See `Index`.

    Locating a pattern of m symbols takes O(m log a) for an alphabet of a, and each occurrence that
    is listed then costs as much as `sample_rate / 2` symbols more. The rate is 32 by default,
    and 64 without links; made from another succinct automaton, it has that one's. It is rounded
    down to a power of two, at most 16,384; a greater one makes the index smaller.

    Without `links` it is about half the size, and the answers are the same. But a match that breaks
    is then searched for again, in O(m log m) for a new match of m symbols, so a cursor and the
    analyses of long queries are many times slower.

    `document` reads back only what it is asked for. `text` and conversions decode the whole text,
    and `text` keeps it.

    >>> index = endpos.SuccinctAutomaton(["banana", "mango"])
    >>> index.count("an"), index.document(1, 1, 4), "text" in index.memory_usage()
    (3, 'ang', False)
    >>> small = endpos.SuccinctAutomaton("banana", links=False, sample_rate=128)
    >>> small.count("ana"), small.state_count(), small.transition_count()
    (2, 10, 11)
    """

    __slots__ = ()
    structure = "succinct"

    def __init__(
        self,
        text: "Documents | Index",
        *,
        links: bool = True,
        sample_rate: int | None = None,
        symbol_type: SymbolType | None = None,
        tokenizer: Tokenizer = None,
        progress: OnProgress = None,
        memory_budget: int | None = None,
    ) -> None:
        form = form_of(self.structure, links, sample_rate)
        self._build(text, symbol_type, loaded(tokenizer), options(progress, memory_budget, form))

    @property
    def has_links(self) -> bool:
        """Whether it was built with its suffix links."""
        return self._native.links_and_sample_rate()[0]

    @property
    def sample_rate(self) -> int:
        """It stores one position in so many.

        >>> endpos.SuccinctAutomaton("banana", sample_rate=100).sample_rate
        64
        """
        return self._native.links_and_sample_rate()[1]

    @classmethod
    def _from_bytes(cls: type[Self], file: bytes, symbol_type: SymbolType) -> Self:
        return cls._wrap(_endpos.Indexes.from_bytes(file, symbol_type))


class _Compact(Index):
    __slots__ = ()

    def node_count(self) -> int:
        """The number of nodes, the root included. O(1)."""
        return self._native.shape()[0]

    def edge_count(self) -> int:
        """The number of edges. O(1)."""
        return self._native.shape()[1]


class Cdawg(_Compact):
    """The compact automaton: very small on many copies of something. See `Index`.

    Locating a pattern of m symbols takes O(m log a) for an alphabet of a.

    >>> cdawg = endpos.Cdawg("banana")
    >>> cdawg.count("ana"), cdawg.node_count(), cdawg.edge_count()
    (2, 4, 5)
    """

    __slots__ = ()
    structure = "cdawg"


class SuffixTree(_Compact):
    """The suffix tree, without a sentinel. See `Index`.

    Locating a pattern of m symbols takes O(m log a) for an alphabet of a.

    >>> tree = endpos.SuffixTree("banana")
    >>> tree.count("ana"), tree.node_count(), tree.edge_count()
    (2, 7, 6)
    """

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
        """The tree that the automaton's suffix links form: that of its text, reversed.

        It costs about a build, and raises what that does.

        >>> endpos.SuffixTree.from_reversed(endpos.SuffixAutomaton("ananab")).text[0]
        'banana'
        """
        native = native_of(automaton, SuffixAutomaton)
        return cls._wrap(native.across_reversal(options(progress, memory_budget)))

    def to_reversed_automaton(self) -> SuffixAutomaton:
        """The automaton of the reversed text: the inverse of `from_reversed`. O(n).

        >>> endpos.SuffixTree("banana").to_reversed_automaton().text[0]
        'ananab'
        """
        return SuffixAutomaton._wrap(self._native.across_reversal(options(None)))


class SuffixArray(Index):
    """The suffix array with its LCP array: the fastest to build, and what most analyses need.

    Iterating gives the `Position` of each non-empty suffix, in sorted order. See `Index`.

    Locating a pattern of m symbols takes O(m log n) at worst, and about O(m + log n) on real text.

    >>> array = endpos.SuffixArray("banana")
    >>> array.count("ana"), [suffix.offset for suffix in array]
    (2, [5, 3, 1, 0, 4, 2])
    """

    __slots__ = ()
    structure = "array"

    @classmethod
    def extract(
        cls, index: Index, *, progress: OnProgress = None, memory_budget: int | None = None
    ) -> "SuffixArray":
        """The array of another index's text, which is read off a tree or a CDAWG.

        It is `index.convert("array")`.

        >>> endpos.SuffixArray.extract(endpos.SuffixTree("banana")).raw_suffixes().tolist()
        [5, 3, 1, 0, 4, 2]
        """
        how = options(progress, memory_budget)
        return cls._wrap(native_of(index, Index).convert(cls.structure, how))

    def suffixes(self) -> Table:
        """Rows of `document` and `offset` for the suffixes, in sorted order.

        O(n), in 16 bytes for each.

        >>> endpos.SuffixArray(["ab", "ab"]).suffixes().tolist()
        [(0, 0), (1, 0), (0, 1), (1, 1)]
        """
        return positions(_endpos.suffixes(self._native, 0, len(self)))

    def raw_suffixes(self) -> NDArray[np.integer[Any]]:
        """A read-only view of the stored array.

        For one document its values are offsets. For several, they count on through the documents,
        each taking its length plus one. O(1).

        >>> endpos.SuffixArray(["ab", "ab"]).raw_suffixes().tolist()
        [0, 3, 1, 4]
        """
        return _endpos.raw_array(self._native, False)

    def lcp(self) -> NDArray[np.integer[Any]]:
        """A read-only view of the length that each suffix shares with the one before it. O(1).

        >>> endpos.SuffixArray("banana").lcp().tolist()
        [0, 1, 3, 0, 0, 2]
        """
        return _endpos.raw_array(self._native, True)

    def bwt(self) -> Piece:
        """The symbol before each suffix, or for a whole document its last symbol. O(n).

        >>> endpos.SuffixArray("banana").bwt()
        'nnbaaa'
        """
        return _endpos.bwt(self._native)

    def __iter__(self) -> Iterator[Position]:
        step = 1 << 12
        for start in range(0, len(self), step):
            some = positions(_endpos.suffixes(self._native, start, step))
            yield from map(Position._make, some.tolist())


STRUCTURES: dict[str, type[Index]] = {
    kind.structure: kind
    for kind in (SuffixAutomaton, Cdawg, SuffixTree, SuffixArray, SuccinctAutomaton)
}

Recipe: TypeAlias = tuple[Callable[..., Index], tuple[Any, ...]]


def recipe(kind: type[Index], native: _endpos.Indexes, shard: int) -> Recipe:
    """A function and its arguments that make one of these indexes again."""
    if issubclass(kind, SuccinctAutomaton):
        # Its file is about as small as its text, and needs neither decoding nor a build.
        return kind._from_bytes, (native.to_bytes(shard), native.symbol_type)
    return kind, (Text._wrap(native.text(shard)),)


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
    if isinstance(index, Matcher):
        raise TypeError(f"this needs {name} on one machine; endpos.open(folder) opens the shards")
    raise TypeError(message)
