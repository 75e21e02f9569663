"""Workers on this machine, reached through pipes."""

import pickle
from contextlib import suppress
from multiprocessing import Pipe
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any

from fga_deap.base import clock
from fga_deap.parallel import processes
from fga_deap.parallel.outcomes import attempt, unwrap
from fga_deap.parallel.pool import MOST_DEATHS, Function, Workers, deadly


class LocalWorkers(Workers):
    """Processes started anew for each function, so that a fork inherits it and nothing is pickled.

    The standard pools do not fit: one hangs when a worker is killed, the other cannot end a busy worker.
    """

    def __init__(self, size: int) -> None:
        super().__init__(size)
        self._processes: dict[Any, BaseProcess] = {}

    def close(self) -> None:
        """End all workers at once."""
        processes.end(self._processes.values())
        self._processes, self._running, self._function = {}, {}, None

    def begin(self, function: Function) -> None:
        self.close()
        with clock.paused():  # a spawned worker takes seconds to import what the function needs
            for pipe in [self._start(function) for _ in range(self.size)]:
                wait([pipe])
        self._function = function

    def send(self, index: int, item: Any) -> None:
        idle = next(pipe for pipe in self._processes if pipe not in self._running)
        self._hand(idle, index, pickle.dumps(item), deaths=0)

    def receive(self) -> tuple[int, Any]:
        while True:
            # A dead worker's pipe stays open if a child of its own inherited it, so look at the process too.
            dead = (pipe for pipe in self._running if not self._processes[pipe].is_alive())
            for pipe in wait(self._running, timeout=0.5) or list(dead):
                if outcome := self._read(pipe):
                    return self._running.pop(pipe)[0], unwrap(outcome)

    def _start(self, function: Function) -> Connection:
        ours, theirs = Pipe()
        with theirs:
            self._processes[ours] = processes.start(_serve, theirs, function)
        return ours

    def _hand(self, pipe: Connection, index: int, message: bytes, deaths: int) -> None:
        self._running[pipe] = index, message, deaths
        with suppress(OSError):  # `_read` will find the worker dead
            pipe.send_bytes(message)

    def _read(self, pipe: Any) -> bytes | None:
        """A worker's message. If it is dead instead, a new worker takes over its task."""
        with suppress(EOFError, OSError):
            if pipe.poll():
                return pipe.recv_bytes()
        cause = f"a worker {processes.fate(self._processes.pop(pipe))}"
        index, message, deaths = self._running[pipe]
        if deaths + 1 == MOST_DEATHS:
            raise deadly(cause)
        self.note_loss(cause)
        self._hand(self._start(self._function), index, message, deaths + 1)
        del self._running[pipe]
        return None


def _serve(pipe: Connection, function: Function) -> None:
    with suppress(EOFError, ConnectionError):
        pipe.send_bytes(b"")  # ready
        while message := pipe.recv_bytes():
            pipe.send_bytes(attempt(lambda: function(pickle.loads(message))))
