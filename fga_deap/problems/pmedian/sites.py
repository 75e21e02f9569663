"""Rows of site numbers: drawing, checking and mending them."""

from typing import Any

import numpy as np

from fga_deap.base.batch import rewrite, with_batch
from fga_deap.base.compiler import kernel
from fga_deap.base.errors import InputError
from fga_deap.base.individuals import Individual, Sites
from fga_deap.base.rng import below, numpy_generator, streams
from fga_deap.problems import inputs
from fga_deap.problems.pmedian.data import PMedianData


def site_rows(genes: np.ndarray, problem: PMedianData, distinct: bool = True) -> np.ndarray:
    """A copy of `genes` that a kernel can index with; anything but p site numbers a row is refused."""
    rows = _whole(genes, problem)
    if (faulty := rows < 0).any():
        last = problem.n_sites - 1
        raise InputError(f"there is no site {genes[faulty].tolist()[0]!r}: they are numbered 0 to {last}")
    if distinct and (np.diff(np.sort(rows)) == 0).any():
        raise InputError("an individual holds the same site twice: repair it first")
    return rows


def check_room(genes: np.ndarray, problem: PMedianData) -> None:
    """Refuse what is no problem, and genes of a type that would spoil a site number written into them."""
    if not isinstance(problem, PMedianData):
        raise InputError(f"problem must be a PMedian, not {type(problem).__name__}")
    last = np.array(problem.n_sites - 1)
    if genes.dtype.kind in "biu" and last.astype(genes.dtype) != last:
        raise InputError(f"genes of type {genes.dtype} cannot hold {problem.n_sites} site numbers")


def _whole(genes: np.ndarray, problem: PMedianData) -> np.ndarray:
    """The genes as 64-bit integers, with -1 for whatever is no site number."""
    if genes.shape[1] != problem.p:
        raise InputError(f"an individual has {genes.shape[1]} genes, but p is {problem.p}")
    valid = (genes >= 0) & (genes < problem.n_sites)
    if genes.dtype.kind == "f":
        valid &= genes == np.floor(genes)
    rows = np.full(genes.shape, -1, np.int64)
    np.copyto(rows, genes, "unsafe", valid)
    return rows


@kernel
def _mend(rows: np.ndarray, held_by: np.ndarray, rngs: np.ndarray) -> None:
    for row in range(len(rows)):
        for gene in range(rows.shape[1]):
            site = rows[row, gene]
            if site < 0 or held_by[site] == row:
                rows[row, gene] = -1
            else:
                held_by[site] = row
        rng = rngs[row:]
        for gene in range(rows.shape[1]):
            while rows[row, gene] < 0:
                site = below(rng, len(held_by))
                if held_by[site] != row:
                    rows[row, gene], held_by[site] = site, row


def _repair_batch(genes: np.ndarray, problem: PMedianData) -> None:
    check_room(genes, problem)
    rows = _whole(genes, problem)
    _mend(rows, np.full(problem.n_sites, -1), streams(len(rows)))
    genes[:] = rows


@with_batch(_repair_batch)
def repair_sites(individual: Individual, problem: PMedianData) -> tuple[Individual]:
    """Replace each repeated site, and each gene that is no site, by a random closed one."""
    return rewrite(_repair_batch, individual, problem)


def site_weights(promise: Any, problem: PMedianData) -> np.ndarray:
    """A weight above zero for each site, so that any of them can be drawn; by default all are equal."""
    if promise is None:
        return np.ones(problem.n_sites)
    weights = inputs.vector("promise", promise, lambda site: f"the promise of site {site}")
    if len(weights) != problem.n_sites:
        raise InputError(f"promise has {len(weights)} numbers for {problem.n_sites} sites")
    return weights / (weights.max() or 1) + 1e-12


def _random_batch(count: int, problem: PMedianData, promise: Any = None) -> np.ndarray:
    genes = np.full((count, problem.p), -1, np.int64)
    if promise is None:
        _repair_batch(genes, problem)
        return genes
    weights = site_weights(promise, problem)
    for row in genes:  # the first p to finish a race are a weighted draw without replacement
        row[:] = (numpy_generator().exponential(size=len(weights)) / weights).argsort()[: problem.p]
    return genes


@with_batch(_random_batch)
def random_sites(problem: PMedianData, promise: Any = None) -> Sites:
    """An individual of p random sites, drawn evenly or in proportion to each site's `promise`."""
    return Sites(_random_batch(1, problem, promise)[0].tolist())
