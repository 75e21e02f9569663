"""A client without the run's key gets no task and has no message read, in each way of launching."""

import sys
from pathlib import Path

import pytest
import zmq

from tests.parallel import stranger
from tests.parallel.network import NEAR
from tests.parallel.programs import RUN, until

# Tasks wait in the broker's queue until the file `go` appears. The key is written out for the test to seek.
SCRIPT = """
    import os, sys
    from contextlib import nullcontext
    import scoop
    from fga_deap import scoop_map
    from fga_deap.parallel.workers import open_workers
    from tests.parallel import tasks

    def task(item):
        tasks.announce()
        tasks.until(lambda: os.path.exists("go"), "the stranger")
        return -item

    if __name__ == "__main__":
        with nullcontext() if scoop.IS_RUNNING else open_workers(2, *sys.argv[1:]) as workers:
            with open("key", "w") as file:
                file.write(getattr(scoop._control.execQueue.socket, "run", {}).get("key", ""))
            print((workers.map if workers else scoop_map)(task, range(9)))
"""


def visit(programs, address, broker=None, visitor=None, public_key=""):
    """How many of the stranger's sockets hear anything from the ports beside the process `broker`."""
    ports = [place.rpartition(":")[2] for place in programs.listening(broker)]
    assert len(ports) >= 2
    command = ["env", f"PUBLIC_KEY={public_key}", sys.executable, "-P", stranger.__file__, address, *ports]
    return int(programs.beside(*command, pid=visitor))


def assert_closed(programs, address, broker, visitor):
    """Visit a run of SCRIPT, even knowing the broker's public key, and then let it go on."""
    key = (programs.folder / "key").read_bytes()
    assert len(key) == 40
    for pid in programs.alive():
        assert (
            key not in Path(f"/proc/{pid}/cmdline").read_bytes() + Path(f"/proc/{pid}/environ").read_bytes()
        )
    assert visit(programs, address, broker, visitor, zmq.curve_public(key).decode()) == 0
    (programs.folder / "go").touch()


@pytest.mark.parametrize(
    ("arguments", "address"),
    [
        ([*RUN, "--workers", 2, "script.py"], "127.0.0.1"),
        ([*RUN, "--hostfile", "hosts", "script.py"], NEAR),
        ([*RUN, "--hostfile", "hosts", "--tunnel", "script.py"], "127.0.0.1"),
        (["script.py", "hosts"], NEAR),
        (["script.py", "hosts", "tunnel"], "127.0.0.1"),
    ],
    ids=["run", "run-hostfile", "run-tunnel", "solve-hostfile", "solve-tunnel"],
)
def test_a_stranger_is_not_heard(near, arguments, address):
    near.script(SCRIPT)
    near.start(*arguments)
    worker = near.busy(2)[0]
    assert len(near.listening()) == 2
    if address == NEAR:
        assert near.listening(worker) == []
    else:
        assert all("127.0.0.1" in place for place in near.listening() + near.listening(worker))
    assert_closed(near, address, broker=None if address == NEAR else worker, visitor=worker)
    assert near.finish() == f"{list(range(0, -9, -1))}\n"
    assert not (near.folder / "unpickled").exists()


def test_scoops_own_launcher_hears_the_same_stranger(isolated):
    isolated.start("-m", "scoop", "--quiet", "-n", 2, isolated.script(SCRIPT))
    isolated.busy(2)
    assert visit(isolated, "127.0.0.1") > 0
    until((isolated.folder / "unpickled").exists, "its message to be read")
