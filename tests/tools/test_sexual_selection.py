import random
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fga_deap as fga
from tests.tools.kit import bits, lengths, random_bits, scored, seeds, senses


def couples(individuals, count, generation=0, **keywords):
    population = fga.Population.of(individuals)
    population.generation = generation
    return (
        fga.selSexual.batch(population, 2 * count, **{"suitors": None} | keywords).reshape(count, 2).tolist()
    )


@given(st.integers(2, 15), lengths, senses, st.integers(0, 3), seeds)
def test_the_male_is_farthest_then_fittest_then_has_most_ones(size, length, sense, generation, seed):
    random.seed(seed)
    rows, values = [random_bits(length) for _ in range(size)], random.choices([-1, 2], k=size)
    males = range(1 - generation % 2, size, 2)
    for female, male in couples(scored(values, sense, rows), 10, generation):
        merit = {
            m: (np.not_equal(rows[female], rows[m]).sum(), sense * values[m], sum(rows[m])) for m in males
        }
        assert female not in males
        assert merit[male] == max(merit.values())


def test_ones_break_a_tie_and_chance_breaks_the_rest():
    rows = [bits(text) for text in ["1100", "0000", "1100", "1010", "1100", "0110", "1100", "0101"]]
    males = Counter(male for _, male in couples(scored([1] * 8, 1, rows), 3000))
    assert males == pytest.approx({3: 1000, 5: 1000, 7: 1000}, abs=100)


def test_the_female_wins_a_tournament_among_females():
    females = Counter(female for female, _ in couples(scored([5, 0, 3, 0], -1), 4000))
    assert females == pytest.approx({0: 1000, 2: 3000}, abs=100)


def test_sexes_swap_unless_told_not_to():
    pair = scored([1, 2])
    assert couples(pair, 1, generation=1) == [[1, 0]]
    assert couples(pair, 1, generation=1, alternate=False) == [[0, 1]]
    assert {fga.selSexual(pair, 2)[0][0] for _ in range(30)} == {0, 1}


def test_a_distance_of_ones_own_and_a_sample_of_suitors():
    individuals = scored([0] * 6)
    nearness = {"distance": lambda _female, male: 9 - male[0]}
    assert {male for _, male in couples(individuals, 50, **nearness)} == {1}
    assert {male for _, male in couples(individuals, 50, suitors=1, **nearness)} == {1, 3, 5}


def test_two_males_compete_by_default():
    individuals = scored([0] * 4, rows=[[0, 0], [0, 1], [0, 0], [1, 1]])
    population = fga.Population.of(individuals)
    males = fga.selSexual.batch(population, 8000, alternate=False)[1::2]
    assert (males == 3).mean() == pytest.approx(0.75, abs=0.03)  # the farther wins unless he is not drawn
