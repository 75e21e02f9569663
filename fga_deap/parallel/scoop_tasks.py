"""Tasks for the workers of the SCOOP run whose origin this process is."""

import math
import pickle
import signal
import sys
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from multiprocessing import parent_process
from typing import Any

import scoop
import zmq
from scoop import _control, shared
from scoop._comm import Shutdown
from scoop._comm.scoopzmq import STATUS_DONE, STATUS_REQ
from scoop._types import Future

from fga_deap.base.errors import WorkerError
from fga_deap.parallel.outcomes import attempt, unwrap
from fga_deap.parallel.pool import Function, Workers, logger
from fga_deap.parallel.processes import die_with_parent
from fga_deap.parallel.shipping import dumps, load_function

INLINE_BYTES = 16_384  # a function up to this size travels with each task; a larger one is broadcast
BROKER_SECONDS = 10
_VARIABLE = "fga_deap.function"

# SCOOP sends these reports from a second thread on the socket of the first, which garbles tasks now and then.
scoop.TIME_BETWEEN_STATUS_REPORTS = 10**8


def label(future: Future) -> bytes:
    """The broker's name for a task."""
    return pickle.dumps(future.id, pickle.HIGHEST_PROTOCOL)


class ScoopWorkers(Workers):
    """Any number of tasks may be sent; the broker queues them."""

    def __init__(self, size: int) -> None:
        super().__init__(size)
        self._queue, self._link = _control.execQueue, _control.execQueue.socket
        self._pickled, self._version, self._done = b"", 0, deque[Future]()

    def begin(self, function: Function) -> None:
        # Workers know the script by this name, and so do the objects they send back.
        sys.modules.setdefault("SCOOP_WORKER", sys.modules["__main__"])
        self._running.clear()
        pickled, self._function = dumps(function), function
        if pickled != self._pickled:
            self._pickled, self._version = pickled, self._version + 1
            self._broadcast()

    def send(self, index: int, item: Any) -> None:
        inline = self._pickled if len(self._pickled) <= INLINE_BYTES else None
        future = Future(_control.current.id, _run, self._version, inline, dumps(item))
        self._running[future] = index, item
        self._link.sendFuture(future)
        future.add_done_callback(self._done.append)

    def receive(self, seconds: float = math.inf) -> Any:
        """Like that of all workers, but None after `seconds`."""
        deadline = time.monotonic() + seconds
        while not (future := self._finished()):
            if time.monotonic() >= deadline:
                return None
            self._link.poller.poll(100)
        return self._running.pop(future)[0], unwrap(future.result())

    def _finished(self) -> Future | None:
        if not self._done:
            self._queue.updateQueue()
        while self._done:
            if (future := self._done.popleft()) in self._running:  # otherwise it was given up
                return future
        return None

    def _broadcast(self) -> None:
        if len(self._pickled) > INLINE_BYTES:
            self._link.sendVariable(_VARIABLE, (self._version, self._pickled))


class StockWorkers(ScoopWorkers):
    """Those of `python -m scoop`, whose broker cannot tell a lost worker from a slow one.

    There the origin counts as a worker. It also computes a task itself when nothing has come back for
    several times as long as one takes.
    """

    def __init__(self) -> None:
        super().__init__(scoop.SIZE - 1)
        _follow_launcher()
        self._link.socket.sndtimeo = 1000 * BROKER_SECONDS
        self._link.poller.register(self._link.infoSocket, 0)  # SCOOP would take a broadcast for a task
        self._patience, self._asked, self._heard = 2.0, False, 0.0

    def send(self, index: int, item: Any) -> None:
        self._heard = time.monotonic()
        with self._talking():
            super().send(index, item)

    def _broadcast(self) -> None:
        with self._talking():
            super()._broadcast()

    def _finished(self) -> Future | None:
        own = None
        with self._talking():
            if not self._asked and len(self._running) > self.size:
                self._asked = self._queue.requestFuture() is None
            if future := super()._finished():
                self._heard = time.monotonic()
                return future
            own = self._own_task()
        if self._link.ZMQcontext.closed:
            own = next(iter(self._running))
        if own is not None and own in self._running:
            started = time.monotonic()
            own.resultValue, own.isDone = attempt(lambda: self._function(self._running[own][1]), dumps), True
            self._heard = time.monotonic()
            self._patience = max(self._patience, 4 * (self._heard - started))
            return own
        return None

    def _own_task(self) -> Future | None:
        for future in self._queue.movable:
            if future.callable is _run:
                self._queue.remove(future)
                future._delete()
                self._link.socket.send_multipart([STATUS_DONE, label(future)])
                self._asked = False
                return future
        if time.monotonic() < self._heard + self._patience:
            return None
        self._link.socket.send_multipart([STATUS_REQ, pickle.dumps(None)])
        if not self._link.socket.poll(1000 * BROKER_SECONDS):  # it dies on handing a task to a dead worker
            raise Shutdown
        super()._broadcast()  # a worker that joined during the first can have missed it
        return next(iter(self._running))

    @contextmanager
    def _talking(self) -> Iterator[None]:
        try:
            yield
        except (Shutdown, zmq.ZMQError):
            if not self._link.ZMQcontext.closed:
                logger.warning("fga-deap: SCOOP lost a worker and its broker; scoop_map goes on serially.")
                self._link.ZMQcontext.destroy(linger=0)  # or SCOOP would wait forever to say goodbye


@cache
def _follow_launcher() -> None:
    """End with the process of `python -m scoop` that started this one.

    SCOOP takes Ctrl-C for a task's exception and goes on, so it relies on that process to end its workers.
    But the launcher ends that process at the same moment, and sometimes first.
    """
    if parent_process() is None:
        die_with_parent(signal.SIGTERM)


_functions: dict[int, Function] = {}


def _run(version: int, inline: bytes | None, item: bytes) -> bytes:
    """A task, on a worker. All is unpickled in here, as SCOOP ends a worker that fails to."""

    def task() -> Any:
        if version not in _functions:
            _functions.clear()
            _functions[version] = load_function(inline or _await_broadcast(version))
        return _functions[version](pickle.loads(item))

    _follow_launcher()
    return attempt(task, dumps)


def _await_broadcast(version: int) -> bytes:
    while (held := shared.getConst(_VARIABLE, timeout=0)) is None or held[0] < version:
        time.sleep(0.002)
    if held[0] > version:
        raise WorkerError("the map of this task has been given up")
    return held[1]
