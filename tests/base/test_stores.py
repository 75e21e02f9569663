"""Copies, keys, distances and ranks for individuals that no matrix holds."""

import copy
import enum
from collections import Counter

import numpy as np
import pytest
from deap import base, tools
from hypothesis import given
from hypothesis import strategies as st

import fga_deap as fga
from fga_deap.base.canonical import canonical
from fga_deap.base.copying import full_copy
from fga_deap.base.order import Pareto, Ranking
from fga_deap.tools.comparison import distances, keys_of
from tests.algorithms.programs import PROGRAMS, made
from tests.tools.kit import species

whole = st.integers(-3, 3)
values = st.recursive(
    whole | st.sampled_from("ab"),
    lambda part: (
        st.lists(part, max_size=3) | st.sets(whole, max_size=3) | st.dictionaries(whole, part, max_size=2)
    ),
    max_leaves=5,
)
points = st.lists(st.tuples(whole, whole), min_size=1, max_size=12)


def apart(one, other):
    return distances(fga.Population.of([one, other]), np.array([0]), np.array([1]), None).item()


def scored(pairs):
    individuals = [made("Pair", list, (1.0, -2.0))([row]) for row in range(len(pairs))]
    for one, pair in zip(individuals, pairs, strict=True):
        one.fitness.values = pair
    return individuals


@given(values, values)
def test_equal_content_and_nothing_else_has_one_key_and_no_distance(one, other):
    assert canonical(one) == canonical(copy.deepcopy(one))
    assert (canonical(one) == canonical(other)) == (one == other) == (apart([one, "x"], [other, "x"]) == 0)
    assert 0 <= apart([one, "x"], [other, "x"]) == pytest.approx(apart([other, "x"], [one, "x"]))


def test_an_identity_tells_minus_one_from_minus_two():
    assert len(set(keys_of(fga.Population.of([[-1], [-2]]), tuple))) == 2


@pytest.mark.parametrize(
    ("one", "other", "expected"),
    [
        ([1, 2, 3], [0, 1, 2, 3], 1),
        ([], [1, 2], 2),
        ({1, 2, 3}, {3, 4}, 2),
        (Counter(a=1, b=0), Counter(a=1), 0),
        ({"a": 1, "b": 3.0}, {"a": 2, "b": 1.0}, 1.5),
        (np.eye(2, dtype=int), np.ones((2, 2), int), 2),
        ([[0, 0], [1, 1]], [[0, 1], [1, 1]], 0.5),
        ([1.0, 0.0, 5.0], [0.0, 0.0, 5.0 + 1e-9], 1),
    ],
)
def test_the_default_distance(one, other, expected):
    assert apart(one, other) == pytest.approx(expected)


def test_real_genes_are_measured_by_their_spread_at_the_start():
    toolbox = PROGRAMS["evolution_strategy"]()
    toolbox.register("evaluate", lambda one: (sum(gene * gene for gene in one),))
    logbook = fga.eaFuzzy(toolbox.population(n=20), toolbox, 60, cxpb=1, mutpb=0, refill=False)[1]
    assert logbook[0]["t3"] > 0.25 > 0.02 > logbook[-1]["t3"]


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_copy_is_whole_and_its_own(name):
    toolbox = PROGRAMS[name]()
    original = toolbox.individual()
    original.fitness.values, original.fitness.marks = toolbox.evaluate(original), [1]
    for extra in {"age": 3}, {"trail": [[2]]}:
        vars(original).update(extra)
        before, twin = canonical([original, vars(original)]), full_copy(original, copy.deepcopy)
        assert (type(twin), canonical([twin, vars(twin)])) == (type(original), before)
        twin.fitness.marks.append(2)
        getattr(twin, "trail", [[]])[0].append(3)
        for _ in range(9):
            toolbox.mutate(twin)
        assert canonical([original, vars(original)]) == before


@given(points)
def test_ranks_are_deaps_order(pairs):
    individuals = scored(pairs)
    ranks = Ranking().scores(individuals)
    assert [[a > b for b in ranks] for a in ranks] == [
        [a.fitness > b.fitness for b in individuals] for a in individuals
    ]


@given(
    st.lists(
        st.tuples(st.integers(0, 99), st.integers(0, 99)),
        min_size=1,
        max_size=15,
        unique_by=(lambda p: p[0], lambda p: p[1]),
    )
)
def test_fronts_and_crowding_are_those_of_deaps_nsga2(pairs):
    ours, theirs = scored(pairs), scored(pairs)
    ranks = Pareto().scores(ours)
    fronts = tools.sortNondominated(theirs, len(theirs))
    tools.selNSGA2(theirs, len(theirs))
    assert [one.fitness.crowding_dist for one in ours] == pytest.approx(
        [one.fitness.crowding_dist for one in theirs]
    )
    by_front = [[ranks[one[0]] for one in front] for front in fronts]
    assert all(min(by_front[level]) > max(by_front[level + 1]) for level in range(len(fronts) - 1))


def test_a_fitness_may_define_only_greater():
    class Odd(base.Fitness):
        weights = (1.0,)

        def __gt__(self, other):
            return self.values[0] % 2 > other.values[0] % 2

    individuals = [species()([value]) for value in (8, 3, 6)]
    for one in individuals:
        one.fitness = Odd(one)
    assert fga.selElitist(individuals, 1) == [[3]]


def test_crossovers_neither_share_genes_nor_change_their_type():
    colour = enum.IntEnum("colour", "red green")
    one, other = [[0], [0], True, colour.red], [[0], [0], 5, colour.green]
    fga.cxUniform(one, other)
    assert len(set(map(id, one[:2] + other[:2]))) == 4
    assert Counter(map(type, one + other)) == {list: 4, bool: 1, int: 1, colour: 2}
    assert [type(child[0]) for child in fga.cxUniform([True, 2], [False, 3])] == [bool, bool]
