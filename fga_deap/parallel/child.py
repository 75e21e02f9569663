"""The pipes between the caller and the broker or a host's agent, which carry lines of JSON.

The child says its version and cores, reads its settings, says that it is ready, and ends when its standard
input closes. The run's key is among the settings, so it is on no command line and in no environment.
"""

import json
import os
import subprocess
import sys
from contextlib import suppress
from multiprocessing.connection import wait
from typing import Any

from fga_deap import __version__
from fga_deap.base.errors import WorkerError

VERSION = f"fga-deap {__version__} on Python {sys.version_info.major}.{sys.version_info.minor}"
START_SECONDS = 120
_MARK = b"fga-deap:"  # starts each report, since a login script may print too


class Child:
    """The caller's end."""

    def __init__(self, name: str, command: list[str]) -> None:
        self.name = name
        try:
            # A session of its own keeps Ctrl-C for the caller.
            self.process: Any = subprocess.Popen(
                command, bufsize=0, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
            )
        except OSError as error:
            raise WorkerError(f"{name}: cannot run {command[0]}: {error.strerror}") from error

    def read(self) -> dict[str, Any]:
        """The child's next report. Raise if it has failed."""
        while wait([self.process.stdout], START_SECONDS):
            if not (line := self.process.stdout.readline()):
                program, status = self.process.args[0], self.process.wait()
                needs = f". It must need no prompt, and have fga-deap installed for {sys.executable}"
                raise WorkerError(
                    f"{self.name} cannot be used: {program} ended with status {status}"
                    + needs * (program == "ssh")
                )
            if _MARK in line:
                report = json.loads(line.partition(_MARK)[2])
                if report.get("version", VERSION) != VERSION:
                    raise WorkerError(f"{self.name} has {report['version']}, not {VERSION}")
                if "error" in report:
                    raise WorkerError(f"{self.name}: {report['error']}")
                return report
        raise WorkerError(f"{self.name} did not answer within {START_SECONDS} seconds")

    def write(self, settings: dict[str, Any] | None) -> None:
        """Send the child its settings, or None to have it end."""
        with suppress(BrokenPipeError):  # `read` will say why
            self.process.stdin.write(json.dumps(settings).encode() + b"\n")

    def close(self, seconds: float) -> None:
        """Give the child some time to end, then cut it off."""
        with self.process:
            self.process.stdin.close()
            try:
                with suppress(subprocess.TimeoutExpired):
                    self.process.wait(seconds)
            finally:
                self.process.kill()


class Caller:
    """The child's end. It takes over standard input and output: what tasks print goes to standard error."""

    def __init__(self) -> None:
        self.orders, self._reports = os.dup(0), os.dup(1)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        self.report(version=VERSION, cores=cores or 1)
        with open(self.orders, closefd=False) as orders:
            self.settings = json.loads(orders.readline() or "null") or sys.exit()

    def report(self, **fields: Any) -> None:
        """Send the caller a line."""
        with suppress(BrokenPipeError):
            os.write(self._reports, _MARK + json.dumps(fields).encode() + b"\n")
