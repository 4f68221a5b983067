"""Words to find in texts."""

from collections.abc import Iterable, Iterator
from typing import Any

from . import _endpos
from ._dynamic import Changing
from ._types import OnProgress, Piece, Symbols, SymbolType, Table
from ._values import control, describe, table


class Dictionary(Changing):
    """A set of words to find in texts, which takes and drops words at any time.

    `in`, `len` and iteration are those of the set, in the order of insertion.

    >>> words = Dictionary(["a", "ab", "bab"])
    >>> words.count_matches("ababab"), words.remove("ab"), words.matches("bab").tolist()
    (8, True, [(1, 2), (0, 3)])
    """

    __slots__ = ()
    _native: _endpos.Dictionary

    def __init__(
        self, words: Iterable[Symbols] = (), *, symbol_type: SymbolType | None = None
    ) -> None:
        if isinstance(words, str | bytes):
            raise TypeError("expected a list of words, but this is a single one")
        self._native = _endpos.Dictionary(symbol_type)
        for word in words:
            self.insert(word)

    def insert(self, word: Symbols) -> bool:
        """Adds a word, which must not be empty, and says whether it is new."""
        return self._native.insert(word)

    def remove(self, word: Symbols) -> bool:
        """Removes a word, and says whether it was there."""
        return self._native.remove(word)

    def count_matches(self, text: Symbols) -> int:
        """How often the words occur in a text, overlaps included, without listing them."""
        return self._native.count_matches(text)

    def matches(self, text: Symbols, *, progress: OnProgress = None) -> Table:
        """The `start` and `end` of each occurrence of a word: by end, and the longest first."""
        return table(self._native.matches(text, control(progress)), "start end")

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
