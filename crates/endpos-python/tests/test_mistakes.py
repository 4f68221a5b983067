"""Likely mistakes are named, and the remedies that the messages give have the right answers."""

import gzip
import re
from pathlib import Path

import numpy as np
import pytest

import endpos
from endpos import _warnings

ANALYSES = [
    endpos.match_lengths,
    endpos.matching_statistics,
    endpos.novelty,
    endpos.maximal_matches,
    endpos.longest_common_substring,
    endpos.mems,
]
FORMATS = (Path(__file__).parents[3] / "docs/formats.md").read_text()


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("s.jsonl").write_text('{"text": "café"}\n', encoding="utf-8")


def remedy(error, **names):
    """Runs the code with which a message ends."""
    return eval(str(error.value).rpartition(": ")[2], {"np": np, **names})


@pytest.mark.parametrize("mask_type", [bool, np.int64])
def test_padding_is_dropped_as_the_messages_say(mask_type):
    index = endpos.SuffixArray(np.array([5, 6, 7, 8], np.uint16))
    ids = np.array([[5, 6, -100], [-100, 7, 8], [9, -100, -100]])
    with pytest.raises(ValueError, match=r"-100 is not a symbol.*padding") as negative:
        endpos.novelty(index, ids)
    masked = np.ma.masked_less(ids, 0)
    with pytest.raises(TypeError, match="row by row") as hidden:
        endpos.novelty(index, masked)
    for rows in [
        remedy(negative, ids=ids, mask=(ids >= 0).astype(mask_type)),
        remedy(negative, ids=ids.tolist(), mask=(ids >= 0).astype(mask_type).tolist()),
        remedy(hidden, ids=masked),
    ]:
        assert [row.tolist() for row in rows] == [[5, 6], [7, 8], [9]]
        assert endpos.novelty(index, rows, max_n=3).tolist() == [(1, 1, 5), (2, 0, 2), (3, 0, 0)]


def test_no_id_is_taken_for_padding():
    index = endpos.SuffixArray([5, 6])
    assert endpos.novelty(index, np.array([[5, 50256], [6, 0]]), max_n=1).tolist() == [(1, 2, 4)]


@pytest.mark.parametrize(
    "call",
    [
        lambda: endpos.SuffixArray([["the", "cat"]]),
        lambda: endpos.SuffixArray([[b"the", b"cat"]]),
        lambda: endpos.SuffixArray(np.array([["the", "cat"]])),
        lambda: endpos.novelty(endpos.SuffixArray("the cat"), [["the", "cat"]]),
        lambda: endpos.SuffixArray([1]).count(["the", "cat"]),
        lambda: endpos.SuffixArray([1]).count(np.array(["the", "cat"])),
        lambda: endpos.SuffixArray([1]).count("the cat"),
        lambda: endpos.SlidingTree(3).extend(["the", "cat"]),
    ],
)
def test_words_need_ids(call):
    with pytest.raises(TypeError, match="words must be mapped to integer ids"):
        call()


