"""Replays files as a language model's requests, and times each call of a cache of drafts.

A file stands in for the model: a drafted token is accepted if it is the file's next. The calls are
those that vLLM makes. ArcticInference's cache runs too if it can be imported. Each replay has a
process of its own, so that its memory can be measured.
"""

import argparse
import gc
import importlib
import importlib.util
import multiprocessing
import resource
import tempfile
import time
from array import array
from collections import deque
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from workload import agree, load, print_row

PROMPT = 128
RESPONSE = 384
IN_FLIGHT = 32
MAX_SPEC_TOKENS = 32
CHECKS = 20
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


def replay(name: str, path: Path, capacity: int, clock: Callable[[], int]) -> list[str]:
    module, depth = CACHES[name]
    requests = np.load(path)
    cache = importlib.import_module(module).SuffixDecodingCache(depth, capacity)
    # Filled now, so that they do not count as the cache's memory.
    times = {call: array("I", [0]) * (len(requests) * RESPONSE) for call in CALLS}
    starts, adds, drafts, stops = times.values()
    gc.disable()
    before = peak = resident_bytes()
    running: deque[tuple[int, int, int]] = deque()
    started = stopped = steps = accepted = 0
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
            continue
        # The model checks the whole draft in one step, which also yields one token of its own.
        future = requests[number, end:-1][: len(draft)].tolist()
        hits = next((i for i, token in enumerate(future) if token != draft[i]), len(future))
        accepted += hits
        running.append((number, end, end + hits + 1))
    check(cache, requests)

    cells = [f"{accepted / steps:.3f}"]
    for call, count in zip(CALLS, [started, steps, steps, stopped], strict=True):
        micros = np.array(times[call][:count]) / 1000
        cells.append(
            f"{micros.mean():.1f} / {np.quantile(micros, 0.999):,.0f} / {micros.max():,.0f}"
        )
    return [*cells, f"{(peak - before) / 1e6:,.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--tokenizer", type=Path, help="a tokenizer.json; without it, bytes")
    parser.add_argument("--requests", type=int, default=14_000)
    parser.add_argument("--cached", type=int, default=10_000, help="max_cached_requests")
    parser.add_argument("--cache", action="append", choices=CACHES, help="by default, all")
    parser.add_argument("--cpu-time", action="store_true", help="for a busy machine; adds to calls")
    arguments = parser.parse_args()
    has_arctic = importlib.util.find_spec(ARCTIC.partition(".")[0]) is not None
    names = arguments.cache or [name for name in CACHES if name != "Arctic" or has_arctic]
    clock = time.thread_time_ns if arguments.cpu_time else time.perf_counter_ns

    print("Times are in µs: the mean / the 99.9th percentile / the worst.\n")
    print_row(["Text", "Cache", "Accepted a step", *(f"`{call}`" for call in CALLS), "Peak MB"])
    print_row(["---"] * 2 + ["--:"] * 6)
    for path in arguments.files:
        size = PROMPT + RESPONSE
        tokens = read_tokens(path, arguments.tokenizer, arguments.requests * size)
        if len(tokens) < arguments.requests * size:
            raise SystemExit(f"{path} has only enough tokens for --requests {len(tokens) // size}")
        with tempfile.TemporaryDirectory() as folder:
            saved = Path(folder) / "requests.npy"
            np.save(saved, tokens.reshape(-1, size))
            for name in names:
                with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                    cells = pool.submit(replay, name, saved, arguments.cached, clock).result()
                print_row([path.name, name, *cells])


if __name__ == "__main__":
    main()
