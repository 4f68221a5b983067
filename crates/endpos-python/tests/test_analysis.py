"""The questions about a whole text, against brute force."""

import dataclasses
from collections import Counter

import pytest

import brute
import endpos


@pytest.fixture
def arrays(symbol_type):
    return [
        (endpos.SuffixArray(brute.text(symbol_type, documents)), documents, queries)
        for documents, queries in brute.cases(symbol_type)
    ]


def rows_of(documents):
    return {string: brute.row(documents, string) for string in brute.substrings(documents)}


def ranked(rows, score):
    return sorted(rows, key=lambda row: (-score(row), row))


def test_the_best_substrings(arrays):
    for array, documents, _ in arrays:
        rows = rows_of(documents)
        for found, times, score in [
            (endpos.longest_repeat(array), 2, lambda row: row[2]),
            (endpos.longest_occurring(array, 3), 3, lambda row: row[2]),
            (endpos.greatest_coverage(array), 1, lambda row: row[2] * row[3]),
            (endpos.greatest_repeat_coverage(array), 2, lambda row: row[2] * row[3]),
        ]:
            best = ranked([row for row in rows.values() if row[3] >= times], score)[:1]
            assert [endpos.Substring(*row, None) for row in best] == ([found] if found else [])
            assert not found or rows[brute.numbers(found.symbols)] == best[0]


def test_maximal_repeats(arrays):
    for array, documents, _ in arrays:
        rows = rows_of(documents)
        longer = {(part, row[3]) for s, row in rows.items() for part in (s[1:], s[:-1])}
        repeats = [row for s, row in rows.items() if row[3] > 1 and (s, row[3]) not in longer]
        assert endpos.maximal_repeats(array).tolist() == ranked(repeats, lambda row: row[2])
        found = endpos.maximal_repeats(array, by="count", top=2, min_length=2)
        assert found.tolist() == ranked([r for r in repeats if r[2] >= 2], lambda row: row[3])[:2]
        found = endpos.maximal_repeats(array, by="coverage", min_count=3)
        assert found.tolist() == ranked([r for r in repeats if r[3] >= 3], lambda r: r[2] * r[3])


def test_distinct_substrings(arrays):
    for array, documents, _ in arrays:
        rows = rows_of(documents)
        lengths = Counter(map(len, rows))
        expected = [lengths[length] for length in range(max(map(len, documents)) + 1)]
        assert endpos.distinct_by_length(array).tolist() == expected
        found = endpos.sorted_substrings(array, range(1, len(rows) + 1))
        assert found.tolist() == [rows[string] for string in sorted(rows)]
        with pytest.raises(IndexError, match=f"from 1 to {len(rows)}"):
            endpos.sorted_substrings(array, [len(rows) + 1])


def test_end_positions(arrays):
    for array, documents, _ in arrays:
        automaton, classes, apart = endpos.SuffixAutomaton(array), {}, 0
        for string in sorted(brute.substrings(documents), key=len):
            found = brute.occurrences(documents, string)
            ends = tuple((document, offset + len(string)) for document, offset in found)
            classes.setdefault(ends, []).append(string)
            apart += found[-1] >= ends[0]
        assert endpos.count_non_overlapping(automaton, 2) == apart
        rows = sorted((*brute.row(documents, some[-1]), len(some[0])) for some in classes.values())
        assert endpos.classes(automaton).tolist() == rows
        assert endpos.classes(automaton, min_count=2).tolist() == [r for r in rows if r[3] > 1]


def test_contexts(arrays, symbol_type):
    for array, documents, queries in arrays:
        rows = rows_of(documents)
        halves = [documents[:1], documents[1:]]
        shards = endpos.Shards(
            endpos.Cdawg([brute.spell(symbol_type, one) for one in half], symbol_type=symbol_type)
            for half in halves
        )
        for pattern in (p for p in brute.substrings(queries) if len(p) == 2):
            found, spelt = brute.occurrences(documents, pattern), brute.spell(symbol_type, pattern)
            counts = Counter(document for document, _ in found)
            expected = [(*next(p for p in found if p[0] == d), 2, n) for d, n in counts.items()]
            assert endpos.documents_containing(array, spelt).tolist() == expected
            assert endpos.documents_containing(shards, spelt).tolist() == expected
            extensions, merged = endpos.extensions(array, spelt), endpos.extensions(shards, spelt)
            assert (extensions is None) == (merged is None) == (not found)
            if extensions:
                equal = [string for string, row in rows.items() if row[3] == len(found)]
                left = max((string for string in equal if string[-2:] == pattern), key=len)
                right = max((string for string in equal if string[:2] == pattern), key=len)
                sides = [dataclasses.astuple(extensions)[side][:4] for side in range(3)]
                assert sides == [rows[left], rows[right], rows[left + right[2:]]]
                assert [side[:4] for side in dataclasses.astuple(merged)] == sides


