"""`eaAdaptive` as a loop: the books, maps, checkpoints, islands, any individual, and bad input."""

import operator
import random
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
from deap import base, benchmarks, creator, gp, tools

import fga_deap as fga
from fga_deap.algorithms import pipeline
from tests.algorithms.adaptive.kit import counting, disguised, first_population, search, tour, traps
from tests.algorithms.kit import plain
from tests.tools.kit import species

TRAPS = disguised(traps, 24)
COLUMNS = "gen nevals best t1 t2 t3 stall busiest top"
PROBLEMS = {
    "bits": TRAPS,
    "permutation": lambda one: tour(one[:9]),
    range(4): lambda one: hash(tuple(one[:9])) % 97,
}
creator.create("AdaptiveTwo", base.Fitness, weights=(1.0, -1.0))
creator.create("AdaptivePair", list, fitness=creator.AdaptiveTwo)
creator.create("AdaptiveTagged", list, fitness=creator.KitMax, tag=list)
creator.create("AdaptiveSet", set, fitness=creator.KitMax)
creator.create("AdaptiveTree", gp.PrimitiveTree, fitness=creator.KitMin)


def test_the_books_and_the_callback(capsys):
    toolbox, fame, seen = counting(TRAPS), tools.HallOfFame(5), []
    stats = tools.Statistics(lambda one: one.fitness.values[0])
    stats.register("top", max)
    population = first_population("bits", 24, size=50)
    callback = lambda progress: seen.append(progress.evaluations) or progress.generation == 6  # noqa: E731
    returned, logbook = fga.eaAdaptive(population, toolbox, 9, stats, fame, True, "bits", None, callback)
    assert returned is population and len(population) == 50
    assert all(type(one) is species() and one.fitness.values == (TRAPS(one),) for one in population)
    assert logbook.select("gen") == list(range(7))
    assert logbook.select("top") == logbook.select("best")
    assert seen == np.cumsum(logbook.select("nevals")).tolist() == list(range(50, 387, 56))
    assert [one.fitness.values[0] for one in fame] == sorted(map(TRAPS, toolbox.calls))[:-6:-1]
    assert capsys.readouterr().out.split()[:9] == COLUMNS.split()
    assert all(sum(shares) == pytest.approx(1, abs=1e-3) for shares in logbook.select("share"))


@pytest.mark.parametrize("genes", PROBLEMS)
def test_a_seed_gives_one_run_whatever_holds_the_genes_and_whatever_the_map(genes):
    def calls(kind, seed=1, **slots):
        search(toolbox := counting(PROBLEMS[genes], **slots), genes, 24, 900, kind=kind, seed=seed)
        return toolbox.calls

    widths = []
    mapper = lambda function, batch: widths.append(len(batch)) or map(function, batch)  # noqa: E731
    runs = [calls(kind) for kind in (species(), species("array"), species("numpy"), creator.AdaptiveTagged)]
    assert runs == [calls(None, map=mapper)] * 4
    assert calls(None, seed=2) != runs[0]
    assert np.mean(widths) > 7.9


@pytest.mark.parametrize("batch", [1, 100])
def test_the_map_gets_whole_batches(batch):
    widths = []
    toolbox = counting(disguised(sum, 60), map=lambda f, some: widths.append(len(some)) or map(f, some))
    assert search(toolbox, "bits", 60, 1500, target=60, batch=batch)[1][-1]["best"] == 60
    assert set(widths[1:]) == {batch}


@pytest.mark.parametrize("kind", [species(), creator.AdaptiveTagged])
@pytest.mark.parametrize("genes", PROBLEMS)
def test_a_resumed_run_is_the_unbroken_one(tmp_path, genes, kind):
    def run(toolbox, ngen, checkpoint=None):
        population, logbook = search(
            toolbox, genes, 24, ngen=ngen, kind=kind, checkpoint=checkpoint, cache=700
        )
        return plain(population), logbook

    whole, pieces = counting(PROBLEMS[genes]), counting(PROBLEMS[genes])
    unbroken = run(whole, 50)
    assert unbroken[1][-1]["spent"][-1] > 0  # scouts are among what is saved
    assert [run(pieces, ngen, tmp_path / "run") for ngen in (0, 7, 31, 40, 50)][-1] == unbroken
    assert pieces.calls == whole.calls


