"""Finds duplicates in files, with each phase of the search cut into tasks."""

from __future__ import annotations

import itertools
import os
import tempfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from distributed import Client

from .. import _endpos
from .._reader import Reader
from .._types import OnProgress, Path, Table
from .._values import Options, absolute, natural, options, paths, table
from .._warnings import warn
from ._portions import Portion, divide
from ._tasks import Tasks

# A task keeps a file of each portion open, and a few of each task before it.
_MOST_TASKS = 128
_PHASES = ("hashing", "sorting hashes", "comparing")


@dataclass(frozen=True)
class _Search:
    """The workers' side. A task writes only whole files, so it may be run again."""

    folder: str
    reader: Reader
    asked: tuple[int, bool, bool]
    portions: int
    tasks: int
    memory_budget: int | None

    def spool(self, number: int, portion: Portion) -> tuple[str, list[str]]:
        given = (portion.files, portion.range), portion.notation
        how = options(None, self.memory_budget)
        try:
            return self.reader._native().spool(*given, (self.folder, number), self.asked, how)
        except ValueError as error:
            raise ValueError(portion.explain(error)) from None

    def join(self, symbol_type: str) -> None:
        self._native(symbol_type).join_portions(options(None, self.memory_budget))

    def run(self, symbol_type: str, step: int, task: int) -> bool:
        return self._native(symbol_type).run(step, task, options(None, self.memory_budget))

    def finish(self, symbol_type: str, steps: int) -> Table:
        values = self._native(symbol_type).finish(steps, options(None, self.memory_budget))
        return table(values, "document start end length")

    def _native(self, symbol_type: str) -> _endpos.SharedSearch:
        return _endpos.SharedSearch(self.folder, symbol_type, self.portions, self.tasks, self.asked)


def duplicates(
    client: Client,
    inputs: Path | Iterable[Path],
    min_length: int,
    *,
    scratch: Path | None = None,
    keep_first: bool = False,
    whole_words: bool = False,
    reader: Reader | None = None,
    output: Path | None = None,
    memory_budget: int | None = None,
    retries: int = 1,
    progress: OnProgress = None,
) -> Table:
    """The rows of `Reader.duplicates`, found on a cluster. They are exactly those of one machine.

    `inputs` are files and folders, which `reader` reads. `scratch` is a folder that the client and
    all workers see under the same path. It needs room for a few times the text, and is left as it
    was. By default it is the client's temporary folder, which does for workers on one machine.

    With an `output`, the client then writes the files without the ranges, as
    `Reader.write_cleaned` does. `memory_budget` is in bytes, for each task, and the rows must fit
    it too. `retries` is as for `build`.

    >>> from pathlib import Path
    >>> _ = Path("in.txt").write_text("xabcdy\\nzabcdw\\n")
    >>> reader = endpos.Reader(format="lines")
    >>> endpos.distributed.duplicates(client, "in.txt", 4, keep_first=True, reader=reader).tolist()
    [(1, 1, 5, 4)]
    """
    tasks, how = Tasks(client, retries), options(progress, memory_budget)
    reader = reader or Reader()
    asked = natural("min_length", min_length), keep_first, whole_words
    files = [absolute(path) for path in paths(inputs)]
    if not files:
        raise ValueError("there are no inputs")
    count = min(2 * max(sum(client.nthreads().values()), 1), _MOST_TASKS)
    portions, notes = divide(reader, files, _bytes_in(files) // count + 1)

    parent = None if scratch is None else absolute(scratch)
    with tempfile.TemporaryDirectory("", "endpos-", parent, ignore_cleanup_errors=True) as folder:
        search = _Search(folder, reader, asked, len(portions), count, how.memory_budget)
        spooled = _run(tasks, "reading", how, search.spool, range(len(portions)), portions)
        warn(dict.fromkeys(notes + [note for _, own in spooled for note in own]))
        symbol_type = spooled[0][0] if spooled else "u8"
        _run(tasks, "numbering", how, search.join, [symbol_type])
        for step in itertools.count():
            arguments = [symbol_type] * count, [step] * count, range(count)
            if not any(_run(tasks, _PHASES[step % 3], how, search.run, *arguments)):
                break
        ranges: Table = _run(tasks, "joining", how, search.finish, [symbol_type], [step + 1])[0]
    if output is not None:
        reader.write_cleaned(files, output, ranges, progress=progress)
    return ranges


def _run(
    tasks: Tasks, phase: str, how: Options, work: Callable[..., Any], *arguments: Sequence[Any]
) -> list[Any]:
    """The results of one phase. Once they are here, Dask has no reason to run it again."""
    futures = tasks.map(phase.split()[0], work, *arguments)
    tasks.wait(futures, phase, how)
    results: list[Any] = tasks.client.gather(futures)
    return results


def _bytes_in(files: list[str]) -> int:
    inside = (
        os.path.join(folder, name)
        for path in files
        for folder, _, names in os.walk(path)
        for name in names
    )
    return sum(os.path.getsize(path) for path in [*files, *inside] if os.path.isfile(path))
