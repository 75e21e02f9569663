import random

import numpy as np
import pytest

from fga_deap import InputError
from fga_deap.problems.pmedian.generator import generate_pmedian
from tests.problems.pmedian.ruled import by_milp


def test_a_seed_or_random_seed_decides_the_instance():
    assert generate_pmedian(20, 3, seed=1).fingerprint() == generate_pmedian(20, 3, seed=1).fingerprint()
    first, second = (generate_pmedian(20, 3).fingerprint() for _ in range(2))
    random.seed(0)
    assert generate_pmedian(20, 3).fingerprint() == first != second


def test_clusters_and_demand():
    uniform, clustered = (generate_pmedian(200, 4, seed=1, clusters=k, max_demand=3) for k in (0, 4))
    assert set(clustered.demand) == {1, 2, 3}
    assert clustered.points.min() >= 0 and clustered.points.max() <= 1000
    assert np.sort(clustered.distances)[:, 1].mean() < 0.7 * np.sort(uniform.distances)[:, 1].mean()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"points": 0}, "points must be"),
        ({"points": 10**12}, "past the limit"),
        ({"points": 10**5, "p": 10**4}, "past the limit"),
        ({"p": 11}, "only 10 points"),
        ({"p": 1.5}, "p must be"),
        ({"clusters": 11}, "11 clusters"),
        ({"max_demand": 10**30}, "past the limit"),
        ({"seed": -1}, "seed must be"),
    ],
)
def test_bad_arguments_are_named(changes, message):
    with pytest.raises(InputError, match=message):
        generate_pmedian(**{"points": 10, "p": 2} | changes)


@pytest.mark.parametrize("seed", range(5))
def test_generated_rules_can_all_be_kept(seed):
    problem = generate_pmedian(20, 4, seed=seed, sites=12, rules=60)
    assert set(problem.features) == {"Require", "Forbid", "Needs", "Pick", "Total"}
    assert by_milp(problem) is not None


def test_capacities_and_opening_costs():
    problem = generate_pmedian(
        50, None, seed=1, sites=40, opening_cost=100, load_factor=0.5, max_distance=700
    )
    assert (problem.p, problem.n_sites, problem.max_distance, set(problem.capacities)) == (
        None,
        40,
        700,
        {25},
    )
    assert 50 <= problem.opening_costs.min() < problem.opening_costs.max() <= 150
