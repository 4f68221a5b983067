"""Builds a folder of shards."""

import os
from collections.abc import Iterable
from dataclasses import replace
from types import TracebackType
from typing import cast

from . import _endpos
from ._reader import Reader, texts_of, with_tokenizer
from ._text import Text, as_text, sequences
from ._tokenizer import Tokenizer, loaded, token_type
from ._types import Documents, OnProgress, Path, Structure, SymbolType
from ._values import check_choice, describe, form_of, natural, options, paths
from ._warnings import warn_of_emptying


class ShardWriter:
    """Builds a folder of shards from any number of documents, within `memory_budget` bytes.

    Use it in a `with` statement. The folder changes in one step when that ends without an
    exception, or on `finish`. Until then it answers as before. The same build, run again after an
    interruption, makes only the shards that are missing.

    With `append`, the new shards follow those that the folder has; otherwise they replace them. The
    symbol type is the folder's when appending, and else the first text's, unless it is given. So
    is the `tokenizer`, which `Text` explains, and which serves `add` and `add_files` alike.

    `links` and `sample_rate` are those of a `SuccinctAutomaton`, for `structure="succinct"`. With
    another structure they raise `ValueError`. Appended shards take what is left open from the last.

    It costs a build of each shard. A folder that another build holds raises `OSError`, and so does
    a writer in a process that was forked after it had taken the folder. Once a build of a shard or
    the reading of a file has failed, later calls raise `RuntimeError`.

    >>> with endpos.ShardWriter("fruit") as writer:
    ...     writer.add(["banana", "pear"])
    >>> with endpos.ShardWriter("fruit", append=True) as writer:
    ...     writer.add("mango")
    >>> endpos.open("fruit").count("an")
    3
    """

    def __init__(
        self,
        folder: Path,
        *,
        structure: Structure = "array",
        links: bool | None = None,
        sample_rate: int | None = None,
        memory_budget: int = 4 << 30,
        append: bool = False,
        symbol_type: SymbolType | None = None,
        tokenizer: Tokenizer = None,
        progress: OnProgress = None,
    ) -> None:
        check_choice("structure", structure, Structure)
        self._folder, self._structure, self._append = os.fspath(folder), structure, append
        asked = natural("memory_budget", memory_budget, least=1)
        self._budget = _endpos.budget_within_limits(asked)
        self._options = options(progress, self._budget, form_of(structure, links, sample_rate))
        self._native: _endpos.Writer | None = None
        self._symbol_type: SymbolType | None = None
        self._is_open, self._is_empty = True, not append
        self._has_input = False
        if append and symbol_type is None:
            symbol_type = cast(SymbolType, _endpos.list_shards(folder)[0])
        self._tokenizer = loaded(tokenizer)
        if append and self._tokenizer is None:
            self._tokenizer = _endpos.Tokenizer.of_shards(folder)
        if symbol_type is not None:
            self._writer(self._token_type(symbol_type) or symbol_type)

    def _token_type(self, asked: SymbolType | None) -> SymbolType | None:
        return None if self._tokenizer is None else token_type(self._tokenizer, asked)

    def _writer(self, symbol_type: str) -> _endpos.Writer:
        if not self._is_open:
            raise ValueError("the writer is closed")
        if self._native is None:
            self._native = _endpos.Writer(
                self._folder, symbol_type, self._structure, self._append, self._options
            )
            self._symbol_type = cast(SymbolType, symbol_type)
        return self._native

    def add(self, documents: Documents) -> None:
        """Adds documents, which may come from a generator of any length.

        Shards are built as they fill up, however the documents are divided among calls. Documents
        of another kind than those before raise `TypeError`, and those that differ from them in
        being folded or in being sequences `ValueError`. If many have been taken by then, the writer
        is of no more use.
        """
        self._has_input = True
        if isinstance(documents, Text):
            if len(documents):
                self._add(as_text(documents, self._symbol_type, None, self._tokenizer))
            return
        given, is_inferred = sequences(documents), self._symbol_type is None
        if isinstance(given.source, tuple) and not given.source:
            return
        writer = self._writer(self._symbol_type or self._token_type(None) or given.symbol_type())
        try:
            writer.add_sequences(given.source, is_inferred, self._tokenizer, self._options)
        finally:
            if is_inferred and writer.is_empty:
                # Only a document that has been taken decides the type.
                writer.close()
                self._native = self._symbol_type = None

    def _add(self, text: Text) -> None:
        self._writer(text.symbol_type).add(text._native, self._options)
        self._is_empty = False
        self._tokenizer = self._tokenizer or text._tokenizer

    def add_files(self, inputs: Path | Iterable[Path], *, reader: Reader | None = None) -> None:
        """Reads files and folders of any size, a part at a time, and indexes their documents.

        It raises what `add` and `Reader.read_parts` do.

        >>> from pathlib import Path
        >>> _ = Path("genome.fa").write_text(">chr1\\ngattaca\\n")
        >>> with endpos.ShardWriter("genomes") as writer:
        ...     writer.add_files("genome.fa")
        >>> endpos.open("genomes").count("tta")
        1
        """
        self._has_input = True
        reader = with_tokenizer(reader or Reader(), self._tokenizer)
        if reader.memory_budget is None:
            reader = replace(reader, memory_budget=self._budget // 2)
        parts = _endpos.Parts(reader._native(), (paths(inputs), None), None)
        if self._symbol_type not in (None, parts.symbol_type):
            raise TypeError(
                f"the shards are of {self._symbol_type}, not of {parts.symbol_type}; "
                "reader=Reader(unit=..., format=...) says how the files are read"
            )
        writer = self._writer(parts.symbol_type)
        try:
            for text in texts_of(parts, writer.part_size, self._options):
                self._add(text)
                del text
        except BaseException:
            # Some of the documents have been added, and the folder must not get only those.
            writer.close()
            raise

    def finish(self) -> None:
        """Writes the manifest, and removes the shards that it no longer lists.

        If the input had no documents and the folder has an index, an `InputWarning` comes first. A
        writer that is closed raises `ValueError`.
        """
        self._is_empty &= self._native is None or self._native.is_empty
        if self._is_empty and self._has_input and self._is_open:
            warn_of_emptying(self._folder)
        if self._is_empty:
            self._add(Text([], symbol_type=self._symbol_type, tokenizer=self._tokenizer))
        writer = self._writer(self._symbol_type or "char")
        self._is_open = False
        writer.finish(self._options)

    def close(self) -> None:
        """Lets go of the folder. Unless it was finished, it answers as before."""
        self._is_open = False
        if self._native is not None:
            self._native.close()

    def __enter__(self) -> "ShardWriter":
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        exception: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        try:
            if kind is None and self._is_open:
                self.finish()
        finally:
            self.close()

    def __repr__(self) -> str:
        return describe(self, folder=self._folder, structure=self._structure)
