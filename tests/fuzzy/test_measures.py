import math
import random
from statistics import fmean

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fga_deap as fga
from fga_deap.fuzzy.measures import diversity_at_once
from tests.tools.kit import containers, lengths, random_bits, scored, seeds, senses


@given(containers, st.lists(st.integers(-9, 9), min_size=1, max_size=12), senses, lengths, seeds)
def test_the_three_measures_follow_their_formulas(container, values, sense, length, seed):
    random.seed(seed)
    rows = [random_bits(length) for _ in values]
    worst, best = (min(values), max(values))[::sense]
    mean = fmean(values)
    assert fga.diversity(scored(values, sense, rows, container)) == pytest.approx(
        (
            len(set(values)) / len(values),
            min(1, abs(best - mean) / (max(abs(best), abs(mean)) or 1)),
            np.not_equal(rows[values.index(best)], rows[values.index(worst)]).mean(),
        )
    )


def test_an_infinite_penalty_is_the_greatest_spread():
    assert fga.diversity(scored([3, math.inf], -1)) == (1, 1, 1)


def test_a_distance_of_ones_own():
    assert fga.diversity(scored([1, 2]), distance=lambda a, b: 0.25)[2] == 0.25


@pytest.mark.parametrize("values", [[3, 3, -1, 0.0, -0.0], [2], [float("-inf"), 1], [-4, -9]])
def test_it_is_the_same_without_its_kernels(values):
    rows = [[row % 2, row % 3, 1] for row in range(len(values))]
    population = fga.Population.of(scored(values, rows=rows))
    assert diversity_at_once(population, None) == pytest.approx(fga.diversity(population))
