import random

import numpy as np

import fga_deap as fga
from tests.tools.kit import outcomes


def test_the_tree_finds_scattered_blocks_and_nothing_smaller():
    random.seed(0)
    block_of = random.sample([block for block in range(6) for _ in range(4)], 24)
    rows = np.random.default_rng(0).integers(0, 2, (20, 6))[:, block_of] ^ random.choices((0, 1), k=24)
    groups = sorted(map(sorted, fga.linkage_tree(rows.tolist())), key=len)
    assert sorted(groups[:6]) == sorted(np.argsort(block_of, kind="stable").reshape(6, 4).tolist())
    assert len(groups[6]) > 4


def test_very_many_genes_are_sampled_and_equal_ones_give_no_tree():
    assert max(map(len, fga.linkage_tree(np.random.default_rng(0).integers(0, 2, (9, 10_000))))) == 500
    assert fga.linkage_tree([[1, 2, 3]] * 4) == fga.linkage_tree([[1, 2, 3]]) == []


def test_the_crossover_exchanges_one_group_in_which_two_genes_differ():
    parents = (0, 0, 0, 0), (1, 1, 1, 0)
    assert outcomes(fga.cxLinkage, *parents, tree=[[0, 2], [2, 3]]) - {parents} == {
        ((1, 0, 1, 0), (0, 1, 0, 0))
    }
