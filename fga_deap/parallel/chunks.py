"""The work of `scoop_map` on SCOOP's origin, which hands out chunks and computes its share of them."""

import logging
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import chain, pairwise
from typing import Any

import scoop
import zmq
from scoop._comm import Shutdown

from fga_deap.base.errors import WorkerError
from fga_deap.parallel import scoop_tasks
from fga_deap.parallel.outcomes import unwrap
from fga_deap.parallel.shipping import dumps

CHUNKS_PER_WORKER = 4
LEAST_PATIENCE_SECONDS = 2.0

logger = logging.getLogger("fga_deap")

Calls = list[tuple[Any, ...]]


class ChunkedMap:
    """A map that always finishes: under the launcher, a run that fails would still exit with status 0.

    SCOOP cannot tell a lost worker from a slow one. So when nothing has come back for several times as
    long as a chunk takes, the idle origin computes the missing chunks itself.
    """

    def __init__(self) -> None:
        scoop_tasks.follow_launcher()
        self._origin = scoop_tasks.Origin()
        self._origin.link.socket.sndtimeo = 1000 * scoop_tasks.BROKER_SECONDS
        self._patience = LEAST_PATIENCE_SECONDS
        self._asked = False
        # Workers know the script by this name, and so do the objects they send back.
        sys.modules.setdefault("SCOOP_WORKER", sys.modules["__main__"])

    def __call__(self, function: Callable[..., Any], calls: Calls) -> list[Any]:
        count = min(len(calls), CHUNKS_PER_WORKER * scoop.SIZE)
        edges = [len(calls) * index // count for index in range(count + 1)]
        chunks = [calls[start:stop] for start, stop in pairwise(edges)]
        task = partial(_call_each, function)
        results: dict[int, list[Any]] = {}
        sockets = self._origin.link.ZMQcontext
        if not sockets.closed:
            try:
                self._distribute(task, chunks, results)
            except _BrokerLost:
                logger.warning("fga-deap: SCOOP lost a worker and its broker; scoop_map goes on serially.")
                sockets.destroy(linger=0)  # or SCOOP would wait forever to say goodbye
        return list(chain.from_iterable(results.get(at) or task(chunks[at]) for at in range(count)))

    def _distribute(
        self, task: Callable[[Calls], list[Any]], chunks: list[Calls], results: dict[int, list[Any]]
    ) -> None:
        pickled, items = dumps(task), [dumps(chunk) for chunk in chunks]
        with _talking():
            self._origin.share(pickled)
            waiting = {self._origin.submit(item): index for index, item in enumerate(items)}
        heard_at = time.monotonic()
        while waiting:
            with _talking():
                own = self._listen()
                done = [future for future in waiting if future.isDone]
                if done or own:
                    heard_at = time.monotonic()
                elif time.monotonic() - heard_at > self._patience:
                    scoop_tasks.check_broker()
                    own = next(iter(waiting))
                else:
                    self._origin.link.poller.poll(100)
            for future in done:
                results[waiting.pop(future)] = unwrap(future.resultValue)
            if own is not None and own in waiting:
                index, started = waiting.pop(own), time.monotonic()
                results[index] = task(chunks[index])
                self._patience = max(self._patience, 4 * (time.monotonic() - started))

    def _listen(self) -> Any:
        """Take in results, and perhaps a chunk to compute. Like a worker, ask for one only when idle."""
        if not self._asked:
            self._origin.queue.requestFuture()
        self._origin.queue.updateQueue()
        own = self._origin.take()
        self._asked = own is None
        return own


class _BrokerLost(Exception):
    pass


@contextmanager
def _talking() -> Iterator[None]:
    """Tell SCOOP's failures from a task's own exceptions, which may be of the same types."""
    try:
        yield
    except (Shutdown, WorkerError, zmq.Again) as error:
        raise _BrokerLost from error


def _call_each(function: Callable[..., Any], calls: Calls) -> list[Any]:
    return [function(*arguments) for arguments in calls]
