"""Queries shards where the workers have them open.

Each open shard is the result of a task, so Dask keeps it, sends work to it, and opens it again
elsewhere if its worker is lost. The queries are a task too, and not scattered, so that nothing is
ever lost for good.
"""

from __future__ import annotations

import os
import threading
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, cast

import numpy as np
from distributed import Client, Future

from .. import _endpos
from .._index import Index, SuffixArray
from .._searchable import Matcher
from .._sequences import Sequences
from .._text import Text, from_flat, several
from .._types import Numbers, OnProgress, Path, Symbols, SymbolType, Verification
from .._values import Options, OverlapQuestion, absolute, check_choice, describe, options
from . import _questions
from ._questions import Question
from ._tasks import Tasks

_ROUND_BYTES = 8 << 20
"""The queries that are sent at a time. Dask warns of more than 10 MB."""
_FAN_IN = 8
"""The answers that one task merges."""


@dataclass(frozen=True)
class _Listing:
    """A folder's shards at one moment."""

    symbol_type: SymbolType
    files: list[str]
    checksums: list[int]
    firsts: list[int]
    """The number of each shard's first document."""
    symbol_count: int
    document_count: int
    tokenizer: _endpos.Tokenizer | None
    written: int
    """When the manifest was. Two more builds may remove the same shards and bring them back."""

    @staticmethod
    def of(folder: str) -> _Listing:
        written = 0
        # Without a manifest, the listing gives the better error.
        with suppress(OSError):
            written = os.stat(os.path.join(folder, "shards.manifest")).st_mtime_ns
        symbol_type, listed = _endpos.list_shards(folder)
        *firsts, document_count = accumulate((shard[3] for shard in listed), initial=0)
        return _Listing(
            cast(SymbolType, symbol_type),
            [shard[0] for shard in listed],
            [shard[1] for shard in listed],
            firsts,
            sum(shard[2] for shard in listed),
            document_count,
            _endpos.Tokenizer.of_shards(folder),
            written,
        )


def _open(path: str, checksum: int, verification: Verification) -> Index:
    index = Index.open(path, verification=verification)
    if index._origin is None or index._origin.checksums != [checksum]:
        raise OSError(f"{path}: this is not the shard that the manifest listed")
    return index


def _hold(queries: Text) -> Text:
    return queries


def _groups(items: list[Any]) -> list[list[Any]]:
    return [items[start : start + _FAN_IN] for start in range(0, len(items), _FAN_IN)]


def _rounds(queries: _endpos.Text) -> Iterator[Text]:
    """The queries in texts of bounded size. A longer query is a round by itself."""
    symbols, lengths = queries.flat(), queries.lengths()
    starts = np.concatenate([[0], lengths.cumsum()])
    sizes = starts * (1 if queries.symbol_type == "u8" else 4) + 8 * np.arange(len(starts))
    first = 0
    while first < len(lengths):
        end = max(first + 1, int(np.searchsorted(sizes, sizes[first] + _ROUND_BYTES, "right")) - 1)
        yield from_flat(
            symbols[starts[first] : starts[end]], lengths[first:end], queries.symbol_type
        )
        first = end


