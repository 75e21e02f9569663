import multiprocessing.pool
import threading
import time
from concurrent.futures import Executor, ThreadPoolExecutor
from functools import partial
from itertools import count

import pytest
from deap import base, tools

import fga_deap as fga
from tests.algorithms.kit import ones, plain, run, toolbox_for
from tests.parallel.programs import HANG_SECONDS


class Counting(Executor):
    """An executor of the user's own."""

    def __init__(self, inner):
        self.inner, self.sent = inner, 0

    def submit(self, function, item):
        self.sent += 1
        return self.inner.submit(function, item)


@pytest.fixture
def threads():
    with ThreadPoolExecutor(4) as executor:
        yield executor


@pytest.fixture
def release(threads):
    """An event for evaluations to hang on until the test is over."""
    yield (event := threading.Event())
    event.set()


def hanging(calls, release):
    """`ones`, except that these calls wait for `release`."""
    numbers = count()
    return lambda individual: (next(numbers) in calls and release.wait(HANG_SECONDS), ones(individual))[1]


def test_the_search_goes_on_while_evaluations_hang(threads, release):
    toolbox = toolbox_for(hanging({130, 135, 140}, release), length=40, map=threads.map)
    fame = tools.HallOfFame(1)
    population, logbook = run("steady", toolbox, 40, asynchronous=True, halloffame=fame)
    assert logbook.select("nevals")[:20] == [20] + [10] * 19
    assert logbook[-1]["best"] == fame[0].fitness.values[0] >= 33
    assert all(one.fitness.values == ones(one) for one in population)
    assert len(set(map(tuple, population))) == 20
    assert 0 < sum(logbook.select("improved")[1:]) < 400


@pytest.mark.parametrize("loop", [fga.eaSteadyState, partial(fga.eaAdaptive, genes="bits")])
def test_workers_breed_on_while_one_of_the_first_population_hangs(threads, release, loop):
    numbers = count()

    def evaluate(individual):
        if (number := next(numbers)) == 0:
            assert release.wait(HANG_SECONDS)
        elif number == 60:
            release.set()
        return ones(individual)

    toolbox = toolbox_for(evaluate, length=100, map=threads.map)
    population, logbook = loop([toolbox.individual() for _ in range(20)], toolbox, 3, asynchronous=True)
    assert logbook.select("nevals") == [20, 32, 32, 32]
    assert logbook[-1]["best"] == max(map(sum, population)) > logbook[0]["best"]
    assert all(one.fitness.values == ones(one) for one in population)


@pytest.mark.parametrize(("asynchronous", "most"), [(True, 4), (2, 2), (1, 1), (9, 9)])
def test_so_many_children_are_under_way(threads, release, asynchronous, most):
    executor = Counting(threads)
    executor._max_workers = 4
    population = run("steady", toolbox_for(), 1)[0]
    toolbox = toolbox_for(hanging(range(99), release), map=executor.map)
    _, logbook = fga.eaSteadyState(population, toolbox, stop=fga.MaxTime(0.5), asynchronous=asynchronous)
    assert (executor.sent, logbook.select("nevals")) == (most, [0, 0])


def test_a_tiny_problem_ends_and_no_child_is_under_way_twice(threads):
    busy, twice = set(), []

    def evaluate(individual):
        twice.append(tuple(individual) in busy)
        busy.add(tuple(individual))
        time.sleep(0.001)
        busy.discard(tuple(individual))
        return ones(individual)

    population = run("steady", toolbox_for(length=3), 0, size=4)[0]
    fga.eaSteadyState(population, toolbox_for(evaluate, length=3, map=threads.map), 5, asynchronous=True)
    assert (len(population), max(map(sum, population)), set(twice)) == (4, 3, {False})


def test_hooks_evaluate_between_the_children(threads):
    def renew(population):
        del population[0].fitness.values
        population[0][:] = [0] * 20
        return population

    toolbox = toolbox_for(map=threads.map, renew=renew)
    population, logbook = run("steady", toolbox, 5, asynchronous=True)
    assert logbook.select("nevals") == [20] + [11] * 5
    assert all(one.fitness.values == ones(one) for one in population)


def test_what_evaluate_changes_is_kept_and_several_objectives_work(threads):
    def evaluate(individual):
        individual.score = sum(individual)
        return individual.score, individual[0]

    class Pair(list):
        def __init__(self, genes):
            super().__init__(genes)
            self.fitness = type("Two", (base.Fitness,), {"weights": (1, -1)})()

    population, _ = run("steady", toolbox_for(evaluate, kind=Pair, map=threads.map), 5, asynchronous=True)
    assert all(one.fitness.values == (one.score, one[0]) == (sum(one), one[0]) for one in population)


def test_a_pool_serves_and_an_exception_arrives():
    with multiprocessing.pool.ThreadPool(2) as pool:
        _, logbook = run("steady", toolbox_for(map=pool.map), 3, asynchronous=True)
        assert logbook.select("nevals") == [20, 10, 10, 10]
        numbers = count(-25)
        with pytest.raises(ZeroDivisionError):
            run("steady", toolbox_for(lambda _: (1 / next(numbers),), map=pool.map), 3, asynchronous=True)


def test_without_a_launcher_scoop_map_is_serial_and_repeats():
    first, second = (run("steady", toolbox_for(map=fga.scoop_map), 3, asynchronous=True) for _ in range(2))
    assert plain(first[0]) == plain(second[0])
    assert first[1].select("nevals") == [20, 10, 10, 10]


def test_a_checkpoint_resumes_without_the_children_under_way(threads, tmp_path):
    options = {"asynchronous": True, "checkpoint": tmp_path / "run"}
    _, before = run("steady", toolbox_for(map=threads.map), 2, **options)
    _, after = run("steady", toolbox_for(map=threads.map), 4, **options)
    assert (after[:3], after.select("gen")) == (list(before), [0, 1, 2, 3, 4])


def test_what_cannot_be_asynchronous_is_refused(threads):
    for mapper, asynchronous, message in [
        (map, True, "needs toolbox.map to be fga.scoop_map"),
        (threads.map, 0, "asynchronous must be a whole number"),
        (Counting(threads).map, True, "give it as asynchronous=N"),
    ]:
        with pytest.raises(fga.InputError, match=message):
            run("steady", toolbox_for(map=mapper), 1, asynchronous=asynchronous)
    toolbox, loop = toolbox_for(map=threads.map), partial(fga.eaSteadyState, asynchronous=True)
    with pytest.raises(fga.InputError, match="an island cannot be asynchronous"):
        fga.eaIslands([[toolbox.individual()]], toolbox, 1, loop=loop)
