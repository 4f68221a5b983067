"""An index with a tokenizer takes text and gives text. The `tokenizers` package is the judge."""

import json
import pickle
from types import SimpleNamespace

import pyarrow as pa
import pytest
from tokenizers import Tokenizer

import brute
import endpos

DOCUMENTS = ["by the stone wall", "", "a north wall, 日本", "the wall the stone wall"]
QUERIES = ["see the stone wall, 日本", "", "a north gate"]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    """Bytes, and merges for a few words with their leading space, as in GPT-2."""
    shown = [*range(33, 127), *range(161, 173), *range(174, 256)]
    letters = [*map(chr, shown), *map(chr, range(256, 512 - len(shown)))]
    words = ["Ġthe", "Ġstone", "Ġwall", "Ġnorth"]
    merges = [[word[:end], word[end]] for word in words for end in range(1, len(word))]
    vocabulary = {token: at for at, token in enumerate([*letters, *map("".join, merges)])}
    level = {"type": "ByteLevel", "add_prefix_space": False, "trim_offsets": True}
    model = {"type": "BPE", "vocab": vocabulary, "merges": merges}
    path = tmp_path_factory.mktemp("model") / "tokenizer.json"
    path.write_text(
        json.dumps({"version": "1.0", "pre_tokenizer": level, "decoder": level, "model": model})
    )
    return path


@pytest.fixture(scope="module")
def ids(path):
    tokenizer = Tokenizer.from_file(str(path))
    judge = tokenizer.compile() if hasattr(tokenizer, "compile") else tokenizer
    return lambda text: tuple(judge.encode(text, add_special_tokens=False).ids)


def all_ids(text):
    return [tuple(text.document(at, ids=True).tolist()) for at in range(text.document_count)]


def test_every_form_of_tokenizer_and_of_documents(path, ids, tmp_path):
    expected = [*map(ids, DOCUMENTS)]
    loaded = Tokenizer.from_file(str(path))
    first = endpos.Text(DOCUMENTS, tokenizer=path)
    for form in [str(path), path.parent, loaded, SimpleNamespace(backend_tokenizer=loaded), first]:
        text = endpos.Text(DOCUMENTS, tokenizer=form)
        assert (text.symbol_type, all_ids(text), list(text)) == ("u16", expected, DOCUMENTS)

    encoded = [document.encode() for document in DOCUMENTS]
    mixed = [DOCUMENTS[0], [], list(expected[2]), encoded[3]]
    texts = [endpos.Text(DOCUMENTS), endpos.Text(encoded), endpos.Text(expected)]
    for form in [iter(DOCUMENTS), pa.array(DOCUMENTS), mixed, *texts]:
        assert endpos.Text(form, tokenizer=path) == first
    assert endpos.Cdawg(endpos.SuffixArray(DOCUMENTS), tokenizer=path).text == first

    file = tmp_path / "corpus.jsonl"
    file.write_text("".join(json.dumps({"text": document}) + "\n" for document in DOCUMENTS))
    reader = pickle.loads(pickle.dumps(endpos.Reader(tokenizer=loaded)))
    assert (all_ids(reader.read(file)), list(reader.read(file))) == (expected, DOCUMENTS)


def test_a_saved_index_takes_text_and_ids(structure, path, ids, tmp_path):
    built = structure(DOCUMENTS, tokenizer=path)
    built.save(tmp_path / "index.endpos")
    documents, queries = [*map(ids, DOCUMENTS)], [*map(ids, QUERIES)]
    for index in [endpos.open(tmp_path / "index.endpos"), pickle.loads(pickle.dumps(built))]:
        assert index.count(" wall") == index.count(ids(" wall")) == 4
        assert index.count_many([" stone wall", b" north", ids(" the")]).tolist() == [2, 1, 2]
        assert index.occurrences(" the").tolist() == brute.occurrences(documents, ids(" the"))
        found = endpos.search_documents(index, " wall", without=" north")
        assert found.document.tolist() == [0, 3]
        for form in [QUERIES, endpos.Text(QUERIES)]:
            found = endpos.overlap(index, form, min_length=2)
            assert found.tolist() == brute.overlap(documents, queries, 2)
        assert endpos.score(index, QUERIES[0]).tolist() == brute.scores(documents, queries[0])
        assert index.cursor().extend("so the stone") == 2


def test_text_comes_back(path, ids):
    index = endpos.SuffixArray(DOCUMENTS, tokenizer=path)
    assert (index.has_tokenizer, endpos.SuffixArray("a").has_tokenizer) == (True, False)
    assert tuple(index.encode("a wall")) == ids("a wall")
    assert index.decode(ids("a 日本")) == "a 日本"
    assert index.document(0, 2, 4) == " the stone"
    assert endpos.longest_repeat(index).symbols == " the stone wall"
    assert index.continuations(" stone") == {" wall": 2}
    assert index.continuations(ids(" stone")) == {ids(" wall")[0]: 2}
    assert index.continuations(", 日") == {"\\xe6": 1}
    assert endpos.sample(index, "by the", 2) == " stone wall"
    assert tuple(endpos.sample(index, ids("by the"), 2)) == ids(" stone wall")


