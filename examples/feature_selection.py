"""A problem of one's own: which of 40 measurements explain a response?"""

import random

import numpy as np
from deap import base, creator, tools

import fga_deap as fga

ROWS, FEATURES, TRUE = 300, 40, [3, 11, 17, 26, 38]
data = np.random.default_rng(0)
X = data.normal(size=(ROWS, FEATURES))
y = X[:, TRUE] @ [2.0, -1.5, 1.0, 0.8, -0.6] + data.normal(size=ROWS)


def criterion(mask):
    """The extended BIC of a least-squares fit: the error, plus a price for each feature."""
    chosen = X[:, np.flatnonzero(mask)]
    errors = y - chosen @ np.linalg.lstsq(chosen, y)[0]
    return (ROWS * np.log(np.mean(errors**2)) + sum(mask) * np.log(ROWS * FEATURES**2),)


creator.create("FitnessMin", base.Fitness, weights=(-1.0,))
creator.create("Mask", list, fitness=creator.FitnessMin)

toolbox = base.Toolbox()
toolbox.register("individual", tools.initRepeat, creator.Mask, lambda: int(random.random() < 0.2), FEATURES)
toolbox.register("evaluate", criterion)

random.seed(1)
population = [toolbox.individual() for _ in range(20)]
best = tools.HallOfFame(1)
population, logbook = fga.eaAdaptive(population, toolbox, genes="bits", stop=fga.Stall(10), halloffame=best)
print(f"chosen after {sum(logbook.select('nevals'))} fits:", np.flatnonzero(best[0]).tolist())
print("the true features:", TRUE)