def test_a_checkpoint_of_other_genes_is_refused_and_kept(tmp_path):
    path, toolbox = tmp_path / "run", counting(sum)
    search(toolbox, range(3), 8, ngen=1, checkpoint=path)
    before = path.read_bytes()
    with pytest.raises(fga.InputError, match="other genes"):
        search(toolbox, range(4), 8, ngen=2, checkpoint=path)
    assert path.read_bytes() == before


def test_islands_share_their_best_and_resume(tmp_path):
    def run(ngen, checkpoint=None):
        islands = [first_population("bits", 24, 6, seed=seed) for seed in range(3)]
        loop = partial(fga.eaAdaptive, genes="bits")
        islands, logbook = fga.eaIslands(
            islands, counting(TRAPS), ngen, loop=loop, epoch=10, checkpoint=checkpoint
        )
        return list(map(plain, islands)), logbook

    islands, logbook = run(60)
    assert [(len(island), max(value for _, value in island)) for island in islands] == [(6, (24,))] * 3
    run(20, tmp_path / "run")
    assert run(60, tmp_path / "run") == (islands, logbook)


def test_results_may_come_back_in_any_order(monkeypatch):
    def receive(executor, _seconds):
        number = random.choice(list(executor.futures))
        return number, executor.futures.pop(number).result()

    monkeypatch.setattr(pipeline._Executor, "receive", receive)
    with ThreadPoolExecutor(1) as executor:
        toolbox = counting(TRAPS, map=executor.map)
        population, logbook = search(toolbox, "bits", 24, 6000, target=24, asynchronous=16)
    assert logbook[-1]["best"] == max(map(TRAPS, population)) == 24
    assert len(set(toolbox.calls)) == len(toolbox.calls)
    assert set(logbook.select("nevals")[1:]) == {32}


def test_repair_feasible_and_hooks_act():
    def repair(individual):
        individual[0] = 0

    def plant(population):
        population[0][:] = [0] + [1] * 29

    toolbox = counting(sum, repair=repair, feasible=lambda one: sum(one) <= 20)
    assert search(toolbox, "bits", 30, 500)[1][-1]["best"] == 20
    assert {one[0] for one in toolbox.calls} == {0}
    toolbox = counting(lambda one: (sum(one[1:]) == 29) * (1 + one[0]), intensify=plant)
    assert search(toolbox, "bits", 30, ngen=8)[1].select("best")[1::7] == [1, 2]


def test_the_best_survives_an_error():
    toolbox, population = (
        counting(lambda one: sum(one) + 0 / (len(toolbox.calls) < 92)),
        first_population("bits", 90),
    )
    with pytest.raises(ZeroDivisionError):
        fga.eaAdaptive(population, toolbox, 9, genes="bits")
    assert max(map(sum, population)) == max(map(sum, toolbox.calls[:90]))


def test_a_permutation_may_be_of_anything():
    random.seed(1)
    population = [species()(random.sample("abcdef", 6)) for _ in range(4)]
    toolbox = counting(lambda one: sum(map(operator.eq, one, "fedcba")))
    fga.eaAdaptive(population, toolbox, 25, genes="permutation")
    assert "".join(tools.selBest(population, 1)[0]) == "fedcba"
    assert {"".join(sorted(one)) for one in toolbox.calls} == {"abcdef"}


