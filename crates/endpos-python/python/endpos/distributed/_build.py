"""Builds a folder of shards, with a task for each."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from dask.delayed import Delayed
from distributed import Client, Future

from .. import _endpos
from .._reader import Reader, with_tokenizer
from .._text import as_text
from .._tokenizer import Tokenizer, loaded
from .._types import Documents, OnProgress, Path, Structure, SymbolType
from .._values import Form, absolute, check_choice, form_of, natural, options, paths
from .._warnings import warn, warn_of_emptying
from ._iterators import Input
from ._portions import Portion, divide
from ._shards import Shards
from ._tasks import Tasks


@dataclass
class _Built:
    """What a task has put in the folder."""

    symbol_type: str
    metadata: str = ""
    shards: list[tuple[str, int]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _Builder:
    """The workers' side. Given the same input, tasks have the same result, even at once."""

    folder: str
    structure: Structure
    form: Form
    reader: Reader
    shard_size: int
    symbol_type: SymbolType | None
    memory_budget: int | None
    retries: int

    def from_files(self, number: int, portion: Portion) -> _Built:
        parts = _endpos.Parts(
            self.reader._native(), (portion.files, portion.range), portion.notation
        )
        built = _Built(parts.symbol_type)
        while part := self._next_part(parts, portion):
            self._add(number, part[0], built)
            built.notes += part[1]
            del part
        return built

    def from_documents(self, number: int, source: Input, documents: Documents) -> _Built:
        """It tries again by itself. Dask would read the documents again, which may be used up."""
        text = as_text(source.take(documents), self.symbol_type, None, self.reader.tokenizer)
        built = _Built(text.symbol_type)
        for _ in range(self.retries):
            with suppress(Exception):
                self._add(number, text._native, built)
                return built
        self._add(number, text._native, built)
        return built

    def _next_part(
        self, parts: _endpos.Parts, portion: Portion
    ) -> tuple[_endpos.Text, list[str]] | None:
        try:
            return parts.next(self.shard_size, options(None))
        except (ValueError, OverflowError) as error:
            message = portion.explain(error)
            if isinstance(error, OverflowError):
                message += "; raise shard_size"
            raise type(error)(message) from None

    def _add(self, number: int, text: _endpos.Text, built: _Built) -> None:
        if text.document_count:
            how = options(None, self.memory_budget, self.form)
            built.shards.append(_endpos.build_shard(self.folder, number, text, self.structure, how))
            built.metadata = text.metadata


