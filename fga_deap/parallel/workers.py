"""`open_workers`: one way to run tasks, on this machine, on the hosts of a hostfile or in a Slurm job."""

import multiprocessing
import os
from contextlib import AbstractContextManager, closing

from fga_deap.base.errors import InputError, whole_number
from fga_deap.parallel.hostfile import read_hostfile
from fga_deap.parallel.local import LocalWorkers
from fga_deap.parallel.pool import Workers, logger


def open_workers(
    workers: int | None,
    hostfile: str | os.PathLike[str] | None = None,
    tunnel: bool = False,
    script: str = "",
    source: str = "",
) -> AbstractContextManager[Workers]:
    """Provide workers for a block. Leaving it ends them all, even busy ones.

    They are SCOOP workers on the hosts of `hostfile` (where None, or 1 without a script, means one a slot),
    or on the nodes of a Slurm job that has fewer tasks on this one. Otherwise they are local, and use SCOOP
    only for a `script`, whose `source` they import. `tunnel` sends SCOOP's traffic through ssh.
    """
    count = None if workers is None else whole_number("workers", workers, 1)
    if tunnel and hostfile is None:
        raise InputError("a tunnel needs a hostfile")
    hosts = _slurm_nodes(count) if hostfile is None else read_hostfile(hostfile)
    if not hosts and not script:
        return closing(LocalWorkers(count or 1))
    if os.name != "posix":
        raise InputError("`fga-deap run` and hostfiles need Linux or macOS")
    from fga_deap.parallel.cluster import launch

    through = "tunnel" if tunnel else "ssh" if hostfile is not None or not hosts else "srun"
    count = None if count == 1 and not script else count
    return launch(hosts or {"localhost": None}, count, through, script, source)


def _slurm_nodes(workers: int | None) -> dict[str, int | None]:
    """The tasks of each node of the Slurm job, if `workers` need more than this node."""
    # Workers, and the tasks of a parallel `srun`, have been given their places already.
    placed = multiprocessing.parent_process() or os.environ.get("SLURM_STEP_NUM_TASKS", "1") != "1"
    here, nodes = os.environ.get("SLURMD_NODENAME"), os.environ.get("SLURM_NODELIST")
    if placed or nodes in (None, here):
        return {}
    from scoop.utils import getHostsFromSLURM

    try:
        tasks = dict(getHostsFromSLURM())
    except Exception as error:  # as in a container, which has Slurm's variables but not its programs
        logger.warning("fga-deap: cannot find the job's nodes (%s); the workers stay on this one.", error)
        return {}
    return {} if workers and workers <= tasks.get(here, 1) else tasks
