"""What building and querying share."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any
from uuid import uuid4

from distributed import Client, Future, as_completed

from .._values import Options, natural


class Tasks:
    """Submits tasks with readable keys. Equal arguments never share a result, as files change."""

    def __init__(self, client: Client, retries: int) -> None:
        if not isinstance(client, Client):
            raise TypeError(f"client must be a distributed.Client, not {type(client).__name__}")
        if client.asynchronous:
            raise TypeError("the client must not be asynchronous")
        self.client, self.retries = client, natural("retries", retries)
        self._process = os.getpid()

    def check_process(self) -> None:
        """A forked copy of a client has no thread to talk to the cluster, and would wait for it."""
        if os.getpid() != self._process:
            raise RuntimeError(
                "a Dask client does not work in a forked process; make a new Client there"
            )

    def map(
        self, name: str, work: Callable[..., Any], *arguments: Sequence[Any], retries: bool = True
    ) -> list[Future[Any]]:
        call = uuid4().hex
        keys = [(f"endpos-{name}-{call}", number) for number in range(len(arguments[0]))]
        futures: list[Future[Any]] = self.client.map(
            work, *arguments, key=keys, retries=self.retries if retries else 0
        )
        return futures

    @contextmanager
    def cancelling(self, futures: list[Future[Any]]) -> Iterator[None]:
        """Takes tasks off the cluster after an exception, whose traceback would keep them alive."""
        try:
            yield
        except BaseException:
            if self.client.status == "running":
                self.client.cancel(futures)
            raise

    def wait(self, futures: list[Future[Any]], phase: str, how: Options) -> None:
        """Waits for all tasks, but raises the first exception at once."""
        with self.cancelling(futures):
            for done, future in enumerate(as_completed(futures, loop=self.client.loop), 1):
                if future.status in ("error", "cancelled"):
                    future.result()
                if how.report is not None:
                    how.report(phase, done, len(futures))
