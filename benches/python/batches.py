"""Times batch calls from Python beside the same calls from Rust, in turns, and compares answers.

RAYON_NUM_THREADS sets the threads of both.
"""

import argparse
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import endpos
from workload import agree, draw, load, print_row, timed

RUNS = 9

# Each call, and the sum of its answers that baseline.rs also prints.
CALLS: dict[str, tuple[Callable[[endpos.Index, Any], Any], Callable[[Any], int]]] = {
    "count_many": (endpos.Index.count_many, np.sum),
    "match_lengths": (endpos.match_lengths, np.sum),
    "matching_statistics": (endpos.matching_statistics, lambda a: (a.length + a.count).sum()),
    "novelty": (endpos.novelty, lambda table: table.novel.sum()),
}


def compare(baseline: Path, index_file: Path, rows: NDArray[Any], cases: list[Any]) -> None:
    """Prints a row for each case: a call's name, the name of a form, and the rows in that form."""
    index, rows_file = endpos.Index.open(index_file, mmap=False), index_file.with_suffix(".npy")
    np.save(rows_file, rows.astype(np.uint16))
    command = [baseline, index_file, rows_file]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as rust:
        assert rust.stdin is not None
        assert rust.stdout is not None
        for name, form, value in cases:
            (call, total), times = CALLS[name], []
            for _ in range(RUNS):
                print(name, file=rust.stdin, flush=True)
                rust_seconds, expected = rust.stdout.readline().split()
                seconds, answers = timed(call, index, value)
                agree(name, total(answers), int(expected))
                times.append((float(rust_seconds), seconds))
                del answers
            best = np.min(times, axis=0) * 1e9 / (len(rows) if name == "count_many" else rows.size)
            figures = [f"{best[0]:.0f}", f"{best[1]:.0f}", f"{best[1] / best[0]:.2f}"]
            print_row([index_file.stem, index.structure, name, form, *figures])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", type=Path, nargs="+", help="files of bytes, or .u16 of tokens")
    parser.add_argument("--symbols", type=int, default=4_000_000, help="how many of each to index")
    parser.add_argument("--baseline", type=Path, default=Path("target/release/python-baseline"))
    arguments = parser.parse_args()
    print_row(["corpus", "structure", "call", "form", "Rust ns", "Python ns", "ratio"])
    for corpus in arguments.corpora:
        symbols = load(corpus)[: arguments.symbols]
        is_bytes = symbols.dtype == np.uint8
        patterns, queries = draw(symbols, 100_000, 32), draw(symbols, 8_000, 32).reshape(-1, 512)
        forms: dict[str, Any] = {"array": patterns}
        if is_bytes:
            forms["list of bytes"] = [row.tobytes() for row in patterns]
        else:
            forms |= {"int64 array": patterns.astype(np.int64), "list of lists": patterns.tolist()}
        counting = [("count_many", form, value) for form, value in forms.items()]
        matching = [(name, "array", queries) for name in CALLS if name != "count_many"]
        for structure in [endpos.SuffixAutomaton, endpos.SuffixArray]:
            with tempfile.TemporaryDirectory() as folder:
                index_file = Path(folder, f"{corpus.name}.endpos")
                structure(symbols).save(index_file)
                compare(arguments.baseline, index_file, patterns, counting)
                compare(arguments.baseline, index_file, queries, matching)


if __name__ == "__main__":
    main()
