"""Questions about a whole text.

A substring is named by the `document` and `offset` of its first occurrence. Ties go to the earliest
first occurrence, and then to the shorter substring.
"""

from collections.abc import Iterable
from typing import Literal

from . import _endpos
from ._index import SuffixArray, SuffixAutomaton, native_of
from ._searchable import Searchable
from ._text import Text
from ._types import Extensions, Numbers, OnProgress, Substring, Symbols, SymbolType, Table
from ._values import flatten, natural, options, table

_SUBSTRING = "document offset length count"
_COMMON = "document offset length documents"
_FACTOR = "document offset length source_document source_offset symbol"


def _substrings(index: Searchable, values: Numbers) -> list[Substring]:
    return [
        Substring(
            document, offset, length, count, index.document(document, offset, offset + length)
        )
        for document, offset, length, count in table(values, _SUBSTRING).tolist()
    ]


def _best(array: SuffixArray, by_coverage: bool, times: int) -> Substring | None:
    values = _endpos.best_substring(native_of(array, SuffixArray), by_coverage, times)
    return next(iter(_substrings(array, values)), None)


def longest_repeat(array: SuffixArray) -> Substring | None:
    """The longest substring that occurs twice or more, or `None`. O(n).

    >>> repeat = endpos.longest_repeat(endpos.SuffixArray("banana"))
    >>> repeat, repeat.symbols
    (Substring(document=0, offset=1, length=3, count=2), 'ana')
    """
    return _best(array, False, 2)


def longest_occurring(array: SuffixArray, times: int) -> Substring | None:
    """The longest non-empty substring that occurs at least `times` times, or `None`. O(n).

    >>> endpos.longest_occurring(endpos.SuffixArray("banana"), 3).symbols
    'a'
    """
    return _best(array, False, natural("times", times))


def greatest_coverage(array: SuffixArray) -> Substring | None:
    """The non-empty substring with the greatest length times count, or `None`. O(n).

    >>> endpos.greatest_coverage(endpos.SuffixArray("abxab")).symbols
    'abxab'
    """
    return _best(array, True, 1)


def greatest_repeat_coverage(array: SuffixArray) -> Substring | None:
    """As `greatest_coverage`, among the substrings that occur twice or more. O(n).

    >>> endpos.greatest_repeat_coverage(endpos.SuffixArray("abxab")).symbols
    'ab'
    """
    return _best(array, True, 2)


def maximal_repeats(
    array: SuffixArray,
    *,
    by: Literal["length", "count", "coverage"] = "length",
    top: int | None = None,
    min_length: int = 1,
    min_count: int = 2,
    acgt_only: bool = False,
    progress: OnProgress = None,
    memory_budget: int | None = None,
) -> Table:
    """The substrings that occur twice or more, and less often when lengthened on either side.

    The columns are `document`, `offset`, `length` and `count`. The greatest `by` comes first, where
    coverage is length times count, and `top` keeps only the first rows. O(n + r log r) for r rows.
    With `acgt_only`, other letters match nothing, so gaps of N are no repeats.

    >>> endpos.maximal_repeats(endpos.SuffixArray("banana"), by="count").tolist()
    [(0, 1, 1, 3), (0, 1, 3, 2)]
    """
    values = _endpos.maximal_repeats(
        native_of(array, SuffixArray),
        by,
        None if top is None else natural("top", top),
        (natural("min_length", min_length), natural("min_count", min_count)),
        bool(acgt_only),
        options(progress, memory_budget),
    )
    return table(values, _SUBSTRING)


def distinct_by_length(
    array: SuffixArray, *, progress: OnProgress = None, memory_budget: int | None = None
) -> Numbers:
    """How many distinct substrings there are of each length. The entry for length 0 is 0. O(n).

    >>> endpos.distinct_by_length(endpos.SuffixArray("banana")).tolist()
    [0, 3, 3, 3, 3, 2, 1]
    """
    how = options(progress, memory_budget)
    return _endpos.distinct_by_length(native_of(array, SuffixArray), how)


