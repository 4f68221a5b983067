"""Matching symbol by symbol."""

from typing import Any

from . import _endpos
from ._types import Symbol, Symbols, Table
from ._values import bound, describe, optional, positions


class Cursor:
    """Reads a query symbol by symbol, and follows its match. An index's `cursor()` makes one.

    The match is the longest suffix of all that was read that occurs in the text. A query of m
    symbols takes O(m) steps in each shard, though one push can take several. Symbols of the wrong
    kind raise `TypeError`. Against bytes, a `str` is read as its UTF-8, and lengths count bytes.

    >>> cursor = endpos.SuffixAutomaton(["stone", "north"]).cursor()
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
        """Reads several symbols, and returns the match's new length.

        >>> cursor = endpos.Cdawg("banana").cursor()
        >>> cursor.extend("cyan"), cursor.occurrences().offset.tolist()
        (2, [1, 3])
        """
        return self._native.extend(symbols)

    def back_off(self) -> int:
        """Shortens the match to its longest suffix that something follows. Returns its length.

        This is the back-off of an n-gram model with no bound on n.

        >>> cursor = endpos.Cdawg("banana").cursor()
        >>> cursor.extend("nana"), cursor.back_off(), cursor.continuations()
        (4, 3, {'n': 1})
        """
        return self._native.back_off()

    def reset(self) -> None:
        """Forgets everything that was read."""
        self._native.reset()

    @property
    def match_length(self) -> int:
        """The length of the match."""
        return self._native.match_length()

    def count(self) -> int:
        """How often the match occurs. O(1)."""
        return self._native.count()

    def occurrences(self, *, limit: int | None = None) -> Table:
        """Where the match occurs, as the index's `occurrences` gives it."""
        return positions(self._native.occurrences(bound("limit", limit)))

    def continuations(self, *, top: int | None = None) -> dict[Any, int]:
        """What follows the match, as the index's `continuations` gives it. Tokens are ids."""
        return dict(self._native.continuations(optional("top", top)))

    def copy(self) -> "Cursor":
        """Another cursor at the same match, in O(1) for each shard.

        >>> cursor = endpos.Cdawg("banana").cursor()
        >>> cursor.push("b"), cursor.copy().push("a"), cursor.match_length
        (1, 2, 1)
        """
        return Cursor._wrap(self._native.copy())

    __copy__ = copy

    def __deepcopy__(self, memo: object) -> "Cursor":
        return self.copy()

    def __repr__(self) -> str:
        return describe(self, match_length=self.match_length)
