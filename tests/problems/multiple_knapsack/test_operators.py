"""What `auto` is made of, and what all the problem's operators have in common."""

import array
import itertools
import random

import numpy as np
import pytest
from deap import algorithms, tools
from hypothesis import given
from hypothesis import strategies as st

import fga_deap as fga
from fga_deap.base.batch import batch_form
from fga_deap.problems.multiple_knapsack.auto.annealing import anneal_refills
from fga_deap.problems.multiple_knapsack.auto.guide import guide_of, priced_places
from fga_deap.problems.multiple_knapsack.auto.subset import MOST_ITEMS, best_subset, subset_scratch
from tests.problems.multiple_knapsack.reference import solution_of, tiny_problems

PROBLEM = fga.generate_multiple_knapsack(40, 5, seed=3)


@pytest.fixture(scope="module")
def toolboxes():
    return {"plain": PROBLEM.toolbox()} | {
        name: fga.recipe(PROBLEM, name).toolbox for name in ("auto", "mga")
    }


@given(st.lists(st.tuples(st.integers(0, 30), st.integers(-5, 30)), max_size=9), st.integers(0, 90))
def test_the_best_subset_equals_exhaustive_search(items, capacity):
    weights, values = np.array([w for w, _ in items], np.int64), np.array([v for _, v in items], np.float64)
    mask = best_subset(weights, values, len(items), capacity, *subset_scratch())
    chosen = np.array([mask >> item & 1 for item in range(len(items))])
    choices = np.array(list(itertools.product((0, 1), repeat=len(items))))
    assert chosen @ weights <= capacity
    assert chosen @ values == (choices @ values)[choices @ weights <= capacity].max()


def test_the_scratch_holds_the_longest_lists():
    weights, scratch = 2 ** np.arange(MOST_ITEMS), subset_scratch()
    states, worth = np.tile(scratch[0], (2, 1)), np.full(2 * len(scratch[1]), -7.0)
    assert best_subset(weights, weights * 1.0, MOST_ITEMS, 2**MOST_ITEMS, states, worth) == 2**MOST_ITEMS - 1
    assert (worth[len(scratch[1]) :] == -7).all()


@given(tiny_problems(), st.lists(st.integers(-2, 3), min_size=6, max_size=6))
def test_annealing_gives_a_feasible_solution_that_is_no_worse(problem, genes):
    guide, genes = guide_of(problem), genes[: len(problem.weights)]
    (before,) = problem.toolbox().evaluate(genes)
    assert problem.value(solution_of(*anneal_refills(genes, guide, 40, heat=5))) >= before
    problem.value(solution_of(priced_places(guide)))


def test_children_are_feasible_and_made_of_their_parents_loads(toolboxes):
    for _ in range(50):
        parents = toolboxes["plain"].population(n=2)
        children = fga.cxKnapsacks(*map(list, parents))
        for child, (own, other) in zip(children, (parents, parents[::-1]), strict=True):
            PROBLEM.value(solution_of(child))
            child, own, other = map(np.array, (child, own, other))
            given = [k for k in range(5) if ((child == k) == (other == k)).all()]
            assert given
            assert (
                child == np.where(np.isin(other, given), other, np.where(np.isin(own, given), -1, own))
            ).all()


def test_unpacking_takes_items_out_while_there_are_any():
    assert fga.mutUnpack([0, 1, 2, -1], 2)[0].count(-1) == 3
    assert fga.mutUnpack([0], 3) == ([-1],)


VARIATIONS = [
    ("plain", "repair"),
    ("mga", "repair"),
    ("auto", "mate"),
    ("auto", "mutate"),
    ("auto", "improve"),
]


@pytest.mark.parametrize("kind", [list, np.array, lambda genes: array.array("i", genes)])
@pytest.mark.parametrize(("name", "slot"), VARIATIONS)
def test_wrapper_and_batch_form_agree(toolboxes, name, slot, kind):
    function, arity = getattr(toolboxes[name], slot), 1 + (slot == "mate")
    genes = np.random.default_rng(0).integers(*((0, 2) if name == "mga" else (-1, 5)), (4, 40))
    individuals = [kind(row) for row in genes.tolist()]
    random.seed(1)
    for first in range(0, 4, arity):
        function(*individuals[first : first + arity])
    random.seed(1)
    batch_form(function)(genes)
    assert [list(individual) for individual in individuals] == genes.tolist()


@pytest.mark.parametrize("name", ["plain", "auto", "mga"])
def test_individuals_and_fitness_agree_with_their_batch_forms(toolboxes, name):
    toolbox = toolboxes[name]
    random.seed(1)
    individuals = [toolbox.individual() for _ in range(3)]
    random.seed(1)
    genes = batch_form(toolbox.individual)(3)
    assert individuals == genes.tolist()
    assert [toolbox.evaluate(one)[0] for one in individuals] == batch_form(toolbox.evaluate)(genes).tolist()


@pytest.mark.parametrize(
    ("name", "slot"), [("auto", "mutate"), ("auto", "improve"), ("mga", "improve"), ("mga", "repair")]
)
def test_operators_run_in_the_stock_loop(name, slot):
    toolbox, best = fga.recipe(PROBLEM, name).toolbox, tools.HallOfFame(1)
    toolbox.mutate = getattr(toolbox, slot)
    algorithms.eaSimple(toolbox.population(n=6), toolbox, 0.8, 0.5, 4, halloffame=best, verbose=False)
    assert PROBLEM.value(toolbox.decode(best[0])) == best[0].fitness.values[0] > 0.8 * PROBLEM.bound()
