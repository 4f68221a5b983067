"""A window on a stream."""

import builtins
from collections.abc import Iterator
from typing import Any

import numpy as np

from . import _endpos
from ._changing import Changing
from ._text import Text
from ._types import Numbers, OnProgress, Symbol, Symbols, SymbolType, WindowMatch
from ._values import bound, describe, options


def _match(found: tuple[int, int, int] | None) -> WindowMatch | None:
    return None if found is None else WindowMatch(*found)


class SlidingTree(Changing):
    """The suffix tree of exactly the last `window` symbols of a stream.

    With a window of `None`, only `pop_front` drops symbols. Offsets count from the start of the
    stream. `len` and iteration give the symbols that are in the window. Threads can share it.

    Holding `MAX_SIZE` symbols, which takes a window that large, raises `OverflowError`.

    >>> tree = endpos.SlidingTree(3)
    >>> tree.extend("abcab")
    >>> "".join(tree), tree.symbol_count, tree.count("ab"), "abc" in tree, tree.range
    ('cab', 3, 1, False, range(2, 5))
    """

    __slots__ = ()
    _native: _endpos.SlidingTree

    def __init__(self, window: int | None, *, symbol_type: SymbolType | None = None) -> None:
        self._native = _endpos.SlidingTree(bound("window", window), symbol_type, 0)

    def push(self, symbol: Symbol) -> None:
        """Appends one symbol, and drops the oldest if the window is full, in amortised O(1)."""
        self._native.push(symbol)

    def extend(self, symbols: Symbols, *, progress: OnProgress = None) -> None:
        """Appends symbols as `push` would. If it is interrupted, those before that stay."""
        self._native.extend(symbols, options(progress))

    def pop_front(self) -> Any:
        """Removes the oldest symbol and returns it, in amortised O(1).

        An empty window raises `IndexError`.

        >>> tree = endpos.SlidingTree(None)
        >>> tree.extend("ab")
        >>> tree.pop_front(), tree.range
        ('a', range(1, 2))
        """
        symbol = self._native.pop_front()
        if symbol is None:
            raise IndexError("the window is empty")
        return symbol

    @property
    def window(self) -> int | None:
        """The most symbols that the tree keeps."""
        return None if self._native.window == bound("window", None) else self._native.window

    @property
    def range(self) -> builtins.range:
        """The offsets in the stream that the window covers."""
        return range(*self._native.range())

    def distinct_substrings(self) -> int:
        """How many different non-empty substrings the window has. O(1)."""
        return self._native.distinct_substrings()

    def contains(self, pattern: Symbols) -> bool:
        """Whether the pattern occurs in the window: `pattern in tree`. O(pattern)."""
        return self._native.contains(pattern)

    __contains__ = contains

    def count(self, pattern: Symbols) -> int:
        """How often the pattern occurs in the window, in O(pattern + occurrences)."""
        return self._native.count(pattern)

    def occurrences(self, pattern: Symbols) -> Numbers:
        """The offset in the stream of each occurrence in the window, in order.

        O(pattern + k log k) for k of them.

        >>> tree = endpos.SlidingTree(4)
        >>> tree.extend("banana")
        >>> tree.occurrences("a").tolist()
        [3, 5]
        """
        return self._native.occurrences(pattern)

    def longest_match(self, lookahead: Symbols) -> WindowMatch | None:
        """An occurrence in the window of the longest prefix of `lookahead` that has one.

        It is `None` if that prefix is empty. O(lookahead).

        >>> tree = endpos.SlidingTree(100)
        >>> tree.extend("xab")
        >>> tree.longest_match("ababb")
        WindowMatch(start=1, length=2, distance=2)
        """
        return _match(self._native.longest_match(lookahead, False))

    def longest_overlapping_match(self, lookahead: Symbols) -> WindowMatch | None:
        """As `longest_match`, but the match may run on into `lookahead`, as LZ77 allows.

        >>> tree = endpos.SlidingTree(100)
        >>> tree.extend("xab")
        >>> tree.longest_overlapping_match("ababb")
        WindowMatch(start=1, length=4, distance=2)
        """
        return _match(self._native.longest_match(lookahead, True))

    def longest_repeated_suffix(self) -> WindowMatch | None:
        """An earlier occurrence of the window's longest suffix that has one, or `None`. O(1).

        >>> tree = endpos.SlidingTree(100)
        >>> tree.extend("abcab")
        >>> tree.longest_repeated_suffix()
        WindowMatch(start=0, length=2, distance=3)
        """
        return _match(self._native.longest_repeated_suffix())

    def to_text(self) -> Text:
        """A copy of the window, as a text of one document. O(window)."""
        return Text([self._native.contents()[1]], symbol_type=self.symbol_type)

    def __len__(self) -> int:
        return self.symbol_count

    def __iter__(self) -> Iterator[Any]:
        _, symbols = self._native.contents()
        yield from symbols.tolist() if isinstance(symbols, np.ndarray) else symbols

    def __getstate__(self) -> tuple[Any, ...]:
        return *self._native.contents(), self.window, self.symbol_type

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        start, symbols, window, symbol_type = state
        self._native = _endpos.SlidingTree(bound("window", window), symbol_type, start)
        self.extend(symbols)

    def __repr__(self) -> str:
        return describe(self, symbol_type=self.symbol_type, window=self.window, range=self.range)
