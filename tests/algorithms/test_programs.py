"""Any DEAP program runs in every loop, and runs right."""

import copy
import pickle
import random
from functools import partial

import numpy as np
import pytest
from deap import creator, tools
from hypothesis import given, settings
from hypothesis import strategies as st

import fga_deap as fga
from fga_deap.base.canonical import canonical
from tests.algorithms import programs
from tests.algorithms.kit import LOOPS, run
from tests.algorithms.programs import PROGRAMS

every_loop = pytest.mark.parametrize("loop", LOOPS)
every_program = pytest.mark.parametrize("name", PROGRAMS)
NEED_PICKLE = {"genes_that_are_objects"}
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def same_genes(one, other):
    return canonical(one) == canonical(other)


def state(individuals):
    """Genes, fitness and attributes."""
    return [
        (canonical(one), one.fitness.values, canonical(vars(one) | {"fitness": 0})) for one in individuals
    ]


def assert_fresh(individuals, toolbox):
    kind = type(toolbox.individual())
    for one in individuals:
        assert type(one) is kind
        assert one.fitness.values == pytest.approx(tuple(toolbox.evaluate(copy.deepcopy(one))), rel=1e-12)
    assert len(set(map(id, individuals))) == len(individuals)


@every_loop
@every_program
def test_it_runs_improves_and_every_fitness_is_fresh(name, loop):
    toolbox, fame = PROGRAMS[name](), tools.HallOfFame(5, same_genes)
    first, _ = run(loop, toolbox, 0, size=12)
    population, logbook = run(loop, toolbox, 15, size=12, halloffame=fame)
    assert_fresh([*population, *fame], toolbox)
    assert len(population) == 12
    assert logbook[-1]["best"] == fame[0].fitness.values[0]
    if name == "set_knapsack":  # the lexicographic best is the empty bag
        assert max(one.fitness.values[1] for one in population) > max(one.fitness.values[1] for one in first)
    else:
        assert all(one.fitness < fame[0].fitness for one in first)


@every_program
@pytest.mark.parametrize("loop", ["fuzzy", "islands"])
def test_it_resumes_as_if_unbroken(name, loop, tmp_path):
    def everything(ngen, seed=1, checkpoint=None):
        fame = tools.HallOfFame(3, same_genes)
        population, logbook = run(
            loop, PROGRAMS[name](), ngen, seed, 8, halloffame=fame, checkpoint=checkpoint
        )
        assert_fresh(population, PROGRAMS[name]())
        return state(population), state(fame), logbook

    checkpoint = fga.Checkpoint(tmp_path / "run.ckpt", allow_pickle=name in NEED_PICKLE)
    everything(5, checkpoint=checkpoint)
    assert everything(8, 99, checkpoint) == everything(8)


def far_away(function, items):
    return [
        pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(function))(pickle.loads(pickle.dumps(item)))))
        for item in items
    ]


@pytest.mark.parametrize("name", sorted(PROGRAMS.keys() - {"symbolic_regression"}))
def test_its_islands_travel_and_leave_the_callers_classes_alone(name):
    toolbox, results = PROGRAMS[name](), []
    toolbox.individual()
    classes = dict(vars(creator))
    for toolbox.map in map, far_away:
        fame = tools.HallOfFame(3, same_genes)
        population, logbook = run("islands", toolbox, 7, size=8, halloffame=fame)
        assert_fresh([*population, *fame], toolbox)
        results.append((state(population), state(fame), logbook))
    assert results[0] == results[1]
    assert vars(creator) == classes


SELECTIONS = [
    *(fga.selSexual, fga.selTournament, fga.selProportional, fga.selUniversal, fga.selLinearRanking),
    *(fga.selTruncation, tools.selRandom, tools.selBest, None),
]
REPLACEMENTS = [
    fga.selElitist,
    fga.selGenerational,
    fga.selCrowding,
    fga.selSteadyState,
    fga.selTournament,
    None,
]


@settings(max_examples=150)
@given(
    name=st.sampled_from(sorted(PROGRAMS)),
    loop=st.sampled_from(sorted(LOOPS)),
    select=st.sampled_from(SELECTIONS),
    replace=st.sampled_from(REPLACEMENTS),
    renew=st.sampled_from([partial(fga.filtration, every=1), partial(fga.restart, patience=1), None]),
    improves=st.booleans(),
    size=st.integers(2, 9),
    seed=st.integers(0, 99),
)
def test_any_mix_keeps_fitness_fresh(name, loop, select, replace, renew, improves, size, seed):
    toolbox, fame = PROGRAMS[name](), tools.HallOfFame(4, same_genes)
    slots = {"select": select, "replace": replace, "renew": renew, "improve": improves and toolbox.mutate}
    for slot, function in slots.items():
        if function:
            toolbox.register(slot, function)
    population, logbook = run(loop, toolbox, 6, seed, size, halloffame=fame)
    assert_fresh([*population, *fame], toolbox)
    assert len(population) == size
    assert all(0 <= record.get(measure, 0) <= 1 for record in logbook for measure in ("t1", "t2", "t3"))


