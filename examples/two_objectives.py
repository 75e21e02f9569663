"""Two objectives: which sets of sensors cover the most rooms for the least money?"""

import random

from deap import base, creator, tools

import fga_deap as fga

random.seed(1)
SENSORS = [(set(random.sample(range(30), random.randint(2, 8))), random.randint(10, 60)) for _ in range(25)]

creator.create("CoverAndCost", base.Fitness, weights=(1.0, -1.0))
creator.create("Choice", list, fitness=creator.CoverAndCost)


def cover_and_cost(bits):
    chosen = [sensor for sensor, bit in zip(SENSORS, bits, strict=True) if bit]
    return len(set().union(*(rooms for rooms, _ in chosen))), sum(price for _, price in chosen)


toolbox = base.Toolbox()
toolbox.register("individual", tools.initRepeat, creator.Choice, lambda: random.randint(0, 1), len(SENSORS))
toolbox.register("evaluate", cover_and_cost)
toolbox.register("select", tools.selNSGA2)  # with any other selection, cost would only break ties in cover
toolbox.register("mate", fga.cxUniform)
toolbox.register("mutate", fga.mutBinary)

front = tools.ParetoFront(similar=lambda one, other: one.fitness == other.fitness)
fga.eaFuzzy([toolbox.individual() for _ in range(60)], toolbox, halloffame=front, stop=fga.Stall(15))
for choice in front:
    rooms, cost = choice.fitness.values
    print(f"{rooms:2.0f} rooms for {cost:3.0f}: sensors {[index for index, bit in enumerate(choice) if bit]}")
