"""The state of a run, into a checkpoint and out of it."""

import random
from typing import Any

import numpy as np
from deap.base import Toolbox

from fga_deap.algorithms import checkpoint as files
from fga_deap.algorithms.checkpoint import Arrays, Checkpoint
from fga_deap.algorithms.codec import Codec
from fga_deap.algorithms.fame import honour
from fga_deap.algorithms.journal import Journal
from fga_deap.algorithms.progress import Progress
from fga_deap.base.errors import InputError
from fga_deap.base.population import Population
from fga_deap.base.stores import Rows

_PROGRESS = ("generation", "evaluations", "seconds", "best_generation", "idle")
_POPULATION = ("record", "proved", "memory")


class Archive:
    """A checkpoint that belongs to one run."""

    def __init__(self, file: Checkpoint, owner: dict[str, Any], toolbox: Toolbox, first: Population) -> None:
        self.file, self.owner = file, (file.label or {}) | owner
        self.model = first.copies(np.array([0]))
        self.codec = Codec(first, toolbox, file.allow_pickle)
        self.codec.encode(first, {})  # refuses what it cannot hold, before anything is evaluated

    def save(self, runs: list[Progress], journal: Journal) -> None:
        """Write the whole state of a run, the global random state included."""
        arrays: Arrays = {}
        states = [
            {name: getattr(run, name) for name in _PROGRESS}
            | {name: getattr(run.population, name) for name in _POPULATION}
            | {
                "held": self.codec.encode(
                    [run.population, run.population.span, run.champion, run.front, run.state], arrays
                )
            }
            for run in runs
        ]
        famous = self.model.like(list(journal.halloffame)) if journal.halloffame else None
        book = journal.logbook
        log = {"records": book, "chapters": book.chapters, "header": book.header}
        header = {
            "owner": self.owner,
            "runs": states,
            "famous": self.codec.encode(famous, arrays),
            "random": random.getstate(),
            "numpy": np.random.get_state(),
            "log": log | {"entries": journal.entries, "stride": journal.stride},
        }
        files.write(self.file, header, arrays)

    def restore(self, runs: list[Progress], journal: Journal) -> bool:
        """Put the stored state into `runs` and `journal`; False if there is no file yet."""
        stored = files.read(self.file, self.owner)
        if stored is None:
            return False
        header, arrays = stored
        files.check_owner(self.file.path, header["owner"], dict.fromkeys(header["owner"]) | self.owner)
        try:
            if header["version"] == 1:
                held, famous = self._version_1(header, arrays, runs)
            else:
                held = [self.codec.decode(state["held"], arrays) for state in header["runs"]]
                famous = self.codec.decode(header["famous"], arrays)
            for run, state, parts in zip(runs, header["runs"], held, strict=True):
                _restore_run(run, state, *parts)
            _restore_log(journal, header["log"])
            if journal.halloffame is not None and famous is not None:
                # Among equals a hall of fame puts the latest first.
                honour(journal.halloffame, famous.take(np.arange(len(famous))[::-1]))
            version, words, gauss = header["random"]
            random.setstate((version, tuple(words), gauss))
            np.random.set_state(tuple(header["numpy"]))
        except InputError as error:
            raise InputError(f"the checkpoint {self.file.path} cannot be resumed: {error}") from None
        except (LookupError, TypeError, ValueError) as error:
            raise files.damaged(self.file) from error
        return True

    def _version_1(
        self, header: dict[str, Any], arrays: Arrays, runs: list[Progress]
    ) -> tuple[list[Any], Any]:
        """It held a matrix of genes, or their lists in the header, and the values of one objective."""
        species = Rows(self.model.members()[0])

        def population(genes: str, scores: Any) -> Population | None:
            if genes in header["objects"]:
                rows = header["objects"][genes]
                matrix = np.array([np.fromiter(row, object) for row in rows])
            elif (matrix := arrays.get(genes)) is None:  # type: ignore[assignment]
                return None
            return self.model.like(species.individuals(matrix, np.ravel(scores)))

        held: list[Any] = [
            [
                population(f"genes{index}", arrays[f"scores{index}"]),
                run.population.span,
                population(f"best{index}", state["record"]),
                None,
                {},
            ]
            for index, (run, state) in enumerate(zip(runs, header["runs"], strict=True))
        ]
        return held, population("famous genes", arrays.get("famous scores"))


def archive_of(
    checkpoint: Any, owner: dict[str, Any], toolbox: Toolbox, progress: Progress
) -> Archive | None:
    """The archive for a loop's `checkpoint` argument."""
    file = files.as_checkpoint(checkpoint)
    return None if file is None else Archive(file, owner, toolbox, progress.population)


def _restore_run(
    run: Progress,
    state: dict[str, Any],
    members: Population,
    span: np.ndarray | None,
    champion: Population | None,
    front: np.ndarray | None,
    own: dict[str, Any],
) -> None:
    population = run.population
    population.data, population.scores, population.species = members.data, members.scores, members.species
    population.span, run.front, run.state = span, front, own
    run.crown(champion)
    for name in _PROGRESS:
        setattr(run, name, state[name])
    for name in _POPULATION:
        setattr(population, name, state[name])
    population.generation = run.generation


def _restore_log(journal: Journal, log: dict[str, Any]) -> None:
    journal.logbook.extend(log["records"])
    for name, chapter in log["chapters"].items():
        journal.logbook.chapters[name].extend(chapter)
    journal.logbook.header, journal.entries, journal.stride = log["header"], log["entries"], log["stride"]
    journal.logbook.buffindex = len(journal.logbook) if journal.verbose else 0
