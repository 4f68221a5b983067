"""The reader's options, and files that are not what they would be read as."""

import pickle
from pathlib import Path

import numpy as np
import pytest

import endpos
from endpos import FormatError, InputWarning, Reader


@pytest.fixture(autouse=True)
def in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_separator_is_cut_around():
    np.array([1, 2, 3, 9, 1, 2, 3, 9], "<u2").tofile("t.u16")
    reader = Reader(separator=9)
    assert [list(document) for document in reader.read("t.u16")] == [[1, 2, 3]] * 2
    assert reader.write_cleaned("t.u16", "o.u16", [(1, 0, 3)]) == 3
    assert np.fromfile("o.u16", "<u2").tolist() == [1, 2, 3, 9, 9]
    for bad in (-1, 1 << 32):
        with pytest.raises(ValueError, match="separator"):
            Reader(separator=bad)


def test_globs_may_be_one_or_several():
    Path("in").mkdir()
    for name in ("a.txt", "b.txt", "c.md"):
        Path("in", name).write_text(name)
    assert list(Reader(include="*.txt", exclude=["b*"]).read("in")) == [b"a.txt"]
    reader = Reader(include=(glob for glob in ("a*", "c*")))
    assert list(pickle.loads(pickle.dumps(reader)).read("in")) == [b"a.txt", b"c.md"]
    assert {reader, Reader(include=["a*", "c*"])} == {reader}


def test_errors_and_warnings_name_the_argument_that_helps():
    Path("c.jsonl").write_text('{"text":"fine"}\n{"text":"cut \\ud83d"}\n')
    Path("x.parquet").write_bytes(b"PAR1\x15\x04")
    Path("train.bin").write_bytes(b"\5\0\t\0")
    with pytest.raises(FormatError, match="skip_bad_records=True"):
        Reader().read("c.jsonl")
    with pytest.warns(InputWarning, match="1 broken record"):
        assert list(Reader(skip_bad_records=True).read("c.jsonl")) == [b"fine", b""]
    with pytest.raises(ValueError, match=r"Parquet.*format='raw'"):
        Reader().read("x.parquet")
    with pytest.warns(InputWarning, match="format='u16'"):
        Reader().read("train.bin")
    with pytest.warns(InputWarning, match="field= has no effect"):
        Reader(format="u16", field="text").read("train.bin")


def test_queries_are_read_for_an_index():
    Path("b.jsonl").write_text('{"id": "q", "question": "nan", "text": "x"}\n')
    index = endpos.SuffixArray("banana")
    queries = Reader(query_field="question", name_field="id").read_queries(index, "b.jsonl")
    assert (list(queries), queries.name(0)) == (["nan"], "q")
    (line,) = Reader(query_format="lines").read_queries(index.text, "b.jsonl")
    assert line[0] == "{"
    with pytest.raises(FormatError, match=r"`question`, `text`; query_field="):
        Reader(field="questoin").read_queries(index, "b.jsonl")
    with pytest.raises(TypeError, match="to search first"):
        Reader().read_queries("b.jsonl", index)


def test_patterns_keep_their_names_and_may_have_any_id():
    Path("p.tsv").write_text("known\t5 9\nwide\t5 65545\n")
    index = endpos.SuffixArray(np.array([5, 9, 5, 0], np.uint16))
    patterns = Reader().read_patterns(index, "p.tsv")
    assert [patterns.name(0), patterns.name(1)] == ["known", "wide"]
    assert index.count_many(patterns).tolist() == [1, 0]
