"""One run of a benchmark, and the file that keeps them: a line of JSON each, only ever added to."""

import errno
import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any, BinaryIO

from fga_deap.base.errors import InputError

VERSION = 1
_OPENING = b'{"version": '
_NUMBERS = ("seed", "value", "bound", "evaluations", "generations", "best_generation", "seconds")

Key = tuple[str, str, str, str, int]


@dataclass(frozen=True)
class Run:
    """One algorithm on one instance with one seed. Fields shared with `Result` mean the same.

    `settings` spells the algorithm out, and `budget` holds the limits that were given. `trace` has
    [evaluations, best fitness] at improvements. A run that failed has its traceback in `error`.
    `assignment` is kept only under capacities, where the solution does not imply it.
    """

    instance: str
    fingerprint: str
    algorithm: str
    settings: str
    budget: dict[str, float]
    seed: int
    value: float = 0
    bound: float = 0
    evaluations: int = 0
    generations: int = 0
    best_generation: int = 0
    seconds: float = 0
    stopped_by: str = ""
    error: str | None = None
    notes: list[str] = field(default_factory=list)
    libraries: dict[str, str] = field(default_factory=dict, repr=False)
    solution: list[Any] = field(default_factory=list, repr=False)
    trace: list[list[float]] = field(default_factory=list, repr=False)
    assignment: list[int] | None = field(default=None, repr=False)


def key_of(run: Run) -> Key:
    """What a stored run must share with a wanted one to stand for it."""
    return run.fingerprint, run.algorithm, run.settings, json.dumps(run.budget, sort_keys=True), run.seed


class RunsFile:
    """The runs of an open file; without a file, of this call alone."""

    def __init__(self, file: BinaryIO | None = None) -> None:
        self._file = file
        self.runs: dict[Key, Run] = {}
        if file:
            self._load(file)

    def add(self, run: Run) -> None:
        """Keep a run, on disk before this returns."""
        self._keep(run)
        if self._file:
            line = memoryview(f"{json.dumps({'version': VERSION} | asdict(run))}\n".encode())
            try:
                while line:
                    line = line[self._file.write(line) :]
                os.fsync(self._file.fileno())
            except OSError as error:
                raise InputError(f"cannot write {self._file.name}: {error.strerror}") from error

    def _keep(self, run: Run) -> None:
        earlier = self.runs.get(key_of(run))
        if earlier is None or earlier.error:
            self.runs[key_of(run)] = run

    def _load(self, file: BinaryIO) -> None:
        file.seek(0)
        content = file.read()
        *lines, tail = content.split(b"\n")
        torn = _is_torn(tail)
        for number, line in enumerate(lines if torn else [*lines, tail], 1):
            if line.strip():
                self._keep(_parsed(line, f"{file.name}, line {number}"))
        if torn:
            file.truncate(len(content) - len(tail))
        elif tail:
            file.write(b"\n")


def make_folder(folder: Path) -> None:
    """Make the output folder unless it exists."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = "it is a file, not a folder" if folder.is_file() else error.strerror
        raise InputError(f"cannot write into {folder}: {cause}") from error


@contextmanager
def open_runs(folder: Path | None) -> Iterator[RunsFile]:
    """Open `runs.jsonl` in a folder, making both if need be, for this process alone."""
    if folder is None:
        yield RunsFile()
        return
    path = folder / "runs.jsonl"
    make_folder(folder)
    try:
        file = path.open("a+b", buffering=0)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from error
    with file:
        _lock(file)
        yield RunsFile(file)


def _lock(file: BinaryIO) -> None:
    if sys.platform == "win32":
        return
    import fcntl

    try:
        # Unlike flock, this lock does not live on in forked workers.
        fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        if error.errno in (errno.EACCES, errno.EAGAIN):  # any other error: a file system without locks
            raise InputError(f"{file.name} is in use by another benchmark") from None


def _is_torn(tail: bytes) -> bool:
    """Whether the bytes after the last newline are the start of a line of ours. A power cut leaves zeros."""
    try:
        json.loads(tail)
    except ValueError:
        return bool(tail) and _OPENING.startswith(tail.rstrip(b"\0")[: len(_OPENING)])
    return False


def _parsed(line: bytes, place: str) -> Run:
    try:
        record = json.loads(line)
        if (version := record["version"]) == VERSION:
            record.setdefault("assignment", None)  # the first release wrote none, and ignores one
            run = Run(**{part.name: record[part.name] for part in fields(Run)})
            hash(key_of(run))
            if all(isinstance(record[name], int | float) for name in _NUMBERS):
                return run
    except (ValueError, TypeError, KeyError):
        version = VERSION
    if version != VERSION:
        raise InputError(f"{place}: this fga-deap reads version {VERSION} of the runs file, not {version!r}")
    raise InputError(f"{place}: this is not a run; delete the line, or choose another output folder")
