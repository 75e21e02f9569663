"""Pickling for workers that have not run the user's script, or not its guarded part."""

import copyreg
import io
import pickle
import sys
from pkgutil import resolve_name
from typing import Any

from cloudpickle import cloudpickle


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        home = type(value).__module__
        if home in ("random", "numpy.random.mtrand"):
            from fga_deap.base.rng import global_name  # not before, as it loads Numba

            if name := global_name(value):
                return resolve_name, (name,)
        # DEAP's `creator` classes know how to rebuild themselves; copied as plain classes, they break.
        if type(value) in copyreg.dispatch_table:
            return NotImplemented
        # A copy of a kernel is compiled again; one imported by name comes from the cache.
        if home == "numba.core.registry" and value.__module__ != "__main__":
            name = vars(value).get("__name__", "")
            if getattr(sys.modules.get(value.__module__), name, None) is value:
                return name
        return super().reducer_override(value)


def dumps(value: Any) -> bytes:
    """Pickle `value`, with the code and the globals of any lambda, closure or function of the script."""
    file = io.BytesIO()
    try:
        _Pickler(file, pickle.HIGHEST_PROTOCOL).dump(value)
    except Exception:
        # A global such as a lock cannot travel. Send names: a launcher has its workers import the script.
        return pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
    return file.getvalue()


def load_function(pickled: bytes) -> Any:
    """Unpickle a new function with new copies of the script's classes, whose data may have changed."""
    cloudpickle._DYNAMIC_CLASS_TRACKER_BY_ID.clear()
    return pickle.loads(pickled)
