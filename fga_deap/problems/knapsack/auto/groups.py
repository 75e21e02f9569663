"""A sparse knapsack as a graph of genes and resources, and a crossover that follows it."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from fga_deap.base.batch import vary, with_batch
from fga_deap.base.compiler import kernel
from fga_deap.base.individuals import Individual
from fga_deap.base.rng import below, streams
from fga_deap.problems.knapsack.auto.core import Core, check_core


class Links(NamedTuple):
    """Gene g uses `resources[first[g] : first[g + 1]]`; resource r has `users[head[r] : head[r + 1]]`."""

    first: np.ndarray
    resources: np.ndarray
    amounts: np.ndarray
    head: np.ndarray
    users: np.ndarray  # least regret first


@lru_cache(1)
def links_of(core: Core) -> Links:
    """The links of a core."""
    weights = core.packing.weights[:-1, : len(core.prices)]
    by_gene, by_resource = csr_array(weights), csr_array(weights[core.doubtful].T)
    parts = (
        by_gene.indptr,
        by_gene.indices,
        by_gene.data,
        by_resource.indptr,
        core.doubtful[by_resource.indices],
    )
    return Links(*(part.astype(np.int64) for part in parts))


@kernel
def _gather(links: Links, start: int, differs: np.ndarray, group: np.ndarray) -> int:
    """Fill `group` with the genes linked to `start` through others that differ, nearest first.

    Returns their number, and clears them in `differs`.
    """
    group[0], differs[start], count, done = start, False, 1, 0
    while done < count:
        for resource in links.resources[links.first[group[done]] : links.first[group[done] + 1]]:
            for user in links.users[links.head[resource] : links.head[resource + 1]]:
                if differs[user]:
                    group[count], differs[user] = user, False
                    count += 1
        done += 1
    return count


@kernel
def sort_groups(links: Links, profits: np.ndarray, better: np.ndarray, worse: np.ndarray) -> None:
    """Give one string the better side of each group of differing genes, and the other string the rest.

    Two groups share no resource, so strings that fitted still do.
    """
    differs, group = np.empty(len(better), np.bool_), np.empty(len(better), np.int64)
    for gene in range(len(better)):
        differs[gene] = better[gene] != worse[gene]
    for start in range(len(better)):
        if differs[start]:
            members, gain = group[: _gather(links, start, differs, group)], 0
            for gene in members:
                gain += profits[gene] * (worse[gene] - better[gene])
            if gain >= 0:
                for gene in members:
                    better[gene], worse[gene] = worse[gene], better[gene]


@kernel
def _cross(links: Links, profits: np.ndarray, genes: np.ndarray, rngs: np.ndarray) -> None:
    differs, group = np.empty(genes.shape[1], np.bool_), np.empty(genes.shape[1], np.int64)
    for couple in range(len(rngs)):
        first, second, rng, count = genes[2 * couple], genes[2 * couple + 1], rngs[couple:], 0
        sort_groups(links, profits, first, second)
        for gene in range(len(first)):
            differs[gene], group[count] = first[gene] != second[gene], gene
            count += differs[gene]
        if count:
            size = _gather(links, group[below(rng, count)], differs, group)
            for gene in group[: below(rng, size // 2 + 1)]:
                first[gene], second[gene] = second[gene], first[gene]


def _groups_batch(genes: np.ndarray, core: Core) -> None:
    check_core(core)
    with core.packing.editing(genes) as bits:
        _cross(links_of(core), core.packing.profits, bits, streams(len(genes) // 2))


@with_batch(_groups_batch)
def cxGroups(ind1: Individual, ind2: Individual, core: Core) -> tuple[Individual, ...]:
    """The first child takes the better side of each independent difference; then part of one is exchanged."""
    return vary(_groups_batch, (ind1, ind2), core)
