"""Documents that grow and go."""

import operator
from typing import Any, Literal

import numpy as np

from . import _endpos
from ._changing import Changing
from ._text import Text
from ._types import Draft, OnProgress, Piece, Position, Symbol, Symbols, SymbolType, Table
from ._values import bound, describe, natural, options, position, positions

Strategy = Literal["most_frequent", "most_recent", "earliest"]


class DynamicAutomaton(Changing):
    """An index of open documents, which take symbols in any interleaving and can be removed.

    Answers are exact after every change. Documents are numbered from 0 as they are opened, and no
    number is used twice. `len` is the number of symbols, n. Threads can share it.

    A query takes O(pattern + log n) unless it says otherwise. A document that is not open raises
    `KeyError`, and a change past 500,000,000 symbols plus documents `OverflowError`.

    >>> history = endpos.DynamicAutomaton()
    >>> first, second = history.open_document(), history.open_document()
    >>> history.push(first, "a")
    >>> history.extend(second, "xab")
    >>> history.push(first, "b")
    >>> history.count("ab"), "ax" in history, history.document(first), list(history.to_text())
    (2, False, 'ab', ['ab', 'xab'])
    """

    __slots__ = ()
    _native: _endpos.DynamicAutomaton

    def __init__(self, *, symbol_type: SymbolType | None = None) -> None:
        self._native = _endpos.DynamicAutomaton(symbol_type)

    def open_document(self) -> int:
        """Adds an empty document, and returns its number. O(log n)."""
        return self._native.open_document()

    def push(self, document: int, symbol: Symbol) -> None:
        """Appends one symbol to a document, in amortised O(log n)."""
        self._native.push(document, symbol)

    def extend(self, document: int, symbols: Symbols, *, progress: OnProgress = None) -> None:
        """Appends symbols as `push` would. If it is interrupted, those before that stay."""
        self._native.extend(document, symbols, options(progress))

    def remove_document(self, document: int) -> None:
        """Removes a document from every answer, in amortised O(log n) for each of its symbols.

        No call pauses to rebuild the automaton: each change does a share of that.

        >>> history = endpos.DynamicAutomaton()
        >>> for document in ["abab", "ab"]:
        ...     history.extend(history.open_document(), document)
        >>> history.remove_document(0)
        >>> history.count("ab"), history.count("ba"), history.document_ids()
        (1, 0, [1])
        """
        self._native.remove_document(document)

    @property
    def document_count(self) -> int:
        """The number of open documents."""
        return self._native.document_count()

    def document_ids(self) -> list[int]:
        """The numbers of the open documents, in order. O(1) for each."""
        return self._native.document_ids()

    def document(self, document: int) -> Piece:
        """A copy of a document: a `str`, `bytes` or an array of tokens."""
        return self._native.document(document)

    def to_text(self) -> Text:
        """A copy of the open documents, in the order of `document_ids`. O(n)."""
        return Text(self._native.documents(), symbol_type=self.symbol_type)

    def contains(self, pattern: Symbols) -> bool:
        """Whether the pattern occurs: `pattern in automaton`."""
        return self._native.count(pattern) > 0

    __contains__ = contains

    def count(self, pattern: Symbols) -> int:
        """How often the pattern occurs, overlaps included."""
        return self._native.count(pattern)

    def first_occurrence(self, pattern: Symbols) -> Position | None:
        """The occurrence whose last symbol was pushed first, whichever document it is in.

        >>> history = endpos.DynamicAutomaton()
        >>> old, new = history.open_document(), history.open_document()
        >>> history.extend(new, "cab")
        >>> history.extend(old, "ab")
        >>> history.first_occurrence("ab"), history.latest_occurrence("ab")
        (Position(document=1, offset=1), Position(document=0, offset=0))
        """
        return position(self._native.occurrence(pattern, False))

    def latest_occurrence(self, pattern: Symbols) -> Position | None:
        """The occurrence whose last symbol was pushed most recently."""
        return position(self._native.occurrence(pattern, True))

    def occurrences(self, pattern: Symbols, *, limit: int | None = None) -> Table:
        """Rows of `document` and `offset`, in order. With a `limit`, any that many of them.

        O(k log k) for k rows, and O(1) for each that was removed since the last rebuild.

        >>> history = endpos.DynamicAutomaton()
        >>> history.extend(history.open_document(), "banana")
        >>> history.occurrences("an").tolist()
        [(0, 1), (0, 3)]
        """
        return positions(self._native.occurrences(pattern, bound("limit", limit)))

    def continuations(self, pattern: Symbols) -> dict[Any, int]:
        """Each symbol that follows the pattern and how often it does, in symbol order.

        O(log n) for each.

        >>> history = endpos.DynamicAutomaton()
        >>> history.extend(history.open_document(), "abacab")
        >>> history.continuations("a")
        {'b': 2, 'c': 1}
        """
        return dict(self._native.continuations(pattern))

    def draft(
        self,
        document: int,
        budget: int,
        *,
        strategy: Strategy = "most_frequent",
        min_match_length: int = 1,
        min_probability: float = 0.0,
        factor: float | None = None,
        tree: bool = False,
    ) -> Draft:
        """Proposes up to `budget` symbols with which a document may go on.

        It finds the document's longest suffix that some open document continues, and lengthens that
        by the symbols that `strategy` chooses. A match shorter than `min_match_length` gives none.
        It ends before the product of its probabilities falls below `min_probability`, and has at
        most `factor` symbols for each of the match's. A symbol takes O(log n); by the most
        frequent, a context of more than 32 symbols may take that for each of its continuations.

        With `tree`, it proposes the most probable symbols on any branches, whatever the strategy,
        and the draft's `parents` give the shape.

        >>> history = endpos.DynamicAutomaton()
        >>> request = history.open_document()
        >>> history.extend(request, [1, 2, 3, 4, 1, 2, 5, 6, 1, 2])
        >>> history.draft(request, 2, strategy="most_recent")
        Draft(symbols=[5, 6], probabilities=[0.5, 1.0], match_length=2)
        """
        limits = min_match_length, min_probability, factor, tree
        return self._draft(operator.index(document), (), budget, strategy, *limits)

    def draft_after(
        self,
        context: Symbols,
        budget: int,
        *,
        strategy: Strategy = "most_frequent",
        min_match_length: int = 1,
        min_probability: float = 0.0,
        factor: float | None = None,
        tree: bool = False,
    ) -> Draft:
        """As `draft`, for a context that is no document. Matching it adds O(context).

        >>> history = endpos.DynamicAutomaton()
        >>> history.extend(history.open_document(), "to be or not")
        >>> history.draft_after("maybe", 3).symbols
        ' or'
        """
        limits = min_match_length, min_probability, factor, tree
        return self._draft(None, context, budget, strategy, *limits)

    def _draft(
        self,
        document: int | None,
        context: Symbols,
        budget: int,
        strategy: str,
        least: int,
        min_probability: float,
        factor: float | None,
        tree: bool,
    ) -> Draft:
        for name, value in ("min_probability", min_probability), ("factor", factor):
            if value is not None and not value >= 0:
                raise ValueError(f"{name} must be 0 or more, but is {value}")
        symbols, probabilities, match_length, parents = self._native.draft(
            document,
            context,
            natural("budget", budget),
            strategy,
            natural("min_match_length", least),
            (min_probability, factor, bool(tree)),
        )
        listed = symbols.tolist() if isinstance(symbols, np.ndarray) else symbols
        return Draft(listed, probabilities, match_length, parents)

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
