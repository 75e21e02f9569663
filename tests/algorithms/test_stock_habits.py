"""What programs for DEAP's own loops take for granted."""

import math
import random
import re
from copy import deepcopy
from functools import partial

import numpy as np
import pytest
from deap import base, tools
from deap.algorithms import eaSimple

import fga_deap as fga
from tests.algorithms import programs
from tests.algorithms.kit import LOOPS, ones, plain, rugged, run, toolbox_for
from tests.algorithms.programs import PROGRAMS
from tests.algorithms.test_generation import spy
from tests.fuzzy.systems import constant_system
from tests.tools.kit import CONTAINERS, species

every_loop = pytest.mark.parametrize("loop", LOOPS)
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:skfuzzy", "error::UserWarning")


def passing(function):
    """A decorator as DEAP's tutorial writes them, without `functools.wraps`."""

    def wrapper(*args, **keywords):
        return function(*args, **keywords)

    return wrapper


class Passing:
    def __init__(self, function):
        self.function = function

    def __call__(self, *args, **keywords):
        return self.function(*args, **keywords)


@every_loop
def test_a_fitness_class_decides_who_is_better(loop):
    population, logbook = run(loop, PROGRAMS["own_comparisons"](), 60)
    assert logbook[-1]["best"] == 12 == np.median([sum(one) for one in population])


def test_a_constraint_violation_ranks_last():
    kind = programs.made(
        "Bounded", list, fitness=type("Kept", (base.ConstrainedFitness,), {"weights": (-1.0,)})
    )
    broken, poor, good = individuals = [kind([gene]) for gene in range(3)]
    broken.fitness.constraint_violation, poor.fitness.values, good.fitness.values = [True], (9,), (5,)
    assert fga.selElitist(individuals, 3) == [good, poor, broken]


@every_loop
@pytest.mark.parametrize("container", CONTAINERS)
def test_what_evaluate_changes_is_kept(loop, container):
    def evaluate(one):
        value = sum(one)
        one[0] = 7
        return (value,)

    fame = tools.HallOfFame(3, np.array_equal)
    toolbox = toolbox_for(evaluate, kind=species(container), mutate=fga.mutInterchange)
    population, _ = run(loop, toolbox, 5, halloffame=fame)
    assert {one[0] for one in [*population, *fame]} == {7}


@every_loop
def test_an_attribute_stays_with_its_genes(loop):
    population, _ = run(loop, PROGRAMS["evaluate_adds_an_attribute"](), 10)
    assert [one.note for one in population] == [f"{sum(one)} ones" for one in population]


@every_loop
@pytest.mark.parametrize("similar", [np.array_equal, lambda one, other: one == other])
def test_the_hall_of_fame_holds_the_best_of_all_who_were_evaluated(loop, similar):
    seen, fame = {}, tools.HallOfFame(100, similar)
    run(loop, toolbox_for(lambda one: seen.setdefault(tuple(one), rugged(one)), 40), 30, halloffame=fame)
    assert [one.fitness.values for one in fame] == sorted(seen.values(), reverse=True)[:100]


@every_loop
@pytest.mark.parametrize("registered", [True, False])
def test_history_records_parents(loop, registered):
    history, toolbox = tools.History(), toolbox_for(mate=tools.cxTwoPoint, mutate=tools.mutFlipBit)
    if registered:
        toolbox.decorate("individual", lambda new: lambda *args: history.update([one := new(*args)]) or one)
    for slot in "mate", "mutate":
        toolbox.decorate(slot, history.decorator)
    population, _ = run(loop, toolbox, 10)
    best = tools.selBest(population, 1)[0]
    assert history.genealogy_history[best.history_index] == best
    assert {len(parents) for parents in history.getGenealogy(best).values()} == {0, 1, 2}


@pytest.mark.parametrize("decorator", [passing, Passing, tools.History().decorator])
@pytest.mark.parametrize("loop", ["fuzzy", "steady"])
def test_decorated_levels_follow_the_controller(loop, decorator):
    calls, rates = [], []

    def low(one, indpb, size):
        rates.append((indpb, size))
        return (one,)

    toolbox = toolbox_for(mate=fga.Levels(*(spy(level, calls) for level in ("low", "mid", "high"))))
    toolbox.register("mutate", fga.Levels(low, print, print), size=3)
    for slot in "mate", "mutate":
        toolbox.decorate(slot, decorator, passing)
    controller = fga.FuzzyController(constant_system(("high", 0.8), ("x", 0.5), ("low", 0.2), ("x", 0.9)))
    _, logbook = run(loop, toolbox, 3, controller=controller)
    assert set(calls) == {"high"} == {logbook[-1]["crossover"]}
    assert set(rates) == {(logbook[-1]["pm"], 3)}


