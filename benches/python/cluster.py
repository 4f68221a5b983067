"""Measures what sizes a cluster: bytes and time for each token, on local worker processes.

Each worker has one thread. Times are those of one core: the client's wait, times the workers.
"""

import re
import tempfile
from pathlib import Path

import numpy as np
from distributed import Client, LocalCluster

import endpos
import endpos.distributed
from workload import Report, agree, draw, load, request, timed

WORKERS, SHARDS, DOCUMENT = 2, 2, 1024


def peak_bytes() -> int:
    """From Linux's own figure, since that of `getrusage` starts at the parent's."""
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) * 1024


def measure(client: Client, tokens: Path, structure: str, folder: Path) -> Report:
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
    totals = {
        "build": seconds * WORKERS * 1e9,
        "again": timed(build)[0] * WORKERS * 1e9,
        "peak": peak,
        "disk": disk,
    }
    report = Report({column: total / len(shards) for column, total in totals.items()})

    one = endpos.SuffixArray(documents)
    patterns, queries = draw(symbols, 400_000, 13), draw(symbols, 48_000, 32).reshape(-1, 512)
    for column, call, batch, size in [
        ("count", lambda index, batch: index.count_many(batch), patterns, len(patterns)),
        ("match", endpos.match_lengths, queries, queries.size),
    ]:
        # The first call opens the shards and builds their tables, so it is not timed.
        report.answer(column, call(shards, batch))
        report.answer(column, call(one, batch))
        report.costs[column] = timed(call, shards, batch)[0] * WORKERS * 1e9 / (size * SHARDS)
    calls = [timed(shards.count, pattern)[0] for pattern in patterns[:9]]
    report.costs["call"] = float(np.mean(calls)) * 1e3
    return report


def main() -> None:
    arguments = request(__doc__)
    structure = arguments.contender.removeprefix("endpos ")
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
        measure(client, arguments.corpus, structure, Path(folder)).print()


if __name__ == "__main__":
    main()
