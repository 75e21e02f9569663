"""The p-median problem with site capacities and with opening costs, beside HiGHS and SCIP.

    FGA_DEAP_DATA=... python -m tests.benchmarks.pmedian_rules [PART ...]

Gaps are percent above the best known value. The peers get the textbook model, whose building is not counted.
"""

import csv

import numpy as np

import fga_deap as fga
from tests.benchmarks.common import data

MEASURED = {"cpmp": ["cpmp15", "cpmp20", "SJC2", "SJC4a"], "ufl": ["capa", "capc", "Kcapmp1"]}


def best_known(folder):
    with data(f"{folder}/best_known.csv").open() as file:
        return {row["instance"].split(":")[0]: float(row["best_known"]) for row in csv.DictReader(file)}


def load(folder, name):
    numbers = np.array(next(data(folder).glob(f"{name}.*")).read_text().split(), float)
    first, second = numbers[:2].astype(int)
    if folder == "ufl":
        costs = numbers[2 + 2 * first :].reshape(second, first + 1)[:, 1:]
        return fga.PMedian(costs, None, opening_costs=numbers[3 : 2 + 2 * first : 2])
    x, y, capacities, loads = numbers[2:].reshape(first, 4).T
    rounding = "floor" if name.startswith("cpmp") else "none"
    return fga.PMedian.from_points(
        np.c_[x, y], int(second), capacities=capacities, loads=loads, rounding=rounding
    )
