"""What queries share with the text.

`queries` is one query or any iterable of them, in the forms that a text has. No match crosses the
end of a query or of a document.
"""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any, Literal, overload

import numpy as np

from . import _endpos
from ._index import native_of
from ._searchable import Matcher, Searchable
from ._sequences import Sequences
from ._text import Text, sequences
from ._types import Documents, Numbers, OnProgress, Span, Symbols, Table
from ._values import natural, options, table
from ._warnings import warn


def matcher(index: object) -> Matcher:
    if not isinstance(index, Matcher):
        raise TypeError(f"this needs an index or shards, not {type(index).__name__}")
    return index


def by_query(queries: Sequences, values: np.ndarray[Any, Any], lengths: Numbers) -> Any:
    """Gives values that lie end to end the shape that the queries came in."""
    if queries.is_single:
        return values
    if isinstance(queries.source, np.ndarray):
        return values.reshape(queries.source.shape)
    return [values[start:end] for start, end in pairwise([0, *lengths.cumsum().tolist()])]


@overload
def match_lengths(index: Matcher, queries: Symbols, *, progress: OnProgress = None) -> Numbers: ...  # type: ignore[overload-overlap]
@overload
def match_lengths(
    index: Matcher, queries: Iterable[Symbols], *, progress: OnProgress = None
) -> list[Numbers]: ...
def match_lengths(index: Matcher, queries: Documents, *, progress: OnProgress = None) -> Any:
    """For each symbol, the length of the longest piece that ends with it and occurs in the text.

    `queries` is one query or any iterable of them, in the forms that a text has. The answer has
    their shape: an array for one query or for an array of rows, and a list of arrays for any other
    collection.

    Padding in the rows of an array is matched like any token. With a mask that is 1 for real
    tokens, pass `[np.extract(keep, row) for row, keep in zip(ids, mask)]`.

    It takes O(m) steps in each shard for m symbols, on all threads, and is fastest against an
    automaton. A query of the wrong kind raises `TypeError`, and so does a `str` that is not ASCII
    against bytes, since offsets and lengths would count its bytes.

    >>> index = endpos.SuffixAutomaton(["stone", "north"])
    >>> endpos.match_lengths(index, "onerx").tolist()
    [1, 2, 3, 1, 0]
    >>> [lengths.tolist() for lengths in endpos.match_lengths(index, ["to", "x"])]
    [[1, 2], [0]]
    """
    given = sequences(queries)
    return by_query(given, *matcher(index)._match_lengths(given, options(progress)))


@overload
def matching_statistics(  # type: ignore[overload-overlap]
    index: Matcher, queries: Symbols, *, progress: OnProgress = None
) -> Table: ...
@overload
def matching_statistics(
    index: Matcher, queries: Iterable[Symbols], *, progress: OnProgress = None
) -> list[Table]: ...
def matching_statistics(index: Matcher, queries: Documents, *, progress: OnProgress = None) -> Any:
    """As `match_lengths`, with a row for each symbol: `length`, `count`, `document` and `offset`.

    The last two give the match's first occurrence. For length 0 they are -1, and the count is 0.
    Finding it adds O(log n) for each symbol.

    >>> matches = endpos.matching_statistics(endpos.Cdawg(["stone", "north"]), "onerx")
    >>> matches.length.tolist(), matches.count.tolist()
    ([1, 2, 3, 1, 0], [2, 1, 1, 1, 0])
    """
    given = sequences(queries)
    values, lengths = matcher(index)._matching_statistics(given, options(progress))
    return by_query(given, table(values, "length count document offset"), lengths)


def _warn_of_one_strand(index: object, both_strands: bool | None) -> None:
    if both_strands is None and isinstance(index, Searchable) and index._native.has_other_strand():
        note = (
            "only the stored strand is searched; both_strands=True searches its reverse "
            "complement too, and both_strands=False says that one is meant"
        )
        warn([note])


def novelty(
    index: Matcher,
    queries: Documents,
    *,
    max_n: int = 10,
    both_strands: bool | None = None,
    acgt_only: bool = False,
    progress: OnProgress = None,
) -> Table:
    """Rows of `n`, `novel` and `total`: how many of the queries' n-grams are absent from the text.

    There is a row for each n from 1 to `max_n`, and all come from one pass over the queries, which
    costs and raises what `match_lengths` does. N-grams are counted by position, and n counts the
    index's symbols: characters, bytes or tokens.

    All queries are pooled in one table; for a table of each, call it for each. A `total` of 0 means
    that no query has n symbols, so that the share of novel n-grams is undefined.

    `both_strands` and `acgt_only` are those of `maximal_matches`. A cluster takes neither.

    Padding in the rows of an array is matched like any token. With a mask that is 1 for real
    tokens, pass `[np.extract(keep, row) for row, keep in zip(ids, mask)]`.

    >>> curve = endpos.novelty(endpos.Cdawg(["stone", "north"]), "onerx", max_n=4)
    >>> (curve.novel / curve.total).round(2).tolist()
    [0.2, 0.5, 0.67, 1.0]
    >>> index = endpos.Cdawg("stone")
    >>> [endpos.novelty(index, [query], max_n=2).tolist() for query in ["tos", "x"]]
    [[(1, 0, 3), (2, 1, 2)], [(1, 1, 1), (2, 0, 0)]]
    """
    if natural("max_n", max_n) > _endpos.MAX_SIZE // 100:
        raise ValueError(f"max_n is the number of rows, and {max_n} is too many")
    how = options(progress)
    _warn_of_one_strand(index, both_strands)
    if not (both_strands or acgt_only):
        values = matcher(index)._novelty(sequences(queries), max_n, how)
    elif isinstance(index := matcher(index), Searchable):
        source = sequences(queries).source
        values = _endpos.read_novelty(
            index._native, source, max_n, bool(both_strands), bool(acgt_only), how
        )
    else:
        raise TypeError(
            "both_strands and acgt_only work on one machine; endpos.open(folder) opens the shards"
        )
    return table(values, "n novel total")


