"""Tasks that the tests send to workers."""

import ctypes
import os
import signal
import time
from pathlib import Path

from tests.parallel.programs import HANG_SECONDS, until


def announce():
    """Leave this process's id in the current folder."""
    Path(f"{os.getpid()}.pid").touch()


def stuck(_item):
    """Stay busy like a compiled kernel: holding the GIL, so that no Python thread or handler runs."""
    announce()
    while True:
        ctypes.PyDLL(None).sleep(HANG_SECONDS)


def meet(place, count=2):
    """Return this process's id once `count` processes are in here together."""
    Path(place).mkdir(exist_ok=True)
    (Path(place) / str(os.getpid())).touch()
    until(lambda: len(os.listdir(place)) >= count, "tasks to run side by side", HANG_SECONDS / 2)
    return os.getpid()


def nap(seconds):
    time.sleep(seconds)
    return seconds


def die_once(mark):
    """Kill this process, unless the file `mark` shows that one has been."""
    if not os.path.exists(mark):
        Path(mark).touch()
        signal.raise_signal(signal.SIGKILL)
    return mark


class SlowToLoad:
    """A function that takes a while to unpickle, like one that needs heavy imports."""

    def __init__(self, seconds):
        self.seconds = seconds

    def __setstate__(self, state):
        time.sleep(state["seconds"])

    def __call__(self, _item):
        return True


class Heavy:
    """A function with a megabyte of data, which counts how often its process has unpickled one."""

    arrivals = 0

    def __init__(self):
        self.data = bytearray(1_000_000)

    def __setstate__(self, state):
        Heavy.arrivals += 1
        vars(self).update(state)

    def __call__(self, place):
        meet(place)
        return self.data[0], Heavy.arrivals


class Picky(Exception):
    """Like many, it cannot be rebuilt from its `args`."""

    def __init__(self, code, reason):
        super().__init__(f"{code}: {reason}")
        self.code = code


def refuse(item):
    raise Picky(7, f"no {item}")
