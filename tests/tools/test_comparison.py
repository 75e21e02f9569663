import random

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import fga_deap as fga
from fga_deap.tools.comparison import digests, distances, is_repeat, keys_of, set_distance, set_identity
from tests.tools.kit import lengths, random_bits, seeds


@given(lengths, st.sampled_from([np.int8, np.int64, np.float64]), seeds)
def test_hamming_distance_at_every_length(length, dtype, seed):
    random.seed(seed)
    genes = np.array([random_bits(length) for _ in range(4)], dtype)
    left, right = np.divmod(np.arange(16), 4)
    measured = distances(fga.Population.of(list(genes)), left, right, None)
    assert measured.tolist() == (genes[left] != genes[right]).sum(axis=1).tolist()


@given(lengths, seeds)
def test_sets_are_compared_whatever_their_order(length, seed):
    random.seed(seed)
    rows = [random.sample(range(length + 2), length) for _ in range(4)]
    left, right = np.array(random.choices(range(4), k=20)), np.array(random.choices(range(4), k=20))
    expected = [len({*rows[a]} - {*rows[b]}) for a, b in zip(left, right, strict=True)]
    assert set_distance.batch(np.array(rows), left, right).tolist() == expected
    assert set_distance(rows[left[0]], rows[right[0]]) == expected[0]
    assert set_identity(rows[0]) == set_identity(rows[0][::-1])
    assert (set_identity(rows[0]) == set_identity(rows[1])) == ({*rows[0]} == {*rows[1]})


@given(lengths)
def test_every_gene_counts_in_a_digest(length):
    genes = np.vstack([np.eye(length), np.zeros((2, length))]).astype(np.int8)
    assert is_repeat(digests(genes)).tolist() == [False] * (length + 1) + [True]


@given(st.lists(st.integers(0, 30)))
def test_repeats(keys):
    assert is_repeat(np.array(keys, np.uint64)).tolist() == [key in keys[:i] for i, key in enumerate(keys)]


def test_an_identity_may_be_a_fraction():
    identity = fga.with_batch(lambda genes: genes[:, 0] / 10)(lambda one: one[0] / 10)
    keys = keys_of(fga.Population.of([[1], [2], [1]]), identity)
    assert is_repeat(keys).tolist() == [False, False, True]
