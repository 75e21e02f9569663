"""What a run reports: DEAP's logbook, statistics and hall of fame."""

from functools import partial
from typing import Any

from deap.tools import Logbook

from fga_deap.algorithms.fame import honour
from fga_deap.algorithms.progress import Progress
from fga_deap.algorithms.steps import Record
from fga_deap.base.errors import whole_number

_COLUMNS = (
    "gen",
    "nevals",
    "best",
    "t1",
    "t2",
    "t3",
    "pc",
    "pm",
    "crossover",
    "mutation",
    "stall",
    "busiest",
)


class Journal:
    """Keeps the books of a run. Past `limit` records, the logbook keeps every 2nd, then every 4th, ..."""

    def __init__(self, stats: Any, halloffame: Any, verbose: bool, limit: int | None) -> None:
        self.stats, self.halloffame, self.verbose = stats, halloffame, verbose
        self.limit = None if limit is None else whole_number("log_limit", limit, 2)
        self.witness = None if halloffame is None else partial(honour, halloffame)
        self.logbook = Logbook()
        self.entries = 0  # offered so far, kept or not
        self.stride = 1

    def enter(self, record: Record, progress: Progress) -> None:
        """Note one generation."""
        if self.limit is not None and self._is_due(progress):
            self._make_room(self.limit)
        if self._is_due(progress):
            if self.stats is None:
                self.logbook.append(record)
            else:
                self.logbook.record(**record | self.stats.compile(progress.population.members()))
            if self.logbook.header is None:
                fields = [] if self.stats is None else self.stats.fields
                self.logbook.header = [
                    name for name in _COLUMNS if name in record and name not in fields
                ] + fields
            for name, chapter in self.logbook.chapters.items():
                if chapter.header is None and isinstance(self.stats, dict) and name in self.stats:
                    chapter.header = self.stats[name].fields  # or else it repeats all the loop's columns
            if self.verbose:
                print(self.logbook.stream)
        self.entries += 1

    def _is_due(self, progress: Progress) -> bool:
        return self.entries % self.stride == 0 or bool(progress.stopped_by)

    def _make_room(self, limit: int) -> None:
        regular = -(-self.entries // self.stride)
        if len(self.logbook) > regular:  # a resumed run: its last record was kept only for being the last
            self._keep(slice(regular))
        while len(self.logbook) >= limit:
            self.stride *= 2
            self._keep(slice(0, None, 2))

    def _keep(self, records: slice) -> None:
        for book in (self.logbook, *self.logbook.chapters.values()):
            book[:] = book[records]
            book.buffindex = min(book.buffindex, len(book))
