"""Tells one sequence of symbols from many, and their symbol type from the first."""

import array
import itertools
import operator
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ._columns import refuse_table, rows_of
from ._strings import string_of
from ._types import SymbolType

_NOTHING = object()
_ALWAYS_ONE = (bytearray, memoryview, array.array, range)


@dataclass(frozen=True, slots=True)
class Sequences:
    """Documents, patterns or queries, in a form that the native module reads once."""

    source: Any
    """A native text, an array with a row for each, or an iterable of them."""
    expected: int
    """Their number, or 0 if that is not known."""
    samples: Iterable[Any]
    """Those that can be looked at without using them up."""
    is_single: bool = False
    is_column: bool = False

    @staticmethod
    def of(value: Any) -> "Sequences":
        if type(value).__module__ not in ("builtins", "numpy"):
            refuse_table(value)
            if (rows := rows_of(value)) is not None:
                return Sequences._of_column(rows, len(value))
        if (string := string_of(value)) is not None:
            return Sequences._single(string)
        if isinstance(value, _ALWAYS_ONE):
            return Sequences._single(value)
        if isinstance(value, os.PathLike):
            raise TypeError("a path is not a text; Reader().read(path) reads one from a file")
        if hasattr(value, "__array__"):
            return Sequences._of_array(np.asanyarray(value))
        if isinstance(value, Mapping) or not isinstance(value, Iterable):
            raise TypeError(
                "expected a str, bytes, a sequence of ints or a list of those, "
                f"not {type(value).__name__}"
            )
        expected, items = operator.length_hint(value), iter(value)
        first = next(items, _NOTHING)
        if first is _NOTHING:
            return Sequences((), 0, ())
        is_list = isinstance(value, list | tuple)
        whole = value if is_list else itertools.chain([first], items)
        if not isinstance(first, int | np.integer):
            return Sequences(whole, expected, value if is_list else [first])
        return Sequences._single(value if isinstance(value, set | frozenset) else whole)

    @staticmethod
    def _single(value: Any) -> "Sequences":
        return Sequences((value,), 1, (value,), is_single=True)

    @staticmethod
    def _of_column(rows: Iterable[Any], count: int) -> "Sequences":
        given = Sequences.of(rows)
        return given if given.is_single else replace(given, expected=count, is_column=True)

    @staticmethod
    def _of_array(values: np.ndarray[Any, Any]) -> "Sequences":
        if values.dtype.kind in "OSTU":
            return Sequences.of(values.tolist())
        if values.ndim not in (1, 2):
            raise TypeError(f"an array must have 1 or 2 dimensions, not {values.ndim}")
        if values.ndim == 1:
            return Sequences._single(values)
        return Sequences(values, len(values), (values,))

    def symbol_type(self) -> SymbolType:
        """That of the first sequence; for arrays, the widest that any of them has."""
        types = map(_symbol_type, self.samples)
        first: SymbolType = next(types, "char")
        if first not in ("u8", "u16") or isinstance(next(iter(self.samples)), bytes | bytearray):
            return first
        widths: list[SymbolType] = ["u32", "u16", "u8"]
        return min({first, *types} & {*widths}, key=widths.index)


def _symbol_type(value: Any) -> SymbolType:
    if (string := string_of(value)) is not None:
        return "char" if isinstance(string, str) else "u8"
    if isinstance(value, bytearray):
        return "u8"
    if isinstance(value, memoryview | array.array) or hasattr(value, "__array__"):
        dtype = np.asarray(value).dtype
        return "u8" if dtype == np.uint8 else "u16" if dtype.itemsize <= 2 else "u32"
    return "u32"