@pytest.mark.parametrize("through", ["population", "initialiser", "keywords"])
def test_filtration_finds_a_factory_of_another_name(through):
    usual, toolbox = toolbox_for(), toolbox_for()
    del toolbox.individual
    if through == "population":
        toolbox.register("population", tools.initRepeat, list, lambda: usual.individual())
    elif through == "keywords":
        toolbox.register("chromosome", tools.initRepeat, container=species(), func=programs.below(2), n=20)
    else:
        toolbox.register("chromosome", usual.individual)
    population, _ = fga.eaFuzzy([usual.individual() for _ in range(20)], toolbox, 100)
    assert len(set(map(tuple, population))) == 20


def test_without_a_factory_filtration_is_off_with_a_warning():
    toolbox = toolbox_for()
    population = [toolbox.individual() for _ in range(4)]
    del toolbox.individual
    with pytest.warns(UserWarning, match="duplicates are not filtered") as warned:
        fga.eaFuzzy(population, toolbox, 1)
    assert warned[0].filename == __file__
    fga.eaFuzzy(population, toolbox, 1, refill=False)
    toolbox.register("renew", fga.restart)
    with pytest.raises(fga.InputError, match="lacks individual"):
        fga.eaFuzzy(population, toolbox, 1)


@every_loop
@pytest.mark.parametrize(
    ("slot", "function"),
    [
        ("distance", lambda individual: 0.0),
        ("distance", lambda city, other: [[0, 1], [1, 0]][city][other]),
        ("distance", np.eye(2)),
        ("identity", lambda: 0),
        ("feasible", lambda individual, limit: False),
        ("replace", lambda individual, old, new: individual),
    ],
)
def test_a_slot_that_only_shares_a_name_is_passed_over(loop, slot, function):
    toolbox = toolbox_for()
    setattr(toolbox, slot, function)
    with pytest.warns(UserWarning, match=f"toolbox.{slot} is not used"):
        population, logbook = run(loop, toolbox, 10)
    expected, expected_logbook = run(loop, toolbox_for(), 10)
    assert (plain(population), logbook) == (plain(expected), expected_logbook)


def test_an_individual_that_takes_arguments_is_no_factory():
    toolbox = toolbox_for()
    population = [toolbox.individual() for _ in range(10)]
    toolbox.register("individual", lambda genes: species()(genes))
    with pytest.warns(UserWarning, match="individual") as warned:
        assert fga.eaFuzzy(population, toolbox, 100)[1][-1]["best"] == 20
    assert len(warned) == 2


def sharing(individuals, k):
    """Roulette on fitness divided by the crowd on the same peak; it scales the values in place."""
    peaks = [tuple(one[:2]) for one in individuals]
    for one, peak in zip(individuals, peaks, strict=True):
        one.fitness.values = (one.fitness.values[0] ** 4 / peaks.count(peak) ** 2,)
    return tools.selRoulette(individuals, k)


@pytest.mark.parametrize("tagged", [False, True])
def test_offspring_that_replace_their_parents_keep_fitness_sharing(tagged):
    def evaluate(one):
        if tagged:
            one.tag = True
        return (1 + sum(one[2:]) + 0.1 * sum(one[:2]),)

    def peaks(**slots):
        toolbox = toolbox_for(evaluate, 10, select=sharing, **slots)
        population, _ = run("fuzzy", toolbox, 40, size=40, cxpb=0.5, mutpb=0.2, refill=False)
        assert all(one.fitness.values == pytest.approx(evaluate(one)) for one in population)
        return len({tuple(one[:2]) for one in population})

    assert (peaks(), peaks(replace=fga.selGenerational)) == (1, 4)


def test_a_selection_may_return_copies_and_mark_individuals():
    def select(individuals, k):
        for one in individuals:
            one.age = getattr(one, "age", 0) + 1
        return deepcopy(tools.selBest(individuals, k))

    population, _ = run("fuzzy", toolbox_for(select=select), 3, cxpb=0, mutpb=0, refill=False)
    assert {one.age for one in population} == {3}


