"""The process that keeps a host's SCOOP workers going, until it loses the caller or the broker."""

import os
import signal
import sys
from contextlib import suppress
from importlib import import_module
from itertools import count
from multiprocessing import RawValue
from multiprocessing.connection import wait
from typing import Any

import zmq

from fga_deap.base.errors import WorkerError
from fga_deap.parallel import processes, scoop_node
from fga_deap.parallel.child import Caller
from fga_deap.parallel.scoop_node import ALIVE, DIED, TICK_SECONDS


def main() -> None:
    """Serve the caller on standard input and output."""
    caller = Caller()
    run, workers, numbers = caller.settings, {}, count()

    def start() -> None:
        name, joined = f"{run['host']}/{next(numbers)}".encode(), RawValue("b")
        workers[name] = processes.start(scoop_node.work, run, name, joined), joined

    def bury(name: bytes) -> tuple[str, bool]:
        process, joined = workers.pop(name)
        process.kill()
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)  # type: ignore[arg-type]  # whatever its tasks started
        return processes.fate(process), joined.value

    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    try:
        lifeline = _settle_in(run)
        for _ in range(run["workers"]):
            start()
        caller.report(ready=True)
        silence = 0.0  # in ticks, not by the clock: a scheduler may suspend the whole job
        while workers and silence < run["silence"] and not wait([caller.orders], TICK_SECONDS):
            lifeline.send(ALIVE)
            silence += TICK_SECONDS
            while lifeline.poll(0) and lifeline.recv():
                silence = 0
            for name in [name for name, (process, _) in workers.items() if not process.is_alive()]:
                fate, joined = bury(name)
                lifeline.send_multipart([DIED, name, fate.encode()])
                if joined:  # one that died in starting would do so again
                    start()
    except (WorkerError, zmq.Again) as error:
        caller.report(error=str(error))
    finally:
        for name in list(workers):
            bury(name)


def _settle_in(run: dict[str, Any]) -> zmq.Socket:
    """Take on the caller's surroundings, and return a socket to the broker."""
    with suppress(OSError):  # the hosts need not share the caller's folders
        os.chdir(run["folder"])
    sys.path[:0] = run["path"]
    for module in run["modules"]:  # once for all workers, and before a time limit starts
        import_module(module)
    # The address that ssh or srun came from needs no name service, and is on the right network.
    address = run["address"] = os.environ.get(run["caller"], run["address"]).partition(" ")[0]
    lifeline = scoop_node.keyed(zmq.Context().socket(zmq.DEALER), run["key"])
    lifeline.identity, lifeline.sndtimeo, lifeline.rcvtimeo = run["host"].encode(), 0, 10_000
    lifeline.connect(f"tcp://{scoop_node.bracketed(address)}:{run['ports'][0]}")
    with suppress(zmq.Again):
        if not run["workers"] or lifeline.send(ALIVE) or lifeline.recv():
            return lifeline
    advice = "; behind a firewall or a jump host, use --tunnel" * (run["caller"] == "SSH_CONNECTION")
    raise WorkerError(f"cannot connect back to {address}, port {run['ports'][0]}{advice}")


if __name__ == "__main__":
    main()
