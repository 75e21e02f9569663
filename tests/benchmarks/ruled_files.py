"""The public knapsacks with conflicts (dckp), minimums (mdmkp) and groups (mmkp), stated with rules."""

import csv
from functools import cache

import numpy as np

import fga_deap as fga
from tests.benchmarks.common import data


def conflicts(words, _position):
    items, _, capacity, *rest = map(int, words)
    pairs = np.reshape(rest[2 * items :], (-1, 2)) - 1
    rules = [fga.Pick(pair, at_most=1) for pair in pairs.tolist()]
    return fga.Knapsack(rest[:items], rest[items : 2 * items], capacity, rules)


def minimums(words, position):
    items, rows = int(words[1]), int(words[2])
    numbers = np.array(words[1:], int).reshape(int(words[0]), -1)[position // 6, 2:]
    weights, capacities, amounts, least, profits = np.split(numbers, np.cumsum([rows * items, rows] * 2))
    used = (1, rows // 2, rows)[position % 3]
    rules = [
        fga.Total(row, at_least=limit) for row, limit in zip(amounts.reshape(rows, -1), least, strict=True)
    ]
    return fga.Knapsack(
        profits.reshape(6, -1)[position % 6], weights.reshape(rows, -1), capacities, rules[:used]
    )


def groups(words, _position):
    count, size, rows = map(int, words[:3])
    numbers = np.array(words[3 : 3 + rows + count * (1 + size * (1 + rows))], float)
    table = numbers[rows:].reshape(count, -1)[:, 1:].reshape(-1, 1 + rows)
    rules = [fga.Pick(range(first, first + size), 1, 1) for first in range(0, count * size, size)]
    return fga.Knapsack(table[:, 0], table[:, 1:].T, numbers[:rows], rules)


READERS = {"dckp": conflicts, "mdmkp": minimums, "mmkp": groups}


def load(folder, instance):
    stem, position = instance.split(":")
    return READERS[folder](data(f"{folder}/{stem}.txt").read_text().split(), int(position))


@cache
def references(folder):
    """Each instance's best known value; for the groups, its LP bound."""
    with data(f"{folder}/best_known.csv").open() as file:
        return {
            row["instance"]: float(row.get("best_known") or row["lp_bound"]) for row in csv.DictReader(file)
        }
