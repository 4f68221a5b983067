"""Measures what sizes a cluster: bytes and time for each token, on local worker processes.

Each worker has one thread. Times are those of one core: the client's wait, times the workers.
"""

import argparse
import re
import tempfile
from pathlib import Path

import numpy as np
from distributed import Client, LocalCluster

import endpos
import endpos.distributed
from workload import agree, draw, load, print_row, timed

WORKERS, SHARDS, DOCUMENT = 2, 2, 1024


def peak_bytes() -> int:
    """From Linux's own figure, since that of `getrusage` starts at the parent's."""
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) * 1024


def measure(client: Client, tokens: Path, structure: str, folder: Path) -> list[str]:
    symbols = load(tokens)
    documents = symbols[: len(symbols) // DOCUMENT * DOCUMENT].reshape(-1, DOCUMENT)
    inputs = [folder / f"{number}.npy" for number in range(SHARDS)]
    for path, rows in zip(inputs, np.array_split(documents, SHARDS), strict=True):
        np.save(path, rows)

    def build() -> endpos.distributed.Shards:
        size = inputs[0].stat().st_size * 3 // 4
        return endpos.distributed.build(
            client, inputs, folder / "shards", structure=structure, shard_size=size
        )

    idle = max(client.run(peak_bytes).values())
    seconds, shards = timed(build)
    peak = (max(client.run(peak_bytes).values()) - idle) * SHARDS
    agree("the number of shards", shards.shard_count, SHARDS)
    disk = sum(path.stat().st_size for path in (folder / "shards").iterdir())
    cells = [value * WORKERS * 1e9 / len(shards) for value in (seconds, timed(build)[0])]
    cells += [peak / len(shards), disk / len(shards)]

    one = endpos.SuffixArray(documents)
    patterns, queries = draw(symbols, 400_000, 13), draw(symbols, 48_000, 32).reshape(-1, 512)
    for call, batch, size in [
        (lambda index, batch: index.count_many(batch), patterns, len(patterns)),
        (endpos.match_lengths, queries, queries.size),
    ]:
        runs = [timed(call, shards, batch) for _ in range(3)]
        agree(structure, np.array_equal(runs[-1][1], call(one, batch)), True)
        cells.append(min(seconds for seconds, _ in runs) * WORKERS * 1e9 / (size * SHARDS))
    cells.append(min(timed(shards.count, patterns[0])[0] for _ in range(9)) * 1e3)
    return [f"{cell:.0f}" for cell in cells]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tokens", type=Path, help="a .u16 file")
    tokens = parser.parse_args().tokens
    building = ["build ns", "second run ns", "peak bytes", "disk bytes"]
    print_row(["structure", *building, "count ns", "match ns", "one call ms"])
    for structure in ["array", "automaton"]:
        with (
            tempfile.TemporaryDirectory() as folder,
            LocalCluster(
                n_workers=WORKERS,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                memory_limit=0,
                env={"RAYON_NUM_THREADS": "1"},
            ) as cluster,
            Client(cluster) as client,
        ):
            print_row([structure, *measure(client, tokens, structure, Path(folder))])


if __name__ == "__main__":
    main()
