"""The parts of each `auto`, given the wrong thing to work from."""

import pytest

import fga_deap as fga

KNAPSACK = fga.generate_knapsack(8, 2, seed=1)
MULTIPLE = fga.generate_multiple_knapsack(8, 2, seed=1)


def evaluated(problem):
    toolbox = problem.toolbox()
    population = toolbox.population(n=2)
    for individual in population:
        individual.fitness.values = toolbox.evaluate(individual)
    return population


@pytest.mark.parametrize(
    "call",
    [
        lambda both: fga.mutDoubtful(both[0], KNAPSACK),
        lambda both: fga.tabu_search(both[0], KNAPSACK),
        lambda both: fga.flood_search(both, KNAPSACK),
        lambda both: fga.anneal_regions(both[0], KNAPSACK),
        lambda both: fga.cxGroups(*both, KNAPSACK),
        lambda both: fga.exact_search(both, KNAPSACK),
        lambda both: fga.proof_search(both, KNAPSACK),
        lambda both: fga.pass_messages(both, KNAPSACK),
    ],
)
def test_a_problem_is_no_core(call):
    with pytest.raises(fga.InputError, match=r"Core\.of\(problem\), but is a Knapsack"):
        call(evaluated(KNAPSACK))


@pytest.mark.parametrize(
    "call",
    [
        lambda both: fga.priced_places(MULTIPLE),
        lambda both: fga.anneal_refills(both[0], MULTIPLE),
        lambda both: fga.branch_and_bound(both, MULTIPLE),
    ],
)
def test_a_problem_is_no_guide(call):
    with pytest.raises(fga.InputError, match=r"guide_of\(problem\), but is a MultipleKnapsack"):
        call(evaluated(MULTIPLE))


def test_a_guide_is_for_a_multiple_knapsack():
    with pytest.raises(fga.InputError, match="needs a MultipleKnapsack, not Knapsack"):
        fga.guide_of(KNAPSACK)


def test_a_matrix_is_no_p_median_problem():
    with pytest.raises(fga.InputError, match="must be a PMedian, not list"):
        fga.swap_search([0], [[0, 1], [1, 0]])