class Shards(Matcher):
    """A folder of shards that a cluster's workers keep open, and that answers as one index would.

    Ask it for `count_many`, or pass it to `endpos.match_lengths`, `matching_statistics`, `novelty`,
    `score`, `overlap`, `overlap_sources` or `search_documents`. Every call runs a task for each
    shard, so send large batches; a `memory_budget` is for each task. If the shards have a
    tokenizer, the client applies it.

    The first query opens the shards, with this `verification`, on the workers that are there then.
    They stay open until `close`, or the end of a `with` statement. `retries` is as for `build`.
    If another build has replaced them by the time that they are opened, it takes the new ones.

    A folder without shards or with a damaged one raises `FormatError`, here or in the first query.

    >>> with endpos.ShardWriter("fruit") as writer:
    ...     writer.add(["banana", "mango"])
    >>> with endpos.distributed.Shards(client, "fruit") as shards:
    ...     shards.count_many(["an", "go"]).tolist(), shards.contains("pear")
    ([3, 1], False)
    """

    def __init__(
        self,
        client: Client,
        folder: Path,
        *,
        verification: Verification = "checksums",
        retries: int = 1,
    ) -> None:
        check_choice("verification", verification, Verification)
        self._tasks, self._folder = Tasks(client, retries), absolute(folder)
        self._verification = verification
        self._listing = _Listing.of(self._folder)
        self._shards: tuple[_Listing, list[Future[Any]]] | None = None
        self._opening = threading.Lock()

    @property
    def symbol_type(self) -> SymbolType:
        """What a symbol is: `u8`, `u16`, `u32` or `char`."""
        return self._listing.symbol_type

    @property
    def symbol_count(self) -> int:
        """The number of symbols in all documents together, which is also the `len`."""
        return self._listing.symbol_count

    @property
    def document_count(self) -> int:
        """The number of documents."""
        return self._listing.document_count

    @property
    def shard_count(self) -> int:
        """The number of shards."""
        return len(self._listing.files)

    def count_many(self, patterns: Iterable[Symbols], *, progress: OnProgress = None) -> Numbers:
        """The count of each pattern, in the patterns' order."""
        text = self._patterns(several("patterns", patterns))
        return self._ask(_questions.COUNTS, text, options(progress))

    def count(self, pattern: Symbols) -> int:
        """How often one pattern occurs."""
        return int(self.count_many([pattern])[0])

    def contains(self, pattern: Symbols) -> bool:
        """Whether one pattern occurs: `pattern in shards`."""
        return self.count(pattern) > 0

    __contains__ = contains

    def close(self) -> None:
        """Lets the workers close the shards. Another query opens them again."""
        self._shards = None

    def _match_lengths(self, queries: Sequences, how: Options) -> tuple[Numbers, Numbers]:
        text = self._text(queries)
        return self._ask(_questions.LENGTHS, text, how), text.lengths()

    def _matching_statistics(self, queries: Sequences, how: Options) -> tuple[Numbers, Numbers]:
        text = self._text(queries)
        return self._ask(_questions.MATCHES, text, how), text.lengths()

    def _novelty(self, queries: Sequences, max_n: int, how: Options) -> Numbers:
        return _endpos.novelty_of_lengths(*self._match_lengths(queries, how), max_n)

    def _score(self, queries: Sequences, max_n: int, how: Options) -> tuple[Numbers, Numbers]:
        text = self._text(queries)
        return self._ask(_questions.scores(max_n, how.memory_budget), text, how), text.lengths()

    def _overlap(self, queries: Sequences, asked: OverlapQuestion, how: Options) -> Numbers:
        if asked.report is not None:
            raise TypeError("a report is made on one machine; endpos.open(folder) opens the shards")
        text = self._text(queries)
        if asked.sources:
            return self._ask(_questions.sources(asked, how.memory_budget), text, how)
        passages = self._ask(_questions.passages(asked.min_length, how.memory_budget), text, how)
        return _endpos.merge_passages(passages, text.lengths())

    def _search_documents(
        self, patterns: Sequences, any_of: bool, without: Sequences, limit: int, how: Options
    ) -> Numbers:
        wanted = self._patterns(patterns)
        unwanted = Text._wrap(self._patterns(without))
        question = _questions.documents(any_of, unwanted, limit, how.memory_budget)
        return self._ask(question, wanted, how)

    def _patterns(self, patterns: Sequences) -> _endpos.Text:
        if (tokenizer := self._listing.tokenizer) is not None:
            return tokenizer.read_patterns(patterns.source)
        return self._text(patterns, keeps_offsets=False)

    def _text(self, queries: Sequences, *, keeps_offsets: bool = True) -> _endpos.Text:
        # An id that is too large for the shards is no error: it occurs nowhere.
        symbol_type = "u32" if self._listing.symbol_type == "u16" else self._listing.symbol_type
        tokenizer = self._listing.tokenizer
        return _endpos.Text(queries.source, symbol_type, keeps_offsets, None, "", None, tokenizer)

    def _open(self, listing: _Listing, how: Options) -> list[Future[Any]]:
        with self._opening:
            opened, shards = self._shards or (None, [])
            if opened != listing or any(shard.status in ("error", "cancelled") for shard in shards):
                levels = [self._verification] * len(listing.files)
                shards = self._tasks.map("open", _open, listing.files, listing.checksums, levels)
                self._tasks.wait(shards, "opening", how)
                self._shards = listing, shards
            return shards

    def _ask(self, question: Question, queries: _endpos.Text, how: Options) -> Numbers:
        """The answer of the shards that were listed, or if those have gone, of their successors."""
        self._tasks.check_process()
        while True:
            listing = self._listing
            try:
                return self._ask_listed(listing, question, queries, how)
            except OSError:
                latest = _Listing.of(self._folder)
                if latest == listing:
                    raise
                self._listing = latest
                if latest.tokenizer != listing.tokenizer:
                    note = "shards with another tokenizer have replaced these; ask again"
                    raise OSError(f"{self._folder}: {note}") from None

    def _ask_listed(
        self, listing: _Listing, question: Question, queries: _endpos.Text, how: Options
    ) -> Numbers:
        if not listing.files:
            return question.ask(SuffixArray([]), Text._wrap(queries))
        report, done = how.report, 0
        answers = [np.empty(0, np.int64)]
        for some in _rounds(queries) if question.is_divisible else [Text._wrap(queries)]:
            last = self._submit(question, some, self._open(listing, how), listing.firsts)
            with self._tasks.cancelling(last):
                answer = last[0].result()
            if question.numbered_width:
                # What has crossed the network may be read-only.
                answer = answer.copy()
                answer[:: question.numbered_width] += done
            answers.append(answer)
            done += len(some)
            if report is not None:
                report("querying", done, queries.document_count)
        return np.concatenate(answers)

    def _submit(
        self, question: Question, queries: Text, shards: list[Future[Any]], firsts: list[int]
    ) -> list[Future[Any]]:
        """Asks every shard, and merges neighbours' answers until one is left."""
        held = self._tasks.map("queries", _hold, [queries])
        answers = self._tasks.map(question.name, question.ask, shards, held * len(shards))
        while len(answers) > 1:
            answers = self._tasks.map("merge", question.merge, _groups(answers), _groups(firsts))
            firsts = [0] * len(answers)
        return answers

    def __enter__(self) -> Shards:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __len__(self) -> int:
        return self.symbol_count

    def __repr__(self) -> str:
        return describe(
            self,
            shards=self.shard_count,
            symbol_type=self.symbol_type,
            symbols=len(self),
            documents=self.document_count,
            path=self._folder,
        )
