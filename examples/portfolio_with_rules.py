"""Choose projects under two budgets and a planner's rules, with the next-best plans and a what-if."""

import fga_deap as fga

projects = {  # value, cost in year 1, cost in year 2, jobs
    "Safety audit": (-20, 15, 5, 0),
    "Small plant": (180, 60, 30, 20),
    "Large plant": (330, 110, 70, 45),
    "Rail link": (-10, 25, 10, 5),
    "Depot": (150, 40, 45, 12),
    "Web shop": (120, 30, 25, 4),
    "Sell the old site": (30, 10, -50, -8),
    "Van": (22, 6, 4, 1),
}
value, year_1, year_2, jobs = zip(*projects.values(), strict=True)
rules = [
    fga.Require("Safety audit"),
    fga.Pick(["Small plant", "Large plant"], at_most=1),
    fga.Needs("Large plant", "Rail link"),
    fga.Total(jobs, at_least=40, name="jobs"),
]


def portfolio(*more_rules):
    return fga.Knapsack(
        value,
        [year_1, year_2],
        [220, 110],
        rules=[*rules, *more_rules],
        quantities=[5 if name == "Van" else 1 for name in projects],
        names=list(projects),
        resources=["year 1", "year 2"],
    )


problem = portfolio()
result = fga.solve(problem, seed=1, alternatives=2)
for plan in [result, *result.alternatives]:
    print(plan.value, ", ".join(problem.names[item] for item in plan.solution))

try:
    fga.solve(portfolio(fga.Require("Large plant", "Depot"), fga.Forbid("Sell the old site")))
except fga.Infeasible as clash:
    print("What if we keep the old site, and build both?", clash)
