"""How bit strings stand for the solutions of a knapsack with rules, and what the LP says of each gene."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.sparse import csr_array, vstack

from fga_deap.base.bare import bare_kernel
from fga_deap.base.decimals import to_integers
from fga_deap.base.errors import InputError
from fga_deap.base.simd import BLOCK, padded
from fga_deap.problems.knapsack.data import KnapsackData
from fga_deap.problems.knapsack.model import counted, model_of, relax_model
from fga_deap.problems.knapsack.relaxation import target_under
from fga_deap.problems.knapsack.ruled.moves import MOVED, State, System, load, move, new_state, settle, undo
from fga_deap.problems.knapsack.ruled.pieces import Pieces
from fga_deap.problems.knapsack.strings import Strings
from fga_deap.problems.rules.bound import Relaxed
from fga_deap.problems.rules.model import Model

_FEW_ROWS = 64


@dataclass(frozen=True, eq=False)
class Coding(Strings):
    """A knapsack's `model` over genes, one an item or a few `pieces` of its quantity.

    No solution beats `bound` or falls below `floor`, and a profit of `target` is optimal. The profits of the
    `system` are multiples of `unit`, and `scale` times the user's. The LP takes `shares` of the genes, and
    gives the dense rows `prices`. `order` lists the genes from the most wanted to the least, and `doubtful`
    from the least regret at going against the LP; `inner` of those are in doubt.
    """

    model: Model
    relaxed: Relaxed
    pieces: Pieces
    system: System
    scale: float
    unit: float
    bound: float
    target: float
    floor: float
    shares: np.ndarray
    prices: np.ndarray
    order: np.ndarray
    doubtful: np.ndarray
    inner: int

    @classmethod
    def of(cls, problem: KnapsackData) -> Self:
        """Solve the LP, and lay the rows out for the kernels. Raises Infeasible if the LP is."""
        if not isinstance(problem, KnapsackData):
            raise InputError(f"a coding needs a Knapsack, not {type(problem).__name__}")
        model = model_of(problem)
        relaxed = relax_model(model)
        pieces, shares = Pieces.around(relaxed.x, model.highest, counted(problem))
        rows, limits, prices, dense = _rows(model, pieces, relaxed.prices)
        sizes, scale, exact = to_integers(np.abs(problem.profits))
        profits = np.copysign(sizes, problem.profits)[pieces.items] * pieces.units
        unit, prices = float(np.gcd.reduce(sizes) or 1), prices[dense] * scale
        system = _system(profits, rows, limits, dense, prices, shares > 0.5 + 1e-6)

        losses, start = np.empty(len(shares)), system.reference[None, : len(shares)]
        _rate_moves(system, new_state(system), start, losses, np.zeros(1, np.uint64))
        ranks = np.where(start[0], 1, -1) * losses / scale
        regret = np.where(np.minimum(shares, 1 - shares) > 1e-2, 0, np.maximum(losses, 0) / scale)
        bound = relaxed.bound
        return cls(
            length=len(shares),
            model=model,
            relaxed=relaxed,
            pieces=pieces,
            system=system,
            scale=scale,
            unit=unit,
            bound=bound,
            target=target_under(bound + 1e-14 * abs(bound), unit / scale * exact),
            floor=float(profits[profits < 0].sum()) / scale,
            shares=shares,
            prices=prices,
            order=np.lexsort((-ranks, -shares.round(2))),
            doubtful=np.lexsort((np.random.default_rng(0).random(len(shares)), regret)),
            inner=min(len(shares), 40 + 2 * len(prices)),
        )


def check_coding(coding: Coding) -> Coding:
    """Refuse anything else, such as the problem itself."""
    if not isinstance(coding, Coding):
        raise InputError(f"coding must come from Coding.of(problem), but is a {type(coding).__name__}")
    return coding


def _rows(
    model: Model, pieces: Pieces, duals: list[np.ndarray]
) -> tuple[csr_array, np.ndarray, np.ndarray, np.ndarray]:
    """The rows that a string could break, in integers; their limits and prices; and which are dense."""
    parts = []
    for block, (rows, prices) in enumerate(zip(model.rows, duals, strict=True)):
        values, limits, _ = rows.integers(model.highest)
        sizes = [
            np.bincount(rows.owners, np.abs(one.astype(float)), len(rows)) for one in (rows.values, values)
        ]
        matrix = csr_array((values, rows.columns, rows.starts), (len(rows), len(model))) @ pieces.matrix
        lengths = np.diff(rows.starts)
        # Amounts are traded against each other, and so is a count with room to spare.
        traded = np.full(len(rows), True) if block % 2 == 0 else (lengths > 16) & (np.abs(limits) > 1)
        parts.append((matrix, limits, prices * sizes[0] / np.maximum(sizes[1], 1), traded))
    matrix = vstack([part[0] for part in parts], "csr")
    matrix.eliminate_zeros()
    matrix.sort_indices()
    limits, prices, traded = (np.concatenate(column) for column in list(zip(*parts, strict=True))[1:])
    kept = np.flatnonzero(matrix.maximum(0).sum(axis=1) > limits)
    matrix, traded = matrix[kept], traded[kept]
    dense = traded & ((traded.sum() <= _FEW_ROWS) | (8 * np.diff(matrix.indptr) >= matrix.shape[1]))
    return matrix, limits[kept], prices[kept], dense


def _system(
    profits: np.ndarray,
    rows: csr_array,
    limits: np.ndarray,
    dense: np.ndarray,
    prices: np.ndarray,
    reference: np.ndarray,
) -> System:
    table, by_row, left = rows[dense].toarray(), rows[~dense], limits - rows @ reference.astype(np.int64)
    by_gene = by_row.tocsc()
    usual = np.abs(table).sum(axis=1) / np.maximum(np.count_nonzero(table, axis=1), 1)
    lines = [
        part.astype(kind)
        for one in (by_gene, by_row)
        for part, kind in ((one.indptr, np.int64), (one.indices, np.uint32), (one.data, np.int64))
    ]
    # A spare row of zeros keeps the vectors from being empty.
    spare = int(len(table) == 0)
    return System(  # type: ignore[call-arg]
        np.append(profits, profits[reference].sum()),
        profits - (prices[:, None] * table).sum(axis=0),
        padded(np.pad(table.T, ((0, 1), (0, spare))), np.int64),
        1 / np.maximum(usual, 1),
        *lines,
        np.pad(reference.astype(np.int8), (0, -len(profits) % BLOCK)),
        padded(np.pad(left[dense], (0, spare)), np.int64),
        left[~dense],
    )


@bare_kernel
def _rate_moves(system: System, state: State, start: np.ndarray, losses: np.ndarray, rng: np.ndarray) -> None:
    """What it costs at the LP's prices to go against `start` in each gene, with all that this forces."""
    keeps = load(system, state, start, np.int64(0)) or settle(system, state, rng)
    for gene in range(len(losses)):
        losses[gene] = (2 * start[0, gene] - 1) * system.worth[gene]
        if state.bits[0, gene] != start[0, gene]:
            losses[gene] = 0
        elif keeps and move(system, state, gene, rng):
            losses[gene] = 0
            for place in range(state.tally[MOVED]):
                losses[gene] += (1 - 2 * state.bits[0, state.moved[place]]) * system.worth[state.moved[place]]
            undo(system, state)
        elif keeps:
            losses[gene] = np.inf
