"""What only the succinct automaton has: its options, and a text that it does not store."""

import pickle
import sys

import numpy as np
import pytest

import brute
import endpos
from endpos import SuccinctAutomaton

TEXT = endpos.Text(["banana" * 20, "", "mango"], names=["b", None, "m"])


@pytest.fixture(params=[True, False], ids=["links", "no links"])
def links(request):
    return request.param


def form(index):
    return index.has_links, index.sample_rate


def copied(value):
    return pickle.loads(pickle.dumps(value))


def test_its_shape_is_the_automatons(symbol_type, links):
    for documents, _ in brute.cases(symbol_type):
        text = brute.text(symbol_type, documents)
        index, automaton = SuccinctAutomaton(text, links=links), endpos.SuffixAutomaton(text)
        assert index.state_count() == automaton.state_count()
        assert index.transition_count() == automaton.transition_count()


def test_options_in_builds_and_conversions():
    assert form(SuccinctAutomaton(TEXT)) == (True, 32)
    assert form(SuccinctAutomaton(TEXT, links=False)) == (False, 64)
    assert form(SuccinctAutomaton(TEXT, sample_rate=10**30)) == (True, 16_384)
    small = SuccinctAutomaton(TEXT, links=np.False_, sample_rate=np.int64(100))
    assert (form(small), "links" in small.memory_usage()) == ((False, 64), False)

    assert form(small.convert("succinct")) == (False, 64)
    assert form(small.convert("succinct", links=True)) == (True, 64)
    assert form(small.convert("succinct", sample_rate=1)) == (False, 1)
    assert form(SuccinctAutomaton(small)) == (True, 64)
    narrow = SuccinctAutomaton([[1, 2, 1]], symbol_type="u16")
    assert form(SuccinctAutomaton(narrow, symbol_type="u32", sample_rate=2)) == (True, 2)
    for structure in brute.STRUCTURES:
        index = structure(TEXT)
        assert form(SuccinctAutomaton(index, links=False, sample_rate=4)) == (False, 4)
        kept_or_default = getattr(index, "sample_rate", 64)
        assert form(index.convert("succinct", links=False)) == (False, kept_or_default)


def test_options_reach_a_build_on_another_thread():
    tokens = np.random.default_rng(1).integers(0, 4, 100_000, np.uint8)
    index = SuccinctAutomaton(tokens, links=False, sample_rate=64)
    assert form(index) == (False, 64)
    assert sys.getsizeof(index) < len(tokens)
    assert index.document(0) == index.text[0] == tokens.tobytes()


def test_options_in_shards(tmp_path):
    with endpos.ShardWriter(tmp_path, structure="succinct", links=False, sample_rate=8) as writer:
        writer.add(TEXT)
    with endpos.ShardWriter(tmp_path, structure="succinct", append=True) as writer:
        writer.add("plantain")
    with endpos.ShardWriter(tmp_path, structure="succinct", append=True, links=True) as writer:
        writer.add("pear")
    files = sorted(tmp_path.glob("shard-*"))
    assert [form(endpos.open(file)) for file in files] == [(False, 8), (False, 8), (True, 8)]
    assert endpos.open(tmp_path).count("an") == 42


@pytest.mark.parametrize("given", [{"links": True}, {"links": False}, {"sample_rate": 32}])
def test_other_structures_refuse_its_options(given, tmp_path):
    (name,) = given
    with pytest.raises(ValueError, match=f"{name} is for the structure 'succinct', not 'tree'"):
        SuccinctAutomaton(TEXT).convert("tree", **given)
    with pytest.raises(ValueError, match=f"{name} is for the structure 'succinct', not 'array'"):
        endpos.ShardWriter(tmp_path, **given)
    with pytest.raises(TypeError, match=name):
        endpos.SuffixArray(TEXT, **given)


def test_wrong_options():
    with pytest.raises(ValueError, match="sample_rate must be at least 1, not 0"):
        SuccinctAutomaton(TEXT, sample_rate=0)
    with pytest.raises(TypeError, match="sample_rate must be an int, not float"):
        SuccinctAutomaton(TEXT, sample_rate=0.5)
    with pytest.raises(TypeError, match="links must be a bool, not str"):
        SuccinctAutomaton(TEXT, links="no")


def test_only_asking_for_the_text_decodes_it(links, tmp_path):
    """`test_queries.py` checks the same of every query and of the cursor."""
    built = SuccinctAutomaton(TEXT, links=links)
    built.save(tmp_path / "i.endpos")
    with endpos.ShardWriter(tmp_path / "shards", structure="succinct", links=links) as writer:
        writer.add(TEXT)
    indexes = [built, endpos.Shards([built]), endpos.open(tmp_path / "shards")]
    indexes += [endpos.open(tmp_path / "i.endpos", mmap=False, verification="full")]
    indexes += [*map(copied, indexes)]
    for index in indexes:
        assert [index.document(number) for number in range(3)] == list(TEXT)
        assert (index.document(0, 115, 999), index.name(1), index.name(2)) == ("anana", None, "m")
        assert "symbols=125, documents=3" in repr(index)
        assert endpos.extensions(index, "g").two_sided.symbols == "mango"
        assert endpos.documents_containing(index, "an").document.tolist() == [0, 2]
        index.verify()
        assert "text" not in index.memory_usage()
    assert built.text == TEXT
    assert "text" in built.memory_usage()


def test_a_pickle_keeps_the_options_and_needs_no_text(links, tmp_path):
    index = SuccinctAutomaton(TEXT, links=links, sample_rate=4)
    index.save(tmp_path / "i.endpos")
    orphan = endpos.open(tmp_path / "i.endpos", mmap=False)
    (tmp_path / "i.endpos").unlink()
    for original in [index, orphan]:
        copy = copied(original)
        assert (type(copy), form(copy), copy.text) == (SuccinctAutomaton, (links, 4), TEXT)
        assert "text" not in original.memory_usage()

    mixed = endpos.Shards([index, endpos.SuffixArray("plantain")])
    before = mixed.memory_usage()
    copy = copied(mixed)
    assert (copy.count("an"), "links" in copy.memory_usage()) == (42, links)
    assert mixed.memory_usage() == before


def test_a_damaged_pickle_is_an_error():
    damaged = pickle.dumps(SuccinctAutomaton(endpos.Text("a", names=["first"])))
    with pytest.raises(endpos.FormatError):
        pickle.loads(damaged.replace(b"first", b"final"))
