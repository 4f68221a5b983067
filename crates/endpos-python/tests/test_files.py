"""Saving, opening, pickling, reading users' files, and folders of shards."""

import gzip
import json
import pickle
import random

import numpy as np
import pytest

import brute
import endpos


def copied(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize("mmap", [True, False])
def test_saving_and_pickling(structure, symbol_type, mmap, tmp_path):
    documents, _ = list(brute.cases(symbol_type))[5]
    names = [f"é{number}" for number in range(len(documents))]
    text, path = endpos.Text(brute.text(symbol_type, documents), names=names), tmp_path / "i.endpos"
    structure(text).save(path)
    opened = endpos.open(path, mmap=mmap, verification="full")
    for index in [opened, structure.open(str(path)), copied(opened), copied(structure(text))]:
        assert (type(index), index.text, index.name(0)) == (structure, text, "é0")
        assert index.distinct_substrings() == len(brute.substrings(documents))


def test_an_opened_index_is_pickled_as_its_path_while_that_holds(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    endpos.SuffixArray("ab" * 5000).save("i.endpos")
    index = endpos.open("i.endpos")
    monkeypatch.chdir("..")
    small = pickle.dumps(index)
    assert len(small) < 1000
    assert pickle.loads(small).count("ab") == 5000

    endpos.SuffixArray("other").save(tmp_path / "i.endpos")
    assert copied(index).count("ab") == 5000
    with pytest.raises(OSError, match="another index has taken the place"):
        pickle.loads(small)


def test_bad_index_files(tmp_path):
    path = tmp_path / "i.endpos"
    with pytest.raises(FileNotFoundError, match=r"i\.endpos"):
        endpos.open(path)
    with pytest.raises(FileNotFoundError, match="missing"):
        endpos.Cdawg("a").save(tmp_path / "missing" / "i.endpos")
    endpos.Cdawg("banana").save(path)
    with pytest.raises(ValueError, match="holds a Cdawg, not a SuffixTree"):
        endpos.SuffixTree.open(path)
    whole = path.read_bytes()
    for damaged in [b"", b"plain text", whole[:-1], whole.replace(b"n\0\0\0a", b"n\0\0\0b")]:
        path.write_bytes(damaged)
        with pytest.raises(endpos.FormatError, match=r"i\.endpos"):
            endpos.open(path)


def test_damage_that_was_not_looked_for_is_an_ordinary_exception(structure, tmp_path, capfd):
    rng, path, failures = random.Random(1), tmp_path / "i.endpos", 0
    text = bytes(rng.choices(b"ab", k=3000))
    structure(text).save(path)
    whole = path.read_bytes()
    step = len(whole) // 32
    for start in range(len(whole) // 4, len(whole) - step, step):
        path.write_bytes(whole[:start] + b"\x7f" * step + whole[start + step :])
        try:
            index = endpos.open(path, mmap=False, verification="header")
        except endpos.FormatError:
            continue
        try:
            index.occurrences(b"a")
            endpos.matching_statistics(index, text[::-1])
        except RuntimeError as error:
            failures += "verification='full'" in str(error)
    assert failures > 0
    assert capfd.readouterr().err == ""


def write_records(path, documents):
    path.write_text(
        "".join(json.dumps({"text": d, "id": n}) + "\n" for n, d in enumerate(documents))
    )
    return path


def test_reading(tmp_path):
    records = write_records(tmp_path / "a.jsonl", ["日本", "b"])
    (tmp_path / "b.jsonl.gz").write_bytes(gzip.compress(records.read_bytes()))
    text = endpos.Reader(unit="char", name_field="id").read(tmp_path)
    assert (list(text), text.name(3)) == (["日本", "b"] * 2, "1")
    with pytest.warns(endpos.InputWarning, match="field= has no effect"):
        assert list(endpos.Reader(field="id", format="lines").read([records]))[1].startswith(b"{")
    parts = endpos.Reader().read_parts([records, records], 9)
    assert [list(part) for part in parts] == [["日本".encode(), b"b"]] * 2

    np.save(tmp_path / "c.npy", np.array([[1, 2], [3, 4]], np.uint16))
    tokens = copied(endpos.Reader()).read(tmp_path / "c.npy")
    assert endpos.SuffixArray([3, 4]).count_many(tokens).tolist() == [0, 1]


def test_patterns_are_folded_as_the_text_was(tmp_path):
    path = tmp_path / "a.fa"
    path.write_text(">one\nacgT\nac\n")
    endpos.Cdawg(endpos.Reader().read(path)).save(tmp_path / "i.endpos")
    for index in [
        endpos.open(tmp_path / "i.endpos"),
        copied(endpos.Cdawg(endpos.Reader().read(path))),
    ]:
        assert (index.name(0), index.count("ac"), index.cursor().push(ord("g"))) == ("one", 2, 1)
        for patterns in [["gt"], endpos.Text(b"gt"), np.array([list(b"gt")], "u1")]:
            assert index.count_many(patterns).tolist() == [1]
    assert endpos.Cdawg(endpos.Reader(keep_case=True).read(path)).count("gt") == 0


def test_shards_must_agree_on_case(tmp_path):
    (tmp_path / "a.fa").write_text(">one\nacgt\n")
    folded, plain = endpos.Cdawg(endpos.Reader().read(tmp_path / "a.fa")), endpos.Cdawg(b"acgt")
    for indexes in [[folded, plain], [plain, folded]]:
        with pytest.raises(ValueError, match="some shards are folded"):
            endpos.Shards(indexes)
    assert endpos.Shards([endpos.Cdawg([], symbol_type="u8"), folded]).count("cg") == 1


def test_bad_inputs(tmp_path):
    path = tmp_path / "a.jsonl"
    with pytest.raises(FileNotFoundError, match=r"a\.jsonl"):
        endpos.Reader().read_parts(path, 10)
    path.write_text('{"text": "a"}\n{"txt": "b"}\n')
    with pytest.raises(endpos.FormatError, match=r"a\.jsonl.*2"):
        endpos.Reader().read(path)
    with pytest.raises(ValueError, match="format must be one of"):
        endpos.Reader(format="csv")
    (tmp_path / "genome").write_text(">one\nACGTACGT\n")
    with pytest.warns(endpos.InputWarning, match="format='fasta'") as warnings:
        endpos.Reader().read(tmp_path / "genome")
    assert warnings[0].filename == __file__


def test_writing_without_duplicates(tmp_path):
    path, reader = write_records(tmp_path / "a.jsonl", ["xabcdy", "zabcdw"]), endpos.Reader()
    ranges = endpos.duplicates(endpos.SuffixArray(reader.read(path)), 4, keep_first=True)
    assert reader.write_cleaned(path, tmp_path / "b.jsonl", ranges) == 4
    assert list(reader.read(tmp_path / "b.jsonl")) == [b"xabcdy", b"zw"]
    with pytest.raises(ValueError, match="range"):
        reader.write_cleaned(path, tmp_path / "c.jsonl", [(0, -1, 2)])
    for rows in [ranges.tolist(), list(ranges), ranges[["document", "start", "end"]]]:
        assert reader.write_cleaned(path, tmp_path / "b.jsonl", rows) == 4
        assert list(reader.read(tmp_path / "b.jsonl")) == [b"xabcdy", b"zw"]
    with pytest.raises(ValueError, match="from 1 to 4 does not have the length 2"):
        reader.write_cleaned(path, tmp_path / "c.jsonl", [(0, 1, 4, 2)])
    spans = endpos.maximal_matches(endpos.SuffixArray(reader.read(path)), "bcd")
    with pytest.raises(TypeError, match="start and end are in its query"):
        reader.write_cleaned(path, tmp_path / "c.jsonl", spans)
    assert not (tmp_path / "c.jsonl").exists()
    (tmp_path / "a.txt").write_text("raw")
    with pytest.warns(endpos.InputWarning, match="is written as a folder"):
        assert reader.write_cleaned([path, tmp_path / "a.txt"], tmp_path / "d.txt", []) == 0


def test_shards_from_files_within_a_budget(tmp_path):
    rng, folder = random.Random(1), tmp_path / "shards"
    documents = ["".join(rng.choices("abc", k=500)) for _ in range(60)]
    with endpos.ShardWriter(folder, memory_budget=400_000) as writer:
        writer.add_files(write_records(tmp_path / "a.jsonl", documents))
    with endpos.ShardWriter(folder, append=True, structure="cdawg") as writer:
        writer.add(["abcé"])
    shards, encoded = endpos.open(folder), [d.encode() for d in [*documents, "abcé"]]
    assert shards.shard_count > 3
    assert shards.document(-1) == encoded[-1]
    for each in [shards, copied(shards)]:
        assert each.occurrences("abc").tolist() == brute.occurrences(encoded, b"abc")


def test_a_folder_changes_only_when_a_build_succeeds(tmp_path):
    folder, bad = tmp_path / "shards", tmp_path / "bad.jsonl"
    bad.write_text('{"text": "new"}\nnot JSON\n')
    with endpos.ShardWriter(folder) as writer:
        writer.add([b"old"])
        with pytest.raises(OSError, match="another build"):
            endpos.ShardWriter(folder, symbol_type="u8")

    def go_on_after_an_error():
        with endpos.ShardWriter(folder) as writer:
            writer.add([b"new"])
            with pytest.raises(endpos.FormatError):
                writer.add_files(bad)

    with pytest.raises(RuntimeError, match="an earlier error"):
        go_on_after_an_error()
    (tmp_path / "a.fa").write_text(">one\nacgt\n")
    with pytest.raises(ValueError, match="differ from the new ones in case"):
        endpos.ShardWriter(folder, append=True).add_files(tmp_path / "a.fa")
    assert endpos.open(folder).count_many([b"old", b"new"]).tolist() == [1, 0]

    endpos.ShardWriter(folder).finish()
    assert endpos.open(folder).document_count == 0


def test_joining(tmp_path):
    indexes = [endpos.SuffixArray("banana"), endpos.Cdawg("mango")]
    for index in indexes:
        index.save(tmp_path / f"{index.structure}.endpos")
    with pytest.raises(endpos.FormatError, match=r"no shards\.manifest"):
        endpos.open(tmp_path)
    endpos.Shards.join(tmp_path, ["array.endpos", "cdawg.endpos"])
    for shards in [endpos.Shards.open(tmp_path, mmap=False), copied(endpos.Shards(indexes))]:
        assert (shards.count("an"), shards.rfind("an")) == (3, (1, 1))
