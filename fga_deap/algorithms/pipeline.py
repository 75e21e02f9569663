"""Asynchronous evaluation: a new child goes out whenever a result comes in."""

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager
from copy import copy
from functools import partial
from itertools import count
from queue import Empty, SimpleQueue
from typing import Any

import numpy as np
from deap.base import Toolbox

from fga_deap.algorithms.homecoming import creator_kept
from fga_deap.algorithms.progress import Progress
from fga_deap.algorithms.slots import require
from fga_deap.algorithms.steps import Steps
from fga_deap.base import clock
from fga_deap.base.batch import Function, unwrapped
from fga_deap.base.errors import InputError, whole_number
from fga_deap.base.population import Population

_POLL_SECONDS = 0.1
_MOST_EARLY = 16  # children a worker in a head start, as they are bred blind


@contextmanager
def pipelined(toolbox: Toolbox, asynchronous: bool | int) -> Iterator[Toolbox]:
    """The toolbox for a run: if `asynchronous`, a copy whose `map` is a `Pipeline` to the same workers."""
    if asynchronous is False:
        yield toolbox
        return
    size = None if asynchronous is True else whole_number("asynchronous", asynchronous, 1)
    require(toolbox, ["evaluate"])
    mapper, toolbox = unwrapped(getattr(toolbox, "map", map))[0], copy(toolbox)
    workers_for = getattr(mapper, "workers_for", partial(_executor_behind, mapper))
    with workers_for(toolbox.evaluate) as workers, creator_kept():
        workers = workers or _Executor(toolbox.evaluate, _call_here, 1)
        if not (size := size or workers.size):
            raise InputError("this executor does not tell its number of workers: give it as asynchronous=N")
        toolbox.map = Pipeline(workers, size)
        yield toolbox


def pipeline_of(toolbox: Toolbox, asynchronous: bool | int) -> "Pipeline | None":
    """For a loop's steps: what `pipelined` has put in the toolbox."""
    if asynchronous is not False and not isinstance(toolbox.map, Pipeline):
        raise InputError("an island cannot be asynchronous, as it evaluates where it runs")
    return None if asynchronous is False else toolbox.map


class Pipeline:
    """Keeps `size` children under evaluation. Those still under way when the run ends are given up."""

    def __init__(self, workers: Any, size: int) -> None:
        self._workers, self.size, self._numbers = workers, size, count()
        self._under_way: dict[int, tuple[Population, Any, ExitStack]] = {}
        self._arrived: deque[tuple[int, Any]] = deque()
        self._mapped: dict[int, Any] = {}
        self._meanwhile: Function | None = None

    def head_start(self, steps: Steps, population: Population, feed: Function) -> None:
        """While the first `population` waits for its slowest, have `feed(early)` send children of the rest.

        `early` is the members that are in, at least half. The children arrive from generation 1 on.
        """

        def meanwhile(individuals: list[Any], results: list[Any]) -> None:
            enough = not population.generation and len(individuals) > max(1, len(population) // 2)
            if enough and len(self._under_way) < _MOST_EARLY * self.size:
                early = population.like(individuals).copies(np.arange(len(individuals)))
                steps.evaluation.assign(early, results)
                early.rank()
                feed(early)

        self._meanwhile = meanwhile

    @property
    def room(self) -> int:
        """How many more children it wants."""
        return max(0, self.size - len(self._under_way) + len(self._arrived) - len(self._mapped))

    def tickets(self) -> list[Any]:
        """Those of the children under way."""
        return [ticket for _, ticket, _ in self._under_way.values()]

    def send(self, child: Population, ticket: Any) -> None:
        """Start to evaluate a repaired population of one. `ticket` is what the loop must remember of it."""
        loan, number = ExitStack(), next(self._numbers)
        self._workers.send(number, loan.enter_context(child.lent())[0])
        self._under_way[number] = child, ticket, loan

    def receive(self, steps: Steps, progress: Progress) -> tuple[Population, Any] | None:
        """The next child and its ticket, as after `steps.evaluate`; None if there is none or time is up."""
        while self._under_way and clock.remaining() and not clock.interrupted():
            if arrival := self._arrived.popleft() if self._arrived else self._workers.receive(_POLL_SECONDS):
                child, ticket, loan = self._under_way.pop(arrival[0])
                loan.close()
                steps.evaluation.assign(child, [arrival[1]])
                progress.evaluations += 1
                steps.note(child, progress)
                return child, ticket
        return None

    def __call__(self, _evaluate: Function, individuals: Iterable[Any]) -> list[Any]:
        """The ordinary map, for the first population and for hooks."""
        self._mapped = {next(self._numbers): individual for individual in individuals}
        done, results = [], {}
        for number, individual in self._mapped.items():
            self._workers.send(number, individual)
        while self._mapped:
            if not (arrival := self._workers.receive(_POLL_SECONDS)):
                continue
            if arrival[0] in self._mapped:
                done.append(self._mapped.pop(arrival[0]))
                results[arrival[0]] = arrival[1]
            else:
                self._arrived.append(arrival)
            if self._meanwhile and self._mapped and self.room:
                self._meanwhile(done, list(results.values()))
        return [results[number] for number in sorted(results)]


class _Executor:
    """Workers behind a `submit`, with the `size`, `send` and `receive` of those of `scoop_map`."""

    def __init__(self, function: Function, submit: Function, size: int | None) -> None:
        self._submit, self.size = partial(submit, function), size
        self.futures: dict[int, Future] = {}
        self._done: SimpleQueue[int] = SimpleQueue()

    def send(self, number: int, item: Any) -> None:
        self.futures[number] = self._submit(item)
        self.futures[number].add_done_callback(lambda _: self._done.put(number))

    def receive(self, seconds: float) -> tuple[int, Any] | None:
        try:
            number = self._done.get(timeout=seconds)
        except Empty:
            return None
        return number, self.futures.pop(number).result()


@contextmanager
def _executor_behind(mapper: Function, function: Function) -> Iterator[_Executor]:
    owner: Any = getattr(mapper, "__self__", None)
    if hasattr(owner, "apply_async"):
        executor = _Executor(function, partial(_submit_to_pool, owner), getattr(owner, "_processes", None))
    elif hasattr(owner, "submit"):
        executor = _Executor(function, owner.submit, getattr(owner, "_max_workers", None))
    else:
        raise InputError(
            "asynchronous evaluation needs toolbox.map to be fga.scoop_map, or the map of a "
            "concurrent.futures executor or a multiprocessing pool"
        )
    try:
        yield executor
    finally:
        for future in executor.futures.values():
            future.cancel()


def _submit_to_pool(pool: Any, function: Function, item: Any) -> Future:
    future: Future = Future()
    future.set_running_or_notify_cancel()  # a pool cannot cancel
    pool.apply_async(function, [item], callback=future.set_result, error_callback=future.set_exception)
    return future


def _call_here(function: Function, item: Any) -> Future:
    future: Future = Future()
    future.set_result(function(item))
    return future
