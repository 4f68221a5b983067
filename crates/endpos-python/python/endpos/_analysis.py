"""Questions about a whole text.

A substring is named by the `document` and `offset` of its first occurrence. Ties go to the earliest
first occurrence, and then to the shorter substring.
"""

from collections.abc import Iterable
from typing import Literal

from . import _endpos
from ._index import Index, SuffixArray, SuffixAutomaton, native_of
from ._text import Text
from ._types import Extensions, Numbers, OnProgress, Substring, Symbols, SymbolType, Table
from ._values import control, flatten, natural, table

_SUBSTRING = "document offset length count"
_COMMON = "document offset length documents"
_FACTOR = "document offset length source_document source_offset symbol"


def _substrings(index: Index, values: Numbers) -> list[Substring]:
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
    """The longest substring that occurs twice or more.

    >>> repeat = longest_repeat(SuffixArray("banana"))
    >>> repeat, repeat.symbols
    (Substring(document=0, offset=1, length=3, count=2), 'ana')
    """
    return _best(array, False, 2)


def longest_occurring(array: SuffixArray, times: int) -> Substring | None:
    """The longest non-empty substring that occurs at least `times` times."""
    return _best(array, False, natural("times", times))


def greatest_coverage(array: SuffixArray) -> Substring | None:
    """The non-empty substring with the greatest length times count."""
    return _best(array, True, 1)


def greatest_repeat_coverage(array: SuffixArray) -> Substring | None:
    """The substring with the greatest length times count, of those that occur twice or more."""
    return _best(array, True, 2)


def maximal_repeats(
    array: SuffixArray,
    *,
    by: Literal["length", "count", "coverage"] = "length",
    top: int | None = None,
    min_len: int = 1,
    min_count: int = 2,
    progress: OnProgress = None,
    memory_budget: int | None = None,
) -> Table:
    """The substrings that occur twice or more, and less often when lengthened on either side.

    The columns are `document`, `offset`, `length` and `count`. The greatest `by` comes first, where
    coverage is length times count, and `top` keeps only the first rows.
    """
    values = _endpos.maximal_repeats(
        native_of(array, SuffixArray),
        by,
        None if top is None else natural("top", top),
        natural("min_len", min_len),
        natural("min_count", min_count),
        control(progress, memory_budget),
    )
    return table(values, _SUBSTRING)


def distinct_by_length(
    array: SuffixArray, *, progress: OnProgress = None, memory_budget: int | None = None
) -> Numbers:
    """How many distinct substrings there are of each length. The entry for length 0 is 0."""
    how = control(progress, memory_budget)
    return _endpos.distinct_by_length(native_of(array, SuffixArray), how)


def sorted_substrings(
    array: SuffixArray,
    ks: Iterable[int],
    *,
    progress: OnProgress = None,
    memory_budget: int | None = None,
) -> Table:
    """For each k, the k-th distinct substring in sorted order, counting from 1.

    The columns are `document`, `offset`, `length` and `count`. A k past the last raises
    `IndexError`. A call takes O(n), and O(log n) for each k.
    """
    numbers, how = [natural("k", k, least=1) for k in ks], control(progress, memory_budget)
    return table(_endpos.sorted_substrings(native_of(array, SuffixArray), numbers, how), _SUBSTRING)


def count_non_overlapping(
    automaton: SuffixAutomaton,
    times: int,
    *,
    progress: OnProgress = None,
    memory_budget: int | None = None,
) -> int:
    """How many distinct substrings have `times` or more occurrences of which no two overlap."""
    native, how = native_of(automaton, SuffixAutomaton), control(progress, memory_budget)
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
    its suffixes, down to the length `shortest`.
    """
    native, how = native_of(automaton, SuffixAutomaton), control(progress, memory_budget)
    values = _endpos.classes(native, natural("min_count", min_count), how)
    return table(values, f"{_SUBSTRING} shortest")


def extensions(index: Index, pattern: Symbols) -> Extensions | None:
    """The context that all occurrences of a pattern share, or `None` if it does not occur."""
    found = _substrings(index, _endpos.extensions(native_of(index, Index), pattern))
    return Extensions(*found) if found else None


def documents_containing(index: Index, pattern: Symbols) -> Table:
    """Each `document` with the pattern, with its first `offset`, `length` and `count` there."""
    return table(_endpos.documents_containing(native_of(index, Index), pattern), _SUBSTRING)


def common_substrings(
    array: SuffixArray,
    *,
    min_documents: int | None = None,
    progress: OnProgress = None,
    memory_budget: int | None = None,
) -> Table:
    """Every longest substring that all documents have, or at least `min_documents`.

    The columns are `document`, `offset`, `length`, and `documents` for how many have it.
    """
    native, how = native_of(array, SuffixArray), control(progress, memory_budget)
    least = native.document_count if min_documents is None else min_documents
    return table(_endpos.common_substrings(native, natural("min_documents", least), how), _COMMON)


def common_for_every_k(
    array: SuffixArray, *, progress: OnProgress = None, memory_budget: int | None = None
) -> Table:
    """The first row of `common_substrings` for 1, 2 and more documents, while there is one."""
    how = control(progress, memory_budget)
    return table(_endpos.common_substrings(native_of(array, SuffixArray), None, how), _COMMON)


def duplicates(
    array: SuffixArray,
    min_len: int,
    *,
    keep_first: bool = False,
    progress: OnProgress = None,
    memory_budget: int | None = None,
) -> Table:
    """The ranges that repeats of at least `min_len` symbols cover: `document`, `start` and `end`.

    Ranges that touch are merged. With `keep_first`, only what has an earlier copy counts.
    `Reader.write_cleaned` writes the files without them.
    """
    native, how = native_of(array, SuffixArray), control(progress, memory_budget)
    values = _endpos.duplicates(native, natural("min_len", min_len), keep_first, how)
    return table(values, "document start end")


def factorize(
    array: SuffixArray, *, progress: OnProgress = None, memory_budget: int | None = None
) -> Table:
    """The greedy LZ77 factors, in order, each with its `document`, `offset` and `length`.

    A copy has its earliest occurrence in `source_document` and `source_offset`. A new symbol has
    its number, or its code point, in `symbol`. The columns that do not apply are -1.
    """
    how = control(progress, memory_budget)
    return table(_endpos.factorize(native_of(array, SuffixArray), how), _FACTOR)


def decode(factors: Table, *, document_count: int, symbol_type: SymbolType) -> Text:
    """The text that factors spell: the inverse of `factorize`, apart from names."""
    values, count = flatten("factors", factors, _FACTOR), natural("document_count", document_count)
    return Text._wrap(_endpos.decode(values, count, symbol_type))
