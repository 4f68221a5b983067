"""The unbounded n-gram model, which predicts a symbol from the longest context that it can."""

import sys
from collections.abc import Iterable
from typing import Any, overload

from . import _endpos
from ._index import native_of
from ._matching import by_query, matcher
from ._searchable import Matcher, Searchable
from ._text import sequences
from ._types import Documents, OnProgress, Piece, Symbols, Table
from ._values import natural, options, table


def _max_n(max_n: int | None) -> int:
    return sys.maxsize if max_n is None else natural("max_n", max_n, least=1)


@overload
def score(  # type: ignore[overload-overlap]
    index: Matcher,
    queries: Symbols,
    *,
    max_n: int | None = None,
    progress: OnProgress = None,
    memory_budget: int | None = None,
) -> Table: ...
@overload
def score(
    index: Matcher,
    queries: Iterable[Symbols],
    *,
    max_n: int | None = None,
    progress: OnProgress = None,
    memory_budget: int | None = None,
) -> list[Table]: ...
def score(
    index: Matcher,
    queries: Documents,
    *,
    max_n: int | None = None,
    progress: OnProgress = None,
    memory_budget: int | None = None,
) -> Any:
    """How well the text predicts each symbol of each query: rows of `matched`, `count` and `total`.

    A symbol's context is the longest piece before it, within the query, that some symbol follows in
    the text, and `matched` is its length. `total` is how often a symbol follows it, and `count` how
    often this one does, so the probability is `count / total`. Nothing is smoothed. `max_n` keeps
    contexts below that many symbols.

    Like that of `match_lengths`, the answer has the shape of the queries: one table for one query
    or for an array of rows, and a list of tables for any other collection. It takes amortised O(1)
    steps for each symbol and shard, on all threads, and raises what `match_lengths` does.

    >>> scores = endpos.score(endpos.SuffixAutomaton("banana"), "bnana")
    >>> scores.matched.tolist(), (scores.count / scores.total).round(2).tolist()
    ([0, 1, 1, 2, 3], [0.17, 0.0, 1.0, 1.0, 1.0])
    """
    given = sequences(queries)
    values, lengths = matcher(index)._score(given, _max_n(max_n), options(progress, memory_budget))
    return by_query(given, table(values, "matched count total"), lengths)


def sample(
    index: Searchable,
    prompt: Symbols,
    length: int = 100,
    *,
    seed: int = 0,
    max_n: int | None = None,
) -> Piece:
    """`length` symbols to follow a prompt, each drawn with the probability that `score` gives it.

    A seed gives the same symbols on every structure and sharding, and in the command. Long contexts
    mostly have one continuation, so the text is quoted at length unless `max_n` keeps them short.
    With a tokenizer, a `str` prompt gets a `str`, and ids get ids.

    Each draw takes O(the different symbols that follow its context).

    >>> endpos.sample(endpos.Cdawg("banana"), "b", 5)
    'anana'
    """
    native = native_of(index, Searchable)
    # `natural` would cut a seed of 64 bits short.
    natural("seed", seed)
    if seed >= 1 << 64:
        raise ValueError(f"seed must be below 2**64, not {seed}")
    count = natural("length", length)
    drawn = _endpos.sample(native, prompt, count, _max_n(max_n), seed, options(None))
    if index._tokenizer is None or not isinstance(prompt, str):
        return drawn
    return index._tokenizer.spell(drawn, bool(prompt)).decode(errors="replace")
