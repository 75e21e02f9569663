"""`scoop_map`, the map to register in a toolbox under `fga-deap run` or `python -m scoop`."""

import multiprocessing
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from itertools import pairwise
from typing import Any

from fga_deap.parallel.pool import Function, logger

CHUNKS_PER_WORKER = 4
_in_use = threading.Lock()


def scoop_map(function: Callable[..., Any], *iterables: Iterable[Any]) -> list[Any]:
    """Return `list(map(function, *iterables))`, computed by the workers of `fga-deap run` or of SCOOP.

    Work goes out in chunks, several a worker. The function may be a lambda or a closure; if it holds
    large data, that reaches each worker once, and again only when it has changed. An exception arrives
    with the worker's traceback, and the work of a lost worker is done again.

    Outside a launcher the map is serial, and says so once.
    """
    if not iterables:
        raise TypeError("scoop_map needs at least one iterable")
    calls, task = list(zip(*iterables, strict=False)), partial(_call_each, function)
    with _workers_for(task) as pool:
        if pool and calls:
            count = min(len(calls), CHUNKS_PER_WORKER * sys.modules["scoop"].SIZE)
            edges = [len(calls) * index // count for index in range(count + 1)]
            for index, (start, stop) in enumerate(pairwise(edges)):
                pool.send(index, calls[start:stop])
            chunks = dict(pool.receive() for _ in range(count))
            return [result for index in range(count) for result in chunks[index]]
    return task(calls)


@contextmanager
def _workers_for(function: Function) -> Iterator[Any]:
    """SCOOP's workers, ready for tasks of `function`, or None where the work has to be done here."""
    scoop = sys.modules.get("scoop")
    if scoop is None or not scoop.IS_RUNNING:
        yield _say_serial()
    # SCOOP's sockets serve one map of one process. A map within a task runs where that task does.
    elif scoop.IS_ORIGIN and not multiprocessing.parent_process() and _pool().size and _in_use.acquire(False):
        try:
            _pool().begin(function)
            yield _pool()
        finally:
            _in_use.release()
    else:
        yield None


scoop_map.workers_for = _workers_for  # type: ignore[attr-defined]  # for asynchronous evaluation


def _call_each(function: Callable[..., Any], calls: list[tuple[Any, ...]]) -> list[Any]:
    return [function(*arguments) for arguments in calls]


@cache
def _say_serial() -> None:
    logger.warning("fga-deap: scoop_map runs serially; for workers, start the script with `fga-deap run`.")


@cache
def _pool() -> Any:
    from fga_deap.parallel.scoop_tasks import StockWorkers

    return getattr(sys.modules["scoop._control"].execQueue, "pool", None) or StockWorkers()
