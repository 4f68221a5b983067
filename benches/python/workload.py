"""The corpora, patterns and tables that the benchmarks share."""

import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

T = TypeVar("T")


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


def print_row(cells: Iterable[object]) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)
