"""Objects that stand for a string are taken as one, and lists of letters as lists."""

import array
import io
import mmap
import pathlib
from collections import UserList, UserString, deque

import numpy as np
import pytest

import endpos


class Letters:
    """It gives letters, and no sign of whether it is a string."""

    def __init__(self, string):
        self._string = string

    def __len__(self):
        return len(self._string)

    def __iter__(self):
        return iter(self._string)


class Seq(Letters):
    """As Biopython's `Seq` and `MutableSeq`."""

    def __getitem__(self, index):
        return self._string[index]

    def __str__(self):
        return self._string


class SeqRecord(Seq):
    def __init__(self, string):
        super().__init__(string)
        self.seq = Seq(string)

    def __str__(self):
        return f"ID: r\nSeq({self._string!r})"


@pytest.fixture(params=[Seq, SeqRecord, UserString, np.str_])
def like(request):
    return request.param


def test_as_a_text_and_as_documents(like, tmp_path):
    assert endpos.SuffixArray(like("GATTACA")).count("GAT") == 1
    assert list(endpos.Text(like(""))) == [""]
    for collect in [list, iter]:
        assert list(endpos.Text(collect([like("GAT"), like("é")]))) == ["GAT", "é"]
    assert endpos.Text(like("GAT"), symbol_type="u8")[0] == b"GAT"
    with endpos.ShardWriter(tmp_path) as writer:
        writer.add(like("GATTACA"))
    assert endpos.open(tmp_path).count("GAT") == 1


@pytest.mark.parametrize("text", ["GATTACA", b"GATTACA"])
def test_as_a_pattern_and_as_a_query(like, text):
    index = endpos.SuffixArray(text)
    assert (index.count(like("TA")), index.count_many([like("A")]).tolist()) == (1, [3])
    assert endpos.match_lengths(index, like("GAC")).tolist() == [1, 2, 2]
    cursor = index.cursor()
    assert (cursor.extend(like("GA")), cursor.push(like("T"))) == (2, 3)


def test_in_the_types_that_change(like):
    automaton, window = endpos.DynamicAutomaton(), endpos.SlidingTree(9)
    automaton.extend(automaton.open_document(), like("GATTACA"))
    window.extend(like("GATTACA"))
    assert (automaton.document(0), automaton.count(like("TA"))) == ("GATTACA", 1)
    assert (window.symbol_type, window.count(like("A"))) == ("char", 3)
    assert endpos.Dictionary([like("TA")]).count_matches(like("GATTACA")) == 1


def test_one_string_is_not_a_list(like):
    with pytest.raises(TypeError, match="a single one"):
        endpos.SuffixArray("GAT").count_many(like("GAT"))
    with pytest.raises(TypeError, match="a single one"):
        endpos.Dictionary(like("GAT"))
    with pytest.raises(TypeError, match="names must be a list"):
        endpos.Text(["x", "y"], names=like("ab"))


@pytest.mark.filterwarnings("ignore:.*type code:DeprecationWarning")
def test_other_holders_of_one_string():
    with mmap.mmap(-1, 3) as mapped:
        mapped.write(b"GAT")
        for value in [mapped, np.bytes_(b"GAT"), io.BytesIO(b"GAT")]:
            assert list(endpos.Text(value)) == [b"GAT"]
    for value in [array.array("u", "GAT"), np.array("GAT"), io.StringIO("GAT")]:
        assert list(endpos.Text(value)) == ["GAT"]


@pytest.mark.parametrize("collect", [list, tuple, iter, deque, UserList, dict.fromkeys])
def test_a_list_of_letters_is_a_list(collect):
    letters = collect(["G", "A", "T"])
    text = endpos.Text(letters.keys() if isinstance(letters, dict) else letters)
    assert list(text) == ["G", "A", "T"]


def test_a_collection_that_prints_like_a_string_is_a_collection():
    class Printed(UserList):
        def __str__(self):
            return "123"

    assert list(endpos.Text(Printed(["ab", "cd", "ef"]))) == ["ab", "cd", "ef"]
    assert endpos.Text(Printed([1, 2, 3]))[0].tolist() == [1, 2, 3]


@pytest.mark.parametrize("make", [Letters, iter, reversed])
def test_letters_of_an_unknown_kind_warn(make):
    with pytest.warns(endpos.InputWarning, match=r'"".join\(value\)') as caught:
        assert list(endpos.Text(make("GATTAG" * 3))) == list("GATTAG" * 3)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize("dtype", ["U1", "S1"])
def test_an_array_of_letters_is_refused_where_it_may_be_one_string(dtype):
    letters = np.array(list("GAT"), dtype)
    index = endpos.SuffixArray(b"GATTACA")
    for call in [endpos.Text, index.count, lambda query: endpos.novelty(index, query)]:
        with pytest.raises(TypeError, match=r'""\.join\(array\)'):
            call(letters)
    with pytest.raises(TypeError, match="for row in array"):
        endpos.Text(np.array([letters, letters]))
    assert index.count_many(letters).tolist() == [1, 3, 2]


def test_a_path_or_an_open_file_is_no_document_or_pattern():
    for call in [endpos.SuffixArray("GAT").count, lambda value: endpos.Text([value])]:
        with pytest.raises(TypeError, match=r"Reader\(\)\.read\(path\)"):
            call(pathlib.PurePath("GAT"))
        with pytest.raises(TypeError, match=r"file\.read\(\)"):
            call(io.StringIO("GAT"))
