"""What all kinds of workers share: the maps, which keep each worker on one task at a time."""

import logging
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from inspect import ismethod
from typing import Any

from fga_deap.base.errors import WorkerError

Function = Callable[[Any], Any]
MOST_DEATHS = 3  # of workers, under one task

logger = logging.getLogger("fga_deap")


def deadly(cause: str) -> WorkerError:
    """The error for a task that keeps killing its workers."""
    return WorkerError(f"one task cost {MOST_DEATHS} workers in a row: {cause}")


class Workers(ABC):
    """A fixed number of workers that run one map at a time. A lost worker's task is done again, with a note.

    The function reaches each worker once, for as long as the same object is passed again, so later
    changes to its data are not seen.
    """

    def __init__(self, size: int) -> None:
        self.size = size
        self.notes: list[str] = []
        self._running: dict[Any, Any] = {}
        self._function: Any = None

    def map(self, function: Function, items: Iterable[Any]) -> list[Any]:
        """Return `function(item)` for each item, in order."""
        results = dict(self.imap_unordered(function, items))
        return [results[index] for index in range(len(results))]

    def imap_unordered(self, function: Function, items: Iterable[Any]) -> Iterator[tuple[int, Any]]:
        """Yield an item's index and `function(item)` as each finishes."""
        # A bound method is a new object each time it is named.
        same = function is self._function or (ismethod(function) and function == self._function)
        if self._running or not same:
            self.begin(function)
        for index, item in enumerate(items):
            finished = self.receive() if len(self._running) == self.size else None
            self.send(index, item)  # before yielding, so that no worker waits for the caller
            if finished:
                yield finished
        while self._running:
            yield self.receive()

    def note_loss(self, cause: str) -> None:
        """Say that a worker or host is gone."""
        self.notes.append(f"{cause[0].upper()}{cause[1:]}; any work it had was done again.")
        logger.warning("fga-deap: %s.", cause)

    @abstractmethod
    def begin(self, function: Function) -> None:
        """Give up any unfinished tasks, and make `function` that of the tasks to come."""

    @abstractmethod
    def send(self, index: int, item: Any) -> None:
        """Start a task."""

    @abstractmethod
    def receive(self) -> tuple[int, Any]:
        """Wait for the index and result of any task, or raise its exception."""
