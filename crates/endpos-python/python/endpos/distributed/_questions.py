"""What a worker asks its shard, and how the answers of neighbouring shards are merged.

An answer is a table of numbers, row after row. A merge is also given the number that each answer's
first document has among all shards, or 0 for an answer that an earlier merge has renumbered.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from .. import _endpos
from .._index import Index
from .._text import Text
from .._types import Numbers
from .._values import OverlapQuestion, options


@dataclass(frozen=True)
class Question:
    name: str
    ask: Callable[[Index, Text], Numbers]
    merge: Callable[[list[Numbers], list[int]], Numbers]
    numbered_width: int = 0
    """The number of columns, if the first is the query's number."""
    is_divisible: bool = True
    """Whether each query has an answer of its own, so that they can be sent in rounds."""


def _counts(shard: Index, patterns: Text) -> Numbers:
    return shard.count_many(patterns)


def _merge_counts(answers: list[Numbers], _: list[int]) -> Numbers:
    return _endpos.merge_counts(answers)


def _lengths(shard: Index, queries: Text) -> Numbers:
    return _endpos.match_lengths(shard._native, queries._native, options(None))[0]


def _merge_lengths(answers: list[Numbers], _: list[int]) -> Numbers:
    return _endpos.merge_lengths(answers)


def _matches(shard: Index, queries: Text) -> Numbers:
    return _endpos.matching_statistics(shard._native, queries._native, options(None))[0]


def _merge_matches(answers: list[Numbers], first_documents: list[int]) -> Numbers:
    return _endpos.merge_matches(answers, first_documents)


COUNTS = Question("count", _counts, _merge_counts)
LENGTHS = Question("match", _lengths, _merge_lengths)
MATCHES = Question("match", _matches, _merge_matches)


def scores(max_n: int, budget: int | None) -> Question:
    return Question("score", partial(_scores, max_n, budget), _merge_scores)


def _scores(max_n: int, budget: int | None, shard: Index, queries: Text) -> Numbers:
    return _endpos.score(shard._native, queries._native, max_n, options(None, budget))[0]


def _merge_scores(answers: list[Numbers], _: list[int]) -> Numbers:
    """The longest context wins. In a shard with a shorter one, nothing follows it."""
    tables = np.stack(answers).reshape(len(answers), -1, 3)
    matched = tables[:, :, :1].max(axis=0)
    sums = (tables[:, :, 1:] * (tables[:, :, :1] == matched)).sum(axis=0)
    return np.hstack([matched, sums]).ravel()


def passages(min_length: int, budget: int | None) -> Question:
    """A window lies in one document, so each covered symbol is covered in some shard."""
    return Question("overlap", partial(_passages, min_length, budget), _join, numbered_width=4)


def _passages(min_length: int, budget: int | None, shard: Index, queries: Text) -> Numbers:
    return _endpos.passages(shard._native, queries._native, min_length, options(None, budget))


def _join(answers: list[Numbers], _: list[int]) -> Numbers:
    return np.concatenate(answers)


def sources(asked: OverlapQuestion, budget: int | None) -> Question:
    return Question("sources", partial(_sources, asked, budget), _merge_sources, numbered_width=3)


def _sources(asked: OverlapQuestion, budget: int | None, shard: Index, queries: Text) -> Numbers:
    return _endpos.overlap(shard._native, queries._native, 0, asked, options(None, budget))


def _merge_sources(answers: list[Numbers], first_documents: list[int]) -> Numbers:
    pairs = zip(answers, first_documents, strict=True)
    rows = np.vstack([own.reshape(-1, 3) + np.array([0, first, 0]) for own, first in pairs])
    # The shards are in order, so a stable sort keeps a query's documents so.
    return rows[np.argsort(rows[:, 0], kind="stable")].ravel()


def documents(any_of: bool, without: Text, limit: int, budget: int | None) -> Question:
    ask = partial(_documents, any_of, without, limit, budget)
    return Question("documents", ask, partial(_merge_documents, limit), is_divisible=False)


def _documents(
    any_of: bool, without: Text, limit: int, budget: int | None, shard: Index, patterns: Text
) -> Numbers:
    how = options(None, budget)
    return _endpos.search_documents(
        shard._native, patterns._native, any_of, without._native, limit, how
    )


def _merge_documents(limit: int, answers: list[Numbers], first_documents: list[int]) -> Numbers:
    pairs = zip(answers, first_documents, strict=True)
    rows = np.vstack([own.reshape(-1, 4) + np.array([first, 0, 0, 0]) for own, first in pairs])
    return rows[:limit].ravel()
