"""Times endpos beside general-sam, rusty-dawg and tokengrams, from Python, and compares answers.

Each gets the fastest form of input that it takes, made before the clock starts, and is asked in a
batch where it has one. A package that is not installed is left out, with a message.
"""

import argparse
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import endpos
from workload import agree, draw, load, print_row, timed

RUNS = 3


@dataclass
class Contender:
    """How to build an index, and the questions that it answers: `contains`, `count`, `match`."""

    build: Callable[[], Any]
    questions: dict[str, Callable[[Any], Any]]


@dataclass
class Inputs:
    symbols: NDArray[Any]
    patterns: NDArray[Any]
    query: NDArray[Any]


def ours(structure: type[endpos.Index], inputs: Inputs) -> Contender:
    singles = [row.tobytes() if row.itemsize == 1 else row.tolist() for row in inputs.patterns]
    return Contender(
        lambda: structure(inputs.symbols),
        {
            "contains": lambda index: [pattern in index for pattern in singles],
            "count": lambda index: [index.count(pattern) for pattern in singles],
            "batch": lambda index: index.count_many(inputs.patterns),
            "match": lambda index: endpos.match_lengths(index, inputs.query),
        },
    )


def general_sam(inputs: Inputs) -> Contender:
    """It keeps no counts. It takes bytes or characters, so tokens become characters."""
    from general_sam import GeneralSam, GeneralSamState

    is_bytes = inputs.symbols.itemsize == 1
    feed = GeneralSamState.feed_bytes if is_bytes else GeneralSamState.feed_chars

    def spell(symbols: NDArray[Any]) -> bytes | str:
        if is_bytes:
            return symbols.tobytes()
        return (symbols.astype("<u4") + 0x10000).tobytes().decode("utf-32-le")

    def contains(sam: Any, pattern: bytes | str) -> bool:
        state = sam.get_root_state()
        feed(state, pattern)
        return not state.is_nil()

    text, patterns = spell(inputs.symbols), [spell(row) for row in inputs.patterns]
    return Contender(
        lambda: GeneralSam.from_bytes(text) if is_bytes else GeneralSam.from_chars(text),
        {"contains": lambda sam: [contains(sam, pattern) for pattern in patterns]},
    )


def rusty_dawg(inputs: Inputs) -> Contender:
    """Its DAWG, which Python steps through a symbol at a time."""
    from rusty_dawg import Dawg

    text, patterns, query = inputs.symbols.tolist(), inputs.patterns.tolist(), inputs.query.tolist()

    def build() -> Any:
        dawg = Dawg()
        dawg.build(text)
        return dawg

    def count(dawg: Any, pattern: list[int]) -> int:
        state = dawg.get_initial()
        for symbol in pattern:
            if (state := dawg.transition(state, symbol, False)) is None:
                return 0
        return int(dawg.get_count(state))

    def match(dawg: Any) -> list[int]:
        state, length, lengths = dawg.get_initial(), 0, []
        for symbol in query:
            state, length = dawg.transition_and_count(state, symbol, length)
            lengths.append(length)
        return lengths

    questions = {"count": lambda dawg: [count(dawg, pattern) for pattern in patterns]}
    return Contender(build, {**questions, "match": match})


def tokengrams(inputs: Inputs) -> Contender:
    """A suffix array without LCP, and without matching."""
    from tokengrams import InMemoryIndex

    text, patterns = inputs.symbols.tolist(), inputs.patterns.tolist()
    return Contender(
        lambda: InMemoryIndex(text),
        {
            "contains": lambda index: [index.contains(pattern) for pattern in patterns],
            "count": lambda index: [index.count(pattern) for pattern in patterns],
        },
    )


CONTENDERS: dict[str, tuple[str, Callable[[Inputs], Contender]]] = {
    "endpos automaton": ("endpos", partial(ours, endpos.SuffixAutomaton)),
    "general-sam": ("general_sam", general_sam),
    "rusty-dawg": ("rusty_dawg", rusty_dawg),
    "endpos array": ("endpos", partial(ours, endpos.SuffixArray)),
    "tokengrams": ("tokengrams", tokengrams),
}
QUESTIONS = ["contains", "count", "batch", "match"]


def measure(name: str, contender: Contender, inputs: Inputs, answers: dict[str, Any]) -> list[str]:
    """Nanoseconds for each symbol or pattern. The first answer to a question is kept as right."""
    seconds, index = timed(contender.build)
    cells = [f"{seconds * 1e9 / len(inputs.symbols):.0f}"]
    for question in QUESTIONS:
        if question not in contender.questions:
            cells.append("")
            continue
        runs = [timed(contender.questions[question], index) for _ in range(RUNS)]
        found = np.asarray(runs[0][1]).tolist()
        agree(name, found, answers.setdefault(question.replace("batch", "count"), found))
        cells.append(f"{min(seconds for seconds, _ in runs) * 1e9 / len(found):.0f}")
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", type=Path, nargs="+", help="files of bytes, or .u16 of tokens")
    parser.add_argument("--symbols", type=int, default=4_000_000, help="how many of each to index")
    arguments = parser.parse_args()
    print_row(["corpus", "index", "build", *QUESTIONS])
    for corpus in arguments.corpora:
        symbols = load(corpus)[: arguments.symbols]
        patterns, answers = draw(symbols, 50_000, 32), dict[str, Any]()
        inputs = Inputs(symbols, patterns, patterns[:20_000].ravel())
        for name, (module, prepare) in CONTENDERS.items():
            if find_spec(module) is None:
                print(f"{name} is not installed")
            else:
                print_row([corpus.name, name, *measure(name, prepare(inputs), inputs, answers)])


if __name__ == "__main__":
    main()
