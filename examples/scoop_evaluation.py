"""Spread a slow fitness function over SCOOP's workers.

    fga-deap run --workers 4 scoop_evaluation.py
    python scoop_evaluation.py    # serial, with the same answer

docs/distributed.md has several hosts, Slurm and asynchronous evaluation.
"""

import random
import time

from deap import base, creator, tools

import fga_deap as fga

creator.create("FitnessMax", base.Fitness, weights=(1.0,))
creator.create("Individual", list, fitness=creator.FitnessMax)


def evaluate(individual):
    time.sleep(0.002)  # stands for a simulation
    return (sum(individual),)


toolbox = base.Toolbox()
toolbox.register("individual", tools.initRepeat, creator.Individual, lambda: random.randint(0, 1), 40)
toolbox.register("evaluate", evaluate)
toolbox.register("select", fga.selSexual)
toolbox.register("mate", fga.cxTwoPoint)
toolbox.register("mutate", fga.mutBinary)
toolbox.register("map", fga.scoop_map)  # the only line that is about SCOOP

# Every worker imports this file, so the run itself needs the guard.
if __name__ == "__main__":
    random.seed(1)
    population = [toolbox.individual() for _ in range(40)]
    population, logbook = fga.eaFuzzy(population, toolbox, ngen=15)
    [best] = tools.selBest(population, 1)
    print(f"best: {best.fitness.values[0]:.0f} of 40,", "".join(map(str, best)))