def test_pieces_keep_the_spaces_that_a_decoder_adds(tmp_path):
    (tmp_path / "tokenizer.json").write_text(brute.word_tokenizer(first_id=70_000))
    index = endpos.SuffixArray("the stone wall", tokenizer=tmp_path)
    assert index.symbol_type == "u32"
    assert (index.document(0, 0, 1), index.document(0, 1)) == ("the", " stone wall")
    assert endpos.sample(index, "the", 2) == " stone wall"
    with pytest.raises(ValueError, match="need the symbol type u32, not u16"):
        endpos.Text("the", tokenizer=tmp_path, symbol_type="u16")


def test_a_pattern_without_its_leading_space_gets_a_warning(path):
    index = endpos.SuffixArray(DOCUMENTS, tokenizer=path)
    for ask in [
        index.count,
        index.contains,
        lambda pattern: index.count_many(["sand", pattern, pattern]).sum(),
        lambda pattern: len(endpos.search_documents(index, [pattern])),
    ]:
        with pytest.warns(endpos.InputWarning, match="'stone' .* with a leading space") as caught:
            assert not ask("stone")
        assert [warning.filename for warning in caught] == [__file__]
    # Other warnings would be errors.
    assert index.count("sand") == index.cursor().extend("stone") - 1 == 0


def test_shards_keep_the_tokenizer(path, ids, tmp_path):
    folder, file = tmp_path / "shards", tmp_path / "more.txt"
    file.write_text(DOCUMENTS[2])
    with endpos.ShardWriter(folder, tokenizer=path) as writer:
        writer.add(DOCUMENTS[:2])
        writer.add_files(file)
    with endpos.ShardWriter(folder, append=True) as writer:
        writer.add(DOCUMENTS[3])
        writer.add(endpos.Text([" wall"]))
        writer.add_files(file)
    shards = endpos.open(folder)
    assert all_ids(shards) == [*map(ids, [*DOCUMENTS, " wall", DOCUMENTS[2]])]
    assert (shards.count(" wall"), shards.document(3)) == (6, DOCUMENTS[3])

    with endpos.ShardWriter(folder) as writer:
        writer.add_files(file, reader=endpos.Reader(tokenizer=path))
        writer.add(" wall")
    assert endpos.open(folder).count(" wall") == 2


def test_files_of_text_are_cleaned_against_tokens(path, tmp_path):
    corpus, output = tmp_path / "corpus.txt", tmp_path / "clean.txt"
    corpus.write_text("see the stone wall\n  the north gate\n")
    index = endpos.SuffixAutomaton(DOCUMENTS, tokenizer=path)
    found = endpos.Reader(format="lines").overlap(index, corpus, min_length=3, output=output)
    assert (found.covered.tolist(), output.read_text()) == ([3, 0], "  the north gate\n")


def test_mistakes(path, tmp_path):
    other = tmp_path / "other.json"
    other.write_text(brute.word_tokenizer())
    (tmp_path / "words.txt").write_text("the wall")
    index = endpos.SuffixArray(DOCUMENTS, tokenizer=path)
    foreign = endpos.SuffixArray("the wall", tokenizer=other)
    with endpos.ShardWriter(tmp_path / "shards", tokenizer=path) as writer:
        writer.add("wall")
        with pytest.raises(ValueError, match="another tokenizer"):
            writer.add_files(tmp_path / "words.txt", reader=endpos.Reader(tokenizer=other))
    appending = endpos.ShardWriter(tmp_path / "shards", append=True, tokenizer=other)
    for call, error, message in [
        (lambda: appending.add("wall"), ValueError, "another tokenizer"),
        (lambda: endpos.overlap(index, foreign.text), ValueError, "another tokenizer"),
        (lambda: endpos.SuffixArray(foreign, tokenizer=path), ValueError, "another tokenizer"),
        (lambda: endpos.Shards([index, foreign]), ValueError, "differ in their tokenizer"),
        (lambda: foreign.count(" "), ValueError, "no token"),
        (lambda: foreign.count_many(["the", " "]), ValueError, "no token"),
        (lambda: index.count(b"\xff"), ValueError, "must be UTF-8"),
        (lambda: endpos.Text("a", tokenizer=tmp_path / "gpt2"), FileNotFoundError, "gpt2"),
        (lambda: endpos.Text("a", tokenizer=__file__), endpos.FormatError, "test_tokenizers"),
        (lambda: endpos.Text("a", tokenizer=str.split), TypeError, "tokenizer must be"),
        (lambda: endpos.Text("a").encode("a"), ValueError, "has no tokenizer"),
        (lambda: endpos.Text([1]).decode([1]), ValueError, "has no tokenizer"),
        (lambda: endpos.Cdawg([1]).count("a"), TypeError, "tokenizer="),
        (lambda: endpos.Cdawg("a" * 2**22, tokenizer=path, memory_budget=10**7), MemoryError, ""),
    ]:
        with pytest.raises(error, match=message or None):
            call()
