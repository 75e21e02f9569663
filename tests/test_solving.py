import json
import math
import os
import random
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

import fga_deap as fga
from fga_deap.base import clock
from fga_deap.parallel import processes
from fga_deap.recipes import ALGORITHMS
from tests.benchmarks.claims.functions import Function
from tests.benchmarks.claims.fuzzy_knapsack import standard_ga
from tests.instances import KINDS, hard, outcome
from tests.parallel.tasks import SlowToLoad, die_once

KNAPSACK = hard("knapsack")
KEYS = "problem instance algorithm seed value bound gap solution evaluations generations seconds stopped_by"
HASTY = fga.variant("sga", "hasty", stop=fga.MaxGenerations(2), size=10)


def signal_at(generation, number=signal.SIGINT):
    def callback(progress):
        if progress.generation == generation:
            signal.raise_signal(number)

    return callback


@pytest.fixture
def _ctrl_c_works():
    """A shell's background job inherits an ignored Ctrl-C."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize("kind", KINDS)
def test_the_result(kind):
    problem = hard(kind)
    result = fga.solve(problem, seed=3, generations=4)
    fields = json.loads(json.dumps(result.to_dict()))
    assert list(fields) == KEYS.split()
    assert (result.problem, result.instance, result.algorithm, result.seed) == (kind, problem.name, "auto", 3)
    assert (result.generations, result.stopped_by) == (4, "generations")
    assert result.value == problem.value(fields["solution"]) == result.logbook[-1]["best"]
    assert (result.value < result.bound) == problem.maximise
    assert result.gap == pytest.approx(100 * abs(result.value / result.bound - 1))
    assert result.logbook.select("gen") == [0, 1, 2, 3, 4]
    assert result.logbook.select("best").index(result.value) == result.best_generation
    assert result.evaluations == sum(result.logbook.select("nevals"))


@pytest.mark.parametrize(("kind", "algorithm"), [(kind, name) for kind in KINDS for name in ALGORITHMS[kind]])
def test_the_seed_alone_decides_the_run(kind, algorithm):
    def run(seed, elsewhere):
        random.seed(elsewhere)
        np.random.seed(elsewhere)
        return outcome(fga.solve(hard(kind), algorithm, seed, generations=3)) | {"seed": None}

    assert run(1, elsewhere=5) == run(1, elsewhere=6) != run(2, elsewhere=5)


def test_a_run_without_a_seed_reports_one_that_repeats_it():
    first = fga.solve(KNAPSACK, HASTY)
    assert fga.solve(KNAPSACK, HASTY).seed == first.seed
    random.seed(99)
    assert fga.solve(KNAPSACK, HASTY).seed != first.seed
    assert outcome(fga.solve(KNAPSACK, HASTY, first.seed)) == outcome(first)


@pytest.mark.parametrize("options", [{}, {"seed": 1}, {"workers": 2}])
def test_the_global_generators_and_signal_handlers_are_left_as_they_were(options):
    def state():
        handlers = signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGTERM)
        return random.getstate(), [np.asarray(part).tolist() for part in np.random.get_state()], handlers

    before = state()
    fga.solve(KNAPSACK, HASTY, callback=lambda _: (random.random(), np.random.random()), **options)
    assert state() == before


def test_it_runs_in_a_thread():
    with ThreadPoolExecutor(1) as executor:
        threaded = executor.submit(fga.solve, KNAPSACK, HASTY, 1).result()
    assert outcome(threaded) == outcome(fga.solve(KNAPSACK, HASTY, 1))


def test_a_limit_replaces_the_recipes_rule():
    assert fga.solve(KNAPSACK, HASTY, 1).generations == 2
    assert fga.solve(KNAPSACK, HASTY, 1, generations=9).generations == 9
    counted = fga.solve(KNAPSACK, HASTY, 1, evaluations=200)
    assert counted.stopped_by == "evaluations"
    assert counted.evaluations - counted.logbook[-1]["nevals"] < 200 <= counted.evaluations
    timed = fga.solve(KNAPSACK, HASTY, 1, time_limit=0.2)
    assert (timed.stopped_by, timed.seconds >= 0.2) == ("time", True)


def test_the_first_limit_reached_ends_the_run():
    result = fga.solve(KNAPSACK, HASTY, 1, time_limit=1000, generations=5, evaluations=10**9)
    assert (result.generations, result.stopped_by) == (5, "generations")


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("limit", [{"time_limit": 1e-9}, {"generations": 0}, {"evaluations": 0}])
def test_the_least_budget_still_gives_an_answer(kind, limit):
    result = fga.solve(hard(kind), seed=1, **limit)
    assert (result.generations, result.value) == (0, hard(kind).value(result.solution))


def test_a_proved_optimum_ends_the_run_before_its_limit():
    result = fga.solve(fga.Knapsack([3, 2, 1], [1, 1, 1], 2), "sga", 1, generations=1000)
    assert (result.solution, result.generations, result.stopped_by) == ([0, 1], 0, "optimal")


def test_a_long_run_keeps_a_short_logbook(monkeypatch):
    monkeypatch.setattr("fga_deap.solving.LOG_LIMIT", 10)
    generations = fga.solve(KNAPSACK, HASTY, 1, generations=99).logbook.select("gen")
    assert (generations[0], generations[-1], len(generations) <= 10) == (0, 99, True)


def test_the_callback_sees_each_generation_and_may_stop_the_run():
    seen = []

    def callback(progress):
        seen.append((progress.generation, progress.best))
        return progress.generation == 3

    result = fga.solve(KNAPSACK, "sga", 1, callback=callback)
    assert seen == list(zip(range(4), result.logbook.select("best"), strict=True))
    assert result.stopped_by == "callback"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"problem": "projects.csv"}, "needs a Knapsack, MultipleKnapsack or PMedian, not str"),
        *[({"seed": seed}, "the seed must") for seed in (-1, 1.5, "1", True)],
        *[({"time_limit": limit}, "the time limit must") for limit in (0, -1, math.nan, math.inf, "1")],
        *[({"generations": count}, "generations must") for count in (-1, 2.5)],
        ({"evaluations": -1}, "evaluations must"),
        *[({"workers": count}, "workers must") for count in (0, 1.5, None)],
        ({"tunnel": True}, "a tunnel needs a hostfile"),
        ({"callback": "print"}, "the callback must be a function"),
        ({"checkpoint": "no/such/folder"}, "does not exist"),
        ({"checkpoint": True}, "a checkpoint needs a path"),
    ],
)
def test_bad_arguments_are_refused(options, message):
    with pytest.raises(fga.InputError, match=message):
        fga.solve(**{"problem": KNAPSACK} | options)


def test_a_recipes_answer_and_bound_are_checked():
    def greedy(problem):
        plan = HASTY(problem)
        plan.toolbox.register("decode", lambda individual: list(range(len(individual))))
        return plan

    with pytest.raises(fga.InputError, match="resource 0"):
        fga.solve(KNAPSACK, greedy)
    with pytest.raises(RuntimeError, match="beats its own bound of 1"):
        fga.solve(KNAPSACK, lambda problem: replace(HASTY(problem), bound=1))


@pytest.mark.parametrize("kind", KINDS)
def test_two_workers_run_two_islands_and_repeat_with_a_seed(kind):
    algorithm = fga.variant("auto", "auto", epoch=2)
    alone = fga.solve(hard(kind), algorithm, 1, generations=4)
    first, second = (fga.solve(hard(kind), algorithm, 1, generations=4, workers=2) for _ in range(2))
    assert outcome(first) == outcome(second)
    assert first.logbook.select("gen") == [0, 2, 4]
    assert first.logbook[0]["nevals"] > 1.5 * alone.logbook[0]["nevals"]
    assert first.value == hard(kind).value(first.solution) == first.logbook[-1]["best"]


@pytest.mark.usefixtures("_ctrl_c_works")
@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_raises_with_the_answer_and_the_logbook_so_far(workers, number):
    algorithm = fga.variant("sga", "sga", epoch=1)
    with pytest.raises(fga.Interrupted) as caught:
        fga.solve(KNAPSACK, algorithm, 1, workers=workers, callback=signal_at(3, number))
    result = caught.value.result
    assert result.stopped_by == "interrupt"
    assert result.logbook.select("gen")[:4] == [0, 1, 2, 3]
    assert result.value == KNAPSACK.value(result.solution) == result.logbook[-1]["best"]
    assert fga.solve(KNAPSACK, HASTY).stopped_by == "generations"


@pytest.mark.usefixtures("_ctrl_c_works")
@pytest.mark.parametrize("workers", [1, 2])
def test_ctrl_c_before_the_loop_gives_an_answer_and_no_checkpoint(workers, tmp_path):
    def interrupted(problem):
        signal.raise_signal(signal.SIGINT)
        return fga.recipe(problem, "sga")

    with pytest.raises(fga.Interrupted) as caught:
        fga.solve(KNAPSACK, interrupted, 1, workers=workers, checkpoint=tmp_path / "run")
    assert caught.value.result.value == KNAPSACK.value(caught.value.result.solution) > 0
    assert not list(tmp_path.iterdir())


def test_a_lost_worker_changes_nothing_but_the_notes(tmp_path):
    def renew(population):
        if population.generation == 5:
            die_once(tmp_path / "died")

    once = fga.variant("sga", "once", epoch=2, renew=fga.with_batch(renew)(lambda population: population))
    broken, unbroken = (fga.solve(KNAPSACK, once, 1, generations=9, workers=2) for _ in range(2))
    assert broken.notes[-1] == "A worker was killed by signal 9; any work it had was done again."
    assert outcome(replace(broken, notes=broken.notes[:-1])) == outcome(unbroken)


def test_an_epoch_that_is_done_again_has_only_the_time_that_is_left(tmp_path):
    def renew(population):
        with (tmp_path / "left").open("a") as file:
            print(clock.remaining(), file=file)
        if not (tmp_path / "died").exists():
            time.sleep(0.5)
            die_once(tmp_path / "died")

    late = fga.variant("sga", "late", renew=fga.with_batch(renew)(lambda population: population))
    fga.solve(KNAPSACK, late, 1, time_limit=1000, generations=1, workers=2)
    first, *_, again = map(float, (tmp_path / "left").read_text().split())
    assert again < first - 0.4


def test_spawned_workers_search_for_the_whole_time_limit(monkeypatch):
    monkeypatch.setattr(processes, "START_METHOD", "spawn")
    slow = fga.variant("sga", "slow", epoch=2, feasible=SlowToLoad(seconds=3))
    spawned = fga.solve(KNAPSACK, slow, 1, time_limit=3, generations=2, workers=2)
    assert spawned.stopped_by == "generations"


def test_a_task_that_kills_every_worker_raises_with_the_answer_and_the_logbook_so_far():
    def renew(population):
        if population.generation == 5:
            os.kill(os.getpid(), signal.SIGKILL)

    doomed = fga.variant("sga", "doomed", epoch=2, renew=fga.with_batch(renew)(lambda population: population))
    with pytest.raises(fga.WorkerError, match="killed by signal 9") as caught:
        fga.solve(KNAPSACK, doomed, 1, workers=2)
    result = caught.value.result
    assert (result.stopped_by, result.logbook.select("gen")) == ("worker lost", [0, 2, 4])
    assert result.value == result.logbook[-1]["best"]


def test_a_fitness_that_overstates_the_answer_proves_nothing():
    flattering = fga.variant("sga", "flattering", evaluate=lambda _individual: (1e12,))
    result = fga.solve(KNAPSACK, flattering, seed=1, generations=3)
    assert (result.stopped_by, result.bound) == ("generations", KNAPSACK.bound())
    result = fga.solve(KNAPSACK, fga.variant(flattering, "aiming", target=1e6), seed=1, generations=3)
    assert (result.stopped_by, result.bound) == ("target", KNAPSACK.bound())


@pytest.mark.parametrize("algorithm", ["sga", "auto"])
def test_a_variant_without_repair_scores_what_it_decodes(algorithm):
    result = fga.solve(KNAPSACK, fga.variant(algorithm, "bare", repair=None), seed=1, generations=30)
    assert (result.stopped_by, result.value) == ("generations", result.logbook[-1]["best"])


@pytest.mark.usefixtures("_ctrl_c_works")
def test_ctrl_c_while_a_resumed_run_is_set_up_gives_no_worse_answer(tmp_path):
    signals = []

    def recipe(problem):
        for number in signals:
            signal.raise_signal(number)
        return fga.recipe(problem, "sga")

    path = tmp_path / "run.ckpt"
    fga.solve(KNAPSACK, recipe, seed=1, generations=5, checkpoint=path)
    stored = path.read_bytes()
    signals.append(signal.SIGINT)
    with pytest.raises(fga.Interrupted) as caught:
        fga.solve(KNAPSACK, recipe, seed=1, generations=9, checkpoint=path)
    assert (caught.value.result, path.read_bytes()) == (None, stored)


@pytest.mark.usefixtures("_ctrl_c_works")
def test_a_generation_that_ctrl_c_cut_short_is_never_stored(tmp_path, monkeypatch):
    monkeypatch.setattr(clock, "GRACE_SECONDS", 0)
    signals = []

    def slow_step(individual):
        while signals:
            signal.raise_signal(signals.pop())
        return (individual,) if clock.out_of_time() else fga.mutBinary(individual)

    def press_ctrl_c(progress):
        signals.extend([signal.SIGINT] * (progress.generation == 1))

    algorithm, path = fga.variant("sga", "slow", mutate=slow_step), tmp_path / "run.ckpt"
    with pytest.raises(fga.Interrupted):
        fga.solve(KNAPSACK, algorithm, 1, generations=6, checkpoint=path, callback=press_ctrl_c)
    resumed = fga.solve(KNAPSACK, algorithm, 1, generations=6, checkpoint=path)
    assert outcome(resumed) == outcome(fga.solve(KNAPSACK, algorithm, 1, generations=6))


def test_a_kind_of_ones_own_needs_only_value_bound_toolbox_and_data():
    algorithm = fga.variant(standard_ga, "plain", select=fga.selTournament)
    result = fga.solve(Function("Rastrigin"), algorithm, 1, generations=3)
    assert result.value == Function("Rastrigin").value(result.solution) < result.bound
