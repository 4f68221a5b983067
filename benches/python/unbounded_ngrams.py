"""Times endpos beside infini-gram, on counts and on the unbounded n-gram model, and compares them.

Both build from token ids on one core, write their index to files, and are asked from Python with
those files mapped. infini-gram takes a call for each token, and endpos one for all the queries.

The models differ on purpose at documents' ends. infini-gram counts an end as something that follows
a context, so it is in the total, and a context that only ends documents is used. endpos counts only
tokens, and backs off from such a context. Every score is checked with that accounted for.
"""

import argparse
import resource
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from infini_gram.engine import InfiniGramEngine
from numpy.typing import NDArray

import endpos
from workload import agree, draw, load, print_row, timed

RUNS = 3
PATTERN_LENGTH = 32
QUERY_LENGTH = 128
SEPARATOR = 0xFFFF  # infini-gram's, which stands before each document
END_OF_TEXT = 50256
STRUCTURES = {
    "array": endpos.SuffixArray,
    "automaton": endpos.SuffixAutomaton,
    "succinct automaton": endpos.SuccinctAutomaton,
}

Tokens = NDArray[np.uint16]
Score = tuple[int, int, int]  # the context's length, the token's count after it, and the total


def cut(tokens: Tokens) -> list[Tokens]:
    """Documents of up to 1,000 tokens."""
    ends = np.cumsum(np.random.default_rng(2).integers(1, 1001, size=len(tokens) // 100))
    return np.split(tokens, ends[ends < len(tokens)])


def mixed_queries(indexed: Tokens, held_out: Tokens, count: int) -> Tokens:
    """Copied and new text in turn. Some of the copies run over the end of a document."""
    copied = draw(indexed, count // 2, QUERY_LENGTH)
    new = draw(held_out, count // 2, QUERY_LENGTH)
    return np.stack([copied, new], axis=1).reshape(-1, QUERY_LENGTH)


def best(call: Callable[[], Any]) -> tuple[float, Any]:
    return min((timed(call) for _ in range(RUNS)), key=lambda run: run[0])


def build_infini_gram(documents: list[Tokens], folder: Path) -> float:
    """Runs its indexer, which skips tokenizing if it finds these two files. Gives the seconds."""
    separator = np.array([SEPARATOR], "<u2")
    parts = [part for document in documents for part in (separator, document)]
    np.concatenate(parts).tofile(folder / "tokenized.0")
    sizes = np.array([2 * (len(document) + 1) for document in documents], "<u8")
    (np.cumsum(sizes) - sizes).tofile(folder / "offset.0")

    open_files, _ = resource.getrlimit(resource.RLIMIT_NOFILE)
    command = [sys.executable, "-m", "infini_gram.indexing", "--cpus=1", "--mem=8"]
    command += [f"--data_dir={folder}", f"--save_dir={folder}", f"--ulimit={open_files}"]
    seconds, run = timed(partial(subprocess.run, command, capture_output=True, text=True))
    if run.returncode != 0:
        raise SystemExit(f"infini-gram's indexer failed:\n{run.stdout}{run.stderr}")
    return seconds


def their_scores(engine: InfiniGramEngine, queries: list[list[int]]) -> list[Score]:
    answers = (
        engine.infgram_prob(query[:offset], token)
        for query in queries
        for offset, token in enumerate(query)
    )
    return [(answer["suffix_len"], answer["cont_cnt"], answer["prompt_cnt"]) for answer in answers]


def without_ends(
    engine: InfiniGramEngine, documents: list[Tokens], queries: list[list[int]], scores: list[Score]
) -> tuple[list[Score], Counter[str]]:
    """infini-gram's scores as they are if ends do not count, and how many change in each way."""
    by_last_token = defaultdict(list)
    for document in documents:
        by_last_token[document[-1]].append(document[-QUERY_LENGTH:].tolist())

    def ends(context: list[int]) -> int:
        if not context:
            return len(documents)
        return sum(tail[-len(context) :] == context for tail in by_last_token[context[-1]])

    places = ((query, offset) for query in queries for offset in range(len(query)))
    adjusted, kinds = [], Counter[str]()
    for (query, offset), (length, count, total) in zip(places, scores, strict=True):
        context = query[offset - length : offset]
        while total == ends(context):
            context = context[1:]
            answer = engine.prob(context, query[offset])
            count, total = answer["cont_cnt"], answer["prompt_cnt"]
        adjusted.append((len(context), count, total - ends(context)))
        kinds["shorter" if len(context) < length else "smaller" if ends(context) else "equal"] += 1
    return adjusted, kinds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tokens", type=Path, help="a .u16 file, whose last tenth is held out")
    parser.add_argument("--symbols", type=int, help="how many of its tokens to use")
    parser.add_argument("--patterns", type=int, default=20_000, help="how many to count")
    parser.add_argument("--queries", type=int, default=8000, help="how many endpos scores")
    parser.add_argument("--shared", type=int, default=400, help="how many infini-gram scores too")
    arguments = parser.parse_args()

    tokens = load(arguments.tokens)[: arguments.symbols]
    indexed, held_out = np.split(tokens, [len(tokens) * 9 // 10])
    documents = cut(indexed)
    # Short patterns are frequent, so a wrong count would show. They are checked, and not timed.
    patterns = draw(indexed, arguments.patterns, PATTERN_LENGTH).tolist()
    short = [pattern[: 1 + number % 4] for number, pattern in enumerate(patterns)]
    queries = mixed_queries(indexed, held_out, arguments.queries)
    shared = queries[: arguments.shared].tolist()

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        build = build_infini_gram(documents, folder)
        size = sum(path.stat().st_size for path in folder.iterdir())
        engine = InfiniGramEngine(name, eos_token_id=END_OF_TEXT)
        counting, counts = best(lambda: [engine.count(pattern)["count"] for pattern in patterns])
        short_counts = [engine.count(pattern)["count"] for pattern in short]
        scoring, scores = best(lambda: their_scores(engine, shared))
        their_token = scoring / len(scores)
        expected, kinds = without_ends(engine, documents, shared, scores)

        def row(name: str, size: int, build: float, counting: float, token: float) -> None:
            cells = [f"{size / len(indexed):.1f}", f"{build:.1f} s"]
            cells.append(f"{counting * 1e6 / len(patterns):.1f} µs")
            print_row([name, *cells, f"{token * 1e6:.2f} µs", f"{their_token / token:,.0f}"])

        print_row(
            ["Index", "Bytes a token", "Build", "A count", "Scoring a token", "Times as fast"]
        )
        print("|---|--:|--:|--:|--:|--:|")
        row("infini-gram", size, build, counting, their_token)

        def measure(name: str, structure: type[endpos.Index]) -> NDArray[Any]:
            path = folder / f"{name}.endpos"
            build, _ = timed(lambda: structure(documents).save(path))
            index = endpos.open(path)
            counting, found = best(lambda: [index.count(pattern) for pattern in patterns])
            agree(f"{name}, counts", found, counts)
            agree(f"{name}, short counts", index.count_many(short).tolist(), short_counts)
            scoring, table = best(lambda: endpos.score(index, queries))
            ours = np.stack([table.matched, table.count, table.total], axis=-1).reshape(-1, 3)
            agree(f"{name}, scores", [*map(tuple, ours[: len(expected)].tolist())], expected)
            row(f"endpos {name}", path.stat().st_size, build, counting, scoring / queries.size)
            return ours

        first, *others = (measure(name, structure) for name, structure in STRUCTURES.items())
        agree("the structures", all(np.array_equal(first, other) for other in others), True)

    print(
        f"\n{len(indexed):,} tokens in {len(documents):,} documents. All {2 * len(patterns):,} "
        f"counts are equal. Of {len(expected):,} scores, {kinds['equal']:,} are equal, "
        f"{kinds['smaller']:,} have a total that is smaller by the documents that end with the "
        f"context, and {kinds['shorter']:,} back off from a context that only ends documents."
    )


if __name__ == "__main__":
    main()
