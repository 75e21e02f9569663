import random

import numba
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fga_deap as fga
from fga_deap.base.simd import padded
from fga_deap.problems.knapsack.auto.flood_scan import GENES, entrants, leavers
from fga_deap.problems.knapsack.auto.flood_steps import Landscape, flood
from tests.problems.knapsack.reference import milp_value, mixed_sizes


def random_landscape(seed, genes, top, dtype=np.int32):
    rng = np.random.default_rng(seed)
    pairs = np.triu(rng.integers(-top, top, (GENES, GENES)), 1)
    weights = padded(np.vstack((rng.integers(100, size=(genes, 3)), [0, 0, 0])), dtype)
    present, room = rng.integers(2, size=genes), padded(rng.integers(50, size=3), dtype)
    field = rng.integers(-top, top, GENES).astype(np.int16)
    return Landscape(
        present, (pairs + pairs.T).astype(np.int16), field, weights, room, rng.integers(99, size=genes)
    )


def gains(land, strings):
    """Of the strings that fit."""
    changes = np.reshape(strings, (-1, len(land.present))) - land.present
    return (changes @ land.profits)[(changes @ land.weights[:-1] <= land.room).all(axis=1)].tolist()


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.integers(2, 9), st.sampled_from([np.int32, np.int64]))
def test_a_flood_of_few_genes_visits_no_string_twice_and_ends(seed, genes, dtype):
    land = random_landscape(seed, genes, 300, dtype)
    strings, steps = flood(land, 10**6, -1000, 200)
    assert len({tuple(one) for one in (*strings, land.present)}) == len(gains(land, strings)) + 1
    assert gains(land, strings) == sorted(gains(land, strings), reverse=True)
    assert steps < 10**5


@numba.njit
def scans(pairs, fields, present, entrant, rise):
    return entrants(pairs, fields, 0, present, rise), leavers(pairs, fields, 0, entrant, rise)


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.integers(0, GENES - 1), st.integers(-6000, 1000))
def test_the_scans_agree_with_numpy(seed, entrant, rise):
    land = random_landscape(seed, GENES, 3000)
    under = land.field - land.field[:, None] - land.pairs < rise
    present = divmod(sum(1 << gene for gene in np.flatnonzero(land.present).tolist()), 2**64)[::-1]
    sets = scans(land.pairs, land.field[None], tuple(map(np.uint64, present)), entrant, rise)
    found = [[bool((low | high << 64) >> gene & 1) for gene in range(GENES)] for low, high in sets]
    assert found == [under[land.present == 1].any(axis=0).tolist(), under[:, entrant].tolist()]


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.sampled_from([31, 33, 64, 65, GENES]), st.sampled_from([1, 300, 2**15]))
def test_finds_fit_and_gain_even_where_energies_wrap_around(seed, genes, top):
    land = random_landscape(seed, genes, top)
    strings, _ = flood(land, 5000, -200, 10)
    assert len(gains(land, strings)) == len(strings)
    assert min(gains(land, strings), default=0) >= -200
    assert (strings.sum(axis=1) == land.present.sum()).all()


def test_a_flood_runs_downhill():
    land = random_landscape(1, GENES, 1)
    field = (-2 * land.profits).astype(np.int16)
    land = land._replace(pairs=0 * land.pairs, field=field, weights=0 * land.weights)
    best = np.sort(land.profits)[-land.present.sum() :].sum() - land.profits @ land.present
    assert gains(land, flood(land, 50_000, 1, 1)[0]) == [best]


def flooded(problem, effort, seed=1):
    """The problem's values of some members, before and after."""
    random.seed(seed)
    core = fga.Core.of(problem, roomy=True)
    toolbox = core.toolbox()
    members = toolbox.population(n=30)
    for member in members:
        member.fitness.values = toolbox.evaluate(member)
    before = [member.fitness.values[0] for member in members]
    fga.flood_search(members, core, effort)
    return before, [problem.value(core.packing.solution(np.array(member))) for member in members]


def wide(problem):
    return fga.Knapsack(problem.profits, problem.weights * 10**9 + 1, problem.capacities * 10**9)


@pytest.mark.parametrize(
    "problem",
    [
        fga.Knapsack([3], [[2]], [1]),
        fga.Knapsack([3, 4, 0], [[0, 0, 0], [1, 1, 1]], [0, 5]),
        fga.Knapsack([5] * 12, [[2] * 12, [3] * 12], [9, 100]),
        fga.generate_knapsack(200, 4, seed=1, decimals=2),
        fga.generate_knapsack(120, 300, seed=1),
        wide(fga.generate_knapsack(150, 5, seed=1)),
        mixed_sizes(300, 3, seed=1),
    ],
)
def test_members_stay_feasible_and_only_improve_and_a_seed_repeats(problem):
    before, after = flooded(problem, 1)
    assert (np.array(after) >= np.array(before) - 1e-6).all()
    assert flooded(problem, 1) == (before, after)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_floods_alone_come_near_the_optimum_that_highs_proves(seed):
    problem = fga.generate_knapsack(45, 5, seed=seed)
    before, after = flooded(problem, 1_000_000)
    assert 0.999 < max(after) / milp_value(problem) <= 1
    assert np.mean(after) > np.mean(before)


def test_auto_floods_once_it_has_settled_and_gains_by_it():
    problem = fga.generate_knapsack(400, 30, seed=1)

    def members(generations, **options):
        means = []
        algorithm = fga.variant("auto", "tried", proof=False, **options)
        fga.solve(
            problem,
            algorithm,
            seed=1,
            generations=generations,
            callback=lambda progress: means.append(progress.population.scores.mean()),
        )
        return means

    with_floods, without = members(45), members(45, renew=None)
    assert with_floods[:29] == without[:29]
    assert with_floods[-1] > without[-1]
