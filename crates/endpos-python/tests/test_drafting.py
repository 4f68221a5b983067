"""`endpos.drafting`, against a scan, and as a server calls it."""

import random
import sys
import threading
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

import endpos
from endpos.drafting import SuffixDecodingCache, SuffixDecodingDraft

STRUCTURES = [endpos.SuffixAutomaton, endpos.SuccinctAutomaton, endpos.Cdawg, endpos.SuffixTree]
STRUCTURES += [endpos.SuffixArray]


def after(documents, string):
    """The token after each occurrence, as a list of one, or of none at a document's end."""
    ends = ((d, end) for d in documents for end in range(len(string), len(d) + 1))
    return [d[end : end + 1] for d, end in ends if d[end - len(string) : end] == string]


def scanned(sources, context, depth, most, factor):
    """The score, the tokens and the match's length of the best path."""
    best = (0, [], 0)
    for documents in sources:
        for length in range(min(len(context), depth - 1), 0, -1):
            string, score = context[-length:], Fraction(0)
            total = len(after(documents, string))
            while len(string) < min(depth, length + most, length + int(factor * length)):
                counts = Counter(token for rest in after(documents, string) for token in rest)
                token = min(counts, key=lambda token: (-counts[token], token), default=None)
                if token is None or 10 * counts[token] < total:
                    break
                string, score = [*string, token], score + Fraction(counts[token], total)
            if total and (score > best[0] or best[2] == 0):
                best = (score, string[length:], length)
    return float(best[0]), best[1], best[2]


@pytest.mark.parametrize("capacity", [-1, 0, 3])
def test_a_serving_loop_agrees_with_a_scan(capacity):
    rng, depth = random.Random(capacity), 6
    cache = SuffixDecodingCache(max_tree_depth=depth, max_cached_requests=capacity)
    assert (cache.max_tree_depth, cache.max_cached_requests) == (depth, capacity)
    active, cached = cache.active_requests, cache.cached_requests
    texts, responses = {}, {}
    for _ in range(150):
        batch = dict.fromkeys(rng.sample(["a", 7, ("b", 1), None, 2.5], 4))
        for req_id in batch:
            if req_id not in active:
                texts[req_id] = rng.choices(range(3), k=rng.randrange(8))
                cache.start_request(req_id, np.array(texts[req_id], np.int32))
                responses.pop(req_id, None)
                responses[req_id] = []
                if 0 <= capacity < len(responses):
                    del responses[next(iter(responses))]
            sampled = rng.choices(range(3), k=2)
            cache.add_active_response(req_id, sampled)
            texts[req_id] += sampled
            responses.get(req_id, []).extend(sampled)
            draft = cache.speculate(req_id, np.array(texts[req_id], np.int32), 4, 1.5)
            expected = scanned([[texts[req_id]], responses.values()], texts[req_id], depth, 4, 1.5)
            assert (draft.score, draft.token_ids, draft.match_len) == expected
            assert draft.parents == list(range(-1, len(draft.token_ids) - 1))
            assert sum(draft.probs) == pytest.approx(draft.score)
        singly = [cache.speculate(req_id, texts[req_id], use_tree_spec=True) for req_id in batch]
        assert cache.speculate_many(batch, map(texts.get, batch), use_tree_spec=True) == singly
        for req_id in active - batch.keys():
            cache.stop_request(req_id)
        assert active == batch.keys()
        assert list(cached) == list(responses)


def test_a_tree():
    cache = SuffixDecodingCache()
    cache.start_request(0, [1, 2, 3, 1, 2, 4, 1, 5, 1])
    draft = cache.speculate(0, [1], max_spec_offset=2, use_tree_spec=True)
    assert draft == SuffixDecodingDraft([2, 5, 3], [-1, -1, 0], [0.5, 0.25, 0.25], 1.0, 1)
    assert cache.speculate(0, [1], max_spec_offset=2, min_token_prob=0.3).token_ids == [2]
    assert cache.speculate(0, []) == cache.speculate(0, [9]) == SuffixDecodingDraft()
    drafts = cache.speculate_many([0] * 4, [[3, 1, 2]] * 4, [-1, 0, np.int32(2), None])
    assert [draft.token_ids for draft in drafts] == [[], [], [4, 1], [4, 1, 5]]


@pytest.mark.parametrize("depth", [64, None])
def test_a_prompt_serves_only_its_request_and_a_response_until_it_is_evicted(depth):
    cache = SuffixDecodingCache(depth)
    cache.start_request("secret", [1, 2, 900, 901])
    cache.add_active_response("secret", [5, 6, 7])
    cache.start_request("other", [1, 2])
    assert cache.speculate("secret", [1, 2]).token_ids == [900, 901]
    for context in [1, 2], [900], [900, 901]:
        assert cache.speculate("other", context).token_ids == []
    assert cache.speculate("other", [5, 6]).token_ids == [7]
    cache.evict_cached_response("secret")
    assert cache.speculate("other", [5, 6]).token_ids == []
    assert cache.speculate("secret", [5, 6]).token_ids == [7]


