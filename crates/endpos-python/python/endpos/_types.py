"""Small answers, exceptions, and the names of argument types."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

SymbolType: TypeAlias = Literal["u8", "u16", "u32", "char"]
Structure: TypeAlias = Literal["automaton", "cdawg", "tree", "array", "succinct"]
Verification: TypeAlias = Literal["header", "checksums", "full"]
Path: TypeAlias = str | os.PathLike[str]

Symbols: TypeAlias = str | bytes | bytearray | Sequence[int] | NDArray[np.integer[Any]]
"""One document, pattern or query."""
Documents: TypeAlias = Symbols | Iterable[Symbols]
Symbol: TypeAlias = str | int
Numbers: TypeAlias = NDArray[np.int64]
Table: TypeAlias = np.recarray[Any, np.dtype[np.void]]
Piece: TypeAlias = Any
"""A `str`, `bytes` or an array of tokens, as the symbol type decides at run time."""


class FormatError(ValueError):
    """A file is damaged, is not what it should be, or is from a newer release.

    >>> from pathlib import Path
    >>> _ = Path("reads.fq").write_text("@r1\\nACGT\\n+\\n123\\n")
    >>> endpos.Reader().read("reads.fq")  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    endpos.FormatError: reads.fq: line 4: record `r1` has 4 letters but 3 qualities; ...
    """

    __module__ = "endpos"


class InputWarning(UserWarning):
    """Input was taken, but perhaps not as was meant.

    A file may have been read in the wrong format. Or a text or query is a lone `str` that names a
    file, or an open file that needs parsing; `[string]` and `list(file)` give no warning. Or it is
    an object of an unknown type that gives single letters; `list(value)` gives no warning. Or,
    with a tokenizer, a pattern is absent as it is written but occurs with a leading space.

    >>> import pathlib, warnings
    >>> pathlib.Path("empty.fa").touch()
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", endpos.InputWarning)
    ...     endpos.Reader().read("empty.fa")
    Traceback (most recent call last):
    endpos.InputWarning: empty.fa: holds no documents
    """

    __module__ = "endpos"


class Position(NamedTuple):
    """Where a match starts. Both numbers count from 0, and the offset is in symbols.

    >>> endpos.Cdawg(["pear", "banana"]).find("nan") == endpos.Position(document=1, offset=2)
    True
    """

    document: int
    offset: int


@dataclass(frozen=True, slots=True)
class Progress:
    """How far one phase of a call has come. The phases' names may change between releases.

    A call's `progress` function gets one about 20 times a second, on the calling thread. An
    exception from that function stops the call.

    >>> reports = []
    >>> _ = endpos.SuffixArray("banana").count_many(["an", "na"], progress=reports.append)
    >>> reports[-1].done, reports[-1].total
    (2, 2)
    """

    phase: str
    done: int
    total: int


OnProgress: TypeAlias = Callable[[Progress], object] | None


@dataclass(frozen=True, slots=True)
class Substring:
    """A substring of the text: its first occurrence, its length, its count and its symbols.

    >>> repeat = endpos.longest_repeat(endpos.SuffixArray("banana"))
    >>> repeat.offset, repeat.length, repeat.count, repeat.symbols
    (1, 3, 2, 'ana')
    """

    document: int
    offset: int
    length: int
    count: int
    symbols: Piece = field(compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class Extensions:
    """A pattern, lengthened by all that always comes before it, after it, or on both sides.

    >>> found = endpos.extensions(endpos.Cdawg("banana"), "n")
    >>> found.left.symbols, found.right.symbols, found.two_sided.symbols
    ('an', 'na', 'ana')
    """

    left: Substring
    right: Substring
    two_sided: Substring


@dataclass(frozen=True, slots=True)
class Span:
    """The piece `start:end` of a query, with its count and its first occurrence in the text.

    `query`, `start` and `end` place it in the queries. `document` and `offset` place it in the
    indexed text, where it occurs `count` times. It has `length` symbols in both.

    >>> span = endpos.longest_common_substring(endpos.Cdawg("banana"), "canal")
    >>> "canal"[span.start : span.end], span.length, span.count, span.offset
    ('ana', 3, 2, 1)
    """

    query: int
    start: int
    end: int
    length: int
    count: int
    document: int
    offset: int


@dataclass(frozen=True, slots=True)
class Draft:
    """Symbols that may come next, after a match of `match_length` symbols.

    They are a `str`, `bytes` or a list of ints. A symbol's probability is its share of all that has
    followed the match and the symbols before it.

    In a tree, `parents` has for each symbol the index of the one that it follows, or -1 if it
    follows the match. For a path it is `None`.

    >>> history = endpos.DynamicAutomaton()
    >>> history.extend(history.open_document(), "ab ab ac ad")
    >>> history.draft_after("a", 1)
    Draft(symbols='b', probabilities=[0.5], match_length=1)
    """

    symbols: Any
    probabilities: list[float]
    match_length: int
    parents: list[int] | None = field(default=None, repr=False)


@dataclass(frozen=True, slots=True)
class WindowMatch:
    """Symbols to copy from the offset `start` of a stream, which is `distance` before the copy.

    >>> tree = endpos.SlidingTree(3)
    >>> tree.extend("abcab")
    >>> tree.longest_match("abx")
    WindowMatch(start=3, length=2, distance=2)
    """

    start: int
    length: int
    distance: int