def test_without_genes_it_steers_the_toolbox_on_reals_sets_and_trees():
    random.seed(1)
    mutate = partial(tools.mutGaussian, mu=0, sigma=0.3)
    toolbox = counting(benchmarks.sphere, mutate=mutate, mate=partial(tools.cxBlend, alpha=0.5))
    population = [species(sense=-1)(random.uniform(-5, 5) for _ in range(5)) for _ in range(20)]
    record = fga.eaAdaptive(population, toolbox, 60)[1][-1]
    assert record["best"] < 1e-3
    assert record["operators"] == ["mutGaussian", "cxBlend", "merge", "restart"] and record["spent"][2] == 0

    toolbox = counting(
        lambda one: -len(one ^ {2, 3, 5, 7}), mutate=lambda one: (one ^ {random.randrange(20)},)
    )
    assert fga.eaAdaptive([creator.AdaptiveSet()], toolbox, 10)[0] == [{2, 3, 5, 7}]

    pset = gp.PrimitiveSet("main", 1)
    for primitive in operator.add, operator.mul:
        pset.addPrimitive(primitive, 2)
    toolbox = counting(
        lambda tree: (
            sum(min(99, abs(gp.compile(tree, pset)(x) - x**3 - x)) for x in (-2, 1, 2, 3)) + len(tree) / 99
        ),
        mate=gp.cxOnePoint,
        mutate=partial(gp.mutUniform, expr=partial(gp.genFull, min_=0, max_=2), pset=pset),
    )
    trees = [creator.AdaptiveTree(gp.genFull(pset, 1, 1)) for _ in range(8)]
    assert fga.eaAdaptive(trees, toolbox, stop=fga.Target(0.9) | fga.MaxGenerations(40))[1][-1]["best"] < 0.9


def test_several_weights_count_in_order_or_as_a_front():
    def function(one):
        return sum(one[:4]), sum(one)

    population, _ = search(counting(function), "bits", 20, 600, kind=creator.AdaptivePair)
    assert tools.selBest(population, 1) == [[1] * 4 + [0] * 16]
    population, _ = search(
        counting(function, select=tools.selNSGA2), "bits", 20, 700, kind=creator.AdaptivePair
    )
    assert {one.fitness.values for one in population} == {(ones, ones) for ones in range(5)}


def test_a_fitness_class_may_have_its_own_comparisons():
    class NearSeven(base.Fitness):
        weights = (1.0,)

        def __lt__(self, other):
            return abs(self.values[0] - 7) > abs(other.values[0] - 7)

    creator.create("AdaptiveNear", list, fitness=NearSeven)
    assert search(counting(sum), "bits", 60, 600, kind=creator.AdaptiveNear)[1][-1]["best"] == 7


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([[0, 1]], {}, "no operator: give genes"),
        ([[0, 1], [1, 2]], {"genes": "bits"}, r"gene 1 is 2, not in range\(0, 2\)"),
        ([[0.5, 1.0]], {"genes": range(2)}, "gene 0 is 0.5"),
        ([[0, "a"]], {"genes": "bits"}, "gene 1 is 'a'"),
        ([[0, 3]], {"genes": range(0, 9, 2)}, "gene 1 is 3"),
        ([[True, False]], {"genes": range(5)}, "bool cannot hold"),
        ([[0, 1], [0]], {"genes": "bits"}, "does not fit genes.*one length"),
        ([[0, 1]], {"genes": [range(2)]}, "1 ranges for an individual of 2"),
        ([[0, 1]], {"genes": range(0)}, "must hold a value"),
        ([[0, 1]], {"genes": "binary"}, 'genes must be "bits"'),
        ([[0, 1]], {"genes": [0, 1]}, 'genes must be "bits"'),
        ([[1, 1]], {"genes": "permutation"}, "1 is repeated"),
        ([[0, 1], [1, 2]], {"genes": "permutation"}, r"\[1, 2\] is no reordering"),
        ([[0, 1]], {"genes": "bits", "batch": 0}, "batch must be"),
        ([[0, 1]], {"genes": "bits", "cache": -1}, "cache must be"),
        ([[0, 1]], {"genes": "bits", "controller": "fuzzy"}, "controller must be"),
    ],
)
def test_bad_input_is_refused_before_any_evaluation(rows, options, message):
    toolbox = counting(sum)
    with pytest.raises(fga.InputError, match=message):
        fga.eaAdaptive(list(map(species(), rows)), toolbox, 1, **options)
    assert toolbox.calls == []


def test_an_operator_that_leaves_the_genes_is_refused():
    toolbox = counting(sum, mutate=partial(tools.mutUniformInt, low=2, up=3, indpb=1))
    with pytest.raises(fga.InputError, match="the toolbox made does not fit genes"):
        search(toolbox, "bits", 9, ngen=9)
    assert max(map(max, toolbox.calls)) == 1
