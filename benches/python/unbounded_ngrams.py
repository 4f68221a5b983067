"""Times endpos or infini-gram, on counts and on the unbounded n-gram model.

Both build from token ids on one core, write their index to files, and are asked from Python with
those files mapped. infini-gram takes a call for each token, and endpos one for all the queries.

The models differ on purpose at documents' ends. infini-gram counts an end as something that follows
a context, so it is in the total, and a context that only ends documents is used. endpos counts only
tokens, and backs off from such a context. Every score is checked with that accounted for.
"""

import resource
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import endpos
from workload import Report, draw, load, request, timed

PATTERNS = 2000
QUERIES = 2000
SHARED_QUERIES = 8  # those that infini-gram scores too, since it takes milliseconds for a token
PATTERN_LENGTH = 32
QUERY_LENGTH = 128
SEPARATOR = 0xFFFF  # infini-gram's, which stands before each document
END_OF_TEXT = 50256
STRUCTURES = {
    "endpos array": endpos.SuffixArray,
    "endpos automaton": endpos.SuffixAutomaton,
    "endpos succinct": endpos.SuccinctAutomaton,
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


def their_scores(engine: Any, queries: list[list[int]]) -> list[Score]:
    answers = (
        engine.infgram_prob(query[:offset], token)
        for query in queries
        for offset, token in enumerate(query)
    )
    return [(answer["suffix_len"], answer["cont_cnt"], answer["prompt_cnt"]) for answer in answers]


def without_ends(
    engine: Any, documents: list[Tokens], queries: list[list[int]], scores: list[Score]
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


@dataclass
class Inputs:
    documents: list[Tokens]
    patterns: list[list[int]]
    queries: Tokens


def count_all(report: Report, count: Any, patterns: list[list[int]]) -> None:
    # Short patterns are frequent, so a wrong count would show. They are checked, and not timed.
    short = [pattern[: 1 + number % 4] for number, pattern in enumerate(patterns)]
    report.answer("short counts", [count(pattern) for pattern in short])
    seconds, counts = timed(lambda: [count(pattern) for pattern in patterns])
    report.costs["count"] = seconds * 1e6 / len(patterns)
    report.answer("counts", counts)


def theirs(inputs: Inputs, folder: Path) -> Report:
    from infini_gram.engine import InfiniGramEngine

    report = Report({"build": build_infini_gram(inputs.documents, folder)})
    engine = InfiniGramEngine(str(folder), eos_token_id=END_OF_TEXT)
    count_all(report, lambda pattern: engine.count(pattern)["count"], inputs.patterns)
    shared = inputs.queries[:SHARED_QUERIES].tolist()
    seconds, scores = timed(their_scores, engine, shared)
    report.costs["score"] = seconds * 1e6 / len(scores)
    expected, kinds = without_ends(engine, inputs.documents, shared, scores)
    report.answer("shared scores", expected)
    report.costs |= {kind: kinds[kind] for kind in ["equal", "smaller", "shorter"]}
    return report


def ours(structure: type[endpos.Index], inputs: Inputs, folder: Path) -> Report:
    path = folder / "index.endpos"
    report = Report({"build": timed(lambda: structure(inputs.documents).save(path))[0]})
    index = endpos.open(path)
    count_all(report, index.count, inputs.patterns)
    # The first call may build a table, so it is not timed.
    endpos.score(index, inputs.queries)
    seconds, table = timed(endpos.score, index, inputs.queries)
    report.costs["score"] = seconds * 1e6 / inputs.queries.size
    scores = np.stack([table.matched, table.count, table.total], axis=-1).reshape(-1, 3)
    report.answer("shared scores", scores[: SHARED_QUERIES * QUERY_LENGTH])
    report.answer("all scores", scores)
    return report


def main() -> None:
    arguments = request(__doc__)
    tokens = load(arguments.corpus)
    indexed, held_out = np.split(tokens, [len(tokens) * 9 // 10])
    patterns = draw(indexed, PATTERNS, PATTERN_LENGTH).tolist()
    inputs = Inputs(cut(indexed), patterns, mixed_queries(indexed, held_out, QUERIES))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if arguments.contender == "infini-gram":
            report = theirs(inputs, folder)
        else:
            report = ours(STRUCTURES[arguments.contender], inputs, folder)
        size = sum(path.stat().st_size for path in folder.iterdir())
    report.costs["bytes"] = size / len(indexed)
    report.print()


if __name__ == "__main__":
    main()
