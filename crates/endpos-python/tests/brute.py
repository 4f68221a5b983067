"""Answers from the definitions, and random texts to ask them of. Documents are tuples of ints."""

import json
import random
from collections import Counter

import numpy as np

import endpos

STRUCTURES = [
    endpos.SuffixAutomaton,
    endpos.Cdawg,
    endpos.SuffixTree,
    endpos.SuffixArray,
    endpos.SuccinctAutomaton,
]

# The symbols 0 to 3 in each type, in order and with its extremes.
ALPHABETS = {
    "char": [0, ord("a"), ord("é"), 0x10FFFF],
    "u8": [0, 97, 200, 255],
    "u16": [0, 300, 65_534, 65_535],
    "u32": [0, 65_536, 70_000, 2**32 - 1],
}


def spell(symbol_type, symbols):
    if symbol_type == "char":
        return "".join(map(chr, symbols))
    if symbol_type == "u8":
        return bytes(symbols)
    return np.array(symbols, np.uint16) if symbol_type == "u16" else list(symbols)


def numbers(symbols):
    return tuple(ord(symbol) if isinstance(symbol, str) else int(symbol) for symbol in symbols)


def cases(symbol_type, count=12):
    """Documents, and queries that also have a symbol which the documents lack."""
    alphabet = ALPHABETS[symbol_type]
    for seed in range(count):
        rng = random.Random(seed)
        used = rng.sample(alphabet, rng.randint(1, 3))
        documents = [
            tuple(rng.choices(used, k=rng.choice([0, 3, 8, 14]))) for _ in range(rng.randint(1, 4))
        ]
        queries = [tuple(rng.choices(used * 3 + alphabet, k=length)) for length in (12, 0, 7)]
        yield documents, queries


def text(symbol_type, documents):
    return endpos.Text([spell(symbol_type, document) for document in documents])


def without_links(text):
    """With samples so close that even these short texts have several."""
    return endpos.SuccinctAutomaton(text, links=False, sample_rate=4)


def occurrences(documents, pattern):
    return [
        (number, offset)
        for number, document in enumerate(documents)
        for offset in range(len(document) - len(pattern) + 1)
        if document[offset : offset + len(pattern)] == pattern
    ]


def substrings(documents):
    return {
        document[start:end]
        for document in documents
        for start in range(len(document))
        for end in range(start + 1, len(document) + 1)
    }


def continuations(documents, pattern):
    following = (documents[d][o + len(pattern) :][:1] for d, o in occurrences(documents, pattern))
    return sorted(Counter(rest[0] for rest in following if rest).items())


def pairs(counts):
    return list(zip(numbers(counts), counts.values(), strict=True))


def row(documents, substring):
    found = occurrences(documents, substring)
    return (*found[0], len(substring), len(found))


def match(documents, read):
    """The longest suffix that occurs."""
    suffixes = (read[start:] for start in range(len(read)))
    return next((suffix for suffix in suffixes if occurrences(documents, suffix)), ())


def statistics(documents, query):
    rows = []
    for end in range(1, len(query) + 1):
        longest = match(documents, query[:end])
        found = occurrences(documents, longest)
        rows.append((len(longest), len(found), *found[0]) if longest else (0, 0, -1, -1))
    return rows


def novelty(documents, queries, max_n):
    rows = []
    for n in range(1, max_n + 1):
        grams = [query[at : at + n] for query in queries for at in range(len(query) - n + 1)]
        rows.append((n, sum(not occurrences(documents, gram) for gram in grams), len(grams)))
    return rows


def search_documents(documents, patterns, any_of=False, without=()):
    rows = []
    for number, document in enumerate(documents):
        found = [[(at, len(own)) for _, at in occurrences([document], own)] for own in patterns]
        is_wanted = any(found) if any_of else all(found)
        if is_wanted and not any(occurrences([document], own) for own in without):
            places = [place for some in found for place in some]
            rows.append((number, len(places), *min(places, default=(0, 0))))
    return rows


def scores(documents, query, max_n=None):
    rows = []
    for at, symbol in enumerate(query):
        start = 0 if max_n is None else max(0, at - max_n + 1)
        while start < at and not continuations(documents, query[start:at]):
            start += 1
        following = dict(continuations(documents, query[start:at]))
        rows.append((at - start, following.get(symbol, 0), sum(following.values())))
    return rows


def covered(documents, query, min_length):
    starts = range(len(query) - min_length + 1)
    windows = [at for at in starts if occurrences(documents, query[at : at + min_length])]
    return len({at + step for at in windows for step in range(min_length)})


def overlap(documents, queries, min_length):
    rows = []
    for number, query in enumerate(queries):
        longest = max(len(match(documents, query[:end])) for end in range(len(query) + 1))
        share = covered(documents, query, min_length)
        rows.append((number, len(query), share, longest if longest >= min_length else 0))
    return rows


def overlap_sources(documents, queries, min_length):
    return [
        (number, source, share)
        for number, query in enumerate(queries)
        for source, document in enumerate(documents)
        if (share := covered([document], query, min_length))
    ]


def check_corpus_questions(index, documents, queries, spelt=list):
    """Asks for documents, scores and overlap. `spelt` gives a sequence the index's form."""
    asked = [spelt(query) for query in queries]
    for max_n in (None, 2):
        found = [own.tolist() for own in endpos.score(index, asked, max_n=max_n)]
        assert found == [scores(documents, query, max_n) for query in queries]
    for least in (1, 3):
        found = endpos.overlap(index, asked, min_length=least)
        assert found.tolist() == overlap(documents, queries, least)
        found = endpos.overlap_sources(index, asked, min_length=least)
        assert found.tolist() == overlap_sources(documents, queries, least)
    first = queries[0]
    for patterns, any_of, without, limit in [
        ([first[:1], first[1:3]], False, [], None),
        ([first[:2], first[2:4], first[:1]], True, [first[4:7]], None),
        ([], False, [first[:2]], 2),
    ]:
        found = endpos.search_documents(
            index, [*map(spelt, patterns)], any=any_of, without=[*map(spelt, without)], limit=limit
        )
        assert found.tolist() == search_documents(documents, patterns, any_of, without)[:limit]


WORDS = ["?", "the", "stone", "wall", "a", "north", "gate"]


def word_tokenizer(words=WORDS, first_id=0):
    """The contents of a `tokenizer.json` whose truncation must be ignored."""
    vocabulary = {word: number for number, word in enumerate(words, first_id)}
    return json.dumps(
        {
            "version": "1.0",
            "truncation": {"max_length": 2, "stride": 0, "strategy": "LongestFirst"},
            "pre_tokenizer": {"type": "WhitespaceSplit"},
            "model": {"type": "WordLevel", "vocab": vocabulary, "unk_token": words[0]},
        }
    )
