"""Child processes that ignore Ctrl-C and never outlive their parent."""

import ctypes
import multiprocessing
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterable
from multiprocessing.process import BaseProcess
from typing import Any

from fga_deap.base import clock, interrupts
from fga_deap.base.errors import WorkerError

# Fork needs no `__main__` guard and inherits compiled kernels, but macOS's system libraries break under it.
START_METHOD = "fork" if sys.platform == "linux" else "spawn"
_PR_SET_PDEATHSIG = 1


def start(target: Callable[..., None], *args: Any) -> BaseProcess:
    """Run `target(*args)` in a new process."""
    context: Any = multiprocessing.get_context(START_METHOD)
    process: BaseProcess = context.Process(target=_run, args=(target, args), daemon=True)
    try:
        with warnings.catch_warnings():
            # Python warns of forking whenever there is a thread, be it only BLAS's or a progress bar's.
            warnings.filterwarnings("ignore", ".*multi-threaded", DeprecationWarning)
            process.start()
    except OSError as error:
        raise WorkerError(f"cannot start a worker process: {error.strerror}") from error
    return process


def end(processes: Iterable[BaseProcess]) -> None:
    """Kill the processes and wait for them. A compiled kernel would not notice anything gentler."""
    processes = list(processes)
    for process in processes:
        process.kill()
    for process in processes:
        process.join()


def fate(process: BaseProcess) -> str:
    """Say how a worker that has stopped answering ended."""
    process.join(1)
    end([process])
    status = process.exitcode or 0
    return f"was killed by signal {-status}" if status < 0 else f"exited with status {status}"


def _run(target: Callable[..., None], args: tuple[Any, ...]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    # A fork copies the deadline and the held-back signals of the parent's run.
    vars(clock.state).clear()
    vars(interrupts._handler).clear()
    multiprocessing.current_process().daemon = False  # a task may start processes of its own
    die_with_parent()
    target(*args)


def die_with_parent(number: int = 9) -> None:
    """Have this process get a signal, by default SIGKILL, when its parent ends."""
    parent = multiprocessing.parent_process()
    if sys.platform == "linux":
        # Unlike a thread, this also works while compiled code holds the GIL.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, number)
        if parent and os.getppid() != parent.pid:
            os._exit(1)
    elif parent:
        threading.Thread(target=lambda: parent.join() or os._exit(1), daemon=True).start()
