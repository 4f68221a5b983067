"""Columns of pyarrow, pandas and `datasets`, as documents, patterns and queries."""

import subprocess
import sys
import tracemalloc

import datasets
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import endpos
from endpos import _columns

STRINGS = ["the stone wall", "", "日本語 wall", "a", "the stone wall", "a north wall, and more"]
TOKENS = [[1, 2], [], [70, 1, 2, 3], [5], [1, 2], [9, 9, 9]]


@pytest.fixture(autouse=True)
def _few_rows_at_a_time(monkeypatch):
    monkeypatch.setattr(_columns, "_ROWS", 4)


def plain(text):
    return [row.tolist() if isinstance(row, np.ndarray) else row for row in text]


def forms(array):
    """Columns with the rows of an array."""
    yield array
    yield pa.concat_arrays([array[2:], array, array])[len(array) - 2 : 2 * len(array) - 2]
    yield pa.chunked_array([array[:1], array[:0], array[1:]])
    yield pd.Series(pd.arrays.ArrowExtensionArray(array), index=range(len(array), 0, -1))


def dataset_forms(rows):
    dataset = datasets.Dataset.from_dict({"x": rows, "in": [{"n": 0, "x": row} for row in rows]})
    yield dataset["x"]
    yield dataset["in"]["x"]
    yield dataset.with_format("numpy")["x"]
    backwards = datasets.Dataset.from_dict({"x": [*rows[::-1], rows[0]]})
    yield backwards.select(range(len(rows) - 1, -1, -1))["x"]
    others = datasets.Dataset.from_dict({"x": list(range(len(rows)))})
    yield others.with_transform(lambda batch: {"x": [rows[at] for at in batch["x"]]})["x"]


def check(columns, rows, symbol_type):
    index = endpos.SuffixArray(rows)
    counts = index.count_many(rows).tolist()
    spans = endpos.maximal_matches(index, rows).tolist()
    for column in columns:
        text = endpos.Text(column)
        assert (plain(text), text.symbol_type) == (rows, symbol_type)
        assert index.count_many(column).tolist() == counts
        assert endpos.maximal_matches(index, column).tolist() == spans


@pytest.mark.parametrize("kind", [pa.string(), pa.large_string(), pa.string_view()], ids=str)
def test_strings(kind):
    check(forms(pa.array(STRINGS, kind)), STRINGS, "char")


def test_other_strings(monkeypatch):
    check(forms(pa.array(STRINGS).dictionary_encode()), STRINGS, "char")
    kinds = [object, "str", "string[python]", "string[pyarrow]", "category"]
    check([pd.Series(STRINGS, dtype=kind) for kind in kinds], STRINGS, "char")
    check([pd.Index(STRINGS), *dataset_forms(STRINGS)], STRINGS, "char")
    encoded = [string.encode() for string in STRINGS]
    check(forms(pa.array(encoded)), encoded, "u8")
    check(forms(pa.array(list("abcde"))), list("abcde"), "char")
    monkeypatch.setattr(_columns, "_BYTES", 0)
    check(forms(pa.array(STRINGS)), STRINGS, "char")


@pytest.mark.parametrize("layout", [pa.list_, pa.large_list, pa.list_view, pa.large_list_view])
@pytest.mark.parametrize(("item", "symbol_type"), [(pa.uint16(), "u16"), (pa.int64(), "u32")])
def test_tokens(layout, item, symbol_type):
    check(forms(pa.array(TOKENS, layout(item))), TOKENS, symbol_type)


def test_other_tokens():
    rows = np.arange(18).reshape(6, 3).tolist()
    check(forms(pa.array(rows, pa.list_(pa.int32(), 3))), rows, "u32")
    check([pd.Series(TOKENS), pa.array(TOKENS).to_pandas(), *dataset_forms(TOKENS)], TOKENS, "u32")
    check([pa.array([[], []])], [[], []], "u32")
    mixed = pd.Series([np.array([1], "u1"), np.array([70_000])])
    assert plain(endpos.Text(mixed)) == [[1], [70_000]]


