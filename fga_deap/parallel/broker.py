"""The process of SCOOP's broker, closed to peers without the run's key and able to lose workers.

A worker's name is its host's, a slash and a number. The host's agent, under the bare name, says that it is
alive and which workers have died.
"""

import os
import pickle
import time
from collections import Counter, deque
from collections.abc import Iterator
from types import SimpleNamespace

import zmq
from scoop._types import Future
from scoop.broker.brokerzmq import REPLY, STATUS_DONE, TASK, Broker
from zmq.auth.thread import ThreadAuthenticator

from fga_deap.base.errors import WorkerError
from fga_deap.parallel.child import Caller
from fga_deap.parallel.pool import MOST_DEATHS, deadly
from fga_deap.parallel.scoop_node import ALIVE, DIED, ECHO, TICK_SECONDS

Message = list[bytes]


def main() -> None:
    """Serve until the caller goes away."""
    caller = Caller()
    broker = Broker("inproc://tasks", "inproc://variables")  # it binds at once, before it could have a key
    key = caller.settings["key"].encode()
    guard, public = ThreadAuthenticator(broker.context), zmq.curve_public(key)
    guard.start()
    guard.configure_curve_callback("*", SimpleNamespace(callback=lambda _domain, peer: peer == public))
    ports = []
    for socket in broker.task_socket, broker.info_socket:
        socket.curve_secretkey, socket.curve_server = key, True
        ports.append(socket.bind_to_random_port(f"tcp://{caller.settings['interface']}"))
    caller.report(ports=ports)
    ledger = _Ledger(broker, caller)
    broker.task_socket = SimpleNamespace(
        poll=lambda _: True, recv_multipart=ledger.messages().__next__, send_multipart=ledger.send
    )
    broker.run()


class _Ledger:
    """Stands between the broker and its socket. It keeps each task until it is done, to hand it in again."""

    def __init__(self, broker: Broker, caller: Caller) -> None:
        self.broker, self.socket, self.caller = broker, broker.task_socket, caller
        self.tasks: dict[bytes, Message] = {}
        self.deaths: Counter[bytes] = Counter()
        self.silences: dict[bytes, float] = {}  # of the hosts; in ticks, as the job may be suspended
        self.unreachable: set[bytes] = set()
        self.gone: set[bytes] = set()

    def send(self, message: Message) -> None:
        try:
            self.socket.send_multipart(message)
        except zmq.ZMQError:
            self.unreachable.add(message[0])

    def messages(self) -> Iterator[Message]:
        checked, orders = 0.0, self.caller.orders
        while True:
            ready, _, closed = zmq.select([self.socket, orders], [], [orders], TICK_SECONDS)
            if closed or orders in ready:
                os._exit(0)
            if ready:
                yield from self._sort(self.socket.recv_multipart())
            if time.monotonic() > checked + TICK_SECONDS:
                checked = time.monotonic()
                yield from self._call_roll()

    def _call_roll(self) -> Iterator[Message]:
        for host in list(self.silences):
            self.send([host, ALIVE])
            self.silences[host] += TICK_SECONDS
            if host in self.unreachable or self.silences[host] > self.caller.settings["silence"]:
                del self.silences[host]
                yield from self._lose(host, f"host {host.decode()} was lost")
        for task in () if self.silences else list(self.tasks):
            self._fail(task, WorkerError("no worker is left"))

    def _sort(self, message: Message) -> Iterator[Message]:
        sender, kind, *frames = message
        if self._is_gone(sender):
            return
        if kind == ALIVE:
            self.silences[sender] = 0
            self.send(message)
        elif kind == DIED:
            yield from self._lose(frames[0], f"a worker on {sender.decode()} {frames[1].decode()}")
        elif kind == ECHO:
            self.broker.info_socket.send(ECHO)
        elif kind == TASK:
            self.tasks[frames[0]] = message
        elif kind == STATUS_DONE:
            self.tasks.pop(frames[0], None)
        yield message  # the broker ignores the kinds that it does not know

    def _is_gone(self, peer: bytes) -> bool:
        return peer in self.gone or peer.partition(b"/")[0] in self.gone

    def _lose(self, peer: bytes, cause: str) -> Iterator[Message]:
        self.gone.add(peer)
        self.caller.report(lost=cause)
        broker = self.broker
        broker.available_workers = deque(idle for idle in broker.available_workers if not self._is_gone(idle))
        for worker in list(filter(self._is_gone, broker.assigned_tasks)):
            for task in broker.assigned_tasks.pop(worker) & self.tasks.keys():
                # Neither a lost host nor a worker that never got it is the task's doing.
                self.deaths[task] += worker == peer and worker not in self.unreachable
                if self.deaths[task] < MOST_DEATHS:
                    yield self.tasks[task]
                else:
                    self._fail(task, deadly(cause))

    def _fail(self, task: bytes, error: WorkerError) -> None:
        future = Future.__new__(Future)  # the task itself cannot be unpickled without the script
        vars(future).update(dict.fromkeys(["callable", "resultValue", "executor", "parentId"]), children={})
        future.id, future.isDone, future.exceptionValue = pickle.loads(task), True, error
        self.send([self.tasks.pop(task)[0], REPLY, pickle.dumps(future)])


if __name__ == "__main__":
    main()