def sorted_substrings(
    array: SuffixArray,
    ks: Iterable[int],
    *,
    progress: OnProgress = None,
    memory_budget: int | None = None,
) -> Table:
    """For each k, the k-th distinct substring in sorted order, counting from 1.

    The columns are `document`, `offset`, `length` and `count`. A call takes O(n), and O(log n) for
    each k. A k past the last raises `IndexError`, and one below 1 `ValueError`.

    >>> endpos.sorted_substrings(endpos.SuffixArray("banana"), [1, 5]).tolist()  # a, anana
    [(0, 1, 1, 3), (0, 1, 5, 1)]
    """
    numbers, how = [natural("k", k, least=1) for k in ks], options(progress, memory_budget)
    return table(_endpos.sorted_substrings(native_of(array, SuffixArray), numbers, how), _SUBSTRING)


def count_non_overlapping(
    automaton: SuffixAutomaton,
    times: int,
    *,
    progress: OnProgress = None,
    memory_budget: int | None = None,
) -> int:
    """How many distinct substrings have `times` or more occurrences of which no two overlap.

    It takes O(n log n), and for each of the `classes` a binary search of up to `times` steps a try.

    >>> endpos.count_non_overlapping(endpos.SuffixAutomaton("aaaaaaa"), 3)  # a, aa
    2
    """
    native, how = native_of(automaton, SuffixAutomaton), options(progress, memory_budget)
    return _endpos.count_non_overlapping(native, natural("times", times), how)


def classes(
    automaton: SuffixAutomaton,
    *,
    min_count: int = 1,
    progress: OnProgress = None,
    memory_budget: int | None = None,
) -> Table:
    """The classes of substrings that end at the same positions, by first occurrence.

    `document`, `offset`, `length` and `count` describe a class's longest substring. The others are
    its suffixes, down to the length `shortest`. Only those with `min_count` occurrences are listed.
    O(n log n).

    >>> endpos.classes(endpos.SuffixAutomaton("banana"), min_count=2).tolist()
    [(0, 1, 1, 3, 1), (0, 1, 2, 2, 1), (0, 1, 3, 2, 2)]
    """
    native, how = native_of(automaton, SuffixAutomaton), options(progress, memory_budget)
    values = _endpos.classes(native, natural("min_count", min_count), how)
    return table(values, f"{_SUBSTRING} shortest")


def extensions(index: Searchable, pattern: Symbols) -> Extensions | None:
    """The context that all occurrences of a pattern share, or `None` if it does not occur.

    For an answer of e symbols it counts O(log e) patterns of up to 2e.

    >>> endpos.extensions(endpos.Cdawg("banana"), "n").two_sided.symbols
    'ana'
    """
    found = _substrings(index, _endpos.extensions(native_of(index, Searchable), pattern))
    return Extensions(*found) if found else None


def documents_containing(index: Searchable, pattern: Symbols) -> Table:
    """Each `document` with the pattern, with its first `offset`, `length` and `count` there.

    It takes O(1) for each occurrence, and O(d log d) for the d documents found.

    >>> found = endpos.documents_containing(endpos.Cdawg(["banana", "pear", "mango"]), "an")
    >>> found.document.tolist(), found.count.tolist()
    ([0, 2], [2, 1])
    """
    return table(_endpos.documents_containing(native_of(index, Searchable), pattern), _SUBSTRING)


def common_substrings(
    array: SuffixArray,
    *,
    min_documents: int | None = None,
    groups: Iterable[int] | None = None,
    acgt_only: bool = False,
    progress: OnProgress = None,
    memory_budget: int | None = None,
) -> Table:
    """Every longest substring that all documents have, or at least `min_documents`.

    The columns are `document`, `offset`, `length`, and `documents` for how many have it. Rows come
    by first occurrence. O(n log n) at worst, however many documents there are.

    `groups` gives the sizes of runs of documents that count as one, such as the contigs of each
    genome; `Reader.read_by_file` has them. With `acgt_only`, other letters match nothing.

    >>> array = endpos.SuffixArray(["abcde", "xbcdy", "zzcz"])
    >>> endpos.common_substrings(array, min_documents=2).tolist()  # bcd
    [(0, 1, 3, 2)]
    """
    native, how = native_of(array, SuffixArray), options(progress, memory_budget)
    sizes = _sizes(array, groups)
    if min_documents is None:
        min_documents = native.document_count if sizes is None else len(sizes)
    least = natural("min_documents", min_documents)
    return table(_endpos.common_substrings(native, least, sizes, bool(acgt_only), how), _COMMON)


