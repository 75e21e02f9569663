"""Joining a run that we launched, as its origin or as a worker. All of `scoop.futures` then works."""

import logging
import math
import os
import pickle
import random
import sys
from collections import deque
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from types import ModuleType, SimpleNamespace
from typing import Any

import scoop
import zmq
from scoop import _control, futures, shared
from scoop._comm.scoopzmq import REPLY, STATUS_DONE, TASK, ZMQCommunicator
from scoop._types import Future, FutureQueue
from scoop.broker.structs import BrokerInfo

from fga_deap.base.errors import WorkerError
from fga_deap.parallel.child import Child
from fga_deap.parallel.scoop_tasks import ScoopWorkers, label
from fga_deap.parallel.shipping import dumps

# Our additions to SCOOP's kinds of message.
ALIVE, DIED, ECHO = b"alive", b"died", b"echo"
TICK_SECONDS = 0.25


def keyed(socket: zmq.Socket, key: str) -> zmq.Socket:
    """Have `socket` talk only to a broker that holds `key`, and prove that it holds the key too."""
    socket.curve_secretkey = key.encode()
    socket.curve_publickey = socket.curve_serverkey = zmq.curve_public(key.encode())
    socket.ipv6, socket.linger, socket.tcp_keepalive, socket.tcp_keepalive_idle = True, 0, 1, 60
    socket.reconnect_ivl = -1  # messages may have been lost with a connection, so its peer has to go
    return socket


def bracketed(address: str) -> str:
    """An address as it stands before a port."""
    return f"[{address}]" if ":" in address else address


@contextmanager
def as_origin(run: dict[str, Any], broker: Child) -> Iterator[ScoopWorkers]:
    """Be the origin for a block. It computes no task, so that none can block or kill it."""
    before = {module: dict(vars(module)) for module in (scoop, shared, _control, futures)}
    state, _control.futureDict = random.getstate(), {}
    try:
        _configure(run, origin=True)
        with closing(_Link(run, b"/origin")) as link:
            random.setstate(state)  # SCOOP draws a port
            _control.execQueue, _control.current = (queue := _Queue(link)), Future((-1, 0), None)
            if run["script"]:  # with no other task to switch to, the script needs no greenlet
                futures._controller = SimpleNamespace(switch=lambda _: queue.pop())
            queue.pool = ScoopWorkers(run["size"])
            link.poller.register(broker.process.stdout.fileno(), zmq.POLLIN)
            link.on_report = lambda: queue.pool.note_loss(broker.read()["lost"])
            yield queue.pool
    finally:
        for module, variables in before.items():
            vars(module).update(variables)


def work(run: dict[str, Any], name: bytes, joined: Any) -> None:
    """Import the script, if it has a `source` for workers, and work on tasks forever."""
    os.setsid()
    sys.argv, sys.stdout = run["argv"], sys.stderr
    _configure(run, origin=False)
    if run["source"]:
        module = sys.modules["SCOOP_WORKER"] = sys.modules["__main__"] = ModuleType("SCOOP_WORKER")
        module.__file__ = run["script"]
        exec(compile(run["source"], module.__file__, "exec"), vars(module))
    with suppress(WorkerError, zmq.Again):  # the broker is gone
        _control.execQueue = _Queue(_Link(run, name))
        joined.value = True
        futures._startup(None)


def _configure(run: dict[str, Any], origin: bool) -> None:
    vars(scoop).update(IS_RUNNING=bool(run["script"]), IS_ORIGIN=origin, SIZE=run["size"])
    scoop.BROKER = BrokerInfo(bracketed(run["address"]), *run["ports"], run["address"])
    scoop.logger = logging.getLogger("scoop")  # it would rewrite the root logger's format


class _Link(ZMQCommunicator):
    """Talks only to the broker, and listens on no port."""

    on_report: Any = None

    def __init__(self, run: dict[str, Any], name: bytes) -> None:
        self.run, self.name = run, name
        self.pack = pickle.dumps if run["source"] else dumps  # by name, if workers have the script
        super().__init__()

    def createZMQSocket(self, kind: int) -> zmq.Socket:
        socket = keyed(super().createZMQSocket(kind), self.run["key"])
        socket.bind, socket.sndtimeo = lambda _address: None, 1000 * self.run["silence"]  # type: ignore
        return socket

    def _addBroker(self, broker: BrokerInfo) -> None:
        scoop.worker = self.socket.identity = self.name
        super()._addBroker(broker)
        # Broadcasts are lost until the subscription is in force. The broker then sends those before it.
        while not self.infoSocket.poll(20):
            self.socket.send(ECHO)

    def _poll(self, timeout: float) -> int:
        if any(isinstance(source, int) for source, _ in super()._poll(timeout)):
            self.on_report()
        if not self.socket.poll(0, zmq.POLLOUT):
            raise WorkerError("SCOOP's broker was lost")
        return self.socket.poll(0)  # SCOOP would take a broadcast for a task, and wait for that forever

    def sendFuture(self, future: Future) -> None:
        self._poll(0)
        future.sent = True
        self.socket.send_multipart([TASK, label(future), self.pack(future)])

    def sendResult(self, future: Future) -> None:
        future.callable = future.args = future.kargs = None
        self.socket.send_multipart([REPLY, self.pack(future), future.id[0]])
        self.socket.send_multipart([STATUS_DONE, label(future)])

    def close(self) -> None:
        self.ZMQcontext.destroy()

    def _nothing(self, *_: Any) -> None:
        """No links between workers, no thread on the main one's socket, and no worker ends the run."""

    addPeer = _reportFutures = shutdown = _nothing


class _Queue(FutureQueue):
    """Sends every task to the broker, and asks for one at a time, when idle.

    SCOOP's own asks for more than it can start, and sends a task again whenever it has run for two seconds.
    """

    pool: ScoopWorkers

    def __init__(self, link: _Link) -> None:
        self.movable, self.ready, self.inprogress = deque[Future](), deque[Future](), set[Future]()
        self.socket, self.asked, self.lowwatermark, self.highwatermark = link, False, math.inf, math.inf

    def append(self, future: Future) -> None:
        if not hasattr(future, "sent"):
            return self.socket.sendFuture(future)
        if not future.isDone:
            self.asked = False
            if future.id[0] == scoop.worker:  # its result will not pass the broker
                self.socket.socket.send_multipart([STATUS_DONE, label(future)])
        super().append(future)

    def requestFuture(self) -> None:
        if not (self.asked or len(self) or scoop.IS_ORIGIN):
            self.asked = True
            super().requestFuture()

    askForPreviousFutures, flush = requestFuture, _Link._nothing
