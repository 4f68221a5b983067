"""Exact substring indexes: suffix automata, plain and succinct, CDAWGs, suffix trees and arrays.

>>> import endpos
>>> index = endpos.SuffixArray(["the stone wall", "a north wall"])
>>> "stone" in index, index.count(" wall"), index.find("north")
(True, 2, Position(document=1, offset=2))
>>> endpos.match_lengths(index, "stony").tolist()
[1, 2, 3, 4, 0]

A text is a `str`, `bytes`, a list of ints, a NumPy integer array, or a list of those. Answers with
many rows are NumPy record arrays. `endpos.distributed` builds and queries shards through Dask,
and `endpos.drafting` drafts tokens for a language model's server.

Costs are for a text of n symbols. An analysis that is given another structure than it needs raises
`TypeError`, and work past its `memory_budget`, in bytes, `MemoryError`. A long call takes a
function for its `Progress`, releases the GIL, and ends on Ctrl-C.
"""

from . import _endpos
from ._analysis import (
    classes,
    common_for_every_k,
    common_substrings,
    count_non_overlapping,
    decode,
    distinct_by_length,
    documents_containing,
    duplicates,
    extensions,
    factorize,
    greatest_coverage,
    greatest_repeat_coverage,
    longest_occurring,
    longest_repeat,
    maximal_repeats,
    sorted_substrings,
)
from ._approximate import approximate_counts, approximate_occurrences
from ._cursor import Cursor
from ._dictionary import Dictionary
from ._documents import search_documents
from ._dynamic import DynamicAutomaton
from ._index import Cdawg, Index, SuccinctAutomaton, SuffixArray, SuffixAutomaton, SuffixTree
from ._matching import (
    dot_plot,
    longest_common_substring,
    match_lengths,
    matching_statistics,
    maximal_matches,
    mems,
    novelty,
)
from ._ngram import sample, score
from ._overlap import Overlap, overlap, overlap_sources
from ._reader import Reader
from ._shards import Shards
from ._shards import open as open
from ._sliding import SlidingTree
from ._text import Text
from ._types import (
    Draft,
    Extensions,
    FormatError,
    InputWarning,
    Position,
    Progress,
    Span,
    Substring,
    WindowMatch,
)
from ._writer import ShardWriter

__version__: str = _endpos.VERSION

MAX_SIZE: int = _endpos.MAX_SIZE
"""The most symbols plus documents that one index holds."""

# `open` is left out, so that importing everything does not hide the built-in.
__all__ = [
    "MAX_SIZE",
    "Cdawg",
    "Cursor",
    "Dictionary",
    "Draft",
    "DynamicAutomaton",
    "Extensions",
    "FormatError",
    "Index",
    "InputWarning",
    "Overlap",
    "Position",
    "Progress",
    "Reader",
    "ShardWriter",
    "Shards",
    "SlidingTree",
    "Span",
    "Substring",
    "SuccinctAutomaton",
    "SuffixArray",
    "SuffixAutomaton",
    "SuffixTree",
    "Text",
    "WindowMatch",
    "approximate_counts",
    "approximate_occurrences",
    "classes",
    "common_for_every_k",
    "common_substrings",
    "count_non_overlapping",
    "decode",
    "distinct_by_length",
    "documents_containing",
    "dot_plot",
    "duplicates",
    "extensions",
    "factorize",
    "greatest_coverage",
    "greatest_repeat_coverage",
    "longest_common_substring",
    "longest_occurring",
    "longest_repeat",
    "match_lengths",
    "matching_statistics",
    "maximal_matches",
    "maximal_repeats",
    "mems",
    "novelty",
    "overlap",
    "overlap_sources",
    "sample",
    "score",
    "search_documents",
    "sorted_substrings",
]