@every_program
def test_our_selections_diversity_and_filtration_take_a_plain_list(name):
    toolbox = PROGRAMS[name]()
    population, _ = run("fuzzy", toolbox, 0, size=8)
    for select in filter(None, SELECTIONS):
        assert set(map(id, select(population, 6))) <= set(map(id, population))
    best = fga.selElitist(population, 1)[0]
    assert not any(best.fitness < one.fitness for one in population)
    assert fga.diversity(population)[2] > 0
    twins = fga.Population.of([best] * 4).individuals()
    assert fga.diversity(twins) == (0.25, 0, 0)
    kept = twins[0]
    fga.filtration(twins, toolbox.individual)
    assert twins[0] is kept
    assert [one.fitness.valid for one in twins] == [same_genes(one, best) for one in twins] != [True] * 4


@every_loop
@pytest.mark.parametrize("select", [fga.selSexual, partial(tools.selTournament, tournsize=2)])
@pytest.mark.parametrize(
    ("gene", "mutate"),
    [(programs.below(2), fga.mutBinary), (random.random, partial(tools.mutGaussian, mu=0, sigma=0.1))],
)
def test_the_store_makes_no_difference(loop, select, gene, mutate):
    def tagged():
        individual = plain()
        individual.tag = "an attribute rules the matrix out"
        return individual

    plain, results = programs.repeated(programs.made("Digits", list), gene, 16), []
    for new, is_matrix in (plain, True), (tagged, False):
        seen = []
        toolbox = programs.filled(new, programs.total, fga.cxUniform, mutate, select)
        population, logbook = run(loop, toolbox, 25, callback=seen.append)
        assert seen[-1].population.is_matrix == is_matrix
        results.append(([(list(one), one.fitness.values) for one in population], logbook))
    assert results[0] == results[1]


def test_pickle_is_refused_before_the_run_and_on_reading_unless_allowed(tmp_path):
    path, toolbox, calls = tmp_path / "run.ckpt", PROGRAMS["genes_that_are_objects"](), []
    toolbox.decorate("evaluate", lambda evaluate: lambda one: calls.append(one) or evaluate(one))
    with pytest.raises(fga.InputError, match=r"class Shift.*allow_pickle=True"):
        run("fuzzy", toolbox, 2, checkpoint=path)
    assert (calls, path.exists()) == ([], False)
    run("fuzzy", toolbox, 2, checkpoint=fga.Checkpoint(path, allow_pickle=True))
    toolbox.register("individual", programs.repeated(programs.made("Rota", list), programs.below(2), 6))
    with pytest.raises(fga.InputError, match="holds pickled objects"):
        run("fuzzy", toolbox, 2, checkpoint=path)


@every_loop
@pytest.mark.parametrize("name", ["nsga2", "nsga2_with_its_own_tournament", "spea2", "nsga3", "set_knapsack"])
def test_under_a_pareto_selection_survivors_spread_and_the_front_is_whole(name, loop):
    toolbox, seen = PROGRAMS[name](), []
    front, expected = tools.ParetoFront(), tools.ParetoFront()
    toolbox.decorate(
        "evaluate", lambda evaluate: lambda one: seen.append(copy.deepcopy(one)) or evaluate(one)
    )
    population, logbook = run(loop, toolbox, 20, halloffame=front)
    for one in list(seen):
        one.fitness.values = toolbox.evaluate(one)
        expected.update([one])
    assert sorted(map(canonical, front)) == sorted(map(canonical, expected))
    # By the lexicographic order, everyone would crowd at the least first objective.
    reach = [np.ptp([one.fitness.values[0] for one in group]) for group in (population, front)]
    assert reach[0] >= 0.6 * reach[1] > 0
    assert loop == "steady" or logbook[0]["t2"] > 0


def test_without_a_pareto_selection_the_order_is_lexicographic():
    toolbox, seen = programs.zdt1(partial(tools.selTournament, tournsize=2)), []
    toolbox.decorate("evaluate", lambda evaluate: lambda one: seen.append(evaluate(one)) or seen[-1])
    population, _ = run("fuzzy", toolbox, 10, cxpb=1, refill=False)
    assert [one.fitness.values for one in population] == sorted(seen)[:20]


def test_a_pareto_run_does_not_stall_while_its_front_advances():
    toolbox, seen = PROGRAMS["set_knapsack"](), []
    run("fuzzy", toolbox, stop=fga.Stall(10), callback=lambda progress: seen.append(progress.best))
    assert len(seen) > seen.index(0) + 11  # nothing beats the empty bag lexicographically
