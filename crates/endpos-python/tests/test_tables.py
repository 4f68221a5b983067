"""Parquet and Arrow files of pyarrow and `datasets`, and Megatron's. pyarrow reads ours back."""

import struct
from datetime import datetime
from decimal import Decimal

import datasets
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import endpos

TEXTS = ["sand", "by the stone wall, 日本", "", "é: the stone wall", "sand", "a north wind", "end"]
TOKENS = [[1, 2], [9, 5, 6, 7, 8], [], [5, 6, 7, 8, 300], [1, 2], [4], [3]]
KEPT = [0, 2, 4, 5, 6]
"""The rows without the passage that rows 1 and 3 share."""
CHARS = endpos.Reader(unit="char")


def table_of(column):
    """Beside the documents, columns of the kinds that a rewrite could lose or change."""
    rows = range(len(column))
    columns = {
        "id": [f"doc{row}" for row in rows],
        "text": column,
        "score": [None if row % 2 else row / 3 for row in rows],
        "meta": [{"url": f"u{row}", "tags": ["a", None][: row % 3]} for row in rows],
        "kind": pa.array(["ab"[row % 2] for row in rows]).dictionary_encode(),
        "seen": pa.array([datetime(2024, 1, row + 1) for row in rows], pa.timestamp("us", "UTC")),
        "price": [Decimal(row) / 4 for row in rows],
        "pairs": pa.array([[("k", row)] for row in rows], pa.map_(pa.string(), pa.int8())),
    }
    table = pa.table(columns, metadata={"origin": "a crawl"})
    return table.cast(table.schema.set(0, table.schema[0].with_metadata({"about": "names"})))


def write(table, path, how):
    layout, compression = how
    if layout == "parquet":
        pq.write_table(table, path, row_group_size=3, compression=compression or "none")
        return
    start = pa.ipc.new_file if layout == "file" else pa.ipc.new_stream
    with start(path, table.schema, options=pa.ipc.IpcWriteOptions(compression=compression)) as out:
        out.write_table(table, max_chunksize=3)


def read(path, how):
    if how[0] == "parquet":
        return pq.read_table(path)
    return (pa.ipc.open_file if how[0] == "file" else pa.ipc.open_stream)(path).read_all()


def named(folder, stem, how):
    return folder / f"{stem}.{'parquet' if how[0] == 'parquet' else 'arrow'}"


def plain(text):
    return [row.tolist() if isinstance(row, np.ndarray) else row for row in text]


def check_round_trip(column, how, folder):
    """Reads a file, drops records from it, and cuts a range out of one."""
    rows = column.to_pylist()
    path, output = named(folder, "in", how), named(folder, "out", how)
    write(table_of(column), path, how)
    original = read(path, how)
    is_text = isinstance(rows[0], str)
    reader = endpos.Reader(name_field="id", unit="char" if is_text else "byte")
    text = reader.read(path)
    assert (plain(text), text.name(6)) == (rows, "doc6")

    passage = " the stone wall" if is_text else [5, 6, 7, 8]
    endpos.Reader().overlap(endpos.Cdawg(passage), path, min_length=len(passage), output=output)
    cleaned = read(output, how)
    assert cleaned.schema.equals(original.schema, check_metadata=True)
    assert cleaned.to_pylist() == [original.to_pylist()[row] for row in KEPT]

    reader.duplicates(path, len(passage), keep_first=True, output=output)
    expected = original.to_pylist()
    expected[3]["text"] = "é:" if is_text else [300]
    cleaned = read(output, how)
    assert cleaned.schema.equals(original.schema, check_metadata=True)
    assert cleaned.to_pylist() == expected
    return path, output


PLAIN = [("parquet", None), ("file", None), ("stream", None)]
PACKED = [("parquet", name) for name in ("snappy", "gzip", "brotli", "zstd", "lz4")]
PACKED += [(layout, name) for layout in ("file", "stream") for name in ("lz4", "zstd")]


@pytest.mark.parametrize("how", PACKED, ids=str)
def test_each_compression(how, tmp_path):
    files = check_round_trip(pa.array(TEXTS), how, tmp_path)
    if how[0] == "parquet":
        before, after = (pq.read_metadata(file).row_group(0).column(1) for file in files)
        assert after.compression == before.compression


COLUMNS = [
    *(pa.array(TEXTS, kind) for kind in (pa.string(), pa.large_string(), pa.string_view())),
    pa.array(TEXTS).dictionary_encode(),
    *(pa.array(TOKENS, pa.list_(kind)) for kind in (pa.uint16(), pa.int32(), pa.int64())),
    pa.array(TOKENS, pa.large_list(pa.uint32())),
]


@pytest.mark.parametrize("how", PLAIN, ids=str)
@pytest.mark.parametrize("column", COLUMNS, ids=lambda column: str(column.type))
def test_each_type_of_column(column, how, tmp_path):
    check_round_trip(column, how, tmp_path)


@pytest.mark.parametrize("how", PLAIN, ids=str)
def test_a_nested_field(how, tmp_path):
    path, output = named(tmp_path, "in", how), named(tmp_path, "out", how)
    rows = [{"page": {"n": number, "body": text}} for number, text in enumerate(TEXTS)]
    write(pa.Table.from_pylist(rows), path, how)
    reader = endpos.Reader(field="page.body", name_field="page.n", unit="char")
    text = reader.read(path)
    assert (list(text), text.name(3)) == (TEXTS, "3")
    assert reader.write_cleaned(path, output, [(3, 0, 3)]) == 3
    rows[3]["page"]["body"] = "the stone wall"
    assert read(output, how).to_pylist() == rows


