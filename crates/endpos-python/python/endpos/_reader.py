"""Reads users' files."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Literal

from . import _endpos
from ._index import native_of
from ._overlap import (
    Overlap,
    overlap_table,
    question,
    refuse_to_overwrite,
    saved_paths,
    sources_table,
)
from ._searchable import Searchable
from ._text import HasDocuments, Text
from ._tokenizer import Tokenizer, loaded
from ._types import Numbers, OnProgress, Path, Table
from ._values import Options, column_names, flatten, natural, options, paths, table
from ._warnings import warn

Format = Literal[
    "auto",
    "raw",
    "lines",
    "fasta",
    "fastq",
    "jsonl",
    "u16",
    "u32",
    "npy",
    "parquet",
    "arrow",
    "megatron",
]


@dataclass(frozen=True, kw_only=True, slots=True)
class Reader:
    """Reads files and folders as the `endpos` command does, compressed or not.

    format: how bytes become documents. `auto` goes by each file's extension, and else is `raw`.
        So token ids in a file such as `train.bin` need `u16` or `u32`, unless Megatron's `.idx` is
        beside it.
    unit: what a symbol of text is. With `char`, documents are `str` and offsets index them.
    keep_case: FASTA and FASTQ are folded to upper case, and patterns with them, unless this is set.
    ignore_case: folds the ASCII letters of all text, and of patterns and queries with it.
    field, name_field: the fields of JSON Lines, or the columns of Parquet and Arrow, that hold a
        document (`text`) and its name.
    memory_budget: the most bytes for a text. On Linux the default is a third of what is available.
    separator: the token that ends a document. It is in none, and `write_cleaned` writes it back.
    include, exclude: a glob or several, which choose the files of a folder.
    skip_bad_records: reads a broken record as an empty document, with one warning for them all.
    query_format, query_field, query_name_field: for files of queries and patterns alone. With
        several fields, a record gives a query for each.
    tokenizer: reads text as its tokens; see `Text`. Queries are read with their index's own.

    A file that is not valid in its format raises `FormatError`, which names the place. One that
    may have been misunderstood gives an `InputWarning`, and so does an option that no file uses.

    >>> from pathlib import Path
    >>> _ = Path("words.txt").write_text("one\\ntwo\\n")
    >>> list(endpos.Reader(format="lines", unit="char").read("words.txt"))
    ['one', 'two']
    """

    format: Format = "auto"
    unit: Literal["byte", "char"] = "byte"
    keep_case: bool = False
    ignore_case: bool = False
    field: str | None = None
    name_field: str | None = None
    memory_budget: int | None = None
    separator: int | None = None
    include: str | Sequence[str] = ()
    exclude: str | Sequence[str] = ()
    skip_bad_records: bool = False
    query_format: Format = "auto"
    query_field: str | Sequence[str] = ()
    query_name_field: str | None = None
    tokenizer: Tokenizer = None

    def __post_init__(self) -> None:
        # As tuples, they can be hashed and used more than once.
        for name in ("include", "exclude", "query_field"):
            given = getattr(self, name)
            listed = (given,) if isinstance(given, str) else () if given is None else tuple(given)
            object.__setattr__(self, name, listed)
        object.__setattr__(self, "tokenizer", loaded(self.tokenizer))
        self._native()

    def _native(self) -> _endpos.Reader:
        given = {own.name: getattr(self, own.name) for own in fields(self)}
        given["memory_budget"] = options(None, self.memory_budget).memory_budget
        if self.separator is not None and natural("separator", self.separator) >= 1 << 32:
            raise ValueError(f"separator must be a token id, not {self.separator}")
        return _endpos.Reader(given)

    def read(self, inputs: Path | Iterable[Path], *, progress: OnProgress = None) -> Text:
        """The documents of all inputs, in order. O(their size).

        Besides `FormatError`, it raises `OSError` for a file that cannot be read, `ValueError` for
        inputs that differ in their symbol type, `MemoryError` past the budget and `OverflowError`
        past `MAX_SIZE`.

        >>> from pathlib import Path
        >>> _ = Path("genome.fa").write_text(">chr1\\ngatt\\naca\\n")
        >>> text = endpos.Reader().read("genome.fa")
        >>> text.name(0), text[0]
        ('chr1', b'GATTACA')
        """
        return self.read_by_file(inputs, progress=progress)[0]

    def read_by_file(
        self, inputs: Path | Iterable[Path], *, progress: OnProgress = None
    ) -> tuple[Text, list[int]]:
        """What `read` gives, and how many documents each file has: the `groups` of an analysis.

        >>> from pathlib import Path
        >>> _ = Path("contigs.fa").write_text(">1\\ngatt\\n>2\\naca\\n")
        >>> endpos.Reader().read_by_file("contigs.fa")[1]
        [2]
        """
        text, sizes, notes = self._native().read(paths(inputs), options(progress))
        warn(notes)
        return Text._wrap(text), sizes

    def read_queries(
        self, searched: HasDocuments, inputs: Path | Iterable[Path], *, progress: OnProgress = None
    ) -> Text:
        """Documents to compare with a text, an index or shards, read as that text was.

        They have its symbol type and case, whatever this reader's are. O(their size), and it raises
        what `read` does.

        >>> from pathlib import Path
        >>> _ = Path("items.jsonl").write_text('{"id": 7, "q": "why", "a": "not"}')
        >>> reader = endpos.Reader(query_field=["q", "a"], query_name_field="id")
        >>> queries = reader.read_queries(endpos.SuffixArray("why so"), "items.jsonl")
        >>> list(queries), queries.name(1)
        (['why', 'not'], '7')
        """
        return self._read_for(searched, inputs, progress, are_patterns=False)

    def read_patterns(self, searched: HasDocuments, inputs: Path | Iterable[Path]) -> Text:
        """The patterns in some files, as named documents, for a text, an index or shards.

        A file has one on each line, or is a table, FASTA, FASTQ or JSON Lines. O(their size), and
        it raises what `read` does.

        >>> from pathlib import Path
        >>> _ = Path("genome.fa").write_text(">chr1\\nGATTACA\\n")
        >>> _ = Path("primers.csv").write_text("name,sequence\\nfwd,gatt\\n")
        >>> genome = endpos.SuffixArray(endpos.Reader().read("genome.fa"))
        >>> primers = endpos.Reader().read_patterns(genome, "primers.csv")
        >>> primers.name(0), genome.count_many(primers).tolist()
        ('fwd', [1])
        """
        return self._read_for(searched, inputs, None, are_patterns=True)

    def _read_for(
        self,
        searched: HasDocuments,
        inputs: Path | Iterable[Path],
        progress: OnProgress,
        *,
        are_patterns: bool,
    ) -> Text:
        if not isinstance(searched, HasDocuments):
            kind = type(searched).__name__
            raise TypeError(f"expected the text, index or shards to search first, not a {kind}")
        how = options(progress)
        text, notes = self._native().read_for(searched._native, paths(inputs), are_patterns, how)
        warn(notes)
        return Text._wrap(text)

    def read_parts(
        self, inputs: Path | Iterable[Path], max_size: int, *, progress: OnProgress = None
    ) -> Iterator[Text]:
        """The documents as successive texts of at most `max_size` symbols plus documents.

        The inputs may have any size, since only one part is held. It raises what `read` does, and
        `OverflowError` for a document that does not fit in a part.

        >>> from pathlib import Path
        >>> _ = Path("words.txt").write_text("one\\ntwo\\nthree\\n")
        >>> [list(part) for part in endpos.Reader(format="lines").read_parts("words.txt", 8)]
        [[b'one', b'two'], [b'three']]
        """
        size, how = natural("max_size", max_size, least=1), options(progress)
        return texts_of(_endpos.Parts(self._native(), (paths(inputs), None), None), size, how)

    def duplicates(
        self,
        inputs: Path | Iterable[Path],
        min_length: int,
        *,
        keep_first: bool = False,
        whole_words: bool = False,
        output: Path | None = None,
        progress: OnProgress = None,
    ) -> Table:
        """The ranges of `endpos.duplicates` in files of any size, within the reader's budget.

        With an `output`, it also writes the files without them, as `write_cleaned` does. What does
        not fit the budget goes to scratch files in `TMPDIR`, and a full disk raises `OSError`.

        >>> from pathlib import Path
        >>> _ = Path("in.txt").write_text("xabcdy\\nzabcdw\\n")
        >>> reader = endpos.Reader(format="lines", memory_budget=10**8)
        >>> reader.duplicates("in.txt", 4, keep_first=True, output="out.txt").tolist()
        [(1, 1, 5, 4)]
        >>> Path("out.txt").read_text().split()
        ['xabcdy', 'zw']
        """
        asked = natural("min_length", min_length), keep_first, whole_words
        how = options(progress, self.memory_budget)
        values, notes = self._native().duplicates(paths(inputs), asked, output, how)
        warn(notes)
        return table(values, "document start end length")

    def overlap(
        self,
        index: Searchable,
        inputs: Path | Iterable[Path],
        *,
        min_length: int = 50,
        output: Path | None = None,
        max_share: float = 0.0,
        only_covered: bool = False,
        report: Path | None = None,
        progress: OnProgress = None,
    ) -> Overlap:
        """`endpos.overlap` for queries in files of any size, which are read as `read_queries` does.

        With an `output`, it also writes the files in their own format without the queries whose
        covered share is above `max_share`. A record with several queries goes if one of them does.
        The output is a file or a folder, as for `write_cleaned`, and appears only whole. Indexed
        documents that are shorter than a window match nothing, and then give an `InputWarning`,
        or a `ValueError` if all of them are.

        It holds a part of the files at a time, and 32 bytes for each row. `only_covered` leaves out
        the rows of the queries that share nothing.

        >>> from pathlib import Path
        >>> _ = Path("corpus.txt").write_text("a north wind\\nby the stone wall\\n")
        >>> benchmark = endpos.SuffixAutomaton(["the stone wall"])
        >>> reader = endpos.Reader(format="lines")
        >>> reader.overlap(benchmark, "corpus.txt", min_length=8, output="clean.txt").tolist()
        [(0, 12, 0, 0), (1, 17, 14, 14)]
        >>> Path("clean.txt").read_text()
        'a north wind\\n'
        """
        native = native_of(index, Searchable)
        files = paths(inputs)
        if not 0 <= max_share <= 1:
            raise ValueError(f"max_share must be from 0 to 1, not {max_share}")
        if output is None and max_share:
            raise ValueError("max_share says what an output leaves out, but there is none")
        if output is not None:
            refuse_to_overwrite(output, saved_paths(index))
        if output is not None and report is not None:
            refuse_to_overwrite(report, [output])
        asked = question(index, min_length, only_covered=only_covered, report=report, inputs=files)
        if output is not None and (doubt := native.check_benchmark(asked.min_length)):
            warn([doubt])
        cleaning = None if output is None else (output, max_share)
        how = options(progress, self.memory_budget)
        values, notes = self._native().overlap(native, files, asked, cleaning, how)
        warn(notes)
        return overlap_table(values)

    def overlap_sources(
        self,
        index: Searchable,
        inputs: Path | Iterable[Path],
        *,
        min_length: int = 50,
        progress: OnProgress = None,
    ) -> Table:
        """`endpos.overlap_sources` for queries in files of any size, which `overlap` would read.

        >>> from pathlib import Path
        >>> _ = Path("corpus.txt").write_text("a north wind\\nby the stone wall\\n")
        >>> benchmark = endpos.SuffixAutomaton(["the north", "the stone wall"])
        >>> reader = endpos.Reader(format="lines")
        >>> reader.overlap_sources(benchmark, "corpus.txt", min_length=8).tolist()
        [(1, 1, 14)]
        """
        native = native_of(index, Searchable)
        asked = question(index, min_length, sources=True)
        how = options(progress, self.memory_budget)
        values, notes = self._native().overlap(native, paths(inputs), asked, None, how)
        warn(notes)
        return sources_table(values)

    def write_cleaned(
        self,
        inputs: Path | Iterable[Path],
        output: Path,
        ranges: Table | Iterable[tuple[int, int, int] | tuple[int, int, int, int]],
        *,
        progress: OnProgress = None,
    ) -> int:
        """Writes the inputs in their own format without some ranges, and returns the symbols cut.

        A range is a `document`, a `start` and an `end`, in that order, and may also have its
        `length`, as `duplicates` gives them. The output is a file, or a folder for inputs that
        cannot share one, and appears only whole.

        It reads the inputs twice, and raises what `read` does. Ranges that are out of order or
        outside their documents raise `ValueError`, and so does an output that is an input, or a
        range in a file that is read as raw bytes by default though it is JSON, say, or an archive.

        >>> from pathlib import Path
        >>> _ = Path("in.txt").write_text("xabcdy\\nzabcdw\\n")
        >>> endpos.Reader(format="lines").write_cleaned("in.txt", "out.txt", [(1, 1, 5)])
        4
        >>> Path("out.txt").read_text().split()
        ['xabcdy', 'zw']
        """
        cuts = _cuts(ranges)
        cut, notes = self._native().write_cleaned(paths(inputs), output, cuts, options(progress))
        warn(notes)
        return cut


def _cuts(ranges: Any) -> Numbers:
    """The `document`, `start` and `end` of each range, row after row."""
    names = column_names(ranges)
    if "query" in names:
        raise TypeError(
            "a span's start and end are in its query, not in its document; to cut spans out of the "
            "queries' files, pass rows of query, start and end"
        )
    rows = ranges if names else [_without_length(tuple(row)) for row in ranges]
    return flatten("ranges", rows, "document start end")


def _without_length(row: tuple[Any, ...]) -> tuple[Any, ...]:
    if len(row) == 4 and row[3] != row[2] - row[1]:
        raise ValueError(f"the range from {row[1]} to {row[2]} does not have the length {row[3]}")
    return row[:3] if len(row) == 4 else row


def with_tokenizer(reader: Reader, tokenizer: _endpos.Tokenizer | None) -> Reader:
    """A reader for a build that has this tokenizer, if any."""
    if tokenizer is None or reader.tokenizer == tokenizer:
        return reader
    if reader.tokenizer is not None:
        raise ValueError("the reader has another tokenizer than the shards")
    return replace(reader, tokenizer=tokenizer)


def texts_of(parts: _endpos.Parts, size: int, how: Options) -> Iterator[Text]:
    while part := parts.next(size, how):
        warn(part[1])
        yield Text._wrap(part[0])
        # The text should not outlive the caller's use of it while the next is read.
        del part
