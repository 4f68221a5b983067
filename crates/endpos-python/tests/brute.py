"""Answers from the definitions, and random texts to ask them of. Documents are tuples of ints."""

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
