"""Replays files as a language model's requests, and times each call of a cache of drafts.

A file stands in for the model: a drafted token is accepted if it is the file's next. The calls are
those that vLLM makes. ArcticInference's cache runs too if it can be imported. Each replay has a
process of its own, so that its memory can be measured. The processes take turns, so that a slow
minute of the machine slows them all.
"""

import argparse
import gc
import importlib
import importlib.util
import multiprocessing
import resource
import statistics
import sys
import tempfile
import time
from array import array
from collections import deque
from collections.abc import Callable, Iterator
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from workload import Report, agree, in_turns, load, table_row

PROMPT = 128
RESPONSE = 384
IN_FLIGHT = 32
MAX_SPEC_TOKENS = 32
CHECKS = 20
TURN = 250
CALLS = ["start_request", "add_active_response", "speculate", "stop_request"]
ARCTIC = "arctic_inference.suffix_decoding"
CACHES = {
    "endpos": ("endpos.drafting", 64),
    "endpos, no depth": ("endpos.drafting", None),
    "Arctic": (ARCTIC, 64),
}


def read_tokens(path: Path, tokenizer: Path | None, count: int) -> NDArray[np.int32]:
    """Up to `count` tokens: those of a `.u16` file, or else of the tokenizer, or else bytes."""
    if tokenizer is None or path.suffix == ".u16":
        return load(path)[:count].astype(np.int32)
    from tokenizers import Tokenizer

    encode = Tokenizer.from_file(str(tokenizer)).compile().encode_batch
    tokens = array("i")
    with path.open(encoding="utf-8", errors="replace") as file:
        while len(tokens) < count and (text := file.read(1 << 20)):
            pieces = [text[start : start + (1 << 16)] for start in range(0, len(text), 1 << 16)]
            for encoding in encode(pieces, add_special_tokens=False):
                tokens.extend(encoding.ids)
    return np.array(tokens[:count], np.int32)


def occurrences(rows: NDArray[np.int32], string: list[int]) -> int:
    row, column = np.nonzero(rows[:, : max(rows.shape[1] - len(string) + 1, 0)] == string[0])
    for offset, token in enumerate(string[1:], 1):
        goes_on = rows[row, column + offset] == token
        row, column = row[goes_on], column[goes_on]
    return len(row)