def test_matches_of_any_length():
    cache = SuffixDecodingCache(max_tree_depth=None)
    cache.start_request(0, range(500))
    draft = cache.speculate(0, range(300))
    assert (cache.max_tree_depth, draft.match_len, draft.token_ids) == (
        None,
        300,
        [*range(300, 500)],
    )
    assert cache.memory_usage()["active requests"] > 500 * 4


@pytest.mark.parametrize("structure", STRUCTURES)
def test_a_corpus(structure, tmp_path):
    rng = random.Random(1)
    documents = [rng.choices(range(4), k=40) for _ in range(4)]
    index = structure(documents)
    index.save(tmp_path / "corpus.endpos")
    shards = endpos.Shards([structure(documents[:1]), structure(documents[1:])])
    for corpus in index, tmp_path / "corpus.endpos", shards:
        cache = SuffixDecodingCache(8, corpus=corpus)
        cache.start_request(0, [])
        for context in (rng.choices([0, 1, 2, 3, 3, 70_000], k=5) for _ in range(20)):
            draft = cache.speculate(0, context, 5, 2.0)
            expected = scanned([documents], context, 8, 5, 2.0)
            assert (draft.score, draft.token_ids, draft.match_len) == expected


def test_tokens_in_any_form():
    tokens = [3, -1, 2**31 - 1, 0]
    forms = [tuple(tokens), [*np.array(tokens)], np.array(tokens, np.int64)]
    forms += [np.array(tokens, ">i4"), np.repeat(np.array(tokens, np.int32), 2)[::2]]
    forms += [np.array(tokens[::-1], np.int32)[::-1]]
    forms += [np.frombuffer(b"\0" + np.array(tokens, np.int32).tobytes(), np.int32, offset=1)]
    for form in forms:
        cache = SuffixDecodingCache()
        cache.start_request(0, form)
        assert cache.speculate(0, form[:1], max_spec_factor=3).token_ids == tokens[1:]


def test_mistakes_change_nothing():
    cache = SuffixDecodingCache()
    cache.start_request("stopped", [])
    cache.add_active_response("stopped", [1, 2])
    cache.stop_request("stopped")
    cache.start_request("active", [])
    wrong_values = {
        "'active' is already active": lambda: cache.start_request("active", [1]),
        "'stopped' is not active": lambda: cache.stop_request("stopped"),
        "1 is not active": lambda: cache.add_active_response(1, [1]),
        "2 is not active": lambda: cache.speculate(2, [1]),
        "3 is not active": lambda: cache.speculate_many(["active", 3], [[1], [1]]),
        "4 is not cached": lambda: cache.evict_cached_response(4),
        "fit in int32": lambda: cache.start_request("stopped", [1, 2**31]),
        "contexts has 2 items for 1": lambda: cache.speculate_many(["active"], [[1], [1]]),
        "must not be negative": lambda: cache.speculate("active", [1], max_spec_factor=-1),
        "NaN": lambda: cache.speculate("active", [1], min_token_prob=float("nan")),
        "must be positive or None": lambda: SuffixDecodingCache(0),
    }
    for message, call in wrong_values.items():
        with pytest.raises(ValueError, match=message):
            call()
    for tokens in "text", [1.5], np.ones(2), np.ones((2, 2), np.int32), {1}, 1, None:
        with pytest.raises(TypeError):
            cache.start_request("stopped", tokens)
    with pytest.raises(TypeError, match="corpus must be"):
        SuffixDecodingCache(corpus=[1, 2])
    assert (cache.active_requests, cache.cached_requests) == ({"active"}, {"active", "stopped"})
    assert cache.speculate("active", [1]).token_ids == [2]


def test_a_batch_releases_the_gil():
    """With a switch interval this long, another thread runs only if a call lets it."""
    cache = SuffixDecodingCache()
    cache.start_request(0, [*range(100)])
    contexts = [[*range(32)]] * 500
    go, has_run = threading.Event(), []
    other = threading.Thread(target=lambda: has_run.append(go.wait()))
    other.start()
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        go.set()
        assert any(cache.speculate_many([0] * 500, contexts) and has_run for _ in range(200))
    finally:
        sys.setswitchinterval(interval)
        other.join()


def test_a_limit_of_the_wrong_type_is_named():
    cache = SuffixDecodingCache()
    cache.start_request(0, [1, 2, 1])
    for name, value in [("max_spec_tokens", 1.5), ("min_token_prob", "low")]:
        with pytest.raises(TypeError, match=name):
            cache.speculate(0, [1], **{name: value})
    assert cache.speculate(0, [2, 1], use_tree_spec=1).token_ids == [2]
