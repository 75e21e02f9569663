"""Runs under a real `sbatch`. As root, with Slurm: `pytest -m slow tests/parallel/test_slurm.py`."""

import ast
import json
import re
import shutil

import pytest

from tests.parallel import slurm, test_key
from tests.parallel.network import Unavailable
from tests.parallel.programs import ROOT

pytestmark = pytest.mark.slow
BATCH = "sbatch --wait --quiet --output=out --error=err --nodes=3 --ntasks=4"
WHERE = """
    import json, socket, sys
    from collections import Counter
    import scoop
    from fga_deap import scoop_map
    from fga_deap.parallel.workers import open_workers
    from tests.parallel import tasks

    def count(mapper, size):
        where = lambda place: tasks.meet(place, size) and socket.gethostname()
        print(json.dumps(Counter(mapper(where, [f"place{size}"] * size))))

    if __name__ == "__main__":
        if scoop.IS_RUNNING:
            count(scoop_map, scoop.SIZE)
        for size in map(int, sys.argv[1:]):
            with open_workers(size) as workers:
                count(workers.map, size)
"""


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    try:
        with slurm.cluster(folder := tmp_path_factory.mktemp("slurm")) as network:
            network.folder = folder
            yield network
    except Unavailable as reason:
        pytest.skip(f"no Slurm cluster: {reason}")


@pytest.fixture
def submit(programs, cluster):
    def submit(script, command=BATCH):
        (programs.folder / "job").write_text(script if script.startswith("#!") else f"#!/bin/sh\n{script}\n")
        # `Programs` appends Python, which the job has no use for.
        programs.prefix = [*cluster.prefix, "sh", "-c", f"exec {command} job"]
        programs.start()

    return submit


def printed(programs, status=0):
    programs.finish(status)
    return (programs.folder / "out").read_text()


def test_the_manuals_script(programs, submit, cluster):
    script = re.search(r"^#!/bin/bash\n.*?(?=```)", (ROOT / "docs/distributed.md").read_text(), re.M | re.S)[
        0
    ]
    shutil.copy(ROOT / "problems/projects.csv", programs.folder / "big.csv")
    shutil.copy(ROOT / "examples/scoop_evaluation.py", programs.folder / "script.py")

    def steps():
        logs = [cluster.folder / f"slurmd-{node}.log" for node in slurm.NODES]
        return [log.read_text().count("launch task") for log in logs]

    before = steps()
    submit(script)  # the options of `BATCH` override the script's
    output = printed(programs)
    assert "optimal" in output
    assert "best: " in output
    assert (programs.folder / "big.checkpoint").exists()
    assert steps() == [count + 2 for count in before]


def test_workers_go_where_the_jobs_tasks_are(programs, submit):
    programs.script(WHERE)
    submit("fga-deap run script.py && python script.py 2 3 7 && exit 5")
    assert list(map(json.loads, printed(programs, 5).splitlines())) == [
        {"node01": 2, "node02": 1, "node03": 1},
        {"node01": 2},
        {"node01": 2, "node02": 1},
        {"node01": 3, "node02": 2, "node03": 2},
    ]
    assert (programs.folder / "err").read_text() == ""


def test_the_workers_of_a_node_are_not_bound_to_one_cpu(programs, submit):
    programs.script("import os, fga_deap; print(fga_deap.scoop_map(os.sched_getaffinity, [0]))")
    submit("fga-deap run script.py", f"{BATCH} --nodes=2 --ntasks=4")
    assert len(ast.literal_eval(printed(programs))[0]) >= 2


def test_under_salloc_no_worker_runs_on_the_login_host(programs, submit):
    programs.script(WHERE)
    submit("fga-deap run script.py", "salloc --quiet --ntasks=2 sh")
    assert json.loads(programs.finish()) == {"node01": 2}


def test_the_tasks_of_a_parallel_srun_keep_their_workers_to_themselves(programs, submit):
    programs.script(WHERE)
    submit("srun sh -c 'mkdir $SLURM_PROCID; cd $SLURM_PROCID; python ../script.py 3'")
    assert [list(json.loads(line).values()) for line in printed(programs).splitlines()] == [[3]] * 4


def test_a_stranger_is_not_heard_and_a_lost_node_costs_only_time(programs, submit, cluster):
    programs.script(test_key.SCRIPT)
    submit("fga-deap run script.py")
    on = {
        programs.beside("ip", "-br", "-4", "address", "show", "lan", pid=pid): pid for pid in programs.busy(4)
    }
    first, second, _ = (on[place] for place in sorted(on))
    with cluster.cut_off("node03"):
        test_key.assert_closed(programs, cluster.addresses["node01"], broker=first, visitor=second)
        programs.wait_for(lambda: "host node03 was lost" in (programs.folder / "err").read_text(), "the loss")
    assert printed(programs) == f"{list(range(0, -9, -1))}\n"
    assert not (programs.folder / "unpickled").exists()
