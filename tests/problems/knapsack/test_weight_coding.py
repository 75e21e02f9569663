import numpy as np
import pytest
from deap import algorithms, tools
from hypothesis import given

import fga_deap as fga
from fga_deap.base.batch import batch_form
from fga_deap.problems.knapsack.papers.weight_coding import weight_toolbox
from fga_deap.problems.knapsack.relaxation import relax
from tests.problems.knapsack.reference import MEDIUM, any_size, has_room


def first_fit(problem, keys):
    room, chosen = problem.capacities.copy(), []
    for item in np.argsort(-keys, kind="stable").tolist():
        if (problem.weights[:, item] <= room).all():
            room -= problem.weights[:, item]
            chosen.append(item)
    return sorted(chosen)


@given(any_size)
def test_decoding_is_first_fit_and_leaves_no_room(problem):
    for factors in relax(problem).utility, problem.profits:
        toolbox = weight_toolbox(problem, factors)
        population = toolbox.population(n=3)
        solutions = list(map(toolbox.decode, population))
        assert solutions == [first_fit(problem, factors * genes) for genes in population]
        assert not any(has_room(problem, solution) for solution in solutions)
        values = batch_form(toolbox.evaluate)(np.array(population)).tolist()
        assert values == [toolbox.evaluate(genes)[0] for genes in population]
        assert values == list(map(problem.value, solutions))


def test_duplicates_are_equal_solutions_not_equal_genes():
    toolbox = fga.recipe(MEDIUM, "wcea").toolbox
    genes = np.array(toolbox.individual())
    assert toolbox.identity(genes) == toolbox.identity(2 * genes) != toolbox.identity(genes[::-1])


def test_kept_profits_serve_only_the_genes_that_they_belong_to():
    toolbox = fga.recipe(MEDIUM, "wcea").toolbox
    genes = np.array(toolbox.population(n=6))
    expected = np.array([MEDIUM.value(toolbox.decode(row)) for row in genes])
    for rows in [0, 2], [2, 0], [3, 5]:
        batch_form(toolbox.identity)(genes[:4])
        assert batch_form(toolbox.evaluate)(genes[rows]).tolist() == expected[rows].tolist()


def test_the_weights_of_wcea_are_log_normal():
    exponents = np.log(fga.recipe(MEDIUM, "wcea").toolbox.population(n=100)) / np.log(1.05)
    assert (exponents.mean(), exponents.std()) == pytest.approx((0, 1), abs=0.05)


@pytest.mark.parametrize("algorithm", ["wcea", "rwcea"])
def test_the_codings_run_in_a_stock_loop(algorithm):
    toolbox, best = fga.recipe(MEDIUM, algorithm).toolbox, tools.HallOfFame(1)
    algorithms.eaSimple(toolbox.population(n=20), toolbox, 0.9, 1, 10, halloffame=best, verbose=False)
    assert MEDIUM.value(toolbox.decode(best[0])) == best[0].fitness.values[0] > 0.97 * MEDIUM.bound()
    with pytest.raises(fga.InputError, match="has 2 genes, but needs 100"):
        toolbox.evaluate([1.0, 1.0])
