"""Checks arguments, and gives shape to what the native module returns."""

import operator
import os
import sys
from collections import Counter
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, NamedTuple, TypeAlias, get_args

import numpy as np

from ._types import Numbers, OnProgress, Path, Position, Progress, Table

Form: TypeAlias = tuple[bool | None, int | None] | None
"""Whether a succinct automaton is to have links, and its sample rate. `None` leaves it open."""


class Options(NamedTuple):
    """How the native module is to do a long call."""

    report: Callable[[str, int, int], object] | None
    memory_budget: int | None
    form: Form


class OverlapQuestion(NamedTuple):
    """What the native module is to find of queries' overlap with a text."""

    min_length: int
    sources: bool
    """Whether the rows are pairs of a query and a document."""
    only_covered: bool
    report: tuple[str, list[str], list[str]] | None
    """The page's path, and the files of the queries and of the text, which its heading names."""


def natural(name: str, value: int, *, least: int = 0) -> int:
    """An integer argument. One that is larger than anything can be means no limit."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an int, not {type(value).__name__}") from None
    if number < least:
        raise ValueError(f"{name} must be at least {least}, not {number}")
    return min(number, sys.maxsize)


def bound(name: str, value: int | None) -> int:
    return sys.maxsize if value is None else natural(name, value)


def optional(name: str, value: int | None) -> int | None:
    return None if value is None else natural(name, value)


def check_choice(name: str, value: object, literal: object) -> None:
    """Refuses a value that a `Literal` type lacks, before work that would find that out late."""
    if value not in get_args(literal):
        choices = ", ".join(map(repr, get_args(literal)))
        raise ValueError(f"{name} must be one of {choices}, not {value!r}")


def form_of(structure: str, links: bool | None, sample_rate: int | None) -> Form:
    """Checks the arguments that only a succinct automaton takes."""
    if links is None and sample_rate is None:
        return None
    if structure != "succinct":
        name = "sample_rate" if links is None else "links"
        raise ValueError(f"{name} is for the structure 'succinct', not {structure!r}")
    if not isinstance(links, bool | np.bool_ | None):
        raise TypeError(f"links must be a bool, not {type(links).__name__}")
    rate = None if sample_rate is None else natural("sample_rate", sample_rate, least=1)
    return None if links is None else bool(links), rate


def options(progress: OnProgress, memory_budget: int | None = None, form: Form = None) -> Options:
    budget = None if memory_budget is None else natural("memory_budget", memory_budget)
    if progress is None:
        return Options(None, budget, form)
    if not callable(progress):
        raise TypeError(f"progress must be callable, not {type(progress).__name__}")
    return Options(lambda *report: progress(Progress(*report)), budget, form)


def document_number(document: int, count: int) -> int:
    """The number of a document, which counts from the end if it is negative."""
    if not -count <= operator.index(document) < count:
        raise IndexError(f"there is no document {document} among {count}")
    return operator.index(document) % count


def paths(inputs: Path | Iterable[Path]) -> list[str]:
    if isinstance(inputs, str | bytes | os.PathLike):
        return [os.fsdecode(inputs)]
    return [os.fsdecode(path) for path in inputs]


def absolute(path: Path) -> str:
    """A path that means the same in another process, whose working folder may differ."""
    return os.path.join(os.getcwd(), path)


@cache
def _row(columns: str) -> np.dtype[Any]:
    return np.dtype((np.record, [(name, np.int64) for name in columns.split()]))


def table(values: Numbers, columns: str) -> Table:
    """Values that lie row after row, as records with these columns. Nothing is copied."""
    return values.view(_row(columns), np.recarray)


def column_names(rows: Any) -> list[str]:
    """Those of a table or a data frame. Other rows have none."""
    if hasattr(rows, "columns"):
        return list(rows.columns)
    return list(getattr(getattr(rows, "dtype", None), "names", None) or ())


def flatten(what: str, rows: Any, columns: str) -> Numbers:
    """The inverse of `table`. The rows may also be tuples, or the columns be found by name."""
    names = columns.split()
    if column_names(rows):
        array = np.column_stack([rows[name] for name in names])
    else:
        array = np.array([tuple(row) for row in rows])
    if array.size and (array.dtype.kind not in "iu" or array.shape[1:] != (len(names),)):
        raise TypeError(f"{what} must be rows of the integers {', '.join(names)}")
    return array.astype(np.int64).ravel()


def positions(values: Numbers) -> Table:
    return table(values, "document offset")


def position(found: Iterable[int] | None) -> Position | None:
    return None if found is None else Position(*found)


def totals(sizes: Iterable[tuple[str, int]]) -> dict[str, int]:
    totals: Counter[str] = Counter()
    for name, size in sizes:
        totals[name] += size
    return dict(totals)


def describe(value: object, **facts: object) -> str:
    listed = ", ".join(f"{name}={fact!r}" for name, fact in facts.items())
    return f"<{type(value).__name__} {listed}>"
