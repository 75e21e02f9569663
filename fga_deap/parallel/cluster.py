"""Launching a SCOOP run whose origin is the caller, so that exit status and Ctrl-C are the ordinary ones.

The caller starts `broker.py` beside it, and on each host an `agent.py`, which starts the workers.
"""

import os
import re
import shlex
import socket
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

import zmq

from fga_deap.parallel import scoop_node
from fga_deap.parallel.child import Child
from fga_deap.parallel.hostfile import share_out
from fga_deap.parallel.scoop_tasks import ScoopWorkers

SILENCE_SECONDS = 30  # after which the broker and a host give each other up
CLOSE_SECONDS = 2
_TURN = threading.RLock()  # SCOOP keeps its state in modules, so threads take turns
_PYTHON = [sys.executable, "-P", "-m"]  # -P keeps a stray module in the current folder from hiding ours
_SSH = "ssh -T -x -oBatchMode=yes -oConnectTimeout=10 -oServerAliveInterval=10 -oExitOnForwardFailure=yes"
_SRUN = "srun --quiet --nodes=1 --ntasks=1 --ntasks-per-node=1 --whole --overlap --cpu-bind=none --export=ALL"
# What modules and numerical libraries set. These go on ssh's command line, so nothing secret may match.
_PASSED_ON = re.compile(r"PATH|LD_LIBRARY_PATH|PYTHONPATH|NUMBA_\w+|\w+_NUM_THREADS")


@contextmanager
def launch(
    slots: dict[str, int | None], workers: int | None, through: str, script: str, source: str
) -> Iterator[ScoopWorkers]:
    """Start `workers`, or one a slot, `through` "ssh", "tunnel" or "srun". This machine needs no ssh."""
    own = socket.gethostname()
    local = set() if through == "srun" else {"localhost", "127.0.0.1", "::1", own, own.partition(".")[0]}
    loopback = set(slots) if through == "tunnel" else local
    run: dict[str, Any] = {"key": zmq.curve_keypair()[1].decode(), "silence": SILENCE_SECONDS}
    broker, agents = Child("SCOOP's broker", [*_PYTHON, "fga_deap.parallel.broker"]), []
    try:
        broker.write(run | {"interface": "127.0.0.1" if loopback >= set(slots) else "*"})
        run["ports"] = broker.read() and broker.read()["ports"]
        names, room = list(slots), list[int]()
        # In batches, for a jump host's sshd drops connections beyond ten that are logging in.
        for batch in (names[first : first + 10] for first in range(0, len(names), 10)):
            for name in batch:
                command = _command(name, None if name in local else through, run["ports"])
                agents.append(Child(f"host {name}", command))
            room += [agent.read()["cores"] for agent in agents[len(room) :]]
        room = [given or cores for given, cores in zip(slots.values(), room, strict=True)]
        shares = share_out(workers or sum(room), room)
        run |= {
            "size": sum(shares),
            "script": script,
            "source": source,
            "address": "127.0.0.1",
            "argv": sys.argv,
            "folder": os.getcwd(),
            "path": [os.path.abspath(folder) for folder in sys.path],
            "modules": [name for name in sys.modules if re.match(r"fga_deap\.(solving|problems)", name)],
        }
        caller = "SLURM_LAUNCH_NODE_IPADDR" if through == "srun" else "SSH_CONNECTION"
        for agent, name, share in zip(agents, names, shares, strict=True):
            agent.write(run | {"host": name, "workers": share, "caller": "" if name in loopback else caller})
        for agent in agents:
            agent.read()
        with nullcontext() if script else _TURN, scoop_node.as_origin(run, broker) as pool:
            yield pool
    finally:
        for child in *agents, broker:
            child.write(None)  # closing the pipe is not enough if a fork of the caller holds it too
        deadline = time.monotonic() + CLOSE_SECONDS
        for child in *agents, broker:
            child.close(max(0, deadline - time.monotonic()))


def _command(host: str, through: str | None, ports: list[int]) -> list[str]:
    agent = [*_PYTHON, "fga_deap.parallel.agent"]
    if through is None:
        return agent
    if through == "srun":  # a step for each node, so that losing one ends no other
        return [*_SRUN.split(), f"--nodelist={host}", *agent]
    tunnels = [f"-R127.0.0.1:{port}:127.0.0.1:{port}" for port in ports if through == "tunnel"]
    variables = [f"{name}={value}" for name, value in os.environ.items() if _PASSED_ON.fullmatch(name)]
    return [*_SSH.split(), *tunnels, "--", host, shlex.join(["env", *variables, *agent])]
