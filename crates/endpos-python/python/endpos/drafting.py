"""Drafts for speculative decoding in a serving loop, from prompts, responses and a corpus.

`SuffixDecodingCache` has the interface of ArcticInference's class of that name, which vLLM calls.

>>> from endpos.drafting import SuffixDecodingCache
>>> cache = SuffixDecodingCache(max_tree_depth=64, max_cached_requests=10_000)
>>> cache.start_request("first", [1, 2, 3])
>>> cache.add_active_response("first", [4, 5, 6, 7])
>>> cache.stop_request("first")
>>> cache.start_request("second", [9, 4, 5])
>>> cache.speculate("second", [9, 4, 5])
SuffixDecodingDraft(token_ids=[6, 7], parents=[-1, 0], probs=[1.0, 1.0], score=2.0, match_len=2)
"""

import operator
import os
import threading
from collections import OrderedDict
from collections.abc import Hashable, Iterable, KeysView, Sequence
from dataclasses import dataclass, field
from typing import Any, NoReturn

from numpy.typing import NDArray

from . import _endpos
from ._index import Index
from ._shards import Shards
from ._shards import open as open_index
from ._types import Path

__all__ = ["SuffixDecodingCache", "SuffixDecodingDraft"]

_Tokens = Sequence[int] | NDArray[Any]


@dataclass(slots=True)
class SuffixDecodingDraft:
    """Tokens that may come next, from the most probable to the least.

    `parents[i]` is the index of the token that `token_ids[i]` follows, or -1 for the context.
    `probs[i]` is the share of the match's occurrences that go on as far as that token, and `score`
    is their sum. The match is the last `match_len` tokens of the context.
    """

    token_ids: list[int] = field(default_factory=list)
    parents: list[int] = field(default_factory=list)
    probs: list[float] = field(default_factory=list)
    score: float = 0.0
    match_len: int = 0


