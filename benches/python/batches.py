"""Times batch calls from Python beside the same calls from Rust, in turns, and compares answers.

The Rust side is the benchmarks' program `trial`, whose path is the last argument.
"""

import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import endpos
from workload import Report, draw, in_turns, load, request, timed

STRUCTURES = {"endpos automaton": endpos.SuffixAutomaton, "endpos array": endpos.SuffixArray}

# Each call, and the sum of its answers that batches.rs also prints.
CALLS: dict[str, tuple[Callable[[endpos.Index, Any], Any], Callable[[Any], int]]] = {
    "count_many": (endpos.Index.count_many, np.sum),
    "match_lengths": (endpos.match_lengths, np.sum),
    "matching_statistics": (endpos.matching_statistics, lambda a: (a.length + a.count).sum()),
    "novelty": (endpos.novelty, lambda table: table.novel.sum()),
}


def compare(
    report: Report,
    trial: Path,
    round_number: int,
    index_file: Path,
    rows: NDArray[Any],
    cases: list[tuple[str, str, Any]],
) -> None:
    """Times each case: a call's name, the name of a form, and the rows in that form."""
    index = endpos.Index.open(index_file, mmap=False)
    rows_file = index_file.with_suffix(".npy")
    np.save(rows_file, rows.astype(np.uint16))
    command = [trial, "batches", index_file, "", "0", rows_file]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as rust:

        def in_rust(name: str, _: Any) -> tuple[float, int]:
            assert rust.stdout is not None
            print(name, file=rust.stdin, flush=True)
            seconds, total = rust.stdout.readline().split()
            return float(seconds), int(total)

        def in_python(name: str, value: Any) -> tuple[float, int]:
            call, total = CALLS[name]
            seconds, answers = timed(call, index, value)
            return seconds, total(answers)

        sides = in_turns(round_number, [("Rust", in_rust), ("Python", in_python)])
        for name, form, value in cases:
            # The first call may build a table, so it is not timed.
            for _, run in sides:
                run(name, value)
            for side, run in sides:
                seconds, total = run(name, value)
                report.costs[f"{side}: `{name}`, {form}"] = seconds
                report.answer(name, total)


def main() -> None:
    arguments = request(__doc__)
    symbols = load(arguments.corpus)
    patterns = draw(symbols, 100_000, 32)
    queries = draw(symbols, 8_000, 32).reshape(-1, 512)
    forms: dict[str, Any] = {"an array of the index's type": patterns}
    if symbols.dtype == np.uint8:
        forms["a list of `bytes`"] = [row.tobytes() for row in patterns]
    else:
        forms["an `int64` array"] = patterns.astype(np.int64)
        forms["a list of lists"] = patterns.tolist()
    counting = [("count_many", form, value) for form, value in forms.items()]
    matching = [(name, "an array", queries) for name in CALLS if name != "count_many"]

    report = Report()
    with tempfile.TemporaryDirectory() as folder:
        index_file = Path(folder, "index.endpos")
        STRUCTURES[arguments.contender](symbols).save(index_file)
        for rows, cases in [(patterns, counting), (queries, matching)]:
            compare(report, arguments.paths[0], arguments.round, index_file, rows, cases)
    report.print()


if __name__ == "__main__":
    main()
