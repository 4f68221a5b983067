"""The forms that texts and patterns take, and those that are refused."""

import array
import pathlib

import numpy as np
import pytest

import endpos
from brute import numbers

IDS = [7, 100, 7, 100, 7]


class Tensor:
    def __array__(self, dtype=None, copy=None):
        return np.array(IDS)


FORMS = [
    (IDS, "u32"),
    (tuple(IDS), "u32"),
    ([np.int16(number) for number in IDS], "u32"),
    (bytes(IDS), "u8"),
    (bytearray(IDS), "u8"),
    (memoryview(bytes(IDS)), "u8"),
    (array.array("H", IDS), "u16"),
    (Tensor(), "u32"),
    (np.array(IDS, object), "u32"),
    (np.array(IDS, np.uint8), "u8"),
    *((np.array(IDS, dtype), "u16") for dtype in ["i1", "i2", "u2", ">u2"]),
    *((np.array(IDS, dtype), "u32") for dtype in ["i4", "u4", "i8", "u8", ">i8"]),
    (np.repeat(IDS, 2)[::-2], "u32"),
    (np.frombuffer(b"\0" + np.array(IDS, "u4").tobytes(), "u4", offset=1), "u32"),
]


@pytest.mark.parametrize(("form", "symbol_type"), FORMS, ids=range(len(FORMS)))
def test_every_form_is_a_text_and_a_pattern(form, symbol_type):
    index = endpos.SuffixArray(form)
    assert (index.symbol_type, [numbers(d) for d in index.text]) == (symbol_type, [tuple(IDS)])
    assert (index.count([7, 100]), index.count(form)) == (2, 1)
    assert endpos.SuffixArray([form, form]).count_many([form]).tolist() == [2]


def test_collections_of_documents():
    rows = np.array([[1, 2, 3], [4, 5, 6]])
    for form in [rows, np.asfortranarray(rows), rows.tolist(), iter(rows), (list(r) for r in rows)]:
        assert [document.tolist() for document in endpos.Text(form)] == rows.tolist()
    for form in [np.array(["ab", "c"]), np.array(["ab", "c"], object), iter(["ab", "c"])]:
        assert list(endpos.Text(form)) == ["ab", "c"]
    assert endpos.Text(iter([1, 2]))[0].tolist() == [1, 2]
    assert endpos.Text([np.array([1], "u1"), np.array([70_000])]).symbol_type == "u32"
    assert len(endpos.Text(np.zeros((3, 0), int))) == 3


def test_offsets_index_a_string(structure):
    text = "日本語😀日本"
    assert structure(text).occurrences("本").offset.tolist() == [1, 5]
    as_bytes = structure(text, symbol_type="u8")
    assert as_bytes.occurrences("本").offset.tolist() == [3, 16]
    assert endpos.match_lengths(as_bytes, "本".encode()).tolist() == [1, 2, 3]
    with pytest.raises(TypeError, match=r"pass str\.encode\(\)"):
        endpos.match_lengths(as_bytes, "本")


def test_long_documents_are_copied_whole():
    for document in ["aé😀" * 400_000, b"ab" * 600_000]:
        assert endpos.Text(document)[0] == document
    tokens = np.arange(1_100_000)
    assert np.array_equal(endpos.Text(tokens)[0], tokens)


def test_empty_texts(structure):
    nothing = structure([])
    assert [nothing.count(pattern) for pattern in ["", "é", b"a", [2**32 - 1], []]] == [0] * 5
    assert (len(nothing), nothing.count_many([]).tolist()) == (0, [])
    assert endpos.match_lengths(nothing, [5, 6]).tolist() == [0, 0]
    assert endpos.match_lengths(structure("a"), []) == []
    assert structure(["p", "", "q", ""]).count("") == 6


def test_an_id_too_large_for_the_index_occurs_nowhere(structure):
    index = structure(np.array([4464, 65_535, 0], np.uint16))
    assert index.count([70_000]) == 0
    assert index.count_many(np.array([[70_000], [4464], [65_536]])).tolist() == [0, 1, 0]
    assert endpos.match_lengths(index, [4464, 70_000, 65_535, 0]).tolist() == [1, 0, 1, 2]
    assert index.cursor().push(70_000) == 0


def test_a_text():
    text = endpos.Text(["banana", "", "pear"], names=["b", None, "p"])
    assert (text[-1], text.document(0, 4, 99), text.document(0, 9)) == ("pear", "na", "")
    assert [text.name(document) for document in range(3)] == ["b", None, "p"]
    assert list(text.reversed()) == ["ananab", "", "raep"]
    assert endpos.Text(text) == text != endpos.Text(list(text))
    assert repr(endpos.Cdawg(text)) == "<Cdawg symbol_type='char', symbols=10, documents=3>"
    assert endpos.Text(endpos.Text([1, 2]), symbol_type="u16")[0].dtype == np.uint16