@every_loop
def test_an_operator_may_return_one_object_again_and_again(loop):
    constant = species()([[0]] * 3)

    def mutate(one):
        one[0] = [one[0][0] + 1]
        return (one,)

    toolbox = toolbox_for(
        programs.total, 3, gene=lambda: [0], mate=lambda a, b: (constant, constant), mutate=mutate
    )
    population, _ = run(loop, toolbox, 3)
    assert constant == [[0]] * 3
    assert all(one.fitness.values == programs.total(one) for one in population)


def test_the_toolboxs_clone_makes_the_copies():
    def clone(one):
        copy = deepcopy(one)
        copy.cloned = True
        return copy

    toolbox = PROGRAMS["genes_that_are_lists"]()
    toolbox.register("clone", clone)
    assert all(one.cloned for one in run("fuzzy", toolbox, 2)[0])


def test_cxpb_and_mutpb_mean_what_they_do_in_deap():
    calls = []

    def mutate(one, indpb):
        calls.append("mutate")
        assert 0.5 / 20 <= indpb <= 1.5 / 20
        return (one,)

    run("fuzzy", toolbox_for(mate=spy("mate", calls), mutate=mutate), 40, size=100, cxpb=0.6, mutpb=0.3)
    assert (calls.count("mate") / 2000, calls.count("mutate") / 4000) == pytest.approx((0.6, 0.3), abs=0.03)


@pytest.mark.parametrize(
    ("loop", "args", "keywords", "call"),
    [
        (fga.eaFuzzy, (0.5, 0.2, 40), {}, "population, toolbox, ngen=40, cxpb=0.5, mutpb=0.2"),
        (
            fga.eaFuzzy,
            (0.5, 0.2),
            {"ngen": 4, "stats": 1},
            "population, toolbox, ngen=4, cxpb=0.5, mutpb=0.2, stats=stats",
        ),
        (
            fga.eaFuzzy,
            (9, 30, 0.5, 0.2, 4),
            {},
            "population, toolbox, ngen=4, cxpb=0.5, mutpb=0.2, children=30",
        ),
        (fga.eaFuzzy, (), {"mu": 9, "lambda_": 30, "ngen": 4}, "population, toolbox, ngen=4, children=30"),
        (
            fga.eaSteadyState,
            (1, 0, 4),
            {"verbose": False},
            "population, toolbox, ngen=4, cxpb=1, mutpb=0, verbose=False",
        ),
        (
            fga.eaIslands,
            (0.5, 0.2, 4),
            {},
            "populations, toolbox, ngen=4, loop=partial(fga.eaFuzzy, cxpb=0.5, mutpb=0.2)",
        ),
    ],
)
def test_a_stock_call_is_shown_the_right_one(loop, args, keywords, call):
    with pytest.raises(fga.InputError, match=re.escape(f"fga.{loop.__name__}({call})")):
        loop([], toolbox_for(), *args, **keywords)


def test_chapters_print_only_their_own_columns(capsys):
    stats = tools.MultiStatistics(ones=tools.Statistics(sum), size=tools.Statistics(len))
    stats.register("mean", np.mean)
    run("fuzzy", toolbox_for(), 2, stats=stats, verbose=True)
    words = capsys.readouterr().out.split()
    assert (words.count("nevals"), words.count("mean")) == (1, 2)


def test_a_nan_fitness_is_named_as_such():
    individuals = [species()([random.getrandbits(1)]) for _ in range(3)]
    for one, value in zip(individuals, (1, math.nan, 2), strict=True):
        one.fitness.values = (value,)
    for select in fga.selSexual, fga.selTournament:
        with pytest.raises(fga.InputError, match="individual 1 is NaN"):
            select(individuals, 2)


def test_two_suitors_do_better_than_all_males_in_a_stock_loop():

    def best(select):
        toolbox = toolbox_for(ones, 50, select=select, mate=tools.cxTwoPoint)
        population = [toolbox.individual() for _ in range(50)]
        return max(map(sum, eaSimple(population, toolbox, 0.5, 0.2, 40, verbose=False)[0]))

    assert best(fga.selSexual) > best(partial(fga.selSexual, suitors=None))


def test_newcomers_have_the_attributes_that_the_first_population_was_given():
    toolbox = toolbox_for(mutate=lambda one: tools.mutFlipBit(one, one.rate))
    population = [toolbox.individual() for _ in range(20)]
    for one in population:
        one.rate = 0.01
    fga.eaFuzzy(population, toolbox, 100)
    assert len({tuple(one) for one in population}) == 20
    assert {one.rate for one in population} == {0.01}
