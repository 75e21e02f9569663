"""A task's result or exception, as bytes that can always be sent back."""

import pickle
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import Any


class RemoteTraceback(Exception):
    """The cause given to an exception from a worker: its traceback there, as text."""


def attempt(task: Callable[[], Any], dumps: Callable[[Any], bytes] = pickle.dumps) -> bytes:
    """Run `task` and pack what it returned or raised, for `unwrap`."""
    try:
        return dumps((task(), None))
    except BaseException as error:
        return pickle.dumps((_forms(error, dumps), traceback.format_exc()))
    finally:
        # Workers end by being killed, which would lose what a task printed.
        with suppress(AttributeError, OSError, ValueError):
            sys.stdout.flush()


def unwrap(outcome: bytes) -> Any:
    """Return the result that `attempt` packed, or raise its exception."""
    value, trace = pickle.loads(outcome)
    if trace is None:
        return value
    error: BaseException = RuntimeError(trace.rstrip().rpartition("\n")[2])
    for form in value:
        with suppress(Exception):
            error = pickle.loads(form)
            break
    raise error from RemoteTraceback(f"in a worker\n{trace.rstrip()}")


def _forms(error: BaseException, dumps: Callable[[Any], bytes]) -> list[bytes]:
    """The exception whole, then ever less of it: many do not survive pickling."""
    kind, forms = type(error), []
    for form in error, _Bare(kind, vars(error) | {"args": error.args}), _Bare(kind, {"args": (str(error),)}):
        with suppress(Exception):
            forms.append(dumps(form))
    return forms


class _Bare:
    """Unpickles as an exception without calling its `__init__`, whose arguments need not be its `args`."""

    def __init__(self, kind: type[BaseException], attributes: dict[str, Any]) -> None:
        self.kind, self.attributes = kind, attributes

    def __reduce__(self) -> tuple[Any, ...]:
        return self.kind.__new__, (self.kind,), self.attributes
