"""Searching for documents by the patterns that they have."""

from ._matching import matcher
from ._searchable import Matcher
from ._text import one_or_many
from ._types import Documents, OnProgress, Table
from ._values import bound, options, table


def search_documents(
    index: Matcher,
    patterns: Documents,
    *,
    any: bool = False,
    without: Documents = (),
    limit: int | None = None,
    progress: OnProgress = None,
    memory_budget: int | None = None,
) -> Table:
    """The documents with all of the patterns, or `any` of them, and with none of those `without`.

    Each argument is one pattern or a list. Rows come in order, and `limit` keeps the first. They
    have the `document`, the `count` of the patterns' occurrences in it, and the `offset` and
    `length` of the earliest. Every document has all of no patterns.

    It lists the occurrences of the rarest pattern, or with `any` those of all. So a rare word with
    a common one costs little more than the rare one.

    >>> index = endpos.SuffixArray(["banana", "pear", "mango", "an apple"])
    >>> found = endpos.search_documents(index, ["an", "a"], without="go")
    >>> found.document.tolist(), found.count.tolist()
    ([0, 3], [5, 3])
    >>> endpos.search_documents(index, ["ear", "go"], any=True).document.tolist()
    [1, 2]
    """
    how = options(progress, memory_budget)
    values = matcher(index)._search_documents(
        one_or_many(patterns), bool(any), one_or_many(without), bound("limit", limit), how
    )
    return table(values, "document count offset length")
