"""The MILP near the LP: on all that reduced costs leave open, which is a proof, or on the most doubtful."""

import numpy as np

from fga_deap.base.batch import evaluated, revise, with_batch
from fga_deap.base.errors import whole_number
from fga_deap.base.individuals import Individual
from fga_deap.base.population import Population
from fga_deap.base.rng import numpy_generator
from fga_deap.problems.knapsack.ruled.coding import Coding, check_coding
from fga_deap.problems.knapsack.ruled.toolbox import measure
from fga_deap.problems.rules.clash import infeasible
from fga_deap.problems.rules.milp import optimise
from fga_deap.problems.rules.search import ON_A_PART


def open_ranges(coding: Coding, record: float) -> tuple[np.ndarray, np.ndarray]:
    """The ranges of the model's variables that hold every solution as good as `record`."""
    model, reduced = coding.model, coding.relaxed.reduced
    ranges = model.system.narrowed(np.zeros(len(model), np.int64), model.highest)
    assert ranges is not None  # or the LP would have said so
    low, high = ranges
    terms = np.append(
        np.concatenate(coding.relaxed.prices) * model.system.limits, np.maximum(reduced * low, reduced * high)
    )
    gap = max(0.0, terms.sum() - record) + 1e-9 * (np.abs(terms).sum() + abs(record))
    with np.errstate(over="ignore"):
        reach = np.minimum((gap + 1e-300) / np.maximum(np.abs(reduced), 1e-320), high - low).astype(np.int64)
    return np.where(reduced > 0, high - reach, low), np.where(reduced > 0, high, low + reach)


def _doubted_ranges(coding: Coding, genes: np.ndarray, row: int, size: int) -> tuple[np.ndarray, np.ndarray]:
    """Ranges that free `size` items, mostly those in which a row differs from the others or from the LP."""
    rng, pieces, best = numpy_generator(), coding.pieces, coding.pieces.variables(genes[row])
    dissent = (genes[rng.integers(len(genes), size=10)] != genes[row]).mean(axis=0)
    doubt = np.abs(genes[row] - coding.shares) + 0.1 * np.exp(-coding.doubtful.argsort() / size)
    urge = np.bincount(pieces.items, (dissent + doubt) / np.sqrt(rng.exponential(size=coding.length)))
    free = np.zeros(len(best), bool)
    free[(-urge).argsort(kind="stable")[:size]] = True
    free[len(urge) :] = free[pieces.counted]
    return best * ~free, np.where(free, coding.model.highest, best)


def _near_batch(
    population: Population, coding: Coding, size: int = 300, wait: int = 50, nodes: int = 200
) -> None:
    model, memory, generation = check_coding(coding).model, population.memory, population.generation
    size, wait = whole_number("size", size, 1), whole_number("wait", wait, 1)
    if population.proved or (generation is not None and generation < memory.get("next milp", wait)):
        return
    failures = int(memory.get("milp failures", 0))
    nodes = whole_number("nodes", nodes, 1) * 2**failures
    genes, row = coding.bits(population.genes), int(population.scores.argmax())
    record, best = max(population.record, population.scores[row]), coding.pieces.variables(genes[row])
    if record < coding.floor:
        found, _, proved = optimise(model, best, nodes=nodes, first=len(model) > size)
        if proved and found is None:
            raise infeasible(model)
    elif np.count_nonzero(np.less(*(ranges := open_ranges(coding, record)))) <= size:
        found, _, proved = optimise(model, best, *ranges, nodes)
    else:
        ranges = _doubted_ranges(coding, genes, row, size)
        found, proved = optimise(model, best, *ranges, nodes, **ON_A_PART).x, False  # type: ignore[arg-type]
    gain = -np.inf if found is None else model.value(found) - record
    memory["milp failures"] = failures = failures + int(gain <= 1e-12 * abs(record))
    memory["next milp"] = (generation or 0) + wait * 4**failures
    if found is None:
        return
    string = coding.pieces.genes(found)[None]
    # Rows with too many digits were rounded for the kernels, which may then refuse an answer that just fits.
    population.proved = bool(proved and gain >= -1e-12 * abs(record) and measure(string, coding)[1][0] == 0)
    if not (found == best).all():
        population.overwrite(np.array([population.scores.argmin()]), string)


@with_batch(_near_batch)
def milp_near_lp(
    population: list[Individual], coding: Coding, size: int = 300, wait: int = 50, nodes: int = 200
) -> list[Individual]:
    """A `milp_search` that knows the LP; a better answer replaces the worst member, in place.

    Where reduced costs fix all but `size` items it takes those, and a proof then ends our loops. Otherwise it
    frees so many doubtful ones. While there is no feasible answer it looks for one, or raises Infeasible.
    It acts after `wait` generations, for up to `nodes` nodes; each failure makes both longer.
    """
    evaluated(population)
    return revise(_near_batch, population, coding, size, wait, nodes)
