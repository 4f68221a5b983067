"""Occurrences with mismatches, with IUPAC codes, or on either strand."""

from . import _endpos
from ._index import native_of
from ._searchable import Searchable
from ._text import one_or_many
from ._types import Documents, OnProgress, Table
from ._values import bound, natural, options, table


def approximate_occurrences(
    index: Searchable,
    patterns: Documents,
    *,
    mismatches: int = 0,
    iupac: bool = False,
    both_strands: bool = False,
    limit: int | None = None,
    progress: OnProgress = None,
    memory_budget: int | None = None,
) -> Table:
    """Where one pattern, or each of a list, occurs with at most so many substitutions.

    The columns are `pattern`, `document`, `offset`, `mismatches` and `strand`. Rows come by pattern
    and position, and `limit` keeps the earliest of each pattern. `mismatches` is for any symbol
    type; the other two options raise `ValueError` for tokens.

    With `iupac`, a pattern's code matches each base that it stands for, and itself. With
    `both_strands`, its reverse complement is searched for too, and has the `strand` -1 in place of
    1; the offset is still the left end. Either option lets T and U match each other.

    It walks the index from each of `mismatches + 1` pieces of a pattern, on all threads, and never
    takes much longer than a scan of the text for each. Rows that would pass the budget, or without
    one the free memory, raise `MemoryError`.

    >>> genome = endpos.SuffixArray("GATTACATGTTAT")
    >>> endpos.approximate_occurrences(genome, "ATTAC", mismatches=2, both_strands=True).tolist()
    [(0, 0, 1, 0, 1), (0, 0, 8, 2, 1), (0, 0, 8, 1, -1)]
    """
    native = native_of(index, Searchable)
    given = one_or_many(patterns)
    tolerated = natural("mismatches", mismatches), bool(iupac), bool(both_strands)
    how = options(progress, memory_budget)
    values = _endpos.approximate_occurrences(
        native, given.source, given.expected, tolerated, bound("limit", limit), how
    )
    return table(values, "pattern document offset mismatches strand")


def approximate_counts(
    index: Searchable,
    patterns: Documents,
    *,
    mismatches: int = 0,
    iupac: bool = False,
    both_strands: bool = False,
    progress: OnProgress = None,
    memory_budget: int | None = None,
) -> Table:
    """A row for each pattern: the `count` of its `approximate_occurrences`, at their cost.

    `forward` and `reverse` say how many of them are on each strand.

    >>> genome = endpos.SuffixArray("GATTACATGTAAT")
    >>> endpos.approximate_counts(genome, ["ATTRC", "CC"], iupac=True, both_strands=True).tolist()
    [(2, 1, 1), (0, 0, 0)]
    """
    native = native_of(index, Searchable)
    given = one_or_many(patterns)
    tolerated = natural("mismatches", mismatches), bool(iupac), bool(both_strands)
    how = options(progress, memory_budget)
    values = _endpos.approximate_counts(native, given.source, given.expected, tolerated, how)
    return table(values, "count forward reverse")
