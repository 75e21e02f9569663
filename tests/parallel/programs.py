"""Running a program as a user would, and finding every process that it starts."""

import os
import re
import secrets
import signal
import subprocess
import sys
import textwrap
import time
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).parents[2]
PYTHONPATH = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
RUN = ["-m", "fga_deap", "run"]
HANG_SECONDS = 180
# Processes inherit this variable, so it finds them even after they lose their parent.
TAG = "FGA_DEAP_TEST_TAG"


def until(condition, what, seconds=HANG_SECONDS):
    """Return the first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.02)
    return value


def parent_of(pid):
    return int(Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[1])


class Programs:
    """Runs one program at a time in `folder`, each command after `prefix`."""

    def __init__(self, folder):
        self.folder = folder
        self.prefix = []
        self.tag = secrets.token_hex(8)
        self.environment = os.environ | {TAG: self.tag, "PYTHONPATH": PYTHONPATH}
        self.process = None

    def script(self, *parts):
        (self.folder / "script.py").write_text("\n".join(map(textwrap.dedent, parts)))
        return "script.py"

    def start(self, *arguments):
        """Start Python. Its output goes to files: a process left behind would hold a pipe open."""
        with (self.folder / "stdout").open("w") as stdout, (self.folder / "stderr").open("w") as stderr:
            self.process = subprocess.Popen(
                [*self.prefix, sys.executable, *map(str, arguments)],
                cwd=self.folder,
                env=self.environment,
                stdin=subprocess.DEVNULL,
                stdout=stdout,
                stderr=stderr,
                start_new_session=True,
                # A shell's background job inherits an ignored Ctrl-C.
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            )

    def finish(self, status=0):
        """Check that the program ends with `status` and leaves no process; return its standard output."""
        self.process.wait(HANG_SECONDS)
        assert status in (None, self.process.returncode), (self.process.returncode, self.stderr)
        until(lambda: not self.alive(), "all processes to end", 30)
        return self.stdout

    def run(self, *arguments, status=0):
        self.start(*arguments)
        return self.finish(status)

    def wait_for(self, condition, what):
        """Like `until`, but fail at once if the program ends."""

        def check():
            assert self.process.poll() is None, self.stderr
            return condition()

        return until(check, what)

    def busy(self, count):
        """Wait until `count` processes have called `tasks.announce`, and return their ids."""
        self.wait_for(lambda: len(list(self.folder.glob("*.pid"))) >= count, "busy workers")
        return sorted(int(path.stem) for path in self.folder.glob("*.pid"))

    def ctrl_c(self):
        """Like a terminal, signal the whole process group."""
        os.killpg(self.process.pid, signal.SIGINT)

    @property
    def stdout(self):
        return (self.folder / "stdout").read_text()

    @property
    def stderr(self):
        return (self.folder / "stderr").read_text()

    def alive(self):
        """The ids of the program's processes."""
        found = []
        for path in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):
                if f"{TAG}={self.tag}".encode() in (path / "environ").read_bytes():
                    found.append(int(path.name))
        return found

    def beside(self, *command, pid=None):
        """The output of a command in the network namespace of the program, or of one of its processes."""
        user = ["--user", "--preserve-credentials"] if os.geteuid() else []
        command = ["nsenter", *user, f"--target={pid or self.process.pid}", "--net", *map(str, command)]
        return subprocess.run(command, cwd=self.folder, stdout=subprocess.PIPE, text=True, check=True).stdout

    def listening(self, pid=None):
        """Each address:port on which a TCP socket listens there, but for sshd's and Slurm's."""
        lines = self.beside("ss", "-Hltnp", pid=pid).splitlines()
        return [line.split()[3] for line in lines if not re.search(r':22 |"(srun|slurm\w+)"', line)]

    def clean_up(self):
        for pid in self.alive():
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
        if self.process:
            self.process.wait()
