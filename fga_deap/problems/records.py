"""The records in which a problem describes a solution, for summaries, JSON and sheets."""

from collections.abc import Sequence
from typing import Any

import numpy as np

Record = dict[str, Any]
Details = dict[str, list[Record]]


def record(index: int, names: Sequence[str] | None, **figures: Any) -> Record:
    """A 0-based `index`, a `name` that is None if unknown, and the figures as plain Python numbers."""
    plain = {key: _plain(value) for key, value in figures.items()}
    return {"index": int(index), "name": names[index] if names else None, **plain}


def _plain(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, list):
        return [_plain(each) for each in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value
