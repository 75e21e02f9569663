"""A user's own idea of what is good or allowed, put into one of our recipes."""

import pytest
from deap import tools

import fga_deap as fga

PROBLEMS = {
    "knapsack": fga.generate_knapsack(12, 2, seed=1),
    "multiple-knapsack": fga.generate_multiple_knapsack(8, 2, seed=1),
    "p-median": fga.generate_pmedian(12, 3, seed=1),
}


def restated(problem, algorithm, banned, slots):
    """A recipe that allows any solution but the `banned` one."""

    def own(problem):
        plan = fga.recipe(problem, algorithm)
        decode = plan.toolbox.decode

        def allowed(individual):
            return decode(individual) != banned

        if "feasible" in slots:
            plan.toolbox.register("feasible", allowed)
        if "evaluate" in slots:
            plan.toolbox.decorate("evaluate", tools.DeltaPenalty(allowed, 0 if problem.maximise else 1e9))
        return plan

    return own


@pytest.mark.parametrize("slots", [["feasible"], ["evaluate"], ["feasible", "evaluate"]], ids="+".join)
@pytest.mark.parametrize(
    ("kind", "algorithm"), [*((kind, "auto") for kind in PROBLEMS), ("knapsack", "sga"), ("p-median", "sga")]
)
def test_neither_a_proof_nor_a_target_outlives_its_slots(kind, algorithm, slots):
    problem = PROBLEMS[kind]
    optimum = fga.solve(problem, seed=1)
    recipe = restated(problem, algorithm, optimum.solution, slots)
    result = fga.solve(problem, recipe, seed=1, generations=20, alternatives=2)
    assert result.stopped_by == "generations"
    assert result.bound == pytest.approx(problem.bound(), rel=0.02)
    if "feasible" in slots:
        assert optimum.solution not in [each.solution for each in (result, *result.alternatives)]


def test_a_rule_put_in_by_hand_is_kept():
    problem = fga.Knapsack([10, 1, 6, 5], [5, 5, 5, 5], 10)
    plan = fga.recipe(problem, "sga")
    decode = plan.toolbox.decode
    needs = fga.variant("sga", "needs", feasible=lambda genes: 0 not in decode(genes) or 1 in decode(genes))
    assert fga.solve(problem, needs, seed=1, generations=20).value == 11


@pytest.mark.parametrize("kind", PROBLEMS)
def test_no_answer_is_returned_that_feasible_refuses(kind):
    with pytest.raises(fga.NoAnswer, match="passes the toolbox's `feasible`"):
        fga.solve(PROBLEMS[kind], fga.variant("auto", "never", feasible=lambda _: False), generations=3)
