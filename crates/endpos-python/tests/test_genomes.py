"""Mismatches, IUPAC codes, both strands, gaps and groups, against brute force."""

import random
from xml.etree import ElementTree

import pytest

import brute
import endpos

CODES = {"R": "AG", "Y": "CT", "N": "ACGT"}


def other_strand(bases):
    return bases.translate(str.maketrans("ACGTRY", "TGCAYR"))[::-1]


def genomes(count=4):
    """Records, and reads that come from both of their strands."""
    for seed in range(count):
        rng = random.Random(seed)
        records = ["".join(rng.choices("AACCGGTTN", k=length)) for length in (30, 0, 3, 16)]
        reads = [records[0][3:12] + other_strand(records[3])[2:11], "", "ACGTNNACGT"]
        yield records, reads


def hits(records, patterns, most, *, iupac=False, both_strands=False):
    rows = []
    for number, pattern in enumerate(patterns):
        strands = [(1, pattern), (-1, other_strand(pattern))] if both_strands else [(1, pattern)]
        for document, record in enumerate(records):
            for offset in range(len(record) - len(pattern) + 1):
                for strand, own in strands:
                    allowed = [[code, *(CODES.get(code, "") if iupac else "")] for code in own]
                    wrong = sum(b not in a for a, b in zip(allowed, record[offset:], strict=False))
                    if wrong <= most:
                        rows.append((number, document, offset, wrong, strand))
    return rows


def smems(records, reads, least, both_strands, acgt_only):
    def sources(piece):
        if acgt_only and "N" in piece:
            return []
        strands = [(1, piece), (-1, other_strand(piece))] if both_strands else [(1, piece)]
        return [(*at, strand) for strand, own in strands for at in brute.occurrences(records, own)]

    rows = []
    for number, read in enumerate(reads):
        for start in range(len(read)):
            for end in range(start + least, len(read) + 1):
                longer = [read[start - 1 : end]] * (start > 0)
                longer += [read[start : end + 1]] * (end < len(read))
                if (found := sources(read[start:end])) and not any(map(sources, longer)):
                    row = (number, start, end, end - start, len(found), *found[0])
                    rows.append(row if both_strands else row[:-1])
    return rows


def check(build):
    for records, reads in genomes():
        index = build(records)
        patterns = [records[0][4:10], "ACGT", "ARNYT", "GA"]
        for most, flags in [
            (2, {}),
            (0, {"iupac": True}),
            (1, {"iupac": True, "both_strands": True}),
        ]:
            expected = hits(records, patterns, most, **flags)
            found = endpos.approximate_occurrences(index, patterns, mismatches=most, **flags)
            assert found.tolist() == expected
            strands = [[row[4] for row in expected if row[0] == own] for own in range(4)]
            counts = endpos.approximate_counts(index, patterns, mismatches=most, **flags)
            assert counts.tolist() == [(len(own), own.count(1), own.count(-1)) for own in strands]
        found = endpos.approximate_occurrences(index, "GA", mismatches=1, limit=3)
        assert found.tolist() == hits(records, ["GA"], 1)[:3]

        for both_strands, acgt_only in [(True, False), (False, True), (True, True)]:
            flags = {"both_strands": both_strands, "acgt_only": acgt_only}
            found = endpos.maximal_matches(index, reads, min_length=2, **flags)
            assert found.tolist() == smems(records, reads, 2, **flags)
            known = [*records, *map(other_strand, records)] if both_strands else records
            known = [record.replace("N", "-") if acgt_only else record for record in known]
            found = endpos.novelty(index, reads, max_n=6, **flags)
            assert found.tolist() == brute.novelty(known, reads, 6)


def test_every_structure(structure):
    check(structure)


def test_shards():
    check(
        lambda records: endpos.Shards([endpos.Cdawg(records[:2]), endpos.SuffixArray(records[2:])])
    )


def test_mismatches_in_any_symbol_type(symbol_type):
    for documents, queries in brute.cases(symbol_type, 4):
        index, pattern = endpos.SuffixArray(brute.text(symbol_type, documents)), queries[0][:3]
        found = endpos.approximate_occurrences(
            index, [brute.spell(symbol_type, pattern)], mismatches=1
        )
        assert found.tolist() == hits(documents, [pattern], 1)


