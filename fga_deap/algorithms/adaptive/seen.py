"""Which individuals have been evaluated."""

import numpy as np


class Seen:
    """The keys of the latest `limit` individuals.

    It needs no fitness: a repeat cannot beat the best of the run, so the search just draws again.
    """

    def __init__(self, limit: int, keys: np.ndarray | None = None, count: int = 0) -> None:
        """`keys` and `count` are an earlier `state`."""
        earlier = [] if keys is None else np.roll(keys, -count if count > len(keys) else 0).tolist()
        self.limit, self._ring = limit, np.zeros(min(limit, 1024), np.uint64)
        self._known: set[int] = set()
        self._count = 0
        for key in earlier:
            self.add(key)

    @property
    def is_full(self) -> bool:
        """Whether each new key pushes out the oldest."""
        return self._count >= self.limit

    def add(self, key: int) -> bool:
        """Whether the key is new; it is known from now on."""
        if key in self._known:
            return False
        if self.limit:
            place = self._count % self.limit
            if self.is_full:
                self._known.remove(int(self._ring[place]))
            elif place == len(self._ring):
                self._ring = np.resize(self._ring, min(self.limit, 2 * place))
            self._ring[place] = key
            self._known.add(key)
            self._count += 1
        return True

    def state(self) -> tuple[np.ndarray, int]:
        """All that there is to save."""
        return self._ring[: self._count], self._count
