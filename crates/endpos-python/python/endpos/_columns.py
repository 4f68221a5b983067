"""Reads a column of pyarrow, pandas or `datasets` a row at a time.

None of these packages is imported here: whoever has a value of one has imported it. A row of tokens
is a NumPy view of the column's own memory, so no token becomes a Python object.
"""

import sys
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np

_ROWS = 1 << 10
"""The rows that are converted at a time."""
_BYTES = 1 << 20
"""Strings that together are larger than this are converted one by one."""

_STRINGS = ("string", "large_string", "binary", "large_binary")
_OTHER_STRINGS = ("string_view", "binary_view", "fixed_size_binary")
_LISTS = ("list", "large_list", "fixed_size_list")
_OTHER_LISTS = ("list_view", "large_list_view")

_TABLES = {
    "pyarrow": ("Table", "RecordBatch", "RecordBatchReader"),
    "pandas": ("DataFrame",),
    "datasets": ("Dataset", "IterableDataset"),
}


def _is(value: object, package: str, *classes: str) -> bool:
    """Whether a value is of one of a package's classes, as far as its release has them."""
    module = sys.modules.get(package)
    return module is not None and any(isinstance(value, getattr(module, c, ())) for c in classes)


def refuse_table(value: Any) -> None:
    """Iterating a table gives its columns' names, its columns or its records: no documents."""
    kind = type(value).__name__
    if _is(value, "datasets", "DatasetDict", "IterableDatasetDict"):
        raise TypeError(
            f"a {kind} is not a list of documents; pass one column of one of its splits "
            f'{list(value)}, as in dataset["{next(iter(value), "train")}"]["text"]'
        )
    if not any(_is(value, package, *classes) for package, classes in _TABLES.items()):
        return
    if _is(value, "pyarrow", *_TABLES["pyarrow"]):
        names = list(value.schema.names)
    elif _is(value, "datasets", *_TABLES["datasets"]):
        names = list(value.column_names or ())
    elif {dtype.kind for dtype in value.dtypes} in ({"i"}, {"u"}, {"i", "u"}):
        # A frame of nothing but ids is a matrix of tokens, as any value with `__array__` is.
        return
    else:
        names = list(value.columns)
    likely = next((name for name in ("text", "input_ids", *names) if name in names), "text")
    whole = "reader.read_all()" if _is(value, "pyarrow", "RecordBatchReader") else "table"
    raise TypeError(
        f"a whole {kind} is not a list of documents; pass one of its columns {names}, as in "
        f"{whole}[{likely!r}]"
    )


def rows_of(value: Any) -> Iterable[Any] | None:
    """The rows of a column. One of integers is a single sequence, and is left to the caller."""
    if (arrow := _as_arrow(value)) is not None:
        kind, chunks = arrow
        return None if _has(_decoded(kind), "integer") else _arrow_rows(kind, chunks)
    if _is(value, "pandas", "Series", "Index") and value.dtype.kind not in "iu":
        if len(missing := np.flatnonzero(value.isna())):
            raise _null(missing[0])
        # Objects exist already, and as a list all of them have a say in the symbol type.
        rows: Iterable[Any] = value.tolist() if value.dtype == object else iter(value)
        return rows
    return None


def names_of(value: Any) -> list[str | None]:
    """Documents' names. Those of a column may be numbers or missing, as in a file."""
    if (arrow := _as_arrow(value)) is not None:
        names = (name for chunk in arrow[1] for name in chunk.to_pylist())
    elif _is(value, "pandas", "Series", "Index"):
        pairs = zip(value, value.isna(), strict=True)
        names = (None if is_missing else name for name, is_missing in pairs)
    else:
        return list(value)
    return [str(name) if isinstance(name, int | float | np.number) else name for name in names]


def _as_arrow(value: Any) -> tuple[Any, Iterable[Any]] | None:
    """The type and the chunks of a column that is stored in Arrow's layout. Nothing is copied."""
    if _is(value, "pandas", "Series", "Index"):
        if not _is(value.array, "pandas.arrays", "ArrowExtensionArray"):
            return None
        value = value.array.__arrow_array__()
    if _is(value, "pyarrow", "Array"):
        return value.type, [value]
    if _is(value, "pyarrow", "ChunkedArray"):
        return value.type, value.iterchunks()
    return _of_dataset(value) if _is(value, "datasets", "Column") else None