def test_patterns_are_folded_and_numbered_through_batches(tmp_path):
    (tmp_path / "genome.fa").write_text(">chr1\ngattaca\n")
    index = endpos.SuffixArray(endpos.Reader().read(tmp_path / "genome.fa"))
    found = endpos.approximate_occurrences(
        index, ["C" * 8] * 33_000 + ["tgtr"], iupac=True, both_strands=True
    )
    assert found.tolist() == [(33_000, 0, 3, 0, -1)]


def test_gaps_and_groups(tmp_path):
    (tmp_path / "a.fa").write_text(">1\nGATNNNNNNC\n>2\nCCCC\n")
    (tmp_path / "b.fa").write_text(">3\nNNNNNNGAT\n")
    text, groups = endpos.Reader().read_by_file(tmp_path)
    assert (text, groups) == (endpos.Reader().read(tmp_path), [2, 1])
    array = endpos.SuffixArray(text)
    assert endpos.maximal_repeats(array, top=1).length.tolist() == [6]
    repeats = endpos.maximal_repeats(array, min_length=3, acgt_only=True)
    assert repeats.tolist() == [(0, 0, 3, 2), (1, 0, 3, 2)]
    assert endpos.common_substrings(array).tolist() == []
    assert endpos.common_substrings(array, groups=groups).tolist() == [(0, 3, 6, 2)]
    assert endpos.common_substrings(array, groups=groups, acgt_only=True).tolist() == [(0, 0, 3, 2)]
    assert endpos.common_for_every_k(array, groups=groups, acgt_only=True).length.tolist() == [4, 3]
    with pytest.raises(ValueError, match="groups have 2 documents, but the text has 3"):
        endpos.common_substrings(array, groups=[1, 1])


@pytest.mark.parametrize("spelt", [str, str.encode])
def test_a_dot_plot(spelt):
    reference = "GATTACAGGCTCAACCGTAGTCCA"
    index = endpos.SuffixArray(endpos.Text([spelt(reference)], names=["chr1"]))
    query = spelt(reference[:12] + other_strand(reference[12:]))
    svg = endpos.dot_plot(index, endpos.Text([query], names=["a<b"]), min_length=10)
    words = " ".join(ElementTree.fromstring(svg).itertext())
    assert [own for own in ["chr1", "a<b", "1 forward", "1 reverse"] if own not in words] == []
    assert "1 reverse" not in endpos.dot_plot(index, query, min_length=10, both_strands=False)


def test_tokens_have_no_bases_and_rows_count_against_the_budget():
    tokens = endpos.SuffixArray([1, 2, 1])
    for call in [
        lambda: endpos.approximate_occurrences(tokens, [1], iupac=True),
        lambda: endpos.approximate_counts(tokens, [1], both_strands=True),
        lambda: endpos.maximal_matches(tokens, [1], both_strands=True),
        lambda: endpos.novelty(tokens, [1], acgt_only=True),
        lambda: endpos.maximal_repeats(tokens, acgt_only=True),
        lambda: endpos.common_substrings(tokens, acgt_only=True),
        lambda: endpos.dot_plot(tokens, [1]),
    ]:
        with pytest.raises(ValueError, match="token"):
            call()
    index = endpos.SuffixArray("A" * 50_000)
    with pytest.raises(MemoryError):
        endpos.approximate_occurrences(index, "CC", mismatches=2, memory_budget=10**6)


@pytest.mark.parametrize("ask", [endpos.maximal_matches, endpos.novelty])
def test_a_search_of_one_strand_warns_unless_that_is_asked_for(ask, tmp_path):
    def index_of(letters):
        (tmp_path / "a.fa").write_text(f">a\n{letters}\n")
        return endpos.SuffixArray(endpos.Reader().read(tmp_path / "a.fa"))

    with pytest.warns(endpos.InputWarning, match="only the stored strand"):
        found = ask(index_of("GATTACA"), [b"TGTAA"])
    # The suite makes any other such warning an error.
    assert ask(index_of("GATTACA"), [b"TGTAA"], both_strands=False).tolist() == found.tolist()
    assert ask(endpos.SuffixArray(b"GATTACA"), [b"TGTAA"]).tolist() == found.tolist()
    assert len(ask(index_of("MKVLWEF"), [b"KVL"]))
