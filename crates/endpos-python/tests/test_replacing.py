"""An empty build is told, and an index can be read while it is replaced."""

import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor

import pytest

import endpos


def build(folder, documents):
    with endpos.ShardWriter(folder) as writer:
        for document in documents:
            writer.add(document)


def test_a_used_up_iterator_is_told_before_it_replaces_an_index(tmp_path):
    documents = iter(["banana", "mango"])
    build(tmp_path, [documents])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(endpos.InputWarning, match="used up"):
            build(tmp_path, [documents])
    assert endpos.open(tmp_path).count("an") == 3


def test_an_iterator_is_not_read_again_when_the_symbol_type_is_decided_meanwhile():
    window = endpos.SlidingTree(9)

    def ids():
        window.extend(b"a")
        yield from b"bc"

    window.extend(ids())
    assert bytes(window) == b"abc"


@pytest.mark.parametrize("is_folder", [True, False])
def test_opening_gives_the_old_index_or_the_new(tmp_path, is_folder):
    path, texts = tmp_path / "index", [["banana"] * 4, [b"mango"] * 3]

    def replace(turn):
        text = texts[turn % 2]
        build(path, text) if is_folder else endpos.SuffixArray(text).save(path)

    replace(0)
    with ThreadPoolExecutor(1) as pool:
        turns = [pool.submit(replace, turn) for turn in range(40)]
        while not turns[-1].done():
            assert endpos.open(path).count("an") in (8, 3)
    assert [turn.result() for turn in turns] == [None] * 40
    assert pickle.loads(pickle.dumps(endpos.open(path))).count("an") == 3
