"""Words to find in texts."""

from collections.abc import Iterable, Iterator
from typing import Any

from . import _endpos
from ._changing import Changing
from ._columns import refuse_table, rows_of
from ._strings import string_of
from ._types import OnProgress, Piece, Symbols, SymbolType, Table
from ._values import describe, options, table
from ._warnings import warn_of_open_file


class Dictionary(Changing):
    """A set of words to find in texts, which takes and drops words at any time.

    `in`, `len` and iteration are those of the set, in the order of insertion. Costs are for m
    symbols in all words, which may reach 500,000,000. Threads can share it.

    >>> words = endpos.Dictionary(["a", "ab", "bab"])
    >>> len(words), words.symbol_count, "ab" in words, "b" in words, list(words)
    (3, 6, True, False, ['a', 'ab', 'bab'])
    """

    __slots__ = ()
    _native: _endpos.Dictionary

    def __init__(
        self, words: Iterable[Symbols] = (), *, symbol_type: SymbolType | None = None
    ) -> None:
        if string_of(words) is not None:
            raise TypeError("expected a list of words, but this is a single one")
        warn_of_open_file(words)
        refuse_table(words)
        self._native = _endpos.Dictionary(symbol_type)
        for word in rows_of(words) or words:
            self.insert(word)

    def insert(self, word: Symbols) -> bool:
        """Adds a word, and says whether it is new. Amortised O(log m) for each of its symbols.

        The empty word raises `ValueError`, and one that passes the size limit `OverflowError`.

        >>> words = endpos.Dictionary()
        >>> words.insert("he"), words.insert("he")
        (True, False)
        """
        return self._native.insert(word)

    def remove(self, word: Symbols) -> bool:
        """Removes a word, and says whether it was there.

        Amortised O(log m) for each of its symbols. No call pauses to rebuild the dictionary: each
        change does a share of that.

        >>> words = endpos.Dictionary(["he"])
        >>> words.remove("he"), words.remove("he")
        (True, False)
        """
        return self._native.remove(word)

    def count_matches(self, text: Symbols) -> int:
        """How often the words occur in a text, overlaps included, without listing them.

        O(log m) for each symbol of the text, however many matches there are.

        >>> endpos.Dictionary(["a", "ab", "bab"]).count_matches("ababab")
        8
        """
        return self._native.count_matches(text)

    def matches(self, text: Symbols, *, progress: OnProgress = None) -> Table:
        """The `start`, `end` and `length` of each occurrence of a word: by end, longest first.

        O(log m) for each symbol of the text and each match.

        >>> endpos.Dictionary(["he", "she", "hers"]).matches("ushers").tolist()
        [(1, 4, 3), (2, 4, 2), (2, 6, 4)]
        """
        return table(self._native.matches(text, options(progress)), "start end length")

    def __contains__(self, word: Symbols) -> bool:
        return self._native.contains_word(word)

    def __len__(self) -> int:
        return self._native.word_count()

    def __iter__(self) -> Iterator[Piece]:
        return iter(self._native.words())

    def __getstate__(self) -> tuple[Any, ...]:
        return list(self), self.symbol_type

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        Dictionary.__init__(self, state[0], symbol_type=state[1])

    def __repr__(self) -> str:
        return describe(self, symbol_type=self.symbol_type, words=len(self))
