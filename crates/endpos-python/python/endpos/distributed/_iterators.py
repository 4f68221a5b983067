"""Keeps a worker from reading an iterator twice.

Dask takes a task's result for a value that never changes, and hands the same object to every task
that asks for it. But reading an iterator uses it up, and a second reader would find only the rest.
"""

import threading
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NoReturn

from distributed import get_worker

_TAKING = threading.Lock()


class _UsedUp:
    """Stands in a worker's memory for an iterator that has been read."""

    def __iter__(self) -> NoReturn:
        raise ValueError(
            "an input's value is an iterator that a build has already read; compute the input "
            "again under a new key, or let it give a list"
        )


@dataclass(frozen=True)
class Input:
    """The key of a computed input. Dask would replace a bare one with its value."""

    key: Any

    def take(self, value: Any) -> Any:
        """The input's value, which no later task gets if reading changes it."""
        parts = value if isinstance(value, list | tuple) else [value]
        if not any(issubclass(kind, Iterator) for kind in set(map(type, parts))):
            return value
        memory = get_worker().data
        with _TAKING:
            # Two threads of a worker may have been handed the value at once.
            if self.key in memory:
                value, memory[self.key] = memory[self.key], _UsedUp()
        return value
