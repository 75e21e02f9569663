"""A Slurm cluster in private network namespaces, from Debian's slurmctld, slurmd and slurm-client."""

import os
import sys
from contextlib import ExitStack, contextmanager

from tests.parallel.network import NEAR, Network, check, tool
from tests.parallel.programs import until

NODES = ["node01", "node02", "node03"]


@contextmanager
def cluster(folder):
    """Yield a network with a controller on the near host. Its `prefix` runs a command there."""
    daemons = {name: tool(name) for name in ("munged", "slurmctld", "slurmd")}
    with ExitStack() as stack:
        network = Network(stack, NODES)
        _write_files(folder, network.addresses)
        settings = ["env", f"SLURM_CONF={folder}/slurm.conf"]

        def serve(host, sign, *command):
            # Each host has a name of its own, and sees neither this machine's /run nor its control groups.
            own = (
                f"hostname {host} && mount --bind {folder}/hosts /etc/hosts && mount -t tmpfs tmpfs /run && "
                'mount -t tmpfs tmpfs /sys/fs/cgroup && exec "$@"'
            )
            apart = [*network.enter[host], tool("unshare"), "--uts", "--mount", "sh", "-c", own, "-"]
            network.serve(
                folder / f"{os.path.basename(command[0])}-{host}.log", sign, *apart, *settings, *command
            )

        files = [
            f"--{kind}={folder}/munge.{kind}" for kind in ("socket", "key-file", "pid-file", "seed-file")
        ]
        serve("near", "Created", daemons["munged"], "--foreground", "--force", *files)
        serve("near", "Running as primary", daemons["slurmctld"], "-D")
        for node in NODES:
            serve(node, "slurmd started", daemons["slurmd"], "-D", "-N", node)
        path = f"PATH={os.path.dirname(sys.executable)}:{os.environ['PATH']}"
        network.prefix = [*network.enter["near"], *settings, path]
        until(lambda: check(*network.prefix, "sinfo", "-h", "-o%T").split() == ["idle"], "the nodes")
        try:
            yield network
        finally:
            check(*network.prefix, "scancel", "--partition=all")
            until(lambda: not check(*network.prefix, "squeue", "-h"), "the jobs to end")


def _write_files(folder, addresses):
    (folder / "munge.key-file").write_bytes(os.urandom(64))
    (folder / "munge.key-file").chmod(0o600)
    hosts = addresses | {"localhost": "127.0.0.1"}
    (folder / "hosts").write_text("".join(f"{address} {name}\n" for name, address in hosts.items()))
    (folder / "cgroup.conf").write_text("CgroupPlugin=cgroup/v1\n")
    settings = f"""
        ClusterName=test
        SlurmctldHost=near({NEAR})
        AuthInfo=socket={folder}/munge.socket
        StateSaveLocation={folder}/state
        SlurmdSpoolDir={folder}/spool-%n
        SlurmdParameters=config_overrides
        ProctrackType=proctrack/linuxproc
        TaskPlugin=task/affinity
        SelectType=select/cons_tres
        SelectTypeParameters=CR_CPU
        MailProg=/bin/true
        MessageTimeout=60
    """.split()
    settings += [f"NodeName={node} NodeAddr={addresses[node]} CPUs=2" for node in NODES]
    (folder / "slurm.conf").write_text("\n".join([*settings, "PartitionName=all Nodes=ALL Default=YES\n"]))