def check(cache: Any, requests: NDArray[np.int32]) -> None:
    """Compares some drafts' probabilities with counts in the responses that are still cached."""
    cache.start_request("check", [])
    cached = [number for number in cache.cached_requests if number != "check"]
    responses = requests[cached, PROMPT:]
    for row in responses[:: len(responses) // CHECKS + 1]:
        context = row[100:164].tolist()
        draft = cache.speculate("check", context, MAX_SPEC_TOKENS)
        string = context[-draft.match_len :]
        total = occurrences(responses, string)
        counts = [occurrences(responses, string := [*string, token]) for token in draft.token_ids]
        expected = [count / total for count in counts]
        agree("probabilities", bool(draft.probs) and np.allclose(draft.probs, expected), True)


def resident_bytes() -> int:
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize()


def replay(
    name: str, path: Path, capacity: int, clock: Callable[[], int]
) -> Iterator[float | tuple[list[str], dict[str, float]]]:
    """Yields a draft's mean time after each turn of requests, and at last its cells and costs."""
    module, depth = CACHES[name]
    requests = np.load(path)
    cache = importlib.import_module(module).SuffixDecodingCache(depth, capacity)
    # Filled now, so that they do not count as the cache's memory.
    times = {call: array("I", [0]) * (len(requests) * RESPONSE) for call in CALLS}
    starts, adds, drafts, stops = times.values()
    gc.disable()
    before = peak = resident_bytes()
    running: deque[tuple[int, int, int]] = deque()
    started = stopped = steps = accepted = turn_start = 0
    while stopped < len(requests):
        if started < len(requests) and len(running) < IN_FLIGHT:
            prompt = requests[started, :PROMPT]
            start = clock()
            cache.start_request(started, prompt)
            starts[started] = clock() - start
            running.append((started, PROMPT, PROMPT + 1))
            started += 1
            peak = max(peak, resident_bytes())
        number, known, end = running.popleft()
        sampled = requests[number, known:end].tolist()
        context = requests[number, max(end - (depth or end), 0) : end]
        start = clock()
        cache.add_active_response(number, sampled)
        middle = clock()
        draft = cache.speculate(number, context, max_spec_tokens=MAX_SPEC_TOKENS).token_ids
        drafts[steps] = clock() - middle
        adds[steps] = middle - start
        steps += 1
        if end == PROMPT + RESPONSE:
            start = clock()
            cache.stop_request(number)
            stops[stopped] = clock() - start
            stopped += 1
            if stopped % TURN == 0:
                yield sum(drafts[turn_start:steps]) / (steps - turn_start)
                turn_start = steps
            continue
        # The model checks the whole draft in one step, which also yields one token of its own.
        future = requests[number, end:-1][: len(draft)].tolist()
        hits = next((i for i, token in enumerate(future) if token != draft[i]), len(future))
        accepted += hits
        running.append((number, end, end + hits + 1))
    check(cache, requests)

    worst = 0.0
    cells = [f"{accepted / steps:.3f}"]
    for call, count in zip(CALLS, [started, steps, steps, stopped], strict=True):
        micros = np.array(times[call][:count]) / 1000
        worst = max(worst, micros.max())
        cells.append(
            f"{micros.mean():.1f} / {np.quantile(micros, 0.999):,.0f} / {micros.max():,.0f}"
        )
    costs = {"accepted": accepted / steps, "worst": worst / 1000, "peak": peak - before}
    yield [*cells, f"{(peak - before) / 1e6:,.0f}"], costs


def serve(connection: Connection, *arguments: Any) -> None:
    """Runs a replay, and sleeps between its turns."""
    connection.recv()
    for result in replay(*arguments):
        connection.send(result)
        connection.recv()


def take_turns(
    names: list[str], path: Path, turns: int, capacity: int, clock: Callable[[], int]
) -> dict[str, list[Any]]:
    """What each cache's replay yields. Only one of them runs at a time."""
    context = multiprocessing.get_context("spawn")
    connections = {}
    processes = []
    for name in names:
        connections[name], theirs = context.Pipe()
        arguments = (theirs, name, path, capacity, clock)
        processes.append(context.Process(target=serve, args=arguments, daemon=True))
        processes[-1].start()
        theirs.close()
    results: dict[str, list[Any]] = {name: [] for name in names}
    for turn in range(turns + 1):
        for name, connection in in_turns(turn, list(connections.items())):
            connection.send(None)
            results[name].append(connection.recv())
    for process in processes:
        process.terminate()
        process.join()
    return results


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--tokenizer", type=Path, help="a tokenizer.json; without it, bytes")
    parser.add_argument("--requests", type=int, default=14_000)
    parser.add_argument("--cached", type=int, default=10_000, help="max_cached_requests")
    parser.add_argument("--cache", action="append", choices=CACHES, help="by default, all")
    parser.add_argument("--cpu-time", action="store_true", help="for a busy machine; adds to calls")
    parser.add_argument("--report", action="store_true", help="print JSON for the runner")
    arguments = parser.parse_args()
    has_arctic = importlib.util.find_spec(ARCTIC.partition(".")[0]) is not None
    names = arguments.cache or [name for name in CACHES if name != "Arctic" or has_arctic]
    clock = time.thread_time_ns if arguments.cpu_time else time.perf_counter_ns

    report = Report()

    def write(text: str) -> None:
        report.table += text
        print(text, end="", file=sys.stderr if arguments.report else sys.stdout, flush=True)

    write("Times are in µs: the mean / the 99.9th percentile / the worst.\n\n")
    calls = [f"`{call}`" for call in CALLS]
    last = "A draft, over the first's"
    write(table_row(["Text", "Cache", "Accepted a step", *calls, "Peak MB", last]))
    write(table_row(["---"] * 2 + ["--:"] * 7))
    turns = arguments.requests // TURN
    if turns <= arguments.cached // TURN:
        raise SystemExit(f"--requests must be at least {TURN} more than --cached")
    for path in arguments.files:
        size = PROMPT + RESPONSE
        tokens = read_tokens(path, arguments.tokenizer, arguments.requests * size)
        if len(tokens) < arguments.requests * size:
            raise SystemExit(f"{path} has only enough tokens for --requests {len(tokens) // size}")
        with tempfile.TemporaryDirectory() as folder:
            saved = Path(folder) / "requests.npy"
            np.save(saved, tokens.reshape(-1, size))
            results = take_turns(names, saved, turns, arguments.cached, clock)
        # Ratios are taken in the turns in which the caches are full.
        full = slice(arguments.cached // TURN, turns)
        for name, result in results.items():
            ratios = np.divide(result[full], results[names[0]][full])
            ratio = f"{statistics.median(ratios):.1f}× ({min(ratios):.1f}–{max(ratios):.1f})"  # noqa: RUF001
            cells, costs = result[-1]
            write(table_row([path.name, name, *cells, "" if name == names[0] else ratio]))
            costs |= {f"turn {turn}": ratio for turn, ratio in enumerate(ratios)}
            report.costs |= {f"{path.name}, {name}: {key}": cost for key, cost in costs.items()}
    if arguments.report:
        report.print()


if __name__ == "__main__":
    main()
