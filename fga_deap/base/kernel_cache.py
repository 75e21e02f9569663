"""Machine code on disk, valid only for the source of the whole package.

Numba's own cache looks at the one file that defines a kernel, and so misses a change in any that it calls.
"""

import hashlib
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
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

    def __init__(self, stem: Path, stamp: bytes) -> None:
        self.stem, self.stamp = stem, stamp

    def load(self, key: Any) -> Any:
        """What was saved, or None if that is absent, damaged or from other source."""
        try:
            stored = self._path(key).read_bytes()
        except OSError:
            return None
        seal, payload = stored[:32], stored[32:]
        return pickle.loads(payload) if seal == self._seal(key, payload) else None

    def save(self, key: Any, data: Any) -> None:
        payload = serialize.dumps(data)
        with suppress(InputError, OSError):  # a full disk only costs the next run its time
            write_atomically(self._path(key), self._seal(key, payload) + payload)

    def flush(self) -> None:
        for path in self.stem.parent.glob(f"{self.stem.name}.*.nbc"):
            path.unlink(missing_ok=True)

    def _seal(self, key: Any, payload: bytes) -> bytes:
        return hashlib.sha256(self.stamp + repr(key).encode() + payload).digest()

    def _path(self, key: Any) -> Path:
        signature_and_cpu = hashlib.sha256(repr(key[:2]).encode()).hexdigest()[:16]
        return Path(f"{self.stem}.{signature_and_cpu}.nbc")


class KernelCache(caching.FunctionCache):
    """Numba chooses the folder, and raises RuntimeError if it can write to none."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        module = Path(function.__code__.co_filename).stem
        name = f"{module}.{function.__name__}.{sys.implementation.cache_tag}"
        # A kernel outside the package, written with our decorator, must also follow its own file.
        stamp = _SOURCE + (b"" if is_ours(function) else repr(self._impl.locator.get_source_stamp()).encode())
        self._cache_file: Any = _Files(Path(self.cache_path, name), stamp)


def is_ours(function: Any) -> bool:
    """Whether the package defines the function; one that `exec` made has no module."""
    return str(getattr(function, "__module__", None)).startswith("fga_deap.")