def test_a_path_as_a_text_warns(structure, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    for path in ["s.jsonl", str(tmp_path / "s.jsonl"), "~/s.jsonl", str(tmp_path)]:
        with pytest.warns(endpos.InputWarning, match=r"Reader\(\)\.read\(path\)") as caught:
            assert list(structure(path).text) == [path]
        assert [warning.filename for warning in caught] == [__file__]
    with pytest.warns(endpos.InputWarning), endpos.ShardWriter("shards") as writer:
        writer.add("s.jsonl")


@pytest.mark.parametrize("analysis", ANALYSES)
def test_a_path_or_an_open_file_as_a_query_warns(analysis):
    index = endpos.SuffixArray("json")
    with pytest.warns(endpos.InputWarning, match="taken as the text itself") as caught:
        analysis(index, "s.jsonl")
    assert [warning.filename for warning in caught] == [__file__]
    with open("s.jsonl") as file, pytest.warns(endpos.InputWarning, match="without parsing"):
        analysis(index, file)
    analysis(index, ["s.jsonl"])


def test_patterns_items_and_ordinary_strings_do_not_warn():
    index = endpos.SuffixArray(["s.jsonl"])
    assert (index.count("s.jsonl"), index.count_many(["s.jsonl"]).tolist()) == (1, [1])
    assert endpos.documents_containing(index, "s.jsonl").count.tolist() == [1]
    with pytest.raises(TypeError, match="a single one"):
        index.count_many("s.jsonl")
    Path("data").mkdir()
    for text in ["", ".", "..", "/", "./", "data", "missing.txt", "a\0b", "a" * 999, "a/" * 9999]:
        assert list(endpos.Text(text)) == [text]


@pytest.mark.parametrize(
    ("name", "opener", "warns"),
    [
        ("a.JSONL", open, True),
        ("a.fa.gz", gzip.open, True),
        ("a.txt.gz", open, True),
        ("a.txt.gz", gzip.open, False),
        ("a.jsonl.txt", open, False),
        ("jsonl", open, False),
    ],
)
@pytest.mark.parametrize("mode", ["rt", "rb"])
def test_an_open_file_warns_if_its_lines_are_not_its_documents(name, opener, warns, mode, recwarn):
    with opener(name, "wt") as file:
        file.write("ab\nc\n")
    with opener(name, mode) as file:
        assert [len(line) for line in endpos.Text(file)] == [3, 2]
    assert [warning.category for warning in recwarn] == [endpos.InputWarning] * warns


def test_the_extensions_are_the_readers():
    table = "".join(re.findall(r"^\| `.*?\|(.*?)\|", FORMATS.partition("| Option")[0], re.M))
    # Only its content makes a `.json` file JSON Lines.
    assert set(re.findall(r"\.(\w+)", table)) - {"json", "bin", "idx"} == set(_warnings._PARSED)


def test_a_file_in_the_other_unit():
    letters, as_bytes = endpos.SuffixArray("cafe"), endpos.SuffixArray(b"cafe")
    with pytest.raises(TypeError, match=r'not a Text of bytes; Reader\(unit="char"\)'):
        endpos.novelty(letters, endpos.Reader().read("s.jsonl"))
    queries = endpos.Reader(unit="char").read("s.jsonl")
    assert endpos.novelty(letters, queries, max_n=1).tolist() == [(1, 1, 4)]
    with pytest.raises(TypeError, match=r"not a Text of characters; read both with the same"):
        endpos.novelty(as_bytes, queries)


@pytest.mark.parametrize("analysis", ANALYSES)
def test_no_analysis_counts_the_bytes_of_a_str(analysis):
    with pytest.raises(TypeError, match=r"not ASCII; pass str\.encode\(\)"):
        analysis(endpos.SuffixArray(b"cafe"), ["café"])


def test_bytes_are_counted_on_request_and_in_patterns():
    index = endpos.SuffixArray("café".encode())
    assert endpos.novelty(index, ["cafés".encode()], max_n=1).tolist() == [(1, 1, 6)]
    assert (index.count("é"), index.cursor().extend("fé")) == (1, 3)


def test_tokens_that_were_read_as_bytes():
    np.array([685, 7], "<u2").tofile("train.bin")
    with pytest.warns(endpos.InputWarning, match="format='u16'"):
        as_bytes = endpos.Reader().read("train.bin")
    with pytest.raises(ValueError, match=r'685 is not a symbol of type u8.*format="u16"'):
        endpos.novelty(endpos.SuffixArray(as_bytes), [685, 8])
    index = endpos.SuffixArray(endpos.Reader(format="u16").read("train.bin"))
    assert endpos.novelty(index, [685, 8], max_n=1).tolist() == [(1, 1, 2)]
    with pytest.raises(TypeError, match=r'not a Text of bytes.*format="u16"'):
        endpos.novelty(index, as_bytes)
    with pytest.raises(ValueError, match=r"0 to 65535$"):
        endpos.Text([70_000], symbol_type="u16")
