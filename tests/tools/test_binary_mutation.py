import random
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fga_deap as fga
from tests.tools.kit import CONTAINERS, applied, bits, containers, lengths, outcomes, random_bits, seeds


def added(first, second):
    """The sum by Python's integers, cut to the same length."""
    total = sum(int("".join(map(str, part)), 2) for part in (first, second))
    return bits(f"{total % 2 ** len(first):0{len(first)}b}")


@pytest.mark.parametrize("container", CONTAINERS)
@pytest.mark.parametrize(
    ("operator", "keywords", "before", "after"),
    [
        (fga.mutParityEncoding, {}, "1101001", "1001110"),
        (fga.mutParityEncoding, {}, "1001110", "1110100"),  # the paper drops the last digit
        (fga.mutSimpleSum, {"segment": (2, 6)}, "10110011100001011", "10100011100001011"),
        (fga.mutInversionSum, {"segment": (2, 6)}, "10110011100001011", "10111111100001011"),
    ],
)
def test_the_papers_examples(container, operator, keywords, before, after):
    assert applied(operator, container, bits(before), typecode="b", **keywords) == bits(after)


@given(containers, lengths, seeds)
def test_sums_and_parity_at_any_length(container, length, seed):
    random.seed(seed)
    row = random_bits(length)
    i, j = sorted(random.sample(range(length + 1), 2))
    for operator, addend in (fga.mutSimpleSum, row[i:j]), (fga.mutInversionSum, row[i:j][::-1]):
        assert (
            applied(operator, container, row, segment=(i, j)) == row[:i] + added(row[i:j], addend) + row[j:]
        )
    assert applied(fga.mutParityEncoding, container, row) == [sum(row[: n + 1]) % 2 for n in range(length)]


@pytest.mark.parametrize(("operator", "step"), [(fga.mutSimpleSum, 1), (fga.mutInversionSum, -1)])
def test_a_sum_reaches_every_segment(operator, step):
    row = bits("110101")
    assert outcomes(operator, row) == {
        (*row[:i], *added(row[i:j], row[i:j][::step]), *row[j:]) for i, j in combinations(range(7), 2)
    }


@pytest.mark.parametrize("text", ["1", "110100", "011101"])
def test_cycle_sum_adds_any_two_arcs_of_the_ring(text):
    row, length, expected = bits(text), len(text), set()
    for size, target, other in product(range(1, length + 1), range(length), range(length)):
        child = list(row)
        for step, bit in enumerate(added((row * 2)[target:][:size], (row * 2)[other:][:size])):
            child[(target + step) % length] = bit
        expected.add(tuple(child))
    genes = np.tile(np.array(row, np.int8), (5000, 1))
    fga.mutCycleSum.batch(genes)
    assert set(map(tuple, genes.tolist())) == expected


@pytest.mark.parametrize(("indpb", "rate"), [(None, 0.1), (0, 0), (0.4, 0.4), (1, 1)])
def test_binary_flips_each_bit_at_its_rate(indpb, rate):
    row = np.array(bits("0101100111"), np.int8)
    genes = np.tile(row, (5000, 1))
    fga.mutBinary.batch(genes, indpb)
    assert (genes != row).mean(axis=0) == pytest.approx(rate, abs=0.025 if 0 < rate < 1 else 0)


@given(containers, lengths, st.integers(0, 12), seeds)
def test_binary_flips_exactly_so_many(container, length, flips, seed):
    random.seed(seed)
    row = random_bits(length)
    assert np.not_equal(applied(fga.mutBinary, container, row, flips=flips), row).sum() == min(flips, length)


def test_bools_stay_bools():
    assert repr(fga.mutBinary([True, False], indpb=1)) == "([False, True],)"


def test_interchange_swaps_any_two_positions():
    assert outcomes(fga.mutInterchange, [0, 1, 2], tries=60) == {(1, 0, 2), (2, 1, 0), (0, 2, 1)}
    assert applied(fga.mutInterchange, "list", [7]) == [7]


def test_reverse_turns_any_tail_round():
    assert outcomes(fga.mutReverse, [0, 1, 2, 3], tries=60) == {(3, 2, 1, 0), (0, 3, 2, 1), (0, 1, 3, 2)}
    assert applied(fga.mutReverse, "list", [7]) == [7]


@pytest.mark.parametrize(
    "mutate",
    [
        *(fga.mutBinary, fga.mutParityEncoding, fga.mutSimpleSum, fga.mutInversionSum, fga.mutCycleSum),
        lambda genes: fga.mutGreedyInvert(genes, [1] * 4, 9),
    ],
)
@pytest.mark.parametrize("other", [5, -1, 0.5])
def test_genes_that_are_no_bits_are_refused_and_left_alone(mutate, other):
    genes = [1, 0, other, 1]
    with pytest.raises(fga.InputError, match=f"0 or 1, not {other}"):
        mutate(genes)
    assert genes == [1, 0, other, 1]
