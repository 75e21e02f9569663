"""The other searches. Each takes a problem, its metered function and a seed, and runs until `Spent`."""

import random
from contextlib import suppress
from functools import partial

import numpy as np
from deap import algorithms, base, tools

from fga_deap.base.individuals import Genes
from tests.benchmarks.adaptive.runs import Spent


def values_of(problem):
    return range(2) if problem.genes == "bits" else problem.genes


def newcomer(problem):
    if problem.genes == "permutation":
        return Genes(random.sample(range(problem.length), problem.length))
    return Genes(random.choices(values_of(problem), k=problem.length))


def _mutation(problem, indpb):
    """DEAP's own mutation for the kind of problem."""
    if problem.genes == "bits":
        return partial(tools.mutFlipBit, indpb=indpb)
    if problem.genes == "permutation":
        return tools.mutInversion if problem.kind == "tour" else partial(tools.mutShuffleIndexes, indpb=indpb)
    return partial(tools.mutUniformInt, low=0, up=problem.genes[-1], indpb=indpb)


def _simple(problem, meter, size, mate, cxpb, mutpb, indpb):
    toolbox = base.Toolbox()
    toolbox.register("clone", lambda individual: individual.__deepcopy__(None))
    toolbox.register("evaluate", lambda individual: (meter(individual),))
    toolbox.register("select", tools.selTournament, tournsize=3)
    toolbox.register("mate", mate)
    toolbox.register("mutate", _mutation(problem, indpb))
    algorithms.eaSimple([newcomer(problem) for _ in range(size)], toolbox, cxpb, mutpb, 10**9, verbose=False)


def tutorial(problem, meter, _seed):
    _simple(problem, meter, 100, tools.cxTwoPoint, 0.5, 0.2, 0.05)


def tuned(problem, meter, _seed):
    if problem.genes != "permutation":
        _simple(problem, meter, 50, partial(tools.cxUniform, indpb=0.5), 0.9, 1.0, 1 / problem.length)
    else:
        mate = tools.cxOrdered if problem.kind == "tour" else tools.cxPartialyMatched
        _simple(problem, meter, 50, mate, 0.5, 0.5, 1 / problem.length)


def one_plus_one(problem, meter, _seed):
    """Mutate until something has changed; keep the child unless it is worse."""
    mutate, parent = _mutation(problem, 1 / problem.length), list(newcomer(problem))
    score = meter(parent)
    while True:
        child = parent[:]
        while child == parent:
            mutate(child)
        if (value := meter(child)) >= score:
            parent, score = child, value


def pymoo(problem, meter, seed):
    """pymoo's GA with the operators that its manual gives for each kind of variable, and 50 members."""
    from pymoo.algorithms.soo.nonconvex.ga import GA
    from pymoo.core.problem import Problem
    from pymoo.operators.crossover import ox, pntx, sbx
    from pymoo.operators.mutation import bitflip, inversion, pm
    from pymoo.operators.repair.rounding import RoundingRepair
    from pymoo.operators.sampling import rnd
    from pymoo.optimize import minimize

    class Wrapped(Problem):
        def _evaluate(self, rows, out, *_, **__):
            out["F"] = np.array([-meter(row) for row in rows])

    top = problem.length - 1 if problem.genes == "permutation" else values_of(problem)[-1]
    if problem.genes == "bits":
        parts = rnd.BinaryRandomSampling(), pntx.TwoPointCrossover(), bitflip.BitflipMutation()
    elif problem.genes == "permutation":
        parts = rnd.PermutationRandomSampling(), ox.OrderCrossover(), inversion.InversionMutation()
    else:
        whole = {"prob": 1.0, "eta": 3.0, "vtype": float, "repair": RoundingRepair()}
        parts = rnd.IntegerRandomSampling(), sbx.SBX(**whole), pm.PM(**whole)
    search = GA(50, sampling=parts[0], crossover=parts[1], mutation=parts[2], eliminate_duplicates=True)
    minimize(Wrapped(n_var=problem.length, xl=0, xu=top), search, ("n_eval", 10**9), seed=seed)


def gomea(problem, meter, seed):
    import gomea

    class Wrapped(gomea.fitness.BBOFitnessFunctionDiscrete):
        def objective_function(self, _objective, bits):
            with suppress(Spent):  # an exception cannot pass through its C++
                return meter(bits)
            return 1e30

    fitness, tree = Wrapped(problem.length, value_to_reach=1e30), gomea.linkage.LinkageTree()
    gomea.DiscreteGOMEA(
        fitness=fitness, linkage_model=tree, max_number_of_evaluations=meter.budget, random_seed=seed + 1
    ).run()


def nevergrad(problem, meter, seed, name="DiscreteLenglerOnePlusOne"):
    import nevergrad as ng

    bits = ng.p.TransitionChoice([0, 1], repetitions=problem.length, ordered=False)
    bits.random_state.seed(seed)
    search = ng.optimizers.registry[name](bits, budget=meter.budget)
    while True:
        candidate = search.ask()
        search.tell(candidate, -meter(candidate.value))


PEERS = {
    "tutorial eaSimple": tutorial,
    "tuned eaSimple": tuned,
    "(1+1) EA": one_plus_one,
    "pymoo": pymoo,
    "gomea": gomea,
    "Nevergrad": nevergrad,
}
