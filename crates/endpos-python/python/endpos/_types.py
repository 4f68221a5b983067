"""Small answers, exceptions, and the names of argument types."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

SymbolType: TypeAlias = Literal["u8", "u16", "u32", "char"]
Structure: TypeAlias = Literal["automaton", "cdawg", "tree", "array"]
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
    """A file is damaged, is not what it should be, or is from a newer release."""

    __module__ = "endpos"


class InputWarning(UserWarning):
    """A file was read, but perhaps not as was meant."""

    __module__ = "endpos"


class Position(NamedTuple):
    """Where a match starts. Both numbers count from 0, and the offset is in symbols."""

    document: int
    offset: int


@dataclass(frozen=True, slots=True)
class Progress:
    """How far one phase of a call has come. The phases' names may change between releases."""

    phase: str
    done: int
    total: int


OnProgress: TypeAlias = Callable[[Progress], object] | None


@dataclass(frozen=True, slots=True)
class Substring:
    """A substring of the text: its first occurrence, its length, its count and its symbols."""

    document: int
    offset: int
    length: int
    count: int
    symbols: Piece = field(compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class Extensions:
    """A pattern, lengthened by all that always comes before it, after it, or on both sides."""

    left: Substring
    right: Substring
    two_sided: Substring


@dataclass(frozen=True, slots=True)
class Span:
    """The piece `start:end` of a query, with its count and its first occurrence in the text."""

    query: int
    start: int
    end: int
    count: int
    document: int
    offset: int


@dataclass(frozen=True, slots=True)
class Draft:
    """Symbols that may come next, after a match of `match_len` symbols.

    They are a `str`, `bytes` or a list of ints. A symbol's probability is its share of all that has
    followed the match and the symbols before it.
    """

    symbols: Any
    probabilities: list[float]
    match_len: int


@dataclass(frozen=True, slots=True)
class WindowMatch:
    """Symbols to copy from the offset `start` of a stream, which is `distance` before the copy."""

    start: int
    length: int
    distance: int
