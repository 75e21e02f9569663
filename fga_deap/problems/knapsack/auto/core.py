"""The core of a knapsack: the items about which the LP is least sure, with a start and a mutation for it."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from deap.base import Toolbox

from fga_deap.base.batch import population_of, rewrite, with_batch
from fga_deap.base.errors import InputError, whole_number
from fga_deap.base.individuals import Bits, Individual
from fga_deap.base.rng import numpy_generator, streams
from fga_deap.problems.knapsack.auto.large_items import FREE, decide_large_items, large_sizes
from fga_deap.problems.knapsack.packing import Packing
from fga_deap.problems.knapsack.problem import Knapsack
from fga_deap.problems.knapsack.relaxation import Relaxation, binds_once, relax, target_under
from fga_deap.problems.knapsack.strings import flip_doubtful
from fga_deap.problems.knapsack.toolbox import packing_toolbox, repair

_MOST_WEIGHTS = 500_000  # in a core that has grown
_MOST_UNEVEN = 5000  # items that all enter the core if their sizes vary widely


@dataclass(frozen=True, eq=False)
class Core:
    """A packing of the doubtful items; the others stay as the LP has them.

    No solution beats `bound`, and a profit of `target` is optimal. Going against the LP, whose duals are the
    `prices`, costs at least a gene's `regret`, and on any other item at least `outside`; that is -inf once
    branching has fixed large items. `doubtful` lists the genes, least regret first, `inner` of them in doubt.
    A `whole` core has a gene for every item; it may have been widened to that from the first `near`.
    """

    packing: Packing
    bound: float
    target: float
    regret: np.ndarray
    outside: float
    doubtful: np.ndarray
    inner: int
    prices: np.ndarray
    near: int | None = None
    whole: bool = False

    @classmethod
    def of(cls, problem: Knapsack, breadth: int = 4, complete: bool = False, roomy: bool = False) -> Self:
        """The core of a few hundred items: more for a very large problem, and `breadth` a resource.

        A `complete` core has every item in which a better solution than the greedy one could differ. A
        `roomy` one is whole where some of a few thousand items dwarf the rest, which a proof then needs.
        """
        if not isinstance(problem, Knapsack):
            raise InputError(f"a core needs a Knapsack, not {type(problem).__name__}")
        if problem.ruled:
            raise InputError(f"a core cannot honour {', '.join(problem.features)}; use Coding.of(problem)")
        resources, items = problem.weights.shape
        nothing = np.zeros(items, bool)
        rest, free = _remainder(problem, nothing, ~nothing)
        root = relaxation = relax(rest, by_sorting=complete and binds_once(problem))
        decided, bound = (np.full(items, FREE), root.bound) if complete else decide_large_items(rest, root)
        if branched := (decided != FREE).any():
            rest, free = _remainder(problem, decided == 1, decided == FREE)
            relaxation = relax(rest)
        ranked = (-np.where(decided == 1, np.inf, relaxation.utility)).argsort(kind="stable")
        chosen = (relaxation.x > 1 - 1e-9) & free | (decided == 1)
        cut_short = not math.isclose(rest.profits @ relaxation.x, relaxation.bound, rel_tol=1e-6)
        string = chosen[None, ranked].astype(np.int8)
        everything = Packing.of(problem, ranked, chosen)
        repair.batch(string, everything, refill=cut_short)  # type: ignore[attr-defined]
        chosen[ranked] = string[0]

        regret = np.where(free, np.maximum(np.where(chosen, 1, -1) * relaxation.reduced, 0), np.inf)
        regret[regret < 1e-9 * problem.profits] = 0
        # Among equal regrets, the LP's fractional items come first, then both sides by turns.
        turn = np.where(chosen, chosen.cumsum(), (~chosen).cumsum()) * (chosen | (relaxation.x < 1e-9))
        order = np.lexsort((turn, regret))
        size = max(256, 100 + whole_number("breadth", breadth) * resources, int(6 * math.sqrt(items)))
        size = max(size, _enough_for_the_hole(rest, relaxation, order[: free.sum()], chosen))
        if complete:
            repair.batch(string, everything)  # type: ignore[attr-defined]
            greedy = float(problem.profits[ranked[string[0] != 0]].sum(dtype=np.float64))
            size = max(size, int(np.count_nonzero(regret <= bound * (1 + 2e-9) - greedy)))
        size = min(size, max(1, free.sum())) if branched else size
        near = size
        if roomy and items <= _MOST_UNEVEN and (branched or large_sizes(rest, root).any()):
            size = max(size, items * (problem.weights.size <= _MOST_WEIGHTS))
        place = order.argsort()
        genes = ranked[place[ranked] < size]
        return cls(
            packing=Packing.of(problem, genes, chosen),
            bound=bound,
            target=min(root.target, target_under(bound, root.step)) if branched else root.target,
            regret=regret[genes],
            outside=-np.inf if branched else regret[order[size]] if size < items else np.inf,
            doubtful=place[genes].argsort(),
            inner=min(len(genes), 40 + 2 * resources),
            prices=relaxation.prices,
            near=near,
            whole=size >= items,
        )

    @property
    def branched(self) -> bool:
        """Whether regrets and prices hold only beside the choice that was made among the large items."""
        return bool(self.outside == -np.inf)

    @property
    def beyond(self) -> float:
        """A bound on the solutions that no string of the core stands for."""
        return -math.inf if self.whole else float(self.bound * (1 + 1e-9) - self.outside)

    def undecided(self, record: float) -> np.ndarray:
        """The genes in which a string that beats the `record` can go against the LP."""
        return np.flatnonzero(self.branched | (self.regret <= self.bound * (1 + 1e-9) - record))

    def toolbox(self) -> Toolbox:
        """A toolbox whose genes are the core's items; `decode` adds the fixed ones."""
        toolbox = packing_toolbox(self.packing)
        toolbox.register("individual", near_lp, core=self)
        toolbox.register("population", population_of, Bits, toolbox.individual)
        return toolbox


