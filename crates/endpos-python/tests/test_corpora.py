"""Searching for documents, the n-gram model and overlap, against brute force."""

import json
from collections import Counter
from functools import partial

import numpy as np
import pytest

import brute
import endpos
from brute import numbers


def as_shards(text):
    """A shard for each document, of each structure in turn."""
    kinds = zip(brute.STRUCTURES, text, strict=False)
    return endpos.Shards(kind([document]) for kind, document in kinds)


def check(build, symbol_type):
    spelt = partial(brute.spell, symbol_type)
    for documents, queries in brute.cases(symbol_type, 8):
        text = brute.text(symbol_type, documents)
        index = build(text)
        brute.check_corpus_questions(index, documents, queries, spelt)

        prompt = queries[0][:3]
        for max_n in (None, 2):
            drawn = numbers(endpos.sample(index, spelt(prompt), 9, seed=5, max_n=max_n))
            other = endpos.sample(endpos.SuffixArray(text), spelt(prompt), 9, seed=5, max_n=max_n)
            assert (drawn, len(drawn)) == (numbers(other), 9 if any(documents) else 0)
            assert all(row[1] for row in brute.scores(documents, prompt + drawn, max_n)[3:])

        ranked = sorted(brute.continuations(documents, ()), key=lambda pair: -pair[1])
        assert brute.pairs(index.continuations(spelt(()), top=2)) == ranked[:2]
        assert brute.pairs(index.cursor().continuations(top=1)) == ranked[:1]


def test_every_structure(structure, symbol_type):
    check(structure, symbol_type)


def test_shards(symbol_type):
    check(as_shards, symbol_type)


def test_draws_follow_the_counts():
    index = endpos.SuffixArray("aaab")
    drawn = Counter(endpos.sample(index, "", 4000, seed=2**64 - 1, max_n=1))
    assert 2850 < drawn["a"] < 3150
    assert (
        len({endpos.sample(index, "", 30, seed=seed, max_n=1) for seed in (2**63, 2**63 + 1)}) == 2
    )


def test_answers_have_the_shape_of_the_queries():
    index = endpos.SuffixAutomaton(np.array([1, 2, 1, 3], np.uint16))
    assert endpos.score(index, [1, 70_000]).tolist() == [(0, 2, 4), (1, 0, 2)]
    assert endpos.score(index, np.array([[1, 2], [3, 1]])).count.tolist() == [[2, 1], [1, 2]]
    assert endpos.overlap(index, [1, 2, 9, 9], min_length=2).share.tolist() == [0.5]
    assert endpos.overlap(index, [[]]).share.tolist() == [0]
    assert endpos.overlap(index, []).tolist() == endpos.score(index, []) == []
    assert endpos.search_documents(index, [1, 3]).tolist() == [(0, 1, 2, 2)]


def test_queries_and_patterns_of_several_batches():
    index, reports = endpos.SuffixAutomaton(["stone", "wall"]), []
    queries = ["x"] * 33_000 + ["a wall"]
    found = endpos.overlap(index, iter(queries), min_length=4, progress=reports.append)
    assert (found.query.tolist(), found[-1].covered) == (list(range(33_001)), 4)
    assert [report.done for report in reports] == [1 << 15, 33_001]
    assert endpos.overlap_sources(index, queries, min_length=4).tolist() == [(33_000, 1, 4)]
    found = endpos.search_documents(index, [*queries, "all"], any=True)
    assert found.document.tolist() == [1]


def test_wrong_arguments():
    index = endpos.SuffixArray("banana")
    for call, error in [
        (lambda: endpos.score(index, "a", max_n=0), ValueError),
        (lambda: endpos.score(index, "a" * 1000, memory_budget=10_000), MemoryError),
        (lambda: endpos.score("banana", "a"), TypeError),
        (lambda: endpos.sample(index, "a", seed=-1), ValueError),
        (lambda: endpos.sample(index, "a", seed=2**64), ValueError),
        (lambda: endpos.sample(index, "a", 10**15), MemoryError),
        (lambda: endpos.overlap(index, "a", min_length=0), ValueError),
        (lambda: endpos.overlap(index, [[1, 2]]), TypeError),
        (lambda: endpos.overlap(index, ["a"] * 50_000, memory_budget=10**6), MemoryError),
        (lambda: endpos.search_documents(index, "a", limit=-1), ValueError),
        (lambda: index.continuations("a", top=-1), ValueError),
        (lambda: endpos.Reader().overlap(index, [], max_share=0.5), ValueError),
        (lambda: endpos.Reader().overlap(index, [], output="out", max_share=50), ValueError),
    ]:
        with pytest.raises(error):
            call()