def _sizes(array: SuffixArray, groups: Iterable[int] | None) -> list[int] | None:
    if groups is None:
        return None
    sizes = [natural("a group's size", size) for size in groups]
    if sum(sizes) != array.document_count:
        raise ValueError(
            f"the groups have {sum(sizes)} documents, but the text has {array.document_count}"
        )
    return sizes


def common_for_every_k(
    array: SuffixArray,
    *,
    groups: Iterable[int] | None = None,
    acgt_only: bool = False,
    progress: OnProgress = None,
    memory_budget: int | None = None,
) -> Table:
    """The first row of `common_substrings` for 1, 2 and more documents, while there is one.

    It costs one call of `common_substrings`, which explains the options.

    >>> endpos.common_for_every_k(endpos.SuffixArray(["abcde", "xbcdy", "zzcz"])).length.tolist()
    [5, 3, 1]
    """
    how = options(progress, memory_budget)
    native = native_of(array, SuffixArray)
    values = _endpos.common_substrings(native, None, _sizes(array, groups), bool(acgt_only), how)
    return table(values, _COMMON)


def duplicates(
    array: Searchable | Text,
    min_length: int,
    *,
    keep_first: bool = False,
    whole_words: bool = False,
    progress: OnProgress = None,
    memory_budget: int | None = None,
) -> Table:
    """The ranges that repeats of at least `min_length` symbols cover.

    The columns are `document`, `start`, `end` and `length`. Ranges that touch are merged. With
    `keep_first`, only what has an earlier copy counts. `whole_words` shrinks each range to the
    words that it holds whole. `Reader.write_cleaned` writes the files without the ranges.

    The first argument is any index, shards or a `Text`. A `SuffixArray` answers in O(n). The rest
    are searched without an index, and what does not fit the budget goes to scratch files in
    `TMPDIR`. `Reader.duplicates` does that for files of any size.

    >>> endpos.duplicates(endpos.SuffixArray(["xabcdy", "zabcdw"]), 4, keep_first=True).tolist()
    [(1, 1, 5, 4)]
    """
    asked = natural("min_length", min_length), keep_first, whole_words
    how = options(progress, memory_budget)
    if isinstance(array, Text):
        values = _endpos.duplicates_in_text(array._native, asked, how)
    elif isinstance(array, SuffixArray) and not whole_words:
        values = _endpos.duplicates_in_array(array._native, asked, how)
    else:
        values = _endpos.duplicates_in_index(native_of(array, Searchable), asked, how)
    return table(values, "document start end length")


def factorize(
    array: SuffixArray, *, progress: OnProgress = None, memory_budget: int | None = None
) -> Table:
    """The greedy LZ77 factors, in order, each with its `document`, `offset` and `length`.

    A copy has its earliest occurrence in `source_document` and `source_offset`. A new symbol has
    its number, or its code point, in `symbol`. The columns that do not apply are -1. It takes O(n),
    and O(log n) for each factor. The array then keeps its inverse, 4 bytes for each symbol.

    >>> factors = endpos.factorize(endpos.SuffixArray("abababb"))
    >>> factors.length.tolist(), factors.source_offset.tolist()
    ([1, 1, 4, 1], [-1, -1, 0, 1])
    """
    how = options(progress, memory_budget)
    return table(_endpos.factorize(native_of(array, SuffixArray), how), _FACTOR)


def decode(factors: Table, *, document_count: int, symbol_type: SymbolType) -> Text:
    """The text that factors spell: the inverse of `factorize`, apart from names.

    O(n). A factor that does not fit the text before it raises `ValueError`, and a text past
    `MAX_SIZE` raises `OverflowError`.

    >>> factors = endpos.factorize(endpos.SuffixArray("abababb"))
    >>> list(endpos.decode(factors, document_count=1, symbol_type="char"))
    ['abababb']
    """
    values, count = flatten("factors", factors, _FACTOR), natural("document_count", document_count)
    return Text._wrap(_endpos.decode(values, count, symbol_type))