@pytest.mark.parametrize("how", PLAIN, ids=str)
def test_a_null_is_a_bad_record(how, tmp_path):
    path, output = named(tmp_path, "in", how), named(tmp_path, "out", how)
    write(pa.table({"text": ["a", "b", "c", "wall", None]}), path, how)
    with pytest.raises(endpos.FormatError, match=rf"{path.name}.*null"):
        CHARS.read(path)
    reader = endpos.Reader(skip_bad_records=True)
    with pytest.warns(endpos.InputWarning):
        assert list(reader.read(path)) == [b"a", b"b", b"c", b"wall", b""]
    with pytest.warns(endpos.InputWarning):
        reader.overlap(endpos.Cdawg(b"wall"), path, min_length=4, output=output)
    assert read(output, how)["text"].to_pylist() == ["a", "b", "c", None]


def test_files_of_datasets(tmp_path):
    labels = datasets.ClassLabel(names=["even", "odd"])
    columns = {"text": TEXTS, "input_ids": TOKENS, "label": [row % 2 for row in range(7)]}
    dataset = datasets.Dataset.from_dict(columns).cast_column("label", labels)
    dataset.save_to_disk(tmp_path / "saved", num_shards=2)
    dataset.to_parquet(tmp_path / "in.parquet", batch_size=2)
    benchmark = endpos.Cdawg("the stone wall")
    for inputs, output in [(tmp_path / "saved", "out"), (tmp_path / "in.parquet", "out.parquet")]:
        assert list(CHARS.read(inputs)) == TEXTS
        assert plain(endpos.Reader(field="input_ids").read(inputs)) == TOKENS
        endpos.Reader().overlap(benchmark, inputs, min_length=14, output=tmp_path / output)
    for cleaned in [
        datasets.load_from_disk(tmp_path / "out"),
        datasets.Dataset(pq.read_table(tmp_path / "out.parquet")),
    ]:
        assert (cleaned.features, cleaned.to_list()) == (dataset.features, [*dataset.select(KEPT)])


def test_files_of_pandas(tmp_path):
    frame = pd.DataFrame({"text": TEXTS, "n": range(7)}, index=list("abcdefg"))
    path, output = tmp_path / "in.parquet", tmp_path / "out.parquet"
    frame.to_parquet(path)
    endpos.Reader().overlap(endpos.Cdawg("the stone wall"), path, min_length=14, output=output)
    pd.testing.assert_frame_equal(pd.read_parquet(output), frame.iloc[KEPT])


@pytest.mark.parametrize("how", PLAIN, ids=str)
def test_errors_name_the_file_and_the_cause(how, tmp_path):
    path = named(tmp_path, "in", how)
    write(table_of(pa.array(TEXTS)), path, how)
    for field, cause in [("body", "`body`.*`text`"), ("score", "`score`.*(?i:float)")]:
        with pytest.raises(ValueError, match=rf"{path.name}.*{cause}"):
            endpos.Reader(field=field).read(path)
    whole = path.read_bytes()
    for end in (len(whole) - 20, len(whole) // 2, 7):
        path.write_bytes(whole[:end])
        with pytest.raises(endpos.FormatError, match=rf"{path.name}.*(cut|trunc|ends|short)"):
            CHARS.read(path)
    write(pa.table({"text": [[1, -100]]}), path, how)
    with pytest.raises(endpos.FormatError, match=rf"{path.name}.*-100"):
        endpos.Reader().read(path)


def write_megatron(path, documents, dtype):
    """As Megatron's `IndexedDatasetBuilder` does, with a sequence for each document."""
    sizes = np.array([len(document) for document in documents], "<i4")
    pointers = (sizes.cumsum() - sizes).astype("<i8") * np.dtype(dtype).itemsize
    code = {"<i4": 4, "<u2": 8}[dtype]
    header = b"MMIDIDX\0\0" + struct.pack("<QBQQ", 1, code, len(sizes), len(sizes) + 1)
    firsts = np.arange(len(sizes) + 1, dtype="<i8")
    tables = sizes.tobytes() + pointers.tobytes() + firsts.tobytes()
    path.with_suffix(".idx").write_bytes(header + tables)
    np.array([token for document in documents for token in document], dtype).tofile(path)


@pytest.mark.parametrize("dtype", ["<u2", "<i4"])
def test_megatron(dtype, tmp_path):
    path, output, expected = (tmp_path / f"{stem}.bin" for stem in ("in", "out", "expected"))
    write_megatron(path, TOKENS, dtype)
    assert plain(endpos.Reader().read(path)) == TOKENS
    assert plain(endpos.Reader(format="megatron").read(path)) == TOKENS

    endpos.Reader().overlap(endpos.Cdawg([5, 6, 7, 8]), path, min_length=4, output=output)
    write_megatron(expected, [TOKENS[row] for row in KEPT], dtype)
    for suffix in (".bin", ".idx"):
        assert output.with_suffix(suffix).read_bytes() == expected.with_suffix(suffix).read_bytes()

    path.write_bytes(path.read_bytes()[:-4])
    with pytest.raises(endpos.FormatError, match=r"in\.(bin|idx).*bytes"):
        endpos.Reader().read(path)


@pytest.mark.parametrize("how", PLAIN, ids=str)
def test_a_writer_reads_a_file_of_any_name(how, tmp_path):
    write(table_of(pa.array(TEXTS)), tmp_path / "part-0", how)
    reader = endpos.Reader(format="parquet" if how[0] == "parquet" else "arrow", unit="char")
    with endpos.ShardWriter(tmp_path / "shards") as writer:
        writer.add_files(tmp_path / "part-0", reader=reader)
    shards = endpos.open(tmp_path / "shards")
    assert [shards.document(row) for row in range(shards.document_count)] == TEXTS