class SuffixDecodingCache:
    """The prompts of active requests and the responses of all, as a source of drafts.

    A prompt serves only its own request. A response serves every request until it is evicted.

    A match and the draft after it span at most `max_tree_depth` tokens. With `None` they may have
    any length, but calls take several times as long. Past `max_cached_requests`, the oldest
    response is evicted: -1 is no limit, and 0 caches none. `corpus` is an index of any structure,
    shards, or the path of either, and is a third source.

    Request ids are any hashable values, and a wrong one raises `ValueError`. Tokens are lists or
    NumPy arrays of integers that fit in `int32`. No call pauses to rebuild. Threads can share it.
    """

    def __init__(
        self,
        max_tree_depth: int | None = 64,
        max_cached_requests: int = -1,
        *,
        corpus: Index | Shards | Path | None = None,
    ) -> None:
        if max_tree_depth is not None and operator.index(max_tree_depth) < 1:
            raise ValueError(f"max_tree_depth must be positive or None, but is {max_tree_depth}")
        if isinstance(corpus, str | os.PathLike):
            corpus = open_index(corpus)
        if not isinstance(corpus, Index | Shards | None):
            raise TypeError(
                f"corpus must be an index, shards or a path, not {type(corpus).__name__}"
            )
        self._max_tree_depth = max_tree_depth
        self._max_cached_requests = max_cached_requests
        self._native = _endpos.DraftCache(
            max_tree_depth,
            None if operator.index(max_cached_requests) < 0 else max_cached_requests,
            None if corpus is None else corpus._native,
        )
        self._active: dict[Hashable, _endpos.Request] = {}
        self._cached: OrderedDict[Hashable, _endpos.Request] = OrderedDict()
        # It keeps these two in step with the native cache.
        self._lock = threading.RLock()

    @property
    def max_tree_depth(self) -> int | None:
        """The most tokens that a match and its draft span together."""
        return self._max_tree_depth

    @property
    def max_cached_requests(self) -> int:
        """The most responses that are cached, or a negative number for no limit."""
        return self._max_cached_requests

    @property
    def active_requests(self) -> KeysView[Hashable]:
        """A set-like view of the requests that have been started and not stopped."""
        return self._active.keys()

    @property
    def cached_requests(self) -> KeysView[Hashable]:
        """A set-like view of the requests whose responses are cached, oldest first."""
        return self._cached.keys()

    def start_request(self, req_id: Hashable, prompt_token_ids: _Tokens) -> None:
        """Starts a request that is not active, and caches its response, which is empty so far.

        An earlier response under this id is evicted. If the cache is still full, so is the response
        of the request that was started first, even if that is active.
        """
        with self._lock:
            if req_id in self._active:
                raise ValueError(f"request {req_id!r} is already active")
            replaced = self._cached.get(req_id)
            request, cached_count = self._native.start_request(prompt_token_ids, replaced)
            self._cached.pop(req_id, None)
            self._active[req_id] = self._cached[req_id] = request
            while len(self._cached) > cached_count:
                self._cached.popitem(last=False)

    def add_active_response(self, req_id: Hashable, token_ids: _Tokens) -> None:
        """Appends tokens to an active request's response, which others can then draft from."""
        self._native.add_response(self._active.get(req_id) or _fail(req_id, "active"), token_ids)

    def stop_request(self, req_id: Hashable) -> None:
        """Ends an active request and forgets its prompt. Its response stays cached."""
        with self._lock:
            self._native.stop_request(self._active.get(req_id) or _fail(req_id, "active"))
            del self._active[req_id]

    def evict_cached_response(self, req_id: Hashable) -> None:
        """Takes a cached response out of every other request's drafts."""
        with self._lock:
            self._native.evict_response(self._cached.get(req_id) or _fail(req_id, "cached"))
            del self._cached[req_id]

    def speculate(
        self,
        req_id: Hashable,
        context: _Tokens,
        max_spec_tokens: int | None = None,
        max_spec_factor: float = 1.0,
        max_spec_offset: float = 0.0,
        min_token_prob: float = 0.1,
        use_tree_spec: bool = False,
    ) -> SuffixDecodingDraft:
        """The draft with the highest score, over every suffix of the context and every source.

        After a match of m tokens, a draft has at most `max_spec_factor * m + max_spec_offset`
        tokens, and at most `max_spec_tokens`. None has a probability below `min_token_prob`. It is
        a path of most frequent continuations, or with `use_tree_spec` the most probable tokens on
        any branches. It is quickest if the context is the end of the request's prompt and response.
        """
        request = self._active.get(req_id) or _fail(req_id, "active")
        limits = max_spec_tokens, max_spec_factor, max_spec_offset, min_token_prob, use_tree_spec
        return SuffixDecodingDraft(*self._native.speculate(request, context, limits))

    def speculate_many(
        self,
        req_ids: Iterable[Hashable],
        contexts: Iterable[_Tokens],
        max_spec_tokens: int | Iterable[int | None] | None = None,
        max_spec_factor: float = 1.0,
        max_spec_offset: float = 0.0,
        min_token_prob: float = 0.1,
        use_tree_spec: bool = False,
    ) -> list[SuffixDecodingDraft]:
        """`speculate` for each request with its context, in one call that releases the GIL.

        `max_spec_tokens` is one limit for all, or one for each.

        >>> cache = endpos.drafting.SuffixDecodingCache()
        >>> cache.start_request("a", [1, 2, 3, 1])
        >>> cache.start_request("b", [1, 5, 1])
        >>> [draft.token_ids for draft in cache.speculate_many(["a", "b"], [[3, 1], [5, 1]])]
        [[2], [5]]
        """
        requests = [self._active.get(req_id) or _fail(req_id, "active") for req_id in req_ids]
        contexts = list(contexts)
        if isinstance(max_spec_tokens, Iterable):
            budgets = list(max_spec_tokens)
        else:
            budgets = [max_spec_tokens] * len(requests)
        for name, values in ("contexts", contexts), ("max_spec_tokens", budgets):
            if len(values) != len(requests):
                raise ValueError(f"{name} has {len(values)} items for {len(requests)} requests")
        rest = max_spec_factor, max_spec_offset, min_token_prob, use_tree_spec
        batch = list(zip(requests, contexts, [(most, *rest) for most in budgets], strict=True))
        return [SuffixDecodingDraft(*draft) for draft in self._native.speculate_many(batch)]

    def memory_usage(self) -> dict[str, int]:
        """The bytes in use by component, without the corpus's own. O(n)."""
        return dict(self._native.memory_usage())

    def __repr__(self) -> str:
        return f"<SuffixDecodingCache: {len(self._active)} active, {len(self._cached)} cached>"


def _fail(req_id: Hashable, state: str) -> NoReturn:
    raise ValueError(f"request {req_id!r} is not {state}")