def test_common_substrings(arrays):
    for array, documents, _ in arrays:
        rows = [
            (*row[:3], len({document for document, _ in brute.occurrences(documents, string)}))
            for string, row in rows_of(documents).items()
        ]
        firsts = []
        for k in range(1, len(documents) + 1):
            shared = [row for row in rows if row[3] >= k]
            best = sorted(row for row in shared if row[2] == max(row[2] for row in shared))
            assert endpos.common_substrings(array, min_documents=k).tolist() == best
            firsts += best[:1]
        assert endpos.common_substrings(array).tolist() == best
        assert endpos.common_for_every_k(array).tolist() == firsts


@pytest.mark.parametrize("keep_first", [False, True])
def test_duplicates(arrays, keep_first):
    for array, documents, _ in arrays:
        covered = set()
        for window in (string for string in brute.substrings(documents) if len(string) == 3):
            found = brute.occurrences(documents, window)
            copies = found[keep_first:] if len(found) > 1 else []
            covered |= {(document, offset + at) for document, offset in copies for at in range(3)}
        ranges = endpos.duplicates(array, 3, keep_first=keep_first)
        listed = [(row.document, at) for row in ranges for at in range(row.start, row.end)]
        assert listed == sorted(covered)
        assert ranges.length.tolist() == (ranges.end - ranges.start).tolist()
        for other in (array.text, endpos.Shards([endpos.SuccinctAutomaton(array)])):
            assert endpos.duplicates(other, 3, keep_first=keep_first).tolist() == ranges.tolist()


def test_duplicates_of_whole_words():
    array = endpos.SuffixArray(["to be or not to be", "maybe or not today"])
    assert endpos.duplicates(array, 8, keep_first=True, whole_words=True).tolist() == [
        (1, 6, 12, 6)
    ]
    with pytest.raises(ValueError, match="tokens"):
        endpos.duplicates(endpos.Text([1, 1]), 1, whole_words=True)


def test_factors(arrays, symbol_type):
    for array, documents, _ in arrays:
        rows, expected = rows_of(documents), []
        for number, document in enumerate(documents):
            at = 0
            while at < len(document):
                ahead = (rows[document[at:end]] for end in range(len(document), at, -1))
                source = next((row for row in ahead if row[:2] < (number, at)), None)
                rest = (source[2], *source[:2], -1) if source else (1, -1, -1, document[at])
                expected.append((number, at, *rest))
                at += rest[0]
        factors = endpos.factorize(array)
        assert factors.tolist() == expected
        for form in [factors, expected]:
            text = endpos.decode(form, document_count=len(documents), symbol_type=symbol_type)
            assert text == array.text


def test_factors_that_spell_nothing():
    for row, message in [
        ((0, 0, 2, 0, 0, -1), "copies symbols"),
        ((0, 0, 1, -1, -1, 256), "neither"),
    ]:
        with pytest.raises(ValueError, match=message):
            endpos.decode([row], document_count=1, symbol_type="u8")


def test_mems(arrays, symbol_type):
    for array, documents, queries in arrays:
        expected = {"none": [], "in_reference": [], "in_both": []}
        for number, query in enumerate(queries):
            for string in (string for string in brute.substrings([query]) if len(string) >= 2):
                here, there = (
                    brute.occurrences([query], string),
                    brute.occurrences(documents, string),
                )
                for (_, start), (d, offset) in ((a, b) for a in here for b in there):
                    before = query[:start][-1:], documents[d][:offset][-1:]
                    after = (
                        query[start + len(string) :][:1],
                        documents[d][offset + len(string) :][:1],
                    )
                    if not any(a and a == b for a, b in (before, after)):
                        levels = 1 + (len(there) == 1) + (len(there) == len(here) == 1)
                        for rows in list(expected.values())[:levels]:
                            rows.append((number, start, len(string), d, offset))
        spelt = [brute.spell(symbol_type, query) for query in queries]
        for uniqueness, rows in expected.items():
            found = endpos.mems(array, spelt, min_length=2, uniqueness=uniqueness)
            assert sorted(found.tolist()) == sorted(rows)
            shards = endpos.Shards([endpos.SuccinctAutomaton(array)])
            other = endpos.mems(shards, spelt, min_length=2, uniqueness=uniqueness)
            assert other.tolist() == found.tolist()


def test_the_wrong_structure_is_named_with_its_remedy():
    with pytest.raises(TypeError, match=r"not Cdawg; SuffixArray\(index\) converts it"):
        endpos.longest_repeat(endpos.Cdawg("aa"))
    with pytest.raises(TypeError, match="shards have no single order"):
        endpos.factorize(endpos.Shards([endpos.SuffixArray("aa")]))
    with pytest.raises(TypeError, match="needs an index or shards, not str"):
        endpos.novelty("corpus", "query")
