"""The form of an individual: p site numbers, or a bit for each site where p is free.

Under capacities, each customer's site follows.
"""

from typing import Any

import numpy as np

from fga_deap.base.errors import InputError
from fga_deap.problems import inputs
from fga_deap.problems.pmedian.answers import Served
from fga_deap.problems.pmedian.data import PMedianData


def gene_count(problem: PMedianData) -> int:
    """The length of an individual."""
    return (problem.p or problem.n_sites) + problem.n_customers * (problem.capacities is not None)


def site_rows(genes: np.ndarray, problem: PMedianData, distinct: bool = True) -> np.ndarray:
    """A copy of `genes` that a kernel can index with; genes of the wrong form are refused."""
    rows = whole_rows(genes, problem)
    if (faulty := rows < 0).any():
        gene, last = genes[faulty].tolist()[0], problem.n_sites - 1
        if problem.p is None and faulty[:, : problem.n_sites].any():
            raise InputError(f"where p is free, an individual has 0 or 1 for each site, not {gene!r}")
        raise InputError(f"there is no site {gene!r}: they are numbered 0 to {last}")
    if distinct and problem.p and (np.diff(np.sort(rows[:, : problem.p])) == 0).any():
        raise InputError("an individual holds the same site twice: repair it first")
    return rows


def check_room(genes: np.ndarray, problem: PMedianData) -> None:
    """Refuse what is no problem, and genes of a type that would spoil a site number written into them."""
    if not isinstance(problem, PMedianData):
        raise InputError(f"problem must be a PMedian, not {type(problem).__name__}")
    last = np.array(1 if problem.p is None and problem.capacities is None else problem.n_sites - 1)
    if genes.dtype.kind in "biu" and last.astype(genes.dtype) != last:
        raise InputError(f"genes of type {genes.dtype} cannot hold {problem.n_sites} site numbers")


def refuse_capacities(operator: str, problem: PMedianData) -> None:
    """For operators that send each customer to its nearest site."""
    if problem.capacities is not None:
        raise InputError(f"{operator} cannot honour capacities; region_search does")


def whole_rows(genes: np.ndarray, problem: PMedianData) -> np.ndarray:
    """The genes as 64-bit integers, with -1 for whatever cannot stand in its place."""
    if genes.shape[1] != (count := gene_count(problem)):
        wanted = f"p is {count}" if problem.p == count else f"this problem's have {count}"
        raise InputError(f"an individual has {genes.shape[1]} genes, but {wanted}")
    valid = (genes >= 0) & (genes < problem.n_sites)
    if problem.p is None:
        bits = genes[:, : problem.n_sites]
        valid[:, : problem.n_sites] = (bits == 0) | (bits == 1)
    if genes.dtype.kind == "f":
        valid &= genes == np.floor(genes)
    rows = np.full(genes.shape, -1, np.int64)
    np.copyto(rows, genes, "unsafe", valid)
    return rows


def open_in(row: np.ndarray, problem: PMedianData) -> np.ndarray:
    """The open sites of a row."""
    return row[: problem.p].copy() if problem.p else np.flatnonzero(row[: problem.n_sites] > 0)


def among(some: np.ndarray, sites: np.ndarray, problem: PMedianData) -> np.ndarray:
    """Which of `some` are among `sites`; -1 is not."""
    return np.bincount(sites, minlength=problem.n_sites + 1)[some] > 0


def slots_in(row: np.ndarray, problem: PMedianData) -> np.ndarray:
    """The open sites of a row, and where p is free, -1 for each of some more that a search may open."""
    sites = open_in(row, problem)
    return (
        sites
        if problem.p
        else np.append(sites, np.full(min(problem.n_sites - len(sites), len(sites) + 16), -1))
    )


def assigned_in(row: np.ndarray, problem: PMedianData) -> np.ndarray:
    """Under capacities, the part of a row that holds each customer's site."""
    return row[problem.p or problem.n_sites :]


def store(row: np.ndarray, sites: np.ndarray, problem: PMedianData) -> None:
    """Make these the open sites of a row."""
    chosen = sites if problem.p else np.bincount(sites[sites >= 0], minlength=problem.n_sites)
    row[: len(chosen)] = chosen


def solution_of(row: np.ndarray, problem: PMedianData) -> list[int]:
    """The solution that a row stands for."""
    sites = sorted(open_in(row, problem).tolist())
    return sites if problem.capacities is None else Served(sites, assigned_in(row, problem).tolist())


def genes_of(solution: list[int], problem: PMedianData) -> np.ndarray:
    """The row that stands for a solution."""
    store(row := np.empty(gene_count(problem), np.int64), np.array(solution), problem)
    assigned_in(row, problem)[:] = getattr(solution, "assignment", 0)
    return row


def site_weights(promise: Any, problem: PMedianData) -> np.ndarray:
    """A weight above zero for each site, so that any of them can be drawn; by default all are equal."""
    if promise is None:
        return np.ones(problem.n_sites)
    weights = inputs.vector("promise", promise, lambda site: f"the promise of site {site}")
    if len(weights) != problem.n_sites:
        raise InputError(f"promise has {len(weights)} numbers for {problem.n_sites} sites")
    return weights / (weights.max() or 1) + 1e-12
