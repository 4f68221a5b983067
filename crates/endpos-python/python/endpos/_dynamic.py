"""Documents that grow and go."""

from typing import Any, Literal, cast

import numpy as np

from . import _endpos
from ._text import Text
from ._types import Draft, OnProgress, Piece, Position, Symbol, Symbols, SymbolType, Table
from ._values import bound, components, control, describe, natural, position, positions

Strategy = Literal["most_frequent", "most_recent", "earliest"]


class Changing:
    """What the types that change share. Each has a lock, so threads can share it."""

    __slots__ = ("__weakref__", "_native")
    _native: _endpos.DynamicAutomaton | _endpos.Dictionary | _endpos.SlidingTree

    @property
    def symbol_type(self) -> SymbolType | None:
        """What a symbol is. Unless it was given, the first symbols decide."""
        return cast(SymbolType | None, self._native.symbol_type)

    def memory_usage(self) -> dict[str, int]:
        """The bytes in use, by component."""
        return components(self._native.memory_usage())


class DynamicAutomaton(Changing):
    """An index of open documents, which take symbols in any interleaving and can be removed.

    Answers are exact after every change. Documents are numbered from 0 as they are opened, and no
    number is used twice; one that is not open raises `KeyError`. `len` is the number of symbols.

    >>> history = DynamicAutomaton()
    >>> request = history.open_document()
    >>> history.extend(request, [1, 2, 3, 4, 1, 2])
    >>> history.count([1, 2]), history.draft(request, 2).symbols
    (2, [3, 4])
    """

    __slots__ = ()
    _native: _endpos.DynamicAutomaton

    def __init__(self, *, symbol_type: SymbolType | None = None) -> None:
        self._native = _endpos.DynamicAutomaton(symbol_type)

    def open_document(self) -> int:
        """Adds an empty document, and returns its number."""
        return self._native.open_document()

    def push(self, document: int, symbol: Symbol) -> None:
        """Appends one symbol to a document, in amortised O(log n)."""
        self._native.push(document, symbol)

    def extend(self, document: int, symbols: Symbols, *, progress: OnProgress = None) -> None:
        """Appends symbols to a document. If it is interrupted, those before that stay."""
        self._native.extend(document, symbols, control(progress))

    def remove_document(self, document: int) -> None:
        """Removes a document from every answer."""
        self._native.remove_document(document)

    @property
    def symbol_count(self) -> int:
        """The number of symbols in the open documents."""
        return self._native.symbol_count()

    @property
    def document_count(self) -> int:
        """The number of open documents."""
        return self._native.document_count()

    def document_ids(self) -> list[int]:
        """The numbers of the open documents, in order."""
        return self._native.document_ids()

    def document(self, document: int) -> Piece:
        """A copy of a document: a `str`, `bytes` or an array of tokens."""
        return self._native.document(document)

    def to_text(self) -> Text:
        """A copy of the open documents, in the order of `document_ids`."""
        return Text(self._native.documents(), symbol_type=self.symbol_type)

    def contains(self, pattern: Symbols) -> bool:
        """Whether the pattern occurs: `pattern in automaton`."""
        return self._native.count(pattern) > 0

    __contains__ = contains

    def count(self, pattern: Symbols) -> int:
        """How often the pattern occurs, overlaps included."""
        return self._native.count(pattern)

    def first_occurrence(self, pattern: Symbols) -> Position | None:
        """The occurrence whose last symbol was pushed first."""
        return position(self._native.occurrence(pattern, False))

    def latest_occurrence(self, pattern: Symbols) -> Position | None:
        """The occurrence whose last symbol was pushed most recently."""
        return position(self._native.occurrence(pattern, True))

    def occurrences(self, pattern: Symbols, *, limit: int | None = None) -> Table:
        """Rows of `document` and `offset`, in order. With a `limit`, any that many of them."""
        return positions(self._native.occurrences(pattern, bound("limit", limit)))

    def continuations(self, pattern: Symbols) -> dict[Any, int]:
        """Each symbol that follows the pattern and how often it does, in symbol order."""
        return dict(self._native.continuations(pattern))

    def draft(
        self,
        document: int,
        budget: int,
        *,
        strategy: Strategy = "most_frequent",
        min_match_len: int = 1,
    ) -> Draft:
        """Proposes up to `budget` symbols with which a document may go on.

        It finds the document's longest suffix that some open document continues, and lengthens that
        by the symbols that `strategy` chooses. A match shorter than `min_match_len` gives nothing.
        """
        return self._draft(natural("document", document), (), budget, strategy, min_match_len)

    def draft_after(
        self,
        context: Symbols,
        budget: int,
        *,
        strategy: Strategy = "most_frequent",
        min_match_len: int = 1,
    ) -> Draft:
        """As `draft`, for a context that is no document."""
        return self._draft(None, context, budget, strategy, min_match_len)

    def _draft(
        self, document: int | None, context: Symbols, budget: int, strategy: str, least: int
    ) -> Draft:
        symbols, probabilities, match_len = self._native.draft(
            document, context, natural("budget", budget), strategy, natural("min_match_len", least)
        )
        listed = symbols.tolist() if isinstance(symbols, np.ndarray) else symbols
        return Draft(listed, probabilities, match_len)

    def __len__(self) -> int:
        return self.symbol_count

    def __getstate__(self) -> tuple[Any, ...]:
        return self._native.history(), self.symbol_type

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        (next_number, runs), symbol_type = state
        self._native, opened = _endpos.DynamicAutomaton(symbol_type), -1
        for document, symbols in runs:
            if document > opened:
                self._native.skip_to(document)
                opened = self.open_document()
            self.extend(document, symbols)
        self._native.skip_to(next_number)

    def __repr__(self) -> str:
        return describe(
            self, symbol_type=self.symbol_type, symbols=len(self), documents=self.document_count
        )