def _of_dataset(column: Any) -> tuple[Any, Iterable[Any]] | None:
    fields: list[str] = []
    dataset = column
    while _is(dataset, "datasets", "Column"):
        fields.insert(0, dataset.column_name)
        dataset = dataset.source
    if dataset.format["type"] == "custom":
        # Only the user's transform knows the rows.
        return None
    # The stored table may have other rows: `filter`, `select` and `shuffle` only note an order.
    ordered = dataset.select_columns(fields[0]).with_format("arrow")

    def pick(table: Any) -> Any:
        values = table.column(0)
        for field in fields[1:]:
            values = values.flatten()[values.type.get_field_index(field)]
        return values

    kind = pick(ordered.data.schema.empty_table().select([fields[0]])).type
    return kind, (chunk for table in ordered.iter(_ROWS) for chunk in pick(table).iterchunks())


def _has(kind: Any, *names: str) -> bool:
    """Whether an Arrow type is one of these, as far as the release of pyarrow has them."""
    tests = (getattr(sys.modules["pyarrow"].types, f"is_{name}", None) for name in names)
    return any(test is not None and test(kind) for test in tests)


def _decoded(kind: Any) -> Any:
    return kind.value_type if _has(kind, "dictionary") else kind


def _arrow_rows(kind: Any, chunks: Iterable[Any]) -> Iterator[Any]:
    held = _decoded(kind)
    is_list = _has(held, *_LISTS, *_OTHER_LISTS)
    if is_list and _has(held.value_type, "integer", "null"):
        convert = _token_views if _has(kind, *_LISTS) else _one_by_one
    elif _has(held, *_STRINGS, *_OTHER_STRINGS, "null"):
        convert = _strings if _has(kind, *_STRINGS) else _one_by_one
    else:
        raise TypeError(f"a column of documents must hold strings or lists of integers, not {kind}")

    def rows() -> Iterator[Any]:
        first = 0
        for chunk in chunks:
            for start in range(0, len(chunk), _ROWS):
                some = chunk.slice(start, _ROWS)
                yield from _one_by_one(some, first) if some.null_count else convert(some, first)
                first += len(some)

    return rows()


def _strings(rows: Any, first: int) -> Iterable[Any]:
    if rows.nbytes > _BYTES:
        return _one_by_one(rows, first)
    strings: Iterable[Any] = rows.to_numpy(zero_copy_only=False)
    return strings


def _token_views(rows: Any, first: int) -> Iterable[Any]:
    values = rows.flatten()
    if values.null_count:
        return _one_by_one(rows, first)
    ids = _ids(values)
    if hasattr(rows, "offsets"):
        offsets = rows.offsets.to_numpy()
    else:
        offsets = np.arange(len(rows) + 1) * rows.type.list_size
    return (ids[start:end] for start, end in pairwise((offsets - offsets[0]).tolist()))


def _one_by_one(rows: Any, first: int) -> Iterable[Any]:
    """Slower, but it takes any layout, and finds the row that has a null."""
    is_dictionary = _has(rows.type, "dictionary")
    is_list = _has(_decoded(rows.type), *_LISTS, *_OTHER_LISTS)
    for number, row in enumerate(rows, first):
        cell = row.value if is_dictionary and row.is_valid else row
        if not cell.is_valid:
            raise _null(number)
        if is_list and cell.values.null_count:
            raise ValueError(f"row {number} of the column has a null among its tokens")
        yield _ids(cell.values) if is_list else cell.as_py()


def _ids(values: Any) -> Any:
    # Lists that are all empty have no type of their own.
    return np.empty(0, np.uint32) if _has(values.type, "null") else values.to_numpy()


def _null(row: int) -> ValueError:
    return ValueError(
        f'row {row} of the column is null; drop such rows, or fill them with "" or [] so that the '
        "others keep their numbers"
    )
