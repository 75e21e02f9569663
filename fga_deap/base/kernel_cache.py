"""Machine code on disk, valid only for the source of the whole package.

Numba's own cache looks at the one file that defines a kernel, and so misses a change in any that it calls.
"""

import hashlib
import inspect
import os
import pickle
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import takewhile
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import caching, serialize

from fga_deap.base.errors import InputError
from fga_deap.base.files import write_atomically


def _source_digest() -> bytes:
    digest = hashlib.sha256(f"{numba.__version__} {np.__version__}".encode())
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        with suppress(OSError):  # an editor's dangling lock link, say
            digest.update(path.read_bytes())
    return digest.digest()


_SOURCE = _source_digest()


class _Files:
    """A file for each signature and CPU. With no index to share, processes may compile side by side."""

    def __init__(self, stem: Path, stamp: bytes, read_only: Sequence[Path] = ()) -> None:
        self.stem, self.stamp, self.read_only = stem, stamp, read_only

    def load(self, key: Any) -> Any:
        """What was saved, or None if that is absent, damaged or from other source."""
        path = self._path(key)
        for folder in *self.read_only, path.parent:
            try:
                stored = (folder / path.name).read_bytes()
            except OSError:
                continue
            if stored[:32] == self._seal(key, stored[32:]):
                return pickle.loads(stored[32:])
        return None

    def save(self, key: Any, data: Any) -> None:
        payload = serialize.dumps(data)
        with suppress(InputError, OSError):  # a full disk only costs the next run its time
            write_atomically(self._path(key), self._seal(key, payload) + payload)

    def exist(self) -> bool:
        """Whether anything was ever saved, be it from other source."""
        folders = *self.read_only, self.stem.parent
        return any(any(folder.glob(f"{self.stem.name}.*.nbc")) for folder in folders)

    def flush(self) -> None:
        for path in self.stem.parent.glob(f"{self.stem.name}.*.nbc"):
            path.unlink(missing_ok=True)

    def _seal(self, key: Any, payload: bytes) -> bytes:
        return hashlib.sha256(self.stamp + repr(key).encode() + payload).digest()

    def _path(self, key: Any) -> Path:
        signature_and_cpu = hashlib.sha256(repr(key[:2]).encode()).hexdigest()[:16]
        return Path(f"{self.stem}.{signature_and_cpu}.nbc")


class _Unchecked:
    """Makes one of Numba's locators accept a folder that cannot be written, as in a container's image."""

    def ensure_cache_path(self) -> None:
        pass


_LOCATORS: list[Any] = caching.CompileResultCacheImpl._locator_classes
# NUMBA_CACHE_DIR, and the folder beside the source.
_READABLE: list[Any] = [type(locator.__name__, (_Unchecked, locator), {}) for locator in _LOCATORS[:2]]


class _Folders(caching.CompileResultCacheImpl):
    _locator_classes = _LOCATORS + _READABLE


class KernelCache(caching.FunctionCache):
    """Numba chooses the folder to write to. Those that it had to pass over are still read.

    Raises RuntimeError if the function has no source file.
    """

    _impl_class = _Folders

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        module = Path(function.__code__.co_filename).stem
        name = f"{module}.{function.__name__}.{sys.implementation.cache_tag}"
        # A kernel outside the package, written with our decorator, must also follow its own file.
        stamp = _SOURCE + (b"" if is_ours(function) else repr(self._impl.locator.get_source_stamp()).encode())
        located = (locator.from_function(function, inspect.getfile(function)) for locator in _READABLE)
        folders = (Path(locator.get_cache_path()) for locator in located if locator)
        passed_over = list(takewhile(Path(self.cache_path).__ne__, folders))
        self._cache_file: Any = _Files(Path(self.cache_path, name), stamp, passed_over)


def writable_folder() -> Path:
    """The folder under which new code is kept; InputError if it would be lost, or go past NUMBA_CACHE_DIR."""
    wanted = os.environ.get("NUMBA_CACHE_DIR")
    for kind in _LOCATORS[: 1 if wanted else None]:
        if locator := kind.from_function(writable_folder, __file__):
            folder = Path(locator.get_cache_path())
            return folder.parents[1] if folder.name == "__pycache__" else folder.parent
    if wanted:
        raise InputError(f"NUMBA_CACHE_DIR names a folder that cannot be written: {wanted}")
    raise InputError("no folder for the compiled code can be written; set NUMBA_CACHE_DIR to one")


def is_ours(function: Any) -> bool:
    """Whether the package defines the function; one that `exec` made has no module."""
    return str(getattr(function, "__module__", None)).startswith("fga_deap.")
