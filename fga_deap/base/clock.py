"""The search clock, which stands still during imports and compilation, and the deadline of a run.

Loops check their stopping rules between generations. A step that can take long by itself, such as an LP
or a local search over a large population, also polls `out_of_time` and returns what it has.
"""

import math
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

# A generation that ends by itself this soon after Ctrl-C stays exactly resumable.
GRACE_SECONDS = 0.3


class _State(threading.local):
    uncounted = 0.0
    pauses = 0
    paused_at = 0.0
    deadline = math.inf
    interrupted_at = math.inf
    cut_short = False


state = _State()


def now() -> float:
    """Seconds of search since some fixed moment."""
    return (state.paused_at if state.pauses else time.perf_counter()) - state.uncounted


def pause() -> None:
    """Stop the clock until the matching `resume`."""
    if not state.pauses:
        state.paused_at = time.perf_counter()
    state.pauses += 1


def resume() -> None:
    """Undo one `pause`."""
    state.pauses -= 1
    if not state.pauses:
        state.uncounted += time.perf_counter() - state.paused_at


@contextmanager
def paused() -> Iterator[None]:
    """Leave a block, such as a slow import, out of the search time."""
    pause()
    try:
        yield
    finally:
        resume()


@contextmanager
def deadline(seconds: float) -> Iterator[None]:
    """Within the block, time runs out after `seconds`, or earlier if an outer deadline says so."""
    outer, was_cut = state.deadline, state.cut_short
    state.deadline = min(outer, now() + seconds)
    try:
        yield
    finally:
        state.deadline, state.cut_short = outer, was_cut


@contextmanager
def allowance(seconds: float) -> Iterator[None]:
    """Within the block, time runs out after `seconds`, whatever an outer deadline says."""
    with deadline(math.inf):
        state.deadline = now() + seconds
        yield


def remaining() -> float:
    """Seconds until the deadline; infinite without one."""
    return max(0.0, state.deadline - now())


class Countdown(float):
    """Seconds that go on running out once pickled: a task may wait for a worker, or be done again."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _left_of, (float(self), time.time())


def _left_of(seconds: float, since: float) -> float:
    return seconds - max(0.0, time.time() - since)


def identity() -> tuple[int, int]:
    """Tells one clock from another; each thread has its own."""
    return os.getpid(), threading.get_ident()


def interrupted() -> bool:
    """Whether Ctrl-C or SIGTERM has asked the run to end."""
    return state.interrupted_at < math.inf


def out_of_time() -> bool:
    """Whether a long step should give up now. A yes is remembered in `state.cut_short`."""
    if now() >= state.deadline or time.perf_counter() >= state.interrupted_at + GRACE_SECONDS:
        state.cut_short = True
        return True
    return False
