"""Tasks on SCOOP's broker and workers, without the scheduling of `scoop.futures`.

That scheduling asks the broker for more tasks than it can start, so that they queue behind each other
while workers idle, and sends a task again whenever it has run for two seconds. Here the broker is a plain
queue, from which each idle worker takes one task.
"""

import multiprocessing
import pickle
import signal
import time
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import scoop
import zmq
from scoop import _control, shared
from scoop._comm import scoopzmq
from scoop._types import Future

from fga_deap.base.errors import WorkerError
from fga_deap.parallel.outcomes import attempt
from fga_deap.parallel.processes import die_with_parent
from fga_deap.parallel.shipping import dumps, load_function

# A function of up to this many bytes travels with each task; a larger one is broadcast.
INLINE_BYTES = 16_384
BROKER_SECONDS = 10
_VARIABLE = "fga_deap.function"

# SCOOP sends these reports from a second thread on the socket of the first, which garbles tasks now and then.
scoop.TIME_BETWEEN_STATUS_REPORTS = 10**8


class Shipment(NamedTuple):
    """What a task says about its function."""

    version: int
    size: int
    inline: bytes | None


class Origin:
    """The end that submits tasks. SCOOP must be running in this process."""

    def __init__(self) -> None:
        self.queue = _control.execQueue
        self.link = self.queue.socket
        self._pickled = b""
        self._version = 0
        ignore_broadcasts(self.link)

    def share(self, pickled: bytes) -> None:
        """Make this the function of the tasks that follow. Nothing is sent if it has not changed."""
        if pickled != self._pickled:
            self._pickled = pickled
            self._version += 1
            if len(pickled) > INLINE_BYTES:
                self.link.sendVariable(_VARIABLE, (self._version, pickled))

    def submit(self, item: bytes) -> Future:
        """Queue a task. Once `queue.updateQueue` has marked it `isDone`, its `resultValue` is an outcome."""
        size = len(self._pickled)
        shipment = Shipment(self._version, size, self._pickled if size <= INLINE_BYTES else None)
        future = Future(_control.current.id, _run, shipment, item)
        self.link.sendFuture(future)
        return future

    def take(self) -> Future | None:
        """A task of ours that the broker has handed back, in answer to `queue.requestFuture`."""
        for future in self.queue.movable:
            if future.callable is _run:
                self.queue.remove(future)
                future._delete()
                self.link.socket.send_multipart(
                    [scoopzmq.STATUS_DONE, pickle.dumps(future.id, pickle.HIGHEST_PROTOCOL)]
                )
                return future
        return None


def ignore_broadcasts(link: Any) -> None:
    """Keep broadcasts from waking `link`: it can take one for a task, and wait for that task forever.

    It still reads them whenever it polls.
    """
    link.poller.register(link.infoSocket, 0)


@cache
def follow_launcher() -> None:
    """End with the process of `python -m scoop` that started this one.

    SCOOP takes Ctrl-C for a task's exception and goes on, so it relies on that process to end its workers.
    But the launcher ends that process at the same moment, and sometimes first.
    """
    if multiprocessing.parent_process() is None:
        die_with_parent(signal.SIGTERM)


def check_broker() -> None:
    """Raise WorkerError unless the broker answers. It dies on handing a task to a dead worker."""
    _ask_broker([scoopzmq.STATUS_REQ, b""], replies=1, seconds=BROKER_SECONDS)


def _ask_broker(question: list[bytes], replies: int, seconds: float) -> list[list[bytes]]:
    # A socket of its own keeps the answer away from SCOOP's reader.
    with _control.execQueue.socket.ZMQcontext.socket(zmq.DEALER) as socket:
        socket.linger, socket.ipv6, socket.rcvtimeo = 0, True, int(1000 * seconds)
        socket.connect(f"tcp://{scoop.BROKER.hostname}:{scoop.BROKER.task_port}")
        socket.send_multipart(question)
        try:
            return [socket.recv_multipart() for _ in range(replies)]
        except zmq.Again:
            raise WorkerError("SCOOP's broker stopped answering") from None


_functions: dict[int, Callable[[Any], Any]] = {}


def _run(shipment: Shipment, item: bytes) -> bytes:
    """A task, on a worker. All is unpickled in here, as SCOOP stops the whole run if it fails to."""

    follow_launcher()

    def task() -> Any:
        if shipment.version not in _functions:
            _functions.clear()
            _functions[shipment.version] = load_function(shipment.inline or _await_broadcast(shipment))
        return _functions[shipment.version](pickle.loads(item))

    return attempt(task, dumps)


def _await_broadcast(shipment: Shipment) -> bytes:
    seconds = 2 + shipment.size * scoop.SIZE / 20e6  # enough to reach every worker on a slow network
    deadline = time.monotonic() + seconds
    while (held := shared.getConst(_VARIABLE, timeout=0)) is None or held[0] < shipment.version:
        if time.monotonic() > deadline:
            held = _fetch_broadcast(BROKER_SECONDS + seconds)
            break
        time.sleep(0.002)
    version, pickled = held
    if version != shipment.version:
        raise WorkerError("the map of this task has been given up")
    return pickled


def _fetch_broadcast(seconds: float) -> tuple[int, bytes]:
    """Ask for what a new worker is told: one that joins during a broadcast can miss it."""
    (_, variables), _ = _ask_broker([scoopzmq.INIT, pickle.dumps({})], replies=2, seconds=seconds)
    return next(
        pickle.loads(value)
        for sent in pickle.loads(variables).values()
        for name, value in sent.items()
        if pickle.loads(name) == _VARIABLE
    )
