"""A hook that spends time on a proof as far as one is in sight, and otherwise a little on the bound."""

import numpy as np

from fga_deap.base import clock
from fga_deap.base.batch import evaluated, revise, with_batch
from fga_deap.base.errors import whole_number
from fga_deap.base.individuals import Individual
from fga_deap.base.population import Population
from fga_deap.problems.knapsack.auto.core import Core, check_core
from fga_deap.problems.knapsack.auto.cuts import branch_and_cut
from fga_deap.problems.knapsack.auto.exact_search import STEPS_A_SECOND, exact_search
from fga_deap.problems.knapsack.auto.ladder import Ladder
from fga_deap.problems.knapsack.toolbox import profit

_SLICE = 8_000_000  # steps between looks at the clock
_IN_SIGHT = 8  # times the work of the run so far
_KEEN, _IDLE = 4.0, 0.04  # times the work of the rest of a generation
_SPARSE = 4  # resources an item, up to which cuts close much of the gap
_LARGE = 8  # times the median profit: branching on the item count then does little
_FEW, _FEW_SPARSE = 150, 400  # genes, which HiGHS may settle whatever the gap
_NODES, _NODE_WEIGHTS = 2000, 20_000_000  # the most of HiGHS's first search, and of those times its weights
_HOPELESS = 0.7  # of the gap, left by HiGHS
_ROOT_WEIGHTS = 1000  # of a sparse problem, for which HiGHS's cuts take under a second


def _record(population: Population) -> float:
    """The best profit so far, even if the loop has yet to evaluate its string."""
    offered = population.memory.get("offered", 0)
    return float(max(population.record, np.fmax.reduce(population.scores), offered))


def _conclude(population: Population, core: Core, found: np.ndarray | None, bound: float) -> None:
    """Take in what a search `found`, and its `bound` on the core's strings that beat the record."""
    memory = population.memory
    if found is not None:
        value = profit.batch(found[None], core.packing).item()  # type: ignore[attr-defined]
        if value > _record(population):
            memory["offered"] = value
            population.overwrite(np.nan_to_num(population.scores, nan=np.inf).argmin()[None], found[None])
    memory["bound"] = max(_record(population), min(memory["bound"], max(bound, core.beyond)))


def _in_sight(population: Population, core: Core, ladder: Ladder, pace: int) -> bool:
    so_far = pace * (population.generation or 0) + population.memory.get("proof work", 0) + _SLICE
    record = _record(population)
    return core.beyond <= record and ladder.forecast(core, record) <= _IN_SIGHT * so_far


def _descend(population: Population, core: Core, pace: int) -> bool:
    """Give the ladder its share of a generation; returns whether its end is in sight."""
    memory = population.memory
    ladder = Ladder(**memory.get("ladder", {"reached": memory["bound"], "broken": core.branched}))
    keen = _in_sight(population, core, ladder, pace)
    credit = memory.get("proof credit", _SLICE) + pace * (_KEEN if keen else _IDLE)
    while credit > 0 and ladder.reached > _record(population) and not (ladder.broken or clock.out_of_time()):
        found, spent, _ = ladder.climb(core, _record(population), _SLICE, keen)
        _conclude(population, core, found, ladder.reached)
        memory["proof work"], credit = memory.get("proof work", 0) + spent, credit - spent
        keen = _in_sight(population, core, ladder, pace)
    memory["ladder"], memory["proof credit"] = vars(ladder), min(credit, 0)
    _conclude(population, core, None, ladder.reached)
    return keen and not ladder.broken


def _nodes_due(population: Population, core: Core, second: float) -> int:
    """How many nodes HiGHS should search now; so many generations take a `second`."""
    memory, record, packing = population.memory, _record(population), core.packing
    free, generation = core.undecided(record), population.generation or 0
    weights = max(1, int(np.count_nonzero(packing.weights[free])))
    sparse = weights <= _SPARSE * len(free) and len(core.prices) > 2 * _SPARSE
    if core.beyond > record or not len(free):
        return 0
    gap, typical = (memory["bound"] - record) * packing.scale, np.median(packing.profits[free])
    uneven = bool(packing.profits[free].max() > _LARGE * typical)
    if not (sparse or uneven or memory["ladder"]["broken"]):
        return 0
    if len(free) <= (_FEW_SPARSE if sparse else _FEW) or gap <= (typical if sparse else typical / 2):
        tries = memory.get("cut searches", 0)
        memory["cut searches"], memory["next cuts"] = tries + 1, generation + 3 * second * 6.0**tries
        return min(_NODES, _NODE_WEIGHTS // weights + 1) * 4 ** (tries + uneven)
    if sparse and "root cut" not in memory and generation >= second * weights / _ROOT_WEIGHTS:
        memory["root cut"] = 1
        return 1
    return 0


def _cut(population: Population, core: Core, second: float) -> None:
    memory, generation = population.memory, population.generation or 0
    if generation >= memory.get("next cuts", second / 2) and not clock.out_of_time():
        memory["next cuts"] = generation + second / 4
        if nodes := _nodes_due(population, core, second):
            start = core.packing.bits(population.genes)[np.nan_to_num(population.scores, nan=np.inf).argmax()]
            before = memory["bound"] - _record(population)
            _conclude(population, core, *branch_and_cut(core, start, _record(population), nodes))
            if memory["bound"] - _record(population) > _HOPELESS * before:
                memory["next cuts"] += 5 * (memory["next cuts"] - generation)


def _proof_batch(population: Population, core: Core, pace: int = 500_000) -> None:
    check_core(core)
    pace, memory = whole_number("pace", pace, 1), population.memory
    record = max(population.record, population.scores.max())
    exact_search.batch(population, core, prove=False)  # type: ignore[attr-defined]
    if core.packing.exact:
        memory.setdefault("bound", core.bound * (1 + 1e-12))
        if not _descend(population, core, pace) and memory["bound"] > _record(population):
            _cut(population, core, STEPS_A_SECOND / pace)
        # What was offered counts once it is evaluated, as a user's repair might spoil it.
        population.proved = bool(memory["bound"] <= record)


@with_batch(_proof_batch)
def proof_search(population: list[Individual], core: Core, pace: int = 500_000) -> list[Individual]:
    """`exact_search`, and a branch and bound on the whole core that goes on from generation to generation.

    It lowers the "bound" in the population's memory, and a proof ends our loops. `pace` is what the rest of a
    generation costs, in the steps of `exact_search`: it takes four times that while a proof is in sight, and
    otherwise 4 %. HiGHS takes over on sparse problems, and where sizes vary widely.
    """
    evaluated(population)
    return revise(_proof_batch, population, core, pace)
