"""What holds for every operator: containers, batch forms, and DEAP's own loops."""

import random
from functools import partial

import numpy as np
import pytest
from deap import algorithms, base
from hypothesis import given, settings

import fga_deap as fga
from tests.tools.kit import CONTAINERS, applied, lengths, random_bits, scored, seeds, species

SITES = 300
GENES = {
    "bits": random_bits,
    "sites": lambda length: random.sample(range(min(SITES, 2 * length)), length),
    "reals": lambda length: [random.random() for _ in range(length)],
}
KINDS = {
    "bits": "cxTwoPoint cxKPoint cxUniform cxSegregation cxInversion cxTransposition cxReduct mutBinary "
    "mutInterchange mutReverse mutParityEncoding mutSimpleSum mutInversionSum mutCycleSum mutGreedyInvert "
    "mutHeavyTail mutStep mutMild mutShake cxLinkage",
    "sites": "cxPartiallyMapped cxOrder cxCycle cxPositionBased cxAlternatingPosition mutPairwise "
    "mutSwap mutInsert mutReverseSegment mutMoveSegment",
    "reals": "mutResetWeight",
}
VARIATIONS = {name: kind for kind, names in KINDS.items() for name in names.split()}
SELECTIONS = sorted(name for name in fga.__all__ if name.startswith("sel"))