def test_a_column_of_integers_is_one_sequence():
    ids = [3, 1, 3]
    columns = [pa.array(ids), pd.Series(ids), pd.Series(ids, dtype=object)]
    for column in [*columns, datasets.Dataset.from_dict({"x": ids})["x"]]:
        assert plain(endpos.Text(column)) == [ids]
    assert plain(endpos.Text(pd.DataFrame([ids, ids]))) == [ids, ids]


def test_names_writers_and_dictionaries(tmp_path):
    for names in [pa.array([7, None]), pd.Series(["7", None]), pd.Series([7, None], dtype="Int64")]:
        text = endpos.Text(["a", "b"], names=names)
        assert (text.name(0), text.name(1)) == ("7", None)
    with endpos.ShardWriter(tmp_path / "shards") as writer:
        writer.add(pa.array([], pa.string()))
        writer.add(pa.array(STRINGS))
    assert endpos.open(tmp_path / "shards").count("wall") == 4
    assert endpos.Dictionary(pa.array(["a", "ab"])).count_matches("abab") == 4


@pytest.mark.parametrize("rows", [STRINGS, TOKENS], ids=["strings", "tokens"])
def test_a_null_is_refused_with_its_row(rows):
    rows = [*rows[:5], None, rows[5]]
    columns = [*forms(pa.array(rows)), pd.Series(rows), *list(dataset_forms(rows))[:4]]
    if rows[0] == STRINGS[0]:
        columns += [pa.array(rows).dictionary_encode(mode) for mode in ("mask", "encode")]
    for column in columns:
        with pytest.raises(ValueError, match="row 5 of the column is null"):
            endpos.Text(column)
    assert plain(endpos.Text(pa.array(rows)[:5])) == rows[:5]


def test_other_values_are_refused():
    with pytest.raises(ValueError, match="row 1 of the column has a null among its tokens"):
        endpos.Text(pa.array([[1], [2, None]]))
    with pytest.raises(ValueError, match="-100 is not a symbol"):
        endpos.Text(pa.array([[1, -100]]))
    for rows in [[[0.5]], [["a"]], [{"text": "a"}], [True]]:
        with pytest.raises(TypeError, match="must hold strings or lists of integers, not"):
            endpos.Text(pa.array(rows))


def test_a_whole_table_is_refused():
    table = pa.table({"id": [1], "text": ["wall"]})
    dataset = datasets.Dataset(table)
    tables = [table, table.to_batches()[0], table.to_reader(), table.to_pandas(), dataset]
    index = endpos.SuffixArray("wall")
    for whole in [*tables, dataset.to_iterable_dataset()]:
        for take in [endpos.SuffixArray, endpos.Dictionary, index.count_many]:
            with pytest.raises(TypeError, match=r"columns \['id', 'text'\], as in .*\['text'\]"):
                take(whole)
    with pytest.raises(TypeError, match=r"splits \['test'\]"):
        endpos.Text(datasets.DatasetDict(test=dataset))


def test_tokens_do_not_become_objects_and_the_budget_holds():
    ids = np.arange(1000, 401_000, dtype=np.int32)
    column = pa.ListArray.from_arrays([0, 200_000, 400_000], ids)
    for form in [column, datasets.Dataset(pa.table({"x": column}))["x"]]:
        tracemalloc.start()
        text = endpos.Text(form)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert (text.symbol_count, peak < len(ids)) == (len(ids), True)

    # Decoded, this would be a terabyte.
    repeated = pa.DictionaryArray.from_arrays(np.zeros(10**6, np.int8), ["a" * 10**6])
    with pytest.raises(MemoryError):
        endpos.SuffixArray(repeated, memory_budget=10**7)


def test_the_package_imports_none_of_them():
    script = "import sys, endpos; endpos.Text(endpos.Text('a'), names=['a']); print(*sys.modules)"
    imported = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert {"pyarrow", "pandas", "datasets"} & {*imported} == set()
