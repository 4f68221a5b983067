"""Every structure, and shards, for every symbol type, against brute force."""

import copy

import numpy as np
import pytest

import brute
import endpos
from brute import spell

KINDS = [*brute.STRUCTURES, brute.without_links]


def in_shards(text):
    kinds = KINDS[text.symbol_count % len(KINDS) :] + KINDS
    parts = [endpos.Text([document], symbol_type=text.symbol_type) for document in text]
    return endpos.Shards(kind(part) for kind, part in zip(kinds, parts, strict=False))


@pytest.fixture(params=[*KINDS, in_shards])
def indexed(request, symbol_type):
    cases = [
        (request.param(brute.text(symbol_type, documents)), documents, queries)
        for documents, queries in brute.cases(symbol_type)
    ]
    before = [index.memory_usage().get("text") for index, _, _ in cases]
    yield cases
    # No query makes a succinct automaton decode its text.
    assert [index.memory_usage().get("text") for index, _, _ in cases] == before


def test_patterns(indexed, symbol_type):
    for index, documents, queries in indexed:
        assert index.symbol_type == symbol_type
        assert (len(index), index.document_count) == (sum(map(len, documents)), len(documents))
        patterns = [(), *(p for p in brute.substrings(queries) if len(p) < 5), *documents]
        counts = index.count_many(spell(symbol_type, pattern) for pattern in patterns)
        assert counts.dtype == np.int64
        for pattern, count in zip(patterns, counts, strict=True):
            found, spelt = brute.occurrences(documents, pattern), spell(symbol_type, pattern)
            assert index.count(spelt) == count == len(found)
            assert (spelt in index) == bool(found)
            assert index.occurrences(spelt).tolist() == found
            some = index.occurrences(spelt, limit=2).tolist()
            assert len(set(some) & set(found)) == min(2, len(found))
            assert index.find(spelt) == min(found, default=None)
            assert index.rfind(spelt) == max(found, default=None)
            ends = any(offset + len(pattern) == len(documents[d]) for d, offset in found)
            assert index.is_suffix(spelt) == ends
            following = brute.pairs(index.continuations(spelt))
            assert following == brute.continuations(documents, pattern)


def test_cursor(indexed, symbol_type):
    for index, documents, (query, *_) in indexed:
        cursor = index.cursor()
        for end, symbol in enumerate(spell(symbol_type, query), 1):
            match = brute.match(documents, query[:end])
            assert cursor.push(symbol) == len(match)
            other = copy.copy(cursor)
            continued = match
            while continued and not brute.continuations(documents, continued):
                continued = continued[1:]
            assert other.back_off() == len(continued)
            for at, string in [(cursor, match), (other, continued)]:
                found = brute.occurrences(documents, string)
                assert (at.match_length, at.count()) == (len(string), len(found))
                assert at.occurrences().tolist() == found
                assert brute.pairs(at.continuations()) == brute.continuations(documents, string)
        cursor.reset()
        assert cursor.extend(spell(symbol_type, query[:5])) == len(
            brute.match(documents, query[:5])
        )


def test_matching(indexed, symbol_type):
    for index, documents, queries in indexed:
        spelt = [spell(symbol_type, query) for query in queries]
        rows = [brute.statistics(documents, query) for query in queries]
        lengths = [[row[0] for row in some] for some in rows]
        assert [found.tolist() for found in endpos.matching_statistics(index, spelt)] == rows
        assert [found.tolist() for found in endpos.match_lengths(index, spelt)] == lengths
        assert endpos.match_lengths(index, spelt[0]).tolist() == lengths[0]
        curve = endpos.novelty(index, spelt, max_n=13)
        assert curve.tolist() == brute.novelty(documents, queries, 13)

        spans = [
            (number, end - row[0], end, *row)
            for number, some in enumerate(rows)
            for end, (row, after) in enumerate(zip(some, [*some[1:], (0,)], strict=False), 1)
            if row[0] >= max(after[0], 1)
        ]
        assert endpos.maximal_matches(index, spelt).tolist() == spans
        long = [span for span in spans if span[2] - span[1] >= 3]
        assert endpos.maximal_matches(index, spelt, min_length=3).tolist() == long
        best = min(spans, key=lambda span: (span[1] - span[2], span[5:]), default=None)
        assert endpos.longest_common_substring(index, spelt) == (best and endpos.Span(*best))


def test_conversions(structure, symbol_type):
    for documents, _ in brute.cases(symbol_type, 4):
        index = structure(brute.text(symbol_type, documents))
        for target in brute.STRUCTURES:
            for other in [target(index), index.convert(target.structure)]:
                assert type(other) is target
                assert other.text == index.text
                assert other.distinct_substrings() == len(brute.substrings(documents))
                other.verify()


def test_the_arrays(symbol_type):
    for documents, _ in brute.cases(symbol_type):
        text = brute.text(symbol_type, documents)
        tree = endpos.SuffixTree.from_reversed(endpos.SuffixAutomaton(text.reversed()))
        assert tree.to_reversed_automaton().text == text.reversed()
        array = endpos.SuffixArray.extract(tree)
        order = sorted((s[o:], d, o) for d, s in enumerate(documents) for o in range(len(s)))
        assert array.suffixes().tolist() == list(array) == [(d, o) for _, d, o in order]
        starts = np.cumsum([0, *(len(document) + 1 for document in documents)])
        assert array.raw_suffixes().tolist() == [starts[d] + o for _, d, o in order]
        strings = [(), *(suffix for suffix, _, _ in order)]
        assert array.lcp().tolist() == [
            max(n for n in range(len(a) + 1) if a[:n] == b[:n])
            for a, b in zip(strings, strings[1:], strict=False)  # noqa: RUF007
        ]
        assert brute.numbers(array.bwt()) == tuple(documents[d][o - 1] for _, d, o in order)


def test_shapes():
    automaton, cdawg = endpos.SuffixAutomaton("banana"), endpos.Cdawg("banana")
    assert (automaton.state_count(), automaton.transition_count()) == (10, 11)
    assert (cdawg.node_count(), cdawg.edge_count()) == (4, 5)
    assert endpos.SuffixTree("banana").node_count() == 7
    assert {"text"} < automaton.memory_usage().keys()


def test_a_view_outlives_its_index_and_cannot_change_it():
    lcp = endpos.SuffixArray(b"a" * 200_000).lcp()
    assert (lcp == np.arange(200_000)).all()
    with pytest.raises(ValueError, match="read-only"):
        lcp[0] = 1
    with pytest.raises(ValueError, match="WRITEABLE"):
        lcp.flags.writeable = True


def test_batches_of_many_rounds():
    rng = np.random.default_rng(1)
    tokens, rows = rng.integers(0, 9, 10_000), rng.integers(0, 10, (140_000, 2))
    index = endpos.SuffixAutomaton(tokens)
    table = np.zeros((10, 10), int)
    np.add.at(table, (tokens[:-1], tokens[1:]), 1)
    counts, text = table[rows[:, 0], rows[:, 1]], endpos.Text(rows)
    for patterns in [rows, rows.astype("u4"), rows.astype("u4", "F"), rows.tolist(), text]:
        assert np.array_equal(index.count_many(patterns), counts)
    assert index.count_many(np.zeros((2, 0), "u4")).tolist() == [10_001] * 2
    lengths = endpos.match_lengths(index, rows)
    assert np.array_equal(lengths[:, 0], rows[:, 0] < 9)
    assert np.array_equal(lengths[:, 1] == 2, counts > 0)
    assert list(endpos.SuffixArray(b"a" * 9000)) == [(0, at) for at in reversed(range(9000))]
