"""Knows a string that is no `str`, such as Biopython's `Seq`.

Iterating one gives its letters, so it would pass for a list of documents of one letter each.
"""

import array
import mmap
from collections import UserString
from collections.abc import Iterator, Sized
from itertools import chain, islice
from typing import Any

import numpy as np

from ._warnings import warn

_OVER_A_STRING = (type(iter("")), type(iter("é")), reversed)
_ENOUGH_LETTERS = 16


def string_of(value: Any) -> str | bytes | None:
    """The string that a value stands for, if it does. Nothing is used up."""
    if isinstance(value, str | bytes):
        return value
    if isinstance(value, UserString):
        return str(value)
    if isinstance(value, array.array) and value.typecode in "uw":
        return value.tounicode()
    if isinstance(value, mmap.mmap):
        return value[:]
    if not isinstance(value, Sized) or hasattr(value, "__array__") or hasattr(value, "__next__"):
        return None
    # A record's own `str` describes it.
    sequence = getattr(value, "seq", value)
    string = sequence if isinstance(sequence, str) else _printed(sequence)
    return string if string is not None and len(string) == len(value) else None


def _printed(value: Any) -> str | None:
    """What a value prints as, if that is what it holds. No container of Python's own does so."""
    prints: object = type(value).__str__
    if prints is object.__str__ or isinstance(value, bytes | bytearray):
        return None
    if not isinstance(value, Sized) or not hasattr(value, "__getitem__"):
        return None
    string = str(value)
    if len(string) != len(value):
        return None
    if not string:
        return string
    # The lengths may agree by chance, and the ids 1, 2 and 3 may print as "123".
    first = next(iter(value))  # type: ignore[call-overload]
    return string if not hasattr(first, "__index__") and string.startswith(str(first)) else None


def refuse_array_of_letters(value: Any) -> None:
    """Such an array is the usual way to hold one sequence in NumPy, but may also be many."""
    if isinstance(value, np.ndarray) and value.size > 1 and value.dtype.str[1:] in ("U1", "S1"):
        join = '"".join' if value.dtype.kind == "U" else 'b"".join'
        remedy = (
            f"{join}(array) is one, and array.tolist() one for each letter"
            if value.ndim == 1
            else f"[{join}(row) for row in array] is one for each row"
        )
        raise TypeError(f"an array of single letters is not taken for a text or a query; {remedy}")


def warn_of_letters(value: object, items: Any) -> Any:
    """Warns if the items are letters and the value may be a string. Gives the items back."""
    is_standard = type(value).__module__ in ("builtins", "collections")
    is_unknown = isinstance(value, Sized) and not is_standard
    # The items of a list, an array or a `Text` are not an iterator, and are meant as they are.
    if not isinstance(items, Iterator) or not (is_unknown or isinstance(value, _OVER_A_STRING)):
        return items
    head = list(islice(items, _ENOUGH_LETTERS))
    if len(head) > 1 and all(isinstance(item, str) and len(item) == 1 for item in head):
        note = (
            f"each letter of this {type(value).__name__} is taken as a document or query of its "
            'own; "".join(value) makes them one. If they are meant, pass list(value)'
        )
        warn([note])
    return chain(head, items)
