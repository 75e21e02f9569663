import random
from collections import Counter

import pytest

import fga_deap as fga
from tests.tools.kit import applied, outcomes


@pytest.mark.parametrize(
    ("operator", "at", "expected"),
    [
        (fga.mutSwap, (1, 4), [0, 4, 2, 3, 1, 5]),
        (fga.mutInsert, (1, 4), [0, 2, 3, 4, 1, 5]),
        (fga.mutInsert, (4, 0), [4, 0, 1, 2, 3, 5]),
        (fga.mutReverseSegment, (4, 1), [0, 4, 3, 2, 1, 5]),
    ],
)
def test_a_move_at_two_positions(operator, at, expected):
    assert applied(operator, "list", range(6), at=at) == expected
    with pytest.raises(fga.InputError, match="within 4 genes"):
        operator([0, 1, 2, 3], at=at)


def test_a_segment_moves_whole_either_way_round():
    assert outcomes(fga.mutMoveSegment, [0, 1, 2]) == {(2, 0, 1), (2, 1, 0), (1, 2, 0)}


def test_the_number_of_flips_has_a_heavy_tail():
    random.seed(0)
    flips = Counter(sum(fga.mutHeavyTail([0] * 60, beta=2)[0]) for _ in range(4000))
    for k in 1, 2, 5:
        assert flips[k] / 4000 == pytest.approx((1 / k - 1 / (k + 1)) * 32 / 31, rel=0.2)
    assert min(flips) == 1 and 20 < max(flips) <= 31


def test_whole_numbers_keep_to_their_ranges():
    genes = [range(10, 0, -3), range(5, 6)]
    assert outcomes(fga.mutHeavyTail, [10, 5], genes=genes) == {(7, 5), (4, 5), (1, 5)}
    assert outcomes(fga.mutStep, [10, 5], genes=genes) == {(7, 5), (4, 5)}
    with pytest.raises(fga.InputError, match="gene 0 is 9"):
        fga.mutStep([9, 5], genes)