def arguments(name, length, population):
    if name in ("mutMild", "mutShake"):  # made only for these, as it draws random numbers
        return {"trials": fga.Trials("bits", length)}
    return {
        "cxReduct": {"decision": lambda individual: sum(individual) % 2, "population": population},
        "mutGreedyInvert": {"weights": range(1, length + 1), "capacity": length**2 // 3},
        "mutPairwise": {"sites": SITES},
        "mutStep": {"genes": range(2)},
        "cxLinkage": {"tree": [range(0, length, 2), range(length // 2)]},
    }.get(name, {})


def typecode_of(kind):
    return "d" if kind == "reals" else "q"


def test_no_public_variation_is_left_out():
    tested_with_their_problems = {
        "mutHyper",
        "cxRegion",
        "mutSite",
        "cxKnapsacks",
        "mutUnpack",
        "cxGroups",
        "mutDoubtful",
        "mutRegret",
    }
    public = {name for name in fga.__all__ if name.startswith(("cx", "mut"))}
    assert public - tested_with_their_problems == set(VARIATIONS)


@pytest.mark.parametrize("name", VARIATIONS)
@settings(max_examples=15)
@given(length=lengths, seed=seeds)
def test_the_wrapper_on_every_container_agrees_with_the_batch_form(name, length, seed):
    operator, kind, arity = getattr(fga, name), VARIATIONS[name], 2 if name.startswith("cx") else 1
    random.seed(seed)
    rows = [GENES[kind](length) for _ in range(6)]
    keywords = arguments(name, length, rows)
    matrix = np.array(rows, np.int8 if kind == "bits" else None)
    random.seed(seed)
    operator.batch(matrix, **keywords)
    for container in CONTAINERS:
        random.seed(seed)
        one_by_one = [
            applied(operator, container, *rows[start : start + arity], typecode=typecode_of(kind), **keywords)
            for start in range(0, len(rows), arity)
        ]
        assert np.reshape(one_by_one, matrix.shape).tolist() == matrix.tolist()


@pytest.mark.parametrize("name", SELECTIONS)
@settings(max_examples=15)
@given(length=lengths, seed=seeds)
def test_a_selection_returns_the_very_individuals_that_its_batch_form_names(name, length, seed):
    random.seed(seed)
    size = random.randint(1, 9)
    k, sense = random.randint(1, size), random.choice([1, -1])
    rows, values = [random_bits(length) for _ in range(size)], random.choices(range(-3, 4), k=size)
    for container in CONTAINERS:
        individuals = scored(values, sense, rows, container)
        random.seed(seed)
        named = getattr(fga, name).batch(fga.Population.of(individuals), k)
        random.seed(seed)
        assert list(map(id, getattr(fga, name)(individuals, k))) == [id(individuals[row]) for row in named]
        assert len(named) == k


def stock_run(loop, container, kind, name, seed):
    """The first and the last genes of a run in which `name` is the only operator that changes any."""
    random.seed(seed)
    population = [species(container, -1, typecode_of(kind))(GENES[kind](12)) for _ in range(12)]
    first = [list(one) for one in population]
    toolbox = base.Toolbox()
    toolbox.register("evaluate", lambda one: (float(np.dot(one, range(-6, 6))),))
    toolbox.register("select", fga.selTournament)
    slot = {"cx": "mate", "mu": "mutate", "se": "select"}[name[:2]]
    toolbox.register("mate", fga.cxTwoPoint if slot == "select" else lambda *both: both)
    toolbox.register("mutate", lambda one: (one,))
    toolbox.register(slot, getattr(fga, name), **arguments(name, 12, population))
    made = []
    toolbox.decorate("evaluate", lambda inner: lambda one: made.append(list(one)) or inner(one))
    loop(population, toolbox, cxpb=0.5, mutpb=0.5, ngen=3, verbose=False)
    assert all(one.fitness.values == toolbox.evaluate(one) for one in population)
    return first, made


@pytest.mark.parametrize("name", [*VARIATIONS, *SELECTIONS])
@pytest.mark.parametrize("container", CONTAINERS)
def test_each_operator_works_in_stock_loops_and_follows_the_seed(name, container):
    kind = VARIATIONS.get(name, "bits")
    for loop in algorithms.eaSimple, partial(algorithms.eaMuPlusLambda, mu=12, lambda_=16):
        first, made = stock_run(loop, container, kind, name, seed=1)
        assert any(genes not in first for genes in made)
        assert kind != "sites" or all(len(set(genes)) == 12 for genes in made)
        assert kind != "bits" or set(np.ravel(made)) == {0, 1}
        assert stock_run(loop, container, kind, name, seed=1) == (first, made)


@pytest.mark.parametrize("name", ["cxTwoPoint", "cxUniform", "cxInversion", "cxOrder", "cxCycle"])
def test_genes_that_are_no_numbers_move_as_numbers_would(name):
    things = ["a", None, (1, [2]), 2.5, [3], True, 10**30]
    rows = list(range(7)), [3, 1, 6, 0, 2, 5, 4]
    numbers = applied(getattr(fga, name), "list", *rows)
    random.seed(0)
    moved = applied(getattr(fga, name), "list", *([things[gene] for gene in row] for row in rows))
    assert moved == [[things[gene] for gene in row] for row in numbers]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fga.cxTwoPoint([0, 1], [0]), "one length"),
        (lambda: fga.mutReverse([]), "at least 1"),
        (lambda: fga.mutReverse({1, 2}), "needs a list"),
        (lambda: fga.mutReverse(np.zeros((2, 2))), "one dimension"),
        (lambda: fga.mutBinary(["x"]), "genes that are numbers"),
        (lambda: fga.mutBinary([0], indpb=1.5), "indpb"),
        (lambda: fga.cxKPoint([0], [1], k=0), "k must be"),
        (lambda: fga.mutSimpleSum([0, 1], segment=(1, 3)), "within 2 genes"),
        (lambda: fga.cxOrder([1, 1], [1, 2]), "all differ"),
        (lambda: fga.mutPairwise([0], sites=None), "sites must be"),
        (lambda: fga.mutPairwise(np.zeros(1, np.int8), sites=300), "cannot hold"),
        (lambda: fga.mutResetWeight(np.zeros(2, int)), "real-valued"),
        (lambda: fga.mutResetWeight([1.0, 1.0], high=[1, 2, 3]), "3 numbers for 2"),
        (lambda: fga.mutGreedyInvert([0, 0], [1], 5), "each of the 2 genes"),
        (lambda: fga.mutGreedyInvert([0], [-1], 5), "not negative"),
        (lambda: fga.mutGreedyInvert([0], [1], 5, parts=[1]), "parts must"),
        (lambda: fga.reduct([[0]], [1, 2]), "2 decisions for 1"),
        (lambda: fga.selElitist([], 1), "empty"),
        (lambda: fga.selElitist([species()([0])], 1), "valid fitness"),
        (lambda: fga.selElitist([[0]], 1), "fitness` attribute"),
        (lambda: fga.selLinearRanking(scored([1]), 1, pressure=3), "pressure"),
    ],
)
def test_bad_arguments_are_refused_by_name(call, message):
    with pytest.raises(fga.InputError, match=message):
        call()
