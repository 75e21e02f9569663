"""The checkpoint file: a zip of NumPy arrays with a JSON header."""

import io
import json
import os
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from fga_deap.base.errors import InputError, positive_number
from fga_deap.base.files import check_writable, write_atomically

FORMAT, VERSION = "fga-deap checkpoint", 2

Arrays = dict[str, np.ndarray]


@dataclass(frozen=True)
class Checkpoint:
    """A file that a loop writes `every` so many seconds, at its end, and on Ctrl-C or SIGTERM.

    A loop that finds the file resumes from it. The file is refused, and left as it is, unless it has the
    same loop, operators and sizes, and the same `label`: a dict of plain values that says whose it is.
    Individuals that hold objects of other classes than DEAP's and Python's containers need `allow_pickle`.
    Reading such a file can run any code, so allow it only where you alone can write.
    """

    path: str | os.PathLike[str]
    every: float = 5.0
    label: dict[str, Any] | None = None
    allow_pickle: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.path, str | os.PathLike):
            raise InputError(f"a checkpoint needs a path, not {self.path!r}")
        positive_number("the seconds between checkpoints", self.every)
        check_writable(self.path)
        try:
            json.dumps({} | (self.label or {}))
        except (TypeError, ValueError) as error:
            raise InputError(f"a checkpoint's label must be a dict of plain values: {error}") from None


def as_checkpoint(given: Checkpoint | str | os.PathLike[str] | None) -> Checkpoint | None:
    """Loops and `solve` also take a bare path."""
    return given if given is None or isinstance(given, Checkpoint) else Checkpoint(given)


def write(checkpoint: Checkpoint, header: dict[str, Any], arrays: Arrays) -> None:
    """Replace the file in one step."""
    # A zip's list of members has no checksum.
    header = {"format": FORMAT, "version": VERSION, "arrays": sorted(arrays)} | header
    try:
        text = json.dumps(header, default=lambda value: value.tolist())
    except (AttributeError, TypeError) as error:
        raise InputError(f"a checkpoint holds only numbers, text and lists as statistics: {error}") from None
    buffer = io.BytesIO()
    np.savez(buffer, header=np.frombuffer(text.encode(), np.uint8), **arrays)  # type: ignore[arg-type]
    write_atomically(checkpoint.path, buffer.getvalue())


def read(checkpoint: Checkpoint, expected: dict[str, Any]) -> tuple[dict[str, Any], Arrays] | None:
    """The header and arrays of a file whose owner agrees with `expected`, or None if there is no file."""
    path = Path(checkpoint.path)
    if not path.exists():
        return None
    try:
        with zipfile.ZipFile(path) as archive:  # reading a whole member verifies its checksum
            members = {name.removesuffix(".npy"): archive.read(name) for name in archive.namelist()}
        arrays = {name: np.load(io.BytesIO(member), allow_pickle=False) for name, member in members.items()}
        header = json.loads(arrays.pop("header").tobytes())
        version = int(header["version"])
        if header["format"] != FORMAT:
            raise ValueError("another format")
        if version <= VERSION and (
            header["arrays"] != sorted(arrays) or not isinstance(header["owner"], dict)
        ):
            raise ValueError("a part is missing")
    except Exception as error:  # zipfile and NumPy answer damage with many kinds of exception
        raise damaged(checkpoint) from error
    if version > VERSION:
        raise InputError(f"the checkpoint {path} has format version {version}; upgrade fga-deap to read it")
    check_owner(path, header["owner"], expected)
    return header, arrays


def check_owner(path: str | os.PathLike[str], owner: dict[str, Any], expected: dict[str, Any]) -> None:
    """Refuse a file whose owner differs in one of the expected entries."""
    for key, value in json.loads(json.dumps(expected)).items():
        if owner.get(key) != value:
            raise InputError(
                f"the checkpoint {path} belongs to another run: "
                f"its {key} is {owner.get(key)!r}, not {value!r}"
            )


def damaged(checkpoint: Checkpoint) -> InputError:
    """The refusal of a file that cannot be read."""
    return InputError(
        f"the checkpoint {checkpoint.path} is damaged or is no checkpoint; move it away to start anew"
    )