BENCHMARK = ["the stone wall", "a north wind"]
CORPUS = ["sand", "the stone wall", "", "far from a north wind, é", "stone, north"]


@pytest.fixture
def corpus(tmp_path):
    path = tmp_path / "corpus.jsonl"
    records = [{"id": f"doc{number}", "text": text} for number, text in enumerate(CORPUS)]
    path.write_text("".join(json.dumps(record) + "\n" for record in records))
    return path


@pytest.mark.parametrize(("max_share", "kept"), [(0, [0, 2, 4]), (0.5, [0, 2, 3, 4])])
def test_files_are_cleaned(corpus, tmp_path, max_share, kept):
    index, output = endpos.SuffixAutomaton(BENCHMARK), tmp_path / "clean.jsonl"
    found = endpos.Reader().overlap(index, corpus, min_length=8, output=output, max_share=max_share)
    assert found.tolist() == brute.overlap(BENCHMARK, CORPUS, 8)
    assert np.flatnonzero(found.share <= max_share).tolist() == kept
    assert output.read_text().splitlines() == [corpus.read_text().splitlines()[at] for at in kept]


def test_a_benchmark_that_cannot_match_is_not_taken_for_a_clean_corpus(corpus, tmp_path):
    clean = partial(endpos.Reader().overlap, inputs=corpus, output=tmp_path / "clean.jsonl")
    with pytest.raises(ValueError, match="has no text"):
        clean(endpos.Cdawg([""]))
    with pytest.warns(endpos.InputWarning, match="1 of the index's 2 documents are shorter"):
        clean(endpos.Cdawg(BENCHMARK), min_length=13)


def test_files_of_several_parts(tmp_path):
    path, output = tmp_path / "corpus.txt", tmp_path / "clean.txt"
    clean = ("x" * 10_000 + "\n") * 110
    path.write_text(f"the stone wall\n{clean}a north wind\nend\n")
    index, reader = endpos.SuffixAutomaton(BENCHMARK), endpos.Reader(format="lines")
    found = reader.overlap(index, path, min_length=12, only_covered=True, output=output)
    assert found.tolist() == [(0, 14, 14, 14), (111, 12, 12, 12)]
    assert output.read_text() == f"{clean}end\n"
    assert reader.overlap_sources(index, path, min_length=12).tolist() == [(0, 0, 14), (111, 1, 12)]


def test_the_report_has_names_and_texts(corpus, tmp_path):
    index = endpos.SuffixArray(endpos.Text(BENCHMARK, names=["first item", "second item"]))
    page, reader = tmp_path / "page.html", endpos.Reader(query_name_field="id")
    for ask in [
        partial(reader.overlap, index, corpus),
        partial(endpos.overlap, index, reader.read_queries(index, corpus)),
    ]:
        assert ask(min_length=8, report=page).tolist() == brute.overlap(BENCHMARK, CORPUS, 8)
        html = page.read_text()
        assert [part for part in ["doc3", "second item", "far from "] if part not in html] == []
        assert tmp_path.name not in html
        page.unlink()


def test_no_input_is_overwritten_and_a_failure_writes_nothing(corpus, tmp_path):
    saved, page = tmp_path / "benchmark.endpos", tmp_path / "page.html"
    endpos.SuffixArray(BENCHMARK).save(saved)
    page.write_text("earlier")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    index, reader = endpos.open(saved), endpos.Reader()
    for paths in [
        {"report": corpus},
        {"report": saved},
        {"output": corpus},
        {"output": saved},
        {"output": page, "report": page},
    ]:
        with pytest.raises(ValueError, match=next(iter(paths.values())).name):
            reader.overlap(index, corpus, min_length=8, **paths)
    with pytest.raises(FileNotFoundError, match="absent"):
        endpos.overlap(index, "wall", report=tmp_path / "absent/page.html")
    with pytest.raises(TypeError):
        endpos.overlap(index, ["wall", None], report=page)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
