"""Genetic programming: find a formula for some points. Only the loop differs from a program for eaSimple."""

import operator
import random
from functools import partial

from deap import base, creator, gp, tools

import fga_deap as fga

POINTS = [(x, 2 * x**3 - x + 1) for x in range(-5, 6)]

pset = gp.PrimitiveSet("formula", arity=1)
pset.renameArguments(ARG0="x")
for function in operator.add, operator.sub, operator.mul:
    pset.addPrimitive(function, arity=2)
pset.addEphemeralConstant("constant", partial(random.randint, 1, 3))

creator.create("Error", base.Fitness, weights=(-1.0, -1.0))  # of two equally good formulas, the shorter wins
creator.create("Formula", gp.PrimitiveTree, fitness=creator.Error)


def error_and_size(tree):
    formula = gp.compile(tree, pset)
    return min(10**9, sum(abs(formula(x) - y) for x, y in POINTS)), len(tree)


toolbox = base.Toolbox()
toolbox.register("branch", gp.genHalfAndHalf, pset=pset, min_=1, max_=3)
toolbox.register("individual", tools.initIterate, creator.Formula, toolbox.branch)
toolbox.register("evaluate", error_and_size)
toolbox.register("select", fga.selSexual)
toolbox.register("mate", gp.cxOnePoint)
toolbox.register("mutate", gp.mutUniform, expr=toolbox.branch, pset=pset)
for slot in "mate", "mutate":
    toolbox.decorate(slot, gp.staticLimit(len, 40))

random.seed(1)
best = tools.HallOfFame(1)
population = [toolbox.individual() for _ in range(200)]
_, logbook = fga.eaFuzzy(
    population, toolbox, ngen=60, cxpb=0.7, mutpb=0.2, halloffame=best, stop=fga.Target(0)
)
print(f"Error {logbook[-1]['best']:g} after {logbook[-1]['gen']} generations: {best[0]}")