LETTERS, TOKENS = endpos.SuffixArray("abc"), endpos.SuffixArray([1, 2, 3])


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: endpos.Text(None), TypeError, "not NoneType"),
        (lambda: endpos.Text({"input_ids": [1]}), TypeError, "not dict"),
        (lambda: endpos.Text({1, 2}), TypeError, "not set"),
        (lambda: endpos.Text(pathlib.Path("a.txt")), TypeError, "Reader"),
        (lambda: endpos.Text([1.5]), TypeError, "not float"),
        (lambda: endpos.Text([1, 2.0]), TypeError, "an item is float"),
        (lambda: endpos.Text(["a", b"b"]), TypeError, "takes str, not bytes"),
        (lambda: endpos.Text([["a"]]), TypeError, "an item is str"),
        (lambda: endpos.Text([1, -100]), ValueError, "-100 is not a symbol"),
        (lambda: endpos.Text(np.array([1, -1], "i2")), ValueError, "-1 is not a symbol"),
        (lambda: endpos.Text([2**32]), ValueError, "0 to 4294967295"),
        (lambda: endpos.Text([2**80]), ValueError, "0 to 4294967295"),
        (lambda: endpos.Text(np.array([2**63], "u8")), ValueError, "0 to 4294967295"),
        (lambda: endpos.Text([70_000], symbol_type="u16"), ValueError, "0 to 65535"),
        (lambda: endpos.Text(np.ones(2)), TypeError, "integers, not float64"),
        (lambda: endpos.Text(np.ones(2, bool)), TypeError, "integers, not bool"),
        (lambda: endpos.Text(np.ones((1, 1, 1), int)), TypeError, "not 3"),
        (lambda: endpos.Text(np.ma.array([1, 2], mask=[0, 1])), TypeError, "masked"),
        (lambda: endpos.Text("\ud800"), UnicodeError, "surrogates"),
        (lambda: endpos.Text("a", symbol_type="i8"), ValueError, "one of 'u8'"),
        (lambda: endpos.Text(["a"], names=["x", "y"]), ValueError, "2 names for 1"),
        (lambda: endpos.Text("a")[1], IndexError, "no document 1"),
        (lambda: endpos.Index("a"), TypeError, "build a SuffixAutomaton"),
        (lambda: endpos.Cdawg("a" * 9999, memory_budget=99), MemoryError, "budget of 99"),
        (lambda: endpos.Cdawg("a", memory_budget="4G"), TypeError, "memory_budget must be an int"),
        (lambda: endpos.Cdawg("a", progress=True), TypeError, "callable"),
        (lambda: LETTERS.convert("trie"), ValueError, "one of 'automaton'"),
        (lambda: LETTERS.count(b"a"), TypeError, "takes str, not bytes"),
        (lambda: LETTERS.count([97]), TypeError, "takes str, not ints"),
        (lambda: LETTERS.count_many("abc"), TypeError, "a single one"),
        (lambda: LETTERS.count_many(endpos.Text(b"a")), TypeError, "not a Text of bytes"),
        (lambda: LETTERS.occurrences("a", limit=-1), ValueError, "limit must be at least 0"),
        (lambda: LETTERS.cursor().push("ab"), ValueError, "one symbol"),
        (lambda: TOKENS.count("a"), TypeError, "takes ints, not str"),
        (lambda: TOKENS.count(b"\1"), TypeError, "takes ints, not bytes"),
        (lambda: TOKENS.count(1), TypeError, "not int"),
        (lambda: TOKENS.count(np.ones((1, 1), int)), TypeError, "1-D array, not a 2-D"),
        (lambda: TOKENS.count(np.ma.array([1, 2], mask=[0, 1])), TypeError, "masked"),
        (lambda: TOKENS.count_many([1, 2]), TypeError, "a single one"),
        (lambda: endpos.novelty(TOKENS, [1], max_n=2**62), ValueError, "too many"),
        (lambda: endpos.Shards([LETTERS, TOKENS]), TypeError, "same symbol type"),
    ],
)
def test_bad_input_is_named(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_an_index_is_not_taken_for_documents():
    one, other = endpos.SuffixArray([0, 1, 9]), endpos.SuffixArray([8, 9])
    with pytest.raises(TypeError, match=r"an index has a \.text"):
        endpos.longest_common_substring(one, other)
    assert endpos.longest_common_substring(one, other.text) == endpos.Span(0, 1, 2, 1, 1, 0, 2)


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.uint32])
@pytest.mark.parametrize("symbol_type", ["u8", "u16", "u32"])
def test_an_unsigned_array_is_never_cut_to_a_narrower_symbol(dtype, symbol_type):
    ids = np.array([0, np.iinfo(dtype).max], dtype)
    if np.iinfo(dtype).bits <= int(symbol_type[1:]):
        assert list(endpos.Text(ids, symbol_type=symbol_type)[0]) == ids.tolist()
    else:
        with pytest.raises(ValueError, match="is not a symbol of type"):
            endpos.Text(ids, symbol_type=symbol_type)
