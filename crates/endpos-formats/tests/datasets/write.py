"""Writes the files in this folder, with pyarrow 27, pandas and datasets 5.2: `python write.py`."""

import shutil
from pathlib import Path

import datasets
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

HERE = Path(__file__).parent
TEXTS = ["one two", "", "naïve 日本語 and a longer tail", "one two", "three"]
IDS = [[1, 2, 3], [], [7, 0, 8, 9], [4], [5, 6]]


def table() -> pa.Table:
    """Five rows, with the same texts and the same ids in every layout that they can have."""
    columns = {
        "id": pa.array(range(10, 15)),
        "text": pa.array(TEXTS),
        "large": pa.array(TEXTS, pa.large_string()),
        "view": pa.array(TEXTS, pa.string_view()),
        "coded": pa.array(TEXTS, pa.dictionary(pa.int8(), pa.string())),
        "binary": pa.array([text.encode() for text in TEXTS]),
        "page": pa.array([{"url": f"u{row}", "body": text} for row, text in enumerate(TEXTS)]),
        "gaps": pa.array([{"body": "a"}, None, {"body": None}, {"body": "bc"}, {"body": "d"}]),
        "ids": pa.array(IDS, pa.list_(pa.int32())),
        "narrow": pa.array(IDS, pa.large_list(pa.uint16())),
        "pairs": pa.array([[row, 70_000] for row in range(5)], pa.list_(pa.int64(), 2)),
        "labels": pa.array([[1, 2], [3, -100], None, [None], [4, 5]]),
        "score": pa.array([0.5, None, 1.5, 2.5, 3.5]),
    }
    return pa.table(columns, metadata={"made by": "pyarrow"})


def write_tables(rows: pa.Table) -> None:
    codecs = {"text": "snappy", "large": "gzip", "view": "zstd", "coded": "brotli", "binary": "lz4"}
    pq.write_table(
        rows,
        HERE / "rows.parquet",
        row_group_size=2,
        compression=codecs,
        write_statistics=False,
        write_page_checksum=True,
    )
    for name, new, codec in [
        ("rows.feather", pa.ipc.new_file, "lz4"),
        ("rows.arrow", pa.ipc.new_stream, "zstd"),
    ]:
        options = pa.ipc.IpcWriteOptions(compression=codec)
        with new(HERE / name, rows.schema, options=options) as writer:
            writer.write_table(rows, max_chunksize=2)


def write_categories() -> None:
    """Categoricals whose rows come in another order than their categories, and lack some."""
    order = ["low", "unused", "mid", "high"]
    grade = pd.Categorical(["high", "mid", None, "low", "high"], order, ordered=True)
    many = pd.Categorical.from_codes([4999, 7, 4096, 0, 7], [f"{n:04}" for n in range(5000)])
    rows = pa.table(pd.DataFrame({"text": TEXTS, "grade": grade, "many": many}))
    items = pa.StructArray.from_arrays([pa.array(grade)], ["grade"])
    rows = rows.append_column("nested", pa.ListArray.from_arrays([0, 2, 2, 3, 5, 5], items))
    pq.write_table(rows, HERE / "categories.parquet", row_group_size=3, compression="brotli")


def write_saved() -> None:
    shutil.rmtree(HERE / "saved", ignore_errors=True)
    splits = {"test": TEXTS[:2], "train": TEXTS[2:]}
    saved = {name: datasets.Dataset.from_dict({"text": texts}) for name, texts in splits.items()}
    datasets.DatasetDict(saved).save_to_disk(HERE / "saved", num_shards={"test": 1, "train": 2})


if __name__ == "__main__":
    write_tables(table())
    write_categories()
    write_saved()
