"""The corpora, patterns and reports that the benchmarks share.

The runner in `benches/src/bin/compare` starts a script once for each contender and round.
"""

import argparse
import json
import time
import zlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

T = TypeVar("T")


def request(description: str | None) -> argparse.Namespace:
    """The arguments of `Request` in `benches/src/report.rs`."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("contender")
    parser.add_argument("corpus", type=Path, help="a file of bytes, or .u16 of tokens")
    parser.add_argument("columns", nargs="?", help="not used: a script measures all that it has")
    parser.add_argument("round", nargs="?", type=int, default=0)
    parser.add_argument("paths", nargs="*", type=Path, help="programs that the script needs")
    return parser.parse_args()


@dataclass
class Report:
    """As in `benches/src/report.rs`. The runner compares the contenders' answers."""

    costs: dict[str, float] = field(default_factory=dict)
    answers: dict[str, int] = field(default_factory=dict)
    table: str = ""

    def answer(self, question: str, values: ArrayLike) -> None:
        digest = zlib.crc32(np.asarray(values, np.int64).tobytes())
        agree(question, digest, self.answers.setdefault(question, digest))

    def print(self) -> None:
        print(json.dumps(asdict(self) | {"costs": list(self.costs.items())}))


def in_turns(round_number: int, contenders: Sequence[T]) -> list[T]:
    """Their order in a round, as `turns` in `benches/src/rounds.rs` gives it."""
    first = round_number // 2 % len(contenders)
    order = [*contenders[first:], *contenders[:first]]
    return order[::-1] if round_number % 2 else order


def load(path: Path) -> NDArray[Any]:
    """A `.u16` file as tokens, and any other as bytes."""
    return np.fromfile(path, "<u2" if path.suffix == ".u16" else np.uint8)


def draw(symbols: NDArray[Any], count: int, length: int) -> NDArray[Any]:
    """Rows from random places. One in eight has a symbol changed, and mostly does not occur."""
    rng = np.random.default_rng(1)
    rows = symbols[rng.integers(len(symbols) - length, size=(count, 1)) + np.arange(length)]
    changed = np.arange(7, count, 8)
    rows[changed, rng.integers(length, size=len(changed))] = rng.choice(symbols, len(changed))
    return rows


def timed(call: Callable[..., T], *arguments: Any) -> tuple[float, T]:
    start = time.perf_counter()
    result = call(*arguments)
    return time.perf_counter() - start, result


def agree(what: str, found: object, expected: object) -> None:
    if found != expected:
        raise SystemExit(f"{what}: the answers differ")


def table_row(cells: Iterable[object]) -> str:
    return f"| {' | '.join(map(str, cells))} |\n"
