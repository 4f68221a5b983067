"""Times endpos, general-sam, rusty-dawg or tokengrams from Python.

Each gets the fastest form of input that it takes, made before the clock starts, and is asked in a
batch where it has one.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from numpy.typing import NDArray

import endpos
from workload import Report, draw, load, request, timed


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


CONTENDERS: dict[str, Callable[[Inputs], Contender]] = {
    "endpos automaton": partial(ours, endpos.SuffixAutomaton),
    "general-sam": general_sam,
    "rusty-dawg": rusty_dawg,
    "endpos array": partial(ours, endpos.SuffixArray),
    "tokengrams": tokengrams,
}
COLUMNS = {
    "contains": "`in`, a call",
    "count": "`count`, a call",
    "batch": "`count_many`, a pattern",
    "match": "Match length, a symbol",
}


def main() -> None:
    arguments = request(__doc__)
    symbols = load(arguments.corpus)
    patterns = draw(symbols, 50_000, 32)
    contender = CONTENDERS[arguments.contender](
        Inputs(symbols, patterns, patterns[:20_000].ravel())
    )
    seconds, index = timed(contender.build)
    report = Report({"Build, a symbol": seconds * 1e9 / len(symbols)})
    for question, ask in contender.questions.items():
        # The first call may build a table, so it is not timed.
        report.answer(question.replace("batch", "count"), ask(index))
        seconds, found = timed(ask, index)
        report.costs[COLUMNS[question]] = seconds * 1e9 / len(found)
    report.print()


if __name__ == "__main__":
    main()
