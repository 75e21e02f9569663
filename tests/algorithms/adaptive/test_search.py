"""What `eaAdaptive` finds, and what it spends on that."""

import math
import random
from functools import partial
from itertools import permutations, product

import numpy as np
import pytest
from deap import tools
from hypothesis import given, settings
from hypothesis import strategies as st

import fga_deap as fga
from fga_deap.algorithms.adaptive.seen import Seen
from tests.algorithms.adaptive.kit import counting, disguised, leading, ring, search, tour, traps
from tests.tools.kit import species


@pytest.mark.parametrize(
    ("function", "length", "calls"),
    [(sum, 100, 600), (leading, 60, 3000), (traps, 40, 6000), (ring, 40, 5000)],
)
def test_it_solves_disguised_problems_and_evaluates_nobody_twice(function, length, calls):
    toolbox = counting(disguised(function, length))
    _, logbook = search(toolbox, "bits", length, calls, target=length)
    assert logbook[-1]["best"] == length
    assert len(set(toolbox.calls)) == len(toolbox.calls) == sum(logbook.select("nevals"))
    assert sum(logbook[-1]["spent"]) == len(toolbox.calls) - logbook[0]["nevals"]
    assert sum(logbook[-1]["gained"]) == length - logbook[0]["best"]


def test_it_finds_a_shortest_tour_and_far_whole_numbers():
    assert search(counting(tour), "permutation", 20, 3000, target=-38)[1][-1]["best"] == -38
    toolbox = counting(lambda one: -sum(abs(gene - 700) for gene in one))
    assert search(toolbox, range(-1000, 1001, 7)[1:], 8, 4000, target=-8)[1][-1]["best"] == -8


@settings(max_examples=12)
@given(
    genes=st.just("permutation")
    | st.lists(
        st.sampled_from([range(2), range(5, 6), range(9, -1, -4), range(-1, 2)]), min_size=1, max_size=4
    ),
    seed=st.integers(0, 99),
)
def test_on_a_tiny_problem_it_evaluates_every_valid_individual_once(genes, seed):
    everyone = set(permutations(range(1 + seed % 4)) if genes == "permutation" else product(*genes))
    values = {one: random.Random(repr((one, seed))).random() for one in everyone}
    toolbox = counting(lambda one: values[tuple(one)])
    population, _ = search(toolbox, genes, len(min(everyone)), ngen=40, size=1 + seed % 7, seed=seed)
    assert sorted(toolbox.calls) == sorted(everyone)
    assert max(one.fitness.values[0] for one in population) == max(values.values())


@pytest.mark.parametrize(("genes", "function"), [("bits", disguised(traps, 24)), ("permutation", tour)])
def test_only_the_order_of_fitness_values_matters(genes, function):
    runs = []
    for sense, scale in (1, float), (-1, lambda x: 7 - 1e-9 * x), (1, lambda x: math.exp(x / 9) - 1e3):
        toolbox = counting(lambda one, scale=scale: scale(function(one)))
        search(toolbox, genes, 24, 1500, kind=species(sense=sense))
        runs.append(toolbox.calls)
    assert runs[0] == runs[1] == runs[2]


def scramble(individual):
    individual[:] = random.choices((0, 1), k=len(individual))
    return (individual,)


@pytest.mark.parametrize("genes", ["bits", None])
def test_an_operator_that_only_does_harm_soon_costs_next_to_nothing(genes):
    flip = partial(tools.mutFlipBit, indpb=0.02)
    shares, rules = [], fga.AdaptiveController()
    for controller in None, lambda signals: rules(signals)._replace(share=1):
        toolbox = counting(disguised(sum, 100), mutate=fga.Levels(flip, flip, scramble))
        record = search(toolbox, genes, 100, 2500, controller=controller)[1][-1]
        shares.append(record["spent"][record["operators"].index("scramble")] / sum(record["spent"][:-1]))
    assert shares[0] < 0.03 < 0.09 < shares[1]


def test_it_learns_which_move_suits_the_problem():
    wanted = random.Random(0).sample(range(40), 40)
    assignment = counting(lambda one: -sum((a - b) ** 2 for a, b in zip(one, wanted, strict=True)))
    record = search(assignment, "permutation", 40, 1000)[1][-1]
    assert record["operators"][np.argmax(record["spent"])] == "mutSwap"
    cities = np.random.default_rng(0).random(40) + 1j * np.random.default_rng(1).random(40)
    trip = counting(lambda one: -abs(cities[one] - np.roll(cities[one], 1)).sum())
    record = search(trip, "permutation", 40, 2000)[1][-1]
    assert record["operators"][np.argmax(record["spent"])] in ("mutReverseSegment", "mutInsert")


def test_without_the_cache_a_lucky_value_does_not_lead_for_ever():
    function, noise = disguised(sum, 40), random.Random(0)
    toolbox = counting(lambda one: function(one) + noise.gauss(0, 1))
    population, _ = search(toolbox, "bits", 40, 3000, cache=0)
    assert len(set(toolbox.calls)) < len(toolbox.calls)
    assert function(tools.selBest(population, 1)[0]) >= 37


@given(limit=st.integers(0, 6), keys=st.lists(st.integers(0, 9), max_size=40), cut=st.integers(0, 40))
def test_the_cache_holds_the_latest_keys_also_when_restored(limit, keys, cut):
    seen, latest = Seen(limit), []
    for position, key in enumerate(keys):
        seen = Seen(limit, *seen.state()) if position == cut else seen
        assert seen.add(key) == (key not in latest)
        latest = latest if key in latest or not limit else [*latest, key][-limit:]


def test_memory_is_bounded():
    states = []
    toolbox = counting(lambda one: random.Random(bytes(one)).random())
    search(toolbox, "bits", 14, 5000, cache=1100, log_limit=8, callback=lambda now: states.append(now.state))
    assert len(states[-1]["seen"][0]) == 1100
    assert len(states[-1]["search"]["optima"][0]) == 64
