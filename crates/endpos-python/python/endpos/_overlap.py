"""How much of each query is copied from the text, and from which documents."""

import os
from collections.abc import Iterable, Sequence
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from ._matching import matcher
from ._searchable import Matcher, Searchable
from ._text import sequences
from ._types import Documents, Numbers, OnProgress, Path, Table
from ._values import OverlapQuestion, natural, options, table


class Overlap(np.recarray[Any, np.dtype[np.void]]):
    """A table with a row for each query: `query`, `length`, `covered` and `longest`.

    A window is a piece of a query of `min_length` symbols. `covered` counts the symbols that lie in
    some window that occurs in the text. Each counts once, however many windows or documents have
    it, so `covered` is at most the query's `length`.

    `longest` is the length of the longest single piece of the query that occurs in the text, or 0
    if that is less than a window. A query that is pieced together from many sources has a high
    `covered` and a low `longest`. One that is shorter than a window has 0 for both, even if it
    occurs whole.

    >>> index = endpos.SuffixArray(["the stone wall", "a north wind"])
    >>> found = endpos.overlap(index, ["stone, north", "sand"], min_length=5)
    >>> found.covered.tolist(), found.longest.tolist(), found.share.round(2).tolist()
    ([11, 0], [6, 0], [0.92, 0.0])
    """

    @property
    def share(self) -> NDArray[np.float64]:
        """`covered / length` for each row, and 0 for an empty query."""
        return cast(NDArray[np.float64], self.covered / np.maximum(self.length, 1))


def overlap_table(values: Numbers) -> Overlap:
    return table(values, "query length covered longest").view(Overlap)


def sources_table(values: Numbers) -> Table:
    return table(values, "query document covered")


def question(
    index: object,
    min_length: int,
    *,
    sources: bool = False,
    only_covered: bool = False,
    report: Path | None = None,
    inputs: Sequence[str] = (),
) -> OverlapQuestion:
    """Checks the arguments of a call whose queries come from these inputs, if from any."""
    least = natural("min_length", min_length, least=1)
    if report is None:
        return OverlapQuestion(least, sources, bool(only_covered), None)
    saved = saved_paths(index)
    refuse_to_overwrite(report, [*inputs, *saved])
    page = os.fspath(report), list(inputs), saved
    return OverlapQuestion(least, sources, bool(only_covered), page)


def saved_paths(index: object) -> list[str]:
    """The file or folder that an index was opened from, if it was."""
    return [index._origin.path] if isinstance(index, Searchable) and index._origin else []


def refuse_to_overwrite(path: Path, others: Iterable[Path]) -> None:
    target = os.path.realpath(path)
    for other in others:
        if (target + os.sep).startswith(os.path.join(os.path.realpath(other), "")):
            raise ValueError(f"{path}: is, or is inside, {other}, which this call also uses")


def overlap(
    index: Matcher,
    queries: Documents,
    *,
    min_length: int = 50,
    report: Path | None = None,
    progress: OnProgress = None,
    memory_budget: int | None = None,
) -> Overlap:
    """How much of each query lies in windows of `min_length` symbols that occur in the text.

    `Overlap` explains the columns. With a `report`, it also writes there a page of HTML that shows
    each query's copied spans beside their sources. The documents' names are on it, and those of the
    queries if they are a `Text`.

    Either side of a comparison can be the index. Queries are read some at a time, so with a
    benchmark indexed they may be a corpus of any size; `Reader.overlap` reads one from files, and
    cleans it. It takes at most what `match_lengths` does, far less where nothing is shared, and
    raises the same.

    >>> index = endpos.SuffixArray(["the stone wall", "a north wind"])
    >>> endpos.overlap(index, ["stone, north", "sand"], min_length=5, report="page.html").tolist()
    [(0, 12, 11, 6), (1, 4, 0, 0)]
    """
    asked = question(index, min_length, report=report)
    how = options(progress, memory_budget)
    return overlap_table(matcher(index)._overlap(sequences(queries), asked, how))


def overlap_sources(
    index: Matcher,
    queries: Documents,
    *,
    min_length: int = 50,
    progress: OnProgress = None,
    memory_budget: int | None = None,
) -> Table:
    """Every `query` and `document` that share a window of `min_length` symbols, in that order.

    `covered` counts the query's symbols that lie in a window that occurs in this document. Beyond
    what `overlap` takes, it locates each maximal exact match of a window or more.

    >>> index = endpos.SuffixArray(["a stone", "north", "stone wall"])
    >>> endpos.overlap_sources(index, "stone well", min_length=5).tolist()
    [(0, 0, 5), (0, 2, 7)]
    """
    asked = question(index, min_length, sources=True)
    how = options(progress, memory_budget)
    return sources_table(matcher(index)._overlap(sequences(queries), asked, how))
