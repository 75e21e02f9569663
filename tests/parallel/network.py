"""Private networks of hosts, so that no test listens on this machine's own interfaces."""

import os
import shutil
import subprocess
from contextlib import ExitStack, contextmanager
from functools import cache

from tests.parallel.programs import TAG, until

# A documentation address. It and those after it exist only on the bridge between our namespaces.
NEAR = "192.0.2.1"
_SEARCH_PATH = f"{os.environ.get('PATH', '')}:/usr/sbin:/sbin"


class Unavailable(Exception):
    """This machine or user cannot make the network; the message says why."""


def tool(name):
    if not (path := shutil.which(name, path=_SEARCH_PATH)):
        raise Unavailable(f"{name} is not installed")
    return path


def check(*command):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    if done.returncode:
        raise Unavailable(f"{' '.join(done.args)} failed: {done.stderr.strip()}")
    return done.stdout


@cache
def private_network():
    """The prefix that runs a command in a new network namespace with only a loopback interface."""
    user = ["--map-root-user"] if os.geteuid() else []
    prefix = [tool("unshare"), *user, "--net", "sh", "-c", f'{tool("ip")} link set lo up && exec "$@"', "-"]
    check(*prefix, "true")
    return prefix


@contextmanager
def running(*command, **options):
    with subprocess.Popen(list(map(str, command)), **options) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def _namespace():
    """Yield the id of a process that holds a new namespace, and the prefix that enters it."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with running(*private_network(), "sh", "-c", "echo; exec cat", **pipes) as holder:
        holder.stdout.readline()
        yield holder.pid, [tool("nsenter"), f"--target={holder.pid}", "--net"]


class Network:
    """Hosts on a bridge, each a namespace. `enter[name]` is the prefix that runs a command on one."""

    def __init__(self, stack, names):
        if os.geteuid():
            raise Unavailable("servers need root")
        self.stack, ip = stack, tool("ip")
        self.addresses = {name: f"192.0.2.{number}" for number, name in enumerate(["near", *names], 1)}
        _, near = stack.enter_context(_namespace())
        self.enter = {"near": near}
        check(*near, ip, "link", "add", "lan", "type", "bridge")
        for name in names:
            pid, self.enter[name] = stack.enter_context(_namespace())
            check(
                *near,
                ip,
                "link",
                "add",
                name,
                "up",
                "master",
                "lan",
                "type",
                "veth",
                "peer",
                "lan",
                "netns",
                pid,
            )
        for name, enter in self.enter.items():
            check(*enter, ip, "address", "add", f"{self.addresses[name]}/24", "dev", "lan")
            check(*enter, ip, "link", "set", "lan", "up")

    def serve(self, log, sign, *command):
        """Keep a server running, and wait until it has written `sign` to the file `log`."""
        file = self.stack.enter_context(log.open("w"))
        server = self.stack.enter_context(running(*command, stdout=file, stderr=file))
        until(lambda: server.poll() is not None or sign in log.read_text(), log.name)
        if server.poll() is not None:
            raise Unavailable(f"a server did not start: {log.read_text().strip()}")

    @contextmanager
    def cut_off(self, name):
        """Pull a host's cable for a block."""
        check(*self.enter["near"], tool("ip"), "link", "set", name, "nomaster")
        try:
            yield
        finally:
            check(*self.enter["near"], tool("ip"), "link", "set", name, "master", "lan")


@contextmanager
def ssh_hosts(folder, names):
    """Yield a network with an sshd on each named host.

    Its `prefix` runs a command on the near host, with an `ssh` that reads only `folder`. That knows the
    hosts by their names, and the first also as `closed`, on a port without a server.
    """
    with ExitStack() as stack:
        network = Network(stack, names)
        _write_ssh_files(folder, {name: network.addresses[name] for name in names})
        # sshd insists on /run/sshd, so it gets a /run of its own.
        own_run = 'mount -t tmpfs -o mode=755 tmpfs /run && mkdir /run/sshd && exec "$@"'
        for name in names:
            sshd = [tool("unshare"), "--mount", "sh", "-c", own_run, "-", tool("sshd"), "-D", "-e", "-f"]
            network.serve(
                folder / f"{name}.log", "listening", *network.enter[name], *sshd, folder / "sshd_config"
            )
        network.prefix = [*network.enter["near"], "env", f"PATH={folder}:{_SEARCH_PATH}"]
        yield network


def _write_ssh_files(folder, addresses):
    for key in "host_key", "user_key":
        check(tool("ssh-keygen"), "-q", "-t", "ed25519", "-N", "", "-f", folder / key)
    files = {
        "known_hosts": f"* {(folder / 'host_key.pub').read_text()}",
        "sshd_config": f"""
            HostKey {folder}/host_key
            AuthorizedKeysFile {folder}/user_key.pub
            AuthenticationMethods publickey
            StrictModes no
            PidFile none
            PermitUserRC no
            AcceptEnv {TAG}
            SetEnv HOME={folder}
        """,
        "ssh_config": f"""
            IdentityFile {folder}/user_key
            IdentityAgent none
            UserKnownHostsFile {folder}/known_hosts
            GlobalKnownHostsFile none
            SendEnv {TAG}
            Host closed
                HostName {next(iter(addresses.values()))}
                Port 23
        """
        + "".join(f"Host {name}\nHostName {address}\n" for name, address in addresses.items()),
        # Login scripts that print are common, and must do no harm.
        ".bashrc": "printf 'Welcome\\nto far'\n",
        "ssh": f'#!/bin/sh\nexec {tool("ssh")} -F {folder}/ssh_config "$@"\n',
    }
    for name, content in files.items():
        (folder / name).write_text(content)
    (folder / "ssh").chmod(0o755)
