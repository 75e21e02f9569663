"""The process that keeps a host's SCOOP workers going, until it loses the caller or the broker."""

import os
import signal
import socket
import sys
import time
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
            os.killpg(process.pid, signal.SIGKILL)  # whatever its tasks started
        return processes.fate(process), joined.value

    try:
        _settle_in(run)
        if not run["workers"]:
            return caller.report(ready=True)
        lifeline = scoop_node.keyed(zmq.Context().socket(zmq.DEALER), run["key"])
        lifeline.identity, lifeline.sndtimeo = run["host"].encode(), 0
        lifeline.connect(f"tcp://{run['broker']}:{run['ports'][0]}")
        lifeline.send(ALIVE)
        for _ in range(run["workers"]):
            start()
        if not lifeline.poll(1000 * run["silence"]):
            raise WorkerError("SCOOP's broker does not answer")
        caller.report(ready=True)
        heard = time.monotonic()
        while (
            workers and time.monotonic() < heard + run["silence"] and not wait([caller.orders], TICK_SECONDS)
        ):
            lifeline.send(ALIVE)
            while lifeline.poll(0) and lifeline.recv():
                heard = time.monotonic()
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


def _settle_in(run: dict[str, Any]) -> None:
    # The address that ssh or srun came from needs no name service, and is on the right network.
    origin = os.environ.get(run["caller"], "127.0.0.1").partition(" ")[0]
    run["address"], run["broker"] = origin, f"[{origin}]" if ":" in origin else origin
    for port in run["ports"]:
        try:
            socket.create_connection((origin, port), 10).close()
        except OSError as error:
            advice = "; behind a firewall or a jump host, use --tunnel" * (run["caller"] == "SSH_CONNECTION")
            raise WorkerError(f"cannot connect back to {origin}, port {port} ({error}){advice}") from error
    with suppress(OSError):  # the hosts need not share the caller's folders
        os.chdir(run["folder"])
    sys.path[:] = run["path"] + sys.path
    for module in run["modules"]:  # once for all workers, and before a time limit starts
        import_module(module)


if __name__ == "__main__":
    main()