def maximal_matches(
    index: Searchable,
    queries: Documents,
    *,
    min_length: int = 1,
    both_strands: bool | None = None,
    acgt_only: bool = False,
    progress: OnProgress = None,
) -> Table:
    """The pieces of the queries that occur in the text and lie in no longer such piece.

    The columns are those of a `Span`: `query`, `start`, `end`, `length`, `count`, `document` and
    `offset`. `start` and `end` are in the query; `document` and `offset` give the first occurrence
    in the indexed text. Rows come by query and start. It costs at most what `matching_statistics`
    does.

    `both_strands` answers as if each document's reverse complement were indexed too, at twice the
    cost, and adds the column `strand`. That is 1 if the span occurs as it is. Otherwise it is -1,
    and the position is its reverse complement's. Left out, it is off, and DNA or RNA that was read
    from FASTA or FASTQ gives an `InputWarning`. With `acgt_only`, other letters match nothing.

    >>> spans = endpos.maximal_matches(endpos.Cdawg(["stone", "north"]), "stort", min_length=2)
    >>> spans[["start", "end", "length", "document", "offset"]].tolist()
    [(0, 3, 3, 0, 0), (2, 5, 3, 1, 1)]
    """
    native, least = native_of(index, Searchable), natural("min_length", min_length)
    source, how = sequences(queries).source, options(progress)
    _warn_of_one_strand(index, both_strands)
    columns = "query start end length count document offset"
    if not (both_strands or acgt_only):
        return table(_endpos.maximal_matches(native, source, least, how), columns)
    values = _endpos.read_matches(native, source, least, bool(both_strands), bool(acgt_only), how)
    return table(values, f"{columns} strand" if both_strands else columns)


def longest_common_substring(
    index: Searchable, other: Documents, *, progress: OnProgress = None
) -> Span | None:
    """The longest piece of another text that occurs in the indexed one, and of those the first.

    It is `None` if they share no symbol. It costs what `maximal_matches` does, so index the shorter
    text.

    >>> endpos.longest_common_substring(endpos.Cdawg("abxcd"), "cdyab")
    Span(query=0, start=3, end=5, length=2, count=1, document=0, offset=0)
    """
    native, source = native_of(index, Searchable), sequences(other).source
    found = _endpos.longest_common_substring(native, source, options(progress))
    return None if found is None else Span(*found)


def mems(
    array: Searchable,
    queries: Documents,
    *,
    min_length: int = 20,
    uniqueness: Literal["none", "in_reference", "in_both"] = "none",
    progress: OnProgress = None,
    memory_budget: int | None = None,
) -> Table:
    """The maximal exact matches: rows of `query`, `start`, `length`, `document` and `offset`.

    `start` is in the query, and `document` and `offset` are in the indexed text.

    `uniqueness` says where a match must occur only once; the three choices are MUMmer's
    `-maxmatch`, `-mumreference` and `-mum`. For the other strand of DNA, pass a query's reverse
    complement as another query.

    It takes any index or shards. On arrays a call takes O(n), so pass all queries at once. It adds
    O(log n) for each match, and at most one search of each array for each symbol of a query.

    >>> endpos.mems(endpos.SuffixArray("GATTACATTAG"), "CCATTAC", min_length=4).tolist()
    [(0, 1, 5, 0, 5), (0, 2, 5, 0, 1)]
    """
    native, least = native_of(array, Searchable), natural("min_length", min_length)
    how = options(progress, memory_budget)
    values = _endpos.mems(native, sequences(queries).source, least, uniqueness, how)
    return table(values, "query start length document offset")


def dot_plot(
    index: Searchable,
    queries: Documents,
    *,
    min_length: int = 20,
    uniqueness: Literal["none", "in_reference", "in_both"] = "none",
    both_strands: bool = True,
    progress: OnProgress = None,
    memory_budget: int | None = None,
) -> str:
    """A picture of the `mems`, as SVG, with the indexed text along x and the queries along y.

    Records have their names, and so have the queries if they are a `Text`. For anything but DNA,
    turn off `both_strands`. It costs what `mems` does for each strand, and holds no matches.

    >>> svg = endpos.dot_plot(endpos.SuffixArray("GATTACAGGC"), "GCCTGTAATC", min_length=8)
    >>> "1 reverse match" in svg
    True
    """
    native, least = native_of(index, Searchable), natural("min_length", min_length)
    names = queries._native.names() if isinstance(queries, Text) else None
    source, how = sequences(queries).source, options(progress, memory_budget)
    return _endpos.dot_plot(native, source, names or [], least, uniqueness, bool(both_strands), how)
