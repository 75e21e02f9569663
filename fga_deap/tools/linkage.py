"""Which genes belong together, learned from good individuals, as in GOMEA and P3."""

import random
from collections.abc import Sequence

import numpy as np

from fga_deap.base.batch import vary, with_batch
from fga_deap.base.errors import InputError
from fga_deap.base.individuals import Individual, numeric, to_matrix
from fga_deap.base.rng import numpy_generator

_GENES, _COUPLES = 500, 600  # beyond these a sample is taken, which bounds time and memory
_TRIES = 10

Tree = Sequence[Sequence[int]]


def linkage_tree(individuals: Sequence[Individual] | np.ndarray) -> list[list[int]]:
    """Nested groups of two or more positions, at which these individuals tend to differ together."""
    from scipy.cluster.hierarchy import linkage  # slow to import

    if len(individuals) < 2:
        return []
    rows, rng = numeric(to_matrix(list(individuals))), numpy_generator()
    varied = rng.permutation(np.flatnonzero((rows != rows[0]).any(axis=0)))[:_GENES]
    if len(varied) < 3:
        return [varied.tolist()] if len(varied) == 2 else []
    one, other = rng.permutation(np.transpose(np.triu_indices(len(rows), 1)))[:_COUPLES].T
    differ = (rows[:, varied][one] != rows[:, varied][other]).astype(np.float64)
    # In whole numbers, so that ties are exact and every machine breaks them alike.
    covariance = len(differ) * (differ.T @ differ) - np.outer(counts := differ.sum(axis=0), counts)
    spread = np.sqrt(covariance.diagonal() + 1e-9)
    distances = 2 - (covariance / np.outer(spread, spread))[np.triu_indices(len(varied), 1)]
    groups, heights, dropped = [[gene] for gene in varied.tolist()], [0.0] * len(varied), set()
    for left, right, height, _ in linkage(distances, "average").tolist():
        groups.append(groups[int(left)] + groups[int(right)])
        heights.append(height)
        # A part that is no closer knit than the whole is no group of its own.
        dropped |= {part for part in (int(left), int(right)) if height - heights[part] < 1e-6}
    return [group for index, group in enumerate(groups) if index >= len(varied) and index not in dropped]


def _linkage_batch(matrix: np.ndarray, tree: Tree) -> None:
    for one, other in zip(matrix[::2], matrix[1::2], strict=False):
        differ = set((one != other).nonzero()[0].tolist())
        for group in random.choices(tree, k=_TRIES) if len(tree) and len(differ) > 1 else ():
            if len(differ.intersection(group)) > 1:
                group = list(group)
                if min(group) < 0 or max(group) >= len(one):
                    raise InputError(f"the tree has a group beyond {len(one)} genes: {group!r:.80}")
                one[group], other[group] = other[group], one[group]
                break


@with_batch(_linkage_batch)
def cxLinkage(ind1: Individual, ind2: Individual, tree: Tree) -> tuple[Individual, ...]:
    """Exchange one group of a `linkage_tree` in which the two differ at several genes, if one is found."""
    return vary(_linkage_batch, (ind1, ind2), tree)
