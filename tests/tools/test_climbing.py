import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fga_deap as fga
from tests.algorithms.adaptive.kit import ring
from tests.tools.kit import outcomes, seeds, species


@settings(max_examples=25)
@given(seed=seeds, values=st.integers(1, 5), sense=st.sampled_from([1, -1]))
def test_a_climb_ends_where_no_single_change_is_better(seed, values, sense):
    def evaluate(one):
        return (random.Random(repr((seed, list(one)))).random(),)

    random.seed(seed)
    (top,) = fga.hill_climb(species(sense=sense)([0] * 5), evaluate, range(values))
    nearby = [[*top[:gene], value, *top[gene + 1 :]] for gene in range(5) for value in range(values)]
    assert top.fitness.values == evaluate(top)
    assert sense * evaluate(top)[0] == max(sense * evaluate(one)[0] for one in nearby)


def test_a_climb_crosses_a_plateau_without_turning_back():
    random.seed(0)
    (top,) = fga.hill_climb(species()([0] * 15 + [1] * 2 + [0] * 15), lambda one: (ring(one),))
    assert top.fitness.values == (32,)


def test_the_mutations_favour_the_moves_that_did_least_harm():
    random.seed(0)
    weights, trials = [1, 1, 1, 5, 5, 9], fga.Trials("bits", 6)
    value = lambda one: (sum(w * bit for w, bit in zip(weights, one, strict=True)),)  # noqa: E731
    (top,) = fga.hill_climb(species()([1] * 6), value, trials=trials)
    assert {one[3:] for one in outcomes(fga.mutShake, top, trials=trials, beta=30)} == {(1, 1, 1)}
    mutants = [fga.mutMild(list(top), trials)[0] for _ in range(900)]
    mild, harsh = (sum(0 in one[genes] for one in mutants) for genes in (slice(3), slice(5, 6)))
    assert mild > 2 * harsh > 0
    with pytest.raises(fga.InputError, match="of 6 genes, not of 2"):
        fga.mutMild([0, 1], trials)