def _remainder(problem: Knapsack, taken: np.ndarray, free: np.ndarray) -> tuple[Knapsack, np.ndarray]:
    """The problem that is left beside the `taken` items, and which of the `free` ones still fit in it.

    The others get no profit, or the LP would take a part of one and price everything by it.
    """
    room = np.maximum(problem.capacities - problem.weights[:, taken].sum(axis=1), 0)
    free = free & (problem.weights <= room[:, None]).all(axis=0)
    return problem if free.all() else Knapsack(problem.profits * free, problem.weights, room), free


def _enough_for_the_hole(
    problem: Knapsack, relaxation: Relaxation, order: np.ndarray, chosen: np.ndarray
) -> int:
    """How many items of `order` can fill the room of those that the LP splits, or make room for one.

    Small items have small regrets, so where sizes vary widely a few hundred may weigh next to nothing.
    """
    sizes, x = problem.profits - relaxation.reduced, relaxation.x
    split = ~chosen & (x > 1e-9)
    needs = (~chosen & ~split, sizes[split] @ x[split]), (chosen, sizes[split].max(initial=0))
    counts = []
    for side, need in needs:
        reached = (sizes * side)[order].cumsum()
        counts.append(int(reached.searchsorted(min(need, reached.max(initial=0)))) + 1)
    return min(max(counts), _MOST_WEIGHTS // max(16, len(problem.capacities)))


def check_core(core: Core) -> None:
    """Refuse anything else, such as the problem itself."""
    if not isinstance(core, Core):
        raise InputError(f"core must come from Core.of(problem), but is a {type(core).__name__}")


def _start_batch(count: int, core: Core) -> np.ndarray:
    genes = np.tile(core.packing.reference[: len(core.regret)], (count, 1))
    chances = 0.25 * (1 - np.arange(core.inner) / core.inner)
    genes[:, core.doubtful[: core.inner]] ^= numpy_generator().random((count, core.inner)) < chances
    repair.batch(genes, core.packing)  # type: ignore[attr-defined]
    return genes


@with_batch(_start_batch)
def near_lp(core: Core) -> Bits:
    """A new feasible string: the LP's, with doubtful genes flipped at random."""
    return Bits(_start_batch(1, core)[0].tolist())


def _doubtful_batch(genes: np.ndarray, core: Core, flips: int = 2) -> None:
    check_core(core)
    with core.packing.editing(genes) as bits:
        flip_doubtful(bits, core.doubtful, core.inner, whole_number("flips", flips), streams(len(genes)))


@with_batch(_doubtful_batch)
def mutDoubtful(individual: Individual, core: Core, flips: int = 2) -> tuple[Individual]:
    """Flip `flips` random genes, mostly among those with the least regret."""
    return rewrite(_doubtful_batch, individual, core, flips)