def build(
    client: Client,
    inputs: Path | Iterable[Path] | Iterable[Future[Any] | Delayed],
    folder: Path,
    *,
    structure: Structure = "array",
    links: bool | None = None,
    sample_rate: int | None = None,
    shard_size: int = 1 << 28,
    reader: Reader | None = None,
    symbol_type: SymbolType | None = None,
    tokenizer: Tokenizer = None,
    memory_budget: int | None = None,
    retries: int = 1,
    progress: OnProgress = None,
) -> Shards:
    """Builds a folder of shards on a cluster, and returns it ready for queries.

    `inputs` are files and folders, which `reader` reads. Small files are grouped, and large ones of
    lines, JSON Lines, FASTA, Parquet, Arrow or Megatron's format are cut between records, into
    shards of at most `shard_size` symbols plus documents. `inputs` may instead be Dask futures or
    delayed values: each gives the documents of one shard, as a `Text` takes them with this
    `symbol_type`. The workers apply a `tokenizer`, which `Text` explains, to either kind of input,
    and the shards keep it.

    `links` and `sample_rate` are those of a `SuccinctAutomaton`, for `structure="succinct"`. With
    another structure they raise `ValueError`.

    The folder changes in one step at the end, and then `endpos.open` and the command read it too.
    A second run reads the inputs again, and builds only the shards that are missing or damaged.

    `memory_budget` is in bytes, for each task. `retries` is how often a task that raised an
    exception is tried again; Dask's own settings decide that for lost workers. A computed value
    is read only once, so an exception from an iterator is raised as it is.

    It costs a build of each shard, spread over the workers. It raises what `Reader.read` does,
    `OverflowError` for a document larger than a shard, and `OSError` if another build holds the
    folder. The folder then answers as before.

    >>> from pathlib import Path
    >>> _ = Path("words.txt").write_text("banana\\nmango\\n")
    >>> reader = endpos.Reader(format="lines")
    >>> shards = endpos.distributed.build(client, "words.txt", "shards", reader=reader)
    >>> shards.document_count, shards.count("an")
    (2, 3)
    """
    tasks, folder, how = Tasks(client, retries), absolute(folder), options(progress, memory_budget)
    check_choice("structure", structure, Structure)
    form = form_of(structure, links, sample_rate)
    size = min(natural("shard_size", shard_size, least=1), _endpos.MAX_SIZE)
    reading = with_tokenizer(reader or Reader(), loaded(tokenizer))
    budget = how.memory_budget
    builder = _Builder(folder, structure, form, reading, size, symbol_type, budget, tasks.retries)
    is_one = not isinstance(inputs, Iterable) or isinstance(inputs, str | bytes | Delayed)
    listed: list[Any] = [inputs] if is_one else [*inputs]  # type: ignore[misc]
    if not listed:
        raise ValueError("there are no inputs")

    # It holds the folder and builds nothing, so its own symbol type does not matter.
    writer = _endpos.Writer(folder, "u8", structure, False, options(None))
    try:
        if all(isinstance(item, Future | Delayed) for item in listed):
            futures, notes = _submit_documents(tasks, builder, listed, reader), list[str]()
        else:
            futures, notes = _submit_files(tasks, builder, listed)
        tasks.wait(futures, "building", how)
        results: list[_Built] = client.gather(futures)
        warn(dict.fromkeys(notes + [note for built in results for note in built.notes]))
        shards = [shard for built in results for shard in built.shards]
        writer.adopt(_common_symbol_type(results), shards)
        if not shards:
            warn_of_emptying(folder)
        writer.finish(options(None))
    finally:
        writer.close()
    # Every shard has just been written or checked.
    return Shards(client, folder, verification="header", retries=retries)


def _submit_documents(
    tasks: Tasks, builder: _Builder, inputs: list[Future[Any] | Delayed], reader: Reader | None
) -> list[Future[Any]]:
    if reader is not None:
        raise ValueError("a reader is for files, but the inputs are computed")
    # One call, so that what the delayed values share is computed once.
    computed = iter(tasks.client.compute([item for item in inputs if isinstance(item, Delayed)]))
    futures = [next(computed) if isinstance(item, Delayed) else item for item in inputs]
    numbers, sources = range(len(futures)), [Input(future.key) for future in futures]
    return tasks.map("build", builder.from_documents, numbers, sources, futures, retries=False)


def _submit_files(
    tasks: Tasks, builder: _Builder, inputs: list[Path]
) -> tuple[list[Future[Any]], list[str]]:
    if builder.symbol_type is not None:
        raise ValueError("symbol_type is for computed inputs; the reader decides that of files")
    files = [absolute(path) for path in paths(inputs)]
    portions, notes = divide(builder.reader, files, builder.shard_size)
    return tasks.map("build", builder.from_files, range(len(portions)), portions), notes


def _common_symbol_type(results: list[_Built]) -> str:
    filled = [(number, built) for number, built in enumerate(results) if built.shards]
    first_number, first = filled[0] if filled else (0, results[0])
    for number, built in filled:
        if built.symbol_type != first.symbol_type:
            raise TypeError(
                f"input {number} is of {built.symbol_type} and input {first_number} of "
                f"{first.symbol_type}; give a symbol_type"
            )
        if built.metadata != first.metadata:
            raise ValueError(f"inputs {first_number} and {number} were read with different options")
    return first.symbol_type
